"""Measures the QAOA circuits: their chances of an optimum, and their gates on a device.

The reference models are read from the folder `circuits` beside the public instances.
"""

import json
import statistics
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from common import instance, publish, quboc, table
from peer_qubos import qiskit_qubo, read_program
from qaoa_models import KINDS, choose, max_cut
from qiskit import qasm2, transpile
from qiskit.circuit.library import qaoa_ansatz
from qiskit.transpiler import CouplingMap
from scipy.optimize import minimize

LAYERS = 6
# The constants of the ramps were fitted on the seeds 100 to 111.
FRESH_SEEDS = range(8)


def flags_for(kind: str) -> list[str]:
    return ["--keep", "feasible", "--mixer", "constraints", *["--slack", "none"] * (kind == "knapsack")]


def report_on(path: Path, *flags: object) -> Any:
    return json.loads(quboc("explain", path, "--json", *flags).stdout)["circuit"]


def percent(chance: float) -> str:
    return f"{100 * chance:.2g}" if chance < 0.1 else f"{100 * chance:.0f}"


def chance_with_qiskit(path: Path, folder: Path) -> float:
    """Its default QUBO and its QAOA: a random start, and COBYLA on the exact mean energy."""
    program = read_program([path], folder)
    objective = qiskit_qubo(program).objective
    size = len(objective.linear.to_array())
    bits = (np.arange(1 << size)[:, None] >> np.arange(size)) & 1
    energy = bits @ objective.linear.to_array() + ((bits @ objective.quadratic.to_array()) * bits).sum(axis=1)
    levels, level_of = np.unique(energy, return_inverse=True)

    def chances(angles: Any) -> Any:
        state = np.full(len(energy), len(energy) ** -0.5, dtype=complex)
        for gamma, beta in angles.reshape(-1, 2):
            state *= np.exp(-1j * gamma * levels)[level_of]
            turn = np.array([[np.cos(beta), -1j * np.sin(beta)], [-1j * np.sin(beta), np.cos(beta)]])
            for _ in range(size):
                state = (turn @ state.reshape(-1, 2).T).ravel()
        return abs(state) ** 2

    start = np.random.default_rng(1).uniform(-2 * np.pi, 2 * np.pi, 2 * LAYERS)
    found = minimize(
        lambda angles: chances(angles) @ energy, start, method="COBYLA", options={"maxiter": 300}
    )
    points = np.arange(len(energy)) % (1 << len(program.names))
    return float(chances(found.x)[np.isin(points, points[energy == levels[0]])].sum())


def chances_table(folder: Path) -> str:
    rows = []
    for kind, make in KINDS.items():
        path, flags, fresh = instance(f"../circuits/{kind}.qbm"), flags_for(kind), []
        for seed in FRESH_SEEDS:
            (other := folder / "model.qbm").write_text(make(seed))
            fresh.append(report_on(other, *flags, "--layers", LAYERS)["optimal_chance"])
        reports = [report_on(path, *flags, "--layers", layers) for layers in (1, 3, LAYERS)]
        rows.append(
            [
                kind,
                percent(chance_with_qiskit(path, folder)),
                percent(report_on(path, "--keep", "feasible", "--layers", LAYERS)["optimal_chance"]),
                *(percent(report["optimal_chance"]) for report in reports),
                percent(report_on(path, *flags, "--layers", LAYERS, "--angles", "tuned")["optimal_chance"]),
                *map(percent, (statistics.geometric_mean(fresh), min(fresh), max(fresh))),
                f"{reports[-1]['two_qubit_gates']:,}",
            ]
        )
    header = ["% optimal", "qiskit-optimization", "X mixer", "kept rows, 1 layer", "3 layers", "6 layers"]
    return table([*header, "tuned", "generated: mean", "least", "most", "two-qubit gates"], rows)


def routing_table(folder: Path) -> str:
    heavy_hex = CouplingMap.from_heavy_hex(5)
    (device := folder / "device.json").write_text(json.dumps(list(heavy_hex.get_edges())))
    models = {"dense, 20 qubits": (choose(1, 20), "x"), "3-regular, 40 qubits": (max_cut(1, 40), "x")}
    models |= {
        f"{kind}, kept rows": (KINDS[kind](2), "constraints")
        for kind in ("choose", "colour", "qap", "stable")
    }
    rows = []
    for name, (text, mixer) in models.items():
        (path := folder / "model.qbm").write_text(text)
        flags = ["--keep", "feasible", "--mixer", mixer]
        if mixer == "x":
            circuit = qaoa_ansatz(qiskit_qubo(read_program([path], folder)).to_ising()[0])
            circuit.measure_all()
        else:
            circuit = qasm2.loads(quboc("compile", path, *flags, "--to", "qasm2").stdout)
        row = [name, report_on(path, *flags, "--layers", 1)["two_qubit_gates"]]
        for coupling, theirs in ("line", CouplingMap.from_line(circuit.num_qubits)), (device, heavy_hex):
            routed = transpile(
                circuit,
                coupling_map=theirs,
                basis_gates=["cx", "rz", "sx", "x"],
                optimization_level=3,
                seed_transpiler=1,
            )
            row += [
                report_on(path, *flags, "--coupling", coupling)["two_qubit_gates"],
                routed.count_ops()["cx"],
            ]
        rows.append(row)
    return table(
        ["two-qubit gates", "unrouted", "line", "line, Qiskit", "heavy-hex", "heavy-hex, Qiskit"], rows
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        publish("qaoa", chances_table(Path(folder)) + "\n\n" + routing_table(Path(folder)))


if __name__ == "__main__":
    main()
