"""Input that is too large is refused early, and a failed run leaves the files as they were."""

import gzip
import os
import resource
import signal
import subprocess
from pathlib import Path

import pytest
from harness import EXAMPLES, QUBOC, compiled, heavy, model, run, solved, write

KNAPSACK = (EXAMPLES / "knapsack.qbm", EXAMPLES / "knapsack.json", "--keep", "feasible")


def limited(kind, size):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (size, size))}


HOSTILE = {
    "brackets": (
        "a.qbm",
        "minimize " + "(" * 100_000,
        "a.qbm:1:210: error: this is nested more than 200 deep",
    ),
    "signs": ("a.qbm", "minimize " + "-" * 100_000 + "1;", "nested more than 200"),
    "powers": ("a.qbm", "minimize " + "1^" * 100_000 + "1;", "nested more than 200"),
    "remainders": ("a.qbm", "minimize " + "1%" * 100_000 + "1;", "nested more than 200"),
    "choices": ("a.qbm", "minimize " + "1 if 1 else " * 10_000 + "1;", "nested more than 200"),
    "range": ("a.qbm", "set S = 1..1000000000000;", "a.qbm:1:9: error: this set has more members"),
    "pairs": ("a.qbm", "set S = {(i, j) for i in 1..40000 for j in 1..40000};", "this set has more members"),
    "tower": ("a.qbm", "minimize 9^9^9^9;", "a.qbm:1:12: error: this number is too large"),
    "product": (
        "a.qbm",
        "binary x[1..200], y[1..200]; minimize prod(x[i] + y[i] for i in 1..200);",
        "1:39: error: this expands",
    ),
    "written product": (
        "a.qbm",
        "binary x[1..201]; minimize " + "*".join(f"(x[{i}] + x[{i + 1}] + 1)" for i in range(1, 201)) + ";",
        "this expands",
    ),
    "spins": ("a.qbm", "spin s[1..60]; minimize prod(s[i] + 2 for i in 1..60);", "this expands"),
    "square": ("a.qbm", "binary x[1..100000]; constraint sum(x[i] for i in 1..100000) == 5;", "this expands"),
    "terms": (
        "a.qbm",
        "binary x[1..30000]; minimize sum(x[i]*x[j] for i in 1..30000 for j in 1..30000);",
        "rounds",
    ),
    "filtered terms": (
        "a.qbm",
        "set S = 1..20000; binary x[S]; minimize sum(x[i]*x[j] for i in S for j in S if i != j);",
        "a.qbm:1:41: error: this expands to too many terms",
    ),
    "filtered rows": (
        "a.qbm",
        "set S = 1..20000; binary x[S]; constraint c: x[i] <= x[j] for i in S for j in S if i != j;",
        "more constraints than the limit",
    ),
    "cubic terms": (
        "a.qbm",
        "set S = 1..400; binary x[S]; minimize sum(x[i]*x[j]*x[k] for i in S for j in S for k in S);",
        "this expands to too many terms",
    ),
    "loops": ("a.qbm", "minimize sum(1 for i in 1..9999999 for j in 1..9999999 if i < j);", "rounds"),
    "degree": ("a.qbm", "binary x[1..999]; minimize prod(x[i] for i in 1..999);", "past the limit of 256"),
    "exponent": ("a.qbm", "integer k in 0..1; minimize k^999999999;", "past the limit of 256"),
    "variables": ("a.qbm", "binary x[1..99999, 1..99999];", "the limit on variables"),
    "bits": ("a.qbm", "integer k in 0..10^12 with encoding = unary;", "the unary encoding takes"),
    "text": ("a.qbm", "#" * 17_000_000, "larger than the limit of 16 MB"),
    "tokens": ("a.qbm", "minimize " + "1+" * 1_100_000 + "1;", "more than 2,000,000 tokens"),
    "rows of logic": (
        "a.qbm",
        "binary x[1..10000]; constraint x[i] or x[j] for i in 1..10000 for j in 1..10000 if i != j;",
        "more constraints than the limit",
    ),
    "tables": (
        "a.qbm",
        "integer k[1..200] in 0..255; minimize sum(sqrt(k[i] * k[i + 1]) for i in 1..199);",
        "too many terms",
    ),
    "value bits": ("a.qbm", "choice c[1..9999] in 1..9999;", "more variables than the limit"),
    "conflicts": (
        "a.qbm",
        "choice c[1..60] in 1..900; constraint c[i] < c[j] for i in 1..60, j in i + 1..60;",
        "too many terms",
    ),
    "nested lets": (
        "a.qbm",
        "integer k[0..600] in 0..9; let e0 = k[0];"
        + "".join(f"let e{i + 1} = abs(e{i} - k[{i + 1}]);" for i in range(600)),
        "more than 500 deep",
    ),
    "cnf": ("a.cnf", "p cnf 1000000000 1\n1 0\n", "must be in 0..5000000"),
    "sparse": ("a.sparse", "1000000000 0\n", "must be in 0..5000000"),
    "opb": ("a.opb", "* #variable= 1000000000\n+1 x1 >= 1;", "more variables than the limit"),
    "graph": ("a.clq", "p edge 1000000000 1\ne 1 2\n", "a.clq:1:8: error: the number of nodes must be in"),
    "gset": ("a.gset", "1000000000 1\n1 2 1\n", "the number of nodes must be in"),
    "wide table": ("a.csv", "1," * 10_000_001, "this row has more than 1,000,000 cells"),
    "ragged table": ("a.csv", "1," * 5000 + "\n1" * 5000, "this table has more than 10,000,000 cells"),
    "cities": ("a.tsp", "DIMENSION: 1000000000\n", "the number of cities must be in"),
    "json": ("a.json", "[" * 100_000, "nested more than 200"),
    "gzip": ("a.lp.gz", gzip.compress(b" " * (1 << 24)) * 300, "unpacks to more than the limit"),
}


@heavy
@pytest.mark.parametrize("case", HOSTILE)
def test_refused_within_a_gigabyte(case):
    name, text, message = HOSTILE[case]
    examples = {".clq": "max_cut.qbm", ".gset": "max_cut.qbm", ".tsp": "tsp.qbm", ".csv": "tsp.qbm"}
    before = [EXAMPLES / example for suffix, example in examples.items() if name.endswith(suffix)]
    result = run("compile", *before, write(name, text), status=1, **limited(resource.RLIMIT_DATA, 10**9))
    assert message in result.stderr and len(result.stderr) < 2000


def test_the_deepest_nesting_that_is_allowed_works():
    assert (
        solved(model("binary x; maximize " + "abs(1 + 1*" * 199 + "x" + ")" * 199 + ";"))["objective"] == 200
    )


@heavy
def test_a_flat_sum_of_100000_terms():
    file = compiled(
        model("binary x[1..100000]; minimize " + " + ".join(f"3*x[{k}]" for k in range(1, 100_001)) + ";"),
        "--no-presolve",
    )
    assert file["linear"] == [3] * 100_000


def test_max_terms():
    assert "--max-terms raises it" in run("compile", *KNAPSACK, "--max-terms", 20, status=1).stderr


def assert_untouched():
    assert os.listdir() == ["out.json"] and Path("out.json").read_text() == "old"


def test_a_full_disk_leaves_the_old_file():
    write("out.json", "old")
    assert (
        "cannot write out.json"
        in run("compile", *KNAPSACK, "-o", "out.json", status=1, **limited(resource.RLIMIT_FSIZE, 100)).stderr
    )
    assert "No space left" in run("compile", *KNAPSACK, "-o", "out.json", "-o", "/dev/full", status=1).stderr
    assert_untouched()


def test_one_unwritable_path_stops_all_files():
    write("out.json", "old")
    assert (
        "cannot write no/out.bqm"
        in run("compile", *KNAPSACK, "-o", "out.json", "-o", "no/out.bqm", status=1).stderr
    )
    assert_untouched()


@pytest.mark.parametrize("interrupt", [False, True], ids=["closed pipe", "Ctrl-C"])
def test_a_run_that_is_cut_off_leaves_the_old_file(interrupt):
    write("out.json", "old")
    command = [
        QUBOC,
        "compile",
        EXAMPLES / "number_partitioning.qbm",
        "-D",
        f"number={list(range(1, 300))}",
        "-o",
        "out.json",
        "-o",
        "-",
    ]
    # A background job inherits an ignored SIGINT.
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdout.read(1)
        if interrupt:
            process.send_signal(signal.SIGINT)
            process.wait(60)
    assert process.returncode == (-signal.SIGINT if interrupt else 1)
    assert_untouched()


def test_an_input_is_not_written_over():
    write("data.json", '{"n": 3}')
    os.symlink("data.json", "link.json")
    assert (
        "is also an input"
        in run("compile", EXAMPLES / "labs.qbm", "data.json", "-o", "link.json", status=2).stderr
    )
    assert Path("data.json").read_text() == '{"n": 3}'


def test_names_stay_names_in_the_ir():
    model(
        r'set S = {"a\"b", "x\ny;", "}", "with", "# c", "1,2"}; binary x[S], source, penalized;'
        "maximize source - penalized; constraint decode: x[s] <= source for s in S;"
    )
    run("compile", "model.qbm", "--stop-after", "weigh", "-o", "a.qir")
    assert run("opt", "a.qir").stdout == Path("a.qir").read_text()
    assert compiled("a.qir") == compiled("model.qbm")


@pytest.mark.parametrize(
    ("body", "couplings"),
    [
        ("(j == i + 1) * x[i] * x[j] for i in S for j in S if i < j", 199),
        ("x[i] * x[i] * x[0] for i in S", 199),
    ],
)
def test_only_the_terms_that_are_made_count(body, couplings):
    model(f"set S = 0..199; binary x[S]; minimize sum({body});")
    assert len(compiled("model.qbm", "--max-terms", 400, "--no-presolve")["quadratic"]["i"]) == couplings


def test_a_set_is_built_once_for_all_rounds_that_share_it():
    # Built anew in each round, these would take more rounds than the limit allows.
    text = """param n = 60000; binary x[1..n];
        minimize sum(x[i] for i in 1..n if i in {3 * j for j in 1..n} and i < max(j for j in 1..n));"""
    assert sum(compiled(model(text), "--no-presolve")["linear"]) == 19999


def test_a_set_is_built_again_when_its_index_changes():
    text = "binary x[1..6]; minimize sum(x[j] for i in 2..3 for j in 1..6 if j in {i * k for k in 1..3});"
    assert compiled(model(text), "--no-presolve")["linear"] == [0, 1, 1, 1, 0, 2]


@heavy
def test_a_long_row_waits_for_a_chain_to_end():
    # Rewriting the long row at each link would take far longer than a test may.
    text = """param n = 300000; binary x[1..n], y[1..20]; maximize sum(y[j] for j in 1..20);
        constraint x[i + 1] <= x[i] for i in 1..n - 1;
        constraint sum(x[i] for i in 1..n) + sum(y[j] for j in 1..20) <= 5; constraint x[1] == 0;"""
    assert "(20 model" in run("compile", model(text), "--no-presolve", "-o", "out.bqm").stderr


@heavy
def test_a_large_tour_is_written_and_solved_without_holding_its_matrix():
    cities = "".join(f"{k + 1} {k * 7919 % 4001} {k * 104729 % 4003}\n" for k in range(250))
    data = write("a.tsp", f"DIMENSION: 250\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{cities}")
    flags = ["--to", "bqm", "-o", "/dev/null", "--threads", 2]
    result = run("compile", EXAMPLES / "tsp.qbm", data, *flags, **limited(resource.RLIMIT_DATA, 150 * 10**6))
    assert "31,125,000 couplings" in result.stderr
    flags = ["--reads", 1, "--threads", 2]
    result = run("solve", EXAMPLES / "tsp.qbm", data, *flags, **limited(resource.RLIMIT_DATA, 150 * 10**6))
    assert "status: feasible" in result.stdout


@pytest.mark.parametrize(
    "text",
    [
        "integer x[1..5] in 0..63;"
        "minimize sum((sum((i * j % 7 + 1) * x[j] for j in 1..5) - i)^2 for i in 1..400);",
        "integer k in 0..255; minimize sum(abs(k - i) for i in 1..40);",
        "integer k[1..7] in 0..15;"
        "minimize sum(abs(k[i] - k[j]) * (j == 7 * i) for i in 1..7 for j in i + 1..7);",
        "integer k[1..40] in 0..15; let e[i in 2..40] = abs(k[1] - k[i]); minimize e[2];",
    ],
    ids=["squares merge", "tables merge", "tables times zero", "tables unused"],
)
def test_terms_that_merge_or_vanish_do_not_count(text):
    assert compiled(model(text), "--max-terms", 30000, "--no-presolve")["exact"]
