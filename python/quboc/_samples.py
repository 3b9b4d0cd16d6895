"""Clients' own result objects, as what the compiler reads. No client is imported."""

import json
import os
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from numbers import Integral, Number
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _arguments, _core
from ._errors import InputError
from ._program import name_of

Side = Literal["left", "right"]


class ByName(dict[str, int]):
    """A sample whose labels are known to be names."""


def are_by_name(samples: Any) -> bool:
    items = samples if isinstance(samples, list | tuple) and samples else [samples]
    return all(isinstance(item, ByName) for item in items)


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
    read = result.measurements
    keys = [f"c_{k}" for k in range(len(read))]
    rows = (
        np.hstack([read[key] for key in keys]) if set(keys) == set(read) else _only([*read.values()], "keys")
    )
    return Counter("".join(map(str, row)) for row in rows.astype(int))


def from_client(samples: Any) -> tuple[Any, Side | None]:
    """Also where variable 0 is, if the object tells."""
    client = type(samples).__module__.partition(".")[0]
    if client in ("qiskit", "qiskit_aer", "qiskit_ibm_runtime"):
        return _from_qiskit(samples), "right"
    if client == "ommx_da4_adapter":
        return samples.model_dump(), None
    if client == "braket":
        return dict(samples.measurement_counts), "left"
    if client == "cirq":
        return _from_cirq(samples), "left"
    if client == "gurobipy":
        return ByName((variable.VarName, variable.X) for variable in samples.getVars()), None
    if client == "pyscipopt":
        if samples.getNSols() == 0:
            raise InputError("quboc: error: the solver found no solution")
        names = [each for each in samples.getVars() if each.name not in ("quadobjvar", "nlobjvar")]
        return ByName((variable.name, samples.getVal(variable)) for variable in names), None
    if client == "highspy":
        solution = samples.getSolution()
        if not solution.value_valid:
            raise InputError("quboc: error: the solver found no solution")
        names = samples.getLp().col_names_
        return ByName(zip(names, solution.col_value, strict=True)) if names else solution.col_value, None
    if not hasattr(samples, "iloc") and hasattr(samples, "get_counts"):
        return samples.get_counts(), None
    return samples, None


def _plain(value: Any) -> Any:
    """For whatever `json` does not know."""
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, Integral | np.bool_):
        return int(value)
    if isinstance(value, Number) and not isinstance(value, complex | np.complexfloating):
        return float(str(value)) if isinstance(value, np.floating) else float(value)  # type: ignore[arg-type]
    raise TypeError(f"{type(value).__name__} is not a value of a variable")


def _as_json(samples: Any) -> _core.File:
    try:
        return _core.File("", json.dumps(samples, default=_plain, allow_nan=False))
    except ValueError:
        raise InputError("quboc: error: the samples hold NaN or an infinity") from None


def bits(rows: Any) -> NDArray[np.int8]:
    values = np.atleast_2d(rows)
    if values.dtype.kind in "fO":
        values = values.astype(float)
        nearest = values.round()
        with np.errstate(invalid="ignore"):
            values = np.where(np.abs(values - nearest) <= 1e-5, nearest, values)
    is_on = values == 1 if values.dtype.kind in "biuf" and values.ndim == 2 else None
    if is_on is None or not ((is_on | (values == 0)).all() or (is_on | (values == -1)).all()):
        raise InputError("quboc: error: samples are rows of 0 and 1, or of -1 and +1")
    return np.ascontiguousarray(is_on, np.int8)


def _sample_set(
    has_integers: bool, rows: Any, labels: Iterable[Any], counts: Any = None, energies: Any = ()
) -> _core.File:
    """As dimod writes one, with 32 bits to a word unless some variables are integers."""
    values = np.atleast_2d(rows) if has_integers else bits(rows)
    texts = [
        int(label) if isinstance(label, int | np.integer) and name_of(label).isdigit() else name_of(label)
        for label in labels
    ]
    if values.shape[1] != len(texts):
        raise InputError(f"quboc: error: the samples have {values.shape[1]} columns, but {len(texts)} labels")
    if not has_integers and texts:
        padded = np.pad(values, [(0, 0), (0, -len(texts) % 32)])
        values = np.packbits(padded, axis=1, bitorder="little").view("<u4")
    vectors = {
        "num_occurrences": {"data": [1] * len(values) if counts is None else counts},
        "energy": {"data": [each if np.isfinite(each) else None for each in np.asarray(energies, float)]},
    }
    layout = {"type": "SampleSet", "variable_labels": texts, "sample_packed": not has_integers}
    return _as_json({**layout, "sample_data": {"data": values}, "vectors": vectors})


def by_name(sample: Mapping[Any, Any]) -> dict[str, Any]:
    named = {
        name_of(label) if not isinstance(label, str) else label: by_name(value)
        if isinstance(value, Mapping)
        else value
        for label, value in sample.items()
    }
    if len(named) < len(sample):
        raise InputError("quboc: error: two labels of this sample read the same")
    return named


def _are_counts(samples: Mapping[Any, Any], names: Collection[str], own: Collection[str]) -> bool:
    """Whether integer keys are the numbers of states, rather than the labels of one sample."""
    keys = set(map(str, samples))
    if len(keys) > 1 and keys == set(own):
        return False
    if not all(abs(value - round(value)) <= 1e-5 and abs(value) < 2 for value in samples.values()):
        return True
    if set(samples) == set(range(len(samples))):
        return False
    if len(samples) == len(names) and (keys == set(names) or set(samples) == set(range(1, len(names) + 1))):
        return False
    return len(keys) == 1 or not keys <= {*names, *own}


def _item(sample: Any) -> Any:
    """One of a list of samples."""
    if hasattr(sample, "_asdict") and hasattr(sample, "sample"):
        kept = ("sample", "energy", "num_occurrences")
        sample = {name: value for name, value in sample._asdict().items() if name in kept}
    elif hasattr(sample, "iloc"):
        sample = _series(sample)
    return by_name(sample) if isinstance(sample, Mapping) else sample


def _series(series: Any) -> dict[Any, Any]:
    if not series.index.is_unique:
        raise InputError("quboc: error: a label of this Series is repeated")
    return dict(zip(series.index.tolist(), series.tolist(), strict=True))


def _frame(frame: Any) -> _core.File:
    names = [label if isinstance(label, str) else name_of(label) for label in frame.columns]
    if "sample" in names and frame["sample"].dtype == object:
        return _as_json([by_name(row) for row in frame.to_dict("records")])
    # The index comes first, so that a header of numbers is never taken for a sample.
    return _core.File("", frame.set_axis(names, axis=1).reset_index(drop=True).to_csv(quoting=1))


def convert(
    samples: Any, names: Collection[str], own: Collection[str], has_labels: bool, has_integers: bool
) -> _core.File | NDArray[np.int8]:
    """A file, or rows without labels. `names` are the compiled variables, and `own` the user's."""
    if isinstance(samples, str | os.PathLike):
        return _core.File(_arguments.path("decode", samples))
    if hasattr(samples, "columns") and hasattr(samples, "to_csv"):
        return _frame(samples)
    if hasattr(samples, "iloc"):
        is_text = len(samples) > 0 and isinstance(samples.iloc[0], str | Mapping)
        samples = samples.tolist() if is_text else _series(samples)
    if hasattr(samples, "record") and hasattr(samples, "variables"):
        record = samples.record
        return _sample_set(
            has_integers, record.sample, samples.variables, record.num_occurrences, record.energy
        )
    if isinstance(samples, Mapping):
        if not all(isinstance(key, Integral) for key in samples):
            return _as_json(by_name(samples))
        if len(names) > 1 and set(samples) == set(range(1, len(names) + 1)) and set(samples.values()) == {1}:
            # Positions from 1 or counts, which only the options can tell.
            return _as_json(by_name(samples))
        if not has_labels and not has_integers and _are_counts(samples, names, own):
            return _as_json({hex(key): count for key, count in samples.items()})
        samples = [samples]
    if hasattr(samples, "_asdict") and hasattr(samples, "sample"):
        samples = [samples]
    if hasattr(samples, "columns"):
        return _sample_set(has_integers, samples, samples.columns)
    if isinstance(samples, tuple) and len(samples) == 2 and _are_rows_and_labels(*samples):
        return _sample_set(has_integers, *samples)
    if isinstance(samples, bytes | set | frozenset) or not isinstance(samples, Iterable):
        raise InputError(f"quboc: error: decode takes samples, not {type(samples).__name__}")
    if isinstance(samples, np.ndarray) and samples.dtype.kind not in "OU":
        if samples.dtype.names or np.ma.is_masked(samples):
            raise InputError(
                "quboc: error: this array has fields or a mask; give the sample set, or plain rows"
            )
        return _as_json(samples) if has_integers else bits(samples)
    items = [_item(sample) for sample in samples]
    if not items and names:
        raise InputError("quboc: error: there are no samples")
    is_json = has_integers or any(isinstance(item, Mapping | str) for item in items)
    return _as_json(items) if is_json else bits(items)


def _are_rows_and_labels(rows: Any, labels: Any) -> bool:
    """dimod's pair of an array and its labels, rather than two samples."""
    if isinstance(rows, str | Mapping | Number) or isinstance(labels, str | Mapping | Number):
        return False
    return np.ndim(rows) == 2 or not all(np.isscalar(label) and label in (-1, 0, 1) for label in labels)
