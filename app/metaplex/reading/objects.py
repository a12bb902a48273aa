"""Networks that are already Python objects: frames, lists, and other libraries' graphs."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from metaplex.errors import InputError, quoted
from metaplex.network.ids import as_id, listed_ids
from metaplex.network.network import Fraction
from metaplex.network.notice import Notice
from metaplex.options import ReadOptions
from metaplex.reading.formats import matrix
from metaplex.reading.tables.table import Parts, Table, plain


def network_parts(network: Any, options: ReadOptions | None = None) -> Parts:
    """Edges as a frame, array or list, or a graph of networkx, igraph, XGI or SciPy."""
    libraries = {kind.__module__.partition(".")[0] for kind in type(network).__mro__}
    for library, convert in _GRAPHS.items():
        if library in libraries:
            return convert(network)
    if isinstance(network, np.ndarray):
        if network.ndim != 2 or network.shape[1] not in (2, 3) or network.shape == (2, 3):
            raise InputError(
                f"An array of edges has a row for each, and the shape {network.shape} is in doubt. "
                "Transpose it, or give a list of edges, or an adjacency matrix as a DataFrame."
            )
        network = pd.DataFrame(network, columns=["source", "target", "weight"][: network.shape[1]])
    if isinstance(network, pd.DataFrame):
        if network.index.nlevels > 1 or plain(network.index.name) in ("source", "from"):
            network = network.reset_index()
        if parts := matrix.recognise_frame(network, options or ReadOptions()):
            return parts
        return Parts("frame", Table.of_frame("edges", network))
    return _pairs(sets_of(network, "edges"))


def vertex_parts(vertices: Any) -> Parts:
    """Vertices as a frame, a mapping from id to weight, or a list of ids or of records."""
    if isinstance(vertices, pd.DataFrame):
        table = Table.of_frame("vertices", vertices)
        if vertices.index.name is not None or not isinstance(vertices.index, pd.RangeIndex):
            table.headers.insert(0, as_id(vertices.index.name or "index"))
            table.columns.insert(0, vertices.index.to_series())
        return Parts("frame", vertices=table)
    if isinstance(vertices, pd.Series | Mapping):
        records = [
            {**own, "id": key} if isinstance(own, Mapping) else {"id": key, "weight": own}
            for key, own in vertices.items()
        ]
    else:
        rows = listed(vertices, "vertices")
        records = [dict(row) if isinstance(row, Mapping) else {"id": row} for row in rows]
    return record_parts("objects", "vertices", [row.pop("id", None) for row in records], records)


def record_parts(
    format_: str, name: str, ids: Sequence[Any], records: Sequence[Mapping[Any, Any]]
) -> Parts:
    """Vertices and their attributes, of which `members` is their internal structure."""
    nested = {
        at: record["members"]
        for at, record in enumerate(records)
        if isinstance(record.get("members"), Mapping)
    }
    flat = [
        {key: value for key, value in record.items() if not isinstance(value, Mapping | None)}
        for record in records
    ]
    members = member_table([(ids[at], own) for at, own in nested.items()]) if nested else None
    return Parts(format_, vertices=Table.of_records(name, {"id": ids}, flat), members=members)


def member_table(members: Any) -> Table:
    """Members as a long frame, or as a mapping from each vertex to its members' weights."""
    if isinstance(members, pd.DataFrame):
        return Table.of_frame("members", members)
    rows = []
    for row in members.items() if isinstance(members, Mapping) else sets_of(members, "members"):
        if len(row) == 3:
            rows.append(tuple(row))
        elif len(row) == 2 and isinstance(row[1], Mapping) and row[1]:
            rows += [(row[0], name, weight) for name, weight in row[1].items()]
        else:
            raise InputError(
                f"The members of {quoted(row[0] if row else '')} must be at least one name "
                "with its weight, as in {'adults': 2.5}.",
                "invalid_member",
            )
    frame = pd.DataFrame(rows, columns=["vertex", "member", "weight"], dtype=object)
    return Table.of_frame("members", frame)


def sets_of(rows: Any, what: str) -> list[Sequence[Any]]:
    """Some edges, simplices or groups, each as a sequence."""
    return [
        row if isinstance(row, tuple | list) else listed(row, f"Each of the {what}")
        for row in listed(rows, what)
    ]


def listed(values: Any, what: str) -> list[Any]:
    """Some values as a list. Text is one value, not a list of letters."""
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{what} must be a list, not {quoted(values)}.")
    return list(values)


def _pairs(rows: list[Sequence[Any]]) -> Parts:
    widths = set(map(len, rows))
    if not widths <= {2, 3}:
        odd = next(row for row in rows if len(row) not in (2, 3))
        raise InputError(
            f"The edge {quoted(odd)} is not [u, v] or [u, v, weight]. "
            "Give larger groups as simplices."
        )
    keys = {"source": [row[0] for row in rows], "target": [row[1] for row in rows]}
    if 3 not in widths:
        return Parts("objects", Table.of_records("edges", keys, []))
    keys["weight"] = [row[2] if len(row) == 3 else None for row in rows]
    return Parts("objects", Table.of_records("edges", keys, []), defaults={"link_weight": "weight"})


def graph_parts(
    format_: str,
    name: str,
    vertices: Sequence[tuple[Any, Mapping[Any, Any]]],
    edges: Sequence[tuple[Any, Any, Mapping[Any, Any]]],
) -> Parts:
    """A graph whose vertices and edges carry attributes."""
    if ends := [edge[:2] for edge in edges if edge[0] in (None, "") or edge[1] in (None, "")]:
        raise InputError(f"{name}: the edge {quoted(ends[0])} lacks a source or a target. Mend it.")
    parts = record_parts(format_, name, [v[0] for v in vertices], [v[1] for v in vertices])
    keys = {"source": [edge[0] for edge in edges], "target": [edge[1] for edge in edges]}
    parts.edges = Table.of_records(name, keys, [edge[2] for edge in edges])
    return parts


def labelled_graph_parts(
    format_: str,
    name: str,
    vertices: Mapping[str, Mapping[str, Any]],
    edges: Sequence[tuple[str, str, Mapping[str, Any]]],
) -> Parts:
    """A graph whose file only numbers its vertices. Labels that tell them apart become the ids."""
    labels = {number: as_id(own.get("label")) for number, own in vertices.items()}
    ids = labels if all(labels.values()) and len(set(labels.values())) == len(labels) else {}
    if unknown := [end for edge in edges for end in edge[:2] if ids and end not in ids]:
        raise InputError(f"{name}: an edge names the unknown vertex {quoted(unknown[0])}. Add it.")
    return graph_parts(
        format_,
        name,
        [(ids.get(number, number), own) for number, own in vertices.items()],
        [(ids.get(u, u), ids.get(v, v), own) for u, v, own in edges],
    )


def hypergraph_parts(
    format_: str,
    name: str,
    vertices: Sequence[tuple[Any, Mapping[Any, Any]]],
    hyperedges: Sequence[tuple[list[Any], Mapping[Any, Any]]],
    is_complex: bool,
    quiet: bool = False,
) -> Parts:
    """Hyperedges as a given complex or, if they are all pairs and no complex, as a graph."""
    pairs = [(ids[0], ids[1], own) for ids, own in hyperedges if len(ids) == 2]
    parts = graph_parts(format_, name, vertices, pairs)
    if is_complex or any(len(ids) > 2 for ids, _ in hyperedges):
        parts.groups = [ids for ids, _ in hyperedges if ids]
        if not quiet:
            message = "Took the hyperedges, with all their faces, as a given complex."
            parts.notices.append(Notice("given_complex", message))
    return parts


def _networkx(graph: Any) -> Parts:
    if not hasattr(graph, "nodes"):  # A view of the edges alone.
        edges = [
            (u, v, rest[-1] if rest and isinstance(rest[-1], Mapping) else {})
            for u, v, *rest in graph
        ]
        return graph_parts("networkx", "the edges", [], edges)
    vertices, edges = list(graph.nodes(data=True)), list(graph.edges(data=True))
    return graph_parts("networkx", "the graph", vertices, edges)


def _igraph(graph: Any) -> Parts:
    ids = graph.vs["name"] if "name" in graph.vs.attributes() else list(range(graph.vcount()))
    vertices = [(ids[vertex.index], vertex.attributes()) for vertex in graph.vs]
    edges = [(ids[edge.source], ids[edge.target], edge.attributes()) for edge in graph.es]
    return graph_parts("igraph", "the graph", vertices, edges)


def _xgi(hypergraph: Any) -> Parts:
    vertices = [(node, hypergraph.nodes[node]) for node in hypergraph.nodes]
    edges = hypergraph.edges
    hyperedges = [(list(edges.members(edge)), edges[edge]) for edge in edges]
    is_complex = type(hypergraph).__name__ == "SimplicialComplex"
    return hypergraph_parts("xgi", "the hypergraph", vertices, hyperedges, is_complex)


_GRAPHS = {"networkx": _networkx, "igraph": _igraph, "xgi": _xgi, "scipy": matrix.of_sparse}


def fractions_of(rows: Any) -> tuple[Fraction, ...]:
    """Explicit fractions, from records or triples of face, simplex and fraction."""
    found = []
    for row in listed(rows, "fractions"):
        try:
            cells = [row[key] for key in Fraction._fields] if isinstance(row, Mapping) else row
            face, simplex, fraction = cells
            found.append(
                Fraction(tuple(listed_ids(face)), tuple(listed_ids(simplex)), float(fraction))
            )
        except (KeyError, TypeError, ValueError, OverflowError):
            raise InputError(
                f"Each fraction needs a face, a simplex and a number; got {quoted(row)}.",
                "invalid_fractions",
            ) from None
    return tuple(found)
