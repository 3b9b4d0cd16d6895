"""Draws the README's picture: the energies of the example knapsack's packings."""

import itertools
import json

import matplotlib.pyplot as plt
import numpy as np
from common import EXAMPLES, ROOT, as_bqm, compiled


def main() -> None:
    file = compiled(EXAMPLES / "knapsack.qbm", EXAMPLES / "knapsack.json", "--keep", "feasible")
    data = json.loads((EXAMPLES / "knapsack.json").read_text())
    size, items = len(file["variables"]), len(data["value"])
    states = np.array(list(itertools.product((0, 1), repeat=size)))
    # The slack bits vary fastest, and each packing takes the best of them.
    energy = as_bqm(file).energies((states, range(size))).reshape(2**items, -1).min(axis=1)
    packings = states[:: 2 ** (size - items), :items]
    value, weight = (packings @ list(data[name].values()) for name in ("value", "weight"))
    fits, best = weight <= data["capacity"], energy.argmin()

    figure, axes = plt.subplots(figsize=(7, 2.6), layout="constrained")
    axes.scatter(value[fits], energy[fits], color="#1f66b3", s=18, label="fits")
    axes.scatter(value[~fits], energy[~fits], color="#d9730d", s=18, marker="x", label="too heavy")
    point = (value[best], energy[best])
    axes.annotate(
        "ground state", point, (point[0], point[1] + 35), ha="center", arrowprops={"arrowstyle": "->"}
    )
    axes.set(xlabel="value of the packing", ylabel="energy", xlim=(-1, 36), ylim=(-32, 60))
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="upper left")
    figure.savefig(ROOT / "docs" / "knapsack.png", dpi=90)


if __name__ == "__main__":
    main()
