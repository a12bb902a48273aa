"""Tables of the groups, and of the whole events behind counts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from metaplex.core.complex import Complex
from metaplex.core.groups import best_first
from metaplex.network.events import EventList
from metaplex.network.network import Network
from metaplex.options import check_whole
from metaplex.results import tables
from metaplex.results.selection import EVERYTHING, Selection
from metaplex.rules.construction import rule_of
from metaplex.rules.events import EstimatedEvents
from metaplex.rules.whole_groups import WholeGroups
from metaplex.runtime.arrays import Bools, Ints
from metaplex.runtime.memo import memoised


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
) -> tuple[pd.DataFrame, int]:
    """Some of the groups, best first, and how many there are. Ranks are among all groups.

    They are the complex's facets or, if `whole`, the maximal groups whatever `max_dim` is.
    """
    check_whole(0, seed=seed, limit=limit or 0)
    if whole:
        return _page_of_whole_groups(complex_, limit, offset, search, seed, selection)
    dims, rows = best_first(complex_)
    found = np.arange(len(dims)) if search is None else _matching(complex_, search)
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


@memoised
def whole_groups(complex_: Complex, seed: int) -> WholeGroups:
    """All of the whole groups, best first."""
    return rule_of(complex_).whole_groups(complex_, seed).best_first()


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


def _matching(complex_: Complex, search: GroupFilter) -> Ints:
    dims, rows = best_first(complex_)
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
        ids[rows] = tables.tuples(network.ids, members)
        labels[rows] = tables.tuples(network.labels, members)
    return pd.DataFrame({"vertices": ids, "labels": labels})
