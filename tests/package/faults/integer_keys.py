# Right: one sample, whose objective is -2.
import dimod
import quboc

r = quboc.compile(dimod.BQM({1: -1, 2: 1, 3: -1}, {}, 0, "BINARY"), keep="feasible")
print([(s.objective, s.values) for s in r.decode({1: 1, 2: 0, 3: 1}).solutions])
