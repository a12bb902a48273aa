"""Let a command answer before its kernels are compiled, by running them as plain Python.

Compiling takes ten seconds or more, and interpreting a small input takes about one. So a command
interprets a kernel that is not in the disk cache, if the call is small, and has another process
compile it afterwards (`background.py`). The same source runs either way, and gives the same bits.

That holds only for a kernel that avoids what numba and NumPy do differently, so each is marked
`interpretable` by hand. It and its callees must not rely on numba's widening of small integers and
float32, add two booleans, or call NumPy's own `log`, `exp` or `sum`.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache, partial
from types import FunctionType
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numba.extending import is_jitted

from metaplex.runtime import background

Function = TypeVar("Function", bound=Callable[..., Any])

_MOST_STEPS = 2_000_000
"""For one call. A step takes about a microsecond."""
_MOST_SECONDS = 4.0
"""For all calls. Beyond that, compiling is the quicker way."""


class _Marking(NamedTuple):
    steps: Callable[..., float]
    twin: Callable[..., Any] | None
    by_element: bool


@dataclass
class _Session:
    seconds: float = 0.0
    postponed: dict[tuple[Any, Any], None] = field(default_factory=dict)
    """Each kernel and signature that was interpreted, in order."""


MARKED: dict[Any, _Marking] = {}
_session: _Session | None = None


def interpretable(
    steps: Callable[..., float] | None = None,
    twin: Callable[..., Any] | None = None,
    by_element: bool = False,
) -> Callable[[Function], Function]:
    """Mark a kernel, a helper or an intrinsic as one that may run uncompiled.

    `steps` estimates the work from the arguments; by default it is their number of elements. `twin`
    is a NumPy function with exactly the same result, to run in the place of the kernel's source.
    `by_element` says that it only reads and writes single elements of its arguments. It is then
    given memoryviews, which do that several times faster than arrays.
    """

    def mark(kernel: Function) -> Function:
        MARKED[kernel] = _Marking(steps or _count_elements, twin, by_element)
        return kernel

    return mark


@contextmanager
def allowed() -> Iterator[None]:
    """Interpret small calls, on any thread, and have their kernels compiled at the end."""
    global _session
    session = _session = _Session()
    try:
        yield
    finally:
        _session = None
        background.start_compiling(list(session.postponed))


def is_allowed() -> bool:
    """Whether this is a command, which would rather not wait for compiling."""
    return _session is not None


def stand_in(
    kernel: Any, arguments: tuple[Any, ...], is_cached: Callable[[Any], bool]
) -> Callable[..., Any] | None:
    """Return what to call in the place of a kernel that is not loaded, or None to compile it."""
    session = _session
    if session is None or session.seconds > _MOST_SECONDS or kernel not in MARKED:
        return None
    signature = tuple(map(kernel.typeof_pyval, arguments))
    if (kernel, signature) not in session.postponed and is_cached(signature):
        return None
    if MARKED[kernel].steps(*arguments) > _MOST_STEPS:
        return None
    session.postponed[kernel, signature] = None
    return partial(_run, session, kernel)


def _run(session: _Session, kernel: Any, *arguments: Any) -> Any:
    started = time.thread_time()
    if MARKED[kernel].by_element:
        arguments = tuple(map(_as_memoryviews, arguments))
    with np.errstate(all="ignore"):  # Compiled code wraps around, and divides by 0, in silence.
        result = _as_python(kernel)(*arguments)
    session.seconds += time.thread_time() - started
    return result


@cache
def _as_python(kernel: Any) -> Callable[..., Any]:
    """Return a kernel's source as a function that calls the sources of its callees."""
    if kernel in MARKED and (twin := MARKED[kernel].twin):
        return twin
    source = kernel.py_func
    namespace = dict(source.__globals__)
    for name in source.__code__.co_names:
        callee = namespace.get(name)
        if is_jitted(callee) or (callable(callee) and callee in MARKED):
            namespace[name] = _as_python(callee)
    return FunctionType(source.__code__, namespace, argdefs=source.__defaults__)


def _as_memoryviews(argument: Any) -> Any:
    if isinstance(argument, tuple):
        return argument._make(map(_as_memoryviews, argument))  # type: ignore[attr-defined]
    return argument.data if isinstance(argument, np.ndarray) else argument


def _count_elements(*arguments: Any) -> int:
    return sum(
        _count_elements(*argument) if isinstance(argument, tuple) else np.size(argument)
        for argument in arguments
    )
