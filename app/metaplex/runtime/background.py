"""Compile kernels into the disk cache, in a process that outlives the command that needed them."""

import importlib
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

_WINDOWS_FLAGS = ("CREATE_NEW_PROCESS_GROUP", "CREATE_NO_WINDOW", "IDLE_PRIORITY_CLASS")


def start_compiling(kernels: Sequence[tuple[Any, Any]]) -> None:
    """Start the process for some kernels, each with a signature. If it fails, nothing is lost."""
    if not kernels:
        return
    names = [
        (kernel.py_func.__module__, kernel.py_func.__name__, signature)
        for kernel, signature in kernels
    ]
    with suppress(OSError), tempfile.TemporaryFile() as orders:
        pickle.dump(names, orders)
        orders.seek(0)
        subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=orders,
            # With our own output, it would keep whoever reads that from seeing its end.
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
            creationflags=sum(getattr(subprocess, flag, 0) for flag in _WINDOWS_FLAGS),
        )


def _compile_from_stdin() -> None:
    from filelock import FileLock

    if hasattr(os, "nice"):
        os.nice(19)
    for module, name, signature in pickle.load(sys.stdin.buffer):
        kernel = getattr(importlib.import_module(module), name)
        # Commands in quick succession each start a process. The later ones find the work done.
        with FileLock(Path(kernel.stats.cache_path) / "background.lock"):
            kernel.compile(signature)


if __name__ == "__main__":
    _compile_from_stdin()
