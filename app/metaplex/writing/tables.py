"""The tables of all simplices and of whole groups, which the export formats share."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from metaplex.core.complex import EVIDENCE_COLUMNS, Complex
from metaplex.network.events import EventList
from metaplex.network.network import Network
from metaplex.rules.whole_groups import WholeGroups
from metaplex.runtime.arrays import Ints, Texts
from metaplex.runtime.parallel import blocks_of
from metaplex.runtime.progress import report
from metaplex.writing.batches import CELLS_PER_BATCH, batches
from metaplex.writing.recipe import END_MARK, RECIPE_KEY, recipe_of

Columns = dict[str, Any]
"""One batch of a table. A column is a NumPy array, an Arrow array of text, or just an Arrow type
if it has no values. `vertices` and `labels` hold a row of vertex numbers for each simplex or,
where the rows differ in size, an `EventList`."""


def simplex_table(complex_: Complex, mark_end: bool = False) -> Iterator[Columns]:
    """Yield all simplices, with the link weights, members and recipe that an import needs.

    `mark_end` puts a mark in the last row, so that a truncated file can be detected.
    """
    network = complex_.network
    members = {
        network.positions[vertex]: json.dumps(weights)
        for vertex, weights in network.all_members().items()
    }
    recipe_cells = _recipe_cells(complex_, mark_end)
    optional = {
        name: pa.from_numpy_dtype(EVIDENCE_COLUMNS[name]) for name in complex_.evidence_columns
    }
    optional["link_weight"] = pa.float64()
    for dim, offset, vertices, attributes in batches(complex_):
        rows = range(offset, offset + len(vertices))
        yield {
            "dim": np.full(len(vertices), dim),
            "vertices": vertices,
            "labels": vertices,
            **{name: attributes[name] for name in ("weight", "upper_degree", "facet")},
            **{name: attributes.get(name, type_) for name, type_ in optional.items()},
            "members": _sparse_column(members if dim == 0 else {}, rows),
            RECIPE_KEY: _sparse_column(recipe_cells, rows),
        }


def group_table(groups: WholeGroups) -> Iterator[Columns]:
    """Yield whole groups in their order, with the columns of `Metaplex.groups`."""
    sets, weights, evidence = groups
    total = len(weights)
    rows_per_batch = max(1, CELLS_PER_BATCH * total // max(1, len(sets.members)))
    # With no group there is still one batch, from which the header is written.
    for start, stop in blocks_of(total, rows_per_batch) or [(0, 0)]:
        report("Exporting", start, total)
        rows = np.arange(start, stop)
        members = sets.take(rows)
        yield {
            "rank": rows + 1,
            "vertices": members,
            "labels": members,
            "dim": members.sizes - 1,
            "weight": weights[rows],
            **(evidence.take(rows)._asdict() if evidence else {}),
        }


def name_lists(names: pa.Array, column: Ints | EventList) -> pa.ListArray:
    """Turn a column of vertex numbers into a list of names for each row."""
    if isinstance(column, EventList):
        starts = column.starts
        members = column.members
    else:
        starts = np.arange(len(column) + 1) * column.shape[1]
        members = column.ravel()
    return pa.ListArray.from_arrays(starts.astype(np.int32), names.take(members))


def vertex_names(network: Network) -> dict[str, Texts]:
    """Map each column of vertex numbers to the names that are written for those numbers."""
    return {"vertices": network.ids, "labels": network.labels}


def _recipe_cells(complex_: Complex, mark_end: bool) -> dict[int, str]:
    """The filled cells of the recipe's column, by row. A one-row table has no room for the mark."""
    recipe = recipe_of(complex_)
    last_row = sum(map(len, complex_.levels)) - 1
    if mark_end and last_row:
        return {0: json.dumps(recipe | {"ended": True}), last_row: END_MARK}
    return {0: json.dumps(recipe)}


def _sparse_column(cells: dict[int, str], rows: range) -> Any:
    if not any(row in rows for row in cells):
        return pa.string()
    return pa.array([cells.get(row) for row in rows], pa.string())
