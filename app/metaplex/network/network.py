"""A network as the mathematics wants it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from metaplex.errors import InputError, NotFoundError, braced, counted, first_few, quoted
from metaplex.network.gaps import Gaps, NamedGaps, NamedTotals, gaps_in, totals_in_order
from metaplex.network.ids import listed_ids
from metaplex.network.notice import Notice
from metaplex.network.recorded import RecordedEvents
from metaplex.runtime.arrays import Bools, Floats, Ints, Texts

_MOST_LABELS_RESOLVED = 10
CLASSIFIER_EDITION = 2
"""It goes up when the counts rule's classifier is fitted anew, so that old results stay."""
UNUSED_LINKS = "unused_link_weight"
"""The key in `Network.taken` of a column that is only kept: see `unused_links.py`."""


class Fraction(NamedTuple):
    """The share of a face's weight that goes to one simplex that contains it."""

    face: tuple[str, ...]
    simplex: tuple[str, ...]
    fraction: float


class Members(NamedTuple):
    """The vertices' internal structure, ordered by vertex and then by name."""

    vertices: Ints
    names: Texts
    weights: Floats

    def take(self, rows: Bools | slice) -> "Members":
        """Some of the members."""
        return Members(self.vertices[rows], self.names[rows], self.weights[rows])


class Origin(NamedTuple):
    """The nodes of a user's own graph in Neo4j that the vertices were read from."""

    node_label: str
    id_property: str
    read_properties: list[str]
    nodes: dict[str, list[str]]
    """For each vertex's id, the element ids."""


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
    event_totals: Floats | None = None
    """Each vertex's number of events with others, where the network is our own projection."""
    origin: Origin | None = None
    classifier_edition: int = CLASSIFIER_EDITION
    events: RecordedEvents | None = None
    """Those that it was made from, where the input held them."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "tallied" in state:  # The name that released pickles use.
            state["event_totals"] = state.pop("tallied")
        self.__dict__.update({"classifier_edition": 1} | state)

    @property
    def nbytes(self) -> int:
        """Roughly the memory that it holds."""
        return 16 * len(self.edges) + 300 * len(self.ids)

    @property
    def has_unused_links(self) -> bool:
        """Whether its link weights were only kept, and no option has asked for them yet."""
        return self.link_weights is not None and UNUSED_LINKS in self.taken

    @property
    def is_complete_graph(self) -> bool:
        """Whether every pair of vertices is an edge."""
        return len(self.edges) == math.comb(len(self.ids), 2)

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

    def event_totals_by_id(self) -> NamedTotals:
        """The event totals, for saving."""
        if self.event_totals is None:
            return None
        return dict(zip(self.ids.tolist(), self.event_totals.astype(int).tolist(), strict=True))

    def extras(self) -> dict[str, Any]:
        """What it holds besides vertices, edges and members, as JSON values."""
        return {
            "fractions": self.fractions,
            "gaps": self.gaps_by_id(),
            "tallied": self.event_totals_by_id(),
            "origin": self.origin and self.origin._asdict(),
            "classifier": self.classifier_edition,
        }

    def with_extras(self, given: Mapping[str, Any], notices: Iterable[Notice]) -> "Network":
        """The same vertices and edges, with what `extras` saved."""
        return replace(
            self,
            fractions=tuple(
                Fraction(tuple(f), tuple(s), share) for f, s, share in given["fractions"]
            ),
            recorded_gaps=Gaps.of_ids(given.get("gaps") or gaps_in(notices), self.ids),
            event_totals=totals_in_order(given.get("tallied"), self.ids),
            origin=Origin(**given["origin"]) if given.get("origin") else None,
            classifier_edition=given.get("classifier", 1),
        )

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
                f"No vertex has the id {first_few(unknown)}. {self._advice_on_ids(unknown)}",
                "unknown_vertex",
            )
        return np.array(sorted(self.positions[vertex] for vertex in ids), np.int32)

    def _advice_on_ids(self, unknown: list[str]) -> str:
        """The ids of the vertices that have these as labels, or else any few."""
        wanted = set(unknown)
        labelled = [
            f"{quoted(label)} has the id {quoted(id_)}"
            for id_, label in zip(self.ids, self.labels, strict=True)
            if label in wanted
        ]
        if labelled:
            return f"Use ids, not labels: {'; '.join(labelled[:_MOST_LABELS_RESOLVED])}."
        return f"Use ids, not labels, such as {first_few(self.ids, 3)}."

    def describe(self, which: Bools, shown: int = 3) -> str:
        """Some vertices, for a message: how many, and the first few ids."""
        count = counted(int(which.sum()), "vertex", "vertices")
        return f"{count} ({first_few(self.ids[which], shown)})"

    def describe_edges(self, which: Bools) -> str:
        """Some edges, for a message: how many, and the first few with their link weights."""
        assert self.link_weights is not None
        rows = np.flatnonzero(which)
        shown = [
            f"{braced(self.ids[self.edges[row]])} with {self.link_weights[row]:,.12g}"
            for row in rows[:3]
        ]
        if len(rows) > 3:
            shown.append("...")
        return f"{counted(len(rows), 'edge')} ({', '.join(shown)})"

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
        bounds = np.array([at, at + 1], self.members.vertices.dtype)
        start, stop = np.searchsorted(self.members.vertices, bounds)
        members = self.members.take(slice(start, stop))
        return dict(zip(members.names, members.weights.tolist(), strict=True))
