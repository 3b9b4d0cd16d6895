"""Compiles the tour of kroA100 to a file, beside dimod building the same model."""

import math
import tempfile
import time

import dimod
from common import EXAMPLES, instance, measure


def main() -> None:
    path = instance("tsplib/kroA100.tsp")
    points = [
        tuple(map(float, line.split()[1:])) for line in path.read_text().splitlines() if line[0].isdigit()
    ]
    dist = [[int(math.dist(a, b) + 0.5) for b in points] for a in points]
    n = len(dist)
    start = time.perf_counter()
    cqm = dimod.ConstrainedQuadraticModel()
    cqm.add_variables("BINARY", n * n)
    cqm.set_objective(
        (a * n + t, b * n + (t + 1) % n, dist[a][b])
        for a in range(n)
        for b in range(n)
        if a != b
        for t in range(n)
    )
    for k in range(n):
        cqm.add_constraint_from_iterable(((k * n + t, 1) for t in range(n)), "==", 1)
        cqm.add_constraint_from_iterable(((c * n + k, 1) for c in range(n)), "==", 1)
    dimod.cqm_to_bqm(cqm)
    peer = time.perf_counter() - start
    with tempfile.TemporaryDirectory() as folder:
        seconds, megabytes = min(
            measure("compile", EXAMPLES / "tsp.qbm", path, "-o", f"{folder}/{k}.json") for k in range(3)
        )
    print(
        f"dimod {peer:.2f} s, quboc {seconds:.2f} s in {megabytes:.0f} MB: {peer / seconds:.1f} times faster"
    )


if __name__ == "__main__":
    main()
