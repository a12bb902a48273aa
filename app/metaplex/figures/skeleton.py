"""A picture as data: discs with their places and colours, edges, and a hull for each group."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from metaplex.core.candidates import candidate_blocks, vertices_of
from metaplex.core.complex import Complex, locate
from metaplex.core.contribution import weigh
from metaplex.figures.communities import colours_of, communities_of
from metaplex.figures.hulls import drawn_facets, hulls
from metaplex.figures.layout import Points, layout
from metaplex.figures.spacing import GIVEN_ROOM, radii_of, spaced
from metaplex.figures.subgraph import MAX_VERTICES, Subgraph, link_weights, subgraph
from metaplex.network.network import Network
from metaplex.options import BuildOptions
from metaplex.runtime.arrays import Floats, Ints
from metaplex.runtime.memo import Memo

_MAX_TRIANGLES = 1000
_MAX_LARGER_GROUPS = 60
_memo = Memo(48 << 20)
"""Recent layouts. The explorer's slider asks for the same ones again and again."""


class _Arrangement(NamedTuple):
    """What follows from the edges alone."""

    points: Points
    communities: Ints
    colours: list[str]

    @property
    def nbytes(self) -> int:
        return self.points.nbytes + 2 * self.communities.nbytes


def skeleton(
    complex_: Complex,
    around: Sequence[str] = (),
    frame: Complex | None = None,
    whole: bool = False,
) -> dict[str, Any]:
    """Return a metaplex's picture. Of a large one, show the best groups, or those `around` ids.

    If `frame` is a complex on the same vertices, it chooses the part to draw and arranges it. The
    picture then holds still while `complex_` changes. The hulls are the facets or, if `whole`, the
    whole groups.
    """
    network = complex_.network
    if frame is None or not np.array_equal(frame.network.ids, network.ids):
        frame = complex_
    focus = tuple(around) if len(network.ids) > MAX_VERTICES else ()
    framed = subgraph(frame, focus)
    vertices = framed.vertices
    edges = _edges_among(complex_, framed)
    sized_by, importance = _importance(network)
    importance = importance[vertices]
    radii = radii_of(importance)
    arrangement = _arrange(framed, link_weights(frame, framed.edges))
    points = _space(arrangement.points, radii, network.labels[vertices])

    # From here on, edges and triangles name a vertex by its position in `vertices`.
    local_edges = np.searchsorted(vertices, edges).astype(np.int32)
    admitted, rejected = _triangles(complex_, vertices, local_edges)
    is_whole = len(vertices) == len(network.ids) and len(edges) == len(network.edges)
    columns = {
        "id": network.ids[vertices],
        "label": network.labels[vertices],
        "weight": network.weights[vertices],
        "x": points.real.round(3),
        "y": points.imag.round(3),
        "radius": radii.round(3),
        "importance": importance,
        "community": arrangement.communities,
    }
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    has_link_weights = network.link_weights is not None
    return {
        "complete": is_whole and max(len(admitted), len(rejected)) <= _MAX_TRIANGLES,
        "vertices": [dict(zip(columns, row, strict=True)) for row in rows],
        "sized_by": sized_by,
        "colours": arrangement.colours,
        "edges": local_edges.tolist(),
        "link_weights": link_weights(complex_, edges).tolist() if has_link_weights else None,
        "triangles": admitted[:_MAX_TRIANGLES].tolist(),
        "rejected": rejected[:_MAX_TRIANGLES].tolist(),
        "groups": _larger_groups(complex_, vertices),
        **hulls(complex_, vertices, whole),
    }


def _edges_among(complex_: Complex, framed: Subgraph) -> Ints:
    """Return the edges to draw. Another `min_count` gives a complex other edges than its frame."""
    if len(framed.vertices) == len(complex_.network.ids):
        return subgraph(complex_, ()).edges
    if not len(framed.edges):
        return framed.edges
    edges: Ints = framed.edges[locate(complex_.levels, framed.edges) >= 0]
    return edges


def _importance(network: Network) -> tuple[str, Floats]:
    """Return what tells the vertices apart, and its values: weight, or else strength or degree."""
    if np.ptp(network.weights) > 0 or not len(network.edges):
        return "weight", network.weights
    ends = network.edges.ravel()
    if network.link_weights is None:
        return "degree", np.bincount(ends, minlength=len(network.ids)).astype(float)
    strengths = np.bincount(ends, np.repeat(network.link_weights, 2), len(network.ids))
    return "strength", strengths.astype(float)


def _arrange(drawn: Subgraph, edge_weights: Floats) -> _Arrangement:
    size = len(drawn.vertices)
    edges = np.searchsorted(drawn.vertices, drawn.edges)

    def compute() -> _Arrangement:
        # A link of weight 0 still holds its ends together.
        shares = (edge_weights / edge_weights.max(initial=1e-300)).clip(min=1e-6)
        communities = communities_of(size, edges, shares)
        points = layout(edges, shares, communities)
        return _Arrangement(points, communities, colours_of(communities, points))

    return _memo.get(("arrangement", size, edges.tobytes(), edge_weights.tobytes()), compute)


def _space(points: Points, radii: Floats, labels: Any) -> Points:
    largest = np.argsort(-radii, kind="stable")[:GIVEN_ROOM]
    texts = tuple(labels[largest])
    key = ("spacing", points.tobytes(), radii.tobytes(), texts)
    return _memo.get(key, lambda: spaced(points, radii, largest, texts))


def _triangles(complex_: Complex, vertices: Ints, edges: Ints) -> tuple[Ints, Ints]:
    """Return the admitted triangles of the drawn edges, heaviest first, and the rejected ones."""
    key = ("triangles", len(vertices), edges.tobytes())
    triangles = _memo.get(key, lambda: _list_triangles(len(vertices), edges))
    rows = locate(complex_.levels, vertices[triangles])
    admitted = triangles[rows >= 0]
    if len(admitted):
        weights = complex_.levels[2].weights[rows[rows >= 0]]
        admitted = admitted[np.argsort(-weights, kind="stable")]
    return admitted, triangles[rows < 0]


def _larger_groups(complex_: Complex, vertices: Ints) -> list[list[int]]:
    """Return the best groups of four or more among `vertices`, as positions in `vertices`."""
    is_drawn = np.zeros(len(complex_.network.ids), bool)
    is_drawn[vertices] = True
    facets = drawn_facets(complex_, is_drawn, 3, _MAX_LARGER_GROUPS)
    return [np.searchsorted(vertices, members).tolist() for members, _ in facets]


def _list_triangles(size: int, edges: Ints) -> Ints:
    """Return all triangles of a graph. They are the candidates above its edges."""
    blocks: list[Ints] = [np.empty((0, 3), np.int32)]
    if len(edges):
        no_names = np.empty(size, object)
        graph = Network(no_names, no_names, np.ones(size), edges)
        level = weigh(graph, BuildOptions(), [edges])[1]
        blocks += [vertices_of(block, level) for block in candidate_blocks(level, size)]
    return np.concatenate(blocks)
