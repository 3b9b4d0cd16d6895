"""Each machine's file, solved by its stated meaning and decoded from that machine's reply."""

import json
import os
import random
from fractions import Fraction
from pathlib import Path

import dimod
import machine_files as files
import numpy as np
import pyscipopt
import pytest
from harness import EXAMPLES, compiled, heavy, model, run, solved, write
from random_models import Drawer, linear_text
from text_oracle import TextModel

ROUNDS = max(2, round(40 * float(os.environ.get("QUBOC_TEST_EFFORT", 1))))
MACHINES = {
    "cqm": ("cqm", "cqm", files.read_cqm, files.reply_by_name),
    "lp": ("cqm", "lp", files.read_lp, files.reply_by_name),
    "qplib": ("cqm", "qplib", files.read_qplib, files.reply_of_sqbm),
    "linear qplib": ("sqbm-qplib", "qplib", files.read_qplib, files.reply_of_sqbm),
    "mtx": ("sqbm", "mtx", files.read_mtx, files.reply_of_sqbm),
    "fujitsu": ("fujitsu", "fujitsu", files.read_fujitsu, files.reply_of_fujitsu),
    "weighed fujitsu": (
        "fujitsu",
        "fujitsu",
        lambda path: files.read_fujitsu(path, True),
        files.reply_of_fujitsu,
    ),
    "qci": ("dirac", "qci", files.read_qci, files.reply_of_qci),
}


def ranks_of(oracle):
    """By feasible point, or None if there are too many points."""
    if np.prod([len(domain) for domain in oracle.domains.values()]) > 1500:
        return None
    judged = ((point, oracle.judge(point)) for point in oracle.points())
    return {point: oracle.rank(objectives) for point, (feasible, objectives, *_) in judged if feasible}


def decoded_points(oracle, reply, status=0):
    write("reply.json", json.dumps(reply))
    flags = ["--labels", "names"] if isinstance(reply, list) else []
    answer = json.loads(
        run("decode", "m.json", "reply.json", "--json", "--top", 9999, *flags, status=status).stdout
    )
    rows = [[solution["values"][name] for name in oracle.names] for solution in answer["solutions"]]
    return {
        tuple(tuple(v) if isinstance(v, list) else v if isinstance(v, str) else Fraction(v) for v in row)
        for row in rows
    }


def check_machine(text, machine, keep):
    """Returns whether the file was small enough to be solved."""
    target, to, read, reply_of = MACHINES[machine]
    oracle = TextModel(text)
    ranks = ranks_of(oracle)
    if not ranks:
        return False
    arguments = "compile", model(text), "--target", target, "--keep", keep, "--verify-each"
    result = run(*arguments, "-o", "m.json", status=(0, 1))
    if result.returncode == 1:
        assert "but the target" in result.stderr or run("check", "model.qbm", status=1)
        return False
    file = json.loads(Path("m.json").read_text())
    assert json.loads(run("compile", "m.json").stdout) == file
    if not file["exact"] or not 0 < len(file["variables"]) <= 17:
        return False
    run(*arguments, "--to", to, "-o", f"out.{to}")
    program = read(f"out.{to}")
    if not program.is_small():
        return False
    found = decoded_points(oracle, reply_of(program, program.optima()[1][:3000]))
    optima = {point for point, rank in ranks.items() if rank == min(ranks.values())}
    assert found <= optima if keep == "one" or len(program.optima()[1]) > 3000 else found == optima
    if to == "qplib":
        sign = -1 if "maximize" in Path("out.qplib").read_text().splitlines()[2] else 1
        assert solved("out.qplib")["objective"] == pytest.approx(sign * program.optima()[0])
    return True


@pytest.mark.parametrize("machine", MACHINES)
def test_the_optima_of_each_file_are_those_of_the_text(machine):
    checked = 0
    for round_ in range(ROUNDS):
        dice = random.Random(f"{machine} {round_}")
        text = Drawer(dice, dice).text() if round_ % 2 else linear_text(dice, 9)
        keep = dice.choice(["feasible", "feasible", "optima", "one"])
        try:
            checked += check_machine(text, machine, keep)
        except AssertionError as failure:
            raise AssertionError(f"{text}--keep {keep}") from failure
    assert checked >= ROUNDS // 5


def check_few_bits(text, flags, limit):
    """Returns what the summary says to hold, once that is checked."""
    oracle = TextModel(text)
    ranks = ranks_of(oracle)
    if not ranks:
        return None
    result = run(
        "compile", model(text), *flags, "--verify-each", "-o", "m.json", "-o", "m.mtx", status=(0, 1)
    )
    if result.returncode == 1:
        is_too_fine = "does not fit numbers of" in result.stderr or "constraints are rounded" in result.stderr
        assert is_too_fine or run("check", "model.qbm", status=1)
        return None
    file = json.loads(Path("m.json").read_text())
    if not file["variables"]:
        return None
    program = files.read_mtx("m.mtx", (-1, 1) if file["vartype"] == "spin" else (0, 1))
    if limit is None:
        assert all(float(np.float32(each)) == each for each in program.numbers())
    else:
        assert all(each == int(each) and abs(each) <= limit for each in program.numbers())
    if not program.is_small() or "still holds: nothing" in result.stderr:
        return None
    states = program.optima()[1]
    found = decoded_points(oracle, files.reply_of_sqbm(program, states[:3000]))
    best = min(ranks.values())
    assert found <= set(ranks)
    if file["exact"]:
        optima = {point for point, rank in ranks.items() if rank == best}
        assert found <= optima if file["keep"] == "one" or len(states) > 3000 else found == optima
        assert run("verify", "m.json").stdout.startswith("verified")
        return "exact"
    if "and within" in result.stderr:
        assert all(ranks[point][0] - best[0] <= 2 * file["objective_error"] for point in found)
        return "near"
    return "feasible"


@pytest.mark.parametrize("kind", ["binary", "spin", "no fields", "float32"])
def test_few_bits_keep_what_the_summary_says(kind):
    claims = []
    for round_ in range(2 * ROUNDS):
        dice = random.Random(f"{kind} {round_}")
        bits = dice.randint(4, 10)
        size = 10**7 if kind == "float32" else dice.choice([5, 30, 1000])
        text = Drawer(dice, dice).text() if round_ % 4 == 3 else linear_text(dice, size)
        flags = {
            "binary": ["--bits", bits],
            "spin": ["--bits", bits, "--ising"],
            "no fields": ["--target", json.dumps({"variables": "spin", "fields": False, "bits": bits})],
            "float32": ["--target", "sqbm", *dice.choice([[], ["--ising"]])],
        }[kind] + ["--keep", dice.choice(["feasible", "feasible", "optima", "one"])]
        try:
            claims.append(check_few_bits(text, flags, None if kind == "float32" else 2 ** (bits - 1) - 1))
        except AssertionError as failure:
            raise AssertionError(f"{text}{flags}") from failure
    assert ROUNDS < 40 or {"exact", "near", "feasible" if kind != "float32" else "near"} <= set(claims)


def test_penalties_of_coarse_rows_vanish_where_those_hold():
    text = "binary x[1..6]; constraint fits: sum((100 * i + 7) * x[i] for i in 1..6) <= 1000;"
    text += "constraint sum(x) >= 2;"
    run("compile", model(text), "--bits", 8, "--keep", "feasible", "-o", "m.json", "-o", "m.mtx")
    file = json.loads(Path("m.json").read_text())
    least, states = files.read_mtx("m.mtx").optima()
    assert least + file["offset"] == 0 and len(states) > 10


KNAPSACK = EXAMPLES / "knapsack.qbm", EXAMPLES / "knapsack.json", "--keep", "feasible"


@pytest.mark.parametrize("flags", [[], ["--ising"]])
def test_the_summary_gives_the_bits_that_leave_a_model_alone(flags):
    plain = run("compile", EXAMPLES / "queens.qbm", *flags)
    bits = int(plain.stderr.split(" bits)")[0].rpartition("(")[2])
    file, own = json.loads(plain.stdout), compiled(EXAMPLES / "queens.qbm", *flags, "--bits", bits)
    factor = own["scale"] / file["scale"]
    assert own["exact"] and own["linear"] == [factor * each for each in file["linear"]]
    assert factor == 1 or flags
    assert max(map(abs, own["linear"] + own["quadratic"]["value"])) >= 2 ** (bits - 2)


def test_complemented_bits_encode_and_decode():
    model("binary x[1..40]; minimize sum(i % 3 * x[i] for i in 1..40); constraint sum(x) == 30;")
    run("compile", "model.qbm", "--bits", 5, "--keep", "feasible", "-o", "m.json")
    file = json.loads(Path("m.json").read_text())
    assert file["exact"] and any(name.endswith("].not") for name in file["variables"])
    values = {f"x[{i}]": int(i > 10) for i in range(1, 41)}
    state = run("encode", "m.json", write("plan.json", json.dumps(values))).stdout
    assert (
        json.loads(run("decode", "m.json", write("state.json", state), "--json").stdout)["values"] == values
    )


def test_wide_integers_get_smaller_bits_and_stay_exact():
    model("integer a, b in 0..40; minimize a; constraint a + b == 50;")
    file = compiled("model.qbm", "--bits", 8, "--keep", "feasible", "--no-presolve")
    assert file["exact"] and "bounded" in file["details"]["options"]["chosen_encodings"]


def test_a_compiled_file_starts_again_for_other_numbers():
    run("compile", *KNAPSACK, "--bits", 8, "-o", "m.json")
    assert compiled("m.json", "--ising") == compiled(*KNAPSACK, "--bits", 8, "--ising")
    assert compiled("m.json", "--bits", 12)["exact"]


def test_cqm_has_integers_and_discrete_groups_under_any_names():
    text = """set S = {"a/b", "größe", "say \\"hi\\""}; choice c[S] in {"x", "y", "z"}; integer k in -3..900;
    minimize k * k + sum(c[s] == "x" for s in S);
    constraint low: 5 <= k + 2 * (c[s] == "y") <= 700 for s in S;"""
    run("compile", model(text), "--keep", "feasible", "-o", "m.cqm")
    cqm = dimod.CQM.from_file(Path("m.cqm").read_bytes())
    assert cqm.vartype("k") is dimod.INTEGER and len(cqm.discrete) == 3 and len(cqm.variables) == 10
    assert any("a/b" in label for label in cqm.discrete)


@heavy
def test_a_cqm_may_have_more_members_than_a_plain_zip_file():
    model("binary x[1..230]; maximize sum(x); constraint x[i] + x[j] <= 1 for i in 1..230, j in 1..i - 1;")
    run("compile", "model.qbm", "--no-presolve", "-o", "m.cqm")
    assert len(dimod.CQM.from_file(Path("m.cqm").read_bytes()).constraints) == 230 * 229 // 2


def test_fujitsu_takes_a_permutation_as_one_group():
    request = compiled(EXAMPLES / "qap.qbm", EXAMPLES / "qap.json", "--keep", "feasible", "--to", "fujitsu")
    assert request["fujitsuDA3"]["two_way_one_hot_groups"] == {"numbers": [16]}
    assert set(request) == {"fujitsuDA3", "binary_polynomial"}
    write("request.json", json.dumps(request))
    assert (
        files.read_fujitsu("request.json").optima()[0]
        == solved(EXAMPLES / "qap.qbm", EXAMPLES / "qap.json")["objective"]
    )


def test_dirac_keeps_terms_up_to_its_degree():
    model("binary x[1..7]; minimize 3 * prod(x[i] for i in 1..5) - 2 * x[1] * x[2] * x[7] - prod(x);")
    polynomial = compiled("model.qbm", "--keep", "feasible", "--to", "qci")["file_config"]["polynomial"]
    assert {"idx": [1, 2, 3, 4, 5], "val": 3} in polynomial["data"] and polynomial["num_variables"] == 8


def test_sqbm_takes_a_qubo_or_linear_rows():
    run("compile", *KNAPSACK, "--target", "sqbm", "-o", "rows.qplib")
    run("compile", *KNAPSACK, "--target", "sqbm", "-o", "qubo.qplib", "-o", "m.mtx")
    assert [len(files.read_qplib(name).rows) for name in ("rows.qplib", "qubo.qplib")] == [1, 0]


def test_a_reply_for_another_compile_draws_a_warning():
    run("compile", *KNAPSACK, "-o", "m.json")
    write("reply.json", json.dumps(files.reply_of_fujitsu(None, [[0, 1] + [0] * 7])))
    assert "--target fujitsu" in run("decode", "m.json", "reply.json").stderr
    assert (
        "has the status 'Running'"
        in run("decode", "m.json", write("r.json", '{"status": "Running"}'), status=1).stderr
    )


def test_each_printed_target_is_a_users_file():
    names = [line.split()[0] for line in run("targets").stdout.splitlines()]
    assert {"cqm", "fujitsu", "sqbm", "dirac"} <= set(names)
    for name in names:
        own = write("own.json", run("targets", name).stdout)
        run("compile", *KNAPSACK, "--target", own, "-o", "m.json")
        Path(own).unlink()
        assert run("compile", "m.json").stderr == run("compile", *KNAPSACK, "--target", name).stderr


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        (["--target", "fujistu"], 2, "did you mean 'fujitsu'?"),
        (["--target", '{"bit": 8}'], 1, "1:2: error: a target has no key 'bit'"),
        (["--target", '{"bits": 8.5}'], 1, "'bits' takes a whole number"),
        (["--target", '{"fields": false}'], 1, "only spins"),
        (["--target", "missing.json"], 1, "missing.json"),
        (["--target", "cqm", "-o", "m.bqm"], 2, "cannot hold the constraints"),
        (["--target", "cqm", "--to", "fujitsu"], 2, "--target fujitsu"),
        (["--target", "cqm", "--ising"], 2, "cannot be combined with spins"),
        (["--target", "fujitsu", "--tune"], 2, "cannot be combined with --tune"),
        (["--bits", 8, "--h-range", 2], 2, "cannot be combined"),
        (["--bits", 1], 2, "one bit is the sign"),
        (["--max-variables", 8], 1, "has 9 variables (3 slack, 0 auxiliary), but --max-variables allows 8"),
        (["--max-variables", 8], 1, "--slack none, which is not exact, leaves 6"),
        (["--target", '{"max_variables": 8}'], 1, "in rounds"),
    ],
)
def test_refusals(flags, status, message):
    assert message in run("compile", *KNAPSACK, *flags, status=status).stderr
    assert not list(Path().iterdir())


def test_a_model_that_no_rounding_fits_is_refused_with_its_figures():
    error = run("compile", EXAMPLES / "queens.qbm", "--ising", "--bits", 4, status=1).stderr
    assert "does not fit numbers of 4 bits" in error and "which takes 7 bits" in error


QPLIB = """! A comment.
example
QGL
Maximize
3 variables
2
2
1 1 -2.0
3 2 1.0D+0
0
1
1 5
1.5
4
1 1 1
1 2 1
2 2 1
2 3 -1
1.79769313486232E+308
-1.79769313486232E+308
1
2 0
1.79769313486232E+308
1
1 6
0
0
9
0
1
1
3 2
0
0
0
0
0
0
1
1 level
1
2 order
"""


def test_qplib_is_read_with_its_names_and_halves():
    answer = solved(write("m.qplib", QPLIB))
    assert (answer["objective"], answer["values"]) == (9.5, {"level": 2, "x[2]": 4, "x[3]": 1})


@pytest.mark.parametrize("lines", range(1, QPLIB.count("\n"), 3))
def test_a_qplib_file_that_is_cut_short_is_refused(lines):
    text = "".join(QPLIB.splitlines(keepends=True)[:lines])
    assert "the end of the file" in run("compile", write("m.qplib", text), status=1).stderr


@pytest.mark.parametrize(
    "folder", sorted(path.parent for path in EXAMPLES.glob("*/model.qbm")), ids=lambda path: path.name
)
def test_scip_solves_the_constrained_lp_in_the_users_units(folder):
    arguments = (folder / "model.qbm").read_text().split("quboc solve ")[1].splitlines()[0].split()
    run(
        "compile",
        *arguments,
        "--target",
        "cqm",
        "-o",
        Path.cwd() / "m.lp",
        "-o",
        Path.cwd() / "m.json",
        cwd=folder,
    )
    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem("m.lp")
    solver.optimize()
    solver.writeBestSol("m.sol")
    objective = json.loads(run("decode", "m.json", "m.sol", "--json").stdout)["objective"]
    assert objective == pytest.approx(
        json.loads(run("solve", *arguments, "--json", cwd=folder).stdout)["objective"]
    )
    assert solver.getObjVal() == pytest.approx(objective, abs=1e-5)


def test_scip_reads_the_square_of_an_integer():
    model("integer k in 0..9; minimize k * k - 5 * k; constraint k * k + k >= 15;")
    run("compile", "model.qbm", "--target", "cqm", "-O0", "-o", "m.lp")
    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem("m.lp")
    solver.optimize()
    assert solver.getObjVal() == pytest.approx(-4)


def test_logic_and_abs_stay_linear_over_integers():
    model(
        "binary x[1..5]; integer a, b in 0..5; maximize 3 * any(x) - abs(a - b) + a - sum(x);"
        "constraint b <= 2 + x[1];"
    )
    run("compile", "model.qbm", "--keep", "feasible", "-o", "m.cqm")
    cqm = dimod.CQM.from_file(Path("m.cqm").read_bytes())
    assert cqm.objective.is_linear() and cqm.vartype("a") is dimod.INTEGER and len(cqm.variables) == 9


def test_a_rounded_sum_of_ranked_objectives_promises_no_distance():
    model("binary a, b, c; maximize a + c; maximize 1000 * b + c + a * c; constraint a + b <= 1;")
    summary = run("compile", "model.qbm", "--bits", 6, "--keep", "feasible").stderr
    assert "ground states are feasible\n" in summary


def test_bits_override_float32():
    model("binary a, b, c; minimize 7*a*b - 5*b*c + 3*a*c - 6*a + b - 7*c;")
    file = compiled("model.qbm", "--target", "sqbm", "--bits", 32, "--ising", "--keep", "feasible")
    assert file["quadratic"]["value"] == [7, 3, -5]


def test_a_trial_with_rounded_rows_is_as_inexact_as_the_result():
    model(
        "binary x; integer k in -2..2 with encoding = domain_wall;"
        "integer l in -2..1 with encoding = one_hot;"
        "maximize -13*l - 9*k - 6*x; constraint with penalty = 100: 2*k + 4*l + 2*x >= 0;"
    )
    file = compiled("model.qbm", "--bits", 6, "--ising")
    assert max(map(abs, file["linear"] + file["quadratic"]["value"]), default=0) <= 31


@pytest.mark.parametrize("stop", ["coarsen", "weigh", "penalize", "ising"])
def test_a_stop_keeps_the_options_that_the_rounding_was_for(stop):
    flags = (
        model("binary a, b, c; minimize 100*a*b*c + 100*a*c - 170*a - 20*b - 20*c;"),
        "--bits",
        4,
        "--ising",
    )
    flags += "--keep", "feasible", "--quadratize", "ishikawa"
    run("compile", *flags, "--stop-after", stop, "-o", "m.qir")
    assert compiled("m.qir") == compiled(*flags)


def test_solve_needs_no_limit_of_a_target_with_constraints():
    model("binary a, b, c, d, e; maximize 5*a + 4*b + c + d + e; constraint 3*a + 3*b + 2*c + 2*d + e == 6;")
    assert (
        solved("model.qbm", "--target", "cqm", "--bits", 4, "--max-variables", 5, "--keep", "feasible")[
            "objective"
        ]
        == 9
    )


@pytest.mark.parametrize("flags", [["--penalty", 7], ["--slack", "unary"]])
def test_options_for_penalties_say_that_they_are_idle(flags):
    assert "has no effect" in run("compile", *KNAPSACK, "--target", "cqm", *flags).stderr
    assert (
        "a multiple" in run("compile", *KNAPSACK, "--target", "fujitsu", "--penalty", "2x", status=2).stderr
    )
