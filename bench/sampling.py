"""Runs D-Wave's simulated annealer on our QUBO and on the default QUBOs of dimod and qiskit-optimization.

All three get the same model: the peers' is built from the IR that quboc reads, before any pass.
"""

import math
import re
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import dimod
from common import as_bqm, compiled, instance, model_and_data, publish, published_optima, quboc, table
from dwave.samplers import SimulatedAnnealingSampler
from qiskit_optimization import QuadraticProgram
from qiskit_optimization.converters import QuadraticProgramToQubo

READS, SWEEPS, SEED = 100, 1000, 1
KNAPSACKS = ["f1_l-d_kp_10_269", "f2_l-d_kp_20_878", "f8_l-d_kp_23_10000"]
KNAPSACKS += [f"knapPI_{size}_1000_1" for size in ("1_100", "2_100", "3_100", "1_500")]
INSTANCES = [
    *(("knapsack", f"knapsack/{name}.json") for name in KNAPSACKS),
    *(
        ("max_clique", f"dimacs/{name}.clq")
        for name in ("johnson8-2-4", "MANN_a9", "C125.9", "brock200_2", "keller4")
    ),
    *(("tsp", f"tsplib/{name}.tsp") for name in ("burma14", "gr17", "bays29")),
    *(("qap", f"qaplib/{name}.json") for name in ("nug12", "had12")),
    *(("", f"mps/{name}.mps") for name in ("p0033", "stein27", "lseu")),
]

Terms = dict[tuple[str, ...], float]
Values = Mapping[str, float]
Decoder = Callable[[Any], Values]


@dataclass
class Problem:
    upper: dict[str, int]
    sign: int
    objective: Terms
    rows: list[tuple[Terms, str, float]]


def parse_terms(text: str) -> Terms:
    terms: Terms = {}
    for sign, size, names in re.findall(r"(-?) ?(?:([\d.]+) )?([^\s+\d-]\S*)", text):
        terms[tuple(name.strip('"') for name in names.split("*"))] = float(sign + (size or "1"))
    return terms


def read_problem(arguments: list[Any]) -> Problem:
    text = re.sub(r' text ".*"', "", quboc("opt", *arguments).stdout)
    variables = re.findall(r"^(?:binary|integer) ([^\s;]+)(?: in 0\.\.(\d+))?", text, re.MULTILINE)
    (sense, objective), *families = re.findall(r"^(\w+) [^\n]*\{\n(.*?)^\}", text, re.MULTILINE | re.DOTALL)
    rows = []
    for row in "".join(body for _, body in families).split(";")[:-1]:
        left, relation, right = re.split(r" ([<>=]=) ", re.sub(r"^\s*\[\S*\]", "", row))
        terms = parse_terms(left)
        if relation == "==" and float(right) == 0 and [len(names) for names in terms] == [2]:
            # The peers take linear constraints only.
            terms, relation, right = {(name,): 1.0 for name in next(iter(terms))}, "<=", "1"
        rows.append((terms, relation, float(right)))
    upper = {name.strip('"'): int(bound or 1) for name, bound in variables}
    return Problem(upper, -1 if sense == "maximize" else 1, parse_terms(objective.rstrip(";\n")), rows)


def value(terms: Terms, values: Values) -> float:
    return sum(size * math.prod(values[name] for name in names) for names, size in terms.items())


def is_feasible(problem: Problem, values: Values) -> bool:
    differences = ((value(terms, values) - bound, relation) for terms, relation, bound in problem.rows)
    return all(
        {"<=": gap <= 1e-9, ">=": gap >= -1e-9, "==": abs(gap) <= 1e-9}[relation]
        for gap, relation in differences
    )


def with_quboc(arguments: list[Any]) -> tuple[Any, Decoder]:
    file = compiled(*arguments)
    return as_bqm(file), lambda sample: {
        name: entry["constant"] + sum(factor * int(sample[index]) for index, factor in entry["terms"])
        for name, entry in file["decode"].items()
    }


def with_dimod(problem: Problem) -> tuple[Any, Decoder]:
    cqm = dimod.ConstrainedQuadraticModel()
    for name, upper in problem.upper.items():
        cqm.add_variable("BINARY" if upper == 1 else "INTEGER", name, upper_bound=upper)
    cqm.set_objective((*names, problem.sign * size) for names, size in problem.objective.items())
    for terms, relation, bound in problem.rows:
        cqm.add_constraint_from_iterable(((*names, size) for names, size in terms.items()), relation, bound)
    bqm, invert = dimod.cqm_to_bqm(cqm)
    return bqm, lambda sample: {
        name: int(bit) for name, bit in invert({k: int(v) for k, v in sample.items()}).items()
    }


def with_qiskit(problem: Problem) -> tuple[Any, Decoder]:
    program = QuadraticProgram()
    position = {name: index for index, name in enumerate(problem.upper)}
    for upper in problem.upper.values():
        program.binary_var() if upper == 1 else program.integer_var(0, upper)
    costs = {
        tuple(position[name] for name in names): problem.sign * size
        for names, size in problem.objective.items()
    }
    program.minimize(
        linear={key[0]: size for key, size in costs.items() if len(key) == 1},
        quadratic={key: size for key, size in costs.items() if len(key) == 2},
    )
    for terms, relation, bound in problem.rows:
        program.linear_constraint(
            {position[names[0]]: size for names, size in terms.items()}, relation, bound
        )
    converter = QuadraticProgramToQubo()
    objective = converter.convert(program).objective
    bqm = dimod.BQM(dict(enumerate(objective.linear.to_array())), {}, objective.constant, "BINARY")
    for (i, j), size in objective.quadratic.to_dict().items():
        bqm.add_linear(i, size) if i == j else bqm.add_quadratic(i, j, size)
    return bqm, lambda sample: dict(
        zip(position, converter.interpret([float(sample[k]) for k in range(len(sample))]), strict=True)
    )


@dataclass
class Outcome:
    variables: int
    bits: float
    feasible: float
    gap: float

    def __str__(self) -> str:
        gap = f"{self.gap:.1%}" if self.feasible else "-"
        return f"{self.variables} / {self.bits:.0f} / {self.feasible:.0%} / {gap}"


def sample(problem: Problem, optimum: float, bqm: Any, decoder: Decoder) -> Outcome:
    samples = SimulatedAnnealingSampler().sample(bqm, num_reads=READS, num_sweeps=SWEEPS, seed=SEED)
    points = [decoder(state) for state in samples.samples()] or [decoder({})]
    found = [value(problem.objective, point) for point in points if is_feasible(problem, point)]
    gap = sum(abs(objective - optimum) for objective in found) / max(len(found), 1) / max(abs(optimum), 1)
    sizes = [abs(size) for size in (*bqm.linear.values(), *bqm.quadratic.values()) if size] or [1]
    return Outcome(
        len(bqm.variables),
        math.log2(max(sizes) / min(sizes)),
        len(found) / len(points),
        gap if found else math.inf,
    )


def main() -> None:
    optima = published_optima()
    rows = []
    losses: dict[str, list[str]] = {"mean gap": [], "share feasible": []}
    for model, data in INSTANCES:
        arguments = model_and_data(model, data)
        problem, name = read_problem(arguments), instance(data).stem
        qubos = [
            with_quboc(arguments),
            with_quboc([*arguments, "--penalty", "tuned"]),
            with_dimod(problem),
            with_qiskit(problem),
        ]
        ours, tuned, *peers = (sample(problem, float(optima[data]), *qubo) for qubo in qubos)
        if ours.gap > min(peer.gap for peer in peers):
            losses["mean gap"].append(name)
        if ours.feasible < max(peer.feasible for peer in peers):
            losses["share feasible"].append(name)
        rows.append([name, ours, tuned, *peers])
        print(*rows[-1], sep="   ", file=sys.stderr)
    verdict = "\n".join(
        f"- By {measure}, the default is no worse than the better peer on {len(rows) - len(lost)} of "
        f"{len(rows)}." + (f" It loses on {', '.join(lost)}." if lost else "")
        for measure, lost in losses.items()
    )
    publish(
        "sampling",
        table(["instance", "quboc", "quboc, tuned", "dimod", "qiskit-optimization"], rows) + "\n\n" + verdict,
    )


if __name__ == "__main__":
    main()
