"""Times a tour that is written with choices against the same tour over bits."""

import tempfile
from pathlib import Path

from common import EXAMPLES, instance, publish, seconds_of

ROUNDS = 15


def main() -> None:
    data = instance("tsplib/kroA100.tsp")
    with tempfile.TemporaryDirectory() as folder:

        def seconds(name: str) -> float:
            return seconds_of("compile", EXAMPLES / f"{name}.qbm", data, "-o", Path(folder, "tour.bqm"))

        ratios = sorted(seconds("tour_by_choices") / seconds("tsp") for _ in range(ROUNDS))
    publish(
        "choices",
        f"On kroA100, `tour_by_choices.qbm` takes {ratios[ROUNDS // 2]:.2f} times as long as `tsp.qbm` "
        f"(the median of {ROUNDS} pairs of runs).",
    )


if __name__ == "__main__":
    main()
