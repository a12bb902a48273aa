"""Gephi's GEXF, of any version."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from metaplex.reading.documents import only_graph
from metaplex.reading.records import element_parts
from metaplex.reading.source import Source
from metaplex.reading.tables.table import Parts


def claims(root: Element) -> bool:
    """By its root."""
    return root.tag == "gexf"


def read(source: Source, root: Element) -> Parts:
    """The one graph."""
    graph = only_graph(source, root)

    def attributes_of(kind: str, own: str) -> Iterator[tuple[Element, dict[str, Any]]]:
        declared = graph.findall(f"attributes[@class='{kind}']/attribute")
        names = {key.get("id"): key.get("title") or key.get("id") for key in declared}
        defaults = {names[key.get("id")]: key.findtext("default") for key in declared}
        for element in graph.iter(kind):
            over_time: dict[str | None, dict[str, None]] = {}
            for value in element.findall("attvalues/attvalue"):
                key = value.get("for", value.get("id"))
                over_time.setdefault(names.get(key, key), {})[value.get("value", "")] = None
            # A value that changes over time is no number, and is refused if it is taken as one.
            given = {name: " then ".join(values) for name, values in over_time.items()}
            implied = {own: element.get(own, "1" if own == "weight" else None)}
            yield element, {str(k): v for k, v in (implied | defaults | given).items() if v}

    nodes, edges = attributes_of("node", "label"), attributes_of("edge", "weight")
    return element_parts("gexf", source.name, nodes, edges)
