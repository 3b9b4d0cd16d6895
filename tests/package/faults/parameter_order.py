# Right: the betas in the order of their layers.
import quboc

circuit, _ = quboc.compile(source="binary a, b; minimize a*b - a;", keep="feasible").to_qiskit(11)
print([p.name for p in circuit.parameters][:4])
