"""Each dialect runs in the clients that the manual names for it, and their counts decode."""

import json
from collections import Counter

import numpy as np
import pytest
from circuit_oracle import simulate
from harness import heavy, model, run, write

pytestmark = heavy

# No symmetry hides a wrong order of the bits.
MODEL = """binary a, b, c, d, e, größe;
minimize 3*a - b + 2*c - 4*d + e - größe + 5*b*d - 3*a*größe + c*e;
constraint a + b + c == 1;
constraint d + größe <= 1;
constraint e => d;"""
SHOTS = 2000


def with_qiskit(text):
    from qiskit import qasm2, qasm3
    from qiskit.primitives import StatevectorSampler

    circuit = qasm2.loads(text, strict=True) if text.startswith("OPENQASM 2") else qasm3.loads(text)
    return StatevectorSampler(seed=1).run([circuit], shots=SHOTS).result()[0].data.c.get_counts(), "right"


def with_braket(text):
    from braket.devices import LocalSimulator
    from braket.ir.openqasm import Program

    return LocalSimulator().run(Program(source=text), shots=SHOTS).result().measurement_counts, "left"


def with_cirq(text):
    import cirq
    from cirq.contrib.qasm_import import circuit_from_qasm

    bits = cirq.Simulator(seed=1).run(circuit_from_qasm(text), repetitions=SHOTS).measurements
    return Counter(
        "".join(map(str, row)) for row in np.hstack([bits[f"c_{k}"] for k in range(len(bits))])
    ), "left"


def with_pennylane(text):
    import re

    import pennylane as qml

    gates = qml.from_qasm3(re.sub(r".*(include|measure).*\n", "", text))
    wires = re.findall(r"measure (q\[\d+\])", text) or re.findall(r"// (q\[\d+\]) is", text)

    @qml.set_shots(SHOTS)
    @qml.qnode(qml.device("default.qubit", seed=1))
    def circuit():
        gates()
        return qml.counts(wires=wires)

    return {str(bits): int(count) for bits, count in circuit().items()}, "left"


@pytest.mark.parametrize("coupling", [None, "line", "device.txt"])
@pytest.mark.parametrize(
    ("client", "dialect"),
    [
        (with_qiskit, "qasm2"),
        (with_qiskit, "qasm3"),
        (with_braket, "braket"),
        (with_cirq, "qasm2"),
        (with_pennylane, "qasm3"),
    ],
)
def test_counts_decode(client, dialect, coupling):
    write("device.txt", "1 2\n2 3\n2 5\n5 6\n6 8\n6 9\n")
    run("compile", model(MODEL), "--keep", "feasible", "--mixer", "constraints", "-o", "c.json")
    flags = ["--layers", 2, "--angles", "ramp", *(["--coupling", coupling] if coupling else [])]
    counts, side = client(run("compile", "c.json", "--to", dialect, *flags).stdout)
    answer = json.loads(
        run(
            "decode", "c.json", write("counts.json", json.dumps(counts)), "--first-bit", side, "--json"
        ).stdout
    )
    assert (answer["feasible_share"], answer["objective"]) == (1, -2)
    chances = abs(simulate(run("compile", "c.json", "--to", "qasm2", *flags).stdout)) ** 2
    for bits, count in counts.items():
        chances[int(bits if side == "right" else bits[::-1], 2)] -= count / SHOTS
    assert abs(chances).max() < 0.07
