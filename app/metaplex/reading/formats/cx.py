"""CX and CX2, the formats of NDEx and Cytoscape: a list of aspects, each perhaps in fragments."""

from typing import Any

from metaplex.network.ids import as_id
from metaplex.reading.documents import mapping, records
from metaplex.reading.records import labelled_graph_parts
from metaplex.reading.source import Source
from metaplex.reading.tables.table import Parts

_MARKS = {"CXVersion", "numberVerification", "metaData", "nodes"}
Elements = dict[str, dict[str, Any]]


def claims(value: Any) -> bool:
    """By its first aspect."""
    first = value[0] if isinstance(value, list) and value else None
    if not isinstance(first, dict):
        return False
    return "CXVersion" in first or any(isinstance(first.get(mark), list) for mark in _MARKS)


def read(source: Source, document: list[Any]) -> Parts:
    """Names that tell the nodes apart become their ids, in place of the file's numbers."""
    fragments = records(source, document, "A CX file")

    def aspect(name: str) -> list[dict[str, Any]]:
        return [one for part in fragments for one in records(source, part.get(name, []), name)]

    for status in aspect("status"):
        if status.get("success") is False:
            raise source.error("its status says that it was not written whole. Export it again.")
    nodes, edges = aspect("nodes"), aspect("edges")
    own = {}
    for kind, elements in (("node", nodes), ("edge", edges)):
        declared: Elements = {}
        for part in aspect("attributeDeclarations"):
            for name, about in mapping(source, part.get(f"{kind}s"), "A declaration").items():
                declared[name] = mapping(source, about, "A declaration")
        own[kind] = [_attributes(source, element, declared) for element in elements]
        by_id = dict(zip(map(_id, elements), own[kind], strict=True))
        for attribute in aspect(f"{kind}Attributes"):  # CX 1 keeps them apart.
            owners = attribute.get("po")
            for owner in owners if isinstance(owners, list) else [owners]:
                by_id.get(as_id(owner), {})[as_id(attribute.get("n"))] = attribute.get("v")
    vertices = {
        _id(node): attributes | {"label": attributes.get("name", node.get("n"))}
        for node, attributes in zip(nodes, own["node"], strict=True)
    }
    if len(vertices) < len(nodes):
        raise source.error("two nodes have one id. Export it again.", "repeated_id")
    links = [
        (as_id(edge.get("s")), as_id(edge.get("t")), attributes)
        for edge, attributes in zip(edges, own["edge"], strict=True)
    ]
    parts = labelled_graph_parts("cx", source.name, vertices, links)
    parts.defaults["decimal"] = "."
    return parts


def _id(element: dict[str, Any]) -> str:
    return as_id(element.get("@id", element.get("id")))


def _attributes(source: Source, element: dict[str, Any], declared: Elements) -> dict[str, Any]:
    """CX2 may shorten an attribute's name, and leave out a default value."""
    names = {as_id(about["a"]): name for name, about in declared.items() if "a" in about}
    defaults = {name: about["v"] for name, about in declared.items() if "v" in about}
    given = mapping(source, element.get("v"), "`v`")
    return defaults | {names.get(key, key): value for key, value in given.items()}
