"""The types in the library's signatures.

They describe the usual arguments, for readers and type checkers. Those marked `UNCHECKED` are not
enforced at a call: their readers take more, and say better what is wrong.
"""

from collections.abc import Hashable, Iterable, Mapping
from os import PathLike
from typing import TYPE_CHECKING, Annotated, Literal, Protocol, TypeAlias, TypedDict

import pandas as pd

from metaplex.runtime.checking import UNCHECKED

if TYPE_CHECKING:
    from gudhi import SimplexTree as SimplexTree
    from matplotlib.axes import Axes as Axes
    from matplotlib.figure import Figure as Figure
    from neo4j import Driver as Driver
    from networkx import Graph as Graph
    from scipy.sparse import csr_array as csr_array
    from xgi import SimplicialComplex as SimplicialComplex
else:  # These packages are optional, or slow to import.
    Axes = Driver = Figure = Graph = SimplexTree = SimplicialComplex = csr_array = object


class IGraph(Protocol):
    """An `igraph.Graph`. The graphs of NetworkX and XGI, and SciPy's arrays, are iterable."""

    def vcount(self) -> int: ...


VertexId: TypeAlias = Annotated[Hashable, UNCHECKED]
"""A vertex's id. It is compared as text, so `7` and `"7"` are one vertex, and `"007"` another."""
VertexIds: TypeAlias = Annotated[Iterable[Hashable] | Hashable, UNCHECKED]
"""Some ids in any order, such as a simplex's. A single id stands for itself."""
PropertyName: TypeAlias = Annotated[str, UNCHECKED]
"""The name of a property in Neo4j."""
FilePath: TypeAlias = str | PathLike[str]
NetworkInput: TypeAlias = Annotated[FilePath | pd.DataFrame | Iterable[object] | IGraph, UNCHECKED]
"""A file, a table, a matrix, a list of edges or events, or another library's graph."""
TableInput: TypeAlias = Annotated[FilePath | pd.DataFrame | Iterable[object], UNCHECKED]
"""A file, a table, a mapping or a list of rows."""
GroupsInput: TypeAlias = Annotated[
    FilePath | pd.DataFrame | Iterable[Iterable[Hashable]] | Mapping[str, Iterable[Hashable]],
    UNCHECKED,
]
"""Sets of vertices: a file with one a row, HIF, a table, a list, a mapping or an XGI object."""
EventsInput: TypeAlias = Annotated[
    Iterable[Iterable[Hashable]] | Mapping[str, Iterable[Hashable]], UNCHECKED
]
"""Each event's members, in a list or by name in a mapping."""


class NamedSimplex(TypedDict):
    """A set of vertices, by their ids and their labels."""

    vertices: list[str]
    labels: list[str]


class WeightedSimplex(NamedSimplex):
    """A simplex with its weight."""

    weight: float


class BoundaryFace(WeightedSimplex, total=False):
    """A face. If the simplex was admitted, it got this `fraction` of the face's weight."""

    fraction: float
    contribution: float


class VertexShare(TypedDict):
    """The `share` of a vertex's weight that a simplex holds, and the `amount` that this is."""

    vertex: str
    label: str
    share: float
    amount: float


class Explanation(NamedSimplex):
    """What `Metaplex.explain` returns, where each key is described."""

    dim: int
    admitted: bool
    status: Literal["admitted", "rejected", "tied", "missing_face", "not_given", "above_max_dim"]
    reason: str
    boundary: list[BoundaryFace]
    missing_faces: list[NamedSimplex]
    boundary_weight: float | None
    support: float | None
    threshold: float | None
    margin: float | None
    weight: float | None
    facet: bool | None
    upper_degree: int | None
    cofaces: list[WeightedSimplex]
    holds: list[VertexShare]
    at_least: int | None
    at_most: int | None
    probability: float | None
    count: int | None
    expected: float | None
    q_value: float | None
    events: list[str] | None


# `from` is a keyword, so this cannot be written as a class.
Step = TypedDict(
    "Step",
    {
        "from": NamedSimplex,
        "to": NamedSimplex,
        "facet": NamedSimplex,
        "strength": float,
        "cost": float,
    },
)
"""One step of a walk."""


class Walk(TypedDict):
    """What `Metaplex.walk` returns, where each key is described."""

    distance: float | None
    steps: list[Step]
    reason: str | None


class Annotation(TypedDict):
    """What `Metaplex.annotate` returns, where each key is described."""

    measure: str
    alpha: float
    property: str
    written: int
    gone: int
