"""Write a complex's nodes and relationships, in batches, under a build id."""

from typing import Any

import numpy as np

from metaplex.core.arrays import Texts
from metaplex.core.complex import Complex
from metaplex.errors import ConflictError
from metaplex.parallel import blocks_of
from metaplex.progress import report
from metaplex.store.database import Database, Run

_CELLS_A_BATCH = 20_000
NAME_JOINER = " · "


def hold(run: Run, build: str, state: str) -> None:
    """Lock a build for this transaction, provided that it is still in the expected state."""
    if [record["state"] for record in run("hold_build", build=build)] != [state]:
        raise ConflictError(
            "The metaplex was deleted or replaced, or its build given up, while this was being "
            "written. Nothing of it was stored; send it again.",
            "changed",
        )


def write_complex(database: Database, build: str, complex_: Complex) -> None:
    """Write every dimension from the bottom up, so that each simplex finds its faces."""
    total, done = sum(level.vertices.size for level in complex_.levels), 0
    nodes: Texts = np.empty(0, object)
    for dim, level in enumerate(complex_.levels):
        created = []
        for start, stop in blocks_of(len(level), max(1, _CELLS_A_BATCH // (dim + 2))):
            report("Storing", done, total)
            query = "write_simplices" if dim else "write_vertices"
            columns = _columns(complex_, dim, slice(start, stop), nodes)
            created += _write(database, build, query, columns)[0]["nodes"]
            done += (stop - start) * (dim + 1)
        nodes = np.empty(len(level), object)
        nodes[~complex_.facets(dim) if dim else slice(None)] = created
        if dim == 0 and (members := complex_.network.members):
            for block in blocks_of(len(members.names), _CELLS_A_BATCH // 2):
                report("Storing", done, total)
                rows = slice(*block)
                columns = {"names": members.names[rows], "weights": members.weights[rows]}
                columns["owners"] = nodes[members.vertices[rows]]
                _write(database, build, "write_members", columns)


def _columns(complex_: Complex, dim: int, rows: slice, faces: Texts) -> dict[str, Any]:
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
    return shared | {
        "size": dim + 1,
        "vertices": network.ids[level.vertices[rows]],
        "names": list(map(NAME_JOINER.join, network.labels[level.vertices[rows]].tolist())),
        "faces": faces[level.faces[rows]],
        "fractions": level.fractions[rows],
        "contributions": contributions,
        "link_weights": [] if links is None else links[rows],
    }


def _write(database: Database, build: str, query: str, columns: dict[str, Any]) -> list[Any]:
    parameters = {
        name: column.ravel().tolist() if isinstance(column, np.ndarray) else column
        for name, column in columns.items()
    }

    def work(run: Run) -> list[Any]:
        hold(run, build, "writing")
        return run(query, build=build, **parameters)

    return database.transact(work)
