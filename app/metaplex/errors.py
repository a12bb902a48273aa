"""Every error that metaplex raises on purpose. Messages name the cause and how to fix it."""

from collections.abc import Iterable
from itertools import islice


class MetaplexError(Exception):
    """The base class of every error that metaplex raises on purpose.

    Parameters
    ----------
    message : str
        The cause, and how to fix it. Its wording may change between releases.
    code : str, optional
        A stable name for the cause. By default it is that of the class.

    Attributes
    ----------
    code : str
        The name for programs to test. The REST API gives the same one.

    Examples
    --------
    >>> import metaplex
    >>> try:
    ...     metaplex.build([])
    ... except metaplex.MetaplexError as error:
    ...     print(error.code)
    empty_graph
    """

    code = "error"

    def __init__(self, message: str, code: str | None = None) -> None:
        super().__init__(message)
        self.code = code or self.code


class InputError(MetaplexError, ValueError):
    """The data or an option is wrong, or the data can be read in more than one way.

    It is also a `ValueError`. Its `code` is `invalid_input`, or one that is more specific.

    Examples
    --------
    >>> import metaplex
    >>> try:
    ...     metaplex.build([("a", "b")], max_dims=2)
    ... except metaplex.InputError as error:
    ...     print(error)
    There is no option 'max_dims'. Try max_dim.
    """

    code = "invalid_input"


class NotFoundError(MetaplexError, LookupError):
    """The metaplex, simplex, vertex or job that was asked for does not exist.

    It is also a `LookupError`. Its `code` is `not_found`, or one that is more specific.

    Examples
    --------
    >>> import metaplex
    >>> try:
    ...     metaplex.build([("a", "b")]).destinations("z")
    ... except metaplex.NotFoundError as error:
    ...     print(error.code)
    unknown_vertex
    """

    code = "not_found"


class ConflictError(MetaplexError):
    """The name is taken in Neo4j, or a stored metaplex changed while it was in use.

    Its `code` is `conflict`, or one that is more specific.

    Examples
    --------
    >>> import metaplex
    >>> m = metaplex.build([("a", "b")])
    >>> m.save("example")
    >>> try:
    ...     m.save("example")
    ... except metaplex.ConflictError:
    ...     print("Choose another name, or set replace=True.")
    Choose another name, or set replace=True.
    >>> metaplex.delete("example")
    """

    code = "conflict"


class LimitError(MetaplexError):
    """The work would pass a limit on size, memory or time, and was stopped early.

    Its `code` is `limit`, or one that is more specific.

    Examples
    --------
    >>> import metaplex
    >>> try:
    ...     metaplex.build(simplices=[range(20)], max_simplices=1000)  # It has 2 ** 20 - 1.
    ... except metaplex.LimitError as error:
    ...     print(error.code)
    simplex_limit
    """

    code = "limit"


class UnavailableError(MetaplexError):
    """Neo4j, the cluster or a download cannot be reached, or an optional package is missing.

    Its `code` is `unavailable`, or one that is more specific.

    Examples
    --------
    >>> import metaplex
    >>> m = metaplex.build([("a", "b")])
    >>> try:
    ...     tree = m.to_gudhi()
    ... except metaplex.UnavailableError as error:
    ...     print(error)  # Without GUDHI, this says how to install it.
    """

    code = "unavailable"


class BusyError(MetaplexError):
    """The queue of work is full."""

    code = "busy"


class CancelledError(MetaplexError):
    """The work was cancelled."""

    code = "cancelled"


def quoted(value: object) -> str:
    """Quote a user's value for a message, shortened and on one line."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def first_few(values: Iterable[object], limit: int = 5) -> str:
    """Quote up to `limit` values for a message."""
    head = list(islice(values, limit + 1))
    listed = ", ".join(map(quoted, head[:limit]))
    return listed + ", ..." if len(head) > limit else listed


def braced(vertices: Iterable[object]) -> str:
    """Write a simplex for a message, as `{'a', 'b'}`."""
    return "{" + first_few(vertices, 8) + "}"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Write a count with its noun, as in '1 loop' and '2 loops'."""
    if count != 1:
        noun = plural or noun + "s"
    return f"{count:,} {noun}"
