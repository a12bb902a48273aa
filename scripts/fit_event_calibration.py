"""Fit the probabilities of estimated events to simulated worlds. No recorded data enters.

Run `python -m scripts.fit_event_calibration` after any change to the search or the classifier.
"""

import argparse
import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import expit

import metaplex
from metaplex.network.events import EventList
from metaplex.rules.containment import containing
from metaplex.rules.counts.admission import inference_of
from metaplex.rules.counts.reconstruction import calibration
from metaplex.rules.counts.reconstruction.estimate import model_of
from metaplex.rules.counts.reconstruction.search import search
from metaplex.runtime.arrays import Bools, Floats
from scripts.simulate_events import Event, World

FIRST_SEED = 500_000
_RIDGE = 1e-4
_ROWS_PER_WORLD = 1000
"""A world with more examples weighs as much as so many."""


class Examples(NamedTuple):
    """Of one world, for one regression."""

    features: dict[str, Floats]
    truth: Bools


def baskets(world: World) -> Counter[Event]:
    """Few items, drawn independently, and so often that the counts say little of any one event."""
    items = range(min(world.size, world.randint(15, 70)))
    popularity = [world.lognormvariate(0, 1) for _ in items]
    usual_size = world.uniform(1, 7)
    events = Counter[Event]()
    for _ in range(int(len(items) * world.uniform(1.5, 9) ** 2)):
        size = 2 + int(world.expovariate(1 / usual_size))
        events[tuple(sorted(set(world.choices(items, popularity, k=size))))] += 1
    return Counter({event: times for event, times in events.items() if len(event) > 1})


def builds(world: World, events: Counter[Event], number: int) -> Iterator[metaplex.Metaplex]:
    """The world's counts in each form. Worlds take turns to have totals, singletons or neither."""
    pairs = Counter[Event]()
    shares: dict[Event, float] = defaultdict(float)
    totals = [0] * world.size
    for event, times in events.items():
        for member in event:
            totals[member] += times
        for pair in combinations(event, 2):
            pairs[pair] += times
            shares[pair] += times / (len(event) - 1)
    if number % 4 == 2:
        singletons = world.singleton_events(totals, events.total())
        totals = [shared + alone for shared, alone in zip(totals, singletons, strict=True)]
    least = 2 + number % 3 // 2
    strong = {pair: count for pair, count in pairs.items() if count >= least}
    forms: list[tuple[Any, dict[str, Any]]] = [
        (pairs, {"link_measure": "count", "listed_from": 1}),
        (strong, {"link_measure": "count", "listed_from": least}),
        (shares, {"link_measure": "fractional"}),
    ]
    for weights, options in forms:
        if weights:
            edges = [(*pair, weight) for pair, weight in weights.items()]
            vertices = {vertex: totals[vertex] for pair in weights for vertex in pair}
            given = None if number % 4 == 3 else vertices
            yield metaplex.build(edges, given, rule="counts", max_dim=1, **options)


def examples(m: metaplex.Metaplex, events: Counter[Event]) -> tuple[str, dict[str, Examples]]:
    """The form of a build's counts, and what its search found, with the truth about it."""
    network = m._complex.network
    inference = inference_of(network, m._complex.options)
    found = search(inference, model_of(inference, network.classifier_edition), seed=0)
    # A member who is in no listed pair gets a number that no candidate has.
    numbers = defaultdict(lambda: len(network.ids), network.positions)
    true = {tuple(sorted(numbers[str(member)] for member in event)) for event in events}
    members = np.array([member for event in true for member in event], np.int32)
    true_list = EventList(np.array([*map(len, true)]), members, np.ones(len(true), np.int64))
    candidates = found.candidates.events
    sets = np.split(candidates.members, candidates.starts[1:])[:-1]
    is_held = np.zeros(len(sets), bool)
    is_held[containing(candidates, true_list.starts, true_list.members)[0]] = True
    of_events = calibration.event_features(inference, found)
    live = np.flatnonzero(found.pairs)
    pairs = inference.residual.edges[live]
    return inference.residual.form, {
        "event": Examples(of_events, np.array([tuple(one) in true for one in sets], bool)),
        "held": Examples(of_events, is_held),
        "pair": Examples(
            calibration.pair_features(inference, found, live),
            np.array([tuple(pair) in true for pair in pairs], bool),
        ),
    }


def regression(worlds: list[Examples]) -> dict[str, float]:
    """The coefficients with the least weighted log loss."""
    table = pd.concat([pd.DataFrame(world.features) for world in worlds])
    features = table.to_numpy(float)
    truth = np.concatenate([world.truth for world in worlds])
    sizes = np.array([len(world.truth) for world in worlds])
    weights = np.repeat(_ROWS_PER_WORLD / sizes.clip(min=_ROWS_PER_WORLD), sizes)
    weights /= weights.sum()

    def loss(coefficients: Floats) -> tuple[float, Floats]:
        log_odds = features @ coefficients
        value = weights @ (np.logaddexp(0, log_odds) - truth * log_odds)
        gradient = (weights * (expit(log_odds) - truth)) @ features
        penalty = _RIDGE * coefficients @ coefficients / 2
        return value + penalty, gradient + _RIDGE * coefficients

    best = minimize(loss, np.zeros(features.shape[1]), jac=True, method="BFGS").x
    return dict(zip(table.columns, best.round(3).tolist(), strict=True))


def fit(world_count: int, output: Path) -> None:
    """The file is replaced only when the fit is done."""
    gathered: dict[str, dict[str, list[Examples]]] = defaultdict(lambda: defaultdict(list))
    for number in range(world_count):
        world = World(FIRST_SEED + number)
        events = baskets(world) if number % 7 == 0 else world.record()
        for m in builds(world, events, number):
            form, by_question = examples(m, events)
            for question, of_world in by_question.items():
                gathered[form][question].append(of_world)
    forms = {
        form: {question: regression(worlds) for question, worlds in by_question.items()}
        for form, by_question in gathered.items()
    }
    made = {"by": "scripts/fit_event_calibration.py", "seed": FIRST_SEED, "worlds": world_count}
    draft = output.with_suffix(".new")
    draft.write_text(json.dumps({"made": made, "forms": forms}, indent=1) + "\n")
    draft.replace(output)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--worlds", type=int, default=80)
    parser.add_argument("--output", type=Path, default=calibration.FILE)
    arguments = parser.parse_args()
    fit(arguments.worlds, arguments.output)
