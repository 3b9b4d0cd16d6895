import json
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Check:
    """What `quboc check --json` gives. As text, it is the diagnostics and what was read from where."""

    diagnostics: list[dict[str, Any]]
    data: list[dict[str, Any]]
    _text: str = field(repr=False)

    @property
    def passed(self) -> bool:
        return all(each["severity"] != "error" for each in self.diagnostics)

    def __str__(self) -> str:
        return self._text


def parse_check(report: str, text: str) -> Check:
    return Check(**json.loads(report), _text=text)
