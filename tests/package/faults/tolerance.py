# Right: -3, -2 and -2, as dimod's check_feasible has it.
import dimod
import numpy as np
import quboc

a, b, c = dimod.Binaries("abc")
w = np.random.default_rng(1).random(3)
w /= w.sum()
f = np.float32([0.1, 0.2])
for goal, row in [
    (-a - b - c, w[0] * a + w[1] * b + w[2] * c <= 1),
    (-a - b, f[0] * a + f[1] * b <= 0.3),
    (-a - b, 0.1 * a + 0.2 * b + 100.1 - 100 == 0.4),
]:
    m = dimod.CQM()
    m.set_objective(goal)
    m.add_constraint(row)
    print(dimod.ExactCQMSolver().sample_cqm(m).filter(lambda s: s.is_feasible).first.energy, end=" ")
    try:
        r = quboc.compile(m)
        print(r.solve().best.objective, r.exact, r.warnings)
    except quboc.Error as e:
        print(type(e).__name__)
