"""Brandes's dependencies of `WIDTH` sources at once, from their distances.

Sources that lie close together have nearly the same tight arcs. So an arc is listed once, with a
mask of the lanes in which it is tight, and one vector operation serves all of those. Where lanes
disagree about the order of two nodes, an arc is scheduled again for the lanes that had to wait.

Invariant: in each lane, an arc is scheduled after all the tight arcs that enter its tail.
"""

from typing import NamedTuple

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
from metaplex.runtime.arrays import TOLERANCE, Bools, Floats, Ints, bare_kernel, helper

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


class Dependencies:
    """Scratch space for one thread, and the `totals` of all the sources that it has been given."""

    def __init__(self, incoming: Graph) -> None:
        size, arc_count = incoming.size, len(incoming.heads)
        self._incoming = incoming
        self._heads = np.repeat(np.arange(size, dtype=np.uint32), np.diff(incoming.starts))
        # These lists have a spare entry, because kernels write to them before they decide.
        tails, heads = np.empty((2, arc_count + 1), np.uint32)
        masks = np.empty(arc_count + 1, np.uint16)
        self._tight = _TightArcs(np.zeros(size + 1, np.uint32), tails, heads, masks)
        capacity = WIDTH * arc_count + 1
        self._schedule = _Schedule(np.empty(capacity, np.uint32), np.empty(capacity, np.uint16))
        stack, next_arcs = np.empty((2, size), np.uint32)
        done, wanted = np.zeros((2, size), np.uint16)
        self._progress = _Progress(done, stack, wanted, next_arcs)
        self._order = np.arange(size + 1, dtype=np.uint32)
        self._walk_counts = new_table(size)
        self.totals = np.zeros(size)

    def add(self, sources: Ints, table: Floats) -> Bools:
        """Add the dependencies of sources whose distances are in `table`, which is overwritten.

        Return which of them were left out, because their tight arcs have no order.
        """
        lanes, has_ties = _find_tight_arcs(self._incoming, self._heads, table, self._tight)
        lanes &= (1 << len(sources)) - 1
        roots = self._order[:-1].copy()
        lanes, length = _make_schedule(
            self._tight, lanes, roots, self._order, self._progress, self._schedule
        )
        schedule = _Schedule(
            self._schedule.arcs[:length], self._schedule.masks[:length] & np.uint16(lanes)
        )
        sources = sources.astype(np.int32)
        if has_ties:
            _count_walks(self._tight, schedule, sources, self._walk_counts)
        _accumulate(self._tight, schedule, sources, has_ties, self._walk_counts, table, self.totals)
        left_out: Bools = (lanes >> np.arange(len(sources))) & 1 == 0
        return left_out


@bare_kernel
def _find_tight_arcs(
    incoming: Graph, heads: Indices, table: Floats, tight: _TightArcs
) -> tuple[int, bool]:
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
            tied |= entered & mask
            entered |= mask
        unreached |= mask_below(splat(0.0), limit) & ~entered
    # Closing the gaps in the same loop would make each load wait for the comparison before it.
    count = 0
    for arc in range(np.uint64(len(tails))):
        tail, head, mask = tails[arc], heads[arc], tight.masks[arc]
        slot = np.uint64(count)
        tight.tails[slot], tight.heads[slot], tight.masks[slot] = tail, head, mask
        count += mask != 0
        tight.starts[head + 1] = count
    return _ALL_LANES & ~unreached, tied != 0


@bare_kernel
def _make_schedule(
    tight: _TightArcs,
    lanes: int,
    roots: Indices,
    order: Indices,
    progress: _Progress,
    schedule: _Schedule,
) -> tuple[int, int]:
    """Return the `lanes` that have no cycle, and the length of the schedule.

    `order` gets the nodes as they finish. As the next sources' `roots`, few of them have to wait.
    """
    done, stack, wanted, next_arcs = progress
    for node in range(len(done)):
        done[node] = 0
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


@bare_kernel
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


@bare_kernel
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
