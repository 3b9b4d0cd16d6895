"""Each peer's quickest documented way from a workload's data to a QUBO in memory.

A builder returns a `Built`. In its terms, the model's variables are numbers below the workload's size, and
any other label is a slack or an auxiliary. A builder raises NotImplementedError when its tool has no way to
state the workload.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

import dimod
import numpy as np
import pyqubo
import qubovert
from qiskit_optimization import QuadraticProgram
from qiskit_optimization.converters import QuadraticProgramToQubo
from workloads import Workload, labs_terms

Terms = Callable[[], Iterable[tuple[tuple[Any, ...], float]]]
WEIGHT = 100_000


@dataclass
class Built:
    """A tool's own finished QUBO."""

    # Lists its terms, to check them.
    terms: Terms
    # Hands it to dimod.
    to_dimod: Callable[[], Any]


def of_bqm(bqm: Any, label: Callable[[Any], Any] = lambda name: name) -> Built:
    return Built(terms_of_bqm(bqm, label), lambda: bqm)


def bqm_of_dict(terms: dict[tuple[Any, ...], float], offset: float = 0) -> Any:
    """From a dict by tuples of up to two variables, where a pair of one variable is linear too."""
    bqm = dimod.BQM("BINARY")
    bqm.add_quadratic_from((*key, size) for key, size in terms.items() if key and key[0] != key[-1])
    bqm.add_linear_from((key[0], size) for key, size in terms.items() if key and key[0] == key[-1])
    bqm.offset = offset + terms.get((), 0)
    return bqm


def bqm_of_numbered(terms: dict[tuple[int, ...], float], offset: float = 0) -> Any:
    """The same for variables that are numbers, through arrays, which is quicker."""
    offset += terms.pop((), 0)
    i, j = (np.fromiter(map(itemgetter(end), terms), np.int32, len(terms)) for end in (0, -1))
    values = np.fromiter(terms.values(), float, len(terms))
    order = np.lexsort((j, i))
    return dimod.BQM.from_numpy_vectors([], (i[order], j[order], values[order]), offset, "BINARY")


def terms_of_bqm(bqm: Any, label: Callable[[Any], Any] = lambda name: name) -> Terms:
    def terms() -> Iterable[tuple[tuple[Any, ...], float]]:
        binary = bqm.change_vartype("BINARY", inplace=False)
        linear, (i, j, values), offset, names = binary.to_numpy_vectors(return_labels=True, sort_labels=False)
        names = [label(name) for name in names]
        yield (), offset
        yield from (((name,), size) for name, size in zip(names, linear.tolist(), strict=True))
        yield from (
            ((names[a], names[b]), size)
            for a, b, size in zip(i.tolist(), j.tolist(), values.tolist(), strict=True)
        )

    return terms


def numbered(name: Any) -> Any:
    return int(name[1:]) if isinstance(name, str) and name[0] == "x" and name[1:].isdigit() else name


def with_dimod(work: Workload) -> Built:
    """The constraint methods of a BQM, which are quicker than a CQM and `cqm_to_bqm`."""
    if work.kind == "lp":
        return of_bqm(dimod.cqm_to_bqm(dimod.lp.load(work.data["path"]))[0], numbered)
    if work.kind == "labs":
        polynomial = dimod.BinaryPolynomial(labs_terms(work.size), "SPIN").to_binary()
        return of_bqm(dimod.make_quadratic(polynomial, WEIGHT, "BINARY"))
    bqm = dimod.BQM(work.size, "SPIN" if work.kind == "partition" else "BINARY")
    bqm.add_linear_from(work.linear())
    bqm.add_quadratic_from(work.quadratic())
    bqm.add_quadratic_from((u, v, WEIGHT) for u, v in work.conflicts())
    for line in work.one_hot:
        bqm.add_linear_equality_constraint([(k, 1) for k in line], WEIGHT, -1)
    if work.kind == "partition":
        bqm.add_linear_equality_constraint(list(enumerate(work.data["number"])), 1, 0)
    if work.kind == "knapsack":
        terms = list(enumerate(work.data["weight"]))
        bqm.add_linear_inequality_constraint(terms, WEIGHT, "fits", ub=work.data["capacity"])
    return of_bqm(bqm)


def with_dimod_cqm(work: Workload) -> Built:
    if work.kind not in ("tour", "qap"):
        raise NotImplementedError
    cqm = dimod.ConstrainedQuadraticModel()
    cqm.add_variables("BINARY", work.size)
    cqm.set_objective(work.quadratic())
    for line in work.one_hot:
        cqm.add_constraint_from_iterable(((k, 1) for k in line), "==", 1)
    return of_bqm(dimod.cqm_to_bqm(cqm)[0])


def with_numpy(work: Workload) -> Built:
    """No modelling tool: the tour's arrays worked out by hand, and handed to dimod."""
    if work.kind != "tour":
        raise NotImplementedError
    dist = work.data["dist"]
    n = len(dist)
    cells = np.arange(n * n, dtype=np.int32).reshape(n, n)
    (a, b), (low, high) = np.nonzero(1 - np.eye(n)), np.triu_indices(n, 1)
    i = np.concatenate([cells[a].ravel(), cells[:, low].ravel(), cells[low].ravel()])
    j = np.concatenate([np.roll(cells, -1, axis=1)[b].ravel(), cells[:, high].ravel(), cells[high].ravel()])
    values = np.concatenate([np.repeat(dist[a, b], n), np.full(2 * n * len(low), 2.0 * WEIGHT)])
    return of_bqm(
        dimod.BQM.from_numpy_vectors(np.full(n * n, -2.0 * WEIGHT), (i, j, values), 2 * n * WEIGHT, "BINARY")
    )


def with_pyqubo(work: Workload) -> Built:
    if work.kind == "lp":
        raise NotImplementedError
    x: list[Any] = [pyqubo.Binary(f"x{k}") for k in range(work.size)]
    parts = [size * x[k] for k, size in work.linear()] + [
        size * x[u] * x[v] for u, v, size in work.quadratic()
    ]
    parts += [WEIGHT * x[u] * x[v] for u, v in work.conflicts()]
    parts += [WEIGHT * (sum(x[k] for k in line) - 1) ** 2 for line in work.one_hot]
    if work.kind == "knapsack":
        load = sum(size * bit for size, bit in zip(work.data["weight"].tolist(), x, strict=True))
        parts.append(
            WEIGHT
            * (load + pyqubo.LogEncInteger("slack", (0, work.data["capacity"])) - work.data["capacity"]) ** 2
        )
    if work.kind == "partition":
        parts.append(
            sum(size * (2 * bit - 1) for size, bit in zip(work.data["number"].tolist(), x, strict=True)) ** 2
        )
    if work.kind == "labs":
        parts += [
            sum((2 * x[i] - 1) * (2 * x[i + k] - 1) for i in range(work.size - k)) ** 2
            for k in range(1, work.size)
        ]
    qubo, offset = sum(parts[1:], parts[0]).compile(WEIGHT).to_qubo()
    return Built(
        lambda: [((), offset), *((tuple(map(numbered, pair)), size) for pair, size in qubo.items())],
        lambda: bqm_of_dict(qubo, offset),
    )


def with_qubovert(work: Workload) -> Built:
    if work.kind == "lp":
        raise NotImplementedError
    model = qubovert.PCBO(
        qubovert.PUSO({tuple(key): size for key, size in labs_terms(work.size).items()}).to_pubo()
        if work.kind == "labs"
        else {}
    )
    for k, size in work.linear():
        model[(k,)] += size
    for u, v, size in (*work.quadratic(), *((u, v, WEIGHT) for u, v in work.conflicts())):
        model[u, v] += size
    for line in work.one_hot:
        model.add_constraint_eq_zero(dict([((), -1), *(((k,), 1) for k in line)]), lam=WEIGHT)
    if work.kind == "knapsack":
        load: dict[tuple[int, ...], int] = {(k,): size for k, size in enumerate(work.data["weight"].tolist())}
        model.add_constraint_le_zero({(): -work.data["capacity"], **load}, lam=WEIGHT)
    if work.kind == "partition":
        numbers = work.data["number"].tolist()
        model.add_constraint_eq_zero(
            dict([((), -sum(numbers)), *(((k,), 2 * size) for k, size in enumerate(numbers))])
        )
    qubo, names = model.to_qubo(), model.reverse_mapping
    return Built(
        lambda: ((tuple(names.get(k, f"aux{k}") for k in key), size) for key, size in qubo.items()),
        lambda: bqm_of_numbered(dict(qubo)),
    )


def with_qiskit(work: Workload) -> Built:
    if work.kind in ("lp", "labs"):
        raise NotImplementedError
    program, linear, constant = QuadraticProgram(), np.zeros(work.size), 0
    program.binary_var_list(work.size)
    for k, size in work.linear():
        linear[k] += size
    quadratic: Any = {(u, v): size for u, v, size in work.quadratic()} | dict.fromkeys(
        work.conflicts(), WEIGHT
    )
    if work.kind == "partition":
        number = work.data["number"]
        constant, linear, quadratic = (
            number.sum() ** 2,
            -4 * number.sum() * number,
            4 * np.outer(number, number),
        )
    program.minimize(constant, linear, quadratic)
    for line in work.one_hot:
        program.linear_constraint(dict.fromkeys(line, 1), "==", 1)
    if work.kind == "knapsack":
        program.linear_constraint(work.data["weight"], "<=", work.data["capacity"])
    result = QuadraticProgramToQubo().convert(program).objective

    def terms() -> Iterable[tuple[tuple[Any, ...], float]]:
        yield (), result.constant
        yield from (((k,), size) for k, size in result.linear.to_dict().items())
        yield from result.quadratic.to_dict().items()

    def to_dimod() -> Any:
        matrix = result.quadratic.coefficients.tocoo()
        couplings = (matrix.row, matrix.col, matrix.data)
        return dimod.BQM.from_numpy_vectors(result.linear.to_array(), couplings, result.constant, "BINARY")

    return Built(terms, to_dimod)


PEERS: dict[str, Callable[[Workload], Built]] = {
    "dimod": with_dimod,
    "dimod CQM": with_dimod_cqm,
    "PyQUBO": with_pyqubo,
    "qubovert": with_qubovert,
    "Qiskit": with_qiskit,
}
