"""The groups as attributes of vertices and edges, for formats that can hold only a graph."""

import numpy as np
import pyarrow as pa

from metaplex.core.complex import Complex, locate
from metaplex.rules.listing import listed_groups
from metaplex.rules.whole_groups import WholeGroups
from metaplex.runtime.arrays import Ints, offsets
from metaplex.runtime.parallel import blocks_of
from metaplex.writing.text_columns import TEXT, join_lists

_PAIRS_PER_BLOCK = 1_000_000
Attributes = dict[str, pa.Array]


def group_attributes(complex_: Complex) -> tuple[Attributes, Attributes]:
    """Columns for the vertices, and for the edges. A value is null where there is no group.

    `group` is the rank of the best group that holds one, and `group_size` and the like describe
    that group. A vertex's `groups` are the ranks of all that hold it, and `memberships` is their
    number.
    """
    groups = listed_groups(complex_)
    sets = groups.sets
    vertex_count = len(complex_.network.ids)
    rows = np.repeat(np.arange(len(sets.sizes)), sets.sizes)
    by_vertex = rows[np.argsort(sets.members, kind="stable")]
    counts = np.bincount(sets.members, minlength=vertex_count)
    starts = offsets(counts)
    best = np.full(vertex_count, len(sets.sizes))
    best[counts > 0] = by_vertex[starts[:-1][counts > 0]]
    ranks = pa.array(by_vertex + 1).cast(TEXT)
    lists = pa.LargeListArray.from_arrays(starts, ranks, mask=pa.array(counts == 0))
    of_all = {"groups": join_lists(lists, " "), "memberships": pa.array(counts, pa.int64())}
    return _of_best(groups, best) | of_all, _of_best(groups, _best_of_edges(complex_, groups))


def _best_of_edges(complex_: Complex, groups: WholeGroups) -> Ints:
    """For each edge, the row of its best group, or the number of groups if it lies in none."""
    # One more place takes the pairs that are no edge, as a group has where pairs were left out.
    best = np.full(len(complex_.network.edges) + 1, len(groups.weights))
    for rows, members in groups.sets.by_size():
        pairs = np.column_stack(np.triu_indices(members.shape[1], 1))
        for start, stop in blocks_of(len(rows), max(1, _PAIRS_PER_BLOCK // len(pairs))):
            edges = locate(complex_.levels, members[start:stop, pairs].reshape(-1, 2))
            np.minimum.at(best, edges, np.repeat(rows[start:stop], len(pairs)))
    return best[:-1]


def _of_best(groups: WholeGroups, best: Ints) -> Attributes:
    rows = pa.array(best, mask=best == len(groups.weights))
    columns = {"group": np.arange(len(groups.weights)) + 1, "group_size": groups.sets.sizes}
    if groups.evidence:
        columns |= {f"group_{name}": values for name, values in groups.evidence._asdict().items()}
    types = {"f": pa.float64(), "i": pa.int64()}
    return {
        name: pa.array(values, types[values.dtype.kind], from_pandas=True).take(rows)
        for name, values in columns.items()
    }
