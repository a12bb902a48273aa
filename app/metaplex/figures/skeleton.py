"""The paper's Figure 1 as data: vertices, edges and triangles, few enough to draw."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from metaplex.core.candidates import candidate_blocks, vertices_of
from metaplex.core.complex import Complex, locate
from metaplex.core.construction import weigh
from metaplex.figures.layout import layout
from metaplex.network.network import Network
from metaplex.options import BuildOptions
from metaplex.runtime.arrays import Ints

_WHOLE_VERTICES, _WHOLE_EDGES = 400, 1500
_PART_VERTICES, _PART_EDGES, _PART_TRIANGLES = 110, 330, 150
_MOST_TRIANGLES = 1000


def skeleton(complex_: Complex, around: Sequence[str] = ()) -> dict[str, Any]:
    """A small metaplex whole; of a large one, the heaviest simplices, or those `around` ids."""
    network, empty = complex_.network, np.empty((0, 3), np.int32)
    whole = len(network.ids) <= _WHOLE_VERTICES and len(network.edges) <= _WHOLE_EDGES
    focus = network.find(around) if around and not whole else np.empty(0, np.int32)
    triangles = _heaviest(complex_, 2, focus) if complex_.dim > 1 else empty
    if whole:
        vertices, edges, shown = np.arange(len(network.ids)), network.edges, triangles
    else:
        vertices, edges, shown = _part(complex_, focus, triangles)
    local = np.searchsorted(vertices, edges).astype(np.int32)
    cliques = vertices[_triangles(len(vertices), local)]
    rejected = cliques[locate(complex_.levels, cliques) < 0]
    shown = shown[:_MOST_TRIANGLES]
    points = layout(len(vertices), local).round(3).tolist()
    return {
        "complete": whole and max(len(triangles), len(rejected)) <= _MOST_TRIANGLES,
        "vertices": [
            {
                "id": network.ids[at],
                "label": network.labels[at],
                "weight": network.weights[at],
                "x": x,
                "y": y,
            }
            for at, (x, y) in zip(vertices.tolist(), points, strict=True)
        ],
        "edges": local.tolist(),
        "triangles": np.searchsorted(vertices, shown).tolist(),
        "rejected": np.searchsorted(vertices, rejected[:_MOST_TRIANGLES]).tolist(),
    }


def _heaviest(complex_: Complex, dim: int, focus: Ints) -> Ints:
    """A dimension's heaviest simplices. With a focus, only those that touch it, its faces first."""
    level = complex_.levels[dim]
    touching = np.isin(level.vertices, focus).sum(axis=1)
    rows = np.flatnonzero(touching >= bool(len(focus)))
    return level.vertices[rows[np.lexsort((-level.weights[rows], -touching[rows]))[:20_000]]]


def _part(complex_: Complex, focus: Ints, triangles: Ints) -> tuple[Ints, Ints, Ints]:
    """The heaviest triangles with their sides, then the heaviest edges that there is room for."""
    chosen: set[int] = set(focus.tolist())
    pairs: set[tuple[int, int]] = set()
    shown: list[tuple[int, int, int]] = []
    for a, b, c in triangles.tolist():
        if len(chosen | {a, b, c}) <= _PART_VERTICES and len(shown) < _PART_TRIANGLES:
            chosen |= {a, b, c}
            pairs |= {(a, b), (a, c), (b, c)}
            shown.append((a, b, c))
    for a, b in _heaviest(complex_, 1, focus).tolist() if complex_.dim else ():
        if len(chosen | {a, b}) <= _PART_VERTICES and (
            len(pairs) < _PART_EDGES or {a, b} <= {*focus}
        ):
            chosen |= {a, b}
            pairs.add((a, b))
    if not chosen:
        chosen = set(np.argsort(-complex_.network.weights)[:_PART_VERTICES].tolist())
    edges = np.array(sorted(pairs), np.int32).reshape(-1, 2)
    return np.array(sorted(chosen)), edges, np.array(shown, np.int32).reshape(-1, 3)


def _triangles(size: int, edges: Ints) -> Ints:
    found: list[Ints] = [np.empty((0, 3), np.int32)]
    if len(edges):
        nameless = np.empty(size, object)
        graph = Network(nameless, nameless, np.ones(size), edges)
        level = weigh(graph, BuildOptions(), [edges])[1]
        found += [vertices_of(block, level) for block in candidate_blocks(level, size)]
    return np.concatenate(found)
