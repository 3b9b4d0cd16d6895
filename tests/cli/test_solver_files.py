"""Files as other tools write them."""

import json
import re
import shutil
from pathlib import Path

import pytest
from harness import EXAMPLES, FAULTS, compiled, heavy, model, run, solved, write

FILES = FAULTS / "files"


def right_result(path):
    return float(re.search(r"Right result: \D*?(-?[\d.]*\d)", path.read_text())[1])


@pytest.mark.parametrize(
    "path",
    sorted(path for path in FILES.iterdir() if path.suffix in (".lp", ".mps", ".wbo")),
    ids=lambda path: path.name,
)
def test_a_model_gives_its_stated_result(path):
    answer = solved(path, "--verify-each")
    assert (answer["status"], answer["objective"]) == ("optimal", right_result(path))
    run("compile", path, "--keep", "feasible", "-o", "m.json")
    assert solved("m.json")["values"].keys() == answer["values"].keys()
    run("encode", "m.json", write("best.json", json.dumps(answer)))


def test_data_gives_its_stated_result():
    assert solved(EXAMPLES / "max_cut.qbm", FILES / "numpy_weights.edgelist")["objective"] == 10
    assert (
        solved(model("param d[1..3, 1..3]; maximize d[1, 2];"), f"-Dd={FILES / 'three.sop'}")["objective"]
        == 5
    )


def test_other_extensions():
    for name, source in ("m.rlp", "indicator.lp"), ("m.rew", "dollar_comment.mps"):
        assert solved(shutil.copy(FILES / source, name))["objective"] == right_result(FILES / source)
    text = "Maximize\n obj: 2 x^3 y - x * y^2 + 1\nSubject to\n c: x y z <= 2\n"
    text += "Bounds\n -2 <= x <= 2\n y <= 3\n 1 <= z <= 2\nGeneral\n x y z\nEnd\n"
    assert solved(write("m.pip", text))["objective"] == 15


def test_soft_rows_stay_below_the_top_cost():
    text = "soft: {} ;\n[2] +1 x1 +1 x2 +1 x3 >= 2 ;\n[ 3 ] +1 x1 = 0 ;\n+1 x2 +1 x3 <= 1 ;\n"
    assert solved(write("m.wbo", text.format("")))["objective"] == 2
    run("solve", write("m.wbo", text.format(2)), status=3)


def test_a_continuous_variable_that_stays_needs_a_step():
    write("m.lp", "Minimize\n - 3 p + [ 4 p ^2 ] / 2\nSubject To\n p - 2 u <= 0\nBinary\n u\nEnd\n")
    assert "--step" in run("compile", "m.lp", status=1).stderr
    assert not compiled("m.lp", "--step", 0.25)["exact"]
    answer = solved("m.lp", "--step", 0.25)
    assert (answer["status"], answer["values"]["p"]) == ("feasible", 0.75)


def test_a_network_of_continuous_variables_is_exact():
    rows = [f" {' + '.join(f'f{i}{j}' for j in range(3))} - 2.5 u{i} <= 0" for i in range(3)]
    rows += [f" {' + '.join(f'f{i}{j}' for i in range(3))} >= 1.5" for j in range(3)]
    costs = " + ".join(f"{1 + (i + 2 * j) % 3} f{i}{j} + 1 u{i}" for i in range(3) for j in range(3))
    file = compiled(
        write("m.lp", "\n".join(["Minimize", costs, "Subject To", *rows, "Binary", " u0 u1 u2", "End"]))
    )
    assert file["exact"]
    assert solved("m.lp")["objective"] == 12.5


def test_an_unbounded_objective_is_refused():
    assert (
        "unbounded"
        in run(
            "compile", write("m.lp", "Maximize\n p + u\nSubject To\n p - u >= 0\nBinary\n u\nEnd\n"), status=1
        ).stderr
    )


def test_a_header_in_another_letter_case():
    model("set C; param d[C, C]; maximize sum(d[a, b] for a in C, b in C if a != b);")
    assert solved("model.qbm", "-Dd=" + write("d.csv", ",KÖLN,bonn\nKöln,0,3\nBonn,4,0\n"))["objective"] == 7


def test_a_code_page():
    model("set C; param w[C]; binary x[C]; maximize sum(w[c] * x[c] for c in C);")
    write("w.csv", "city,w\nŁódź,3\n".encode("cp1250"))
    assert "--code-page" in run("compile", "model.qbm", "w.csv").stderr
    for name in "1250", "cp1250", "windows-1250":
        assert solved("model.qbm", "w.csv", "--code-page", name)["values"] == {"x[Łódź]": 1}
    assert "no code page" in run("compile", "model.qbm", "w.csv", "--code-page", "klingon", status=2).stderr


# Each writer states this: maximize 3 a + b / 3 + 2 k + 7 - k k + 2 a k, with 2 <= a + 2 b + k <= 4,
# for two bits and k in -2..3. One without products leaves out the last two terms.
def optimum(is_quadratic):
    points = [(a, b, k) for a in (0, 1) for b in (0, 1) for k in range(-2, 4) if 2 <= a + 2 * b + k <= 4]
    return max(3 * a + b / 3 + 2 * k + 7 + is_quadratic * (2 * a * k - k * k) for a, b, k in points)


def with_pulp(path):
    import pulp

    problem = pulp.LpProblem("m", pulp.LpMaximize)
    a, b, k = (
        pulp.LpVariable(name, *ends, "Integer")
        for name, ends in zip("abk", [(0, 1), (0, 1), (-2, 3)], strict=True)
    )
    problem += 3 * a + b * (1 / 3) + 2 * k + 7 * pulp.LpVariable("one", 1, 1)
    problem += a + 2 * b + k - pulp.LpVariable("room", 0, 2) == 2
    (problem.writeLP if path.endswith("lp") else problem.writeMPS)(path)
    return False


def with_pyomo(path):
    import pyomo.environ as pyo

    m = pyo.ConcreteModel()
    m.a, m.b, m.k = (
        pyo.Var(within=pyo.Binary),
        pyo.Var(within=pyo.Binary),
        pyo.Var(within=pyo.Integers, bounds=(-2, 3)),
    )
    m.o = pyo.Objective(expr=3 * m.a + m.b / 3 + 2 * m.k + 7 - m.k**2 + 2 * m.a * m.k, sense=pyo.maximize)
    m.c = pyo.Constraint(expr=(2, m.a + 2 * m.b + m.k, 4))
    m.write(path)
    return True


def with_docplex(path):
    from docplex.mp.model import Model

    if path.endswith("mps"):
        pytest.skip("docplex needs CPLEX to write MPS")
    m = Model()
    a, b, k = m.binary_var("a"), m.binary_var("b"), m.integer_var(-2, 3, "k")
    m.maximize(3 * a + b / 3 + 2 * k + 7 - k * k + 2 * a * k)
    m.add_range(2, a + 2 * b + k, 4)
    Path(path).write_text(m.export_as_lp_string())
    return True


def with_highs(path):
    import highspy

    m = highspy.Highs()
    a, b, k = m.addBinary(), m.addBinary(), m.addIntegral(-2, 3)
    m.addConstr(2 <= a + 2 * b + k <= 4)
    m.maximize(3 * a + (1 / 3) * b + 2 * k + 7)
    m.passHessian(3, 2, highspy.HessianFormat.kTriangular, [0, 1, 1], [2, 2], [2, -2])
    m.writeModel(path)
    return True


def with_scip(path):
    import pyscipopt

    m = pyscipopt.Model()
    a, b, k, carrier = (
        m.addVar(vtype="B"),
        m.addVar(vtype="B"),
        m.addVar(vtype="I", lb=-2, ub=3),
        m.addVar(lb=None),
    )
    m.setObjective(3 * a + b / 3 + 2 * k + 7 + carrier, "maximize")
    m.addCons(carrier <= 2 * a * k - k * k)
    m.addCons(2 <= (a + 2 * b + k <= 4))  # noqa: SIM300
    m.writeProblem(path)
    return True


def with_glpk(path):
    import swiglpk as glpk

    m = glpk.glp_create_prob()
    glpk.glp_add_cols(m, 3)
    glpk.glp_add_rows(m, 1)
    glpk.glp_set_row_bnds(m, 1, glpk.GLP_DB, 2, 4)
    columns, sizes = glpk.intArray(4), glpk.doubleArray(4)
    # Its MPS files have no sense, so both minimize.
    glpk.glp_set_obj_coef(m, 0, -7)
    for column, (cost, size, low, high) in enumerate([(3, 1, 0, 1), (1 / 3, 2, 0, 1), (2, 1, -2, 3)], 1):
        glpk.glp_set_col_kind(m, column, glpk.GLP_IV)
        glpk.glp_set_col_bnds(m, column, glpk.GLP_DB, low, high)
        glpk.glp_set_obj_coef(m, column, -cost)
        columns[column], sizes[column] = column, size
    glpk.glp_set_mat_row(m, 1, 3, columns, sizes)
    glpk.glp_write_lp(m, None, path) if path.endswith("lp") else glpk.glp_write_mps(
        m, glpk.GLP_MPS_FILE, None, path
    )
    return False


def with_dimod(path):
    import dimod

    if path.endswith("mps"):
        pytest.skip("dimod writes no MPS")
    m, (a, b), k = dimod.CQM(), dimod.Binaries("ab"), dimod.Integer("k", lower_bound=-2, upper_bound=3)
    m.set_objective(-(3 * a + b / 3 + 2 * k + 7 - k * k + 2 * a * k))
    m.add_constraint(a + 2 * b + k >= 2, label="low")
    m.add_constraint(a + 2 * b + k <= 4, label="high")
    Path(path).write_text(dimod.lp.dumps(m))
    return True


@heavy
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("path", ["m.lp", "m.mps"])
@pytest.mark.parametrize(
    "writer", [with_pulp, with_pyomo, with_docplex, with_highs, with_scip, with_glpk, with_dimod]
)
def test_one_model_from_every_writer(writer, path):
    best = optimum(writer(path)) * (-1 if writer in (with_glpk, with_dimod) else 1)
    answer = solved(path)
    assert (answer["status"], answer["objective"]) == ("optimal", pytest.approx(best, abs=1e-9))
