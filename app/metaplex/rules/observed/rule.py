"""The observed rule: admit exactly the sets that at least `min_count` events held."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from metaplex.core.complex import Complex, Level, Observations, Outcome, locate
from metaplex.errors import InputError, LimitError, counted, first_few
from metaplex.network import projection
from metaplex.network.assembly import drop_isolated
from metaplex.network.events import EventList
from metaplex.network.network import Network
from metaplex.network.recorded import RecordedEvents
from metaplex.options import BuildOptions
from metaplex.rules.containment import containing
from metaplex.rules.observed import admission, limits
from metaplex.rules.observed.maximal import maximal_frequent, without_pairs
from metaplex.rules.rule import Admission, Rule, Support, Threshold
from metaplex.rules.whole_groups import WholeGroups
from metaplex.runtime.arrays import Floats, Ints

_MOST_EVENTS_NAMED = 100


class ObservedRule(Rule):
    """A candidate's support is the number of events that held it."""

    threshold = Threshold(
        option="min_count",
        column="min_count",
        sweep_values=(1, 2, 3, 5, 10, 20, 50),
        curve_values=(*range(1, 11), 12, 15, 20, 25, 30, 40, 50, 75, 100, 200, 500, 1000),
    )

    def prepare(self, network: Network, options: BuildOptions) -> Network:
        """Link the pairs that reach `min_count`."""
        is_first_linking = _events_of(network).min_count is None
        with limits.advising(network, options):
            network = projection.linked_from(network, options.min_count, options)
        if is_first_linking and options.drop_lone_vertices:
            return drop_isolated(network)
        return network

    def admit(self, network: Network, options: BuildOptions, levels: list[Level]) -> Admission:
        """Count each candidate in the events, and test it given its faces."""
        with limits.advising(network, options):
            limits.check_largest_event(network, options)
            return admission.admit(network, options, levels)

    def facts(self, complex_: Complex, vertices: Ints) -> dict[str, Any]:
        """Any set has a count, and the events that held it."""
        events = _events_of(complex_.network)
        rows = events.holding(vertices)
        return {"count": len(rows), "events": events.names_of(rows[:_MOST_EVENTS_NAMED])}

    def verdict(self, complex_: Complex, vertices: Ints, row: int) -> dict[str, Any]:
        """The count beside `min_count` and, if it is admitted, what its faces would explain."""
        min_count = complex_.options.min_count
        count, reason = self._who_held(complex_, vertices)
        verdict = {"support": count, "threshold": min_count, "margin": count - min_count}
        if row < 0:
            return verdict | {"status": "rejected", "reason": f"{reason} {_needed(min_count)}"}
        _, expected, q_value = _observations(complex_.levels[len(vertices) - 1]).take(row)
        reason += (
            f" From how often its parts met, {expected:,.3g} would be expected. "
            f"Its q-value is {q_value:.2g}."
        )
        test = {"expected": float(expected), "q_value": float(q_value)}
        return verdict | test | {"status": "admitted", "reason": reason}

    def verdict_of_edge(self, complex_: Complex, vertices: Ints, row: int) -> dict[str, Any]:
        """A pair too has to reach `min_count`."""
        count, reason = self._who_held(complex_, vertices)
        if row >= 0:
            return {"status": "admitted", "reason": reason}
        min_count = complex_.options.min_count
        why = _needed(min_count) if count < min_count else "Its edge was removed."
        return {"status": "rejected", "reason": f"{reason} {why}"}

    def verdict_above(self, complex_: Complex, vertices: Ints) -> dict[str, Any] | None:
        """Events may have held a set that the build stopped short of."""
        count, reason = self._who_held(complex_, vertices)
        options = complex_.options
        if count < options.min_count or len(vertices) - 1 <= options.highest_dim:
            return None
        reason += f" The build stopped at sets of {options.highest_dim + 1}, so it was not tested."
        return {"status": "above_max_dim", "reason": reason}

    def why_nothing(self, outcome: Outcome) -> str:
        """No candidate reached the count."""
        subject = f"no candidate (of {outcome.candidates:,})"
        if outcome.threshold == 1:
            return f"{subject} was in any event"
        return f"{subject} was in {outcome.threshold:,.0f} events. Try a lower min_count"

    def support(self, complex_: Complex, dim: int) -> Support:
        """The count of an admitted candidate. The others rank below them all."""
        if dim > complex_.dim:
            return lambda faces: np.zeros(len(faces))
        level = complex_.levels[dim]
        last_vertices = complex_.levels[dim - 1].vertices[:, -1]

        def counts(faces: Ints) -> Floats:
            rows = level.extending(faces[:, -1], last_vertices[faces[:, 0]])
            return np.where(rows >= 0, _observations(level).count[rows], 0.0)

        return counts

    def triangles_admitted(self, complex_: Complex, values: Sequence[float]) -> list[int | None]:
        """A lower `min_count` has more edges too, and so needs a build. Some may be too large."""
        for done, value in enumerate(values):
            try:
                counts = np.sort(_triangle_counts(complex_, int(value)))
            except LimitError as error:
                if error.code == "too_long":
                    raise
                continue
            reaching = len(counts) - np.searchsorted(counts, values[done:])
            return [*[None] * done, *reaching.tolist()]
        return [None] * len(values)

    def check_random_weights(self) -> None:
        """Who is admitted does not depend on the weights."""
        raise InputError(
            "Robustness puts noise on the weights and shuffles them, which changes no group that "
            "was observed. Each simplex's count and q_value say how sure it is, and a sweep shows "
            "what hangs on min_count.",
            "not_counts",
        )

    def whole_groups(self, complex_: Complex, seed: int) -> WholeGroups:
        """The maximal sets that reach `min_count`. One that is not a simplex has no test."""
        options = complex_.options
        events = _events_of(complex_.network)
        if complex_.dim < options.highest_dim:
            sets = WholeGroups.of_facets(complex_, complex_.levels).sets
        else:
            sets = maximal_frequent(events.distinct, options.min_count, options.simplex_limit)
            sets = without_pairs(sets, events.unlinked, options.simplex_limit)
        groups = WholeGroups.among(complex_.network, sets)
        return groups._replace(evidence=_observations_of(groups.sets, complex_))

    def _who_held(self, complex_: Complex, vertices: Ints) -> tuple[int, str]:
        facts = self.facts(complex_, vertices)
        if not facts["count"]:
            return 0, "No event held it."
        events = counted(facts["count"], "event")
        return facts["count"], f"{events} held it ({first_few(facts['events'], 3)})."


RULE = ObservedRule()


def _needed(min_count: int) -> str:
    return f"A set needs at least {counted(min_count, 'event')}."


def _events_of(network: Network) -> RecordedEvents:
    if network.events is None:
        raise InputError(
            "The rule 'observed' counts groups in events, and this network holds none: only its "
            "pairs or simplices. Build from the events, such as a row for each paper or basket; "
            "for the pairs' counts, use the rule 'counts'.",
            "no_events",
        )
    return network.events


def _observations(level: Level) -> Observations:
    assert isinstance(level.evidence, Observations)
    return level.evidence


def _triangle_counts(complex_: Complex, min_count: int) -> Ints:
    """The counts of the triangles, down to `min_count` at least."""
    levels: Sequence[Level] = complex_.levels
    if min_count < complex_.options.min_count or complex_.options.highest_dim < 2:
        options = replace(complex_.options, min_count=min_count, max_dim=2)
        levels = limits.levels_or_refusal(complex_.network, options)
    return _observations(levels[2]).count if len(levels) > 2 else np.empty(0, np.int64)


def _observations_of(sets: EventList, complex_: Complex) -> Observations:
    events = _events_of(complex_.network).distinct
    inner, holders, _ = containing(sets, events.starts, events.members)
    counts = np.bincount(inner, events.times[holders], len(sets.sizes)).astype(np.int64)
    found = Observations(counts, np.full(len(counts), np.nan), np.full(len(counts), np.nan))
    for rows, members in sets.by_size():
        if members.shape[1] <= len(complex_.levels):
            built = _observations(complex_.levels[members.shape[1] - 1])
            _, found.expected[rows], found.q_value[rows] = built.take(
                locate(complex_.levels, members)
            )
    return found
