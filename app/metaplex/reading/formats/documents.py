"""JSON: node-link graphs, HIF, the body of a REST request, and lists of rows."""

import json
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from metaplex.errors import InputError, LimitError, first_few
from metaplex.reading import objects
from metaplex.reading.formats import exported, hif
from metaplex.reading.source import Source
from metaplex.reading.tables.table import Parts, Table

MOST_NESTING = 100
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


def parse(source: Source) -> Any:
    """The value in UTF-8 JSON text."""
    unescaped = source.data.replace(b"\\\\", b"").replace(b'\\"', b"")
    outside = re.sub(rb'"[^"]*"', b"", unescaped).translate(None, _NOT_BRACKETS)
    opening = (np.frombuffer(outside, np.uint8) & 2).astype(np.int8) - 1  # [ and { have this bit.
    depth = 0
    for start in range(0, len(opening), 1 << 20):
        depths = depth + np.cumsum(opening[start : start + (1 << 20)])
        if depths.max() > MOST_NESTING:
            message = f"{source.name} nests more than {MOST_NESTING} deep, the limit. Flatten it."
            raise LimitError(message, "too_deep")
        depth = depths[-1]
    try:
        return json.loads(source.data.decode())
    except ValueError as error:
        raise source.error(
            f"it is not JSON: {str(error)[:120]}. Mend it.", "malformed_json"
        ) from None


def network_parts(name: str, document: Any) -> Parts:
    """The network in a JSON value."""
    if isinstance(document, list):
        if not any(isinstance(row, dict) for row in document):
            return objects.network_parts(document)
        table = as_table(name, document)
        return (
            exported.of_table(table) if exported.is_export(table.headers) else Parts("json", table)
        )
    if not isinstance(document, dict):
        raise InputError(f"{name}: it holds a single value, not a network.")
    if "incidences" in document or "network-type" in document:
        return hif.read(name, document)
    if "nodes" in document and ("links" in document or "edges" in document):
        return _node_link(name, document)
    if "simplices" in document or ("edges" in document and "nodes" not in document):
        return _request(document)
    raise InputError(
        f"{name}: its keys ({first_few(document) or 'none'}) are neither those of HIF, which "
        "needs `incidences`, nor of a node-link graph, which needs `nodes` and `links` or `edges`."
    )


def as_table(name: str, document: Any) -> Table:
    """A list of records, or a mapping from id to weight."""
    if isinstance(document, dict):
        document = [{"id": key, "weight": value} for key, value in document.items()]
    table = Table.of_records(name, {}, _records(name, document, "The rows"))
    table.fixed = False
    return table


def _records(name: str, rows: Any, what: str) -> list[dict[str, Any]]:
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise InputError(f"{name}: {what} must be a list of objects.")
    return rows


def _node_link(name: str, document: Mapping[str, Any]) -> Parts:
    """Links name their ends by id or, as in early D3, by place in the list of nodes."""
    nodes = _records(name, document["nodes"], "`nodes`")
    links = _records(name, document.get("links", document.get("edges")), "`links` or `edges`")
    one, other = ("from", "to") if links and "from" in links[0] else ("source", "target")
    edges = [(link.pop(one, None), link.pop(other, None), link) for link in links]
    key = next((key for key in ("id", "key", "name") if nodes and key in nodes[0]), None)
    ids = [node.pop(key, None) if key else at for at, node in enumerate(nodes)]
    ends = [end for edge in edges for end in edge[:2]]
    if all(type(end) is int and 0 <= end < len(ids) for end in ends) and all(
        isinstance(id_, str) and not id_.strip().isdigit() for id_ in ids
    ):
        edges = [(ids[u], ids[v], link) for u, v, link in edges]
    return objects.graph_parts("json", name, list(zip(ids, nodes, strict=True)), edges)


def _request(document: Mapping[str, Any]) -> Parts:
    parts = objects.network_parts(document.get("edges") or [])
    if document.get("simplices"):
        parts.groups = objects.sets_of(document["simplices"], "simplices")
    listed = objects.vertex_parts(document.get("vertices") or [])
    parts.format, parts.vertices, parts.members = "json", listed.vertices, listed.members
    parts.fractions = objects.fractions_of(document.get("fractions") or [])
    parts.defaults |= exported.checked_options(document.get("options") or {})
    return parts
