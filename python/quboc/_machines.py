"""Targets, and the user's own sampler for tuning."""

import json
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arguments, _core, _samples
from ._errors import Error, InputError, UsageError, reading

Target = str | os.PathLike[str] | Mapping[str, Any]


def target_text(target: Target) -> str:
    if isinstance(target, Mapping):
        with reading("the target", UsageError):
            return json.dumps(dict(target), default=lambda value: value.tolist(), allow_nan=False)
    if isinstance(target, str):
        return _arguments.text("target", target)
    if isinstance(target, os.PathLike):
        return os.path.join(".", _arguments.path("target", target))
    raise UsageError(f"quboc: error: target takes a name, a path or a dict, not {type(target).__name__}")


def targets() -> dict[str, dict[str, Any]]:
    """The built-in targets by name, each as a dict that `target=` takes."""
    return {name: json.loads(_core.describe_target(name)) for name in _core.target_names()}


def require_sampler(name: str, sampler: Any, method: str = "sample") -> None:
    if isinstance(sampler, type) or hasattr(sampler, "iloc") or not callable(getattr(sampler, method, None)):
        found = f"the class {sampler.__name__}" if isinstance(sampler, type) else type(sampler).__name__
        kind = "a dimod sampler" if method == "sample" else f"a dimod sampler with {method}"
        raise UsageError(f"quboc: error: {name} takes {kind}, not {found}")


def as_bqm(spin: bool, names: list[str], offset: float, linear: Any, i: Any, j: Any, value: Any) -> Any:
    import dimod

    couplings = (i.view(np.int32), j.view(np.int32), value)
    vartype = "SPIN" if spin else "BINARY"
    return dimod.BinaryQuadraticModel.from_numpy_vectors(
        linear, couplings, offset, vartype, variable_order=names
    )


def _use_sampler(options: _core.Options, sampler: Any, parameters: Mapping[str, Any]) -> None:
    def sample(model: tuple[Any, ...], reads: int) -> tuple[NDArray[np.int8], list[int]]:
        counted = {"num_reads": reads} if "num_reads" in getattr(sampler, "parameters", ()) else {}
        try:
            samples = sampler.sample(as_bqm(*model), **{**counted, **parameters})
        except Exception as problem:
            raise Error(f"quboc: error: the sampler failed while tuning: {problem!r}") from problem
        with reading("what the sampler returned as samples"):
            columns = [samples.variables.index(name) for name in model[1]]
            record = samples.record
            if len(record) == 0:
                raise InputError("quboc: error: the sampler returned no samples")
            return _samples.bits(record.sample[:, columns]).ravel(), record.num_occurrences.tolist()

    options.set_sampler(sample)


@contextmanager
def tuning(options: _core.Options, tune: Any, parameters: Mapping[str, Any] | None) -> Iterator[None]:
    """Sets the option, and on a terminal keeps a line of progress."""
    has_sampler = not isinstance(tune, int | np.integer | np.bool_ | None)
    if has_sampler:
        require_sampler("tune", tune)
        _use_sampler(options, tune, parameters or {})
    elif parameters is not None:
        raise UsageError("quboc: error: parameters are for the sampler that is given as tune=")
    if tune is not None:
        options.set("tune", str(has_sampler or bool(tune)))
    shows = (has_sampler or bool(tune)) and sys.stderr is not None and sys.stderr.isatty()

    def show(line: str) -> None:
        print(f"\r\x1b[K{line}", end="", file=sys.stderr, flush=True)

    if shows:
        options.set_on_progress(show)
    try:
        yield
    finally:
        if shows:
            show("")
