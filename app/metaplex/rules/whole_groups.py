"""Whole groups: the maximal sets of three or more that a rule admits, each at its full size."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from metaplex.core.complex import Complex, Evidence, Level, Observations
from metaplex.network.events import EventList
from metaplex.network.network import Network
from metaplex.rules.containment import maximal, outside
from metaplex.runtime.arrays import Floats


class WholeGroups(NamedTuple):
    """Some groups, with their weights and, where the rule gives any, their evidence."""

    sets: EventList
    weights: Floats
    evidence: Evidence | Observations | None = None

    @property
    def nbytes(self) -> int:
        """Roughly the memory that it holds."""
        return self.sets.nbytes + 32 * len(self.weights)

    @classmethod
    def of_facets(cls, complex_: Complex, levels: Sequence[Level]) -> "WholeGroups":
        """The facets of some levels over a complex's network, with the weight that they hold."""
        whole = Complex(complex_.network, complex_.options, tuple(levels), {}, ())
        tables = []
        weights = [np.empty(0)]
        for dim, level in enumerate(levels[2:], 2):
            tables.append(level.vertices[whole.facets(dim)])
            weights.append(level.weights[whole.facets(dim)])
        return cls(EventList.of_tables(tables), np.concatenate(weights))

    @classmethod
    def among(cls, network: Network, sets: EventList) -> "WholeGroups":
        """The maximal ones of some sets, weighed without their faces.

        A vertex's weight is shared equally among the facets that hold it: these groups, and the
        edges that lie in none of them.
        """
        distinct = sets.take(np.flatnonzero(sets.sizes > 2)).summed()[0]
        groups = distinct.take(maximal(distinct))
        bare_edges = network.edges[outside(EventList.of_tables([network.edges]), groups)]
        members = np.concatenate([groups.members, bare_edges.ravel()])
        shares = network.weights / np.bincount(members, minlength=len(network.ids)).clip(min=1)
        return cls(groups, np.add.reduceat(shares[groups.members], groups.starts[:-1]))

    def best_first(self) -> "WholeGroups":
        """The most probable or frequent first, then the heaviest, then by size and vertices."""
        keys = [-self.weights]
        if self.evidence:
            keys.append(-self.evidence.strength)
        order = np.lexsort((self.sets.ranks(), *keys))
        evidence = self.evidence.take(order) if self.evidence else None
        return WholeGroups(self.sets.take(order), self.weights[order], evidence)
