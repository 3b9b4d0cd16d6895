import html
import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._answer import Answer, Solution, parse_answer
from ._circuit import Angles, Mixer, qiskit_circuit, write_options
from ._data import as_json
from ._errors import Error, InputError, UsageError, warn
from ._penalty import Penalty, penalty_settings
from ._samples import plain_samples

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


def _unpickle(texts: list[str]) -> "Result":
    files = [_core.File("pickled.qir", text) for text in texts]
    return Result(_core.load(files[0]) if len(files) == 1 else _core.load_parts(files))


class Result:
    """A compiled model.

    An envelope, or a split into components, has several `parts`, each a `Result` of its own.
    """

    def __init__(self, core: _core.Result, part: int | None = None) -> None:
        self._core = core
        self._chosen = 0 if core.parts == 1 else part
        self._warnings = core.warnings

    def __reduce__(self) -> tuple[Any, ...]:
        """As IR text. One part of several travels alone."""
        parts = self.parts if self._chosen is None else [self]
        return _unpickle, ([part.ir() for part in parts],), {"_warnings": self._warnings}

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
        return [Result(self._core, part) for part in range(self._core.parts)]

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
        import dimod

        spin, offset, linear = self._core.linear_part(self._part)
        i, j, value = self._core.couplings(self._part, True)
        return dimod.BinaryQuadraticModel.from_numpy_vectors(
            linear,
            (i.view(np.int32), j.view(np.int32), value),
            offset,
            "SPIN" if spin else "BINARY",
            variable_order=self.variables,
        )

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
        options.set("mixer", mixer)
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
        result = self._under(mixer)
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
        core = self._under(mixer)._core
        pages = [os.fspath(path) for path in paths if os.fspath(path).endswith(".html") and not to]
        files = [os.fspath(path) for path in paths if os.fspath(path) not in pages]
        with write_options(to, layers, gamma, beta, angles, coupling) as options:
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
            return self._core.explain(to, options)

    def solve(self, *, seed: int = 1, time: float = 0, reads: int = 0) -> Answer:
        """By enumeration where small, and otherwise by annealing. Ctrl-C ends it with the best so far."""
        return parse_answer(self._core.solve(seed, time, reads))

    def sample(self, sampler: Any, *, repair: bool = False, top: int = 5, **parameters: Any) -> Answer:
        """Runs a dimod sampler with the parameters, and decodes its samples."""
        if not self.variables:
            # Some samplers refuse a model with no variable left.
            return self.decode(np.zeros((1, 0)), top=top)
        samples = sampler.sample(self.to_dimod(), **parameters)
        return replace(self.decode(samples, repair=repair, top=top), sample_set=samples)

    def reweigh(
        self, penalty: Penalty | None = None, *, balance: bool | None = None, **families: str | float
    ) -> "Result":
        """The same model under other weights, as in `reweigh("2x")` or `reweigh(fits=12)`.

        These replace the `penalty` that it was compiled with. It goes on from the proved weights, so the
        model is not read, presolved or proved again.
        """
        core = self._core.reweigh(penalty_settings(penalty) + penalty_settings(families), balance)
        warn([text for text in core.warnings if text not in self.warnings])
        return Result(core)

    def encode(self, solution: Solution | Mapping[str, Any] | PathLike) -> dict[str, int]:
        """The reverse of `decode`, for a warm start: every compiled variable, with slack at its best."""
        if isinstance(solution, str | os.PathLike):
            file = _core.File(os.fsdecode(solution))
        else:
            values = solution.values if isinstance(solution, Solution) else solution
            file = _core.File("solution", as_json({"values": values, "violated": []}))
        state, warnings = self._core.encode(file, self._part)
        warn(warnings)
        return dict(state)

    def verify(self, *, seed: int = 1) -> str:
        """Says how the promise was checked, or raises `Error` with a counterexample."""
        holds, text = self._core.verify(seed)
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
    ) -> Answer:
        """Judges a solver's samples on the model.

        Takes a client's own result, counts, probabilities, strings of bits, dicts by name, a DataFrame, rows
        ordered as `variables`, or a path. `first_bit` says where variable 0 is. A client's object tells that
        itself. In plain strings it is on the right unless given, as Qiskit has it.
        """
        options = _core.DecodeOptions(repair, top, self._part)
        samples, known_side = plain_samples(samples)
        first_bit = first_bit or known_side
        if first_bit is not None:
            options.set_first_bit(first_bit)
        answer = self._decode(samples, options)
        warn(answer.warnings)
        return answer

    def _decode(self, samples: Any, options: _core.DecodeOptions) -> Answer:
        if isinstance(samples, str | os.PathLike):
            return parse_answer(self._core.decode_file(_core.File(os.fsdecode(samples)), options))
        if hasattr(samples, "to_csv") and not all(isinstance(label, int) for label in samples.columns):
            return parse_answer(self._core.decode_file(_core.File("samples", samples.to_csv()), options))
        if isinstance(samples, Mapping) or (
            isinstance(samples, list) and samples and isinstance(samples[0], Mapping | str)
        ):
            text = json.dumps(
                samples, default=lambda value: dict(value) if isinstance(value, Mapping) else value.tolist()
            )
            return parse_answer(self._core.decode_file(_core.File("samples", text), options))

        is_sample_set = hasattr(samples, "record")
        labels = list(map(str, samples.variables if is_sample_set else getattr(samples, "columns", [])))
        values = np.atleast_2d(samples.record.sample if is_sample_set else samples)
        if values.ndim != 2 or not (np.isin(values, (0, 1)).all() or np.isin(values, (-1, 1)).all()):
            raise InputError("quboc: error: samples are rows of 0 and 1, or of -1 and +1")
        counts = samples.record.num_occurrences if is_sample_set else np.ones(len(values))
        if is_sample_set and not labels and len(values) == 0:
            # Samplers return no row for a model with no variable left.
            counts = np.ones(1)
        flat, counts = np.ascontiguousarray(values, np.int8).ravel(), np.ascontiguousarray(counts, np.uint64)
        return parse_answer(self._core.decode_matrix(labels, flat, counts, options))
