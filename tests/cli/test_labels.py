"""Labels that could be names or positions."""

import json

import pytest
from harness import run, write

MODEL = """quboc_ir 1;
keep feasible;
binary "{0}";
binary "{1}";
binary "{2}";
minimize {{ "{0}" + 2 "{1}" + 4 "{2}" + 5; }}
"""
BY_NAME, BY_POSITION = 7, 6


def decode(text, *flags, names=(2, 0, 1), status=0):
    run("compile", write("m.qir", MODEL.format(*names)), "-o", "m.json")
    return run("decode", "m.json", write("samples", text), "--json", *flags, status=status)


def objective(*arguments, **options):
    return json.loads(decode(*arguments, **options).stdout)["objective"]


@pytest.mark.parametrize("text", ['{"0": 1, "1": 0, "2": 0}', '[{"2": 0, "1": 0, "0": 1}]', "0,1,2\n1,0,0\n"])
def test_the_flag_says_what_labels_are(text):
    assert "could be names or positions" in decode(text, status=1).stderr
    assert objective(text, "--labels", "names") == BY_NAME
    assert objective(text, "--labels", "positions") == BY_POSITION


@pytest.mark.parametrize(
    ("energy", "right"), [(7, BY_NAME), (6, BY_POSITION), (1, BY_POSITION), (6.000001, BY_POSITION)]
)
def test_energies_decide_with_the_offset_or_without(energy, right):
    assert objective(f",0,1,2,energy\n0,1,0,0,{energy}\n") == right


def test_energies_that_fit_no_reading_decide_nothing():
    assert "fit neither" in decode("0,1,2,energy\n1,0,0,7\n0,1,0,7\n", status=1).stderr


def test_labels_with_one_reading_need_no_flag():
    assert objective('{"0": 1, "1": 1, "2": 1}') == 12
    assert objective('{"0": 1, "1": 0, "2": 0}', names=(0, 1, 2)) == BY_POSITION
    assert objective('{"0": 1, "1": 0, "2": 0}', names=(2, 7, 1)) == BY_POSITION
    assert objective('{"7": 1, "1": 0, "2": 0}', names=(2, 7, 1)) == BY_NAME
    assert objective("c_0,c_1,c_2\n1,0,0\n") == BY_POSITION
    assert objective("x_0 1\nx_1 0\nx_2 0\n") == BY_NAME


def test_positions_from_one():
    assert objective("1,2,3,energy\n1,0,0,-1\n", names=(3, 1, 2)) == BY_POSITION
    unproved = decode("1,2,3\n1,0,0\n", names=(3, 1, 2))
    assert json.loads(unproved.stdout)["objective"] == BY_NAME and "positions from 1" in unproved.stderr


def test_counts_are_not_labels():
    assert objective('{"100": 57, "001": 43}', names=(100, 10, 1)) == 6
    assert objective('{"1": 5}', names=(2, 0, 1)) == 6


def test_ones_may_be_a_sample_or_counts():
    ones = '{"1": 1, "2": 1, "3": 1}'
    assert "or counts that are all 1" in decode(ones, names="abc", status=1).stderr
    assert objective(ones, "--labels", "positions", names="abc") == 12
    assert objective(ones, "--first-bit", "right", names="abc") == 6


def test_a_flag_that_does_not_fit():
    assert (
        "unknown label '0'"
        in decode('{"0": 1, "1": 0, "2": 0}', "--labels", "names", names="abc", status=1).stderr
    )
    assert (
        "not the positions" in decode("a,b,c\n1,0,0\n", "--labels", "positions", names="abc", status=1).stderr
    )
    assert "--labels has no effect" in decode("100", "--labels", "names").stderr
