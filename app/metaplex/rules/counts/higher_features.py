"""The features of a candidate above the triangles, all of which come from its faces.

The chief one is how two faces overlap. Both lie among the events of the ridge that they share, so
the more of those each fills, the more they must have in common. As with the triangles, what is
added up is first rounded, so that sums are exact in any order.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from metaplex.rules.counts.classifier import Features, Float32s, round_to
from metaplex.runtime.arrays import Floats, Ints, kernel
from metaplex.runtime.interpreted import interpretable

_STEP = 2.0**-10
_OF_FACES = ("log_odds", "log_expected", "log_upper", "log_largest_event")
_NAMES = [
    *(f"faces.{name}.{statistic}" for name in _OF_FACES for statistic in ("min", "mean", "max")),
    *(f"log_overlap_by_chance.{statistic}" for statistic in ("min", "mean", "max")),
    "forced_overlap_over_upper",
    "lower_over_upper",
    "four_over_size",
]
_LOG_EXPECTED, _EXPECTED, _UPPER = 1, 4, 5
"""Columns of the faces' table."""


class Estimates(NamedTuple):
    """What is known of each simplex of a dimension, among the events that are not proved."""

    upper: Ints
    log_odds: Float32s
    expected: Floats
    """In the unit of the features."""
    largest_event: Float32s
    """The most members that an event that holds it can have, less two."""

    def take(self, rows: Ints) -> "Estimates":
        """The estimates for some of the simplices."""
        return Estimates(*(column.take(rows) for column in self))  # type: ignore[arg-type]


def higher_features(
    candidates: Ints,
    lower: Floats,
    faces: Estimates,
    ridges: Ints,
    expected_on_ridges: Floats,
    network_features: dict[str, float],
    unit: int,
) -> Features:
    """`ridges` are the faces' own faces. `lower` is in the unit already."""
    upper = faces.upper / unit
    logs = [np.log(column + 1e-3) for column in (faces.expected, upper, faces.largest_event)]
    summed = [round_to(_STEP, column) for column in (faces.log_odds.clip(-7, 7), *logs)]
    face_table = np.column_stack([*summed, faces.expected, upper])
    log_on_ridges = round_to(_STEP, np.log(expected_on_ridges + 1e-3))
    ridge_table = np.column_stack([log_on_ridges, expected_on_ridges])
    gather = partial(
        _gather,
        candidates,
        lower,
        ridges,
        face_table.astype(np.float32),
        ridge_table.astype(np.float32),
        np.array([*network_features.values()], np.float32),
    )
    return Features([*_NAMES, *(f"network.{name}" for name in network_features)], gather)


@interpretable(steps=lambda *arguments: 100 * len(arguments[-1]))
@kernel
def _gather(
    candidates: Ints,
    lower: Floats,
    ridges: Ints,
    face_table: Float32s,
    ridge_table: Float32s,
    of_network: Float32s,
    rows: Ints,
) -> Float32s:
    """The features in the order of `_NAMES`, and then those of the network."""
    size = candidates.shape[1]
    features = np.empty((18 + len(of_network), len(rows)), np.float32)
    for column, row in enumerate(rows):
        faces = candidates[row]
        for k in range(4):
            least, total, most = np.inf, np.float64(0), -np.inf
            for face in faces:
                value = face_table[face, k]
                least = min(least, value)
                total += value
                most = max(most, value)
            features[3 * k, column] = least
            features[3 * k + 1, column] = total / size
            features[3 * k + 2, column] = most
        least, total, most = np.inf, np.float64(0), -np.inf
        forced = -np.inf
        upper = np.inf
        for k in range(size):
            upper = min(upper, face_table[faces[k], _UPPER])
            for j in range(k):
                first, second = faces[j], faces[k]
                ridge = ridges[second, j]
                log_both = face_table[first, _LOG_EXPECTED] + face_table[second, _LOG_EXPECTED]
                by_chance = log_both - ridge_table[ridge, 0]
                least = min(least, by_chance)
                total += by_chance
                most = max(most, by_chance)
                both = face_table[first, _EXPECTED] + face_table[second, _EXPECTED]
                forced = max(forced, both - ridge_table[ridge, 1])
        features[12, column] = least
        features[13, column] = total / (size * (size - 1) / 2)
        features[14, column] = most
        features[15, column] = max(forced / upper, -2)
        features[16, column] = lower[row] / upper
        features[17, column] = 4 / size
        for k, value in enumerate(of_network):
            features[18 + k, column] = value
    return features
