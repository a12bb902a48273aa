"""Prove whole events from fractional counts (Lemmas 7 to 9 of docs/proofs.md).

An event of k members adds 1 / (k - 1) to each of its pairs, so a pair's weight, its *share*, tells
how large its events were. Subtracting a true event never undoes a proof, and the steps go on until
none applies, so the result does not depend on how the vertices are numbered.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from metaplex.network.events import EventList
from metaplex.rules.counts.peeling import Peeled, ProvedEvents, TriangleLister
from metaplex.rules.counts.residual import (
    Adjacency,
    ContradictionError,
    ResidualCounts,
    Triangles,
    scatter_sum,
)
from metaplex.rules.counts.rounding import Rounded, log_chance
from metaplex.runtime.arrays import Bools, Floats, Ints, bare_kernel, insert, kernel, search
from metaplex.runtime.progress import report

_CONTRADICTION = -1
_SUMMING_ERROR = 1e-9
"""A share is a sum of many floats."""
_COARSEST = 0.01
"""With one decimal, an event of 22 would be rounded away."""


class FractionalFit(NamedTuple):
    """Shares that add up to a whole number at every vertex: its number of events with others."""

    shares: Rounded
    totals: Floats
    """The most that the rounding allows."""
    log_chance: float
    """That numbers of another kind would have fitted as well."""


class _State(NamedTuple):
    """What is left, as the kernels change it."""

    shares: Floats
    errors: Floats
    live: Bools
    """The edges that may have an event left."""
    totals: Ints
    queued: Bools
    """The vertices whose edges are to be tried again."""


def fit_fractional(shares: Rounded, edges: Ints, vertex_count: int) -> FractionalFit | None:
    """None if some vertex's shares add up to no whole number (Lemma 7)."""
    shares = shares._replace(errors=shares.errors + _SUMMING_ERROR * shares.values)
    if (shares.high * (vertex_count - 1) < 1).any():
        return None
    strengths = scatter_sum(edges, shares.values, vertex_count)
    errors = scatter_sum(edges, shares.errors, vertex_count)
    if (np.ceil(strengths - errors) > np.floor(strengths + errors)).any():
        return None
    # Only a vertex with a fraction is evidence, and those with equal sums are one piece of it.
    is_fraction = (shares.values != np.rint(shares.values)).astype(np.float64)
    informative = scatter_sum(edges, is_fraction, vertex_count) > 0
    sums = np.round(strengths[informative], 6) + 1j * np.round(errors[informative], 14)
    chance = log_chance(2 * np.unique(sums).imag)
    # Halves, quarters and fifths need few digits. If they add up exactly, nothing was rounded.
    if _are_whole(20 * shares.values) and _are_whole(strengths):
        return FractionalFit(Rounded.exact(shares.values), np.rint(strengths), chance)
    if shares.vanishing > _COARSEST:
        return None
    return FractionalFit(shares, np.floor(strengths + errors), chance)


def peel_fractional(counts: ResidualCounts, list_triangles: TriangleLister) -> Peeled:
    """Try each vertex's edges, and again whenever one of them changes."""
    assert counts.shares is not None
    vertex_count = len(counts.totals)
    state = _State(
        counts.shares.values.copy(),
        counts.shares.errors,
        np.ones(len(counts.edges), bool),
        counts.totals.copy(),
        np.ones(vertex_count, bool),
    )
    members = np.empty(vertex_count + 1, np.int32)
    vertices = np.arange(vertex_count, dtype=np.int32)
    proved = []
    while len(vertices):
        report("Proving events")
        sizes, event_members, times, edges, vertices, failed = _peel_round(
            counts.adjacency, counts.edges, state, vertices, members
        )
        if failed >= 0:
            raise ContradictionError(counts.edges[failed])
        events = EventList(sizes, event_members.astype(np.int32), times)
        proved.append(ProvedEvents(events, counts.edges[edges], times))
    shares = counts.shares._replace(values=state.shares * state.live)
    residual = with_count_bounds(replace(counts, shares=shares, totals=state.totals), state.live)
    sides = list_triangles(residual)
    common_neighbours = np.bincount(sides.ravel(), minlength=len(counts.edges))
    residual = with_count_bounds(residual, state.live, common_neighbours)
    return Peeled(ProvedEvents.concatenate(proved), residual, Triangles.possible(residual, sides))


def with_count_bounds(
    counts: ResidualCounts, live: Bools, common_neighbours: Ints | None = None
) -> ResidualCounts:
    """Bound each pair's count: an event adds at most 1 to its share, and at least 1 / (c + 1)."""
    assert counts.shares is not None
    low = np.ceil(counts.shares.low).clip(min=0).astype(np.int64) * live
    high = np.minimum(*counts.totals.take(counts.edges.T)) * live
    if common_neighbours is not None:
        high = np.minimum(high, (counts.shares.high * (common_neighbours + 1)).astype(np.int64))
    if (low > high).any():
        raise ContradictionError(counts.edges[(low > high).argmax()])
    return replace(counts, pairs=low, slack=high - low)


def _are_whole(values: Floats) -> bool:
    return bool(np.allclose(values, np.rint(values), rtol=1e-12, atol=0))


@bare_kernel
def _list_thirds(
    adjacency: Adjacency, state: _State, u: int, v: int, least: float, limit: float, thirds: Ints
) -> int:
    """List, up to `limit`, the common neighbours whose shares with u and v can reach `least`."""
    starts = adjacency.starts
    if starts[u + 1] - starts[u] > starts[v + 1] - starts[v]:
        u, v = v, u
    count = 0
    for slot in range(starts[u], starts[u + 1]):
        first = adjacency.edges[slot]
        if not state.live[first] or state.shares[first] + state.errors[first] < least:
            continue
        other_slot = search(
            adjacency.neighbours, starts[v], starts[v + 1], adjacency.neighbours[slot]
        )
        if other_slot < 0:
            continue
        second = adjacency.edges[other_slot]
        if state.live[second] and state.shares[second] + state.errors[second] >= least:
            thirds[count] = adjacency.neighbours[slot]
            count += 1
            if count >= limit:
                break
    return count


@bare_kernel
def _prove_by_share(
    adjacency: Adjacency, state: _State, edge: int, u: int, v: int, thirds: Ints
) -> tuple[int, int]:
    """How often u, v and some `thirds` are proved to be a whole event, and how many thirds.

    An edge that is shown to have no event left stops being live.
    """
    low = state.shares[edge] - state.errors[edge]
    high = state.shares[edge] + state.errors[edge]
    most_events = min(state.totals[u], state.totals[v])
    count = 0
    if most_events:
        enough = np.inf if most_events == 1 else max(2.0, 2 / high)
        count = _list_thirds(adjacency, state, u, v, -np.inf, enough, thirds)
    if not most_events or high * (count + 1) < 1:
        state.live[edge] = False
        return _CONTRADICTION if low > 0 else 0, 0
    if low <= 0:
        return 0, 0
    is_fraction = np.ceil(low) > high
    if count == 0:
        return _CONTRADICTION if is_fraction else int(np.ceil(low)), 0
    if count == 1 and is_fraction:
        return 1, 1
    if most_events > 1 and high * (count + 1) >= 2:
        return 0, 0
    # The pair has one event, which gives each of its other pairs as much (Lemma 9).
    count = _list_thirds(adjacency, state, u, v, low, np.inf, thirds)
    if high * (count + 1) < 1:
        return _CONTRADICTION, 0
    return int(high * count < 1), count


@bare_kernel
def _subtract_event(adjacency: Adjacency, state: _State, members: Ints, times: int) -> bool:
    """False if the shares do not hold the event."""
    share = times / (len(members) - 1)
    for place, vertex in enumerate(members):
        state.totals[vertex] -= times
        start, stop = adjacency.starts[vertex], adjacency.starts[vertex + 1]
        for other in members[place + 1 :]:
            slot = search(adjacency.neighbours, start, stop, other)
            if slot < 0 or not state.live[adjacency.edges[slot]]:
                return False
            edge = adjacency.edges[slot]
            state.shares[edge] -= share
            if state.shares[edge] + state.errors[edge] <= 0:
                return False
        if state.totals[vertex] < 0:
            return False
    return True


@kernel
def _peel_round(
    adjacency: Adjacency, edges: Ints, state: _State, vertices: Ints, members: Ints
) -> tuple[Ints, Ints, Ints, Ints, Ints, int]:
    """Returns the events' sizes, members, times and edges; the vertices to try next; and the
    edge at which the shares contradict each other, or -1.
    """
    sizes, all_members, all_times, proving, changed = [0][:0], [0][:0], [0][:0], [0][:0], [0][:0]
    failed = -1
    for vertex in vertices:
        state.queued[vertex] = False
        for edge in adjacency.edges[adjacency.starts[vertex] : adjacency.starts[vertex + 1]]:
            if not state.live[edge] or failed >= 0:
                continue
            u, v = edges[edge, 0], edges[edge, 1]
            times, size = _prove_by_share(adjacency, state, edge, u, v, members)
            if times == 0 and state.live[edge]:
                continue
            size = insert(members, insert(members, size, u), v)
            if times < 0 or (
                times and not _subtract_event(adjacency, state, members[:size], times)
            ):
                failed = edge
            elif times:
                sizes.append(size)
                all_times.append(times)
                proving.append(edge)
            for member in members[:size]:
                if times > 0:
                    all_members.append(member)
                if not state.queued[member]:
                    state.queued[member] = True
                    changed.append(member)
    events = np.array(sizes), np.array(all_members), np.array(all_times), np.array(proving)
    return (*events, np.array(changed).astype(np.int32), failed)
