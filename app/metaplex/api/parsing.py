"""Read JSON bodies off the event loop, and give up on one at its first fault."""

import json
from collections.abc import Callable, Coroutine
from functools import cache, partial
from typing import Annotated, Any, get_args

from fastapi import Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.exceptions import RequestValidationError
from fastapi.routing import APIRoute
from pydantic import BaseModel, TypeAdapter, ValidationError
from starlette.requests import ClientDisconnect

from metaplex.api import bodies
from metaplex.errors import InputError
from metaplex.reading import json_text


class Route(APIRoute):
    """FastAPI would parse and check a whole body in the event loop, and list every fault in it."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()
        hint = self.body_field.field_info.annotation if self.body_field else None
        model = next(iter(get_args(hint)), hint)  # An optional body is its model or None.

        async def parsing(request: Request) -> Response:
            kind = request.headers.get("content-type", "").partition(";")[0].strip().lower()
            if kind.startswith("application/") and kind.endswith(("/json", "+json")):
                request = _Parsed(request.scope, request.receive)
                if text := await request.whole_body():
                    request.parsed = await run_in_threadpool(_parse, model, text)
            return await handle(request)

        return parsing if isinstance(model, type) and bodies.is_json(model) else handle


class _Parsed(Request):
    parsed: Any = None

    async def json(self) -> Any:
        return self.parsed

    async def whole_body(self) -> bytes:
        try:
            return await self.body()
        except ClientDisconnect:  # The client left, or the guard cut it off and will say so.
            raise InputError("The body broke off. Send it again.") from None


def _parse(model: Any, text: bytes) -> BaseModel:
    try:
        if (encoding := json.detect_encoding(text)) != "utf-8":
            text = text.decode(encoding).encode()
        if not text.lstrip().startswith(b"{") and len(text) > 1000:
            raise json_text.MalformedError("Expecting an object", 0)
        parsed: BaseModel = model.model_validate(
            json_text.load(text, "The body", partial(_checked, model))
        )
    except (json_text.MalformedError, UnicodeError) as error:
        raise RequestValidationError([{"type": "json_invalid", "msg": str(error)}]) from None
    except ValidationError as error:
        raise _refusal(error) from None
    return parsed


def _checked(model: Any, field: str, piece: Any, place: int) -> Any:
    if field not in model.model_fields:
        raise InputError(f"{field[:60]}: Extra inputs are not permitted.")
    try:
        return _adapter(model, field).validate_python(piece)
    except ValidationError as error:
        raise _refusal(error, field, place) from None


@cache
def _adapter(model: Any, field: str) -> TypeAdapter[Any]:
    declared = model.model_fields[field]
    hint: Any = Annotated[declared.annotation, None, *declared.metadata]
    return TypeAdapter(hint)


def _refusal(error: ValidationError, field: str = "", place: int = 0) -> RequestValidationError:
    faults = []
    for fault in error.errors(include_url=False, include_input=False)[:3]:
        inner = [*fault["loc"]]
        if inner and isinstance(inner[0], int):
            inner[0] += place
        faults.append({**fault, "loc": ("body", *filter(None, [field]), *inner)})
    return RequestValidationError(faults)
