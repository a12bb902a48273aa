"""Keep a column of link weights that the rule does not read, so that a derived metaplex can.

The values are stored and exported as link weights. Until a rule or the contribution asks for them
they change nothing, so an edge that weighs 0 is still an edge.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from metaplex.errors import InputError, counted
from metaplex.network import counts, links
from metaplex.network.draft import Draft
from metaplex.network.network import UNUSED_LINKS, Network
from metaplex.network.notice import Notice
from metaplex.network.weights import HEAVIEST
from metaplex.options import BuildOptions
from metaplex.runtime.arrays import Ints, Texts
from metaplex.runtime.memo import memoised

_STALE_NOTICES = (counts.SUGGESTION.code, "zero_links")


def merged(
    ids: Texts, named: Ints, draft: Draft, graph: links.Graph, options: BuildOptions
) -> links.Simplified | None:
    """The graph with the draft's unused column as its weights. None if there is none to keep.

    Repeated rows are merged as the counts rule would. Where that would ask what they mean, they
    are summed and marked as miscounted, so that no proof rests on them.
    """
    is_graph = draft.groups is None and draft.memberships is None and draft.exported_sizes is None
    if draft.unused_column is None or not is_graph or not len(graph.edges):
        return None
    values = draft.unused_column[1]
    if not (np.abs(values) <= HEAVIEST).all():
        return None
    if len(values) == len(graph.edges):
        return links.Simplified(links.Graph(graph.edges, graph.unused_values))
    weighted = replace(draft, link_weights=values, unused_column=None)
    for rule in ("counts", "mean"):
        with suppress(InputError):
            merging = BuildOptions(rule=rule, merge_links=options.merge_links)
            return links.simple(ids, named, weighted, merging, [])
    return None


@memoised
def in_use(network: Network, as_counts: bool) -> Network:
    """The network as if its unused link weights had been asked for when it was read.

    It is kept, since what counts prove is cached with their network.
    """
    assert network.link_weights is not None
    taken = dict(network.taken)
    taken["link_weight"] = taken.pop(UNUSED_LINKS)
    notices = [notice for notice in network.notices if notice.code not in _STALE_NOTICES]
    is_link = network.link_weights != 0
    if not is_link.all():
        pairs = counted(int((~is_link).sum()), "pair")
        notices.append(Notice("zero_links", f"Left out {pairs} whose link weight is 0."))
    network = replace(
        network, edges=network.edges[is_link], link_weights=network.link_weights[is_link]
    )
    gaps = network.gaps
    if as_counts and not counts.may_be_totals(network, network.link_weights):
        gaps = gaps.marking("unweighed", slice(None))
        message = "The vertices' weights cannot be their numbers of events, so no proof uses them."
        notices.append(Notice("not_totals", message))
    return replace(network, taken=taken, notices=tuple(notices), recorded_gaps=gaps)
