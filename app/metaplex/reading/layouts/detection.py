"""Decide what a grid holds: an export, groups, adjacency lists, a matrix, or a table."""

from dataclasses import replace
from itertools import zip_longest

from metaplex.network.notice import Notice
from metaplex.reading import exported
from metaplex.reading.bibliographies import records as bibliography
from metaplex.reading.bibliographies import schemas
from metaplex.reading.layouts import adjacency_list, group_labels, groups, matrix, one_hot
from metaplex.reading.request import Request
from metaplex.reading.tables import event_columns, footers, header, lists, vocabulary
from metaplex.reading.tables.grid import Grid
from metaplex.reading.tables.numbers import is_number
from metaplex.reading.tables.table import Parts, Table


def from_grid(grid: Grid, request: Request) -> Parts:
    """Read a grid in whichever layout it has.

    Groups and adjacency lists look alike, so a grid is either only if the user says so, or asks
    for events. Any other grid that is not a matrix is a table, whose columns get their roles later.
    """
    options = request.options
    for index, row in enumerate(grid.head[:20]):
        if exported.is_export(row):
            columns = [column.iloc[index + 1 :] for column in grid.columns]
            return exported.from_table(Table(grid.name, row, columns))
    if parts := bibliography.from_grid(grid, request):
        return parts
    if holds_groups(grid, request):
        return groups.from_grid(grid, request)
    if options.input_format == "adjlist":
        return adjacency_list.from_grid(grid, options)
    grid = footers.without_notes(grid)
    notices: list[Notice] = []
    if request.finds_events or request.options.item or request.options.event:
        table = header.event_table(grid, options, notices)
        if options.item or _is_table_of_events(table, request):
            return Parts("table", table, notices=notices)
        notices.clear()
        if grid.separator == " " and len({sum(map(bool, row)) for row in grid.head[1:]}) > 2:
            return Parts("table", table)  # Blanks cannot mark a matrix's empty cells.
    elif len(grid.columns) == 1 and lists.evident_separator(grid.columns[0]):
        return Parts("table", header.event_table(grid, options, notices), notices=notices)
    if parts := matrix.from_grid(grid, request):
        return parts
    edges = header.edge_table(grid, options, request.vertices, notices)
    return Parts("table", edges, notices=notices)


def _is_table_of_events(table: Table, request: Request) -> bool:
    if request.options.input_format == "matrix":
        return False
    if request.options.event or one_hot.item_columns(table):
        return True
    named = sum(map(vocabulary.is_item, table.headers[1:]))
    named += sum(map(vocabulary.is_event, table.headers[1:]))
    return bool(named or len(table.columns) < 3 or event_columns.list_columns(table))


def holds_groups(grid: Grid, request: Request, suffix: str = "") -> bool:
    """Whether each row lists a group's members, one a cell. The first rows decide."""
    options = request.options
    if options.item or any(map(exported.is_export, grid.head[:20])):
        return False
    if options.input_format == "groups":
        return not _has_column_of_lists(grid, request)
    is_open = options.input_format is None and not (options.source or options.target)
    if not (is_open and request.finds_events) or len(grid.columns) < 3:
        return False
    if any(map(schemas.of_headers, grid.head[:20])):
        return False
    table = header.event_table(grid, options, [])
    if one_hot.item_columns(table) or event_columns.list_columns(table):
        return False
    index = 0 if options.header else group_labels.find_header(grid.head)
    if index is None or options.header is False:
        has_header = table.headers[0] != "1"
        return not has_header and _are_rows_of_members(grid.head, suffix)
    rows = grid.head[index + 1 :]
    series = group_labels.numbered_columns(grid.head[index])
    if len(series) > 2:
        return _are_of_one_kind([row[series[0] : series[-1] + 1] for row in rows])
    header_width = sum(map(bool, grid.head[index]))
    return any(sum(map(bool, row)) > header_width + 1 for row in rows) or header_width == 1


def _has_column_of_lists(grid: Grid, request: Request) -> bool:
    """Whether it is a table such as one of papers, with a title, a year and a list of authors."""
    if len(grid.columns) < 2 or request.options.item_separator:
        return False
    table = header.event_table(grid, replace(request.options, input_format=None), [])
    return any(vocabulary.is_item(table.headers[c]) for c in event_columns.list_columns(table))


def _are_rows_of_members(rows: list[list[str]], suffix: str) -> bool:
    """Whether rows with no header differ in length, or hold the same ids in different places."""
    filled = [list(filter(None, row)) for row in rows]
    has_gaps = any(row[: len(cells)] != cells for row, cells in zip(rows, filled, strict=True))
    if has_gaps or not _are_of_one_kind([row[1:] for row in filled]):
        return False
    later = {cell for row in filled for cell in row[2:]}
    move = not later.isdisjoint(cell for row in filled for cell in row[:2])
    lengths = set(map(len, filled))
    if len(lengths) > 1:
        return move or len(lengths) > 2 or len(filled[0]) < max(lengths)
    if not all(map(is_number, later)):
        return move
    # FIMI's files list each basket's numbers in order. Three such may be an edge and its weight.
    are_ascending = all(all(map(str.isdecimal, row)) and _ascend(row) for row in filled)
    return are_ascending and (suffix == ".dat" or max(lengths) > 4)


def _ascend(numbers: list[str]) -> bool:
    return numbers == sorted(set(numbers), key=lambda number: (len(number), number))


def _are_of_one_kind(rows: list[list[str]]) -> bool:
    """Whether the cells are whole numbers or words alike, and not ids followed by weights."""
    cells = [cell for row in rows for cell in row if cell and cell not in vocabulary.PLACEHOLDERS]
    numbers = list(filter(is_number, cells))
    if len(numbers) == len(cells):
        return all(number.removesuffix(".0").isdecimal() for number in numbers)
    columns = [list(filter(None, column)) for column in zip_longest(*rows, fillvalue="")]
    return not any(column and all(map(is_number, column)) for column in columns[:3])
