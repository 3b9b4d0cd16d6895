"""The forms in which Python gives `--penalty`."""

from collections.abc import Mapping, Sequence

from ._arguments import setting

Penalty = str | float | Mapping[str, str | float] | Sequence[str | float]


def penalty_settings(penalty: Penalty | None) -> list[str]:
    """One for each time that the flag would be given."""
    if isinstance(penalty, Mapping):
        return [
            f"{setting('penalty', family)}={setting('penalty', weight)}" for family, weight in penalty.items()
        ]
    if isinstance(penalty, list | tuple):
        return [setting("penalty", each) for each in penalty]
    return [] if penalty is None else [setting("penalty", penalty)]
