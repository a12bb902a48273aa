"""The notices that say what the counts rule took for granted."""

import numpy as np

from metaplex.errors import counted
from metaplex.network.counts import totals_of
from metaplex.network.network import Network
from metaplex.network.notice import Notice
from metaplex.options import BuildOptions
from metaplex.rules.counts.link_measures import TITLES
from metaplex.rules.counts.validation import Interpretation
from metaplex.runtime.arrays import Bools

_CONSEQUENCE = (
    "Groups are sought among the listed pairs, proofs rest on those alone, and no event is proved "
    "whole."
)
_ALL_PAIRS = Notice(
    "all_pairs",
    "Every pair that met is assumed to be listed, and some proofs may rest on that. If only the "
    "strongest links were kept, set listed_from above any count that may have been left out.",
)


def assumptions(network: Network, options: BuildOptions, found: Interpretation) -> list[Notice]:
    """Of the link weights, of the pairs that are absent, and of the totals."""
    if found.measure == "fractional":
        message = (
            "Read the link weights as fractional counts (link_measure 'fractional'): an event of k "
            "members gives each of its pairs 1/(k-1). They give each vertex's number of events "
            "too. The proofs assume that every pair that met is listed."
        )
        return [Notice("link_measure", message)]
    notices = []
    if found.measure != "count":
        message = (
            f"Read the link weights as {TITLES[found.measure]} (link_measure '{found.measure}'), "
            "and got the counts back from them and the totals."
        )
        notices.append(Notice("link_measure", message))
    if found.doubt:
        notices.append(_of_pairs(network, options, found))
    elif _is_only_assumed_complete(network, options):
        notices.append(_ALL_PAIRS)
    return notices + _of_totals(network, options, found)


def _is_only_assumed_complete(network: Network, options: BuildOptions) -> bool:
    """Whether some pair is absent, and neither the user nor the events say that it never met."""
    is_projected = network.event_totals is not None or network.events is not None
    return not (options.listed_from or is_projected or network.is_complete_graph)


def _of_pairs(network: Network, options: BuildOptions, found: Interpretation) -> Notice:
    counts = found.counts
    if found.doubt == "least_count":
        least = int(counts.pairs.min())
        message = (
            f"No pair has a count below {least:,}, so weak pairs are assumed to be left out: an "
            f"absent pair may have had up to {least:,} events. {_CONSEQUENCE} If every pair that "
            "met is listed, set listed_from to 1 to prove more."
        )
        return Notice("no_weak_pairs", message)
    if found.doubt == "rounding":
        uncertain = int(np.count_nonzero(counts.pairs_high > counts.pairs))
        cause = "With so few digits, a pair that met may have been rounded to 0."
        if uncertain:
            cause = f"These numbers leave the count of {counted(uncertain, 'pair')} in doubt."
        message = f"{cause} {_CONSEQUENCE} More digits, or the raw counts, would prove more."
        return Notice("rounded_links", message)
    if found.doubt == "declared":
        cause = f"Pairs with a count below {options.listed_from:,} are assumed to be left out."
    elif found.doubt == "removed":
        cause = f"Links of {network.describe(network.gaps.thinned)} were left out, or are in doubt."
    else:
        advice = "check the totals, on which proofs rest"
        if options.lone_events is False:
            advice = f"leave out lone_events, since a total may count singleton events; or {advice}"
        cause = (
            "No set of events gives just these pairs, so some are assumed to be left out, as from "
            f"a list of the strongest links. If none was, {advice}."
        )
    return Notice("missing_pairs", f"{cause} {_CONSEQUENCE}")


def _of_totals(network: Network, options: BuildOptions, found: Interpretation) -> list[Notice]:
    unknown = np.isnan(totals_of(network))
    trimmed = network.gaps.trimmed
    notices = []
    if unknown.any():
        notices.append(_of_missing_totals(network, unknown))
    if found.doubt:
        return notices
    if trimmed.any():
        message = (
            f"Neighbours of {network.describe(trimmed)} were left out. An event is listed as whole "
            "only if it can have held none of those."
        )
        notices.append(Notice("trimmed_counts", message))
    if unknown.all() or network.event_totals is not None:
        return notices
    if options.lone_events is False:
        message = "Took your word that no total counts a singleton event. Some proofs rest on it."
        return [*notices, Notice("no_lone_events", message)]
    message = (
        "The proofs hold even if the totals count singleton events, or events with members "
        "outside the network. "
    )
    with_singletons = ~unknown & ~trimmed & (network.weights > found.counts.strengths)
    if with_singletons.any():
        which = network.describe(with_singletons)
        message += f"The totals of {which} do count some, and the probabilities allow for it."
    else:
        message += "If they count none, turn lone_events off to prove more."
    return [*notices, Notice("lone_events", message)]


def _of_missing_totals(network: Network, unknown: Bools) -> Notice:
    consequence = f"of {network.describe(unknown)} is not known, so less can be proved"
    if unknown.all():
        consequence = (
            "of each vertex is not known, so no group can be proved: events of two would give "
            "the same counts"
        )
    message = (
        f"The total (number of events) {consequence}. Give the totals as the vertices' weights, "
        "to get proofs and sharper probabilities."
    )
    return Notice("missing_totals", message)
