"""The counts of simulated events, in the forms in which people publish them."""

from collections import Counter
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from metaplex.network.counts import LARGEST
from metaplex.network.events import EventList
from metaplex.network.gaps import Gaps
from metaplex.network.network import Network
from metaplex.options import BuildOptions
from metaplex.rules.counts.classifier import Model
from metaplex.rules.counts.inference import Inference
from metaplex.rules.counts.residual import Form
from metaplex.rules.counts.validation import interpret
from metaplex.runtime.arrays import Bools, Floats, Ints
from scripts.simulate_events import Event, World

_TOTALS = {"declared": 22, "exact": 30, "singletons": 28, "missing": 16, "partial": 4}
_CUTS = {"at_2": 35, "at_count": 25, "strongest": 20, "by_index": 12, "none": 8}
"""How often each kind is drawn, in per cent."""
_SHARE_REPEATED = {"complete": 0.2, "bounded": 0.3, "fractional": 0.3}


class Case(NamedTuple):
    """Co-occurrence counts as a user might bring them, and the events that they came from."""

    network: Network
    options: BuildOptions
    events: EventList

    def inference(self, model: Model) -> Inference:
        """What the counts prove, with the part of the model that has been fitted so far."""
        return Inference(interpret(self.network, self.options), self.options, model)


def simulate(form: Form, seed: int) -> Case:
    """The counts of one simulated world."""
    world = World(seed)
    recorded = world.record_any()
    if world.random() < _SHARE_REPEATED[form]:
        recorded = world.repeated(recorded)
    events = _as_list(recorded)
    incidence = sparse.csr_array((np.ones(len(events.members)), events.members, events.starts))
    incidence.resize(len(events.times), world.size)
    per_pair = events.times / (events.sizes - 1) if form == "fractional" else events.times
    co_occurrences = incidence.T @ (incidence * per_pair[:, None])
    pairs = sparse.triu(co_occurrences, 1).tocsr().sorted_indices().tocoo()
    edges = np.column_stack([pairs.row, pairs.col]).astype(np.int32)
    link_weights = pairs.data
    totals = incidence.T @ events.times
    kind = _draw(world, _TOTALS)
    if kind == "singletons" or (kind == "partial" and world.random() < 0.5):
        totals += world.singleton_events(totals.tolist(), int(events.times.sum()))
    share_missing = {"missing": 1.0, "partial": world.random()}.get(kind, 0.0)
    missing = np.array([world.random() for _ in totals]) < share_missing
    options: dict[str, Any] = {"lone_events": kind != "declared", "listed_from": 1}
    if form == "bounded":
        listed = _listed(world, edges, link_weights, totals)
        edges, link_weights = edges[listed], link_weights[listed]
        options["listed_from"] = LARGEST
    if form == "fractional":
        options["link_measure"] = "fractional"
    ids = np.arange(world.size).astype(object)
    gaps = Gaps.of_ids({}, ids).marking("unweighed", missing | (totals == 0))
    network = Network(ids, ids, totals.clip(min=1), edges, link_weights, recorded_gaps=gaps)
    return Case(network, BuildOptions(rule="counts", **options), events)


def _listed(world: World, edges: Ints, counts: Floats, totals: Floats) -> Bools:
    """The pairs that are left by some cut, and sometimes by dropping the rarest vertices."""
    kind = _draw(world, _CUTS)
    strength = counts
    least = 1.0
    if kind == "at_2":
        least = 2
    elif kind == "at_count":
        least = 2 + int(world.lognormvariate(0.7, 1))
    elif kind != "none":
        if kind == "by_index":
            strength = counts / (totals[edges].sum(axis=1) - counts)
        strength = strength * np.array([1 + 1e-6 * world.random() for _ in counts])
        least = float(np.quantile(strength, world.uniform(0.2, 0.95)))
    listed: Bools = strength >= min(least, strength.max())
    if world.random() < 0.2:
        frequent = totals >= np.quantile(totals, world.uniform(0.3, 0.9))
        if (listed & frequent[edges].all(axis=1)).any():
            listed &= frequent[edges].all(axis=1)
    return listed


def _draw(world: World, shares: dict[str, int]) -> str:
    return world.choices([*shares], [*shares.values()])[0]


def _as_list(recorded: Counter[Event]) -> EventList:
    members = np.fromiter(chain.from_iterable(recorded), np.int32)
    return EventList(np.array([*map(len, recorded)]), members, np.array([*recorded.values()]))
