"""Write batches over several sessions at once, each exactly once, while the build's lease holds."""

import math
import queue
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from metaplex.errors import ConflictError
from metaplex.runtime import progress
from metaplex.runtime.parallel import awaited, blocks_of
from metaplex.store.batches import Batches
from metaplex.store.database import Database, Run

LANES = 3
"""Neo4j runs a transaction on one core. It takes locks in order, so these do not deadlock."""
_MIN_SHARE = 250
"""Fewer rows than this are not worth a transaction of their own."""


class Rows(NamedTuple):
    """What one query is to write.

    Its columns are sent in one map, `$rows`. Neo4j would plan the query again for each order of
    magnitude in the length of a list that is a parameter itself.
    """

    query: str
    columns: Callable[[slice], dict[str, Any]]
    total: int
    batch_size: int
    dim: int | None = None
    """Set if they are simplices, whose query returns positions and element ids."""


def conflict_error() -> ConflictError:
    """The error of a write that lost a race."""
    return ConflictError(
        "The metaplex was deleted or replaced, or its build given up, while this was being "
        "written. Nothing of it was stored; send it again.",
        "changed",
    )


class Lanes:
    """Threads that each lock one of the build's writer nodes while they write a batch."""

    def __init__(self, database: Database, build: str) -> None:
        self._database = database
        self._build = build
        self._pool = ThreadPoolExecutor(LANES, "metaplex-writer")
        self._closing = threading.Event()
        self._free = queue.SimpleQueue[int]()  # The numbers of the writer nodes.
        for lane in range(LANES):
            self._free.put(lane)

    def close(self) -> None:
        """Wait for the batches in flight, and begin no more."""
        self._closing.set()
        self._pool.shutdown(cancel_futures=True)

    def write(self, rows: Rows, report: Callable[[int], None]) -> list[Any]:
        """Write all the rows, and return the query's records. `report` is told the rows done."""
        share = max(_MIN_SHARE, math.ceil(rows.total / LANES))
        size = min(rows.batch_size, share)
        blocks = blocks_of(rows.total, size)
        write_block = partial(self._write_block, rows, Batches(size))
        futures = [self._pool.submit(write_block, *block) for block in blocks]
        records = []
        for (start, _), future in zip(blocks, futures, strict=True):
            records += awaited(future, partial(report, start))
        return records

    def _write_block(self, rows: Rows, batches: Batches, start: int, stop: int) -> list[Any]:
        lane = self._free.get()
        try:
            with progress.watching(self._check_open):
                results = batches.run_over(start, stop, partial(self._write_batch, lane, rows))
                return [record for records in results for record in records]
        finally:
            self._free.put(lane)

    def _check_open(self, *_: object) -> None:
        if self._closing.is_set():
            raise conflict_error()

    def _write_batch(self, lane: int, rows: Rows, part: slice) -> list[Any]:
        columns = {
            name: column.ravel().tolist() if isinstance(column, np.ndarray) else column
            for name, column in rows.columns(part).items()
        }
        place = {"build": self._build, "dim": rows.dim, "first": part.start}
        batch = f"{rows.query} {rows.dim} {part.start} {part.stop}"

        def work(run: Run) -> list[Any]:
            locked = run("lock_writer", build=self._build, lane=lane, batch=batch)
            if [record["state"] for record in locked] != ["writing"]:
                raise conflict_error()
            if locked[0]["last"] != batch:
                return run(rows.query, **place, rows=columns)
            # An earlier try did commit.
            return [] if rows.dim is None else run("written_nodes", **place, stop=part.stop)

        return self._database.transact(work)
