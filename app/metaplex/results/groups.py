"""Tables of the groups, and of the whole events behind counts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from metaplex.analysis.simplex_table import SimplexTable
from metaplex.core.complex import Complex, locate
from metaplex.core.groups import Groups, best_first
from metaplex.network.events import EventList
from metaplex.network.network import Network
from metaplex.options import check_whole
from metaplex.results import tables
from metaplex.results.selection import EVERYTHING, Selection
from metaplex.rules.construction import rule_of, whole_groups
from metaplex.rules.events import EstimatedEvents
from metaplex.runtime.arrays import Bools, Ints
from metaplex.runtime.memo import memoised
from metaplex.runtime.objects import tuples

_SHARES = ["admitted_share", "shuffled_share"]


class GroupFilter(NamedTuple):
    """Which groups: with a member whose id or label holds a text; of a size; on some vertices."""

    member: str = ""
    size: int | None = None
    vertices: Sequence[str] = ()


def groups(
    complex_: Complex,
    limit: int | None = None,
    offset: int = 0,
    search: GroupFilter | None = None,
    whole: bool = False,
    seed: int = 0,
    selection: Selection = EVERYTHING,
    parts: bool = False,
) -> tuple[pd.DataFrame, int]:
    """Some of the groups, best first, and how many there are. Ranks are among all groups.

    They are the complex's facets or, if `whole`, the maximal groups whatever `max_dim` is. With
    `parts` they are all of its simplices of three or more.
    """
    check_whole(0, seed=seed, limit=limit or 0)
    if whole:
        return _page_of_whole_groups(complex_, limit, offset, search, seed, selection)
    dims, rows = _with_parts(complex_) if parts else best_first(complex_)
    found = np.arange(len(dims)) if search is None else _matching(complex_, dims, rows, search)
    if selection:
        found = found[selection.rows(tables.figures(complex_, dims[found], rows[found]))]
    window = tables.window(len(found), "desc", limit, offset)
    shown = found[window.start : window.stop]
    dims, rows = dims[shown], rows[shown]
    figures = tables.with_whole_counts(tables.figures(complex_, dims, rows))
    columns = {"rank": shown + 1, **tables.names(complex_, dims, rows), "dim": dims, **figures}
    return pd.DataFrame(columns, copy=False), len(found)


def events(
    complex_: Complex,
    limit: int | None = None,
    offset: int = 0,
    estimated: bool = False,
    seed: int = 0,
) -> tuple[pd.DataFrame, int]:
    """Some of the recorded or proved events, the largest first, and how many there are.

    With `estimated`, a best estimate of the rest follows them, the most probable first.
    """
    check_whole(0, seed=seed, limit=limit or 0)
    if estimated:
        found, at_least, probability = _estimated_events(complex_, seed)
        columns = {"times": found.times, "at_least": at_least, "probability": probability}
    else:
        found = rule_of(complex_).events(complex_)
        columns = {"times": found.times}
    window = tables.window(len(found.times), "desc", limit, offset)
    shown = np.arange(window.start, window.stop)
    frame = _members(complex_.network, found.take(shown))
    return frame.assign(**{name: columns[name][shown] for name in columns}), len(found.times)


def with_robustness(complex_: Complex, frame: pd.DataFrame, found: SimplexTable) -> pd.DataFrame:
    """Add to a table of groups the shares of runs that admitted each. Only a simplex has them."""
    shares = np.full((len(frame), len(_SHARES)), np.nan)
    admitted = found.frame[found.frame["admitted"]]
    for dim, places in frame.groupby("dim").indices.items():
        if dim > complex_.dim:
            continue
        of_dim = admitted[admitted["dim"] == dim]
        level_rows = locate(complex_.levels, found.vertices[dim][of_dim["row"].to_numpy()])
        by_row = np.full((len(complex_.levels[dim]) + 1, len(_SHARES)), np.nan)
        by_row[level_rows] = of_dim[_SHARES]  # The last row stays empty, for what is no simplex.
        members = np.array([complex_.network.find(ids) for ids in frame["vertices"].iloc[places]])
        shares[places] = by_row[locate(complex_.levels, members)]
    return frame.assign(**dict(zip(_SHARES, shares.T, strict=True)))


@memoised
def _with_parts(complex_: Complex) -> Groups:
    """Every simplex of three or more, in the order of the groups."""
    sizes = [len(level) for level in complex_.levels[2:]]
    dims = np.repeat(np.arange(2, 2 + len(sizes)), sizes)
    rows = np.concatenate([np.empty(0, np.int64), *map(np.arange, sizes)])
    figures = tables.figures(complex_, dims, rows)
    strengths = [-figures[name] for name in ("probability", "count") if name in figures]
    order = np.lexsort((-figures["weight"], *strengths))
    return Groups(dims[order], rows[order])


@memoised
def _estimated_events(complex_: Complex, seed: int) -> EstimatedEvents:
    return rule_of(complex_).estimated_events(complex_, seed)


def _page_of_whole_groups(
    complex_: Complex,
    limit: int | None,
    offset: int,
    search: GroupFilter | None,
    seed: int,
    selection: Selection,
) -> tuple[pd.DataFrame, int]:
    sets, weights, evidence = whole_groups(complex_, seed)
    found = np.arange(len(weights))
    if search is not None:
        found = np.flatnonzero(_passing(complex_, search, sets))
    if selection:
        columns = evidence.take(found)._asdict() if evidence else {}
        found = found[selection.rows(columns | {"weight": weights[found]})]
    window = tables.window(len(found), "desc", limit, offset)
    shown = found[window.start : window.stop]
    frame = _members(complex_.network, sets.take(shown))
    frame.insert(0, "rank", shown + 1)
    frame = frame.assign(dim=sets.sizes[shown] - 1, weight=weights[shown])
    if evidence:
        frame = frame.assign(**evidence.take(shown)._asdict())
    return frame, len(found)


def _matching(complex_: Complex, dims: Ints, rows: Ints, search: GroupFilter) -> Ints:
    members = [complex_.levels[dim].vertices[rows[dims == dim]] for dim in np.unique(dims)]
    passing = _passing(complex_, search, EventList.of_tables(members))
    return np.sort(np.argsort(dims, kind="stable")[passing])


def _passing(complex_: Complex, search: GroupFilter, sets: EventList) -> Bools:
    network = complex_.network
    starts = sets.starts[:-1]
    passing = np.ones(len(starts), bool)
    if search.size is not None:
        passing &= sets.sizes == search.size
    if search.vertices:
        required = network.find(search.vertices)
        passing &= np.add.reduceat(np.isin(sets.members, required), starts) == len(required)
    if search.member:
        matches_text = tables.matching_vertices(complex_, search.member).index
        passing &= np.logical_or.reduceat(np.isin(sets.members, matches_text), starts)
    return passing


def _members(network: Network, sets: EventList) -> pd.DataFrame:
    """The columns `vertices` and `labels`."""
    ids = np.empty(len(sets.sizes), object)
    labels = np.empty(len(sets.sizes), object)
    for rows, members in sets.by_size():
        ids[rows] = tuples(network.ids, members)
        labels[rows] = tuples(network.labels, members)
    return pd.DataFrame({"vertices": ids, "labels": labels})
