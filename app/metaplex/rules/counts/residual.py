"""The counts that no proved event accounts for yet, and the triangles that they leave possible.

The notation is that of docs/proofs.md: w(u, v) events hold both u and v, a(v) hold v, s(v) is the
sum of w over v's edges, and n(S) events hold all of the set S.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaplex.rules.counts.rounding import Rounded
from metaplex.runtime.arrays import Bools, Ints, kernel, offsets
from metaplex.runtime.interpreted import interpretable

Form = Literal["complete", "bounded", "fractional"]
"""Complete counts are exact, and an absent pair never met. Of bounded ones neither is known.
Fractional ones list every pair that met, with its share in place of its count.
"""
_UNBOUNDED = 2**60


class ContradictionError(Exception):
    """No set of events gives the counts. `vertices` are where that showed."""

    def __init__(self, vertices: Ints) -> None:
        super().__init__(vertices)
        self.vertices = vertices


class Adjacency(NamedTuple):
    """Each vertex's neighbours, ascending, and the edges to them."""

    starts: Ints
    neighbours: Ints
    edges: Ints

    @classmethod
    def of(cls, edges: Ints, vertex_count: int) -> "Adjacency":
        """From sorted edges."""
        starts = offsets(np.bincount(edges.ravel(), minlength=vertex_count))
        return cls(starts, *_fill_adjacency(edges, starts))

    def slots(self, vertex: int) -> slice:
        """The part of `neighbours` and `edges` that belongs to a vertex."""
        return slice(self.starts[vertex], self.starts[vertex + 1])

    def edge_between(self, vertex: int, neighbour: int) -> int:
        """The row of the edge between two adjacent vertices."""
        slots = self.slots(vertex)
        return int(self.edges[slots][np.searchsorted(self.neighbours[slots], neighbour)])


@dataclass(frozen=True, eq=False)
class ResidualCounts:
    """How many events hold each vertex and each edge."""

    edges: Ints
    adjacency: Adjacency
    pairs: Ints
    """w: the number of events that hold both ends of each edge, or the least that it can be."""
    totals: Ints
    """a: a vertex is in no more events than this, singleton events included."""
    total_known: Bools
    """Where the total was given. Elsewhere it is the strength."""
    total_exact: Bools
    """Where the total is known to count no singleton event."""
    form: Form = "complete"
    slack: Ints | None = None
    """How much more than `pairs` each count can be."""
    shares: Rounded | None = None
    """In the fractional form: for each edge, the sum of 1 / (k - 1) over its events."""

    @cached_property
    def pairs_high(self) -> Ints:
        """The most that each count can be."""
        return self.pairs if self.slack is None else self.pairs + self.slack

    def sum_over_edges(self, values: NDArray[Any]) -> NDArray[Any]:
        """For each vertex, the sum of its edges' values."""
        return scatter_sum(self.edges, values, len(self.totals))

    @cached_property
    def degrees(self) -> Ints:
        """The number of each vertex's edges that have a count left."""
        return self.sum_over_edges((self.pairs_high > 0).astype(np.int64))

    @cached_property
    def strengths(self) -> Ints:
        """s: an event of k members adds k - 1 to the strength of each."""
        return self.sum_over_edges(self.pairs)

    @cached_property
    def strongest_pairs(self) -> Ints:
        """The highest count of each vertex's edges."""
        strongest = np.zeros_like(self.totals)
        np.maximum.at(strongest, self.edges.ravel(), self.pairs.repeat(2))
        return strongest

    @cached_property
    def twin_keys(self) -> Ints:
        """Equal for twins: each other's strongest pair, with equal counts to everyone else."""
        keys = np.random.default_rng(0).integers(-(2**63), 2**63, len(self.totals))
        hashes: Ints = keys * self.strongest_pairs
        low, high = self.edges.T
        np.add.at(hashes, low, keys[high] * self.pairs)
        np.add.at(hashes, high, keys[low] * self.pairs)
        return hashes

    @cached_property
    def shared_events(self) -> Ints:
        """The most events that each vertex can have shared with anyone."""
        if self.form == "complete":
            return np.minimum(self.totals, self.strengths)
        return np.where(self.total_known, self.totals, _UNBOUNDED)

    @cached_property
    def excess(self) -> Ints:
        """The most events of three or more that a vertex can be in: each adds 2 to s, 1 to a.

        It holds only for complete counts (Lemma 3).
        """
        return np.where(self.total_exact, self.strengths - self.totals, self.strengths)

    @cached_property
    def group_capacity(self) -> Ints:
        """The most events of three or more that can hold each edge."""
        if self.form != "complete":
            return self.pairs_high
        excess_of_ends = self.excess.take(self.edges.T)
        return np.minimum(self.pairs, np.minimum(*excess_of_ends))


class Triangles(NamedTuple):
    """Triangles, with bounds on the number of events that hold each."""

    sides: Ints
    """Edge k of a row lies opposite its vertex k."""
    corners: Ints
    lower: Ints
    upper: Ints

    @classmethod
    def possible(cls, counts: ResidualCounts, sides: Ints) -> "Triangles":
        """Those of some triangles that an event can hold, with their Fréchet bounds."""
        arrays = counts.edges, counts.pairs, counts.shared_events, counts.group_capacity
        return cls(*_frechet_bounds(sides, *arrays))


@interpretable()
@kernel
def scatter_sum(rows: Ints, values: NDArray[Any], size: int) -> NDArray[Any]:
    """Add each row's value to all the places that the row names."""
    sums = np.zeros(size, values.dtype)
    for row in range(len(rows)):
        for place in rows[row]:
            sums[place] += values[row]
    return sums


@interpretable()
@kernel
def _fill_adjacency(edges: Ints, starts: Ints) -> tuple[Ints, Ints]:
    neighbours = np.empty(edges.size, np.int32)
    edge_rows = np.empty(edges.size, np.int32)
    next_slot = starts.copy()
    for edge in range(len(edges)):
        for end in range(2):
            vertex = edges[edge, end]
            neighbours[next_slot[vertex]] = edges[edge, 1 - end]
            edge_rows[next_slot[vertex]] = edge
            next_slot[vertex] += 1
    return neighbours, edge_rows


@interpretable()
@kernel
def _frechet_bounds(
    sides: Ints, edges: Ints, pairs: Ints, totals: Ints, capacity: Ints
) -> tuple[Ints, Ints, Ints, Ints]:
    """w(xy) + w(xz) - a(x) <= n(xyz) <= w(xy), for each corner x. Lemmas 1 and 2.

    Only the triangles that an event can hold are kept.
    """
    kept_sides = np.empty_like(sides)
    corners = np.empty_like(sides)
    lower = np.empty(len(sides), np.int64)
    upper = np.empty(len(sides), np.int64)
    kept = 0
    for row in range(len(sides)):
        yz, xz, xy = sides[row, 0], sides[row, 1], sides[row, 2]
        x, y, z = edges[xy, 0], edges[xy, 1], edges[yz, 1]
        kept_sides[kept, 0], kept_sides[kept, 1], kept_sides[kept, 2] = yz, xz, xy
        corners[kept, 0], corners[kept, 1], corners[kept, 2] = x, y, z
        by_x = pairs[xy] + pairs[xz] - totals[x]
        by_y = pairs[xy] + pairs[yz] - totals[y]
        by_z = pairs[xz] + pairs[yz] - totals[z]
        lower[kept] = max(0, by_x, by_y, by_z)
        upper[kept] = min(capacity[yz], capacity[xz], capacity[xy])
        kept += upper[kept] > 0
    return kept_sides[:kept], corners[:kept], lower[:kept], upper[:kept]
