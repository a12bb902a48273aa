"""Fit the counts rule's classifier to simulated events.

    python -m scripts.fit_classifier complete    # or bounded, or fractional

It takes about a quarter of an hour of one core, and 4 GB. Each round on the triangles is fitted to
the predictions of the one before, and the higher dimensions to those of the last. The shipped model
is replaced only when all of that is done. Run `scripts.fit_event_calibration` afterwards.
"""

import argparse
import json
import math
import re
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import chain
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple, get_args

import numpy as np

from metaplex.core import contribution
from metaplex.core.candidates import vertices_of
from metaplex.network.events import EventList
from metaplex.rules.counts.bounds import Proofs, SimplexTree, lower_bounds
from metaplex.rules.counts.classifier import Features, Model, Perceptron, model_path
from metaplex.rules.counts.inference import Inference, ScoredCandidates
from metaplex.rules.counts.listing import list_candidates
from metaplex.rules.counts.residual import Form
from metaplex.rules.counts.triangle_features import TriangleFeatures
from metaplex.runtime.arrays import Ints
from metaplex.runtime.files import replacing
from scripts.perceptron_training import Schedule, TrainingSet, fit
from scripts.simulate_counts import Case, simulate

WORLDS = {"complete": 3500, "bounded": 2500, "fractional": 1500}
_MOST_CANDIDATES = 200_000
_HIGHEST_DIM = 5
_LEAST_PROBABILITY = 0.15
"""Candidates from this probability up are the faces of the next dimension's."""


class Plan(NamedTuple):
    """All that decides the model. It is written into the model's file."""

    form: Form
    worlds: int
    seed: int = 0
    rounds: int = 3
    triangle_layers: tuple[int, ...] = (32, 16)
    higher_layers: tuple[int, ...] = (16, 8)
    schedule: Schedule = Schedule()


def fit_model(plan: Plan) -> Model:
    """Simulate the worlds, and fit one perceptron after another."""
    first_world = plan.seed * plan.worlds
    # A forked process would inherit the kernels' thread pool without its threads.
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        seeds = range(first_world, first_world + plan.worlds)
        cases = list(pool.map(partial(simulate, plan.form), seeds, chunksize=8))

        def fit_next(
            examples: Callable[[Model, Case], list[TrainingSet]],
            hidden: Sequence[int],
            cases: list[Case],
        ) -> Perceptron:
            of_cases = pool.map(partial(examples, model), cases, chunksize=8)
            sets = [part for part in chain.from_iterable(of_cases) if len(part.features)]
            print(f"Fitting to {sum(len(part.features) for part in sets):,} candidates", flush=True)
            return fit(sets, hidden, plan.schedule, plan.seed)

        model = Model([], None)
        for _ in range(plan.rounds):
            next_round = fit_next(_triangle_examples, plan.triangle_layers, cases)
            model = Model([*model.triangle_rounds, next_round], None)
        some_cases = cases[: max(3, len(cases) // 3)]  # These have many more candidates.
        for _ in range(2):  # First to tetrahedra, and then, with their help, to larger sets too.
            model = model._replace(
                higher=fit_next(_higher_examples, plan.higher_layers, some_cases)
            )
    return model


def write(model: Model, plan: Plan, path: Path) -> None:
    """Write the model and how it was made, with a line for each unit's weights."""
    assert model.higher is not None
    document = {
        "made_by": f"python -m scripts.fit_classifier {plan.form}",
        "fitted_to": "Events from scripts/simulate_events.py. No recorded data.",
        "plan": plan._asdict() | {"schedule": plan.schedule._asdict()},
        "triangle_rounds": [_as_json(perceptron) for perceptron in model.triangle_rounds],
        "higher": _as_json(model.higher),
    }
    text = json.dumps(document, indent=1)
    text = re.sub(r"\[[-+\d\s.,e]+\]", lambda numbers: "".join(numbers[0].split()), text)
    with replacing(path) as file:
        file.write(f"{text}\n".encode())


def _as_json(perceptron: Perceptron) -> dict[str, Any]:
    def rounded(matrix: Any) -> list[list[float]]:
        return [[float(f"{value:.5g}") for value in row] for row in matrix]

    return {
        "features": perceptron.feature_names,
        "ranges": rounded(perceptron.ranges),
        "layers": [rounded(layer) for layer in perceptron.layers],
    }


def _triangle_examples(model: Model, case: Case) -> list[TrainingSet]:
    """For the round after those that the model has."""
    inference = case.inference(model)
    triangles = inference.triangles
    if not 0 < len(triangles.sides) < _MOST_CANDIDATES:
        return []
    features = TriangleFeatures(inference.residual, triangles, inference.unit)
    last = features.predict(model.triangle_rounds)
    tree = SimplexTree.of(len(case.network.ids), [case.network.edges[:, ::-1], triangles.sides])
    truth = _unproved_events(case, inference, tree, 3)
    return [_examples(inference, features.after(last), triangles.lower, triangles.upper, truth)]


def _higher_examples(model: Model, case: Case) -> list[TrainingSet]:
    """For tetrahedra and, once the model has a perceptron for those, for larger sets too."""
    network, options = case.network, case.options
    inference = case.inference(model)
    levels = contribution.weigh(network, options, [network.edges])
    examples = []
    admitted: list[ScoredCandidates] = []
    for dim in range(2, _HIGHEST_DIM + 1):
        faces = list_candidates(options, levels[-1], len(levels[-2]))
        if not 0 < len(faces) < _MOST_CANDIDATES:
            break
        if admitted:
            tree = SimplexTree.of(len(network.ids), [*(level.faces for level in levels[1:]), faces])
            truth = _unproved_events(case, inference, tree, dim + 1)
            features, lower, upper = inference.features_and_bounds(tree, admitted, faces)
            examples.append(_examples(inference, features, lower, upper, truth))
            if model.higher is None:
                break
        scored = inference.score(levels, admitted, faces)
        kept = scored.take(np.flatnonzero(scored.evidence.probability >= _LEAST_PROBABILITY))
        if not len(kept.faces):
            break
        admitted.append(kept)
        vertices = vertices_of(kept.faces, levels[-1])
        levels.append(contribution.spread(network, options, levels, vertices, kept.faces))
    return examples


def _unproved_events(case: Case, inference: Inference, tree: SimplexTree, size: int) -> Ints:
    """How many events hold each candidate, besides those that are proved whole."""

    def holding(events: EventList) -> Ints:
        return lower_bounds(Proofs.of_events(events), tree, size, add=True, closed=False)

    return holding(case.events) - holding(inference.proved.events)


def _examples(
    inference: Inference, features: Features, lower: Ints, upper: Ints, truth: Ints
) -> TrainingSet:
    """A sample of the candidates. Large worlds give more, but not in proportion."""
    rows = np.random.default_rng(len(upper)).permutation(np.flatnonzero(upper))
    rows = rows[: 8 * math.isqrt(len(rows))]
    lower, upper, truth = lower[rows], upper[rows], truth[rows]
    targets = np.array([truth > 0, (truth - lower) / (upper - lower).clip(min=1)], np.float32)
    undecided = np.array([lower == 0, lower < upper], np.float32)
    offsets = np.tile(np.array([inference.log_odds_offset, 0], np.float32), (len(rows), 1))
    return TrainingSet(features.names, features.gather(rows).T, targets.T, undecided.T, offsets)


def main(arguments: Sequence[str] | None = None) -> None:
    """Fit a model as the command line says, and write it."""
    parser = argparse.ArgumentParser(description="Fit the counts rule's classifier.")
    parser.add_argument("form", choices=get_args(Form))
    parser.add_argument("--output", type=Path, help="By default, the shipped model.")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--worlds", type=int)
    parser.add_argument("--steps", type=int, default=Schedule().steps)
    given = parser.parse_args(arguments)
    plan = Plan(
        given.form, given.worlds or WORLDS[given.form], given.seed, schedule=Schedule(given.steps)
    )
    write(fit_model(plan), plan, given.output or model_path(plan.form))


if __name__ == "__main__":
    main()
