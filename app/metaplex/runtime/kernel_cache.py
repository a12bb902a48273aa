"""numba's disk cache, changed to load quickly, to compile only if it must, and never to be stale.

This is the only module that uses the private parts of numba's cache. `pyproject.toml` bounds numba
to the versions that it is tested with, and `compiled.py` does without it if those parts change.
"""

import inspect
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, NullCache
from numba.core.runtime import rtsys

from metaplex.runtime import interpreted, progress
from metaplex.runtime.fingerprint import fingerprint

_EXPECTED_PARAMETERS = {
    "load_overload": ["self", "sig", "target_context"],
    "_load_overload": ["self", "sig", "target_context"],
    "save_overload": ["self", "sig", "data"],
    "_index_key": ["self", "sig", "codegen"],
    "flush": ["self"],
}
"""The methods of numba's cache that we override or call."""


def attach(dispatcher: Any) -> None:
    """Give a kernel this cache. Raises AttributeError or TypeError if numba has changed."""
    _check_methods()
    if not isinstance(dispatcher._cache, NullCache):
        raise TypeError("numba keeps a function's cache elsewhere.")
    compile_for = dispatcher._compile_for_args
    disk_cache = dispatcher._cache = KernelCache(dispatcher)

    def choose_for(*arguments: Any, **keywords: Any) -> Any:
        """numba calls what this returns, when no form in memory suits the arguments."""
        stand_in = not keywords and interpreted.stand_in(dispatcher, arguments, disk_cache.holds)
        return stand_in or compile_for(*arguments, **keywords)

    dispatcher._compile_for_args = choose_for


@cache
def _check_methods() -> None:
    for name, expected in _EXPECTED_PARAMETERS.items():
        parameters = inspect.signature(getattr(FunctionCache, name)).parameters
        if list(parameters) != expected:
            raise TypeError(f"numba's {name} takes other parameters.")


class KernelCache(FunctionCache):  # type: ignore[misc]
    """The compiled forms of one kernel."""

    def __init__(self, dispatcher: Any) -> None:
        super().__init__(dispatcher.py_func)
        self._kernel = dispatcher

    def holds(self, sig: Any) -> bool:
        """Whether a compiled form for some argument types is on disk."""
        with suppress(Exception):  # See `load_overload`.
            index = self._cache_file._load_index()
            return bool(index) and self._index_key(sig, self._kernel.targetctx.codegen()) in index
        return False

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Return the compiled form for some argument types, or None if it must be compiled."""
        # numba's own method first loads all that compiling needs, which takes half a second.
        with suppress(Exception):
            rtsys.initialize(target_context)
            if loaded := self._load_overload(sig, target_context):
                return loaded
        try:
            loaded = super().load_overload(sig, target_context)
        except Exception:
            # The files are pickles. They may be damaged, or name a class that has since moved.
            loaded = None
            with suppress(OSError):
                self.flush()
        if not loaded:
            progress.compiling()
        return loaded

    def save_overload(self, sig: Any, data: Any) -> None:
        """Store a compiled form. A full disk only means compiling again."""
        from filelock import FileLock

        # Two processes that save at once could give two forms the same file.
        with suppress(OSError), FileLock(Path(self.cache_path) / "saving.lock"):
            super().save_overload(sig, data)

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        return super()._index_key(sig, codegen), fingerprint(self._kernel, sig)
