"""A model that is stopped after presolve keeps its integers, and can be decoded."""

import json
from pathlib import Path

import pytest
from harness import model, run, solved, write

CRATES = """integer k in -5..99; binary a, b, c; spin s;
maximize 2 * k + 30 * a + s + c;
constraint fits: k + 9 * a <= 40; constraint one: a + b == 1; constraint c >= 1;"""


def presolved(text=CRATES, *flags):
    run("compile", model(text), *flags, "--stop-after", "presolve", "--verify-each", "-o", "a.qir")
    return Path("a.qir").read_text()


def decoded(samples, *flags, status=0):
    return json.loads(
        run("decode", "a.qir", write("samples", samples), "--json", *flags, status=status).stdout
    )


def test_its_integers_are_narrowed_and_its_bits_presolved():
    lines = presolved().split("minimize")[0].splitlines()
    assert lines[0] == "quboc_ir 4;"
    declared = [line.split(" at ")[0] for line in lines if line.startswith(("integer", "binary"))]
    assert declared == ["integer k in -5..40", "binary a", "binary s"]


@pytest.mark.parametrize(
    "samples",
    [
        '{"k": 31, "a": 1, "s": 1}',
        "[[31, 1, 1], [-1, 0, 0]]",
        "s,k,a\n1,31.000001,1\n0,-1,0\n",
        "31 1 1\n",
        "objective value: 0\nk 31\na 1\ns 1\n",
    ],
)
def test_samples_give_the_user_s_values(samples):
    presolved()
    answer = decoded(samples)
    assert answer["values"] == {"k": 31, "a": 1, "b": 0, "c": 1, "s": 1}
    assert (answer["objective"], answer["status"]) == (94, "feasible")


def test_wrong_values_are_named():
    presolved()
    assert "expected a whole number for 'k'" in run("decode", "a.qir", write("a", "2.5 1 1"), status=1).stderr
    assert "expected 0, 1" in run("decode", "a.qir", write("a", "2 2 1"), status=1).stderr
    assert [each["constraint"] for each in decoded("40 1 1", status=4)["violated"]] == ["fits"]
    assert decoded("40 1 1", "--repair")["violated"] == []


@pytest.mark.parametrize("flags", [[], ["-O0"], ["--keep", "feasible"]])
def test_it_compiles_on_to_the_qubo_of_the_model(flags):
    presolved(CRATES, *flags)
    result = run("compile", "a.qir")
    assert (
        result.stdout == run("compile", "model.qbm", *flags).stdout and "started again" not in result.stderr
    )


def test_an_edit_is_kept():
    write("a.qir", presolved().replace("integer k in -5..40", "integer k in -5..7"))
    assert solved("a.qir", "--verify-each")["values"]["k"] == 7


@pytest.mark.parametrize(
    ("old", "new", "shown"),
    [
        ("constraint fits at", "constraint fits penalty 777 at", "weight 777 rule given"),
        ("-5..40", "-5..40 encoding unary", "k.bit[44]"),
    ],
)
def test_an_edited_setting_is_kept(old, new, shown):
    write("a.qir", presolved(CRATES, "--keep", "feasible").replace(old, new, 1))
    assert shown in run("compile", "a.qir", "--to", "ir").stdout


def test_a_pass_that_is_done_changes_nothing():
    text = presolved()
    assert run("opt", "a.qir", "--passes", "presolve").stdout == text


def test_whole_numbers_are_taken_for_no_header_and_no_counts():
    presolved("integer k, j in 0..40; maximize k + j; constraint k + 2 * j <= 50;")
    assert "a header or a sample" in run("decode", "a.qir", write("a", "2,1\n30,4\n"), status=1).stderr
    assert decoded("2,1\n30,4\n", "--first-bit", "left")["values"] == {"k": 30, "j": 4}
    assert decoded("1,0\n5,40\n", "--labels", "positions")["values"] == {"k": 40, "j": 5}
    assert decoded("1,2\n")["values"] == {"k": 1, "j": 2}
    assert decoded('{"0": 40, "1": 5}')["values"] == {"k": 40, "j": 5}
    assert "has 1 value" in run("decode", "a.qir", write("a", "10\n"), status=1).stderr
    assert "strings of bits" in run("decode", "a.qir", write("a", '["10"]'), status=1).stderr


@pytest.mark.parametrize("flags", [["--encoding", "unary"], ["--precision", "3"]])
def test_an_option_that_needs_bits_gets_them(flags):
    assert "binary k.bit[0]" in presolved(CRATES, "--keep", "feasible", *flags)


def test_the_error_of_rounding_counts_the_range_of_an_integer():
    text = presolved("integer k in 0..1000000; minimize sqrt(2) * k;")
    scale, coefficient = float(text.split("scale ")[-1].split(";")[0]), float(text.split("{")[1].split()[0])
    assert float(text.split("objective_error ")[1].split(";")[0]) >= abs(coefficient / scale - 2**0.5) * 1e6


def test_an_earlier_stage_says_where_to_stop():
    run("compile", model(CRATES), "--stop-after", "bound", "-o", "a.qir")
    assert "--stop-after presolve" in run("decode", "a.qir", write("a", "1 1 0 1 1"), status=2).stderr
