"""Whether weights can be counts of events."""

import numpy as np

from metaplex.network.draft import Draft
from metaplex.network.network import Network
from metaplex.network.notice import Notice
from metaplex.runtime.arrays import Bools, Floats, Ints

LARGEST = 10**12
"""Sums of larger counts might not be exact."""
SUGGESTION = Notice(
    "looks_like_counts",
    "The weights look like counts of events. If they are, the rule 'counts' tells which groups "
    "really met, and proves many of them.",
)


def looks_like_counts(network: Network, draft: Draft, ends: Ints) -> bool:
    """Whether a graph's rows could be counts, even if its link weights were not asked for."""
    totals = np.where(network.gaps.unweighed, np.nan, network.weights)
    if draft.groups is not None or are_no_counts(totals[totals > 0]).any():
        return False
    links = draft.spare_links() if draft.spare_links else draft.link_weights
    if links is None:
        return False
    proper = (ends.min(axis=0) >= 0) & (ends[0] != ends[1])
    links, lesser = links[proper], np.fmin(*totals.take(ends[:, proper]))
    telling = (links > 1).any() or (len(links) > 0 and not np.isnan(totals).all())
    return bool(telling and not (are_no_counts(links) | (links > lesser)).any())


def are_no_counts(values: Floats) -> Bools:
    faulty: Bools = values != np.rint(values).clip(1, LARGEST)
    return faulty
