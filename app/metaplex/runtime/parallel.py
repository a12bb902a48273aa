"""Run one task over blocks of sources: the one shape that progress and cancelling hang on.

Blocks are cut without regard to the number of workers, and results come back in order, so
equal input gives equal output wherever it runs.
"""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from metaplex.runtime.cluster import Pool, on_cluster
from metaplex.runtime.progress import report
from metaplex.settings import Workers

Result = TypeVar("Result")
Block = tuple[int, int]
_WORTH_SENDING = 8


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
    scheduler = (_workers.get() or Workers()).scheduler
    if len(blocks) == 1 or (thread_count() == 1 and not scheduler):
        for done, block in enumerate(blocks):
            report(stage, done, len(blocks) * (len(blocks) > 1))
            yield task(shared, *block)
        return
    if scheduler and len(blocks) >= _WORTH_SENDING:
        pool = on_cluster(scheduler, task, shared)
    else:
        pool = _on_threads(task, shared)
    with pool as (submit, width):
        waiting, running = iter(blocks), deque[Future[Result]]()
        for done in range(len(blocks)):
            running.extend(submit(*block) for block in islice(waiting, 4 * width - len(running)))
            yield awaited(running.popleft(), partial(report, stage, done, len(blocks)))


def awaited(future: Future[Result], meanwhile: Callable[[], None]) -> Result:
    """A future's result. `meanwhile` is called ten times a second, and may raise."""
    while True:
        meanwhile()
        with suppress(TimeoutError):
            return future.result(timeout=0.1)


@contextmanager
def _on_threads(task: Callable[..., Any], shared: Any) -> Iterator[Pool]:
    pool = ThreadPoolExecutor(thread_count(), "metaplex-block")
    try:
        yield partial(pool.submit, task, shared), thread_count()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
