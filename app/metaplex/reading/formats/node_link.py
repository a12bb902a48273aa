"""Node-link JSON, as D3, networkx, vis.js, sigma.js and Gephi write it."""

from typing import Any

from metaplex.reading.documents import records
from metaplex.reading.records import graph_parts
from metaplex.reading.source import Source
from metaplex.reading.tables.table import Parts

_KEYS = ("id", "key", "name")


def claims(value: Any) -> bool:
    """By its lists of nodes and links."""
    return isinstance(value, dict) and "nodes" in value and ("links" in value or "edges" in value)


def read(source: Source, document: dict[str, Any]) -> Parts:
    """Links name their ends by id or, as in early D3, by place in the list of nodes."""
    nodes = records(source, document["nodes"], "`nodes`")
    links = records(source, document.get("links", document.get("edges")), "`links` or `edges`")
    key = next((key for key in _KEYS if nodes and key in nodes[0]), None)
    names = ("from", "to") if links and "from" in links[0] else ("source", "target")

    def end(link: dict[str, Any], name: str) -> Any:
        """A running D3 layout puts the whole node in place of its id."""
        value = link.pop(name, None)
        return value.get(key or "index") if isinstance(value, dict) else value

    edges = [(end(link, names[0]), end(link, names[1]), link) for link in links]
    ids = [node.pop(key, None) if key else at for at, node in enumerate(nodes)]
    ends = [end for edge in edges for end in edge[:2]]
    if all(type(end) is int and 0 <= end < len(ids) for end in ends) and all(
        isinstance(id_, str) and not id_.strip().isdigit() for id_ in ids
    ):
        edges = [(ids[u], ids[v], link) for u, v, link in edges]
    return graph_parts("json", source.name, list(zip(ids, nodes, strict=True)), edges)
