"""Report the query parameters that a route does not use, such as misspelt ones.

Released clients may send some, so the request is answered all the same, with a warning.
"""

import json
from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any, get_args, get_origin

from fastapi import Request
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from metaplex.errors import InputError, quoted

_SCOPE_KEY = "metaplex.warnings"
_MAX_WARNINGS = 5
_JSON_TYPES = ("application/json", "application/problem+json")
_parameters_by_endpoint: dict[Any, dict[str, bool]] = {}


async def check_parameters(request: Request) -> None:
    """Leave warnings for `Warnings` to send or, if the client prefers, refuse the request."""
    given = request.query_params
    if not given:
        return
    route = request.scope["route"]
    if route.endpoint not in _parameters_by_endpoint:
        _parameters_by_endpoint[route.endpoint] = dict(_declared(route.dependant))
    takes_many = _parameters_by_endpoint[route.endpoint]
    if "job" in given and "job" not in takes_many:  # It would act on another metaplex than meant.
        raise InputError(
            "This works only on what is stored, and takes no job. Wait for the job, or cancel it."
        )
    warnings = []
    for name in given:
        if name not in takes_many:
            hint = _hint(name, list(takes_many), _body_fields(route))
            message = f"This route has no query parameter {quoted(name)}. {hint}"
            warnings.append({"code": "unknown_parameter", "message": message})
        elif not takes_many[name] and len(set(given.getlist(name))) > 1:
            message = f"{name} takes one value, so only its last counts. Give it once."
            warnings.append({"code": "repeated_parameter", "message": message})
        if len(warnings) == _MAX_WARNINGS:
            break
    if warnings and "handling=strict" in ",".join(request.headers.getlist("prefer")).lower():
        raise InputError(" ".join(one["message"] for one in warnings), warnings[0]["code"])
    request.scope[_SCOPE_KEY] = warnings


def _declared(dependant: Any) -> Iterator[tuple[str, bool]]:
    """Yield the name of each query parameter of a route, and whether it may be repeated."""
    for field in dependant.query_params:
        annotation = field.field_info.annotation
        kinds = annotation, *get_args(annotation)
        yield field.alias, any(get_origin(kind) is list for kind in kinds)
    for dependency in dependant.dependencies:
        yield from _declared(dependency)


def _body_fields(route: Any) -> list[str]:
    hint = route.body_field.field_info.annotation if route.body_field else None
    model = next(iter(get_args(hint)), hint)  # An optional body is its model or None.
    return list(getattr(model, "model_fields", ()))


def _hint(name: str, parameters: list[str], body_fields: list[str]) -> str:
    nearest = get_close_matches(name[:60].lower(), parameters + body_fields, 1)
    if nearest and nearest[0] in parameters:
        return f"Did you mean {nearest[0]}?"
    if nearest:
        return f"Send {nearest[0]} in the body."
    return f"It takes {', '.join(parameters) or 'none'}."


class Warnings:
    """Adds a request's warnings to its reply: as `Warning` headers, and first in a JSON object."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        opening = b""  # It takes the place of the body's first brace.

        async def send_with_warnings(message: Message) -> None:
            nonlocal opening
            warnings = scope.get(_SCOPE_KEY)
            if warnings and message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for warning in warnings:
                    headers.append("Warning", f"299 - {json.dumps(warning['message'])}")
                is_file = "content-disposition" in headers
                if headers.get("content-type") in _JSON_TYPES and not is_file:
                    opening = b'{"warnings":%s,' % json.dumps(warnings).encode()
                    length = int(headers["content-length"]) + len(opening) - 1
                    headers["content-length"] = str(length)
            elif opening:
                message["body"] = opening + message["body"][1:]
                opening = b""
            await send(message)

        await self._app(scope, receive, send_with_warnings)
