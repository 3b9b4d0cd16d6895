import json
import os
import pty
import signal
import subprocess
import time
from pathlib import Path

import dimod
import numpy as np
import pytest
from harness import EXAMPLES, FAULTS, QUBOC, all_states, energies, heavy, instance, model, run, solved, write

BEST = {"a": 1, "b": 0, "c": 1, "s": -1}


def decoded(*arguments, status=0):
    return json.loads(run("decode", *arguments, "--json", status=status).stdout)


@pytest.fixture(params=[[], ["--ising"]], ids=["binary", "spin"])
def small(request):
    model("binary a, b, c; spin s; maximize 2*a + b + 0.5*c - s; constraint pair: 1.5*a + 1.5*b <= 2;")
    run("compile", "model.qbm", "--keep", "feasible", "-o", "out.json", *request.param)
    Path("model.qbm").unlink()


@pytest.mark.parametrize(
    "text",
    [
        "1010\n1100\n",
        "# two samples\r\n1 0 1 0\r\n\r\n1,1,0,0",
        "+1 -1 +1 -1\n1 1 -1 -1\n",
        '{"0101": 1, "0011": 1}',
        '{"01 01": 1, "00 11": 1}',
        '{"counts": {"0x5": 1, "0x3": 1}}',
        "[[1, 0, 1, 0], [1, 1, 0, 0]]",
        '[{"s": 0, "c": true, "b": 0, "a": 1}, {"a": 1, "b": 1.0, "c": 0, "s": 0}]',
        '[{"3": 0, "2": 1, "1": 0, "0": 1}, {"0": 1, "1": 1, "2": 0, "3": 0}]',
    ],
)
def test_every_form_of_samples(small, text):
    answer = decoded("out.json", write("samples", text))
    assert (answer["status"], answer["objective"], answer["values"], answer["feasible_share"]) == (
        "feasible",
        3.5,
        BEST,
        0.5,
    )
    assert answer["solutions"][1]["violated"] == [{"constraint": "pair", "amount": 1}]


@pytest.mark.parametrize("packed", [True, False])
@pytest.mark.parametrize("vartype", ["BINARY", "SPIN"])
def test_sample_set_wider_than_a_word(vartype, packed):
    run(
        "compile",
        model("binary x[1..70]; maximize sum(i * x[i] for i in 1..70);"),
        "--keep",
        "feasible",
        "-o",
        "out.json",
    )
    bits = np.random.default_rng(1).integers(0, 2, (3, 70))
    labels = [f"x[{i}]" for i in range(1, 71)]
    samples = dimod.SampleSet.from_samples(
        (bits, labels), "BINARY", energy=[0] * 3, num_occurrences=[2, 3, 4]
    ).change_vartype(vartype)
    assert list(samples.variables) != labels
    answer = decoded(
        "out.json", write("samples.json", json.dumps(samples.to_serializable(pack_samples=packed)))
    )
    expected = {(row @ np.arange(1, 71), count) for row, count in zip(bits, (2, 3, 4), strict=True)}
    assert {(solution["objective"], solution["count"]) for solution in answer["solutions"]} == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "1010\n101\n",
            "samples:2:1: error: this sample has 3 values, but the compiled model has 4 variables",
        ),
        ('{"10101": 4}', "this sample has 5 values"),
        ('{"0x1f": 4}', "this sample has 5 values"),
        ('{"0101": 1, "0121": 4}', "is not a string of bits"),
        ('{"0101": 1.5}', "neither counts"),
        (
            '{"a": 1, "b": 0, "cc": 1, "s": 0}',
            "unknown label 'cc': the compiled model has no such variable; did you mean 'c'?",
        ),
        ('{"a": 1, "b": 0, "s": 0}', "no value for 'c'"),
        ('{"type": "SampleSet", "variable_labels": ["a", "a"]}', "has two labels"),
        ('{"format": "quboc"}', "this is a compiled file"),
        ("1 0 2 0", "expected 0, 1, -1 or +1, but found 2"),
        ("1 0 -1 0", "both 0 and -1"),
        ("", "holds no samples"),
    ],
)
def test_bad_samples(small, text, message):
    assert message in run("decode", "out.json", write("samples", text), status=1).stderr


def test_repair_says_so(small):
    write("samples", "1110\n1110\n")
    assert "violated: pair by 1" in run("decode", "out.json", "samples", status=4).stdout
    text = run("decode", "out.json", "samples", "--repair").stdout
    assert "feasible: 0 of 2 samples" in text and "repaired: 2 more" in text and "objective: 3.5" in text


def test_boundary_ground_states_repair_to_maximum_stable_sets():
    edges = [[1, 2], [2, 3], [3, 4], [4, 5], [5, 1], [6, 7], [7, 8], [8, 6], [1, 6], [9, 10]]
    write("graph.json", json.dumps({"G": {"edges": edges}}))
    run("compile", EXAMPLES / "stable_set.qbm", "graph.json", "--penalty", "boundary", "-o", "out.json")
    file = json.loads(Path("out.json").read_text())
    states = np.array(all_states(file))
    energy = energies(file, states)
    answer = decoded(
        "out.json",
        write("samples", json.dumps(states[energy == energy.min()].tolist())),
        "--repair",
        "--top",
        100,
    )
    assert not file["exact"] and answer["feasible_share"] < 1
    assert {(solution["objective"], len(solution["violated"])) for solution in answer["solutions"]} == {
        (4, 0)
    }


def test_the_runs_of_an_envelope_decode_together():
    model("binary a, b, c; minimize -5*a*b*c + a + b + c;")
    run("compile", "model.qbm", "--quadratize", "split", "--keep", "feasible", "-o", "out.json")
    write("samples", "00\n11\n")
    assert decoded("out.1.json", "samples")["objective"] == 0
    answer = decoded("out.1.json", "samples", "out.2.json", "samples")
    assert (answer["objective"], answer["samples"]) == (-2, 4)


def test_a_component_decodes_to_its_own_variables():
    run(
        "compile",
        model("binary a, b, c; minimize a*b - c;"),
        "--split-components",
        "--keep",
        "feasible",
        "-o",
        "out.json",
    )
    answer = decoded("out.2.json", write("samples", "0\n1\n"))
    assert (answer["status"], answer["objective"], answer["values"]) == ("unknown", None, {"c": 1})


@heavy
def test_solve_gives_the_same_answer_on_any_number_of_threads():
    arguments = (EXAMPLES / "max_clique.qbm", instance("dimacs/keller4.clq"), "--reads", 4, "--seed", 7)
    assert solved(*arguments, "--threads", 1) == solved(*arguments, "--threads", 3)


@heavy
def test_solve_shows_progress_and_gives_its_best_on_interrupt():
    ours, theirs = pty.openpty()
    command = [QUBOC, "solve", EXAMPLES / "labs.qbm", "-D", "n=40", "--time", "200", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=theirs) as process:
        os.close(theirs)
        screen, deadline = b"", time.monotonic() + 100
        while b"best" not in screen and time.monotonic() < deadline:
            screen += os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        answer = json.loads(process.communicate(timeout=60)[0])
    os.close(ours)
    assert b"best" in screen and process.returncode == 0 and answer["status"] == "feasible"


@pytest.mark.parametrize(
    ("name", "right", "usual"),
    [
        ("braket_counts.json", "left", "right"),
        ("pennylane_counts.json", "left", "right"),
        ("qiskit_memory.txt", "right", "left"),
        ("qiskit_memory.json", "right", "right"),
    ],
)
def test_the_order_of_the_bits(name, right, usual):
    run("compile", FAULTS / "samples" / "order.qbm", "--keep", "feasible", "-o", "out.json")
    arguments = ("out.json", FAULTS / "samples" / name)
    answer = decoded(*arguments, "--first-bit", right)
    assert (answer["values"], answer["first_bit"]) == ({"a": 1, "b": 1, "c": 0, "d": 0}, right)
    assert answer["count"] > answer["samples"] / 3 and "warnings" not in answer
    unasked = run("decode", *arguments)
    assert f"first bit: {usual}" in unasked.stdout
    assert (f"with --first-bit {right}" in unasked.stderr) == (right != usual)
    assert run("decode", *arguments, "--first-bit", usual).stderr == ""


@pytest.mark.parametrize(
    "text", ["0101", "0 1 0 1", "[[0, 1, 0, 1]]", '{"0101": 1}', '{"0x5": 1}', '["0101"]']
)
def test_first_bit_applies_to_every_form_without_labels(small, text):
    assert decoded("out.json", write("samples", text), "--first-bit", "right")["values"] == BEST
    assert decoded("out.json", "samples", "--first-bit", "left")["values"] == {"a": 0, "b": 1, "c": 0, "s": 1}


def test_first_bit_has_no_effect_on_labels(small):
    result = run(
        "decode", "out.json", write("samples", '{"a": 1, "b": 0, "c": 1, "s": 0}'), "--first-bit", "right"
    )
    assert "--first-bit has no effect" in result.stderr and "objective: 3.5" in result.stdout


def test_one_mirrored_sample_of_a_larger_model_draws_the_warning():
    model("binary x[1..14]; maximize x[1]; constraint x[i] >= x[i + 1] for i in 1..13;")
    run("compile", "model.qbm", "--keep", "feasible", "-o", "out.json")
    assert (
        "may be mirrored" in run("decode", "out.json", write("samples", "0" * 9 + "1" * 5), status=4).stderr
    )


def test_random_samples_draw_no_warning(small):
    for seed in range(10):
        rows = np.random.default_rng(seed).integers(0, 2, (200, 4)).tolist()
        assert "warnings" not in decoded("out.json", write("samples", json.dumps(rows)))
