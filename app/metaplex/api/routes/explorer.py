"""The explorer page, and the public routes that exist mainly for it."""

import json
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter, Form, Query, Request
from fastapi.responses import FileResponse, Response

import metaplex
from metaplex.analysis import thresholds
from metaplex.api import bodies, replies
from metaplex.api.derivations import DerivationQuery
from metaplex.api.explorer_replies import About, Preview, Skeleton, Thresholds, Variant, Vertex
from metaplex.api.parameters import (
    METAPLEX,
    Limit,
    Offset,
    Readable,
    ServiceDependency,
    example,
)
from metaplex.api.routes.building import read_upload_form
from metaplex.figures.skeleton import skeleton
from metaplex.options import split
from metaplex.reading.preview import preview, preview_as_proposed
from metaplex.registry import EXPORT_FORMATS, INPUT_FORMATS, MEASURES, RULES, Entry
from metaplex.results import reports, tables
from metaplex.services.unstored import name_of

router = APIRouter(tags=["explorer"])
WEB = Path(metaplex.__file__).with_name("web")
_CONTENT_SECURITY_POLICY = (
    "default-src 'self'; img-src 'self' blob:; frame-ancestors 'none'; base-uri 'none'; "
    "form-action 'none'"
)


@router.get("/", include_in_schema=False)
def page() -> FileResponse:
    """The explorer."""
    return FileResponse(
        WEB / "index.html", headers={"Content-Security-Policy": _CONTENT_SECURITY_POLICY}
    )


@router.get("/static/generated/registries.js", include_in_schema=False)
def registries_module() -> Response:
    """The registries as an ES module, from which the page takes its lists."""
    registries = {
        "RULES": {name: _describe(entry) for name, entry in RULES.items()},
        "MEASURES": {name: _describe_measure(name) for name in MEASURES},
        "INPUT_FORMATS": {name: _describe(entry) for name, entry in INPUT_FORMATS.items()},
        "EXPORT_FORMATS": {name: _describe_export_format(name) for name in EXPORT_FORMATS},
    }
    lines = [f"export const {name} = {json.dumps(value)};\n" for name, value in registries.items()]
    return Response("".join(lines), media_type="text/javascript")


def _describe(entry: Entry) -> dict[str, Any]:
    return {field: value for field, value in asdict(entry).items() if field != "target"}


def _describe_measure(name: str) -> dict[str, Any]:
    measure = MEASURES.load(name)
    traits = {"can_estimate": measure.can_estimate, "per_component": measure.per_component}
    return _describe(MEASURES[name]) | traits


def _describe_export_format(name: str) -> dict[str, Any]:
    holds_groups = EXPORT_FORMATS.load(name).write_groups is not None
    return _describe(EXPORT_FORMATS[name]) | {"holds_groups": holds_groups}


@router.get("/v1/about", response_model=About)
async def about(request: Request) -> Any:
    """The release, and where Neo4j Browser is."""
    return {"version": metaplex.__version__, "browser_url": request.app.state.browser_url}


@router.post("/v1/previews", response_model=Preview)
def preview_files(
    service: ServiceDependency,
    form: Annotated[bodies.UploadPreview, Form(media_type="multipart/form-data")],  # type: ignore[valid-type]
) -> Any:
    """How some files would be read, and which columns could be the weight. Stores nothing."""
    inputs, options = read_upload_form(form)
    limit = service.settings.metaplex_max_input_mb << 20
    reading = split(options)[0]
    rule, project = options["rule"], options["project"]
    show = preview_as_proposed if form.propose else preview  # type: ignore[attr-defined]
    return service.jobs.run(lambda: show(inputs, reading, limit, rule, project))


@router.get(METAPLEX + "/skeleton", response_model=Skeleton)
def drawing(
    service: ServiceDependency,
    source: Readable,
    changes: DerivationQuery,
    around: Annotated[
        list[str] | None, Query(max_length=50, description="Draw the part around these vertex ids.")
    ] = None,
    whole: Annotated[bool, Query(description="Outline whole groups, and not facets.")] = False,
) -> Any:
    """A drawing: discs with positions and colours, edges, groups, and rejected triangles."""
    scorer = service.scorer(source, changes)
    ids = tuple(around or ())
    # A derived metaplex is laid out as the stored one is, so that its vertices stay in place.
    stored = service.catalogue.complex(source) if changes else None
    return service.jobs.run(
        lambda: skeleton(scorer.complex, ids, stored, whole),
        key=(scorer.owner, "skeleton", ids, whole),
    )


@router.get(
    METAPLEX + "/variant",
    response_model=Variant,
    response_model_exclude_unset=True,
    summary="What If",
)
def variant(
    service: ServiceDependency,
    source: Readable,
    changes: DerivationQuery,
    whole: Annotated[
        bool, Query(description="Compare whole groups. One that only grows is not counted as lost.")
    ] = False,
    limit: Limit = 100,
    offset: Offset = 0,
) -> Any:
    """Derive a metaplex without storing it: its summary, and the groups gained and lost."""
    derived = service.scorer(source, changes).complex
    stored = service.catalogue.complex(source)
    report = partial(reports.derivation_report, stored, derived, limit, offset, whole)
    return (service.jobs.run(report) if whole else report()) | {"name": name_of(source)}


@router.get(METAPLEX + "/thresholds", response_model=Thresholds)
def counts_by_threshold(
    service: ServiceDependency,
    source: Readable,
    changes: DerivationQuery,
    by_strictness: Annotated[
        bool, Query(description="Under counts: vary `strictness`, and not `min_probability`.")
    ] = False,
) -> Any:
    """How many simplices are admitted at each of some fifty thresholds."""
    scorer = service.scorer(source, changes)
    curve = partial(thresholds.curve, scorer.complex, by_strictness)
    return service.jobs.run(curve, key=(scorer.owner, "curve", by_strictness))


@router.get(METAPLEX + "/vertices", response_model=replies.Page[Vertex])
def search_vertices(
    service: ServiceDependency,
    source: Readable,
    q: Annotated[
        str, Query(description="Part of an id or label.", openapi_examples=example("min"))
    ] = "",
    limit: Limit = 100,
    offset: Offset = 0,
) -> Any:
    """Find vertices. Exact matches come first, then the heaviest."""
    return tables.page_of(
        tables.matching_vertices(service.catalogue.complex(source), q), limit, offset
    )
