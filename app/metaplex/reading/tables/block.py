"""A block of numbers in a grid, and the names and totals around it."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from metaplex.errors import first_few
from metaplex.network.ids import as_ids
from metaplex.network.notice import Notice
from metaplex.options import ReadOptions
from metaplex.reading.tables import vocabulary
from metaplex.reading.tables.grid import HEAD, Grid
from metaplex.reading.tables.numbers import NumberError, is_missing, is_number, parse
from metaplex.reading.tables.table import Table, plain
from metaplex.runtime.arrays import Floats

_TICKS = {"true": "1", "x": "1", "yes": "1", "false": "0", "no": "0"}
_MOST_ROWS_OF_NAMES = 1_000_000


class Block(NamedTuple):
    """The cells, and the rows' and the columns' names where there are any."""

    table: Table
    down: list[str] | None
    across: list[str] | None
    corner: str
    decimal: str | None
    sample: Floats
    """The first rows' values, read loosely, to judge by."""
    notices: list[Notice]
    first: int = 1
    """The number of the first row or column that has no name."""

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns."""
        return len(self.table), len(self.table.columns)

    @property
    def zeros(self) -> float:
        """The share of cells that are zero or empty."""
        return float((self.sample == 0).mean()) if self.sample.size else 0.0

    @property
    def _ends(self) -> Floats:
        """The cells that would be the ends of edges, if this were a list of them."""
        return self.sample[:, : 1 if self.down else 2]

    @property
    def has_fractions(self) -> bool:
        """Whether those hold what no id would."""
        return bool(((self._ends != np.rint(self._ends)) | (self._ends < 0)).any())

    @property
    def ends_repeat(self) -> bool:
        """Whether many of those are loops, or the same as another row's."""
        loops = (self._ends[:, 0] == self._ends[:, -1]) & (self.down is None)
        return len(np.unique(self._ends[~loops], axis=0)) < 0.8 * len(self._ends)

    def values(self) -> Floats:
        """All cells are read as one column, so that they decide the decimal mark together."""
        table = self.table
        cells = pd.concat(table.columns, ignore_index=True)
        if cells.dtype.kind == "b":
            cells = cells.astype(float)
        elif cells.dtype.kind not in "iuf" and _has_ticks(cells):
            cells = cells.astype(object).map(_as_number)
        try:
            values = parse(cells, self.decimal, table.comma_likely)
        except NumberError as error:
            column, row = divmod(error.row, len(table))
            title = self.across[column] if self.across else str(column + 1)
            named = replace(table, columns=[pd.Series(self.down)]) if self.down else table
            raise named.bad_number(error, row, title, "write 0") from None
        values = values.reshape(len(table.columns), -1).T
        return np.where(np.isnan(values), 0, values)


def first_row(grid: Grid) -> int | None:
    """The first row under any titles."""
    return next((at for at, row in enumerate(grid.head[:20]) if sum(map(bool, row)) > 1), None)


def holds_numbers(grid: Grid, top: int, least_width: int) -> bool:
    """Numbers but for a few slips, which are then refused by name and not read as ids."""
    if len(grid.columns) < least_width or vocabulary.named_ends(grid.head[top]):
        return False
    rows = grid.head[top + 1 :]
    short = grid.separator == " " and not all(row[-1] for row in rows)
    if short and all(map(is_number, grid.head[top])):
        return False  # Between blanks no cell is empty, so these are rows of many lengths.
    cells = [cell for row in rows for cell in row[1:40] if not is_missing(cell)]
    second = [row[1] for row in rows if not is_missing(row[1])]
    return bool(cells) and all(
        sum(map(_is_value, some)) >= 0.8 * len(some) for some in (cells, second)
    )


def framed(grid: Grid, top: int, options: ReadOptions) -> Block:
    """Tell names and totals from the numbers."""
    row, left = grid.head[top], [other[0] for other in grid.head[top + 1 :]]
    columns = list(grid.columns)
    # R leaves out the corner cell, so its header is one cell short.
    shifted = bool(row[0]) and not row[-1] and all(other[-1] for other in grid.head[top + 1 :])
    row = ["", *row[:-1]] if shifted and len(set(left)) == len(left) else row
    while len(row) > 2 and not row[-1] and not any(other[len(row) - 1] for other in grid.head):
        row, columns = row[:-1], columns[:-1]
    height = len(grid) - top - 1
    headed = options.header
    if headed is None:
        headed = _is_header(row, left, height, asked=options.input_format is not None)
    named = _are_names(row, left, height) if headed else not all(map(_is_value, [row[0], *left]))
    first = top + headed
    body = [column.iloc[first:] for column in columns]
    numbers = [str(at + 1) for at in range(named, len(body))]
    table = Table(
        grid.name, numbers, body[named:], grid.lines[first:], False, grid.separator == ";"
    )
    down = as_ids(body[0].iloc[:_MOST_ROWS_OF_NAMES]).to_pylist() if named else None
    notices = grid.skipped([" ".join(title).strip() for title in grid.head[:top]])
    across, corner = row[named:] if headed else None, row[0] if headed and named else ""
    return block_of(table, down, across, options, corner, notices)


def block_of(
    table: Table,
    down: list[str] | None,
    across: list[str] | None,
    options: ReadOptions,
    corner: str = "",
    notices: list[Notice] | None = None,
) -> Block:
    """A block, less a row and a column of totals."""
    cells = zip(*(column.iloc[:HEAD].tolist() for column in table.columns[:200]), strict=True)
    sample = np.array([list(map(_loosely, row)) for row in cells]).reshape(
        -1, min(200, len(table.columns))
    )
    return _without_margins(
        Block(table, down, across, corner, options.decimal, sample, notices or [])
    )


def _without_margins(block: Block) -> Block:
    """A total is told by its name, or by a name such as `All` over values that add up."""
    if len(block.down or ()) > len(set(block.down or ())) or min(block.shape) < 2:
        return block
    kept, dropped = [np.full(size, True) for size in block.shape], []
    for axis, names in enumerate((block.down, block.across)):
        for at in (-1, 0) if names and len(names) == block.shape[axis] else ():
            name = plain((names or [])[at])
            if name in vocabulary.TOTALS or (
                name in vocabulary.PERHAPS_TOTALS and _adds_up(block, axis, at)
            ):
                kept[axis][at] = False
                dropped.append((names or [])[at])
                break
    if not dropped:
        return block
    table = block.table.without(~kept[0])
    table.columns = [column for column, keep in zip(table.columns, kept[1], strict=True) if keep]
    down, across = (
        names and [name for name, keep in zip(names, which, strict=False) if keep]
        for names, which in zip((block.down, block.across), kept, strict=True)
    )
    sample = block.sample[kept[0][: len(block.sample)]][:, kept[1][: block.sample.shape[1]]]
    message = f"{table.name}: skipped the totals under {first_few(dict.fromkeys(dropped))}."
    notices = [*block.notices, Notice("skipped_rows", message)]
    return block._replace(table=table, down=down, across=across, sample=sample, notices=notices)


def _adds_up(block: Block, axis: int, at: int) -> bool:
    values = np.moveaxis(block.values(), axis, 0)
    with np.errstate(all="ignore"):
        return len(values) > 2 and bool(np.allclose(2 * values[at], values.sum(axis=0), rtol=1e-3))


def _is_header(row: list[str], left: list[str], height: int, asked: bool) -> bool:
    if not all(_is_value(cell) or is_missing(cell) for cell in row[1:]):
        return True
    if not all(row[1:]) or len(set(row[1:])) < len(row[1:]):
        return False
    if row[0] and _is_value(row[0]):  # Numbers over a square, or a symmetric one's first row.
        repeated = asked and _repeats(row[1:], left, height)
        return _are_rising(row) and (repeated or height == len(row))
    if not row[0] or _repeats(row[1:], left, height):
        return True
    return _are_rising(row[1:]) and (row[1] != "0" or all(map(_is_value, left)))


def _are_names(row: list[str], left: list[str], height: int) -> bool:
    """Whether the first column, under a header, names the rows."""
    if not row[0] or not all(_is_value(cell) or is_missing(cell) for cell in left):
        return True
    if _repeats(row[1:], left, height) or vocabulary.is_id_name(row[0]):
        return True
    return height != len(row) and _are_rising(left) and (left[0] != "0" or height > 3)


def _repeats(across: list[str], left: list[str], height: int) -> bool:
    return len(across) == height > 2 and len(set(left)) == len(left) and set(left) <= set(across)


def _are_rising(cells: list[str]) -> bool:
    numbers = [int(cell) for cell in cells if cell.isascii() and cell.isdigit() and len(cell) < 19]
    return len(numbers) == len(cells) > 1 and numbers == sorted(set(numbers))


def _has_ticks(cells: pd.Series) -> bool:
    return any(str(cell).strip().lower() in _TICKS for cell in cells.unique())


def _as_number(cell: Any) -> Any:
    """A tick in a matrix is 1."""
    return _TICKS.get(str(cell).strip().lower(), cell)


def _is_value(cell: str) -> bool:
    return is_number(_as_number(cell))


def _loosely(cell: Any) -> float:
    """Good enough to tell zeros, whole numbers and fractions apart."""
    try:
        value = float(str(_as_number(cell)).replace(",", "."))
    except ValueError:
        return 0.0 if is_missing(cell) else 1.0
    return 0.0 if value != value else value
