"""Decide whether numbers that a file offers are its vertices' totals: their numbers of events.

A total that is too low gives false proofs. One that is too high only gives fewer, unless the user
says that it counts no singleton events.
"""

import numpy as np

from metaplex.errors import braced, counted, first_few, quoted
from metaplex.network.counts import not_counts
from metaplex.network.draft import TotalsColumn
from metaplex.network.links import Graph
from metaplex.network.network import Network
from metaplex.network.notice import Notice
from metaplex.options import BuildOptions
from metaplex.runtime.arrays import Bools, Floats, Texts, run_starts

NOTICE_CODES = ("diagonal_totals", "totals_column", "not_totals")
"""Of the notices that say where the totals came from, or why there are none."""
_FULL_SIMILARITY = (1, 100)


def from_diagonal(
    ids: Texts, diagonal: Floats, graph: Graph, options: BuildOptions, notices: list[Notice]
) -> Floats | None:
    """The diagonal as totals, NaN where an isolated vertex has none; or None, with the reason."""
    reason = _why_not_diagonal(ids, diagonal, graph, options)
    if reason:
        message = (
            f"Did not take the diagonal (each vertex paired with itself) as totals: {reason}. "
            "If you have each vertex's number of events, give it as the vertex's weight."
        )
        notices.append(Notice("unused_diagonal", message))
        return None
    message = "Took the diagonal (each vertex paired with itself) as each vertex's number of events"
    if _may_be_doubled(diagonal, graph):
        message += ". It may be doubled, which would hide proofs but make none false"
    notices[:] = [notice for notice in notices if notice.code != "loops"]
    notices.append(Notice("diagonal_totals", f"{message}. To do without, set weight to 'none'."))
    return np.where(not_counts(diagonal), np.nan, diagonal)


def about_lost_diagonal(
    ids: Texts, diagonal: Floats, graph: Graph, options: BuildOptions
) -> list[Notice]:
    """Under a rule that reads no totals, say so if the rule 'counts' would have taken these."""
    if _why_not_diagonal(ids, diagonal, graph, options):
        return []
    message = (
        "The diagonal (each vertex paired with itself) was not kept. If it holds each vertex's "
        "number of events, build from the file with the rule 'counts': changing to that rule "
        "later proves less."
    )
    return [Notice("unused_diagonal", message)]


def why_not_column(
    ids: Texts, weights: Floats, column: TotalsColumn, graph: Graph, options: BuildOptions
) -> str | None:
    """Why a column of vertex weights cannot be trusted to be the totals, if it cannot."""
    if column.doubt or graph.weights is None or not len(graph.weights):
        return column.doubt
    if not_counts(graph.weights).any():  # The rule tests an index against the totals.
        return None
    most_if_absent = np.inf
    if column.needs_all_pairs:
        most_if_absent = (options.listed_from or graph.weights.min()) - 1
    return _conflict(ids, np.where(weights > 0, weights, np.nan), graph, most_if_absent)


def column_notice(column: TotalsColumn, reason: str | None) -> Notice:
    """Say that a column was taken as the totals, or why it was not."""
    if reason:
        message = (
            f"No proof rests on {quoted(column.title)}: {reason}. Set weight to a column that "
            "counts each vertex's events. If this one does, rename it to 'total'."
        )
        return Notice("not_totals", message)
    message = (
        f"Took {quoted(column.title)} as each vertex's number of events, as it is in a map of "
        "co-authorship or co-occurrence. For a map of citations or bibliographic coupling, set "
        "weight to 'none'."
    )
    return Notice("totals_column", message)


def about_former_weights(network: Network) -> list[Notice]:
    """Say whether a column that was read as plain weights now serves as the totals."""
    title = network.taken.get("weight")
    if title is None or network.event_totals is not None:
        return []
    if network.gaps.unweighed.all():
        reason = "it does not seem to count each vertex's events"
        return [column_notice(TotalsColumn(title), reason)]
    message = (
        f"Took {quoted(title)} as each vertex's number of events. If it counts something else, "
        "build from the input again, and set weight to 'none'."
    )
    return [Notice("totals_column", message)]


def _why_not_diagonal(
    ids: Texts, diagonal: Floats, graph: Graph, options: BuildOptions
) -> str | None:
    strongest = _strongest_pairs(graph, len(ids))
    linked = strongest > 0

    def these(which: Bools) -> str:
        return f"{counted(int(which.sum()), 'vertex', 'vertices')} ({first_few(ids[which], 3)})"

    faults = (
        (diagonal == 0, "it has no number for {}, so it may count only singleton events"),
        (np.isnan(diagonal), "its rows do not give one number for {}"),
        (not_counts(diagonal), "it is no whole positive number for {}"),
    )
    for faulty, reason in faults:
        if (faulty & linked).any():
            return reason.format(these(faulty & linked))
    for value in _FULL_SIMILARITY:
        if (diagonal[linked] == value).all():
            return f"it is {value} throughout, as in a matrix of similarities"
    conflict = _conflict(ids, diagonal, graph, np.inf)
    if conflict:
        return f"{conflict}, so it may count only singleton events"
    if (diagonal == strongest)[linked].all():
        return "it only repeats each row's largest count, as some tools fill it in"
    if options.lone_events is False and _may_be_doubled(diagonal, graph):
        return "it may be doubled, and with lone_events off the proofs need it exact"
    return None


def _strongest_pairs(graph: Graph, size: int) -> Floats:
    assert graph.weights is not None
    strongest = np.zeros(size)
    for ends in graph.edges.T:
        np.maximum.at(strongest, ends, graph.weights)
    return strongest


def _may_be_doubled(diagonal: Floats, graph: Graph) -> bool:
    """Adding a triangular matrix to its transpose doubles it, and igraph counts a loop twice."""
    strongest = _strongest_pairs(graph, len(diagonal))
    linked = strongest > 0
    halves = diagonal[linked] / 2
    return not not_counts(halves).any() and bool((halves >= strongest[linked]).all())


def _conflict(ids: Texts, totals: Floats, graph: Graph, most_if_absent: float) -> str | None:
    """Where the totals are too low for the pairs, if they are.

    A total a(v) is at least each w(v, x). By the Fréchet bound, it is also at least
    w(v, x) + w(v, y) - w(x, y), which is tested for v's two strongest pairs.
    """
    assert graph.weights is not None
    vertices = graph.edges.T.ravel()
    neighbours = graph.edges.T[::-1].ravel()
    weights = np.tile(graph.weights, 2)
    order = np.lexsort((neighbours, -weights, vertices))
    vertices, neighbours, weights = vertices[order], neighbours[order], weights[order]

    too_low = np.flatnonzero(totals[vertices] < weights)
    if len(too_low):
        row = too_low[0]
        return (
            f"{quoted(ids[vertices[row]])} has {totals[vertices[row]]:,.12g}, but "
            f"{weights[row]:,.12g} with {quoted(ids[neighbours[row]])} alone"
        )
    if not_counts(weights).any():
        return None

    starts = run_starts(vertices)
    first = starts[np.diff(starts, append=len(vertices)) > 1]
    second = first + 1
    others = np.sort(np.column_stack([neighbours[first], neighbours[second]]), axis=1)
    keys = graph.edges[:, 0].astype(np.int64) << 32 | graph.edges[:, 1]
    wanted = others[:, 0].astype(np.int64) << 32 | others[:, 1]
    rows = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
    shared = np.where(keys[rows] == wanted, graph.weights[rows], most_if_absent)
    least = weights[first] + weights[second] - shared
    too_low = np.flatnonzero(totals[vertices[first]] < least)
    if not len(too_low):
        return None
    row = too_low[0]
    vertex = vertices[first[row]]
    return (
        f"{quoted(ids[vertex])} has {totals[vertex]:,.12g}, but its pairs with "
        f"{braced(ids[others[row]])} take {least[row]:,.12g} or more events"
    )
