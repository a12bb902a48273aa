"""Place a few hundred vertices in the plane. The same graph always gets the same picture."""

import numpy as np

from metaplex.runtime.arrays import Floats, Ints

_ASPECT = 1.35
_ROUNDS = 150
_CLEARANCE = 0.62
"""The least gap between two vertices, where an edge is about 1 long."""


def layout(size: int, edges: Ints) -> Floats:
    """An x and y for each vertex. Components are laid out one by one, and then packed."""
    from scipy.sparse import coo_array, csgraph

    graph = coo_array((np.ones(len(edges)), tuple(edges.T.astype(np.int32))), (size, size)).tocsr()
    count, component = csgraph.connected_components(graph, directed=False)
    steps = csgraph.shortest_path(graph, "D", directed=False, unweighted=True)
    parts = sorted((np.flatnonzero(component == at) for at in range(count)), key=len, reverse=True)
    points = np.zeros((size, 2))
    for part, placed in zip(
        parts, _pack([_stress(steps[np.ix_(p, p)]) for p in parts]), strict=True
    ):
        points[part] = placed
    return points


def _stress(steps: Floats) -> Floats:
    """Stress majorisation (Gansner, Koren and North, 2004) from classical scaling."""
    size = len(steps)
    if size < 3:
        return np.column_stack([np.arange(size) * 0.8, np.zeros(size)])
    # In a small world every vertex is two steps from every other; stretch it until all fit.
    target = steps * max(1.0, 0.55 * np.sqrt(size) / steps.mean())
    centred = target**2 - (target**2).mean(axis=0) - (target**2).mean(axis=1)[:, None]
    values, vectors = np.linalg.eigh(-(centred + (target**2).mean()) / 2)
    points = vectors[:, :-3:-1] * np.sqrt(values[:-3:-1].clip(min=0))
    points += np.random.default_rng(0).normal(0, 0.1, points.shape)
    weights = np.divide(1, target**2, out=np.zeros_like(target), where=target > 0)
    for _ in range(_ROUNDS):
        pull = weights * target / _gaps(points)
        pushed = pull.sum(axis=1)[:, None] * points - pull @ points
        points = (points + (weights @ points + pushed) / weights.sum(axis=1)[:, None]) / 2
    for _ in range(_ROUNDS // 5):
        crowding = (_CLEARANCE / _gaps(points) - 1).clip(0, 3) / 3
        points += crowding.sum(axis=1)[:, None] * points - crowding @ points
    points -= points.mean(axis=0)
    lying: Floats = points @ np.linalg.svd(points, full_matrices=False)[2].T
    return lying - lying.min(axis=0)  # type: ignore[no-any-return]


def _gaps(points: Floats) -> Floats:
    x, y = points.T
    gaps: Floats = np.sqrt((x - x[:, None]) ** 2 + (y - y[:, None]) ** 2).clip(min=1e-6)
    np.fill_diagonal(gaps, np.inf)
    return gaps


def _pack(parts: list[Floats]) -> list[Floats]:
    """Each goes to the highest free place, on a skyline as wide as suits the whole."""
    cell = 0.4
    boxes = [np.ceil((part.max(axis=0) + 0.8) / cell).astype(int) for part in parts]
    area = sum(int(box.prod()) for box in boxes)
    skyline = np.zeros(max(int(np.sqrt(area * _ASPECT * 1.1)), *(box[0] for box in boxes)), int)
    placed = []
    for part, (width, height) in zip(parts, boxes, strict=True):
        tops = np.lib.stride_tricks.sliding_window_view(skyline, width).max(axis=1)
        left = int(tops.argmin())
        placed.append(part + cell * np.array([left, tops[left]]))
        skyline[left : left + width] = tops[left] + height
    return placed
