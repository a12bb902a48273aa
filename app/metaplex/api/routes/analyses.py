"""Evaluation, sweeps, robustness, derivation and comparison. Each of them can run as a job."""

from typing import Annotated, Any

from fastapi import APIRouter, Body, File, UploadFile

from metaplex.analysis import comparison, derivation, evaluation, robustness, thresholds
from metaplex.api.analysis_schemas import (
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
from metaplex.api.derivations import DerivationQuery
from metaplex.api.parameters import (
    JOB_RESPONSE,
    METAPLEX,
    Readable,
    Run,
    ServiceDependency,
    example,
)
from metaplex.api.parsing import JsonRoute
from metaplex.api.routes.building import CREATE_ROUTE, Store, copy_upload
from metaplex.errors import InputError
from metaplex.reading.exported import checked_options
from metaplex.results import reports
from metaplex.services import analyses
from metaplex.services.catalogue import check_name
from metaplex.services.unstored import Unstored
from metaplex.store import scores

router = APIRouter(tags=["analyses"], route_class=JsonRoute)
_GROUPS = {"groups": [["algae", "daphnia", "minnow"], ["minnow", "bass", "heron"]]}


@router.post(METAPLEX + "/evaluation", response_model=Evaluation, responses=JOB_RESPONSE)
def evaluate(
    service: ServiceDependency,
    source: Readable,
    body: Annotated[EvaluationCreate, Body(openapi_examples=example(_GROUPS))],
    run: Run,
    changes: DerivationQuery,
) -> Any:
    """Score the simplices against known groups, beside the score of taking every clique."""
    service.catalogue.head(source)
    return run(
        "evaluation",
        lambda: evaluation.evaluate(
            service.scorer(source, changes, on_worker=True).complex, body.groups
        ),
    )


@router.post(METAPLEX + "/evaluation/upload", response_model=Evaluation, responses=JOB_RESPONSE)
def evaluate_from_file(
    service: ServiceDependency,
    source: Readable,
    groups: Annotated[UploadFile, File(description="One group a row, by ids or by labels.")],
    run: Run,
    changes: DerivationQuery,
) -> Any:
    """Score the simplices against known groups that are given in a file."""
    service.catalogue.head(source)
    file = copy_upload(groups, "groups")

    def work() -> dict[str, Any]:
        complex_ = service.scorer(source, changes, on_worker=True).complex
        known = reports.known_groups(file, service.settings)
        return evaluation.evaluate(complex_, reports.labels_to_ids(complex_, known))

    return run("evaluation", work)


@router.post(
    METAPLEX + "/sweep",
    response_model=Sweep,
    response_model_exclude_unset=True,
    responses=JOB_RESPONSE,
)
def sweep(
    service: ServiceDependency,
    source: Readable,
    body: Annotated[
        SweepCreate, Body(openapi_examples=example(_GROUPS | {"factors": [0.4, 1, 2]}))
    ],
    run: Run,
) -> Any:
    """Build at several thresholds, and count the simplices. Score them if groups are given."""
    service.catalogue.head(source)
    return run(
        "sweep",
        lambda: thresholds.sweep(service.catalogue.complex(source), body.factors, body.groups),
    )


@router.post(METAPLEX + "/robustness", response_model=Robustness, responses=JOB_RESPONSE)
def assess_robustness(
    service: ServiceDependency,
    source: Readable,
    body: Annotated[RobustnessCreate, Body(openapi_examples=example({"runs": 100, "noise": 0.5}))],
    run: Run,
    changes: DerivationQuery,
) -> Any:
    """How often noisy or shuffled weights admit each simplex, and its rank's 95% interval."""
    catalogue = service.catalogue
    plan = robustness.RobustnessPlan(body.query, body.runs, body.noise, body.seed)
    catalogue.head(source)
    if body.write and isinstance(source, Unstored):
        raise InputError("It is not stored yet, so nothing can be written. Wait for its job.")
    if body.write and changes:
        raise InputError(
            "These changes are not stored, so nothing can be written. Derive a metaplex first."
        )
    if body.write:
        scores.property_name(body.query)  # Refuse an alpha that cannot be stored, before queueing.

    def work() -> dict[str, Any]:
        scorer = service.scorer(source, changes, on_worker=True)
        result = catalogue.memo.get(
            (scorer.owner, plan), lambda: robustness.robustness(scorer, plan)
        )
        listed = reports.least_robust_first(result) if body.doubtful_first else result
        report = reports.robustness_report(plan, listed, body.limit, body.offset)
        if body.write:
            analyses.write_robustness(service.database, scorer, plan, result, report)
        return report

    return run("robustness", work)


@router.post(METAPLEX + "/derivations", **CREATE_ROUTE)
def derive(
    source: Readable,
    body: Annotated[
        DerivationCreate,
        Body(
            openapi_examples=example({"name": "pond-2", "replace": True, "weights": {"bass": 30}})
        ),
    ],
    store: Store,
) -> Any:
    """Store a new metaplex: this one with vertices or edges removed, or weights changed."""
    store.catalogue.head(source)
    options = checked_options(body.options)
    edits = derivation.Changes(body.remove_vertices, body.remove_edges, body.weights, options)
    return store(body, lambda: derivation.derive(store.catalogue.complex(source), edits))


@router.post(METAPLEX + "/comparison", response_model=Comparison, responses=JOB_RESPONSE)
def compare(
    service: ServiceDependency,
    source: Readable,
    body: Annotated[ComparisonCreate, Body(openapi_examples=example({"other": "pond-2"}))],
    run: Run,
) -> Any:
    """From this metaplex to another: simplices gained and lost, weight moved, ranks changed."""

    def work() -> dict[str, Any]:
        before, after = map(service.catalogue.scorer, (source, check_name(body.other)))
        result = comparison.compare(before, after, body.match, body.query)
        return reports.comparison_report(result, body.limit, body.offset)

    return run("comparison", work)
