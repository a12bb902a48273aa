"""A network as it was read (`Draft`) and as the mathematics wants it (`Network`)."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from metaplex.core.ids import as_ids, listed_ids
from metaplex.errors import InputError, NotFoundError, braced, first_few
from metaplex.runtime.arrays import Bools, Floats, Ints, Texts

NamedGaps = dict[str, bool | list[str]]
"""For each kind of gap, the ids that have it, or whether all do."""


@dataclass(frozen=True)
class Notice:
    """Something that was dropped, merged or assumed, and that the user should know."""

    code: str
    message: str


class Fraction(NamedTuple):
    """The share of a face's weight that goes to one simplex that contains it."""

    face: tuple[str, ...]
    simplex: tuple[str, ...]
    fraction: float


class VertexRows(NamedTuple):
    """A vertex table. An absent label is '' and an absent weight NaN."""

    ids: pa.Array
    labels: pa.Array | None = None
    weights: Floats | None = None


class MemberRows(NamedTuple):
    """A long table of vertex, member and weight."""

    vertices: pa.Array
    names: pa.Array
    weights: Floats


@dataclass
class Draft:
    """What a reader found: rows in the file's order, with their loops, repeats and gaps."""

    names: pa.Array = field(default_factory=lambda: as_ids([]))
    """The ids that `edges` and `groups` point into. One that nothing points to is a vertex."""
    edges: Ints = field(default_factory=lambda: np.empty((0, 2), np.int32))
    link_weights: Floats | None = None
    groups: list[Ints] | None = None
    """The simplices of a given complex, one array for each number of vertices."""
    vertices: VertexRows | None = None
    members: MemberRows | None = None
    fractions: tuple[Fraction, ...] = ()
    notices: list[Notice] = field(default_factory=list)
    taken: dict[str, Any] = field(default_factory=dict)
    """What the reader took as what: format, columns, separator."""
    options: dict[str, Any] = field(default_factory=dict)
    """The build options that an exported metaplex carries."""
    counts: list[int] | None = None
    """And its simplices by dimension."""
    gaps: NamedGaps = field(default_factory=dict)
    """And its gaps."""
    spare_links: Callable[[], Floats | None] | None = None
    """Reads a column of the edges that was not asked for, if it may hold counts."""


class Members(NamedTuple):
    """The vertices' internal structure, ordered by vertex and then by name."""

    vertices: Ints
    names: Texts
    weights: Floats


class Gaps(NamedTuple):
    """Where a network says less than its input seems to. No proof from counts may rest there."""

    unweighed: Bools
    """The vertices whose weight was not given, but filled in."""
    trimmed: Bools
    """Those that have lost a neighbour."""
    thinned: Bools
    """Those that have lost an edge to a vertex that is still there."""

    @classmethod
    def of_ids(cls, named: NamedGaps, ids: Any) -> "Gaps":
        """For vertices with these ids."""
        listed = (named.get(kind, False) for kind in cls._fields)
        return cls(
            *(
                np.full(len(ids), own) if isinstance(own, bool) else pd.Index(ids).isin(own)
                for own in listed
            )
        )

    def marking(self, kind: str, vertices: Any, value: bool = True) -> "Gaps":
        """The same, with one kind of gap set or cleared at some vertices."""
        which = getattr(self, kind).copy()
        which[vertices] = value
        return self._replace(**{kind: which})


def gaps_in(notices: Iterable[Notice]) -> NamedGaps:
    """The worst that the notices allow, for a metaplex that was saved without its gaps."""
    codes = {notice.code for notice in notices}
    return {
        "unweighed": bool(codes & {"unit_weights", "filled_weights", "derived"}),
        "trimmed": bool(codes & {"dropped_vertices", "derived"}),
    }


@dataclass(frozen=True, eq=False)
class Network:
    """A simple graph with positive vertex weights, numbered and sorted canonically."""

    ids: Texts
    labels: Texts
    weights: Floats
    edges: Ints
    link_weights: Floats | None = None
    groups: list[Ints] | None = None
    members: Members | None = None
    fractions: tuple[Fraction, ...] = ()
    notices: tuple[Notice, ...] = ()
    taken: Mapping[str, Any] = field(default_factory=dict)
    recorded_gaps: Gaps | None = None

    @property
    def gaps(self) -> Gaps:
        """Which vertices were given no weight, and which have lost a neighbour."""
        return self.recorded_gaps or Gaps.of_ids(gaps_in(self.notices), self.ids)

    def gaps_by_id(self) -> NamedGaps:
        """The gaps, for saving."""
        return {
            kind: bool(which[0]) if which.all() or not which.any() else self.ids[which].tolist()
            for kind, which in self.gaps._asdict().items()
        }

    @cached_property
    def positions(self) -> dict[str, int]:
        """The number of each id."""
        return dict(zip(self.ids.tolist(), range(len(self.ids)), strict=True))

    def find(self, vertices: Any) -> Ints:
        """The sorted numbers of a set of vertices, given by id. One id stands for itself."""
        ids = listed_ids(vertices)
        if not ids or len(set(ids)) < len(ids):
            raise InputError(f"Name at least one vertex, and each only once; got {braced(ids)}.")
        if unknown := [vertex for vertex in ids if vertex not in self.positions]:
            raise NotFoundError(
                f"No vertex has the id {first_few(unknown)}. Use ids, not labels, "
                f"such as {first_few(self.ids, 3)}.",
                "unknown_vertex",
            )
        return np.array(sorted(self.positions[vertex] for vertex in ids), np.int32)

    def all_members(self) -> dict[str, dict[str, float]]:
        """The members of each vertex that has any."""
        if self.members is None:
            return {}
        return {id_: self.members_of(id_) for id_ in self.ids[np.unique(self.members.vertices)]}

    def members_of(self, vertex: Any) -> dict[str, float]:
        """A vertex's members and their weights; empty if it was given none."""
        (at,) = self.find([vertex])
        if self.members is None:
            return {}
        own = slice(
            *np.searchsorted(
                self.members.vertices, np.array([at, at + 1], self.members.vertices.dtype)
            )
        )
        return dict(zip(self.members.names[own], self.members.weights[own].tolist(), strict=True))
