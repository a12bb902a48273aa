"""Tell a grid's titles, header and data apart."""

import re
from collections import Counter
from collections.abc import Callable, Collection

import numpy as np
import pandas as pd

from metaplex.errors import counted, first_few, quoted
from metaplex.network.ids import as_ids
from metaplex.network.notice import Notice
from metaplex.options import ReadOptions
from metaplex.reading.tables import vocabulary
from metaplex.reading.tables.grid import Grid
from metaplex.reading.tables.header_signs import (
    Row,
    filled_count,
    is_edge_header,
    likely_ends,
    recurs,
    word_above_numbers,
)
from metaplex.reading.tables.numbers import is_missing, is_number
from metaplex.reading.tables.table import Table, normalise

_MAX_TITLE_ROWS = 20


def edge_table(
    grid: Grid, options: ReadOptions, vertex_ids: Collection[str], notices: list[Notice]
) -> Table:
    """Make a table of a grid of edges. `vertex_ids`, if there are any, resolve most ambiguities."""
    requested = _requested_names(options.source, options.target, options.link_weight)

    def is_certain_header(row: Row) -> bool:
        ends = vocabulary.named_ends(row)
        if not ends or max(ends) >= len(grid.columns):
            return not requested.isdisjoint(map(normalise, row))
        # If another row has just one of the names, then `start` and `end`, say, are vertices.
        source, target = ends
        names = {row[source], row[target]}
        return not any(len(names & {cells[source], cells[target]}) == 1 for cells in grid.head)

    def is_header(row_index: int) -> bool:
        if options.header is not None:
            return options.header
        ends = likely_ends(grid, row_index, options)
        return is_edge_header(grid, row_index, ends, vertex_ids, notices)

    if options.header is False:
        return _table(grid, 0, None, notices)
    return _split_at_header(grid, is_certain_header, is_header, vertex_ids, notices)


def event_table(grid: Grid, options: ReadOptions, notices: list[Notice]) -> Table:
    """Make a table of a grid that is to hold events."""
    requested = _requested_names(options.item, options.link_weight, *options.event or ())
    usual_width = _usual_width(grid) if len(grid) else 0

    def is_certain_header(row: Row) -> bool:
        if filled_count(row) == 1 and usual_width > 1:
            return False
        if not requested.isdisjoint(map(normalise, row)) or vocabulary.named_ends(row):
            return True
        known = [cell for cell in row if vocabulary.is_item(cell) or vocabulary.is_event(cell)]
        below = (cell for cells in grid.head if cells != row for cell in cells)
        return bool(known) and set(filter(None, row)).isdisjoint(below)

    def is_header(row_index: int) -> bool:
        if options.header is not None:
            return options.header
        row, *body = grid.head[row_index:]
        if not body or any(map(is_number, row)):
            return bool(body) and not row[0]
        if filled_count(row) + (not row[0]) < max(map(filled_count, body)):
            return False
        if not row[0] or word_above_numbers(grid, row_index, 2):
            return True
        values = {cell.lower() for cells in body for cell in cells[1:]}
        if values & vocabulary.YES and values <= vocabulary.YES | vocabulary.NO:
            return True
        are_words = not any(re.search(r"[\d;|,\[{]", cell) for cell in row)
        return are_words and not recurs(grid, row_index, row)

    if options.header is False:
        return _table(grid, 0, None, notices)
    return _split_at_header(grid, is_certain_header, is_header, (), notices)


def vertex_table(
    grid: Grid, options: ReadOptions, edge_ids: Collection[str], notices: list[Notice]
) -> Table:
    """A grid of vertices or members, which `edge_ids` help to tell from its header."""
    names = vocabulary.VERTEX_HEADERS | _requested_names(options.id, options.weight, options.label)

    def is_certain_header(row: Row) -> bool:
        hits = sum(normalise(cell) in names for cell in row)
        is_title = filled_count(row) == 1 and _usual_width(grid) > 1
        return hits > 0 and not is_title and (hits > 1 or row[0] not in edge_ids)

    def is_header(row_index: int) -> bool:
        row = grid.head[row_index]
        if row[0] in edge_ids:
            return False
        values = [cell for cell in row[1:] if is_number(cell) or (cell and is_missing(cell))]
        if word_above_numbers(grid, row_index, 1) or not values:
            return True
        years = edge_ids and all(re.fullmatch(r"(1[89]|20)\d\d", cell) for cell in values)
        if not is_number(row[0]) and (years or options.header):
            return True
        if edge_ids:
            message = (
                f"{grid.name}: read row {grid.lines[row_index]} ({first_few(row)}) as a vertex "
                "that no edge names, not as a header."
            )
            notices.append(Notice("no_header", message))
        return False

    return _split_at_header(grid, is_certain_header, is_header, edge_ids, notices)


def _requested_names(*options: str | None) -> set[str]:
    return {normalise(name) for name in options if name and not name.isdigit()} - {"", "none"}


def _usual_width(grid: Grid) -> int:
    return Counter(map(filled_count, reversed(grid.head))).most_common(1)[0][0]


def _split_at_header(
    grid: Grid,
    is_certain_header: Callable[[Row], bool],
    is_header: Callable[[int], bool],
    known_ids: Collection[str],
    notices: list[Notice],
) -> Table:
    """Look for a row with known column names, then in the last comment, then under the titles."""
    if not len(grid):
        return _table(grid, 0, None, notices)
    usual_width = _usual_width(grid)
    for row_index, row in enumerate(grid.head[:_MAX_TITLE_ROWS]):
        width = filled_count(row)
        is_sentence = grid.separator == " " and width > usual_width + 1
        if is_certain_header(row) and not is_sentence:
            return _table(grid, row_index + 1, row, notices)
        word = next(filter(None, row), "")
        is_full = width >= usual_width > 1
        if word in known_ids or (is_full and recurs(grid, row_index, row[:2])):
            break  # The data has begun.

    comment = grid.last_comment
    comment_fits = len(comment) == usual_width
    if comment_fits and (is_certain_header(comment) or vocabulary.paired_ends(comment)):
        grid.comments = grid.comments[:-1]
        return _table(grid, 0, comment, notices)

    max_titles = min(_MAX_TITLE_ROWS, len(grid) - 1)
    titles = 0
    while titles < max_titles and _may_be_title(grid, titles, usual_width, known_ids):
        titles += 1
    if is_header(titles):
        return _table(grid, titles + 1, grid.head[titles], notices)
    # With no header under it, a single word is an isolated vertex and not a title.
    while titles and " " not in " ".join(grid.head[titles - 1]).strip():
        titles -= 1
    return _table(grid, titles, None, notices)


def _may_be_title(grid: Grid, row_index: int, usual_width: int, known_ids: Collection[str]) -> bool:
    row = grid.head[row_index]
    width = filled_count(row)
    too_short = (width == 1 and usual_width > 1) or width < usual_width - 1
    too_long = grid.separator == " " and width > usual_width
    if not (too_short or too_long):
        return False
    word = next(filter(None, row), "")
    return not is_number(word) and word not in known_ids and not recurs(grid, row_index, [word])


def _table(grid: Grid, first: int, header: Row | None, notices: list[Notice]) -> Table:
    """The table whose data starts at the row `first`, without its empty columns."""
    title_count = first if header is None else max(0, first - 1)
    notices += grid.skipped_notices([" ".join(row).strip() for row in grid.head[:title_count]])
    columns = [column.iloc[first:] for column in grid.columns]
    headers = list(header or ())[: len(columns)]
    headers += [""] * (len(columns) - len(headers))
    used = [index for index, column in enumerate(columns) if headers[index] or _has_content(column)]
    if header is None:
        # Columns are then known by number, so only empty ones at the edges are dropped.
        width = max([min(2, len(columns)), *(index + 1 for index in used)])
        start = 1 if width > 2 and 0 not in used else 0
        used = list(range(start, width))
    table = Table(
        grid.name,
        headers=[headers[index] for index in used],
        columns=[columns[index] for index in used],
        lines=grid.lines[first:],
        decimal_comma_likely=grid.separator == ";",
    )
    if header is None:
        table.headers = [str(index + 1) for index in range(len(used))]
        lengths = {filled_count(row) for row in grid.head[first:]} - {1}
        if len(lengths) > 1:
            spread = f"rows have from {min(lengths)} to {max(lengths)} cells"
            notices.append(Notice("ragged_rows", f"{grid.name}: {spread}; see which were taken."))
    elif len(table):
        _handle_extra_cells(table, grid, notices)
    return table


def _has_content(column: pd.Series) -> bool:
    return any(as_ids(part).to_pandas().ne("").any() for part in (column.iloc[:20], column))


def _handle_extra_cells(table: Table, grid: Grid, notices: list[Notice]) -> None:
    """Deal with cells beyond the header: R's row names push a whole table one to the right."""
    width = max((index + 1 for index, header in enumerate(table.headers) if header), default=0)
    if width in (0, len(table.columns)):
        return
    beyond = np.any(
        [table.ids(index).to_pandas().ne("") for index in range(width, len(table.columns))], axis=0
    )
    if beyond.all() and width + 1 == len(table.columns) and table.headers[0]:
        names = table.ids(0).to_pylist()
        is_numbering = names == [str(index + 1) for index in range(len(names))]
        if grid.starts_with_quote or is_numbering or names == table.headers[:-1]:
            table.headers = ["", *table.headers[:-1]]
            return
    row = int(beyond.argmax())
    last, extra = (str(table.columns[index].iloc[row]) for index in (width - 1, width))
    ends = vocabulary.named_ends(table.headers) or vocabulary.paired_ends(table.headers)
    shifts_a_value = width > 2 or (is_number(last) and not ends)
    if grid.separator in (",", " ") and is_number(extra) and shifts_a_value:
        raise table.error(
            f"{table.place(row)} has more cells than the header, so a name or a number may "
            f"hold the separator {quoted(grid.separator)}. Put such a cell in quotation marks.",
            "ragged_row",
        )
    rows = counted(int(beyond.sum()), "row")
    message = f"{table.name}: ignored cells beyond the header in {rows}, first {table.place(row)}."
    notices.append(Notice("extra_cells", message))
