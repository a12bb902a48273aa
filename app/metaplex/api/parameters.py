"""What many routes take: the service, a name, a page, and the choice of waiting or a job."""

from collections.abc import Hashable
from typing import Annotated, Any
from urllib.parse import quote, unquote

from fastapi import Depends, Header, Path, Query, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse
from pydantic import AfterValidator
from starlette.types import ASGIApp, Receive, Scope, Send

from metaplex.api import bodies, replies
from metaplex.network.ids import as_id
from metaplex.options import HIGHEST_DIM, SortColumn
from metaplex.results.selection import Selection
from metaplex.services.jobs import Work
from metaplex.services.service import Service
from metaplex.services.unstored import Source

METAPLEXES = "/v1/metaplexes"
METAPLEX = METAPLEXES + "/{name}"
JOB_RESPONSE: dict[int | str, dict[str, Any]] = {
    202: {"model": replies.Job, "description": "Queued, as `Prefer: respond-async` asked."}
}


class EscapedNames:
    """Route on the path as it was sent, so that `%2F` in a name is not taken for a slash."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and scope["path"].startswith(METAPLEXES):
            segments = scope["raw_path"].partition(b"?")[0].decode(errors="replace").split("/")
            escaped = (
                unquote(segment).replace("%", "%25").replace("/", "%2F") for segment in segments
            )
            scope["path"] = "/".join(escaped)
        await self._app(scope, receive, send)


def example(value: Any) -> dict[str, Any]:
    """A parameter's example. All of them fit the metaplex of POST /v1/metaplexes's example."""
    return {"pond": {"value": value}}


def address_of(name: str) -> str:
    """The path of a metaplex's summary."""
    return f"{METAPLEXES}/{quote(name, safe='')}"


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


ServiceDependency = Annotated[Service, Depends(_service)]
Name = Annotated[
    str, Path(openapi_examples=example("pond")), AfterValidator(lambda name: as_id(unquote(name)))
]
_JobId = Annotated[
    str | None, Query(description="Read what this job has built, even while it is being stored.")
]


async def _source(service: ServiceDependency, name: Name, job: _JobId = None) -> Source:
    return name if job is None else await run_in_threadpool(service.built_by, job, name)


async def _source_with_events(
    service: ServiceDependency,
    name: Annotated[Name, Path(openapi_examples=example("papers"))],
    job: _JobId = None,
) -> Source:
    return await _source(service, name, job)


Readable = Annotated[Source, Depends(_source)]
"""In place of `Name`, on a route that only reads: it takes `job` too."""
ReadableEvents = Annotated[Source, Depends(_source_with_events)]
"""The same, with an example that has events."""
Limit = Annotated[int, Query(ge=1, le=10_000)]
Offset = Annotated[int, Query(ge=0, le=bodies.MAX_OFFSET)]
Dim = Annotated[int, Query(ge=0, le=HIGHEST_DIM, description="0 vertices, 1 edges, 2 triangles.")]
AnyDim = Annotated[int | None, Query(ge=0, le=HIGHEST_DIM)]
Alpha = Annotated[
    float, Query(ge=0, le=1, description="How much the weights count, from 0 (not at all) to 1.")
]
Seed = Annotated[int, Query(ge=0, le=2**32, description="Equal seeds give equal results.")]
Vertices = Annotated[
    list[str],
    Query(
        description="The simplex: one `v` for each vertex id.",
        openapi_examples=example(["algae", "daphnia", "minnow"]),
    ),
]


class Runner:
    """Runs a request's work and waits for it or, if the client prefers, answers with a job."""

    def __init__(
        self,
        service: ServiceDependency,
        prefer: Annotated[
            str, Header(description="Send `respond-async` to get a job at once, and not wait.")
        ] = "",
    ) -> None:
        self._service = service
        self.waiting = "respond-async" not in prefer.lower()
        self.minimal = "return=minimal" in prefer.lower()

    def __call__(self, kind: str, work: Work) -> Any:
        self._service.check_ready()
        if self.waiting:
            return self._service.jobs.run(work, lane="post", builds=kind == "build")
        return self._submit(kind, work)

    def query(self, kind: str, work: Work, key: Hashable) -> Any:
        """The same for a GET. Requests that wait share one run if their `key` is equal."""
        if self.waiting:
            return self._service.jobs.run(work, key)
        return self._submit(kind, work)

    def _submit(self, kind: str, work: Work) -> JSONResponse:
        job = self._service.jobs.submit(kind, work)
        headers = {"Location": f"/v1/jobs/{job['id']}", "Preference-Applied": "respond-async"}
        return JSONResponse(job, 202, headers)


Run = Annotated[Runner, Depends()]


async def _selection(
    sort: Annotated[
        SortColumn | None,
        Query(description="The column to sort by. `q_value` ascends, and the others descend."),
    ] = None,
    max_q_value: Annotated[
        float | None,
        Query(ge=0, description="Under the rule 'observed': the highest q-value to list."),
    ] = None,
    max_expected: Annotated[
        float | None,
        Query(ge=0, description="Under the rule 'observed': the highest expected count."),
    ] = None,
) -> Selection:
    return Selection(sort, max_q_value, max_expected)


SelectionQuery = Annotated[Selection, Depends(_selection)]
