"""Admit the most probable candidates of each dimension."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from metaplex.core import budget, contribution
from metaplex.core.candidates import vertices_of
from metaplex.core.complex import Complex, Level, Outcome, locate
from metaplex.network.network import Network
from metaplex.network.notice import Notice
from metaplex.options import DEFAULT_MAX_SIMPLICES, BuildOptions
from metaplex.rules.counts import validation
from metaplex.rules.counts.assumptions import assumptions
from metaplex.rules.counts.classifier import load_model, model_path
from metaplex.rules.counts.inference import PROBABILITY_STEPS, Inference, ScoredCandidates
from metaplex.rules.counts.listing import count_candidates, list_candidates
from metaplex.rules.counts.residual import ContradictionError, ResidualCounts
from metaplex.rules.counts.validation import Interpretation
from metaplex.rules.rule import Admission
from metaplex.runtime.arrays import Floats
from metaplex.runtime.memo import memoised

DEFAULT_DIM = 3
_CANDIDATES_ABOVE_DEFAULT = 20_000
"""Without max_dim, so many candidates in all are scored above the default dimension."""
_MARGIN_IF_BOUNDED = 0.15
_MOST_FACES_OF_ONE_EVENT = 1_000_000
"""Without max_dim, the build stops below a dimension in which one event has more."""


def inference_of(network: Network, options: BuildOptions) -> Inference:
    """What a network's counts prove. Explanations, events and sweeps all start from it.

    It is kept for each set of options, but those that only choose among its results are reset.
    """
    limit = max(options.simplex_limit, DEFAULT_MAX_SIMPLICES)
    reset = replace(options, min_probability=None, strictness=0, max_dim=None, max_simplices=limit)
    return _infer(network, reset)


@memoised
def _infer(network: Network, options: BuildOptions) -> Inference:
    found = None
    try:
        found = validation.interpret(network, options)
        try:
            return _infer_from(network, options, found)
        except ContradictionError:
            if found.doubt or not validation.may_lack_pairs(found, options):
                raise
        found = found.doubting("contradiction")
        return _infer_from(network, options, found)
    except ContradictionError as error:
        raise validation.contradiction(network, options, found, error.vertices) from None


def _infer_from(network: Network, options: BuildOptions, found: Interpretation) -> Inference:
    found = validation.check_absent_pairs(network, options, found)
    model = load_model(model_path(found.counts.form, network.classifier_edition))
    return Inference(found, options, model)


def admit(network: Network, options: BuildOptions, levels: list[Level]) -> Admission:
    """Add the levels above the edges.

    A `strictness` moves the cuts of the build without one, and stops where that stopped. Cuts that
    were chosen anew would let in sets of one size as those of another went out.
    """
    inference = inference_of(network, options)
    usual = usual_cuts(network, options) if options.strictness else _Cuts({}, False)
    largest_event = int(inference.proved.events.sizes.max(initial=0))
    if options.max_dim is not None:
        budget.check_faces(options, [*map(len, levels)], largest_event, options.max_dim)
    largest_group = max(largest_event, _most_twins(inference.residual))
    outcomes = {}
    notices = assumptions(network, options, inference.interpretation)
    admitted: list[ScoredCandidates] = []
    allowance = _CANDIDATES_ABOVE_DEFAULT
    while 1 < len(levels) <= options.highest_dim:
        dim = len(levels)
        level_sizes = [len(level) for level in levels]
        if options.max_dim is None and dim not in usual.by_dim:
            if dim > DEFAULT_DIM:
                allowance -= count_candidates(levels[-1], level_sizes[-2], allowance)
            is_too_large = math.comb(largest_group, dim + 1) > _MOST_FACES_OF_ONE_EVENT
            if is_too_large or allowance < 0 or usual.stopped:
                notices.append(_stopped(dim - 1, largest_event))
                break
        faces = list_candidates(options, levels[-1], level_sizes[-2])
        if not len(faces):
            break
        try:
            scored = inference.score(levels, admitted, faces)
        except ContradictionError as error:
            found = inference.interpretation
            raise validation.contradiction(network, options, found, error.vertices) from None
        if options.strictness:
            cut = moved_cut(usual.at(dim), options.strictness)
        elif options.min_probability is not None:
            cut = options.min_probability
        else:
            cut = best_cut(scored.evidence.probability, _margin(inference.counts, dim))
        outcomes[dim] = Outcome(len(faces), cut, 0)
        rows = np.flatnonzero(scored.evidence.probability >= cut)
        if not len(rows):
            break
        budget.check(options, level_sizes, len(rows))
        kept = scored.take(rows)
        admitted.append(kept)
        vertices = vertices_of(kept.faces, levels[-1])
        level = contribution.spread(network, options, levels, vertices, kept.faces)
        levels = [*levels, replace(level, evidence=kept.evidence)]
    return Admission(levels, outcomes, notices)


class _Cuts(NamedTuple):
    """A build's least probability in each dimension, and whether it stopped short by itself."""

    by_dim: dict[int, float]
    stopped: bool

    @property
    def nbytes(self) -> int:
        """Next to nothing."""
        return 0

    def at(self, dim: int) -> float:
        """A dimension that the build did not reach has the cut of its highest."""
        return self.by_dim[min(dim, max(self.by_dim))]


def usual_cuts(network: Network, options: BuildOptions) -> _Cuts:
    """Those of the build with no `strictness`."""
    return _cuts(network, replace(options, strictness=0))


@memoised
def _cuts(network: Network, options: BuildOptions) -> _Cuts:
    built = admit(network, options, contribution.weigh(network, options, [network.edges]))
    by_dim = {dim: outcome.threshold or 0.0 for dim, outcome in built.outcomes.items()}
    return _Cuts(by_dim, any(notice.code == "stopped" for notice in built.notices))


def moved_cut(cut: float, strictness: float) -> float:
    """A least probability, moved towards 1 or 0. What is ruled out never comes in by it."""
    if not strictness:
        return cut
    if strictness > 0:
        return max(cut, round(cut + strictness * (1 - cut), 4))
    return min(cut, max(round(cut * (1 + strictness), 4), 1 / PROBABILITY_STEPS))


def _most_twins(counts: ResidualCounts) -> int:
    """Vertices that the counts cannot tell apart show a large event, even if nothing proves it."""
    _, class_sizes = np.unique(counts.twin_keys[counts.strongest_pairs > 0], return_counts=True)
    return int(class_sizes.max(initial=0))


def _margin(counts: ResidualCounts, dim: int) -> float:
    """The gain in expected F1 that it takes to reject any triangle of pairs that survived a cut.

    Most of those are true. Without totals, the estimate is too rough to bet against that at all.
    """
    if counts.form != "bounded" or dim > 2:
        return 0.0
    return _MARGIN_IF_BOUNDED if counts.total_known[counts.edges].mean() > 0.5 else 1.0


def best_cut(probability: Floats, margin: float = 0.0) -> float:
    """The least probability to admit, for the best expected F1.

    That is twice the expected true positives, over the number admitted plus the expected number
    that are true. Admitting nothing scores 1 if nothing is true, which can be best among very few
    candidates. With a `margin`, all are admitted unless another choice is that much better.
    """
    steps = np.arange(PROBABILITY_STEPS, -1, -1)
    step_of_each = np.rint(probability * PROBABILITY_STEPS).astype(np.intp)
    counts = np.bincount(step_of_each, minlength=len(steps))[::-1]
    true_positives = np.cumsum(counts * steps) / PROBABILITY_STEPS
    admitted = np.cumsum(counts)
    f1 = 2 * true_positives / (admitted + true_positives[-1]).clip(min=1)
    f1[counts * steps == 0] = 0
    none_is_true = np.prod((1 - steps / PROBABILITY_STEPS) ** counts)
    if margin:
        weakest = np.flatnonzero(counts)[-1]
        if f1[weakest] + margin >= max(f1.max(), none_is_true):
            return float(steps[weakest] / PROBABILITY_STEPS)
    if f1.max() <= none_is_true:
        return 1.0
    return float(steps[f1.argmax()] / PROBABILITY_STEPS)


def scored_candidates(complex_: Complex, dim: int) -> ScoredCandidates:
    """All of a dimension's candidates, the rejected ones too."""
    inference = inference_of(complex_.network, complex_.options)
    admitted: list[ScoredCandidates] = []
    while True:
        levels = complex_.levels[: len(admitted) + 2]
        faces = list_candidates(complex_.options, levels[-1], len(levels[-2]))
        scored = inference.score(levels, admitted, faces)
        if len(levels) == dim:
            return scored
        rows = locate(complex_.levels, vertices_of(faces, levels[-1]))
        admitted.append(scored.take(np.flatnonzero(rows >= 0)))


def _stopped(dim: int, largest_event: int) -> Notice:
    message = (
        f"Stopped at dimension {dim}, since the next has many candidates; max_dim goes higher. "
        f"A larger group shows as its parts of {dim + 1}. Ask for whole groups (whole=True, or "
        "--whole) to get each one once, or for estimated events (estimated=True, or --estimated)."
    )
    if largest_event > dim + 1:
        message += f" The largest proved event has {largest_event} members."
    return Notice("stopped", message)
