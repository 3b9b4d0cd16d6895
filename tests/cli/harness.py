"""Runs the program as a user would, and reads compiled files with no help from it."""

import itertools
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
RELEASED = sorted((ROOT / "tests" / "released").glob("*"))
FAULTS = ROOT / "tests" / "faults"
QUBOC = os.environ.get("QUBOC", str(ROOT / "build" / "quboc"))
SANITIZED = bool(os.environ.get("QUBOC_SANITIZED"))
heavy = pytest.mark.skipif(SANITIZED, reason="too slow under the sanitizers")


def run(*arguments, status=0, **options):
    result = subprocess.run(
        [QUBOC, *map(str, arguments)], capture_output=True, text=True, timeout=300, **options
    )
    assert result.returncode in (status if isinstance(status, tuple) else (status,)), (
        result.stderr + result.stdout
    )
    return result


def write(name, content):
    """Writes into the test's own folder, which is the working directory."""
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def model(text):
    return write("model.qbm", text)


def compiled(*arguments):
    return json.loads(run("compile", *arguments, "--verify-each").stdout)


def solved(*arguments, status=0):
    return json.loads(run("solve", *arguments, "--json", status=status).stdout)


def checked(*arguments):
    """What `check` says of each name, and its warnings as one text."""
    report = json.loads(run("check", *arguments, "--json").stdout)
    messages = [text for each in report["diagnostics"] for text in [each["message"], *each["notes"]]]
    return {each["name"]: each for each in report["data"]}, "\n".join(messages)


def instance(name):
    folder = os.environ.get("QUBOC_INSTANCES")
    if not folder:
        pytest.skip("QUBOC_INSTANCES is not set")
    return Path(folder) / name


def energies(file, states):
    states = np.asarray(states, dtype=float).reshape(len(states), len(file["variables"]))
    total = file["offset"] + states @ np.array(file["linear"], dtype=float)
    i, j = (np.array(file["quadratic"][key], dtype=int) for key in "ij")
    return total + (states[:, i] * states[:, j]) @ np.array(file["quadratic"]["value"], dtype=float)


def all_states(file):
    values = (-1, 1) if file["vartype"] == "spin" else (0, 1)
    return list(itertools.product(values, repeat=len(file["variables"])))


def decode(file, state):
    return {
        name: entry["constant"] + sum(factor * state[index] for index, factor in entry["terms"])
        for name, entry in file["decode"].items()
    }


def ground(file):
    """The objective at the ground energy, and the distinct solutions that the ground states decode to."""
    states = all_states(file)
    values = energies(file, states)
    solutions = {tuple(decode(file, states[k]).items()) for k in np.flatnonzero(values == values.min())}
    sign = -1 if file["sense"] == "maximize" else 1
    return sign * values.min() / file["scale"], [dict(solution) for solution in sorted(solutions)]


def is_whole_and_exact(path):
    """Whether a released file is one that `verify` must accept."""
    text = path.read_text()
    is_qubo = " linearize" not in text
    return is_qubo and not any(line.startswith(("inexact ", "component ")) for line in text.splitlines())
