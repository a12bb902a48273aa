"""GML. networkx refuses what igraph writes, and igraph is GPL, so this is read here."""

import html
import re
from typing import Any

from metaplex.errors import quoted
from metaplex.network.ids import as_id
from metaplex.reading.json_text import MOST_NESTING
from metaplex.reading.records import labelled_graph_parts
from metaplex.reading.request import Request
from metaplex.reading.source import Source
from metaplex.reading.tables.table import Parts

ENDINGS = (".gml",)
_TOKEN = re.compile(r'"[^"]*"|[\[\]]|#[^\n]*|[^\s\[\]"]+|"')
_ENTITY = re.compile(r"&#?\w{1,10};")
Pairs = list[tuple[str, Any]]


def claims(source: Source) -> bool:
    """By the list `graph`, under any comments."""
    return bool(re.match(rb"(?:(?:#|Creator\b|Version\b)[^\n]*\n\s*+)*+graph\s*\[", source.opening))


def read(source: Source, _: Request) -> Parts:
    """The file's one graph."""
    graphs = [value for key, value in _parse(source) if key == "graph" and isinstance(value, list)]
    if len(graphs) != 1:
        raise source.error(f"it holds {len(graphs)} GML graphs. Save exactly one in it.")
    vertices: dict[str, dict[str, Any]] = {}
    edges = []
    for kind, pairs in graphs[0]:
        if kind in ("node", "edge") and isinstance(pairs, list):
            own = {key: value for key, value in pairs if isinstance(value, str)}
            if kind == "edge":
                edges.append((as_id(own.pop("source", "")), as_id(own.pop("target", "")), own))
            elif (id_ := as_id(own.pop("id", ""))) in vertices:
                raise source.error(
                    f"two vertices have the id {quoted(id_)}. Keep one.", "repeated_id"
                )
            else:
                vertices[id_] = own
    parts = labelled_graph_parts("gml", source.name, vertices, edges)
    parts.defaults["decimal"] = "."
    return parts


def _parse(source: Source) -> Pairs:
    text = source.data.decode()
    open_lists: list[Pairs] = [[]]
    key = None
    for match in _TOKEN.finditer(text):
        token, fault = match[0], None
        if token.startswith("#"):
            continue
        if token == '"':
            fault = "a quotation mark is never closed"
        elif key is None and token == "]" and len(open_lists) > 1:
            open_lists.pop()
        elif token == "]" or (key is None and token[0] in '["'):
            fault = f"{quoted(token)} stands where a key or value should"
        elif key is None:
            key = token
        elif token != "[":
            value = _ENTITY.sub(lambda entity: html.unescape(entity[0]), token.strip('"'))
            open_lists[-1].append((key, value))
            key = None
        elif len(open_lists) > MOST_NESTING:
            fault = f"lists are nested more than {MOST_NESTING} deep"
        else:
            open_lists[-1].append((key, []))
            open_lists.append(open_lists[-1][-1][1])
            key = None
        if fault:
            row = text.count("\n", 0, match.start()) + 1
            raise source.error(f"row {row} is not GML: {fault}. Mend it.")
    if key is not None or len(open_lists) > 1:
        raise source.error("it ends before its last `]`, so it may be cut off. Copy it again.")
    return open_lists[0]
