"""Collects another tool's model in the flat arrays that the compiler reads."""

import math
import re
from array import array
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal
from enum import IntEnum
from fractions import Fraction
from numbers import Rational, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import InputError

_CONTROL = re.compile(r"[\x00-\x1f\x7f]")
_RELATIONS = {"<=": -1, "==": 0, ">=": 1}


class Kind(IntEnum):
    INTEGER = 0
    SPIN = 1
    REAL = 2
    CHOICE = 3


def name_of(label: Hashable) -> str:
    return _CONTROL.sub(" ", str(label)) or " "


class Program:
    """Terms belong to the objective until a row is begun, and then to the last row."""

    def __init__(self) -> None:
        self.maximizes = False
        self.is_single_precision = False
        self.labels: dict[str, Hashable] = {}
        """By name."""
        self._positions: dict[Hashable, int] = {}
        self._columns: list[tuple[str, int, float, float]] = []
        self._rows: list[tuple[str, int, int, float, float, float, bool]] = []
        self._coefficients, self._degrees, self._factors = array("d"), array("I"), array("I")
        self._exact: dict[int, str] = {}

    def add_variable(
        self, label: Hashable, kind: Kind = Kind.INTEGER, low: float = 0, high: float = 1
    ) -> None:
        name = name_of(label)
        if name in self.labels:
            raise InputError(
                f"quboc: error: two variables of the model have labels that read the same: "
                f"{self.labels[name]!r} and {label!r}"
            )
        self.labels[name] = label
        self._positions[label] = len(self._columns)
        self._columns.append((name, kind, float(low), float(high)))

    def begin_row(
        self,
        label: Hashable,
        relation: str,
        bound: float,
        tolerance: float,
        weight: float = 0,
        is_squared: bool = False,
    ) -> None:
        numbers = float(bound), float(tolerance), float(weight)
        self._rows.append((name_of(label), len(self._degrees), _RELATIONS[relation], *numbers, is_squared))

    def add_terms(self, terms: Iterable[tuple[Sequence[Hashable], Any]]) -> None:
        """Each is the labels of its factors, and a number."""
        position = self._positions.__getitem__
        for labels, number in terms:
            self._coefficients.append(number if isinstance(number, float) else self._double(number, labels))
            self._degrees.append(len(labels))
            self._factors.extend(map(position, labels))

    def add_term_arrays(self, numbers: NDArray[Any], *factors: NDArray[Any]) -> None:
        """Terms of one degree, with an array of positions for each factor."""
        kind = numbers.dtype.kind
        if kind == "f" and numbers.dtype.itemsize < 4:
            numbers = numbers.astype(str)
        elif kind not in "bf" and not (kind in "iu" and np.abs(numbers.astype(float)).max(initial=0) < 2**53):
            labels = list(self._positions)
            products = ([labels[k] for k in term] for term in zip(*factors, strict=True))
            return self.add_terms(zip(products, numbers, strict=True))
        with np.errstate(over="ignore"):
            self._coefficients.frombytes(numbers.astype(float).tobytes())
        self._degrees.frombytes(np.full(len(numbers), len(factors), np.uint32).tobytes())
        self._factors.frombytes(np.column_stack(factors).astype(np.uint32).tobytes())

    def _double(self, number: Any, labels: Sequence[Hashable]) -> float:
        """Of the next term. A number that no double holds is put aside, and leaves its sign."""
        if isinstance(number, np.float32 | np.float16):
            return float(number) if self.is_single_precision else float(str(number))
        if isinstance(number, np.integer | np.bool_):
            number = int(number)
        if isinstance(number, int) and abs(number) <= 2**53:
            return number
        if isinstance(number, Rational) or (isinstance(number, Decimal) and number.is_finite()):
            exact = Fraction(number)
            if max(abs(exact.numerator), exact.denominator) >= 10**300:
                raise InputError(f"quboc: error: the coefficient of {tuple(labels)!r} has over 300 digits")
            self._exact[len(self._degrees)] = f"{abs(exact.numerator)}/{exact.denominator}"
            return math.copysign(1, exact)
        if isinstance(number, Real | Decimal):
            return float(number)
        raise InputError(
            f"quboc: error: the coefficient of {tuple(labels)!r} is {type(number).__name__}, not a number"
        )

    def compile(self, options: _core.Options) -> _core.Result:
        return _core.compile_arrays(
            self._columns,
            self._rows,
            self.maximizes,
            np.frombuffer(self._coefficients, float),
            np.frombuffer(self._degrees, np.uint32),
            np.frombuffer(self._factors, np.uint32),
            self._exact,
            self.is_single_precision,
            options,
        )
