"""The values of one array, by index."""

import json
import re
from collections.abc import Mapping
from typing import Any

Index = int | str | tuple[int | str, ...]


class Array(dict[Index, Any]):
    """The values of an array by index. Several indices are a tuple."""

    def __init__(self, name: str, values: Mapping[Index, Any]) -> None:
        super().__init__(values)
        self.name = name

    def to_pandas(self) -> Any:
        """A DataFrame for two indices, and otherwise a Series, in the order of the model's sets."""
        import pandas as pd

        series = pd.Series(dict(self), name=self.name)
        if series.index.nlevels != 2:
            return series
        rows, columns = (series.index.get_level_values(level).unique() for level in (0, 1))
        return series.unstack().reindex(index=rows, columns=columns)


def _key(text: str) -> int | str:
    return int(text) if re.fullmatch(r"0|-?[1-9][0-9]{0,17}", text) else text


def _index(label: str) -> Index:
    """In a tuple, a string that holds a comma or starts with a quote is quoted."""
    parts = re.findall(r',("(?:[^"\\]|\\.)*"(?=,|$)|[^,]*)', f",{label}", re.DOTALL)
    if len(parts) == 1:
        return _key(label)
    return tuple(json.loads(part) if re.fullmatch(r'".*"', part) else _key(part) for part in parts)


def find_array(name: str, values: Mapping[str, Any], has_one_index: bool) -> Array | None:
    read = _key if has_one_index else _index
    own = {
        read(entry[len(name) + 1 : -1]): value
        for entry, value in values.items()
        if entry.startswith(f"{name}[") and entry.endswith("]")
    }
    return Array(name, own) if own else None
