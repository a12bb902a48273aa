"""Assemble the FastAPI application."""

import mimetypes
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import anyio.to_thread
from fastapi import Depends, FastAPI
from fastapi.staticfiles import StaticFiles
from fastapi_offline import FastAPIOffline

import metaplex
from metaplex.api import problems
from metaplex.api.guard import Guard
from metaplex.api.observing import Observer, service_metrics
from metaplex.api.parameters import EscapedNames
from metaplex.api.routes import (
    analyses,
    building,
    centralities,
    examples,
    exchange,
    explorer,
    groups,
    operation,
    simplices,
    structure,
)
from metaplex.api.unused_parameters import Warnings, check_parameters
from metaplex.services.service import Service

_READER_THREADS = 40
_MEDIA_TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".html": "text/html",
}
_DESCRIPTION = """Find which groups in a network really act together.

Send the two examples of `POST /v1/metaplexes` first: the other examples use their metaplexes.
"""


def create_app(service: Service, browser_url: str | None = None) -> FastAPI:
    """The API over a started service, which stays the caller's to close."""
    settings = service.settings
    # Windows' registry may call a script plain text.
    for suffix, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, suffix)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        # A request that waits for a worker holds a thread, and must not take a reader's.
        waiting_threads = 2 * (settings.metaplex_workers + settings.metaplex_queue)
        anyio.to_thread.current_default_thread_limiter().total_tokens = (
            _READER_THREADS + waiting_threads
        )
        yield

    app = FastAPIOffline(
        title="metaplex",
        version=metaplex.__version__,
        description=_DESCRIPTION,
        lifespan=lifespan,
        dependencies=[Depends(check_parameters)],
        redoc_url=None,
        responses=problems.RESPONSES,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
        swagger_ui_parameters={"validatorUrl": None},
    )
    app.state.service = service
    app.state.browser_url = browser_url
    app.state.metrics = service_metrics(service)
    for module in (
        building,
        groups,
        simplices,
        centralities,
        structure,
        exchange,
        analyses,
        explorer,
        examples,
        operation,
    ):
        app.include_router(module.router)
    app.mount("/static", StaticFiles(directory=explorer.WEB))
    problems.install(app)
    app.add_middleware(Warnings)
    app.add_middleware(EscapedNames)
    app.add_middleware(Guard, settings=settings)
    app.add_middleware(Observer, registry=app.state.metrics)
    if settings.metaplex_api_key:  # The guard checks it; this gives /docs its Authorize button.
        schema = app.openapi()
        schema["components"]["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
        schema["security"] = [{"key": []}]
    return app
