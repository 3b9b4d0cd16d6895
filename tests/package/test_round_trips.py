"""No sample is decoded by position when names were meant, or the reverse."""

import json
import os
import random
import re
from collections import Counter
from pathlib import Path

import dimod
import numpy as np
import pandas as pd
import pyscipopt
import pytest
import quboc
from dimod.serialization import coo

pytestmark = pytest.mark.filterwarnings("ignore::quboc.CompileWarning")
EFFORT = int(os.environ.get("QUBOC_TEST_EFFORT", "1"))


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def from_entries(text, coupling_factor=1):
    """Lines of `i j value`, after the line of sizes or of the problem."""
    bqm = dimod.BQM("BINARY")
    for i, j, value in re.findall(r"^(\d+) (\d+) (\S+)$", text, re.MULTILINE):
        if i == j:
            bqm.add_linear(int(i), float(value))
        else:
            bqm.add_quadratic(int(i), int(j), coupling_factor * float(value))
    return bqm


def from_json(text):
    file = json.loads(text)
    pairs = tuple(file["quadratic"][key] for key in ("i", "j", "value"))
    return dimod.BQM.from_numpy_vectors(file["linear"], pairs, file["offset"], file["vartype"].upper())


def from_bqpjson(text):
    file = json.loads(text)
    linear = dict.fromkeys(file["variable_ids"], 0) | {
        term["id"]: term["coeff"] for term in file["linear_terms"]
    }
    pairs = {(term["id_tail"], term["id_head"]): term["coeff"] for term in file["quadratic_terms"]}
    return dimod.BQM(linear, pairs, file["offset"], "SPIN" if file["variable_domain"] == "spin" else "BINARY")


# Each format as its client loads it, and whether it holds spins.
LOADERS = {
    "json": (from_json, True),
    "bqm": (dimod.BQM.from_file, True),
    "dimod-json": (lambda data: dimod.BQM.from_serializable(json.loads(data)), True),
    "coo": (lambda data: coo.loads(data.decode()), True),
    "bqpjson": (from_bqpjson, True),
    "qbsolv": (lambda data: from_entries(data.decode()), False),
    "biqmac": (lambda data: from_entries(data.decode(), 2), False),
    "mqlib": (lambda data: from_entries(data.decode(), 2), False),
    "mtx": (lambda data: from_entries(data.decode().split("\n", 3)[3]), False),
}


def saved(name, text):
    Path(name).write_text(text, newline="")
    return name


# The ways in which a sample set comes back, and whether its energies come too.
ROUTES = [
    (lambda samples: samples, True),
    (lambda samples: samples.first, True),
    (lambda samples: samples.to_pandas_dataframe(), True),
    (lambda samples: samples.to_pandas_dataframe().iloc[0], True),
    (lambda samples: saved("s.json", json.dumps(samples.to_serializable())), True),
    (lambda samples: saved("s.csv", samples.to_pandas_dataframe().to_csv(index=False)), True),
    (lambda samples: samples.first.sample, False),
    (lambda samples: samples.samples(), False),
    (lambda samples: (samples.record.sample, list(samples.variables)), False),
    (
        lambda samples: saved(
            "s.json", json.dumps({str(v): int(x) for v, x in samples.first.sample.items()})
        ),
        False,
    ),
]


def random_bqm(rng):
    size = rng.randint(1, 6)
    pool = rng.choice(
        [
            *[range(size)] * 3,
            range(1, size + 1),
            range(size + 2),
            [str(k) for k in range(size)],
            [f"c_{k}" for k in range(size)],
            [("job", k) for k in range(size)],
            [0, 1, "[", "#", "a;b", "x_0", ("a,", 1), "{", " b", '"'],
        ]
    )
    labels = rng.sample(list(pool), size)
    bqm = dimod.BQM(rng.choice(["BINARY", "SPIN"]))
    bqm.add_linear_from((label, rng.randint(-20, 20) / 2) for label in labels)
    bqm.add_quadratic_from((u, v, rng.randint(-20, 20)) for k, u in enumerate(labels) for v in labels[:k])
    bqm.offset = rng.randint(-3, 3)
    return bqm


def test_every_format_gives_the_sampler_s_energy_or_a_clear_error():
    outcomes = Counter()
    for seed in range(30 * EFFORT):
        rng = random.Random(seed)
        bqm, ising = random_bqm(rng), rng.random() < 0.3
        result = quboc.compile(bqm, keep=rng.choice(["feasible", "feasible", "optima"]), ising=ising)
        offset = result.to_numpy().offset
        for name, (load, holds_spins) in LOADERS.items():
            if not result.variables or (ising and not holds_spins):
                continue
            loaded = load(result.emit(name))
            samples = dimod.RandomSampler().sample(loaded, num_reads=1, seed=seed)
            energy = (-1 if name == "mqlib" else 1) * (samples.first.energy - loaded.offset) + offset
            kind = "names" if name in ("bqm", "dimod-json") else "positions"
            for route, has_energies in ROUTES:
                for labels in kind, None:
                    try:
                        answer = result.decode(route(samples), labels=labels)
                    except quboc.InputError as error:
                        assert labels is None and "--labels" in error.diagnostic, (seed, name, error)
                        outcomes["refused", has_energies] += 1
                        continue
                    if any("positions from 1" in warning for warning in answer.warnings):
                        assert not has_energies
                        continue
                    assert answer.best.objective * result.scale == energy, (seed, name, route(samples))
                    assert bqm.energy(answer.best.sample) == answer.best.objective
                    outcomes["decoded", has_energies] += labels is None
    assert outcomes["refused", False] > 0
    assert outcomes["decoded", True] > 20 * outcomes["refused", True]


def test_lp_files_and_circuits_keep_the_labels():
    from qiskit import qasm2
    from qiskit.primitives import StatevectorSampler

    for seed in range(10 * EFFORT):
        bqm = random_bqm(random.Random(seed))
        result = quboc.compile(bqm, keep="feasible")
        optimum = dimod.ExactSolver().sample(bqm).first.energy
        result.save("m.lp")
        (solver := pyscipopt.Model()).hideOutput()
        solver.readProblem("m.lp")
        solver.optimize()
        solver.writeBestSol("m.sol")
        assert result.decode("m.sol").best.objective == result.decode(solver).best.objective == optimum
        circuit, cost = qasm2.loads(result.emit("qasm2").decode()), result.to_qiskit()[1]
        shot = StatevectorSampler(seed=seed).run([circuit], shots=1).result()
        (state,) = shot[0].join_data().get_int_counts()
        assert result.decode(shot).best.objective * result.scale == cost.to_matrix()[state, state]
        assert result.sample(dimod.ExactSolver()).best.objective == optimum


def test_ambiguous_labels_need_energies_or_the_option():
    result = quboc.compile({(2, 2): 1, (0, 0): 2, (1, 1): 4}, keep="feasible")
    sample = {0: 1, 1: 0, 2: 0}
    wrong_energy = dimod.SampleSet.from_samples(sample, "BINARY", energy=77)
    for samples in sample, pd.Series(sample), pd.DataFrame([sample]), wrong_energy:
        with pytest.raises(
            quboc.InputError, match=r"^quboc: error: these labels could be names or positions"
        ):
            result.decode(samples)
        assert result.decode(samples, labels="names").best.objective == 2
        assert result.decode(samples, labels="positions").best.objective == 1
    assert result.decode(np.array([1, 0, 0])).best.objective == 1
    assert result.decode(result.encode(sample)).best.sample == sample


def test_samples_of_the_model_before_compiling_are_not_positions():
    cqm = dimod.CQM()
    a, b, c = dimod.Binaries([0, 1, 2])
    cqm.set_objective(a + 2 * b + 4 * c)
    cqm.add_constraint(a == 1)
    cqm.add_constraint(dimod.Binary(3) + b + c + dimod.Binary(4) >= 2)
    result = quboc.compile(cqm, keep="feasible")
    assert len(result.variables) == len(cqm.variables)
    samples = dimod.ExactCQMSolver().sample_cqm(cqm)
    for form in samples, samples.first.sample:
        with pytest.raises(quboc.InputError, match="before"):
            result.decode(form)
