"""Whether weights can be counts of events."""

import numpy as np

from metaplex.network.network import Network
from metaplex.network.notice import Notice
from metaplex.runtime.arrays import Bools, Floats

LARGEST = 10**12
"""Sums of larger counts might not be exact."""
SUGGESTION = Notice(
    "looks_like_counts",
    "The weights look like counts of events. If they are, the rule 'counts' tells which groups "
    "really met, and proves many of them.",
)


def totals_of(network: Network) -> Floats:
    """Each vertex's number of events, NaN where that is not known."""
    if network.event_totals is not None:
        return network.event_totals
    return np.where(network.gaps.unweighed, np.nan, network.weights)


def look_like_counts(network: Network, links: Floats | None) -> bool:
    """Whether a graph's weights, and these link weights of its edges, could be counts."""
    if links is None or not len(links) or network.groups is not None or network.gaps.thinned.any():
        return False
    informative = links.max() > 1 or not np.isnan(totals_of(network)).all()
    return bool(informative) and not not_counts(links).any() and may_be_totals(network, links)


def may_be_totals(network: Network, links: Floats | None) -> bool:
    """Whether the weights that are known are whole, and none is below a count of its pairs."""
    totals = totals_of(network)
    if not_counts(totals[totals > 0]).any():
        return False
    if links is None or not_counts(links).any():
        return True
    return not (links > np.fmin(*totals.take(network.edges.T))).any()


def may_be_cut(network: Network, pair_counts: Floats) -> bool:
    """Whether weak pairs may have been left out: some pair is absent, and none has the count 1."""
    if network.event_totals is not None or network.is_complete_graph:
        return False
    return bool(len(pair_counts)) and not (pair_counts == 1).any()


def not_counts(values: Floats) -> Bools:
    """Which values are not whole numbers from 1 to `LARGEST`."""
    invalid: Bools = values != np.rint(values).clip(1, LARGEST)
    return invalid
