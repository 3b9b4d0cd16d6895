"""The forms in which Python gives `--penalty`."""

from collections.abc import Mapping, Sequence

Penalty = str | float | Mapping[str, str | float] | Sequence[str | float]


def penalty_settings(penalty: Penalty | None) -> list[str]:
    """One for each time that the flag would be given."""
    if isinstance(penalty, Mapping):
        return [f"{family}={weight}" for family, weight in penalty.items()]
    if isinstance(penalty, list | tuple):
        return [str(setting) for setting in penalty]
    return [] if penalty is None else [str(penalty)]
