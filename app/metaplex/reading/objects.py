"""Networks that are already Python objects: frames, lists, and other libraries' graphs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from metaplex.errors import InputError, quoted
from metaplex.network.ids import as_id
from metaplex.network.notice import Notice
from metaplex.reading import frames
from metaplex.reading.layouts import adjacency_list, groups, matrix
from metaplex.reading.records import (
    as_list,
    as_sequences,
    graph_parts,
    hypergraph_parts,
    member_table,
    record_parts,
)
from metaplex.reading.request import Request
from metaplex.reading.tables import lists, vocabulary
from metaplex.reading.tables.numbers import is_missing, is_number
from metaplex.reading.tables.table import Parts, Table
from metaplex.runtime.objects import are_plain_collections

_ROWS_SEARCHED = 1000


def network_parts(network: Any, request: Request) -> Parts:
    """Edges as a frame, array or list, or a graph of networkx, igraph, XGI or SciPy."""
    libraries = {kind.__module__.partition(".")[0] for kind in type(network).__mro__}
    if "scipy" in libraries:
        return matrix.from_sparse(network, request)
    for library, convert in _CONVERTERS.items():
        if library in libraries:
            return convert(network)
    if request.projects:
        network = _in_usual_form(network, request)
    if isinstance(network, np.ndarray):
        return frames.from_array(network, request)
    if isinstance(network, pd.DataFrame):
        return frames.from_frame(network, request)
    layout = request.options.input_format
    if layout == "adjlist":
        if isinstance(network, Mapping):
            network = [[vertex, *neighbours] for vertex, neighbours in network.items()]
        return adjacency_list.from_rows("the lists", as_sequences(network, "rows"))
    if layout == "matrix":
        return frames.from_array(np.array(as_sequences(network, "rows"), object), request)
    if layout == "groups" or (request.projects and isinstance(network, Mapping | pd.Series)):
        parts = group_parts(network, "groups")
        parts.applied.add("input_format")
        return parts
    return row_parts(network if isinstance(network, list) else as_list(network, "edges"), request)


def _in_usual_form(events: Any, request: Request) -> Any:
    """Events in a Series of text, or a mapping of columns, as a frame; an array's as a list."""
    if isinstance(events, np.ndarray) and events.ndim == 1 and events.dtype == object:
        return list(events)
    if isinstance(events, pd.Series) and all(map(pd.api.types.is_scalar, lists.sample(events))):
        return events.to_frame("members" if events.name is None else events.name)
    if isinstance(events, Mapping) and are_columns(events, request.options.item):
        return pd.DataFrame(events)
    return events


def are_columns(named: Mapping[Any, Any], item: str | None = None) -> bool:
    """Whether lists of one length are a table's columns, as from `to_dict("list")`."""
    columns = list(islice(named.values(), _ROWS_SEARCHED))
    if not all(isinstance(column, list | tuple) for column in columns):
        return False
    if len(set(map(len, columns))) != 1:
        return False
    titles = list(map(as_id, islice(named, _ROWS_SEARCHED)))
    are_titled = any(map(vocabulary.is_item, titles)) and any(map(vocabulary.is_event, titles))
    return bool(item) or are_titled or are_matrix_rows(columns)


def row_parts(rows: list[Any], request: Request, format_: str = "objects") -> Parts:
    """A list of edges, of groups, or of records that make a table of events."""
    options = request.options
    if rows and isinstance(rows[0], Iterator):  # Sampling would use them up.
        rows = as_sequences(rows, "rows")
    sample = rows[:: -(1 + len(rows) // _ROWS_SEARCHED)]
    if sample and all(isinstance(row, Mapping) for row in sample):
        if options.item or options.event or not any("source" in row for row in sample):
            return Parts(format_, record_table("the records", rows))
        return edge_parts(rows)
    if options.item or options.event:
        return Parts(format_, Table.from_frame("the rows", _numbered_frame(rows)))
    sample = as_sequences(sample, "events" if request.finds_events else "edges")
    if request.finds_events and not options.missing_id and are_matrix_rows(sample):
        return frames.from_frame(pd.DataFrame(as_sequences(rows, "rows")), request)
    if not _are_groups(sample, request):
        return edge_parts(rows)
    parts = group_parts(rows, "groups", format_)
    if not request.projects:
        message = "Took the lists, which are not all pairs, with their faces as a given complex."
        parts.notices.append(Notice("given_complex", message))
        parts.groups = groups.without_repeats("the lists", rows, parts.notices)
    elif _are_two_mode_pairs(sample):
        message = (
            "Took each pair as an event of two, though no id comes both first and second. "
            "If a pair is an event and one of its members, set item to the member's place, 1 or 2."
        )
        parts.notices.append(Notice("event_column", message))
    return parts


def group_parts(given: Any, what: str, format_: str = "objects") -> Parts:
    """Groups in a list, or by name in a mapping or a Series."""
    names = None
    if isinstance(given, Mapping):
        names, given = list(given), list(given.values())
    elif isinstance(given, pd.Series) and not isinstance(given.index, pd.RangeIndex):
        names = given.index.tolist()
    rows = given if isinstance(given, list) else as_list(given, what)
    if not are_plain_collections(rows):
        rows = as_sequences(rows, what)
    return Parts(format_, groups=rows, group_names=names)


def record_table(name: str, rows: list[Any]) -> Table:
    """A table whose rows are mappings."""
    if not all(isinstance(row, Mapping) for row in rows):
        raise InputError(f"{name}: only some of the rows are records. Write them all alike.")
    return replace(Table.from_records(name, {}, rows), has_key_columns=False)


def _numbered_frame(rows: list[Any]) -> pd.DataFrame:
    frame = pd.DataFrame(as_sequences(rows, "rows"), dtype=object)
    return frame.rename(columns=lambda column: column + 1)


def _are_groups(rows: list[Sequence[Any]], request: Request) -> bool:
    """Whether rows list members. A float, or a number after two names, is an edge's weight."""
    kinds = {type(cell) for row in rows for cell in row}
    if not rows or any(issubclass(kind, Mapping) for kind in kinds):
        return False
    lengths = set(map(len, rows))
    thirds = [row[2] for row in rows if len(row) == 3]
    may_be_edges = lengths <= {2, 3} and all(map(_may_be_weight, thirds))
    if request.finds_events:
        numbers = [cell for cell in thirds if not isinstance(cell, str) and not is_missing(cell)]
        has_floats = any(isinstance(cell, float | np.floating) for cell in numbers)
        has_names = all(isinstance(row[0], str) for row in rows if len(row))
        return not (may_be_edges and numbers and (has_floats or has_names))
    if may_be_edges or request.options.link_weight or len(kinds) > 1 or float in kinds:
        return False
    larger = [row for row in rows if len(row) > 3 or (len(row) == 3 and not _may_be_weight(row[2]))]
    return request.projects or (len(lengths) > 1 and len(larger) > 1)


def _are_two_mode_pairs(rows: list[Sequence[Any]]) -> bool:
    if len(rows) < 3 or set(map(len, rows)) != {2}:
        return False
    firsts, seconds = (set(map(as_id, side)) for side in zip(*rows, strict=True))
    return firsts.isdisjoint(seconds) and min(len(firsts), len(seconds)) < len(rows)


def are_matrix_rows(rows: Sequence[Sequence[Any]]) -> bool:
    """Whether the rows hold only 0 and 1, or numbers with more zeros than there are rows."""
    if len(set(map(len, rows))) != 1 or len(rows[0]) < 3:
        return False
    cells = [cell for row in rows for cell in row]
    if not all(isinstance(cell, int | float | np.bool_ | np.number) for cell in cells):
        return False
    values = {cell for cell in set(cells) if not is_missing(cell)}  # A pivot has NaN for absent.
    return values <= {0, 1} or (len(rows[0]) > 3 and cells.count(0) > len(rows))


def _may_be_weight(cell: Any) -> bool:
    return is_missing(cell) or is_number(cell)


def vertex_parts(vertices: Any) -> Parts:
    """Vertices as a frame, a mapping from id to weight, or a list of ids or of records."""
    if isinstance(vertices, Parts):
        return vertices
    if isinstance(vertices, pd.DataFrame):
        table = Table.from_frame("vertices", vertices)
        if vertices.index.name is not None or not isinstance(vertices.index, pd.RangeIndex):
            table.headers.insert(0, as_id(vertices.index.name or "index"))
            table.columns.insert(0, vertices.index.to_series())
        return Parts("frame", vertices=table)
    if isinstance(vertices, pd.Series | Mapping):
        records = [
            {**value, "id": key} if isinstance(value, Mapping) else {"id": key, "weight": value}
            for key, value in vertices.items()
        ]
    else:
        rows = as_list(vertices, "vertices")
        records = [dict(row) if isinstance(row, Mapping) else {"id": row} for row in rows]
    ids = [record.pop("id", None) for record in records]
    return record_parts("objects", "vertices", ids, records)


def column_parts(columns: dict[str, list[Any]], members: list[tuple[Any, Any]]) -> Parts:
    """Vertices as columns, the ids first, and some vertices' members."""
    filled = {
        key: value for key, value in columns.items() if any(cell is not None for cell in value)
    }
    table = Table.from_records("vertices", filled, [])
    return Parts("objects", vertices=table, members=member_table(members) if members else None)


def edge_parts(edges: Any) -> Parts:
    """A list of edges, each two ids and perhaps a link weight."""
    edges = as_list(edges, "edges")
    if edges and all(isinstance(edge, Mapping) for edge in edges):
        records = [dict(edge) for edge in edges]
        triples = [(row.pop("source", None), row.pop("target", None), row) for row in records]
        parts = graph_parts("objects", "edges", [], triples)
        return replace(parts, vertices=None, is_graph=False)
    rows = as_sequences(edges, "edges")
    widths = set(map(len, rows))
    if not widths <= {2, 3}:
        bad_edge = next(row for row in rows if len(row) not in (2, 3))
        raise InputError(
            f"The edge {quoted(bad_edge)} is not [u, v] or [u, v, weight]. "
            "If the rows are groups, set input_format to groups, or give them as simplices."
        )
    keys = {"source": [row[0] for row in rows], "target": [row[1] for row in rows]}
    if 3 not in widths:
        return Parts("objects", Table.from_records("edges", keys, []))
    keys["weight"] = [row[2] if len(row) == 3 else None for row in rows]
    return Parts(
        "objects", Table.from_records("edges", keys, []), defaults={"link_weight": "weight"}
    )


def _from_networkx(graph: Any) -> Parts:
    if not hasattr(graph, "nodes"):  # A view of the edges alone.
        edges = [
            (u, v, rest[-1] if rest and isinstance(rest[-1], Mapping) else {})
            for u, v, *rest in graph
        ]
        return graph_parts("networkx", "the edges", [], edges)
    vertices = list(graph.nodes(data=True))
    edges = list(graph.edges(data=True))
    return graph_parts("networkx", "the graph", vertices, edges)


def _from_igraph(graph: Any) -> Parts:
    ids = graph.vs["name"] if "name" in graph.vs.attributes() else list(range(graph.vcount()))
    vertices = [(ids[vertex.index], vertex.attributes()) for vertex in graph.vs]
    edges = [(ids[edge.source], ids[edge.target], edge.attributes()) for edge in graph.es]
    return graph_parts("igraph", "the graph", vertices, edges)


def _from_xgi(hypergraph: Any) -> Parts:
    vertices = [(node, hypergraph.nodes[node]) for node in hypergraph.nodes]
    edges = hypergraph.edges
    hyperedges = [(list(edges.members(edge)), edges[edge]) for edge in edges]
    is_complex = type(hypergraph).__name__ == "SimplicialComplex"
    parts = hypergraph_parts("xgi", "the hypergraph", vertices, hyperedges, is_complex)
    return replace(parts, group_names=list(edges))


_CONVERTERS = {"networkx": _from_networkx, "igraph": _from_igraph, "xgi": _from_xgi}
