import gzip
import itertools
import json
import re
from pathlib import Path

import highspy
import numpy as np
import pytest
from harness import (
    EXAMPLES,
    RELEASED,
    ROOT,
    compiled,
    energies,
    ground,
    heavy,
    instance,
    is_whole_and_exact,
    model,
    run,
    solved,
    write,
)

SEEDS = ROOT / "tests" / "fuzz" / "seeds"
PROGRAMS = [f"mps/{name}.mps" for name in ("p0033", "p0201", "lseu", "stein27", "enigma", "gt2")]
PROGRAMS += [
    "lp/MANN_a9.clq.lp",
    "lp/stein27_inf.lp",
    "qoblib/farm.lp",
    "qoblib/karate.lp",
    "qoblib/ms_03_050_002.lp",
]


def highs(path):
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(path))
    return solver


def linear_terms(text):
    found = re.findall(r'(-?) ?(?:([\d.]+) )?("[^"]*"|[^\s+\d-]\S*)', text)
    return {name.strip('"'): float(sign + (size or "1")) for sign, size, name in found}


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_program_reads_as_in_highs(name):
    text, lp = run("opt", instance(name)).stdout, highs(instance(name)).getLp()
    variables = re.findall(r'^(?:binary|integer) "?([^\s"]+)"?(?: in (\S+)\.\.(\S+))? at', text, re.MULTILINE)
    assert [each[0] for each in variables] == list(lp.col_names_)
    for (_, lower, upper), their_lower, their_upper in zip(
        variables, lp.col_lower_, lp.col_upper_, strict=True
    ):
        assert int(lower or 0) == their_lower and (int(upper or 1) == their_upper or their_upper == np.inf)

    (sense, _, objective), *rows = re.findall(
        r'^(\w+) "?([^\s"]+)[^\n]*\{\n(.*?);\n\}', text, re.MULTILINE | re.DOTALL
    )
    assert (sense == "maximize") == (lp.sense_ == highspy.ObjSense.kMaximize)
    assert linear_terms(objective) == {
        name: cost for name, cost in zip(lp.col_names_, lp.col_cost_, strict=True) if cost
    }
    matrix, theirs = lp.a_matrix_, [{} for _ in range(lp.num_row_)]
    starts, indices, values = matrix.start_, matrix.index_, matrix.value_
    for column, label in enumerate(lp.col_names_):
        for k in range(*starts[column : column + 2]):
            theirs[indices[k]][label] = values[k]
    ours = []
    for _, label, body in rows:
        left, relation, right = re.split(r" ([<>=]=) ", body)
        ours.append(
            (
                label,
                linear_terms(left),
                -np.inf if relation == "<=" else float(right),
                np.inf if relation == ">=" else float(right),
            )
        )
    assert ours == list(zip(lp.row_names_, theirs, lp.row_lower_, lp.row_upper_, strict=True))


def least_energy(file, values):
    """Over the slack and auxiliary bits, one connected group of them at a time."""
    size = len(file["variables"])
    state, known = np.zeros(size, dtype=int), set()
    for name, entry in file["decode"].items():
        for index, factor in entry["terms"]:
            state[index] = (values[name] - entry["constant"]) // factor
            known.add(index)
    groups = {index: {index} for index in range(size) if index not in known}
    matrix = np.diag(np.array(file["linear"], dtype=np.int64))
    for i, j, value in zip(*file["quadratic"].values(), strict=True):
        matrix[i, j] = value
        if i in groups and j in groups:
            joined = groups[i] | groups[j]
            groups.update(dict.fromkeys(joined, joined))
    for group in map(list, {frozenset(group) for group in groups.values()}):
        choices = np.array(list(itertools.product((0, 1), repeat=len(group))))
        inner = ((choices @ matrix[np.ix_(group, group)]) * choices).sum(axis=1)
        state[group] = choices[np.argmin(inner + choices @ ((matrix + matrix.T) @ state)[group])]
    return energies(file, [state])[0] / file["scale"]


@heavy
@pytest.mark.parametrize(
    ("name", "optimum"), [("p0033", 3089), ("p0201", 7615), ("lseu", 1120), ("stein27", 18), ("enigma", 0)]
)
def test_the_optimum_of_highs_has_the_published_energy(name, optimum):
    path = instance(f"mps/{name}.mps")
    solver = highs(path)
    solver.run()
    values = dict(zip(solver.getLp().col_names_, map(round, solver.getSolution().col_value), strict=True))
    assert least_energy(compiled(path), values) == optimum


@heavy
@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("mps/stein27.mps", 18),
        ("lp/MANN_a9.clq.lp", 16),
        ("qoblib/karate.lp", 20),
        ("qoblib/farm.qs", -10),
        ("opb/normalized-bsg_10_4_5.opb", -4),
        ("sat/uf20-01.cnf", 0),
        ("sat/uf50-01.cnf", 0),
        ("qoblib/labs010.lp", 13),
    ],
)
def test_solve(name, optimum):
    answer = solved(instance(name))
    assert (answer["objective"], answer["violated"]) == (optimum, [])


@heavy
@pytest.mark.parametrize("kind", [1, 2, 3])
def test_solve_trades_the_items_of_a_knapsack(kind):
    data = instance(f"knapsack/knapPI_{kind}_100_1000_1.json")
    assert solved(EXAMPLES / "knapsack.qbm", data)["objective"] == [9147, 1514, 2397][kind - 1]


REFUSED = {
    "lp/qiskit_sample.lp": "'z' is continuous",
    "lp/gurobi_style_qjh.lp": "'x2' is continuous",
    "opb/example-nlc-1.opb": "infeasible",
}
DATA_MODELS = {
    ".json": "knapsack",
    ".clq": "max_clique",
    ".col": "graph_colouring",
    ".gph": "stable_set",
    "": "max_cut",
    ".tsp": "tsp",
    ".atsp": "tsp",
}


@heavy
def test_every_public_instance_compiles_or_is_refused_by_name():
    refusals = {}
    for path in sorted(instance("").glob("*/*")):
        if path.suffix == ".tour":
            continue
        name = "qap" if path.parent.name == "qaplib" else DATA_MODELS.get(path.suffix)
        arguments = [EXAMPLES / f"{name}.qbm", path] if name else [path]
        result = run("compile", *arguments, "--to", "bqm", "-o", "/dev/null", status=(0, 1, 3))
        if result.returncode:
            refusals[f"{path.parent.name}/{path.name}"] = result.stderr
    assert refusals.keys() == REFUSED.keys(), refusals
    assert all(reason in refusals[name] for name, reason in REFUSED.items())


def test_every_part_of_lp():
    answer = solved(SEEDS / "lp" / "all.lp")
    assert (answer["objective"], answer["values"]) == (9.5, {"x[1,2]": 1, "y": 0, "z": 1, "one": 0.5})
    assert "integer y in -3..3" in run("opt", SEEDS / "lp" / "all.lp").stdout


def test_lp_variables_may_be_named_like_keywords():
    text = "min\n obj: end + 2 bin\n + max\nst\n st: end + bin + max >= 2\nbinary\n end\n bin max\nend\n"
    assert solved(write("a.lp", text))["values"] == {"end": 1, "bin": 0, "max": 1}


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text,
        lambda text: (
            re.sub(r" +", " ", text).replace("OBJSENSE\n MAX", "OBJSENSE MAXIMIZE").replace(" rhs ", " ")
        ),
        lambda text: text.replace("most", "m  t").replace("rhs", "   "),
        lambda text: text.replace("QUADOBJ", "QMATRIX\n    b         a                    1"),
        lambda text: "*SENSE:Maximize\n" + text.replace("OBJSENSE\n    MAX\n", ""),
    ],
    ids=["fixed", "free", "spaces in names", "full matrix", "PuLP"],
)
def test_every_part_of_mps(change):
    write("a.mps.gz", gzip.compress(change((SEEDS / "mps" / "all.mps").read_text()).encode()))
    expected = {
        (a, b, c, d): 2 * a - b + d + 3 - a * a + a * b
        for a, b, c, d in itertools.product(range(4), range(-1, 5), (0, 1), (0, 1))
        if a + 2 * c <= 4 and 1 <= 1.5 * b + d <= 6 and 1 <= a + b <= 3
    }
    objective, solutions = ground(compiled("a.mps.gz"))
    assert objective == max(expected.values())
    assert {tuple(each.values()) for each in solutions} == {
        point for point, value in expected.items() if value == objective
    }


@pytest.mark.parametrize(
    ("name", "text", "objective"),
    [
        ("a.cnf", "c\np cnf 3 3\n1 -2\n0 2 0\n-1 3 3 0\n%\n0\n", 0),
        ("a.wcnf", "p wcnf 2 4 10\n10 1 0\n3 -1 0\n4 -1 2 0\n2 -2 0\n", 5),
        ("a.wcnf", "p wcnf 1 2\n10 1 0\n3 -1 0\n", 3),
        ("a.wcnf", "h 1 0\n99999999999999999999 -1 2 0\n2 -2 0\n", 2),
        ("a.wcnf", "7 1 2 3 4 5 6 7 8 9 0\n" + "".join(f"9 -{k} 0\n" for k in range(1, 10)), 7),
    ],
)
def test_clauses(name, text, objective):
    assert solved(write(name, text))["objective"] == objective


@pytest.mark.parametrize("extension", ["lp", "qubo", "qir", "json"])
def test_what_is_written_reads_back(extension):
    arguments = (EXAMPLES / "knapsack.qbm", EXAMPLES / "knapsack.json", "--keep", "feasible")
    run("compile", *arguments, "-o", f"out.{extension}")
    files = [compiled(*arguments), compiled(f"out.{extension}", "--no-presolve")]
    assert len({json.dumps([file[key] for key in ("offset", "linear", "quadratic")]) for file in files}) == 1


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.name)
def test_files_of_every_release_open_whole(path):
    text, original = (
        run("opt", path, "--to", "json" if path.suffix == ".json" else "ir").stdout,
        path.read_text(),
    )
    # An older file gains the proved weights, where it has their certificates.
    assert (text if '"proved"' in original else re.sub(r'"proved": [^,]*, ', "", text)) == original
    if is_whole_and_exact(path):
        assert "verified in full" in run("verify", path).stdout


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_model_text_in_any_encoding(encoding, line_end):
    text = '# café\nbinary größe[{“süß”}];\nmaximize 2 × größe["süß"] – 1;\n'.replace("\n", line_end)
    assert solved(model(text.encode(encoding)))["values"] == {"größe[süß]": 1}


@pytest.mark.parametrize(
    ("text", "nodes", "weight"),
    [
        ("p col 4 4\r\ne 1 2\r\ne 2 1\r\ne 3 3\r\ne 2 3\r\n", [1, 2, 3, 4], 2),
        ("4 2 \n1 2 -1\n4 2 2.5\n", [1, 2, 3, 4], 1.5),
        ("# names\nb a 3\na c\n", ["b", "a", "c"], 4),
        ("3 2\n0 1\n1 2\n", [0, 1, 2], 2),
        ("source target\n1 2 {'weight': 3}\n2 3 {}\n", [1, 2, 3], 4),
        ("2 0\n0 1\n", [0, 1, 2], 2),
    ],
)
def test_graph_files(text, nodes, weight):
    model("graph G; binary x[G.nodes]; minimize sum(G.weight[e] for e in G.edges);")
    answer = solved("model.qbm", "-D", f"G={write('graph', text)}")
    assert (list(answer["values"]), answer["objective"]) == ([f"x[{node}]" for node in nodes], weight)


@pytest.mark.parametrize(
    ("kind", "section", "distances"),
    [
        ("CEIL_2D", "NODE_COORD_SECTION\n1 0 0\n2 1 1\n3 3 4", (2, 5, 4)),
        ("MAN_2D", "NODE_COORD_SECTION\n1 0 0\n2 1 1\n3 3 4", (2, 7, 5)),
        ("EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW", "EDGE_WEIGHT_SECTION\n1 2\n3", (1, 2, 3)),
        ("EXPLICIT\nEDGE_WEIGHT_FORMAT: LOWER_DIAG_COL", "EDGE_WEIGHT_SECTION\n0 1 2 0 3 0", (1, 2, 3)),
    ],
)
def test_tsplib(kind, section, distances):
    model("set C; param d[C, C]; minimize 100*d[2, 1] + 10*d[1, 3] + d[3, 2];")
    Path("a.tsp").write_text(f"DIMENSION : 3\nEDGE_WEIGHT_TYPE: {kind}\n{section}\nEOF\n")
    assert solved("model.qbm", "a.tsp")["objective"] == int("".join(map(str, distances)))


def test_dimacs_lines_of_every_length_and_spacing_give_their_edges():
    edges = [(u, 10**digits - u) for digits in range(1, 8) for u in (1, 2, 3, 4)] + [(10**7, 1234567)]
    forms = ["e {} {}", "e {} {}", "e  {} {}", "e {} 0{}", "e {}\t{}", "e {} {} ", "e {} {} 1"]
    lines = [forms[k % len(forms)].format(*edge) for k, edge in enumerate(edges)]
    write("g.clq", f"p edge {10**7} {len(edges)}\n" + "\n".join(lines) + "\nc " + "padding " * 5)
    model("graph G; binary x[G.edges]; minimize sum(x[e] for e in G.edges);")
    names = compiled("model.qbm", "g.clq", "--keep", "feasible")["variables"]
    assert names == [f"x[{min(edge)},{max(edge)}]" for edge in edges]


def test_a_fraction_with_a_huge_numerator_reads_back_from_the_ir():
    text = run("opt", write("a.qubo", f"p qubo 0 1 1 0\n0 0 {10**25}.{'0' * 290}7\n")).stdout
    assert f"{10**316 + 7}/{10**291} x[0]" in text and run("opt", write("a.qir", text)).stdout == text
