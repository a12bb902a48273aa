"""Which sets of vertices lie in which others, found without listing any faces."""

import numpy as np

from metaplex.network.events import EventList
from metaplex.runtime.arrays import Ints, kernel, offsets, search
from metaplex.runtime.interpreted import interpretable


def maximal(sets: EventList) -> Ints:
    """The rows of those of some distinct sets that lie in no other."""
    inner, _, _ = containing(sets, sets.starts, sets.members, most=2)
    return np.flatnonzero(np.bincount(inner, minlength=len(sets.sizes)) == 1)


def outside(sets: EventList, others: EventList) -> Ints:
    """The rows of those of some sets that lie in none of the others."""
    inner, _, _ = containing(sets, others.starts, others.members, most=1)
    return np.flatnonzero(np.bincount(inner, minlength=len(sets.sizes)) == 0)


def containing(
    sets: EventList, starts: Ints, members: Ints, values: Ints | None = None, most: int = 0
) -> tuple[Ints, Ints, Ints]:
    """Each pair of a set and a list of `members` that holds it, as a row of each.

    The third result is the sum of the `values` at the places where the list holds the set.
    With `most`, no more than so many lists are found for each set.
    """
    if values is None:
        values = np.zeros(len(members), np.int64)
    vertex_count = int(max(members.max(initial=0), sets.members.max(initial=0))) + 1
    list_of_place = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
    by_vertex = np.argsort(members, kind="stable")
    vertex_starts = offsets(np.bincount(members, minlength=vertex_count))
    index = vertex_starts, list_of_place[by_vertex], values[by_vertex]
    found = _intersect(sets.starts, sets.members.astype(np.int32), *index, most)
    return found[:, 0], found[:, 1], found[:, 2]


def _steps_of_intersecting(starts: Ints, members: Ints, vertex_starts: Ints, *_: Ints) -> int:
    """At most, each member's lists are all tried."""
    return len(starts) + 3 * int(np.diff(vertex_starts)[members].sum())


@interpretable(steps=_steps_of_intersecting)
@kernel
def _intersect(
    starts: Ints, members: Ints, vertex_starts: Ints, lists: Ints, values: Ints, most: int
) -> Ints:
    """Try the lists that hold a set's rarest member, by looking each up under the others."""
    found = [(0, 0, 0)][:0]
    for row in range(len(starts) - 1):
        vertices = members[starts[row] : starts[row + 1]]
        rarest = vertices[0]
        for vertex in vertices:
            frequency = vertex_starts[vertex + 1] - vertex_starts[vertex]
            if frequency < vertex_starts[rarest + 1] - vertex_starts[rarest]:
                rarest = vertex
        found_before = len(found)
        for holder in lists[vertex_starts[rarest] : vertex_starts[rarest + 1]]:
            total = 0
            for vertex in vertices:
                place = search(lists, vertex_starts[vertex], vertex_starts[vertex + 1], holder)
                if place < 0:
                    break
                total += values[place]
            else:
                found.append((row, holder, total))
                if len(found) - found_before == most:
                    break
    table = np.empty((len(found), 3), np.int64)
    for row in range(len(found)):
        table[row, 0], table[row, 1], table[row, 2] = found[row]
    return table
