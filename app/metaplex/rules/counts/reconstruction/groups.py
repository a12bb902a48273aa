"""The whole groups under counts: the maximal sets among the proved and the estimated events."""

import numpy as np

from metaplex.core.complex import Complex, Evidence
from metaplex.network.events import EventList
from metaplex.rules.containment import containing
from metaplex.rules.counts.admission import inference_of, moved_cut
from metaplex.rules.counts.bounds import Proofs
from metaplex.rules.counts.inference import Inference
from metaplex.rules.counts.reconstruction.estimate import Estimate, estimate_of
from metaplex.rules.counts.reconstruction.packing import EventPairs
from metaplex.rules.counts.reconstruction.witnessed import witnessed_sets
from metaplex.rules.whole_groups import WholeGroups
from metaplex.runtime.arrays import Floats, Ints
from metaplex.runtime.memo import memoised


def whole_groups(complex_: Complex, seed: int) -> WholeGroups:
    """With a `min_probability`, the sets that reach it, even if they are only parts of events.

    A negative `strictness` lists more of the estimate. A positive one cuts the least probable
    groups down to their proved parts. So each group lies in one that any lower `strictness` gives.
    """
    options = complex_.options
    inference = inference_of(complex_.network, options)
    estimate = estimate_of(complex_, seed)
    sets = [inference.proved.events]
    cut = estimate.cut if options.min_probability is None else options.min_probability
    lowered_cut = moved_cut(cut, min(options.strictness, 0))
    if options.min_probability is None:
        listed = estimate.probability >= lowered_cut
    else:
        listed = estimate.held >= lowered_cut
        listed |= _at_least(inference, estimate.events) > 0
    # With pairs left out, witnesses give the only proofs, and some of what they prove is no clique.
    if options.min_probability is not None or inference.residual.form == "bounded":
        sets.append(_witnessed(complex_))
    sets.append(estimate.events.take(np.flatnonzero(listed)))
    candidates = EventList.concatenate(sets)
    if options.strictness > 0:
        raised_cut = moved_cut(cut, options.strictness)
        candidates = _probable_parts(complex_, estimate, candidates, raised_cut)
    groups = WholeGroups.among(complex_.network, candidates)

    at_least = _at_least(inference, groups.sets)
    at_most = _at_most(inference, groups.sets)
    probability = _probability(estimate, groups.sets, at_least)
    return groups._replace(evidence=Evidence(at_least, at_most, probability))


def _probability(estimate: Estimate, sets: EventList, at_least: Ints) -> Floats:
    """That some event held each set: 1 with a proof, or else that of its likeliest superset."""
    probability = (at_least > 0).astype(np.float64)
    inner, outer, _ = containing(sets, estimate.events.starts, estimate.events.members)
    np.maximum.at(probability, inner, estimate.held[outer])
    return probability


@memoised
def _witnessed(complex_: Complex) -> EventList:
    inference = inference_of(complex_.network, complex_.options)
    return witnessed_sets(Proofs.of_witnesses(inference.residual))


def _probable_parts(
    complex_: Complex, estimate: Estimate, listed: EventList, cut: float
) -> EventList:
    """The listed sets that reach a cut, and what is proved within the others."""
    inference = inference_of(complex_.network, complex_.options)
    witnessed = _witnessed(complex_)
    within, _, _ = containing(witnessed, listed.starts, listed.members)
    is_kept = _probability(estimate, listed, _at_least(inference, listed)) >= cut
    kept = listed.take(np.flatnonzero(is_kept))
    return EventList.concatenate([kept, witnessed.take(np.unique(within))])


def _at_least(inference: Inference, sets: EventList) -> Ints:
    """The proved events that hold each set, and as many more as its best witness proves."""
    witnesses = Proofs.of_witnesses(inference.residual)
    inner, witness, misses = containing(sets, witnesses.starts, witnesses.members, witnesses.misses)
    witnessed = np.zeros(len(sets.sizes), np.int64)
    np.maximum.at(witnessed, inner, witnesses.event_counts[witness] - misses)
    return _in_proved_events(inference, sets) + witnessed


def _at_most(inference: Inference, sets: EventList) -> Ints:
    """The proved events that hold each set, and as many more as its tightest pair allows."""
    counts = inference.residual
    tightest = EventPairs.of(sets, counts.edges).least(counts.group_capacity)
    return _in_proved_events(inference, sets) + tightest


def _in_proved_events(inference: Inference, sets: EventList) -> Ints:
    proved = inference.proved.events
    inner, outer, _ = containing(sets, proved.starts, proved.members)
    times = np.zeros(len(sets.sizes), np.int64)
    np.add.at(times, inner, proved.times[outer])
    return times
