"""What `--print-after` and `--print-changed` show, and how blocks are written and read."""

import json
import re
from pathlib import Path

import pytest
from harness import EXAMPLES, compiled, model, run, write

TOUR = [EXAMPLES / "tsp.qbm", EXAMPLES / "tsp.json"]
SMALL = "binary a, b; integer k in 0..3; maximize a + 2*b + k; constraint apart: a + b <= 1;"


def dump(*arguments):
    return run("compile", *arguments, "-o", "/dev/null", "-q").stderr


def headings(text):
    return re.findall(r"^# After (\w+)", text, re.MULTILINE)


def test_all_leaves_out_the_source_the_identities_and_idle_passes():
    text = dump(model(SMALL), "--print-after", "all", "--no-presolve")
    assert headings(text) == ["read", "encode", "scale", "weigh", "slack", "penalize"]
    assert "source {" not in text and "decode a =" not in text
    assert "decode k = k.bit[0] + 2 k.bit[1];" in text


def test_a_pass_that_is_named_is_printed_though_idle():
    assert headings(dump(model(SMALL), "--print-after", "tabulate")) == ["tabulate"]


def test_print_changed_is_a_diff():
    encode = dump(model(SMALL), "--print-changed").split("# After ")[2].splitlines()
    assert {"-integer k in 0..3;", "+binary k.bit[0];", "+  a + 2 b + k.bit[0] + 2 k.bit[1];"} <= set(encode)
    assert not any(line[:1] in "+-" and "a + b <= 1" in line for line in encode)


def test_a_file_stays_complete():
    run("compile", model(SMALL), "--print-changed", "-o", "out.qir")
    assert "source {" in Path("out.qir").read_text() and "decode a =" in Path("out.qir").read_text()


def test_a_square_of_1000_spins_is_read_as_1000_terms():
    text = dump(model("spin s[1..1000]; minimize sum(i * s[i] for i in 1..1000)^2;"), "--print-after", "read")
    assert "1000 s[1000])^2;" in text and "*" not in text


@pytest.mark.parametrize(
    "objective",
    [
        "sum(d[a, b] * x[a, t] * x[b, (t + 1) % 4] for a in S for b in S for t in S)",
        "sum(x[b, (t + 1) % 4] * x[a, t] * d[a, b] for t in S for b in S for a in S if a != b)",
        "sum(d[a, b] * sum(x[a, t] * x[b, (t + 1) % 4] for t in S) for a in S for b in S)",
        "2 * sum(sum(d[a, b] / 2 * x[a, t] * x[b, (t + 1) % 4] for (a, b) in P) for t in S)",
    ],
)
def test_a_product_is_found_in_any_spelling(objective):
    head = """set S = 0..3; set P = {(a, b) for a in S for b in S}; binary x[S, S];
        param d[a in S, b in S] = abs(a - b) * (a + 1);"""
    assert "product {" in dump(model(f"{head} minimize {objective};"), "--print-after", "read")
    file = compiled("model.qbm", "--no-presolve")
    expected = {}
    for a in range(4):
        for b in range(4):
            for t in range(4) if a != b else ():
                pair = tuple(sorted((4 * a + t, 4 * b + (t + 1) % 4)))
                expected[pair] = expected.get(pair, 0) + abs(a - b) * (a + 1)
    i, j, values = (file["quadratic"][key] for key in ("i", "j", "value"))
    assert dict(zip(zip(i, j, strict=True), values, strict=True)) == expected


@pytest.mark.parametrize("flags", [[], ["--ising"], ["--stop-after", "weigh"]])
def test_blocks_read_back(flags):
    run("compile", *TOUR, *flags, "-o", "out.qir")
    text = Path("out.qir").read_text()
    assert "product {" in text and run("opt", "out.qir").stdout == text
    direct = compiled(*TOUR, *(flag for flag in flags if flag == "--ising"))
    again = json.loads(run("compile", "out.qir").stdout)
    assert all(again[key] == direct[key] for key in ("offset", "linear", "quadratic", "exact"))


def test_the_words_of_blocks_are_not_reserved():
    text = "quboc_ir 1; binary product; binary choose2; binary for; minimize { 2 product - choose2 + for; }"
    assert compiled(write("a.qir", text), "--no-presolve")["linear"] == [2, -1, 1]


@pytest.mark.parametrize(
    ("objective", "message"),
    [
        ("(a*b + c + d)^2", "must be linear"),
        ("(a + b + c)^3", "expected '2'"),
        ("0 * (a + b + c)^2", "not zero"),
        ("(a + b + c)^2 for nothing", "'nothing', which is no penalized constraint"),
        ("product { cells a b, c a; left , ; right , ; }", "in two cells"),
        ("product { cells a b, c; left , ; right , ; }", "equally long"),
        ("product { cells a b, c d; left 3:1, ; right , ; }", "in 1..2"),
        ("product { cells a b, c d; left 1:1; right , ; }", "expected ','"),
        ("product { cells a b, c d; left 1:~1.5, ; right , ; }", "must be exact"),
    ],
)
def test_a_bad_block_is_an_error(objective, message):
    text = f"quboc_ir 2; binary a; binary b; binary c; binary d;\nminimize {{ {objective}; }}"
    error = run("compile", write("a.qir", text), status=1).stderr
    assert "a.qir:2:" in error and message in error
