"""The counts rule: admit the groups that co-occurrence counts prove, or make probable."""

from dataclasses import replace
from typing import Any

import numpy as np

from metaplex.core.complex import Complex, Level, Outcome
from metaplex.errors import InputError
from metaplex.network.events import EventList
from metaplex.network.network import Network
from metaplex.options import BuildOptions
from metaplex.rules.counts import admission, reasons
from metaplex.rules.counts.reconstruction.events import estimated_events, proved_events
from metaplex.rules.counts.reconstruction.groups import whole_groups
from metaplex.rules.events import EstimatedEvents
from metaplex.rules.rule import Admission, Rule, Support, Threshold
from metaplex.rules.whole_groups import WholeGroups
from metaplex.runtime.arrays import Ints


class CountsRule(Rule):
    """A candidate's support is the probability that some event held it."""

    threshold = Threshold(
        option="min_probability",
        column="min_probability",
        sweep_values=(0.1, 0.25, 0.4, 0.5, 0.75, 0.9, 1.0),
        curve_values=tuple(step / 50 for step in range(1, 51)),
    )

    def admit(self, network: Network, options: BuildOptions, levels: list[Level]) -> Admission:
        """Cut each dimension at `min_probability`, or where the expected F1 is best."""
        return admission.admit(network, options, levels)

    def verdict(self, complex_: Complex, vertices: Ints, row: int) -> dict[str, Any]:
        """The bounds, the probability, and the proof in words."""
        return reasons.verdict(complex_, vertices, row)

    def verdict_above(self, complex_: Complex, vertices: Ints) -> dict[str, Any] | None:
        """A set may be proved although the build stopped below its dimension."""
        return reasons.verdict_above(complex_, vertices)

    def why_nothing(self, outcome: Outcome) -> str:
        """None reached the cut."""
        return (
            f"no candidate (of {outcome.candidates:,}) is probable enough. Have one explained, or "
            "try a lower min_probability"
        )

    def support(self, complex_: Complex, dim: int) -> Support:
        """The probability."""
        scored = admission.scored_candidates(complex_, dim)
        return lambda faces: scored.evidence.probability[scored.rows_of(faces)]

    def support_to_exceed(self, complex_: Complex, value: float) -> float:
        """A probability that equals the cut is admitted."""
        return float(np.nextafter(value, -np.inf))

    def before_change(self, complex_: Complex) -> Complex:
        """Record what the link weights are, and whether pairs are missing."""
        network, options = complex_.network, complex_.options
        found = admission.inference_of(network, options).interpretation
        if found.measure != "count":
            network = replace(network, taken={**network.taken, "link_measure": found.measure})
        if found.doubt is None:
            options = replace(options, listed_from=1)
        else:
            network = replace(network, recorded_gaps=network.gaps.marking("thinned", slice(None)))
        return replace(complex_, network=network, options=options)

    def check_random_weights(self) -> None:
        """The weights are the vertices' totals, which must fit the pairs' counts."""
        raise InputError(
            "Robustness puts noise on the weights and shuffles them, after which no events could "
            "give the counts. Under the counts rule, each simplex's probability says how sure it "
            "is, and a sweep shows what hangs on the cut.",
            "not_counts",
        )

    def whole_groups(self, complex_: Complex, seed: int) -> WholeGroups:
        """The maximal sets among the proved and the estimated events."""
        return whole_groups(complex_, seed)

    def events(self, complex_: Complex) -> EventList:
        """The events that peeling proves."""
        return proved_events(complex_)

    def estimated_events(self, complex_: Complex, seed: int) -> EstimatedEvents:
        """Those, and events that explain what is left of the counts."""
        return estimated_events(complex_, seed)


RULE = CountsRule()
