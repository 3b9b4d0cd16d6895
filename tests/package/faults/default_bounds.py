# Right: 2, or a refusal that names 'crates'.
import dimod
import quboc

a, b = dimod.Integers(["crates", "pallets"])
cqm = dimod.CQM()
cqm.set_objective((a - 3) ** 2 + (b - 4) ** 2)
cqm.add_constraint(a + b >= 9)
print(quboc.compile(cqm).solve().best)
