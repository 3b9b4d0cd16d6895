import html
import json
import math
import os
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _arguments, _core, _samples
from ._answer import Answer, Solution, parse_answer
from ._circuit import Angles, Mixer, qiskit_circuit, write_options
from ._data import as_json
from ._errors import Error, InputError, UsageError, reading, warn
from ._machines import as_bqm, require_sampler
from ._penalty import Penalty, penalty_settings
from ._program import name_of

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Qubo:
    """energy = offset + linear @ x + value @ (x[i] * x[j]), where i < j."""

    spin: bool
    variables: list[str]
    offset: float
    linear: NDArray[np.float64]
    i: NDArray[np.uint32]
    j: NDArray[np.uint32]
    value: NDArray[np.float64]


def _seed(seed: int) -> int:
    return _arguments.whole("seed", seed, 0, 2**64 - 1)


def _unpickle(texts: list[str]) -> "Result":
    files = [_core.File("pickled.qir", text) for text in texts]
    return Result(_core.load(files[0]) if len(files) == 1 else _core.load_parts(files))


class Result:
    """A compiled model.

    An envelope, or a split into components, has several `parts`, each a `Result` of its own.
    """

    def __init__(
        self, core: _core.Result, part: int | None = None, labels: Mapping[str, Hashable] | None = None
    ) -> None:
        self._core = core
        self._labels = labels
        self._chosen = 0 if core.parts == 1 else part
        self._warnings = core.warnings
        self._as_cqm: Result | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        """As IR text. One part of several travels alone."""
        parts = self.parts if self._chosen is None else [self]
        return (
            _unpickle,
            ([part.ir() for part in parts],),
            {"_warnings": self._warnings, "_labels": self._labels},
        )

    def _repr_html_(self) -> str:
        """The report, in a frame that keeps its style from the notebook's."""
        try:
            page = html.escape(self.explain("html"))
        except UsageError:
            return f"<pre>{html.escape(self.summary())}</pre>"
        return f'<iframe sandbox srcdoc="{page}" style="width: 100%; height: 40em; border: 0"></iframe>'

    def __repr__(self) -> str:
        return f"<quboc.Result of {self._core.summary().splitlines()[0]}>"

    @property
    def _part(self) -> int:
        if self._chosen is None:
            raise UsageError(
                f"quboc: error: this result has {self._core.parts} parts; use each of result.parts"
            )
        return self._chosen

    @property
    def parts(self) -> list["Result"]:
        return [Result(self._core, part, self._labels) for part in range(self._core.parts)]

    @property
    def exact(self) -> bool:
        """Whether the ground states are proved to be the model's optima."""
        return self._core.exact

    @property
    def scale(self) -> float:
        """At a ground state, energy = scale * objective, negated for `maximize`."""
        return self._core.scale

    @property
    def warnings(self) -> list[str]:
        return list(self._warnings)

    @property
    def variables(self) -> list[str]:
        return self._core.variables(self._part)

    def summary(self) -> str:
        return self._core.summary()

    def to_numpy(self) -> Qubo:
        spin, offset, linear = self._core.linear_part(self._part)
        return Qubo(spin, self.variables, offset, linear, *self._core.couplings(self._part, False))

    def to_dimod(self) -> Any:
        """A `dimod.BinaryQuadraticModel`, labelled by name."""
        spin, offset, linear = self._core.linear_part(self._part)
        return as_bqm(spin, self.variables, offset, linear, *self._core.couplings(self._part, True))

    def to_cqm(self) -> Any:
        """A `dimod.ConstrainedQuadraticModel`, with the constraints and integers. `decode` takes its samples.

        A QUBO is compiled again for it, with the target "cqm".
        """
        import dimod

        return dimod.ConstrainedQuadraticModel.from_file(self.emit("cqm"))

    def _constrained(self) -> "Result":
        if self._core.holds_constraints:
            return self
        if self._as_cqm is None:
            self._as_cqm = Result(self._core.retarget("cqm"), labels=self._labels)
            warn([text for text in self._as_cqm.warnings if text not in self.warnings])
        return self._as_cqm

    def to_scipy(self) -> Any:
        """An upper triangular sparse array, with the linear terms on its diagonal.

        `to_numpy()` has the offset.
        """
        from scipy.sparse import csr_array

        starts, columns, values = self._core.matrix(self._part)
        size = len(starts) - 1
        # SciPy would copy indices of any other type.
        fits = len(values) < 2**31
        indices = (columns.view(np.int32), starts.astype(np.int32)) if fits else (columns.astype(int), starts)
        matrix = csr_array((values, *indices), shape=(size, size))
        matrix.has_canonical_format = True
        return matrix

    def _under(self, mixer: Mixer | None) -> "Result":
        """The same variables under another mixer, so that this result still decodes the samples."""
        if mixer is None:
            return self
        options = _core.Options()
        options.set("mixer", _arguments.setting("mixer", mixer))
        other = Result(_core.compile(_core.File("result.qir", self.ir()), [], [], options))
        if other._core.parts > 1 or other.variables != self.variables:
            raise UsageError(f"quboc: error: mixer={mixer!r} changes the variables; give it to quboc.compile")
        return other

    def to_qiskit(
        self,
        layers: int = 0,
        gamma: Sequence[float] = (),
        beta: Sequence[float] = (),
        *,
        angles: Angles | None = None,
        coupling: Any = None,
        mixer: Mixer | None = None,
    ) -> tuple[Any, Any]:
        """The QAOA circuit, with measurements, and its cost operator on the qubits that are measured.

        Without `gamma` and `beta` or `angles`, the angles are parameters.
        """
        result = self._under(mixer)
        text = result.emit("qasm3", layers=layers, gamma=gamma, beta=beta, angles=angles, coupling=coupling)
        return qiskit_circuit(text.decode(), json.loads(result.emit("pauli")))

    def emit(
        self,
        to: str = "json",
        *,
        layers: int = 0,
        gamma: Sequence[float] = (),
        beta: Sequence[float] = (),
        angles: Angles | None = None,
        coupling: Any = None,
        mixer: Mixer | None = None,
    ) -> bytes:
        """The content of a file in any format of `--to`.

        `coupling` is "line", a path, pairs of qubits, a NetworkX graph or a Qiskit `CouplingMap`.
        """
        result = self._constrained() if _arguments.text("to", to) == "cqm" else self._under(mixer)
        with write_options(to, layers, gamma, beta, angles, coupling) as options:
            warn(_core.check_write_options([""], options))
            return result._core.emit(options, result._part)

    def ir(self) -> str:
        return self.emit("ir").decode()

    def save(
        self,
        *paths: PathLike,
        to: str = "",
        layers: int = 0,
        gamma: Sequence[float] = (),
        beta: Sequence[float] = (),
        angles: Angles | None = None,
        coupling: Any = None,
        mixer: Mixer | None = None,
    ) -> None:
        """Writes every part, in the format of each extension, and all the files or none.

        `.html` is the explanation.
        """
        targets = [_arguments.path("save", path) for path in paths]
        is_cqm = _arguments.text("to", to) == "cqm" or (
            not to and any(path.lower().endswith(".cqm") for path in targets)
        )
        core = (self._constrained() if is_cqm else self._under(mixer))._core
        with write_options(to, layers, gamma, beta, angles, coupling) as options:
            pages = [path for path in targets if path.endswith(".html") and not to]
            files = [path for path in targets if path not in pages]
            warn(_core.check_circuit_options(options) if pages else _core.check_write_options(files, options))
            core.save(files, options)
            for page in pages:
                core.save_explanation(page, "html", options)

    def explain(
        self,
        to: Literal["text", "json", "html"] = "text",
        *,
        layers: int = 0,
        gamma: Sequence[float] = (),
        beta: Sequence[float] = (),
        angles: Angles | None = None,
        coupling: Any = None,
    ) -> str:
        """Every weight, slack and auxiliary, with its reason, and how the circuit of these options does."""
        with write_options("", layers, gamma, beta, angles, coupling) as options:
            warn(_core.check_circuit_options(options))
            return self._core.explain(_arguments.text("to", to), options)

    def solve(self, *, seed: int = 1, time: float = 0, reads: int = 0) -> Answer:
        """By enumeration where small, and otherwise by annealing. Ctrl-C ends it with the best so far."""
        is_endless = isinstance(time, float) and time == math.inf
        seconds = time if is_endless else _arguments.real("time", time)
        if seconds < 0:
            raise UsageError(f"quboc: error: time takes seconds, not {time}")
        report = self._core.solve(_seed(seed), seconds, _arguments.whole("reads", reads))
        return parse_answer(report, self._labels)

    def sample(self, sampler: Any, *, repair: bool = False, top: int = 5, **parameters: Any) -> Answer:
        """Runs a dimod sampler with the parameters, and decodes its samples."""
        is_constrained = self._core.holds_constraints
        require_sampler("sample", sampler, "sample_cqm" if is_constrained else "sample")
        # Before the sampler's time is spent.
        repair, top = _arguments.flag("repair", repair), _arguments.whole("top", top, 0, 2**63)
        if not self.variables:
            # Some samplers refuse a model with no variable left.
            return self.decode(np.zeros((1, 0)), top=top)
        if is_constrained:
            samples = sampler.sample_cqm(self.to_cqm(), **parameters)
        else:
            samples = sampler.sample(self.to_dimod(), **parameters)
        # The sampler was given names.
        is_by_name = set(getattr(samples, "variables", ())) == set(self.variables)
        labels: Literal["names"] | None = "names" if is_by_name else None
        return replace(self.decode(samples, repair=repair, top=top, labels=labels), sample_set=samples)

    def reweigh(
        self, penalty: Penalty | None = None, *, balance: bool | None = None, **families: str | float
    ) -> "Result":
        """The same model under other weights, as in `reweigh("2x")` or `reweigh(fits=12)`.

        These replace the `penalty` that it was compiled with. It goes on from the proved weights, so the
        model is not read, presolved or proved again.
        """
        balance = None if balance is None else _arguments.flag("balance", balance)
        core = self._core.reweigh(penalty_settings(penalty) + penalty_settings(families), balance)
        warn([text for text in core.warnings if text not in self.warnings])
        return Result(core, labels=self._labels)

    def encode(self, solution: Solution | Mapping[str, Any] | PathLike) -> dict[str, int]:
        """The reverse of `decode`, for a warm start: every compiled variable, with slack at its best."""
        if isinstance(solution, str | os.PathLike):
            file = _core.File(_arguments.path("encode", solution))
        else:
            with reading("the solution"):
                file = _core.File("", as_json({"values": self._values_of(solution), "violated": []}))
        state, warnings = self._core.encode(file, self._part)
        warn(warnings)
        return _samples.ByName(state)

    def _values_of(self, solution: Any) -> Mapping[Any, Any]:
        if isinstance(solution, Solution):
            return solution.values
        if hasattr(solution, "_asdict") and hasattr(solution, "sample"):
            solution = solution.sample
        elif hasattr(solution, "iloc") and solution.ndim == 1 and solution.index.is_unique:
            solution = solution.to_dict()
        if not isinstance(solution, Mapping):
            raise InputError(
                "quboc: error: encode takes a solution, a dict by name or a path, "
                f"not {type(solution).__name__}"
            )
        if self._labels is None:
            return solution
        return _samples.by_name(
            {name_of(key) if isinstance(key, str) else key: value for key, value in solution.items()}
        )

    def verify(self, *, seed: int = 1) -> str:
        """Says how the promise was checked, or raises `Error` with a counterexample."""
        holds, text = self._core.verify(_seed(seed))
        if not holds:
            raise Error(text.strip())
        return text.strip()

    def decode(
        self,
        samples: Any,
        *,
        repair: bool = False,
        top: int = 5,
        first_bit: Literal["left", "right"] | None = None,
        labels: Literal["names", "positions"] | None = None,
    ) -> Answer:
        """Judges a solver's samples on the model.

        Takes a client's own result, counts, probabilities, strings of bits, dicts by name, a DataFrame, rows
        ordered as `variables`, or a path. `first_bit` says where variable 0 is. A client's object tells that
        itself. In plain strings it is on the right unless given, as Qiskit has it.

        `labels` says what labels such as 0, 1, 2 are, where they could be either. Without it the samples'
        own energies decide.
        """
        fields = getattr(getattr(getattr(samples, "record", None), "dtype", None), "names", None) or ()
        is_of_cqm = "is_feasible" in fields and "is_satisfied" in fields
        result = self._constrained() if is_of_cqm and set(samples.variables) != set(self.variables) else self
        try:
            answer = result._decode(samples, repair, top, first_bit, labels)
        except InputError as error:
            if self._as_cqm is None or result is not self:
                raise
            try:
                answer = self._as_cqm._decode(samples, repair, top, first_bit, labels)
            except InputError:
                raise error from None
        warn(answer.warnings)
        return answer

    def _decode(
        self, samples: Any, repair: bool, top: int, first_bit: str | None, labels: str | None
    ) -> Answer:
        options = _core.DecodeOptions(
            _arguments.flag("repair", repair), _arguments.whole("top", top, 0, 2**63), self._part
        )
        with reading(f"this {type(samples).__name__} as samples"):
            samples, known_side = _samples.from_client(samples)
            plain = _samples.convert(
                samples, self.variables, self._labels or (), labels is not None, self._core.has_integers
            )
        if labels is not None or _samples.are_by_name(samples):
            options.set_labels(_arguments.text("labels", "names" if labels is None else labels))
        if first_bit is not None or known_side is not None:
            options.set_first_bit(
                _arguments.text("first_bit", known_side if first_bit is None else first_bit)
            )
        if isinstance(plain, np.ndarray):
            report = self._core.decode_matrix(plain.ravel(), len(plain), options)
        else:
            report = self._core.decode_file(plain, options)
        return parse_answer(report, self._labels)
