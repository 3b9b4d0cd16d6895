import json
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from ._arrays import find_array
from ._errors import InfeasibleError


@dataclass(frozen=True)
class Solution:
    """Values for the model's variables, judged on the model."""

    objective: float
    values: dict[str, Any]
    """By name, as in "x[3,red]". A choice is its member, and a real its decimal."""
    violated: dict[str, float]
    """How far off each violated constraint is."""
    count: int = 1
    repaired: bool = False
    objectives: list[float] = field(default_factory=list)
    """All objectives, in their order."""
    unmet: list[str] = field(default_factory=list)
    """The soft rows that do not hold."""
    outputs: dict[str, float] = field(default_factory=dict)
    _single_index: list[str] = field(default_factory=list, repr=False)
    _labels: Mapping[str, Hashable] | None = field(default=None, repr=False, compare=False)

    def __getitem__(self, name: str) -> Any:
        """The value of a variable or an output, or the `Array` of that name."""
        for values in (self.values, self.outputs):
            if name in values:
                return values[name]
            if (array := find_array(name, values, name in self._single_index)) is not None:
                return array
        raise KeyError(name)

    @property
    def sample(self) -> dict[Any, Any]:
        """The values by the labels of the model itself, if that was an object, and otherwise by name."""
        if self._labels is None:
            return dict(self.values)
        return {label: self.values[name] for name, label in self._labels.items() if name in self.values}

    @property
    def feasible(self) -> bool:
        return not self.violated


@dataclass(frozen=True)
class Answer:
    """What `solve` found, or what samples decode to. The statuses "optimal" and "infeasible" are proved."""

    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    solutions: list[Solution]
    """Distinct, and the best first."""
    feasible_share: float | None
    """Of decoded samples, before any repair."""
    first_bit: Literal["left", "right"] | None = None
    """Where variable 0 was taken to be, in samples without labels."""
    warnings: list[str] = field(default_factory=list)
    violated_families: dict[str, int] = field(default_factory=dict)
    """How many samples violate each constraint in some row, before any repair. The commonest come first."""
    sample_set: Any = field(default=None, repr=False, compare=False)
    """What the sampler of `Result.sample` returned."""

    @property
    def best(self) -> Solution:
        if not self.solutions:
            raise InfeasibleError("quboc: error: the model is infeasible, so it has no best solution")
        return self.solutions[0]


def _solution(entry: Any, labels: Mapping[str, Hashable] | None) -> Solution:
    violated = {violation["constraint"]: violation["amount"] for violation in entry["violated"]}
    return Solution(
        entry["objective"],
        {name: tuple(value) if isinstance(value, list) else value for name, value in entry["values"].items()},
        violated,
        entry.get("count", 1),
        entry.get("repaired", False),
        entry.get("objectives", [entry["objective"]]),
        entry.get("unmet", []),
        entry.get("outputs", {}),
        entry.get("single_index", []),
        labels,
    )


def parse_answer(text: str, labels: Mapping[str, Hashable] | None) -> Answer:
    report = json.loads(text)
    entries = report.get("solutions", [] if report["objective"] is None else [report])
    return Answer(
        report["status"],
        [_solution(entry, labels) for entry in entries],
        report.get("feasible_share"),
        report.get("first_bit"),
        report.get("warnings", []),
        report.get("violated_families", {}),
    )
