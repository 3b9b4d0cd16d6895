"""Tables that refer to each other: keys, codes, text, times, headers and comments."""

import itertools
import json

import pytest
from harness import FAULTS, checked, model, run, solved, write

DATA = FAULTS / "data"


@pytest.mark.parametrize(
    ("arguments", "objective"),
    [
        ("codes.qbm codes.csv", 2),
        ("postcode.qbm shops.csv zones.csv", 0),
        ("sparse_first.qbm flights.csv transfers.csv", 6),
        ("units.qbm units.csv", 24),
        *(
            (f"foreign_key.qbm {first} {second}", 1)
            for pair in itertools.product(["jobs.csv", "-Dsite=jobs.csv"], ["sites.csv", "-Dcap=sites.csv"])
            for first, second in (pair, pair[::-1])
        ),
    ],
)
def test_fault(arguments, objective):
    result = run("solve", *arguments.split(), "--json", cwd=DATA)
    assert json.loads(result.stdout)["objective"] == objective
    assert "warning" not in result.stderr or arguments.startswith("units")


def test_a_header_without_evidence_draws_a_warning_that_names_the_setting():
    result = run("solve", "header.qbm", "-DPairs=pairs.csv", cwd=DATA)
    assert "objective: 3" in result.stdout and "header = true" in result.stderr


@pytest.mark.parametrize(
    ("declaration", "text", "size"),
    [
        ("set S with header = true;", "student,exam\nann,maths\n", 1),
        ("set S with header = false;", "from,to\na,b\n", 2),
        ('set Students = {"x"}; set Exams = {"y"}; set S;', "student,exam\nann,maths\n", 1),
        ("set S;", "ann,maths\nann,art\n", 2),
        ("set S;", "s10,E1\ns11,E2\n", 2),
        ("set S;", "who,when\nann,1\n", 1),
        ("set S;", ",who,what\n0,ann,art\n", 1),
        ('set S; param p = "red";', "red\ngreen\n", 2),
        ('set S with column = "Exam";', "who,exam\nann,art\nbob,art\ncy,law\n", 2),
    ],
)
def test_evidence_settles_a_header(declaration, text, size):
    data, messages = checked(model(declaration), "-DS=" + write("t.csv", text))
    assert data["S"]["size"] == size and not messages


@pytest.mark.parametrize("text", ["depot\n1\n2\n", "red\ngreen\n"])
def test_a_lone_column_may_have_a_header(text):
    assert "header = " in checked(model("set S;"), "-DS=" + write("t.csv", text))[1]


def test_text_values_keep_their_first_row():
    model('set J = {"a", "b"}; param site[J];')
    assert checked("model.qbm", "-Dsite=" + write("t.csv", "a,north\nb,south\n")) == (
        checked("model.qbm", "-Dsite=" + write("t.csv", "what,where\na,north\nb,south\n"))
    )


PLAN = """set Jobs; set Sites; param {0}[Jobs]; param cap[Sites]; binary run[Jobs]; maximize sum(run);
constraint sum(run[j] for j in Jobs if {0}[j] == s) <= cap[s] for s in Sites;"""


@pytest.mark.parametrize(
    ("name", "tables"),
    [
        ("home", ["id,home\na,n\nb,n\nc,s\n", "home,cap\nn,1\ns,0\n"]),
        ("site", ["id,site\na,n\nb,n\nc,s\n", "city,cap,site\nUlm,1,n\nRom,0,s\n"]),
        ("site", ["site,job\n7,a\n7,b\n5,c\n", "cap,code\n1,7\n0,5\n"]),
        ("site", ["job,site\na,n\nb,n\nc,s\n", "town,code,cap\nUlm,n,1\nRom,s,0\n"]),
        ("site", ["job,site,cap\na,n,1\nb,n,1\nc,s,0\n"]),
        ("site", ["job,site\na,007\nb,007\nc,7\n", "site,cap\n007,1\n7,0\n"]),
        ("site", ["job,site\na,1.10\nb,1.10\nc,1.1\n", "site,cap\n1.10,1\n1.1,0\n"]),
        ("site", ["job,site\na,1E5\nb,1E5\nc,TRUE\n", "site,cap\n1E5,1\nTRUE,0\n"]),
    ],
)
def test_keys_are_told_from_values(name, tables):
    files = [write(f"t{k}.csv", text) for k, text in enumerate(tables)]
    for order in itertools.permutations(files):
        answer = solved(model(PLAN.format(name)), *order)
        assert answer["objective"] == 1 and set(answer["values"]) == {"run[a]", "run[b]", "run[c]"}


def test_a_column_of_keys_is_not_the_missing_param():
    errors = run("solve", model(PLAN.format("site")), DATA / "sites.csv", status=1).stderr
    assert "no data is given" in errors


def test_a_table_of_members_alone():
    model("set Jobs; set Sites; param site[Jobs] in Sites;")
    data, messages = checked("model.qbm", DATA / "jobs.csv", write("t.csv", "site\nnorth\nsouth\nwest\n"))
    assert (
        data["Sites"]["size"] == 3 and data["site"]["values"] == ["north", "north", "south"] and not messages
    )


@pytest.mark.parametrize(
    "text", ["to,from,d\nb,a,5\na,b,7\n", "d,source,target\n5,a,b\n7,b,a\n", "q,p,d\nb,a,5\na,b,7\n"]
)
def test_two_keys_over_one_set_go_by_their_headers(text):
    model('set S; param d[p in S, q in S]; minimize 10 * d["a", "b"] + d["b", "a"];')
    assert solved("model.qbm", write("t.csv", text))["objective"] == 57


def test_known_sets_place_unnamed_keys():
    model('set A = {"x", "y"}; set B = 1..2; param d[A, B] = 0; minimize d["y", 1];')
    assert solved("model.qbm", write("t.csv", "when,who,d\n1,y,5\n2,x,7\n"))["objective"] == 5


@pytest.mark.parametrize(
    ("objective", "value"),
    [
        ("sum(zone[s] for s in S)", 1067 + 80331),
        ("sum(zone[s] == 1067 for s in S)", 1),
        ('sum(zone[s] == "01067" for s in S)', 1),
        ("sum(zone[s] < 2000 for s in S)", 1),
        ("sum(z for z in Z)", 1067 + 80331),
        ("zone[c] + cap[zone[c]]", 1067),
        ("-(zone[c] == 1067) - (zone[c] <= 1067)", -2),
        ('-(zone[c] == "01067")', -1),
    ],
)
def test_a_code_is_a_key_and_a_number(objective, value):
    model(
        f"set S; set Z; param zone[S]; param cap[Z]; choice c in S; minimize {objective};"
        "output zone; constraint cap[zone[c]] == 0;"
    )
    answer = solved("model.qbm", DATA / "shops.csv", DATA / "zones.csv")
    assert answer["objective"] == value and answer["outputs"] == {"zone[a]": 1067, "zone[b]": 80331}


@pytest.mark.parametrize(
    "data", [("t.csv", "e,month\na,01\nb,12\n"), ("t.json", '{"month": {"a": "01", "b": 12}}')]
)
def test_padded_numbers_stay_numbers(data):
    model("set E; param month[E]; minimize sum(m * (month[e] == m) for e in E, m in 1..12);")
    assert solved("model.qbm", write(*data))["objective"] == 13


def test_a_set_of_codes_keeps_their_zeros():
    model("set S; param zone[S]; set Z = {zone[s] for s in S};")
    assert checked("model.qbm", DATA / "shops.csv")[0]["Z"]["values"] == ["01067", 80331]


@pytest.mark.parametrize(
    ("jobs", "message"),
    [
        ("a,1067\nb,80331\n", '1067 is not in Sites, and does not equal its member "01067"'),
        ("a,x\nb,y\n", "no value of 'site' is in Sites"),
        ("a,x\nb,y\n", "the constraint 'constraint.1' has no variable in any row"),
    ],
)
def test_values_that_miss_their_set_draw_a_warning(jobs, message):
    files = write("j.csv", "job,site\n" + jobs), write("s.csv", "site,cap\n01067,0\n80331,0\n")
    assert message in checked(model(PLAN.format("site")), *files)[1]


@pytest.mark.parametrize(
    "use",
    [
        "minimize sum(w[i] for i in S);",
        "minimize sum(w[i] < 3 for i in S);",
        "minimize sum(w[i] < w[j] for i in S, j in S);",
        "choice c in S; minimize w[c];",
        "choice c in S; constraint w[c] <= 3;",
        "param v[i in S] = w[i]; minimize sum(v);",
    ],
)
def test_arithmetic_on_text_points_at_the_cell(use):
    write("t.csv", "item,w\na,2.5\nb,n/a\nc,10\n")
    errors = run("compile", model("set S; param w[S];" + use), "t.csv", status=1).stderr
    assert errors.startswith("t.csv:3:3: error: row 3: expected a number") and "model.qbm:1:" in errors


def test_text_that_a_filter_passes_over_is_no_error():
    model('set S; param w[S]; minimize sum(w[i] for i in S if w[i] != "n/a" and w[i] < 9);')
    assert solved("model.qbm", write("t.csv", "item;w\na;2,5\nb;n/a\nc;10\n"))["objective"] == 2.5


@pytest.mark.parametrize(
    ("cells", "status"),
    [("7:59 10:00", 1), ("5kg 12kg", 1), ("02/01/2026 01/02/2026", 1), ("07:59 10:00", 0), ("M1 M2", 0)],
)
def test_amounts_are_not_ordered_as_text(cells, status):
    write("t.csv", "item,w\na,{}\nb,{}\n".format(*cells.split()))
    result = run("solve", model('set S; param w[S]; minimize w["a"] < w["b"];'), "t.csv", status=status)
    assert "type = " in result.stderr if status else "objective: 1" in result.stdout


@pytest.mark.parametrize(
    ("kind", "cell", "value"),
    [
        ("time", "07:59", 479),
        ("time", "7:59:30", 479.5),
        ("time", "25:10", 1510),
        ("time", "12:05 AM", 5),
        ("time", "7pm", 1140),
        ("time", "1970-01-02T00:01", 1441),
        ("date", "2026-01-05", 20458),
        ("date", "5.1.2026", 20458),
        ("date", "1969-12-31 00:00:00", -1),
        ("text", "1.50", "1.50"),
        ("text", '"1,234"', "1,234"),
        ("number", "007", 7),
        ("integer", "1e2", 100),
    ],
)
def test_types(kind, cell, value):
    data, _ = checked(model(f"set S; param p[S] with type = {kind};"), write("t.csv", f"k,p\na,{cell}\n"))
    assert data["p"]["values"] == [value]


@pytest.mark.parametrize(
    ("declaration", "cell", "message"),
    [
        ("with type = time", "7.59", "expected a time"),
        ("with type = time", "07:60", "expected a time"),
        ("with type = date", "2026-02-30", "expected a date"),
        ("with type = date", "01/02/2026", "its day or its month"),
        ("with type = number", "n/a", "expected a number"),
        ("with type = integer", "2.5", "expected an integer"),
        ('in {"north"}', "nort", "did you mean 'north'?"),
        ('in {"01067"}', "1067", 'did you mean "01067"?'),
        ("in 0..3", "2.5", "2.5 is not in 0..3"),
    ],
)
def test_a_cell_that_breaks_its_declaration_is_an_error(declaration, cell, message):
    write("t.csv", f"k,p\na,{cell}\n")
    errors = run("compile", model(f"set S; param p[S] {declaration};"), "t.csv", status=1).stderr
    assert errors.startswith("t.csv:2:3: error: row 2: ") and message in errors


def test_defaults_and_strings_follow_the_declaration():
    model(
        'param t[1..2] = "08:00" with type = time; param u = "8:30" with type = time;'
        'param s in {"n", "s"} = "n"; minimize t[1] + (t[2] == "8:00") + (u > "08:15") + (s == "n");'
    )
    assert solved("model.qbm")["objective"] == 483


@pytest.mark.parametrize(
    ("declaration", "header"),
    [
        ("", "P [g],other"),
        ("", "p,p (old)"),
        ('with column = "Prot. (g)"', "Prot. (g),p"),
        ('with column = "2026"', "2026,2025"),
    ],
)
def test_the_column_of_a_param(declaration, header):
    model(f"set S; param p[S] {declaration};")
    for given in "t.csv", "-Dp=t.csv":
        write("t.csv", f"k,{header}\na,1,2\n")
        assert checked("model.qbm", given)[0]["p"]["values"] == [1]


def test_two_units_of_one_name_need_the_column():
    write("t.csv", "k,p (kg),p (lb)\na,1,2\n")
    assert "with column" in run("compile", model("set S; param p[S];"), "t.csv", status=1).stderr


@pytest.mark.parametrize(
    ("text", "members"),
    [
        ('# From the "plan, 2026; final\n% more\nk,p\na,1\n# end\n', ["a"]),
        ("# k,p\na,1\n", ["a"]),
        ("#,p\n4,1\n", [4]),
        ("k,p\n#1,1\n#2,1\n", ["#1", "#2"]),
        ('k,p\n"# a",1\n', ["# a"]),
        ("#exported today\nk,p\na,1\n", ["a"]),
    ],
)
def test_comment_lines(text, members):
    data, messages = checked(model("set S; param p[S];"), write("t.csv", text))
    assert data["S"]["values"] == members and not messages


@pytest.mark.parametrize("mark", ["#", "# "])
def test_a_row_behind_a_comment_mark_draws_a_warning(mark):
    write("t.csv", f"k,p\na,1\n{mark}b,2\nc,3\n")
    assert "this line is read as a" in checked(model("set S; param p[S];"), "t.csv")[1]


def test_a_matrix_under_comments():
    answer = solved(DATA / "matrix.qbm", f"-DA={DATA}/comments.dat")
    assert answer["outputs"] == {"rows": 2, "columns": 3, "total": 21}


@pytest.mark.parametrize("text", ["to,from\nb,a\n", "from,note,to\na,x,b\n"])
def test_pairs_go_by_their_headers(text):
    model("set P; minimize sum(1 for (u, v) in P);")
    data, messages = checked("model.qbm", "-DP=" + write("t.csv", text))
    assert data["P"]["values"] == [["a", "b"]] and not messages


def test_a_third_column_beside_pairs_draws_a_warning():
    assert "3 parts" in checked(model("set P;"), "-DP=" + write("t.csv", "from,to,note\na,b,x\n"))[1]


def test_a_square_matrix_whose_sides_differ_draws_a_warning():
    write("t.csv", ",Ulm,Bonn\nUlm,0,1\nBon,2,0\n")
    assert "'Bonn' heads a column, but no row" in checked(model("set S; param d[S, S] = 0;"), "-Dd=t.csv")[1]


@pytest.mark.parametrize("slip", ["köln", "Ko\u0308ln", "Leipzg", "Bad  Ems"])
def test_a_value_near_a_member_draws_a_warning(slip):
    write("j.csv", f"job,site\na,Köln\nb,{slip}\nc,none\n")
    write("s.csv", "site,cap\nKöln,1\nLeipzig,1\nBad Ems,1\n")
    assert "does not equal its member" in checked(model(PLAN.format("site")), "j.csv", "s.csv")[1]
