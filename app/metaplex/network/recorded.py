"""The events that a network was made from, kept so that groups can be counted in them."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from metaplex.errors import InputError
from metaplex.network.events import EventList
from metaplex.runtime.arrays import Bools, Ints, Texts, offsets, run_starts, tally


@dataclass(frozen=True, eq=False)
class RecordedEvents:
    """A row for each event. Those with one member, or none left, still count in the exact test."""

    sets: EventList
    names: pa.Array
    """Text, or the events' numbers in the input."""
    min_count: int | None = None
    """If the observed rule has linked the network: the least count of an edge."""
    unlinked: Ints = field(default_factory=lambda: np.empty((0, 2), np.int32))
    """The pairs whose edge the user has removed."""

    @classmethod
    def of_memberships(cls, members: Ints, events: Ints, names: pa.Array) -> "RecordedEvents":
        """From a row for each member of each event, in any order. A repeated row counts once."""
        member_bits = int(members.max(initial=0)).bit_length()
        fits_int32 = len(names).bit_length() + member_bits < 32  # Those sort twice as fast.
        keys: Ints = events.astype(np.int32 if fits_int32 else np.int64)
        keys <<= member_bits
        keys |= members
        if not (keys[1:] > keys[:-1]).all():
            keys.sort()
            if (keys[1:] == keys[:-1]).any():
                keys = keys[run_starts(keys)]
        ascending_members = keys.astype(np.int32)
        ascending_members &= (1 << member_bits) - 1
        keys >>= member_bits
        sizes = tally(keys, len(names))
        return cls(EventList(sizes, ascending_members, np.ones_like(sizes)), names)

    @classmethod
    def of_groups(cls, tables: Sequence[Ints], rows: Sequence[Ints]) -> "RecordedEvents":
        """From tables of ascending members, and where each of their rows stood in the input."""
        numbers = np.concatenate(rows) + 1
        order = np.argsort(numbers)
        return cls(EventList.of_tables(tables).take(order), pa.array(numbers[order]))

    def __len__(self) -> int:
        return len(self.names)

    @property
    def nbytes(self) -> int:
        """Roughly the memory that it holds, with `distinct`."""
        return 2 * self.sets.nbytes + int(self.names.nbytes)

    @cached_property
    def distinct(self) -> EventList:
        """Each set once, with the number of events that it was."""
        return self.sets.summed()[0]

    @cached_property
    def _totals(self) -> Ints:
        return tally(self.sets.members, int(self.sets.members.max(initial=-1)) + 1)

    def linked_from(self, min_count: int | None) -> "RecordedEvents":
        """The same events, for a network whose edges are the pairs from that count up."""
        changed = copy(self)  # It keeps what is cached.
        changed.__dict__["min_count"] = min_count
        return changed

    def totals(self, vertex_count: int) -> Ints:
        """In how many events each vertex is."""
        totals = np.zeros(vertex_count, np.int64)
        totals[: len(self._totals)] = self._totals
        return totals

    def shared_totals(self, vertex_count: int) -> Ints:
        """In how many events each vertex is with others."""
        alone = self.sets.members[self.sets.starts[:-1][self.sets.sizes == 1]]
        return self.totals(vertex_count) - np.bincount(alone, minlength=vertex_count)

    def only(self, kept: Bools) -> "RecordedEvents":
        """Some of the events."""
        rows = np.flatnonzero(kept)
        return replace(self, sets=self.sets.take(rows), names=self.names.take(rows))

    def restricted(self, renumber: Ints) -> "RecordedEvents":
        """The same under ascending new numbers. A vertex whose number is -1 leaves its events."""
        unlinked = renumber[self.unlinked]
        unlinked = unlinked[(unlinked >= 0).all(axis=1)]
        return replace(self, sets=self.sets.restricted(renumber), unlinked=unlinked)

    def without_edges(self, edges: Ints) -> "RecordedEvents":
        """The same events, with some more pairs that no rule may link."""
        return replace(self, unlinked=np.concatenate([self.unlinked, edges]))

    def holding(self, vertices: Ints) -> Ints:
        """The rows of the events that hold all of some vertices."""
        places = np.flatnonzero(np.isin(self.sets.members, vertices))
        rows = np.searchsorted(self.sets.starts, places, side="right") - 1
        return np.flatnonzero(np.bincount(rows) == len(vertices))

    def companions(self, vertices: Bools) -> Ints:
        """The members, with repeats, of the events that hold any of some vertices."""
        sets = self.sets
        holds_one = np.diff(offsets(vertices[sets.members])[sets.starts]) > 0
        return sets.members[np.repeat(holds_one, sets.sizes)]

    def names_of(self, rows: Ints) -> list[str]:
        """What to call some events."""
        return [str(name) for name in self.names.take(rows).to_pylist()]

    def saved(self, ids: Texts) -> dict[str, Any]:
        """As JSON values. `members` lists each event's members in turn, as places in `ids`."""
        return {
            "ids": ids.tolist(),
            "names": self.names.to_pylist(),
            "sizes": self.sets.sizes.tolist(),
            "members": self.sets.members.tolist(),
            "min_count": self.min_count,
            "unlinked": self.unlinked.tolist(),
        }

    @classmethod
    def restored(cls, saved: Mapping[str, Any], ids: Texts) -> "RecordedEvents":
        """What `saved` gave, for a network that may have lost or gained vertices since."""
        try:
            renumber = pd.Index(ids, dtype=object).get_indexer(saved["ids"]).astype(np.int32)
            names = pa.array(saved["names"])
            if sum(saved["sizes"]) != len(saved["members"]):
                raise ValueError
            events = np.repeat(np.arange(len(names)), np.array(saved["sizes"], np.uint32))
            members = renumber[np.array(saved["members"], np.uint32)]
            recorded = cls.of_memberships(members[members >= 0], events[members >= 0], names)
            unlinked = np.sort(renumber[np.array(saved["unlinked"], np.uint32).reshape(-1, 2)])
            min_count = saved["min_count"] and max(1, int(saved["min_count"]))
        except (KeyError, IndexError, TypeError, ValueError, OverflowError):
            raise InputError("The saved events are damaged. Save or export them again.") from None
        return replace(recorded, min_count=min_count, unlinked=unlinked[unlinked[:, 0] >= 0])
