"""Farness and harmonic sums in medium components with large facets, whose pairs are never listed.

Elimination is tried first. Where it needs too many shortcuts, a batch gets a node for each facet.
"""

from typing import NamedTuple

import numpy as np

from metaplex.centrality import adjacency
from metaplex.centrality.paths import batch, distances, snowball
from metaplex.centrality.paths.incidence import Incidence
from metaplex.runtime.arrays import Bools, Floats, Ints, offsets
from metaplex.runtime.parallel import run_blocks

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


def distance_sums(incidence: Incidence, alpha: float, components: Ints) -> Floats:
    """Return both sums as two rows, with NaN for the simplices that are left to other methods."""
    sums = np.full((2, len(components)), np.nan)
    if np.diff(incidence.face_starts).max(initial=0) < _MIN_FACET_SIZE:
        return sums
    totals = _Totals.of(incidence, components)
    suits = distances.is_medium(totals.simplices, equal_costs=alpha == 0)
    suits &= totals.faces >= _MIN_FACET_SIZE * totals.facets
    unshared = np.flatnonzero(suits & ~distances.is_shared(totals.simplices * suits))
    if totals.simplices[unshared] @ totals.faces[unshared] >= _MIN_WORK_TO_ELIMINATE:
        sums = by_elimination(incidence, alpha, components, unshared)
    suits &= totals.facets <= _MAX_FACETS_PER_SIMPLEX * totals.simplices
    is_left = suits[components] & np.isnan(sums[0])
    if is_left.any():
        simplices, found = _through_facet_nodes(incidence, alpha, components, is_left)
        sums[:, simplices] = found
    return sums


def by_elimination(incidence: Incidence, alpha: float, components: Ints, chosen: Ints) -> Floats:
    """Return the sums in the `chosen` components, which ascend. Others get NaN, as may these."""
    adjacency.check_products(incidence, alpha)
    sizes, _, faces, pairs = (total[chosen] for total in _Totals.of(incidence, components))
    simplices = np.flatnonzero(np.isin(components, chosen))
    simplices = simplices[np.argsort(components[simplices], kind="stable")]
    max_steps = _STEPS_PER_SIMPLEX * sizes + _STEPS_PER_PAIR * pairs
    factors = adjacency.cost_factors(incidence, alpha)
    shared = snowball.Components(factors, simplices, offsets(sizes), max_steps)
    blocks = distances.component_blocks(sizes, 2 * faces)
    sums = np.full((2, len(components)), np.nan)
    sums[:, simplices] = np.hstack([*run_blocks(snowball.sums_of, shared, blocks, distances.STAGE)])
    return sums


def _through_facet_nodes(
    incidence: Incidence, alpha: float, components: Ints, chosen: Bools
) -> tuple[Ints, Floats]:
    """Return the `chosen` simplices and their sums, with NaN where a component relaxes badly."""
    nodes = np.flatnonzero(np.append(chosen, chosen[incidence.first_faces]))
    node_components = np.append(components, components[incidence.first_faces])
    graph = adjacency.steps_through_facets(incidence, alpha)
    batched, simplices = batch.gather(graph, nodes, node_components[nodes], len(components))
    return simplices, distances.batch_sums(batched)
