"""A network as it was read, before anything is checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from metaplex.network.gaps import NamedGaps, NamedTotals
from metaplex.network.ids import NO_IDS
from metaplex.network.network import CLASSIFIER_EDITION, Fraction, Origin
from metaplex.network.notice import Notice
from metaplex.runtime.arrays import Floats, Ints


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


class Memberships(NamedTuple):
    """Who is in which event. Members point into the draft's names."""

    members: Ints
    events: Ints
    event_names: pa.Array | None
    """None if the events are numbered from 1."""


class TotalsColumn(NamedTuple):
    """A column of vertex weights whose name does not suffice to trust it as numbers of events."""

    title: str
    doubt: str | None = None
    """Why it is not trusted. Without one, the pairs' counts decide."""
    needs_all_pairs: bool = False
    """It must also agree with the pairs that are absent."""


@dataclass
class Draft:
    """What a reader found: rows in the file's order, with their loops, repeats and gaps."""

    names: pa.Array = field(default_factory=lambda: NO_IDS)
    """The ids that `edges` and `groups` point into. One that nothing points to is a vertex."""
    edges: Ints = field(default_factory=lambda: np.empty((0, 2), np.int32))
    link_weights: Floats | None = None
    periods: Ints | None = None
    """The rank in time of each row of `edges`, if the rows have years or dates."""
    groups: list[Ints] | None = None
    """The simplices of a given complex, one array for each number of vertices."""
    vertices: VertexRows | None = None
    totals_column: TotalsColumn | None = None
    weights_declined: bool = False
    """The user wants every vertex to weigh 1."""
    members: MemberRows | None = None
    fractions: tuple[Fraction, ...] = ()
    notices: list[Notice] = field(default_factory=list)
    taken: dict[str, Any] = field(default_factory=dict)
    """What the reader took as what: format, columns, separator."""
    options: dict[str, Any] = field(default_factory=dict)
    """The build options that an exported metaplex carries."""
    exported_sizes: list[int] | None = None
    """And its simplices by dimension."""
    gaps: NamedGaps = field(default_factory=dict)
    """And its gaps."""
    event_totals: NamedTotals = None
    origin: Origin | None = None
    classifier_edition: int = CLASSIFIER_EDITION
    unused_column: tuple[str, Floats] | None = None
    """The name and values of a column of the edges that may be link weights, and was not taken."""
    saved_events: Mapping[str, Any] | None = None
    """What `RecordedEvents.saved` gave, from an export or the store."""
    group_rows: list[Ints] | None = None
    """Where each of `groups` stood in the input."""
    memberships: Memberships | None = None
    """In place of edges, where those are to be projected. Link weights then go with these rows."""
