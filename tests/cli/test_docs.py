"""Runs the examples in the README and the docs: every `sh`, `python`, `qbm` and `qir` block, page by page."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from harness import EXAMPLES, QUBOC, ROOT, run, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def execute(command):
    environment = {**os.environ, "PATH": f"{Path(QUBOC).parent}:{os.environ['PATH']}"}
    result = subprocess.run(command, capture_output=True, text=True, env=environment, timeout=300)
    assert result.returncode == 0, result.stderr
    return result.stderr + result.stdout


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_examples_run_and_print_what_is_shown(page):
    shutil.copytree(EXAMPLES, "examples")
    printed = ""
    for language, name, text in blocks(page):
        if name:
            write(name, text)
        elif language == "sh":
            lines = [line for line in text.splitlines() if not line.startswith("scripts/test")]
            printed = execute(["bash", "-ec", "\n".join(lines).replace("scripts/run", "quboc")])
        elif language == "python":
            printed = execute([sys.executable, "-c", text])
        elif language in ("qbm", "qir"):
            assert run("verify", write(f"example.{language}", text)).stdout.startswith("verified")
        elif language == "output":
            assert all(part.strip() in printed for part in text.split("...\n")), printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
