"""Every error that metaplex raises on purpose. Messages name the cause and the way on."""

from collections.abc import Iterable
from itertools import islice


class MetaplexError(Exception):
    """The base of all errors. `code` is a stable name for programs to test."""

    code = "error"

    def __init__(self, message: str, code: str | None = None) -> None:
        super().__init__(message)
        self.code = code or self.code


class InputError(MetaplexError, ValueError):
    """The data or an option is wrong, or can be read in more than one way."""

    code = "invalid_input"


class NotFoundError(MetaplexError, LookupError):
    """The metaplex, simplex, vertex or job asked for does not exist."""

    code = "not_found"


class ConflictError(MetaplexError):
    """The name is taken, or the metaplex changed while it was in use."""

    code = "conflict"


class LimitError(MetaplexError):
    """The work would pass a limit on size, memory or time, and was stopped early."""

    code = "limit"


class UnavailableError(MetaplexError):
    """Neo4j, the cluster or a download cannot be had."""

    code = "unavailable"


class BusyError(MetaplexError):
    """The queue of work is full."""

    code = "busy"


class CancelledError(MetaplexError):
    """The work was cancelled."""

    code = "cancelled"


def quoted(value: object) -> str:
    """A user's value, short and on one line, for a message."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def first_few(values: Iterable[object], most: int = 5) -> str:
    """The first few of some values, for a message."""
    head = list(islice(values, most + 1))
    return ", ".join(map(quoted, head[:most])) + (", ..." if len(head) > most else "")


def braced(vertices: Iterable[object]) -> str:
    """A simplex, for a message."""
    return "{" + first_few(vertices, 8) + "}"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """'1 loop', '2 loops'."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
