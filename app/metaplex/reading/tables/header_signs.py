"""Whether a row with no known column names is a header, judged by the cells below it."""

import re
from collections.abc import Collection, Sequence

import pandas as pd

from metaplex.errors import InputError, first_few
from metaplex.network.ids import as_ids
from metaplex.network.notice import Notice
from metaplex.options import ReadOptions
from metaplex.reading.tables import lists, vocabulary
from metaplex.reading.tables.grid import Grid
from metaplex.reading.tables.numbers import is_missing, is_number
from metaplex.reading.tables.profile import is_date, shape
from metaplex.reading.tables.table import normalise
from metaplex.runtime.arrays import Bools

_MIN_SAMPLE = 3
_MAX_COLUMNS_SEARCHED = 8
Row = Sequence[str]


def filled_count(row: Row) -> int:
    """How many of a row's cells are not empty."""
    return sum(map(bool, row))


def recurs(grid: Grid, row_index: int, cells: Sequence[str]) -> bool:
    """Whether any of the cells occurs again below the row."""
    cells = [cell for cell in cells if cell]
    for row in grid.head[row_index + 1 :]:
        if any(cell in row[:_MAX_COLUMNS_SEARCHED] for cell in cells):
            return True
    if len(grid) <= len(grid.head):
        return False
    below = (column.iloc[row_index + 1 :] for column in grid.columns[:_MAX_COLUMNS_SEARCHED])
    return any(as_ids(column).to_pandas().isin(cells).any() for column in below)


def _is_error_or_total(cell: str) -> bool:
    """A word that may stand in a column of numbers: a spreadsheet's error, or `Total`."""
    return bool(re.fullmatch(r"#[A-Z/0]+[!?]", cell)) or normalise(cell) in ("total", "grandtotal")


def word_above_numbers(
    grid: Grid, row_index: int, min_count: int, columns: slice = slice(None)
) -> bool:
    """Whether the row has a word above a column of at least `min_count` numbers."""
    for top, *below in list(zip(*grid.head[row_index:], strict=True))[columns]:
        values = [cell for cell in below if not is_missing(cell) and not _is_error_or_total(cell)]
        is_word = not is_number(top) and not is_missing(top) and not top.endswith(("!", "?"))
        if is_word and len(values) >= min_count and all(map(is_number, values)):
            return True
    return False


def _word_above_values(grid: Grid, row_index: int) -> bool:
    """Whether the row has a word above dates or fractions, or one such as `id` above numbers."""
    for top, *below in zip(*grid.head[row_index:], strict=True):
        if top.isalpha() and all(map(is_date, below)):
            return True
        numeric = top.isalpha() and not is_number(top) and all(map(is_number, below))
        if numeric and (normalise(top) in vocabulary.ROW_IDS or not any(map(str.isdigit, below))):
            return not recurs(grid, row_index, [top])
    return False


def _word_above_members(grid: Grid, row_index: int) -> bool:
    """Whether the row has a word such as `Authors` above lists."""
    return any(
        vocabulary.is_item(top) and lists.evident_separator(cells.iloc[row_index + 1 :])
        for top, cells in zip(grid.head[row_index], grid.columns, strict=False)
    )


def likely_ends(grid: Grid, row_index: int, options: ReadOptions) -> list[int]:
    """The columns that the options number; or else the first two whose values vary."""
    given = [
        int(name) - 1
        for name in (options.source, options.target)
        if name and re.fullmatch("[0-9]{1,5}", name)
    ]
    if len(given) == 2 and all(0 <= column < len(grid.columns) for column in given):
        return given
    below = list(zip(*grid.head[row_index + 1 :], strict=True))
    varied = [column for column, cells in enumerate(below) if len(set(cells)) > 1]
    return varied[:2] if len(varied) > 1 and len(grid.head) > row_index + _MIN_SAMPLE else [0, 1]


def is_edge_header(
    grid: Grid,
    row_index: int,
    columns: list[int],
    vertex_ids: Collection[str],
    notices: list[Notice],
) -> bool:
    """Whether a row with no known column names is the header of a list of edges."""
    row = grid.head[row_index]
    body = grid.head[row_index + 1 :]
    if not body or len(row) < 2:
        return False
    # R leaves a blank above its row names, and a matrix has a blank corner.
    if not row[0] and filled_count(row) > 1:
        return True
    if word_above_numbers(grid, row_index, 1, columns=slice(2, None)):
        return True
    if _word_above_values(grid, row_index) or _word_above_members(grid, row_index):
        return True
    is_pandas_default = list(row) == list(map(str, range(len(row))))
    if is_pandas_default and not any(is_number(cell) for cells in body for cell in cells[:2]):
        return True

    ends = [row[column] for column in columns if row[column]]
    if len(ends) < 2 or any(map(is_number, row)) or any(cell in vertex_ids for cell in ends):
        return False
    if recurs(grid, row_index, row[:_MAX_COLUMNS_SEARCHED]):
        return word_above_numbers(grid, row_index, _MIN_SAMPLE)
    if vertex_ids or word_above_numbers(grid, row_index, _MIN_SAMPLE):
        return True
    ids = [cells[column] for cells in body for column in columns if cells[column]]
    body_cells = [cell for cells in body for cell in cells]
    if _are_headings(ends, ids) or _has_paired_names(row, body_cells):
        return True
    _report_ambiguous_header(grid, row_index, columns, _differ_in_shape(ends, ids), notices)
    return False


def first_row_is_header(rows: Sequence[Row]) -> bool:
    """Whether the first of some rows of ids, such as groups, is a header."""
    first = rows[0]
    ids = [cell for row in rows[1:] for cell in row]
    if not ids or not set(first).isdisjoint(ids):
        return False
    paired = _has_paired_names(first, ids[:1000])
    return bool(vocabulary.named_ends(first) or paired or _are_headings(first, ids[:1000]))


def _has_paired_names(row: Row, below: Row) -> bool:
    """Whether a row has cells such as `gene1` and `gene2`, with no `gene3` below them."""
    paired = vocabulary.paired_ends(row)
    if paired is None:
        return False
    stem = normalise(row[paired[0]])[:-1]
    if not stem:  # u and v, or i and j, are a header only above longer ids.
        return not any(len(cell) == 1 and cell.isalpha() for cell in below)
    return not any(stem in (cell[:-1], cell.rstrip("0123456789")) for cell in map(normalise, below))


def _are_headings(cells: Row, ids: Row) -> bool:
    """Whether some cells are words such as `author`, and the ids below them are not."""
    titles = len(cells) > 1 and all(map(vocabulary.is_heading, cells))
    return titles and not any(map(vocabulary.is_heading, ids))


def _differ_in_shape(cells: Row, ids: Row) -> bool:
    """Whether no cell is written as the ids below it are: in letters, case, digits or length."""
    patterns = {re.sub(r"\d+", "0", id_) for id_ in ids}
    if len(patterns) <= 2 and all("0" in pattern for pattern in patterns):
        return patterns.isdisjoint(re.sub(r"\d+", "0", cell) for cell in cells)
    lengths = set(map(len, ids))
    fixed_length = len(lengths) == 1 and (len(ids) > 2 or lengths == {1})
    if fixed_length and lengths.isdisjoint(map(len, cells)):
        return True
    return set(map(shape, ids)).isdisjoint(map(shape, cells))


def _report_ambiguous_header(
    grid: Grid, row_index: int, columns: list[int], unusual: bool, notices: list[Notice]
) -> None:
    """Raise or warn for a first row whose ids occur nowhere else.

    It passes as an edge only if it is not `unusual` in shape, and other edges are isolated too.
    """
    isolated = _isolated_edges(grid, row_index + 1, columns)
    if columns != [0, 1]:
        isolated &= _isolated_edges(grid, row_index + 1, [0, 1])
    cells = first_few(grid.head[row_index][column] for column in columns)
    problem = f"{grid.name}: row {grid.lines[row_index]} ({cells}) may be a header or an edge"
    enough_rows = len(isolated) >= _MIN_SAMPLE
    if (unusual and len(isolated) > 1) or (enough_rows and not isolated.any()):
        raise InputError(f"{problem}. Set header to true or false.", "ambiguous_header")
    if unusual or enough_rows:
        notices.append(Notice("no_header", f"{problem}. Read as an edge; see header."))


def _isolated_edges(grid: Grid, first: int, columns: list[int]) -> Bools:
    """Which rows, from `first` on, have two ids that occur in no other row."""
    ends = pd.concat([as_ids(grid.columns[column].iloc[first:]).to_pandas() for column in columns])
    occurs_once = ~ends.duplicated(keep=False).to_numpy()
    isolated: Bools = occurs_once.reshape(2, -1).all(axis=0)
    return isolated
