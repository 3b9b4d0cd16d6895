"""Times quboc, from model text to a written .bqm file, beside every peer.

Arguments choose workloads by name.
"""

import hashlib
import json
import math
import multiprocessing
import os
import re
import statistics
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from importlib.metadata import version
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import dimod
import matplotlib.pyplot as plt
from common import EXAMPLES, ROOT, peak_megabytes, publish, quboc, seconds_of, table
from peers import PEERS, Terms, finish_imports, numbered, terms_of_bqm, with_numpy
from workloads import SERIES, SMALL, Workload

PACKAGES = ["amplify", "dimod", "jijmodeling", "ommx", "pyqubo", "qubovert", "qiskit-optimization", "numpy"]


def least_energy(terms: Terms, work: Workload) -> float:
    """At the workload's feasible point, by descent over the other variables from all zeros and all ones."""
    values = dict(enumerate(work.point.tolist()))
    rest: dict[frozenset[Any], float] = defaultdict(float)
    for key, size in terms():
        if all(values.get(name, 1) for name in key):
            rest[frozenset(name for name in key if name not in values)] += size
    holders = defaultdict(list)
    for extras, size in rest.items():
        for name in extras:
            holders[name].append((extras - {name}, size))
    energies = []
    for start in (set(), set(holders)):
        for name in list(holders) * 4:
            if sum(size for others, size in holders[name] if others <= start) < 0:
                start.add(name)
            else:
                start.discard(name)
        energies.append(sum(size for extras, size in rest.items() if extras <= start))
    return min(energies)


def check(terms: Terms, work: Workload) -> None:
    energy = least_energy(terms, work)
    if not math.isclose(energy, work.objective, abs_tol=1e-6):
        raise AssertionError(f"a feasible point has the energy {energy}, but the objective {work.objective}")


def check_ours(work: Workload, folder: Path) -> None:
    quboc("compile", *work.arguments, "--keep", "feasible", "-o", folder / "check.bqm")
    bqm = dimod.BinaryQuadraticModel.from_file((folder / "check.bqm").read_bytes())
    numbers = {name: numbered(name) if work.kind == "lp" else k for k, name in enumerate(bqm.variables)}
    check(terms_of_bqm(bqm, numbers.get), work)


def time_peer(
    build: Callable[[Workload], Terms], work: Workload, patience: float, checked: bool = False
) -> float | None:
    """In a process of its own.

    Infinity when it takes too long or crashes, and None when it cannot state the model.
    """

    def child(pipe: Connection) -> None:
        finish_imports(build)
        pipe.send("ready")
        start = time.perf_counter()
        try:
            terms = build(work)
        except NotImplementedError:
            pipe.send(None)
            return
        pipe.send(time.perf_counter() - start)
        if checked:
            check(terms, work)
        os._exit(0)

    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.get_context("fork").Process(target=child, args=(theirs,))
    process.start()
    theirs.close()
    try:
        ours.recv()
        seconds: float | None = ours.recv() if ours.poll(patience) else math.inf
    except EOFError:
        seconds = math.inf
    if seconds == math.inf:
        process.kill()
    process.join()
    if process.exitcode == 1:
        sys.exit(f"{build.__name__} failed on {work.kind}")
    return seconds


def time_ours(arguments: list[Any], output: Path, *flags: object) -> float:
    times: list[float] = []
    while len(times) < 2 or (len(times) < 7 and sum(times) < 1.5):
        output.unlink(missing_ok=True)
        times.append(seconds_of("compile", *arguments, *flags, "-o", output))
    return min(times)


def gain_of_the_machine() -> float:
    """What a second thread gains on work that shares nothing."""
    data = bytes(30 << 20)

    def seconds(threads: int) -> float:
        start = time.perf_counter()
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(hashlib.sha512, [data] * 4))
        return time.perf_counter() - start

    return statistics.median(seconds(1) / seconds(2) for _ in range(7))


def time_writing(path: Path, size: int) -> float:
    block, times = memoryview(bytes(1 << 20)), []
    for _ in range(3):
        path.unlink(missing_ok=True)
        start = time.perf_counter()
        with path.open("wb", buffering=0) as file:
            for done in range(0, size, len(block)):
                file.write(block[: size - done])
        times.append(time.perf_counter() - start)
    return min(times)


@dataclass
class Row:
    name: str
    terms: int
    seconds: float
    one_thread: float
    megabytes: float
    floor: float
    before: "Row | None"
    peers: dict[str, float] = field(default_factory=dict)
    cells: dict[str, str] = field(default_factory=dict)

    @property
    def fastest(self) -> float:
        return min(self.peers.values(), default=math.inf)


def run_workload(name: str, work: Workload, folder: Path, before: Row | None) -> Row:
    output = folder / "out.bqm"
    megabytes = peak_megabytes("compile", *work.arguments, "-o", output)
    one_thread = time_ours(work.arguments, output, "--threads", 1)
    seconds = time_ours(work.arguments, output)
    with output.open("rb") as file:
        terms = sum(json.loads(re.findall(rb'"shape": (\[.*?\])', file.read(200))[0]))
    row = Row(
        name, terms, seconds, one_thread, megabytes, time_writing(output, output.stat().st_size), before
    )
    # A larger size is run by the two that led on the one before. A peer is stopped once it is beaten.
    for peer in PEERS if before is None else sorted(before.peers, key=before.peers.__getitem__)[:2]:
        patience = min(40, max(1.5 * row.fastest, 0 if before else 2))
        taken = time_peer(PEERS[peer], work, patience)
        if taken is not None and taken < 1:
            taken = min(taken, *(time_peer(PEERS[peer], work, patience) or taken for _ in range(2)))
        row.cells[peer] = (
            "n/a" if taken is None else f"> {patience:.1f}" if taken == math.inf else f"{taken:.3g}"
        )
        if taken is not None and taken < math.inf:
            row.peers[peer] = taken
    if by_hand := time_peer(with_numpy, work, 40):
        row.cells["NumPy"] = f"{by_hand:.3g}"
    print(name, f"{seconds:.3f} s", row.cells, file=sys.stderr)
    return row


def check_all() -> None:
    """On small instances, a feasible point must have its objective as its least energy in every tool."""
    for make, size in SMALL:
        with tempfile.TemporaryDirectory() as folder:
            work = make(Path(folder), size)
            check_ours(work, Path(folder))
            for build in (*PEERS.values(), with_numpy):
                if time_peer(build, work, 20, checked=True) == math.inf:
                    sys.exit(f"{build.__name__} did not finish a small {work.kind}")


def plot(rows: list[Row]) -> None:
    figure, axes = plt.subplots(figsize=(8, 0.3 * len(rows) + 1), layout="constrained")
    places = range(len(rows))
    axes.hlines(
        places, [row.seconds for row in rows], [row.fastest for row in rows], color="#c8c8c8", zorder=1
    )
    axes.scatter([row.seconds for row in rows], places, color="#1f66b3", label="quboc")
    axes.scatter([row.fastest for row in rows], places, color="#d9730d", marker="s", label="fastest peer")
    axes.scatter(
        [row.floor for row in rows], places, color="#555555", marker="|", label="writing the file alone"
    )
    axes.set(xscale="log", xlabel="seconds", yticks=places, yticklabels=[row.name for row in rows])
    axes.invert_yaxis()
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    figure.savefig(ROOT / "docs" / "speed.png", dpi=90)


def report(rows: list[Row], small: float) -> str:
    columns = [*PEERS, "NumPy"]
    times = [
        [
            row.name,
            f"{row.seconds:.3g}",
            f"**{row.fastest / row.seconds:.1f}**",
            *(row.cells.get(peer, "") for peer in columns),
        ]
        for row in rows
    ]
    costs = [
        [
            row.name,
            f"{row.terms:,}",
            f"{row.seconds / row.floor:.1f}",
            f"{row.fastest / row.floor:.1f}",
            f"{row.megabytes:.0f} / {40 * row.terms / 1e6 + 30:.0f}",
            f"{row.one_thread / row.seconds:.2f}",
            f"{10 * row.seconds / row.before.seconds * row.before.terms / row.terms:.1f}"
            if row.before
            else "",
        ]
        for row in rows
    ]
    processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    return "\n\n".join(
        [
            table(["seconds", "quboc", "times faster", *columns], times),
            table(
                [
                    "quboc",
                    "terms",
                    "time / floor",
                    "fastest peer / floor",
                    "peak MB / aim",
                    "gain of two threads",
                    "time for 10 x the terms",
                ],
                costs,
            ),
            f"The six-item knapsack of `examples/` takes {1000 * small:.0f} ms. "
            f"Two threads that only hash bytes gain {gain_of_the_machine():.2f} on this machine.",
            f"Measured on {os.cpu_count()} cores of an {processor}, with "
            + ", ".join(f"{name} {version(name)}" for name in PACKAGES)
            + ".",
        ]
    )


def main() -> None:
    check_all()
    rows: list[Row] = []
    for make, sizes in SERIES:
        before = None
        for name, size in sizes.items():
            if len(sys.argv) == 1 or any(word in name for word in sys.argv[1:]):
                with tempfile.TemporaryDirectory() as folder:
                    rows.append(before := run_workload(name, make(Path(folder), size), Path(folder), before))
    with tempfile.TemporaryDirectory() as folder:
        small = time_ours([EXAMPLES / "knapsack.qbm", EXAMPLES / "knapsack.json"], Path(folder, "out.bqm"))
    if len(sys.argv) > 1:
        print(report(rows, small))
        return
    publish("speed", report(rows, small))
    plot(rows)


if __name__ == "__main__":
    main()
