"""Build, list, summarise and delete metaplexes."""

import math
import shutil
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import PureWindowsPath
from typing import Annotated, Any

from fastapi import APIRouter, Body, Depends, Form, Response, UploadFile

from metaplex.api import bodies, replies
from metaplex.api.parameters import (
    JOB_RESPONSE,
    METAPLEX,
    METAPLEXES,
    Limit,
    Name,
    Offset,
    Readable,
    Run,
    ServiceDependency,
    address_of,
    example,
)
from metaplex.api.parsing import JsonRoute
from metaplex.core.complex import Complex
from metaplex.core.summary import summarise
from metaplex.options import BuildOptions, ReadOptions, names
from metaplex.reading.exported import checked_options
from metaplex.reading.inputs import Inputs
from metaplex.reading.source import Upload
from metaplex.services.catalogue import check_name

router = APIRouter(tags=["metaplexes"], route_class=JsonRoute)
_EXAMPLES = example(bodies.POND) | {"papers": {"value": bodies.PAPERS}}
CREATE_ROUTE: dict[str, Any] = {
    "status_code": 201,
    "response_model": replies.Summary,
    "response_model_exclude_unset": True,
    "responses": {200: {"model": replies.Summary, "description": "A dry run."}, **JOB_RESPONSE},
}


class Storer:
    """Stores what a route builds, and answers with 201, with 200 for a dry run, or with a job."""

    def __init__(self, service: ServiceDependency, run: Run, response: Response) -> None:
        self.catalogue = service.catalogue
        self._jobs = service.jobs
        self._run = run
        self._response = response

    def __call__(self, destination: bodies.Destination, make: Callable[[], Complex]) -> Any:
        name = check_name(destination.name)
        if destination.dry_run:
            self._response.status_code = 200
            if self._run.minimal:  # The size in the store would take a search for whole groups.
                return self._run("build", lambda: {"name": name, **summarise(make())})
        else:
            self.catalogue.repository.check_free(name, destination.replace)
            self._response.headers["Location"] = address_of(name)
        max_seconds = (
            self.catalogue.settings.metaplex_sync_seconds if self._run.waiting else math.inf
        )
        store = partial(
            self.catalogue.store,
            name,
            make,
            destination.replace,
            destination.dry_run,
            max_seconds,
            self._jobs.hold,
        )
        return self._run("build", store)


Store = Annotated[Storer, Depends()]


def copy_upload(file: UploadFile, field: str) -> Upload:
    """Copy a form's file, since a job outlives its request."""
    copy = tempfile.TemporaryFile()  # noqa: SIM115 - gone with its last reference
    shutil.copyfileobj(file.file, copy)
    return Upload(PureWindowsPath(file.filename or field).name[-100:], copy)


def read_upload_form(form: Any) -> tuple[Inputs, dict[str, Any]]:
    """Split a form into its files and its options."""
    files = {}
    for field in names(Inputs):
        file = getattr(form, field)
        if file and (file.filename or file.size):  # A browser sends an empty part for no file.
            files[field] = copy_upload(file, field)
    options = {name: getattr(form, name, None) for name in names(ReadOptions) + names(BuildOptions)}
    return Inputs(**files), options


@router.post(METAPLEXES, **CREATE_ROUTE, summary="Build From JSON")
def build_from_json(
    body: Annotated[bodies.MetaplexCreate, Body(openapi_examples=_EXAMPLES)],
    store: Store,
) -> Any:
    """Build a metaplex and store it in Neo4j."""
    return store(body, lambda: store.catalogue.build(body.inputs, body.option_values))


@router.post("/v1/uploads", **CREATE_ROUTE)
def build_from_files(
    form: Annotated[bodies.UploadCreate, Form(media_type="multipart/form-data")],  # type: ignore[valid-type]
    store: Store,
) -> Any:
    """Build a metaplex from files. `input` in the reply says which columns were taken as what."""
    inputs, options = read_upload_form(form)
    return store(form, lambda: store.catalogue.build(inputs, options))


@router.post(METAPLEX + "/rebuild", **CREATE_ROUTE)
def rebuild(
    name: Name,
    store: Store,
    body: Annotated[bodies.RebuildCreate | None, Body(openapi_examples=example({}))] = None,
) -> Any:
    """Build it again, in its place, from its vertices and edges as they now are in Neo4j."""
    store.catalogue.repository.head(name)
    options = checked_options(body.options if body else {})
    destination = bodies.Destination(name=name, replace=True, dry_run=bool(body and body.dry_run))
    return store(destination, lambda: store.catalogue.rebuild_complex(name, options))


@router.get(
    METAPLEXES, response_model=replies.Page[replies.Summary], response_model_exclude_unset=True
)
def list_metaplexes(service: ServiceDependency, limit: Limit = 100, offset: Offset = 0) -> Any:
    """The stored metaplexes, by name."""
    return service.catalogue.page(limit, offset)


@router.get(METAPLEX, response_model=replies.Summary, response_model_exclude_unset=True)
def summary(service: ServiceDependency, source: Readable) -> Any:
    """The options, the notices, and the number and weight of the simplices of each dimension."""
    return service.catalogue.head(source).summary


@router.delete(METAPLEX, status_code=204)
def delete(service: ServiceDependency, name: Name) -> None:
    """Remove a metaplex and all its nodes."""
    service.catalogue.delete(name)
