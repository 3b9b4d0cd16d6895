"""Races quboc against every peer, and times its command line beside the writing of the file.

Arguments choose workloads by name.
"""

import hashlib
import json
import math
import os
import re
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from common import EXAMPLES, ROOT, peak_megabytes, publish, seconds_of, table
from peers import PEERS, with_numpy
from quboc import Result
from races import check_ours, check_peer, time_ours, time_ours_once, time_peer
from workloads import SERIES, SMALL, Workload

PACKAGES = ["dimod", "pyqubo", "qubovert", "qiskit-optimization", "numpy"]


# The host's speed drifts within seconds, so two threads and one take turns, and each goes first as often.
TURNS = [(2, 1), (1, 2)] * 3


def time_command(arguments: list[Any], output: Path, *flags: object) -> float:
    output.unlink(missing_ok=True)
    return seconds_of("compile", *arguments, *flags, "-o", output)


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
    """The first write after a command can take three times as long as those that follow it."""
    block, times = memoryview(bytes(1 << 20)), []
    for _ in range(5):
        path.unlink(missing_ok=True)
        start = time.perf_counter()
        with path.open("wb", buffering=0) as file:
            for done in range(0, size, len(block)):
                file.write(block[: size - done])
        times.append(time.perf_counter() - start)
    return min(times)


def time_in_turns(seconds_on: Callable[[int], float]) -> tuple[float, float]:
    """The best time on two threads, and the median gain over one."""
    turns = [{threads: seconds_on(threads) for threads in order} for order in TURNS]
    return min(turn[2] for turn in turns), statistics.median(turn[1] / turn[2] for turn in turns)


@dataclass
class Race:
    ours: float
    # Infinity for a peer that was stopped, after the seconds in `patience`.
    peers: dict[str, float] = field(default_factory=dict)
    patience: dict[str, float] = field(default_factory=dict)

    @property
    def leaders(self) -> list[str]:
        return sorted((peer for peer in self.peers if peer in PEERS), key=self.peers.__getitem__)

    @property
    def fastest(self) -> float:
        return self.peers[self.leaders[0]] if self.leaders else math.inf

    @property
    def least(self) -> float:
        """The fastest peer's time, or less: that after which one was stopped."""
        return min(self.fastest, *(self.patience[p] for p in self.leaders if self.peers[p] == math.inf), 1e9)

    def cells(self, columns: list[str]) -> list[str]:
        """Our time, how many times faster that is, and each peer's."""
        times = {
            peer: f"> {self.patience[peer]:.2g}" if seconds == math.inf else f"{seconds:.3g}"
            for peer, seconds in self.peers.items()
        }
        ratio = self.least / self.ours
        text = f"> {math.floor(ratio)}" if self.least < self.fastest else f"{ratio:.1f}"
        return [f"{self.ours:.3g}", f"**{text}**", *(times.get(peer, "") for peer in columns)]


@dataclass
class Row:
    name: str
    terms: int
    in_memory: Race
    to_solver: Race
    gain_in_memory: float
    command: float
    gain: float
    megabytes: float
    floor: float


def run_workload(name: str, small: Workload, work: Workload, folder: Path, before: Row | None) -> Row:
    output = folder / "out.bqm"
    megabytes = peak_megabytes("compile", *work.arguments, "-o", output)
    command, gain = time_in_turns(lambda threads: time_command(work.arguments, output, "--threads", threads))
    with output.open("rb") as file:
        terms = sum(json.loads(re.findall(rb'"shape": (\[.*?\])', file.read(200))[0]))
    floor = time_writing(output, output.stat().st_size)
    output.unlink()
    races = Race(time_ours(small, work, Result.to_scipy)), Race(time_ours(small, work, Result.to_dimod))
    gain_in_memory = time_in_turns(lambda threads: time_ours_once(small, work, threads))[1]
    # A larger size is run by those that led on the one before. A peer is stopped once it is beaten.
    leaders = [*before.in_memory.leaders[:1], *before.to_solver.leaders[:2]] if before else PEERS
    for peer in [*dict.fromkeys(leaders), "NumPy"]:
        patience = max(min(1.2 * races[1].fastest, 12 * races[1].ours), min(1.5 * races[0].fastest, 30), 1)
        for race, seconds in zip(
            races, time_peer(PEERS.get(peer, with_numpy), small, work, patience) or [], strict=False
        ):
            race.peers[peer], race.patience[peer] = seconds, patience
    print(name, *(f"{race.ours:.3g} s against {race.fastest:.3g};" for race in races), file=sys.stderr)
    return Row(name, terms, *races, gain_in_memory, command, gain, megabytes, floor)


def check_all() -> None:
    """On small instances, a feasible point must have its objective as its least energy in every tool."""
    for make, size in SMALL.items():
        with tempfile.TemporaryDirectory() as folder:
            work = make(Path(folder), size)
            check_ours(work)
            for build in (*PEERS.values(), with_numpy):
                check_peer(build, work)


def plot(races: dict[str, Race]) -> None:
    figure, axes = plt.subplots(figsize=(8, 0.3 * len(races) + 1), layout="constrained")
    places = range(len(races))
    ours, theirs = [race.ours for race in races.values()], [race.least for race in races.values()]
    axes.hlines(places, ours, theirs, color="#c8c8c8", zorder=1)
    axes.scatter(ours, places, color="#1f66b3", label="quboc")
    for stopped, marker, label in (False, "s", "fastest open-source peer"), (True, ">", "stopped unfinished"):
        own = [k for k, race in enumerate(races.values()) if (race.least < race.fastest) == stopped]
        axes.scatter([theirs[k] for k in own], own, color="#d9730d", marker=marker, label=label)
    axes.set(xscale="log", xlabel="seconds in memory", yticks=places, yticklabels=list(races))
    axes.invert_yaxis()
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    figure.savefig(ROOT / "docs" / "speed.png", dpi=90)


def report(rows: list[Row], small: float) -> str:
    columns = [*PEERS, "NumPy"]
    in_memory = [[row.name, *row.in_memory.cells(list(PEERS))] for row in rows]
    to_solver = [[row.name, *row.to_solver.cells(columns)] for row in rows]
    costs = [
        [
            row.name,
            f"{row.terms:,}",
            f"{row.command:.3g}",
            f"{row.command / row.floor:.1f}",
            f"{row.megabytes:.0f}",
            f"{row.gain:.2f}",
            f"{row.gain_in_memory:.2f}",
        ]
        for row in rows
    ]
    header = [
        "command line",
        "terms",
        "seconds",
        "floors",
        "peak MB",
        "gain of two threads",
        "the same in memory",
    ]
    processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    return "\n\n".join(
        [
            table(["in memory", "quboc", "times faster", *PEERS], in_memory),
            table(["to the solver", "quboc", "times faster", *columns], to_solver),
            table(header, costs),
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
                    (other := Path(folder, "small")).mkdir()
                    small, work = make(other, SMALL[make]), make(Path(folder), size)
                    rows.append(before := run_workload(name, small, work, Path(folder), before))
    with tempfile.TemporaryDirectory() as folder:
        arguments = [EXAMPLES / "knapsack.qbm", EXAMPLES / "knapsack.json"]
        least = min(time_command(arguments, Path(folder, "out.bqm")) for _ in TURNS)
    if len(sys.argv) > 1:
        print(report(rows, least))
        return
    publish("speed", report(rows, least))
    plot({row.name: row.in_memory for row in rows})


if __name__ == "__main__":
    main()
