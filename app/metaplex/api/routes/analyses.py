"""Can the groups be trusted, and what if things change? Each of these can run as a job."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Body
from pydantic import BaseModel, Field, StrictFloat

from metaplex.analysis import comparison, evaluation, robustness, scenario
from metaplex.api import bodies, replies
from metaplex.api.parameters import AS_JOB, ONE, Name, Run, TheService, example
from metaplex.api.routes.building import CREATES, Store
from metaplex.centrality.ranking import Question
from metaplex.formats.exported import checked_options
from metaplex.options import HIGHEST_DIM, Measure
from metaplex.services import analyses
from metaplex.services.catalogue import check_name
from metaplex.store import scores

router = APIRouter(tags=["analyses"])
Groups = list[list[bodies.Id]]
_GROUPS = {"groups": [["algae", "daphnia", "minnow"], ["minnow", "bass", "heron"]]}


class EvaluationCreate(bodies.Body):
    groups: Groups = Field(description="Sets of vertices that are known to have acted together.")


class SweepCreate(bodies.Body):
    factors: list[float] | None = Field(
        None,
        min_length=1,
        max_length=200,
        description="Factors on theta or, under the counts rule, values of min_probability.",
    )
    groups: Groups | None = None


class _Ranks(bodies.Body):
    measure: Measure = Field("degree", description="The centrality whose ranks are followed.")
    dim: int = Field(1, ge=0, le=HIGHEST_DIM)
    alpha: float = Field(1, ge=0, le=1)
    limit: int = Field(100, ge=1, le=10_000)
    offset: int = Field(0, ge=0, le=10**15)

    @property
    def question(self) -> Question:
        return Question(self.measure, self.dim, self.alpha)


class RobustnessCreate(_Ranks):
    runs: int = Field(200, ge=1, le=100_000)
    noise: float = Field(0.1, ge=0, le=5, description="The standard deviation of the log weight.")
    seed: bodies.Seed = 0
    write: bool = Field(False, description="Write the results to the simplices in Neo4j.")


class DerivationCreate(bodies.Destination):
    remove_vertices: list[bodies.Id] = Field([])
    remove_edges: list[tuple[bodies.Id, bodies.Id]] = Field([])
    weights: dict[str, StrictFloat] = Field({})
    options: dict[str, Any] = Field({}, description="Build options to change.")


class ComparisonCreate(_Ranks):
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


@router.post(ONE + "/evaluation", response_model=Evaluation, responses=AS_JOB)
def evaluate(
    service: TheService,
    name: Name,
    body: Annotated[EvaluationCreate, Body(openapi_examples=example(_GROUPS))],
    run: Run,
) -> Any:
    """Score the simplices against known groups, beside the clique baseline."""
    service.catalogue.repository.head(name)
    return run(
        "evaluation", lambda: evaluation.evaluate(service.catalogue.complex(name), body.groups)
    )


@router.post(
    ONE + "/sweep", response_model=Sweep, response_model_exclude_unset=True, responses=AS_JOB
)
def sweep(
    service: TheService,
    name: Name,
    body: Annotated[
        SweepCreate, Body(openapi_examples=example(_GROUPS | {"factors": [0.4, 1, 2]}))
    ],
    run: Run,
) -> Any:
    """How counts, and scores if groups are given, move with theta or the least probability."""
    service.catalogue.repository.head(name)
    return run(
        "sweep",
        lambda: evaluation.sweep(service.catalogue.complex(name), body.factors, body.groups),
    )


@router.post(ONE + "/robustness", response_model=Robustness, responses=AS_JOB)
def assess_robustness(
    service: TheService,
    name: Name,
    body: Annotated[RobustnessCreate, Body(openapi_examples=example({"runs": 100, "noise": 0.5}))],
    run: Run,
) -> Any:
    """Each simplex's share of noisy and of shuffled runs admitted, and its rank's 95% interval."""
    catalogue, trial = (
        service.catalogue,
        robustness.Trial(body.question, body.runs, body.noise, body.seed),
    )
    catalogue.repository.head(name)
    if body.write:
        scores.property_name(body.question)  # Refuse an alpha that cannot be stored first.

    def work() -> dict[str, Any]:
        scorer = catalogue.scorer(name)
        found = catalogue.memo.get(
            (scorer.owner, trial), lambda: robustness.robustness(scorer, trial)
        )
        report = analyses.robustness_report(trial, found, body.limit, body.offset)
        if body.write:
            report["properties"] = analyses.write_robustness(service.database, scorer, trial, found)
        return report

    return run("robustness", work)


@router.post(ONE + "/derivations", **CREATES)
def derive(
    name: Name,
    body: Annotated[
        DerivationCreate,
        Body(
            openapi_examples=example({"name": "pond-2", "replace": True, "weights": {"bass": 30}})
        ),
    ],
    store: Store,
) -> Any:
    """Store a new metaplex: this one with vertices or edges removed, or weights changed."""
    store.catalogue.repository.head(name)
    options = checked_options(body.options)
    changes = scenario.Changes(body.remove_vertices, body.remove_edges, body.weights, options)
    return store(body, lambda: scenario.derive(store.catalogue.complex(name), changes))


@router.post(ONE + "/comparison", response_model=Comparison, responses=AS_JOB)
def compare(
    service: TheService,
    name: Name,
    body: Annotated[ComparisonCreate, Body(openapi_examples=example({"other": "pond-2"}))],
    run: Run,
) -> Any:
    """From this metaplex to another: simplices gained and lost, weight moved, ranks changed."""

    def work() -> dict[str, Any]:
        before, after = map(service.catalogue.scorer, (name, check_name(body.other)))
        found = comparison.compare(before, after, body.match, body.question)
        return analyses.comparison_report(found, body.limit, body.offset)

    return run("comparison", work)
