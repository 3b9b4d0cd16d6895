"""Small inputs with a trap in them. Each gives its right result, or a warning that names the cause."""

import json
import random
from pathlib import Path

import pyscipopt
import pytest
from harness import EXAMPLES, FAULTS, ROOT, compiled, ground, heavy, instance, model, run, solved, write

RESULTS = {
    "assignment_two_corners.qbm": (30, ""),
    "assignment_zero_diagonal.lp": (9, ""),
    "float_row.qbm": (18, "constraint 'cap' keeps 4 digits"),
    "glpk_constant.lp": (25, ""),
    "gurobi_offset.qbm": (-5, ""),
    "ising_decode_rounds.qbm": (0, ""),
    "no_half.lp": (-5, "has no '/ 2' after it, which is ambiguous"),
    "penalty_ignored.qbm": (41, ""),
    "precision_says_solved.qbm": (2, ""),
    "quadratize_none_qir.qbm": (-1, ""),
    "refit_loses_exactness.qbm": (7.5, ""),
    "scip_scaled.opb": (9.5, ""),
    "soft.qbm": (0, "weight 3 has no effect where constraint 'wish' is enforced"),
    "tenths_highs.lp": (3, "0.10000000000000001 is read as 0.1"),
    "thirds_gurobi.lp": (3, "0.3333333333333333 is read as 1/3"),
    "two_bound_vectors.mps": (-2, "a second vector of BOUNDS"),
}


@pytest.mark.parametrize("name", RESULTS)
def test_the_ground_state_is_right(name):
    optimum, warning = RESULTS[name]
    result = run("compile", FAULTS / name, "-q")
    assert ground(json.loads(result.stdout))[0] == optimum
    assert warning in result.stderr and result.stderr.count("warning:") == bool(warning)
    assert solved(FAULTS / name)["objective"] == optimum


def test_a_grid_with_two_corners_is_weighed_once():
    file = compiled(FAULTS / "assignment_two_corners.qbm")
    assert (len(ground(file)[1]), {penalty["weight"] for penalty in file["penalties"]}) == (6, {6})


def test_a_released_file_with_the_grid_fault_is_not_called_exact():
    path = ROOT / "tests" / "faults" / "released_grid.json"
    result = run("compile", path)
    assert "too small a weight" in result.stderr and not json.loads(result.stdout)["exact"]
    assert "too small a weight" in run("decode", path, write("samples", "000000000"), status=4).stderr
    assert ground(compiled(path, "--penalty", "proved"))[0] == 30


def test_printed_doubles_in_every_kind_of_file():
    third = "0.3333333333333333"
    model("param w[1..3]; binary x[1..3]; maximize x[1]; constraint sum(w[i] * x[i] for i in 1..3) == 1;")
    graph = write("graph.qbm", "graph G; maximize 3 * sum(G.weight[u, v] for (u, v) in G.edges);")
    cities = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n"
    columns = "".join(f" x{k} obj 1 c {third}\n" for k in range(3))
    bounds = "".join(f" BV B x{k}\n" for k in range(3))
    for arguments, objective in [
        (["model.qbm", write("w.json", f'{{"w": [{third}, 0.333333333333, 3.3333333333333331e-1]}}')], 1),
        (["model.qbm", write("w.csv", "w\n" + f"{third}\n" * 3)], 1),
        (
            ["model.qbm", write("de.csv", "i;w\n" + "".join(f"{k};0,3333333333333333\n" for k in (1, 2, 3)))],
            1,
        ),
        (["model.qbm", f"-Dw=[{third}, {third}, {third}]"], 1),
        ([write("p.qbm", "param p; maximize 3 * p;"), f"-Dp={third}"], 1),
        ([graph, write("graph.txt", f"a b {third}\n")], 1),
        ([write("d.qbm", "param d[1..2, 1..2]; maximize 3 * d[1, 2];"), write("d.tsp", cities + third)], 1),
        ([write("a.mps", f"ROWS\n N obj\n E c\nCOLUMNS\n{columns}RHS\n R c 1\nBOUNDS\n{bounds}ENDATA\n")], 3),
        ([write("a.opb", f"min: +1 x1;\n+{third} x1 +{third} x2 +{third} x3 = 1;")], 1),
        ([write("a.wcnf", f"{third} 1 0\n" * 3 + "h -1 0\n")], 1),
        ([write("a.sparse", "3 3\n" + "".join(f"{k} {k} -{third}\n" for k in (1, 2, 3)))], -1),
        ([write("a.qubo", "p qubo 0 3 3 0\n" + "".join(f"{k} {k} -{third}\n" for k in range(3)))], -1),
    ]:
        result = run("solve", *arguments, "--json")
        assert json.loads(result.stdout)["objective"] == objective, arguments
        assert (
            result.stderr.count("the fraction that this printed double") == 1
            and "not exact" not in result.stderr
        )


def test_the_language_and_quoted_numbers_stay_exact():
    model("param w = 0.3333333333333333; binary a; constraint 3 * w * a == 1;")
    run("compile", "model.qbm", status=3)
    run("compile", "model.qbm", write("w.json", '{"w": "0.3333333333333333"}'), status=3)


def test_a_weight_given_as_a_printed_double():
    file = compiled(model("binary a, b; maximize 0.1*a + 0.1*b; constraint a + b <= 1;"), "--penalty", 1 / 3)
    assert file["exact"] and file["scale"] == 30


@pytest.mark.parametrize("sense", ["minimize", "maximize"])
@pytest.mark.parametrize("extension", ["opb", "lp", "mps"])
def test_files_that_scip_writes_keep_their_optimum(extension, sense):
    scip = pyscipopt.Model()
    scip.hideOutput()
    a, b, c = (scip.addVar(vtype="B") for _ in range(3))
    scip.addCons(2 * a + 3 * b + 2 * c <= 4)
    scip.setObjective(1.5 * a + 2.5 * b - 2.25 * c + 7, sense)
    scip.writeProblem(f"a.{extension}", genericnames=True)
    scip.optimize()
    assert solved(f"a.{extension}")["objective"] == pytest.approx(scip.getObjVal())


def test_a_right_side_that_is_given_twice():
    text = (
        (FAULTS / "two_bound_vectors.mps")
        .read_text()
        .replace("BOUNDS\n", "    RHS       c         1\nBOUNDS\n")
    )
    assert "already has another value" in run("compile", write("a.mps", text)).stderr


@pytest.mark.parametrize(
    "text",
    [
        (FAULTS / "gurobi_offset.qbm").read_text(),
        (FAULTS / "penalty_ignored.qbm").read_text(),
        (FAULTS / "assignment_two_corners.qbm").read_text(),
        "binary Constant, b; minimize 2*Constant - b - 3;",
        "binary a, b; minimize a - b;",
        "minimize -2.5;",
    ],
    ids=range(6),
)
def test_a_solver_reads_our_lp_file_to_the_optimum(text):
    run("compile", model(text), "--keep", "feasible", "-o", "out.lp", "-o", "out.json")
    program = pyscipopt.Model()
    program.hideOutput()
    program.readProblem("out.lp")
    program.optimize()
    energy = round(program.getObjVal(), 4)
    values = {var.name: program.getVal(var) for var in program.getVars() if var.name != "quadobjvar"}
    file, optimum = json.loads(Path("out.json").read_text()), solved("model.qbm")
    assert energy == optimum["objective"] * file["scale"] * (-1 if file["sense"] == "maximize" else 1)
    answer = json.loads(run("decode", "out.json", write("answer.json", json.dumps(values)), "--json").stdout)
    assert answer["objective"] == optimum["objective"]
    assert len(solved("out.lp")["values"]) == len(file["variables"])


def test_a_decode_map_that_doubles_cannot_hold():
    result = run("compile", FAULTS / "ising_decode_rounds.qbm", "--ising", "--no-presolve", "-o", "out.json")
    assert "the value of 'k' is a sum of halves" in result.stderr
    assert not json.loads(Path("out.json").read_text())["exact"]
    answer = json.loads(run("decode", "out.json", write("samples", "1 -1"), "--json").stdout)
    assert (answer["values"], answer["objective"]) == ({"k": 2**52 + 1}, 0)
    write("out.json", Path("out.json").read_text().replace("497.5", "498"))
    assert "violated: k.integer" in run("decode", "out.json", "samples", status=4).stdout


def test_a_wide_decode_map_over_bits_reads_back():
    model("integer k in 2^60 - 5..2^60 - 2; minimize k - 2^60;")
    run("compile", "model.qbm", "--no-presolve", "-o", "out.json")
    answer = json.loads(run("decode", "out.json", write("samples", "00"), "--json").stdout)
    assert answer["values"] == {"k": 2**60 - 5}


def test_an_inexact_result_is_not_called_solved():
    summary = run("compile", FAULTS / "precision_says_solved.qbm", "--precision", 1, "--keep", "one").stderr
    assert "may not be optimal" in summary and "is solved" not in summary


def test_a_row_of_floats_gets_few_slack_bits():
    file = compiled(FAULTS / "float_row.qbm")
    assert len(file["variables"]) <= 16 and not file["exact"]


@pytest.mark.parametrize("bounds", ["{} <= 3.1", "{} >= 3.1", "2.2 <= {} <= 4.3"])
@pytest.mark.parametrize("seed", range(4))
@heavy
def test_floats_throughout_are_rounded_until_doubles_hold_them(seed, bounds):
    dice = random.Random(seed)
    values, sizes = ([dice.uniform(-0.5, 2) for _ in range(7)] for _ in range(2))
    model(f"""param value[1..7] = {values}; param size[1..7] = {sizes}; binary x[1..7];
        maximize sum(value[i] * x[i] for i in 1..7);
        constraint {bounds.format("sum(size[i] * x[i] for i in 1..7)")};""")
    result = run("verify", "model.qbm", "--no-presolve")
    assert "past 2^53" not in result.stderr and "constraints are rounded" in result.stderr


def test_precision_is_advised_only_where_it_helps():
    warning = run("compile", FAULTS / "precision_advice.qbm").stderr
    assert "constraint 'total' has coefficients past 2^53" in warning and "--precision" not in warning
    warning = run("compile", FAULTS / "float_row.qbm", "--precision", 12).stderr
    assert "--precision 5 rounds the model so that its numbers fit" in warning
    assert "2^53" not in run("compile", FAULTS / "float_row.qbm", "--precision", 5).stderr


def claimed_exact(*arguments):
    file = compiled(*arguments) | {"exact": True, "caveats": []}
    return write("claimed.json", json.dumps(file))


@heavy
def test_verify_finds_a_false_claim_past_enumeration():
    cities = [[abs(a - b) * 7 + (a * b) % 5 for b in range(6)] for a in range(6)]
    arguments = (EXAMPLES / "tsp.qbm", write("cities.json", json.dumps({"dist": cities})))
    text = run("verify", claimed_exact(*arguments, "--penalty", 1), status=4).stdout
    assert "checked by sampling" in text and "violates" in text
    text = run("verify", claimed_exact(*arguments)).stdout
    assert "weights: proved, by certificates that the checker accepts (12 assignment)" in text
    assert "reductions: only sampled" in text


@pytest.mark.parametrize(
    ("size", "wrong", "message"),
    [
        (
            3,
            "5 x[1]",
            "the least energy of {x[1] = 1, x[2] = 0, x[3] = 0} is 5, but its objective calls for 2",
        ),
        (30, "-9 x[1]", "has an energy below its objective"),
    ],
)
def test_verify_finds_a_wrong_coefficient(size, wrong, message):
    model(f"binary x[1..{size}]; minimize sum(2 * x[i] for i in 1..{size});")
    text = run("compile", "model.qbm", "--keep", "feasible", "--to", "ir").stdout
    assert message in run("verify", write("a.qir", text.replace("2 x[1]", wrong, 1)), status=4).stdout


@heavy
def test_verify_by_sampling_finds_a_low_weight():
    model("binary x[1..30]; maximize sum(9 * x[i] for i in 1..30); constraint x[1] + x[2] <= 1;")
    assert "is as low as the best feasible" in run("verify", "model.qbm", "--penalty", 1, status=4).stdout


@heavy
def test_verify_does_not_prove_an_edited_file():
    file = compiled(EXAMPLES / "tsp.qbm", instance("tsplib/burma14.tsp"))
    file["linear"][0] += 1
    text = run("verify", write("edited.json", json.dumps(file))).stdout
    assert "weights: only sampled" in text


@heavy
@pytest.mark.parametrize("name", ["mps/lseu.mps", "mps/p0033.mps", "mps/stein27.mps", "mps/enigma.mps"])
def test_verify_raises_no_false_alarm_where_the_search_is_weak(name):
    assert "weights: proved" in run("verify", instance(name)).stdout
