"""Tables of the groups, and of the whole events that counts prove."""

from itertools import pairwise

import numpy as np
import pandas as pd

from metaplex.answers import tables
from metaplex.core.complex import Complex
from metaplex.core.counts.admission import inference_of
from metaplex.core.groups import best_first
from metaplex.errors import InputError
from metaplex.runtime.arrays import offsets, row_keys, run_starts


def groups(complex_: Complex, limit: int | None = None) -> tuple[pd.DataFrame, int]:
    """The best groups, and how many there are in all."""
    dims, rows = best_first(complex_)
    shown = len(tables.window(len(dims), "desc", limit))
    frames = []
    for dim in np.unique(dims[:shown]).tolist() or [0]:
        places = np.flatnonzero(dims[:shown] == dim)
        own = tables.evidence(complex_, dim, rows[places])
        frame = tables.of_simplices(complex_, dim, rows[places], **own)
        frame.insert(0, "rank", places + 1)
        frame.insert(3, "dim", dim)
        frames.append(frame)
    return pd.concat(frames).sort_values("rank", ignore_index=True), len(dims)


def events(
    complex_: Complex, limit: int | None = None, offset: int = 0
) -> tuple[pd.DataFrame, int]:
    """Some of the proved events, and how many there are: the largest first, then the commonest."""
    if not complex_.by_counts:
        raise InputError(
            "Events are proved from counts. Build from edges with their counts, and set rule to "
            "'counts'.",
            "not_counts",
        )
    network = complex_.network
    proved = inference_of(network, complex_.options).events
    starts, found = offsets(proved.sizes)[:-1], []
    for size in np.unique(proved.sizes)[::-1]:
        own = np.flatnonzero(proved.sizes == size)
        members = proved.members[starts[own, None] + np.arange(size)]
        # A vertex that was left out may have been in an event, unless some member never met it.
        whole = ~network.gaps.trimmed[members].all(axis=1)
        keys = row_keys(members[whole])
        order = np.argsort(keys)
        firsts = run_starts(keys[order])
        times = np.add.reduceat(proved.times[own][whole][order], firsts)
        commonest = np.argsort(-times, kind="stable")
        found.append((members[whole][order[firsts[commonest]]], times[commonest]))
    bounds = offsets(np.array([len(times) for _, times in found], np.int64)).tolist()
    shown = tables.window(bounds[-1], "desc", limit, offset)
    frames = [pd.DataFrame({"vertices": [], "labels": []}, dtype=object).assign(times=0)]
    for (members, times), (first, _) in zip(found, pairwise(bounds), strict=True):
        at = slice(max(0, shown.start - first), max(0, shown.stop - first))
        named = {"vertices": network.ids, "labels": network.labels}
        columns = {key: tables.tuples(names, members[at]) for key, names in named.items()}
        frames.append(pd.DataFrame(columns | {"times": times[at]}))
    return pd.concat(frames, ignore_index=True), bounds[-1]
