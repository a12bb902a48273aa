"""Jobs, health and metrics."""

import asyncio
from typing import Any

from fastapi import APIRouter, Request
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from metaplex.api import replies
from metaplex.api.parameters import ServiceDependency, address_of
from metaplex.errors import UnavailableError

router = APIRouter(tags=["operation"])
_READY_SECONDS = 3


def _with_address(job: dict[str, Any]) -> dict[str, Any]:
    """A job's record names its unstored metaplex. Its reply says where to read it."""
    name = job["unstored"]
    return job | {"unstored": name and f"{address_of(name)}?job={job['id']}"}


@router.get("/v1/jobs/{id}", response_model=replies.Job)
def job(service: ServiceDependency, id: str) -> Any:
    """A job's stage and progress and, once it has ended, its result or error."""
    return _with_address(service.jobs.get(id))


@router.delete("/v1/jobs/{id}", response_model=replies.Job, status_code=202)
def cancel_job(service: ServiceDependency, id: str) -> Any:
    """Cancel a job. One that has ended keeps its outcome."""
    return _with_address(service.jobs.cancel(id))


@router.get("/healthz", response_model=replies.Status)
async def alive() -> Any:
    """The process is alive."""
    return {"status": "ok"}


@router.get("/readyz", response_model=replies.Status)
async def ready(service: ServiceDependency) -> Any:
    """Neo4j can be reached, and answers."""
    try:
        await asyncio.wait_for(asyncio.wrap_future(service.probe()), _READY_SECONDS)
    except TimeoutError:
        raise UnavailableError(f"Neo4j has not answered for {_READY_SECONDS} s.") from None
    return {"status": "ok"}


@router.get("/metrics", response_class=PlainTextResponse)
def metrics(request: Request) -> PlainTextResponse:
    """Prometheus metrics."""
    return PlainTextResponse(
        generate_latest(request.app.state.metrics), media_type=CONTENT_TYPE_LATEST
    )
