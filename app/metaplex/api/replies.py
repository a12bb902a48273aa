"""The reply schemas. Their class names are public, in OpenAPI."""

from typing import Any, Generic, Literal, TypeVar

from pydantic import BaseModel, Field

from metaplex.options import Measure, Rule

Item = TypeVar("Item")


class Page(BaseModel, Generic[Item]):
    """Part of a list whose order is total, so that pages never overlap."""

    items: list[Item]
    total: int
    limit: int
    offset: int


class Status(BaseModel):
    status: Literal["ok"]


class Notice(BaseModel):
    code: str
    message: str


class Dimension(BaseModel):
    dim: int
    simplices: int
    candidates: int | None = Field(description="Null where simplices are given, not inferred.")
    threshold: float | None = Field(description="Theta or, under counts, the least probability.")
    ties: int
    facets: int
    facet_weight: float
    non_facet_weight: float


class StoreSize(BaseModel):
    nodes: int
    relationships: int
    bytes: int


class Summary(BaseModel):
    name: str
    total_weight: float
    dimensions: list[Dimension]
    notices: list[Notice]
    given: bool = Field(description="Whether the simplices were given, not inferred.")
    options: dict[str, Any]
    input: dict[str, Any] = Field(description="The format and the columns that were taken.")
    build: str | None = Field(None, description="The `build` property of its nodes in Neo4j.")
    created: str | None = None
    stored: bool = Field(True, description="False while a job is storing it, and otherwise absent.")
    store: StoreSize | None = Field(None, description="In a dry run: what storing would add.")


class Named(BaseModel):
    vertices: list[str]
    labels: list[str]


class Weighed(Named):
    weight: float


class Evidence(BaseModel):
    """From dimension 2: the first three under the counts rule, and the others under observed."""

    at_least: int | None = Field(
        None, description="At least this many events are proved to hold it."
    )
    at_most: int | None = Field(None, description="At most this many events can hold it.")
    probability: float | None = Field(
        None, description="That some event holds it. Only a proof gives 1."
    )
    count: int | None = Field(None, description="The number of events that hold it.")
    expected: float | None = Field(
        None, description="The expected count, given the counts of its faces."
    )
    q_value: float | None = Field(
        None, description="The false discovery rate at which its count is more than expected."
    )


class Group(Evidence, Weighed):
    rank: int
    dim: int
    admitted_share: float | None = Field(
        None, description="With `runs`: the share that admitted it, with noisy weights."
    )
    shuffled_share: float | None = Field(
        None, description="With `runs`: the share that admitted it, with shuffled weights."
    )


class GroupPage(Page[Group]):
    assumptions: list[Notice] = Field(description="What the answer rests on.")


class Overview(BaseModel):
    groups: int = Field(description="Whole groups under counts and observed, and otherwise facets.")
    proved: int | None = Field(description="Under the rule 'counts': how many of them are proved.")
    least_probability: float | None = Field(
        description="Under the rule 'counts': the lowest probability of any group."
    )


class RuleNeeds(BaseModel):
    rule: Rule
    needs: Literal["edges", "counts", "events"] | None = Field(
        description="What the data lacks for this rule, or null if nothing."
    )


class Rules(BaseModel):
    rules: list[RuleNeeds]


class Example(BaseModel):
    name: str
    description: str
    credit: str
    rule: Rule


class Examples(BaseModel):
    examples: list[Example]


class Event(Named):
    times: int = Field(
        description="How many events had exactly these members: a lower bound, or an estimate."
    )
    at_least: int | None = Field(None, description="With `estimated`: how many are proved.")
    probability: float | None = Field(
        None, description="With `estimated`: that any event had just these members. 1 is a proof."
    )


class Simplex(Evidence, Weighed):
    dim: int
    upper_degree: int
    facet: bool


class Face(Weighed):
    fraction: float | None = None
    contribution: float | None = None


class Held(BaseModel):
    vertex: str
    label: str
    share: float = Field(description="Of the vertex's weight.")
    amount: float


class Explanation(Evidence, Named):
    dim: int
    admitted: bool
    status: Literal["admitted", "rejected", "tied", "missing_face", "not_given", "above_max_dim"]
    reason: str
    boundary: list[Face]
    missing_faces: list[Named]
    boundary_weight: float | None
    support: float | None = Field(description="What the rule compares with the threshold.")
    threshold: float | None
    margin: float | None
    weight: float | None
    facet: bool | None
    upper_degree: int | None
    events: list[str] | None = Field(
        description="Under the rule 'observed': the first 100 events that hold it."
    )
    cofaces: list[Weighed] = Field(description="The 100 heaviest simplices that have it as a face.")
    holds: list[Held]


class Share(Weighed):
    dim: int
    share: float
    amount: float


class Fraction(BaseModel):
    share: float


class Members(BaseModel):
    vertex: str
    members: dict[str, float]
    concentration: float
    measure: float = Field(description="Of the members asked for, or else of all.")


class Estimate(BaseModel):
    sample: int
    seed: int


class Ranked(BaseModel):
    rank: int | None = Field(description="1 is the most central. A facet has no rank.")
    vertices: list[str]
    labels: list[str]
    weight: float
    value: float | None
    component_size: int
    estimate: bool = False


class RankedPage(Page[Ranked]):
    estimate: Estimate | None = None


class StoredCentrality(BaseModel):
    measure: Measure
    dim: int
    alpha: float
    estimate: Estimate | None
    property: str


class WrittenCentrality(StoredCentrality):
    written: int
    top: list[Ranked]


class Annotation(BaseModel):
    measure: Measure
    alpha: float
    property: str
    written: int
    gone: int = Field(description="Imported nodes that were deleted, or lost their label or id.")


class Entry(BaseModel):
    row: int
    column: int
    source: list[str]
    target: list[str]
    strength: float = Field(description="The weighted entry. The binary one is 1.")


class Component(Weighed):
    component: int
    component_size: int


class Step(BaseModel):
    from_: Named = Field(alias="from")
    to: Named
    facet: Named
    strength: float
    cost: float


class Walk(BaseModel):
    distance: float | None
    steps: list[Step]
    reason: str | None = Field(description="Why there is no walk.")


class GraphDegrees(BaseModel):
    vertex: str
    label: str
    weight: float
    degree: int
    strength: float | None
    vertex_weighted: float | None
    fully_weighted: float | None


class CliqueCount(BaseModel):
    dim: int
    cliques: int
    simplices: int


class Cliques(BaseModel):
    dimensions: list[CliqueCount]
    complete: bool
    notices: list[Notice]


class Balance(BaseModel):
    dim: int
    simplices: int
    facets: int
    facet_weight: float
    weight: float
    lower_facet_weight: float
    error: float = Field(
        description="The relative gap between weight + lower_facet_weight and vertex_weight."
    )


class Conservation(BaseModel):
    vertex_weight: float
    facet_weight: float
    conserved: bool
    dimensions: list[Balance]


class Failure(BaseModel):
    code: str
    detail: str


class Job(BaseModel):
    id: str
    kind: str
    state: Literal["queued", "running", "succeeded", "failed", "cancelled"]
    stage: str | None
    progress: float | None = Field(description="Within the stage, from 0 to 1.")
    created: str
    result: dict[str, Any] | None = Field(description="What the request would have answered.")
    error: Failure | None
    unstored: str | None = Field(
        description="While a build is being stored: the address of its summary. The `job` "
        "parameter in it works on every route that only reads."
    )


class ChangedGroup(Weighed):
    dim: int
