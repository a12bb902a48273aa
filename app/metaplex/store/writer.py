"""Write a complex's nodes and relationships, in batches, under a build id."""

import json
import queue
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from metaplex.core.complex import EVIDENCE_COLUMNS, Complex
from metaplex.core.groups import ranks_by_dimension
from metaplex.errors import ConflictError
from metaplex.network.network import Members
from metaplex.runtime import progress
from metaplex.runtime.arrays import Bits, Ints, Texts
from metaplex.runtime.parallel import awaited, blocks_of
from metaplex.store import checksums
from metaplex.store.batches import Batches
from metaplex.store.database import Database, Run

WRITERS = 3
"""Neo4j runs a transaction on one core. It takes locks in order, so these do not deadlock."""
_CELLS_PER_BATCH = 8_000
NAME_JOINER = " · "
Columns = Callable[[slice], dict[str, Any]]


def lock_build(run: Run, build: str, state: str) -> None:
    """Lock a build, provided that it is still in the expected state."""
    if [record["state"] for record in run("lock_build", build=build)] != [state]:
        raise conflict_error()


def conflict_error() -> ConflictError:
    """The error of a write that lost a race."""
    return ConflictError(
        "The metaplex was deleted or replaced, or its build given up, while this was being "
        "written. Nothing of it was stored; send it again.",
        "changed",
    )


def write_complex(database: Database, build: str, owner: str, complex_: Complex) -> None:
    """Write every dimension from the bottom up, so that each simplex finds its faces."""
    network = complex_.network
    about: dict[str, Any] = {name: json.dumps(value) for name, value in network.extras().items()}
    about |= {"owner": owner, "dims": len(complex_.levels), "members": bool(network.members)}
    database.write("begin_build", build=build, about=about, writers=WRITERS)

    total = sum(level.vertices.size for level in complex_.levels)
    done = 0
    vertex_hashes = checksums.hash_vertices(network.ids, network.labels)
    element_ids = np.empty(0, object)  # Those of the dimension that was written last.
    with closing(_Writers(database, build)) as writers:
        for dim, ranks in enumerate(ranks_by_dimension(complex_)):
            columns = partial(_simplex_columns, complex_, dim, element_ids, vertex_hashes, ranks)
            element_ids = np.empty(len(ranks), object)
            query = "write_simplices" if dim else "write_vertices"
            size = max(1, _CELLS_PER_BATCH // (dim + 2))
            start = _Progress(done, per_row=dim + 1, total=total)
            for created in writers.write(query, columns, len(ranks), size, start):
                if created:
                    positions, elements = zip(*created, strict=True)
                    element_ids[list(positions)] = elements
            done += len(ranks) * (dim + 1)
            if dim == 0 and network.members:
                columns = partial(_member_columns, network.members, element_ids)
                count = len(network.members.names)
                start = _Progress(done, per_row=0, total=total)
                list(writers.write("write_members", columns, count, _CELLS_PER_BATCH, start))


class _Progress(NamedTuple):
    """The units of work done before a query's first row, added by each row, and in all."""

    done: int
    per_row: int
    total: int


class _Writers:
    """Threads that each lock one of the build's writer nodes while they write a batch."""

    def __init__(self, database: Database, build: str) -> None:
        self._database = database
        self._build = build
        self._pool = ThreadPoolExecutor(WRITERS, "metaplex-writer")
        self._closing = threading.Event()
        self._lanes = queue.SimpleQueue[int]()  # The numbers of the writer nodes that are free.
        for lane in range(WRITERS):
            self._lanes.put(lane)

    def close(self) -> None:
        self._closing.set()
        self._pool.shutdown(cancel_futures=True)

    def write(
        self, query: str, columns: Columns, count: int, size: int, start: _Progress
    ) -> Iterator[list[Any]]:
        """Write `count` rows, and yield each batch's new nodes as (position, element id)."""
        blocks = blocks_of(count, size)
        write_block = partial(self._write_block, query, columns, Batches(size))
        futures = [self._pool.submit(write_block, *block) for block in blocks]
        for (first_row, _), future in zip(blocks, futures, strict=True):
            done = start.done + first_row * start.per_row
            yield from awaited(future, partial(progress.report, "Storing", done, start.total))

    def _write_block(
        self, query: str, columns: Columns, batches: Batches, start: int, stop: int
    ) -> list[list[Any]]:
        lane = self._lanes.get()
        try:
            with progress.watching(self._check_open):
                return list(
                    batches.run_over(start, stop, partial(self._write_batch, lane, query, columns))
                )
        finally:
            self._lanes.put(lane)

    def _check_open(self, *_: object) -> None:
        if self._closing.is_set():
            raise conflict_error()

    def _write_batch(self, lane: int, query: str, columns: Columns, rows: slice) -> list[Any]:
        parameters: dict[str, Any] = {
            name: column.ravel().tolist() if isinstance(column, np.ndarray) else column
            for name, column in columns(rows).items()
        }
        dim = parameters.get("size", 1) - 1
        batch = f"{query} {dim} {rows.start} {rows.stop}"

        def work(run: Run) -> list[Any]:
            locked = run("lock_writer", build=self._build, lane=lane, batch=batch)
            if [record["state"] for record in locked] != ["writing"]:
                raise conflict_error()
            if locked[0]["last"] == batch:  # An earlier try did commit.
                row_range = {"dim": dim, "first": rows.start, "stop": rows.stop}
                records = run("written_nodes", build=self._build, **row_range)
            else:
                records = run(query, build=self._build, **parameters)
            return records[0]["nodes"] if records else []

        return self._database.transact(work)


def _member_columns(members: Members, element_ids: Texts, rows: slice) -> dict[str, Any]:
    owners = element_ids[members.vertices[rows]]
    return {"owners": owners, "names": members.names[rows], "weights": members.weights[rows]}


def _simplex_columns(
    complex_: Complex,
    dim: int,
    face_element_ids: Texts,
    vertex_hashes: Bits,
    ranks: Ints,
    rows: slice,
) -> dict[str, Any]:
    """Make the parameters of `write_vertices` or `write_simplices` for some rows."""
    network = complex_.network
    level = complex_.levels[dim]
    columns: dict[str, Any] = {
        "weight": level.weights[rows],
        "upper_degree": complex_.upper_degrees[dim][rows],
        **(level.evidence.take(rows)._asdict() if level.evidence else {}),
    }
    if dim == 1 and network.link_weights is not None:
        columns["link_weight"] = network.link_weights[rows]
    covered = columns | {
        "position": np.arange(rows.start, rows.stop),
        "facet": columns["upper_degree"] == 0,
        "group_rank": np.where(ranks[rows] > 0, ranks[rows], np.nan),
    }
    covered_names = checksums.covered_properties(complex_.options.rule)
    covered_columns = (covered.get(name, np.nan) for name in covered_names)
    numbers = np.column_stack(np.broadcast_arrays(*covered_columns))
    columns["seal"] = checksums.compute(vertex_hashes[level.vertices[rows]], numbers)
    columns["first"] = rows.start
    if dim == 0:
        return columns | {"id": network.ids[rows], "label": network.labels[rows]}
    face_weights = complex_.levels[dim - 1].weights[level.faces[rows]]
    return {
        **{name: [] for name in ("link_weight", *EVIDENCE_COLUMNS)},
        **columns,
        "group_rank": [rank or None for rank in ranks[rows].tolist()] if dim > 1 else [],
        "size": dim + 1,
        "name": list(map(NAME_JOINER.join, network.labels[level.vertices[rows]].tolist())),
        "vertices": network.ids[level.vertices[rows]],
        "faces": face_element_ids[level.faces[rows]],
        "fractions": level.fractions[rows],
        "contributions": level.fractions[rows] * face_weights,
    }
