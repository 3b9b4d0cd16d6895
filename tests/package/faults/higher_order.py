# Right: -7 at a = b = c = 1, and then 2.
import quboc
from qiskit_addon_opt_mapper import OptimizationProblem


def problem():
    p = OptimizationProblem()
    for name in "abc":
        p.binary_var(name)
    return p


ones, cube = dict.fromkeys("abc", 1), ("a", "b", "c")
p = problem()
p.minimize(linear=ones, higher_order={3: {cube: -10}})
q = problem()
q.maximize(linear=ones)
q.higher_order_constraint(higher_order={3: {cube: 1}}, sense="<=", rhs=0)
for m in p, q:
    r = quboc.compile(m)
    a = r.solve()
    print(r.exact, a.status, a.best.objective)
