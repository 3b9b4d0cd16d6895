"""Checks of arguments, so that a wrong one is a `UsageError` that names it."""

import math
import operator
import os
from collections.abc import Iterable
from typing import Any

import numpy as np

from ._errors import UsageError


def _refusal(name: str, wanted: str, value: Any) -> UsageError:
    found = ascii(value) if isinstance(value, str | int | float | None) else type(value).__name__
    return UsageError(f"quboc: error: {name} takes {wanted}, not {found}")


def text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise _refusal(name, "a string", value)
    try:
        value.encode()
    except UnicodeError:
        raise UsageError(f"quboc: error: {name} holds a character that is not Unicode") from None
    return value


def path(name: str, value: Any) -> str:
    if not isinstance(value, str | os.PathLike) or os.fsdecode(value) == "" or "\0" in os.fsdecode(value):
        raise _refusal(name, "a path", value)
    return text(name, os.fsdecode(value))


def whole(name: str, value: Any, least: int = 0, greatest: int = 2**31 - 1) -> int:
    if not isinstance(value, int | np.integer) or not least <= value <= greatest:
        raise _refusal(name, f"a whole number in {least}..{greatest}", value)
    return operator.index(value)


def real(name: str, value: Any) -> float:
    try:
        if np.ndim(value) == 0 and not np.iscomplexobj(value) and math.isfinite(number := float(value)):
            return number
    except (TypeError, ValueError, OverflowError):
        pass
    raise _refusal(name, "a finite number", value)


def reals(name: str, values: Any) -> list[float]:
    if (
        isinstance(values, str | bytes | dict | set)
        or not isinstance(values, Iterable)
        or getattr(values, "ndim", 1) != 1
    ):
        raise _refusal(name, "a list of numbers", values)
    return [real(name, value) for value in values]


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, int | np.integer | np.bool_ | None):
        raise _refusal(name, "True or False", value)
    return bool(value)


def setting(name: str, value: Any) -> str:
    """The text of an option, which the compiler checks."""
    if hasattr(value, "__len__") and not isinstance(value, str) and getattr(value, "ndim", 1) != 0:
        raise _refusal(name, "one value", value)
    return text(name, str(value))
