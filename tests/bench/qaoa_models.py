"""Seeded models of the six kinds that the QAOA benchmark measures, as text."""

from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np


def edge_set(graph: Any) -> str:
    return "set E = {" + ", ".join(f"({u}, {v})" for u, v in graph.edges) + "};"


def max_cut(seed: int, size: int = 0) -> str:
    n = size or 12 + 2 * (seed % 3)
    return f"""{edge_set(nx.random_regular_graph(3, n, seed))}
        binary x[0..{n - 1}];
        maximize sum(x[u] + x[v] - 2 * x[u] * x[v] for (u, v) in E);"""


def stable_set(seed: int) -> str:
    n = 12 + seed % 5
    return f"""{edge_set(nx.gnm_random_graph(n, 2 * n - 4, seed))}
        binary x[0..{n - 1}];
        maximize sum(x);
        constraint apart: x[u] + x[v] <= 1 for (u, v) in E;"""


def choose(seed: int, size: int = 0) -> str:
    random, n = np.random.default_rng(seed), size or 10 + seed % 5
    return f"""set I = 0..{n - 1};
        param risk[I, I] = {random.integers(1, 10, (n, n)).tolist()};
        param gain[I] = {random.integers(5, 25, n).tolist()};
        binary x[I];
        minimize sum(risk[i, j] * x[i] * x[j] for i in I, j in I if i < j) - sum(gain[i] * x[i] for i in I);
        constraint budget: sum(x) == {n // 3};"""


def colour(seed: int) -> str:
    random, (n, colours) = np.random.default_rng(seed), [(5, 3), (4, 4), (6, 3)][seed % 3]
    clash = random.integers(1, 10, (n, n)) * (random.random((n, n)) < 0.6)
    return f"""set V = 0..{n - 1}; set C = 0..{colours - 1};
        param clash[V, V] = {clash.tolist()};
        param cost[V, C] = {random.integers(1, 10, (n, colours)).tolist()};
        binary x[V, C];
        minimize sum(cost[v, c] * x[v, c] for v in V, c in C)
               + sum(clash[u, v] * x[u, c] * x[v, c] for u in V, v in V if u < v for c in C);
        constraint one: sum(x[v, c] for c in C) == 1 for v in V;"""


def assignment(seed: int) -> str:
    random, n = np.random.default_rng(seed), 5 if seed % 3 == 0 else 4
    flow, dist = np.triu(random.integers(1, 10, (2, n, n)), 1)
    return f"""set I = 0..{n - 1};
        param flow[I, I] = {flow.tolist()};
        param dist[I, I] = {(dist + dist.T).tolist()};
        binary x[I, I];
        minimize sum(flow[i, j] * dist[k, l] * x[i, k] * x[j, l] for i in I, j in I, k in I, l in I);
        constraint row: sum(x[i, k] for k in I) == 1 for i in I;
        constraint column: sum(x[i, k] for i in I) == 1 for k in I;"""


def knapsack(seed: int) -> str:
    random, n = np.random.default_rng(seed), 9 + seed % 3
    weight = random.integers(2, 12, n)
    return f"""set I = 0..{n - 1};
        param value[I] = {(weight + random.integers(1, 12, n)).tolist()};
        param weight[I] = {weight.tolist()};
        binary x[I];
        maximize sum(value[i] * x[i] for i in I);
        constraint fits: sum(weight[i] * x[i] for i in I) <= {weight.sum() // 2};"""


# By the name of the reference model of the same kind.
KINDS: dict[str, Callable[[int], str]] = {
    "maxcut": max_cut,
    "stable": stable_set,
    "choose": choose,
    "colour": colour,
    "qap": assignment,
    "knapsack": knapsack,
}
