"""RIS, as Zotero, EndNote, Mendeley and most publishers and databases write it."""

import re

from metaplex.reading.bibliographies import cells, records, tagged
from metaplex.reading.bibliographies.schemas import Schema
from metaplex.reading.documents import Document
from metaplex.reading.reader import Reader
from metaplex.reading.request import Request
from metaplex.reading.tables.table import Parts

_SCHEMA = Schema(
    "ris",
    "RIS",
    authors=("AU", "A1"),
    keywords=("KW",),
    titles=("TI", "T1"),
    dois=("DO",),
    splitters={"KW": cells.keywords},
)


def _begins_value(tag: str, line: str) -> bool:
    """EndNote tags only the first of a record's keywords."""
    return tag in _SCHEMA.authors + _SCHEMA.keywords and not line[0].isspace()


_SYNTAX = tagged.Syntax(re.compile(r"\s*([A-Z][A-Z\d])\s{1,3}-(\s.*)?"), "TY", "ER", _begins_value)


def matches(document: Document) -> bool:
    """Match a line `TY  - JOUR` and a further tag. Some providers write a heading above it."""
    return bool(re.search(rb"(?m)^ *TY {1,3}- +\w.*\n\s*[A-Z][A-Z\d] {1,3}-", document.opening))


def read(document: Document, request: Request) -> Parts:
    """Read each record as an event."""
    return records.from_records(document.name, tagged.parse(document, _SYNTAX), _SCHEMA, request)


READER = Reader("text", matches, read, holds_groups=True)
