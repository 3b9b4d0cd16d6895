"""The models of dimod and of Qiskit, as the text of an LP file. Neither package is imported."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ._errors import InputError, UsageError

Terms = Iterable[tuple[Any, float]]


def _escaped(label: Any) -> str:
    """The first character is always encoded, so that no name reads as a number or a heading."""
    name = re.sub(r"[\x00-\x1f\x7f]", " ", str(label)) or " "
    return re.sub(r"^[ -~]|[ -/:-@\[-^`{-~]", lambda found: f"%{ord(found[0]):02X}", name)


def _number(value: float) -> str:
    if math.isnan(value):
        raise InputError("quboc: error: the model holds a NaN")
    return f"{float(value):+}"


def _sum(linear: Terms, quadratic: Terms, constant: float, in_objective: bool = False) -> str:
    lines = [f" {_number(size)} {_escaped(label)}" for label, size in linear]
    factor = 2 if in_objective else 1
    products = [f" {_number(factor * size)} {_escaped(a)} * {_escaped(b)}" for (a, b), size in quadratic]
    if products:
        lines += [" + [", *products, " ] / 2" if in_objective else " ]"]
    return "\n".join([*lines, f" {_number(constant)}"])


@dataclass
class _Program:
    maximizes: bool = False
    objective: list[str] = field(default_factory=list)
    rows: list[str] = field(default_factory=list)
    # By label: the section that declares it, if any, and its bounds.
    variables: dict[Any, tuple[str, float, float]] = field(default_factory=dict)

    def add_row(self, name: Any, left: str, relation: str, bound: float) -> None:
        self.rows.append(f" {_escaped(name)}: {left} {relation} {_number(bound)}")

    def text(self) -> str:
        names = [_escaped(label) for label in self.variables]
        if len(set(names)) < len(names):
            raise InputError("quboc: error: two variables of the model have labels that read the same")
        declared = list(zip(names, self.variables.values(), strict=True))
        lines = ["\\ quboc: names are percent-encoded", "Maximize" if self.maximizes else "Minimize"]
        # Naming them all first keeps their order.
        lines += [*(f" + 0 {name}" for name in names), *self.objective, "Subject To", *self.rows, "Bounds"]
        lines += [f" {_number(low)} <= {name} <= {_number(high)}" for name, (_, low, high) in declared]
        for section in "General", "Spins":
            lines += [section, *(f" {name}" for name, (kind, _, _) in declared if kind == section)]
        return "\n".join([*lines, "End", ""])


_SECTIONS = {"BINARY": "General", "INTEGER": "General", "SPIN": "Spins"}


def _dimod_sum(model: Any, in_objective: bool = False) -> str:
    return _sum(model.linear.items(), model.quadratic.items(), model.offset, in_objective)


def _add_soft_row(program: _Program, label: Any, row: Any, variables: Any) -> None:
    """Its violation becomes a variable."""
    left, relation, name = row.lhs, row.sense.value, f"{label}.violation"
    numbers = [*left.linear.values(), *left.quadratic.values(), left.offset - row.rhs]
    is_whole = all(number == int(number) for number in numbers) and all(
        variables[each][0] for each in left.variables
    )
    weight, is_squared = left.weight(), left.penalty() == "quadratic"
    variables[name] = ("General" if is_squared and is_whole else "", 0, math.inf)
    if is_squared:
        reach = {each: max(map(abs, variables[each][1:])) for each in left.variables}
        most = sum(abs(size) * reach[each] for each, size in left.linear.items()) + abs(numbers[-1])
        most += sum(abs(size) * reach[a] * reach[b] for (a, b), size in left.quadratic.items())
        variables[name] = (variables[name][0], 0, most)
    cost = _sum([], [((name, name), weight)], 0, True) if is_squared else _sum([(name, weight)], [], 0)
    program.objective.append(cost)
    for side, sign in ("<=", -1), (">=", 1):
        if relation in (side, "=="):
            program.add_row(label, _dimod_sum(left) + _sum([(name, sign)], [], 0), side, row.rhs)


def _from_dimod(model: Any) -> _Program:
    program = _Program(objective=[_dimod_sum(getattr(model, "objective", model), True)])
    for label in model.variables:
        if hasattr(model, "lower_bound"):
            kind, low, high = model.vartype(label).name, model.lower_bound(label), model.upper_bound(label)
        else:
            kind, low, high = model.vartype.name, min(model.vartype.value), 1
        # dimod's own stand-ins for no bound.
        low, high = (end if abs(end) < 2**53 - 1 else math.copysign(math.inf, end) for end in (low, high))
        program.variables[label] = (_SECTIONS.get(kind, ""), low, high)
    for label, row in getattr(model, "constraints", {}).items():
        if row.lhs.is_soft():
            _add_soft_row(program, label, row, program.variables)
        else:
            program.add_row(label, _dimod_sum(row.lhs), row.sense.value.replace("==", "="), row.rhs)
    return program


def _from_qiskit(model: Any) -> _Program:
    def sum_of(part: Any, in_objective: bool = False) -> str:
        quadratic = part.quadratic.to_dict(use_name=True) if hasattr(part, "quadratic") else {}
        linear = part.linear.to_dict(use_name=True)
        return _sum(linear.items(), quadratic.items(), getattr(part, "constant", 0), in_objective)

    program = _Program(model.objective.sense.name == "MAXIMIZE", [sum_of(model.objective, True)])
    for each in model.variables:
        program.variables[each.name] = (
            _SECTIONS.get(each.vartype.name, ""),
            each.lowerbound,
            each.upperbound,
        )
    for row in [*model.linear_constraints, *model.quadratic_constraints]:
        program.add_row(row.name, sum_of(row), {"LE": "<=", "GE": ">=", "EQ": "="}[row.sense.name], row.rhs)
    return program


def as_lp(model: Any) -> str:
    if hasattr(model, "quadratic_constraints"):
        return _from_qiskit(model).text()
    if hasattr(model, "vartype") and hasattr(model, "variables"):
        return _from_dimod(model).text()
    raise UsageError(
        "quboc: error: a model is a path, a dimod CQM or BQM, or a Qiskit QuadraticProgram, "
        f"not {type(model).__name__}"
    )
