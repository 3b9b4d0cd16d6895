"""The problems of the speed benchmark: files for the command line, and the same data in memory."""

import json
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from common import EXAMPLES, ROOT, instance


@dataclass
class Workload:
    """Variables are bits, numbered in quboc's order, and the objective is minimized."""

    kind: str
    arguments: list[Any]
    size: int
    data: dict[str, Any]
    # A feasible point and its objective.
    point: Any
    objective: float
    # The model as loops, for the peers that take one term at a time.
    linear: Callable[[], Iterable[tuple[int, float]]] = tuple
    quadratic: Callable[[], Iterable[tuple[int, int, float]]] = tuple
    conflicts: Callable[[], Iterable[tuple[int, int]]] = tuple
    one_hot: list[list[int]] = field(default_factory=list)
    # What `quboc.compile` is given besides the model, which is the first of the arguments.
    given: dict[str, Any] = field(default_factory=dict)
    keep: Any = None
    # Whether quboc's variables are the peers' bits, so that the point can be checked on its QUBO too.
    has_same_bits: bool = True


def saved(folder: Path, **data: Any) -> Path:
    path = folder / "data.json"
    path.write_text(json.dumps({name: np.asarray(value).tolist() for name, value in data.items()}))
    return path


def saved_graph(path: Path, nodes: int, edges: Any) -> Path:
    lines = "e %d %d\n" * len(edges) % tuple((edges + 1).ravel().tolist())
    path.write_text(f"p edge {nodes} {len(edges)}\n{lines}")
    return path


def random_edges(nodes: int, count: int) -> Any:
    random = np.random.default_rng(1)
    ends = np.sort(random.integers(0, nodes, (count + count // 50, 2)), axis=1)
    keys = np.sort(ends[ends[:, 0] != ends[:, 1]] @ [nodes, 1])
    keys = keys[np.diff(keys, prepend=-1) > 0]
    return np.column_stack(np.divmod(keys[np.sort(random.permutation(len(keys))[:count])], nodes))


def grid_lines(n: int) -> list[list[int]]:
    cells = np.arange(n * n).reshape(n, n)
    return [*cells.tolist(), *cells.T.tolist()]


def tour(folder: Path, n: int) -> Workload:
    path = instance("tsplib/kroA100.tsp")
    if n != 100:
        path = folder / "cities.tsp"
        cities = "".join(
            f"{k + 1} {x} {y}\n"
            for k, (x, y) in enumerate(np.random.default_rng(1).integers(0, 4000, (n, 2)))
        )
        path.write_text(f"DIMENSION: {n}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{cities}")
    points = [
        tuple(map(float, line.split()[1:])) for line in path.read_text().splitlines() if line[0].isdigit()
    ]
    dist = [[int(math.dist(a, b) + 0.5) for b in points] for a in points]
    return Workload(
        "tour",
        [EXAMPLES / "tsp.qbm", path],
        n * n,
        {"dist": np.array(dist, dtype=float)},
        np.eye(n).ravel(),
        sum(dist[a - 1][a] for a in range(n)),
        quadratic=lambda: (
            (a * n + t, b * n + (t + 1) % n, dist[a][b])
            for a in range(n)
            for b in range(n)
            if a != b
            for t in range(n)
        ),
        one_hot=grid_lines(n),
        given={"dist": np.array(dist, dtype=float)},
    )


def tour_by_choices(folder: Path, n: int) -> Workload:
    """The peers have no choices, and take the bits."""
    work = tour(folder, n)
    return replace(work, arguments=[EXAMPLES / "tour_by_choices.qbm", *work.arguments[1:]])


def qap(folder: Path, source: str | int) -> Workload:
    if isinstance(source, str):
        path = instance(f"qaplib/{source}.json")
    else:
        upper = np.triu(np.random.default_rng(1).integers(0, 100, (2, source, source)), 1)
        path = saved(folder, n=source, flow=upper[0] + upper[0].T, dist=upper[1] + upper[1].T)
    data = json.loads(path.read_text())
    n, flow, dist = data["n"], data["flow"], data["dist"]

    def terms() -> Iterator[tuple[int, int, float]]:
        pairs = [(k, m, dist[k][m]) for k in range(n) for m in range(n) if dist[k][m]]
        for i, j in ((i, j) for i in range(n) for j in range(n) if flow[i][j]):
            yield from ((i * n + k, j * n + m, flow[i][j] * far) for k, m, far in pairs)

    arrays = {"flow": np.array(flow, dtype=float), "dist": np.array(dist, dtype=float)}
    cost = (arrays["flow"] * arrays["dist"]).sum()
    return Workload(
        "qap",
        [EXAMPLES / "qap.qbm", path],
        n * n,
        arrays,
        np.eye(n).ravel(),
        cost,
        quadratic=terms,
        one_hot=grid_lines(n),
        given={"n": n, **arrays},
    )


def knapsack(folder: Path, n: int) -> Workload:
    data = json.loads(instance(f"knapsack/knapPI_1_{1000 if n == 1000 else 10000}_1000_1.json").read_text())
    value, weight = np.array(data["value"][:n]), np.array(data["weight"][:n])
    capacity = data["capacity"] * n // len(data["value"])
    # The point fills the knapsack exactly, so that every tool's slack is at one of its ends.
    point, room = np.zeros(n), capacity
    for item in np.argsort(-weight):
        if weight[item] <= room:
            point[item], room = 1, room - weight[item]
    capacity -= int(room)
    arrays = {"value": value.astype(float), "weight": weight.astype(float), "capacity": capacity}
    return Workload(
        "knapsack",
        # Presolve would leave a few dozen items, and so win the race for us.
        [
            EXAMPLES / "knapsack.qbm",
            saved(folder, value=value, weight=weight, capacity=capacity),
            "--keep=feasible",
        ],
        n,
        arrays,
        point,
        -value @ point,
        linear=lambda: enumerate((-value).tolist()),
        given=arrays,
        keep="feasible",
    )


def partition(folder: Path, n: int) -> Workload:
    number, point = np.random.default_rng(1).integers(1, 10_000, n), np.arange(n) % 2
    arguments = [EXAMPLES / "number_partitioning.qbm", saved(folder, number=number)]
    return Workload(
        "partition",
        arguments,
        n,
        {"number": number.astype(float)},
        point,
        float(number @ (2 * point - 1)) ** 2,
        given={"number": number.astype(float)},
    )


def max_cut(folder: Path, n: int) -> Workload:
    path = instance("gset/G70") if n == 10_000 else saved_graph(folder / "graph.clq", n, random_edges(n, n))
    edges = np.loadtxt(path, int, skiprows=1, usecols=(0, 1) if n == 10_000 else (1, 2)) - 1
    point, pairs = np.arange(n) % 2, edges.tolist()
    return Workload(
        "max_cut",
        [EXAMPLES / "max_cut.qbm", path],
        n,
        {"edges": edges},
        point,
        -(edges.sum(axis=1) % 2).sum(),
        linear=lambda: ((end, -1) for pair in pairs for end in pair),
        quadratic=lambda: ((u, v, 2) for u, v in pairs),
        given={"G": {"nodes": range(n), "edges": edges}},
    )


def stable_set(folder: Path, count: int) -> Workload:
    n = max(count // 50, 1000)
    edges, point = random_edges(n, count), np.arange(n) == 0
    first, second = edges.T.tolist()
    return Workload(
        "stable_set",
        [EXAMPLES / "stable_set.qbm", saved_graph(folder / "graph.clq", n, edges)],
        n,
        {"edges": edges},
        point,
        -1,
        linear=lambda: ((v, -1) for v in range(n)),
        conflicts=lambda: zip(first, second, strict=True),
        given={"G": {"nodes": range(n), "edges": edges}},
    )


def isomorphism(folder: Path, n: int) -> Workload:
    """A circulant graph of degree four, in which degrees rule out no match, and a shuffled copy."""
    order = np.random.default_rng(1).permutation(n)
    edges = np.array([sorted((v, (v + step) % n)) for v in range(n) for step in (1, 7)])
    apart = 1 - np.eye(n)
    apart[order[edges[:, 0]], order[edges[:, 1]]] = apart[order[edges[:, 1]], order[edges[:, 0]]] = 0
    files = [saved_graph(folder / "G.clq", n, edges), saved_graph(folder / "H.clq", n, order[edges])]
    pairs, others = edges.tolist(), np.argwhere(apart).tolist()
    return Workload(
        "isomorphism",
        [EXAMPLES / "graph_isomorphism.qbm", f"-DG={files[0]}", f"-DH={files[1]}"],
        n * n,
        {"edges": edges, "apart": apart},
        np.eye(n)[order].ravel(),
        0,
        conflicts=lambda: ((i * n + u, j * n + v) for i, j in pairs for u, v in others),
        one_hot=grid_lines(n),
        given={"G": edges, "H": order[edges]},
    )


def labs(_: Path, n: int) -> Workload:
    point = np.random.default_rng(1).integers(0, 2, n)
    spins = 2 * point - 1
    energy = sum((spins[:-k] @ spins[k:]) ** 2 for k in range(1, n))
    return Workload("labs", [EXAMPLES / "labs.qbm", f"-Dn={n}"], n, {}, point, float(energy), given={"n": n})


def labs_terms(n: int) -> dict[frozenset[int], float]:
    """Over spins."""
    terms: dict[frozenset[int], float] = defaultdict(float)
    for k in range(1, n):
        for i in range(n - k):
            for j in range(n - k):
                terms[frozenset({i, i + k} ^ {j, j + k})] += 1
    return terms


def distances(n: int) -> Any:
    """Of the points of clustering.qbm, above the diagonal. Working them out is part of each tool's time."""
    index = np.arange(1, n + 1)
    x, y = index * 7919 % 10007 / 1000, index * 104729 % 10009 / 1000
    return np.triu(np.round(np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2), 2), 1)


def clustering(_: Path, n: int) -> Workload:
    cluster = np.arange(n) % 4

    def terms() -> Iterator[tuple[int, int, float]]:
        for i, row in enumerate(distances(n).tolist()):
            yield from ((4 * i + c, 4 * j + c, row[j]) for j in range(i + 1, n) for c in range(4))

    return Workload(
        "clustering",
        [ROOT / "tests" / "bench" / "clustering.qbm", f"-Dn={n}"],
        4 * n,
        {},
        np.eye(4)[cluster].ravel(),
        distances(n)[cluster[:, None] == cluster].sum(),
        quadratic=terms,
        one_hot=np.arange(4 * n).reshape(n, 4).tolist(),
        given={"n": n},
    )


def job_shop_conflicts(data: dict[str, Any]) -> Any:
    """Pairs of bits, of which each says that an operation starts at a time. The last operation is the end."""
    mach, dur, horizon = data["mach"].ravel(), data["dur"].ravel(), data["H"]
    n, (early, late) = len(data["dur"]), np.indices((horizon, horizon))
    pairs = []
    for a in range(n * n):
        others = [(a + 1 if (a + 1) % n else n * n, late < early + dur[a])]
        for b in np.flatnonzero(mach[a + 1 :] == mach[a]) + a + 1:
            others.append((int(b), (late < early + dur[a]) & (early < late + dur[b])))
        pairs += [np.argwhere(clash) + np.array([a, b]) * horizon for b, clash in others]
    return np.concatenate(pairs)


def job_shop(folder: Path, n: int) -> Workload:
    """n jobs on n machines. The peers take the textbook's bit for each operation and time."""
    random = np.random.default_rng(1)
    mach, dur = np.argsort(random.random((n, n)), axis=1), random.integers(1, 6, (n, n))
    start, job_ends, machine_ends = np.zeros((n, n), int), np.zeros(n, int), np.zeros(n, int)
    for step, job in np.ndindex(n, n):
        start[job, step] = max(job_ends[job], machine_ends[mach[job, step]])
        job_ends[job] = machine_ends[mach[job, step]] = start[job, step] + dur[job, step]
    horizon = int(job_ends.max()) + 1
    data = {"n": n, "H": horizon, "mach": mach, "dur": dur}
    cells = np.arange((n * n + 1) * horizon).reshape(-1, horizon)
    return Workload(
        "job_shop",
        [ROOT / "tests" / "bench" / "job_shop.qbm", saved(folder, **data)],
        cells.size,
        data,
        np.eye(horizon)[[*start.ravel(), horizon - 1]].ravel(),
        horizon - 1,
        linear=lambda: zip(cells[-1].tolist(), range(horizon), strict=True),
        conflicts=lambda: zip(*job_shop_conflicts(data).T.tolist(), strict=True),
        one_hot=cells.tolist(),
        given=data,
        has_same_bits=False,
    )


def lp_file(folder: Path, rows: int) -> Workload:
    """Set partitioning with ten variables a row, of which the first is a planted solution."""
    random, n = np.random.default_rng(1), 3 * rows
    cost, point = random.integers(1, 100, n), np.arange(n) < rows
    members = rows + (
        random.integers(0, 2 * rows, (rows, 1)) + np.cumsum(random.integers(1, rows // 5, (rows, 9)), axis=1)
    ) % (2 * rows)
    lines = ["Minimize", " obj:", *(f" + {size} x{k}" for k, size in enumerate(cost)), "Subject To"]
    lines += [
        f" r{k}: x{k} + " + " + ".join(f"x{m}" for m in row) + " = 1"
        for k, row in enumerate(members.tolist())
    ]
    path = folder / "model.lp"
    path.write_text("\n".join([*lines, "Binary", *(f" x{k}" for k in range(n)), "End", ""]))
    return Workload("lp", [path], n, {"path": str(path)}, point, float(cost @ point))


# Each at its usual size, and then at about ten times the terms of the one before.
SERIES: list[tuple[Callable[[Path, Any], Workload], dict[str, Any]]] = [
    (tour, {"tour, kroA100": 100, "tour, 215 cities": 215}),
    (tour_by_choices, {"tour by choices, kroA100": 100, "tour by choices, 215 cities": 215}),
    (qap, {"QAP, nug30": "nug30", "QAP, 49 random": 49}),
    (qap, {"QAP, tai50a": "tai50a", "QAP, 89 random": 89}),
    (knapsack, {"knapsack, 1,000": 1000, "knapsack, 3,162": 3162}),
    (partition, {"partition, 1,000": 1000, "partition, 3,162": 3162}),
    (max_cut, {"max cut, G70": 10_000, "max cut, 100,000 edges": 100_000}),
    (stable_set, {"stable set, 1M edges": 1_000_000, "stable set, 10M edges": 10_000_000}),
    (isomorphism, {"isomorphism, 100": 100, "isomorphism, 215": 215}),
    (labs, {"labs, 30": 30, "labs, 64": 64}),
    (clustering, {"clustering, 1,500": 1500, "clustering, 4,743": 4743}),
    (job_shop, {"job shop, 10 x 10": 10, "job shop, 16 x 16": 16}),
    (lp_file, {"LP, 20,000 rows": 20_000, "LP, 200,000 rows": 200_000}),
]
SMALL: dict[Callable[[Path, Any], Workload], int] = {
    tour: 8,
    tour_by_choices: 8,
    qap: 5,
    knapsack: 210,
    partition: 20,
    max_cut: 50,
    stable_set: 1000,
    isomorphism: 16,
    labs: 8,
    clustering: 9,
    job_shop: 3,
    lp_file: 50,
}
