"""The project's cache: bounded in bytes, and safe to share between threads.

A key must hold everything that its value depends on, so prefer a whole frozen query object to
chosen fields of one. A key's first part names its owner, whose values can be dropped together.
"""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, Protocol, TypeVar, cast
from weakref import WeakKeyDictionary

from metaplex.runtime.progress import report

_MIN_ENTRY_BYTES = 1 << 16
"""Every value counts as at least this large, which bounds the number of entries too."""
_BYTES_PER_OWNER = 256 << 20
_memos_by_function: list["WeakKeyDictionary[Any, Memo]"] = []


class Sized(Protocol):
    """Something that knows how much memory it holds."""

    @property
    def nbytes(self) -> int: ...


Value = TypeVar("Value", bound=Sized)
Function = TypeVar("Function", bound=Callable[..., Sized])


class Memo:
    """Keeps the most recently used values up to `capacity` bytes, and always the newest."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._values: OrderedDict[tuple[Hashable, ...], tuple[Any, int]] = OrderedDict()
        self._computing: dict[tuple[Hashable, ...], threading.Event] = {}
        self._lock = threading.Lock()
        self.size = 0

    def peek(self, key: tuple[Hashable, ...]) -> Any:
        """Return the value if it is cached, and otherwise None."""
        with self._lock:
            if key not in self._values:
                return None
            self._values.move_to_end(key)
            return self._values[key][0]

    def get(self, key: tuple[Hashable, ...], compute: Callable[[], Value]) -> Value:
        """Return the cached value or compute it. Threads that want the same key take turns."""
        finished = threading.Event()
        while True:
            with self._lock:
                in_progress = self._computing.setdefault(key, finished)
            if in_progress is finished:
                break
            while not in_progress.wait(0.1):
                report("Waiting for the same work in another request")
        try:
            value: Value | None = self.peek(key)
            if value is None:
                value = compute()
                self._store(key, value)
            return value
        finally:
            with self._lock:
                del self._computing[key]
            finished.set()

    def forget(self, owner: str | None) -> None:
        """Drop the values of `owner`, and of the owners whose names add a blank and more to it."""
        with self._lock:
            for key in [key for key in self._values if str(key[0]).partition(" ")[0] == owner]:
                self.size -= self._values.pop(key)[1]

    def _store(self, key: tuple[Hashable, ...], value: Sized) -> None:
        with self._lock:
            self._values[key] = value, max(value.nbytes, _MIN_ENTRY_BYTES)
            self.size += self._values[key][1]
            while self.size > self._capacity and len(self._values) > 1:
                self.size -= self._values.popitem(last=False)[1][1]


def memoised(function: Function) -> Function:
    """Cache a function's values under all of its arguments, for as long as the first one lives.

    A value must not refer to that argument, or neither would ever be freed.
    """
    memos: WeakKeyDictionary[Any, Memo] = WeakKeyDictionary()
    _memos_by_function.append(memos)

    @wraps(function)
    def cached(owner: Any, *arguments: Hashable) -> Sized:
        memo = memos.setdefault(owner, Memo(_BYTES_PER_OWNER))
        return memo.get(arguments, lambda: function(owner, *arguments))

    return cast(Function, cached)


def share_memoised(original: object, copy: object) -> None:
    """Let a copy use the original's memoised values. It must differ in nothing that they use."""
    for memos in _memos_by_function:
        if original in memos:
            memos[copy] = memos[original]
