# Right: a = 1 and b = 0, within CPLEX's integrality tolerance of 1e-5.
a 0.999995
b 4e-06
