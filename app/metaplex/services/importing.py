"""A user's own graph in Neo4j, as an input. It is only ever read."""

from collections.abc import Mapping
from typing import Any

from metaplex.errors import InputError, LimitError, counted, quoted
from metaplex.network.ids import as_id
from metaplex.network.notice import Notice
from metaplex.reading.inputs import Inputs
from metaplex.reading.records import graph_parts
from metaplex.store.database import Database

PROPERTIES = ("id", "label", "weight", "link_weight")


def read_graph(
    database: Database,
    node_label: str,
    relationship_type: str,
    options: Mapping[str, Any],
    most: int,
) -> tuple[Inputs, dict[str, Any]]:
    """The inputs and remaining options. Among `options`, `PROPERTIES` name properties."""
    keys = {role: options.get(role) or "" for role in PROPERTIES} | {
        "id": options.get("id") or "id"
    }
    names = {"node_label": node_label, "relationship_type": relationship_type, "most": most + 1}
    nodes = database.read("user_vertices", **names, **keys)
    links = database.read("user_edges", **names, **keys)
    if max(len(nodes), len(links)) > most:
        message = f"The graph has more than {most:,} nodes or relationships, the limit."
        raise LimitError(message + " Raise METAPLEX_MAX_SIMPLICES.", "simplex_limit")
    if not nodes:
        message = f"The graph is empty: no node has the label {quoted(node_label)}. Check its case."
        raise InputError(message, "empty_graph")
    ids = {node["node"]: as_id(node["id"]) for node in nodes}
    if lacking := sum(not id_ for id_ in ids.values()):
        raise InputError(
            f"The property {quoted(keys['id'])} is missing on {counted(lacking, 'node')}. "
            "Set id to a property that every one has."
        )
    vertices = [(ids[n["node"]], {"label": n["label"], "weight": n["weight"]}) for n in nodes]
    inside = [link for link in links if link["source"] in ids and link["target"] in ids]
    edges = [(ids[u], ids[v], {"link_weight": weight}) for u, v, weight in inside]
    parts = graph_parts("neo4j", "the graph in Neo4j", vertices, edges)
    if keys["weight"] and all(node["weight"] is None for node in nodes):
        raise InputError(
            f"No node has the property {quoted(keys['weight'])}. Set weight to another."
        )
    parts.defaults = {"link_weight": "link_weight"} if keys["link_weight"] and edges else {}
    parts.taken = {"node_label": node_label, "relationship_type": relationship_type}
    parts.taken |= {role: key for role, key in keys.items() if key}
    if outside := len(links) - len(inside):
        message = f"Left out {counted(outside, 'relationship')} to nodes without the label."
        parts.notices.append(Notice("outside_edges", message))
    if not inside:
        message = f"No relationship of the type {quoted(relationship_type)} joins two of the nodes."
        parts.notices.append(Notice("no_edges", message))
    return Inputs(parts), {name: value for name, value in options.items() if name not in PROPERTIES}
