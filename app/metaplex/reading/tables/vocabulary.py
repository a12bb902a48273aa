"""The headers that people and their tools give to columns, as `table.plain` writes them."""

import re
from collections.abc import Sequence

from metaplex.reading.tables.table import plain

_ENDS = [
    ("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("src", "tgt"),
    ("source", "destination"), ("origin", "destination"), ("origin", "dest"),
    ("resource", "consumer"), ("prey", "predator"), ("sender", "receiver"),
    ("sender", "recipient"), ("ego", "alter"), ("start", "end"), ("tail", "head"),
    ("parent", "child"), ("citing", "cited"), ("bait", "prey"), ("plant", "pollinator"),
    ("host", "parasite"), ("exporter", "importer"), ("left", "right"),
]  # fmt: skip
_AFFIX = re.compile(r"^(?:node|vertex)(?=...)|(?:nodeid|node|vertex|id|name)$")
SHORT_ENDS = [("u", "v"), ("i", "j"), ("v1", "v2"), ("x1", "x2")]
"""These may as well be ids, so they are a header only where no other row holds them."""

IDS = ("id", "nodeid", "vertexid", "node", "vertex", "key", "name", "nodes", "species")
LABELS = ("label", "name", "title", "displayname")
WEIGHTS = ("weight", "weights", "concentration", "nodeweight", "vertexweight")
LINK_WEIGHTS = ("weight", "weights", "linkweight", "edgeweight")
TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "gesamt", "totale", "totaal")
VERTEX_HEADERS = frozenset(IDS + LABELS + WEIGHTS)
NOT_QUANTITIES = frozenset(
    [
        *("", "unnamed0", "index", "id", "suid", "label", "name", "x", "y", "z"),
        *("lat", "lon", "lng", "long", "latitude", "longitude"),
        *("group", "cluster", "community", "class", "modularityclass", "bipartite"),
    ]
)
"""A column of numbers by one of these names is never taken as the weight unasked."""


def named_ends(headers: Sequence[str]) -> tuple[int, int] | None:
    """The columns that are called source and target, or the like."""
    for names in ([plain(h) for h in headers], [_AFFIX.sub("", plain(h)) for h in headers]):
        for one, other in _ENDS:
            if one in names and other in names:
                return names.index(one), names.index(other)
    return None


def paired_ends(headers: Sequence[str]) -> tuple[int, int] | None:
    """The first neighbours that are called as `node1` and `node2`, or `FamilyA` and `FamilyB`."""
    names = [plain(header).removesuffix("id") for header in headers]
    for at in range(len(names) - 1):
        one, other = names[at : at + 2]
        if (one, other) in SHORT_ENDS:
            return at, at + 1
        stem = one[:-1]
        if stem == other[:-1] and stem.isalpha() and one[-1:] + other[-1:] in ("12", "ab"):
            return at, at + 1
    return None
