# Right: -4, the sampler's energy.
import dimod
import quboc
from dimod.serialization import coo

r = quboc.compile(
    dimod.BQM.from_qubo({(0, 2): 3, (1, 2): 1, (0, 0): -1, (1, 1): 2, (2, 2): -4}), keep="feasible"
)
best = dimod.ExactSolver().sample(coo.loads(r.emit("coo").decode())).truncate(1)
print(r.variables, best.first.energy, r.decode(best).best.objective)
