"""Medium components with large facets, which have quicker methods of their own.

Elimination is tried first. Where it needs too many shortcuts, a batch with a node for each facet
finds the sums of distances. Either way, those need no list of the adjacent pairs.
"""

from typing import NamedTuple

import numpy as np

from metaplex.centrality import adjacency
from metaplex.centrality.paths import batch, brandes, distances, sweeps
from metaplex.centrality.paths.elimination import Components
from metaplex.centrality.paths.graph import Graph
from metaplex.centrality.paths.incidence import Incidence
from metaplex.runtime.arrays import Bools, Floats, Ints, offsets
from metaplex.runtime.parallel import Block, run_blocks

_MIN_FACET_SIZE = 6
_MAX_FACETS_PER_SIMPLEX = 2
"""Within both, on average, a node for each facet takes fewer arcs than the pairs do."""
_MIN_WORK_TO_ELIMINATE = 16_000_000
"""In simplices times faces. Less is soon done in a batch, which a first command can interpret."""
_STEPS_PER_SIMPLEX = 2_000
_STEPS_PER_PAIR = 60
"""Past the sum of these, making shortcuts was measured to cost more than it saves."""


class _Totals(NamedTuple):
    """What each component has. A face or a pair counts once for each facet that holds it."""

    simplices: Ints
    facets: Ints
    faces: Ints
    pairs: Ints

    @classmethod
    def of(cls, incidence: Incidence, components: Ints) -> "_Totals":
        sizes = np.bincount(components)
        owners = components[incidence.first_faces]
        faces = np.diff(incidence.face_starts)
        totals = (np.bincount(owners, each, len(sizes)) for each in (None, faces, faces**2))
        return cls(sizes, *(total.astype(np.int64) for total in totals))

    def suits(self, equal_costs: bool) -> Bools:
        """Mark the medium components whose facets are large."""
        are_large = self.faces >= _MIN_FACET_SIZE * self.facets
        return are_large & distances.is_medium(self.simplices, equal_costs)

    def worth_eliminating(self, suits: Bools) -> Ints:
        """Each gets one worker, so one that is most of the work is not among them."""
        chosen = np.flatnonzero(suits & ~distances.is_shared(self.simplices * suits))
        is_much_work = self.simplices[chosen] @ self.faces[chosen] >= _MIN_WORK_TO_ELIMINATE
        return chosen if is_much_work else chosen[:0]


def distance_sums(incidence: Incidence, alpha: float, components: Ints) -> Floats:
    """Return both sums as two rows, with NaN for the simplices that are left to other methods."""
    sums = np.full((2, len(components)), np.nan)
    if not _has_any(incidence):
        return sums
    totals = _Totals.of(incidence, components)
    suits = totals.suits(equal_costs=alpha == 0)
    if len(chosen := totals.worth_eliminating(suits)):
        shared, blocks = to_eliminate(incidence, alpha, components, chosen)
        parts = run_blocks(sweeps.sums_of, shared, blocks, distances.STAGE)
        sums[:, shared.simplices] = np.hstack(list(parts))
    suits &= totals.facets <= _MAX_FACETS_PER_SIMPLEX * totals.simplices
    is_left = suits[components] & np.isnan(sums[0])
    if is_left.any():
        simplices, found = _through_facet_nodes(incidence, alpha, components, is_left)
        sums[:, simplices] = found
    return sums


def betweenness(incidence: Incidence, alpha: float, components: Ints, steps: Graph) -> Floats:
    """Return exact values, with NaN for the simplices that are left to other methods."""
    values = np.full(len(components), np.nan)
    if not _has_any(incidence):
        return values
    totals = _Totals.of(incidence, components)
    if len(chosen := totals.worth_eliminating(totals.suits(equal_costs=False))):
        shared, blocks = to_eliminate(incidence, alpha, components, chosen)
        parts = run_blocks(brandes.by_elimination, (steps, shared), blocks, brandes.STAGE)
        values[shared.simplices] = np.concatenate(list(parts))
    return values


def to_eliminate(
    incidence: Incidence, alpha: float, components: Ints, chosen: Ints
) -> tuple[Components, list[Block]]:
    """Return the `chosen` components, whose numbers ascend, and blocks of them for the workers."""
    adjacency.check_products(incidence, alpha)
    sizes, _, faces, pairs = (total[chosen] for total in _Totals.of(incidence, components))
    simplices = np.flatnonzero(np.isin(components, chosen))
    # Among equal degrees, light simplices go first, since few of their shortcuts will be kept.
    lightest_first = simplices[np.argsort(incidence.weights[simplices])]
    keys = components[lightest_first] * len(simplices) + np.arange(len(simplices))
    simplices = lightest_first[np.argsort(keys)]  # NumPy's stable sort is far slower.
    max_steps = _STEPS_PER_SIMPLEX * sizes + _STEPS_PER_PAIR * pairs
    factors = adjacency.cost_factors(incidence, alpha)
    shared = Components(factors, simplices, offsets(sizes), max_steps)
    return shared, distances.component_blocks(sizes, 2 * faces)


def _has_any(incidence: Incidence) -> bool:
    return bool(np.diff(incidence.face_starts).max(initial=0) >= _MIN_FACET_SIZE)


def _through_facet_nodes(
    incidence: Incidence, alpha: float, components: Ints, chosen: Bools
) -> tuple[Ints, Floats]:
    """Return the `chosen` simplices and their sums, with NaN where a component relaxes badly."""
    nodes = np.flatnonzero(np.append(chosen, chosen[incidence.first_faces]))
    node_components = np.append(components, components[incidence.first_faces])
    graph = adjacency.steps_through_facets(incidence, alpha)
    batched, simplices = batch.gather(graph, nodes, node_components[nodes], len(components))
    return simplices, distances.batch_sums(batched)
