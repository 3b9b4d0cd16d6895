# Right: -4.
import dimod
import quboc

x, y, v = dimod.Binaries(["x", "y", "s.violation"])
m = dimod.CQM()
m.set_objective(-3 * x - 2 * y + 5 * v)
m.add_constraint(x + y <= 1, label="s", weight=1)
print(quboc.compile(m).solve().best.objective)
