import pytest
from harness import compiled, model, run, solved, write

ITEMS = """set Items; param value[Items]; param unit_weight[Items]; binary x[Items];
minimize sum((value[i] + 10000 * unit_weight[i]) * x[i] for i in Items);"""
CLEAN = "item,value,unit_weight\nthé,1234.5,2\nrope,-3,0.25\n"
SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "code page": CLEAN.encode("cp1252"),
    "decimal commas": "item;value;unit_weight\nthé;1.234,5;2\nrope;−3;0,25\n",
    "stated delimiter": "sep=|\n" + CLEAN.replace(",", "|"),
    "quoted": '"item","value","unit_weight"\n"thé","1,234.50","2"\n"rope","-3",".25"',
    "title and empty rows": "Value,,\nExported on Monday, by us\n,,\n\n"
    + CLEAN.replace("\nrope", "\n,,\nrope")
    + ",,\n",
    "headers": " Items , VALUE ,Unit Weight,\n thé , 1 234.5 ,2,\nrope,-3,2.5E-01,\n",
    "row numbers": ",item,value,unit_weight\n0,thé,1234.5,2\n1,rope,-3,0.25\n",
    "keys last": "unit_weight,value,item\n2,1234.5,thé\n0.25,-3,rope\n",
}


@pytest.mark.parametrize("name", SAVED)
def test_a_saved_table_reads_as_the_clean_one(name):
    file = compiled(model(ITEMS), write("items.csv", SAVED[name]), "--keep", "feasible")
    assert (file["variables"], file["linear"], file["scale"]) == (["x[thé]", "x[rope]"], [42469, 4994], 2)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ('a,"1,234",1\n', "items.csv:2:3: error: row 2: '1,234' is ambiguous: it could be 1234 or 1.234"),
        ("a,1,234,1\n", "row 2: there are more cells than the header has"),
        ("a,1,1\nb,,1\n", "row 3: the cell for 'value' is empty"),
        ("a,1,1\nb,1\n", "row 3: the cell for 'unit_weight' is empty"),
        ("a,1,1\nb,n/a,1\n", "row 3: expected a number for 'value', but found 'n/a'"),
        ("a,1,1\nb,2,2\na,3,3\n", "row 4: the key 'a' is repeated from row 2"),
        ("a,1,1\n,2,2\n", "row 3: a key is missing"),
        ("a,1,1\nb,2,2\nTotal,3,3\n", "row 4: this row is the total"),
        ('a,1,1\n"b,2,2\n', "this quote is never closed"),
        ("", "a header, but no rows"),
    ],
)
def test_what_is_ambiguous_is_not_guessed(rows, message):
    write("items.csv", "item,value,unit_weight\n" + rows)
    assert message in run("compile", model(ITEMS), "items.csv", status=1).stderr


def test_a_point_beside_semicolons_needs_evidence():
    write("items.csv", "item;value;unit_weight\na;1.234;1\n")
    assert "ambiguous" in run("compile", model(ITEMS), "items.csv", status=1).stderr


def test_an_unused_column_draws_the_nearest_name():
    errors = run(
        "compile", model(ITEMS), write("items.csv", CLEAN.replace("value", "valeu")), status=1
    ).stderr
    assert (
        "no data is given for 'value'" in errors
        and "the column 'valeu'" in errors
        and "did you mean 'value'?" in errors
    )


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize(
    "text",
    [
        "from,to,dist\n1,1,0\n1,2,5\n2,1,7\n2,2,0\n",
        "a,b,km\n1,2,5\n1,1,0\n2,1,7\n",
        ",1,2\n1,0,5\n2,7,0\n",
        "Distances;;\nCity;2;1\n1;5;0\n2;0;7\n",
        "dist\t1\t2\n1\t0\t5\n2\t7\t0\n",
        "0,5\n7,0\n",
    ],
)
def test_long_tables_and_matrices(text, named):
    model("set Cities; param dist[Cities, Cities]; minimize 10 * dist[1, 2] + dist[2, 1];")
    write("d.csv", text)
    assert solved("model.qbm", "-Ddist=d.csv" if named else "d.csv")["objective"] == 57


@pytest.mark.parametrize("text", ["city,x,y\nx,0,5\ny,7,0\n", "x,y\n0,5\n7,0\n", "x,0,5\ny,7,0\n"])
def test_matrices_with_named_keys(text):
    model(
        'set Cities = {"x", "y"}; param dist[Cities, Cities]; minimize 10 * dist["x", "y"] + dist["y", "x"];'
    )
    assert solved("model.qbm", write("d.csv", text))["objective"] == 57


@pytest.mark.parametrize("text", ["name,value\nlimit,4\n", "limit\n4\n", "item,limit\na,4\nb,\nc,4\n"])
def test_single_values(text):
    assert solved(model("param limit; minimize limit;"), write("a.csv", text))["objective"] == 4


@pytest.mark.parametrize("header", ["", "from,to,km\n"])
def test_edges_and_members(header):
    model("graph G; set S; minimize sum(G.weight[e] for e in G.edges) + 100 * size(S);")
    files = (write("g.csv", header + "a,b,2\nb,c,3\n"), write("s.csv", "S\nred\ngreen\n"))
    assert solved("model.qbm", *files)["objective"] == 205


def test_a_table_over_pairs():
    model("set Arcs; param cost[Arcs]; minimize sum(cost[u, v] * u for (u, v) in Arcs);")
    assert solved("model.qbm", write("a.csv", "u,v,cost\n1,2,5\n1,3,6\n2,3,7\n"))["objective"] == 25


@pytest.mark.parametrize(
    "text",
    [
        ",source,target,weight\n0,7,8,2\n1,8,9,3\n",
        "weight,source,target\n2,7,8\n3,8,9\n",
        "Source,Target,Type,Weight\n7,8,x,2\n8,9,x,3\n",
    ],
)
def test_the_columns_of_edges_go_by_their_headers(text):
    model("graph G; minimize 10 * G.weight[7, 8] + G.weight[8, 9];")
    assert solved("model.qbm", write("g.csv", text))["objective"] == 23


@pytest.mark.parametrize(
    "text",
    [
        "from,to,km\n1,2,5\n3,4,6\n",
        "Task,who,cost\n2,1,5\n4,3,6\n",
        "limit,9\n\nwho,what,cost\n1,2,5\n3,4,6\n",
    ],
)
def test_integer_keys_of_a_long_table(text):
    model(
        "set Workers; set Tasks; param cost[Workers, Tasks]; param limit = 0; "
        "minimize 10 * cost[1, 2] + cost[3, 4] + 100 * limit;"
    )
    assert solved("model.qbm", write("a.csv", text))["objective"] == 56 + 900 * ("limit" in text)


def test_a_numeric_key_that_stands_last():
    model("set S = 1..2; param w[S]; minimize w[1];")
    assert solved("model.qbm", write("a.csv", "w,id\n5,2\n9,1\n"))["objective"] == 9
