"""Excel workbooks, with the edges and the vertices on a sheet each."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO
from xml.etree.ElementTree import ParseError

from defusedxml.ElementTree import iterparse
from python_calamine import CalamineError, CalamineWorkbook

from metaplex.errors import first_few, quoted
from metaplex.network.ids import as_id
from metaplex.network.notice import Notice
from metaplex.options import ReadOptions
from metaplex.reading.documents import Document
from metaplex.reading.layouts import detection
from metaplex.reading.reader import Reader
from metaplex.reading.request import Request
from metaplex.reading.source import check_size
from metaplex.reading.tables import header, vocabulary
from metaplex.reading.tables.grid import Grid, IdColumns
from metaplex.reading.tables.table import MAX_CELLS, MAX_COLUMNS, Parts, check_shape

_EDGE_SHEET = re.compile(r"(?<![a-z])(edge|link|ties?\b|relation|interaction)", re.IGNORECASE)
_VERTEX_SHEET = re.compile(r"(?<![a-z])(node|vert[ei]|species|actor)", re.IGNORECASE)
_CELL_REFERENCE = re.compile(rb"\br\s*=\s*[\"']([A-Za-z]*)(\d+)[\"']")


def matches(document: Document) -> bool:
    """Match the first bytes of xls, or of a zip archive that unpacking left alone."""
    return document.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read(document: Document, request: Request) -> Parts:
    """Read the sheet of edges and, unless the vertices were given apart, the sheet of vertices."""
    book = Workbook(document)
    options = request.options
    vertices_given = len(request.vertices) > 0
    edge_sheet = book.edge_sheet(options.sheet)
    vertex_sheet = None if vertices_given else book.vertex_sheet(options.vertex_sheet, edge_sheet)
    if vertex_sheet is not None:
        cells = IdColumns([column.iloc[1:] for column in book.sheets[vertex_sheet].columns])
        request = request._replace(vertices=cells)

    parts = detection.from_grid(book.sheets[edge_sheet], request)
    parts.taken |= {"sheet": edge_sheet}
    if parts.format == "table":
        parts.format = "xlsx"
    unread = [name for name in book.sheets if name != edge_sheet]
    if vertex_sheet is not None:
        ends = IdColumns([column.iloc[1:] for column in book.sheets[edge_sheet].columns[:3]])
        grid = book.sheets[vertex_sheet]
        parts.vertices = header.vertex_table(grid, options, ends, parts.notices)
        parts.taken["vertex_sheet"] = vertex_sheet
    elif unread and not vertices_given:
        message = f"Read the sheet {quoted(edge_sheet)}, and not {first_few(unread)}"
        parts.notices.append(Notice("unread_sheets", f"{message}; see vertex_sheet."))
    return parts


def read_table(document: Document, options: ReadOptions) -> Grid:
    """Read the sheet of vertices."""
    book = Workbook(document)
    return book.sheets[str(book.vertex_sheet(options.vertex_sheet, None))]


class Workbook:
    """The sheets of a file that have any content."""

    def __init__(self, document: Document) -> None:
        self._document = document
        with self._translating_errors():
            if document.data.startswith(b"PK"):
                _check_archive(document)
            book = CalamineWorkbook.from_filelike(io.BytesIO(document.data))
            grids = {name: self._grid(book, name) for name in book.sheet_names}
        self.sheets = {name: grid for name, grid in grids.items() if len(grid)}

    def edge_sheet(self, requested: str | None) -> str:
        """The sheet that is asked for, is called edges or the like, or has source and target."""
        by_name = [
            name
            for name in self.sheets
            if _EDGE_SHEET.search(name) and not _VERTEX_SHEET.search(name)
        ]
        by_header = [
            name
            for name, grid in self.sheets.items()
            if any(map(vocabulary.named_ends, grid.head[:20]))
        ]
        others = [name for name in self.sheets if not _VERTEX_SHEET.search(name)]
        return self._choose(requested, "sheet", by_header, by_name, others, list(self.sheets))

    def vertex_sheet(self, requested: str | None, edge_sheet: str | None) -> str | None:
        """The sheet of vertices, if any, in a workbook whose edges are on `edge_sheet`."""
        others = [name for name in self.sheets if name != edge_sheet]
        by_name = [name for name in others if _VERTEX_SHEET.search(name)]
        tables = [name for name in others if len(self.sheets[name].columns) > 1]
        if edge_sheet is not None and not (requested or by_name or len(tables) == len(others) == 1):
            return None
        return self._choose(requested, "vertex_sheet", by_name, others)

    def _choose(self, requested: str | None, option: str, *guesses: list[str]) -> str:
        """The requested sheet, or else the first guess that names exactly one sheet."""
        if requested is not None:
            guesses = ([name for name in self.sheets if name.casefold() == requested.casefold()],)
        for names in guesses:
            if len(names) == 1:
                return names[0]
        if not self.sheets:
            raise self._document.error("the graph is empty: no sheet has a cell.", "empty_graph")
        what = (
            f"no sheet {quoted(requested)}" if requested else "several sheets that could be meant"
        )
        raise self._document.error(
            f"it has {what}. Set {option} to one of {first_few(self.sheets, 20)}.",
            "ambiguous_sheet",
        )

    def _grid(self, book: CalamineWorkbook, name: str) -> Grid:
        sheet = book.get_sheet_by_name(name)
        first = sheet.start[0] + 1 if sheet.start else 1
        rows = {
            number: row
            for number, row in enumerate(sheet.to_python(), first)
            if any(map(as_id, row))
        }
        title = f"{self._document.name}, sheet {quoted(name)}"
        return Grid.from_rows(title, list(rows.values()), list(rows))

    @contextmanager
    def _translating_errors(self) -> Iterator[None]:
        try:
            yield
        except (
            CalamineError,
            zipfile.BadZipFile,
            zlib.error,
            EOFError,
            OSError,
            RuntimeError,
        ) as error:
            raise self._document.error(
                f"it is not a readable workbook ({quoted(error)}). Save it again as xlsx or CSV."
            ) from None


def _check_archive(document: Document) -> None:
    """Check the sizes first, since the parser allocates every cell between two far corners."""
    with zipfile.ZipFile(io.BytesIO(document.data)) as archive:
        unpacked_size = sum(entry.file_size for entry in archive.infolist())
        check_size(document.name, unpacked_size, document.limit)
        for entry in archive.infolist():
            with archive.open(entry) as stream:  # It fails if the entry outgrows its stated size.
                rows, columns = _extent(stream)
            if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
                with archive.open(entry) as stream, suppress(ParseError, ValueError):
                    rows, columns = _extent_of_values(stream)
            check_shape(document.name, rows, columns)


def _extent(stream: IO[bytes]) -> tuple[int, int]:
    """The highest row and column numbers among a sheet's cell references, such as `r="B7"`."""
    last_row = 0
    last_column = 0
    overlap = b""  # A reference may straddle two chunks.
    while chunk := stream.read(1 << 22):
        references = _CELL_REFERENCE.findall(overlap + chunk)
        if references:
            columns, rows = zip(*references, strict=True)
            last_row = max(last_row, *(int(row[:12]) for row in set(rows)))
            last_column = max(last_column, *map(_column_number, set(columns)))
        overlap = chunk[-40:]
    return last_row, last_column


def _extent_of_values(stream: IO[bytes]) -> tuple[int, int]:
    """The same without the cells that have only a format, which the parser skips. This is slower.

    A row or a cell that has no reference follows the one before it.
    """
    last_row = last_column = 0
    row = column = 0
    for event, element in iterparse(stream, ("start", "end")):
        tag = element.tag.rpartition("}")[2]
        if tag == "row" and event == "start":
            row = int(element.get("r", row + 1))
            column = 0
        elif tag == "c" and event == "end":
            reference = element.get("r", "")
            letters = reference.rstrip("0123456789")
            column = _column_number(letters.encode()) or column + 1
            if len(element):
                last_row = max(last_row, int(reference[len(letters) :] or row))
                last_column = max(last_column, column)
        if tag in ("row", "c") and event == "end":
            element.clear()
    return last_row, last_column


def _column_number(letters: bytes) -> int:
    """A is 1, and AA is 27. Five letters are past any limit already."""
    number = 0
    for letter in letters.upper()[:5]:
        number = 26 * number + letter - ord("A") + 1
    return number


READER = Reader("binary", matches, read, read_table, options=("header", "sheet", "vertex_sheet"))
