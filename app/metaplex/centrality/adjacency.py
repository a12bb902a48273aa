"""Two simplices are adjacent if a facet holds both. The heaviest such facet gives their strength.

Invariant: `Incidence` lists each simplex's facets heaviest first. A scan in that order first meets
each neighbour in the facet that gives its strength, so degrees need no adjacency matrix.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from metaplex.centrality.paths.graph import Graph
from metaplex.centrality.paths.incidence import Incidence
from metaplex.core.complex import Complex
from metaplex.errors import InputError
from metaplex.runtime import memory
from metaplex.runtime.arrays import Floats, Ints, kernel, offsets, tally
from metaplex.runtime.interpreted import interpretable
from metaplex.runtime.parallel import blocks_of, run_blocks, thread_count, using
from metaplex.runtime.progress import report
from metaplex.settings import Workers

_BYTES_PER_ARC = 64
"""This covers the arc and the copies of it that a search for distances makes."""
_VISITS_PER_BLOCK = 400_000
_SMALLEST_PRODUCT, _LARGEST_PRODUCT = 1e-280, 1e280


def incidence(complex_: Complex, dim: int) -> Incidence:
    """List the facets above a dimension, and their faces in that dimension."""
    weights = complex_.level(dim).weights
    face_parts = [np.empty(0, np.int32)]
    weight_parts = [np.empty(0)]
    size_parts = [np.empty(0, np.int64)]
    for facet_dim in range(dim + 1, complex_.dim + 1):
        report("Finding the facets")
        rows = np.flatnonzero(complex_.facets(facet_dim))
        faces = _list_faces(complex_, facet_dim, rows, dim)
        face_parts.append(faces.ravel())
        weight_parts.append(complex_.levels[facet_dim].weights[rows])
        size_parts.append(np.full(len(rows), faces.shape[1]))
    faces = np.concatenate(face_parts)
    facet_weights = np.concatenate(weight_parts)
    face_starts = offsets(np.concatenate(size_parts))
    facet_starts = offsets(tally(faces, len(weights)))
    facets = _transpose(face_starts, faces, np.argsort(-facet_weights), facet_starts[:-1].copy())
    return Incidence(weights, facet_starts, facets, facet_weights, face_starts, faces)


def degrees(incidence: Incidence) -> tuple[Ints, Floats]:
    """Return the simplicial degree k and the weighted degree D of every simplex."""
    size = len(incidence.weights)
    simplicial = np.zeros(size, np.int64)
    weighted = np.zeros(size)
    _fill_rows(_count_neighbours, incidence, (simplicial, weighted), "Counting neighbours")
    return simplicial, weighted


def strengths(incidence: Incidence) -> Graph:
    """Return the weighted adjacency matrix: each arc holds the strength S of its two ends."""
    return _product_graph(_with_unit_weights(incidence))


def entries(incidence: Incidence, starts: Ints, first: int, stop: int) -> tuple[Ints, Ints, Floats]:
    """Return the row, column and strength of each entry in the rows `first` up to `stop`.

    `starts` is where each row begins in the whole matrix, which is never formed.
    """
    count = starts[stop] - starts[first]
    part = Graph(starts - starts[first], np.empty(count, np.int32), np.empty(count))
    last_seen_by = np.full(part.size, -1, np.int32)
    _list_neighbours(_with_unit_weights(incidence), int(first), int(stop), last_seen_by, part)
    rows = np.repeat(np.arange(first, stop), np.diff(starts[first : stop + 1]))
    return rows, part.heads, part.costs


def step_costs(incidence: Incidence, alpha: float) -> Graph:
    """Return the graph of walks, in which a step from i to j costs (S(i, j) a(j)) ** -alpha."""
    check_products(incidence, alpha)
    return _product_graph(cost_factors(incidence, alpha))


def steps_through_facets(incidence: Incidence, alpha: float) -> Graph:
    """Return a graph with the same distances, and a node for each facet after the simplices.

    A step into a facet is free, and the step out of it costs all. So k faces take 2k arcs.
    """
    check_products(incidence, alpha)
    weights, facet_starts, facets, facet_weights, face_starts, faces = cost_factors(
        incidence, alpha
    )
    costs_out = np.repeat(facet_weights, np.diff(face_starts)) * weights[faces]
    return Graph(
        np.concatenate([facet_starts, face_starts[1:] + len(facets)]),
        np.concatenate([facets + np.int32(len(weights)), faces]),
        np.concatenate([np.zeros(len(facets)), costs_out]),
    )


def cost_factors(incidence: Incidence, alpha: float) -> Incidence:
    """Replace each weight w with w ** -alpha, its factor in the cost of a step."""
    power = -float(alpha)
    return incidence._replace(
        weights=incidence.weights**power, facet_weights=incidence.facet_weights**power
    )


def keep_heaviest_facets(incidence: Incidence, limits: Ints) -> Incidence:
    """Let each simplex i reach its neighbours only through its `limits[i]` heaviest facets."""
    counts = np.minimum(np.diff(incidence.facet_starts), limits)
    starts = offsets(counts)
    shifts = np.repeat(incidence.facet_starts[:-1] - starts[:-1], counts)
    kept = np.arange(starts[-1]) + shifts
    return incidence._replace(facet_starts=starts, facets=incidence.facets[kept])


def check_products(incidence: Incidence, alpha: float) -> None:
    """Refuse weights whose products S(i, j) a(j) no float can hold. Weighted measures sum those."""
    if alpha == 0 or not len(incidence.facets):
        return
    weights = incidence.weights[np.diff(incidence.facet_starts) > 0]
    smallest = float(weights.min()) * float(incidence.facet_weights.min())
    largest = float(weights.max()) * float(incidence.facet_weights.max())
    if smallest < _SMALLEST_PRODUCT or largest > _LARGEST_PRODUCT:
        raise InputError(
            f"Simplex weights from {weights.min():.3g} to {weights.max():.3g} have products beyond "
            "the range of a float. Use a unit that brings the vertex weights nearer to 1.",
            "invalid_weight",
        )


def components(incidence: Incidence) -> Ints:
    """Return each simplex's component, numbered from the largest down. A facet is one by itself."""
    roots = _find_roots(incidence)
    sizes = np.bincount(roots, minlength=len(roots))
    numbers = np.empty(len(roots), np.int64)
    numbers[np.argsort(-sizes, kind="stable")] = np.arange(len(roots))
    return numbers[roots]


def require_memory(arc_count: int) -> None:
    """Refuse an adjacency that would not fit."""
    memory.require(
        arc_count * _BYTES_PER_ARC,
        f"The adjacency, with {arc_count:,} entries,",
        "Degree needs no adjacency; or choose another dim, or build with a lower max_dim.",
    )


def _with_unit_weights(incidence: Incidence) -> Incidence:
    return incidence._replace(weights=np.ones(len(incidence.weights)))


def _product_graph(incidence: Incidence) -> Graph:
    """List all arcs. Each holds the weight of the first facet that joins it, times its head's."""
    starts = offsets(degrees(incidence)[0])
    require_memory(int(starts[-1]))
    graph = Graph(starts, np.empty(starts[-1], np.int32), np.empty(starts[-1]))
    _fill_rows(_list_neighbours, incidence, (graph,), "Forming the adjacency")
    return graph


def _fill_rows(
    fill: Callable[..., None], incidence: Incidence, outputs: tuple[Any, ...], stage: str
) -> None:
    """Run a kernel over blocks of rows. They write into shared arrays, so never on a cluster."""
    size = len(incidence.weights)

    def fill_block(_: None, start: int, stop: int) -> None:
        fill(incidence, start, stop, np.full(size, -1, np.int32), *outputs)

    visits = _count_visits(incidence)
    # A block begins by clearing a mark for every simplex, so it must do more work than that.
    visits_per_block = max(_VISITS_PER_BLOCK, 4 * size)
    rows_per_block = max(1, size * visits_per_block // max(visits, visits_per_block))
    with using(Workers(thread_count())):
        list(run_blocks(fill_block, None, blocks_of(size, rows_per_block), stage))


def _count_visits(incidence: Incidence, *_: Any) -> int:
    """Return about how many times a scan of all rows meets a neighbour."""
    kept_share = len(incidence.facets) / max(1, len(incidence.faces))  # See `keep_heaviest_facets`.
    return int(kept_share * (np.diff(incidence.face_starts) ** 2).sum())


def _list_faces(complex_: Complex, facet_dim: int, rows: Ints, dim: int) -> Ints:
    """Return the `dim`-faces of some facets, with a row for each facet.

    Going down one dimension removes one vertex. Vertices are removed from right to left, so that
    each face is reached exactly once.
    """
    if dim == 0:
        return complex_.levels[facet_dim].vertices.take(rows, axis=0)[:, ::-1]
    faces = rows.astype(np.int32)[:, None]
    last_removed = [facet_dim + 1]  # For each column of `faces`, the position last removed.
    for q in range(facet_dim, dim, -1):
        removals_left = q - dim - 1
        columns = []
        positions = []
        for column, limit in enumerate(last_removed):
            for position in range(removals_left, limit):
                columns.append(column)
                positions.append(position)
        memory.require(
            24 * len(rows) * len(columns),
            f"Listing the {dim}-faces of {len(rows):,} facets",
            "Choose another dim, or build with a lower max_dim.",
        )
        faces = _take_faces(complex_.levels[q].faces, faces, np.array(columns), np.array(positions))
        last_removed = positions
    return faces


def _take_faces_by_numpy(boundaries: Ints, simplices: Ints, columns: Ints, positions: Ints) -> Ints:
    return np.ascontiguousarray(boundaries[simplices[:, columns], positions])


@interpretable(twin=_take_faces_by_numpy)
@kernel
def _take_faces(boundaries: Ints, simplices: Ints, columns: Ints, positions: Ints) -> Ints:
    """Return `boundaries[simplices[:, columns], positions]`."""
    faces = np.empty((len(simplices), len(columns)), np.int32)
    for row in range(np.uint64(len(simplices))):
        for pick in range(np.uint64(len(columns))):
            simplex = np.uint32(simplices[row, np.uint64(columns[pick])])
            faces[row, pick] = boundaries[simplex, np.uint64(positions[pick])]
    return faces


@interpretable()
@kernel
def _transpose(face_starts: Ints, faces: Ints, facet_order: Ints, next_free: Ints) -> Ints:
    """Turn each facet's list of faces into each face's list of facets, in `facet_order`."""
    facets = np.empty(len(faces), np.int32)
    for facet in facet_order:
        for entry in range(np.uint64(face_starts[facet]), np.uint64(face_starts[facet + 1])):
            face = np.uint32(faces[entry])
            facets[np.uint64(next_free[face])] = facet
            next_free[face] += 1
    return facets


@interpretable(steps=_count_visits)
@kernel
def _count_neighbours(
    incidence: Incidence,
    start: int,
    stop: int,
    last_seen_by: Ints,
    simplicial: Ints,
    weighted: Floats,
) -> None:
    weights, facet_starts, facets, facet_weights, face_starts, faces = incidence
    for simplex in range(start, stop):
        last_seen_by[simplex] = simplex
        for facet in facets[facet_starts[simplex] : facet_starts[simplex + 1]]:
            for entry in range(face_starts[facet], face_starts[facet + 1]):
                neighbour = faces[entry]
                if last_seen_by[neighbour] != simplex:
                    last_seen_by[neighbour] = simplex
                    simplicial[simplex] += 1
                    weighted[simplex] += facet_weights[facet] * weights[neighbour]


@interpretable(steps=_count_visits)
@kernel
def _list_neighbours(
    incidence: Incidence, start: int, stop: int, last_seen_by: Ints, graph: Graph
) -> None:
    weights, facet_starts, facets, facet_weights, face_starts, faces = incidence
    for simplex in range(start, stop):
        last_seen_by[simplex] = simplex
        arc = graph.starts[simplex]
        for facet in facets[facet_starts[simplex] : facet_starts[simplex + 1]]:
            for entry in range(face_starts[facet], face_starts[facet + 1]):
                neighbour = faces[entry]
                if last_seen_by[neighbour] != simplex:
                    last_seen_by[neighbour] = simplex
                    graph.heads[arc] = neighbour
                    graph.costs[arc] = facet_weights[facet] * weights[neighbour]
                    arc += 1


@interpretable()
@kernel
def _find_roots(incidence: Incidence) -> Ints:
    """Union-find over each facet's faces. A component's root is its first simplex."""
    parent = np.arange(len(incidence.weights))
    for facet in range(len(incidence.facet_weights)):
        facet_root = -1
        for entry in range(incidence.face_starts[facet], incidence.face_starts[facet + 1]):
            root = incidence.faces[entry]
            while parent[root] != root:
                parent[root] = parent[parent[root]]
                root = parent[root]
            if facet_root < 0:
                facet_root = root
            else:
                parent[max(root, facet_root)] = min(root, facet_root)
                facet_root = min(root, facet_root)
    # A parent never comes after its child, so one pass in order points everything at its root.
    for simplex in range(len(parent)):
        parent[simplex] = parent[parent[simplex]]
    return parent
