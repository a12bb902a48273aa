"""The JSON body of `POST /v1/metaplexes`."""

from typing import Any

from metaplex.reading import objects, records
from metaplex.reading.formats import exported
from metaplex.reading.source import Source
from metaplex.reading.tables.table import Parts


def claims(value: Any) -> bool:
    """By its edges or simplices."""
    return isinstance(value, dict) and ("simplices" in value or "edges" in value)


def read(_: Source, document: dict[str, Any]) -> Parts:
    """With the options that it carries."""
    parts = objects.edge_parts(document.get("edges") or [])
    if document.get("simplices"):
        parts.groups = records.sets_of(document["simplices"], "simplices")
    listed = objects.vertex_parts(document.get("vertices") or [])
    parts.format, parts.vertices, parts.members = "json", listed.vertices, listed.members
    parts.fractions = records.fractions_of(document.get("fractions") or [])
    parts.defaults |= exported.checked_options(document.get("options") or {})
    return parts
