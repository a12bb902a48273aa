"""Write a complex's vertices and edges as GraphML, with the groups as their attributes.

Gephi skips hyperedges, and neither its partitions nor its filters look into a list. So a group is
its rank, and a vertex's groups are a text that a regular expression can search.
"""

import json
import re
from typing import Any, BinaryIO
from xml.sax.saxutils import escape

import pyarrow as pa

from metaplex.core.complex import Complex
from metaplex.errors import InputError, quoted
from metaplex.writing.batches import batches
from metaplex.writing.group_attributes import group_attributes
from metaplex.writing.recipe import RECIPE_KEY, recipe_of
from metaplex.writing.text_columns import (
    TEXT,
    concatenate,
    escape_matching,
    format_values,
    raw_bytes,
)
from metaplex.writing.writer import Writer

_FORBIDDEN_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_NEEDS_ESCAPING = '[&<>"\\x00-\\x1f\ufffe\uffff]'
_SIMPLEX_ATTRIBUTES = {"weight": "double", "upper_degree": "long", "facet": "boolean"}
_TYPES = {pa.int64(): "long", pa.float64(): "double", TEXT: "string"}


def write(complex_: Complex, file: BinaryIO) -> None:
    """Write the 1-skeleton. An edge's `upper_degree` counts its admitted triangles."""
    ids = escape_matching(complex_.network.ids, _NEEDS_ESCAPING, _escape)
    labels = escape_matching(complex_.network.labels, _NEEDS_ESCAPING, _escape)
    of_groups = group_attributes(complex_)
    file.write(_header(complex_, of_groups).encode())
    for dim, offset, vertices, attributes in batches(complex_, max_dim=1):
        texts = {name: format_values(column) for name, column in attributes.items()}
        first_ids = ids.take(vertices[:, 0])
        if dim == 0:
            tag = "node"
            pieces = ['<node id="', first_ids, '">']
            texts["label"] = labels.take(vertices[:, 0])
        else:
            tag = "edge"
            pieces = ['<edge source="', first_ids, '" target="', ids.take(vertices[:, 1]), '">']
        for name, text in texts.items():
            pieces += [f'<data key="{tag}_{name}">', text, "</data>"]
        first_row = offset - dim * len(ids)
        for name, column in of_groups[dim].items():
            text = column.slice(first_row, len(vertices)).cast(TEXT)
            data = concatenate(f'<data key="{tag}_{name}">', text, "</data>")
            pieces.append(data.fill_null(""))
        file.write(raw_bytes(concatenate(*pieces, f"</{tag}>\n")))
    file.write(b"</graph></graphml>\n")


def _header(complex_: Complex, of_groups: tuple[dict[str, Any], dict[str, Any]]) -> str:
    """All that comes before the first node: the attributes' declarations, and the recipe."""
    node_types, edge_types = (
        _SIMPLEX_ATTRIBUTES | {name: _TYPES[column.type] for name, column in columns.items()}
        for columns in of_groups
    )
    if complex_.network.link_weights is not None:
        edge_types["link_weight"] = "double"
    types_by_tag = {
        "node": node_types | {"label": "string"},
        "edge": edge_types if complex_.dim else {},
        "graph": {RECIPE_KEY: "string"},
    }
    declarations = [
        f'<key id="{tag}_{name}" for="{tag}" attr.name="{name}" attr.type="{type_}"/>'
        for tag, types in types_by_tag.items()
        for name, type_ in types.items()
    ]
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        *declarations,
        '<graph edgedefault="undirected">',
        f'<data key="graph_{RECIPE_KEY}">{escape(_recipe_json(complex_))}</data>\n',
    ]
    return "\n".join(lines)


def _recipe_json(complex_: Complex) -> str:
    """The recipe, plus what GraphML has no place for: members, and a given complex's facets."""
    recipe = recipe_of(complex_) | {"members": complex_.network.all_members()}
    if recipe["given"]:
        recipe["simplices"] = []
        for dim, level in enumerate(complex_.levels[2:], 2):
            facets = level.vertices[complex_.facets(dim)]
            recipe["simplices"] += complex_.network.ids[facets].tolist()
    return json.dumps(recipe)


def _escape(text: str) -> str:
    if _FORBIDDEN_IN_XML.search(text):
        raise InputError(f"XML cannot hold the control character in {quoted(text)}. Export as HIF.")
    return escape(text, {'"': "&quot;", "\r": "&#13;", "\n": "&#10;", "\t": "&#9;"})


WRITER = Writer(write)
