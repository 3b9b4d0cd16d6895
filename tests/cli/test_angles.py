import json
import random

import numpy as np
import pytest
from circuit_oracle import Ideal, angles_of, bit_rows, mean_after_one_layer, simulate
from harness import SANITIZED, compiled, heavy, model, run


def dense_model(seed, size):
    rng = np.random.default_rng(seed)
    costs, sizes = (
        rng.integers(-9 * (seed % 2), 10, (size, size)).tolist(),
        rng.integers(1, 30, size).tolist(),
    )
    row = [
        "",
        f"sum(x) == {size // 2}",
        f"sum(x) == {size // 5}",
        f"sum(w[i] * x[i] for i in I) <= {5 * size}",
    ][seed // 2 % 4]
    return f"""set I = 1..{size}; param c[I, I] = {costs}; param w[I] = {sizes}; binary x[I];
        minimize sum(c[i, j] * x[i] * x[j] for i in I, j in I if i <= j) - sum(w[i] * x[i] for i in I);
        {row and f"constraint {row};"}"""


def circuit_of(*flags):
    return run("compile", "model.qbm", "--keep", "feasible", "--to", "qasm2", *flags).stdout


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("size", [7, pytest.param(60, marks=heavy)])
def test_one_layer_has_the_least_mean_energy(seed, size):
    file = compiled(model(dense_model(seed, size)), "--keep", "feasible")
    (gamma,), (beta,) = angles_of(circuit_of())
    mean = mean_after_one_layer(file, gamma, beta)
    assert mean < 0
    for a, b in (0.9, 1), (1.1, 1), (1, 0.9), (1, 1.1):
        assert mean < 0.99 * mean_after_one_layer(file, a * gamma, b * beta)
    if size == 7:
        ideal = Ideal(file)
        assert abs(simulate(circuit_of())) ** 2 @ ideal.energy - ideal.energy.mean() == pytest.approx(mean)


@heavy
def test_a_model_past_the_budget_of_the_closed_form_beats_guessing():
    file = compiled(model(dense_model(2, 160)), "--keep", "feasible")
    (gamma,), (beta,) = angles_of(circuit_of())
    assert (
        mean_after_one_layer(file, gamma, beta)
        < min(mean_after_one_layer(file, gamma * a, beta) for a in (0.5, 2))
        < 0
    )


@pytest.mark.parametrize("seed", range(2 if SANITIZED else 8))
def test_one_layer_beats_guessing_with_higher_terms(seed):
    rng, bits = random.Random(seed), bit_rows(8)
    terms = [
        (rng.randint(-5 * (seed % 2), 5) or 1, rng.sample(range(8), rng.randint(3, 4 + seed // 2)))
        for _ in range(20)
    ]
    values = 2 * bits - 1 if seed % 4 < 2 else bits
    total = " + ".join(f"{size} * " + " * ".join(f"x[{k}]" for k in variables) for size, variables in terms)
    model(f"{'spin' if seed % 4 < 2 else 'binary'} x[0..7]; minimize {total};")
    energy = sum(size * values[:, variables].prod(axis=1) for size, variables in terms)
    assert abs(simulate(circuit_of("--quadratize", "none"))) ** 2 @ energy < energy.mean() - energy.std() / 5


@heavy
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("mixer", ["x", "constraints"])
def test_tuning_beats_the_ramp(seed, mixer):
    ideal = Ideal(compiled(model(dense_model(seed, 9)), "--keep", "feasible", "--mixer", mixer))
    ramp, tuned = (
        abs(ideal.state(*angles_of(circuit_of("--mixer", mixer, "--layers", 4, "--angles", method)))) ** 2
        for method in ("ramp", "tuned")
    )
    lowest = ideal.energy == ideal.energy.min()
    assert tuned[lowest].sum() > ramp[lowest].sum()
    assert tuned @ ideal.energy < ideal.chances @ ideal.energy


@heavy
def test_tuning_is_the_same_on_any_number_of_threads():
    model(dense_model(1, 16))
    assert circuit_of("--angles", "tuned", "--threads", 1) == circuit_of("--angles", "tuned", "--threads", 2)


def test_a_circuit_too_large_to_tune_gets_the_ramp():
    model(dense_model(0, 24))
    result = run("compile", "model.qbm", "--keep", "feasible", "--to", "qasm2", "--angles", "tuned")
    assert "too large to simulate" in result.stderr
    assert result.stdout == circuit_of()
    report = json.loads(run("explain", "model.qbm", "--keep", "feasible", "--layers", 2, "--json").stdout)[
        "circuit"
    ]
    assert (report["qubits"], report["optimal_chance"]) == (24, None)


def test_openqasm_3_has_inputs_unless_angles_are_asked_for():
    model(dense_model(0, 5))
    assert "input float[64] gamma_0;" in circuit_of("--to", "qasm3")
    for flags in ["--to", "qasm3", "--angles", "ramp"], ["--to", "braket"]:
        assert angles_of(circuit_of(*flags)) == angles_of(circuit_of())
