"""A user's own graph in Neo4j, as an input. It is only ever read."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from metaplex.errors import InputError, LimitError, counted, quoted
from metaplex.network.ids import as_id
from metaplex.network.network import Origin
from metaplex.network.notice import Notice
from metaplex.reading.inputs import Inputs
from metaplex.reading.records import graph_parts
from metaplex.runtime.progress import report
from metaplex.store.database import Database

PROPERTIES = ("id", "label", "weight", "link_weight")
Edge = tuple[str, str, dict[str, Any]]


class Pattern(NamedTuple):
    """Nodes and the relationships between them or, with `via`, between them and their events."""

    node_label: str
    relationship_type: str
    via: str | None = None


def read_graph(
    database: Database, pattern: Pattern, options: Mapping[str, Any], most: int
) -> tuple[Inputs, dict[str, Any]]:
    """The inputs and remaining options. Among `options`, `PROPERTIES` name properties."""
    keys = {role: options.get(role) or ("id" if role == "id" else "") for role in PROPERTIES}
    if odd := [role for role, key in keys.items() if not isinstance(key, str)]:
        raise InputError(f"{odd[0]} must be the name of a property, not {quoted(keys[odd[0]])}.")
    if pattern.via and options.get("project") == "target":
        raise InputError(
            "via keeps the nodes of node_label. Swap the labels, and leave out project."
        )

    def read(query: str) -> list[Any]:
        report("Reading your graph")
        if len(rows := database.read(query, **pattern._asdict(), **keys, most=most + 1)) > most:
            message = f"The graph has more than {most:,} nodes or relationships, the limit."
            raise LimitError(message + " Raise METAPLEX_MAX_SIMPLICES.", "simplex_limit")
        return rows

    nodes = read("user_vertices")
    ids = _ids(nodes, pattern, keys)
    links = read("user_memberships" if pattern.via else "user_edges")
    edges, notices = (_memberships if pattern.via else _edges)(links, ids, pattern)
    vertices = [(ids[n["node"]], {"label": n["label"], "weight": n["weight"]}) for n in nodes]
    parts = graph_parts("neo4j", "the graph in Neo4j", vertices, edges)
    parts.defaults = {"link_weight": "link_weight"} if keys["link_weight"] and edges else {}
    parts.taken = {role: name for role, name in (pattern._asdict() | keys).items() if name}
    parts.notices += notices
    parts.whole_graph = not pattern.via
    elements = defaultdict(list)
    for node, id_ in ids.items():
        elements[id_].append(node)
    parts.origin = Origin(
        pattern.node_label, keys["id"], [*filter(None, keys.values())], dict(elements)
    )
    rest = {name: value for name, value in options.items() if name not in PROPERTIES}
    return Inputs(parts), rest | ({"project": "source"} if pattern.via else {})


def _ids(nodes: list[Any], pattern: Pattern, keys: dict[str, str]) -> dict[str, str]:
    """Each node's id, by its element id."""
    if not nodes:
        label = quoted(pattern.node_label)
        message = f"The graph is empty: no node has the label {label}. Check its case."
        raise InputError(message, "empty_graph")
    ids = {node["node"]: as_id(node["id"]) for node in nodes}
    if lacking := sum(not id_ for id_ in ids.values()):
        raise InputError(
            f"The property {quoted(keys['id'])} is missing on {counted(lacking, 'node')}. "
            "Set id to a property that every one has."
        )
    if keys["weight"] and all(node["weight"] is None for node in nodes):
        raise InputError(
            f"No node has the property {quoted(keys['weight'])}. Set weight to another."
        )
    return ids


def _edges(
    links: list[Any], ids: dict[str, str], pattern: Pattern
) -> tuple[list[Edge], list[Notice]]:
    edges = [(ids[u], ids[v], {"link_weight": w}) for u, v, w in links if u in ids and v in ids]
    notices = []
    if outside := len(links) - len(edges):
        message = f"Left out {counted(outside, 'relationship')} to nodes without the label."
        hint = "" if edges else " To link those that share such a node, set via to its label."
        notices.append(Notice("outside_edges", message + hint))
    if not edges:
        type_ = quoted(pattern.relationship_type)
        message = f"No relationship of the type {type_} joins two of the nodes."
        notices.append(Notice("no_edges", message))
    return edges, notices


def _memberships(
    links: list[Any], ids: dict[str, str], pattern: Pattern
) -> tuple[list[Edge], list[Notice]]:
    """An event is told apart by its element id, and has its name in front for messages."""
    edges = [
        (ids[member], f"{as_id(name)[:40]} ({event})", {"link_weight": weight})
        for member, event, name, weight in links
        if member in ids
    ]
    if not edges:
        label, type_, via = map(quoted, pattern)
        raise InputError(
            f"No relationship of the type {type_} joins a node labelled {label} to one labelled "
            f"{via}. Check the three names, and their case.",
            "empty_graph",
        )
    return edges, []
