"""GraphML and GEXF, of any version. Entities are refused, never expanded."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from metaplex.errors import counted, quoted
from metaplex.network.notice import Notice
from metaplex.reading.formats import exported
from metaplex.reading.objects import graph_parts
from metaplex.reading.source import Source
from metaplex.reading.tables.table import Parts
from metaplex.writing.recipe import KEY


def declared_encoding(data: bytes) -> str | None:
    """The encoding that an XML declaration names, if that can be the one it is written in."""
    found = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", data)
    return found[1].decode() if found and not found[1].lower().startswith(b"utf") else None


def read(source: Source) -> Parts:
    """Either format, told by the root element."""
    try:
        root = ElementTree.fromstring(re.sub(rb"^\s*<\?xml[^>]*\?>", b"", source.data))
    except DefusedXmlException:
        raise source.error("it declares XML entities, which are not read. Remove them.") from None
    except ParseError as error:
        raise source.error(
            f"it is not well-formed XML: {error}. Mend it, or export it again."
        ) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag not in ("graphml", "gexf"):
        raise source.error(f"it is XML with the root {quoted(root.tag)}, not GraphML or GEXF.")
    if len(graphs := root.findall("graph")) != 1:
        raise source.error(f"it holds {len(graphs)} graphs. Save exactly one in it.")
    return (_graphml if root.tag == "graphml" else _gexf)(source, root, graphs[0])


def _graphml(source: Source, root: Element, graph: Element) -> Parts:
    keys = root.findall("key")

    def attributes_of(kind: str) -> Iterator[tuple[Element, dict[str, Any]]]:
        own = {key.get("id"): key for key in keys if key.get("for", "all") in (kind, "all")}
        names = {id_: key.get("attr.name") or id_ for id_, key in own.items()}
        defaults = {names[id_]: key.findtext("default") for id_, key in own.items()}
        for element in graph.iter(kind):
            given = {names.get(d.get("key"), d.get("key")): d.text for d in element.findall("data")}
            if drawn := element.findtext("data/*/NodeLabel"):  # yEd keeps labels in its graphics.
                given.setdefault("label", drawn)
            yield element, {str(k): v for k, v in (defaults | given).items() if v and v.strip()}

    parts = _parts("graphml", source, attributes_of("node"), attributes_of("edge"))
    if hyperedges := len(graph.findall(".//hyperedge")):
        message = f"Dropped {counted(hyperedges, 'hyperedge')}; give groups as HIF or simplices."
        parts.notices.append(Notice("hyperedges", message))
    if recipe := next(attributes_of("graph"))[1].get(KEY):
        exported.restore(parts, recipe, source.name)
    return parts


def _gexf(source: Source, _: Element, graph: Element) -> Parts:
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

    return _parts("gexf", source, attributes_of("node", "label"), attributes_of("edge", "weight"))


def _parts(
    format_: str,
    source: Source,
    nodes: Iterator[tuple[Element, dict[str, Any]]],
    edges: Iterator[tuple[Element, dict[str, Any]]],
) -> Parts:
    return graph_parts(
        format_,
        source.name,
        [(node.get("id"), attributes) for node, attributes in nodes],
        [(edge.get("source"), edge.get("target"), attributes) for edge, attributes in edges],
    )
