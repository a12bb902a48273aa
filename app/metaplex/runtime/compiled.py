"""Keep compiled kernels on disk, load them quickly, and say when one has to be compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

from metaplex import __version__
from metaplex.runtime import progress


class _Cache(FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> Any:
        """numba's own first loads all that compiling needs, which takes half a second."""
        with suppress(AttributeError, OSError):
            rtsys.initialize(context)
            if loaded := self._load_overload(signature, context):
                return loaded
        if not (loaded := super().load_overload(signature, context)):
            progress.compiling()
        return loaded

    def save_overload(self, *arguments: Any) -> None:
        with suppress(OSError):  # A full disk only means compiling again.
            super().save_overload(*arguments)


def cached(function: Callable[..., Any], **flags: Any) -> Any:
    """A function that is compiled at its first call, and releases the GIL."""
    # numba names a cache file after this. An upgrade leaves the old files, which may name classes
    # that have moved, or hold the old code of a kernel that another file calls.
    function.__qualname__ += "_" + __version__.replace(".", "_")
    compiled = numba.njit(nogil=True, error_model="numpy", **flags)(function)
    with suppress(RuntimeError):  # With nowhere to write, each process compiles for itself.
        compiled._cache = _Cache(function)
    return compiled
