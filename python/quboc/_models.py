"""Takes apart the models of dimod and Qiskit, and QUBOs as matrices or dicts. No such package is imported."""

import math
from collections.abc import Callable, Iterator, Mapping
from itertools import chain
from typing import Any

import numpy as np

from ._errors import InputError, UsageError, reading
from ._program import Kind, Program

_KINDS = {"BINARY": Kind.INTEGER, "INTEGER": Kind.INTEGER, "SPIN": Kind.SPIN}
_KINDS |= {"REAL": Kind.REAL, "CONTINUOUS": Kind.REAL}


def _not_a_model(what: str) -> UsageError:
    return UsageError(
        "quboc: error: a model is a path, a model of dimod or Qiskit, or a QUBO as a square matrix or a dict "
        f"by pairs, not {what}"
    )


def _add_binaries(program: Program, labels: Any, vartype: Any) -> None:
    for label in labels:
        program.add_variable(label, _KINDS[vartype.name], min(vartype.value), 1)


def _add_dimod_variables(program: Program, model: Any) -> None:
    # dimod's own stand-in for no bound.
    endless = 2**24 - 1 if program.is_single_precision else 2**53 - 1
    for label in model.variables:
        kind, ends = _KINDS[model.vartype(label).name], (model.lower_bound(label), model.upper_bound(label))
        program.add_variable(
            label,
            kind,
            *(
                math.copysign(math.inf, end) if kind == Kind.INTEGER and abs(end) == endless else end
                for end in ends
            ),
        )


def _dimod_terms(model: Any) -> Iterator[tuple[Any, Any]]:
    yield from (((label,), bias) for label, bias in model.iter_linear())
    yield from (((u, v), bias) for u, v, bias in model.iter_quadratic())
    yield (), model.offset


def _from_bqm(program: Program, model: Any) -> None:
    program.is_single_precision = model.dtype == np.float32
    _add_binaries(program, model.variables, model.vartype)
    if model.dtype == object:
        return program.add_terms(_dimod_terms(model))
    linear, (rows, columns, biases), offset = model.to_numpy_vectors(sort_labels=False)
    program.add_term_arrays(linear, np.arange(len(linear)))
    program.add_term_arrays(biases, rows, columns)
    program.add_terms([((), offset)])


def _from_openjij(program: Program, model: Any) -> None:
    _add_binaries(program, model.variables, model.vartype)
    program.add_terms(((label,), bias) for label, bias in model.linear.items())
    program.add_terms([*model.quadratic.items(), ((), model.offset)])


def _from_qm(program: Program, model: Any) -> None:
    program.is_single_precision = model.dtype == np.float32
    _add_dimod_variables(program, model)
    program.add_terms(_dimod_terms(model))


def _from_cqm(program: Program, model: Any) -> None:
    _add_dimod_variables(program, model)
    program.add_terms(_dimod_terms(model.objective))
    for label, row in model.constraints.items():
        left = row.lhs
        cost = (left.weight(), left.penalty() == "quadratic") if left.is_soft() else ()
        # The defaults of `check_feasible`.
        program.begin_row(label, row.sense.value, row.rhs, 1e-8 + 1e-6 * abs(row.rhs), *cost)
        program.add_terms(_dimod_terms(left))


def _from_polynomial(program: Program, model: Any) -> None:
    # Its terms are sets, whose order changes from one run of Python to the next.
    labels = sorted(
        model.variables,
        key=lambda label: (not isinstance(label, int), label if isinstance(label, int) else str(label)),
    )
    _add_binaries(program, labels, model.vartype)
    program.add_terms((tuple(term), bias) for term, bias in model.items())


def _from_dqm(program: Program, model: Any) -> None:
    for label in model.variables:
        program.add_variable(label, Kind.CHOICE, 0, model.num_cases(label) - 1)
    _, linear, (rows, columns, biases), _, offset = model.to_numpy_vectors(return_offset=True)
    program.add_term_arrays(linear, np.arange(len(linear)))
    program.add_term_arrays(biases, rows, columns)
    program.add_terms([((), offset)])


def _qiskit_terms(part: Any) -> Iterator[tuple[Any, Any]]:
    yield from (((name,), size) for name, size in part.linear.to_dict(use_name=True).items())
    products = [part.quadratic] if hasattr(part, "quadratic") else []
    for expression in [*products, *getattr(part, "higher_order", {}).values()]:
        yield from expression.to_dict(use_name=True).items()
    yield (), getattr(part, "constant", 0)


_QISKIT_ROWS = "linear_constraints", "quadratic_constraints", "higher_order_constraints"


def _from_qiskit(program: Program, model: Any) -> None:
    if model.status.name != "VALID":
        raise InputError(f"quboc: error: Qiskit has marked this problem as {model.status.name.lower()}")
    _refuse_parts(
        model.objective,
        lambda name: (
            name
            not in (
                "constant",
                "linear",
                "quadratic",
                "higher_order",
                "sense",
                "quadratic_program",
                "optimization_problem",
            )
        ),
    )
    program.maximizes = model.objective.sense.name == "MAXIMIZE"
    for each in model.variables:
        program.add_variable(each.name, _KINDS[each.vartype.name], each.lowerbound, each.upperbound)
    program.add_terms(_qiskit_terms(model.objective))
    for row in chain.from_iterable(getattr(model, rows, ()) for rows in _QISKIT_ROWS):
        relation = {"LE": "<=", "GE": ">=", "EQ": "=="}[row.sense.name]
        # Qiskit judges an equality by `math.isclose`, which here stops short of a whole unit.
        program.begin_row(
            row.name, relation, row.rhs, min(1e-9 * abs(row.rhs), 0.5) if relation == "==" else 0
        )
        program.add_terms(_qiskit_terms(row))


def _from_dict(program: Program, model: Mapping[Any, Any]) -> None:
    if not model:
        raise _not_a_model("dict with no entry")
    for key in model:
        if not isinstance(key, tuple):
            raise _not_a_model(f"dict with the key {key!r}; data comes second")
    for label in dict.fromkeys(chain.from_iterable(model)):
        program.add_variable(label)
    program.add_terms(model.items())


def _add_square(program: Program, shape: tuple[int, ...], labels: Any = None) -> None:
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] == 0:
        raise _not_a_model(f"an array of shape {shape}")
    for label in range(shape[0]) if labels is None else labels:
        program.add_variable(label)


def _add_entries(program: Program, numbers: Any, rows: Any, columns: Any) -> None:
    program.is_single_precision = numbers.dtype == np.float32
    is_linear = rows == columns
    program.add_term_arrays(numbers[is_linear], rows[is_linear])
    program.add_term_arrays(numbers[~is_linear], rows[~is_linear], columns[~is_linear])


def _from_array(program: Program, model: Any, labels: Any = None) -> None:
    if np.ma.is_masked(model):
        raise InputError("quboc: error: this matrix has masked entries")
    matrix = np.asarray(model, object if isinstance(model, list | tuple) else None)
    _add_square(program, matrix.shape, labels)
    places = np.nonzero(matrix if matrix.dtype.kind in "biuf" else np.ones(matrix.shape))
    _add_entries(program, matrix[places], *places)


def _from_sparse(program: Program, model: Any) -> None:
    _add_square(program, model.shape)
    entries = model.tocoo()
    _add_entries(program, entries.data, entries.row, entries.col)


def _from_frame(program: Program, model: Any) -> None:
    rows, columns = model.index.tolist(), model.columns.tolist()
    if len(rows) != len(columns):
        raise _not_a_model(f"a DataFrame of shape {model.shape}; data comes second")
    # A CSV file gives its header as strings, and its index as numbers.
    places = {str(label): place for place, label in enumerate(columns)}
    if len(places) == len(rows) and set(places) == set(map(str, rows)):
        model = model.iloc[:, [places[str(label)] for label in rows]]
    elif type(model.index).__name__ == "RangeIndex" and rows == list(range(len(rows))):
        rows = columns
    else:
        raise InputError(
            "quboc: error: as a QUBO, a DataFrame needs the same labels on its rows and its columns"
        )
    # One array for all columns would widen a float32 or round an integer.
    mixed = len(set(model.dtypes)) > 1
    cells = [list(model.iloc[:, k].to_numpy()) for k in range(len(rows))] if mixed else None
    _from_array(program, np.array(cells, object).T if mixed else model.to_numpy(), rows)


_READERS: dict[tuple[str, str], Callable[[Program, Any], None]] = {
    ("dimod", "BinaryQuadraticModel"): _from_bqm,
    ("dimod", "QuadraticModel"): _from_qm,
    ("dimod", "ObjectiveView"): _from_qm,
    ("dimod", "ConstraintView"): _from_qm,
    ("dimod", "ConstrainedQuadraticModel"): _from_cqm,
    ("dimod", "BinaryPolynomial"): _from_polynomial,
    ("dimod", "DiscreteQuadraticModel"): _from_dqm,
    ("cimod", "BinaryQuadraticModel"): _from_openjij,
    ("qiskit_optimization", "QuadraticProgram"): _from_qiskit,
    ("qiskit_addon_opt_mapper", "OptimizationProblem"): _from_qiskit,
    ("numpy", "ndarray"): _from_array,
    ("builtins", "list"): _from_array,
    ("builtins", "tuple"): _from_array,
    ("scipy", "spmatrix"): _from_sparse,
    ("scipy", "sparray"): _from_sparse,
    ("pandas", "DataFrame"): _from_frame,
    ("builtins", "dict"): _from_dict,
    ("builtins", "mappingproxy"): _from_dict,
    ("collections", "UserDict"): _from_dict,
}


def _refuse_parts(owner: Any, is_unread: Callable[[str], bool]) -> None:
    """A subclass, or a later version of a class, may hold more of the model than is read here."""
    for name, part in getattr(owner, "__dict__", {}).items():
        is_empty = part is None or (isinstance(part, list | tuple | dict | set) and not part)
        if is_unread(name.strip("_")) and not is_empty:
            raise UsageError(
                f"quboc: error: this {type(owner).__name__} has a part that quboc cannot read, "
                f"{name.strip('_')!r}"
            )


def program_of(model: Any) -> Program:
    ancestors = ((kind.__module__.partition(".")[0], kind.__name__) for kind in type(model).__mro__)
    readers = [_READERS[each] for each in ancestors if each in _READERS]
    # One of SciPy's matrices is a dict too.
    read = _from_sparse if _from_sparse in readers else next(iter(readers), None)
    if read is None:
        raise _not_a_model(type(model).__name__)
    known = _QISKIT_ROWS if read is _from_qiskit else ()
    _refuse_parts(
        model,
        lambda name: (
            any(word in name for word in ("constraint", "higher", "cubic"))
            and name.removesuffix("_index") not in known
        ),
    )
    program = Program()
    with reading(f"this {type(model).__name__} as a model"):
        read(program, model)
    return program
