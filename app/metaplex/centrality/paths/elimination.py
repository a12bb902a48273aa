"""A contraction hierarchy with every shortcut, as Gaussian elimination fills in a sparse matrix.

Facets are cliques, so where they overlap little the adjacency is nearly chordal, and few shortcuts
are needed. Keeping them all then costs less than looking for the walks that beat them. This is the
customizable hierarchy of Dibbelt, Strasser and Wagner (2016), in an order of minimum degree.

Nodes are numbered from the top, so a node's arcs join it to nodes with lower numbers. "Higher" and
"lower" below speak of the hierarchy.
"""

from typing import NamedTuple

import numpy as np

from metaplex.centrality.paths.graph import Graph
from metaplex.centrality.paths.incidence import Incidence
from metaplex.centrality.paths.lanes import (
    BITS,
    WIDTH,
    bit_count,
    difference,
    load,
    load_from,
    lowest_bit,
    minimum,
    splat,
    store,
    union,
)
from metaplex.runtime.arrays import Bits, Floats, Ints, helper, kernel


class Components(NamedTuple):
    """Components whose `simplices` lie between consecutive `bounds`."""

    factors: Incidence
    simplices: Ints
    bounds: Ints
    max_steps: Ints
    """For each, the work on shortcuts beyond which another method is the quicker."""


class _Lists(NamedTuple):
    """A list of nodes for each row: a `Graph` with no costs."""

    starts: Ints
    heads: Ints


class Eliminated(NamedTuple):
    """A component's hierarchy. A row of `up` leaves its node, and the same of `down` enters it."""

    simplices: Ints
    """The simplex that each node is. It is empty if there is no hierarchy."""
    up: Graph
    down: Graph


@kernel
def eliminate(factors: Incidence, simplices: Ints, numbers: Ints, max_steps: int) -> Eliminated:
    """Make a component's hierarchy, unless its shortcuts take more than `max_steps`.

    `factors` holds the factors of the costs, and `numbers` has room for a number for every simplex.
    """
    for node, simplex in enumerate(simplices):
        numbers[simplex] = node
    sets = _neighbour_sets(factors, simplices, numbers)
    order, neighbours = _minimum_degree_order(sets, max_steps)
    if not len(order):
        nothing = Graph(neighbours.starts, neighbours.heads, np.empty(0))
        return Eliminated(simplices[:0], nothing, nothing)
    steps = _depth_first_steps(order, neighbours)
    new_numbers = np.empty(len(order), np.int32)
    ordered = np.empty_like(simplices)
    for node, step in enumerate(steps):
        new_numbers[order[step]] = numbers[simplices[order[step]]] = node
        ordered[node] = simplices[order[step]]
    below = _transposed(neighbours, steps, new_numbers)
    same = np.arange(len(order))
    starts, heads = _transposed(below, same, same.astype(np.int32))
    room = len(heads) + WIDTH
    up, down = Graph(starts, heads, np.zeros(room)), Graph(starts, heads, np.zeros(room))
    hierarchy = Eliminated(ordered, up, down)
    _fill_costs(factors, numbers, below, hierarchy)
    return hierarchy


@kernel
def _neighbour_sets(factors: Incidence, simplices: Ints, numbers: Ints) -> Bits:
    """A row of bits for each node: itself and its neighbours. One more row is empty."""
    _, facet_starts, facets, _, face_starts, faces = factors
    sets = np.zeros((len(simplices) + 1, WIDTH * -(-len(simplices) // BITS)), np.uint64)
    for node, simplex in enumerate(simplices):
        for slot in range(np.uint64(facet_starts[simplex]), np.uint64(facet_starts[simplex + 1])):
            facet = np.uint32(facets[slot])
            for entry in range(np.uint64(face_starts[facet]), np.uint64(face_starts[facet + 1])):
                _add(sets, node, numbers[np.uint32(faces[entry])])
    return sets


@helper
def _add(sets: Bits, row: int, node: int) -> None:
    sets[np.uint64(row), np.uint64(node >> 6)] |= np.uint64(1) << np.uint64(node & 63)


@helper
def _holds(sets: Bits, row: int, node: int) -> bool:
    return bool(sets[row, node >> 6] >> np.uint64(node & 63) & np.uint64(1))


@helper
def _merge(table: Floats, rows_each: int, node: int, other: int, unwanted: int) -> int:
    """Add one set to a node's, less an unwanted one, and count its members."""
    count = 0
    for row in range(rows_each):
        both = union(load(table, node * rows_each + row), load(table, other * rows_each + row))
        merged = difference(both, load(table, unwanted * rows_each + row))
        store(table, node * rows_each + row, merged)
        count += bit_count(merged)
    return count


@kernel
def _minimum_degree_order(sets: Bits, max_steps: int) -> tuple[Ints, _Lists]:
    """Eliminate the node with the fewest neighbours, and join those, until none is left.

    Return the node of each step, or none if it gave up, and the neighbours that it then had.
    """
    size = len(sets) - 1
    gone_row = size  # The last set holds the nodes that are gone.
    rows_each = sets.shape[1] // WIDTH
    table = sets.view(np.float64).reshape(-1, WIDTH)
    degrees = np.empty(size, np.int32)  # A node counts as its own neighbour.
    for node in range(size):
        degrees[node] = _merge(table, rows_each, node, node, gone_row)
    order = np.empty(size, np.int64)
    starts = np.zeros(size + 1, np.int64)
    # The degrees add up to no more than this, since their squares are within `max_steps`.
    heads = np.empty(int((size * max_steps) ** 0.5) + size, np.int32)
    count = 0
    previous = previous_degree = 0
    for step in range(size):
        node = order[step] = _first_smallest(degrees)
        max_steps -= (degrees[node] - 1) ** 2
        if max_steps < 0:
            order = order[:0]
            break
        # If it has only the neighbours of the previous node, they are joined already.
        are_joined = degrees[node] == previous_degree - 1 and _holds(sets, previous, node)
        previous, previous_degree = node, degrees[node]
        degrees[node] = size + 1
        _add(sets, gone_row, node)
        for word in range(-(-size // 64)):
            mask = np.int64(sets[node, word] & ~sets[gone_row, word])
            while mask:
                neighbour = heads[count] = 64 * word + lowest_bit(mask)
                if are_joined:
                    degrees[neighbour] -= 1
                else:
                    degrees[neighbour] = _merge(table, rows_each, neighbour, node, gone_row)
                count += 1
                mask &= mask - 1
        starts[step + 1] = count
    return order, _Lists(starts, heads[:count])


@helper
def _first_smallest(values: Ints) -> int:
    """Two plain loops are quicker than one that remembers the place."""
    smallest = values[0]
    for index in range(np.uint64(len(values))):
        smallest = min(smallest, values[index])
    index = 0
    while values[np.uint64(index)] != smallest:
        index += 1
    return index


@kernel
def _depth_first_steps(order: Ints, neighbours: _Lists) -> Ints:
    """Order the steps depth first in the elimination tree, so that close numbers lie close.

    A node's parent is the first of its neighbours to go. All the others are its ancestors too.
    """
    size = len(order)
    step_of = np.empty(size, np.int64)
    for step, node in enumerate(order):
        step_of[node] = step
    parents = np.empty(size, np.int64)
    subtree_sizes = np.ones(size, np.int64)
    for step in range(size - 1):
        parent = size - 1
        for neighbour in neighbours.heads[neighbours.starts[step] : neighbours.starts[step + 1]]:
            parent = min(parent, step_of[np.uint32(neighbour)])
        parents[step] = parent
        subtree_sizes[parent] += subtree_sizes[step]
    steps = np.full(size, size - 1)
    next_child_position = np.ones(size, np.int64)
    for step in range(size - 2, -1, -1):
        position = next_child_position[parents[step]]
        next_child_position[parents[step]] += subtree_sizes[step]
        next_child_position[step] = position + 1
        steps[position] = step
    return steps


@kernel
def _transposed(lists: _Lists, rows: Ints, new_numbers: Ints) -> _Lists:
    """For each node, by its new number, the places in `rows` of the lists that hold it, sorted."""
    next_free = np.zeros(len(rows) + 2, np.int64)  # As in `reverse_arcs`.
    for head in lists.heads:
        next_free[np.uint32(new_numbers[np.uint32(head)] + 2)] += 1
    next_free = next_free.cumsum()
    places = np.empty_like(lists.heads)
    for place, row in enumerate(rows):
        for entry in range(np.uint64(lists.starts[row]), np.uint64(lists.starts[row + 1])):
            slot = np.uint32(new_numbers[np.uint32(lists.heads[entry])] + 1)
            places[np.uint64(next_free[slot])] = place
            next_free[slot] += 1
    return _Lists(next_free[:-1], places)


@kernel
def _fill_costs(factors: Incidence, numbers: Ints, below: _Lists, hierarchy: Eliminated) -> None:
    """From the bottom up, give each arc the cost of its step, or of a walk through a lower node."""
    simplices, (starts, heads, up), (_, _, down) = hierarchy
    own_factors = factors.weights[simplices]
    leaving, entering = np.empty(len(simplices)), np.empty(len(simplices))
    own_arcs = starts[1:].copy()
    shortest = np.empty((2, WIDTH))
    for node in range(len(simplices) - 1, -1, -1):
        low, high = np.uint64(starts[node]), np.uint64(starts[node + 1])
        for arc in range(low, high):
            leaving[np.uint32(heads[arc])] = np.inf
        _note_facet_factors(factors, simplices[node], numbers, leaving)
        for arc in range(low, high):
            head = np.uint32(heads[arc])
            entering[head] = leaving[head] * own_factors[node]
            leaving[head] *= own_factors[head]
        lower = below.heads[below.starts[node] : below.starts[node + 1]]
        _walk_through(lower, hierarchy, own_arcs, shortest, leaving, entering)
        for arc in range(low, high):
            up[arc], down[arc] = leaving[np.uint32(heads[arc])], entering[np.uint32(heads[arc])]


@helper
def _walk_through(
    lower: Ints,
    hierarchy: Eliminated,
    own_arcs: Ints,
    shortest: Floats,
    leaving: Floats,
    entering: Floats,
) -> None:
    """Shorten a node's costs by the walks through its `lower` neighbours, `WIDTH` arcs at a time.

    A lower node's row has its arcs to higher nodes, and then its `own_arcs` to this one. Its parent
    has all of those higher nodes too. Most often it has no more, and then the two form one run.
    """
    _, (starts, heads, up), (_, _, down) = hierarchy
    for node in lower:
        own_arcs[np.uint32(node)] -= 1
    first = 0
    while first < len(lower):
        row = starts[lower[first]]
        count = own_arcs[lower[first]] - row
        stop = first + 1
        while stop < len(lower):
            node = np.uint32(lower[np.uint64(stop)])
            parent = heads[np.uint64(starts[node + np.uint32(1)] - 1)]
            if parent != lower[np.uint64(stop - 1)] or own_arcs[node] - starts[node] != count:
                break
            stop += 1
        for offset in range(0, count, WIDTH):
            outward = inward = splat(np.inf)
            for place in range(np.uint64(first), np.uint64(stop)):
                node = np.uint32(lower[place])
                own_arc, arc = np.uint64(own_arcs[node]), starts[node] + offset
                outward = minimum(load_from(up, arc) + splat(down[own_arc]), outward)
                inward = minimum(load_from(down, arc) + splat(up[own_arc]), inward)
            store(shortest, 0, outward)
            store(shortest, 1, inward)
            for lane in range(np.uint64(min(WIDTH, count - offset))):
                head = np.uint32(heads[np.uint64(row + offset) + lane])
                leaving[head] = min(leaving[head], shortest[0, lane])
                entering[head] = min(entering[head], shortest[1, lane])
        first = stop


@helper
def _note_facet_factors(factors: Incidence, simplex: int, numbers: Ints, noted: Floats) -> None:
    """For each neighbour, that of the heaviest facet that they share, which is written last."""
    _, facet_starts, facets, facet_factors, face_starts, faces = factors
    for slot in range(facet_starts[simplex + 1] - 1, facet_starts[simplex] - 1, -1):
        facet = np.uint32(facets[np.uint64(slot)])
        factor = facet_factors[facet]
        for entry in range(np.uint64(face_starts[facet]), np.uint64(face_starts[facet + 1])):
            noted[np.uint32(numbers[np.uint32(faces[entry])])] = factor
