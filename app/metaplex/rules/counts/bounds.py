"""Lower bounds on how many events hold a set of vertices. Each is a proof.

A set lies in the whole events that are proved. Beyond those, any vertex v can be its witness, by
the Bonferroni bound n(S) >= a(v) - sum(a(v) - w(vx) for x in S): Lemma 2 of docs/proofs.md. It
needs only listed pairs, so it holds in every form of counts.

Both kinds of proof list the sets that they reach, and look each up among the candidates. A
witness's neighbours are tried in the order of their misses, so few sets are tried in vain.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from metaplex.network.events import EventList
from metaplex.rules.counts.residual import Adjacency, ContradictionError, ResidualCounts
from metaplex.runtime.arrays import Ints, bare_kernel, insert, kernel, offsets, search
from metaplex.runtime.interpreted import interpretable
from metaplex.runtime.parallel import blocks_of
from metaplex.runtime.progress import report

_PROOFS_PER_BLOCK = 2048


class Proofs(NamedTuple):
    """Each proof has some events, and members who each miss so many of them, fewest first."""

    starts: Ints
    members: Ints
    misses: Ints
    event_counts: Ints

    @classmethod
    def of_events(cls, events: EventList) -> "Proofs":
        """Whole events, which no member misses."""
        misses = np.zeros(len(events.members), np.int64)
        return cls(events.starts, events.members, misses, events.times)

    @classmethod
    def of_witnesses(cls, counts: ResidualCounts) -> "Proofs":
        """Each vertex with itself and its neighbours. Of twins, who prove the same, only one."""
        live = np.flatnonzero(counts.pairs)
        low, high = counts.edges[live].T
        pairs = counts.pairs[live]
        totals = counts.shared_events
        is_witness = totals > 0
        hashes = counts.twin_keys
        twins = (totals[low] == pairs) & (totals[high] == pairs) & (hashes[low] == hashes[high])
        is_witness[high[twins]] = False
        # A set of three or more needs two neighbours who, together, miss fewer than all events.
        strongest_pair = counts.strongest_pairs
        is_witness &= 2 * strongest_pair > totals
        witnesses = np.flatnonzero(is_witness).astype(np.int32)
        owners = np.concatenate([witnesses, low, high])
        members = np.concatenate([witnesses, high, low])
        misses = totals[owners] - np.concatenate([totals[witnesses], pairs, pairs])
        kept = np.flatnonzero(is_witness[owners] & (misses < strongest_pair[owners]))
        kept = kept[np.lexsort((misses[kept], owners[kept]))]
        starts = offsets(np.bincount(owners[kept], minlength=len(totals))[witnesses])
        return cls(starts, members[kept], misses[kept], totals[witnesses])


class SimplexTree(NamedTuple):
    """A trie of the simplices and the candidates: each is a child of itself less its last vertex.

    Nodes are numbered from the vertices up, and the candidates come last.
    """

    children: Ints
    last_vertex: Ints
    first_candidate: int

    @classmethod
    def of(cls, vertex_count: int, faces: Sequence[Ints]) -> "SimplexTree":
        """From each dimension's rows of faces. The last are the candidates'."""
        last_vertex = [np.arange(vertex_count, dtype=np.int32)]
        child_counts = []
        for rows in faces:
            child_counts.append(np.bincount(rows[:, -1], minlength=len(last_vertex[-1])))
            last_vertex.append(last_vertex[-1].take(rows[:, 0]))
        children = vertex_count + offsets(np.concatenate(child_counts))
        return cls(children, np.concatenate(last_vertex), len(children) - 1)


def lower_bounds(
    proofs: Proofs, tree: SimplexTree, size: int, add: bool, closed: bool = True
) -> Ints:
    """For each candidate of `size` vertices, the sum of what the proofs give, or else the best.

    `closed` says that every set that an event held is a candidate, if the counts are consistent.
    """
    bounds = np.zeros(len(tree.last_vertex) - tree.first_candidate, np.int64)
    picks = np.empty(size, np.int64)
    remaining = np.empty(size + 1, np.int64)
    subset = np.empty(size, np.int32)
    proof_count = len(proofs.event_counts)
    for start, stop in blocks_of(proof_count, _PROOFS_PER_BLOCK):
        report(f"Proving dimension {size - 1}", start, proof_count)
        if not _prove(proofs, start, stop, tree, add, closed, bounds, picks, remaining, subset):
            raise ContradictionError(subset)
    return bounds


def strongest_absent_pair(counts: ResidualCounts) -> tuple[int, Ints]:
    """The most events that a witness proves of any absent pair, which may be 0, and its ends."""
    count, *ends = _strongest_absent_pair(Proofs.of_witnesses(counts), counts.adjacency)
    return count, np.sort(ends)


@interpretable(steps=lambda proofs, _: (np.diff(proofs.starts) ** 2).sum())
@kernel
def _strongest_absent_pair(proofs: Proofs, adjacency: Adjacency) -> tuple[int, int, int]:
    best = 0, 0, 0
    starts = adjacency.starts
    for proof, events in enumerate(proofs.event_counts):
        for first in range(proofs.starts[proof], proofs.starts[proof + 1]):
            for second in range(first + 1, proofs.starts[proof + 1]):
                count = events - proofs.misses[first] - proofs.misses[second]
                if count <= best[0]:
                    break
                u, v = int(proofs.members[first]), int(proofs.members[second])
                if search(adjacency.neighbours, starts[u], starts[u + 1], v) < 0:
                    best = count, u, v
    return best


@bare_kernel
def _find_candidate(tree: SimplexTree, vertices: Ints) -> int:
    node = int(vertices[0])
    for vertex in vertices[1:]:
        node = search(tree.last_vertex, tree.children[node], tree.children[node + 1], vertex)
        if node < 0:
            return -1
    return int(node - tree.first_candidate)


def _steps_of_proofs(proofs: Proofs, start: int, stop: int, *others: Any) -> int:
    """At most every subset of each proof's members is looked up."""
    subset = others[-1]
    sizes = np.diff(proofs.starts[start : stop + 1]).tolist()
    return 10 * sum(math.comb(size, len(subset)) for size in sizes)


@interpretable(steps=_steps_of_proofs, by_element=True)
@bare_kernel
def _prove(
    proofs: Proofs,
    start: int,
    stop: int,
    tree: SimplexTree,
    add: bool,
    closed: bool,
    bounds: Ints,
    picks: Ints,
    remaining: Ints,
    subset: Ints,
) -> bool:
    """Search each proof's subsets depth first. False if one, left in `subset`, is no candidate.

    `picks` are the members chosen so far, and `remaining[k]` events hold the first k of them.
    """
    size = len(picks)
    for proof in range(start, stop):
        depth = 0
        picks[0] = proofs.starts[proof] - 1
        remaining[0] = proofs.event_counts[proof]
        while depth >= 0:
            picks[depth] += 1
            pick = picks[depth]
            wanted = size - depth
            too_few_left = pick + wanted > proofs.starts[proof + 1]
            if too_few_left or proofs.misses[pick] * wanted >= remaining[depth]:
                depth -= 1
                continue
            remaining[depth + 1] = remaining[depth] - proofs.misses[pick]
            if wanted > 1:
                depth += 1
                picks[depth] = pick
                continue
            for k in range(size):
                insert(subset, k, proofs.members[picks[k]])
            row = _find_candidate(tree, subset)
            if row < 0:
                if closed:
                    return False
            elif add:
                bounds[row] += remaining[size]
            else:
                bounds[row] = max(bounds[row], remaining[size])
    return True
