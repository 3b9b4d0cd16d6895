"""Turns Python's data into the files and definitions that the compiler reads.

pandas, NetworkX and SciPy are recognized by their shape, so that none of them has to be installed.
"""

import json
import os
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import InputError


def _is_numbered(index: Any) -> bool:
    """Whether a pandas index is just the default 0, 1, 2, which stands for order rather than for keys."""
    return type(index).__name__ == "RangeIndex" and index.start == 0 and index.step == 1


def _keyed(index: Any, values: list[Any]) -> Any:
    if _is_numbered(index):
        return values
    return _nested(dict(zip(index.tolist(), values, strict=True)), len(values))


def _nested(mapping: Mapping[Any, Any], size: int) -> dict[str, Any]:
    """{(1, 2): 5} becomes {"1": {"2": 5}}."""
    if len(mapping) != size:
        raise ValueError("a key is repeated")
    result: dict[str, Any] = {}
    for key, value in mapping.items():
        *outer, last = map(str, key if isinstance(key, tuple) else (key,))
        level = result
        for part in outer:
            level = level.setdefault(part, {})
        if last in level:
            raise ValueError(f"the key {key!r} is repeated")
        level[last] = _nested(value, len(value)) if isinstance(value, Mapping) else value
    return result


def _plain(value: Any) -> Any:
    """For whatever `json` does not know."""
    if isinstance(value, np.ndarray | np.generic):
        # Through text, a narrow float counts as its own shortest decimal rather than as that of a double.
        narrow = value.dtype.kind == "f" and value.dtype.itemsize < 8
        return (value.astype(str).astype(float) if narrow else value).tolist()
    if isinstance(value, Decimal):
        return int(value) if value == value.to_integral_value() else str(value)
    if isinstance(value, set | frozenset):
        return sorted(value, key=lambda member: (type(member).__name__, member))
    if hasattr(value, "nodes") and hasattr(value, "edges"):
        names = {node: ",".join(map(str, node)) if isinstance(node, tuple) else node for node in value.nodes}
        edges = [(names[u], names[v], weight) for u, v, weight in value.edges(data="weight", default=1)]
        return {"nodes": list(names.values()), "edges": edges}
    if hasattr(value, "columns"):
        return _keyed(value.index, [_keyed(value.columns, row) for row in _plain(value.to_numpy())])
    if hasattr(value, "iloc"):
        return _keyed(value.index, _plain(value.to_numpy()))
    if hasattr(value, "toarray"):
        return _plain(value.toarray())
    if hasattr(value, "__iter__") and not isinstance(value, bytes):
        return list(value)
    raise TypeError(f"{type(value).__name__} is not a number, a string, a collection or a graph")


def as_json(value: Mapping[Any, Any]) -> str:
    return json.dumps(_nested(value, len(value)), default=_plain, allow_nan=False, ensure_ascii=False)


def _buffer(value: Any) -> NDArray[Any] | None:
    """The value as an array that the compiler reads in place, if it is plain numbers in order."""
    if isinstance(value, range) and max(abs(value.start), abs(value.stop)) < 2**62:
        value = np.arange(value.start, value.stop, value.step)
    elif hasattr(value, "iloc") and all(map(_is_numbered, value.axes)):
        value = value.to_numpy()
    elif hasattr(value, "toarray"):
        value = value.toarray()
    if type(value) not in (np.ndarray, np.matrix, np.memmap) or value.ndim == 0 or value.size == 0:
        return None
    kind, width = value.dtype.kind, value.dtype.itemsize
    if kind in "bi" or (kind == "u" and value.max() < 2**63):
        return np.ascontiguousarray(value, np.int64)
    if kind == "f" and width in (4, 8):
        return np.ascontiguousarray(value, np.float32 if width == 4 else np.float64)
    return None


def _numbered_graph(graph: Any) -> Any:
    """A NetworkX graph as arrays if its nodes and its weights are all short integers, and else as it is."""
    edges = chain.from_iterable(graph.edges(data="weight", default=1))
    numbers = [*graph.nodes, *edges]
    if set(map(type, numbers)) != {int} or max(max(numbers), -min(numbers)) >= 2**62:
        return graph
    nodes, flat = np.split(np.array(numbers, np.int64), [len(graph.nodes)])
    return {"nodes": nodes, "edges": flat.reshape(-1, 3)} if len(flat) > 0 else graph


def _as_file(name: str, value: Any) -> _core.File:
    if hasattr(value, "nodes") and hasattr(value, "edges") and not hasattr(value, "iloc"):
        value = _numbered_graph(value)
    is_graph = isinstance(value, Mapping) and "edges" in value and set(value) <= {"nodes", "edges"}
    members = value if is_graph else {"": value}
    buffers = {key: buffer for key, member in members.items() if (buffer := _buffer(member)) is not None}
    if len(buffers) == len(members):
        file = _core.File(f"data[{name!r}]")
        for key, buffer in buffers.items():
            file.add_array(str(name), key, buffer)
        return file
    try:
        return _core.File(f"data[{name!r}]", as_json({name: value}))
    except (TypeError, ValueError) as problem:
        reason = "it holds NaN or an infinity" if "Out of range float" in str(problem) else problem
        raise InputError(f"data[{name!r}]: error: {reason}") from None


def convert(data: Any) -> tuple[list[_core.File], list[tuple[str, str]]]:
    files, definitions = [], []
    for item in data if isinstance(data, list | tuple) else [] if data is None else [data]:
        if isinstance(item, str | os.PathLike):
            files.append(_core.File(os.fsdecode(item)))
        elif hasattr(item, "to_csv"):
            files.append(_core.File("table.csv", item.to_csv(index=not _is_numbered(item.index))))
        elif isinstance(item, Mapping):
            for name, value in item.items():
                if isinstance(value, str | os.PathLike | Fraction):
                    definitions.append((name, str(value)))
                else:
                    files.append(_as_file(name, value))
        else:
            raise InputError(
                "quboc: error: data is a dict, a path, a DataFrame or a list of those, "
                f"not {type(item).__name__}"
            )
    return files, definitions
