import json
from pathlib import Path

import pytest
from harness import compiled, ground, heavy, instance, model, run, solved, write

# Variables removed by the rules as printed, by their strict forms, and by strict roof duality.
GKA = {
    "1a": (50, 49, 48),
    "2a": (60, 60, 60),
    "3a": (12, 12, 8),
    "4a": (14, 14, 76),
    "5a": (6, 5, 5),
    "8a": (100, 100, 100),
    "3b": (1, 0, 0),
    "4b": (1, 0, 0),
    "8b": (1, 0, 0),
    "9b": (1, 0, 0),
    "10b": (3, 0, 0),
    "6c": (27, 18, 24),
    "7c": (25, 25, 100),
    "1d": (6, 6, 6),
}


def removed(name, *flags):
    return compiled(instance(f"ubqp/gka{name}.sparse"), *flags)["counts"]["removed"]


@heavy
@pytest.mark.parametrize("name", GKA)
def test_reductions_match_the_published_ones(name):
    rules, strict, roof = GKA[name]
    assert removed(name, "--keep", "one", "--rules-only") >= rules
    assert removed(name, "--keep", "one") >= max(rules, roof)
    assert removed(name) >= max(strict, roof)
    assert removed(name, "--keep", "feasible") == removed(name, "--no-presolve") == 0


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("1a", -3414),
        ("2a", -6063),
        ("8a", -11109),
        ("7c", -7225),
        ("3a", -6037),
        ("4a", -8598),
        ("6c", -5824),
    ],
)
def test_instances_that_are_solved_outright(name, optimum):
    file = compiled(instance(f"ubqp/gka{name}.sparse"), "--keep", "one")
    assert (file["variables"], file["offset"]) == ([], optimum)


def test_a_solved_model_says_so():
    summary = run("compile", model("binary a, b; minimize 3*a - a*b - 2*b;")).stderr
    assert "the model is solved, with the objective -2\n  a = 0\n  b = 1\n--keep feasible gives" in summary


def test_unproved_weights_stop_the_reductions():
    model("binary a, b; maximize 5*a + 6*b; constraint a + b <= 1;")
    assert compiled("model.qbm")["variables"] == []
    assert compiled("model.qbm", "--penalty", 1)["variables"] == ["a", "b"]


def test_explain_reports_the_reductions():
    report = json.loads(run("explain", instance("ubqp/gka5a.sparse"), "--rules-only", "--json").stdout)
    assert sum(report["reductions"].values()) == 50 - sum(report["components"]) > 0
    assert report["bound"] <= -5737 and report["inequalities"]
    text = run("explain", model("binary a, b; minimize 3*a*b - a - b;"), "--no-presolve").stdout
    assert "a + b <= 1  (rule 2.1)" in text


def test_components_add_up_to_the_model():
    model(
        "binary a, b, c, d, e; integer k in 0..3; minimize 7 + 2*a*b - a - b + 4*c*d - 2*c - 2*d + k; "
        "constraint e;"
    )
    run("compile", "model.qbm", "--split-components", "--keep", "feasible", "-o", "part.json")
    files = [json.loads(path.read_text()) for path in sorted(Path().glob("part.*.json"))]
    assert [list(file["decode"]) for file in files] == [["a", "b", "e"], ["c", "d"], ["k"]]
    assert sum(ground(file)[0] for file in files) == solved("model.qbm")["objective"] == 4


@pytest.mark.parametrize(
    ("name", "text", "offset"),
    [
        ("a.sparse", "2 3\r\n1 1 -1\r\n2 1 1.5\r\n2 2 -2\r\n", 0),
        ("a.qs", "# ObjectiveOffset 4\n# Vars Non-zeros\n2 3\n1 1 -1\n1 2 1.5\n2 2 -2\n", 4),
        ("a.qubo", "c offset 4\np qubo 0 9 2 1\n1 1 -1\n2 2 -2\nc couplers\n1 2 3\n", 4),
    ],
)
def test_qubo_files(name, text, offset):
    file = compiled(write(name, text), "--no-presolve")
    assert (file["variables"], file["linear"], file["quadratic"]["value"]) == (
        ["x[1]", "x[2]"],
        [-1, -2],
        [3],
    )
    assert file["offset"] == offset
