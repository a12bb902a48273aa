"""Errors as RFC 9457 problems. This is the only place that knows their HTTP status."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException

from metaplex import errors
from metaplex.reading.preview import head
from metaplex.reading.tables.table import TableError
from metaplex.runtime import logs

MEDIA_TYPE = "application/problem+json"
_STATUS = {
    errors.InputError: 422,
    errors.LimitError: 422,
    errors.NotFoundError: 404,
    errors.ConflictError: 409,
    errors.BusyError: 429,
    errors.UnavailableError: 503,
}


class Problem(BaseModel):
    """What went wrong, and the way on."""

    type: str
    title: str
    status: int
    detail: str
    code: str = Field(description="A stable name for the kind of fault.")
    request_id: str | None
    table: dict[str, Any] | None = Field(None, description="The head of the table in question.")


RESPONSES: dict[int | str, dict[str, Any]] = {
    status: {"description": text, "content": {MEDIA_TYPE: {"schema": Problem.model_json_schema()}}}
    for status, text in (
        ("4XX", "The request cannot be met as it stands. After a 429, see Retry-After."),
        (503, "Neo4j cannot be reached."),
    )
}


def problem(
    status: int, code: str, detail: str, headers: Mapping[str, str] | None = None, **more: Any
) -> JSONResponse:
    """A problem reply."""
    body = Problem(
        type="about:blank",
        title=HTTPStatus(status).phrase,
        status=status,
        detail=detail.encode(errors="replace").decode(),
        code=code,
        request_id=logs.request_id.get(),
        **more,
    )
    retry = {"Retry-After": "3"} if status in (429, 503) else {}
    return JSONResponse(
        body.model_dump(exclude_unset=True), status, {**retry, **(headers or {})}, MEDIA_TYPE
    )


def of_error(error: errors.MetaplexError) -> JSONResponse:
    """The reply for one of our errors."""
    by_kind = (status for kind, status in _STATUS.items() if isinstance(error, kind))
    status = {"input_too_large": 413}.get(error.code) or next(by_kind, 500)
    table = head(error.table) if isinstance(error, TableError) else None
    more: dict[str, Any] = {"table": table} if table else {}
    return problem(status, error.code, str(error), **more)


def install(app: FastAPI) -> None:
    """Answer every foreseen error with a problem."""

    @app.exception_handler(errors.MetaplexError)
    async def ours(_: Request, error: errors.MetaplexError) -> JSONResponse:
        return of_error(error)

    @app.exception_handler(HTTPException)
    async def http(_: Request, error: HTTPException) -> JSONResponse:
        code = HTTPStatus(error.status_code).name.lower()
        return problem(error.status_code, code, f"{error.detail}. See /docs.", error.headers)

    @app.exception_handler(RequestValidationError)
    async def invalid(_: Request, error: RequestValidationError) -> JSONResponse:
        faults = error.errors()
        if faults[0]["type"] == "json_invalid":
            return problem(400, "malformed_json", f"The body is not JSON: {faults[0]['msg']}.")
        if isinstance(faults[0].get("input"), bytes):
            return problem(415, "not_json", "Send the body with Content-Type: application/json.")
        return problem(422, "invalid_input", "; ".join(map(_describe, faults[:3])) + ".")


def _describe(fault: Mapping[str, Any]) -> str:
    where = ".".join(str(part)[:60] for part in fault["loc"][1:]) or fault["loc"][0]
    return f"{where}: {fault['msg'].removeprefix('Value error, ').rstrip('.')}"
