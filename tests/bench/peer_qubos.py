"""The default QUBO of each peer, for a model that quboc has turned into bits and rows and no further.

So the peers get quboc's lowering of choices and logic, and choose only the weights and the slack.
"""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dimod
from common import compiled, quboc
from qiskit_optimization import QuadraticProgram
from qiskit_optimization.converters import QuadraticProgramToQubo

Row = tuple[dict[int, int], str, int]
NAME = r'"(?:[^"\\]|\\.)*"|[^\s+*"\d-][^\s*]*'


@dataclass
class Program:
    """Bit k has the label k, in the objective and in a peer's QUBO."""

    names: list[str]
    objective: Any
    rows: list[Row]


def unquoted(name: str) -> str:
    return str(json.loads(name)) if name.startswith('"') else name


def parse_row(text: str, positions: dict[str, int]) -> list[Row]:
    parts = re.split(r" [<=]= ", re.sub(r"^\s*\[\S*\]", "", text))
    terms, low, high = parts[-2], int(parts[0] if len(parts) == 3 else parts[-1]), int(parts[-1])
    if "*" in terms:
        product = re.fullmatch(rf"\s*({NAME})\*({NAME})", terms)
        if not product or high != 0:
            raise NotImplementedError("the peers take linear constraints only")
        return [({positions[unquoted(name)]: 1 for name in product.groups()}, "<=", 1)]
    left = {
        positions[unquoted(name)]: int(sign + (size or "1"))
        for sign, size, name in re.findall(rf"(-?) ?(?:(\d+) )?({NAME})", terms)
    }
    if low == high:
        return [(left, "==", low)]
    sides = [(left, ">=", low)] if low > sum(min(size, 0) for size in left.values()) else []
    return sides + ([(left, "<=", high)] if high < sum(max(size, 0) for size in left.values()) else [])


def read_program(arguments: list[Path], folder: Path) -> Program:
    text = quboc("compile", *arguments, "-O0", "--stop-after", "scale").stdout.split("\nsource {")[0]
    text = re.sub(r' text ".*"', "", text)
    head, *families = text.split("\nconstraint ")
    # Compiling the objective on its own multiplies out its blocks.
    path = folder / "objective.qir"
    path.write_text("quboc_ir 3;" + head[head.index("\nbinary ") :])
    file = compiled(path, "-O0")
    if len(file["variables"]) > len(file["decode"]):
        raise NotImplementedError("the peers take quadratic objectives only")
    couplings = file["quadratic"]
    quadratic = (couplings["i"], couplings["j"], couplings["value"])
    positions = {name: index for index, name in enumerate(file["variables"])}
    rows = [row for family in families for row in family.split("{", 1)[1].split(";")[:-1]]
    return Program(
        file["variables"],
        dimod.BQM.from_numpy_vectors(file["linear"], quadratic, 0, "BINARY"),
        [side for row in rows for side in parse_row(row, positions)],
    )


def with_dimod(program: Program) -> Any:
    cqm = dimod.ConstrainedQuadraticModel()
    cqm.set_objective(program.objective)
    for terms, relation, bound in program.rows:
        cqm.add_constraint_from_iterable(terms.items(), relation, bound)
    bqm = dimod.cqm_to_bqm(cqm)[0]
    # Its slack has random labels, which would make the samples differ from run to run.
    return bqm.relabel_variables_as_integers(inplace=False)[0]


def qiskit_qubo(program: Program) -> Any:
    model = QuadraticProgram()
    model.binary_var_list(len(program.names))
    model.minimize(linear=dict(program.objective.linear), quadratic=dict(program.objective.quadratic))
    for terms, relation, bound in program.rows:
        model.linear_constraint(terms, relation, bound)
    return QuadraticProgramToQubo().convert(model)


def with_qiskit(program: Program) -> Any:
    objective = qiskit_qubo(program).objective
    bqm = dimod.BQM(dict(enumerate(objective.linear.to_array())), {}, objective.constant, "BINARY")
    for (i, j), size in objective.quadratic.to_dict().items():
        bqm.add_linear(i, size) if i == j else bqm.add_quadratic(i, j, size)
    return bqm


PEERS: dict[str, Callable[[Program], Any]] = {
    "dimod": with_dimod,
    "qiskit-optimization": with_qiskit,
}
