"""A list of events. An event is a hyperedge: a set of vertices that acted together."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from metaplex.network.interning import number_runs
from metaplex.runtime.arrays import Ints, offsets, row_keys


class EventList(NamedTuple):
    """Sets of vertices, each with the number of times that it occurred."""

    sizes: Ints
    members: Ints
    """The members of each event in turn, ascending within an event."""
    times: Ints

    @classmethod
    def concatenate(cls, parts: Sequence["EventList"]) -> "EventList":
        """One list after another."""
        return cls(*(np.concatenate(column) for column in zip(*parts, strict=True)))

    @classmethod
    def of_tables(cls, tables: Sequence[Ints]) -> "EventList":
        """One event for each row of some tables of ascending members."""
        sizes = [np.full(len(rows), rows.shape[1], np.int64) for rows in tables]
        all_sizes = np.concatenate([np.empty(0, np.int64), *sizes])
        members = np.concatenate([np.empty(0, np.int32), *(rows.ravel() for rows in tables)])
        return cls(all_sizes, members, np.ones_like(all_sizes))

    @property
    def nbytes(self) -> int:
        """The memory that it holds."""
        return sum(column.nbytes for column in self)

    @property
    def starts(self) -> Ints:
        """Where each event's members start, and where the last event's end."""
        return offsets(self.sizes)

    def take(self, rows: Ints) -> "EventList":
        """Some of the events, in the given order."""
        sizes = self.sizes[rows]
        new_starts = offsets(sizes)
        shifts = np.repeat(self.starts[rows] - new_starts[:-1], sizes)
        members = self.members[np.arange(new_starts[-1]) + shifts]
        return EventList(sizes, members, self.times[rows])

    def by_size(self) -> Iterator[tuple[Ints, Ints]]:
        """For each size, from the largest: the events' rows, and their members as a table."""
        starts = self.starts
        for size in np.unique(self.sizes)[::-1]:
            rows = np.flatnonzero(self.sizes == size)
            yield rows, self.members[starts[rows, None] + np.arange(size)]

    def ranks(self) -> Ints:
        """Number the distinct sets from 0: the smallest first, then by their members."""
        ranks = np.empty(len(self.sizes), np.int64)
        smaller = 0
        for rows, members in reversed([*self.by_size()]):
            distinct, among_equals = np.unique(row_keys(members), return_inverse=True)
            ranks[rows] = smaller + among_equals
            smaller += len(distinct)
        return ranks

    def restricted(self, renumber: Ints) -> "EventList":
        """The same events under ascending new numbers. A vertex whose number is -1 leaves them."""
        members = renumber[self.members]
        kept = members >= 0
        return EventList(np.diff(offsets(kept)[self.starts]), members[kept], self.times)

    def summed(self) -> tuple["EventList", Ints]:
        """Each distinct set once, with the sum of its times, and the row where it came first."""
        members = self.members.astype(np.min_scalar_type(self.members.max(initial=0)))
        firsts, codes = number_runs(self.starts * members.itemsize, members.view(np.uint8))
        if len(firsts) == len(codes):
            return self, firsts
        times = np.bincount(codes, self.times).astype(np.int64)
        return self.take(firsts)._replace(times=times), firsts

    def merged(self) -> "EventList":
        """Each distinct set once: the largest first, then the most frequent, then by members."""
        distinct, _ = self.summed()
        return distinct.take(np.lexsort((distinct.ranks(), -distinct.times, -distinct.sizes)))
