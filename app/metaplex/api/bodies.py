"""The request schemas. Their class names are public, in OpenAPI."""

from dataclasses import asdict, dataclass, fields
from typing import Annotated, Any, ClassVar, TypeVar

from fastapi import UploadFile
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    StrictFloat,
    create_model,
    model_validator,
)

from metaplex.errors import quoted
from metaplex.options import HIGHEST_DIM, BuildOptions, Measure, ReadOptions
from metaplex.reading.inputs import Inputs
from metaplex.reading.objects import column_parts, edge_parts


def _check_id(value: Any) -> str | int:
    if type(value) not in (str, int):
        raise ValueError("an id must be text or a whole number")
    return value  # type: ignore[no-any-return]


def _check_edge(value: Any) -> tuple[Any, ...]:
    if isinstance(value, dict) and "source" in value and "target" in value:
        weight = value.get("weight", value.get("value"))
        value = [value["source"], value["target"]]
        if weight is not None:
            value.append(weight)
    if not isinstance(value, list | tuple) or len(value) not in (2, 3):
        raise ValueError("an edge must be [u, v], [u, v, weight] or {source, target}")
    if len(value) == 3 and type(value[2]) not in (int, float):
        raise ValueError("an edge's weight must be a number; give larger groups as simplices")
    if "" in (_check_id(value[0]), _check_id(value[1])):
        raise ValueError("an edge's end must not be empty")
    return tuple(value)


def _check_weights(value: Any) -> Any:
    if not isinstance(value, dict):
        return value  # pydantic then reports the wrong type.
    for key, weight in value.items():
        if type(weight) not in (int, float):
            raise ValueError(f"the weight of {quoted(key)} must be a number")
    return value


def _limit_fields(value: Any) -> Any:
    """Refuse a huge object at once. pydantic would report each unknown field as its own error."""
    if isinstance(value, dict) and len(value) > 100:
        raise ValueError("it has far too many fields")
    return value


Item = TypeVar("Item")
Many = Annotated[list[Item], Field(fail_fast=True)]
Id = Annotated[str | int, PlainValidator(_check_id, json_schema_input_type=str | int)]
Weights = Annotated[dict[str, StrictFloat], BeforeValidator(_check_weights)]
Seed = Annotated[int, Field(ge=0, le=2**32, description="Equal seeds give equal results.")]
MAX_OFFSET = 2**31 - 1 - 10_000
"""Neo4j counts a page's rows in 32 bits."""


class Link(BaseModel):
    """An edge as d3 and networkx write it. Its other fields are ignored."""

    source: Id
    target: Id
    weight: float | None = Field(
        None, description="The link weight. It may also be called `value`."
    )


Edge = Annotated[
    Any,
    PlainValidator(_check_edge, json_schema_input_type=tuple[Id, Id] | tuple[Id, Id, float] | Link),
]


class Body(BaseModel):
    """A request body. A misspelt field is refused, not ignored."""

    model_config = ConfigDict(extra="forbid")

    _check_field_count = model_validator(mode="before")(staticmethod(_limit_fields))


def is_json(model: type) -> bool:
    """Whether a body is sent as JSON, and not as a form."""
    return issubclass(model, Body) and not issubclass(model, _Files)


@dataclass(slots=True)  # A model would take ten times the memory.
class VertexIn:
    """A vertex with its weight, or with the members whose weights add up to it."""

    __pydantic_config__: ClassVar[dict[str, Any]] = {"extra": "forbid"}

    id: Id
    label: str | None = None
    weight: StrictFloat | None = None
    members: Weights | None = None


class FractionIn(Body):
    """The share of a face's weight that goes to one simplex that contains it."""

    face: Many[Id]
    simplex: Many[Id]
    fraction: StrictFloat


class Destination(Body):
    """Where a new metaplex goes."""

    name: str = Field(min_length=1, max_length=200)
    replace: bool = Field(False, description="Take the place of a metaplex of this name.")
    dry_run: bool = Field(False, description="Give the counts and store size, and store nothing.")


class _BuildFields(Destination):
    """A destination, and how to build."""

    options: BuildOptions | None = None

    @property
    def option_values(self) -> dict[str, Any]:
        """The build options by name."""
        return asdict(self.options) if self.options else {}


class MetaplexCreate(_BuildFields):
    """A graph to infer simplices from (`edges`), or a complex to weigh as it is (`simplices`)."""

    vertices: Many[Annotated[VertexIn, BeforeValidator(_limit_fields)]] | None = None
    edges: Many[Edge] | None = None
    simplices: Many[Annotated[Many[Id], Field(min_length=1)]] | None = None
    fractions: Many[FractionIn] | None = None

    @property
    def inputs(self) -> Inputs:
        """The graph, in the form that the reader takes."""
        listed = self.vertices or []
        columns = {
            key: [getattr(vertex, key) for vertex in listed] for key in ("id", "label", "weight")
        }
        members = [(vertex.id, vertex.members) for vertex in listed if vertex.members is not None]
        vertices = column_parts(columns, members) if listed else None
        fractions = [vars(fraction) for fraction in self.fractions or ()]
        edges = edge_parts(self.edges) if self.edges else None  # Never lists of members.
        return Inputs(edges, vertices, None, self.simplices or None, fractions)


class ImportCreate(_BuildFields):
    """A graph in the service's database, by its label, relationship type and properties."""

    node_label: str = Field(min_length=1)
    relationship_type: str = Field(min_length=1)
    via: str | None = Field(
        None, min_length=1, description="The label of the events that link them."
    )
    id: str = Field("id", min_length=1, description="The node property that holds the id.")
    label: str | None = Field(None, description="The node property that holds the label.")
    weight: str | None = Field(None, description="The node property that holds the weight.")
    link_weight: str | None = Field(
        None, description="The relationship property that holds the link weight."
    )


class ExampleCreate(Destination):
    """One of the examples that are shipped."""

    example: str


class AnnotationCreate(Body):
    """A centrality of the vertices, to write onto the nodes that they were imported from."""

    measure: Measure
    property: str
    alpha: float = Field(1, ge=0, le=1)
    replace: bool = Field(False, description="Overwrite values that metaplex did not write.")


class RebuildCreate(Body):
    """How to build it again. By default, as before."""

    options: dict[str, Any] = Field({}, description="Build options to change.")
    dry_run: bool = Field(False, description="Give the counts and store size, and store nothing.")


class CentralityCreate(Body):
    """A centrality to compute and write back."""

    measure: Measure
    dim: int = Field(1, ge=0, le=HIGHEST_DIM)
    alpha: float = Field(1, ge=0, le=1, description="With two decimals at most.")
    sample: int | None = Field(
        None, ge=2, le=10**9, description="Estimate from a sample of this many simplices."
    )
    seed: Seed = 0


class _Files(Body):
    edges: UploadFile | None = Field(None, description="The network, in any format that is read.")
    vertices: UploadFile | None = Field(None, description="A table of ids and weights.")
    members: UploadFile | None = Field(None, description="A table of vertex, member and weight.")
    simplices: UploadFile | None = Field(None, description="In place of edges: a simplex a line.")
    fractions: UploadFile | None = Field(None, description="Explicit fractions, as JSON.")


def _form_fields(*option_classes: Any) -> dict[str, Any]:
    """Options as form fields. Left out, each is None, so that a file's own options can apply."""
    return {
        option.name: (option.type | None, Field(None, **option.metadata["schema"]))  # type: ignore[operator]
        for option_class in option_classes
        for option in fields(option_class)
    }


UploadCreate = create_model(
    "UploadCreate", __base__=(_Files, Destination), **_form_fields(ReadOptions, BuildOptions)
)
UploadPreview = create_model(
    "UploadPreview",
    __base__=_Files,
    **_form_fields(ReadOptions),
    rule=_form_fields(BuildOptions)["rule"],  # It decides which column is the weight.
    project=_form_fields(BuildOptions)["project"],  # A rule that needs events may ask for it.
    propose=(
        bool,
        Field(
            False,
            description="Propose a rule. Unless `rule` is given, read the files for that one.",
        ),
    ),
)

PAPERS = {
    "name": "papers",
    "replace": True,
    "options": {"rule": "counts"},
    "vertices": [{"id": "Ann", "weight": 5}, {"id": "Bo", "weight": 4}, {"id": "Cy", "weight": 3}],
    "edges": [["Ann", "Bo", 4], ["Ann", "Cy", 3], ["Bo", "Cy", 2]],
}
POND = {
    "name": "pond",
    "replace": True,
    "vertices": [
        {"id": "algae", "weight": 12},
        {"id": "daphnia", "members": {"adults": 4, "young": 2}},
        {"id": "minnow", "label": "Fathead minnow", "weight": 8},
        {"id": "bass", "weight": 2},
        {"id": "heron", "weight": 1},
    ],
    "edges": [
        ["algae", "daphnia"],
        ["algae", "minnow"],
        ["daphnia", "minnow"],
        ["minnow", "bass"],
        ["minnow", "heron"],
        ["bass", "heron"],
    ],
}
