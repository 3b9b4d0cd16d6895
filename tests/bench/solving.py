"""What `quboc solve` finds in ten seconds, and its flip attempts beside dwave-samplers."""

import json
import re
import time

from common import (
    EXAMPLES,
    as_bqm,
    compiled,
    instance,
    model_and_data,
    publish,
    published_optima,
    quboc,
    table,
)
from dwave.samplers import SimulatedAnnealingSampler

INSTANCES = [
    ("", "ubqp/gka1d.sparse"),
    ("", "ubqp/bqp250-1.sparse"),
    ("max_cut", "gset/G11"),
    ("max_clique", "dimacs/C125.9.clq"),
    ("max_clique", "dimacs/keller4.clq"),
    ("tsp", "tsplib/gr17.tsp"),
    ("qap", "qaplib/nug12.json"),
    *(("knapsack", f"knapsack/knapPI_{kind}_100_1000_1.json") for kind in (1, 2, 3)),
]


def flip_rates() -> str:
    arguments = (EXAMPLES / "max_cut.qbm", instance("gset/G1"))
    start = time.perf_counter()
    answer = json.loads(quboc("solve", *arguments, "--threads", 1, "--reads", 16, "--json").stdout)
    attempts = int(re.findall(r"([\d,]+) flip attempts", answer["method"])[0].replace(",", ""))
    ours = attempts / (time.perf_counter() - start)
    bqm = as_bqm(compiled(*arguments)).change_vartype("SPIN", inplace=False)
    start = time.perf_counter()
    sweeps = attempts // 16 // len(bqm)
    best = SimulatedAnnealingSampler().sample(bqm, num_reads=16, num_sweeps=sweeps, seed=1).first.energy
    theirs = attempts / (time.perf_counter() - start)
    return (
        "On G1, with one thread and as many attempts, "
        f"quboc makes {ours / 1e6:.0f} million flip attempts a second and "
        f"dwave-samplers {theirs / 1e6:.0f} million: "
        f"{ours / theirs:.1f} times as many. Each uses its own schedule, and "
        f"they find cuts of {answer['objective']} and {-best:.0f}."
    )


def main() -> None:
    optima = published_optima()
    rows = []
    for model, data in INSTANCES:
        files = model_and_data(model, data)
        found = json.loads(quboc("solve", *files, "--time", 9.5, "--json").stdout)["objective"]
        rows.append([instance(data).stem, optima[data], found])
    publish("solving", table(["instance", "published", "found"], rows) + "\n\n" + flip_rates())


if __name__ == "__main__":
    main()
