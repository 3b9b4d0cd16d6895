"""Other tools' models and results, and results that travel."""

import itertools
import json
import os
import pickle
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import dimod
import numpy as np
import pytest
import quboc

ORDER = "binary a, b, c, d; maximize 5*a + 4*b + 2*c + d; constraint two: a + b + c + d == 2;"
QUARTIC = "binary a, b, c, d, e; minimize 3*a*b*c*d - 2*b*c*d*e + a*c*e - a - b - c;"


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_cqm_keeps_its_labels_and_its_optimum():
    cqm = dimod.CQM()
    x, s, k = dimod.Binary(("x", 1)), dimod.Spin("end"), dimod.Integer(7, lower_bound=-2, upper_bound=3)
    p = dimod.Real("größe: 5%", upper_bound=9)
    cqm.set_objective(k * k - 3 * x * k + s * k + 2 * p + 1 / 3)
    cqm.add_constraint(p + x >= 1.5, label="need it")
    cqm.add_constraint(k + s <= 0, label="soft", weight=0.5)
    cqm.add_constraint(s - 2 * x >= 1, label="squared", weight=0.25, penalty="quadratic")
    result = quboc.compile(cqm)
    points = [
        {("x", 1): x, "end": s, 7: k, "größe: 5%": 1.5 - x}
        for x, s, k in itertools.product((0, 1), (-1, 1), range(-2, 4))
    ]
    best = result.solve().best
    assert result.exact
    assert best.objective == pytest.approx(dimod.SampleSet.from_samples_cqm(points, cqm).first.energy)
    assert {"('x', 1)", "end", "7", "größe: 5%"} <= best.values.keys()


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_a_bqm(vartype):
    bqm = dimod.generators.randint(7, vartype, low=-5, high=5, seed=1)
    best = quboc.compile(bqm).solve().best
    assert best.objective == dimod.ExactSolver().sample(bqm).first.energy
    assert bqm.energy({int(name): value for name, value in best.values.items()}) == best.objective


def test_a_quadratic_program():
    from qiskit_optimization import QuadraticProgram

    program = QuadraticProgram()
    program.binary_var("x[0]")
    program.integer_var(-1, 4, "k")
    program.continuous_var(0, 2.5, "p")
    program.maximize(2, {"x[0]": 1, "p": 1}, {("k", "k"): -1, ("x[0]", "k"): 5})
    program.linear_constraint({"k": 1, "p": 1}, "<=", 3.5, "room")
    program.quadratic_constraint({}, {("k", "k"): 1}, "<=", 5)
    best = quboc.compile(program).solve().best
    assert (best.objective, best.values) == (10.5, {"x[0]": 1, "k": 2, "p": 1.5})
    with pytest.raises(quboc.UsageError, match="not dict"):
        quboc.compile({})


def from_openjij(result):
    import openjij

    return openjij.SASampler().sample(result.to_dimod(), num_reads=20, seed=1)


def from_scip(result):
    import pyscipopt

    result.save("m.lp")
    (solver := pyscipopt.Model()).readProblem("m.lp")
    solver.optimize()
    solver.writeBestSol("m.sol")
    assert result.decode("m.sol").best.objective == 9
    return solver


def from_qiskit(result):
    from qiskit.primitives import StatevectorSampler

    return StatevectorSampler(seed=1).run([result.to_qiskit(4, angles="tuned")[0]], shots=200).result()


def from_quasi_distribution(_):
    from qiskit.result import QuasiDistribution

    return QuasiDistribution({3: 1.0})


def from_braket(result):
    from braket.devices import LocalSimulator
    from braket.ir.openqasm import Program

    text = result.emit("braket", layers=4, angles="tuned").decode()
    return LocalSimulator().run(Program(source=text), shots=200).result()


def from_cirq(result):
    import cirq
    from cirq.contrib.qasm_import import circuit_from_qasm

    circuit = circuit_from_qasm(result.emit("qasm2", layers=4, angles="tuned").decode())
    samples = cirq.Simulator(seed=1).run(circuit, repetitions=200)
    assert result.decode(samples.data).best.count == result.decode(samples).best.count
    return samples


@pytest.mark.parametrize(
    "sample",
    [
        *(from_openjij, from_scip, from_qiskit, from_quasi_distribution, from_braket, from_cirq),
        lambda result: dimod.ExactSolver().sample(result.to_dimod()).lowest().to_pandas_dataframe(),
        lambda _: {np.int64(3): 9, 10: 1},
        lambda _: np.array(["0011", "0011"]),
    ],
)
def test_a_client_s_own_result_decodes(sample):
    result = quboc.compile(source=ORDER, keep="feasible")
    answer = result.decode(sample(result))
    assert answer.best.values == {"a": 1, "b": 1, "c": 0, "d": 0}
    assert answer.best.count == max(solution.count for solution in answer.solutions)


def test_a_solved_model_of_highs_decodes():
    import highspy

    result = quboc.compile({(1, 1): -1, (0, 0): 2}, keep="feasible")
    result.save("m.lp")
    (solver := highspy.Highs()).silent()
    solver.readModel("m.lp")
    with pytest.raises(quboc.InputError, match="no solution"):
        result.decode(solver)
    solver.run()
    assert result.decode(solver).best.sample == {0: 0, 1: 1}


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (ORDER, {}),
        (ORDER, {"mixer": "constraints", "ising": True}),
        (QUARTIC, {"quadratize": "split"}),
        (QUARTIC, {"quadratize": "none"}),
    ],
)
def test_results_and_answers_pickle(source, options):
    result = quboc.compile(source=source, keep="feasible", **options)
    again = pickle.loads(pickle.dumps(result))
    assert [part.ir() for part in again.parts] == [part.ir() for part in result.parts]
    assert pickle.loads(pickle.dumps(result.parts[-1])).variables == result.parts[-1].variables
    assert pickle.loads(pickle.dumps(again.solve())) == result.solve()


def test_an_array_and_an_error_pickle():
    array = quboc.compile(source="binary x[1..2]; maximize sum(x);").solve().best["x"]
    assert (pickle.loads(pickle.dumps(array)).name, pickle.loads(pickle.dumps(array))) == ("x", array)
    assert pickle.loads(pickle.dumps(quboc.InputError("wrong"))).diagnostic == "wrong"


def test_a_sweep_and_an_envelope_spread_over_dask():
    from dask.distributed import Client

    swept = quboc.sweep(
        "n=1:3", source=ORDER.replace("== 2", "== n").replace("binary", "param n; binary"), keep="feasible"
    )
    envelope = quboc.compile(source=QUARTIC, keep="feasible", quadratize="envelope")
    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None, host="127.0.0.1") as client:
        answers = client.gather(client.map(quboc.Result.solve, list(swept.values())))
        runs = client.gather(client.map(quboc.Result.sample, envelope.parts, sampler=dimod.ExactSolver()))
    assert [answer.best.objective for answer in answers] == [5, 9, 11]
    assert len(runs) > 1
    assert min(answer.best.objective for answer in runs) == envelope.solve().best.objective


def test_a_notebook_shows_the_report_and_names_stay_text():
    page = quboc.compile(source='binary x[{"<b>"}], y; maximize x["<b>"] + y;', keep="feasible")._repr_html_()
    assert page.startswith("<iframe sandbox") and "Matrix" in page and "<b>" not in page


def test_auditwheel_finds_nothing_outside():
    command = [sys.executable, "-m", "auditwheel", "show", os.environ["QUBOC_WHEEL_FILE"]]
    report = " ".join(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())
    assert re.search(r'consistent with the following platform tag: "manylinux_', report), report


@pytest.mark.skipif(os.geteuid() != 0, reason="changing the root needs privileges")
def test_the_wheel_runs_in_a_root_with_only_python():
    def copy(path):
        Path(f"root{path}").parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(path, f"root{path}")

    python = os.path.realpath(sys.executable)
    needs = subprocess.run(
        ["ldd", python, shutil.which("cmake")], capture_output=True, text=True, check=True
    ).stdout
    promised = r"/\S*/(?:ld-linux|lib(?:c|m|z|expat|gcc_s|stdc\+\+)\.so)\S*"
    for path in {python, *re.findall(promised, needs)}:
        copy(path)
    standard = sysconfig.get_path("stdlib")
    shutil.copytree(standard, f"root{standard}", ignore=shutil.ignore_patterns("config-*", "test"))
    shutil.copytree(os.environ["QUBOC_WHEEL"], "root/site")
    Path("root/m.qbm").write_text(ORDER)
    # The module alone, since NumPy is no part of the wheel.
    script = """import sys; sys.path += ['/site', '/site/quboc']; import _core, _quboc_command
assert _core.compile(_core.File('/m.qbm'), [], [], _core.Options()).exact
sys.argv = ['quboc', 'solve', '/m.qbm', '--json']; _quboc_command.main()"""
    # Without /proc, the loader needs to be told where the program is.
    environment = {"LD_ORIGIN_PATH": "/site/_quboc_command"}
    done = subprocess.run(
        [shutil.which("chroot"), "root", python, "-c", script],
        capture_output=True,
        text=True,
        env=environment,
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["objective"] == 9
