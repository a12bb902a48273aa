"""The request and reply schemas of the analyses. Their class names are public, in OpenAPI."""

from typing import Any, Literal

from pydantic import BaseModel, Field

from metaplex.api import bodies, replies
from metaplex.centrality.ranking import CentralityQuery
from metaplex.options import HIGHEST_DIM, Measure

Groups = bodies.Many[bodies.Many[bodies.Id]]


class EvaluationCreate(bodies.Body):
    groups: Groups = Field(description="Sets of vertices that are known to have acted together.")


class SweepCreate(bodies.Body):
    factors: bodies.Many[float] | None = Field(
        None,
        min_length=1,
        max_length=200,
        description="Factors on theta; or values of min_probability or min_count, by the rule.",
    )
    groups: Groups | None = None


class _RankingFields(bodies.Body):
    measure: Measure = Field("degree", description="The centrality whose ranks are followed.")
    dim: int = Field(1, ge=0, le=HIGHEST_DIM)
    alpha: float = Field(1, ge=0, le=1)
    limit: int = Field(100, ge=1, le=10_000)
    offset: int = Field(0, ge=0, le=bodies.MAX_OFFSET)

    @property
    def query(self) -> CentralityQuery:
        return CentralityQuery(self.measure, self.dim, self.alpha)


class RobustnessCreate(_RankingFields):
    runs: int = Field(200, ge=1, le=100_000)
    noise: float = Field(0.1, ge=0, le=5, description="The standard deviation of the log weight.")
    seed: bodies.Seed = 0
    doubtful_first: bool = Field(
        False, description="List only sets of three or more, the least sure first."
    )
    write: bool = Field(False, description="Write the results to the simplices in Neo4j.")


class DerivationCreate(bodies.Destination):
    remove_vertices: bodies.Many[bodies.Id] = Field([])
    remove_edges: bodies.Many[tuple[bodies.Id, bodies.Id]] = Field([])
    weights: bodies.Weights = Field({})
    options: dict[str, Any] = Field({}, description="Build options to change.")


class ComparisonCreate(_RankingFields):
    other: str = Field(description="The metaplex that counts as `after`.")
    match: Literal["id", "label"] = "id"


class Scores(BaseModel):
    dim: int
    simplices: int
    known: int | None = None
    correct: int | None = None
    precision: float | None = None
    recall: float | None = None
    f1: float | None = None
    average_precision: float | None = None


class ScoresAndBaseline(Scores):
    cliques: int | None
    clique_precision: float | None
    clique_recall: float | None
    clique_f1: float | None
    clique_average_precision: float | None


class Evaluation(BaseModel):
    dimensions: list[ScoresAndBaseline]
    notices: list[replies.Notice]


class SweepRow(Scores):
    factor: float | None = None
    min_probability: float | None = Field(None, description="In place of `factor`, under counts.")
    min_count: int | None = Field(None, description="In place of `factor`, under observed.")
    candidates: int


class Sweep(BaseModel):
    rows: list[SweepRow]
    notices: list[replies.Notice]


class Stability(replies.Named):
    dim: int
    admitted: bool
    admitted_share: float
    shuffled_share: float
    rank: int | None
    rank_low: int | None
    rank_median: int | None
    rank_high: int | None
    ranked_share: float | None


class Robustness(replies.Page[Stability]):
    runs: int
    noise: float
    seed: int
    properties: list[str] = Field(description="What was written to Neo4j.")


class DimensionChange(BaseModel):
    dim: int
    before: int
    after: int
    kept: int
    gained: int
    lost: int
    weight_gained: float
    weight_lost: float


class WeightChange(replies.Named):
    dim: int
    status: Literal["kept", "gained", "lost"]
    weight_before: float | None
    weight_after: float | None
    weight_change: float


class RankChange(replies.Named):
    dim: int
    rank_before: int | None
    rank_after: int | None
    rank_change: int | None = Field(description="Positive if it rose.")


class Comparison(BaseModel):
    weight_moved: float = Field(description="The share of all weight that changed facet.")
    dimensions: list[DimensionChange]
    simplices: replies.Page[WeightChange]
    ranks: replies.Page[RankChange]
    gained: replies.Page[replies.ChangedGroup] = Field(
        description="The groups that only `after` has."
    )
    lost: replies.Page[replies.ChangedGroup]
