"""Import a graph that is already in Neo4j, write centralities back to it, and export files."""

import tempfile
from functools import partial
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, Body, Path, Query, Response
from fastapi.responses import StreamingResponse

from metaplex.api import bodies, replies
from metaplex.api.derivations import DerivationQuery
from metaplex.api.parameters import (
    JOB_RESPONSE,
    METAPLEX,
    Alpha,
    Dim,
    Name,
    Readable,
    Run,
    Seed,
    ServiceDependency,
    example,
)
from metaplex.api.parsing import JsonRoute
from metaplex.api.routes.building import CREATE_ROUTE, Store
from metaplex.centrality.ranking import CentralityQuery
from metaplex.core.complex import Complex
from metaplex.options import ExportFormat, Measure
from metaplex.registry import EXPORT_FORMATS
from metaplex.results import exporting
from metaplex.services import annotating, importing
from metaplex.services.unstored import name_of

router = APIRouter(tags=["exchange"], route_class=JsonRoute)
_PEOPLE = {"name": "people", "node_label": "Person", "relationship_type": "KNOWS", "id": "name"}
_REACH = {"measure": "harmonic", "property": "reach"}


@router.post("/v1/imports", **CREATE_ROUTE, summary="Build From Neo4j")
def build_from_neo4j(
    body: Annotated[bodies.ImportCreate, Body(openapi_examples=example(_PEOPLE))], store: Store
) -> Any:
    """Build from your own graph in the same database, which is left as it is.

    The example needs one, such as `CREATE (:Person {name: 'a'})-[:KNOWS]->(:Person {name: 'b'})`.
    """
    catalogue = store.catalogue
    options = body.option_values | {role: getattr(body, role) for role in importing.PROPERTIES}

    def make() -> Complex:
        pattern = importing.Pattern(body.node_label, body.relationship_type, body.via)
        max_rows = catalogue.settings.metaplex_max_simplices
        inputs, build_options = importing.read_graph(catalogue.database, pattern, options, max_rows)
        return catalogue.build(inputs, build_options)

    return store(body, make)


@router.post(METAPLEX + "/annotations", response_model=replies.Annotation, responses=JOB_RESPONSE)
def annotate(
    service: ServiceDependency,
    name: Annotated[Name, Path(openapi_examples=example("people"))],
    body: Annotated[bodies.AnnotationCreate, Body(openapi_examples=example(_REACH))],
    run: Run,
) -> Any:
    """Write the vertices' centrality onto your own nodes, which `/v1/imports` read."""
    service.catalogue.head(name)
    query = CentralityQuery(body.measure, 0, body.alpha)

    def work() -> dict[str, Any]:
        scorer = service.catalogue.scorer(name)
        annotating.check_writable(scorer.complex, body.property)
        if run.waiting:
            service.check_sync_limit(scorer, query)
        return annotating.annotate(service.database, scorer, query, body.property, body.replace)

    return run("annotation", work)


@router.get(
    METAPLEX + "/export",
    response_class=Response,
    responses={200: {"content": {entry.media_type: {} for entry in EXPORT_FORMATS.values()}}},
)
def export(
    service: ServiceDependency,
    source: Readable,
    changes: DerivationQuery,
    format_: Annotated[ExportFormat, Query(alias="format")] = "hif",
    measure: Annotated[Measure | None, Query(description="Export this ranking instead.")] = None,
    dim: Dim = 1,
    alpha: Alpha = 1,
    sample: Annotated[int | None, Query(ge=2, le=10**9)] = None,
    whole: Annotated[bool, Query(description="Export the whole groups instead.")] = False,
    seed: Seed = 0,
) -> Response:
    """The metaplex as a file, which `/v1/uploads` takes back; or a ranking, or its whole groups."""
    scorer = service.scorer(source, changes)
    if whole:
        exporting.check_whole_groups(format_, measure)
        writer = exporting.export_whole_groups(scorer.complex, format_, seed)
    elif measure is None:
        writer = exporting.export(scorer.complex, format_)
    else:
        query = CentralityQuery(measure, dim, alpha, sample, seed)
        ranking = service.ranking(scorer, query)
        writer = exporting.export_ranking(scorer.complex, query, ranking, format_)
    # It is written whole first, so that a failure is an error and not a truncated download.
    file = tempfile.TemporaryFile()  # noqa: SIM115 - gone with its last reference
    service.jobs.run(partial(writer, file))
    stem = name_of(source) + ("-groups" if whole else "")
    file_name = quote(stem + EXPORT_FORMATS[format_].suffix, safe="")
    headers = {
        "Content-Disposition": f"attachment; filename*=UTF-8''{file_name}",
        "Content-Length": str(file.tell()),
    }
    file.seek(0)
    chunks = iter(partial(file.read, 1 << 20), b"")
    return StreamingResponse(chunks, headers=headers, media_type=EXPORT_FORMATS[format_].media_type)
