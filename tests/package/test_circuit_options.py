import json

import networkx as nx
import pytest
import quboc
from qiskit.primitives import StatevectorSampler
from qiskit.quantum_info import Statevector
from qiskit.transpiler import CouplingMap

CHOOSE = """binary x[1..5];
minimize sum(i * x[i] for i in 1..5) - 9 * x[2] * x[5] + x[1] * x[3];
constraint two: sum(x) == 2;"""
RING = [(k, (k + 1) % 6) for k in range(6)]


def mean_of(circuit, cost):
    return Statevector(circuit.remove_final_measurements(inplace=False)).expectation_value(cost).real


@pytest.mark.parametrize("coupling", ["line", RING, nx.Graph(RING), CouplingMap(RING)])
def test_a_routed_circuit_keeps_its_rows_and_fits_its_operator(coupling):
    result = quboc.compile(source=CHOOSE, keep="feasible", mixer="constraints")
    circuit, cost = result.to_qiskit(2, angles="ramp", coupling=coupling)
    assert mean_of(circuit, cost) == pytest.approx(mean_of(*result.to_qiskit(2, angles="ramp")))
    answer = result.decode(StatevectorSampler(seed=1).run([circuit], shots=200).result()[0].data.c)
    assert (answer.feasible_share, answer.best.objective) == (1, -2)


def test_the_mixer_may_come_later_if_the_variables_stay():
    early = quboc.compile(source=CHOOSE, keep="feasible", mixer="constraints")
    assert quboc.compile(source=CHOOSE, keep="feasible").emit("qasm2", mixer="constraints") == early.emit(
        "qasm2"
    )
    with pytest.raises(quboc.UsageError, match="changes the variables"):
        quboc.compile(source=CHOOSE.replace("== 2", "<= 3"), keep="feasible").emit(
            "qasm2", mixer="constraints"
        )


def test_tuning_improves_the_report_or_warns():
    result = quboc.compile(source=CHOOSE, keep="feasible", mixer="constraints")
    ramp, tuned = (
        json.loads(result.explain("json", layers=3, angles=how))["circuit"] for how in ("ramp", "tuned")
    )
    assert tuned["optimal_chance"] > ramp["optimal_chance"] > 0.1
    with pytest.warns(quboc.CompileWarning, match="too large to simulate"):
        quboc.compile(source="binary x[1..30]; maximize sum(x);", keep="feasible").emit(
            "qasm2", angles="tuned"
        )
