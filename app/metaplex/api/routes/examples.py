"""The example networks that are shipped."""

from typing import Annotated, Any

from fastapi import APIRouter, Body

from metaplex.api import bodies, replies
from metaplex.api.parsing import JsonRoute
from metaplex.api.routes.building import CREATE_ROUTE, Store
from metaplex.errors import InputError, quoted
from metaplex.options import BuildOptions
from metaplex.services import seeds

router = APIRouter(tags=["explorer"], route_class=JsonRoute)
_BODY = {"borders": {"value": {"example": "world-borders", "name": "borders", "replace": True}}}


def _shipped() -> dict[str, seeds.Seed]:
    """No request makes the service download anything."""
    return {name: seed for name, seed in seeds.all_seeds().items() if not seed.url}


@router.get("/v1/examples", response_model=replies.Examples)
def list_examples() -> Any:
    """The examples that need no download."""
    examples = [
        seed._asdict() | {"rule": seed.options.get("rule", BuildOptions.rule)}
        for seed in _shipped().values()
    ]
    return {"examples": examples}


@router.post("/v1/examples", **CREATE_ROUTE)
def build_example(
    body: Annotated[bodies.ExampleCreate, Body(openapi_examples=_BODY)], store: Store
) -> Any:
    """Build an example that `GET /v1/examples` lists, and store it."""
    shipped = _shipped()
    if body.example not in shipped:
        raise InputError(
            f"There is no example {quoted(body.example)}. Choose from {', '.join(shipped)}."
        )
    inputs, options = seeds.inputs_of(shipped[body.example], store.catalogue.settings)
    return store(body, lambda: store.catalogue.build(inputs, options))
