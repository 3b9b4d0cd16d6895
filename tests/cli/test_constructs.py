"""Random models with every construct, against an oracle that evaluates their text."""

import json
import os
import random
from fractions import Fraction

import numpy as np
import pytest
from harness import model, run
from random_models import Drawer
from text_oracle import TextModel

ROUNDS = max(1, round(40 * float(os.environ.get("QUBOC_TEST_EFFORT", 1))))
MOST_BITS, MOST_POINTS = 21, 1500
OPTIONS = [
    *[[]] * 8,
    ["-O0"],
    ["--no-presolve"],
    ["--no-presolve"],
    ["--encoding", "one_hot"],
    ["--encoding", "binary"],
    ["--encoding", "domain_wall"],
    ["--quadratize", "ishikawa"],
    ["--slack", "binary"],
]


def at_all_states(constant, slopes):
    values = np.array([constant], dtype=float)
    for slope in slopes:
        values = np.concatenate([values, values + slope])
    return values


def all_energies(file):
    size = len(file["variables"])
    couplings = np.zeros((size, size))
    couplings[file["quadratic"]["i"], file["quadratic"]["j"]] = file["quadratic"]["value"]
    values = np.array([file["offset"]], dtype=float)
    for k in range(size):
        values = np.concatenate([values, values + at_all_states(file["linear"][k], couplings[:k, k])])
    return values


def least_energies(file, oracle):
    """For each point in the oracle's order, and last for the states that decode to no point."""
    index, outside = 0, False
    for name, domain in zip(oracle.names, oracle.domains.values(), strict=True):
        entry = file["decode"][name]
        slopes = dict(map(tuple, entry["terms"]))
        decoded = at_all_states(entry["constant"], [slopes.get(k, 0) for k in range(len(file["variables"]))])
        position = np.full(len(decoded), -1)
        members = [tuple(each) if isinstance(each, list) else each for each in entry.get("members", [])]
        for k, own in enumerate(domain):
            position[decoded == (members.index(own) if members else float(own))] = k
        index, outside = index * len(domain) + position, outside | (position < 0)
    count = np.prod([len(domain) for domain in oracle.domains.values()])
    least = np.full(count + 1, np.inf)
    np.minimum.at(least, np.where(outside, count, index), all_energies(file))
    return least


def check_answer(oracle, best):
    answer = json.loads(run("solve", "out.json", "--json").stdout)
    values = [answer["values"][name] for name in oracle.names]
    point = [tuple(v) if isinstance(v, list) else v if isinstance(v, str) else Fraction(v) for v in values]
    feasible, objectives, unmet, outputs = oracle.judge(point)
    assert feasible and oracle.rank(objectives) == best
    assert answer.get("objectives", [answer["objective"]]) == pytest.approx(objectives)
    assert sorted(answer.get("unmet", [])) == sorted(unmet)
    assert answer.get("outputs", {}) == pytest.approx(outputs)


def check_energies(file, oracle, ranks, keep):
    least = least_energies(file, oracle)
    ground = set(np.flatnonzero(least == least.min()))
    optima = {point for point, rank in ranks.items() if rank == min(ranks.values())}
    assert ground <= optima if keep == "one" else ground == optima
    points = sorted(ranks if keep == "feasible" else ground, key=ranks.get)
    if len(oracle.signs) <= 1:
        assert [least[point] for point in points] == [ranks[point][0] * file["scale"] for point in points]
    for a, b in zip(points, points[1:], strict=False):
        assert least[a] == least[b] if ranks[a] == ranks[b] else least[a] < least[b] < np.inf


def check(text, keep, options, stop):
    """Returns whether the QUBO was small enough to be checked in full."""
    oracle = TextModel(text)
    if np.prod([len(domain) for domain in oracle.domains.values()]) > MOST_POINTS:
        return False
    judged = enumerate(map(oracle.judge, oracle.points()))
    ranks = {point: oracle.rank(objectives) for point, (feasible, objectives, *_) in judged if feasible}
    flags, statuses = ["--keep", keep, *options, "--verify-each"], 0 if ranks else (0, 3)
    result = run("compile", model(text), *flags, "-o", "out.json", status=statuses)
    if not ranks:
        assert result.returncode == 3 or run("solve", "out.json", status=3)
        return False
    assert "rejected" not in result.stderr
    with open("out.json") as opened:
        file = json.load(opened)
    run("compile", "model.qbm", *flags, "--stop-after", stop, "-o", "part.qir")
    assert json.loads(run("compile", "part.qir", *flags).stdout) == file
    if not file["exact"]:
        assert any(reason in result.stderr for reason in ("2^53", "rounded", "below the proved weight"))
        return False
    check_answer(oracle, min(ranks.values()))
    if len(file["variables"]) > MOST_BITS:
        return False
    check_energies(file, oracle, ranks, keep)
    if file["penalties"] and len(file["variables"]) < 12:
        assert "by certificates that the checker accepts" in run("verify", "out.json").stdout
    return True


@pytest.mark.parametrize("keep", ["feasible", "optima", "one"])
@pytest.mark.parametrize("batch", range(4))
def test_ground_states_are_the_optima_of_the_text(keep, batch):
    checked = 0
    for round_ in range(ROUNDS):
        seed = f"{keep} {batch} {round_ // 2}"
        form = random.Random(f"{seed} {round_}")
        text = Drawer(random.Random(seed), form).text()
        options, stop = form.choice(OPTIONS), form.choice(["read", "bound", "lower", "encode"])
        try:
            checked += check(text, keep, options, stop)
        except AssertionError as failure:
            raise AssertionError(
                f"{text}--keep {keep} {' '.join(options)}, stopped after {stop}"
            ) from failure
    assert checked >= ROUNDS // 4
