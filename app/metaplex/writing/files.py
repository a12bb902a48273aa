"""Write a complex as HIF or GraphML, or any table as CSV, Parquet or JSON."""

import json
import re
from collections.abc import Iterator
from typing import Any
from xml.sax.saxutils import escape, quoteattr

import pandas as pd

from metaplex.core.complex import Complex
from metaplex.errors import InputError, quoted
from metaplex.runtime.progress import report
from metaplex.writing.recipe import KEY, recipe_of
from metaplex.writing.spreadsheet import to_csv

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_GRAPHML_TYPES = {str: "string", float: "double", int: "long", bool: "boolean"}


def attributes(complex_: Complex, dim: int) -> Iterator[tuple[list[str], dict[str, Any]]]:
    """Each simplex of a dimension, with all that other tools may want to know of it."""
    network, level = complex_.network, complex_.levels[dim]
    columns = {
        "weight": level.weights,
        "upper_degree": complex_.upper_degrees[dim],
        "facet": complex_.facets(dim),
    }
    if dim == 0:
        columns["label"] = network.labels
    if dim == 1 and network.link_weights is not None:
        columns["link_weight"] = network.link_weights
    if level.evidence:
        columns |= level.evidence._asdict()
    report("Exporting", dim, len(complex_.levels))
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    for ids, row in zip(network.ids[level.vertices].tolist(), rows, strict=True):
        yield ids, dict(zip(columns, row, strict=True))


def to_hif(complex_: Complex) -> bytes:
    """Every face is an edge. Weights are in `attrs` too, the only place where XGI looks."""
    members, nodes, incidences = complex_.network.all_members(), [], []
    edges: list[dict[str, Any]] = []
    for dim in range(len(complex_.levels)):
        for ids, own in attributes(complex_, dim):
            if dim == 0:
                inside = {"members": members[ids[0]]} if ids[0] in members else {}
                nodes.append({"node": ids[0], "weight": own["weight"], "attrs": own | inside})
            incidences += [{"edge": len(edges), "node": id_} for id_ in ids]
            edges.append({"edge": len(edges), "weight": own["weight"], "attrs": own})
    about = {"network-type": "asc", "metadata": {KEY: recipe_of(complex_)}}
    return json.dumps(about | {"nodes": nodes, "edges": edges, "incidences": incidences}).encode()


def to_graphml(complex_: Complex) -> bytes:
    """The vertices and edges. An edge's `upper_degree` counts its admitted triangles."""
    recipe = recipe_of(complex_) | {"members": complex_.network.all_members()}
    if recipe["given"]:
        recipe["simplices"] = [
            ids
            for dim in range(2, len(complex_.levels))
            for ids in complex_.network.ids[
                complex_.levels[dim].vertices[complex_.facets(dim)]
            ].tolist()
        ]
    keys: dict[tuple[str, str], str] = {}
    body = []
    for dim, kind, ends in ((0, "node", ["id"]), (1, "edge", ["source", "target"]))[
        : complex_.dim + 1
    ]:
        for ids, own in attributes(complex_, dim):
            keys |= {(kind, name): _GRAPHML_TYPES[type(value)] for name, value in own.items()}
            named = " ".join(
                f"{end}={quoteattr(_for_xml(id_))}" for end, id_ in zip(ends, ids, strict=True)
            )
            data = "".join(
                f'<data key="{kind}_{name}">{_text(value)}</data>' for name, value in own.items()
            )
            body.append(f"<{kind} {named}>{data}</{kind}>")
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        *(
            f'<key id="{kind}_{name}" for="{kind}" attr.name="{name}" attr.type="{type_}"/>'
            for (kind, name), type_ in (keys | {("graph", KEY): "string"}).items()
        ),
        '<graph edgedefault="undirected">',
        f'<data key="graph_{KEY}">{escape(json.dumps(recipe))}</data>',
        *body,
        "</graph></graphml>\n",
    ]
    return "\n".join(lines).encode()


def whole_table(complex_: Complex, simplices: pd.DataFrame) -> pd.DataFrame:
    """The table of all simplices, with the three columns that let it be imported again."""
    network = complex_.network
    table = simplices.assign(link_weight=float("nan"), members=None, **{KEY: None})
    if network.link_weights is not None:
        table.loc[table["dim"] == 1, "link_weight"] = network.link_weights
    members = network.all_members()
    table.loc[[network.positions[id_] for id_ in members], "members"] = list(
        map(json.dumps, members.values())
    )
    table.loc[0, KEY] = json.dumps(recipe_of(complex_))
    return table


def table_bytes(table: pd.DataFrame, format_: str) -> bytes:
    """A table as CSV, Parquet, or a JSON list of rows."""
    if format_ == "csv":
        return to_csv(table).encode()
    if format_ == "parquet":
        return bytes(table.to_parquet(index=False))
    rows = table.astype(object).where(table.notna(), None).to_dict("records")
    return json.dumps(rows, allow_nan=False).encode()


def _text(value: Any) -> str:
    return (
        escape(_for_xml(value), {"\r": "&#13;"}) if isinstance(value, str) else repr(value).lower()
    )


def _for_xml(text: str) -> str:
    if _NOT_XML.search(text):
        raise InputError(f"XML cannot hold the control character in {quoted(text)}. Export as HIF.")
    return text
