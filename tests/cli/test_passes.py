"""Runs the cases in tests/passes, which are split by lines of `# -----`.

`# RUN: PASS FLAG...` runs that pass, after those that it needs, and prints the IR. Then, in their order:

    # CHECK: text        comes after the last match
    # CHECK-NEXT: text   is on the line after it
    # CHECK-NOT: text    does not come between the matches before and after
"""

import re

import pytest
from harness import ROOT, run, write

FILES = sorted((ROOT / "tests" / "passes").glob("*.qir"))
CASES = {
    f"{path.stem}-{number}": case
    for path in FILES
    for number, case in enumerate(path.read_text().split("# -----\n"), 1)
}


def first_mismatch(output, case):
    position, forbidden = 0, []
    checks = re.findall(r"^# (CHECK[-A-Z]*): (.+)$", case, re.MULTILINE)
    assert checks
    for kind, text in [*checks, ("END", "")]:
        if kind == "CHECK-NOT":
            forbidden.append(text)
            continue
        found = len(output) if kind == "END" else output.find(text, position)
        if found < 0 or (kind == "CHECK-NEXT" and output.count("\n", position, found) != 1):
            return f"{kind}: {text}"
        for unwanted in forbidden:
            if unwanted in output[position:found]:
                return f"CHECK-NOT: {unwanted}"
        position, forbidden = found + len(text), []
    return None


@pytest.mark.parametrize("name", CASES)
def test_pass(name):
    (command,) = re.findall(r"^# RUN: (.+)$", CASES[name], re.MULTILINE)
    stage, *flags = command.split()
    flags += ["--passes", stage, "--print-after", stage, "--verify-each", "-o", "out.qir"]
    output = run("opt", write("case.qir", CASES[name]), *flags).stderr
    assert first_mismatch(output, CASES[name]) is None, output


def test_every_pass_has_cases():
    passes = re.search(r"the passes are read, (.+)", run("opt", FILES[0], "--passes", "?", status=2).stderr)
    assert sorted(passes[1].split(", ")) == [path.stem for path in FILES]


@pytest.mark.parametrize(
    ("checks", "mismatch"),
    [
        (["CHECK: a", "CHECK-NEXT: b", "CHECK-NOT: a", "CHECK: c"], None),
        (["CHECK: b", "CHECK: a"], "CHECK: a"),
        (["CHECK: a", "CHECK-NEXT: c"], "CHECK-NEXT: c"),
        (["CHECK: a", "CHECK-NOT: b", "CHECK: c"], "CHECK-NOT: b"),
        (["CHECK: a", "CHECK-NOT: c"], "CHECK-NOT: c"),
    ],
)
def test_the_matcher(checks, mismatch):
    assert first_mismatch("a\nb\nc\n", "".join(f"# {check}\n" for check in checks)) == mismatch
