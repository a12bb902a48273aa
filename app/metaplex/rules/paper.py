"""The paper's inclusion rule, and two stricter forms of it.

A candidate of dimension q is admitted if its support is more than the threshold

    theta = theta_factor x (q + 1) x the mean weight of the (q - 1)-simplices.

The support is q + 1 times a statistic of its faces' weights. The paper's statistic is the mean,
which makes the support the aggregated boundary weight W. The rule is strict: a support within
rounding of theta is a tie, and stays out.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from metaplex.core.complex import Complex, Level, Outcome, locate_faces
from metaplex.errors import counted
from metaplex.options import BuildOptions
from metaplex.rules.boundary import BoundaryRule, Decision, Judge
from metaplex.rules.rule import Rule, Support, Threshold
from metaplex.runtime.arrays import TOLERANCE, Floats, Ints, kernel
from metaplex.runtime.interpreted import interpretable

THETA_FACTOR = Threshold(
    option="theta_factor",
    column="factor",
    sweep_values=(0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0),
    curve_values=tuple(float(f"{2 ** (step / 8):.2g}") for step in range(-24, 25)),
)
_MEAN, _HARMONIC_MEAN, _MINIMUM = range(3)


def theta(boundary: Level, factor: float) -> float:
    """What a boundary would weigh if each of its faces had the mean weight, times `factor`."""
    face_count: int = boundary.vertices.shape[1] + 1
    return factor * face_count * float(boundary.weights.sum()) / len(boundary)


def below_theta(outcome: Outcome) -> str:
    """Why no candidate passed theta."""
    if outcome.ties == outcome.candidates:
        return (
            f"every candidate ({outcome.ties:,}) ties with the threshold, as when all edges weigh "
            "the same, and the rule is strict. Try a theta_factor below 1"
        )
    return (
        f"no candidate (of {outcome.candidates:,}, with {counted(outcome.ties, 'tie')}) passes "
        f"the rule at the threshold {outcome.threshold:.6g}. Try a theta_factor below 1"
    )


@dataclass
class PaperRule(BoundaryRule):
    """Admits a candidate whose support is more than theta."""

    statistic: int
    support_phrase: str
    """How an explanation introduces the support."""
    copy_size: int = 0
    """If it is not 0, every so many vertices are a copy of one graph, with a theta of its own."""
    threshold = THETA_FACTOR

    def judge(self, boundary: Level, options: BuildOptions) -> Judge:
        """Compare each candidate's support with theta."""
        common = theta(boundary, options.theta_factor)
        if not self.copy_size:
            return Judge(lambda faces: self._decide(faces, boundary, common), common)
        by_face = _theta_of_each_copy(boundary, options.theta_factor, self.copy_size)
        return Judge(lambda faces: self._decide(faces, boundary, by_face[faces[:, 0]]), common)

    def verdict(self, complex_: Complex, vertices: Ints, row: int) -> dict[str, Any]:
        """The support, theta, and the margin between them."""
        boundary = complex_.levels[len(vertices) - 2]
        faces = locate_faces(complex_.levels, vertices[None])
        limit = theta(boundary, complex_.options.theta_factor)
        support = float(_support(faces, boundary.weights, self.statistic)[0])
        decision = self._decide(faces, boundary, limit)
        margin = 0.0 if decision.ties else support - limit
        if decision.admitted[0]:
            status = "admitted"
            comparison = f"is {_figure(margin)} more than the threshold {_figure(limit)}"
        elif decision.ties:
            status = "tied"
            comparison = "ties with the threshold; the rule is strict"
        else:
            status = "rejected"
            comparison = f"is {_figure(-margin)} short of the threshold {_figure(limit)}"
        return {
            "status": status,
            "reason": f"{self.support_phrase} {_figure(support)}, which {comparison}.",
            "support": support,
            "threshold": limit,
            "margin": margin,
        }

    def why_nothing(self, outcome: Outcome) -> str:
        """All tied, or all fell short."""
        return below_theta(outcome)

    def support(self, complex_: Complex, dim: int) -> Support:
        """The statistic of the faces' weights, times their number."""
        weights = complex_.levels[dim - 1].weights
        return partial(_support, weights=weights, statistic=self.statistic)

    def support_to_exceed(self, complex_: Complex, value: float) -> float:
        """Theta, and enough more to leave out the ties."""
        return theta(complex_.levels[1], value) * (1 + TOLERANCE)

    def for_copies(self, size: int) -> Rule:
        """Each copy is judged by its own theta."""
        return replace(self, copy_size=size)

    def _decide(self, faces: Ints, boundary: Level, limit: float | Floats) -> Decision:
        support = _support(faces, boundary.weights, self.statistic)
        admitted = support > limit * (1 + TOLERANCE)
        admitted_or_tied = np.count_nonzero(support >= limit * (1 - TOLERANCE))
        return Decision(admitted, int(admitted_or_tied - np.count_nonzero(admitted)))


MEAN = PaperRule(_MEAN, "Its boundary weighs")
HARMONIC = PaperRule(_HARMONIC_MEAN, "By the harmonic mean of its faces, its boundary counts as")
MINIMUM = PaperRule(_MINIMUM, "By its lightest face, its boundary counts as")


def _theta_of_each_copy(boundary: Level, factor: float, copy_size: int) -> Floats:
    """For each face, the theta of the copy that it lies in."""
    copy = boundary.vertices[:, 0] // copy_size
    face_count: int = boundary.vertices.shape[1] + 1
    means: Floats = np.bincount(copy, boundary.weights)[copy] / np.bincount(copy)[copy]
    return factor * face_count * means


def _figure(value: float) -> str:
    return f"{value:,.0f}" if 1e5 <= value < 1e15 else f"{value:,.6g}"


@interpretable()
@kernel
def _support(faces: Ints, weights: Floats, statistic: int) -> Floats:
    count, size = faces.shape
    result = np.empty(count)
    for row in range(count):
        total = np.inf if statistic == _MINIMUM else 0.0
        for k in range(size):
            weight = weights[np.uint32(faces[row, k])]
            if statistic == _MEAN:
                total += weight
            elif statistic == _HARMONIC_MEAN:
                total += 1 / weight
            else:
                total = min(total, weight)
        if statistic == _HARMONIC_MEAN:
            total = size * size / total
        elif statistic == _MINIMUM:
            total = size * total
        result[row] = total
    return result
