"""Anneals the default QUBO of each application in examples/, and has quboc decode the samples."""

import json
import sys
import tempfile
from pathlib import Path

from common import EXAMPLES, as_bqm, instance, publish, quboc, seconds_of, table
from dwave.samplers import SimulatedAnnealingSampler

READS, SWEEPS, SEED = 100, 1000, 1
MODELS = [
    "air_freight",
    "assignment_with_capacities",
    "bin_packing",
    "colouring",
    "dominating_set",
    "facility_location",
    "feature_selection",
    "fewest_colours",
    "job_shop",
    "least_squares",
    "load_balancing",
    "multi_knapsack",
    "plant_levels",
    "portfolio_weights",
    "queens",
    "queens_by_counts",
    "roster",
    "routing",
    "sudoku",
]


def measure(name: str, folder: Path) -> list[object]:
    path, samples = folder / "model.json", folder / "samples.txt"
    quboc("compile", EXAMPLES / f"{name}.qbm", "-o", path)
    file = json.loads(path.read_text())
    size = len(file["variables"])
    if size == 0:
        return [name, 0, 0, "100%", "solved by the passes"]
    reads = SimulatedAnnealingSampler().sample(as_bqm(file), num_reads=READS, num_sweeps=SWEEPS, seed=SEED)
    samples.write_text(
        "".join("".join(str(state[k]) for k in range(size)) + "\n" for state in reads.samples())
    )
    answer = json.loads(quboc("decode", path, samples, "--first-bit", "left", "--json").stdout)
    best = "-" if answer["violated"] else f"{answer['objective']:.6g}"
    return [name, size, len(file["quadratic"]["value"]), f"{answer['feasible_share']:.0%}", best]


def compare_tours(folder: Path) -> str:
    rounds, data = 15, instance("tsplib/kroA100.tsp")
    times = [
        [
            seconds_of("compile", EXAMPLES / f"{name}.qbm", data, "-o", folder / "tour.bqm")
            for name in ("tour_by_choices", "tsp")
        ]
        for _ in range(rounds)
    ]
    ratio = sorted(choices / bits for choices, bits in times)[rounds // 2]
    return (
        f"On kroA100, `tour_by_choices.qbm` takes {ratio:.2f} times as "
        f"long as `tsp.qbm` (the median of {rounds} pairs of runs)."
    )


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name in MODELS:
            rows.append(measure(name, Path(folder)))
            print(*rows[-1], sep="   ", file=sys.stderr)
        tours = compare_tours(Path(folder))
    publish(
        "applications",
        table(["model", "variables", "couplings", "feasible", "best sample"], rows) + "\n\n" + tours,
    )


if __name__ == "__main__":
    main()
