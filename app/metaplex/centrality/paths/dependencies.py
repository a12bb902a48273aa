"""Brandes's dependencies of `WIDTH` sources at once, from their distances.

Sources that lie close together have nearly the same tight arcs. So an arc is listed once, with a
mask of the lanes in which it is tight, and one vector operation serves all of those. Where lanes
disagree about the order of two nodes, an arc is scheduled again for the lanes that had to wait.

Invariant: in each lane, an arc is scheduled after all the tight arcs that enter its tail.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaplex.centrality.paths.graph import Graph
from metaplex.centrality.paths.lanes import (
    WIDTH,
    load,
    mask_below,
    masked,
    new_table,
    reciprocal,
    splat,
    store,
    total,
)
from metaplex.runtime.arrays import TOLERANCE, Floats, Ints, bare_kernel, helper

TIE_FACTOR = 1 + TOLERANCE
"""A walk that is longer than the shortest by less than this factor ties with it."""
_ALL_LANES = (1 << WIDTH) - 1

Indices = NDArray[np.uint32]
Masks = NDArray[np.uint16]


class _TightArcs(NamedTuple):
    """The arcs that are tight in some lane, listed by their heads."""

    starts: Indices
    tails: Indices
    heads: Indices
    masks: Masks


class _Schedule(NamedTuple):
    """Tight arcs in the order of counting, each with the lanes that it is counted for."""

    arcs: Indices
    masks: Masks


class _Progress(NamedTuple):
    """The state of a depth-first search for a schedule."""

    done: Masks
    """For each node, the lanes in which the arcs that enter it have been scheduled."""
    stack: Indices
    wanted: Masks
    """For a node on the stack, the lanes that it must finish. It is 0 for all others."""
    next_arcs: Indices
    roots: Indices
    order: Indices
    """The nodes as they finish. As the next sources' `roots`, few of them have to wait."""


class Dependencies:
    """Scratch space for one thread, and the `totals` of all the sources that it has been given."""

    def __init__(self, incoming: Graph) -> None:
        size, arc_count = incoming.size, len(incoming.heads)
        # These lists have a spare entry, because kernels write to them before they decide.
        tails, heads = np.empty((2, arc_count + 1), np.uint32)
        masks = np.empty(arc_count + 1, np.uint16)
        tight = _TightArcs(np.zeros(size + 1, np.uint32), tails, heads, masks)
        capacity = WIDTH * arc_count + 1
        schedule = _Schedule(np.empty(capacity, np.uint32), np.empty(capacity, np.uint16))
        stack, next_arcs, roots = np.empty((3, size), np.uint32)
        done, wanted = np.zeros((2, size), np.uint16)
        finished = np.arange(size + 1, dtype=np.uint32)
        progress = _Progress(done, stack, wanted, next_arcs, roots, finished)
        # Plain tuples, because numba takes far longer to recognise the type of a named one.
        self._tuples = tuple(incoming), tuple(tight), tuple(progress), tuple(schedule)
        self._inverse_counts = new_table(size)
        self.totals = np.zeros(size)

    def add(self, sources: Ints, table: Floats) -> list[int]:
        """Add the dependencies of sources whose distances are in `table`, which is overwritten.

        Return the sources that were left out, because their tight arcs have no order.
        """
        tables = table, self._inverse_counts
        lanes = _add(self._tuples, sources.astype(np.int32), *tables, self.totals)
        return [source for lane, source in enumerate(sources.tolist()) if not lanes >> lane & 1]


@bare_kernel
def _add(
    tuples: tuple[Any, ...], sources: Ints, table: Floats, inverse_counts: Floats, totals: Floats
) -> int:
    """Return the lanes that were added."""
    tight = _TightArcs(*tuples[1])
    schedule = _Schedule(*tuples[3])
    lanes, has_ties = _find_tight_arcs(Graph(*tuples[0]), table, tight)
    lanes &= (1 << len(sources)) - 1
    lanes, length = _make_schedule(tight, lanes, _Progress(*tuples[2]), schedule)
    schedule = _Schedule(schedule.arcs[:length], schedule.masks[:length])
    for step in range(np.uint64(length)):
        schedule.masks[step] &= lanes
    if has_ties:
        _count_walks(tight, schedule, sources, inverse_counts)
    _accumulate(tight, schedule, sources, has_ties, inverse_counts, table, totals)
    return lanes


@helper
def _find_tight_arcs(incoming: Graph, table: Floats, tight: _TightArcs) -> tuple[int, bool]:
    """Return the lanes in which a tight arc enters all but the source, and if two ever do."""
    starts, tails, costs = incoming
    unreached = 0
    tied = 0
    for node in range(np.uint64(len(starts) - 1)):
        limit = load(table, node) * splat(TIE_FACTOR)
        entered = 0
        for arc in range(np.uint64(starts[node]), np.uint64(starts[node + np.uint64(1)])):
            mask = mask_below(load(table, np.uint32(tails[arc])) + splat(costs[arc]), limit)
            tight.masks[arc] = mask
            tight.heads[arc] = node
            tied |= entered & mask
            entered |= mask
        unreached |= mask_below(splat(0.0), limit) & ~entered
    # Closing the gaps in the same loop would make each load wait for the comparison before it.
    count = 0
    for arc in range(np.uint64(len(tails))):
        tail, head, mask = tails[arc], tight.heads[arc], tight.masks[arc]
        slot = np.uint64(count)
        tight.tails[slot], tight.heads[slot], tight.masks[slot] = tail, head, mask
        count += mask != 0
        tight.starts[head + 1] = count
    return _ALL_LANES & ~unreached, tied != 0


@helper
def _make_schedule(
    tight: _TightArcs, lanes: int, progress: _Progress, schedule: _Schedule
) -> tuple[int, int]:
    """Return the `lanes` that have no cycle, and the length of the schedule."""
    done, stack, wanted, next_arcs, roots, order = progress
    for node in range(len(done)):
        done[node], roots[node] = 0, order[node]
    length = 0
    finished = 0
    for root in roots:
        if done[root] == _ALL_LANES:
            continue
        stack[0], wanted[root], next_arcs[root] = root, _ALL_LANES, tight.starts[root]
        depth = 1
        while depth:
            node = stack[np.uint64(depth - 1)]
            waiting = np.int64(0)
            arc = np.uint64(next_arcs[node])
            while arc < tight.starts[node + 1] and not waiting:
                tail = tight.tails[arc]
                waiting = np.int64(tight.masks[arc] & ~done[tail] & wanted[node]) & lanes
                arc += np.uint64(1)
            next_arcs[node] = arc
            if not waiting:
                length = _schedule_ready_lanes(tight, node, lanes, done, schedule, length)
                order[np.uint64(finished)] = node
                finished += done[node] == _ALL_LANES
                wanted[node] = 0
                depth -= 1
            elif wanted[tail]:
                lanes &= ~int(waiting)
            else:
                stack[np.uint64(depth)] = tail
                wanted[tail], next_arcs[tail] = waiting, tight.starts[tail]
                depth += 1
    return lanes, length


@helper
def _schedule_ready_lanes(
    tight: _TightArcs, node: int, lanes: int, done: Masks, schedule: _Schedule, length: int
) -> int:
    """Schedule the arcs into a node, in every lane whose tails are done. Return the new length."""
    arcs = range(np.uint64(tight.starts[node]), np.uint64(tight.starts[node + 1]))
    blocked = np.int64(0)
    for arc in arcs:
        blocked |= np.int64(tight.masks[arc] & ~done[tight.tails[arc]])
    ready = _ALL_LANES & ~(blocked & lanes) & ~np.int64(done[node])
    for arc in arcs:
        mask = np.int64(tight.masks[arc]) & ready
        schedule.arcs[np.uint64(length)], schedule.masks[np.uint64(length)] = arc, mask
        length += mask != 0
    done[node] |= ready
    return length


@helper
def _count_walks(tight: _TightArcs, schedule: _Schedule, sources: Ints, table: Floats) -> None:
    """Fill `table` with one over the number of shortest walks to each node."""
    for node in range(len(table)):
        store(table, node, splat(0.0))
    for lane, source in enumerate(sources):
        table[source, lane] = 1.0
    for step in range(np.uint64(len(schedule.arcs))):
        arc = schedule.arcs[step]
        arriving = masked(load(table, tight.tails[arc]), schedule.masks[step])
        store(table, tight.heads[arc], load(table, tight.heads[arc]) + arriving)
    for node in range(len(table)):
        counts = load(table, node)
        # Multiplying by 0 turns a count that has overflowed into NaN, which reaches the totals.
        store(table, node, reciprocal(counts) + counts * splat(0.0))


@helper
def _accumulate(
    tight: _TightArcs,
    schedule: _Schedule,
    sources: Ints,
    has_ties: bool,
    inverse_counts: Floats,
    shares: Floats,
    totals: Floats,
) -> None:
    """A node's share is its dependency over its number of walks. Without ties, that number is 1."""
    for node in range(len(shares)):
        store(shares, node, splat(0.0))
    for step in range(len(schedule.arcs) - 1, -1, -1):
        arc = schedule.arcs[np.uint64(step)]
        tail, head = tight.tails[arc], tight.heads[arc]
        own_share = load(inverse_counts, head) if has_ties else splat(1.0)
        passed_back = masked(load(shares, head) + own_share, schedule.masks[np.uint64(step)])
        store(shares, tail, load(shares, tail) + passed_back)
    for lane, source in enumerate(sources):
        shares[source, lane] = 0.0
    for node in range(len(shares)):
        dependencies = load(shares, node)
        if has_ties:
            dependencies = dependencies * reciprocal(load(inverse_counts, node))
        totals[node] += total(dependencies)
