"""Runs the wheel and the .deb as a user gets them. scripts/test-packages runs this outside the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys
import threading
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import dimod
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import quboc
from qiskit import qasm2
from qiskit.primitives import StatevectorSampler
from qiskit.quantum_info import Operator

HERE = Path(__file__).resolve().parent
PREFIX = Path(os.environ["QUBOC_PREFIX"])
EXAMPLES = PREFIX / "share" / "doc" / "quboc" / "examples"
KNAPSACK = EXAMPLES / "knapsack.qbm"
ITEMS = {"value": [3, 4, 5.5], "weight": [2, 3, 4], "capacity": 6}


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def output(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize(
    "program",
    [PREFIX / "bin" / "quboc", Path(os.environ["QUBOC_WHEEL"], "bin", "quboc")],
    ids=["deb", "wheel"],
)
def test_the_main_job_on_the_command_line(program):
    output(program, "compile", KNAPSACK, EXAMPLES / "knapsack.json", "-o", "a.json", "-o", "a.bqm")
    samples = dimod.ExactSolver().sample(dimod.BQM.from_file(Path("a.bqm").read_bytes()))
    Path("samples.json").write_text(json.dumps(samples.lowest().to_serializable()))
    assert json.loads(output(program, "decode", "a.json", "samples.json", "--json"))["objective"] == 24


def test_a_program_finds_the_cmake_package():
    output("cmake", "-S", HERE / "consumer", "-B", ".", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={PREFIX}")
    output("cmake", "--build", ".")
    assert output("./consumer") == "3\n3\n"


def test_the_python_in_the_docs_runs():
    shutil.copytree(EXAMPLES, "examples")
    pages = "".join((EXAMPLES.parent / "docs" / name).read_text() for name in ("library.md", "machines.md"))
    blocks = re.findall(r"^```py\n(.*?)^```", pages, re.MULTILINE | re.DOTALL)
    assert output(sys.executable, "-c", "\n".join(blocks)).startswith(
        "8.5 True {'take[1]': 1, 'take[2]': 0, 'take[3]': 1} {}"
    )


def test_the_package_is_typed_and_needs_only_numpy():
    assert (Path(quboc.__file__).parent / "py.typed").exists()
    script = "import sys, quboc; quboc.compile(source='binary a;').to_numpy(); print(*sys.modules)"
    assert not {"dimod", "pandas", "networkx", "scipy", "qiskit"} & set(
        output(sys.executable, "-c", script).split()
    )


@pytest.mark.parametrize("ising", [False, True])
def test_samples_in_every_form(ising):
    result = quboc.compile(KNAPSACK, ITEMS, keep="feasible", ising=ising)
    samples = dimod.ExactSolver().sample(result.to_dimod()).lowest()
    assert samples.first.energy == -8.5 * result.scale and result.exact
    row = [samples.first.sample[name] for name in result.variables]
    key = "".join("1" if value > 0 else "0" for value in reversed(row))
    for form in (
        samples,
        samples.first.sample,
        [samples.first.sample],
        np.array([row]),
        row,
        {key: 3},
        samples.to_serializable(),
    ):
        best = result.decode(form).best
        assert (best.objective, best.feasible, best.values, best.violated) == (
            8.5,
            True,
            {"take[1]": 1, "take[2]": 0, "take[3]": 1},
            {},
        )
    full = np.ones(len(row))
    assert result.decode(full).best.violated == {"fits": 3} and result.decode(full, repair=True).best.repaired


def test_a_solved_model_decodes_from_an_empty_sample_set():
    result = quboc.compile(source="binary a; maximize 2*a;")
    assert result.decode(dimod.ExactSolver().sample(result.to_dimod())).best.values == {"a": 1}


@pytest.mark.parametrize(
    ("data", "names"),
    [
        ({"w": np.array([0.1, 0.7])}, "12"),
        ({"w": np.array([0.1, 0.7], dtype=np.float32)}, "12"),
        ({"w": (Decimal("0.1"), np.float64(0.7)), "S": range(2)}, "01"),
        ({"w": {np.int64(3): 0.1, "b": 0.7}}, "3b"),
        ({"w": pd.Series([0.1, 0.7], index=["a", "b"]), "S": {"b", "a"}}, "ab"),
        ({"w": pd.Series([0.1, 0.7]), "S": pd.Index(["u", "v"])}, "uv"),
        (pd.DataFrame({"name": ["a", "b"], "W": [0.1, 0.7]}), "ab"),
        ({"w": {(1, "a"): 0.1, (2, "b"): 0.7}}, ["1,a", "2,b"]),
    ],
)
def test_data_in_every_form(data, names):
    result = quboc.compile(
        source="set S; param w[S]; binary x[S]; minimize sum(w[i]*x[i] for i in S);",
        data=data,
        keep="feasible",
    )
    assert (result.variables, list(result.to_numpy().linear), result.exact) == (
        [f"x[{name}]" for name in names],
        [1, 7],
        True,
    )


def test_matrices_graphs_fractions_and_files():
    frame = pd.DataFrame([[0, 5], [7, 0]], index=["a", "b"], columns=["a", "b"])[["b", "a"]]
    graph = nx.grid_2d_graph(2, 2)
    graph.edges[(0, 0), (0, 1)]["weight"] = 2.5
    Path("c.json").write_text("100")
    source = (
        "set S; param d[S, S]; graph G; param f; param c; "
        'minimize d["a", "b"] + sum(G.weight[e] for e in G.edges) + 3*f + c;'
    )
    answer = quboc.compile(
        source=source, data={"d": frame, "G": graph, "f": Fraction(1, 3), "c": Path("c.json")}
    ).solve()
    assert (answer.status, answer.best.objective) == ("optimal", 111.5)


@pytest.mark.filterwarnings("error:.*may be mirrored")
def test_scipy_and_qiskit_hold_the_same_energy():
    result = quboc.compile(KNAPSACK, ITEMS, keep="feasible")
    size = len(result.variables)
    states = (np.arange(2**size)[:, None] >> np.arange(size)) & 1
    energies = result.to_dimod().energies((states, result.variables))
    assert list(((states @ result.to_scipy()) * states).sum(axis=1) + result.to_numpy().offset) == list(
        energies
    )
    circuit, cost = result.to_qiskit(layers=2)
    assert list(cost.to_matrix().diagonal()) == list(energies)
    bound = circuit.assign_parameters({"gamma_0": 0.1, "gamma_1": 2e-5, "beta_0": -0.3, "beta_1": 0.4})
    written = qasm2.loads(result.emit("qasm2", gamma=[0.1, 2e-5], beta=[-0.3, 0.4]).decode())
    assert Operator(bound.remove_final_measurements(False)).equiv(written.remove_final_measurements(False))
    assert result.decode(StatevectorSampler(seed=1).run([bound]).result()[0].data.c).best.objective == 8.5


def test_solutions_speak_in_members_decimals_and_arrays():
    source = """
        set Days = {"mon", "a,b"}; choice shift[Days, 1..2] in {"early", "late"}; real w[Days] in 0..1;
        choice arc in {(1, "x"), (2, "y")};
        maximize sum(shift[d, k] == ("late" if k == 2 else "early") for d in Days, k in 1..2) + sum(w);
        minimize arc != (2, "y");
        soft low with cost = 0.5: w["mon"] <= 0;
        output total = sum(w);"""
    with pytest.warns(quboc.CompileWarning, match="the step 0.5"):
        best = quboc.compile(source=source, step=0.5).solve().best
    assert best["shift"] == {(day, k): ("early", "late")[k - 1] for day in ("mon", "a,b") for k in (1, 2)}
    assert (best["w"], best["arc"], best["total"]) == ({"mon": 1, "a,b": 1}, (2, "y"), 2)
    assert (best.objectives, best.unmet, best.outputs) == ([5.5, 0], ["low"], {"total": 2})
    frame = best["shift"].to_pandas()
    assert list(frame.index) == ["mon", "a,b"] and frame.loc["a,b", 2] == "late"
    assert best["w"].to_pandas()["a,b"] == 1
    with pytest.raises(KeyError):
        best["nothing"]


def test_saving_loading_and_explaining():
    result = quboc.compile(
        KNAPSACK, ITEMS, keep="feasible", penalty="textbook", slack="unary", j_range=(-1, 1)
    )
    result.save(Path("a.json"), "a.qir", "a.html")
    assert quboc.load("a.json").emit() == result.emit() and Path("a.qir").read_text() == result.ir()
    assert "(range)" in result.explain() and Path("a.html").read_text() == result.explain("html")
    assert result.verify().startswith("verified in full")


def test_the_runs_of_an_envelope():
    result = quboc.compile(
        source="binary a, b, c, d; minimize a*b*c*d;", quadratize="envelope", keep="feasible"
    )
    assert [part.to_dimod().num_interactions for part in result.parts] == [1, 1]
    with pytest.raises(quboc.UsageError, match="2 parts"):
        result.to_dimod()


@pytest.mark.parametrize(
    ("call", "kind", "message"),
    [
        (
            lambda: quboc.compile(source="binary a;\nminimize b;"),
            quboc.InputError,
            "model.qbm:2:10: error: 'b' is not declared",
        ),
        (lambda: quboc.compile(source="binary a; constraint a == 2;"), quboc.InfeasibleError, "infeasible"),
        (lambda: quboc.compile(KNAPSACK, ITEMS, keep="all"), quboc.UsageError, "keep takes one of"),
        (lambda: quboc.compile(), quboc.UsageError, "source="),
        (lambda: quboc.compile("binary a;"), quboc.UsageError, "source="),
        (lambda: quboc.compile(KNAPSACK, {"value": [np.nan]}), quboc.InputError, "NaN"),
        (lambda: quboc.compile(KNAPSACK, {"value": object()}), quboc.InputError, "object is not a number"),
        (
            lambda: quboc.compile(KNAPSACK, {"value": pd.Series([1, 2], ["a", "a"])}),
            quboc.InputError,
            "repeated",
        ),
        (lambda: quboc.compile(KNAPSACK, 5), quboc.InputError, "not int"),
        (lambda: quboc.compile(source="binary a;").decode([[1, 0]]), quboc.InputError, "has 2 values"),
        (lambda: quboc.compile(source="binary a;").decode([[2]]), quboc.InputError, "rows of 0 and 1"),
    ],
)
def test_errors_carry_their_diagnostic(call, kind, message):
    with pytest.raises(kind) as caught:
        call()
    assert message in caught.value.diagnostic


def test_an_inexact_result_warns():
    with pytest.warns(quboc.CompileWarning, match="below the proved weight"):
        result = quboc.compile(KNAPSACK, ITEMS, penalty=0.01)
    with pytest.raises(quboc.Error, match="does not hold"):
        result.verify()


def test_compiling_releases_the_gil():
    # The compiler waits to read a pipe that only another thread can fill.
    script = threading.Thread(
        target=Path("model.qbm").write_text, args=("binary a; maximize a;",), daemon=True
    )
    os.mkfifo("model.qbm")
    threading.Timer(0.2, script.start).start()
    assert quboc.compile("model.qbm").solve().best.objective == 1


def test_floats_are_read_as_the_fractions_behind_them():
    source = "param w[1..3]; binary x[1..3]; maximize x[1]; constraint sum(w[i] * x[i] for i in 1..3) == 1;"
    for thirds in ([1 / 3] * 3, np.full(3, 1 / 3), pd.Series([1 / 3] * 3), [0.1 + 0.2, 0.7 - 0.4, 0.4]):
        with pytest.warns(quboc.CompileWarning, match="printed double") as caught:
            result = quboc.compile(source=source, data={"w": thirds})
        assert result.exact and result.solve().best.objective == 1 and len(caught) == 1
    with pytest.raises(quboc.InfeasibleError):
        quboc.compile(source=source, data={"w": [Decimal("0.3333333333333333")] * 3})


def test_the_order_of_the_bits():
    result = quboc.compile(source="binary a, b; maximize a - b;", keep="feasible")
    for samples in ({"10": 40}, ["10"], np.array([[1, 0]])):
        answer = result.decode(samples, first_bit="left")
        assert (answer.best.values, answer.first_bit) == ({"a": 1, "b": 0}, "left")
    assert result.decode([[0, 1]], first_bit="right").best.objective == 1
    with pytest.warns(quboc.CompileWarning, match="may be mirrored"):
        assert result.decode({"10": 40}).first_bit == "right"


def test_options_take_effect_on_a_compiled_file_or_warn():
    quboc.compile(KNAPSACK, ITEMS, keep="feasible", slack="unary", ising=True).save("a.json")
    assert quboc.compile("a.json").emit() == Path("a.json").read_bytes()
    plain = quboc.compile(KNAPSACK, ITEMS, keep="feasible")
    assert quboc.compile("a.json", slack="default", ising=False).emit() == plain.emit()
    with pytest.warns(quboc.CompileWarning, match="--cap has no effect"):
        quboc.compile(KNAPSACK, ITEMS, cap=3)
    with pytest.warns(quboc.CompileWarning, match="--layers has no effect"):
        plain.save("b.json", layers=2)


def test_reweigh_keeps_the_variables_and_changes_the_weights():
    path = EXAMPLES / "bin_packing.qbm"
    result = quboc.compile(path)
    for changed in result.reweigh(fits="3x"), result.reweigh({"fits": "3x"}), result.reweigh(["fits=3x"]):
        assert changed.variables == result.variables and changed.exact
        assert (
            changed.to_dimod() == quboc.compile(path, penalty={"fits": "3x"}).to_dimod() != result.to_dimod()
        )
    with pytest.warns(quboc.CompileWarning, match="below the proved weight"):
        light = result.reweigh(0.25)
    assert not light.exact and light.reweigh().emit() == result.emit()
    assert result.reweigh(balance=False).emit() == quboc.compile(path, no_balance=True).emit()
    result.save("bins.json")
    assert quboc.load("bins.json").reweigh("2x").to_dimod() == result.reweigh("2x").to_dimod()
    with pytest.raises(quboc.UsageError, match="no such constraint"):
        result.reweigh(other=3)


def test_sample_runs_a_sampler_and_encode_starts_one():
    result = quboc.compile(KNAPSACK, ITEMS, keep="feasible")
    answer = result.sample(dimod.RandomSampler(), num_reads=400, seed=1, top=1)
    assert answer.best.objective == 8.5 and len(answer.sample_set) == 400
    assert answer.violated_families == {"fits": round(400 * (1 - answer.feasible_share))}
    state = result.encode(answer.best)
    assert result.to_dimod().energy(state) == -8.5 * result.scale
    assert result.encode({"take": np.array([1, 0, 1])}) == state
    assert result.sample(dimod.IdentitySampler(), initial_states=state).best.values == answer.best.values
    assert quboc.compile(source="binary a; maximize a;").sample(dimod.ExactSolver()).best.objective == 1


def test_sweep():
    for values in "capacity=2:6:2", {"capacity": np.arange(2, 7, 2)}:
        results = quboc.sweep(values, KNAPSACK, ITEMS, keep="feasible")
        assert {key: result.solve().best.objective for key, result in results.items()} == {
            2: 3,
            4: 5.5,
            6: 8.5,
        }
    with pytest.warns(quboc.CompileWarning, match="at capacity = -1"):
        assert list(quboc.sweep({"capacity": [-1, 4]}, KNAPSACK, ITEMS)) == [4]


def test_an_explanation_warns_of_idle_angles(tmp_path):
    result = quboc.compile(source="binary a, b; minimize a * b - a;", keep="feasible")
    circuit = {"gamma": [0.1], "beta": [0.2], "angles": "ramp"}
    with pytest.warns(quboc.CompileWarning, match="--angles has no effect"):
        result.save(tmp_path / "report.html", tmp_path / "out.json", **circuit)
    with pytest.warns(quboc.CompileWarning, match="--angles has no effect"):
        result.explain(**circuit)
