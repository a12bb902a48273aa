"""Write a complex's vertices and edges as GraphML."""

import json
import re
from typing import BinaryIO
from xml.sax.saxutils import escape

from metaplex.core.complex import Complex
from metaplex.errors import InputError, quoted
from metaplex.writing.batches import as_text, batches, content, escaped, joined
from metaplex.writing.recipe import KEY, recipe_of

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_SPECIAL = '[&<>"\\x00-\\x1f\ufffe\uffff]'
_SHARED = {"weight": "double", "upper_degree": "long", "facet": "boolean"}


def write(complex_: Complex, file: BinaryIO) -> None:
    """An edge's `upper_degree` counts its admitted triangles."""
    network = complex_.network
    ids, labels = (escaped(names, _SPECIAL, _escape) for names in (network.ids, network.labels))
    links = {} if network.link_weights is None else {"link_weight": "double"}
    keys = {
        "node": _SHARED | {"label": "string"},
        "edge": _SHARED | links if complex_.dim else {},
        "graph": {KEY: "string"},
    }
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        *(
            f'<key id="{kind}_{name}" for="{kind}" attr.name="{name}" attr.type="{type_}"/>'
            for kind, own in keys.items()
            for name, type_ in own.items()
        ),
        '<graph edgedefault="undirected">',
        f'<data key="graph_{KEY}">{escape(_recipe(complex_))}</data>\n',
    ]
    file.write("\n".join(lines).encode())
    for dim, _, vertices, columns in batches(complex_, 1):
        texts = {name: as_text(column) for name, column in columns.items()}
        ends = list(map(ids.take, vertices.T))
        if dim:
            kind, named = "edge", ['source="', ends[0], '" target="', ends[1]]
        else:
            kind, named, texts["label"] = "node", ['id="', ends[0]], labels.take(vertices[:, 0])
        data = ((f'<data key="{kind}_{name}">', text, "</data>") for name, text in texts.items())
        parts = (part for one in data for part in one)
        file.write(content(joined(f"<{kind} ", *named, '">', *parts, f"</{kind}>\n")))
    file.write(b"</graph></graphml>\n")


def _recipe(complex_: Complex) -> str:
    recipe = recipe_of(complex_) | {"members": complex_.network.all_members()}
    if recipe["given"]:
        levels = enumerate(complex_.levels[2:], 2)
        facets = (level.vertices[complex_.facets(dim)] for dim, level in levels)
        recipe["simplices"] = [
            ids for rows in facets for ids in complex_.network.ids[rows].tolist()
        ]
    return json.dumps(recipe)


def _escape(text: str) -> str:
    if _NOT_XML.search(text):
        raise InputError(f"XML cannot hold the control character in {quoted(text)}. Export as HIF.")
    return escape(text, {'"': "&quot;", "\r": "&#13;", "\n": "&#10;", "\t": "&#9;"})
