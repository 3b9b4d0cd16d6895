"""Runs D-Wave's simulated annealer on our QUBO and on each peer's default one. quboc judges all the samples.

With arguments, it runs only the instances whose names start with one, and leaves the docs as they are.
"""

import json
import math
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from common import EXAMPLES, as_bqm, model_and_data, publish, published_optima, quboc, tables
from dwave.samplers import SimulatedAnnealingSampler
from peer_qubos import PEERS, read_program

READS, SWEEPS, SEED = 100, 1000, 1
KNAPSACKS = ["f1_l-d_kp_10_269", "f2_l-d_kp_20_878", "f8_l-d_kp_23_10000"]
KNAPSACKS += [f"knapPI_{size}_1000_1" for size in ("1_100", "2_100", "3_100", "1_500", "1_1000", "1_10000")]
CLIQUES = ["johnson8-2-4", "MANN_a9", "C125.9", "brock200_2", "keller4"]
INSTANCES = [
    *(("knapsack", f"knapsack/{name}.json") for name in KNAPSACKS),
    *(("max_clique", f"dimacs/{name}.clq") for name in CLIQUES),
    *(("tsp", f"tsplib/{name}.tsp") for name in ("burma14", "gr17", "bays29")),
    *(("qap", f"qaplib/{name}.json") for name in ("nug12", "had12")),
    *(("", f"mps/{name}.mps") for name in ("p0033", "lseu", "gt2", "p0201", "stein27", "enigma")),
]
# The models of examples/ that hold their own data, and their optima.
APPLICATIONS = {
    "air_freight": 463,
    "assignment_with_capacities": 253,
    "bin_packing": 6,
    "colouring": 0,
    "dominating_set": 9,
    "facility_location": 302,
    "feature_selection": 2.0242,
    "fewest_colours": 4,
    "job_shop": 11,
    "least_squares": 0.59455893,
    "load_balancing": 65,
    "multi_knapsack": 496,
    "plant_levels": 219,
    "portfolio_weights": 0.10321394,
    "queens": 0,
    "queens_by_counts": 0,
    "roster": 48,
    "routing": 102,
    "sudoku": 0,
}
HEADINGS = [
    "Variables",
    "Bits of range",
    "Share of feasible samples",
    "Their mean gap",
    "Best gap after repair",
]
# The peers take minutes or hours for their dense QUBOs of these.
OURS_ALONE = {"knapPI_1_1000_1000_1", "knapPI_1_10000_1000_1"}


@dataclass
class Outcome:
    variables: int
    bits: float
    feasible: float
    mean_gap: float
    repaired_gap: float

    def figures(self) -> Sequence[object]:
        gaps = [f"{gap:.1%}" if gap < math.inf else "-" for gap in (self.mean_gap, self.repaired_gap)]
        return [self.variables, f"{self.bits:.0f}", f"{self.feasible:.0%}", *gaps]


class Judge:
    """A compiled file, through which states are decoded."""

    def __init__(self, arguments: list[Any], path: Path, optimum: float) -> None:
        summary = quboc("compile", *arguments, "-o", path).stderr
        self.path, self.optimum, self.file = path, optimum, json.loads(path.read_text())
        self.step = float(summary.split(", step ")[1].split(",")[0]) if ", step " in summary else 1

    def gaps(self, samples: Path, *flags: str) -> list[float]:
        """Of the feasible samples."""
        text = quboc("decode", self.path, samples, "--json", "--top", READS, *flags).stdout
        return [
            abs(solution["objective"] - self.optimum) / (abs(self.optimum) or 1)
            for solution in json.loads(text)["solutions"]
            for _ in range(0 if solution["violated"] else solution["count"])
        ]

    def sample(self, bqm: Any, names: list[str]) -> Outcome:
        """Variable k of the QUBO is the compiled variable `names[k]`. Any other compiled one is slack."""
        if not names:
            return Outcome(0, 0, 1, 0, 0)
        reads = SimulatedAnnealingSampler().sample(bqm, num_reads=READS, num_sweeps=SWEEPS, seed=SEED)
        states = [
            dict.fromkeys(self.file["variables"], 0) | {name: int(state[k]) for k, name in enumerate(names)}
            for state in reads.samples()
        ]
        samples = self.path.with_suffix(".samples.json")
        samples.write_text(json.dumps(states))
        gaps = self.gaps(samples)
        greatest = max(abs(size) for size in (*bqm.linear.values(), *bqm.quadratic.values(), self.step))
        return Outcome(
            len(bqm.variables),
            math.log2(greatest / self.step),
            len(gaps) / READS,
            sum(gaps) / len(gaps) if gaps else math.inf,
            min(self.gaps(samples, "--repair"), default=math.inf),
        )


def measure(name: str, arguments: list[Path], optimum: float) -> list[Outcome | None]:
    """Ours, ours tuned, and then the peers'."""
    outcomes: list[Outcome | None] = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.json")
        for flags in [], ["--penalty", "tuned"]:
            judge = Judge([*arguments, *flags], path, optimum)
            outcomes.append(judge.sample(as_bqm(judge.file), judge.file["variables"]))
        try:
            if name in OURS_ALONE:
                raise NotImplementedError
            program = read_program(arguments, Path(folder))
            judge = Judge([*arguments, "-O0"], path, optimum)
            if program.objective.is_linear() and not any(program.objective.linear.values()):
                judge.step = 1
            outcomes += [judge.sample(build(program), program.names) for build in PEERS.values()]
        except NotImplementedError:
            outcomes += [None] * len(PEERS)
    print(name, *outcomes, sep="   ", file=sys.stderr)
    return outcomes


def verdict(results: dict[str, list[Outcome | None]]) -> str:
    losses: dict[str, list[str]] = {"mean gap": [], "share feasible": []}
    compared = 0
    for name, (ours, _, *others) in results.items():
        peers = [peer for peer in others if peer]
        if not ours or not peers:
            continue
        compared += 1
        if ours.mean_gap > min(peer.mean_gap for peer in peers):
            losses["mean gap"].append(name)
        if ours.feasible < max(peer.feasible for peer in peers):
            losses["share feasible"].append(name)
    return "\n".join(
        f"- By {measure}, the default is no worse than the best peer on {compared - len(lost)} of {compared}."
        + (f" It loses on {', '.join(lost)}." if lost else "")
        for measure, lost in losses.items()
    )


def main() -> None:
    optima = published_optima()
    cases = [(Path(data).stem, model_and_data(model, data), float(optima[data])) for model, data in INSTANCES]
    cases += [(name, [EXAMPLES / f"{name}.qbm"], optimum) for name, optimum in APPLICATIONS.items()]
    cases = [case for case in cases if case[0].startswith(tuple(sys.argv[1:]) or "")]
    with ProcessPoolExecutor() as pool:
        results = dict(
            zip([case[0] for case in cases], pool.map(measure, *zip(*cases, strict=True)), strict=True)
        )
    rows = {
        name: [each.figures() if each else ["n/a"] * len(HEADINGS) for each in outcomes]
        for name, outcomes in results.items()
    }
    text = tables(HEADINGS, ["instance", "quboc", "quboc, tuned", *PEERS], rows) + "\n\n" + verdict(results)
    print(text) if sys.argv[1:] else publish("sampling", text)


if __name__ == "__main__":
    main()
