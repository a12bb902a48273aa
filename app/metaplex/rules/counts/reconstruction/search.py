"""Search for the unproved events, by decimation: peeling, with agreement in place of proof.

Each round makes several random covers. The events that nearly all of them have are subtracted, and
the classifier looks again at what is left, which is simpler and so clearer. The last round makes
more covers, and every event in them is a candidate.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from metaplex.network.events import EventList
from metaplex.rules.counts.classifier import Model, Prediction
from metaplex.rules.counts.inference import Inference
from metaplex.rules.counts.reconstruction.cover import Cover, Guide
from metaplex.rules.counts.reconstruction.packing import pack
from metaplex.rules.counts.residual import ResidualCounts, Triangles, scatter_sum
from metaplex.rules.counts.triangle_features import TriangleFeatures
from metaplex.runtime import progress
from metaplex.runtime.arrays import Floats, Ints
from metaplex.runtime.parallel import blocks_of, run_blocks, thread_count, using
from metaplex.settings import Workers

_STAGE = "Estimating events"
_MOST_ROUNDS = 8
_MOST_TRIANGLES = 5_000_000
"""The classifier looks again at so many in all rounds together, which bounds the time."""
_COVERS = 8
_COVERS_IF_SMALL = 32
_FEW_TRIANGLES = 30_000
"""So few can afford more covers, with which less depends on the seed."""
_LAST_COVERS = 16
_AGREED = 0.8
"""The share of a round's covers that must have an event for it to be subtracted."""


class Candidates(NamedTuple):
    """Events that covers found, and how."""

    events: EventList
    votes: Floats
    """The share of its round's covers that had each."""
    log_odds: Floats
    """The mean of their `Cover.log_odds`."""
    rounds: Ints
    agreement: Floats
    """The mean of the votes for a cover's events, in that round."""

    @classmethod
    def of(cls, covers: list[Cover], round_: int) -> "Candidates":
        """Each distinct event of some covers, with its mean times, rounded."""
        events = EventList.concatenate([cover.events for cover in covers])
        ranks = events.ranks()
        _, firsts, copies = np.unique(ranks, return_index=True, return_counts=True)
        cover_of = np.repeat(np.arange(len(covers)), [len(cover.log_odds) for cover in covers])
        votes = np.bincount(np.unique(ranks * len(covers) + cover_of) // len(covers))
        times = np.rint(np.bincount(ranks, events.times) / votes).astype(np.int64)
        log_odds = np.bincount(ranks, np.concatenate([cover.log_odds for cover in covers])) / copies
        agreement = (votes**2).sum() / max(1, votes.sum()) / len(covers)
        return cls(
            events.take(firsts)._replace(times=times),
            votes / len(covers),
            log_odds,
            np.full(len(votes), round_),
            np.full(len(votes), agreement),
        )

    @classmethod
    def concatenate(cls, parts: list["Candidates"]) -> "Candidates":
        """One list after another."""
        events, *columns = zip(*parts, strict=True)
        return cls(EventList.concatenate(events), *map(np.concatenate, columns))

    def take(self, rows: Ints) -> "Candidates":
        """Some of them, in the given order."""
        events, votes, log_odds, rounds, agreement = self
        return Candidates(
            events.take(rows), votes[rows], log_odds[rows], rounds[rows], agreement[rows]
        )


class Found(NamedTuple):
    """The outcome of a search."""

    candidates: Candidates
    """A set that was subtracted in part can come again in a later round."""
    pairs: Ints
    """The counts that were covered."""
    pair_votes: Floats
    """For each edge, the share of the last covers that left some of its count."""


def search(inference: Inference, model: Model, seed: int) -> Found:
    """The result depends on the counts and the seed alone."""
    counts, triangles = inference.residual, inference.triangles
    prediction = inference.triangle_prediction
    pairs = _likely_counts(counts, triangles, prediction)
    guide = Guide.of(counts, pairs, triangles, prediction)
    cover_count = _COVERS_IF_SMALL if len(triangles.upper) <= _FEW_TRIANGLES else _COVERS
    found: list[Candidates] = []
    # Subtracting from shares would need the events' sizes to be exactly right.
    allowance = 0 if counts.form == "fractional" else _MOST_TRIANGLES
    while len(found) < _MOST_ROUNDS and 0 < len(triangles.upper) <= allowance:
        round_ = len(found)
        with progress.watching(progress.within(_STAGE, round_, _MOST_ROUNDS + 1)):
            candidates = Candidates.of(_covers(guide, cover_count, seed, round_), round_)
            agreed, counts = _subtract_agreed(candidates, counts)
            if not len(agreed.votes):
                break
            found.append(agreed)
            triangles = Triangles.possible(counts, triangles.sides)
            allowance -= len(triangles.upper)
            prediction = _predict(inference, model, counts, triangles)
            guide = Guide.of(counts, counts.pairs, triangles, prediction)
    with progress.watching(progress.within(_STAGE, _MOST_ROUNDS, _MOST_ROUNDS + 1)):
        covers = _covers(guide, _LAST_COVERS, seed, len(found))
    found.append(Candidates.of(covers, len(found)))
    pair_votes = np.mean([cover.left > 0 for cover in covers], axis=0)
    return Found(Candidates.concatenate(found), pairs, pair_votes)


def _likely_counts(counts: ResidualCounts, triangles: Triangles, prediction: Prediction) -> Ints:
    """The counts as listed or, from shares, as they would be if a pair's events had one size.

    w events with k members give a share s = w / (k - 1), and hold e = w (k - 2) triangles on the
    pair. So w^2 = s (w + e).
    """
    if counts.shares is None:
        return counts.pairs
    shares = counts.shares.values.clip(min=0)
    held = scatter_sum(triangles.sides, prediction.expected, len(shares))
    likely = np.rint((shares + np.sqrt(shares**2 + 4 * shares * held)) / 2).astype(np.int64)
    pairs: Ints = likely.clip(counts.pairs, counts.pairs_high)
    return pairs


def _covers(guide: Guide, count: int, seed: int, round_: int) -> list[Cover]:
    # A cover takes less time than sending the guide to a cluster would.
    with using(Workers(threads=thread_count())):
        return list(run_blocks(_one_cover, (guide, seed, round_), blocks_of(count, 1), _STAGE))


def _one_cover(shared: tuple[Guide, int, int], start: int, stop: int) -> Cover:
    guide, seed, round_ = shared
    return guide.cover(np.random.default_rng([seed, round_, start]))


def _subtract_agreed(
    candidates: Candidates, counts: ResidualCounts
) -> tuple[Candidates, ResidualCounts]:
    """The agreed events that fit, those with the most votes first, and the counts without them."""
    order = np.lexsort((-candidates.log_odds, -candidates.votes))
    agreed = candidates.take(order[candidates.votes[order] >= _AGREED])
    times, pairs = pack(agreed.events, counts.edges, counts.pairs)
    events = agreed.events._replace(times=times)
    totals = counts.totals.copy()
    np.subtract.at(totals, events.members, np.repeat(times, events.sizes))
    # A wrong event can leave a total below one of its pairs, which the classifier never meets.
    np.maximum.at(totals, counts.edges.ravel(), np.repeat(pairs, 2))
    rest = replace(counts, pairs=pairs)
    rest = replace(rest, totals=np.where(counts.total_known, totals, rest.strengths))
    return agreed._replace(events=events).take(np.flatnonzero(times)), rest


def _predict(
    inference: Inference, model: Model, counts: ResidualCounts, triangles: Triangles
) -> Prediction:
    if not len(triangles.upper):
        return Prediction(np.empty(0, np.float32), np.empty(0))
    consistent = triangles._replace(lower=np.minimum(triangles.lower, triangles.upper))
    features = TriangleFeatures(counts, consistent, inference.unit)
    log_odds, expected = features.predict(model.triangle_rounds)
    return Prediction(log_odds + inference.log_odds_offset, expected * inference.unit)
