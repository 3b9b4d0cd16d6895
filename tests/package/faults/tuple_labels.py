# Right: True, since `sample` has the model's own labels.
import dimod
import quboc

a, b = dimod.Binary(("job", 0)), dimod.Binary(("job", 1))
cqm = dimod.CQM()
cqm.set_objective(a - b)
cqm.add_constraint(a + b == 1)
print(cqm.check_feasible(quboc.compile(cqm).solve().best.sample))
