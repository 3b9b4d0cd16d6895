"""Clients' own result objects, as plain samples. No client is imported."""

from collections import Counter
from collections.abc import Mapping
from numbers import Integral
from typing import Any, Literal

import numpy as np

from ._errors import InputError

Side = Literal["left", "right"]


def _only(items: Any, what: str) -> Any:
    if len(items) != 1:
        raise InputError(f"quboc: error: this result holds {len(items)} {what}; give decode one of them")
    return items[0]


def _from_qiskit(result: Any) -> Any:
    if hasattr(result, "quasi_dists"):
        result = _only(result.quasi_dists, "distributions")
    if type(result).__name__ == "PrimitiveResult":
        result = _only(result, "circuits")
    if hasattr(result, "join_data"):
        result = result.join_data()
    counts = result.get_counts() if hasattr(result, "get_counts") else result
    if not isinstance(counts, Mapping):
        counts = _only(counts, "circuits")
    return {hex(key) if isinstance(key, int) else key: count for key, count in counts.items()}


def _from_cirq(result: Any) -> Counter[str]:
    """The importer of OpenQASM gives each bit a key, from c_0 on."""
    bits = result.measurements
    keys = [f"c_{k}" for k in range(len(bits))]
    rows = (
        np.hstack([bits[key] for key in keys]) if set(keys) == set(bits) else _only([*bits.values()], "keys")
    )
    return Counter("".join(map(str, row)) for row in rows.astype(int))


def _are_positions(samples: Mapping[Any, Any]) -> bool:
    return set(samples) == set(range(len(samples))) and all(value in (-1, 0, 1) for value in samples.values())


def plain_samples(samples: Any) -> tuple[Any, Side | None]:
    """Also where variable 0 is, if the object tells."""
    client = type(samples).__module__.partition(".")[0]
    if client in ("qiskit", "qiskit_aer", "qiskit_ibm_runtime"):
        return _from_qiskit(samples), "right"
    if client == "braket":
        return dict(samples.measurement_counts), "left"
    if client == "cirq":
        return _from_cirq(samples), "left"
    if client == "gurobipy":
        return {variable.VarName: variable.X for variable in samples.getVars()}, None
    if client == "pyscipopt":
        names = [each for each in samples.getVars() if each.name not in ("quadobjvar", "nlobjvar")]
        return {variable.name: samples.getVal(variable) for variable in names}, None
    if hasattr(samples, "get_counts"):
        samples = samples.get_counts()
    if isinstance(samples, Mapping):
        if all(isinstance(key, Integral) for key in samples) and not _are_positions(samples):
            return {hex(key): count for key, count in samples.items()}, None
        return {str(key): value for key, value in samples.items()}, None
    if isinstance(samples, np.ndarray | tuple) and len(samples) > 0 and isinstance(samples[0], str):
        return list(map(str, samples)), None
    return samples, None
