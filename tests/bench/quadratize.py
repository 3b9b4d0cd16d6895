"""Auxiliaries, greatest coefficient and time, beside dimod, PyQUBO and qubovert."""

import math
import re
import tempfile
import time
from collections.abc import Callable, Sequence
from typing import Any

import dimod
import pyqubo
import qubovert
from common import EXAMPLES, compiled, instance, publish, quboc, seconds_of, tables

Polynomial = dict[tuple[int, ...], float]
PLAIN = ("--keep", "feasible", "--no-presolve")
NAMES = [f"autocorr_bern_{size}" for size in ("20_05", "20_10", "30_04", "40_10")]
NAMES += ["10by10CenterHigh1", "15by15CenterHigh1"]


def read_polynomial(arguments: list[Any]) -> Polynomial:
    """The terms over bits, from the IR."""
    text = quboc("opt", *arguments, "--passes", "encode").stdout
    body = re.split(r"^minimize.*\n", text, flags=re.MULTILINE)[1].split(";")[0]
    return {
        tuple(map(int, re.findall(r"\d+", names))): float(sign + (size or "1"))
        for sign, size, names in re.findall(r"(-?) ?(?:(\d+) )?([a-z]\S*)", body)
    }


def variables_of(terms: Any) -> set[Any]:
    return {index for term in terms for index in term}


def safe_strength(polynomial: Polynomial) -> float:
    """dimod and PyQUBO take one strength for all pairs. This one is always enough."""
    loads: dict[tuple[int, int], float] = {}
    for term, size in polynomial.items():
        for pair in ((a, b) for a in term for b in term if a < b and len(term) > 2):
            loads[pair] = loads.get(pair, 0) + abs(size)
    return max(loads.values())


def with_dimod(polynomial: Polynomial, strength: float) -> Any:
    return dimod.make_quadratic(polynomial, strength, "BINARY").to_qubo()[0]


def with_pyqubo(polynomial: Polynomial, strength: float) -> Any:
    bits = {index: pyqubo.Binary(f"x{index}") for index in variables_of(polynomial)}
    expression: Any = sum(
        math.prod((bits[index] for index in term), start=size) for term, size in polynomial.items()
    )
    return expression.compile(strength).to_qubo()[0]


def with_qubovert(polynomial: Polynomial, _: float) -> Any:
    return qubovert.PUBO(polynomial).to_qubo().Q


def cell(peer: Callable[[Polynomial, float], Any], polynomial: Polynomial) -> Sequence[object]:
    strength = safe_strength(polynomial)
    start = time.perf_counter()
    qubo = peer(polynomial, strength)
    seconds = time.perf_counter() - start
    added = len(variables_of(qubo)) - len(variables_of(polynomial))
    return [added, f"{max(map(abs, qubo.values())):,.0f}", f"{seconds:.3f}"]


def main() -> None:
    models: dict[str, list[Any]] = {name: [instance(f"poly/{name}.opb")] for name in NAMES}
    models |= {f"labs, n = {n}": [EXAMPLES / "labs.qbm", "-D", f"n={n}"] for n in (10, 20, 30)}
    rows: dict[str, list[Sequence[object]]] = {}
    for name, arguments in models.items():
        file, polynomial = compiled(*arguments, *PLAIN), read_polynomial(arguments)
        with tempfile.TemporaryDirectory() as folder:
            seconds = seconds_of("compile", *arguments, *PLAIN, "-o", f"{folder}/out.json")
        greatest = max(map(abs, file["linear"] + file["quadratic"]["value"]))
        ours = [file["counts"]["auxiliary"], f"{greatest:,}", f"{seconds:.3f}"]
        rows[name] = [ours, *(cell(peer, polynomial) for peer in (with_dimod, with_pyqubo, with_qubovert))]
    headings = ["Auxiliaries", "Greatest coefficient", "Seconds"]
    publish("quadratize", tables(headings, ["polynomial", "quboc", "dimod", "PyQUBO", "qubovert"], rows))


if __name__ == "__main__":
    main()
