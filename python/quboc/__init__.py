"""Compiles constrained binary optimization to QUBO, Ising models and QAOA circuits."""

import os
import warnings
from typing import Any, Literal

from . import _core, _data
from ._answer import Answer, Solution
from ._errors import CompileWarning, Error, InfeasibleError, InputError, UsageError
from ._result import PathLike, Qubo, Result

__all__ = [
    "Answer",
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


def compile(
    model: PathLike | None = None,
    data: Any = None,
    *,
    source: str | None = None,
    keep: Literal["feasible", "optima", "one"] | None = None,
    penalty: Literal["proved", "boundary", "textbook", "tuned"] | float | None = None,
    slack: Encoding = "default",
    encoding: Encoding = "default",
    cap: int = 0,
    quadratize: Method = "auto",
    max_runs: int = 16,
    precision: int = 0,
    presolve: bool = True,
    rules_only: bool = False,
    optimize: bool = True,
    split_components: bool = False,
    ising: bool = False,
    h_range: tuple[float, float] | None = None,
    j_range: tuple[float, float] | None = None,
    max_terms: int = 100_000_000,
    threads: int = 0,
    stop_after: str = "",
) -> Result:
    """Compiles the file `model`, or the text `source`. With both, the name only tells the format.

    `data` is a dict by declared name, a path, a DataFrame with a column for each param, or a list of those.
    The values of a dict are numbers, lists, dicts, NumPy arrays, pandas objects, NetworkX graphs or paths.

    The options are the flags of the command line; `presolve=False` is `--no-presolve`, and `optimize=False`
    is `-O0`.
    """
    if model is None and source is None:
        raise UsageError("quboc: error: give the path of a model, or its text as source=")
    path = "model.qbm" if model is None else os.fspath(model)
    if source is None and ";" in path and not os.path.exists(path):
        raise UsageError("quboc: error: the first argument is a path; give the text of a model as source=")
    options = _core.Options()
    if keep is not None:
        options.set_keep(keep)
    options.set_slack(slack)
    options.set_encoding(encoding)
    options.set_quadratize(quadratize)
    options.penalty = "" if penalty is None else str(penalty)
    options.cap, options.max_runs, options.precision, options.max_terms = cap, max_runs, precision, max_terms
    options.presolve, options.rules_only, options.optimize = presolve, rules_only, optimize
    options.ising, options.h_range, options.j_range = ising, h_range, j_range
    options.split_components, options.threads, options.stop_after = split_components, threads, stop_after
    core = _core.compile(
        _core.File(path) if source is None else _core.File(path, source), *_data.convert(data), options
    )
    for text in core.warnings:
        warnings.warn(text, CompileWarning, stacklevel=2)
    return Result(core)


def load(compiled: PathLike) -> Result:
    """Opens a compiled .json or .qir file, as `Result.save` wrote it."""
    return Result(_core.load(_core.File(os.fspath(compiled))))
