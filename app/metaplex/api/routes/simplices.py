"""Simplices: list them, explain one, and follow its weight."""

from typing import Annotated, Any

from fastapi import APIRouter, Query

from metaplex.api import replies
from metaplex.api.derivations import DerivationQuery
from metaplex.api.parameters import (
    JOB_RESPONSE,
    METAPLEX,
    AnyDim,
    Dim,
    Limit,
    Offset,
    Readable,
    ReadableEvents,
    Run,
    Seed,
    SelectionQuery,
    ServiceDependency,
    Vertices,
    example,
)
from metaplex.core import composition, concentration
from metaplex.network.ids import as_id
from metaplex.results import groups, tables
from metaplex.rules import explanation

router = APIRouter(tags=["simplices"])


@router.get(
    METAPLEX + "/events",
    response_model=replies.Page[replies.Event],
    response_model_exclude_unset=True,
    responses=JOB_RESPONSE,
)
def list_events(
    service: ServiceDependency,
    source: ReadableEvents,
    changes: DerivationQuery,
    run: Run,
    estimated: Annotated[
        bool, Query(description="Add a best estimate of the rest, the most probable first.")
    ] = False,
    seed: Seed = 0,
    limit: Limit = 100,
    offset: Offset = 0,
) -> Any:
    """The input's events or, under the rule 'counts', the proved whole events, largest first.

    With `estimated`, it can be sent as a job.
    """

    def page() -> dict[str, Any]:
        complex_ = service.scorer(source, changes, on_worker=True).complex
        frame, total = groups.events(complex_, limit, offset, estimated, seed)
        return tables.page(tables.records(frame), total, limit, offset)

    key = (service.catalogue.head(source).build, changes, "events", estimated, seed, limit, offset)
    if not estimated:  # Released clients expect a page, whatever they prefer.
        return service.jobs.run(page, key)
    return run.query("events", page, key)


@router.get(
    METAPLEX + "/simplices",
    response_model=replies.Page[replies.Simplex],
    response_model_exclude_unset=True,
)
def list_simplices(
    service: ServiceDependency,
    source: Readable,
    selection: SelectionQuery,
    dim: AnyDim = None,
    facet: bool | None = None,
    vertex: Annotated[
        str | None, Query(description="Only the simplices that hold this vertex id.")
    ] = None,
    limit: Limit = 100,
    offset: Offset = 0,
) -> Any:
    """Simplices by dimension, then by their vertices, unless they are sorted."""
    if isinstance(source, str) and not selection:
        return service.catalogue.simplices(source, dim, facet, vertex, limit, offset)
    complex_ = service.catalogue.complex(source)
    shown = slice(offset, offset + limit)
    frame, total = tables.simplices(complex_, dim, facet, vertex, selection, shown)
    return tables.page(tables.records(frame), total, limit, offset)


@router.get(METAPLEX + "/simplex", response_model=replies.Explanation)
def explain(
    service: ServiceDependency, source: Readable, v: Vertices, changes: DerivationQuery
) -> Any:
    """Why a set of vertices was admitted, or was not."""
    complex_ = service.scorer(source, changes).complex
    if complex_.evidence_columns:  # A probability is computed again, or the events are searched.
        return service.jobs.run(lambda: explanation.explain(complex_, v))
    return explanation.explain(complex_, v)


@router.get(METAPLEX + "/members", response_model=replies.Members)
def members(
    service: ServiceDependency,
    source: Readable,
    vertex: Annotated[str, Query(openapi_examples=example("daphnia"))],
    member: Annotated[list[str] | None, Query(description="The subset to measure.")] = None,
) -> Any:
    """A vertex's internal structure, and the measure of any subset of it."""
    network = service.catalogue.complex(source).network
    return {
        "vertex": as_id(vertex),
        "members": network.members_of(vertex),
        "concentration": concentration.measure(network, vertex),
        "measure": concentration.measure(network, vertex, member),
    }


@router.get(METAPLEX + "/share", response_model=replies.Fraction)
def share(
    service: ServiceDependency,
    source: Readable,
    face: Annotated[list[str], Query(openapi_examples=example(["minnow"]))],
    v: Vertices,
) -> Any:
    """The share of the weight of `face` that reaches the simplex `v`."""
    return {"share": composition.share(service.catalogue.complex(source), face, v)}


@router.get(METAPLEX + "/destinations", response_model=replies.Page[replies.Share])
def destinations(
    service: ServiceDependency,
    source: Readable,
    v: Vertices,
    dim: AnyDim = None,
    limit: Limit = 100,
    offset: Offset = 0,
) -> Any:
    """Where a simplex's weight ends up: among the facets or, with `dim`, in one dimension."""
    frame = tables.destinations(service.catalogue.complex(source), v, dim)
    return tables.page_of(frame, limit, offset)


@router.get(METAPLEX + "/origins", response_model=replies.Page[replies.Share])
def origins(
    service: ServiceDependency,
    source: Readable,
    v: Vertices,
    dim: Dim = 0,
    limit: Limit = 100,
    offset: Offset = 0,
) -> Any:
    """Whose weight a simplex holds, among its faces of one dimension."""
    return tables.page_of(tables.origins(service.catalogue.complex(source), v, dim), limit, offset)


@router.get(METAPLEX + "/conservation", response_model=replies.Conservation)
def conservation(service: ServiceDependency, source: Readable) -> Any:
    """Whether the facets weigh what the vertices do, summed by Cypher from what is stored."""
    return service.catalogue.conservation(source)
