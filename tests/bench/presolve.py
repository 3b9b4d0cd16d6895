"""Generates the 96 problems of Glover, Lewis and Kochenberger from their Tables 3 and 4, and reduces them."""

import re
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import dimod
import numpy as np
from common import publish, quboc, table
from dwave.preprocessing import roof_duality

# Variables, edges, and the paper's mean number of reductions.
SIZES = {
    "1000L": (1000, 5000, 564),
    "1000H": (1000, 10_000, 422),
    "5000L": (5000, 25_000, 2493),
    "5000H": (5000, 50_000, 1774),
    "10000L": (10_000, 100_000, 3690),
    "10000H": (10_000, 500_000, 2582),
}
# The upper limit, the linear and the quadratic multiplier, and the percentages of large quadratic, large
# linear and non-zero linear coefficients.
DESIGNS = [
    (10, 10, 20, 5, 10, 25),
    (100, 10, 20, 15, 20, 25),
    (10, 5, 20, 15, 10, 5),
    (100, 5, 20, 5, 20, 5),
    (10, 10, 10, 5, 20, 5),
    (100, 10, 10, 15, 10, 5),
    (10, 5, 10, 15, 20, 25),
    (100, 5, 10, 5, 10, 25),
    (100, 5, 10, 15, 20, 5),
    (10, 5, 10, 5, 10, 5),
    (100, 10, 10, 5, 20, 25),
    (10, 10, 10, 15, 10, 25),
    (100, 5, 20, 15, 10, 25),
    (10, 5, 20, 5, 20, 25),
    (100, 10, 20, 5, 10, 5),
    (10, 10, 20, 15, 20, 5),
]


def generate(size: int, edges: int, design: tuple[int, ...], seed: int) -> tuple[Any, Any, Any, Any]:
    """A path keeps the graph connected. Half the other edges touch the 1% of the nodes that are dense."""
    limit, linear_factor, quadratic_factor, large_quadratic, large_linear, nonzero_linear = design
    random = np.random.default_rng(seed)
    a = random.integers(0, np.where(random.random(3 * edges) < 0.5, size // 100, size))
    b = random.integers(0, size, 3 * edges)
    drawn = (np.minimum(a, b) * size + np.maximum(a, b))[a != b]
    keys = np.concatenate([np.arange(size - 1) * (size + 1) + 1, drawn])
    i, j = np.divmod(np.sort(keys[np.sort(np.unique(keys, return_index=True)[1])][:edges]), size)

    def draw(count: int, factor: int, percent: int) -> Any:
        values = random.integers(1, limit + 1, count) * random.choice([-1, 1], count)
        return values * np.where(random.random(count) < percent / 100, factor, 1)

    linear = draw(size, linear_factor, large_linear) * (random.random(size) < nonzero_linear / 100)
    return linear, i, j, draw(edges, quadratic_factor, large_quadratic)


def with_quboc(path: Path, *flags: str) -> tuple[int, float]:
    report = quboc("compile", path, *flags, "--time-passes", "--to", "ir", "-o", "/dev/null").stderr
    (_, before), (seconds, after) = re.findall(r"^(?:read|reduce) +(\S+) +(\d+)", report, re.MULTILINE)
    return int(before) - int(after), float(seconds)


def with_dwave(bqm: Any) -> tuple[int, float]:
    start = time.perf_counter()
    fixed = roof_duality(bqm, strict=True)[1]
    return len(fixed), time.perf_counter() - start


def main() -> None:
    removed, times = [], []
    for name, (size, edges, published) in SIZES.items():
        results = []
        for seed, design in enumerate(DESIGNS):
            linear, i, j, values = generate(size, edges, design, seed)
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, "problem.qubo")
                entries = np.vstack(
                    [np.column_stack([range(size), range(size), linear]), np.column_stack([i, j, values])]
                )
                np.savetxt(path, entries, "%d", header=f"p qubo 0 {size} {size} {edges}", comments="")
                ours = [
                    with_quboc(path, "--keep", "one", "--rules-only"),
                    with_quboc(path, "--keep", "one"),
                    with_quboc(path),
                ]
            results.append(
                [*ours, with_dwave(dimod.BQM.from_numpy_vectors(linear, (i, j, values), 0, "BINARY"))]
            )
            print(name, seed + 1, results[-1], file=sys.stderr)
        columns = np.array(results).transpose(1, 2, 0)
        removed.append([name, published, *(f"{counts.mean():.0f}" for counts, _ in columns)])
        times.append([name, *(f"{seconds.max():.3f}" for _, seconds in columns)])
    tools = ["rules, `one`", "whole pass, `one`", "whole pass, `optima`", "D-Wave, strict"]
    parts = ["### Mean variables removed", table(["problems", "paper", *tools], removed)]
    publish("presolve", "\n\n".join([*parts, "### Most seconds", table(["problems", *tools], times)]))


if __name__ == "__main__":
    main()
