"""Compute centralities, and write them back."""

from typing import Annotated, Any

from fastapi import APIRouter, Body, Path, Query

from metaplex.api import bodies, replies
from metaplex.api.derivations import DerivationQuery
from metaplex.api.parameters import (
    JOB_RESPONSE,
    METAPLEX,
    Alpha,
    Dim,
    Limit,
    Name,
    Offset,
    Readable,
    Run,
    Seed,
    ServiceDependency,
    example,
)
from metaplex.api.parsing import JsonRoute
from metaplex.centrality.ranking import CentralityQuery
from metaplex.core.complex import check_dim
from metaplex.options import Measure, Order
from metaplex.results import tables
from metaplex.store import scores

router = APIRouter(tags=["centralities"], route_class=JsonRoute)


@router.get(
    METAPLEX + "/centralities/{measure}",
    response_model=replies.RankedPage,
    response_model_exclude_unset=True,
)
def centrality(
    service: ServiceDependency,
    source: Readable,
    measure: Annotated[Measure, Path(openapi_examples=example("closeness"))],
    changes: DerivationQuery,
    dim: Dim = 1,
    alpha: Alpha = 1,
    order: Order = "desc",
    limit: Limit = 100,
    offset: Offset = 0,
    v: Annotated[list[str] | None, Query(description="Only this simplex.")] = None,
    sample: Annotated[
        int | None,
        Query(ge=2, le=10**9, description="Estimate from a sample of this many simplices."),
    ] = None,
    seed: Seed = 0,
) -> Any:
    """Rank the non-facet simplices of a dimension. Stored values are used, if any."""
    query = CentralityQuery(measure, dim, alpha, sample, seed)
    if v:
        return service.centrality_of(source, query, v, changes)
    return service.centrality(source, query, order, limit, offset, changes)


@router.post(
    METAPLEX + "/centralities",
    response_model=replies.WrittenCentrality,
    response_model_exclude_unset=True,
    responses=JOB_RESPONSE,
    summary="Store Centrality",
)
def write_back(
    service: ServiceDependency,
    name: Name,
    body: Annotated[
        bodies.CentralityCreate,
        Body(openapi_examples=example({"measure": "harmonic", "alpha": 0.5})),
    ],
    run: Run,
) -> Any:
    """Compute a centrality and write it to Neo4j, as a property such as `harmonic_a050`."""
    query = CentralityQuery(**body.model_dump())
    check_dim(query.dim, service.catalogue.head(name).dim)
    scores.property_name(query)  # Refuse an alpha that cannot be stored before queueing.
    return run("centrality", lambda: service.write_back(name, query, run.waiting))


@router.get(METAPLEX + "/centralities", response_model=replies.Page[replies.StoredCentrality])
def stored_centralities(
    service: ServiceDependency, name: Name, limit: Limit = 100, offset: Offset = 0
) -> Any:
    """The centralities that have been written back."""
    stored = service.stored_centralities(name)
    return tables.page(stored[offset:][:limit], len(stored), limit, offset)
