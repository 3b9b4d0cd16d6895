"""Many conflicts stay packed unless their rows are needed, as by --verify-each. Nothing may differ."""

import re
from pathlib import Path

import pytest
from harness import heavy, model, run

HEAD = "set S = 0..399; binary x[S], y[1..4];"
SUMS = "constraint apart: x[i] + x[j] <= 1 for i in S for j in S if i != j and (i * j) % 7 < 5;"
PRODUCTS = "constraint never: x[i] * x[j] == 0 for i in S for j in S if i < j and (i + j) % 9 == 1;"
GAINS = "maximize sum((i % 11 - 2) / 2 * x[i] for i in S)"


def outcome(*flags):
    result = run("compile", "model.qbm", "-o", "out.bqm", "--time-passes", *flags, status=(0, 3))
    timings = re.compile(r"^\w+ +\d+\.\d{4}\b.*\n", re.MULTILINE)
    rows_read = [int(line.split()[-1]) for line in timings.findall(result.stderr)[:1]]
    output = Path("out.bqm").read_bytes() if result.returncode == 0 else None
    return (timings.sub("", result.stderr), output), rows_read


@heavy
@pytest.mark.parametrize(
    ("text", "stays_packed"),
    [
        (f"{GAINS}; {SUMS}", True),
        (f"{GAINS} + sum((i % 5 - 2) * x[i] * x[i - 3] for i in 3..399); {SUMS} {PRODUCTS}", True),
        (f"{GAINS} - 9 * x[1] * x[2] * y[1]; {PRODUCTS} {SUMS}", True),
        (f"constraint sum(x[i] for i in S) == 3; {SUMS} constraint 2 * y[1] + 3 * y[2] + y[3] <= 4;", True),
        (f"{GAINS}; {SUMS} constraint sum(x[i] for i in S) <= 9;", False),
        (f"{SUMS} constraint x[1] + y[1] + y[2] == 3;", False),
        (f"constraint x[1] + x[2] >= 1; {SUMS}", False),
        (f"{SUMS} constraint x[1] + x[2] + y[1] == 3;", False),
        (f"{GAINS}; {SUMS.replace('apart', 'apart with penalty = 2')}", False),
        (f"spin s; {GAINS} + s * x[1]; {SUMS}", False),
        (f"{GAINS}; {PRODUCTS}", False),
    ],
)
def test_packing_changes_no_byte_and_no_message(text, stays_packed):
    model(HEAD + text)
    (packed, rows_packed), (plain, rows_plain) = outcome(), outcome("--verify-each")
    assert packed == plain
    # Packed conflicts lose their repeats before the first pass.
    assert (rows_packed < rows_plain) == stays_packed
