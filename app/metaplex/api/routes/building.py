"""Build, list, summarise and delete metaplexes."""

import math
import shutil
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import PureWindowsPath
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, Body, Depends, Form, Response, UploadFile

from metaplex.api import bodies, replies
from metaplex.api.parameters import (
    AS_JOB,
    METAPLEXES,
    ONE,
    Limit,
    Name,
    Offset,
    Run,
    TheService,
    example,
)
from metaplex.api.parsing import Route
from metaplex.core.complex import Complex
from metaplex.options import BuildOptions, ReadOptions, names
from metaplex.reading.formats.exported import checked_options
from metaplex.reading.inputs import Inputs
from metaplex.reading.source import Upload
from metaplex.services.catalogue import check_name

router = APIRouter(tags=["metaplexes"], route_class=Route)
_EXAMPLES = example(bodies.POND) | {"papers": {"value": bodies.PAPERS}}
CREATES: dict[str, Any] = {
    "status_code": 201,
    "response_model": replies.Summary,
    "response_model_exclude_unset": True,
    "responses": {200: {"model": replies.Summary, "description": "A dry run."}, **AS_JOB},
}


class Storer:
    """Stores what a route builds, and answers with 201, with 200 for a dry run, or with a job."""

    def __init__(self, service: TheService, run: Run, response: Response) -> None:
        self.catalogue, self._run, self._response = service.catalogue, run, response

    def __call__(self, to: bodies.Destination, make: Callable[[], Complex]) -> Any:
        name = check_name(to.name)
        if to.dry_run:
            self._response.status_code = 200
        else:
            self.catalogue.repository.check_free(name, to.replace)
            self._response.headers["Location"] = f"{METAPLEXES}/{quote(name, safe='')}"
        patience = self.catalogue.settings.metaplex_sync_seconds if self._run.waiting else math.inf
        store = partial(self.catalogue.store, name, make, to.replace, to.dry_run, patience)
        return self._run("build", store)


Store = Annotated[Storer, Depends()]


def kept(file: UploadFile, field: str) -> Upload:
    """A copy of a form's file, since a job outlives its request."""
    copy = tempfile.TemporaryFile()  # noqa: SIM115 - gone with its last reference
    shutil.copyfileobj(file.file, copy)
    return Upload(PureWindowsPath(file.filename or field).name[-100:], copy)


def uploaded(form: Any) -> tuple[Inputs, dict[str, Any]]:
    """A form's files and options."""
    given = {field: getattr(form, field) for field in names(Inputs)}
    files = {
        key: kept(file, key) for key, file in given.items() if file and (file.filename or file.size)
    }
    options = {name: getattr(form, name, None) for name in names(ReadOptions) + names(BuildOptions)}
    return Inputs(**files), options


@router.post(METAPLEXES, **CREATES)
def build_from_json(
    body: Annotated[bodies.MetaplexCreate, Body(openapi_examples=_EXAMPLES)],
    store: Store,
) -> Any:
    """Build a metaplex and store it in Neo4j."""
    return store(body, lambda: store.catalogue.build(body.inputs, body.settings))


@router.post("/v1/uploads", **CREATES)
def build_from_files(
    form: Annotated[bodies.UploadCreate, Form(media_type="multipart/form-data")],  # type: ignore[valid-type]
    store: Store,
) -> Any:
    """The same from files. `input` in the reply says which columns were taken as what."""
    inputs, options = uploaded(form)
    return store(form, lambda: store.catalogue.build(inputs, options))


@router.post(ONE + "/rebuild", **CREATES)
def rebuild(
    name: Name,
    store: Store,
    body: Annotated[bodies.RebuildCreate | None, Body(openapi_examples=example({}))] = None,
) -> Any:
    """Build it again, in its place, from its vertices and edges as they now are in Neo4j."""
    store.catalogue.repository.head(name)
    options = checked_options(body.options if body else {})
    to = bodies.Destination(name=name, replace=True, dry_run=bool(body and body.dry_run))
    return store(to, lambda: store.catalogue.rebuilt(name, options))


@router.get(
    METAPLEXES, response_model=replies.Page[replies.Summary], response_model_exclude_unset=True
)
def list_metaplexes(service: TheService, limit: Limit = 100, offset: Offset = 0) -> Any:
    """The stored metaplexes, by name."""
    return service.catalogue.page(limit, offset)


@router.get(ONE, response_model=replies.Summary, response_model_exclude_unset=True)
def summary(service: TheService, name: Name) -> Any:
    """Counts and weights by dimension."""
    return service.catalogue.head(name).summary


@router.delete(ONE, status_code=204)
def delete(service: TheService, name: Name) -> None:
    """Remove a metaplex and all its nodes."""
    service.catalogue.delete(name)
