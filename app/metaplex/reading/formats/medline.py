"""MEDLINE's tagged text, which PubMed saves as its own format and as `.nbib`."""

import re

from metaplex.errors import quoted
from metaplex.reading.bibliographies import cells, records, tagged
from metaplex.reading.bibliographies.schemas import Schema
from metaplex.reading.documents import Document
from metaplex.reading.reader import Reader
from metaplex.reading.request import Request
from metaplex.reading.tables.table import Parts

_SCHEMA = Schema(
    "medline",
    "MEDLINE",
    authors=("FAU", "AU"),
    keywords=("OT", "MH"),
    titles=("TI", "BTI", "TT"),
    dois=(),
    record_ids=("PMID",),
    group_authors=("CN",),
    splitters={"MH": cells.mesh_headings, "OT": cells.keywords},
)
_SYNTAX = tagged.Syntax(
    re.compile(r"([A-Z]{2,4}) {0,2}-( .*)?"), "PMID", None, begins_value=lambda tag, line: False
)


def matches(document: Document) -> bool:
    """Match a line `PMID- 123` and a further tag."""
    return bool(re.search(rb"(?m)^PMID- *\d+\s*\n[A-Z]{2,4} *- ", document.opening))


def read(document: Document, request: Request) -> Parts:
    """Read each record as an event.

    No tag ends a record, but an article's last is `SO`. A book, which has `BTI`, lacks it.
    """
    found = tagged.parse(document, _SYNTAX)
    articles = [record for record in found if "BTI" not in record]
    unfinished = [record for record in articles if "SO" not in record]
    if len(unfinished) == 1 and len(articles) > 1:
        raise document.error(
            f"the record {quoted(unfinished[0].get('PMID', ''))} has no line SO, as all the others "
            f"do, so it was cut short. {records.CUT_SHORT}",
            "truncated_file",
        )
    return records.from_records(document.name, found, _SCHEMA, request)


READER = Reader("text", matches, read, holds_groups=True)
