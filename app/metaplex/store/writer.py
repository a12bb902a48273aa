"""Write a complex's nodes and relationships, in batches, under a build id."""

import queue
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np

from metaplex.core.complex import Complex, Evidence
from metaplex.core.groups import best_first
from metaplex.errors import ConflictError
from metaplex.network.network import Members
from metaplex.runtime.arrays import Ints, Texts
from metaplex.runtime.parallel import Block, blocks_of
from metaplex.runtime.progress import report
from metaplex.store.database import Database, Run

WRITERS = 3
"""Neo4j runs a transaction on one core. It takes locks in order, so these do not deadlock."""
_CELLS_A_BATCH = 8_000
NAME_JOINER = " · "


def hold(run: Run, build: str, state: str, lane: int | None = None) -> None:
    """Lock a build, or one of its writers, provided that it is still in the expected state."""
    held = run("hold_build" if lane is None else "hold_writer", build=build, lane=lane)
    if [record["state"] for record in held] != [state]:
        raise changed()


def changed() -> ConflictError:
    """The error of a write that lost a race."""
    return ConflictError(
        "The metaplex was deleted or replaced, or its build given up, while this was being "
        "written. Nothing of it was stored; send it again.",
        "changed",
    )


def write_complex(database: Database, build: str, complex_: Complex) -> None:
    """Write every dimension from the bottom up, so that each simplex finds its faces."""
    members, lanes = complex_.network.members, queue.SimpleQueue[int]()
    for lane in range(WRITERS):
        lanes.put(lane)
    total, done = sum(level.vertices.size for level in complex_.levels), 0

    def write(query: str, columns: Callable[[slice], dict[str, Any]], block: Block) -> Any:
        lane = lanes.get()
        try:
            return _write(database, build, lane, query, columns(slice(*block)))
        finally:
            lanes.put(lane)

    groups = best_first(complex_)
    pool, nodes = ThreadPoolExecutor(WRITERS, "metaplex-writer"), np.empty(0, object)
    try:
        for dim, level in enumerate(complex_.levels):
            query = "write_simplices" if dim else "write_vertices"
            blocks, created = blocks_of(len(level), max(1, _CELLS_A_BATCH // (dim + 2))), []
            ranks, own = np.zeros(len(level), np.int64), np.flatnonzero(groups.dims == dim)
            ranks[groups.rows[own]] = own + 1
            columns = partial(_columns, complex_, dim, nodes, ranks)
            batches = pool.map(partial(write, query, columns), blocks)
            for start, _ in blocks:
                report("Storing", done + start * (dim + 1), total)
                created += next(batches)[0]["nodes"]
            nodes, done = np.empty(len(level), object), done + level.vertices.size
            nodes[~complex_.facets(dim) if dim else slice(None)] = created
            if dim == 0 and members:
                for block in blocks_of(len(members.names), _CELLS_A_BATCH):
                    report("Storing", done, total)
                    write("write_members", partial(_member_columns, members, nodes), block)
    finally:
        pool.shutdown(cancel_futures=True)


def _member_columns(members: Members, nodes: Texts, rows: slice) -> dict[str, Any]:
    owners = nodes[members.vertices[rows]]
    return {"owners": owners, "names": members.names[rows], "weights": members.weights[rows]}


def _columns(complex_: Complex, dim: int, faces: Texts, ranks: Ints, rows: slice) -> dict[str, Any]:
    network, level = complex_.network, complex_.levels[dim]
    shared = {
        "first": rows.start,
        "weights": level.weights[rows],
        "upper_degrees": complex_.upper_degrees[dim][rows],
    }
    if dim == 0:
        return shared | {"ids": network.ids[rows], "labels": network.labels[rows]}
    contributions = level.fractions[rows] * complex_.levels[dim - 1].weights[level.faces[rows]]
    links = network.link_weights if dim == 1 else None
    evidence = level.evidence.take(rows)._asdict() if level.evidence else {}
    return shared | {
        **{name: evidence.get(name, []) for name in Evidence._fields},
        "group_ranks": [rank or None for rank in ranks[rows].tolist()] if dim > 1 else [],
        "size": dim + 1,
        "vertices": network.ids[level.vertices[rows]],
        "names": list(map(NAME_JOINER.join, network.labels[level.vertices[rows]].tolist())),
        "faces": faces[level.faces[rows]],
        "fractions": level.fractions[rows],
        "contributions": contributions,
        "link_weights": [] if links is None else links[rows],
    }


def _write(
    database: Database, build: str, lane: int, query: str, columns: dict[str, Any]
) -> list[Any]:
    parameters = {
        name: column.ravel().tolist() if isinstance(column, np.ndarray) else column
        for name, column in columns.items()
    }

    def work(run: Run) -> list[Any]:
        hold(run, build, "writing", lane)
        return run(query, build=build, **parameters)

    return database.transact(work)
