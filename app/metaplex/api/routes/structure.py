"""How simplices are connected: adjacency, components, walks, and the underlying graph."""

from typing import Annotated, Any

from fastapi import APIRouter, Query

from metaplex.api import replies
from metaplex.api.parameters import (
    METAPLEX,
    Alpha,
    AnyDim,
    Dim,
    Limit,
    Offset,
    Readable,
    ServiceDependency,
    example,
)
from metaplex.centrality.ranking import CentralityQuery
from metaplex.centrality.walk import shortest_walk
from metaplex.core.cliques import compare_with_cliques
from metaplex.results import structure, tables

router = APIRouter(tags=["structure"])


@router.get(METAPLEX + "/adjacency", response_model=replies.Page[replies.Entry])
def adjacency(
    service: ServiceDependency,
    source: Readable,
    dim: Dim = 1,
    limit: Limit = 100,
    offset: Offset = 0,
) -> Any:
    """The adjacency matrix's non-zero entries, numbered as `/simplices?dim=` lists them."""
    scorer = service.catalogue.scorer(source)
    return service.jobs.run(lambda: structure.adjacency_page(scorer, dim, limit, offset))


@router.get(METAPLEX + "/components", response_model=replies.Page[replies.Component])
def components(
    service: ServiceDependency,
    source: Readable,
    dim: Dim = 1,
    limit: Limit = 100,
    offset: Offset = 0,
) -> Any:
    """Each simplex's connected component. The largest is number 0."""
    scorer = service.catalogue.scorer(source)
    frame = service.jobs.run(
        lambda: structure.components(scorer, dim, slice(offset, offset + limit))
    )
    return tables.page(tables.records(frame), len(scorer.complex.levels[dim]), limit, offset)


@router.get(
    METAPLEX + "/farness",
    response_model=replies.Page[replies.Ranked],
    response_model_exclude_unset=True,
)
def farness(
    service: ServiceDependency,
    source: Readable,
    dim: Dim = 1,
    alpha: Alpha = 1,
    limit: Limit = 100,
    offset: Offset = 0,
) -> Any:
    """Each non-facet simplex's sum of distances within its component, least first."""
    page = service.centrality(
        source, CentralityQuery("closeness", dim, alpha), "desc", limit, offset
    )
    return page | {"items": [row | {"value": 1 / row["value"]} for row in page["items"]]}


@router.get(METAPLEX + "/walk", response_model=replies.Walk)
def walk(
    service: ServiceDependency,
    source: Readable,
    start: Annotated[list[str], Query(alias="from", openapi_examples=example(["algae"]))],
    end: Annotated[list[str], Query(alias="to", openapi_examples=example(["heron"]))],
    alpha: Alpha = 1,
) -> Any:
    """The shortest walk between two simplices, with each mediating facet and step cost."""
    complex_ = service.catalogue.complex(source)
    return service.jobs.run(lambda: shortest_walk(complex_, start, end, alpha))


@router.get(METAPLEX + "/graph-degrees", response_model=replies.Page[replies.GraphDegrees])
def graph_degrees(
    service: ServiceDependency, source: Readable, limit: Limit = 100, offset: Offset = 0
) -> Any:
    """Each vertex's degree, strength, vertex-weighted and fully weighted degree."""
    return tables.page_of(structure.graph_degrees(service.catalogue.complex(source)), limit, offset)


@router.get(METAPLEX + "/cliques", response_model=replies.Cliques)
def cliques(
    service: ServiceDependency,
    source: Readable,
    max_dim: AnyDim = None,
    seconds: Annotated[
        float, Query(gt=0, le=60, description="Stop counting after this many seconds.")
    ] = 10,
) -> Any:
    """Count the graph's cliques beside the admitted simplices, by dimension."""
    scorer = service.catalogue.scorer(source)
    return service.jobs.run(
        lambda: compare_with_cliques(scorer.complex, max_dim, seconds),
        key=(scorer.owner, "cliques", max_dim, seconds),
    )
