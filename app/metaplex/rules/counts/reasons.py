"""Why the counts rule holds a set of vertices to be proved, ruled out or merely probable.

The reasons are in words that a person can check against their own table.
"""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from metaplex.core.complex import Complex, locate_faces
from metaplex.errors import counted
from metaplex.rules.counts.admission import inference_of, scored_candidates
from metaplex.rules.counts.residual import ResidualCounts
from metaplex.runtime.arrays import Ints

_MOST_NAMES = 8
_MOST_EVENTS_ARGUED = 3
_NUMBER_WORDS = dict(enumerate(["three", "four", "five", "six", "seven", "eight", "nine"], 3))


class _Witness(NamedTuple):
    """A vertex, how many events it shares with each of a set, and how many must hold them all."""

    vertex: int
    others: list[int]
    pair_counts: list[int]
    at_least: int


def verdict(complex_: Complex, vertices: Ints, row: int) -> dict[str, Any]:
    """For a candidate, which is the simplex `row` or, if that is negative, was rejected."""
    dim = len(vertices) - 1
    if row >= 0 and (stored := complex_.levels[dim].evidence):
        evidence = stored.take(row)
    else:
        scored = scored_candidates(complex_, dim)
        (candidate,) = scored.rows_of(locate_faces(complex_.levels, vertices[None]))
        evidence = scored.evidence.take(candidate)
    at_least, at_most, probability = (value.item() for value in evidence)
    cut = complex_.outcomes[dim].threshold or 0.0
    argument = _Argument(complex_, vertices)
    if at_least:
        reason = argument.proof()
    elif not at_most:
        reason = argument.disproof()
    else:
        reason = (
            f"{argument.doubt(int(at_most))} The estimated probability that they all met is "
            f"{probability:g}, and a set of {dim + 1} needs {cut:g}."
        )
    return {
        "status": "admitted" if row >= 0 else "rejected",
        "reason": reason,
        "at_least": at_least,
        "at_most": at_most,
        "probability": probability,
        "support": probability,
        "threshold": cut,
        "margin": round(probability - cut, 12),
    }


def verdict_above(complex_: Complex, vertices: Ints) -> dict[str, Any] | None:
    """What is proved of a set that is too large to have been built, if anything."""
    argument = _Argument(complex_, vertices)
    if not argument.at_least or not argument.all_pairs_listed:
        return None
    not_built = f"The build stopped at sets of {complex_.dim + 1}, so it is not a simplex."
    return {
        "status": "above_max_dim",
        "reason": f"{argument.proof()} {not_built}",
        "at_least": argument.at_least,
        "at_most": argument.at_most,
        "probability": 1.0,
    }


class _Argument:
    """The counts around one set of vertices: as they were given, and as peeling left them."""

    def __init__(self, complex_: Complex, vertices: Ints) -> None:
        inference = inference_of(complex_.network, complex_.options)
        self._given = inference.counts
        self._residual = inference.residual
        self._proved = inference.proved
        self._event_starts = self._proved.events.starts
        self._labels = complex_.network.labels
        self._members = vertices.tolist()
        self._all = f"all {_NUMBER_WORDS.get(len(vertices), len(vertices))}"
        self._events = self._events_holding(self._members)
        self._event_times = int(self._proved.events.times[self._events].sum())
        self._witness = _best_witness(self._residual, self._members)
        self.at_least = self._event_times + (self._witness.at_least if self._witness else 0)

    @property
    def all_pairs_listed(self) -> bool:
        """A witness can prove a set that has a pair that was left out."""
        pair_counts = _pair_counts(self._given, self._members)
        return all(v in pair_counts[u] for u, v in combinations(self._members, 2))

    @property
    def at_most(self) -> int:
        """For a set whose pairs are all edges."""
        edge, _ = self._tightest_edge()
        return self._event_times + int(self._residual.group_capacity[edge])

    def proof(self) -> str:
        """First what the given table shows at a glance; then, if there is more, all of it."""
        sentences = []
        direct = _best_witness(self._given, self._members)
        if direct:
            sentences.append(self._deduction(self._given, direct))
            if direct.at_least >= self.at_least:
                return sentences[0]
        if len(self._events):
            sentences.append(f"Of the whole events proved, {self._event_times:,} held {self._all}.")
            sentences += self._proofs_of_events()
        if self._witness:
            deduction = self._deduction(self._residual, self._witness)
            sentences.append(f"Apart from the proved events, {deduction}")
        return " ".join(sentences)

    def disproof(self) -> str:
        """Why no event can have held the set."""
        edge, ends = self._tightest_edge()
        if self._residual.pairs_high[edge]:
            vertex = min(ends, key=self._residual.excess.__getitem__)
            events = counted(int(self._residual.totals[vertex]), "event")
            return (
                f"No proved event holds {self._all}. Apart from those, {self._name(vertex)} is "
                f"in {events}, and the counts of its pairs add up to just that. With no singleton "
                "events, each was a pair."
            )
        shared = int(self._given.pairs[edge])
        example = self._proof_of_event(int(self._events_holding(ends)[0]))
        if self._given.form == "fractional":
            return (
                f"Proved events make up all the weight of {self._names(ends)}, and none held "
                f"{self._all}. {example}"
            )
        return (
            f"{self._names(ends)} share {counted(shared, 'event')}. The counts prove who was in "
            f"{'it' if shared == 1 else 'each'}, and none held {self._all}. {example}"
        )

    def doubt(self, at_most: int) -> str:
        """What the counts leave open."""
        edge, ends = self._tightest_edge()
        given = int(self._given.pairs[edge])
        left = int(self._residual.pairs[edge])
        why = f"{self._names(ends)} share {counted(given, 'event')}"
        if self._residual.slack is not None:
            events = counted(at_most, "event")
            why = f"By their weight, {self._names(ends)} share at most {events} not yet proved"
        elif left < given:
            why += f", and {given - left:,} of those are proved not to hold {self._all}"
        if at_most < left:
            vertex = min(ends, key=self._residual.excess.__getitem__)
            why += f"; the pairs of {self._name(vertex)} exceed its total by only {at_most:,}"
        upper_bound = f"{why}, so at most {at_most:,} held {self._all}."
        closest = _closest_witness(self._given, self._members)
        if closest is None:
            return upper_bound
        return f"{self._premise(self._given, closest)}, which is too few for a proof. {upper_bound}"

    def _premise(self, counts: ResidualCounts, witness: _Witness) -> str:
        """A witness's total, and its pairs' counts."""
        shared = int(counts.shared_events[witness.vertex])
        events = counted(shared, "event")
        if not counts.total_known[witness.vertex] or counts.totals[witness.vertex] != shared:
            events = f"at most {events} with others"
        pairs = zip(witness.pair_counts, map(self._name, witness.others), strict=True)
        or_more = "" if counts.slack is None else " or more"
        phrases = [f"{count:,}{or_more} with {label}" for count, label in pairs]
        return f"{self._name(witness.vertex)} is in {events}, {_join(phrases)}"

    def _deduction(self, counts: ResidualCounts, witness: _Witness) -> str:
        premise = self._premise(counts, witness)
        return f"{premise}, so at least {witness.at_least:,} held {self._all}."

    def _proofs_of_events(self) -> list[str]:
        """The steps that proved the first few events that hold the set, and what that leaves."""
        argued = self._events[:_MOST_EVENTS_ARGUED].tolist()
        sentences = [self._proof_of_event(event, event != argued[0]) for event in argued]
        rest = self._event_times - int(self._proved.events.times[argued].sum())
        if rest:
            sentences.append(f"The list of events has the other {rest:,}.")
        return sentences

    def _proof_of_event(self, event: int, is_further: bool = False) -> str:
        """The step that proved a whole event."""
        events = self._proved.events
        members = events.members[self._event_starts[event] : self._event_starts[event + 1]].tolist()
        witnesses = self._proved.witnesses[event].tolist()
        times = int(events.times[event])
        if self._given.form == "fractional":
            from_given_counts = event == 0
            step = (
                f"each such event gives a pair 1/{len(members) - 1}, and the weight of "
                f"{self._names(witnesses)} cannot be made up otherwise from their common neighbours"
            )
        elif witnesses[0] == witnesses[1]:
            from_given_counts = self._events_holding(witnesses[:1])[0] == event
            step = (
                f"{self._name(witnesses[0])} shares {counted(times, 'event')} with each of the "
                "others, and has no further event with anyone"
            )
        else:
            from_given_counts = event == 0
            shared = int(self._proved.witness_counts[event])
            others = [member for member in members if member not in witnesses]
            exceptions = "none" if times == shared else f"at most {shared - times:,}"
            lacking = f"lacked {self._names(others, 'or')}, or " if others else ""
            step = (
                f"{self._names(witnesses)} share {counted(shared, 'event')}, and by their common "
                f"neighbours' counts {exceptions} can have {lacking}held anyone else"
            )
        opening = "" if from_given_counts else "apart from the events proved before it, "
        subject = "Another was" if is_further else "One was"
        if times > 1:
            subject = f"{times:,} more were" if is_further else f"{times:,} were"
        return f"{subject} just {self._names(members)}: {opening}{step}."

    def _events_holding(self, members: Sequence[int]) -> Ints:
        """The proved events that hold all of some vertices."""
        slots = np.flatnonzero(np.isin(self._proved.events.members, members))
        event_of_slot = np.searchsorted(self._event_starts, slots, "right") - 1
        events, members_held = np.unique(event_of_slot, return_counts=True)
        holding: Ints = events[members_held == len(members)]
        return holding

    def _tightest_edge(self) -> tuple[int, list[int]]:
        """The set's edge that the fewest groups can hold, and its ends.

        Of equals, one with no count left comes first.
        """
        residual = self._residual
        edges = [residual.adjacency.edge_between(*pair) for pair in combinations(self._members, 2)]
        edge = min(
            edges, key=lambda edge: (residual.group_capacity[edge], residual.pairs_high[edge])
        )
        return edge, residual.edges[edge].tolist()

    def _name(self, vertex: int) -> str:
        """A vertex's label, in quotes if it could be taken for several in a list."""
        label = str(self._labels[vertex])
        return f"'{label}'" if "," in label or " and " in label else label

    def _names(self, vertices: Iterable[int], conjunction: str = "and") -> str:
        names = [self._name(vertex) for vertex in vertices]
        if len(names) > _MOST_NAMES:
            names = [*names[: _MOST_NAMES - 1], f"{len(names) - _MOST_NAMES + 1:,} others"]
        return _join(names, conjunction)


def _join(phrases: list[str], conjunction: str = "and") -> str:
    """'a, b and c'."""
    if len(phrases) == 1:
        return phrases[0]
    return f"{', '.join(phrases[:-1])} {conjunction} {phrases[-1]}"


def _best_witness(counts: ResidualCounts, members: list[int]) -> _Witness | None:
    """The vertex that gives the best positive lower bound; of equals, one of the set itself."""
    pair_counts = _pair_counts(counts, members)
    common_neighbours = sorted(set.intersection(*map(set, pair_counts.values())))
    witnesses = [_witness(counts, pair_counts, vertex) for vertex in members + common_neighbours]
    best = max(witnesses, key=lambda witness: witness.at_least)
    return best if best.at_least > 0 else None


def _closest_witness(counts: ResidualCounts, members: list[int]) -> _Witness | None:
    """The member with a known total whose bound comes closest to a proof."""
    pair_counts = _pair_counts(counts, members)
    known = [member for member in members if counts.total_known[member]]
    witnesses = [_witness(counts, pair_counts, member) for member in known]
    return max(witnesses, key=lambda witness: witness.at_least, default=None)


def _pair_counts(counts: ResidualCounts, members: list[int]) -> dict[int, dict[int, int]]:
    """For each member, its count with each of its neighbours."""
    adjacency = counts.adjacency
    by_member = {}
    for member in members:
        neighbours = adjacency.neighbours[adjacency.slots(member)].tolist()
        pairs = counts.pairs[adjacency.edges[adjacency.slots(member)]].tolist()
        by_member[member] = dict(zip(neighbours, pairs, strict=True))
    return by_member


def _witness(
    counts: ResidualCounts, pair_counts: dict[int, dict[int, int]], vertex: int
) -> _Witness:
    others = [member for member in pair_counts if member != vertex]
    shared = [pair_counts[member].get(vertex, 0) for member in others]
    bound = sum(shared) - (len(others) - 1) * int(counts.shared_events[vertex])
    return _Witness(vertex, others, shared, bound)
