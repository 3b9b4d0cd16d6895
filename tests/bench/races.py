"""The two races of the speed benchmark.

Each attempt is a process of its own, in which the tool has already built a small model of the same kind.
"""

import contextlib
import math
import multiprocessing
import os
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection
from typing import Any

import quboc
import scipy.sparse  # noqa: F401
from peers import Built, Terms, numbered, terms_of_bqm
from workloads import Workload

Builder = Callable[[Workload], Built]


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


def check(terms: Terms, work: Workload, scale: float = 1) -> None:
    energy = least_energy(terms, work) / scale
    if not math.isclose(energy, work.objective, abs_tol=1e-6):
        raise AssertionError(f"a feasible point has the energy {energy}, but the objective {work.objective}")


def lap_times(laps: Callable[[], Iterator[Any]], count: int, patience: float) -> list[float] | None:
    """The seconds from the first value of the generator to each further one.

    Infinity where it takes too long or crashes, and None when its tool cannot state the model.
    """

    def child(pipe: Connection) -> None:
        steps = laps()
        next(steps)
        pipe.send("ready")
        start = time.perf_counter()
        try:
            for _ in steps:
                pipe.send(time.perf_counter() - start)
        except NotImplementedError:
            pipe.send(None)
        os._exit(0)

    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.get_context("fork").Process(target=child, args=(theirs,))
    process.start()
    theirs.close()
    times: list[float] = []
    try:
        ours.recv()
        deadline = time.perf_counter() + patience
        while len(times) < count and ours.poll(max(deadline - time.perf_counter(), 0)):
            if (seconds := ours.recv()) is None:
                return None
            times.append(seconds)
    except EOFError:
        process.join()
    finally:
        process.kill()
        process.join()
    if process.exitcode == 1:
        sys.exit("an attempt failed")
    return times + [math.inf] * (count - len(times))


def best_laps(laps: Callable[[], Iterator[Any]], count: int, patience: float) -> list[float] | None:
    """Laps under a second are the best of five attempts."""
    best = lap_times(laps, count, patience)
    for _ in range(4 if best and best[0] < 1 else 0):
        quick = sum(seconds < 1 for seconds in best or [])
        again = lap_times(laps, quick, patience) or []
        best = [min([seconds, *again[lap : lap + 1]]) for lap, seconds in enumerate(best or [])]
    return best


def time_peer(build: Builder, small: Workload, work: Workload, patience: float) -> list[float] | None:
    """The seconds to its own QUBO, and to a dimod BQM."""

    def laps() -> Iterator[Any]:
        with contextlib.suppress(NotImplementedError):
            build(small).to_dimod()
        yield None
        built = build(work)
        yield None
        yield built.to_dimod()

    return best_laps(laps, 2, patience)


def check_peer(build: Builder, work: Workload) -> None:
    def laps() -> Iterator[Any]:
        yield None
        built = build(work)
        check(built.terms, work)
        pairs = {frozenset(key) for key, size in built.terms() if len(set(key)) == 2 and size}
        if sum(size != 0 for size in built.to_dimod().quadratic.values()) != len(pairs):
            raise AssertionError("the BQM does not have the QUBO's couplings")
        yield None

    if lap_times(laps, 1, 20) == [math.inf]:
        sys.exit(f"{build.__name__} did not finish a small {work.kind}")


def check_ours(work: Workload) -> None:
    def laps() -> Iterator[Any]:
        yield None
        result = quboc.compile(work.arguments[0], work.given, keep="feasible")
        if work.has_same_bits:
            names = {
                name: numbered(name) if work.kind == "lp" else k for k, name in enumerate(result.variables)
            }
            check(terms_of_bqm(result.to_dimod(), names.get), work, result.scale)
        else:
            result.verify()
        yield None

    lap_times(laps, 1, 60)


def our_laps(
    small: Workload, work: Workload, convert: Callable[[quboc.Result], Any], threads: int = 0
) -> Iterator[Any]:
    for each in small, work:
        yield convert(quboc.compile(each.arguments[0], each.given, keep=each.keep, threads=threads))


def time_ours(small: Workload, work: Workload, convert: Callable[[quboc.Result], Any]) -> float:
    return (best_laps(lambda: our_laps(small, work, convert), 1, 120) or [math.inf])[0]


def time_ours_once(small: Workload, work: Workload, threads: int) -> float:
    """In memory."""
    times = lap_times(lambda: our_laps(small, work, quboc.Result.to_scipy, threads), 1, 120)
    return (times or [math.inf])[0]
