"""The events behind a network: those that are proved, and with them an estimate of the rest."""

import numpy as np

from metaplex.core.complex import Complex
from metaplex.network.events import EventList
from metaplex.network.network import Network
from metaplex.rules.counts.admission import inference_of, moved_cut
from metaplex.rules.counts.reconstruction.estimate import estimate_of, unproved
from metaplex.rules.counts.reconstruction.packing import pack
from metaplex.rules.events import EstimatedEvents
from metaplex.runtime.arrays import Bools, Floats

_PAIR_CUT = 0.4
"""The least probability of an event of two that is listed, unless `min_probability` is set."""


def proved_events(complex_: Complex) -> EventList:
    """The events that peeling proves whole."""
    events = inference_of(complex_.network, complex_.options).proved.events
    return events.take(np.flatnonzero(~_may_lack_members(complex_.network, events))).merged()


def estimated_events(complex_: Complex, seed: int) -> EstimatedEvents:
    """The proved events, and those of the estimate that are probable enough."""
    peeled = inference_of(complex_.network, complex_.options).proved.events
    is_whole = ~_may_lack_members(complex_.network, peeled)
    of_peeled = np.where(is_whole, 1.0, unproved(np.ones(len(is_whole))))
    rest, of_rest = _probable_events(complex_, seed)
    listed = EventList.concatenate([peeled, rest])
    events, firsts = listed.summed()
    proved_times = np.concatenate([peeled.times * is_whole, np.zeros_like(rest.times)])
    at_least = listed._replace(times=proved_times).summed()[0].times
    probability = np.concatenate([of_peeled, of_rest])[firsts]
    order = np.lexsort((events.ranks(), -events.times, -events.sizes, -probability))
    least = moved_cut(complex_.options.min_probability or 0, complex_.options.strictness)
    order = order[probability[order] >= least]
    return EstimatedEvents(events.take(order), at_least[order], probability[order])


def _probable_events(complex_: Complex, seed: int) -> tuple[EventList, Floats]:
    """What the larger events leave of a pair's count stands for events of two."""
    estimate = estimate_of(complex_, seed)
    edges = inference_of(complex_.network, complex_.options).residual.edges
    cut = pair_cut = complex_.options.min_probability
    if cut is None or pair_cut is None:
        cut, pair_cut = estimate.cut, _PAIR_CUT
    cut, pair_cut = (moved_cut(one, complex_.options.strictness) for one in (cut, pair_cut))
    rows = np.flatnonzero(estimate.probability >= cut)
    larger = estimate.events.take(rows)
    _, left = pack(larger, edges, estimate.pairs)
    alone = np.flatnonzero((left > 0) & (estimate.pair_probability >= pair_cut))
    of_two = EventList.of_tables([edges[alone]])._replace(times=left[alone])
    probability = np.concatenate([estimate.probability[rows], estimate.pair_probability[alone]])
    return EventList.concatenate([larger, of_two]), probability


def _may_lack_members(network: Network, events: EventList) -> Bools:
    """A vertex that was left out may have been in an event, unless some member never met it."""
    trimmed = network.gaps.trimmed[events.members]
    return np.logical_and.reduceat(trimmed, events.starts[:-1])
