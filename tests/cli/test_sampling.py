"""What makes a QUBO sample well: presolve, balanced weights, and the reports on them."""

import json
import math
import re

import pytest
from harness import EXAMPLES, ROOT, compiled, ground, heavy, instance, model, run, solved, write

BINS = EXAMPLES / "bin_packing.qbm"


def explained(*arguments):
    return json.loads(run("explain", *arguments, "--json").stdout)


@pytest.mark.parametrize(
    ("name", "most", "optimum"),
    [
        ("1_100", 30, 9147),
        ("2_100", 30, 1514),
        ("3_100", 30, 2397),
        ("1_500", 25, 28857),
        ("1_1000", 60, 54503),
        pytest.param("1_10000", 150, 563647, marks=heavy),
    ],
)
def test_knapsack_shrinks_to_its_core_and_keeps_its_optimum(name, most, optimum):
    files = EXAMPLES / "knapsack.qbm", instance(f"knapsack/knapPI_{name}_1000_1.json")
    file = compiled(*files)
    assert file["exact"] and len(file["variables"]) <= most
    if len(file["variables"]) <= 14:
        assert ground(file)[0] == optimum


@pytest.mark.parametrize("flags", ["--keep feasible", "--no-presolve", "--penalty 0.5", "--penalty boundary"])
def test_items_stay_where_the_user_wants_to_see_them(flags):
    file = compiled(EXAMPLES / "multi_knapsack.qbm", *flags.split())
    assert all(entry["terms"] for entry in file["decode"].values())


@pytest.mark.parametrize("setting", ["{}", "fits={}"])
def test_the_proved_weight_given_by_hand_keeps_the_presolved_model(setting):
    usual = compiled(EXAMPLES / "multi_knapsack.qbm")
    weight = max(row["proved"] for row in usual["penalties"])
    file = compiled(EXAMPLES / "multi_knapsack.qbm", "--penalty", setting.format(weight))
    assert file["exact"] and file["variables"] == usual["variables"]


@pytest.mark.parametrize("penalty", ["100", "tuned"])
def test_weights_that_are_asked_for_get_a_row_to_act_on(penalty):
    model("binary a, b, c; maximize 9*a + 2*b + c; constraint 3*a + 2*b + 2*c <= 5;")
    assert not compiled("model.qbm")["penalties"] and compiled("model.qbm", "--penalty", penalty)["penalties"]


def test_the_first_examples_of_the_readme_leave_a_qubo():
    text = re.search(r"```qbm\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)[1]
    for files in [model(text)], [EXAMPLES / "knapsack.qbm", EXAMPLES / "knapsack.json"]:
        file = compiled(*files)
        assert len(file["variables"]) >= 4 and file["quadratic"]["value"] and file["penalties"]


def test_explain_says_what_presolve_removed_and_why():
    text = run("explain", EXAMPLES / "multi_knapsack.qbm").stdout
    assert re.search(r"\d+ by reduced cost", text) and "A feasible solution has the objective 496" in text


def test_probing_proves_a_model_infeasible():
    clauses = "a or b; constraint a or not b; constraint not a or c or d; constraint not a or not c"
    model(f"binary a, b, c, d, e; constraint {clauses}; constraint d => e; constraint d => not e;")
    assert "the model is infeasible" in run("compile", "model.qbm", "--keep", "feasible", status=3).stderr


def test_defined_integer_takes_no_bits_and_still_decodes():
    model(
        "binary x[1..6]; integer k in 0..21; minimize (k - 10)^2;constraint k == sum(i * x[i] for i in 1..6);"
    )
    file = compiled("model.qbm")
    objective, solutions = ground(file)
    assert (len(file["variables"]), file["penalties"], objective) == (6, [], 0)
    assert [solution["k"] for solution in solutions] == [10] * 5
    assert "an equality defines it" in run("explain", "model.qbm").stdout


@heavy
def test_integers_defined_by_products():
    path = instance("qoblib/labs010.lp")
    assert len(compiled(path)["variables"]) == 55
    answer = solved(path)
    assert answer["objective"] == 13 and not answer["violated"]


def test_balanced_weights_stay_exact_and_show_both_values():
    balanced, least = compiled(BINS), compiled(BINS, "--no-balance")
    assert balanced["exact"] and least["exact"]
    assert [row["proved"] for row in balanced["penalties"]] == [row["weight"] for row in least["penalties"]]
    raised = {
        row["constraint"].split("[")[0] for row in balanced["penalties"] if row["weight"] > row["proved"]
    }
    assert raised == {"packed"}
    text = run("explain", BINS).stdout
    assert "the least that is proved is" in text and "as stiff as constraint 'fits'" in text


@pytest.mark.parametrize(
    ("name", "data"), [("tsp", "tsp"), ("max_clique", "graph"), ("set_cover", "set_cover")]
)
def test_rows_of_one_kind_keep_their_weights(name, data):
    file = compiled(EXAMPLES / f"{name}.qbm", EXAMPLES / f"{data}.json", "--keep", "feasible")
    assert file["penalties"] and all(row["weight"] == row["proved"] for row in file["penalties"])


def test_balancing_stays_within_doubles():
    text = BINS.read_text().replace(
        "sum(used[b] for b in Bins)", "1000000000000 * sum(used[b] for b in Bins)"
    )
    assert compiled(model(text))["exact"]


@pytest.mark.parametrize(
    "side",
    ["visit[2, 1] + visit[3, 2] <= 1", "sum(t * (visit[2, t] - visit[5, t]) for t in Stops) <= 0"],
)
@heavy
def test_a_tour_keeps_its_rule_beside_a_side_row(side):
    model((EXAMPLES / "tsp.qbm").read_text() + f"constraint side: {side};")
    file = compiled("model.qbm", instance("tsplib/gr17.tsp"))
    assert file["exact"] and {row["rule"] for row in file["penalties"][:-1]} == {"assignment"}
    assert max(row["proved"] for row in file["penalties"]) <= 1300


@heavy
def test_a_tour_with_a_time_window_takes_twice_the_weight():
    model((EXAMPLES / "tsp.qbm").read_text() + "constraint early: visit[3, t] == 0 for t in 5..16;")
    file = compiled("model.qbm", instance("tsplib/gr17.tsp"))
    assert file["exact"] and {(row["rule"], row["weight"]) for row in file["penalties"]} == {
        ("assignment", 1491)
    }


def test_range_is_measured_from_the_objectives_step():
    report = explained(EXAMPLES / "facility_location.qbm")
    for size in report["result"], report["baseline"]:
        assert size["step"] == 1
        assert size["range_bits"] == pytest.approx(math.log2(size["greatest_coefficient"]), abs=0.01)
    assert report["result"]["range_bits"] < report["baseline"]["range_bits"]


@pytest.mark.parametrize(
    ("text", "step"),
    [
        ("binary a, b; minimize 6*a - 9*a*b;", 3),
        ("binary a, b; minimize 0.5*a - 0.2*a*b;", 1),
        ("spin s[1..4]; minimize sum(i * s[i] for i in 1..4)^2;", 4),
        ("binary a, b, c; constraint c1 with penalty = 7: a + b + c == 1;", 7),
    ],
)
def test_step(text, step):
    assert f", step {step}," in run("compile", model(text), "--keep", "feasible").stderr


@heavy
def test_explain_says_how_a_plain_anneal_does_and_what_to_try():
    poor, good = explained(BINS, "--no-balance")["sampling"], explained(EXAMPLES / "queens.qbm")["sampling"]
    assert (
        poor["feasible_share"] < 0.1
        and poor["most_violated"] == "packed"
        and "--no-balance" in poor["advice"]
    )
    assert good["feasible_share"] > 0.9 and good["advice"] is None
    tour = explained(EXAMPLES / "tsp.qbm", instance("tsplib/burma14.tsp"))["sampling"]
    assert tour["best"] == 3323 and tour["mean_gap"] > 0.3 and "--tune gave" in tour["advice"]


@heavy
def test_tuned_assignment_is_mostly_feasible_and_close():
    report = explained(EXAMPLES / "qap.qbm", instance("qaplib/nug12.json"), "--penalty", "tuned")["sampling"]
    assert report["feasible_share"] >= 0.5 and report["mean_gap"] < 0.1


def test_decode_counts_the_violated_families():
    model("binary x[1..3]; constraint few: x[i] + x[i + 1] <= 1 for i in 1..2; constraint some: sum(x) >= 1;")
    run("compile", "model.qbm", "-O0", "-o", "m.json")
    size = len(json.loads(run("compile", "m.json").stdout)["variables"])
    write(
        "samples.txt", "".join(bits.ljust(size, "0") + "\n" for bits in ["111", "110", "110", "000", "101"])
    )
    arguments = "decode", "m.json", "samples.txt", "--first-bit", "left", "--repair"
    assert json.loads(run(*arguments, "--json").stdout)["violated_families"] == {"few": 3, "some": 1}
    assert "'few' is violated in 3 samples (60.0%)" in run(*arguments).stdout
