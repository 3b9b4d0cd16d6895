"""Turns Python's data into the files and definitions that the compiler reads.

pandas, NetworkX and SciPy are recognized by their shape, so that none of them has to be installed.
"""

import json
import os
import warnings
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import CompileWarning, InputError
from ._frames import (
    frame_json,
    holds_cells,
    is_missing,
    is_numbered,
    key_text,
    records_json,
    scalar,
    values_of,
)


def _keyed(index: Any, values: list[Any]) -> Any:
    if is_numbered(index):
        return values
    return _nested(dict(zip(index.tolist(), values, strict=True)), len(values))


def _nested(mapping: Mapping[Any, Any], size: int) -> dict[str, Any]:
    """{(1, 2): 5} becomes {"1": {"2": 5}}."""
    if len(mapping) != size:
        raise ValueError("a key is repeated")
    result: dict[str, Any] = {}
    for key, value in mapping.items():
        *outer, last = map(key_text, key if isinstance(key, tuple) else (key,))
        level = result
        for part in outer:
            level = level.setdefault(part, {})
            if not isinstance(level, dict):
                raise ValueError(f"the key {key!r} has more parts than one before it")
        if last in level:
            raise ValueError(f"the key {key!r} is repeated")
        level[last] = _nested(value, len(value)) if isinstance(value, Mapping) else value
    return result


def _is_graph(value: Any) -> bool:
    return hasattr(value, "nodes") and hasattr(value, "is_directed") and not hasattr(value, "iloc")


def _graph(graph: Any, attribute: str = "weight") -> dict[str, Any]:
    """Parallel edges add up, as they do in NetworkX's cuts and matrices."""
    names = {node: ",".join(map(key_text, node)) if isinstance(node, tuple) else node for node in graph.nodes}
    edges: list[tuple[Any, ...]] = [
        (names[u], names[v]) if value is None else (names[u], names[v], value)
        for u, v, value in graph.edges(data=attribute)
    ]
    if graph.is_multigraph():
        sums: dict[tuple[Any, Any], Decimal] = {}
        for u, v, *weight in edges:
            sums[u, v] = sums.get((u, v), Decimal()) + Decimal(str(weight[0] if weight else 1))
        edges = [
            (u, v, int(total) if total == int(total) else float(total)) for (u, v), total in sums.items()
        ]
    return {"nodes": list(names.values()), "edges": edges, "directed": graph.is_directed()}


def _plain(value: Any) -> Any:
    """For whatever `json` does not know."""
    if is_missing(value):
        raise ValueError("it holds NaN, or another mark of a missing value")
    if (simple := scalar(value)) is not value:
        return simple
    if isinstance(value, np.ndarray):
        # These have no exact counterpart in Python, so each entry comes back here.
        if value.dtype.kind in "mM" or (value.dtype.kind == "f" and value.dtype.itemsize != 8):
            return list(np.asarray(value)) if value.ndim > 0 else value[()]
        return value.tolist()
    if isinstance(value, set | frozenset):
        return sorted(value, key=lambda member: (type(member).__name__, member))
    if _is_graph(value):
        return _graph(value)
    if hasattr(value, "iloc") and value.ndim == 1:
        return _keyed(value.index, values_of(value))
    if hasattr(value, "iloc"):
        rows = zip(*(values_of(value.iloc[:, k]) for k in range(value.shape[1])), strict=True)
        return _keyed(value.index, [_keyed(value.columns, list(row)) for row in rows])
    if hasattr(value, "toarray"):
        return value.toarray()
    if isinstance(value, Mapping):
        return _nested(value, len(value))
    if hasattr(value, "columns"):
        raise TypeError(
            f"a {type(value).__module__.partition('.')[0]} table must be converted to pandas first"
        )
    if hasattr(value, "__iter__") and not isinstance(value, bytes | np.generic):
        return list(value)
    raise TypeError(f"{type(value).__name__} is not a number, a string, a collection or a graph")


def as_json(value: Mapping[Any, Any]) -> str:
    return json.dumps(_nested(value, len(value)), default=_plain, allow_nan=False, ensure_ascii=False)


def _buffer(value: Any) -> NDArray[Any] | None:
    """The value as an array that the compiler reads in place, if it is plain numbers in order."""
    if isinstance(value, range) and max(abs(value.start), abs(value.stop)) < 2**62:
        value = np.arange(value.start, value.stop, value.step)
    elif hasattr(value, "iloc") and all(map(is_numbered, value.axes)):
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
    if graph.is_directed() or graph.is_multigraph():
        return graph
    edges = chain.from_iterable(graph.edges(data="weight", default=1))
    numbers = [*graph.nodes, *edges]
    if set(map(type, numbers)) != {int} or max(max(numbers), -min(numbers)) >= 2**62:
        return graph
    nodes, flat = np.split(np.array(numbers, np.int64), [len(graph.nodes)])
    return {"nodes": nodes, "edges": flat.reshape(-1, 3)} if len(flat) > 0 else graph


def _as_file(name: str, value: Any) -> _core.File:
    if type(value).__module__ == "networkx.classes.reportviews":
        value = dict(value) if "Degree" in type(value).__name__ else list(value)
    if hasattr(value, "iloc") and value.ndim == 2 and _buffer(value) is None and holds_cells(value):
        return _core.File(f"data[{name!r}]", frame_json(value, name))
    if (
        hasattr(value, "iloc")
        and value.ndim == 1
        and value.index.nlevels > 1
        and all(value.index.names)
        and holds_cells(value.to_frame())
    ):
        # The names of its levels say which key is which.
        return _core.File(f"data[{name!r}]", frame_json(value.to_frame(name), name))
    if isinstance(value, list) and value and all(isinstance(row, Mapping) and name in row for row in value):
        return _core.File(f"data[{name!r}]", records_json(value, name))
    if _is_graph(value):
        has_attribute = any(name in attributes for *_, attributes in value.edges(data=True))
        value = _graph(value, name) if has_attribute else _numbered_graph(value)
    is_graph = isinstance(value, Mapping) and "edges" in value and set(value) <= {"nodes", "edges"}
    members = value if is_graph else {"": value}
    buffers = {key: buffer for key, member in members.items() if (buffer := _buffer(member)) is not None}
    if len(buffers) == len(members):
        file = _core.File(f"data[{name!r}]")
        for key, buffer in buffers.items():
            file.add_array(str(name), key, buffer)
        return file
    if hasattr(value, "iloc") and value.ndim == 1 and not is_numbered(value.index):
        # A set takes its values alone.
        return _core.File(f"data[{name!r}]", as_json({name: value, "": values_of(value)}))
    return _core.File(f"data[{name!r}]", as_json({name: value}))


def _warn_of_reordered_rows(data: Mapping[Any, Any]) -> None:
    """pandas would match these by their index, but a default index counts as order."""
    in_order = {
        name: len(value)
        for name, value in data.items()
        if hasattr(value, "iloc") and is_numbered(value.index)
    }
    for other, value in data.items():
        index = value.index if hasattr(value, "iloc") else value
        if getattr(index, "is_monotonic_increasing", True):
            continue
        for name in (name for name, size in in_order.items() if set(index) == set(range(size))):
            warnings.warn(
                f"data[{name!r}]: warning: its rows go in their order, not by the keys of data[{other!r}]\n"
                "  note: to match them by key, name its index, as with rename_axis('id')",
                CompileWarning,
                stacklevel=4,
            )


def convert(data: Any) -> tuple[list[_core.File], list[tuple[str, str]]]:
    files, definitions = [], []
    is_list = isinstance(data, list | tuple)
    for number, item in enumerate(data if is_list else [] if data is None else [data]):
        place = f"data[{number}]" if is_list else "data"
        try:
            if isinstance(item, str | os.PathLike):
                files.append(_core.File(os.fsdecode(item)))
            elif hasattr(item, "iloc"):
                files.append(_core.File(place, frame_json(item.to_frame() if item.ndim == 1 else item, None)))
            elif isinstance(item, Mapping):
                _warn_of_reordered_rows(item)
                for name, value in item.items():
                    place = f"data[{name!r}]"
                    if not isinstance(name, str) or not name:
                        raise TypeError("the keys of data are the names of the model")
                    if isinstance(value, str | os.PathLike | Fraction):
                        definitions.append((name, str(value)))
                    else:
                        files.append(_as_file(name, value))
            else:
                raise InputError(
                    "quboc: error: data is a dict, a path, a DataFrame or a list of those, "
                    f"not {type(item).__name__}"
                )
        except (TypeError, ValueError, ArithmeticError, RecursionError) as problem:
            reason = "it holds NaN or an infinity" if "Out of range float" in str(problem) else problem
            raise InputError(f"{place}: error: {reason}") from None
    return files, definitions
