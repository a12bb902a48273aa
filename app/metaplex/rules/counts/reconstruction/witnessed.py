"""The maximal sets that Lemma 2 proves.

A witness proves any set whose members, together, miss fewer than all of its events. So its maximal
sets are the maximal solutions of a knapsack problem, of which there can be exponentially many.
"""

from collections.abc import Iterator
from itertools import accumulate, chain, pairwise

import numpy as np

from metaplex.network.events import EventList
from metaplex.rules.counts.bounds import Proofs
from metaplex.runtime import progress

_MOST_BRANCHES = 2_000
"""For each witness. The first gives its largest set."""


def witnessed_sets(witnesses: Proofs) -> EventList:
    """Each witness's maximal sets of three or more."""
    found = []
    for witness, (start, stop) in enumerate(pairwise(witnesses.starts.tolist())):
        progress.report("Listing the proved groups", witness, len(witnesses.event_counts))
        members = witnesses.members[start:stop].tolist()
        misses = witnesses.misses[start:stop].tolist()
        room = int(witnesses.event_counts[witness]) - 1
        for places in _maximal_choices(misses, room):
            if len(places) > 2:
                found.append(sorted(members[place] for place in places))
    sizes = np.fromiter(map(len, found), np.int64, len(found))
    return EventList(sizes, np.fromiter(chain.from_iterable(found), np.int32), np.ones_like(sizes))


def _maximal_choices(misses: list[int], room: int) -> Iterator[list[int]]:
    """The places in ascending `misses` that fit in `room` together, and leave room for no other."""
    sum_from = [*accumulate(reversed(misses), initial=0)][::-1]
    always = misses.count(0)
    # Each branch has what it chose, its next place, the room left, and the least miss passed over.
    branches = [(list(range(always)), always, room, room + 1)]
    for _ in range(_MOST_BRANCHES):
        if not branches:
            return
        chosen, place, room, least_passed = branches.pop()
        while place < len(misses) and misses[place] <= room:
            passed = min(least_passed, misses[place])
            if room - sum_from[place + 1] < passed:  # The later ones can crowd this one out.
                branches.append((chosen, place + 1, room, passed))
            chosen = [*chosen, place]
            room -= misses[place]
            place += 1
        if room < least_passed:
            yield chosen
