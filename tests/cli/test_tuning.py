"""`--tune`, judged by a sampler that is not ours."""

import json
import os
import random
import re
from pathlib import Path

import dimod
import pytest
from dwave.samplers import SimulatedAnnealingSampler
from harness import EXAMPLES, ROOT, compiled, heavy, model, run, write
from random_models import Drawer, linear_text

ROUNDS = max(2, round(24 * float(os.environ.get("QUBOC_TEST_EFFORT", 1))))
FIELD = ROOT / "tests" / "bench" / "field"
KNAPSACK = EXAMPLES / "knapsack.qbm", EXAMPLES / "knapsack.json", "--keep", "feasible"
RAMPS = """
param demand[1..8] = [14, 19, 25, 31, 33, 27, 21, 16]; param cost[1..3] = [3, 5, 4];
binary on[1..3, 1..8]; integer p[1..3, 1..8] in 0..16;
minimize sum(cost[g] * p[g, t] + 9 * on[g, t] for g in 1..3, t in 1..8);
constraint balance: sum(p[g, t] for g in 1..3) == demand[t] for t in 1..8;
constraint limits: 4 * on[g, t] <= p[g, t] <= 16 * on[g, t] for g in 1..3, t in 1..8;
constraint ramping: abs(p[g, t] - p[g, t - 1]) <= 4 for g in 1..3, t in 2..8;
"""


def sampled(*arguments):
    """The summary, and the answer from 100 reads."""
    summary = run("compile", *arguments, "-o", "m.json", "-o", "m.bqm").stderr
    bqm = dimod.BQM.from_file(Path("m.bqm").read_bytes())
    reads = SimulatedAnnealingSampler().sample(bqm, num_reads=100, seed=1)
    write("samples.json", json.dumps(reads.to_serializable()))
    return summary, json.loads(run("decode", "m.json", "samples.json", "--json", status=(0, 4)).stdout)


@heavy
@pytest.mark.parametrize("flags", [[], ["--bits", 8]])
def test_a_budget_samples_near_its_optimum(flags):
    data = sorted((FIELD / "sensors").iterdir())
    summary, answer = sampled(EXAMPLES / "sensors" / "model.qbm", *data, "--tune", *flags)
    assert answer["status"] == "feasible" and answer["objective"] >= 0.96 * 851
    assert (
        re.search(r"the default: .*\n(  tried .*\n)+  chose money .*best", summary) and "not exact" in summary
    )


@heavy
def test_levels_with_limits_and_ramps_become_domain_walls():
    summary, answer = sampled(model(RAMPS), "--tune")
    assert "chose p as domain_wall" in summary and "slack" not in summary.partition("tuning:")[0]
    assert answer["feasible_share"] > 0.1 and answer["objective"] <= 1.03 * 791
    assert compiled("m.json") == json.loads(Path("m.json").read_text())
    state = run("encode", "m.json", write("plan.json", json.dumps(answer))).stdout
    assert (
        json.loads(run("decode", "m.json", write("state.json", state), "--json").stdout)["values"]
        == answer["values"]
    )


def test_a_ramp_between_domain_walls_needs_no_slack():
    file = compiled(model(RAMPS), "--encoding", "domain_wall")
    assert file["exact"] and file["counts"]["slack"] == 0 and file["counts"]["auxiliary"] == 0


@heavy
def test_the_default_stays_where_nothing_beats_it():
    result = run("compile", *KNAPSACK, "--tune")
    tuned, plain = json.loads(result.stdout), compiled(*KNAPSACK)
    assert "nothing beats the default" in result.stderr and "warning" not in result.stderr
    assert all(tuned[key] == plain[key] for key in ("exact", "variables", "linear", "quadratic", "penalties"))


@heavy
def test_tuning_does_without_slack_to_fit_and_is_the_same_on_any_threads():
    first, second = (compiled(*KNAPSACK, "--tune", "--max-variables", 6, "--threads", n) for n in (1, 3))
    assert first == second and len(first["variables"]) == 6 and not first["exact"]


@heavy
def test_what_the_user_has_set_stays():
    flags = "--tune", "--slack", "unary", "--encoding", "binary", "--penalty", "balance=50"
    file = compiled(
        model(RAMPS.replace("1..8", "1..2").replace("2..8", "2..2").replace(", 25, 31, 33, 27, 21, 16", "")),
        *flags,
    )
    assert {each["weight"] for each in file["penalties"] if each["constraint"].startswith("balance")} == {50}
    assert all(each["form"] != "parabola" for each in file["penalties"])
    assert "chosen_encodings" not in file["details"]["options"]


@pytest.mark.parametrize(
    "flags", [["-O0"], ["--penalty", "2x"], ["--mixer", "constraints"], ["--stop-after", "weigh"]]
)
def test_options_that_exclude_tuning(flags):
    assert "--tune cannot be combined" in run("compile", *KNAPSACK, "--tune", *flags, status=2).stderr


@pytest.mark.parametrize("batch", range(2))
def test_every_tuned_result_is_valid_and_fits(batch):
    """A result that stays exact is verified. No other promises more than to fit, reopen and decode."""
    for round_ in range(ROUNDS):
        dice = random.Random(f"{batch} {round_}")
        text = Drawer(dice, dice).text() if round_ % 3 == 0 else linear_text(dice, dice.choice([9, 1000]))
        bits, most = dice.choice([0, 5, 8]), dice.choice([0, 0, 7, 12])
        flags = [
            "--tune",
            "--keep",
            "feasible",
            "--bits",
            bits,
            "--max-variables",
            most,
            *dice.choice([[], ["--ising"]]),
        ]
        result = run("compile", model(text), *flags, "--verify-each", "-o", "m.json", status=(0, 1, 3))
        assert (
            "bug" not in result.stderr and "cannot hold\n" not in result.stderr or result.returncode == 3
        ), text
        if result.returncode != 0:
            continue
        file = json.loads(Path("m.json").read_text())
        numbers = file["linear"] + file["quadratic"]["value"]
        assert not bits or all(each == int(each) and abs(each) < 2 ** (bits - 1) for each in numbers), (
            text,
            flags,
        )
        assert len(file["variables"]) <= (most or 10**6) and compiled("m.json") == file, (text, flags)
        assert not file["exact"] or run("verify", "m.json", status=(0, 3)), (text, flags)
