"""Run one task over blocks of sources: the one shape that progress and cancelling hang on.

Blocks are cut without regard to the number of workers, and results come back in order, so
equal input gives equal output wherever it runs.
"""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from metaplex.progress import report

Result = TypeVar("Result")
Block = tuple[int, int]


class Workers(NamedTuple):
    """Where blocks run: on so many threads (default: one a core), or on a Dask cluster."""

    threads: int | None = None
    scheduler: str | None = None


_workers: ContextVar[Workers | None] = ContextVar("workers", default=None)


@contextmanager
def using(workers: Workers) -> Iterator[None]:
    """Run the enclosed work's blocks on `workers`."""
    token = _workers.set(workers)
    try:
        yield
    finally:
        _workers.reset(token)


def thread_count() -> int:
    """How many threads this process computes on."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return (_workers.get() or Workers()).threads or cores or 1


def blocks_of(count: int, size: int) -> list[Block]:
    """Consecutive ranges of at most `size` that cover `count` items."""
    return [(start, min(start + size, count)) for start in range(0, count, size)]


def run_blocks(
    task: Callable[[Any, int, int], Result], shared: Any, blocks: Sequence[Block], stage: str
) -> Iterator[Result]:
    """`task(shared, start, stop)` for each block, in order."""
    if len(blocks) == 1:
        report(stage)
        yield task(shared, *blocks[0])
        return
    threads = thread_count()
    pool, waiting = ThreadPoolExecutor(threads, "metaplex-block"), iter(blocks)
    running: deque[Future[Result]] = deque()
    try:
        for done in range(len(blocks)):
            for block in islice(waiting, 4 * threads - len(running)):
                running.append(pool.submit(task, shared, *block))
            report(stage, done, len(blocks))
            while not wait([running[0]], timeout=0.1).done:
                report(stage, done, len(blocks))
            yield running.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
