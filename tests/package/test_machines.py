"""Targets and tuning from Python."""

import json
import pickle
from pathlib import Path

import dimod
import numpy as np
import pytest
import quboc
from dwave.samplers import SimulatedAnnealingSampler

pytestmark = pytest.mark.filterwarnings("ignore::quboc.CompileWarning")
CRATES = """integer k in -3..200; choice c in {"a", "b", "c"}; binary x;
maximize k + 5 * (c == "b") + 7 * x; constraint k + 9 * x + 2 * (c == "b") <= 150;"""
BEST = {"k": 148, "c": "b", "x": 0}
VALUES = np.random.default_rng(1).integers(10, 100, (2, 40))
KNAPSACK = {
    "source": "param v[1..40]; param w[1..40]; binary x[1..40]; maximize sum(v[i] * x[i] for i in 1..40);"
    "constraint fits: sum(w[i] * x[i] for i in 1..40) <= 900;",
    "data": {"v": VALUES[0], "w": VALUES[1]},
    "keep": "feasible",
}


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("target", [None, "cqm"])
def test_the_samples_of_a_cqm_decode(target):
    result = quboc.compile(source=CRATES, target=target, keep="feasible")
    cqm = result.to_cqm()
    assert cqm.vartype("k") is dimod.INTEGER and len(cqm.discrete) == 1
    samples = dimod.ExactCQMSolver().sample_cqm(cqm)
    best = samples.filter(lambda row: row.is_feasible).first
    assert best.energy == -153
    for given in samples, best, best.sample, (samples.record.sample, samples.variables):
        assert result.decode(given).best.values == BEST
    assert pickle.loads(pickle.dumps(result)).decode(samples).best.values == BEST


def test_a_constrained_result_samples_saves_and_takes_arrays():
    result = quboc.compile(source=CRATES, target="cqm", keep="feasible")
    assert result.sample(dimod.ExactCQMSolver()).best.values == BEST == result.solve().best.values
    row = [148 if name == "k" else int(name == "c.is[b]") for name in result.variables]
    assert result.decode(np.array([row])).best.values == BEST
    quboc.compile(source=CRATES, keep="feasible").save("m.cqm", "m.json")
    assert quboc.load("m.json").variables == list(dimod.CQM.from_file(Path("m.cqm").read_bytes()).variables)
    with pytest.raises(quboc.UsageError, match="without --target"):
        result.to_dimod()


def test_a_target_is_a_name_a_dict_or_a_path():
    target = {**quboc.targets()["dirac"], "bits": np.int64(8)}
    Path("mine").write_text(json.dumps(target, default=int))
    for given in target, Path("mine"):
        qubo = quboc.compile(**KNAPSACK, target=given).to_numpy()
        assert max(abs(qubo.linear).max(), abs(qubo.value).max()) <= 127
    assert "inequalities" in json.loads(quboc.compile(**KNAPSACK, target="fujitsu").emit("fujitsu"))
    with pytest.raises(quboc.InputError, match="in rounds"):
        quboc.compile(**KNAPSACK, max_variables=30)
    with pytest.raises(quboc.UsageError, match="a name, a path or a dict"):
        quboc.compile(**KNAPSACK, target=8)


def test_other_weights_still_fit_the_bits():
    qubo = quboc.compile(**KNAPSACK, bits=10).reweigh("2x").to_numpy()
    assert max(abs(qubo.linear).max(), abs(qubo.value).max()) < 2**9


class Counting(SimulatedAnnealingSampler):
    reads = 0

    def sample(self, bqm, num_reads, **parameters):
        assert max(map(abs, [*bqm.linear.values(), *bqm.quadratic.values()])) <= 127
        self.reads += num_reads
        return super().sample(bqm, num_reads=num_reads, **parameters)


def test_tuning_on_the_users_sampler():
    sampler = Counting()
    result = quboc.compile(**KNAPSACK, bits=8, tune=sampler, parameters={"num_sweeps": 200, "seed": 1})
    assert 0 < sampler.reads <= 1000 and "the given sampler" in result.summary()
    best = result.sample(sampler, num_reads=100, seed=1).best
    assert best.objective >= 0.98 * quboc.compile(**{**KNAPSACK, "keep": "one"}).solve().best.objective


class Broken(dimod.NullSampler):
    def sample(self, bqm, **parameters):
        raise ValueError("no access")


@pytest.mark.parametrize(
    ("sampler", "message"),
    [
        (Broken(), "the sampler failed.*no access"),
        (dimod.NullSampler(), "no samples"),
        ("yes", "a dimod sampler"),
    ],
)
def test_a_sampler_that_fails_is_named(sampler, message):
    with pytest.raises(quboc.Error, match=message):
        quboc.compile(**KNAPSACK, tune=sampler)
