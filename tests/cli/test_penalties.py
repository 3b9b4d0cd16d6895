import itertools
import json
import math

import pytest
from harness import EXAMPLES, compiled, ground, heavy, instance, model, run, solved

KNAPSACK = (EXAMPLES / "knapsack.qbm", EXAMPLES / "knapsack.json")


def weights(file):
    return [penalty["weight"] for penalty in file["penalties"]]


def test_three_spellings_of_a_conflict_compile_alike():
    files = [
        compiled(model(f"binary x, y; maximize 2*x + 3*y; constraint c: {text};"), "--no-presolve")
        for text in ("x*y == 0", "not (x and y)", "x + y <= 1", "70*x + 73*y <= 140")
    ]
    for file in files:
        assert (file["linear"], file["quadratic"]["value"]) == ([-2, -3], [3])
        assert file["penalties"] == files[0]["penalties"]


@pytest.mark.parametrize(
    ("constraints", "variables", "penalties"),
    [
        ("40*a >= 0", 4, 0),
        ("b - 500*a <= 0", 4, 1),
        ("3*a + 4*b + 5*c <= 6", 4, 1),
        ("a + b + c + d >= 2; constraint 2*a + 2*b + 2*c + 2*d <= 5", 4, 1),
        ("a + 9*b <= 5; constraint c <= b", 2, 0),
        ("a == b; constraint b + c == 1", 2, 0),
        ("a*b + b*c + a*c <= 1", 5, 1),
    ],
)
def test_simplification(constraints, variables, penalties):
    file = compiled(
        model(f"binary a, b, c, d; maximize a + b + c + d; constraint {constraints};"), "--keep", "feasible"
    )
    assert (len(file["variables"]), len(file["penalties"]), file["counts"]["slack"]) == (
        variables,
        penalties,
        0,
    )


@pytest.mark.parametrize(
    "constraints",
    [
        "bad: 2*a + 2*b == 1",
        "a + b + c >= 2; constraint bad: a + b + c <= 1",
        "a == 1; constraint b >= a; constraint bad: a + b <= 1",
        "bad: 3*a + 5*b + 7*c == 6",
        "bad: 1 == 2",
    ],
)
def test_infeasibility_names_the_constraint(constraints):
    model(f"binary a, b, c; constraint {constraints};")
    assert "the model is infeasible: constraint 'bad'" in run("compile", "model.qbm", status=3).stderr
    assert solved("model.qbm", status=3)["status"] == "infeasible"


@pytest.mark.parametrize("name", ["stable_set", "max_clique"])
@pytest.mark.parametrize("graph", ["dimacs/johnson8-2-4.clq", "dimacs/C125.9.clq", "qoblib/karate.gph"])
def test_stable_sets_take_weight_two_and_no_slack(name, graph):
    file = compiled(EXAMPLES / f"{name}.qbm", instance(graph), "--no-presolve")
    assert (set(weights(file)), file["counts"]["slack"]) == ({2}, 0)


@pytest.mark.parametrize(
    ("name", "data", "most"),
    [
        ("tsp", "tsplib/gr17.tsp", 746),
        ("knapsack", "knapsack/f2_l-d_kp_20_878.json", 20),
        ("knapsack", "knapsack/knapPI_1_100_1000_1.json", 470),
        ("knapsack", "knapsack/knapPI_2_100_1000_1.json", 100),
        ("knapsack", "knapsack/knapPI_3_100_1000_1.json", 45),
        ("knapsack", "knapsack/knapPI_1_500_1000_1.json", 90),
    ],
)
def test_proved_weight(name, data, most):
    file = compiled(EXAMPLES / f"{name}.qbm", instance(data), "--no-presolve")
    assert file["exact"] and max(weights(file)) <= most


def test_a_cardinality_row_is_repaired_from_both_sides():
    file = compiled(
        model(
            "binary x[1..30]; minimize sum(x[i]*x[j] for i in 1..30 for j in i+1..min(i+2, 30));"
            "constraint sum(x[i] for i in 1..30) == 20;"
        )
    )
    assert [(penalty["weight"], penalty["rule"]) for penalty in file["penalties"]] == [(5, "repair")]


@pytest.mark.parametrize("width", [1, 2, 3, 4, 7, 8, 20])
def test_slack_bits(width):
    model(f"binary x[1..30]; constraint 2 <= sum(x[i] for i in 1..30) <= {2 + width};")
    bits = math.ceil(math.log2(width + 1))
    expected = {
        "default": bits - 1,
        "binary": bits,
        "unary": width,
        "one_hot": width + 1,
        "domain_wall": width,
    }
    assert {name: compiled("model.qbm", "--slack", name)["counts"]["slack"] for name in expected} == expected


def test_slack_and_weight_of_one_constraint():
    file = compiled(
        model("""binary x[1..8]; maximize x[1];
        constraint a with slack = unary, penalty = 2.5: sum(x[i] for i in 1..7) <= 4;
        constraint b: sum(x[i] for i in 2..8) <= 4;"""),
        "--keep",
        "feasible",
        "--no-balance",
    )
    assert [(each["slack"], each["weight"]) for each in file["penalties"]] == [(4, 2.5), (2, 0.5)]
    assert file["exact"] and file["scale"] == 2


def test_slack_is_shortened_unless_every_feasible_solution_is_kept():
    data = instance("knapsack/knapPI_1_100_1000_1.json")
    short, full = (
        compiled(KNAPSACK[0], data, "--keep", keep, "--no-presolve")["counts"]["slack"]
        for keep in ("optima", "feasible")
    )
    assert short < full == 9


def test_a_low_weight_warns_and_gives_the_proved_one():
    proved = weights(compiled(*KNAPSACK))[0]
    result = run("compile", *KNAPSACK, "--penalty", 0.5)
    assert "below the proved weight" in result.stderr and not json.loads(result.stdout)["exact"]
    assert compiled(*KNAPSACK, "--penalty", proved)["exact"]
    assert weights(compiled(*KNAPSACK, "--penalty", "textbook")) == [49]
    assert "violates fits" in run("verify", *KNAPSACK, "--penalty", 0.01, status=4).stdout


def test_wide_coefficients_compile_and_can_be_rounded_safely():
    data = instance("knapsack/f5_l-d_kp_15_375.json")
    result = run("compile", KNAPSACK[0], data, "--no-presolve")
    assert (
        "'fits'" in result.stderr
        and "--precision" in result.stderr
        and not json.loads(result.stdout)["exact"]
    )
    assert solved(KNAPSACK[0], data)["objective"] == 481.069368
    file = compiled(KNAPSACK[0], data, "--precision", 2, "--no-presolve")
    assert max(map(abs, file["quadratic"]["value"])) < 2**53 and not file["exact"]


@pytest.mark.parametrize("bounds", ["{} <= 3.1", "{} >= 3.1", "2.2 <= {} <= 4.3"])
def test_rounding_makes_no_infeasible_point_feasible(bounds):
    sizes = [1.04, 2.07, -0.96, 1.13]
    condition = bounds.format(" + ".join(f"{size}*x[{k}]" for k, size in enumerate(sizes)))
    file = compiled(model(f"binary x[0..3]; constraint {condition};"), "--precision", 2)
    admitted = {tuple(solution.values()) for solution in ground(file)[1]}
    feasible = {x for x in itertools.product((0, 1), repeat=4) if eval(condition, {"x": x})}
    assert admitted and admitted <= feasible and not file["exact"]


@heavy
def test_tuned_weights_are_small_and_not_exact():
    files = [
        compiled(KNAPSACK[0], instance("knapsack/knapPI_2_100_1000_1.json"), "--penalty", mode)
        for mode in ("tuned", "proved")
    ]
    assert not files[0]["exact"] and weights(files[0])[0] < weights(files[1])[0] / 10


def test_explain():
    arguments = ("explain", EXAMPLES / "stable_set.qbm", EXAMPLES / "graph.json", "--keep", "feasible")
    text = run(*arguments).stdout
    assert (
        "apart: 8 constraints, line 7" in text and "weight   2 (repair)" in text and "by at most 1." in text
    )
    report = json.loads(run(*arguments, "--json").stdout)
    assert [(each["weight"], each["slack"]) for each in report["constraints"][0]["penalties"]] == [(2, 0)]
    assert (report["result"]["variables"], report["baseline"]["variables"]) == (7, 15)
