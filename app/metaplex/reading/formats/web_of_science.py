"""Web of Science's plain text and its tab-delimited text. Its Excel files are read as tables."""

import re

from metaplex.errors import quoted
from metaplex.reading.bibliographies import records, schemas, tagged
from metaplex.reading.documents import Document
from metaplex.reading.formats import delimited
from metaplex.reading.reader import Reader
from metaplex.reading.request import Request
from metaplex.reading.tables.grid import Grid
from metaplex.reading.tables.table import Parts

_ONE_VALUE_A_LINE = ("AU", "AF", "BA", "BF", "BE", "CA", "GP", "C1", "CR")
_SYNTAX = tagged.Syntax(
    # `cat` joins one file's last line, `EF`, to the next one's first.
    re.compile(r"(?:EF(?=FN ))?([A-Z][A-Z\d])( .*)?"),
    first_tag="PT",
    last_tag="ER",
    begins_value=lambda tag, line: tag in _ONE_VALUE_A_LINE,
    file_tags=("FN", "VR", "EF"),
)
_TAGGED = re.compile(rb"(?m)\AFN .*\n\s*VR \d|^PT [A-Z] *\n\s*(?:AU|AF|CA|GP|BE|TI|AN) ")


def matches(document: Document) -> bool:
    """Match the first lines of plain text, or a header of tags."""
    return _is_tab_delimited(document) or bool(_TAGGED.search(document.opening))


def read(document: Document, request: Request) -> Parts:
    """Read each record as an event."""
    if _is_tab_delimited(document):
        parts = records.from_grid(_split_at_tabs(document), request)
        return parts or delimited.read(document, request)
    found = tagged.parse(document, _SYNTAX)
    if not found and not document.opening.startswith(b"FN "):
        return delimited.read(document, request)  # It was named, and saved as another table.
    return records.from_records(document.name, found, schemas.WEB_OF_SCIENCE, request)


def _is_tab_delimited(document: Document) -> bool:
    first_lines = document.opening.decode(errors="ignore").split("\n")[:20]
    return any(_is_header(line.split("\t")) for line in first_lines if "\t" in line)


def _is_header(cells: list[str]) -> bool:
    return schemas.of_headers(cells) is schemas.WEB_OF_SCIENCE


def _split_at_tabs(document: Document) -> Grid:
    """Web of Science quotes no cell, so a quotation mark in a title need have no partner."""
    numbers, lines = zip(*tagged.lines(document), strict=True)
    rows = [list(map(_unquoted, line.split("\t"))) for line in lines]
    start = next((index for index, row in enumerate(rows[:20]) if _is_header(row)), 0)
    if len(rows[-1]) < len(rows[start]) and not document.data.endswith(b"\n"):
        message = f"it ends inside row {numbers[-1]:,}, so it was cut short. {records.CUT_SHORT}"
        raise document.error(message, "truncated_file")
    header = [cell.strip().upper() for cell in rows[start]]
    for number, row in zip(numbers[start:], rows[start:], strict=True):
        record = dict(zip(header, row, strict=False))
        lacks_type = "PT" in header and ("PT" not in record or len(record["PT"].strip()) > 2)
        if lacks_type and any(row[1:]):
            raise document.error(
                f"row {number:,} ({quoted(row[0])}) has no type of publication under PT, so a "
                "record seems to be broken over lines. Join them, or export the file again."
            )
    return Grid.from_rows(document.name, rows, numbers)


def _unquoted(cell: str) -> str:
    """A spreadsheet that saves the file again does quote cells."""
    inside = cell[1:-1]
    if len(cell) > 1 and cell[0] == cell[-1] == '"' and '"' not in inside.replace('""', ""):
        return inside.replace('""', '"')
    return cell


READER = Reader("text", matches, read, delimited.read_table, holds_groups=True)
