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
    database: Database, pattern: Pattern, options: Mapping[str, Any], max_rows: int
) -> tuple[Inputs, dict[str, Any]]:
    """Read a graph, and return it as inputs, with the options that are left for building.

    The options in `PROPERTIES` name properties of the graph, and are used up here.
    """
    properties = {role: options.get(role) or "" for role in PROPERTIES}
    properties["id"] = properties["id"] or "id"
    for role, name in properties.items():
        if not isinstance(name, str):
            raise InputError(f"{role} must be the name of a property, not {quoted(name)}.")
    if pattern.via and options.get("project") == "target":
        raise InputError(
            "via keeps the nodes of node_label. Swap the labels, and leave out project."
        )

    def read(query: str) -> list[Any]:
        report("Reading your graph")
        rows = database.read(query, **pattern._asdict(), **properties, most=max_rows + 1)
        if len(rows) > max_rows:
            message = f"The graph has more than {max_rows:,} nodes or relationships, the limit."
            raise LimitError(message + " Raise METAPLEX_MAX_SIMPLICES.", "simplex_limit")
        return rows

    nodes = read("user_vertices")
    ids = _read_ids(nodes, pattern, properties)
    if pattern.via:
        edges, notices = _membership_edges(read("user_memberships"), ids, pattern)
    else:
        edges, notices = _direct_edges(read("user_edges"), ids, pattern)
    vertices = [
        (ids[node["node"]], {"label": node["label"], "weight": node["weight"]}) for node in nodes
    ]
    parts = graph_parts("neo4j", "the graph in Neo4j", vertices, edges)
    parts.defaults = {"link_weight": "link_weight"} if properties["link_weight"] and edges else {}
    parts.taken = {role: name for role, name in (pattern._asdict() | properties).items() if name}
    parts.notices += notices
    parts.is_graph = not pattern.via
    elements = defaultdict(list)
    for node, id_ in ids.items():
        elements[id_].append(node)
    parts.origin = Origin(
        pattern.node_label, properties["id"], [*filter(None, properties.values())], dict(elements)
    )
    other_options = {name: value for name, value in options.items() if name not in PROPERTIES}
    if pattern.via:
        other_options["project"] = "source"
    return Inputs(parts), other_options


def _read_ids(nodes: list[Any], pattern: Pattern, properties: dict[str, str]) -> dict[str, str]:
    """Each node's id, by its element id."""
    if not nodes:
        label = quoted(pattern.node_label)
        message = f"The graph is empty: no node has the label {label}. Check its case."
        raise InputError(message, "empty_graph")
    ids = {node["node"]: as_id(node["id"]) for node in nodes}
    without_id = sum(not id_ for id_ in ids.values())
    if without_id:
        raise InputError(
            f"The property {quoted(properties['id'])} is missing on {counted(without_id, 'node')}. "
            "Set id to a property that every one has."
        )
    distinct = set(ids.values())
    if len(distinct) == 1 < len(ids):
        raise InputError(
            f"The property {quoted(properties['id'])} is {quoted(*distinct)} on all {len(ids):,} "
            "nodes, which makes them one vertex. Set id to a property that tells them apart."
        )
    if properties["weight"] and all(node["weight"] is None for node in nodes):
        raise InputError(
            f"No node has the property {quoted(properties['weight'])}. Set weight to another."
        )
    return ids


def _direct_edges(
    links: list[Any], ids: dict[str, str], pattern: Pattern
) -> tuple[list[Edge], list[Notice]]:
    edges = [
        (ids[u], ids[v], {"link_weight": weight}) for u, v, weight in links if u in ids and v in ids
    ]
    notices = []
    outside = len(links) - len(edges)
    if outside:
        message = f"Left out {counted(outside, 'relationship')} to nodes without the label."
        hint = "" if edges else " To link those that share such a node, set via to its label."
        notices.append(Notice("outside_edges", message + hint))
    if not edges:
        type_ = quoted(pattern.relationship_type)
        message = f"No relationship of the type {type_} joins two of the nodes."
        notices.append(Notice("no_edges", message))
    return edges, notices


def _membership_edges(
    links: list[Any], ids: dict[str, str], pattern: Pattern
) -> tuple[list[Edge], list[Notice]]:
    """Link members to events. An event's id is its element id, after its name for messages."""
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
