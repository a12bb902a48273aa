"""Cover the counts with events, greedily, as the triangles' probabilities suggest.

A pair with a low count and clear triangles all but names the other members of its events, so such
pairs go first. An event grows from its pair by the likeliest common neighbour, for as long as there
is a likely one who has a count left with every member. It is subtracted from the counts, and from
the triangles' expected numbers of events, before the next one grows. Noise on the order and on the
odds makes covers differ where the counts leave doubt.
"""

import math
from typing import NamedTuple

import numpy as np

from metaplex.network.events import EventList
from metaplex.rules.counts.classifier import CERTAIN, Float32s, Prediction, logistic
from metaplex.rules.counts.residual import Adjacency, ResidualCounts, Triangles, scatter_sum
from metaplex.runtime.arrays import Floats, Ints, bare_kernel, insert, kernel, offsets, search
from metaplex.runtime.interpreted import interpretable

_ORDER_NOISE = 0.5
_ODDS_NOISE = 0.7
_LEAST_LOG_ODDS = -3.0
"""A less likely triangle is never tried."""
_LEAST_SCORE = -1.0
"""A vertex joins an event if its log-odds, with the noise, are above this."""
_USED_UP = 0.3
"""A triangle with fewer expected events left starts and extends no more."""
_LARGEST_SIMULATED = 25
"""The classifier has met no larger event."""


class Cover(NamedTuple):
    """Events of three or more that fit into the counts."""

    events: EventList
    log_odds: Floats
    """Of the least likely triangle by which each event grew."""
    left: Ints
    """What is left of each pair's count."""


class Guide(NamedTuple):
    """The counts to cover, and the triangles on each edge that are worth trying."""

    edges: Ints
    adjacency: Adjacency
    pairs: Ints
    starts: Ints
    """Each edge's part of `triangles` and `thirds`."""
    triangles: Ints
    thirds: Ints
    log_odds: Float32s
    expected: Floats
    """For each triangle, the number of events that hold it, if any does."""
    difficulty: Floats
    """For each edge, the log of its count times the doubt about its triangles."""

    @classmethod
    def of(
        cls, counts: ResidualCounts, pairs: Ints, triangles: Triangles, prediction: Prediction
    ) -> "Guide":
        """From the classifier's prediction for some triangles."""
        prediction = _with_crowds(counts, pairs, triangles, prediction)
        tried = np.flatnonzero(prediction.log_odds > _LEAST_LOG_ODDS)
        log_odds = prediction.log_odds[tried]
        probability = logistic(log_odds).astype(np.float64)
        sides = triangles.sides[tried]
        by_edge = np.argsort(sides.ravel(), kind="stable").astype(np.int32)
        variance = scatter_sum(sides, probability * (1 - probability), len(pairs))
        doubt = variance / scatter_sum(sides, probability, len(pairs)).clip(min=1e-9)
        return cls(
            counts.edges,
            counts.adjacency,
            pairs,
            starts=offsets(np.bincount(sides.ravel(), minlength=len(pairs))),
            triangles=by_edge // 3,
            thirds=triangles.corners[tried].ravel()[by_edge],
            log_odds=log_odds,
            expected=prediction.expected[tried] / probability,
            difficulty=np.log(pairs.clip(min=1) * (doubt + 0.01)),
        )

    def cover(self, generator: np.random.Generator) -> Cover:
        """One random cover."""
        edges = np.flatnonzero(np.diff(self.starts))
        noise = generator.normal(0, _ORDER_NOISE, len(edges))
        order = edges[np.argsort(self.difficulty[edges] + noise)]
        scores = self.log_odds + generator.logistic(0, _ODDS_NOISE, len(self.log_odds))
        vertex_count = len(self.adjacency.starts) - 1
        state = _State(
            left=self.pairs.copy(),
            expected=self.expected.copy(),
            scores=scores,
            slots=np.empty(vertex_count, np.int64),
            members=np.empty(vertex_count, np.int32),
            is_member=np.zeros(vertex_count, np.int8),
        )
        sizes, members, times, weakest = _cover(self, state, order)
        events = EventList(sizes, members.astype(np.int32), times)
        return Cover(events, self.log_odds[weakest].astype(np.float64), state.left)


def _with_crowds(
    counts: ResidualCounts, pairs: Ints, triangles: Triangles, prediction: Prediction
) -> Prediction:
    """Without totals, trust a triangle whose sides have one count and equally many triangles.

    That is how the inside of a very large event looks, and hardly anything else.
    """
    triangle_counts = np.bincount(triangles.sides.ravel(), minlength=len(pairs))
    no_total = ~counts.total_known[counts.edges].any(axis=1)
    in_crowd = no_total & (triangle_counts + 2 > _LARGEST_SIMULATED)
    rows = np.flatnonzero(in_crowd[triangles.sides].all(axis=1))
    for of_edges in (pairs, triangle_counts):
        first, second, third = of_edges[triangles.sides[rows].T]
        rows = rows[(first == second) & (second == third)]
    log_odds, expected = prediction.log_odds.copy(), prediction.expected.copy()
    log_odds[rows] = CERTAIN
    expected[rows] = pairs[triangles.sides[rows, 0]]
    return Prediction(log_odds, expected)


class _State(NamedTuple):
    """What is left of the pairs' counts and the triangles' events, and room for one event."""

    left: Ints
    expected: Floats
    scores: Floats
    slots: Ints
    """The places in `Guide.thirds` of the vertices that can still join."""
    members: Ints
    is_member: Ints


@interpretable(steps=lambda guide, *_: 100 * len(guide.thirds))
@kernel
def _cover(guide: Guide, state: _State, order: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """Returns the events' sizes, members, times and least likely triangles."""
    sizes = [0][:0]
    members = [0][:0]
    all_times = [0][:0]
    all_weakest = [0][:0]
    for edge in order:
        while state.left[edge] > 0:
            size, times, weakest = _grow(guide, state, edge)
            if size == 2:
                break
            _subtract(guide, state, state.members[:size], times)
            sizes.append(size)
            all_times.append(times)
            all_weakest.append(weakest)
            for place in range(size):
                members.append(int(state.members[place]))
    return (
        np.array(sizes, np.int64),
        np.array(members, np.int64),
        np.array(all_times, np.int64),
        np.array(all_weakest, np.int64),
    )


@bare_kernel
def _edge_between(adjacency: Adjacency, u: int, v: int) -> int:
    slot = search(adjacency.neighbours, adjacency.starts[u], adjacency.starts[u + 1], v)
    return int(adjacency.edges[slot]) if slot >= 0 else -1


@bare_kernel
def _grow(guide: Guide, state: _State, edge: int) -> tuple[int, int, int]:
    """Grow an event in `state.members`. Returns its size, times and least likely triangle."""
    joinable = 0
    for slot in range(guide.starts[edge], guide.starts[edge + 1]):
        triangle = guide.triangles[slot]
        if state.expected[triangle] > _USED_UP and state.scores[triangle] > _LEAST_SCORE:
            state.slots[joinable] = slot
            joinable += 1
    size = 0
    weakest = -1
    times = state.left[edge]
    for vertex in guide.edges[edge]:
        size = insert(state.members, size, vertex)
        joinable = _keep_partners(guide, state, joinable, vertex)
    while True:
        slot = _likeliest(guide, state, joinable, state.left[edge] if size > 2 else 0)
        if slot < 0:
            return size, times, weakest
        vertex, triangle = guide.thirds[slot], guide.triangles[slot]
        if size == 2:
            times = min(times, max(1, int(state.expected[triangle] + 0.5)))
        if size == 2 or guide.log_odds[triangle] < guide.log_odds[weakest]:
            weakest = triangle
        for member in state.members[:size]:
            times = min(times, state.left[_edge_between(guide.adjacency, vertex, member)])
        size = insert(state.members, size, vertex)
        joinable = _keep_partners(guide, state, joinable, vertex)


@bare_kernel
def _keep_partners(guide: Guide, state: _State, joinable: int, member: int) -> int:
    """Keep the slots whose vertices have a count left with a new member. Returns how many."""
    kept = 0
    for slot in state.slots[:joinable]:
        edge = _edge_between(guide.adjacency, member, guide.thirds[slot])
        if edge >= 0 and state.left[edge] > 0:
            state.slots[kept] = slot
            kept += 1
    return kept


@bare_kernel
def _likeliest(guide: Guide, state: _State, joinable: int, pair_events: int) -> int:
    """The slot of the vertex to add, or -1.

    The third member need only be in some event with the pair. A later one must be in this one, so
    its odds fall with the share of the `pair_events` that it is expected to miss.
    """
    best = -1
    best_score = _LEAST_SCORE
    for slot in state.slots[:joinable]:
        triangle = guide.triangles[slot]
        score = state.scores[triangle]
        if score > best_score and state.expected[triangle] < pair_events:
            score += math.log(state.expected[triangle] / pair_events)
        if score > best_score:
            best, best_score = slot, score
    return best


@bare_kernel
def _subtract(guide: Guide, state: _State, members: Ints, times: int) -> None:
    for vertex in members:
        state.is_member[vertex] = 1
    for place, low in enumerate(members):
        for high in members[place + 1 :]:
            edge = _edge_between(guide.adjacency, low, high)
            state.left[edge] -= times
            for slot in range(guide.starts[edge], guide.starts[edge + 1]):
                if guide.thirds[slot] > high and state.is_member[guide.thirds[slot]]:
                    state.expected[guide.triangles[slot]] -= times
    for vertex in members:
        state.is_member[vertex] = 0
