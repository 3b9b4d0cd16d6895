import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class Error(Exception):
    """Any failure that input can cause. `status` is the exit status of the command line."""

    status = 4

    @property
    def diagnostic(self) -> str:
        """The place, the cause and the likely mend."""
        return str(self)


class InputError(Error):
    """The model, its data or the samples are wrong, or a file cannot be read or written."""

    status = 1


class UsageError(Error, ValueError):
    """An option is wrong, or does not suit the model."""

    status = 2


class InfeasibleError(Error):
    """The model is proved infeasible."""

    status = 3


class CompileWarning(UserWarning):
    """Such as data that is not used, or a result that is not exact."""


for _kind in (Error, InputError, UsageError, InfeasibleError, CompileWarning):
    _kind.__module__ = "quboc"


def from_status(status: int, diagnostic: bytes) -> Error:
    kind = {1: InputError, 2: UsageError, 3: InfeasibleError}.get(status, Error)
    return kind(diagnostic.decode(errors="replace"))


@contextmanager
def reading(what: str, kind: type[Error] = InputError) -> Iterator[None]:
    """For code that takes the user's objects apart, which fail in their own ways when they are wrong."""
    try:
        yield
    except Error:
        raise
    except (TypeError, ValueError, AttributeError, LookupError, ArithmeticError, RecursionError) as problem:
        reason = str(problem).partition("\n")[0]
        if "incompatible function arguments" in reason:
            reason = "some text is not Unicode, or a name is not a string"
        raise kind(f"quboc: error: cannot read {what}: {reason}") from problem


def warn(texts: list[str]) -> None:
    """On behalf of the function that calls this, at the line that called that."""
    for text in texts:
        warnings.warn(text, CompileWarning, stacklevel=3)
