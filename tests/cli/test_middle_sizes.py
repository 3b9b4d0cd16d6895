"""Models of 20 to 60 QUBO variables are past brute force, so SCIP solves both them and their QUBOs."""

import json
import os
import random
from dataclasses import dataclass, field

import pyscipopt
import pytest
from harness import decode, energies, heavy, run, write

MODELS = max(1, round(40 * float(os.environ.get("QUBOC_TEST_EFFORT", "1"))))


@dataclass
class Problem:
    """Minimized, over bits. A sum maps tuples of variables to coefficients."""

    size: int
    cost: dict
    rows: list = field(default_factory=list)

    def require(self, coefficients, relation, bound):
        self.rows.append(({(var,): size for var, size in coefficients.items()}, relation, bound))


def ones(variables):
    return dict.fromkeys(variables, 1)


def assignment(dice):
    n = dice.choice([5, 5, 5, 6, 6, 7])
    least = dice.choice([0, 5, 15])
    problem = Problem(
        n * n, {(var,): dice.randint(least, 20) * (dice.random() > 0.1) for var in range(n * n)}
    )
    for line in range(n):
        problem.require(ones(range(line * n, line * n + n)), "=", 1)
        problem.require(ones(range(line, n * n, n)), "=", 1)
    for _ in range(dice.choice([0, 0, 12])):
        problem.cost[tuple(sorted(dice.sample(range(n * n), 2)))] = dice.randint(1, 15)
    for _ in range(dice.choice([0, 0, 1, 2])):
        problem.require({var: dice.randint(1, 4) for var in dice.sample(range(n * n), 5)}, "<=", 5)
    return problem


def packing(dice):
    n = dice.randint(16, 36)
    problem = Problem(n, {(var,): -dice.randint(1, 20) for var in range(n)})
    for _ in range(dice.randint(2, 4)):
        sizes = {var: dice.randint(1, 7) for var in dice.sample(range(n), dice.randint(4, 6))}
        problem.require(sizes, "<=", max(7, sum(sizes.values()) // 2))
    for _ in range(n // 2):
        problem.require(ones(dice.sample(range(n), dice.randint(2, 3))), "<=", 1)
    return problem


def cover(dice):
    n = dice.randint(14, 30)
    problem = Problem(n, {(var,): dice.randint(1, 12) for var in range(n)})
    for _ in range(dice.randint(n // 2, n - 4)):
        members = dice.sample(range(n), dice.randint(2, 5))
        problem.require(ones(members), dice.choice([">=", ">=", ">=", "="]), 1 + (len(members) == 5))
    return problem


def schedule(dice):
    """Each job takes a slot of its window. Slots have a capacity, and some jobs come before others."""
    jobs = dice.randint(6, 12)
    starts = [job * 2 // 3 + dice.randint(0, 1) for job in range(jobs)]
    slot_of = [start + step for start in starts for step in range(3)]
    problem = Problem(3 * jobs, {(var,): dice.randint(0, 4) * (1 + var % 3) for var in range(3 * jobs)})
    lengths = [dice.randint(1, 4) for _ in range(jobs)]
    for job in range(jobs):
        problem.require(ones(range(3 * job, 3 * job + 3)), "=", 1)
    for slot in set(slot_of):
        problem.require({var: lengths[var // 3] for var in range(3 * jobs) if slot_of[var] == slot}, "<=", 5)
    for first in dice.sample(range(0, 3 * jobs - 3, 3), dice.randint(0, 2)):
        signs = dict.fromkeys(range(first, first + 3), -1) | ones(range(first + 3, first + 6))
        gaps = {var: sign * (var % 3) for var, sign in signs.items() if var % 3}
        problem.require(gaps, ">=", 1 + slot_of[first] - slot_of[first + 3])
    return problem


def shuffled(dice, items):
    items = list(items)
    dice.shuffle(items)
    return items


def written(problem, dice):
    """As an LP file or in the language, in a shuffled order, with rows scaled, negated and repeated."""
    is_lp = dice.random() < 0.5

    def text(terms, factor):
        parts = []
        for variables, size in shuffled(dice, terms.items()):
            product = " * ".join(f"x{var}" for var in variables)
            if is_lp and len(variables) == 2:
                parts.append(f"+ [ {2 * size} {product} ] / 2")
            elif size != 0:
                parts.append(f"{size * factor:+} {product}" if is_lp else f"{size * factor:+} * {product}")
        return " ".join(parts)

    rows = []
    for terms, relation, bound in shuffled(dice, problem.rows + dice.sample(problem.rows, 1)):
        factor = dice.choice([1, 1, -1, 3, -2])
        sign = relation if factor > 0 else {"<=": ">=", ">=": "<=", "=": "="}[relation]
        rows.append(f"{text(terms, factor)} {sign} {bound * factor}")
    names = [f"x{var}" for var in shuffled(dice, range(problem.size))]
    if is_lp:
        lines = ["Minimize", text(problem.cost, 1), "Subject To", *rows, "Binary", *names, "End"]
        return write("model.lp", "\n".join(lines))
    lines = [f"binary {', '.join(names)}", f"minimize 0 {text(problem.cost, 1)}"]
    return write("model.qbm", ";\n".join([*lines, *(f"constraint 0 {row}" for row in rows), ""]))


def minimum(problem):
    """The best point, or None if there is none."""
    scip = pyscipopt.Model()
    scip.hideOutput()
    # More cuts cost more than they save on the linearized products.
    scip.setParams({"separating/maxrounds": 0, "separating/maxroundsroot": 5})
    scip.setHeuristics(pyscipopt.SCIP_PARAMSETTING.FAST)
    bits = [scip.addVar(vtype="B", obj=problem.cost.get((var,), 0)) for var in range(problem.size)]
    for pair, size in problem.cost.items():
        if len(pair) == 2:
            product, a, b = scip.addVar(ub=1, obj=size), bits[pair[0]], bits[pair[1]]
            scip.addConss([product >= a + b - 1] if size > 0 else [product <= a, product <= b])
    for terms, relation, bound in problem.rows:
        left = pyscipopt.quicksum(size * bits[var] for (var,), size in terms.items())
        scip.addCons({"<=": left <= bound, ">=": left >= bound, "=": left == bound}[relation])
    scip.optimize()
    assert scip.getStatus() in ("optimal", "infeasible")
    return [round(scip.getVal(bit)) for bit in bits] if scip.getStatus() == "optimal" else None


def value(terms, point):
    return sum(size for variables, size in terms.items() if all(point[var] for var in variables))


def middle_sized(dice, family):
    """Draws until a model is feasible and its QUBO has the size."""
    while True:
        problem = family(dice)
        best = minimum(problem)
        options = dice.choice([["--keep", "feasible"], ["--no-presolve"], [], ["--keep", "one"]])
        result = run("compile", written(problem, dice), *options, status=0 if best else (0, 3))
        assert "bug" not in result.stderr
        if best and 20 <= len((file := json.loads(result.stdout))["variables"]) <= 60:
            return problem, value(problem.cost, best), file


@heavy
@pytest.mark.parametrize("seed", range(MODELS))
def test_the_ground_state_is_an_optimum(seed):
    family = (assignment, packing, cover, schedule)[seed % 4]
    problem, optimum, file = middle_sized(random.Random(seed), family)
    quadratic = file["quadratic"]
    energy = {(var,): size for var, size in enumerate(file["linear"])}
    energy |= {
        (i, j): size for i, j, size in zip(quadratic["i"], quadratic["j"], quadratic["value"], strict=True)
    }
    state = minimum(Problem(len(file["variables"]), energy))
    assert file["exact"] and energies(file, [state])[0] == optimum * file["scale"]
    values = decode(file, state)
    point = [values[f"x{var}"] for var in range(problem.size)]
    assert value(problem.cost, point) == optimum
    for terms, relation, bound in problem.rows:
        left = value(terms, point)
        assert {"<=": left <= bound, ">=": left >= bound, "=": left == bound}[relation]
