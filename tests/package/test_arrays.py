"""Arrays go in and out as buffers, and must mean what their lists do."""

import json
import re
import warnings

import dimod
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import quboc
import scipy.sparse

MATRIX = "set S; set T; param w[S, T]; binary x[S, T]; minimize sum(w[i, j] * x[i, j] for i in S, j in T);"
GRAPH = "graph G; binary x[G.nodes]; minimize sum(G.weight[u, v] * x[u] * x[v] for (u, v) in G.edges);"
SET = "set P; binary x[P]; minimize sum(x);"


def outcome(source, data):
    """The IR and the warnings, or the error, without their places."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            texts = [quboc.compile(source=source, data=data, stop_after="read").ir()]
        except quboc.InputError as error:
            return re.findall(r"error: (.*)", str(error))
    return texts + [re.findall(r"warning: (.*)", str(each.message)) for each in caught]


def test_an_array_means_what_its_lists_do():
    random = np.random.default_rng(1)
    pool = [0, 1, 2, 3, 4, -7, 0.1, 2.5, 1 / 3, 1e22, 1e-7, 2.0**53 + 2, 0.1 + 0.2, np.pi]
    compiled = 0
    for _ in range(600):
        shape = [(3, 2), (4, 2), (3, 3), (6,), (2, 2, 2), (1, 2)][random.integers(6)]
        values = random.choice(pool[: random.choice([5, 6, 9, len(pool)])], shape)
        whole = np.clip(values, -99, 99)
        array = [values, values.T, values[::-1], whole.astype(np.int8), abs(whole).astype(">u8")][
            random.integers(5)
        ]
        source, name = [(MATRIX, "w"), (GRAPH, "G"), (SET, "P")][random.integers(3)]
        found = outcome(source, {name: array})
        assert found == outcome(source, {name: array.tolist()}), (source, array)
        compiled += found[0].startswith("quboc_ir")
    assert 150 < compiled < 550


@pytest.mark.parametrize(
    "value",
    [
        np.array([[0.1, 0], [2, 0.7]], np.float32),
        np.array([[0.1, 0], [2, 0.7]], np.float16),
        np.array([[0.1, 0], [2, 0.7]], object),
        pd.DataFrame([[0.1, 0], [2, 0.7]]),
        scipy.sparse.csr_matrix([[0.1, 0], [2, 0.7]]),
    ],
)
def test_matrices_of_every_kind(value):
    assert outcome(MATRIX, {"w": value}) == outcome(MATRIX, {"w": [[0.1, 0], [2, 0.7]]})


def test_a_graph_keeps_the_order_of_its_nodes():
    graph = nx.Graph()
    graph.add_nodes_from([5, 9, 2, 3])
    graph.add_weighted_edges_from([(5, 2, 4), (2, 3, 1)])
    lists = {"nodes": [5, 9, 2, 3], "edges": [[5, 2, 4], [2, 3, 1]]}
    arrays = {key: np.array(value) for key, value in lists.items()}
    assert outcome(GRAPH, {"G": graph}) == outcome(GRAPH, {"G": arrays}) == outcome(GRAPH, {"G": lists})


def test_many_edges_mean_the_same_on_any_number_of_threads():
    edges = np.random.default_rng(1).integers(0, 3000, (100_000, 2))
    source = "graph G; binary x[G.nodes]; maximize sum(x); constraint x[u] + x[v] <= 1 for (u, v) in G.edges;"
    expected = {(u, v) for u, v in np.sort(edges, axis=1).tolist() if u != v}
    for threads in (1, 3):
        with pytest.warns(match=f"leaving out {(edges[:, 0] == edges[:, 1]).sum()} edges"):
            qubo = quboc.compile(source=source, data={"G": edges}, threads=threads).to_numpy()
        assert set(zip(qubo.i.tolist(), qubo.j.tolist(), strict=True)) == expected
        with pytest.raises(quboc.InputError, match=re.escape("[40000, 0]: error: the node 7000")):
            broken = np.concatenate([edges[:40_000], [[7000, 1]], edges, [[8000, 1]]])
            quboc.compile(source=source, data={"G": {"nodes": range(3000), "edges": broken}}, threads=threads)


@pytest.mark.parametrize(
    ("source", "data", "message"),
    [
        (MATRIX, {"w": np.array([[1, 2], [np.nan, 4]])}, "data['w'][1, 0]: error: it holds NaN"),
        (MATRIX, {"w": np.array([[1, 1e305]])}, "data['w'][0, 1]: error: this number is too large"),
        (GRAPH, {"G": np.array([[1, 2, np.nan], [1.5, 3, 1]])}, "data['G'][0, 2]: error: it holds NaN"),
        (GRAPH, {"G": np.array([[1, 2], [3, 2**62]])}, "data['G'][1, 1]: error: an index must be an integer"),
        (MATRIX, {"w": np.ones((2, 2)), "S": range(3)}, "data['w']: error: 'w' needs 3 entries"),
        (
            GRAPH,
            {"G": {"nodes": range(3), "edges": np.array([[0, 1], [1, 3]])}},
            "data['G']['edges'][1, 0]: error: the node 3",
        ),
        (
            GRAPH,
            {"G": {"nodes": np.array([0, 1, 0]), "edges": np.array([[0, 1]])}},
            "data['G']['nodes'][2]: error: 0 is in this set twice",
        ),
    ],
)
def test_an_error_names_the_entry(source, data, message):
    with pytest.raises(quboc.InputError, match=re.escape(message)):
        quboc.compile(source=source, data=data)


@pytest.mark.parametrize("ising", [False, True])
@pytest.mark.parametrize("size", [0, 5, 40])
def test_every_output_has_the_same_terms_on_any_number_of_threads(size, ising):
    source = """param n; param d[1..n, 1..n] = 0; binary x[1..n, 1..n], unused;
        minimize sum(d[a, b] * x[a, t] * x[b, t % n + 1] for a in 1..n, b in 1..n, t in 1..n);
        constraint sum(x[a, t] for t in 1..n) == 1 for a in 1..n;
        constraint sum(x[a, t] for a in 1..n) == 1 for t in 1..n;"""
    data = {"n": size, "d": np.random.default_rng(1).integers(0, 9, (size, size))}
    results = [
        quboc.compile(source=source, data=data, keep="feasible", ising=ising, threads=k) for k in (1, 3)
    ]
    written = json.loads(results[0].emit())
    i, j, value = (np.array(written["quadratic"][key]) for key in ("i", "j", "value"))
    expected = np.diag(np.array(written["linear"], float))
    expected[i.astype(int), j.astype(int)] = value
    for result in results:
        qubo, matrix, bqm = result.to_numpy(), result.to_scipy(), result.to_dimod()
        assert [*map(list, (qubo.i, qubo.j, qubo.value))] == [*map(list, (i, j, value))]
        matrix.check_format()
        assert (matrix.toarray() == expected).all()
        assert bqm == dimod.BQM.from_file(result.emit("bqm")) and list(bqm.variables) == result.variables
