"""Fit events into the pairs' counts, one after another."""

from typing import NamedTuple

import numpy as np

from metaplex.network.events import EventList
from metaplex.runtime.arrays import Ints, bare_kernel, offsets
from metaplex.runtime.interpreted import interpretable


class EventPairs(NamedTuple):
    """The edges that the members of each event make with one another."""

    starts: Ints
    edges: Ints

    @classmethod
    def of(cls, events: EventList, edges: Ints) -> "EventPairs":
        """A pair that is not among the sorted `edges` gets -1."""
        edge_keys = edges[:, 0].astype(np.int64) << 32 | edges[:, 1]
        starts = offsets(events.sizes * (events.sizes - 1) // 2)
        found = np.empty(starts[-1], np.int32)
        for rows, members in events.by_size():
            low, high = np.triu_indices(members.shape[1], 1)
            keys = members[:, low].astype(np.int64) << 32 | members[:, high]
            places = np.searchsorted(edge_keys, keys).clip(max=len(edges) - 1)
            places[edge_keys[places] != keys] = -1
            found[starts[rows, None] + np.arange(len(low))] = places
        return cls(starts, found)

    def least(self, values: Ints) -> Ints:
        """For each event, the least value of those of its pairs that are edges."""
        padded = np.append(values, np.iinfo(values.dtype).max)
        return np.minimum.reduceat(padded[self.edges], self.starts[:-1])


def pack(events: EventList, edges: Ints, pairs: Ints) -> tuple[Ints, Ints]:
    """How many of its times each clique gets, after those before it, and the counts left."""
    times = events.times.copy()
    left = pairs.copy()
    _take_in_turn(EventPairs.of(events, edges), times, left)
    return times, left


@interpretable()
@bare_kernel
def _take_in_turn(pairs: EventPairs, times: Ints, left: Ints) -> None:
    for event in range(len(times)):
        edges = pairs.edges[pairs.starts[event] : pairs.starts[event + 1]]
        for edge in edges:
            times[event] = min(times[event], left[edge])
        for edge in edges:
            left[edge] -= times[event]
