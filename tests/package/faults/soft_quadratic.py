# Right: -4 at x = z = 1, as dimod has it.
import dimod
import quboc

x, y, z = dimod.Binaries("xyz")
m = dimod.CQM()
m.set_objective(-3 * x - 2 * y - z)
m.add_constraint(0.5 * x + 1.5 * y + 0.5 * z <= 1, label="s", weight=1.5, penalty="quadratic")
print(dimod.ExactCQMSolver().sample_cqm(m).first.energy)
print(quboc.compile(m).solve().best.objective)
