"""A best estimate of the events that peeling leaves unproved."""

from typing import NamedTuple

import numpy as np

from metaplex.core.complex import Complex
from metaplex.network.events import EventList
from metaplex.rules.counts.admission import best_cut, inference_of
from metaplex.rules.counts.classifier import Model, load_model, model_path
from metaplex.rules.counts.inference import PROBABILITY_STEPS, Inference
from metaplex.rules.counts.reconstruction import calibration
from metaplex.rules.counts.reconstruction.packing import pack
from metaplex.rules.counts.reconstruction.search import search
from metaplex.runtime.arrays import Floats, Ints
from metaplex.runtime.memo import memoised


class Estimate(NamedTuple):
    """Distinct events of three or more that fit into the residual counts together."""

    events: EventList
    probability: Floats
    held: Floats
    """The probability that some event held all of each, maybe with others."""
    cut: float
    """The least probability to list, for the best expected Jaccard index, and so F1."""
    pairs: Ints
    """The residual counts."""
    pair_probability: Floats
    """For each edge, that it was an event of two."""

    @property
    def nbytes(self) -> int:
        """Roughly the memory that it holds."""
        return 2 * self.events.nbytes + 16 * len(self.pairs)


def estimate_of(complex_: Complex, seed: int) -> Estimate:
    """It is kept with the inference, so whole groups and events share one search."""
    inference = inference_of(complex_.network, complex_.options)
    return _estimate(inference, seed, complex_.network.classifier_edition)


def model_of(inference: Inference, edition: int) -> Model:
    """The classifier that made an inference."""
    return load_model(model_path(inference.residual.form, edition))


def unproved(probability: Floats) -> Floats:
    """Probabilities to four decimals, short of 0 and 1."""
    steps: Floats = np.rint(probability * PROBABILITY_STEPS).clip(1, PROBABILITY_STEPS - 1)
    return steps / PROBABILITY_STEPS


@memoised
def _estimate(inference: Inference, seed: int, edition: int) -> Estimate:
    form = inference.residual.form
    found = search(inference, model_of(inference, edition), seed)
    features = calibration.event_features(inference, found)
    probability = unproved(calibration.calibrated(form, "event", features))
    held = np.maximum(probability, unproved(calibration.calibrated(form, "held", features)))

    live = np.flatnonzero(found.pairs)
    of_pairs = calibration.pair_features(inference, found, live)
    pair_probability = np.zeros(len(found.pairs))
    pair_probability[live] = unproved(calibration.calibrated(form, "pair", of_pairs))

    likeliest_first = np.argsort(-probability, kind="stable")
    events, firsts = found.candidates.events.take(likeliest_first).summed()
    probability, held = probability[likeliest_first[firsts]], held[likeliest_first[firsts]]
    proved_groups = np.ones(np.count_nonzero(inference.proved.events.sizes > 2))
    cut = min(0.5, best_cut(np.concatenate([proved_groups, probability])))

    edges = inference.residual.edges
    times = _times_that_fit(events, probability, edges, found.pairs, pair_probability)
    rows = np.flatnonzero(times)
    events = events._replace(times=times).take(rows)
    return Estimate(events, probability[rows], held[rows], cut, found.pairs, pair_probability)


def _times_that_fit(
    events: EventList, probability: Floats, edges: Ints, pairs: Ints, pair_probability: Floats
) -> Ints:
    """The likeliest events take from the counts first. Each edge competes as one event of two."""
    live = np.flatnonzero(pairs)
    competing = EventList.concatenate([events, EventList.of_tables([edges[live]])])
    order = np.argsort(-np.concatenate([probability, pair_probability[live]]), kind="stable")
    times = np.empty(len(order), np.int64)
    times[order], _ = pack(competing.take(order), edges, pairs)
    return times[: len(probability)]
