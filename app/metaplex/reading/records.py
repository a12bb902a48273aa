"""From vertices and edges that carry attributes, whatever held them, to tables."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any
from xml.etree.ElementTree import Element

import pandas as pd

from metaplex.errors import InputError, quoted
from metaplex.network.ids import as_id, listed_ids
from metaplex.network.network import Fraction
from metaplex.network.notice import Notice
from metaplex.reading.tables.table import Parts, Table


def record_parts(
    format_: str, name: str, ids: Sequence[Any], records: Sequence[Mapping[Any, Any]]
) -> Parts:
    """Vertices and their attributes, of which `members` is their internal structure."""
    nested = {
        index: record["members"]
        for index, record in enumerate(records)
        if isinstance(record.get("members"), Mapping)
    }
    flat = [
        {key: value for key, value in record.items() if not isinstance(value, Mapping | None)}
        for record in records
    ]
    members = (
        member_table([(ids[index], attributes) for index, attributes in nested.items()])
        if nested
        else None
    )
    return Parts(format_, vertices=Table.from_records(name, {"id": ids}, flat), members=members)


def member_table(members: Any) -> Table:
    """Members as a long frame, or as a mapping from each vertex to its members' weights."""
    if isinstance(members, pd.DataFrame):
        return Table.from_frame("members", members)
    rows = []
    entries = members.items() if isinstance(members, Mapping) else as_sequences(members, "members")
    for row in entries:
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
    return Table.from_frame("members", frame)


def as_sequences(rows: Any, what: str) -> list[Sequence[Any]]:
    """Some edges, simplices or groups, each as a sequence."""
    return [
        row if isinstance(row, tuple | list) else as_list(row, f"Each of the {what}")
        for row in as_list(rows, what)
    ]


def as_list(values: Any, what: str) -> list[Any]:
    """Some values as a list. Text is no list of letters, nor a frame one of its headers."""
    is_one_value = isinstance(values, str | bytes | Mapping | pd.DataFrame)
    if is_one_value or not isinstance(values, Iterable):
        raise InputError(f"{what} must be a list, not {quoted(values)}.")
    return list(values)


def graph_parts(
    format_: str,
    name: str,
    vertices: Sequence[tuple[Any, Mapping[Any, Any]]],
    edges: Sequence[tuple[Any, Any, Mapping[Any, Any]]],
) -> Parts:
    """A graph, from pairs of id and attributes, and triples of source, target and attributes."""
    for source, target, _ in edges:
        if _is_invalid_id(source) or _is_invalid_id(target):
            ends = quoted((source, target))
            raise InputError(f"{name}: the edge {ends} lacks a source or a target. Fix it.")
    ids = [id_ for id_, _ in vertices]
    parts = record_parts(format_, name, ids, [attributes for _, attributes in vertices])
    keys = {"source": [edge[0] for edge in edges], "target": [edge[1] for edge in edges]}
    parts.edges = Table.from_records(name, keys, [edge[2] for edge in edges])
    parts.is_graph = True
    return parts


def _is_invalid_id(value: Any) -> bool:
    return value is None or isinstance(value, dict | list) or (isinstance(value, str) and not value)


def element_parts(
    format_: str,
    name: str,
    nodes: Iterable[tuple[Element, dict[str, Any]]],
    edges: Iterable[tuple[Element, dict[str, Any]]],
) -> Parts:
    """A graph, from XML elements that each come with their attributes."""
    return graph_parts(
        format_,
        name,
        [(node.get("id"), attributes) for node, attributes in nodes],
        [(edge.get("source"), edge.get("target"), attributes) for edge, attributes in edges],
    )


def labelled_graph_parts(
    format_: str,
    name: str,
    vertices: Mapping[str, Mapping[str, Any]],
    edges: Sequence[tuple[str, str, Mapping[str, Any]]],
) -> Parts:
    """A graph whose file only numbers its vertices. If their labels are unique, those are ids."""
    labels = {number: as_id(attributes.get("label")) for number, attributes in vertices.items()}
    labels_are_unique = all(labels.values()) and len(set(labels.values())) == len(labels)
    if not (labels and labels_are_unique):
        return graph_parts(format_, name, list(vertices.items()), edges)
    unknown = [end for edge in edges for end in edge[:2] if end not in labels]
    if unknown:
        raise InputError(f"{name}: an edge names the unknown vertex {quoted(unknown[0])}. Add it.")
    return graph_parts(
        format_,
        name,
        [(labels[number], attributes) for number, attributes in vertices.items()],
        [(labels[source], labels[target], attributes) for source, target, attributes in edges],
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
    pairs = [(ids[0], ids[1], attributes) for ids, attributes in hyperedges if len(ids) == 2]
    parts = graph_parts(format_, name, vertices, pairs)
    parts.hyperedges = [ids for ids, _ in hyperedges]
    if is_complex:
        message = (
            f"{name} is a simplicial complex. Each simplex that it lists counted as an event, and "
            "so did each face. If those were none, give the events themselves."
        )
        parts.event_notices.append(Notice("repeated_events", message))
    elif any(attributes.get("weight") not in (None, 1) for _, attributes in hyperedges):
        message = (
            f"{name}: counted each hyperedge as one event, whatever its weight. If that says how "
            "often it occurred, list it that often."
        )
        parts.event_notices.append(Notice("repeated_events", message))
    if is_complex or any(len(ids) > 2 for ids, _ in hyperedges):
        parts.groups = [ids for ids, _ in hyperedges if ids]
        if not quiet:
            message = "Took the hyperedges, with all their faces, as a given complex."
            parts.notices.append(Notice("given_complex", message))
    return parts


def parse_fractions(rows: Any) -> tuple[Fraction, ...]:
    """Explicit fractions, from records or triples of face, simplex and fraction."""
    fractions = []
    for row in as_list(rows, "fractions"):
        try:
            cells = [row[key] for key in Fraction._fields] if isinstance(row, Mapping) else row
            face, simplex, fraction = cells
            fractions.append(
                Fraction(tuple(listed_ids(face)), tuple(listed_ids(simplex)), float(fraction))
            )
        except (KeyError, TypeError, ValueError, OverflowError):
            raise InputError(
                f"Each fraction needs a face, a simplex and a number; got {quoted(row)}.",
                "invalid_fractions",
            ) from None
    return tuple(fractions)
