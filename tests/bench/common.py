"""What the benchmarks share: the program, the instances, and tables in the docs."""

import csv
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

ROOT = Path(__file__).resolve().parents[2]
QUBOC = os.environ.get("QUBOC", ROOT / "build" / "quboc")
EXAMPLES = ROOT / "examples"


def instance(name: str) -> Path:
    folder = os.environ.get("QUBOC_INSTANCES")
    if not folder:
        sys.exit("skipped: set QUBOC_INSTANCES to the folder of the public instances")
    return Path(folder, name)


def published_optima() -> dict[str, str]:
    """By the path of the instance."""
    with instance("index.tsv").open() as index:
        return {row["path"]: row["optimum"] for row in csv.DictReader(index, delimiter="\t")}


def model_and_data(example: str, data: str) -> list[Path]:
    """With no example, the instance is the model."""
    return [EXAMPLES / f"{example}.qbm", instance(data)] if example else [instance(data)]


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


def seconds_of(*arguments: object) -> float:
    """Of one whole process."""
    start = time.perf_counter()
    subprocess.run([QUBOC, *map(str, arguments), "-q"], check=True)
    return time.perf_counter() - start


def peak_megabytes(*arguments: object) -> float:
    """Through `time`, since a child of this process would count the memory that it inherits."""
    with tempfile.NamedTemporaryFile("r") as usage:
        command = ["/usr/bin/time", "-f", "%M", "-o", usage.name, QUBOC, *map(str, arguments), "-q"]
        subprocess.run(command, check=True)
        return int(usage.read()) * 1024 / 1e6


def publish(name: str, text: str) -> None:
    """Prints the text, and puts it between the marks of that name in the docs."""
    print(text)
    marks = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    for page in (ROOT / "docs").glob("*.md"):
        page.write_text(marks.sub(lambda found: f"{found[1]}{text}\n{found[2]}", page.read_text()))


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def tables(headings: Sequence[str], header: Sequence[str], rows: dict[str, list[Sequence[object]]]) -> str:
    """A table under each heading, from cells that hold one figure for each."""
    return "\n\n".join(
        f"### {heading}\n\n"
        + table(header, [[name, *(cell[k] for cell in cells)] for name, cells in rows.items()])
        for k, heading in enumerate(headings)
    )
