"""Files as other tools write them."""

import itertools
import json
import random
import re
import shutil
from pathlib import Path

import pytest
from harness import EXAMPLES, FAULTS, all_states, compiled, decode, energies, heavy, model, run, solved, write

FILES = FAULTS / "files"


def right_result(path):
    return float(re.search(r"Right result: \D*?(-?[\d.]*\d)", path.read_text())[1])


@pytest.mark.parametrize(
    "path",
    sorted(
        path
        for path in FILES.iterdir()
        if path.suffix in (".lp", ".mps", ".wbo", ".qubo") and "Right result" in path.read_text()
    ),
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


def test_a_column_that_is_fixed_at_a_fraction_is_in_the_solution():
    assert solved(FILES / "fixed_fraction.lp")["values"] == {"a": 1, "y": 0.5, "u": 2}


GUROBI = "\\ Model m\n\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"


@pytest.mark.parametrize("name", ["over-time", "C++", "a->b", "shift-1-2", "x[a-b]", "Na+"])
def test_gurobis_names_keep_their_signs(name):
    text = f"Maximize\n 3 x - 4 {name}\nSubject To\n r: x - {name} <= 2\nBounds\n x <= 5\nGenerals\n x\nEnd\n"
    result = run("solve", write("m.lp", GUROBI + text), "--json", "-q")
    assert (json.loads(result.stdout)["values"], result.stderr) == ({"x": 2, name: 0}, "")


@pytest.mark.parametrize(
    "header, objective, warning",
    [
        ("", "x + over-time", "'over-time' is read as a sum"),
        (GUROBI, "x + y + x-y", "'x-y' is read as one name"),
        ("", "x + x-2y", None),
        ("", "x+over-time", None),
    ],
)
def test_a_sign_without_spaces_warns_where_the_evidence_is_mixed(header, objective, warning):
    rows = "Subject To\n x <= 1\n y <= 1\n" + (" time <= 1\n" if "time" in objective else "")
    errors = run("solve", write("m.lp", f"{header}Minimize\n {objective}\n{rows}End\n"), "-q").stderr
    assert warning in errors if warning else not errors


@pytest.mark.parametrize(
    "section",
    [
        "Scenario\nSubject To\n d: >= 2",
        "Scenario high\nBounds\n y >= 2",
        "Pwl\n p: y = y 0 (0, 0) 1",
        "Gencons\n g: y = MAX ( y , 1 )",
        "Semi Integers\n y",
    ],
)
def test_a_section_that_is_not_read_is_refused(section):
    write("m.lp", f"Minimize\n y\nSubject To\n d: y >= 1\nGenerals\n y\n{section}\nEnd\n")
    assert f"'{section.split()[0]}' is not supported" in run("solve", "m.lp", status=1).stderr


def test_scenarios_and_several_objectives_are_refused():
    assert "'Scenario' is not supported" in run("solve", FILES / "scenario.lp", status=1).stderr
    write("m.lp", "Minimize multi-objectives\n OBJ0: Priority=1 Weight=1 AbsTol=0 RelTol=0\n y\nEnd\n")
    assert "several objectives" in run("solve", "m.lp", status=1).stderr


def test_a_rare_keyword_can_be_a_variable():
    text = "Maximize\nscenario\n+ 2\npwl\nSubject To\nints + pwl <= 1\nBinary\nscenario\npwl\nints\nEnd\n"
    assert solved(write("m.lp", text))["values"] == {"scenario": 1, "pwl": 1, "ints": 0}


@pytest.mark.parametrize(
    "first, second, lists",
    [
        ("model", "cuts", "General\n model\n cuts"),
        ("model", "cuts", "General\nmodel cuts"),
        ("delayed", "rows", "General\n delayed\n rows"),
        ("partial", "y", "Binary\n partial\nIntegers\n y"),
        ("x", "y", "Binary\n x\nSemi\nIntegers\n y"),
        ("constraint", "y", "General\n constraint y"),
        ("constraints", "y", "General constraints y"),
    ],
)
def test_a_list_of_variables_is_no_heading_of_two_words(first, second, lists):
    text = f"Maximize\n {first} + {second}\nSubject To\n {first} <= 1.5\n {second} <= 2.5\n{lists}\nEnd\n"
    assert solved(write("m.lp", text))["values"] == {first: 1, second: 2}


def test_no_written_name_is_a_keyword():
    import pyscipopt

    words = ["pwl", "scenario", "PWLObj", "gencons", "bins", "ints", "sos1", "semis", "st", "lazy", "free"]
    lines = [f"binary {word};" for word in words] + [f"maximize {' + '.join(words)};"]
    for source, optimum in (model("\n".join(lines)), -len(words)), (FILES / "keyword_names.qbm", -3):
        run("compile", source, "--keep", "feasible", "-o", "m.lp")
        assert not set(Path("m.lp").read_text().split("Binary\n")[1].split()) & set(words)
        solver = pyscipopt.Model()
        solver.hideOutput()
        solver.readProblem("m.lp")
        solver.optimize()
        assert solver.getObjVal() == pytest.approx(optimum, abs=1e-4)


def test_a_long_soft_clause_costs_its_weight():
    file = compiled(FILES / "long_clause.wcnf", "--keep", "feasible")
    states, least = all_states(file), {}
    for state, energy in zip(states, energies(file, states), strict=True):
        point = tuple(decode(file, state).values())
        least[point] = min(least.get(point, energy), energy)
    assert least == {point: 0 if any(point) else 7 for point in itertools.product((0, 1), repeat=9)}
    write("zeros.json", json.dumps(dict.fromkeys(file["variables"], 0)))
    answer = json.loads(run("decode", write("m.json", json.dumps(file)), "zeros.json", "--json").stdout)
    assert (answer["objective"], answer["feasible_share"]) == (7, 1)


@pytest.mark.parametrize(
    "comments, optimum",
    [("c offset 3", 2), ("c offset=3\nc Scale: 0.5", 1), ("c offset is unknown\nc scale 20", -1)],
)
def test_comments_of_a_qubo_file(comments, optimum):
    assert solved(write("m.qubo", f"{comments}\np qubo 0 1 1 0\n0 0 -1\n"))["objective"] == optimum


def mps(columns, rest, rows=" L c"):
    return write("m.mps", f"NAME t\nROWS\n N obj\n{rows}\nCOLUMNS\n{columns}\n{rest}\nENDATA\n")


@pytest.mark.parametrize("word", ["inf", "+Infinity", "1e30"])
def test_an_infinite_right_side(word):
    low = "-" + word.lstrip("+")
    rows = f" c: x <= {word}\n d: x >= {low}\n e: {low} <= x <= {word}"
    text = f"Minimize\n -x\nSubject To\n{rows}\nBounds\n x <= 5\nGeneral\n x\nEnd\n"
    assert solved(write("m.lp", text))["objective"] == -5
    rest = f"RHS\n r c {word} d {low}\n r e 2\nRANGES\n r e {word}\nBOUNDS\n UI b x 5"
    assert solved(mps(" x obj -1 c 1\n x d 1 e 1", rest, " L c\n G d\n E e"))["objective"] == -5
    assert "infinite" in run("solve", mps(" x obj -1", "RHS\n r obj inf"), status=1).stderr


@pytest.mark.parametrize(
    "kind, reference, optimum",
    [("S1", "", -10), ("  ", "", -10), ("S2", "", -12), ("S2", "REFROW\n w\n", -18)],
)
def test_an_ordered_set_between_markers(kind, reference, optimum):
    members = "    a obj -5 w 1\n    b obj -1 w 3\n    c obj -4 w 2"
    columns = f" {kind} set 'MARKER' 'SOSORG'\n{members}\n    end 'MARKER' 'SOSEND'\n    d obj 1"
    bounds = "BOUNDS\n" + "".join(f" UI b {name} 2\n" for name in "abcd")
    assert solved(mps(columns, reference + bounds, " N w"))["objective"] == optimum
    assert "SOSEND" in run("solve", mps(columns.split("\n    end")[0], "", " N w"), status=1).stderr


def test_bounds_that_disagree():
    assert solved(mps(" x obj 1", "BOUNDS\n LO b x 1\n BV b x"))["objective"] == 1
    assert "neither 0 nor 1" in run("solve", mps(" x obj 1", "BOUNDS\n FX b x 3\n BV b x"), status=1).stderr
    assert "the last one is read" in run("solve", mps(" x obj -1", "BOUNDS\n BV b x\n UP b x 5")).stderr


@pytest.mark.parametrize("seed", range(24))
def test_indicators_in_every_direction(seed):
    draw = random.Random(seed)
    arrow, word = [("->", "IF"), ("<->", "IFF"), ("<-", "FI")][seed % 3]
    relation, kind = draw.choice([("<=", "L"), (">=", "G"), ("=", "E")])
    p, q, right, value = (
        draw.choice([1, 2, 0.5]),
        draw.choice([-1, 3]),
        draw.choice([0, 1, 1.25]),
        seed // 3 % 2,
    )
    costs = [draw.randint(-4, 4) for _ in range(3)]

    def admits(b, x, y):
        left = p * x + q * y
        holds = {"L": left <= right, "G": left >= right, "E": left == right}[kind]
        return {"IF": holds or b != value, "FI": b == value or not holds, "IFF": holds == (b == value)}[word]

    points = [point for point in itertools.product((0, 1), range(-2, 3), range(3)) if admits(*point)]
    best = min(sum(cost * each for cost, each in zip(costs, point, strict=True)) for point in points)
    text = "Minimize\n {:+} b {:+} x {:+} y\nSubject To\n".format(*costs)
    text += f" c: b = {value} {arrow} {p} x {q:+} y {relation} {right}\n"
    write("m.lp", text + "Bounds\n -2 <= x <= 2\n y <= 2\nGeneral\n x y\nBinary\n b\nEnd\n")
    rest = f"RHS\n r c {right}\nBOUNDS\n BV v b\n LI v x -2\n UI v x 2\n UI v y 2\n"
    columns = f" b obj {costs[0]}\n x obj {costs[1]} c {p}\n y obj {costs[2]} c {q}"
    for path in "m.lp", mps(columns, f"{rest}INDICATORS\n {word} c b {value}", f" {kind} c"):
        answer = solved(path)
        assert answer["objective"] == best and tuple(answer["values"][name] for name in "bxy") in points


def test_an_equivalence_on_a_continuous_variable_is_refused():
    write("m.lp", "Minimize\n b\nSubject To\n c: b = 1 <-> x <= 1\nBounds\n x <= 2\nBinary\n b\nEnd\n")
    assert "continuous variable 'x'" in run("solve", "m.lp", status=1).stderr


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
