"""Long work says how far it is; whoever started it may watch, and cancel by raising."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Watcher = Callable[[str, int, int], None]
UNEVEN_STAGES = frozenset({"Storing", "Counting cliques", "Loading from Neo4j"})
"""Their pace so far says too little about their end to refuse a request by it."""

compile_listeners: list[Callable[[], None]] = []
"""Each is told of the first kernel that has to be compiled."""
_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


def report(stage: str, done: int = 0, total: int = 0) -> None:
    """Tell the watcher, if there is one. Call this often: it is where work can be cancelled."""
    if watcher := _watcher.get():
        watcher(stage, done, total)


@contextmanager
def watching(watcher: Watcher | None) -> Iterator[None]:
    """Send the reports of the enclosed work to `watcher`; None silences them."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


@contextmanager
def interruptible() -> Iterator[None]:
    """A signal that comes during a kernel reaches us inside numba's SystemError. Take it out."""
    try:
        yield
    except SystemError as error:
        cause: BaseException | None = error
        while isinstance(cause, Exception):
            cause = cause.__cause__ or cause.__context__
        if cause is None:
            raise
        raise cause from None


def compiling() -> None:
    """A kernel is about to be compiled, on any thread."""
    while compile_listeners:
        compile_listeners.pop()()
    report("Compiling for this machine (only once)")


def is_watched() -> bool:
    """Whether anyone listens to this thread's reports."""
    return _watcher.get() is not None


def within(stage: str, done: int, total: int) -> Watcher:
    """A watcher that passes on an inner step's reports as one point of the present work."""
    outer = _watcher.get()
    return lambda *_: outer(stage, done, total) if outer else None
