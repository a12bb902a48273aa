"""A bounded cache in which equal concurrent questions are computed once."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, Protocol, TypeVar

from metaplex.runtime.progress import report

_SMALLEST_CHARGE = 1 << 16


class Sized(Protocol):
    """Something that knows how much memory it holds."""

    @property
    def nbytes(self) -> int: ...


Value = TypeVar("Value", bound=Sized)


class Memo:
    """Keeps the most recently used values up to `capacity` bytes, and always the newest."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._values: OrderedDict[tuple[Hashable, ...], tuple[Any, int]] = OrderedDict()
        self._computing: dict[tuple[Hashable, ...], threading.Event] = {}
        self._lock = threading.Lock()
        self.size = 0

    def peek(self, key: tuple[Hashable, ...]) -> Any:
        """The value if it is at hand, else None."""
        with self._lock:
            if key not in self._values:
                return None
            self._values.move_to_end(key)
            return self._values[key][0]

    def get(self, key: tuple[Hashable, ...], compute: Callable[[], Value]) -> Value:
        """The value: kept, computed now, or awaited from the thread that is computing it."""
        mine = threading.Event()
        while True:
            with self._lock:
                first = self._computing.setdefault(key, mine)
            if first is mine:
                break
            while not first.wait(0.1):
                report("Waiting for the same work in another request")
        try:
            value: Value | None = self.peek(key)
            if value is None:
                value = compute()
                self._keep(key, value)
            return value
        finally:
            with self._lock:
                del self._computing[key]
            mine.set()

    def forget(self, owner: Hashable) -> None:
        """Drop every value whose key starts with `owner`."""
        with self._lock:
            for key in [key for key in self._values if key[0] == owner]:
                self.size -= self._values.pop(key)[1]

    def _keep(self, key: tuple[Hashable, ...], value: Sized) -> None:
        with self._lock:
            self._values[key] = value, max(value.nbytes, _SMALLEST_CHARGE)
            self.size += self._values[key][1]
            while self.size > self._capacity and len(self._values) > 1:
                self.size -= self._values.popitem(last=False)[1][1]
