"""Errors that know where in a file they are."""

from collections.abc import Iterator
from contextlib import contextmanager

from faom.errors import InputError, LocatedError, quoted


class Fault(InputError):
    """Something wrong in the file being read, at `line` if that is known."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


@contextmanager
def in_file(name: str) -> Iterator[None]:
    """Put the file's name, and the line, in front of any input error."""
    try:
        yield
    except LocatedError:
        raise
    except InputError as error:
        line = getattr(error, "line", None)
        raise LocatedError(f"{name}{f', line {line}' if line else ''}: {error}") from None


def check_count(what: str, declared: int, found: int, line: int | None, cure: str = "") -> None:
    """Refuse a header whose count disagrees with the body."""
    if declared != found:
        cause = "It may be truncated: fetch it again, or correct" if found < declared else "Correct"
        raise Fault(
            f"the header declares {declared:,} {what}, but the file has {found:,}. "
            f"{cause} the header{cure}.",
            line,
        )


@contextmanager
def as_fault(kind: str) -> Iterator[None]:
    """Report whatever another library raises on a file of this `kind` as a fault in the file."""
    try:
        yield
    except (Fault, MemoryError):
        raise
    except Exception as error:  # Damage makes these libraries raise almost anything.
        raise Fault(
            f"it cannot be read as {kind} ({quoted(str(error))}). It may be truncated or "
            "damaged: save it again."
        ) from None
