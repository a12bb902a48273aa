"""What an inclusion rule does. Each one is listed in `registry.RULES`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from metaplex.core.candidates import candidate_blocks
from metaplex.core.complex import Complex, Level, Outcome
from metaplex.errors import InputError, LimitError
from metaplex.network import projection
from metaplex.network.events import EventList
from metaplex.network.network import Network
from metaplex.network.notice import Notice
from metaplex.options import BuildOptions
from metaplex.rules.events import EstimatedEvents
from metaplex.rules.whole_groups import WholeGroups
from metaplex.runtime.arrays import Floats, Ints

Support = Callable[[Ints], Floats]
"""From candidates, as rows of faces, to the figure that a rule compares with its threshold."""


class Admission(NamedTuple):
    """What a rule built: all levels from the vertices up, and how the candidates fared."""

    levels: list[Level]
    outcomes: dict[int, Outcome]
    notices: list[Notice]


class Threshold(NamedTuple):
    """The option that makes a rule stricter, and the values that are worth trying."""

    option: str
    column: str
    """Its name in the table of a sweep."""
    sweep_values: tuple[float, ...]
    curve_values: tuple[float, ...]
    """A finer, ascending scale, for the curve beside the page's slider."""


@runtime_checkable
class Rule(Protocol):
    """Decides which candidates become simplices.

    A subclass needs `admit` and `verdict`; the other methods have defaults. A rule that judges
    each candidate by its own boundary can subclass `boundary.BoundaryRule`, which has `admit`.
    """

    threshold: Threshold | None = None

    def prepare(self, network: Network, options: BuildOptions) -> Network:
        """The network as the rule reads it, before any weight is spread.

        One that the observed rule has linked gets back the pairs below its `min_count`.
        """
        if network.events is not None and network.events.min_count is not None:
            return projection.linked_from(network, 1, options)
        return network

    def admit(self, network: Network, options: BuildOptions, levels: list[Level]) -> Admission:
        """Build on the vertices and edges in `levels`, until a dimension admits nothing."""

    def verdict(self, complex_: Complex, vertices: Ints, row: int) -> dict[str, Any]:
        """A candidate's `status`, `reason` and figures. `row` is negative if it was rejected."""

    def verdict_of_edge(self, complex_: Complex, vertices: Ints, row: int) -> dict[str, Any]:
        """The same for a vertex or a pair, which is a simplex just if the input holds it."""
        if row >= 0:
            reason = "It was given in the input, so no rule applies."
            return {"status": "admitted", "reason": reason}
        return {"status": "not_given", "reason": "The input does not hold it."}

    def facts(self, complex_: Complex, vertices: Ints) -> dict[str, Any]:
        """What an explanation says of any set, whatever its status."""
        return {}

    def verdict_above(self, complex_: Complex, vertices: Ints) -> dict[str, Any] | None:
        """The same for a set above the complex's highest dimension, if anything is known of it."""
        return None

    def why_nothing(self, outcome: Outcome) -> str:
        """Why none of the candidate triangles was admitted, and what to try."""
        return f"no candidate (of {outcome.candidates:,}) passes the rule"

    def support(self, complex_: Complex, dim: int) -> Support | None:
        """What orders a dimension's candidates, or None if the rule gives them no order."""
        return None

    def support_to_exceed(self, complex_: Complex, value: float) -> float:
        """The support above which a triangle is admitted when the threshold option is `value`."""
        return value

    def triangles_admitted(self, complex_: Complex, values: Sequence[float]) -> list[int | None]:
        """At each of some ascending values of the threshold, from one pass over the candidates."""
        if 2 not in complex_.outcomes:
            return [0] * len(values)
        support = self.support(complex_, 2)
        if support is None:
            raise InputError("This rule gives its candidates no order. Use a sweep instead.")
        cuts = [self.support_to_exceed(complex_, value) for value in values]
        by_cuts_passed = np.zeros(len(values) + 1, np.int64)
        for block in candidate_blocks(complex_.levels[1], len(complex_.levels[0])):
            passed = np.searchsorted(cuts, support(block))
            by_cuts_passed += np.bincount(passed, minlength=len(by_cuts_passed))
        return list(np.cumsum(by_cuts_passed[::-1])[::-1][1:].tolist())

    def for_copies(self, size: int) -> "Rule | None":
        """The rule for a network in which every `size` vertices are a separate copy of a graph.

        It is None if the copies would influence each other, and must be built one by one.
        """
        return None

    def before_change(self, complex_: Complex) -> Complex:
        """The complex, with what the rule learnt from the whole network recorded in it.

        A part of the network might no longer show that, and another rule would drop the options.
        """
        return complex_

    def check_random_weights(self) -> None:
        """Refuse if noisy or shuffled vertex weights would mean nothing under this rule."""
        return

    def whole_groups(self, complex_: Complex, seed: int) -> WholeGroups:
        """The maximal groups whatever `max_dim` is: the facets of a build without one."""
        levels = list(complex_.levels)
        if complex_.dim == complex_.options.max_dim:
            options = replace(complex_.options, max_dim=None)
            try:
                levels = self.admit(complex_.network, options, levels).levels
            except LimitError as error:
                why = "Under this rule, whole groups need a build without max_dim."
                raise LimitError(f"{why} {error}", error.code) from None
        return WholeGroups.of_facets(complex_, levels)

    def events(self, complex_: Complex) -> EventList:
        """The whole events behind the network: those that it was made from."""
        if complex_.network.events is None:
            raise InputError(
                "This metaplex holds no events. Build it from the events; or from edges with "
                "their counts, and set rule to 'counts', which proves some.",
                "not_counts",
            )
        events = complex_.network.events.distinct
        return events.take(np.flatnonzero(events.sizes > 1)).merged()

    def estimated_events(self, complex_: Complex, seed: int) -> EstimatedEvents:
        """Those events, and a best estimate of the rest, if there is a rest."""
        events = self.events(complex_)
        return EstimatedEvents(events, events.times, np.ones(len(events.times)))
