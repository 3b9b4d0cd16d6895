"""pandas' frames as tables, and Python's values as the cells of one."""

import datetime
import json
import math
from decimal import Decimal
from typing import Any

import numpy as np


def is_numbered(index: Any) -> bool:
    """Whether an index is just the default 0, 1, 2, which stands for order. One with a name holds keys."""
    return type(index).__name__ == "RangeIndex" and (index.start, index.step, index.name) == (0, 1, None)


def _clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{rest:02}" if rest else "")


def is_missing(value: Any) -> bool:
    if isinstance(value, np.datetime64 | np.timedelta64):
        return bool(np.isnat(value))
    is_nan = isinstance(value, float | np.floating) and math.isnan(value)
    return value is None or is_nan or type(value).__name__ in ("NAType", "NaTType")


def scalar(value: Any) -> Any:
    """As JSON can hold it. A time or a date is its text, as in a file, and other objects stay as they are."""
    if isinstance(value, np.datetime64 | np.timedelta64):
        value = value.astype(f"{value.dtype.kind}8[us]").item()
    if isinstance(value, datetime.timedelta):
        if value.total_seconds() < 0:
            raise ValueError(f"the duration {value} is negative; give it as a number")
        return _clock(value.total_seconds())
    if isinstance(value, datetime.time | datetime.datetime) and value.tzinfo is not None:
        # With its zone it is text that no `type` takes, so the zone is never just dropped.
        return value.isoformat()
    if isinstance(value, datetime.time):
        return _clock(3600 * value.hour + 60 * value.minute + value.second)
    if isinstance(value, datetime.datetime):
        return (
            str(value.date()) if value.time() == datetime.time() else f"{value.date()} {scalar(value.time())}"
        )
    if isinstance(value, datetime.date):
        return str(value)
    if isinstance(value, np.floating):
        # A narrow float counts as its own shortest decimal, and a wide one keeps the digits that it has.
        if value.dtype.itemsize < 8 or not np.isfinite(value):
            return float(str(value))
        return float(value) if float(value) == value else scalar(Decimal(str(value)))
    if isinstance(value, Decimal):
        if not value.is_finite():
            return float(value)
        return int(value) if value == value.to_integral_value() else f"{value:f}"
    return value.item() if isinstance(value, np.integer | np.bool_ | np.str_) else value


def key_text(key: Any) -> str:
    key = scalar(key)
    return str(int(key) if isinstance(key, float) and key.is_integer() else key)


def _cell(value: Any) -> Any:
    if is_missing(value):
        return None
    value = scalar(value)
    if isinstance(value, float) and math.isfinite(value):
        # pandas turns integers into floats beside a NaN.
        return int(value) if value.is_integer() and abs(value) <= 2**53 else value
    return value if type(value) is int else str(value)


def values_of(column: Any) -> list[Any]:
    """The entries of a Series or an index, with those of a narrow float still narrow."""
    is_float = getattr(column.dtype, "kind", "") == "f" and column.dtype.itemsize != 8
    return list(column.array if is_float else column)


def holds_cells(frame: Any) -> bool:
    """False if its header has several levels, or its entries are collections."""
    first_row = frame.iloc[0] if len(frame) > 0 else []
    nests = any(isinstance(value, list | tuple | set | dict | np.ndarray) for value in first_row)
    return frame.columns.nlevels == 1 and not nests


def frame_json(frame: Any, name: str | None) -> str:
    """What `readFrame` takes. With a name, the frame is for that alone."""
    index = frame.index
    levels = [] if is_numbered(index) else [index.get_level_values(k) for k in range(index.nlevels)]
    columns = [*levels, *(frame.iloc[:, k] for k in range(frame.shape[1]))]
    header = [_cell(label) for label in [*(level.name for level in levels), *frame.columns]]
    table = {
        "name": name,
        "header": None if is_numbered(frame.columns) else header,
        "index": len(levels),
        "rows": list(zip(*(map(_cell, values_of(column)) for column in columns), strict=True)),
    }
    return json.dumps({"": table}, ensure_ascii=False)


def records_json(records: list[Any], name: str) -> str:
    """The same for a list of dicts, one a row."""
    header = list(dict.fromkeys(key for record in records for key in record))
    rows = [[_cell(record.get(key)) for key in header] for record in records]
    table = {"name": name, "header": list(map(_cell, header)), "index": 0, "rows": rows}
    return json.dumps({"": table}, ensure_ascii=False)
