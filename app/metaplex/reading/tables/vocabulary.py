"""The headers that people and their tools give to columns, as `table.plain` writes them."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations

from metaplex.reading.tables.table import plain

_ENDS = [
    ("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("src", "tgt"),
    ("source", "destination"), ("origin", "destination"), ("origin", "dest"),
    ("resource", "consumer"), ("prey", "predator"), ("sender", "receiver"),
    ("sender", "recipient"), ("ego", "alter"), ("start", "end"), ("tail", "head"),
    ("parent", "child"), ("citing", "cited"), ("bait", "prey"), ("exporter", "importer"),
    ("left", "right"), ("follower", "followee"), ("follower", "followed"), ("caller", "callee"),
]  # fmt: skip
TWO_MODE_ENDS = [("plant", "pollinator"), ("host", "parasite")]
_AFFIX = re.compile(r"^(?:node|vertex)(?=...)|(?:nodeid|node|vertex|id|name)$")
_SHORT_ENDS = [("u", "v"), ("i", "j"), ("v1", "v2"), ("x1", "x2")]
"""These may as well be ids, so they are a header only where no other row holds them."""
_TWIN_WORDS = [("a", "b"), ("1", "2"), ("i", "j"), ("x", "y"), ("one", "two"), *_ENDS]
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^\W\d_]+")

IDS = ("id", "nodeid", "vertexid", "node", "vertex", "key", "name", "nodes", "species")
LABELS = ("label", "name", "title", "displayname")
WEIGHTS = ("weight", "weights", "concentration", "nodeweight", "vertexweight")
LINK_WEIGHTS = ("weight", "weights", "linkweight", "edgeweight")
TOTALS: tuple[str, ...] = (
    "total",
    "totals",
    "grandtotal",
    "sum",
    "summe",
    "gesamt",
    "totale",
    "totaal",
)
TOTALS += tuple(
    f"{side}{word}"
    for side in ("row", "col", "column")
    for word in ("total", "totals", "sum", "sums")
)
PERHAPS_TOTALS = ("", "all", "degree", "margin", "n", "count", "overall")
ROW_NAMES = ("", "unnamed0", "index")
ROW_IDS = ("id", "edge", "edgeid", "linkid", "suid", "row", "rowid", "key", "no", "nr", "record")
VERTEX_HEADERS = frozenset(IDS + LABELS + WEIGHTS)
NOT_QUANTITIES = frozenset(
    [
        *("", "unnamed0", "index", "id", "suid", "label", "name", "x", "y", "z"),
        *("lat", "lon", "lng", "long", "latitude", "longitude"),
        *("group", "cluster", "community", "class", "modularityclass", "bipartite"),
    ]
)
"""A column of numbers by one of these names is never taken as the weight unasked."""
_QUANTITIES = frozenset([
    "weight", "weights", "w", "count", "counts", "n", "score", "value", "val", "strength", "freq",
    "frequency", "amount", "distance", "length", "duration", "rating", "rank", "time", "timestamp",
    "ts", "t", "date", "year", "month", "day", "week", "layer", "sign", "correlation", "similarity",
    "visits", "times", "cost", "capacity",
])  # fmt: skip
_REMARKS = frozenset([
    "type", "kind", "relation", "relationship", "interaction", "note", "notes", "comment",
    "comments", "description", "method", "evidence",
])  # fmt: skip
_THINGS = frozenset([
    "person", "people", "name", "user", "member", "author", "actor", "player", "student",
    "employee", "friend", "neighbour", "neighbor", "partner", "colleague", "contact", "node",
    "vertex", "id", "item", "product", "customer", "paper", "article", "publication", "document",
    "event", "meeting", "group", "team", "club", "project", "movie", "film", "gene", "protein",
    "drug", "disease", "pathway", "species", "site", "sample", "word", "term", "tag", "keyword",
    "country", "city", "company", "who", "whom",
])  # fmt: skip


def named_ends(headers: Sequence[str]) -> tuple[int, int] | None:
    """The columns that are called source and target, or the like."""
    for names in ([plain(h) for h in headers], [_AFFIX.sub("", plain(h)) for h in headers]):
        for one, other in _ENDS + TWO_MODE_ENDS:
            if one in names and other in names:
                return names.index(one), names.index(other)
    return None


def twins(headers: Sequence[str]) -> Iterator[tuple[int, int]]:
    """Columns that are called as `node1` and `node2`, or `from_city` and `to_city`."""
    names = [plain(header).removesuffix("id") for header in headers[:100]]
    words = list(map(_words, headers[:100]))
    for at, to in combinations(range(len(names)), 2):
        one, other = names[at], names[to]
        ending = (
            one[:-1] == other[:-1] and one[:-1].isalpha() and one[-1:] + other[-1:] in ("12", "ab")
        )
        differing = [pair for pair in zip(words[at], words[to], strict=False) if pair[0] != pair[1]]
        worded = (
            len(words[at]) == len(words[to]) > 1
            and len(differing) == 1
            and differing[0] in _TWIN_WORDS
        )
        if worded or (to == at + 1 and (ending or (one, other) in _SHORT_ENDS)):
            yield at, to


def paired_ends(headers: Sequence[str]) -> tuple[int, int] | None:
    """The first such twins."""
    return next(twins(headers), None)


def continues(second: str, third: str) -> bool:
    """Whether one header follows another as `member3` does `member2`."""
    one, other = plain(second), plain(third)
    return (
        one[:-1] == other[:-1]
        and one[:-1].isalpha()
        and one[-1:] + other[-1:] in ("23", "bc")
        and one[:-1] not in ("v", "x", "col", "column", "field", "var")
    )


def suit_a_list(headers: Sequence[str]) -> bool:
    """Whether some are called like a list's ends, ids or weights, not a matrix's columns."""
    series = any(map(continues, headers, headers[1:]))
    named = any(is_id_name(header) or is_quantity_name(header) for header in headers)
    return named or (paired_ends(headers) is not None and not series)


def is_span(header: str) -> bool:
    """Whether the name of a source is also that of the start of a time or a stretch."""
    return _AFFIX.sub("", plain(header)) in ("start", "from", "left")


def is_id_name(header: str) -> bool:
    """Whether a header says that its column holds ids."""
    return plain(header) in IDS or _words(header)[-1:] == ["id"]


def is_quantity_name(header: str) -> bool:
    """Whether a header says that its numbers are no ids."""
    words = _words(header)
    return (
        bool(words) and "id" not in words and (words[-1] in _QUANTITIES or words[0] in ("n", "num"))
    )


def is_remark_name(header: str) -> bool:
    """Whether a header says that its words are about an edge, and not its ends."""
    return _words(header)[-1:] in [[word] for word in _REMARKS]


def is_heading(cell: str) -> bool:
    """Whether a cell is a word that people put above a column, and seldom in one."""
    words = [word for word in _words(cell) if not word.isdigit() and word not in ("a", "b")]
    return bool(words) and all(
        word in _THINGS or word.removesuffix("s") in _THINGS for word in words
    )


def is_total(cell: str) -> bool:
    """Whether a cell calls its row a total or a subtotal."""
    return plain(cell) in TOTALS or bool(re.fullmatch(r"(?i)(.+ |sub-?)total:?|total .+", cell))


def _words(header: str) -> list[str]:
    return [word.lower() for word in _WORD.findall(header[:200])]
