import json

from harness import EXAMPLES, FAULTS, checked, model, run, write

DATA = FAULTS / "data"


def test_it_shows_what_was_read_from_where():
    arguments = ["check", "foreign_key.qbm", "jobs.csv", "sites.csv"]
    assert run(*arguments, cwd=DATA).stdout.splitlines()[-4:] == [
        "param site: 3 values from jobs.csv, column 'site' by 'job'",
        '  [a] = "north", [b] = "north", [c] = "south"',
        "param cap: 2 values from sites.csv, column 'cap' by 'site'",
        "  [north] = 1, [south] = 0",
    ]
    report = json.loads(run(*arguments, "--json", cwd=DATA).stdout)
    assert report["diagnostics"] == []
    assert [[each[key] for key in ("name", "kind", "file", "column", "size")] for each in report["data"]] == [
        ["Jobs", "set", "jobs.csv", "job", 3],
        ["Sites", "set", "sites.csv", "site", 2],
        ["site", "param", "jobs.csv", "site", 3],
        ["cap", "param", "sites.csv", "cap", 2],
    ]


def test_diagnostics_have_their_places():
    model("set S;\nparam p[S];\nminimize q + r;\n")
    result = run("check", "model.qbm", write("a: b.csv", "k,p,z\na,1,2\n"), "--json", status=1)
    report = json.loads(result.stdout)
    assert [
        [each[key] for key in ("severity", "file", "line", "column")] for each in report["diagnostics"]
    ] == [
        ["error", "model.qbm", 3, 10],
        ["error", "model.qbm", 3, 14],
        ["warning", "a: b.csv", 1, 5],
    ]
    assert report["diagnostics"][0]["message"] == "'q' is not declared" and len(report["data"]) == 2
    assert not result.stderr


def test_without_data_it_checks_the_rest():
    for example in EXAMPLES.glob("*/model.qbm"):
        assert checked(example)[1] == ""
    assert (
        "'wieght' is not declared" in run("check", model("param weight; minimize wieght;"), status=1).stderr
    )
    assert "no data is given" in run("check", model("param a; param b;"), "-Da=1", status=1).stderr


def test_it_does_not_compile():
    assert checked(model("binary x; constraint x == 2;")) == ({}, "")
    assert checked(write("a.lp", "max\n x\nbin\n x\nend\n")) == ({}, "")
    assert "cannot read" in run("check", "none.qbm", "--json", status=1).stdout


def test_a_syntax_error_hides_no_other_statement():
    text = "binary x;\nconstraint x + y <= 1;\nbinary z[1..;\nminimize z[1] + x + w;\n"
    found = json.loads(run("check", write("a.qbm", text), "--json", status=1).stdout)["diagnostics"]
    assert [each["line"] for each in found] == [2, 3, 4]
    assert [found[0]["message"], found[2]["message"]] == ["'y' is not declared", "'w' is not declared"]


def test_a_check_of_the_data_draws_no_warning():
    assert (
        "warning" not in run("check", model("param n = 2; binary x; constraint n == 2; maximize x;")).stderr
    )
