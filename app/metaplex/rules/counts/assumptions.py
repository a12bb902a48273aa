"""The notices that say what the counts rule took for granted."""

import numpy as np

from metaplex.errors import counted
from metaplex.network.counts import totals_of
from metaplex.network.network import Network
from metaplex.network.notice import Notice
from metaplex.options import BuildOptions
from metaplex.rules.counts.link_measures import TITLES
from metaplex.rules.counts.validation import Interpretation

_CONSEQUENCE = (
    "Groups are sought among the listed pairs, proofs rest on those alone, and no event is proved "
    "whole."
)


def assumptions(network: Network, options: BuildOptions, found: Interpretation) -> list[Notice]:
    """Of the link weights, of the pairs that are absent, and of the totals."""
    if found.measure == "fractional":
        message = (
            "Read the link weights as fractional counts (link_measure 'fractional'): an event of k "
            "members gives each of its pairs 1/(k-1). They give each vertex's number of events too."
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
    return notices + _of_totals(network, options, found)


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
        cause = (
            "No set of events gives just these pairs, so some are assumed to be left out, as from "
            "a list of the strongest links. If none was, check the totals, on which proofs rest."
        )
    return Notice("missing_pairs", f"{cause} {_CONSEQUENCE}")


def _of_totals(network: Network, options: BuildOptions, found: Interpretation) -> list[Notice]:
    unknown = np.isnan(totals_of(network))
    trimmed = network.gaps.trimmed
    notices = []
    if unknown.any():
        whose = "each vertex" if unknown.all() else network.describe(unknown)
        message = (
            f"The number of events of {whose} is not known, so less can be proved. Giving each "
            "vertex that number as its weight proves more, and sharpens the probabilities."
        )
        notices.append(Notice("missing_totals", message))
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
        "The totals may count singleton events, and events with others who are not in the network, "
        "so no proof assumes otherwise; an event is whole among the network's vertices. "
    )
    with_singletons = ~unknown & ~trimmed & (network.weights > found.counts.strengths)
    if with_singletons.any():
        which = network.describe(with_singletons)
        message += f"The totals of {which} do, and the probabilities allow for it."
    else:
        message += "If they count none, turn lone_events off to prove more."
    return [*notices, Notice("lone_events", message)]
