"""Write a complex's nodes and relationships, in batches, under a build id."""

import json
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np

from metaplex.core.complex import Complex
from metaplex.core.groups import ranks_by_dimension
from metaplex.network.network import Members
from metaplex.runtime import progress
from metaplex.runtime.arrays import Bits, Ints, Texts
from metaplex.store import checksums
from metaplex.store.database import Database, Run
from metaplex.store.lanes import LANES, Lanes, Rows, conflict_error

_CELLS_PER_BATCH = 4_000
"""Neo4j commits smaller transactions faster, until the round trips outweigh that."""
NAME_JOINER = " · "


def lock_build(run: Run, build: str, state: str) -> None:
    """Lock a build, provided that it is still in the expected state."""
    if [record["state"] for record in run("lock_build", build=build)] != [state]:
        raise conflict_error()


def write_complex(database: Database, build: str, owner: str, complex_: Complex) -> None:
    """Write every dimension from the bottom up, so that each simplex finds its faces."""
    network = complex_.network
    about: dict[str, Any] = {name: json.dumps(value) for name, value in network.extras().items()}
    about |= {"owner": owner, "dims": len(complex_.levels), "members": bool(network.members)}
    database.write("begin_build", build=build, about=about, writers=LANES)

    total = sum(level.vertices.size for level in complex_.levels)
    done = 0
    vertex_hashes = checksums.hash_vertices(network.ids, network.labels)
    element_ids = np.empty(0, object)  # Those of the dimension that was written last.

    def report(cells_per_row: int, rows_done: int) -> None:
        progress.report("Storing", done + cells_per_row * rows_done, total)

    with closing(Lanes(database, build)) as lanes:
        for dim, ranks in enumerate(ranks_by_dimension(complex_)):
            query = "write_simplices" if dim else "write_vertices"
            columns = partial(_simplex_columns, complex_, dim, element_ids, vertex_hashes, ranks)
            rows = Rows(query, columns, len(ranks), max(1, _CELLS_PER_BATCH // (dim + 2)), dim)
            element_ids = np.empty(len(ranks), object)
            for positions, nodes in lanes.write(rows, partial(report, dim + 1)):
                element_ids[positions] = nodes
            done += len(ranks) * (dim + 1)
            if dim == 0 and network.members:
                columns = partial(_member_columns, network.members, element_ids)
                rows = Rows("write_members", columns, len(network.members.names), _CELLS_PER_BATCH)
                lanes.write(rows, partial(report, 0))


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
    """Make the columns of `write_vertices` or `write_simplices` for some rows."""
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
    if dim == 0:
        return columns | {"id": network.ids[rows], "label": network.labels[rows]}
    # By column, since a list for each simplex would often wake Python's garbage collector.
    labels = network.labels[level.vertices[rows]].T.tolist()
    face_weights = complex_.levels[dim - 1].weights[level.faces[rows]]
    return {
        **columns,
        "group_rank": [rank or None for rank in ranks[rows].tolist()] if dim > 1 else [],
        "name": list(map(NAME_JOINER.join, zip(*labels, strict=True))),
        "vertices": network.ids[level.vertices[rows]],
        "faces": face_element_ids[level.faces[rows]],
        "fractions": level.fractions[rows],
        "contributions": level.fractions[rows] * face_weights,
    }
