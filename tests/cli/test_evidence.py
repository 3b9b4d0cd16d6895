"""Layouts that could be read in two ways. Evidence settles each, or else it draws a warning or an error."""

import json

import pytest
import xlsxwriter
from harness import checked, model, run, solved, write

COST = "set Plants; set Markets; param cost[Plants, Markets];"
ITEMS = "set Items; param value[Items]; param capacity = 9;"


def entries(data):
    return dict(zip(data["indices"], data["values"], strict=True))


def files(*texts):
    return [write(f"t{k}.{'json' if text[0] == '{' else 'csv'}", text) for k, text in enumerate(texts)]


@pytest.mark.parametrize(
    "test",
    [
        "month[j] in 2..4",
        "month[j] in {2, 3}",
        "month[j] in Spring",
        "(month[j], 1) in {(2, 1), (3, 1)}",
        "month[j] + 1 not in {month[k] + 1 for k in Jobs if month[k] > 9}",
        "j in 1..3 and j not in 2..2",
    ],
)
def test_a_padded_number_is_no_key_of_another_set(test):
    model(f"set Jobs; set Spring = 2..4; param month[Jobs]; minimize sum({test} for j in Jobs);")
    assert solved("model.qbm", *files("job,month\n01,02\n02,11\n03,03\n"))["objective"] == 2


@pytest.mark.parametrize(
    ("test", "count"),
    [
        ('g[j] in {"7:00", "09:30"}', 1),
        ("g[j] in Breaks", 1),
        ("g[j] == noon", 1),
        ('g[j] + 30 == "10:00"', 1),
        ('g[j] >= "8:00"', 2),
    ],
)
def test_strings_beside_a_time_are_times(test, count):
    head = 'set Jobs; set Breaks = {"9:30"}; param noon = "12:00"; param g[Jobs] with type = time;'
    model(f"{head} minimize sum({test} for j in Jobs);")
    assert solved("model.qbm", *files("job,g\na,09:30\nb,12:00\n"))["objective"] == count


@pytest.mark.parametrize(
    ("setting", "cell", "test", "message"),
    [
        ("with type = time", "2026-01-05 07:00", '>= "08:00"', "is not a time with a date"),
        ("with type = time", "2026-01-05 07:00", "<= due", "a date counts days"),
        ("with type = time", "2026-01-05 07:00", "<= noon", "is compared with a time"),
        ("", "09:30", '>= "8:00"', "type = time"),
        ("", "09:30", '== "9:30"', "type = time"),
    ],
)
def test_times_of_two_kinds_are_not_compared(setting, cell, test, message):
    others = 'param due = "2026-01-01" with type = date; param noon = "12:00" with type = time;'
    model(f'set J; param g[J] {setting}; {others} minimize g["a"] {test};')
    assert message in run("solve", "model.qbm", *files(f"j,g\na,{cell}\nb,{cell}\n"), status=1).stderr


@pytest.mark.parametrize(
    "time", ["max(a, b)", "min(a, b) + 60", "(a if a > b else b)", "max(a for i in 1..2)"]
)
def test_a_choice_among_times_is_a_time(time):
    head = 'param a = "08:00" with type = time; param b = "07:00" with type = time;'
    assert solved(model(f'{head} minimize {time} == "08:00";'))["objective"] == 1


@pytest.mark.parametrize(
    "test",
    [
        't + max(o - 540, 0) == "2024-01-02 10:30"',
        't + (o - 540 if o > 0 else 0) in {"2024-01-02 10:30"}',
        "max(t - 1440 * d, 0) <= o",
        '("a" if o else "b") == "a"',
    ],
)
def test_a_choice_may_also_be_a_duration(test):
    head = 'param t = "2024-01-02 09:30" with type = time; param o = "10:00" with type = time;'
    assert (
        solved(model(f'{head} param d = "2024-01-02" with type = date; minimize {test};'))["objective"] == 1
    )


def test_keys_that_are_times_have_their_order():
    assert solved(model('set S = {"9:00", "10:00"}; minimize sum(s < "9:30" for s in S);'))["objective"] == 1


@pytest.mark.parametrize(
    ("source", "tables", "name", "expected"),
    [
        (
            "set A; param cost[A], cap[A];",
            ["from,to,cost\n1,2,0\n2,3,0\n1,3,0\n", '{"cap": [12, 23, 13]}'],
            "cap",
            {"1,2": 12, "2,3": 23, "1,3": 13},
        ),
        (COST, ["from/to,x\n0604,39\n"], "cost", {"0604,x": 39}),
        (COST, ["name,2025\na,1\nb,2\nc,3\n"], "cost", {"a,2025": 1, "b,2025": 2, "c,2025": 3}),
        (COST, ["market,1,2,3\n7,10,20,30\n"], "cost", {"1,7": 10, "2,7": 20, "3,7": 30}),
        (
            'set P = {"a", "b"}; set M = 1..3; param cost[P, M];',
            ["a,1,80\nb,3,25\n"],
            "cost",
            {"a,1": 80, "b,3": 25},
        ),
        ("set C; param d[C, C];", ["destination_id,origin_id,d\nb,a,5\n"], "d", {"a,b": 5}),
        ("set Cities; param d[Cities, Cities];", ["from,city,d\na,b,5\n"], "d", {"a,b": 5}),
        ("set S; param d[S, S];", ["d,city2,city1\n5,b,a\n"], "d", {"a,b": 5}),
        ("set A; param d[A];", ["from,id,to,d\n1,7,2,5\n1,8,3,6\n"], "d", {"1,2": 5, "1,3": 6}),
        ("set Items = {2, 1}; param d[Items];", ["d,row,item_id\n5,1,2\n6,2,1\n"], "d", {"2": 5, "1": 6}),
        (
            "set S; param d[S, S];",
            [",A,D\nA,1,2\nD,3,4\n"],
            "d",
            {"A,A": 1, "A,D": 2, "D,A": 3, "D,D": 4},
        ),
        (ITEMS, ["name,value\ncapacity,5\n\nitem,value\na,1\n"], "value", {"a": 1}),
        (ITEMS, ["id,item_id,value\n1,7,5\n"], "value", {"7": 5}),
        (ITEMS, ["item,value\n% fat,3\n% salt,4\nkcal,1\n"], "value", {"% fat": 3, "% salt": 4, "kcal": 1}),
        (
            ITEMS + "param w[Items];",
            ["sku,value,rank\na,3,1\nb,4,2\n", "product,w,rank\na,5,2\nb,2,1\n"],
            "w",
            {"a": 5, "b": 2},
        ),
        (
            "graph G; param weight[G.nodes];",
            ["source,target,weight\n1,2,9\n", "weight,node\n5,2\n7,1\n"],
            "weight",
            {"1": 7, "2": 5},
        ),
    ],
)
def test_evidence_places_the_entries(source, tables, name, expected):
    assert entries(checked(model(source), *files(*tables))[0][name]) == expected


@pytest.mark.parametrize(
    ("source", "tables", "message"),
    [
        (COST, ["product,2024,2025\na,1,2\nb,3,4\nc,5,6\n"], "may be a header"),
        (COST, ["a,5,2\nb,1,2\nc,3,4\n"], "may be data"),
        (COST, ["site,North,South,East\n11,39,90,1\n12,3,4,1\n"], "the keys of the rows"),
        ('set P = {"a", "b"}; set M = 1..2; param cost[P, M];', ["a,1,80\nb,2,25\n"], "two keys and a value"),
        (COST, ["0967,0328\n13,2\n55,86\n"], "may be a header"),
        (COST, ["1,5,6\n2,5,6\n3,5,6\n4,5,6\n"], "the keys of the rows"),
        ("set S = 1..2; param d[S];", ["nr,sku,d\n1,2,5\n2,1,6\n"], "'sku' would fit too"),
        (COST, ["nurse,Mon,Tue\n102,5,7\n101,1,2\n103,1,2\n"], "the keys of the rows"),
        (ITEMS, [",stock,value\n30,4,3\n10,5,1\n"], "taken for row numbers"),
        (ITEMS, ['item,days,value\na,"1,3",2.125\n'], "is read as 2125"),
        (ITEMS, ["capcity,7\nitem,value\na,1\n"], "does not use the row 'capcity'"),
        ("graph G;", ["0,1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n"], "the keys of the nodes"),
        (
            "set J; set Prec; param w[J]; minimize sum((a, b) in Prec for a in J, b in J);",
            ["j,w\n01,1\n02,1\n", "1,2\n"],
            'does not equal its member "01"',
        ),
    ],
)
def test_a_guess_draws_a_warning(source, tables, message):
    assert message in checked(model(source), *files(*tables))[1]


@pytest.mark.parametrize(
    ("source", "table", "message"),
    [
        (COST, "id,plant,market,price\n1,a,x,5\n", "no column is headed 'cost'"),
        (COST, "plant,x,y,All\na,1,2,3\nAll,1,2,3\n", "totals"),
        (ITEMS, "item,value\na,1\nb,2\nSubtotal,3\nc,1\nTotal:,4\n", "the total of the others"),
        (ITEMS, "item,value\nAll items,100\na,33.3\nb,66.6\n", "the total of the others"),
    ],
)
def test_what_would_be_misread_is_refused(source, table, message):
    assert message in run("check", model(source), *files(table), status=1).stderr


def test_the_parts_of_tuples_go_by_the_sets_that_they_index():
    model(
        "set Staff = 1..3; set Days = 1..3; set Off;"
        "binary x[Staff, Days]; constraint not x[s, d] for (s, d) in Off;"
    )
    assert checked("model.qbm", write("Off.csv", "day,staff\n1,3\n"))[0]["Off"]["values"] == [[3, 1]]


@pytest.mark.parametrize(
    ("file", "text", "weights"),
    [
        ("g.csv", "s,1,4\n1,2,3\n", {"s,1": 4, "1,2": 3}),
        ("g.csv", "a,weight,b\n1,9,2\n", {"1,2": 9}),
        ("g.csv", "km,a,b\n9,1,2\n", {"1,2": 9}),
        ("g.csv", "id,a,b\n7,1,2\n", {"1,2": 1}),
        ("g.csv", "id,node_a,node_b,weight\n7,1,2,9\n", {"1,2": 9}),
        ("g.txt", "node1 node2 weight\n1 2 9\n", {"1,2": 9}),
    ],
)
def test_the_columns_of_edges(file, text, weights):
    data, messages = checked(
        model("graph G; param w[(u, v) in G.edges] = G.weight[u, v];"), write(file, text)
    )
    assert entries(data["w"]) == weights and not messages


def test_a_file_of_numbered_rows_fills_a_shuffled_set_by_key():
    write("d.mtx", "%%MatrixMarket matrix coordinate integer general\n3 3 1\n1 2 10\n")
    assert solved(model("set C = {3, 1, 2}; param d[C, C]; minimize d[1, 2];"), "d.mtx")["objective"] == 10


def test_settings_among_other_rows():
    data, _ = checked(model(ITEMS), *files("item,value\na,1\n", "name,value\nCapacity:,15\nauthor,me\n"))
    assert data["capacity"]["values"] == [15] and data["value"]["values"] == [1]


def test_a_formula_that_was_never_worked_out_is_not_zero():
    with xlsxwriter.Workbook("book.xlsx") as book:
        book.add_worksheet().write_column(0, 0, ["p", "=3*4"])
    report = json.loads(run("check", model("param p;"), "book.xlsx", "--json", status=1).stdout)
    assert "'=3*4'" in report["diagnostics"][0]["message"]


@pytest.mark.parametrize(
    "use", ["sum(cap[d] for d in Days, j in Jobs if day[j] == d)", "sum(cap[day[j]] for j in Jobs)"]
)
def test_a_date_joins_with_keys_that_are_dates(use):
    model(f"set Jobs; set Days; param day[Jobs] in Days with type = date; param cap[Days]; minimize {use};")
    tables = files("job,day\na,5.1.2026\nb,2026-01-06\n", "day,cap\n2026-01-05,1\n2026-01-06,10\n")
    result = run("solve", "model.qbm", *tables)
    assert "objective: 11" in result.stdout and "warning" not in result.stderr


@pytest.mark.parametrize(
    ("source", "file", "text"),
    [
        ("set S; param p[S];", "v.mtx", "%%MatrixMarket matrix array real general\n2 1\n4\n5\n"),
        ("graph p;", "g.json", '{"a": ["b", "c"], "b": [], "c": []}'),
        ("set p;", "p.csv", "A1\nB2\n"),
    ],
)
def test_a_file_for_one_name_needs_no_flag(source, file, text):
    data, messages = checked(model(source), write(file, text))
    assert data["p"]["size"] == 2 and not messages


def test_qaplib_is_named_without_a_flag():
    model("set S; param a[S, S], b[S, S];")
    assert "QAPLIB" in run("check", "model.qbm", write("n.dat", "2\n0 1\n1 0\n0 5\n5 0\n"), status=1).stderr
