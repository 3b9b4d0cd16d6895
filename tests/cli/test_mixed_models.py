"""Random models with continuous and semi-continuous variables, indicators and ordered sets, against SCIP."""

import json
import os
import random

import pyscipopt
import pytest
from harness import SANITIZED, run, write

ROUNDS = int(150 * float(os.environ.get("QUBOC_TEST_EFFORT", 1))) + 5 * SANITIZED


def random_lp(rng):
    bits, integers, reals = (
        [f"{stem}{k}" for k in range(rng.randint(least, most))]
        for stem, least, most in [("b", 2, 4), ("k", 0, 2), ("p", 1, 4)]
    )
    names, is_network = bits + integers + reals, rng.random() < 0.3

    def total(some):
        sizes = [
            rng.choice([1, -1] if is_network and name in reals else [1, -1, 2, -2, 3, 0.5, -1.5])
            for name in some
        ]
        return " ".join(f"{size:+} {name}" for size, name in zip(sizes, some, strict=True))

    def comparison():
        relation = rng.choice(["<=", "<=", ">=", ">=", "="])
        left = total(rng.sample(names, rng.randint(2, 3)))
        return f"{left} {relation} {rng.choice([0, 1, 1.5, 2]) * (-1 if relation == '>=' else 1)}"

    lines = [
        rng.choice(["Minimize", "Maximize"]),
        " obj: " + total([name for name in names if rng.random() < 0.8] or bits),
    ]
    lines += ["Subject To", *(f" r{k}: {comparison()}" for k in range(rng.randint(1, 5)))]
    if rng.random() < 0.3:
        lines.append(f" when: b0 = {rng.randrange(2)} -> {comparison()}")
    lines.append("Bounds")
    semis = [name for name in reals if rng.random() < 0.1]
    for name in integers + reals:
        low, high = (
            (1.5, 3) if name in semis else (rng.choice([0, 0, -1, -2.5]), rng.choice([2, 3.5, 3, "+inf"]))
        )
        lines.append(f" {low} <= {name} <= {high}")
    lines += [
        *(f" {name} <= 1" for name in bits),
        "Binaries",
        " " + " ".join(bits),
        "Generals",
        " " + " ".join(integers),
    ]
    lines += ["Semi-Continuous", " " + " ".join(semis)] * bool(semis)
    if rng.random() < 0.25:
        members = " ".join(f"{name}:{k + 1}" for k, name in enumerate(rng.sample(names, 3)))
        lines += ["SOS", f" s: S{rng.randint(1, 2)}:: {members}"]
    return "\n".join([*lines, "End", ""])


def scip_of(path):
    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(path)
    solver.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
    return solver


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_an_exact_result_agrees_with_scip(seed):
    solver = scip_of(write("m.lp", random_lp(random.Random(seed))))
    solver.optimize()
    result = run("solve", "m.lp", "--json", "--verify-each", status=(0, 1, 3, 4))
    if result.returncode == 1:
        assert any(words in result.stderr for words in ("--step", "bound")), result.stderr
        assert "is unbounded" not in result.stderr or solver.getStatus() != "optimal"
        return
    answer = json.loads(result.stdout)
    if result.returncode != 0:
        assert solver.getStatus() in ("infeasible", "inforunbd")
        return
    assert solver.getStatus() == "optimal"
    assert answer["objective"] == pytest.approx(solver.getObjVal(), abs=1e-5)
    fixed = scip_of("m.lp")
    for variable in fixed.getVars():
        if variable.name in answer["values"]:
            fixed.addCons(variable == answer["values"][variable.name])
    fixed.optimize()
    assert fixed.getObjVal() == pytest.approx(answer["objective"], abs=1e-5)
