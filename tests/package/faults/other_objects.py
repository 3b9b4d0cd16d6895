# Right: -5, -5 and -2.
import dimod
import numpy as np
import quboc

Q = np.array([[-3, 2, 0], [0, -1, 0], [0, 4, -2.0]])
dqm = dimod.DQM()
dqm.add_variable(3, "u")
dqm.set_linear("u", [1, -2, 0])
for model in Q, dict(np.ndenumerate(Q)), dqm:
    try:
        print(quboc.compile(model).solve().best.objective)
    except quboc.Error as e:
        print(e)
