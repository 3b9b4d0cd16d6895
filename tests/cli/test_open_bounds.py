"""Integers that a solver's file leaves without a bound, or with one that stands for none."""

import random

import numpy as np
import pytest
from harness import compiled, solved, write


@pytest.mark.parametrize("bound", ["inf", 2**53 - 1, 2**63 - 1])
def test_a_parabola_bounds_its_variable(bound):
    text = "Minimize\n -6 a - 8 b + [ 2 a ^2 + 2 b ^2 ] / 2 + 25\nSubject To\n a + b >= 9\n"
    write("m.lp", f"{text}Bounds\n a <= {bound}\n b <= {bound}\nGeneral\n a b\nEnd\n")
    assert compiled("m.lp")["exact"]
    assert solved("m.lp")["values"] == {"a": 4, "b": 5}


def test_a_huge_bound_that_the_objective_reaches_stays():
    write(
        "m.lp", f"Maximize\n a\nSubject To\n a >= {2**53 - 4}\nBounds\n a <= {2**53 - 1}\nGeneral\n a\nEnd\n"
    )
    assert solved("m.lp")["objective"] == 2**53 - 1


def test_closed_bounds_keep_the_optimum():
    """The optima lie far inside the box that the brute force searches."""
    x, y, b = np.meshgrid(np.arange(-40, 41), np.arange(41), (0, 1))
    for seed in range(60):
        draw = random.Random(seed)
        square, cost, price = draw.choice([0, 1, 2]), draw.randint(-6, 6), draw.randint(1, 3)
        mixed, need, gate, least = (
            draw.randint(-3, 3),
            draw.randint(1, 9) / 2,
            draw.randint(0, 6),
            draw.randint(1, 4),
        )
        cost, mixed = (cost, mixed) if square else (abs(cost) + 3, mixed)
        low, sign = draw.choice([0, -3]), draw.choice([1, -1])
        objective = (
            square * x * x + cost * x + mixed * x * b + 2 * y - 5 * b + price * np.maximum(0, need - y)
        )
        feasible = (x >= low) & ((b == 0) | (x + y >= gate)) & ((y == 0) | (y >= least))
        text = f"{'Minimize' if sign > 0 else 'Maximize'}\n {sign * cost:+} x {sign * 2:+} y {sign * -5:+} b"
        text += f" {sign * price:+} p + [ {2 * sign * square:+} x ^2 {2 * sign * mixed:+} x * b ] / 2\n"
        text += (
            f"Subject To\n y + p >= {need}\n b = 1 -> x + y >= {gate}\nBounds\n x >= {low}\n y >= {least}\n"
        )
        write("m.lp", text + "General\n x y\nBinary\n b\nSemi-Continuous\n y\nEnd\n")
        assert sign * solved("m.lp")["objective"] == objective[feasible].min(), seed
