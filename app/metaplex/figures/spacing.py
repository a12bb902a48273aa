"""Give each vertex a disc, and move the discs apart until none overlaps.

Lengths are pixels of a page about 700 wide. A picture that is scaled as a whole stays free of
overlaps, so the explorer and `plot` need only place the labels.
"""

from collections.abc import Sequence

import numpy as np

from metaplex.figures.layout import ASPECT_RATIO, Points
from metaplex.runtime.arrays import Floats, Ints

ALWAYS_LABELLED = 10
GIVEN_ROOM = 18
"""Room is left for the labels of so many vertices."""
MAX_LABEL_LENGTH = 26
CROWDED = 1000
"""Among more vertices than this, the discs are specks, and a label may cover some."""

_WIDTH = 700
_HEIGHT = _WIDTH / ASPECT_RATIO
_MAX_DISTORTION = 1.4
_LARGEST_RADIUS, _SMALLEST_RADIUS = 20, 2.5
_INK = 0.075
"""The discs cover at most this share of the page."""
_LETTER_WIDTH, _LINE_HEIGHT = 8.6, 20
_ROUNDS, _PUSHES = 14, 10


def radii_of(importance: Floats) -> Floats:
    """Return radii that grow with the square root of importance, from a size that can be seen."""
    shares = importance / importance.max() if importance.any() else np.ones(len(importance))
    radii = _SMALLEST_RADIUS + (_LARGEST_RADIUS - _SMALLEST_RADIUS) * np.sqrt(shares)
    covered = np.pi * (radii**2).sum() / (_WIDTH * _HEIGHT)
    scaled: Floats = radii * min(1, np.sqrt(_INK / covered))
    return scaled


def spaced(points: Points, radii: Floats, labelled: Ints, labels: Sequence[str]) -> Points:
    """Fit the points to the page, with room under those that are `labelled`, and no overlap."""
    scales = np.array([_WIDTH, _HEIGHT]) / (np.ptp([points.real, points.imag], axis=1) + 1)
    across, down = scales.clip(max=_MAX_DISTORTION * scales.min())
    points = across * points.real + 1j * down * points.imag
    gap = min(11, 0.17 * np.sqrt(_WIDTH * _HEIGHT / len(points)))
    # A label's room is a row of discs that move with its vertex.
    owners = [np.arange(len(points))]
    offsets = [np.zeros(len(points), complex)]
    reaches = [radii + gap / 2]
    if len(points) <= CROWDED:
        for vertex, label in zip(labelled, labels, strict=True):
            half_width = _LETTER_WIDTH * min(len(label), MAX_LABEL_LENGTH) / 2
            row = np.linspace(-1, 1, 2 + int(half_width / 4)) * max(0, half_width - 4)
            owners.append(np.full(len(row), vertex))
            offsets.append(row + 1j * (radii[vertex] + _LINE_HEIGHT / 2))
            reaches.append(np.full(len(row), _LINE_HEIGHT / 2 + 2))
    points = _push_apart(points, *map(np.concatenate, (owners, offsets, reaches)))
    points = points * _stretch_needed(points, radii)
    return points - complex((points.real - radii).min(), (points.imag - radii).min())


def _push_apart(points: Points, owners: Ints, offsets: Points, reaches: Floats) -> Points:
    """Move the points until the discs that they own, at `offsets` from them, hardly overlap."""
    points = points.copy()
    for _ in range(_ROUNDS):
        one, other = _close_pairs(points[owners] + offsets, 1.5 * reaches)
        is_foreign = owners[one] != owners[other]
        one, other = one[is_foreign], other[is_foreign]
        wanted = reaches[one] + reaches[other]
        for _ in range(_PUSHES):
            centres = points[owners] + offsets
            between = centres[one] - centres[other]
            distances = np.abs(between).clip(min=1e-9)
            touching = np.flatnonzero(distances < 0.99 * wanted)
            pushes = between[touching] * (wanted[touching] / distances[touching] - 1)
            movers = owners[np.concatenate([one[touching], other[touching]])]
            moves = np.zeros_like(points)
            np.add.at(moves, movers, np.concatenate([pushes, -pushes]))
            contacts = np.bincount(movers, minlength=len(points)).clip(min=1)
            points += 0.7 * moves / np.sqrt(contacts)
    return points


def _stretch_needed(points: Points, radii: Floats) -> float:
    """Return the factor that ends any overlap that pushing has left."""
    one, other = _close_pairs(points, 1.05 * radii)
    distances = np.abs(points[one] - points[other]).clip(min=1e-9)
    return float((1.05 * (radii[one] + radii[other]) / distances).max(initial=1))


def _close_pairs(centres: Points, radii: Floats) -> tuple[Ints, Ints]:
    """Return the pairs of discs that overlap."""
    from scipy.spatial import KDTree

    tree = KDTree(np.column_stack([centres.real, centres.imag]))
    one, other = tree.query_pairs(2 * radii.max(), output_type="ndarray").T
    overlaps = np.abs(centres[one] - centres[other]) < radii[one] + radii[other]
    return one[overlaps], other[overlaps]
