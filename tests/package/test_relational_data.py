"""One data set gives one model, whether it comes as JSON, CSV, a workbook or frames."""

import csv
import datetime
import itertools
import json
import os
import random
import warnings

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import quboc

ROUNDS = max(1, round(60 * float(os.environ.get("QUBOC_TEST_EFFORT", 1))))
MODEL = """
set Jobs; set Sites;
{declarations}
binary run[Jobs];
maximize sum((gain[j] - fee[{site}[j]]) * run[j] for j in Jobs)
       - sum(clash[a, b] * run[a] * run[b] for a in Jobs, b in Jobs)
       + sum(haul[j, s] * run[j] for j in Jobs, s in Sites if {site}[j] != s);
constraint sum(run[j] for j in Jobs if {site}[j] == s) <= cap[s] for s in Sites;
constraint not (run[a] and run[b])
  for a in Jobs, b in Jobs if a != b and kind[a] == kind[b] and due[a] < due[b];
"""
KEY_STYLES = [
    lambda n: f"{n:05}",
    lambda n: n,
    lambda n: f"K{n}",
    lambda n: f"{n}A",
    lambda n: "0" * (n % 3) + str(1 + n // 3),
    lambda n: f"{1 + n // 3}.{['1', '10', '100'][n % 3]}",
    lambda n: f"Nº {n}, été",
]


class DataSet:
    def __init__(self, rng):
        self.rng, self.site = rng, rng.choice(["site", "home"])
        self.jobs, self.sites = (
            list(map(rng.choice(KEY_STYLES), rng.sample(range(9), size)))
            for size in (rng.randint(3, 5), rng.randint(2, 3))
        )
        by_job = {
            self.site: lambda: rng.choice(self.sites),
            "gain": lambda: rng.randint(1, 99) / 4,
            "kind": lambda: rng.choice(["M1", "1A", "B1-1"]),
            "due": lambda: datetime.time(rng.randint(8, 11), rng.randint(0, 59)),
        }
        self.params = {name: {(j,): draw() for j in self.jobs} for name, draw in by_job.items()}
        self.params |= {name: {(s,): rng.randint(0, 2) for s in self.sites} for name in ("cap", "fee")}
        self.params["haul"] = {key: rng.randint(0, 3) for key in itertools.product(self.jobs, self.sites)}
        self.params["clash"] = {
            key: rng.randint(1, 9) for key in rng.sample([*itertools.permutations(self.jobs, 2)], 2)
        }
        job, site = rng.choice(["job", "Job ID", "id", "task"]), rng.choice([self.site, "Site", "code"])
        self.tables = {
            "first": self.table([job], by_job),
            "second": self.table([site], ["cap", "fee"]),
            "third": self.table([job, site], ["haul"]),
            "fourth": self.table(["from", "to"], ["clash"]),
        }

    def table(self, keys, names):
        entries = self.params[next(iter(names))]
        rows = [[*key, *(self.params[name][key] for name in names)] for key in entries]
        header = [*keys, *(self.rng.choice([name, name.title(), f"{name} (kg)"]) for name in names)]
        order = self.rng.sample(range(len(header)), len(header))
        return [[row[k] for k in order] for row in [header, *self.rng.sample(rows, len(rows))]]

    def source(self):
        declarations = [
            f"param {self.site}[Jobs]{self.rng.choice(['', ' in Sites'])};",
            "param gain[Jobs], kind[Jobs];",
            "param due[Jobs] with type = time;",
            "param cap[Sites], fee[Sites];",
            "param haul[Jobs, Sites];",
            "param clash[Jobs, Jobs] = 0;",
        ]
        return MODEL.format(
            site=self.site, declarations="\n".join(self.rng.sample(declarations, len(declarations)))
        )

    def judge(self, chosen):
        """The objective of running these jobs, or None if that is infeasible."""
        p, site = self.params, {j: self.params[self.site][j,] for j in self.jobs}
        pairs = list(itertools.permutations(chosen, 2))
        if any(sum(site[j] == s for j in chosen) > p["cap"][s,] for s in self.sites) or any(
            p["kind"][a,] == p["kind"][b,] and p["due"][a,] < p["due"][b,] for a, b in pairs
        ):
            return None
        hauls = sum(p["haul"][j, s] for j in chosen for s in self.sites if site[j] != s)
        return (
            sum(p["gain"][j,] - p["fee"][site[j],] for j in chosen)
            + hauls
            - sum(p["clash"].get(key, 0) for key in pairs)
        )

    def shuffled_tables(self):
        return self.rng.sample(list(self.tables.items()), len(self.tables))


def as_json(data, folder):
    content = {name: {} for name in data.params}
    for name, entries in data.params.items():
        for (*outer, last), value in entries.items():
            (content[name].setdefault(outer[0], {}) if outer else content[name])[last] = value
    (folder / "data.json").write_text(json.dumps(content, default=str))
    return folder / "data.json"


def as_csv(data, folder):
    for name, rows in data.tables.items():
        with open(folder / f"{name}.csv", "w", newline="", encoding="utf-8") as file:
            csv.writer(file, delimiter=data.rng.choice(",\t")).writerows(rows)
    return [folder / f"{name}.csv" for name, _ in data.shuffled_tables()]


def as_workbook(data, folder):
    book = openpyxl.Workbook()
    for name, rows in data.shuffled_tables():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(folder / "data.xlsx")
    return folder / "data.xlsx"


def as_frames(data, _folder):
    return [pd.DataFrame(rows[1:], columns=rows[0]) for _, rows in data.shuffled_tables()]


@pytest.mark.parametrize("form", [as_json, as_csv, as_workbook, as_frames])
def test_every_form_gives_the_same_model(form, tmp_path):
    refused = []
    for seed in range(ROUNDS):
        data = DataSet(random.Random(seed))
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", quboc.CompileWarning)
                result = quboc.compile(source=data.source(), data=form(data, tmp_path), keep="feasible")
        except quboc.InputError as error:
            refused.append((seed, str(error)))
            continue
        states = np.array(list(itertools.product((0, 1), repeat=len(result.variables))))
        found = {
            frozenset(name for name, value in each.values.items() if value): each.objective
            if each.feasible
            else None
            for each in result.decode(states, top=99).solutions
        }
        subsets = [chosen for size in range(6) for chosen in itertools.combinations(data.jobs, size)]
        expected = {frozenset(f"run[{j}]" for j in chosen): data.judge(chosen) for chosen in subsets}
        assert {key: value for key, value in found.items() if value is not None} == {
            key: value for key, value in expected.items() if value is not None
        }, seed
    # Unnamed columns of numbers can be ambiguous.
    assert len(refused) <= ROUNDS // 20, refused


def outputs(source, data):
    return quboc.compile(source=source, data=data).solve().best.outputs


def test_a_named_index_holds_keys():
    table = pd.DataFrame({"id": [0, 1, 2], "w": [5, -2, -3]}).set_index("id")
    text = "set I; param w[I]; binary x[I]; maximize sum(w[i] * x[i] for i in I);"
    for data in {"w": table.w}, {"I": table.sort_values("w").index, "w": table.w}, table, {"w": table}:
        assert quboc.compile(source=text, data=data).solve().best.values == {"x[0]": 1, "x[1]": 0, "x[2]": 0}
    unnamed = table.reset_index(drop=True)
    with pytest.warns(quboc.CompileWarning, match="rename_axis"):
        quboc.compile(source=text, data={"I": unnamed.sort_values("w").index, "w": unnamed.w})


def test_a_frame_fills_a_set_or_a_param():
    pairs = pd.DataFrame({"student": ["ann", "bob", "cy"], "exam": ["maths", "art", "art"]})
    for frame in pairs[:2], pairs[pairs.exam == "art"], pairs[:2].set_index("student"), pairs[1:].student:
        assert outputs("set P; output n = size(P);", {"P": frame}) == {"n": 2}
    caps = pd.DataFrame({"site": ["north", "south"], "cap": [5, 3]})
    for frame in caps, caps.rename(columns={"cap": "room"}), caps.set_index("site"), caps[::-1]:
        assert outputs("set S; param cap[S]; output cap;", {"cap": frame}) == {
            "cap[north]": 5,
            "cap[south]": 3,
        }


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"a": [0, 7], "b": [5, 0]}, index=["a", "b"]),
        pd.DataFrame({"a": [0, 7], "b": [5, 0]}),
        pd.DataFrame({"to": ["b", "a"], "from": ["a", "b"], "km": [5, 7]}),
        pd.DataFrame({"x": ["a", "b"], "y": ["b", "a"], "km": [5, 7]}, index=[4, 9]),
        pd.DataFrame({"x": ["a", "b"], "y": ["b", "a"], "km": [5, 7]}).set_index(["x", "y"]),
    ],
)
def test_frames_with_two_keys(frame):
    assert outputs('set S; param d[S, S]; output v = 10 * d["a", "b"] + d["b", "a"];', {"d": frame}) == {
        "v": 57
    }


@pytest.mark.parametrize(
    ("value", "setting", "total"),
    [
        (np.array([0.1, 0.2], np.longdouble), "", 0.3),
        (pd.Series([0.1, 0.2], ["a", "b"], np.float32), "", 0.3),
        (pd.DataFrame({"p": [True, True]}, ["a", "b"]), "", 2),
        (pd.Series([1, 2], dtype="Int64"), "", 3),
        (pd.Series(pd.to_datetime(["1970-01-02", "1970-01-03"])), "with type = date", 3),
        (
            pd.DataFrame({"p": pd.to_datetime(["1970-01-01 00:00", "1970-01-01 01:00"])}),
            "with type = time",
            60,
        ),
        (np.array([60, 120], "m8[s]"), "with type = time", 3),
        ([datetime.time(7, 59)], "with type = time", 479),
    ],
)
def test_kinds_of_values(value, setting, total):
    assert outputs(f"set S; param p[S] {setting}; output t = sum(p);", {"p": value}) == {"t": total}


@pytest.mark.parametrize(
    ("data", "place"),
    [
        (
            {"p": pd.DataFrame({"k": ["a", "b"], "p": [1, None]})},
            "data['p']['p'].iloc[1]: error: the cell for",
        ),
        ([pd.DataFrame({"k": ["a", "b"], "p": [1, "x"]})], "data[0]['p'].iloc[1]: error: expected a number"),
        ({"p": {"a": 1, "b": "x"}}, "data['p']['b']: error: expected a number"),
        ({"p": pd.Series([1, None], dtype="Int64")}, "data['p']"),
        ({"p": np.array([1j])}, "data['p']: error: complex"),
        ({"p": {1: 2, (1, 2): 3}}, "data['p']: error"),
        ({3: 4}, "data[3]: error"),
    ],
)
def test_an_error_names_the_entry_and_quotes_no_text(data, place):
    with pytest.raises(quboc.InputError) as error:
        outputs("set S; param p[S]; output t = sum(p);", data)
    assert str(error.value).startswith(place) and "^" not in str(error.value)


def test_arcs_fill_a_set_and_a_graph_warns():
    graph = nx.DiGraph()
    graph.add_nodes_from([0, 1, 2])
    graph.add_weighted_edges_from([(2, 1, 4), (1, 0, 3)])
    text = "set A; param w[A]; integer t[0..2] in 0..7; constraint t[u] + w[u, v] <= t[v] for (u, v) in A;"
    best = quboc.compile(source=text, data={"A": graph, "w": graph}).solve().best
    assert best.values == {"t[0]": 7, "t[1]": 4, "t[2]": 0}
    with pytest.warns(quboc.CompileWarning, match="(?s)no directions.*to a set"):
        quboc.compile(source="graph G;", data={"G": graph})


def test_parallel_edges_add_up():
    graph = nx.MultiGraph([(0, 1), (1, 0), (1, 2), (0, 2)])
    text = "graph G; binary x[G.nodes]; maximize sum(G.weight[u, v] * (x[u] != x[v]) for (u, v) in G.edges);"
    assert (
        quboc.compile(source=text, data={"G": graph}).solve().best.objective == nx.cut_size(graph, {0}) == 3
    )


@pytest.mark.parametrize(
    "convert", [nx.to_numpy_array, nx.to_scipy_sparse_array, nx.to_pandas_adjacency, nx.to_pandas_edgelist]
)
@pytest.mark.parametrize("size", [3, 5])
def test_a_matrix_or_a_frame_is_a_graph(convert, size):
    assert outputs("graph G; output n = size(G.edges);", {"G": convert(nx.cycle_graph(size))}) == {"n": size}


def test_check_shows_how_a_frame_was_read():
    report = quboc.check(source="set S; param cap[S];", data=pd.DataFrame({"site": ["n"], "Cap (t)": [5]}))
    assert report.passed and report.data[1]["column"] == "Cap (t)" and "by 'site'" in str(report)
    assert not quboc.check(source="minimize x;").passed


def test_the_names_of_axes_order_the_keys():
    rows = pd.DataFrame({"market": [1, 1, 2, 2], "plant": [1, 2, 1, 2], "cost": [11, 21, 12, 22]})
    forms = [
        rows.pivot(index="market", columns="plant", values="cost"),
        rows.set_index(["market", "plant"]).cost,
    ]
    for form in [*forms, rows.to_dict("records")]:
        text = "set Plants; set Markets; param cost[Plants, Markets]; output v = cost[1, 2];"
        assert outputs(text, {"cost": form}) == {"v": 12}
    assert outputs("set P; param cost[P]; output n = size(P);", {"cost": forms[1]}) == {"n": 4}


def test_a_param_takes_the_attribute_of_its_name():
    graph = nx.DiGraph([(0, 1, {"cost": 3})])
    assert outputs("set A; param cost[A]; output cost;", {"A": graph, "cost": graph}) == {"cost[0,1]": 3}
    with pytest.raises(quboc.InputError, match="no value for the param"):
        outputs("set A; param time[A];", {"A": graph, "time": graph})


def test_a_time_zone_is_not_dropped():
    with pytest.raises(quboc.InputError, match="expected a time"):
        outputs("param t[1..1] with type = time;", {"t": [pd.Timestamp("2026-01-05 10:00", tz="UTC")]})


def test_a_filtered_frame_leaves_its_row_numbers_behind():
    edges = pd.DataFrame([[10, 20], [20, 30], [30, 40]])
    for text in (
        "graph G; output n = sum(u for (u, v) in G.edges);",
        "set G; output n = sum(u for (u, v) in G);",
    ):
        assert outputs(text, {"G": edges[edges[0] != 20]}) == {"n": 40}
    prices = pd.DataFrame({"item": ["a", "b", "c"], "eur": [2, 1, 3]})
    assert outputs("set S; param p[S]; output p;", {"p": prices[prices.eur > 1]}) == {"p[a]": 2, "p[c]": 3}


def test_views_of_a_graph_and_arcs_without_a_value():
    graph = nx.DiGraph([(1, 2, {"cost": 30}), (2, 3, {})])
    text = "set N; set A; param cost[A] = 0; output n = size(N) + sum(cost);"
    assert outputs(text, {"N": graph.nodes, "A": graph.edges, "cost": graph}) == {"n": 33}
