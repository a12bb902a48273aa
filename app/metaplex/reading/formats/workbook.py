"""Excel workbooks, with the edges and the vertices on a sheet each."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from python_calamine import CalamineError, CalamineWorkbook

from metaplex.errors import first_few, quoted
from metaplex.network.ids import as_id
from metaplex.network.notice import Notice
from metaplex.reading import layouts
from metaplex.reading.request import Request
from metaplex.reading.source import Source, check_size
from metaplex.reading.tables import header, vocabulary
from metaplex.reading.tables.grid import Cells, Grid
from metaplex.reading.tables.table import Parts, check_shape

_EDGES = re.compile(r"(?<![a-z])(edge|link|ties?\b|relation|interaction)", re.IGNORECASE)
_VERTICES = re.compile(r"(?<![a-z])(node|vert[ei]|species|actor)", re.IGNORECASE)
_REFERENCE = re.compile(rb"\br\s*=\s*[\"']([A-Za-z]*)(\d+)[\"']")


def claims(source: Source) -> bool:
    """By the first bytes of xls, or of a zip archive that was no mere wrapping."""
    return source.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read(source: Source, request: Request) -> Parts:
    """The sheet of edges and, unless vertices came with it, the sheet of those."""
    book, options, listed = Workbook(source), request.options, len(request.vertices) > 0
    edges = book.edge_sheet(options.sheet)
    vertices = None if listed else book.vertex_sheet(options.vertex_sheet, edges)
    if vertices is not None:
        cells = Cells([column.iloc[1:] for column in book.sheets[vertices].columns])
        request = request._replace(vertices=cells)
    parts = layouts.parts_of(book.sheets[edges], request)
    parts.taken = {"sheet": edges}
    parts.format = "xlsx" if parts.format == "table" else parts.format
    if vertices is not None:
        ends = Cells([column.iloc[1:] for column in book.sheets[edges].columns[:3]])
        parts.vertices = header.vertex_table(book.sheets[vertices], options, ends, parts.notices)
        parts.taken["vertex_sheet"] = vertices
    elif not listed and (unread := [name for name in book.sheets if name != edges]):
        message = f"Read the sheet {quoted(edges)}, and not {first_few(unread)}; see vertex_sheet."
        parts.notices.append(Notice("unread_sheets", message))
    return parts


class Workbook:
    """The sheets of a file that have any content."""

    def __init__(self, source: Source) -> None:
        self._source = source
        with self._refusing():
            if source.data.startswith(b"PK"):
                _check_archive(source)
            book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
            grids = {name: self._grid(book, name) for name in book.sheet_names}
        self.sheets = {name: grid for name, grid in grids.items() if len(grid)}

    def edge_sheet(self, wanted: str | None) -> str:
        """The sheet that is asked for, is called edges or the like, or has source and target."""
        called = [
            name for name in self.sheets if _EDGES.search(name) and not _VERTICES.search(name)
        ]
        headed = [
            name
            for name, grid in self.sheets.items()
            if any(map(vocabulary.named_ends, grid.head[:20]))
        ]
        others = [name for name in self.sheets if not _VERTICES.search(name)]
        return self._one(wanted, "sheet", headed, called, others, list(self.sheets))

    def vertex_sheet(self, wanted: str | None, besides: str | None) -> str | None:
        """The sheet of vertices, if any, in a workbook whose edges are on the sheet `besides`."""
        others = [name for name in self.sheets if name != besides]
        called = [name for name in others if _VERTICES.search(name)]
        tables = [name for name in others if len(self.sheets[name].columns) > 1]
        if besides is not None and not (wanted or called or len(tables) == len(others) == 1):
            return None
        return self._one(wanted, "vertex_sheet", called, others)

    def _one(self, wanted: str | None, option: str, *guesses: list[str]) -> str:
        if wanted is not None:
            guesses = ([name for name in self.sheets if name.casefold() == wanted.casefold()],)
        if found := next((names for names in guesses if len(names) == 1), None):
            return found[0]
        if not self.sheets:
            raise self._source.error("the graph is empty: no sheet has a cell.", "empty_graph")
        what = f"no sheet {quoted(wanted)}" if wanted else "several sheets that could be meant"
        raise self._source.error(
            f"it has {what}. Set {option} to one of {first_few(self.sheets, 20)}.",
            "ambiguous_sheet",
        )

    def _grid(self, book: CalamineWorkbook, name: str) -> Grid:
        sheet = book.get_sheet_by_name(name)
        first = sheet.start[0] + 1 if sheet.start else 1
        rows = {at: row for at, row in enumerate(sheet.to_python(), first) if any(map(as_id, row))}
        title = f"{self._source.name}, sheet {quoted(name)}"
        return Grid.of_rows(title, list(rows.values()), list(rows))

    @contextmanager
    def _refusing(self) -> Iterator[None]:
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
            raise self._source.error(
                f"it is no readable workbook ({quoted(error)}). Save it again as xlsx or CSV."
            ) from None


def _check_archive(source: Source) -> None:
    """The reader makes a cell for all that lies between two far corners, so look at those first."""
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        check_size(source.name, sum(entry.file_size for entry in archive.infolist()), source.limit)
        for entry in archive.infolist():
            rows, letters, tail = 0, b"", b""
            with archive.open(entry) as stream:  # It fails if the entry outgrows its stated size.
                while piece := stream.read(1 << 22):
                    if found := _REFERENCE.findall(tail + piece):
                        columns, numbers = zip(*found, strict=True)
                        rows = max(rows, *(int(number[:12]) for number in set(numbers)))
                        letters = max(letters, *set(columns), key=lambda c: (len(c), c.upper()))
                    tail = piece[-40:]
            width = sum(
                (letter - 64) * 26**at for at, letter in enumerate(letters.upper()[:5][::-1])
            )
            check_shape(source.name, rows, width)
