"""Place vertices in the plane by forces. The same graph always gets the same picture.

Edges are springs, all vertices repel each other with a force of 1 / distance, and gravity pulls
them to the centre. Repulsion and gravity alone would fill an ellipse evenly, so the picture uses
its page well, and small components settle around the large ones. Points are complex numbers.
"""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaplex.runtime.arrays import Floats, Ints
from metaplex.runtime.progress import report

Points = NDArray[np.complex128]

ASPECT_RATIO = 1.35
_STEPS = 240
_GRAVITY = 0.13
"""Beside a vertex's springs, which add up to about 1. Less of it makes communities tighter."""
_MOMENTUM = 0.8
_PIVOTS = 30
_MAX_EXACT = 400
"""Among more vertices than this, repulsion is computed on a mesh."""
_MESH = 128
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def layout(edges: Ints, edge_weights: Floats, communities: Ints) -> Points:
    """Return a point for each vertex, with each community close together."""
    size = len(communities)
    springs = _springs(edges, edge_weights, communities)
    stiffness = springs.sum(axis=1)
    repulsion = _exact_repulsion if size <= _MAX_EXACT else _mesh_repulsion
    points: Points = _first_guess(springs) / np.sqrt(_GRAVITY)
    velocity = np.zeros_like(points)
    for step, heat in enumerate(np.geomspace(1, 0.01, _STEPS)):
        report("Laying out the drawing", step, _STEPS)
        # Gravity starts weak, so that chains unfold before they are drawn in.
        gravity = _GRAVITY * min(1, 0.05 + 1.5 * step / _STEPS)
        force = repulsion(points) + springs @ points - stiffness * points
        force -= gravity * (points.real / ASPECT_RATIO + 1j * points.imag * ASPECT_RATIO)
        velocity = _MOMENTUM * velocity + 0.6 * force / (stiffness + 0.3)
        speed_limit = heat * np.sqrt(size)
        velocity *= speed_limit / np.abs(velocity).clip(min=speed_limit)
        points = points + velocity
    return points


def _springs(edges: Ints, edge_weights: Floats, communities: Ints) -> Any:
    """Return a sparse symmetric matrix, normalised so that hubs do not crush their neighbours."""
    from scipy.sparse import coo_array

    size = len(communities)
    one, other = np.concatenate([edges, edges[:, ::-1]]).T.astype(np.int32)
    pull = np.tile(np.sqrt(edge_weights), 2)
    totals = np.bincount(one, pull, size)
    pull /= np.sqrt(totals[one] * totals[other])
    # Edges between communities pull less, and least in a large graph, which they would tangle.
    pull[communities[one] != communities[other]] *= np.clip(3 / np.sqrt(size), 0.06, 0.3)
    return coo_array((pull, (one, other)), (size, size)).tocsr()


def _first_guess(springs: Any) -> Points:
    """Unfold each component, and set them on a spiral, the largest in the middle."""
    from scipy.sparse import csgraph

    size = springs.shape[0]
    labels = csgraph.connected_components(springs, directed=False)[1]
    sizes = np.bincount(labels)
    random = np.random.default_rng(0)
    points: Points = random.normal(0, 0.2, size) + 1j * random.normal(0, 0.2, size)
    placed = 0
    for turn, label in enumerate(np.argsort(-sizes, kind="stable")):
        members = np.flatnonzero(labels == label)
        radius = np.sqrt(len(members))
        if len(members) > 4:
            points[members] += radius * _pivot_scaling(springs[members][:, members])
        if placed:
            points[members] += (np.sqrt(placed) + radius) * np.exp(1j * _GOLDEN_ANGLE * turn)
        placed += len(members)
    return points


def _pivot_scaling(springs: Any) -> Points:
    """Place a connected graph within about the unit disc, by Pivot MDS (Brandes and Pich, 2006)."""
    from scipy.sparse import csgraph

    size = springs.shape[0]
    pivots = np.random.default_rng(0).permutation(size)[:_PIVOTS]
    squares = csgraph.dijkstra(springs.power(-0.5), indices=pivots).T ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    axes = np.linalg.svd(centred, full_matrices=False)[0][:, :2]
    points: Points = (axes[:, 0] + 1j * axes[:, 1]) * np.sqrt(size) / 2
    return points


def _exact_repulsion(points: Points) -> Points:
    x = points.real.astype(np.float32)
    y = points.imag.astype(np.float32)
    strengths = 1 / ((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2 + 0.1)
    np.fill_diagonal(strengths, 0)
    force: Points = strengths.sum(axis=1) * points - (strengths @ x + 1j * (strengths @ y))
    return force


def _mesh_repulsion(points: Points) -> Points:
    """Share each vertex among the corners of its cell, and convolve (the particle-mesh method)."""
    from scipy import fft

    cell = max(np.ptp(points.real), np.ptp(points.imag)) / (_MESH - 2)
    across, column = np.modf((points.real - points.real.min()) / cell)
    down, row = np.modf((points.imag - points.imag.min()) / cell)
    side = 2 * _MESH  # The empty half keeps the convolution from wrapping round.
    corners = (row * side + column).astype(int) + np.array([[0], [1], [side], [side + 1]])
    shares = np.array(
        [(1 - across) * (1 - down), across * (1 - down), (1 - across) * down, across * down]
    )
    density = np.bincount(corners.ravel(), shares.ravel(), side**2).astype(np.float32)
    field = fft.ifft2(fft.fft2(density.reshape(side, side)) * _unit_field()).ravel()
    force: Points = (field[corners] * shares).sum(axis=0) / cell
    return force


@cache
def _unit_field() -> Any:
    """Return the Fourier transform of the force around one vertex, on a mesh of unit cells."""
    steps = np.fft.fftfreq(2 * _MESH, 1 / (2 * _MESH))
    offsets = steps + 1j * steps[:, None]
    return np.fft.fft2(offsets / (np.abs(offsets) ** 2).clip(min=1)).astype(np.complex64)
