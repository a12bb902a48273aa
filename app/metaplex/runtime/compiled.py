"""Compile kernels with numba, and keep them on disk.

Our own cache, in `kernel_cache.py`, extends classes that numba does not promise to keep. If they
are not as it expects, numba's own cache is used. That is slower to load, and compiles every kernel
again after any change to the package.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba


def cached(function: Callable[..., Any], nogil: bool = True, **flags: Any) -> Any:
    """Return a function that is compiled at its first call, and by default releases the GIL."""
    dispatcher = numba.njit(nogil=nogil, error_model="numpy", **flags)(function)
    # numba raises RuntimeError if it has nowhere to write. Each process then compiles for itself.
    with suppress(RuntimeError):
        try:
            from metaplex.runtime import kernel_cache

            kernel_cache.attach(dispatcher)
        except (ImportError, AttributeError, TypeError):
            _use_numbas_cache(dispatcher)
    return dispatcher


def _use_numbas_cache(dispatcher: Any) -> None:
    # numba names a kernel's files after the function, and looks for changes in its own source file
    # only. The new name keeps a kernel from being loaded with the old code of one that it calls.
    dispatcher.py_func.__qualname__ += f"_{_package_digest()}"
    dispatcher.enable_caching()


@cache
def _package_digest() -> str:
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]
