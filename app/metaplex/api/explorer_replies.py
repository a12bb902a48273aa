"""The replies of the routes that the page needs. Their class names are public, in OpenAPI."""

from typing import Any, Literal

from pydantic import BaseModel, Field

from metaplex.api.replies import ChangedGroup, Notice, Page, Summary
from metaplex.options import Rule


class About(BaseModel):
    version: str
    browser_url: str | None = Field(description="Neo4j Browser, if its address is known.")


class Vertex(BaseModel):
    id: str
    label: str
    weight: float


class Point(Vertex):
    x: float
    y: float
    radius: float = Field(description="In the units of x and y. No two discs overlap.")
    importance: float = Field(description="The value that `sized_by` names.")
    community: int = Field(description="Found by the Louvain method. The largest is number 0.")


class Hull(BaseModel):
    members: list[int]
    status: Literal["proved", "estimated", "observed", "admitted"]


class Skeleton(BaseModel):
    """Edges, triangles and groups are given by their vertices' places in `vertices`."""

    complete: bool = Field(description="False if this is only the strongest part.")
    vertices: list[Point]
    sized_by: Literal["weight", "strength", "degree"]
    colours: list[str] = Field(description="One for each community.")
    edges: list[list[int]]
    link_weights: list[float] | None = Field(description="One for each edge, if there are any.")
    triangles: list[list[int]] = Field(description="The admitted ones, heaviest first.")
    rejected: list[list[int]]
    groups: list[list[int]] = Field(description="The best groups of four or more.")
    hulls: list[Hull] = Field(description="The best groups of three or more, best first.")
    total_groups: int = Field(description="How many there are, drawn or not.")


class Variant(Summary):
    gained: Page[ChangedGroup]
    lost: Page[ChangedGroup]


class AtThreshold(BaseModel):
    at: float
    triangles: int | None = Field(description="Null if this `min_count` admits too many to build.")
    larger: int | None = Field(description="Counted at some thresholds, where that is cheap.")


class Thresholds(BaseModel):
    option: Literal["theta_factor", "min_probability", "min_count", "strictness"]
    candidates: int = Field(description="The number of triangles in the graph.")
    rows: list[AtThreshold]


class TableHead(BaseModel):
    columns: list[str]
    rows: list[list[str]]
    total: int


class Proposal(BaseModel):
    rule: Rule
    reason: str
    max_dim: int | None = Field(
        description="Given if large events would have too many faces without it."
    )


class Preview(BaseModel):
    input: dict[str, Any]
    edges: TableHead | None
    vertices: TableHead | None
    weights: list[str] = Field(description="The vertex columns that hold numbers.")
    proposal: Proposal | None = Field(
        None, description="With `propose`: the rule that suits the files."
    )
    notices: list[Notice]
