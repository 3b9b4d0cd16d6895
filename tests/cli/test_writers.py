"""Loads each format in its real client, or by its specification, and compares energies with the JSON."""

import json
import random
from pathlib import Path

import bqpjson
import dimod
import highspy
import numpy as np
import pyscipopt
import pytest
import scipy.io
from dimod.serialization import coo
from harness import EXAMPLES, FAULTS, all_states, compiled, energies, heavy, instance, model, run, write

NAMES = ["größe", "東京🙂", 'say "hi"', "two\nlines", "end", "a b", "a_b", "back\\slash", "*/ //"]
MODELS = {
    "knapsack": "binary a, b, c; maximize 3*a + 4.5*b + 5*c; constraint fits: 2*a + 3*b + 4*c <= 6;",
    "extremes": "binary a, b, c, lone; minimize 1e14*a*b - 3*b*c + c - 7*a + 5;",
    "past_doubles": "binary a, b; minimize 1e30*a*b - 1e22*a - 3e25;",
    "names": f"set S = {{{', '.join(json.dumps(name, ensure_ascii=False) for name in NAMES)}}};"
    "binary x[S], end, st, e1, info, free; minimize sum(x[s] * end for s in S) - 3*st*e1 + info - free;",
    "linear": "binary a, b; minimize a - 2*b;",
    "empty": "minimize -2.5;",
}
VARTYPES = {"binary": [], "spin": ["--ising"], "tiny": ["--h-range", "-1e-7,2e-7", "--j-range", "1e-7"]}


def from_bqm(bqm, file, states, labels=None):
    assert bqm.vartype.name.lower() == file["vartype"]
    labels = file["variables"] if labels is None else labels
    assert list(bqm.variables) == labels
    return bqm.energies((np.array(states, dtype=np.int8).reshape(len(states), -1), labels))


def from_entries(lines, first, coupling_factor, states):
    entries = [(int(i) - first, int(j) - first, float(value)) for i, j, value in map(str.split, lines)]
    assert all(0 <= i <= j for i, j, _ in entries) and len({entry[:2] for entry in entries}) == len(entries)
    return np.array(
        [sum(v * (1 if i == j else coupling_factor) * s[i] * s[j] for i, j, v in entries) for s in states]
    )


def read_bqm(path, file, states):
    assert (path.read_bytes().find(b"VARS") < 0) == (not file["variables"])
    return from_bqm(dimod.BinaryQuadraticModel.from_file(path.read_bytes()), file, states)


def read_dimod_json(path, file, states):
    return from_bqm(dimod.BinaryQuadraticModel.from_serializable(json.loads(path.read_text())), file, states)


def read_coo(path, file, states):
    return (
        from_bqm(coo.loads(path.read_text()), file, states, list(range(len(file["variables"]))))
        + file["offset"]
    )


def read_bqpjson(path, file, states):
    data = json.loads(path.read_text())
    bqpjson.validate(data)
    assert data["variable_domain"] == {"binary": "boolean", "spin": "spin"}[file["vartype"]]
    data["solutions"] = [
        {"id": number, "assignment": [{"id": k, "value": value} for k, value in enumerate(state)]}
        for number, state in enumerate(states)
    ]
    return bqpjson.evaluate(data)


def read_qbsolv(path, file, states):
    comment, header, *lines = path.read_text().splitlines()
    size = len(file["variables"])
    assert header == f"p qubo 0 {size} {size} {len(lines) - size}"
    return from_entries(lines, 0, 1, states) + float(comment.removeprefix("c offset "))


def read_sparse(path, file, states):
    header, *lines = path.read_text().splitlines()
    assert header == f"{len(file['variables'])} {len(lines)}"
    return from_entries(lines, 1, 2, states)


def read_lp(path, file, states):
    solver = highspy.Highs()
    solver.silent()
    for option in ("infinite_cost", "large_matrix_value"):
        solver.setOptionValue(option, np.inf)
    assert solver.readModel(str(path.rename("out.lp"))) == highspy.HighsStatus.kOk
    lp, hessian = solver.getModel().lp_, solver.getModel().hessian_
    assert lp.num_col_ == len(file["variables"]) + (file["offset"] != 0) and set(lp.col_upper_) <= {1}
    states = [[*state, 1][: lp.num_col_] for state in states]
    entries = [
        (hessian.index_[k], j, hessian.value_[k])
        for j in range(hessian.dim_)
        for k in range(*hessian.start_[j : j + 2])
    ]
    return [
        lp.offset_ + np.dot(lp.col_cost_, s) + sum(value * s[i] * s[j] for i, j, value in entries)
        for s in states
    ]


def read_mtx(path, file, states):
    matrix, states = scipy.io.mmread(path).toarray(), np.array(states, dtype=float).reshape(len(states), -1)
    return states @ matrix.diagonal() + (states @ np.triu(matrix, 1) * states).sum(axis=1) + file["offset"]


READERS = {
    "bqm": read_bqm,
    "dimod-json": read_dimod_json,
    "coo": read_coo,
    "bqpjson": read_bqpjson,
    "qbsolv": read_qbsolv,
    "biqmac": lambda path, file, states: file["offset"] + read_sparse(path, file, states),
    "mqlib": lambda path, file, states: file["offset"] - read_sparse(path, file, states),
    "lp": read_lp,
    "mtx": read_mtx,
}
HOLD_SPINS = ("bqm", "dimod-json", "coo", "bqpjson", "mtx")


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize(
    ("to", "vartype"),
    [(to, each) for to in READERS for each in VARTYPES if each == "binary" or to in HOLD_SPINS],
)
def test_energies_agree(to, vartype, name):
    arguments = (model(MODELS[name]), "--keep", "feasible", *VARTYPES[vartype])
    file = compiled(*arguments)
    summary = run("compile", *arguments, "--to", to, "-o", "out").stderr
    assert ("add the offset" in summary) == (to in ("coo", "qbsolv", "biqmac", "mqlib", "mtx"))
    states = all_states(file)[:: 1 if name != "names" else 97]
    expected = energies(file, states)
    np.testing.assert_allclose(
        READERS[to](Path("out"), file, states), expected, rtol=0, atol=1e-15 * abs(expected).max()
    )


FLAGS = [
    ["--keep feasible", "--keep one", "--no-presolve", "--rules-only", "-O0"],
    ["--penalty textbook", "--penalty boundary", "--penalty 2.5"],
    ["--slack binary", "--slack one_hot", "--slack bounded --cap 2"],
    ["--encoding unary", "--encoding domain_wall"],
    ["--quadratize substitute", "--quadratize log", "--precision 1"],
    ["--ising", "--h-range 2 --j-range=-0.7,0.9"],
]


@pytest.mark.parametrize("seed", range(12))
def test_clients_read_what_random_options_give(seed):
    dice = random.Random(seed)
    flags = " ".join(dice.choice(group) for group in FLAGS if dice.random() < 0.5).split()
    file = compiled(FAULTS / "refit_loses_exactness.qbm", *flags)
    values = (-1, 1) if file["vartype"] == "spin" else (0, 1)
    states = [[dice.choice(values) for _ in file["variables"]] for _ in range(20)]
    for to in HOLD_SPINS if file["vartype"] == "spin" else READERS:
        run("compile", FAULTS / "refit_loses_exactness.qbm", *flags, "--to", to, "-o", "out")
        np.testing.assert_allclose(READERS[to](Path("out"), file, states), energies(file, states), atol=1e-9)


@pytest.mark.parametrize("name", ["knapsack", "names", "linear", "empty"])
def test_scip_finds_the_ground_energy_of_the_lp_file(name):
    file = compiled(model(MODELS[name]), "--keep", "feasible")
    run("compile", "model.qbm", "--keep", "feasible", "-o", "out.lp", "-o", "out.json")
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem("out.lp")
    scip.optimize()
    assert scip.getObjVal() == pytest.approx(energies(file, all_states(file)).min())
    answer = {var.name: scip.getVal(var) for var in scip.getVars() if var.name != "quadobjvar"}
    assert (
        json.loads(run("decode", "out.json", write("answer.json", json.dumps(answer)), "--json").stdout)[
            "violated"
        ]
        == []
    )


@pytest.mark.parametrize("to", ["qbsolv", "biqmac", "mqlib", "lp"])
def test_formats_without_spins_refuse_them(to):
    assert (
        "cannot hold an Ising model"
        in run("compile", model(MODELS["linear"]), "--ising", "--to", to, status=2).stderr
    )


def test_device_ranges_are_filled_exactly_and_recorded():
    arguments = (model(MODELS["knapsack"]), "--keep", "feasible")
    plain, fitted = (
        compiled(*arguments, "--ising"),
        compiled(*arguments, "--h-range", -4, 4, "--j-range=-2,1"),
    )
    couplings = np.array(fitted["quadratic"]["value"])
    assert 1 - 1e-9 < max(max(map(abs, fitted["linear"])) / 4, couplings.max(), -couplings.min() / 2) <= 1
    assert fitted["exact"] and fitted["scale"] == plain["scale"] * fitted["device_factor"]
    assert list(couplings) == [value * fitted["device_factor"] for value in plain["quadratic"]["value"]]
    assert fitted["penalties"] == plain["penalties"]
    assert "verified in full" in run("verify", write("fitted.json", json.dumps(fitted))).stdout


def test_a_wide_range_draws_a_warning():
    assert (
        "past the 8 or so that analog"
        in run("compile", model(MODELS["extremes"]), "--ising", "--no-presolve").stderr
    )
    assert "analog" not in run("compile", model(MODELS["linear"]), "--ising", "--no-presolve").stderr


@heavy
def test_a_large_model_gives_the_same_bytes_on_any_number_of_threads():
    arguments = ("compile", EXAMPLES / "tsp.qbm", instance("tsplib/berlin52.tsp"))
    for threads in (1, 3):
        outputs = [f"--output={threads}.{extension}" for extension in ("bqm", "json", "lp")]
        run(*arguments, "--threads", threads, *outputs)
    for extension in ("bqm", "json", "lp"):
        assert Path(f"1.{extension}").read_bytes() == Path(f"3.{extension}").read_bytes()
    file, states = (
        json.loads(Path("1.json").read_text()),
        np.random.default_rng(1).integers(0, 2, (4, 52 * 52)),
    )
    assert list(read_bqm(Path("1.bqm"), file, states)) == list(energies(file, states))


def test_all_parts_share_one_factor():
    model("spin a, b, c, d; minimize 8*a*b + c*d;")
    run("compile", "model.qbm", "--split-components", "--j-range", 1, "--no-presolve", "-o", "out.json")
    assert [json.loads(Path(f"out.{k}.json").read_text())["quadratic"]["value"] for k in (1, 2)] == [
        [1],
        [0.125],
    ]
