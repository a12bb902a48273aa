"""Fetch the stored simplices as columns, in batches, over several sessions at once."""

from collections import deque
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from metaplex.runtime.arrays import Floats, Texts
from metaplex.runtime.parallel import awaited, blocks_of
from metaplex.runtime.progress import report
from metaplex.store import checksums
from metaplex.store.batches import Batches
from metaplex.store.database import Database
from metaplex.store.heads import Head

NUMERIC_COLUMNS = (*checksums.covered_properties("counts"), "seal")
"""The `numbers` of `read_simplices` and `read_vertices`. The observed rule's evidence takes the
places of the counts rule's."""
_READERS = 3
"""Neo4j runs a query on one core. Several keep it busy while we decode."""
_BATCH_SIZE = 8_000
_NO_END = 1 << 62


class Batch(NamedTuple):
    """Consecutive simplices of one dimension, a row for each. Only vertices have the last two."""

    dim: int
    numbers: Floats
    ids: Texts
    labels: Texts
    members: list[list[Any]]
    """Each is its vertex's position, its name and its weight."""


def fetch(database: Database, head: Head) -> Generator[Batch, None, None]:
    """Yield all batches, by dimension and position. Closing the iterator stops the reading."""
    batches = Batches(_BATCH_SIZE)

    def fetch_block(dim: int, start: int, stop: int) -> list[Batch]:
        return list(batches.run_over(start, stop, partial(_fetch_batch, database, head, dim)))

    pool = ThreadPoolExecutor(_READERS, "metaplex-reader")
    try:
        pending = deque(
            pool.submit(fetch_block, dim, *block)
            for dim, count in enumerate(head.counts)
            for block in blocks_of(count, _BATCH_SIZE)
        )
        done = 0
        while pending:
            meanwhile = partial(report, "Loading from Neo4j", done, sum(head.counts))
            for batch in awaited(pending.popleft(), meanwhile):
                done += len(batch.numbers)
                yield batch
    finally:
        pool.shutdown(cancel_futures=True)


def _fetch_batch(database: Database, head: Head, dim: int, rows: slice) -> Batch:
    is_last = rows.stop == head.counts[dim]  # It also finds what was added after it by hand.
    (record,) = database.read(
        "read_simplices" if dim else "read_vertices",
        build=head.build,
        dim=dim,
        first=rows.start,
        stop=_NO_END if is_last else rows.stop,
        evidence=checksums.evidence_properties(head.rule),
    )
    positions = np.fromiter(record["numbers"][0], np.float64)
    order = np.argsort(positions, kind="stable")
    all_there = np.array_equal(positions[order], np.arange(rows.start, rows.stop))
    if not all_there or record["wrong_links"]:
        raise checksums.wrong_count_error()

    count = len(order)
    numbers = np.full((count, len(NUMERIC_COLUMNS)), np.nan)
    for column, values in zip(numbers.T, record["numbers"], strict=True):
        if values:
            column[:] = _as_array(values, np.float64, count)[order]
    ids = _as_array(record["ids"], object, count * (dim + 1)).reshape(count, dim + 1)[order]
    if dim:
        return Batch(dim, numbers, ids, np.empty(0, object), [])
    labels = _as_array(record["labels"], object, count)[order]
    return Batch(dim, numbers, ids, labels, list(chain.from_iterable(record["members"])))


def _as_array(values: list[Any], dtype: type, length: int) -> Any:
    """Convert a column. It is short if some simplices have lost the property."""
    if len(values) != length:
        raise checksums.wrong_type_error()
    return np.fromiter(values, dtype, length)
