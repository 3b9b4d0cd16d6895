"""Other tools' models, held against those tools' own judgement."""

import itertools
import os
import pickle
import random
import re
import runpy
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import dimod
import numpy as np
import pandas as pd
import pytest
import quboc
from scipy import sparse

pytestmark = pytest.mark.filterwarnings("ignore::quboc.CompileWarning")
EFFORT = int(os.environ.get("QUBOC_TEST_EFFORT", "1"))

PRINTED = {
    "binary_polynomial": r"Solution\(objective=-3,.*\n",
    "default_bounds": r"Solution\(objective=2,.*\n",
    "higher_order": "True optimal -7\nTrue optimal 2\n",
    "integer_keys": r"\[\(-2, {'1': 1, '2': 0, '3': 1}\)\]\n",
    "numbered_samples": r".* -4.0 -4\n",
    "other_objects": "-5\n-5\n-2\n",
    "parameter_order": r"\['beta_00', 'beta_01', 'beta_02', 'beta_03'\]\n",
    "soft_quadratic": "-4.0\n-4\n",
    "tolerance": r"-3.0 -3 True \[\]\n(-2.0 -2 True \[\]\n){2}",
    "tuple_labels": "True\n",
    "violation_name": "-4\n",
}


@pytest.mark.parametrize("name", PRINTED)
def test_a_fault_prints_its_right_result(name, capsys):
    runpy.run_path(str(Path(__file__).parent / "faults" / f"{name}.py"))
    assert re.fullmatch(PRINTED[name], capsys.readouterr().out)


def test_a_missing_bound_is_named_without_a_file():
    with pytest.raises(quboc.InputError, match=r"^quboc: error: the integer 'crates' has no upper bound"):
        quboc.compile(-dimod.Integer("crates"))


def random_cqm(rng):
    labels = rng.sample([0, 1, 2, 7, "a", "b c", "soft0.violation", ("job", 0), ("job", 1)], 4)
    makers = dimod.Binary, dimod.Binary, dimod.Spin, lambda v: dimod.Integer(v, lower_bound=-1, upper_bound=2)
    variables = [rng.choice(makers)(label) for label in labels]
    numbers = [
        lambda: rng.randint(-4, 4),
        lambda: rng.randint(-30, 30) * 0.1,
        lambda: np.float32(rng.randint(-300, 300) / 10),
        lambda: rng.randint(-6, 6) / 3,
    ]

    def some_sum(number, among=variables):
        total = dimod.QM() + dimod.quicksum(number() * v for v in among) + (100 + number() - 100)
        return total + number() * among[0] * among[-1] if rng.random() < 0.3 else total

    cqm = dimod.CQM()
    cqm.set_objective(some_sum(rng.choice(numbers)))
    point = {v: rng.choice([cqm.lower_bound(v), cqm.upper_bound(v)]) for v in labels}
    for k in range(rng.randint(1, 2)):
        left = some_sum(rng.choice(numbers), rng.sample(variables, 3))
        # On the edge of the tolerance, from either side.
        bound = round(float(left.energy(point)), 4) + rng.choice([0, 0, 0, 1e-7, -1e-7, 1e-3, -1])
        soft = {"weight": rng.choice([0.5, 3])} if rng.random() < 0.3 else {}
        if soft and all(left.vartype(v) is not dimod.INTEGER for v in left.variables) and rng.random() < 0.5:
            soft["penalty"] = "quadratic"
        cqm.add_constraint(left, rng.choice(["<=", ">=", "=="]), bound, label=f"soft{k}", **soft)
    return cqm


def test_random_cqms_have_dimod_s_optimum():
    for seed in range(150 * EFFORT):
        cqm = random_cqm(random.Random(seed))
        domains = [
            (-1, 1)
            if cqm.vartype(v) is dimod.SPIN
            else range(int(cqm.lower_bound(v)), int(cqm.upper_bound(v)) + 1)
            for v in cqm.variables
        ]
        points = dimod.SampleSet.from_samples_cqm((list(itertools.product(*domains)), cqm.variables), cqm)
        energies = points.record.energy[points.record.is_feasible]
        try:
            answer = quboc.compile(cqm).solve()
        except quboc.InfeasibleError:
            assert len(energies) == 0, seed
            continue
        if len(energies) == 0:
            assert answer.status in ("infeasible", "unknown"), seed
            continue
        own = dimod.SampleSet.from_samples_cqm(answer.best.sample, cqm).first
        assert own.is_feasible, seed
        assert [answer.best.objective, own.energy] == pytest.approx([energies.min()] * 2, abs=1e-3), seed


def test_a_soft_row_gives_every_sample_dimod_s_energy():
    x, y, z = dimod.Binaries("xyz")
    cqm = dimod.CQM()
    cqm.set_objective(-3 * x - 2 * y - z)
    cqm.add_constraint(0.5 * x + 1.5 * y + 0.5 * z <= 1, label="s", weight=1.5, penalty="quadratic")
    result = quboc.compile(cqm, keep="feasible")
    answer = result.sample(dimod.ExactSolver(), top=8)
    assert result.exact and result.verify() and answer.feasible_share == 1 and len(answer.solutions) == 8
    for solution in answer.solutions:
        assert solution.objective == dimod.SampleSet.from_samples_cqm(solution.sample, cqm).first.energy
        assert (solution.unmet == ["s"]) == (solution["s.violation"] > 0)


def test_soft_rows_on_continuous_and_unbounded_variables():
    k, p = dimod.Integer("k"), dimod.Real("p", upper_bound=2)
    cqm = dimod.CQM()
    cqm.set_objective(k + 0.5 * p)
    cqm.add_constraint(k >= 4, label="many", weight=2)
    cqm.add_constraint(p >= 2.5, label="much", weight=3)
    best = quboc.compile(cqm).solve().best
    assert (best.objective, best.sample, best["much.violation"]) == (6.5, {"k": 4, "p": 2}, 0.5)
    assert best.unmet == ["much"]


@pytest.mark.parametrize("bound", [100, 2**52, 9 * 10**15, 2**53 - 1])
@pytest.mark.parametrize(("weight", "right"), [(3, (5, 5, [])), (0.5, (2.5, 0, ["many"]))])
def test_a_soft_row_counts_whatever_its_variable_s_bound(bound, weight, right):
    k = dimod.Integer("k", upper_bound=bound)
    cqm = dimod.CQM()
    cqm.set_objective(k)
    cqm.add_constraint(k >= 5, label="many", weight=weight)
    best = quboc.compile(cqm).solve().best
    assert (best.objective, best["k"], best.unmet) == right


@pytest.mark.parametrize("labels", [(2, 0, 1), ("", "a\tb", "c\n")])
def test_encoded_samples_come_back_by_their_labels(labels):
    result = quboc.compile({(label,): 2**k for k, label in enumerate(labels)}, keep="feasible")
    sample = dict(zip(labels, (1, 0, 0), strict=True))
    state = result.encode(sample)
    for samples in state, [state, state], (state,):
        assert result.decode(samples).best.sample == sample


def test_a_fixed_real_is_in_the_sample():
    cqm = dimod.CQM()
    cqm.set_objective(dimod.Real("p", lower_bound=0.5, upper_bound=0.5) - dimod.Binary("x"))
    assert quboc.compile(cqm).solve().best.sample == {"p": 0.5, "x": 1}


def test_a_tolerance_of_whole_units_draws_a_warning():
    a, b = dimod.Binaries("ab")
    for row, objective in (2_000_000 * a + b <= 2_000_000, -2), (2_000_000 * a + b - 2_000_000 <= 0, -1):
        cqm = dimod.CQM()
        cqm.set_objective(-a - b)
        cqm.add_constraint(row, label="budget")
        result = quboc.compile(cqm)
        assert result.solve().best.objective == objective
        assert any("'budget' may be off by 2" in text for text in result.warnings) == (objective == -2)


def test_float32_is_not_widened():
    matrix = np.float32([[-0.1, 0.05], [0, -0.2]])
    bqm = dimod.Float32BQM(matrix, "BINARY")
    for model in matrix, sparse.csr_array(matrix), dict(np.ndenumerate(matrix)), bqm, dimod.CQM.from_bqm(bqm):
        result = quboc.compile(model)
        assert (result.solve().best.objective, result.exact) == (-0.25, True)
    (cqm := dimod.CQM()).set_objective(-dimod.Binary("a") - dimod.Binary("b"))
    cqm.add_constraint(
        np.float32(0.1) * dimod.Binary("a") + np.float32(0.2) * dimod.Binary("b") + dimod.Real("s") == 0.3
    )
    assert quboc.compile(cqm).solve().best.sample == {"a": 1, "b": 1, "s": 0}
    dyadic = dimod.BQM({"a": -3 / 2**20}, {}, 0, "BINARY")
    assert quboc.compile(dyadic).solve().best.objective == -3 / 2**20


Q = np.array([[-3, 2, 0], [0, -1, 0], [0, 4, -2]])


@pytest.mark.parametrize(
    "model",
    [
        *(Q, Q.T.astype(np.longdouble), Q.astype(np.float16), Q.tolist(), np.matrix(Q), Q.astype(object)),
        *(sparse.csr_matrix(Q), sparse.coo_array(Q), sparse.dok_array(Q), sparse.dok_matrix(Q)),
        pd.DataFrame(Q)[[2, 0, 1]],
        pd.DataFrame(Q, columns=list("012")).astype({"1": float}),
        {key: Fraction(int(value)) for key, value in np.ndenumerate(Q)},
        {(0,): -3, (0, 1): Decimal(2), (1, 1): -1, (2, 1): 4, (2, 2): -2, (0, 1, 2): 9},
        dimod.BQM(Q, "BINARY", dtype=object),
        dimod.QM.from_bqm(dimod.BQM(Q, "BINARY")),
        dimod.BQM(Q, "BINARY").spin.binary,
    ],
    ids=lambda model: type(model).__name__,
)
def test_a_qubo_in_every_form(model):
    best = pickle.loads(pickle.dumps(quboc.compile(model))).solve().best
    assert (best.objective, best.sample) == (-5, {0: 1, 1: 0, 2: 1})


def test_numbers_that_no_double_holds_stay_exact():
    assert "-9007199254740993" in quboc.compile(np.array([[-(2**53) - 1]]), stop_after="read").ir().replace(
        "- ", "-"
    )
    assert quboc.compile({(0, 0): Fraction(-1, 3)}, keep="feasible").scale == 3


def test_random_dqms_and_polynomials():
    for seed in range(30 * EFFORT):
        rng = random.Random(seed)
        dqm = dimod.DQM()
        dqm.offset = 1.5
        for label in rng.sample([0, 1, "u", ("v", 1)], 3):
            dqm.add_variable(rng.randint(1, 4), label)
            dqm.set_linear(label, [rng.randint(-5, 5) for _ in range(dqm.num_cases(label))])
        for u, v in itertools.combinations(dqm.variables, 2):
            cases = itertools.product(range(dqm.num_cases(u)), range(dqm.num_cases(v)))
            dqm.set_quadratic(u, v, {pair: rng.randint(-5, 5) for pair in cases})
        terms = {
            tuple(rng.sample([0, 1, "a", ("b", 2)], rng.randint(0, 4))): rng.randint(-5, 5) for _ in range(6)
        }
        polynomial = dimod.BinaryPolynomial({**terms, (1, 0): 2}, rng.choice(["SPIN", "BINARY"]))
        for model, exact in (
            (dqm, dimod.ExactDQMSolver().sample_dqm),
            (polynomial, dimod.ExactPolySolver().sample_poly),
        ):
            result = quboc.compile(model)
            best = result.solve().best
            assert result.exact and result.verify(), seed
            assert best.objective == model.energy(best.sample) == exact(model).first.energy, seed


def test_random_problems_of_qiskit():
    from qiskit_addon_opt_mapper import OptimizationProblem

    for seed in range(30 * EFFORT):
        rng = random.Random(seed)
        problem = OptimizationProblem()
        (
            problem.binary_var("a"),
            problem.spin_var("s"),
            problem.integer_var(-1, 2, "k"),
            problem.binary_var("b"),
        )
        sums = [
            {
                "linear": {name: rng.randint(-3, 3) for name in "askb"},
                "quadratic": {tuple(rng.choices("askb", k=2)): rng.randint(1, 3)},
                "higher_order": {n: {tuple(rng.choices("askb", k=n)): rng.choice([-2, 1])} for n in (3, 4)},
            }
            for _ in range(2)
        ]
        problem.maximize(2, **sums[0])
        problem.higher_order_constraint(**sums[1], sense="<=", rhs=2)
        points = itertools.product((0, 1), (-1, 1), range(-1, 3), (0, 1))
        optimum = max(problem.objective.evaluate(list(x)) for x in points if problem.is_feasible(list(x)))
        best = quboc.compile(problem).solve().best
        assert best.objective == problem.objective.evaluate(best.sample) == optimum, seed


def test_openjij_s_model():
    import openjij

    model = openjij.BinaryQuadraticModel({"a": 1}, {("a", "b"): 2}, 0.5, "SPIN")
    assert quboc.compile(model).solve().best.sample == {"a": -1, "b": 1}


def test_unknown_classes_and_parts_are_refused():
    from qiskit_optimization import QuadraticProgram

    class Lookalike:
        vartype, variables, linear, quadratic, offset = dimod.BINARY, ["a"], {"a": 1}, {}, 0

    class Helped(QuadraticProgram):
        note = "only more methods"

    program = Helped()
    program.binary_var("a")
    assert quboc.compile(program).exact
    program.indicator_constraints = ["a => b"]
    for model, message in (Lookalike(), "not Lookalike"), (program, "indicator_constraints"):
        with pytest.raises(quboc.UsageError, match=message):
            quboc.compile(model)


def test_qiskit_binds_many_layers_in_their_order():
    from qiskit.quantum_info import Operator

    result = quboc.compile(source="binary a, b; minimize a*b - a;", keep="feasible")
    gamma, beta = np.random.default_rng(1).random((2, 12))
    circuits = (
        result.to_qiskit(12)[0].assign_parameters([*beta, *gamma]),
        result.to_qiskit(12, gamma, beta)[0],
    )
    bound, written = (Operator(circuit.remove_final_measurements(False)) for circuit in circuits)
    assert bound.equiv(written)
