import json
import random

import networkx as nx
import pytest
from circuit_oracle import distance, gates_of, simulate
from harness import heavy, model, run, write
from qiskit import qasm2, transpile
from qiskit.transpiler import CouplingMap


def cut_of(graph):
    terms = " + ".join(f"{1 + (u + v) % 5} * s[{u}] * s[{v}]" for u, v in graph.edges)
    return model(f"spin s[0..{len(graph) - 1}]; minimize {terms} + s[0];")


def circuit_of(*flags):
    return run(
        "compile", "model.qbm", "--keep", "feasible", "--quadratize", "none", "--to", "qasm2", *flags
    ).stdout


def pairs_of(circuit):
    return [frozenset(qubits) for name, _, qubits in gates_of(circuit) if name == "cx"]


@pytest.mark.parametrize("size", [2, 3, 6, 9])
@pytest.mark.parametrize("layers", [1, 5])
def test_parity_chains_leave_the_state_alone(size, layers):
    cut_of(nx.complete_graph(size))
    routed = circuit_of("--layers", layers, "--coupling", "line")
    assert distance(simulate(routed), simulate(circuit_of("--layers", layers))) < 1e-9
    assert len(pairs_of(routed)) <= layers * (size * size - 1)
    assert all(max(pair) - min(pair) == 1 for pair in pairs_of(routed))


def test_higher_terms_are_routed():
    rng = random.Random(1)
    terms = [" * ".join(f"s[{k}]" for k in rng.sample(range(7), rng.randint(2, 5))) for _ in range(12)]
    model(f"spin s[0..6]; minimize {' + '.join(terms)};")
    star = write("star.txt", "".join(f"3 {k}\n" for k in range(9) if k != 3))
    routed = circuit_of("--layers", 3, "--coupling", star)
    assert distance(simulate(routed), simulate(circuit_of("--layers", 3))) < 1e-9
    assert all(3 in pair for pair in pairs_of(routed))


@heavy
def test_heavy_hex():
    device = CouplingMap.from_heavy_hex(5)
    write("device.json", json.dumps(list(device.get_edges())))
    cut_of(nx.complete_graph(20))
    assert len(pairs_of(circuit_of("--coupling", "device.json"))) == 399
    cut_of(nx.random_regular_graph(3, 40, 1))
    ours = pairs_of(circuit_of("--coupling", "device.json"))
    assert set(ours) <= set(map(frozenset, device.get_edges()))
    theirs = transpile(
        qasm2.loads(circuit_of()),
        coupling_map=device,
        basis_gates=["cx", "rz", "sx", "x"],
        optimization_level=3,
        seed_transpiler=1,
    )
    assert len(ours) < theirs.count_ops()["cx"]


def test_a_problem_that_fits_takes_no_swap():
    cut_of(nx.relabel_nodes(nx.path_graph(8), dict(enumerate([3, 6, 0, 7, 2, 5, 1, 4]))))
    assert len(pairs_of(circuit_of("--coupling", "line", "--layers", 2))) == 28


@pytest.mark.parametrize(
    "text",
    [
        "# a device\n5 7\n7\t2\n\n2 7 {}\n0 1\n",
        '"from","to"\r\n5,7\r\n7,2\r\n',
        "[[5, 7], [7, 5], [2, 7]]",
        '{"edges": [[5, 7], [2, 7]]}',
        '{"7": ["5", "2"], "5": ["7"]}',
    ],
)
def test_the_forms_of_a_device(text):
    cut_of(nx.complete_graph(3))
    assert set(pairs_of(circuit_of("--coupling", write("device", text)))) == {
        frozenset((5, 7)),
        frozenset((2, 7)),
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1\n2 3\n", "the circuit has 3 qubits, but this device connects only 2"),
        ("0 1\n1 2 3\n", "device:2:1: error: expected the two qubits"),
        (",from,to\n0,1,2.0\n", "device:2:1: error: expected the two qubits"),
        ("0 1\n1 -2\n", "device:2:3: error: a qubit is a whole number"),
        ("0,1\n1,2\n#REF!,2\n", "a qubit is a whole number"),
        ("0 1\n1 1\n", "coupled to itself"),
        ("[[0, 1], [1, 2.5]]", "a qubit is a whole number"),
        ("[[0, 1], [1]]", "device:1:10: error"),
        ("", "no couplings"),
    ],
)
def test_a_bad_device_is_refused(text, message):
    flags = ("--keep", "feasible", "--coupling", write("device", text))
    assert message in run("compile", cut_of(nx.complete_graph(3)), *flags, "-o", "c.qasm", status=1).stderr


def test_the_device_is_not_written_over():
    flags = ("--coupling", write("device.qasm", "0 1\n1 2\n"), "-o", "device.qasm")
    assert "also an input" in run("compile", cut_of(nx.complete_graph(3)), *flags, status=2).stderr


def test_further_columns_of_a_device_are_ignored():
    def routed(text):
        flags = ("--keep", "feasible", "--to", "qasm2", "--coupling", write("device", text))
        return run("compile", cut_of(nx.complete_graph(3)), *flags).stdout

    assert routed("From,To,Error,Gate\n5,2,0.012,cz\n2,7,1e-3,cz\n") == routed("5 2\n2 7\n")
