"""How much memory is available, so that work can be refused before it runs out; and giving
back what finished work has left behind.
"""

import contextlib
import ctypes
import gc
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import psutil

from metaplex.errors import LimitError

_TOO_SMALL_TO_CHECK = 16 << 20
_WORTH_RELEASING = 32 << 20
_NO_LIMIT = 1 << 62
_CGROUPS = Path("/sys/fs/cgroup")
_OWN_CGROUPS = Path("/proc/self/cgroup")
_CGROUP_FILES = {
    "": ("memory.max", "memory.current", "memory.stat"),
    "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes", "memory.stat"),
}
"""The files of the limit, the usage and the statistics, under cgroups version 2 and version 1."""


def total() -> int:
    """Return the bytes that the machine has or, if that is less, that the container may use."""
    limits = [limit for limit, _ in _cgroup_limits()]
    return min([int(psutil.virtual_memory().total), *limits])


def available() -> int:
    """Return the bytes left under the machine's, the container's and the process's limits."""
    headroom = [psutil.virtual_memory().available]
    headroom += [limit - used for limit, used in _cgroup_limits()]
    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process()
        usage = process.memory_info()
        for resource, used in ((psutil.RLIMIT_AS, usage.vms), (psutil.RLIMIT_DATA, usage.data)):
            soft_limit, _ = process.rlimit(resource)
            if soft_limit != psutil.RLIM_INFINITY:
                headroom.append(soft_limit - used)
    return max(0, int(min(headroom)))


def fits(size: int) -> bool:
    """Whether `size` more bytes can be allocated, with a fifth to spare."""
    return size < _TOO_SMALL_TO_CHECK or size < 0.8 * available()


def require(size: int, what: str, how_to_fix: str) -> None:
    """Refuse work that needs more memory than there is."""
    if not fits(size):
        raise LimitError(
            f"{what} needs about {size / 1e6:,.0f} MB, and {available() / 1e6:,.0f} MB "
            f"are at hand. {how_to_fix}",
            "memory_limit",
        )


class Releaser:
    """Gives freed memory back to the system. A process that runs for long calls `release` often.

    Arrow's pool and glibc's malloc both keep what was freed, and an idle process never collects
    its reference cycles.
    """

    def __init__(self) -> None:
        self._process = psutil.Process()
        self._size_at_start = self._process.memory_info().rss

    def release(self) -> None:
        """This stops all threads for a moment, so it is skipped if little is at stake."""
        if self._process.memory_info().rss < self._size_at_start + _WORTH_RELEASING:
            return
        gc.collect()
        if pyarrow := sys.modules.get("pyarrow"):
            pyarrow.default_memory_pool().release_unused()
        if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "malloc_trim"):
            libc.malloc_trim(0)


def _cgroup_limits() -> Iterator[tuple[int, int]]:
    """Yield the limit and the usage, less file cache, of our control groups and their parents."""
    group_paths = {"": "/", "memory": "/"}
    with contextlib.suppress(OSError):
        for line in _OWN_CGROUPS.read_text().splitlines():
            _, controller, path = line.split(":", 2)
            group_paths[controller] = path
    for controller, (limit_file, *usage_files) in _CGROUP_FILES.items():
        for folder in _with_parents(_CGROUPS / controller, group_paths[controller]):
            with contextlib.suppress(OSError, ValueError, KeyError):
                limit = int((folder / limit_file).read_bytes())
                if limit < _NO_LIMIT:  # The statistics take the kernel a millisecond to gather.
                    used, stat = ((folder / name).read_text() for name in usage_files)
                    statistics = dict(line.split() for line in stat.splitlines())
                    yield limit, int(used) - int(statistics["inactive_file"])


@cache
def _with_parents(root: Path, group: str) -> list[Path]:
    own = Path(group.lstrip("/"))
    return [root / folder for folder in (own, *own.parents)]
