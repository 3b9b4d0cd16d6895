"""`optimal`, `infeasible` and `exact` are said where they are proved, and only there."""

import json

import pytest
from harness import FAULTS, compiled, heavy, model, run, solved, write

CLAIMS = FAULTS / "claims"


def test_an_objective_that_is_constant_only_on_an_assumed_grid():
    assert solved(CLAIMS / "assumed_grid.qbm")["status"] == "feasible"
    for path in "m.json", "m.qir":
        run("compile", CLAIMS / "assumed_grid.qbm", "-o", path)
        assert solved(path)["status"] == "feasible"
    write("s.json", run("encode", "m.json", write("w.json", '{"w": 0}')).stdout)
    assert json.loads(run("decode", "m.json", "s.json", "--json").stdout)["status"] == "feasible"
    many = "real w[1..9] in 0..0.995; constraint sum(w[i] for i in 1..9) >= 1;"
    assert solved(model(many + "maximize (w[1] > 0.992);"))["status"] == "feasible"
    assert solved(model(many + "soft w[1] > 0.992;"))["status"] == "feasible"


def test_without_an_objective_any_feasible_point_is_optimal():
    assert solved(model("real w in 0..1; constraint w >= 0.5;"))["status"] == "optimal"
    text = "Minimize\n 0 p\nSubject To\n [ p ^2 ] >= 0.2\nBounds\n p <= 1\nEnd\n"
    assert solved(write("m.lp", text), "--step", 0.25)["status"] == "optimal"


def test_with_nothing_left_the_answer_is_optimal_at_once():
    answer = solved(CLAIMS / "nothing_left.qbm")
    assert (answer["status"], answer["objective"]) == ("optimal", 2**53)
    assert answer["method"] == "by the reductions alone"
    answer = solved(model("integer x in 0..2^58; maximize x; constraint x >= 2^58 - 3;"))
    assert (answer["status"], answer["objective"]) == ("optimal", 2**58)


@heavy
def test_a_later_objective_is_not_lost_beside_an_irrational_one():
    answer = solved(CLAIMS / "ranked_irrational.qbm")
    assert (answer["status"], answer["values"]) == ("optimal", {"x": 500, "y": 3})


@pytest.mark.parametrize(
    "goals",
    [
        "maximize 10^18 + sqrt(2) * y + 10^17 * x;",
        "maximize 10^15 + x; maximize sqrt(y);",
        "maximize 10^15 * x + sqrt(3); maximize sqrt(2) * (x + y);",
    ],
)
def test_irrational_terms_count_beside_large_ones(goals):
    answer = solved(model("integer x in 0..5; integer y in 0..5;" + goals))
    assert (answer["status"], answer["values"]) == ("optimal", {"x": 5, "y": 5})


@pytest.mark.parametrize("command", ["compile", "solve", "explain", "verify"])
@pytest.mark.parametrize("flags", [[], ["-O0"], ["--keep", "feasible"]])
def test_a_grid_proves_nothing_infeasible(command, flags):
    result = run(command, CLAIMS / "verify_on_a_grid.qbm", "--step", 0.1, *flags, status=(0, 1, 4))
    assert "is infeasible" not in result.stderr and "status: infeasible" not in result.stdout


def test_a_stated_grid_is_the_model():
    text = (CLAIMS / "verify_on_a_grid.qbm").read_text().replace("0..1;", "0..1 with step = 0.1;")
    for command in "solve", "verify":
        run(command, model(text), "-O0", status=3)


@pytest.mark.parametrize(
    "text",
    [
        "binary x[1..6]; constraint sum(i * x[i] for i in 1..6) == 9;",
        "binary a, b; maximize a + b; constraint a + b <= 1;",
    ],
)
def test_tuning_that_changes_nothing_stays_exact(text):
    flags = [model(text), "--keep", "feasible"]
    result = run("compile", *flags, "--penalty", "tuned", "-o", "m.json")
    assert "the result stays exact" in result.stderr and "warning" not in result.stderr
    with open("m.json") as file:
        tuned, plain = json.load(file), compiled(*flags)
    assert all(tuned[key] == plain[key] for key in ("exact", "linear", "quadratic", "penalties"))
    assert "certificates that the checker accepts" in run("verify", "m.json").stdout
