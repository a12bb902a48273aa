"""A network as it was read, before anything is checked."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from metaplex.network.gaps import NamedGaps
from metaplex.network.ids import as_ids
from metaplex.network.network import Fraction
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
