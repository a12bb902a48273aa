"""A block of numbers in a grid, and the names and totals around it."""

import math
from dataclasses import replace
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from metaplex.errors import first_few
from metaplex.network.ids import as_ids
from metaplex.network.notice import Notice
from metaplex.options import ReadOptions
from metaplex.reading.tables import vocabulary
from metaplex.reading.tables.grid import HEAD_ROWS, Grid
from metaplex.reading.tables.numbers import NumberError, is_missing, is_number, parse
from metaplex.reading.tables.table import Table, normalise
from metaplex.runtime.arrays import Floats

_BOOLEAN_WORDS = {"true": "1", "x": "1", "yes": "1", "false": "0", "no": "0"}
_MAX_ROW_NAMES = 1_000_000
_MAX_HEADER_ROWS = 3


class Block(NamedTuple):
    """The cells, and the rows' and the columns' names where there are any."""

    table: Table
    row_names: list[str] | None
    column_names: list[str] | None
    corner: str
    decimal: str | None
    sample: Floats
    """The first rows' values, parsed leniently, from which the layout is decided."""
    notices: list[Notice]
    first_number: int = 1
    """The number of the first row or column that has no name."""

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return len(self.table), len(self.table.columns)

    @property
    def full_width(self) -> int:
        """The number of columns, including that of the row names."""
        return self.shape[1] + (self.row_names is not None)

    @property
    def row_names_repeat(self) -> bool:
        """Whether two rows have one name, as in a list of edges."""
        return self.row_names is not None and len(set(self.row_names)) < self.shape[0]

    @property
    def zero_share(self) -> float:
        """The share of cells that are zero or empty."""
        return float((self.sample == 0).mean()) if self.sample.size else 0.0

    @property
    def has_flags_beside_numbers(self) -> bool:
        """Whether some cells are TRUE or FALSE and others exceed 1, as in no matrix."""
        cells = (cell for column in self.table.columns[:200] for cell in column.iloc[:HEAD_ROWS])
        has_flags = any(str(cell).casefold() in ("true", "false") for cell in cells)
        return has_flags and bool((self.sample > 1).any())

    @property
    def _ends(self) -> Floats:
        """The cells that would be the ends of edges, if this were a list of them."""
        return self.sample[:, : 1 if self.row_names else 2]

    @property
    def has_fractions(self) -> bool:
        """Whether the would-be ends hold fractions or negative numbers, which ids do not."""
        return bool(((self._ends != np.rint(self._ends)) | (self._ends < 0)).any())

    @property
    def ends_repeat(self) -> bool:
        """Whether many of the would-be edges are loops or duplicates."""
        loops = (self._ends[:, 0] == self._ends[:, -1]) & (self.row_names is None)
        return len(np.unique(self._ends[~loops], axis=0)) < 0.8 * len(self._ends)

    def values(self) -> Floats:
        """All cells are read as one column, so that they decide the decimal mark together."""
        table = self.table
        cells = pd.concat(table.columns, ignore_index=True)
        if cells.dtype.kind == "b":
            cells = cells.astype(float)
        elif cells.dtype.kind not in "iuf" and _has_boolean_words(cells):
            cells = cells.astype(object).map(_as_number)
        try:
            values = parse(cells, self.decimal, table.decimal_comma_likely)
        except NumberError as error:
            column, row = divmod(error.row, len(table))
            title = self.column_names[column] if self.column_names else str(column + 1)
            named = replace(table, columns=[pd.Series(self.row_names)]) if self.row_names else table
            raise named.number_error(error, row, title, "write 0") from None
        values = values.reshape(len(table.columns), -1).T
        return np.where(np.isnan(values), 0, values)


def first_data_row(grid: Grid) -> int | None:
    """The first row under any titles."""
    return next(
        (index for index, row in enumerate(grid.head[:20]) if sum(map(bool, row)) > 1), None
    )


def holds_numbers(grid: Grid, top: int, min_width: int) -> bool:
    """Whether the body is mostly numbers. A few typos are then reported, and not read as ids."""
    if len(grid.columns) < min_width or vocabulary.named_ends(grid.head[top]):
        return False
    rows = grid.head[top + 1 :]
    # Whitespace cannot delimit an empty cell, so short rows are lists of different lengths.
    ragged = grid.separator == " " and not all(row[-1] for row in rows)
    if ragged and all(map(is_number, grid.head[top])):
        return False
    if ragged and not any(row[-1] for row in rows):
        return False  # The first row is a title, with more words than any row has cells.
    body = [cell for row in rows for cell in row[1:40] if not is_missing(cell)]
    second_column = [row[1] for row in rows if not is_missing(row[1])]
    return bool(body) and _mostly_values(body) and _mostly_values(second_column)


def blank_corner(grid: Grid, top: int) -> tuple[int, int] | None:
    """The row and column of an empty cell that has words beside it and row names under it.

    With numbers next to those names, that is the mark of a matrix, however untidy the rest is.
    """
    if len(grid.columns) < 3:
        return None
    for index in range(top, min(top + _MAX_HEADER_ROWS, len(grid.head) - 2)):
        rows = grid.head[index:]
        if vocabulary.named_ends(rows[0]) or vocabulary.paired_ends(rows[0]):
            return None
        if _starts_with_blank_corner(rows):
            return index, 0
        mirrored = [row[::-1] for row in rows]
        if _starts_with_blank_corner(mirrored) and not vocabulary.suggest_edge_list(rows[0]):
            return index, len(grid.columns) - 1
    return None


def _starts_with_blank_corner(rows: list[list[str]]) -> bool:
    header, *body = rows
    if header[0] or not all(header[1:3]) or any(map(is_number, header)):
        return False
    body = [row for row in body if row[0]]
    names = [row[0] for row in body if not vocabulary.is_total(row[0])]
    if len(names) < 2 or len(set(names)) < len(names) or any(map(is_number, names)):
        return False
    for column in (1, 2):
        cells = [row[column] for row in body if not is_missing(row[column])]
        if not cells or 2 * sum(map(is_number, cells)) < len(cells):
            return False
    return True


def _mostly_values(cells: list[str]) -> bool:
    return sum(map(_is_value, cells)) >= 0.8 * len(cells)


def from_grid(grid: Grid, top: int, options: ReadOptions) -> Block:
    """Separate a grid's numbers from the names and totals around them."""
    row = grid.head[top]
    below = grid.head[top + 1 :]
    first_column = [cells[0] for cells in below]
    # R leaves out the corner cell, so its header is one cell short.
    lacks_corner = bool(row[0]) and not row[-1] and all(cells[-1] for cells in below)
    if lacks_corner and len(set(first_column)) == len(first_column):
        row = ["", *row[:-1]]
    while len(row) > 2 and not row[-1] and not any(cells[len(row) - 1] for cells in grid.head):
        row = row[:-1]  # An empty last column.

    height = len(grid) - top - 1
    has_header = options.header
    if has_header is None:
        has_header = _is_header(row, first_column, height, options.input_format is not None)
    if has_header:
        has_row_names = _first_column_names_rows(row, first_column, height)
    else:
        has_row_names = not all(map(_is_value, [row[0], *first_column]))

    start_row = top + 1 if has_header else top
    start_column = 1 if has_row_names else 0
    body = [column.iloc[start_row:] for column in grid.columns[: len(row)]]
    table = Table(
        grid.name,
        headers=[str(index + 1) for index in range(start_column, len(body))],
        columns=body[start_column:],
        lines=grid.lines[start_row:],
        decimal_comma_likely=grid.separator == ";",
    )
    row_names = as_ids(body[0].iloc[:_MAX_ROW_NAMES]).to_pylist() if has_row_names else None
    column_names = row[start_column:] if has_header else None
    corner = row[0] if has_header and has_row_names else ""
    notices = grid.skipped_notices([" ".join(title).strip() for title in grid.head[:top]])
    return from_table(table, row_names, column_names, options, corner, notices)


def from_table(
    table: Table,
    row_names: list[str] | None,
    column_names: list[str] | None,
    options: ReadOptions,
    corner: str = "",
    notices: list[Notice] | None = None,
) -> Block:
    """Make a block of a table of numbers, without its row and column of totals."""
    sampled_columns = [column.iloc[:HEAD_ROWS].tolist() for column in table.columns[:200]]
    rows = [list(map(_approximate_value, row)) for row in zip(*sampled_columns, strict=True)]
    sample = np.array(rows).reshape(-1, len(sampled_columns))
    block = Block(table, row_names, column_names, corner, options.decimal, sample, notices or [])
    return _without_margins(block)


def _without_margins(block: Block) -> Block:
    """Drop a first or last row of totals, and a first or last column of them."""
    row_names = block.row_names or []
    if len(set(row_names)) < len(row_names) or min(block.shape) < 2:
        return block
    kept_rows, kept_columns = (np.full(size, True) for size in block.shape)
    dropped = []
    axes = [(row_names, kept_rows), (block.column_names or [], kept_columns)]
    for axis, (names, kept) in enumerate(axes):
        margin = _find_margin(block, axis, names)
        if margin is not None:
            kept[margin] = False
            dropped.append(names[margin])
    if not dropped:
        return block

    table = block.table.without(~kept_rows)
    table.columns = list(compress(table.columns, kept_columns))
    sample_height, sample_width = block.sample.shape
    message = f"{table.name}: skipped the totals under {first_few(dict.fromkeys(dropped))}."
    return block._replace(
        table=table,
        row_names=block.row_names and list(compress(block.row_names, kept_rows)),
        column_names=block.column_names and list(compress(block.column_names, kept_columns)),
        sample=block.sample[kept_rows[:sample_height]][:, kept_columns[:sample_width]],
        notices=[*block.notices, Notice("skipped_rows", message)],
    )


def _find_margin(block: Block, axis: int, names: list[str]) -> int | None:
    """A total is known by its name, or by a name such as `All` over values that add up."""
    if len(names) != block.shape[axis]:
        return None
    for index in (-1, 0):
        name = normalise(names[index])
        if name in vocabulary.TOTALS:
            return index
        if name in vocabulary.POSSIBLE_TOTALS and _adds_up(block, axis, index):
            return index
    return None


def _adds_up(block: Block, axis: int, index: int) -> bool:
    values = np.moveaxis(block.values(), axis, 0)
    with np.errstate(all="ignore"):
        return len(values) > 2 and bool(
            np.allclose(2 * values[index], values.sum(axis=0), rtol=1e-3)
        )


def _is_header(
    row: list[str], first_column: list[str], height: int, format_requested: bool
) -> bool:
    if not all(_is_value(cell) or is_missing(cell) for cell in row[1:]):
        return True
    if not all(row[1:]) or len(set(row[1:])) < len(row[1:]):
        return False
    if row[0] and _is_value(row[0]):  # Numbers over a square, or a symmetric one's first row.
        repeated = format_requested and _same_names_on_both_sides(row[1:], first_column, height)
        return _are_ascending(row) and (repeated or height == len(row))
    if not row[0] or _same_names_on_both_sides(row[1:], first_column, height):
        return True
    return _are_ascending(row[1:]) and (row[1] != "0" or all(map(_is_value, first_column)))


def _first_column_names_rows(row: list[str], first_column: list[str], height: int) -> bool:
    """Whether the first column, under a header, names the rows."""
    if not row[0] or not all(_is_value(cell) or is_missing(cell) for cell in first_column):
        return True
    if _same_names_on_both_sides(row[1:], first_column, height) or vocabulary.is_id_name(row[0]):
        return True
    return (
        height != len(row)
        and _are_ascending(first_column)
        and (first_column[0] != "0" or height > 3)
    )


def _same_names_on_both_sides(
    column_names: list[str], first_column: list[str], height: int
) -> bool:
    """Whether the first column repeats the header, as in a square matrix."""
    return (
        len(column_names) == height > 2
        and len(set(first_column)) == len(first_column)
        and set(first_column) <= set(column_names)
    )


def _are_ascending(cells: list[str]) -> bool:
    numbers = [int(cell) for cell in cells if cell.isascii() and cell.isdigit() and len(cell) < 19]
    return len(numbers) == len(cells) > 1 and numbers == sorted(set(numbers))


def _has_boolean_words(cells: pd.Series) -> bool:
    return any(str(cell).strip().lower() in _BOOLEAN_WORDS for cell in cells.unique())


def _as_number(cell: Any) -> Any:
    """Convert `TRUE`, `x` and the like to 1 or 0."""
    return _BOOLEAN_WORDS.get(str(cell).strip().lower(), cell)


def _is_value(cell: str) -> bool:
    return is_number(_as_number(cell))


def _approximate_value(cell: Any) -> float:
    """Good enough to tell zeros, whole numbers and fractions apart."""
    try:
        value = float(str(_as_number(cell)).replace(",", "."))
    except ValueError:
        return 0.0 if is_missing(cell) else 1.0
    return 0.0 if math.isnan(value) else value
