"""Samples the nine applications at their realistic size: tuned, in 8 bits, and beside two plain ways.

With arguments, it runs only the models whose names start with one, and leaves the docs as they are.
"""

import csv
import json
import math
import statistics
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dimod
import pyscipopt
from common import EXAMPLES, publish, quboc, seconds_of, table
from dwave.samplers import SimulatedAnnealingSampler

FIELD = Path(__file__).resolve().parent / "field"
READS, SWEEPS, SEED = 100, 1000, 1
SCIP_SECONDS = 300
SETTINGS = {
    "default": [],
    "`--penalty tuned`": ["--penalty", "tuned"],
    "`--tune`": ["--tune"],
    "`--bits 8`": ["--bits", "8"],
    "`--bits 8 --tune`": ["--bits", "8", "--tune"],
}
PEERS = ["dimod's `cqm_to_bqm`", "the default, rounded to 8 bits"]


@dataclass
class Outcome:
    feasible: float
    gap: float
    sampling_seconds: float

    def __str__(self) -> str:
        return f"{self.gap:z.1%} ({self.feasible:.0%})" if self.feasible else "-"


class Application:
    def __init__(self, row: dict[str, str], folder: Path) -> None:
        self.name, self.reference = row["model"], float(row["reference"])
        self.is_proved = row["status"] == "optimal"
        self.folder, self.compiled = folder, folder / "model.json"
        self.arguments = [str(EXAMPLES / self.name / "model.qbm")]
        for word in row["data"].split():
            name, equals, file = word.rpartition("=")
            self.arguments.append(word if word == "-D" else f"{name}{equals}{FIELD / self.name / file}")

    def compile(self, extension: str, *flags: str) -> tuple[Path, float]:
        path = self.folder / f"model.{extension}"
        return path, seconds_of("compile", *self.arguments, *flags, "-o", self.compiled, "-o", path)

    def judge(self, samples: Path, seconds: float = 0) -> Outcome:
        """A solution that beats a best-known reference has a negative gap."""
        answer = json.loads(quboc("decode", self.compiled, samples, "--json").stdout)
        sign = -1 if json.loads(self.compiled.read_text())["sense"] == "maximize" else 1
        gap = sign * (answer["objective"] - self.reference) / self.reference
        return Outcome(answer["feasible_share"], gap if answer["feasible_share"] else math.inf, seconds)

    def sample(self, bqm: Any, invert: Any = dict) -> Outcome:
        start = time.perf_counter()
        reads = SimulatedAnnealingSampler().sample(bqm, num_reads=READS, num_sweeps=SWEEPS, seed=SEED)
        seconds = time.perf_counter() - start
        states = [{name: int(value) for name, value in invert(state).items()} for state in reads.samples()]
        samples = self.folder / "samples.json"
        samples.write_text(json.dumps(states))
        return self.judge(samples, seconds)

    def by_dimod(self) -> Outcome:
        """It takes only linear rows."""
        path, _ = self.compile("cqm", "--target", '{"constraints": "linear"}')
        cqm = dimod.CQM.from_file(path.read_bytes())
        return self.sample(*dimod.cqm_to_bqm(cqm))

    def rounded(self) -> Outcome:
        bqm = dimod.BQM.from_file(self.compile("bqm")[0].read_bytes())
        linear, (i, j, values), _, names = bqm.to_numpy_vectors(return_labels=True)
        factor = min(127 / max(abs(linear).max(), abs(values).max()), 1)
        couplings = i, j, (values * factor).round()
        return self.sample(
            dimod.BQM.from_numpy_vectors(
                (linear * factor).round(), couplings, 0, "BINARY", variable_order=names
            )
        )

    def by_scip(self) -> str:
        solver = pyscipopt.Model()
        solver.hideOutput()
        solver.readProblem(str(self.compile("lp", "--target", "cqm")[0]))
        solver.setParam("limits/time", SCIP_SECONDS)
        solver.optimize()
        if solver.getNSols() == 0:
            return "no solution"
        solver.writeBestSol(str(self.folder / "best.sol"))
        gap = self.judge(self.folder / "best.sol").gap
        found = "the reference" if abs(gap) < 1e-9 else f"a gap of {gap:.1%}"
        return f"{found}, {'proved' if solver.getStatus() == 'optimal' else 'not proved'}"


def measure(application: Application) -> tuple[list[Outcome], list[str]]:
    """The outcomes, and then the time of each tuning and SCIP's answer."""
    outcomes, others = [], []
    for flags in SETTINGS.values():
        path, seconds = application.compile("bqm", *flags)
        outcomes.append(application.sample(dimod.BQM.from_file(path.read_bytes())))
        if "--tune" in flags:
            others.append(f"{seconds:.0f} s, or {seconds / outcomes[-1].sampling_seconds:.1f} runs")
    outcomes += [application.by_dimod(), application.rounded()]
    others.append(application.by_scip() if application.is_proved else "")
    print(application.name, *outcomes, *others, sep="   ", file=sys.stderr)
    return outcomes, others


def main() -> None:
    with (FIELD / "index.tsv").open() as index, tempfile.TemporaryDirectory() as folder:
        rows = [
            row
            for row in csv.DictReader(index, delimiter="\t")
            if row["model"].startswith(tuple(sys.argv[1:]) or "")
        ]
        results = {row["model"]: measure(Application(row, Path(folder))) for row in rows}
    columns = zip(*(outcomes for outcomes, _ in results.values()), strict=True)
    medians = [statistics.median(each.gap for each in column) for column in columns]
    gaps: list[list[object]] = [[name, *outcomes] for name, (outcomes, _) in results.items()]
    gaps.append(["median", *(f"{each:.1%}" if each < math.inf else "-" for each in medians)])
    times = [[name, *others] for name, (_, others) in results.items()]
    text = table(["model", *SETTINGS, *PEERS], gaps) + "\n\n"
    text += table(["model", "time of `--tune`", "with `--bits 8`", "SCIP on the constrained LP"], times)
    print(text) if sys.argv[1:] else publish("machines", text)


if __name__ == "__main__":
    main()
