"""The headers that people and their tools give to columns, after `table.normalise`."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations

from metaplex.reading.tables.table import normalise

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
_PAIRED_WORDS = [("a", "b"), ("1", "2"), ("i", "j"), ("x", "y"), ("one", "two"), *_ENDS]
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
POSSIBLE_TOTALS = ("", "all", "degree", "margin", "n", "count", "overall")
EVENT_NAMES = ("title", "documenttitle", "articletitle", "displayname", "name", "id", "doi", "key")
_EVENT_WORDS = frozenset([
    "event", "basket", "order", "transaction", "trans", "tid", "txn", "invoice", "receipt", "bill",
    "cart", "session", "visit", "paper", "article", "publication", "document", "doc", "work", "doi",
    "pmid", "patent", "meeting", "group", "team", "club", "board", "committee", "project", "movie",
    "film", "sample", "site", "plot", "recipe", "playlist", "post", "thread", "commit", "scene",
    "hyperedge", "edge", "pathway", "complex", "prescription",
])  # fmt: skip
_ITEM_WORDS = frozenset([
    "item", "product", "sku", "stock", "goods", "member", "author", "authorship", "coauthor",
    "keyword", "tag", "hashtag", "term", "word", "genre", "person", "people", "participant",
    "attendee", "actor", "cast", "character", "player", "director", "inventor", "student",
    "taxon", "taxa", "gene", "protein", "drug", "ingredient", "symptom", "diagnosis", "diagnoses",
    "species", "otu", "asv", "skill", "track", "node", "vertex", "vertices",
])  # fmt: skip
AMOUNTS = frozenset([
    "quantity", "qty", "units", "amount", "count", "n", "weight", "value", "abundance", "present",
    "presence", "freq", "frequency",
])  # fmt: skip
REPETITIONS = ("count", "n", "times", "freq", "frequency")
"""What a column is called that says how often its row occurred."""
YES = frozenset(["1", "true", "t", "yes", "y", "x", "+", "present", "wahr", "\u2713", "\u2714"])
NO = frozenset(["0", "false", "f", "no", "n", "", "?", "na", "nan", "-", ".", "absent", "falsch"])
PLACEHOLDERS = (
    "-", "--", "?", ".", "\u2013", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None",
    "\\N",
)  # fmt: skip
SIDE_ATTRIBUTES = ("bipartite", "type", "mode")
"""The attributes in which networkx, igraph and others keep a vertex's side."""
_ID_WORDS = (
    "id",
    "ids",
    "no",
    "nr",
    "num",
    "number",
    "code",
    "key",
    "name",
    "names",
    "title",
    "description",
    "list",
    "display",
    "full",
)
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
_ENTITY_WORDS = frozenset([
    "person", "people", "name", "user", "member", "author", "actor", "player", "student",
    "employee", "friend", "neighbour", "neighbor", "partner", "colleague", "contact", "node",
    "vertex", "id", "item", "product", "customer", "paper", "article", "publication", "document",
    "event", "meeting", "group", "team", "club", "project", "movie", "film", "gene", "protein",
    "drug", "disease", "pathway", "species", "site", "sample", "word", "term", "tag", "keyword",
    "country", "city", "company", "who", "whom",
])  # fmt: skip


def named_ends(headers: Sequence[str]) -> tuple[int, int] | None:
    """Return the columns that are called source and target, or the like."""
    normalised = list(map(normalise, headers))
    without_affixes = [_AFFIX.sub("", name) for name in normalised]
    for names in (normalised, without_affixes):
        for source, target in _ENDS + TWO_MODE_ENDS:
            if source in names and target in names:
                return names.index(source), names.index(target)
    return None


def paired_names(headers: Sequence[str]) -> Iterator[tuple[int, int]]:
    """Yield the pairs of columns named like `node1` and `node2`, or `from_city` and `to_city`."""
    names = [normalise(header).removesuffix("id") for header in headers[:100]]
    words = list(map(header_words, headers[:100]))
    for first, second in combinations(range(len(names)), 2):
        pair = names[first], names[second]
        adjacent = second == first + 1
        in_sequence = adjacent and (pair in _SHORT_ENDS or _differ_by_suffix(*pair, ("12", "ab")))
        if in_sequence or _differ_by_paired_word(words[first], words[second]):
            yield first, second


def _differ_by_suffix(first: str, second: str, suffix_pairs: tuple[str, ...]) -> bool:
    stem = first[:-1]
    return stem == second[:-1] and stem.isalpha() and first[-1:] + second[-1:] in suffix_pairs


def _differ_by_paired_word(first: list[str], second: list[str]) -> bool:
    if len(first) != len(second) or len(first) < 2:
        return False
    differing = [pair for pair in zip(first, second, strict=True) if pair[0] != pair[1]]
    return len(differing) == 1 and differing[0] in _PAIRED_WORDS


def paired_ends(headers: Sequence[str]) -> tuple[int, int] | None:
    """Return the first pair that `paired_names` finds."""
    return next(paired_names(headers), None)


def continues_series(second: str, third: str) -> bool:
    """Whether one header follows another as `member3` does `member2`."""
    second = normalise(second)
    is_generic = second[:-1] in ("v", "x", "col", "column", "field", "var")
    return not is_generic and _differ_by_suffix(second, normalise(third), ("23", "bc"))


def suggest_edge_list(headers: Sequence[str]) -> bool:
    """Whether some are called like a list's ends, ids or weights, not a matrix's columns."""
    series = any(map(continues_series, headers, headers[1:]))
    named = any(is_id_name(header) or is_quantity_name(header) for header in headers)
    return named or (paired_ends(headers) is not None and not series)


def names_interval_start(header: str) -> bool:
    """Whether a name for the source column could also mean the start of an interval."""
    return _AFFIX.sub("", normalise(header)) in ("start", "from", "left")


def is_id_name(header: str) -> bool:
    """Whether a header says that its column holds ids."""
    return normalise(header) in IDS or header_words(header)[-1:] == ["id"]


def is_quantity_name(header: str) -> bool:
    """Whether a header says that its numbers are not ids."""
    words = header_words(header)
    if not words or "id" in words:
        return False
    return words[-1] in _QUANTITIES or words[0] in ("n", "num")


def is_remark_name(header: str) -> bool:
    """Whether a header says that its text describes an edge, and does not name its ends."""
    words = header_words(header)
    return bool(words) and words[-1] in _REMARKS


def is_heading(cell: str) -> bool:
    """Whether a cell is a word that people put above a column, and seldom in one."""
    words = [word for word in header_words(cell) if not word.isdigit() and word not in ("a", "b")]
    return bool(words) and all(
        word in _ENTITY_WORDS or word.removesuffix("s") in _ENTITY_WORDS for word in words
    )


def is_event(header: str) -> bool:
    """Whether a header says that its column names events, as `InvoiceNo` and `paper_id` do."""
    return _subject(header) in _EVENT_WORDS


def is_item(header: str) -> bool:
    """Whether a header says that its column holds members, as `Authors` and `product_id` do."""
    subject = _subject(header.partition(".")[0])  # As in `authorships.author.id`.
    return subject in _ITEM_WORDS or subject.removesuffix("s") in _ITEM_WORDS


def _subject(header: str) -> str:
    """What a column holds the ids of: `order` for `Order ID` and for `orderid`."""
    words = header_words(header)
    subject = "".join(words[:1] + [word for word in words[1:] if word not in _ID_WORDS])
    return subject if subject in _EVENT_WORDS else subject.removesuffix("id")


def is_total(cell: str) -> bool:
    """Whether a cell calls its row a total or a subtotal."""
    return normalise(cell) in TOTALS or bool(re.fullmatch(r"(?i)(.+ |sub-?)total:?|total .+", cell))


def header_words(header: str) -> list[str]:
    """The words and numbers in a header, in lower case."""
    return [word.lower() for word in _WORD.findall(header[:200])]
