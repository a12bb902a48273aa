"""JSON with no schema of its own: a node-link graph, a request's body, or a table.

Node-link graphs are what D3, NetworkX, vis.js, sigma.js and Gephi write. The body is that of
`POST /v1/metaplexes`. A table is a list of flat objects or of lists, in JSON or JSON Lines.
"""

from dataclasses import replace
from typing import Any

from metaplex.network.ids import as_id
from metaplex.options import ReadOptions
from metaplex.reading import exported, objects, records
from metaplex.reading.documents import Document, expect_objects
from metaplex.reading.layouts import groups
from metaplex.reading.reader import Reader
from metaplex.reading.request import Request
from metaplex.reading.tables import vocabulary
from metaplex.reading.tables.table import Parts, Table

_NODE_ID_KEYS = ("id", "key", "name")


def matches(document: Document) -> bool:
    """Match any of the three shapes."""
    value = document.json
    return (
        _is_node_link(value)
        or _is_request_body(value)
        or _is_table(value)
        or _is_named_lists(value)
    )


def read(document: Document, request: Request) -> Parts:
    """Read a network in any of the three shapes."""
    if _is_node_link(document.json):
        return _read_node_link(document)
    if _is_request_body(document.json):
        return _read_request_body(document.json)
    if _is_named_lists(document.json) and not _is_table(document.json):
        if not (request.projects or request.options.input_format in ("groups", "adjlist")):
            raise document.error(
                "it gives a list for each name. If each is a group, set input_format to groups; "
                "if each is a vertex's neighbours, set it to adjlist.",
                "ambiguous_format",
            )
        return replace(objects.network_parts(document.json, request), format="json")
    return _read_rows(document, request)


def read_table(document: Document, options: ReadOptions) -> Table:
    """Read a list of records, one record, or a mapping from id to weight."""
    value = document.json
    if not isinstance(value, dict):
        return _table(document, value)
    if isinstance(value.get("id"), str):
        return _table(document, [value])
    return _table(document, [{"id": id_, "weight": weight} for id_, weight in value.items()])


def _is_node_link(value: Any) -> bool:
    return isinstance(value, dict) and "nodes" in value and ("links" in value or "edges" in value)


def _is_request_body(value: Any) -> bool:
    return isinstance(value, dict) and ("simplices" in value or "edges" in value)


def _is_table(value: Any) -> bool:
    if isinstance(value, dict):  # JSON Lines with a single row.
        return vocabulary.named_ends(list(value)) is not None and _is_flat(value)
    if _is_list_of(list, value):
        return True
    if not _is_list_of(dict, value):
        return False
    rows = value[:100]
    has_lists = any(all(_is_list_of_ids(row.get(key)) for row in rows) for key in rows[0])
    return has_lists or any(map(_is_flat, rows))


def _is_named_lists(value: Any) -> bool:
    """Whether it is like `{"order 1": ["tea", "jam"], "order 2": ["tea"]}`."""
    lists = list(value.values()) if isinstance(value, dict) else []
    return len(lists) > 1 and _is_list_of(list, lists) and all(map(_is_list_of_ids, lists[:100]))


def _is_list_of_ids(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(cell, str | int) for cell in value)


def _is_list_of(type_: type, value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(row, type_) for row in value)


def _is_flat(row: dict[str, Any]) -> bool:
    """Whether a row has two scalars, which could be an edge's ends."""
    return sum(not isinstance(cell, dict | list) for cell in row.values()) >= 2


def _read_node_link(document: Document) -> Parts:
    """Links name their ends by id or, as in early D3, by position in the list of nodes."""
    graph = document.json
    nodes = expect_objects(document, graph["nodes"], "`nodes`")
    links = expect_objects(document, graph.get("links", graph.get("edges")), "`links` or `edges`")
    id_key = next((key for key in _NODE_ID_KEYS if nodes and key in nodes[0]), None)
    source_key, target_key = (
        ("from", "to") if links and "from" in links[0] else ("source", "target")
    )

    def pop_end(link: dict[str, Any], key: str) -> Any:
        end = link.pop(key, None)
        if isinstance(end, dict):  # A running D3 layout replaces the id with the whole node.
            return end.get(id_key or "index")
        return end

    edges = [(pop_end(link, source_key), pop_end(link, target_key), link) for link in links]
    ids = [node.pop(id_key, None) if id_key else index for index, node in enumerate(nodes)]
    ends = [end for edge in edges for end in edge[:2]]
    ends_are_positions = all(type(end) is int and 0 <= end < len(ids) for end in ends)
    ids_are_names = all(isinstance(id_, str) and not id_.strip().isdigit() for id_ in ids)
    if ends_are_positions and ids_are_names:
        edges = [(ids[source], ids[target], link) for source, target, link in edges]
    return records.graph_parts("json", document.name, list(zip(ids, nodes, strict=True)), edges)


def _read_request_body(body: dict[str, Any]) -> Parts:
    parts = objects.edge_parts(body.get("edges") or [])
    parts.format = "json"
    if body.get("simplices"):
        parts.groups = records.as_sequences(body["simplices"], "simplices")
    vertex_parts = objects.vertex_parts(body.get("vertices") or [])
    parts.vertices = vertex_parts.vertices
    parts.members = vertex_parts.members
    parts.fractions = records.parse_fractions(body.get("fractions") or [])
    parts.defaults |= exported.checked_options(body.get("options") or {})
    return parts


def _read_rows(document: Document, request: Request) -> Parts:
    """A list of lists may start with its columns' names."""
    rows = [document.json] if isinstance(document.json, dict) else document.json
    if _is_list_of(list, rows):
        headers = list(map(as_id, rows[0])) if rows else []
        is_header = vocabulary.named_ends(headers) or (
            any(map(vocabulary.is_item, headers)) and any(map(vocabulary.is_event, headers))
        )
        if request.options.input_format == "groups":
            parts = objects.group_parts(rows, "groups", "json")
            if not request.projects:
                parts.groups = groups.without_repeats(document.name, rows, parts.notices)
            return replace(parts, applied={"input_format"})
        if (
            not (is_header and (request.projects or vocabulary.named_ends(headers)))
            or len(set(map(len, rows))) > 1
        ):
            return objects.row_parts(rows, request, "json")
        rows = [dict(zip(headers, row, strict=True)) for row in rows[1:]]
    table = _table(document, rows)
    if exported.is_export(table.headers):
        return exported.from_table(table)
    return Parts("json", table)


def _table(document: Document, rows: Any) -> Table:
    return objects.record_table(document.name, expect_objects(document, rows, "the rows"))


READER = Reader("json", matches, read, read_table, is_fallback=True)
