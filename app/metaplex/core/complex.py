"""A weighted simplicial complex, held as a few arrays for each dimension."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from metaplex.errors import InputError, NotFoundError, braced
from metaplex.network.network import Network
from metaplex.network.notice import Notice
from metaplex.options import BuildOptions
from metaplex.registry import RULES
from metaplex.runtime.arrays import Bools, Floats, Ints, tally

CustomRule = Callable[[Floats, float], Bools]
"""From boundary weights, one row a candidate, and theta, to which candidates are admitted."""


class Evidence(NamedTuple):
    """Bounds on the number of events that hold each simplex, and the probability that any does."""

    at_least: Ints
    at_most: Ints
    probability: Floats

    def take(self, rows: Any) -> "Evidence":
        """The evidence for some of the simplices."""
        return Evidence(self.at_least[rows], self.at_most[rows], self.probability[rows])

    @property
    def strength(self) -> Floats:
        """What puts groups in order, the highest first."""
        return self.probability


class Observations(NamedTuple):
    """How many events hold each simplex, how many its faces explain, and the test of that."""

    count: Ints  # type: ignore[assignment]  # It hides `tuple.count`.
    expected: Floats
    q_value: Floats

    def take(self, rows: Any) -> "Observations":
        """Those of some of the simplices."""
        return Observations(self.count[rows], self.expected[rows], self.q_value[rows])

    @property
    def strength(self) -> Floats:
        """What puts groups in order, the highest first."""
        return self.count.astype(np.float64)


EVIDENCE_KINDS: dict[tuple[str, ...], Any] = {
    kind._fields: kind for kind in (Evidence, Observations)
}
"""By their columns, as a rule's entry in the registry names them."""
EVIDENCE_COLUMNS = {
    **{"at_least": np.int64, "at_most": np.int64, "probability": np.float64},
    **{"count": np.int64, "expected": np.float64, "q_value": np.float64},
}


@dataclass(frozen=True, eq=False)
class Level:
    """The simplices of one dimension q, in lexicographic order of their sorted vertices.

    `faces[i, k]` is the row, one level down, of simplex i without its k-th vertex, and
    `fractions[i, k]` is the share of that face's weight that simplex i receives.
    """

    vertices: Ints
    faces: Ints
    fractions: Floats
    weights: Floats
    evidence: Evidence | Observations | None = None

    def __len__(self) -> int:
        return len(self.weights)

    @cached_property
    def _keys(self) -> Ints:
        return self.faces[:, -1].astype(np.int64) << 32 | self.vertices[:, -1]

    def extending(self, prefixes: Ints, last: Ints) -> Ints:
        """The rows that add the vertex `last` to the faces `prefixes`; -1 where there is none."""
        keys = prefixes.astype(np.int64) << 32 | last
        rows = np.searchsorted(self._keys, keys).clip(max=len(self) - 1)
        return np.where(self._keys[rows] == keys, rows, -1).astype(np.int32)


class Outcome(NamedTuple):
    """How the candidates of one dimension fared."""

    candidates: int
    threshold: float | None
    ties: int


Tally = Outcome
"""The name that released pickles use."""


def locate(levels: Sequence[Level], simplices: Ints) -> Ints:
    """The row of each sorted vertex set in its level; -1 for one that is no simplex."""
    if simplices.shape[1] > len(levels):
        return np.full(len(simplices), -1, np.int32)
    rows = simplices[:, 0]
    for dim in range(1, simplices.shape[1]):
        rows = levels[dim].extending(rows, simplices[:, dim])
    return rows


def locate_faces(levels: Sequence[Level], simplices: Ints) -> Ints:
    """For each sorted vertex set, the row of each boundary face; -1 for one that is no simplex."""
    size = simplices.shape[1]
    return np.column_stack([locate(levels, np.delete(simplices, k, axis=1)) for k in range(size)])


@dataclass(frozen=True, eq=False)
class Complex:
    """A combinatorial metaplex: a network, its simplices and their weights."""

    network: Network
    options: BuildOptions
    levels: tuple[Level, ...]
    outcomes: dict[int, Outcome]
    notices: tuple[Notice, ...]
    custom_rule: CustomRule | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "tallies" in state:  # The name that released pickles use.
            state["outcomes"] = state.pop("tallies")
        self.__dict__.update(state)

    @property
    def dim(self) -> int:
        """The highest dimension that has a simplex."""
        return len(self.levels) - 1

    @property
    def evidence_columns(self) -> tuple[str, ...]:
        """The names of its levels' evidence, from dimension 2. Most rules give none."""
        return RULES[self.options.rule].evidence if self.network.groups is None else ()

    @property
    def nbytes(self) -> int:
        """Roughly the memory that it holds."""
        size = sum(level.vertices.size * 16 + len(level) * 24 for level in self.levels)
        if self.evidence_columns:
            size += 24 * sum(map(len, self.levels))
        if "probability" in self.evidence_columns:  # The inference stays with the network.
            size += 80 * sum(outcome.candidates for outcome in self.outcomes.values())
        if self.network.events is not None:
            size += self.network.events.nbytes
        return size + 300 * len(self.network.ids)

    @cached_property
    def upper_degrees(self) -> list[Ints]:
        """For each dimension, the number of simplices one higher that contain each simplex."""
        above = [level.faces.ravel() for level in self.levels[1:]]
        above.append(np.empty(0, np.int32))
        return [tally(faces, len(level)) for level, faces in zip(self.levels, above, strict=True)]

    def facets(self, dim: int) -> Bools:
        """Which simplices of a dimension lie in no other."""
        return np.equal(self.upper_degrees[dim], 0)

    def level(self, dim: int) -> Level:
        """The simplices of a dimension that a user named."""
        check_dim(dim, self.dim)
        return self.levels[dim]

    def find(self, vertices: Any) -> tuple[int, int]:
        """The dimension and row of a simplex, given by its vertices' ids."""
        numbers = self.network.find(vertices)
        row = int(locate(self.levels, numbers[None])[0])
        if row < 0:
            raise NotFoundError(
                f"{braced(self.network.ids[numbers])} is not a simplex of this metaplex. "
                "Have it explained to see why.",
                "unknown_simplex",
            )
        return len(numbers) - 1, row

    def ids_and_labels(self, vertices: Ints) -> dict[str, Any]:
        """The ids and labels of one simplex's vertex numbers, or of many, one a row."""
        return {
            "vertices": self.network.ids[vertices].tolist(),
            "labels": self.network.labels[vertices].tolist(),
        }


def check_dim(dim: object, highest: int) -> None:
    """Refuse a dimension that the metaplex does not have."""
    if not isinstance(dim, int | np.integer) or not 0 <= dim <= highest:
        raise InputError(
            f"dim must be from 0 to {highest}, this metaplex's highest dimension, not {dim!r}.",
            "invalid_dim",
        )
