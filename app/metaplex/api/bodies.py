"""What requests carry."""

from dataclasses import asdict, fields
from typing import Annotated, Any

from fastapi import UploadFile
from pydantic import BaseModel, ConfigDict, Field, PlainValidator, StrictFloat, create_model

from metaplex.options import HIGHEST_DIM, BuildOptions, Measure, ReadOptions


def _check_id(value: Any) -> str | int:
    if type(value) not in (str, int):
        raise ValueError("an id must be text or a whole number")
    return value  # type: ignore[no-any-return]


def _check_edge(value: Any) -> Any:
    if not isinstance(value, list) or len(value) not in (2, 3):
        raise ValueError("an edge must be [u, v] or [u, v, weight]")
    if len(value) == 3 and type(value[2]) not in (int, float):
        raise ValueError("an edge's third entry is its weight; give larger groups as simplices")
    if "" in (_check_id(value[0]), _check_id(value[1])):
        raise ValueError("an edge's end must not be empty")
    return value


Id = Annotated[str | int, PlainValidator(_check_id, json_schema_input_type=str | int)]
Edge = Annotated[
    Any, PlainValidator(_check_edge, json_schema_input_type=tuple[Id, Id] | tuple[Id, Id, float])
]
Seed = Annotated[int, Field(ge=0, le=2**32, description="Equal seeds give equal results.")]


class Body(BaseModel):
    """A misspelt field is refused, not ignored."""

    model_config = ConfigDict(extra="forbid")


class VertexIn(Body):
    """A vertex with its weight, or with the members whose weights add up to it."""

    id: Id
    label: str | None = None
    weight: StrictFloat | None = None
    members: dict[str, StrictFloat] | None = None


class FractionIn(Body):
    """The share of a face's weight that goes to one simplex that contains it."""

    face: list[Id]
    simplex: list[Id]
    fraction: StrictFloat


class Destination(Body):
    """Where a new metaplex goes."""

    name: str = Field(min_length=1, max_length=200)
    replace: bool = Field(False, description="Take the place of a metaplex of this name.")
    dry_run: bool = Field(False, description="Give the counts and store size, and store nothing.")


class Recipe(Destination):
    """A destination, and how to build."""

    options: BuildOptions | None = None

    @property
    def settings(self) -> dict[str, Any]:
        """The options by name."""
        return asdict(self.options) if self.options else {}


class MetaplexCreate(Recipe):
    """A graph to infer simplices from (`edges`), or a complex to weigh as it is (`simplices`)."""

    vertices: list[VertexIn] | None = None
    edges: list[Edge] | None = None
    simplices: list[list[Id]] | None = None
    fractions: list[FractionIn] | None = None


class ImportCreate(Recipe):
    """A graph in the service's database, by its label, relationship type and properties."""

    node_label: str = Field(min_length=1)
    relationship_type: str = Field(min_length=1)
    id: str = Field("id", min_length=1, description="The node property that holds the id.")
    label: str | None = Field(None, description="The node property that holds the label.")
    weight: str | None = Field(None, description="The node property that holds the weight.")
    link_weight: str | None = Field(None, description="A relationship property.")


class CentralityCreate(Body):
    """A centrality to compute and write back."""

    measure: Measure
    dim: int = Field(1, ge=0, le=HIGHEST_DIM)
    alpha: float = Field(1, ge=0, le=1, description="With two decimals at most.")
    sample: int | None = Field(None, ge=2, le=10**9, description="Estimate from so many simplices.")
    seed: Seed = 0


class _Files(Body):
    edges: UploadFile | None = Field(None, description="The network, in any format that is read.")
    vertices: UploadFile | None = Field(None, description="A table of ids and weights.")
    members: UploadFile | None = Field(None, description="A table of vertex, member and weight.")
    simplices: UploadFile | None = Field(None, description="In place of edges: a simplex a line.")
    fractions: UploadFile | None = Field(None, description="Explicit fractions, as JSON.")


def _as_form(*kinds: Any) -> dict[str, Any]:
    """Options as form fields. Left out, each is None, so that a file's own options can apply."""
    return {
        option.name: (option.type | None, Field(None, **option.metadata))  # type: ignore[operator]
        for kind in kinds
        for option in fields(kind)
    }


UploadCreate = create_model(
    "UploadCreate", __base__=(_Files, Destination), **_as_form(ReadOptions, BuildOptions)
)
UploadPreview = create_model("UploadPreview", __base__=_Files, **_as_form(ReadOptions))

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
