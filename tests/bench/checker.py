"""Measures the share of a whole compile that goes into checking the certificates."""

import re
import statistics
import tempfile
import time
from pathlib import Path
from typing import Any

from common import publish, quboc, table
from workloads import SERIES


def share(arguments: list[Any], output: Path) -> float:
    output.unlink(missing_ok=True)
    start = time.perf_counter()
    timings = quboc("compile", *arguments, "-o", output, "--time-passes").stderr
    seconds = time.perf_counter() - start
    checker = re.search(r"^checker +(\S+)", timings, re.MULTILINE)
    return float(checker[1]) / seconds if checker else 0


def main() -> None:
    rows = []
    for build, sizes in SERIES:
        for name, size in sizes.items():
            with tempfile.TemporaryDirectory() as folder:
                work = build(Path(folder), size)
                if work.kind in ("partition", "max_cut", "labs"):
                    break
                median = statistics.median(share(work.arguments, Path(folder, "out.bqm")) for _ in range(3))
                rows.append([name, f"{median:.1%}"])
    publish("checker", table(["workload", "share of the checker"], rows))


if __name__ == "__main__":
    main()
