import itertools
import json
import re

import numpy as np
import pytest
from harness import EXAMPLES, compiled, energies, model, run
from qiskit import qasm2, qasm3
from qiskit.quantum_info import SparsePauliOp, Statevector

# No two variables play the same part, and no flip leaves the energy alone.
QUADRATIC = "binary a, b, c, d, größe; minimize 3*a - b + 2*a*b - 5*b*c + 4*a*d + c*d + 0.5*d + 7;"
CUBIC = QUADRATIC[:-1] + " + 6*a*b*d - 2*a*b*c*d;"


def diagonal(higher):
    """The energy of each basis state, in which qubit 0 is the lowest bit. The scale is 2."""
    _, d, c, b, a = np.array(list(itertools.product((0, 1), repeat=5))).T
    quadratic = 3 * a - b + 2 * a * b - 5 * b * c + 4 * a * d + c * d + 0.5 * d + 7
    return 2 * (quadratic + higher * (6 * a * b * d - 2 * a * b * c * d))


def load(version, *arguments):
    result = run("compile", *arguments, "--to", f"qasm{version}")
    circuit = qasm2.loads(result.stdout, strict=True) if version == 2 else qasm3.loads(result.stdout)
    return circuit, result.stderr


def state_of(circuit):
    return Statevector(circuit.remove_final_measurements(inplace=False)).data


def qaoa_state(energy, gammas, betas):
    state = np.full(len(energy), len(energy) ** -0.5, dtype=complex)
    for gamma, beta in zip(gammas, betas, strict=True):
        state = state * np.exp(-1j * gamma * energy)
        for qubit in range(5):
            state = np.cos(beta) * state - 1j * np.sin(beta) * state[np.arange(len(state)) ^ (1 << qubit)]
    return state


@pytest.mark.parametrize("ising", [[], ["--ising"]])
@pytest.mark.parametrize("higher", [False, True])
@pytest.mark.parametrize(("gammas", "betas"), [([0.21], [0.4]), ([1e-5, -0.13], [-0.7, 2])])
@pytest.mark.parametrize("style", ["qasm2", "qasm3", "inputs"])
def test_state_vector(style, gammas, betas, higher, ising):
    arguments = [model(CUBIC if higher else QUADRATIC), "--keep", "feasible", "--quadratize", "none", *ising]
    if style == "inputs":
        circuit, _ = load(3, *arguments, "--layers", len(gammas))
        angles = {
            f"{name}_{k}": value
            for name, values in (("gamma", gammas), ("beta", betas))
            for k, value in enumerate(values)
        }
        circuit = circuit.assign_parameters(angles)
    else:
        circuit, _ = load(int(style[-1]), *arguments, "--gamma", ",".join(map(str, gammas)), "--beta", *betas)
    assert abs(np.vdot(state_of(circuit), qaoa_state(diagonal(higher), gammas, betas))) == pytest.approx(
        1, abs=1e-12
    )


@pytest.mark.parametrize("higher", [False, True])
def test_pauli_operator(higher):
    model(CUBIC if higher else QUADRATIC)
    text = run("compile", "model.qbm", "--keep", "feasible", "--quadratize", "none", "--to", "pauli").stdout
    operator = SparsePauliOp.from_sparse_list(json.loads(text), 5)
    assert list(operator.to_matrix().diagonal()) == list(diagonal(higher))


@pytest.mark.parametrize("layers", [1, 3])
@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("knapsack", "knapsack"),
        ("stable_set", "graph"),
        ("max_cut", "graph"),
        ("number_partitioning", "numbers"),
        ("set_cover", "set_cover"),
        ("portfolio", "portfolio"),
    ],
)
def test_the_default_ramp_beats_uniform_sampling(name, data, layers):
    arguments = (EXAMPLES / f"{name}.qbm", EXAMPLES / f"{data}.json", "--keep", "feasible")
    file = compiled(*arguments)
    energy = energies(
        file, [state[::-1] for state in itertools.product((0, 1), repeat=len(file["variables"]))]
    )
    chances = abs(state_of(load(2, *arguments, "--layers", layers)[0])) ** 2
    assert chances @ energy < energy.mean()
    assert chances[energy == energy.min()].sum() > np.mean(energy == energy.min())


def test_rounds_and_the_reported_size():
    circuit, summary = load(2, EXAMPLES / "tsp.qbm", EXAMPLES / "tsp.json", "--keep", "feasible")
    assert circuit.depth(lambda step: step.operation.name == "cx") <= 2 * (16 + 1)
    reported = re.search(r"(\d+) qubits, (\d+) two-qubit gates, depth (\d+)", summary).groups()
    assert tuple(map(int, reported)) == (circuit.num_qubits, circuit.count_ops()["cx"], circuit.depth())


@pytest.mark.parametrize("version", [2, 3])
def test_empty_circuits_and_hostile_names(version):
    assert load(version, model("minimize 1;"))[0].num_qubits == 0
    circuit, _ = load(
        version, model(r'binary x[{"a\nx q[0];", "*/"}]; minimize x["*/"];'), "--keep", "feasible"
    )
    assert "x" not in circuit.count_ops()
