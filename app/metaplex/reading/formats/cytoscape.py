"""The JSON of Cytoscape and Cytoscape.js (`.cyjs`)."""

from typing import Any

from metaplex.reading.documents import mapping, records
from metaplex.reading.records import graph_parts
from metaplex.reading.source import Source
from metaplex.reading.tables.table import Parts

_OWN = ("SUID", "selected", "shared_name", "shared_interaction")
"""Cytoscape's bookkeeping, which says nothing of the network."""


def claims(value: Any) -> bool:
    """By `elements`, or by elements that keep their fields in `data`."""
    if isinstance(value, dict):
        if "elements" in value:
            return True
        value = value.get("nodes")
    first = value[0] if isinstance(value, list) and value else None
    return isinstance(first, dict) and isinstance(first.get("data"), dict) and "id" not in first


def read(source: Source, document: Any) -> Parts:
    """Elements come as nodes and edges, or as one list in which edges have a source."""
    elements = document.get("elements", document) if isinstance(document, dict) else document
    if isinstance(elements, dict):
        nodes, edges = (_data(source, elements.get(key) or [], key) for key in ("nodes", "edges"))
    else:
        every = _data(source, elements, "elements")
        edges = [data for data in every if "source" in data and "target" in data]
        nodes = [data for data in every if not ("source" in data and "target" in data)]
    for edge in edges:
        edge.pop("id", None)
    return graph_parts(
        "cyjs",
        source.name,
        [(node.pop("id", None), node) for node in nodes],
        [(edge.pop("source", None), edge.pop("target", None), edge) for edge in edges],
    )


def _data(source: Source, elements: Any, what: str) -> list[dict[str, Any]]:
    every = (mapping(source, one.get("data"), "`data`") for one in records(source, elements, what))
    return [{key: value for key, value in data.items() if key not in _OWN} for data in every]
