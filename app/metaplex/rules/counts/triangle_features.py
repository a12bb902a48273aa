"""The features of a triangle: what the counts around it say of whether an event held it.

The chief one is a conservation law. An event of k members adds 1 to a vertex's total a, and k - 1
to its strength s. So s - a tells how much of its activity was in groups, and its triangles must
account for just that much. Each round estimates every triangle, and the next is told by how much
those estimates overshoot or fall short at each vertex.

Counts are measured in a unit, the least count of any pair, so no feature changes when they are all
multiplied by one number. Nor does any depend on how vertices are numbered. Sums are of multiples
of one small power of two, so they are exact in any order, and a triangle's sides are ordered by
their own features.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaplex.rules.counts import share_features
from metaplex.rules.counts.classifier import (
    CERTAIN,
    Features,
    Float32s,
    Perceptron,
    Prediction,
    predict,
    round_to,
)
from metaplex.rules.counts.common_neighbours import count_common_neighbours
from metaplex.rules.counts.residual import ResidualCounts, Triangles, scatter_sum
from metaplex.runtime.arrays import Floats, Ints, kernel
from metaplex.runtime.interpreted import interpretable

_STEP = 2.0**-16


class TriangleFeatures:
    """Works out the features that stay the same once; `after` adds those of a round."""

    def __init__(self, counts: ResidualCounts, triangles: Triangles, unit: int) -> None:
        self._counts = counts
        self._unit = unit
        self._triangles = triangles
        # Only the edges that lie in some triangle get features, and they are numbered anew.
        edge_count = len(counts.edges)
        self._used = np.flatnonzero(np.bincount(triangles.sides.ravel(), minlength=edge_count))
        new_rows = np.zeros(edge_count, np.int32)
        new_rows[self._used] = np.arange(len(self._used))
        self._sides = new_rows.take(triangles.sides)
        self._pairs = counts.pairs[self._used].clip(min=1) / unit
        self.lower = triangles.lower / unit
        self.upper = triangles.upper / unit
        self._triangle_counts = self._sum_over_triangles(np.ones(len(self._sides)))
        self._strengths = np.where(counts.strengths > 0, counts.strengths / unit, 1.0)
        self._totals = np.where(counts.totals > 0, counts.totals / unit, 1.0)
        common = count_common_neighbours(counts, triangles, self._used)
        self.largest_event = (1 + common).astype(np.float64)
        """The most members that an event that holds each triangle can have, less two."""
        self._of_vertices = self._vertex_features()
        self._of_edges = self._edge_features()
        self._of_triangles = self._own_features()
        if counts.shares is not None:
            self._of_edges |= share_features.of_edges(counts, self._used, self._triangle_counts)
            self._of_triangles |= share_features.of_triangles(
                self._of_edges, self._sides, self.largest_event
            )
        self.of_network = self._network_features()

    def predict(self, rounds: Sequence[Perceptron]) -> Prediction:
        """The prediction after some rounds. Before the first, all that is unproved is even."""
        lower, upper = self.lower, self.upper
        log_odds = np.float32(CERTAIN) * (lower > 0)
        prediction = Prediction(log_odds, lower + 0.3 * (upper - lower))
        rows = np.arange(len(upper))
        for perceptron in rounds:
            prediction = predict(perceptron, self.after(prediction), rows, lower, upper)
        return prediction

    def after(self, last: Prediction) -> Features:
        """All the features, given the last round's prediction."""
        probability = last.probability
        true_triangles = self._sum_over_triangles(probability)
        further_members = self._sum_over_triangles(last.expected) / self._pairs + 1e-4
        sizes = self._sum_over_triangles(probability * self.largest_event)
        squares = self._sum_over_triangles(probability**2)
        balance = self._balance(further_members)
        of_edges = {
            **self._of_edges,
            "log_further_members": np.log(further_members + 0.01),
            "mean_probability": true_triangles / self._triangle_counts,
            "log_probable_event_size": np.log((sizes + 0.01) / (true_triangles + 0.01)),
            "decisiveness": squares / (true_triangles + 0.01),
            **self._of_ends(self._of_vertices | balance),
        }
        share_of_upper = (last.expected / self.upper).astype(np.float32)
        of_triangles = {
            **self._of_triangles,
            "last_log_odds": last.log_odds.clip(-7, 7),
            "last_log_share_of_upper": np.log(share_of_upper + np.float32(1e-3)),
        }
        active = self._counts.degrees > 0
        of_network = {
            **self.of_network,
            **{f"mean_{name}": _mean(values[active]) for name, values in balance.items()},
            "mean_probability": _mean(probability),
        }
        edge_table = np.vstack([*of_edges.values()])
        gather = partial(
            _gather,
            self._sides,
            _sort_key(edge_table[0] + edge_table[1], edge_table),
            np.ascontiguousarray(edge_table.T, np.float32),
            tuple(of_triangles.values()),
            np.array([*of_network.values()], np.float32),
        )
        names = [f"side{k}.{name}" for k in (1, 2, 3) for name in of_edges]
        names += [*of_triangles, *(f"network.{name}" for name in of_network)]
        return Features(names, gather)

    def _sum_over_triangles(self, values: NDArray[Any]) -> Floats:
        """For each edge, the sum of its triangles' values."""
        return scatter_sum(self._sides, round_to(_STEP, values), len(self._used))

    def _of_ends(self, of_vertices: dict[str, Floats]) -> dict[str, Floats]:
        """For each edge, the features of its weaker end and then those of its stronger."""
        table = np.stack([*of_vertices.values()])
        keys = _sort_key(table[0], table)
        ends = self._counts.edges[self._used]
        swapped = keys[ends[:, 0]] > keys[ends[:, 1]]
        ends = np.where(swapped[:, None], ends[:, ::-1], ends)
        return {
            f"end{k + 1}.{name}": values.take(ends[:, k])
            for k in range(2)
            for name, values in of_vertices.items()
        }

    def _vertex_features(self) -> dict[str, Floats]:
        """How active it is, how often it meets the same others, and how large its events are."""
        known = self._counts.total_known
        companions = self._strengths / self._totals
        return {
            "log_strength": np.log(self._strengths),
            "log_mean_count": np.log(self._strengths / self._counts.degrees.clip(min=1)),
            "log_companions": np.log(companions) * known,
            "log_further_companions": np.log((companions - 1).clip(min=0) + 0.02) * known,
            "total_known": known.astype(np.float64),
        }

    def _edge_features(self) -> dict[str, Floats]:
        """Its count, its triangles, the room that they offer, and how near they are to a clique."""
        capacity = self._sum_over_triangles(self.upper) / self._pairs
        return {
            "log_count": np.log(self._pairs),
            "log_triangles": np.log(self._triangle_counts),
            "log_capacity": np.log(capacity + 0.1),
            "density": self._sum_over_triangles(self.largest_event) / self._triangle_counts**2,
        }

    def _own_features(self) -> dict[str, Float32s]:
        """Its bounds, what chance alone would give it, and how large its event could have been."""
        lower, upper = self.lower, self.upper
        totals = np.where(self._counts.total_known, self._counts.shared_events / self._unit, np.inf)
        by_chance, fewest_triangles = _overlaps(
            self._sides, self._triangles.corners, self._pairs, totals, self._triangle_counts
        )
        x, y, z = self._pairs.take(self._sides.T)
        weakest = np.minimum(np.minimum(x, y), z)
        middle = np.maximum(np.minimum(x, y), np.minimum(np.maximum(x, y), z))
        features = {
            "lower_over_upper": lower / upper,
            "log_chance_over_upper": np.log(by_chance / upper + 1e-4),
            "log_upper": np.log(upper),
            "log_largest_event": np.log(self.largest_event),
            "share_of_common_neighbours": self.largest_event / fewest_triangles,
            "weaker_sides_equal": weakest == middle,
            "log_middle_over_weakest": np.log(middle / weakest),
        }
        return {name: values.astype(np.float32) for name, values in features.items()}

    def _network_features(self) -> dict[str, float]:
        """What kind of data this is. A total above the strength shows singleton events."""
        counts = self._counts
        active = counts.degrees > 0
        has_total = counts.total_known & (counts.totals > 0)
        with_singletons = int(np.count_nonzero(has_total & (counts.totals > counts.strengths)))
        log_counts = np.log(self._pairs)
        degrees = counts.degrees[active]
        return {
            "share_total_known": _mean(self._of_vertices["total_known"][active]),
            "share_total_exact": _mean(counts.total_exact[active]),
            "mean_log_companions": _mean(self._of_vertices["log_companions"][active]),
            "mean_log_mean_count": _mean(self._of_vertices["log_mean_count"][active]),
            "root_share_with_singletons": np.sqrt(with_singletons / max(1, int(has_total.sum()))),
            "any_singletons": with_singletons > 0,
            "log_triangles_per_edge": np.log(len(self._sides) / len(self._used)),
            "share_least_count": _mean(self._pairs == 1),
            "mean_log_count": _mean(log_counts),
            "root_mean_square_log_count": np.sqrt(_mean(log_counts**2)),
            "share_weaker_sides_equal": _mean(self._of_triangles["weaker_sides_equal"]),
            "mean_log_middle_over_weakest": _mean(self._of_triangles["log_middle_over_weakest"]),
            "log_transitivity": np.log(6 * len(self._sides) / (degrees * (degrees - 1)).sum()),
            "mean_density": _mean(self._of_edges["density"]),
            "mean_log_degree": _mean(np.log(degrees)),
        }

    def _balance(self, further_members: Floats) -> dict[str, Floats]:
        """Each vertex's excess s - a, and its total a, against those that the estimate implies.

        An event with K further members adds 1 / (1 + K) to a total through each of its edges.
        K is taken to be Poisson, with the mean `further_members`.
        """
        counts, strengths, totals = self._counts, self._strengths, self._totals
        added = counts.pairs / self._unit
        added[self._used] *= -np.expm1(-further_members) / further_members
        implied = counts.sum_over_edges(round_to(_STEP, added)).clip(min=1e-3)
        smoothing = 0.01 * strengths + 0.1
        excess = (strengths - totals).clip(min=0) + smoothing
        implied_excess = strengths - implied + smoothing
        return {
            "log_excess_over_implied": np.log(excess / implied_excess) * counts.total_known,
            "log_implied_over_total": np.log(implied / totals) * counts.total_known,
        }


def _mean(values: NDArray[Any]) -> float:
    return float(round_to(_STEP, values).mean())


def _sort_key(primary: Floats, table: Floats) -> Floats:
    """A key that orders by `primary`, and ties only where all the table's rows do."""
    key: Floats = primary + sum(1e-5 * np.sqrt(k + 2.1) * row for k, row in enumerate(table))
    return key


@interpretable()
@kernel
def _overlaps(
    sides: Ints, corners: Ints, pairs: Floats, totals: Floats, triangle_counts: Floats
) -> tuple[Floats, Floats]:
    """The most events that two sides of a triangle share by chance; its sides' fewest triangles."""
    by_chance = np.zeros(len(sides))
    fewest = np.full(len(sides), np.inf)
    for row in range(len(sides)):
        for k in range(3):
            first = sides[row, 1 if k == 0 else 0]
            second = sides[row, 1 if k == 2 else 2]
            overlap = pairs[first] * pairs[second] / totals[corners[row, k]]
            by_chance[row] = max(by_chance[row], overlap)
            fewest[row] = min(fewest[row], triangle_counts[sides[row, k]])
    return by_chance, fewest


@interpretable(steps=lambda sides, *_: 100 * len(sides))
@kernel
def _gather(
    sides: Ints,
    keys: Floats,
    edge_table: Float32s,
    of_triangles: Sequence[Float32s],
    of_network: Float32s,
    rows: Ints,
) -> Float32s:
    """The features of the three sides in the order of their keys, the triangle's, the network's."""
    width = edge_table.shape[1]
    first_of_network = 3 * width + len(of_triangles)
    features = np.empty((first_of_network + len(of_network), len(rows)), np.float32)
    for column, row in enumerate(rows):
        x, y, z = sides[row, 0], sides[row, 1], sides[row, 2]
        x, y = (x, y) if keys[x] <= keys[y] else (y, x)
        y, z = (y, z) if keys[y] <= keys[z] else (z, y)
        x, y = (x, y) if keys[x] <= keys[y] else (y, x)
        for k in range(width):
            features[k, column] = edge_table[x, k]
            features[width + k, column] = edge_table[y, k]
            features[2 * width + k, column] = edge_table[z, k]
    for k, values in enumerate(of_triangles):
        for column, row in enumerate(rows):
            features[3 * width + k, column] = values[row]
    for k, value in enumerate(of_network):
        for column in range(len(rows)):
            features[first_of_network + k, column] = value
    return features
