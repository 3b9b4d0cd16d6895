"""The options of a circuit, and its way into Qiskit."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Literal

from . import _arguments, _core
from ._data import as_json
from ._errors import UsageError, reading, warn

Angles = Literal["ramp", "tuned"]
Mixer = Literal["x", "constraints"]


def _device_file(coupling: Any) -> _core.File:
    if isinstance(coupling, str | os.PathLike):
        return _core.File(_arguments.path("coupling", coupling))
    if hasattr(coupling, "get_edges"):
        coupling = list(coupling.get_edges())
    elif hasattr(coupling, "edges"):
        coupling = list(coupling.edges())
    if isinstance(coupling, Mapping):
        return _core.File("", as_json({"edges": coupling}))
    edges = [list(edge) for edge in (coupling.to_numpy() if hasattr(coupling, "columns") else coupling)]
    return _core.File("", as_json({"edges": edges}))


@contextmanager
def write_options(
    to: str, layers: int, gamma: Sequence[float], beta: Sequence[float], angles: Angles | None, coupling: Any
) -> Iterator[_core.WriteOptions]:
    """The warnings that come of their use are issued at the end."""
    options = _core.WriteOptions(
        _arguments.text("to", to),
        _arguments.whole("layers", layers),
        _arguments.reals("gamma", gamma),
        _arguments.reals("beta", beta),
    )
    if angles is not None:
        options.set_angles(_arguments.text("angles", angles))
    if coupling is not None:
        with reading("coupling as pairs of qubits", UsageError):
            options.set_coupling(_device_file(coupling))
    warnings: list[str] = []
    options.set_on_warning(warnings.append)
    yield options
    warn(list(dict.fromkeys(warnings)))


def qiskit_circuit(text: str, terms: list[Any]) -> tuple[Any, Any]:
    """Reads our own OpenQASM 3, since Qiskit's importer is a package of its own, and slow."""
    from qiskit.circuit import Parameter, QuantumCircuit
    from qiskit.quantum_info import SparsePauliOp

    sizes = [int(size) for size in re.findall(r"^(?:qu)?bit\[(\d+)\]", text, re.MULTILINE)] or [0, 0]
    circuit = QuantumCircuit(*sizes)
    names = re.findall(r"^input \S+ (\w+)_(\d+);", text, re.MULTILINE)
    # Qiskit binds a list of values in the order of the names, in which beta_10 comes before beta_2.
    width = max((len(layer) for _, layer in names), default=0)
    parameters = {f"{angle}_{layer}": Parameter(f"{angle}_{layer.zfill(width)}") for angle, layer in names}
    for gate, factor, name, qubits in re.findall(
        r"^(h|c?x|r[xyz])(?:\(([^*)]+)\*?(\w*)\))? (.*);", text, re.MULTILINE
    ):
        angles = [float(factor) * parameters.get(name, 1)] if factor else []
        getattr(circuit, gate)(*angles, *map(int, re.findall(r"\d+", qubits)))
    routed = [int(qubit) for qubit in re.findall(r"^c\[\d+\] = measure q\[(\d+)\]", text, re.MULTILINE)]
    if measured := routed or list(range(sizes[1])):
        circuit.measure(measured, range(sizes[1]))
    placed = [(paulis, [measured[k] for k in variables], size) for paulis, variables, size in terms]
    return circuit, SparsePauliOp.from_sparse_list(placed, sizes[0])
