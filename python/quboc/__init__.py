"""Compiles constrained binary optimization to QUBO, Ising models and QAOA circuits."""

import os
from typing import Any, Literal

from . import _core, _data
from ._answer import Answer, Solution
from ._arrays import Array
from ._errors import CompileWarning, Error, InfeasibleError, InputError, UsageError, warn
from ._result import PathLike, Qubo, Result

__all__ = [
    "Answer",
    "Array",
    "CompileWarning",
    "Error",
    "InfeasibleError",
    "InputError",
    "Qubo",
    "Result",
    "Solution",
    "UsageError",
    "compile",
    "load",
]
__version__ = _core.version()

Encoding = Literal["default", "binary", "unary", "bounded", "one_hot", "domain_wall"]
Method = Literal["auto", "four-variable", "substitute", "ishikawa", "log", "envelope", "split", "none"]


def _range_text(ends: tuple[float, float] | None) -> str | None:
    return None if ends is None else ",".join(repr(float(end)) for end in ends)


def compile(
    model: PathLike | None = None,
    data: Any = None,
    *,
    source: str | None = None,
    keep: Literal["feasible", "optima", "one"] | None = None,
    penalty: Literal["proved", "boundary", "textbook", "tuned"] | float | None = None,
    slack: Encoding | None = None,
    encoding: Encoding | None = None,
    cap: int | None = None,
    quadratize: Method | None = None,
    max_runs: int | None = None,
    precision: int | None = None,
    presolve: bool | None = None,
    rules_only: bool | None = None,
    optimize: bool | None = None,
    split_components: bool | None = None,
    ising: bool | None = None,
    h_range: tuple[float, float] | None = None,
    j_range: tuple[float, float] | None = None,
    max_terms: int = 100_000_000,
    threads: int = 0,
    stop_after: str = "",
    step: float | str | None = None,
) -> Result:
    """Compiles the file `model`, or the text `source`. With both, the name only tells the format.

    `data` is a dict by declared name, a path, a DataFrame with a column for each param, or a list of those.
    The values of a dict are numbers, lists, dicts, NumPy arrays, pandas objects, NetworkX graphs or paths.

    The options are the flags of the command line; `presolve=False` is `--no-presolve`, and `optimize=False`
    is `-O0`. One that is left out has its default, or for a compiled file the value that it was made with.
    """
    if model is None and source is None:
        raise UsageError("quboc: error: give the path of a model, or its text as source=")
    path = "model.qbm" if model is None else os.fspath(model)
    if source is None and ";" in path and not os.path.exists(path):
        raise UsageError("quboc: error: the first argument is a path; give the text of a model as source=")
    given = {
        "keep": keep,
        "penalty": penalty,
        "slack": slack,
        "encoding": encoding,
        "cap": cap,
        "quadratize": quadratize,
        "max_runs": max_runs,
        "precision": precision,
        "presolve": presolve,
        "rules_only": rules_only,
        "optimize": optimize,
        "split_components": split_components,
        "ising": ising,
        "h_range": _range_text(h_range),
        "j_range": _range_text(j_range),
        "max_terms": max_terms,
        "threads": threads,
        "stop_after": stop_after,
        "step": step,
    }
    options = _core.Options()
    for name, value in given.items():
        if value is not None:
            options.set(name, str(value))
    core = _core.compile(
        _core.File(path) if source is None else _core.File(path, source), *_data.convert(data), options
    )
    warn(core.warnings)
    return Result(core)


def load(compiled: PathLike) -> Result:
    """Opens a compiled .json or .qir file, as `Result.save` wrote it."""
    return Result(_core.load(_core.File(os.fspath(compiled))))
