"""Compiles constrained binary optimization to QUBO, Ising models and QAOA circuits."""

import os
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, Literal

from . import _arguments, _core, _data
from ._answer import Answer, Solution
from ._arrays import Array
from ._check import Check, parse_check
from ._errors import CompileWarning, Error, InfeasibleError, InputError, UsageError, reading, warn
from ._machines import Target, target_text, targets, tuning
from ._models import program_of
from ._penalty import Penalty, penalty_settings
from ._result import PathLike, Qubo, Result

__all__ = [
    "Answer",
    "Array",
    "Check",
    "CompileWarning",
    "Error",
    "InfeasibleError",
    "InputError",
    "Qubo",
    "Result",
    "Solution",
    "UsageError",
    "check",
    "compile",
    "load",
    "sweep",
    "targets",
]
__version__ = _core.version()

Encoding = Literal["default", "binary", "unary", "bounded", "one_hot", "domain_wall"]
Method = Literal["auto", "four-variable", "substitute", "ishikawa", "log", "envelope", "split", "none"]


def _range_text(name: str, ends: tuple[float, float] | None) -> str | None:
    return None if ends is None else ",".join(map(repr, _arguments.reals(name, ends)))


def _model_file(model: PathLike | None, source: str | None) -> _core.File:
    path = "model.qbm" if source is not None and not model else _arguments.path("model", model)
    if source is not None:
        return _core.File(path, _arguments.text("source", source))
    if ";" in path and not os.path.exists(path):
        raise UsageError("quboc: error: the first argument is a path; give the text of a model as source=")
    return _core.File(path)


def compile(
    model: Any = None,
    data: Any = None,
    *,
    source: str | None = None,
    keep: Literal["feasible", "optima", "one"] | None = None,
    penalty: Penalty | None = None,
    balance: bool | None = None,
    no_balance: bool = False,
    slack: Encoding | Literal["none"] | None = None,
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
    mixer: Literal["x", "constraints"] | None = None,
    code_page: str | int | None = None,
    target: Target | None = None,
    bits: int | None = None,
    max_variables: int | None = None,
    tune: Any = None,
    parameters: Mapping[str, Any] | None = None,
) -> Result:
    """Compiles the file `model`, or the text `source`. With both, the name only tells the format.

    `model` may also be a model of dimod or Qiskit, or a QUBO as a square matrix or as a dict by pairs.

    `data` is a dict by declared name, a path, a DataFrame with a column for each param, or a list of those.
    The values of a dict are numbers, lists, dicts, NumPy arrays, pandas objects, NetworkX graphs or paths.

    The options are the flags of the command line; `presolve=False` is `--no-presolve`, and `optimize=False`
    is `-O0`. One that is left out has its default, or for a compiled file the value that it was made with.
    `penalty` may also be a list of settings, or a dict by constraint, as in `{"fits": 12, "once": "2x"}`.

    `target` may also be a dict. `tune` is True, or a dimod sampler that is called with the `parameters`.
    """
    if model is None and source is None:
        raise UsageError("quboc: error: give the path of a model, or its text as source=")
    given = {
        "keep": keep,
        "balance": False if _arguments.flag("no_balance", no_balance) else balance,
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
        "h_range": _range_text("h_range", h_range),
        "j_range": _range_text("j_range", j_range),
        "max_terms": max_terms,
        "threads": threads,
        "stop_after": stop_after,
        "step": step,
        "mixer": mixer,
        "code_page": code_page,
        "target": None if target is None else target_text(target),
        "bits": bits,
        "max_variables": max_variables,
    }
    options = _core.Options()
    for name, value in given.items():
        if value is not None:
            options.set(name, _arguments.setting(name, value))
    for setting in penalty_settings(penalty):
        options.set("penalty", setting)
    if model is None or isinstance(model, str | os.PathLike):
        file, labels = _model_file(model, source), None
        with reading("the data"):
            files = _data.convert(data)
        with tuning(options, tune, parameters), reading("the data"):
            core = _core.compile(file, *files, options)
    elif source is not None or not (data is None or (isinstance(data, dict | list | tuple) and not data)):
        raise UsageError(
            f"quboc: error: a {type(model).__name__} is the whole model, so it takes no data and no source"
        )
    else:
        program = program_of(model)
        with tuning(options, tune, parameters), reading("the model"):
            core, labels = program.compile(options), program.labels
    warn(core.warnings)
    return Result(core, labels=labels)


def check(
    model: PathLike | None = None,
    data: Any = None,
    *,
    source: str | None = None,
    code_page: str | int | None = None,
) -> Check:
    """Reads a model and its data without compiling. Errors in them are diagnostics, and not raised."""
    options = _core.Options()
    if code_page is not None:
        options.set("code_page", _arguments.setting("code_page", code_page))
    file = _model_file(model, source)
    with reading("the data"):
        return parse_check(*_core.check(file, *_data.convert(data), options))


def load(compiled: PathLike) -> Result:
    """Opens a compiled .json or .qir file, as `Result.save` wrote it."""
    return Result(_core.load(_core.File(_arguments.path("load", compiled))))


def sweep(
    values: str | Mapping[str, Iterable[Any]],
    model: PathLike | None = None,
    data: Any = None,
    **options: Any,
) -> dict[Any, Result]:
    """Compiles once for each value of a param, given as "capacity=10:50:5" or as {"capacity": [10, 20]}.

    The other arguments are those of `compile`. A value at which the model is infeasible is left out, with a
    warning.
    """
    if isinstance(values, str):
        name, texts = _core.parse_sweep(_arguments.text("sweep", values))
        exact = [Fraction(text) for text in texts]
        points = {int(value) if value.denominator == 1 else float(value): value for value in exact}
    elif isinstance(values, Mapping) and len(values) == 1:
        ((name, given),) = values.items()
        with reading("the values of the sweep as numbers", UsageError):
            points = {value: Fraction(str(value)) for value in given}
    else:
        raise UsageError('quboc: error: a sweep is over one param, as in "n=1:5" or {"n": [1, 2]}')
    items = list(data) if isinstance(data, list | tuple) else [] if data is None else [data]
    others = [
        {key: value for key, value in item.items() if key != name} if isinstance(item, Mapping) else item
        for item in items
    ]
    results = {}
    for key, value in points.items():
        try:
            results[key] = compile(model, [*others, {name: value}], **options)
        except InfeasibleError as error:
            warn([f"{error}\n  note: this is at {name} = {key}"])
    return results
