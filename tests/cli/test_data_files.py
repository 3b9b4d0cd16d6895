"""Data as people have it: workbooks, packed files, matrices and graphs, and formats that are refused."""

import bz2
import datetime
import json
import lzma
import random
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse
import xlsxwriter
from harness import EXAMPLES, FAULTS, checked, model, run, solved, write

DATA = FAULTS / "data"


def with_openpyxl(sheets, from_1904=False):
    book = openpyxl.Workbook()
    book.remove(book.active)
    if from_1904:
        book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([cell[0] if isinstance(cell, tuple) else cell for cell in row])
            for column, cell in enumerate(row, 1):
                if isinstance(cell, tuple):
                    sheet.cell(sheet.max_row, column).number_format = cell[1]
    book.save("book.xlsx")
    return "book.xlsx"


def with_xlsxwriter(sheets, from_1904=False):
    with xlsxwriter.Workbook("book.xlsx", {"date_1904": from_1904}) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    value, shown = cell if isinstance(cell, tuple) else (cell, "General")
                    sheet.write(r + 2, c + 27, value, book.add_format({"num_format": shown}))
    return "book.xlsx"


WRITERS = [with_openpyxl, with_xlsxwriter]


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("save", WRITERS)
def test_cells_of_a_workbook(save, from_1904):
    cells = {
        "a": (0.1, 0.1),
        "b": (1.234, 1.234),
        "c": ("1,5", 1.5),
        "d": (True, 1),
        "e": ((0.25, "0%"), 0.25),
        "f": ((2.5, '0.0 "days"'), 2.5),
        "g": ((datetime.time(7, 59), "hh:mm"), "07:59"),
        "h": ((datetime.date(2026, 1, 5), "d-mmm-yy"), "2026-01-05"),
        "i": ((datetime.datetime(2026, 1, 5, 0, 0), "yyyy-mm-dd hh:mm"), "2026-01-05 00:00"),
        "j": ((datetime.timedelta(hours=25), "[h]:mm"), "25:00"),
        "k": ("<é & ü>", "<é & ü>"),
    }
    rows = [["key", *cells], [(1067, "00000"), *(cell for cell, _ in cells.values())]]
    model("set S;" + "".join(f"param {name}[S];" for name in cells))
    data, messages = checked("model.qbm", save({"Sheet1": rows}, from_1904))
    assert {name: data[name]["values"][0] for name in cells} == {name: cells[name][1] for name in cells}
    assert data["S"]["values"] == ["01067"] and not messages


@pytest.mark.parametrize("save", WRITERS)
def test_every_sheet_is_a_table(save):
    sheets = {
        "Notes": [["Made on Monday"]],
        "Sites": [["Our sites"], [], ["site", "cap"], ["n", 1], ["s", 0]],
        "Jobs": [["job", "site"], ["a", "n"], ["b", "s"]],
        "dist": [[None, "n", "s"], ["n", 0, 5], ["s", 7, 0]],
        "Allowed": [["job", "site"], ["a", "n"], ["a", "s"]],
        "Settings": [["budget", 9]],
        "Empty": [],
    }
    model(
        "set Jobs; set Sites; set Allowed; param site[Jobs] in Sites; param cap[Sites], dist[Sites, Sites];"
        "param budget; minimize budget + sum(dist[site[j], s] for (j, s) in Allowed);"
    )
    data, messages = checked("model.qbm", save(sheets))
    assert data["site"]["file"] == "book.xlsx[Jobs]" and messages.startswith(
        "the model does not use this sheet"
    )
    assert solved("model.qbm", "book.xlsx")["objective"] == 14
    model("set S; param cap[S]; param dist[S, S]; minimize sum(cap) + sum(dist);")
    assert solved("model.qbm", "-Dcap=book.xlsx", "-Ddist=book.xlsx")["objective"] == 13


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("=1+1", "open the workbook"),
        ("#DIV/0!", "has no value"),
        (None, "is empty"),
        ("n/a", "expected a number"),
    ],
)
def test_an_error_names_the_sheet_and_the_cell(cell, message):
    with_openpyxl({"My items": [["k", "p"], ["a", 1], ["b", cell]]})
    model("set S; param p[S]; minimize sum(p);")
    errors = run("compile", "model.qbm", "book.xlsx", status=1).stderr
    assert errors.startswith("book.xlsx[My items]!B3: error: ") and message in errors
    first = json.loads(run("check", "model.qbm", "book.xlsx", "--json", status=1).stdout)["diagnostics"][0]
    assert [first[key] for key in ("file", "sheet", "line", "column")] == ["book.xlsx", "My items", 3, 2]


def test_a_formula_counts_as_its_stored_result():
    with xlsxwriter.Workbook("book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["p"])
        sheet.write_formula(1, 0, "=3*4", None, 12)
    assert solved(model("param p; minimize p;"), "book.xlsx")["objective"] == 12


@pytest.mark.parametrize(
    ("part", "message"),
    [
        (b"<worksheet><c", "its XML is damaged"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><a/>', "document type"),
        (b'<a><c r="A1" t="s"><v>99</v></c></a>', "refers to no string"),
        (None, "unpacks to more than the limit"),
    ],
    ids=["xml", "entities", "string", "size"],
)
def test_a_damaged_workbook_is_refused(part, message):
    with (
        zipfile.ZipFile(with_openpyxl({"a": [["p"], [1]]})) as whole,
        zipfile.ZipFile("bad.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as bad,
    ):
        for name in whole.namelist():
            with bad.open(name, "w") as member:
                member.writelines(
                    ([part] if part else [b" " * 2**20] * 513) if "sheet1" in name else [whole.read(name)]
                )
    assert message in run("compile", model("param p;"), "bad.xlsx", status=1).stderr


@pytest.mark.parametrize(("suffix", "pack"), [("xz", lzma.compress), ("bz2", bz2.compress)])
def test_packed_files(suffix, pack):
    program = write(f"a.lp.{suffix}", pack(b"max\n obj: 3 x\n") + pack(b"bin\n x\nend\n"))
    assert solved(program)["objective"] == 3
    assert solved(model("param p; minimize p;"), write(f"a.csv.{suffix}", pack(b"p,4\n")))["objective"] == 4
    assert "cut short" in run("compile", write(program, pack(b"max\n x\n" * 99)[:-9]), status=1).stderr
    assert "more than the limit" in run("compile", write(program, pack(b" " * 2**22) * 129), status=1).stderr
    assert "does not compress" in run("compile", "model.qbm", "-o", f"a.json.{suffix}", status=2).stderr


@pytest.mark.parametrize(
    ("example", "file", "objective"),
    [("stable_set", "isolated.mtx", 4), ("max_cut", "small.adjlist", 4), ("max_cut", "triangle.txt", 2)],
)
def test_graph_fault(example, file, objective):
    assert solved(EXAMPLES / f"{example}.qbm", DATA / file)["objective"] == objective


def test_a_rectangular_matrix_is_a_param_and_no_graph():
    assert "is square" in run("solve", EXAMPLES / "max_cut.qbm", DATA / "rectangular.mtx", status=1).stderr
    assert solved(DATA / "matrix.qbm", DATA / "rectangular.mtx")["outputs"] == {
        "rows": 2,
        "columns": 4,
        "total": 3,
    }


@pytest.mark.parametrize("seed", range(8))
def test_matrix_market_reads_as_scipy_wrote_it(seed):
    matrix = np.random.default_rng(seed).integers(-2, 3, (4, 4)) / 4
    matrix = [matrix[:3], matrix + matrix.T, matrix - matrix.T, (4 * matrix).astype(int)][seed % 4]
    scipy.io.mmwrite("a.mtx", scipy.sparse.coo_array(matrix) if seed < 4 else matrix)
    outputs = solved(model("set R; set C; param A[R, C]; output A;"), "a.mtx")["outputs"]
    assert outputs == {f"A[{i + 1},{j + 1}]": value for (i, j), value in np.ndenumerate(matrix)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("coordinate real general\n2 2 2\n1 2 1\n", "cut short"),
        ("coordinate real general\n2 2 1\n1 3 1\n", "a column"),
        ("coordinate real general\n2 2 1\n1 2 1\n2 1 1\n", "more entries"),
        ("coordinate complex general\n2 2 1\n1 2 1 1\n", "'complex'"),
        ("coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n", "one triangle"),
    ],
)
def test_a_bad_matrix_is_refused(text, message):
    write("a.mtx", "%%MatrixMarket matrix " + text)
    assert message in run("compile", model("graph G;"), "a.mtx", status=1).stderr


GRAPH_WRITERS = {
    "g.adjlist": nx.write_adjlist,
    "stamped.txt": nx.write_adjlist,
    "colons.txt": lambda graph, path: write(
        path, "".join(f"{u}: {', '.join(map(str, graph[u]))}\n" for u in graph)
    ),
    "g.mtx": lambda graph, path: scipy.io.mmwrite(path, nx.to_scipy_sparse_array(graph)),
    "matrix.txt": lambda graph, path: np.savetxt(path, nx.to_numpy_array(graph)),
    "matrix.csv": lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path),
    "matrix.json": lambda graph, path: write(path, json.dumps(nx.to_numpy_array(graph).tolist())),
    "lists.json": lambda graph, path: write(path, json.dumps(nx.to_dict_of_lists(graph))),
}


@pytest.mark.parametrize("file", GRAPH_WRITERS)
def test_graphs_read_as_networkx_has_them(file):
    model("graph G; param a[u in G.nodes, v in G.nodes] = adjacent(G, u, v); output a;")
    for seed in range(4):
        graph = nx.gnm_random_graph(3 + seed, random.Random(seed).randint(2, 3 + seed), seed)
        graph = nx.convert_node_labels_to_integers(graph, 1)
        GRAPH_WRITERS[file](graph, file)
        expected = {f"a[{u},{v}]": int(graph.has_edge(u, v)) for u in graph for v in graph}
        assert solved("model.qbm", f"-DG={file}")["outputs"] == expected


@pytest.mark.parametrize("arguments", [["{}"], ["-DG={}"], ["-DG={}", "-Dw={}"]])
def test_a_param_takes_the_weights_of_nodes(arguments):
    model(
        "graph G; param w[G.nodes]; binary x[G.nodes]; maximize sum(w[v] * x[v] for v in G.nodes);"
        "constraint x[u] + x[v] <= 1 for u in G.nodes, v in G.nodes if u < v and not adjacent(G, u, v);"
    )
    result = run("solve", "model.qbm", *(each.format(DATA / "node_weights.clq") for each in arguments))
    assert "objective: 9" in result.stdout and "warning" not in result.stderr


def test_demands_and_capacity():
    assert solved(DATA / "demands.qbm", DATA / "three.vrp")["outputs"] == {"load": 9, "room": 10}
    assert solved(DATA / "demands.qbm", DATA / "three.vrp", "-Dcapacity=3")["outputs"]["room"] == 3
    model("set N; param q[N]; param Q; minimize sum(q) + Q;")
    assert solved("model.qbm", f"-Dq={DATA}/three.vrp", f"-DQ={DATA}/three.vrp")["objective"] == 19


@pytest.mark.parametrize(
    ("file", "text", "name"),
    [
        ("a.graphml", "\n".join(nx.generate_graphml(nx.path_graph(2))), "GraphML"),
        ("a.xml", "\n".join(nx.generate_graphml(nx.path_graph(2))), "GraphML"),
        ("a.txt", "\n".join(nx.generate_gml(nx.path_graph(2))), "GML"),
        ("a.net", "*Vertices 2\n*Edges\n1 2\n", "Pajek"),
        ("a.dot", "graph G {\n a -- b\n}\n", "DOT"),
        ("a.graph", "3 2\n2\n1 3\n2\n", "METIS"),
        ("a.dzn", "n=3;\n", ".dzn"),
        ("a.dat", "% data\nn = 3;\n", ".dzn"),
        ("a.dat", "param n := 3;\n", "AMPL"),
        ("a.dat", (DATA / "two_matrices.dat").read_text(), "QAPLIB"),
        ("a.txt", "2 3\n1 1 1\n2\n1 2\n", "OR-Library"),
        ("a.sol", '<?xml version="1.0"?>\n<CPLEXSolution version="1.2">', "CPLEX"),
        ("a.xls", b"\xd0\xcf\x11\xe0", ".xls"),
    ],
)
@pytest.mark.parametrize("declaration", ["graph A;", "set R; set C; param A[R, C];"])
def test_a_format_that_is_not_read_is_named(declaration, file, text, name):
    assert name in run("compile", model(declaration), "-DA=" + write(file, text), status=1).stderr
