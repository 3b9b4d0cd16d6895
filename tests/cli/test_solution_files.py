"""`solve -o` and `decode -o`, and `encode` on what they write."""

import csv
import json
import random
from pathlib import Path

import pytest
from harness import EXAMPLES, model, run, write

KNAPSACK = [EXAMPLES / "knapsack.qbm", EXAMPLES / "knapsack.json"]


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def encoded(solution):
    return json.loads(run("encode", "m.json", solution).stdout)


def test_every_kind_of_value():
    model("""
        set Arcs = {("a", 1), ("b,c", 2)};
        binary use[Arcs];
        choice arc in Arcs;
        choice shade[1..1] in {"=red", "blue"};
        real w in -1..1 with step = 0.25;
        let total = sum(use[a] for a in Arcs);
        output total;
        output w;
        maximize total - w + (shade[1] == "=red") + (arc == ("b,c", 2));
    """)
    result = run("solve", "model.qbm", "-o", "plan.csv", "-o", "plan.json", "--json")
    assert Path("plan.json").read_text() == result.stdout
    assert rows_of("plan.csv") == [
        ["name", "index1", "index2", "value"],
        ["use", "a", "1", "1"],
        ["use", "b,c", "2", "1"],
        ["arc", "", "", '["b,c", 2]'],
        ["shade", "1", "", "'=red"],
        ["w", "", "", "-1"],
        ["total", "", "", "2"],
    ]
    run("compile", "model.qbm", "--keep", "feasible", "-o", "m.json")
    assert encoded("plan.csv") == encoded("plan.json")


def test_labels_stay_text():
    labels = ["=1+1", "+x", "-x", "@a", "\tx", " =a", "'=b", "'c", "01067", "1e5", "a;b", "Köln", -5]
    write("d.json", json.dumps({"S": labels}))
    run("solve", model("set S; binary x[S]; maximize sum(x[s] for s in S);"), "d.json", "-o", "plan.csv")
    guarded = ["'" + label for label in labels[:7]] + [str(label) for label in labels[7:]]
    assert [row[1] for row in rows_of("plan.csv")[1:]] == guarded
    text = Path("plan.csv").read_text()
    assert text.startswith("\ufeff") and all(f',"{label}",' in text for label in ("01067", "1e5", "a;b"))


@pytest.mark.parametrize("seed", range(12))
def test_any_label_comes_back(seed):
    draw = random.Random(seed)
    labels = sorted({"".join(draw.choices(",\"'\n=[] \\aé", k=draw.randint(1, 4))) for _ in range(4)})
    cost = [[draw.choice([-1, 1]) for _ in labels] for _ in labels]
    write("d.json", json.dumps({"S": labels, "cost": cost}))
    model("""set S; param cost[S, S]; binary x[S, S], y[S]; choice c in S;
             minimize sum(cost[a, b] * x[a, b] for a in S, b in S) - sum(y[a] for a in S);""")
    run("compile", "model.qbm", "d.json", "--keep", "feasible", "-o", "m.json")
    run("solve", "m.json", "-o", "plan.csv", "-o", "plan.json")
    cells = ["'" + label if label.lstrip("' \n").startswith("=") else label for label in labels]
    pairs = [["x", a, b, str(int(cost[i][j] < 0))] for i, a in enumerate(cells) for j, b in enumerate(cells)]
    assert rows_of("plan.csv")[1:-1] == pairs + [["y", a, "", "1"] for a in cells]
    assert encoded("plan.csv") == encoded("plan.json")


def test_decode_writes_the_best_sample():
    run("compile", *KNAPSACK, "--keep", "feasible", "-o", "m.json")
    run("solve", "m.json", "-o", "best.csv")
    write("samples.json", json.dumps(encoded("best.csv")))
    run("decode", "m.json", "samples.json", "-o", "plan.csv")
    assert rows_of("plan.csv") == rows_of("best.csv")
    for path in "m.json", "samples.json":
        assert "also an input" in run("decode", "m.json", "samples.json", "-o", path, status=2).stderr


def test_a_table_that_a_spreadsheet_has_saved():
    text = "real w[1..2] in 0..1 with step = 0.5; minimize w[1] - w[2];"
    run("compile", model(text), "--keep", "feasible", "-o", "m.json")
    right = encoded(write("plan.json", '{"w": [0.5, 1]}'))
    assert (
        encoded(write("p.csv", "Plan;;;\r\nnote;Value;Name;Index 1\r\n;1,0;w;2\r\nok;0,5;w;1\r\n;;;\r\n"))
        == right
    )
    for rows, message in [
        ("w,1,0,5\nw,2,1", "2:1: error: this row has 4 cells"),
        ("w,1,x\nw,2,1", "2:5: error: expected a number for 'w[1]'"),
        ("w,1,0\nw,3,1", "3:1: error: the model has no variable 'w[3]'"),
        ("w,1,0\nw,1,1", "has a value already"),
        ("w,1,0", "no value for 'w[2]'"),
        ('w,"1,0', "never closed"),
    ]:
        assert (
            message in run("encode", "m.json", write("p.csv", f"name,index1,value\n{rows}"), status=1).stderr
        )


def test_a_code_that_has_lost_its_zero_is_found_unless_another_fits_too():
    for codes, status in ('"01067", "2"', 0), ('"01067", "001067"', 1):
        text = f"set S = {{{codes}}}; binary x[S]; choice c in S; maximize sum(x[s] for s in S);"
        run("compile", model(text), "-O0", "-o", "m.json")
        run("solve", "m.json", "-o", "plan.csv")
        write("saved.csv", Path("plan.csv").read_text().replace('"01067"', "1067"))
        assert run("encode", "m.json", "saved.csv", status=status).stdout == (
            "" if status else run("encode", "m.json", "plan.csv").stdout
        )


@pytest.mark.parametrize("path, status", [("p.txt", 2), ("p.csv.gz", 2), ("./d.csv", 2), ("no/p.csv", 1)])
def test_a_bad_path_is_refused_before_the_work(path, status):
    write("d.csv", "kept")
    result = run("solve", model("this is no model"), "d.csv", "-o", "good.csv", "-o", path, status=status)
    assert path in result.stderr and "model.qbm" not in result.stderr
    assert sorted(each.name for each in Path().iterdir()) == ["d.csv", "model.qbm"]


def test_no_table_is_written_without_a_feasible_solution():
    write("plan.csv", "earlier")
    result = run(
        "solve", model("binary a; constraint a >= 2;"), "-o", "plan.csv", "-o", "plan.json", status=3
    )
    assert "plan.csv is not written" in result.stderr and Path("plan.csv").read_text() == "earlier"
    assert json.loads(Path("plan.json").read_text())["status"] == "infeasible"
    run("compile", model("binary a, b; constraint a + b == 1;"), "-O0", "-o", "m.json")
    run("decode", "m.json", write("s.json", '{"a": 1, "b": 1}'), "-o", "new.csv", status=4)
    assert not Path("new.csv").exists()


def test_a_sweep_numbers_its_files():
    model("param n; integer x in 0..5; maximize x; constraint x <= n;")
    run("solve", "model.qbm", "--sweep", "n=-1:1", "-o", "plan.csv")
    assert {path.name: rows_of(path) for path in Path().glob("*.csv")} == {
        "plan.2.csv": [["name", "value"], ["x", "0"]],
        "plan.3.csv": [["name", "value"], ["x", "1"]],
    }
