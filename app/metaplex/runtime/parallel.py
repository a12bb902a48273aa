"""Run a task over blocks of items, on threads or on Dask, with progress and cancellation.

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

Item = TypeVar("Item")
Result = TypeVar("Result")
Block = tuple[int, int]
_MIN_BLOCKS_FOR_CLUSTER = 8
"""With fewer blocks, sending the data costs more than a cluster saves."""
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
    """Return how many threads this process computes on."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return (_workers.get() or Workers()).threads or cores or 1


def blocks_of(count: int, size: int) -> list[Block]:
    """Return consecutive ranges of at most `size` that cover `count` items."""
    return [(start, min(start + size, count)) for start in range(0, count, size)]


def run_blocks(
    task: Callable[[Any, int, int], Result], shared: Any, blocks: Sequence[Block], stage: str
) -> Iterator[Result]:
    """Yield `task(shared, start, stop)` for each block, in order."""
    scheduler = (_workers.get() or Workers()).scheduler
    return _run(task, shared, blocks, stage, scheduler)


def map_on_threads(
    task: Callable[[Item], Result], items: Sequence[Item], stage: str
) -> Iterator[Result]:
    """Yield `task(item)` for each item, in order. It is for work too quick to send to a cluster."""
    blocks = blocks_of(len(items), 1)
    return _run(lambda _, at, __: task(items[at]), None, blocks, stage, scheduler=None)


def _run(
    task: Callable[[Any, int, int], Result],
    shared: Any,
    blocks: Sequence[Block],
    stage: str,
    scheduler: str | None,
) -> Iterator[Result]:
    if len(blocks) == 1 or (thread_count() == 1 and not scheduler):
        total = len(blocks) if len(blocks) > 1 else 0  # One block has no progress to show.
        for done, block in enumerate(blocks):
            report(stage, done, total)
            yield task(shared, *block)
        return
    if scheduler and len(blocks) >= _MIN_BLOCKS_FOR_CLUSTER:
        pool = on_cluster(scheduler, task, shared)
    else:
        pool = _on_threads(task, shared)
    with pool as (submit, worker_count):
        waiting = iter(blocks)
        running: deque[Future[Result]] = deque()
        for done in range(len(blocks)):
            # Only a few blocks for each worker are submitted ahead, so results do not pile up.
            for block in islice(waiting, 4 * worker_count - len(running)):
                running.append(submit(*block))
            yield awaited(running.popleft(), partial(report, stage, done, len(blocks)))


def awaited(future: Future[Result], meanwhile: Callable[[], None]) -> Result:
    """Wait for a future's result. `meanwhile` is called ten times a second, and may raise."""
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
