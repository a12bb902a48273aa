"""A contraction hierarchy of one component (Geisberger, Sanders, Schultes and Delling, 2008).

Nodes are removed in rounds and numbered in reverse, so that what is left, the core, comes first.
Invariant: every distance is the length of a walk that goes up to lower numbers, through the core,
and down again.

Every choice rests on counts of arcs and never on a clock, so equal input gives equal output. Costs
are counted in one unit: what a downward arc costs one PHAST search.
"""

from typing import NamedTuple

import numpy as np

from metaplex.centrality.paths import contraction, core_distances
from metaplex.centrality.paths.dijkstra import search_from
from metaplex.centrality.paths.graph import Graph, invert_permutation
from metaplex.centrality.paths.landmarks import CLEARLY_SHORTER, Landmarks, choose, tree_parents
from metaplex.centrality.paths.lanes import WIDTH, new_table
from metaplex.centrality.paths.relaxation import distances_from, relax, start_from
from metaplex.runtime.arrays import Bools, Floats, Ints, kernel, offsets
from metaplex.runtime.parallel import blocks_of, run_blocks
from metaplex.runtime.progress import report

_STAGE = "Contracting the graph"
_MIN_CORE_ARC_COST = 6
"""The least that an arc of the core costs a search, which passes over it several times."""
_CONTRACTION_ARC_COST = 180
"""What an arc costs a round of contraction. It is doubled, as rounds use only one processor."""
_SPECULATIVE_SHARE = 0.1
"""What rounds may cost beyond what they have saved, as a share of all searches of the core."""
_MAX_PASSES = 60
"""Relaxing that takes more passes than this is no quicker than `WIDTH` runs of Dijkstra."""


class Hierarchy(NamedTuple):
    """`nodes[i]` is the graph's node that has the number i here."""

    nodes: Ints
    core: Graph
    up: Graph
    """The arcs that leave each node for lower numbers."""
    down: Graph
    """The arcs that enter each node from lower numbers. Its `heads` are where they come from."""
    sources: Ints
    """All numbers, ordered so that nodes that share their way up are side by side."""
    core_matrix: Floats
    """The distances within the core, as `core_distances.py` lays them out. It may be empty."""

    def reversed(self) -> "Hierarchy":
        """Return the hierarchy of the same graph with every arc reversed."""
        matrix = self.core_matrix
        if len(matrix):
            matrix = core_distances.transposed(matrix, self.core.size)
        core = self.core.reversed()
        return self._replace(core=core, up=self.down, down=self.up, core_matrix=matrix)


class _Round(NamedTuple):
    """The nodes that one round removed, and their arcs at that time, all by original id."""

    nodes: Ints
    outgoing: Graph
    incoming: Graph


class _Checkpoint(NamedTuple):
    """A state at which contraction may stop."""

    core: Graph
    original_ids: Ints
    round_count: int


def work_limit(graph: Graph) -> int:
    """Return how many arcs a search from `WIDTH` sources may relax before Dijkstra is quicker."""
    return _MAX_PASSES * (len(graph.heads) + graph.size)


def find_hub(graph: Graph) -> int:
    """Return the node whose incoming arcs have the largest sum of inverse costs."""
    return int(np.bincount(graph.heads, graph.costs.min() / graph.costs).argmax())


def contract(graph: Graph, searches: int) -> Hierarchy:
    """Contract for as long as the rounds cost little more than they save in so many searches."""
    # Numbered by distance from a hub, most shortest walks run down the numbers and then up.
    distances, order = search_from(graph, find_hub(graph))
    core = graph.subgraph(order, invert_permutation(order))
    landmarks = _measure_landmarks(core, choose(tree_parents(core, distances[order])))

    original_ids = np.arange(graph.size, dtype=np.int32)
    core = _remove_nodes(core, np.zeros(graph.size, bool), 0, original_ids, landmarks)
    core_arc_cost = _measure_core_arc_cost(core)
    rounds: list[_Round] = []
    best = _Checkpoint(core, original_ids, 0)
    saving = 0  # What one search saves, compared with the best state so far.
    debt = 0  # The cost of the rounds that savings have not yet repaid.
    arcs_at_exact_pruning = 0
    while core.size > WIDTH:
        report(_STAGE, graph.size - core.size, graph.size)
        arc_count = len(core.heads)
        removed, shortcuts = contraction.choose_nodes(core)
        # On a lattice the first rounds add arcs and only later ones pay, so some debt is allowed.
        max_debt = _SPECULATIVE_SHARE * core_arc_cost * len(best.core.heads) * searches
        pruned_lately = 0 < 0.7 * arcs_at_exact_pruning < arc_count
        if shortcuts <= 4 * arc_count and debt < max_debt:
            smaller = _remove_nodes(core, removed, shortcuts, original_ids, landmarks)
            new_downward_arcs = int(removed[core.heads].sum())
            saving += core_arc_cost * (arc_count - len(smaller.heads)) - new_downward_arcs
            debt += _CONTRACTION_ARC_COST * arc_count
            rounds.append(_record_round(core, removed, original_ids))
            core = smaller
            original_ids = original_ids[~removed]
        elif (matrix := _measure_core(core, searches)) is not None:
            hierarchy = _assemble(core, original_ids, rounds[::-1])
            return hierarchy._replace(nodes=order[hierarchy.nodes], core_matrix=matrix)
        elif not pruned_lately and core.size <= searches * WIDTH // 4:
            # Contraction is stuck, but the core is small enough to search from each of its nodes,
            # which finds every needless arc.
            arcs_at_exact_pruning = arc_count
            core = _prune_exactly(core)
            saving += core_arc_cost * (arc_count - len(core.heads))
        else:
            break
        if saving > 0:
            best = _Checkpoint(core, original_ids, len(rounds))
            debt = max(0, debt - saving * searches)
            saving = 0
    hierarchy = _assemble(best.core, best.original_ids, rounds[: best.round_count][::-1])
    return hierarchy._replace(nodes=order[hierarchy.nodes])


def _measure_core(core: Graph, searches: int) -> Floats | None:
    """Return the core's matrix, if it fits and takes far fewer searches than it serves."""
    if core.size > min(core_distances.MAX_NODES, searches * WIDTH // 2):
        return None
    return core_distances.measure(core, work_limit(core), _STAGE)


def _measure_core_arc_cost(core: Graph) -> int:
    """Find what an arc of this core costs a search, by a trial from some neighbouring nodes."""
    sources = core.heads[core.starts[core.size // 2] :][:WIDTH]
    table, dirty = start_from(core, sources)
    work = relax(core, table, dirty, work_limit(core))
    return max(_MIN_CORE_ARC_COST, work // len(core.heads))


def _measure_landmarks(graph: Graph, nodes: Ints) -> Landmarks:
    """Find the distances to and from `nodes`. Those that take too long are left infinite."""

    def distance_table(directed: Graph) -> Floats:
        report(_STAGE)
        table = distances_from(directed, nodes, work_limit(graph) // 3)
        return np.full((graph.size, WIDTH), np.inf) if table is None else table

    return Landmarks(distance_table(graph.reversed()), distance_table(graph))


def _remove_nodes(
    graph: Graph,
    removed: Bools,
    max_shortcuts: int,
    original_ids: Ints,
    landmarks: Landmarks,
) -> Graph:
    bypassed = contraction.bypass(graph, removed, max_shortcuts, original_ids, landmarks)
    return contraction.prune(bypassed, 0.0)


def _record_round(graph: Graph, removed: Bools, original_ids: Ints) -> _Round:
    rows = np.flatnonzero(removed)
    outgoing = graph.subgraph(rows, original_ids)
    incoming = graph.reversed().subgraph(rows, original_ids)
    return _Round(original_ids[rows], outgoing, incoming)


def _prune_exactly(graph: Graph) -> Graph:
    """Keep only the arcs that are themselves shortest walks."""
    parts = run_blocks(_mark_shortest_arcs, graph, blocks_of(graph.size, 4 * WIDTH), _STAGE)
    return graph.with_arcs(np.concatenate(list(parts)))


def _mark_shortest_arcs(graph: Graph, start: int, stop: int) -> Bools:
    """Mark the arcs of the nodes `start` up to `stop` that no other walk is found to beat."""
    marks = []
    for low, high in blocks_of(stop - start, WIDTH):
        starts = graph.starts[start + low : start + high + 1]
        arcs = slice(starts[0], starts[-1])
        lane_of_arc = np.repeat(np.arange(high - low), np.diff(starts))
        table = distances_from(graph, np.arange(start + low, start + high), work_limit(graph))
        shortest = np.inf if table is None else table[graph.heads[arcs], lane_of_arc]
        marks.append(shortest > graph.costs[arcs] * CLEARLY_SHORTER)
    return np.concatenate(marks)


def _assemble(core: Graph, core_ids: Ints, rounds: list[_Round]) -> Hierarchy:
    """Number the core and then the rounds, which are given latest first."""
    nodes = np.concatenate([core_ids, *(round_.nodes for round_ in rounds)])
    up = _stack_rows(core.size, [round_.outgoing for round_ in rounds])
    down = _stack_rows(core.size, [round_.incoming for round_ in rounds])
    tree_positions = _depth_first_positions(up._replace(heads=invert_permutation(nodes)[up.heads]))
    sizes = [core.size, *(len(round_.nodes) for round_ in rounds)]
    round_numbers = np.repeat(np.arange(len(sizes)), sizes)
    # Within a round, sort by in-degree, so that the processor predicts the length of the downward
    # pass's inner loop, and then by position in the tree, for locality.
    order = np.lexsort((tree_positions, np.diff(down.starts), round_numbers))
    new_numbers = invert_permutation(nodes[order])
    return Hierarchy(
        nodes=nodes[order],
        core=core,
        up=up.subgraph(order, new_numbers),
        down=down.subgraph(order, new_numbers),
        sources=invert_permutation(tree_positions[order]),
        core_matrix=new_table(0),
    )


def _stack_rows(empty_rows: int, parts: list[Graph]) -> Graph:
    """Return a graph of so many empty rows, followed by the rows of each part."""
    degrees = [np.zeros(empty_rows, np.int64), *(np.diff(part.starts) for part in parts)]
    heads = [np.empty(0, np.int32), *(part.heads for part in parts)]
    costs = [np.empty(0), *(part.costs for part in parts)]
    return Graph(offsets(np.concatenate(degrees)), np.concatenate(heads), np.concatenate(costs))


@kernel
def _depth_first_positions(up: Graph) -> Ints:
    """Return each node's depth-first position in the forest of cheapest upward arcs."""
    starts, heads, _ = up
    size = len(starts) - 1
    subtree_sizes = np.ones(size, np.int64)
    for node in range(size - 1, -1, -1):
        if starts[node] < starts[node + 1]:
            subtree_sizes[heads[starts[node]]] += subtree_sizes[node]
    positions = np.empty(size, np.int64)
    next_child_position = np.empty(size, np.int64)
    next_root_position = 0
    for node in range(size):
        if starts[node] < starts[node + 1]:
            parent = heads[starts[node]]
            positions[node] = next_child_position[parent]
            next_child_position[parent] += subtree_sizes[node]
        else:
            positions[node] = next_root_position
            next_root_position += subtree_sizes[node]
        next_child_position[node] = positions[node] + 1
    return positions
