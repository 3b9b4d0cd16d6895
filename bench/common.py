"""What the benchmarks share: the program, the instances, and tables in the docs."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import dimod

ROOT = Path(__file__).resolve().parent.parent
QUBOC = os.environ.get("QUBOC", ROOT / "build" / "quboc")
EXAMPLES = ROOT / "examples"


def instance(name: str) -> Path:
    folder = os.environ.get("QUBOC_INSTANCES")
    if not folder:
        sys.exit("skipped: set QUBOC_INSTANCES to the folder of the public instances")
    return Path(folder, name)


def quboc(*arguments: object) -> subprocess.CompletedProcess[str]:
    result = subprocess.run([QUBOC, *map(str, arguments)], capture_output=True, text=True, check=False)
    if result.returncode not in (0, 4):
        sys.exit(result.stderr)
    return result


def compiled(*arguments: object) -> Any:
    return json.loads(quboc("compile", *arguments).stdout)


def as_bqm(file: Any) -> Any:
    couplings = file["quadratic"]
    quadratic = (couplings["i"], couplings["j"], couplings["value"])
    return dimod.BQM.from_numpy_vectors(file["linear"], quadratic, file["offset"], "BINARY")


def measure(*arguments: object) -> tuple[float, float]:
    """The seconds and the peak megabytes of one whole process."""
    with tempfile.NamedTemporaryFile("r") as usage:
        start = time.perf_counter()
        subprocess.run(
            ["/usr/bin/time", "-f", "%M", "-o", usage.name, QUBOC, *map(str, arguments), "-q"], check=True
        )
        return time.perf_counter() - start, int(usage.read()) * 1024 / 1e6


def publish(name: str, text: str) -> None:
    """Prints the text, and puts it between the marks of that name in the docs."""
    print(text)
    marks = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    for page in (ROOT / "docs").glob("*.md"):
        page.write_text(marks.sub(lambda found: f"{found[1]}{text}\n{found[2]}", page.read_text()))


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
