import json
from dataclasses import dataclass, field
from typing import Any, Literal

from ._errors import InfeasibleError


@dataclass(frozen=True)
class Solution:
    """Values for the model's variables, judged on the model."""

    objective: float
    values: dict[str, int]
    violated: dict[str, float]
    """How far off each violated constraint is."""
    count: int = 1
    repaired: bool = False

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

    @property
    def best(self) -> Solution:
        if not self.solutions:
            raise InfeasibleError("quboc: error: the model is infeasible, so it has no best solution")
        return self.solutions[0]


def _solution(entry: Any) -> Solution:
    violated = {violation["constraint"]: violation["amount"] for violation in entry["violated"]}
    return Solution(
        entry["objective"], entry["values"], violated, entry.get("count", 1), entry.get("repaired", False)
    )


def parse_answer(text: str) -> Answer:
    report = json.loads(text)
    entries = report.get("solutions", [] if report["status"] == "infeasible" else [report])
    return Answer(
        report["status"],
        [_solution(entry) for entry in entries],
        report.get("feasible_share"),
        report.get("first_bit"),
        report.get("warnings", []),
    )
