import csv
import json
from pathlib import Path

import highspy
import pytest
from harness import FAULTS, model, run, write

SAMPLES = FAULTS / "samples"
RIGHT = {"a": 1, "b": 1, "c": 0, "d": 0}


@pytest.fixture(autouse=True)
def compiled_file():
    text = "binary a, b, c, d; maximize 5*a + 4*b + 2*c + d; constraint two: a + b + c + d == 2;"
    run("compile", model(text), "--keep", "feasible", "-o", "order.json")


def decoded(path, *flags):
    return json.loads(run("decode", "order.json", path, "--json", *flags).stdout)


@pytest.mark.parametrize("name", ["dimod_df.csv", "gurobi.sol", "openjij.json", "qiskit_quasi.json"])
def test_what_clients_write(name):
    assert decoded(SAMPLES / name)["values"] == RIGHT


@pytest.mark.parametrize(
    ("text", "samples"),
    [
        (
            "solution status: optimal\nobjective value: -9\n"
            "b  1 \t(obj:-13)\na  1 \t(obj:-14)\nquadobjvar 6 \t(obj:1)\n",
            1,
        ),
        (",d,c,b,a,chain_break_fraction,energy,num_occurrences\n0,0,0,1,1,0.0,-9.0,7\n", 7),
        ("d,c,b,a,Chain Break Fraction,Energy,Num Occurrences\n0,0,1,1,0.0,-9.0,7\n", 7),
        ('"a";"b";"c";"d"\r\n1;1;-1;-1\r\n;;;\r\n', 1),
        (",c_0,c_1,c_2,c_3\n0,1,1,0,0\n1,1,1,0,0\n", 2),
        ("a,b,c,d,Energy,Count\n1,1,0,0,-9,7\n", 7),
        (",result\n0,12\n", 1),
        ("Run 7; annealer\nby Ann, 2024-05-01\n\nd;c;b;a\n0;0;1;1\n", 1),
        ("Samples of a,,,\n2024,,,\n,,,\na,b,c,d\nTRUE,TRUE,FALSE,FALSE\n", 1),
        ("sep=;\n3;2;1;0\n0;0;1;1\n", 1),
        ("# a,b,c,d\n1,1,0,0\n", 1),
        ("Annealer export,,,\n,,,\n1,1,0,0\n", 1),
        ('Two samples\n"1","1","0","0"\n,,,\n1 1 0 0\n', 2),
        ("Results\n,result\n0,12\n", 1),
        ('{"1": 1, "2": 1, "3": 0, "4": 0}', 1),
        ('[{"sample": {"a": 1, "b": 1, "c": 0, "d": 0}, "energy": -9, "num_occurrences": 3}]', 3),
        ('{"3": 5}', 5),
        ('{"3": 5, "0": 1, "1": 1, "2": 1}', 8),
        ('{"0011": 0.75, "0101": 0.26, "1111": -0.01}', 1_010_000),
        ('{"0": 1, "1": 1, "2": 0, "3": 0}', 1),
    ],
)
def test_other_forms(text, samples):
    answer = decoded(write("samples", text))
    assert (answer["values"], answer["samples"]) == (RIGHT, samples)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a 1\nb 1\nc 0\n", "no value for 'd'"),
        ("objective value: 1\nf 1 (obj:1)\n", "unknown label 'f'"),
        ("a,b,c,d\n1,1,0,0\n#N/A,1,0,0\n", "expected 0, 1"),
        ("a,b,c,d\n1,1,0\n", "this row has 3 cells"),
        ("a,b,c,d,e\n1,1,0,0,1\n", "unknown label 'e'"),
        ("a,b,c,score\n1,1,0,3\n", "no value for 'd'"),
        ("Samples\na,b,cc,d\n1,1,0,0\n", "did you mean 'c'"),
        ("1,1,0,0\na,b,c,d\n1,1,0,0\n", "expected 0, 1"),
        ("p,q,r,s\n1,1,0,0\n", "unknown label 'p'"),
        ("#N/A,1,0,0\n1,1,0,0\n", "expected 0, 1"),
        ("NA,1,0,0\n1,1,0,0\n", "error"),
        ("a 0.9999\nb 1\nc 0\nd 0\n", "but found 0.9999"),
        ('<?xml version="1.0"?>\n<CPLEXSolution version="1.2">\n</CPLEXSolution>\n', "CPLEX's XML"),
        ("<graphml>\n1100\n</graphml>\n", "XML"),
        ('{"17": 2}', "more bits than the 4"),
        ('{"110": 2, "101": 1}', "this sample has 3 values"),
        ('{"0011": 2.5}', "neither counts"),
    ],
)
def test_damaged_samples_are_refused(text, message):
    assert message in run("decode", "order.json", write("samples", text), status=1).stderr


def test_columns_that_hold_no_bits_are_ignored_with_a_warning():
    answer = decoded(write("samples", "note,a,b,score,c,d\nfirst,1,1,1,0,0\n,1,1,3.5,0,0\n"))
    assert (answer["values"], answer["samples"]) == (RIGHT, 2)
    assert "ignoring the columns 'note', 'score'" in answer["warnings"][0]


def test_a_solver_s_values_within_its_tolerance():
    run("compile", model("binary a, b; maximize a - b;"), "--keep", "feasible", "-o", "order.json")
    assert decoded(SAMPLES / "tolerance.sol")["values"] == {"a": 1, "b": 0}


def test_a_semicolon_in_a_label():
    run("compile", SAMPLES / "semicolon.qbm", "--keep", "feasible", "-o", "order.json")
    assert decoded(SAMPLES / "semicolon.csv")["values"] == {"x[a;b]": 1, "x[c]": 0}


@pytest.mark.parametrize("member", ["a\tb", "a\nb", "[", "]", "a,b", 'say "b"', " a ", "a];[b"])
def test_any_text_in_a_label(member):
    write("data.json", json.dumps({"S": [member, "c"]}))
    text = "set S; binary x[S]; maximize sum(x);"
    run("compile", model(text), "data.json", "--keep", "feasible", "-o", "order.json")
    names = json.loads(Path("order.json").read_text())["variables"]
    for delimiter in ",;\t":
        with open("samples.csv", "w", newline="") as file:
            csv.writer(file, delimiter=delimiter).writerows([["Title"], names[::-1], [0, 1]])
        assert decoded("samples.csv")["values"] == dict(zip(names, (1, 0), strict=True))


def highs_solution(path, style):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.readModel(path)
    solver.run()
    solver.writeSolution("highs.sol", style)
    return "highs.sol"


@pytest.mark.parametrize("style", range(-1, 5))
def test_every_style_of_highs(style):
    text = (
        "binary x[1..2], a_name_longer_than_a_column; maximize 7 - x[1] + x[2] + a_name_longer_than_a_column;"
    )
    run("compile", model(text), "--keep", "feasible", "-o", "order.json", "-o", "order.lp")
    answer = decoded(highs_solution("order.lp", style))
    assert list(answer["values"].values()) == [0, 1, 1]
    write("none.lp", "Minimize\n obj: b\nSubject To\n r: b + c >= 3\nBinary\n b c\nEnd\n")
    refusal = run("decode", "order.json", highs_solution("none.lp", style), status=1).stderr
    assert ("holds no samples" if style < 0 else "found no solution") in refusal
