"""Can the groups be trusted, and what if things change? Each of these can run as a job."""

from typing import Annotated, Any

from fastapi import APIRouter, Body

from metaplex.analysis import comparison, evaluation, robustness, scenario
from metaplex.answers import reports
from metaplex.api.analyses import (
    Comparison,
    ComparisonCreate,
    DerivationCreate,
    Evaluation,
    EvaluationCreate,
    Robustness,
    RobustnessCreate,
    Sweep,
    SweepCreate,
)
from metaplex.api.parameters import AS_JOB, ONE, Name, Run, TheService, example
from metaplex.api.parsing import Route
from metaplex.api.routes.building import CREATES, Store
from metaplex.reading.formats.exported import checked_options
from metaplex.services import analyses
from metaplex.services.catalogue import check_name
from metaplex.store import scores

router = APIRouter(tags=["analyses"], route_class=Route)
_GROUPS = {"groups": [["algae", "daphnia", "minnow"], ["minnow", "bass", "heron"]]}


@router.post(ONE + "/evaluation", response_model=Evaluation, responses=AS_JOB)
def evaluate(
    service: TheService,
    name: Name,
    body: Annotated[EvaluationCreate, Body(openapi_examples=example(_GROUPS))],
    run: Run,
) -> Any:
    """Score the simplices against known groups, beside the clique baseline."""
    service.catalogue.head(name)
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
    service.catalogue.head(name)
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
    catalogue.head(name)
    if body.write:
        scores.property_name(body.question)  # Refuse an alpha that cannot be stored first.

    def work() -> dict[str, Any]:
        scorer = catalogue.scorer(name)
        found = catalogue.memo.get(
            (scorer.owner, trial), lambda: robustness.robustness(scorer, trial)
        )
        report = reports.robustness_report(trial, found, body.limit, body.offset)
        if body.write:
            analyses.write_robustness(service.database, scorer, trial, found, report)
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
    store.catalogue.head(name)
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
        return reports.comparison_report(found, body.limit, body.offset)

    return run("comparison", work)
