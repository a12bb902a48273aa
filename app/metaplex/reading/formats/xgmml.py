"""XGMML, which Cytoscape saves."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from metaplex.reading.records import element_parts
from metaplex.reading.source import Source
from metaplex.reading.tables.table import Parts


def claims(root: Element) -> bool:
    """By its root, and the nodes under it."""
    return root.tag == "graph" and root.find(".//node[@id]") is not None


def read(source: Source, root: Element) -> Parts:
    """All nodes and edges, those in groups too. A reference to one is no second one."""

    def attributes_of(kind: str, key: str) -> Iterator[tuple[Element, dict[str, Any]]]:
        for element in root.iter(kind):
            if key in element.attrib or not any(name.endswith("href") for name in element.attrib):
                own = {name: element.get(name) for name in ("label", "weight")}
                given = {att.get("name", ""): att.get("value") for att in element.findall("att")}
                yield element, {name: value for name, value in (own | given).items() if value}

    nodes, edges = attributes_of("node", "id"), attributes_of("edge", "source")
    parts = element_parts("xgmml", source.name, nodes, edges)
    parts.defaults["decimal"] = "."
    return parts
