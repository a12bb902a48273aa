"""Adjacency matrices, square or bipartite, and how to tell one from a list of edges."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from metaplex.errors import InputError, first_few
from metaplex.network.ids import as_id
from metaplex.options import ReadOptions
from metaplex.reading.tables import vocabulary
from metaplex.reading.tables.grid import Grid
from metaplex.reading.tables.numbers import is_missing, is_number
from metaplex.reading.tables.table import Parts, Table, plain
from metaplex.runtime.arrays import Floats, Ints

_TICKS = {"true": "1", "x": "1", "yes": "1", "false": "0", "no": "0"}
_LONGEST_FRAME = 20_000


def recognise(grid: Grid, options: ReadOptions) -> Parts | None:
    """The grid as a matrix, if the options say that it is one or it plainly is."""
    asked = options.input_format in ("matrix", "bipartite")
    if not asked and (options.input_format == "table" or options.source or options.target):
        return None
    top = next((at for at, row in enumerate(grid.head[:20]) if sum(map(bool, row)) > 1), None)
    if top is not None and (asked or _looks_like_one(grid, top)):
        parts = _labelled(grid, top, options) or _unlabelled(grid, top, options)
        if parts:
            parts.notices += grid.skipped([" ".join(row).strip() for row in grid.head[:top]])
            return parts
    if top is not None and not asked and (column := _column_of_names(grid, top)) is not None:
        raise InputError(
            f"{grid.name}: column {column + 1} repeats the header, as in a matrix, but the rest "
            "is no square of numbers with the names first. Mend that, or set input_format.",
            "ambiguous_format",
        )
    if asked:
        raise InputError(
            f"{grid.name}: it is no square matrix with the same names down and across. "
            "If its rows and columns are different things, set input_format to bipartite."
        )
    return None


def _looks_like_one(grid: Grid, top: int) -> bool:
    """Numbers but for a few slips, which are then refused by name and not read as ids."""
    if len(grid.columns) < 3 or vocabulary.named_ends(grid.head[top]):
        return False
    rows = grid.head[top + 1 :]
    cells = [cell for row in rows for cell in row[1:40] if not is_missing(cell)]
    second = [row[1] for row in rows if not is_missing(row[1])]
    return all(
        sum(is_number(_as_number(cell)) for cell in some) >= 0.8 * len(some)
        for some in (cells, second)
    ) and bool(cells)


def _column_of_names(grid: Grid, top: int) -> int | None:
    header, rows = grid.head[top], grid.head[top + 1 :]
    words = {cell for cell in header if cell and not is_number(cell)}
    for column, cells in enumerate(zip(*rows, strict=True)):
        if len(words & set(cells)) >= max(3, len(cells) / 2) and len(set(cells)) == len(cells):
            return column
    return None


def recognise_frame(frame: pd.DataFrame, options: ReadOptions) -> Parts | None:
    """The same of a data frame, whose index may hold the rows' names."""
    asked = options.input_format in ("matrix", "bipartite")
    if not asked and not (frame.shape[1] > 1 and 0 < len(frame) <= _LONGEST_FRAME):
        return None
    down, across = list(map(as_id, frame.index)), list(map(as_id, frame.columns))
    square = set(down) == set(across) and len(down) == len(across)
    if isinstance(frame.index, pd.RangeIndex) and square and len(frame) < 4 and not asked:
        values = frame.to_numpy()  # So few rows may as well be edges.
        square = (
            values.dtype.kind in "biuf"
            and (values == values.T).all()
            and not values.diagonal().any()
        )
    if square and options.input_format in (None, "matrix") and not options.source:
        ordered = Table.of_frame("the frame", frame.iloc[:, [across.index(name) for name in down]])
        return _dense(ordered.name, down, down, _values(ordered, 0, options.decimal))
    if frame.shape[1] < 3 and not asked:
        return None
    labelled = frame.index.dtype.kind not in "iu" or (asked and frame.dtypes.iloc[0].kind in "biuf")
    table = frame.reset_index(names="\0") if labelled and frame.index.nlevels == 1 else frame
    top = ["" if plain(name) in ("", "unnamed0") else name for name in table.columns]
    if isinstance(frame.columns, pd.RangeIndex) and not labelled:
        return None
    rows = [top, *table.to_numpy(object).tolist()]
    return recognise(Grid.of_rows("the frame", rows, range(len(rows))), options)


def of_sparse(matrix: Any, first: int = 0, name: str = "the matrix") -> Parts:
    """A SciPy matrix. Its vertices are numbered from `first`."""
    if matrix.ndim != 2:
        raise InputError(f"A matrix has two dimensions, and this has {matrix.ndim}.")
    rows, columns = ([str(at + first) for at in range(size)] for size in matrix.shape)
    if len(rows) != len(columns):
        rows, columns = _apart(rows, columns)
    entries = matrix.tocoo()
    if rows == columns and not (matrix != matrix.T).nnz:
        keep = (entries.data != 0) & (entries.row <= entries.col)
    else:
        keep = entries.data != 0
    weights = np.abs(entries.data) if entries.dtype.kind == "c" else entries.data.astype(float)
    return _parts(name, rows, columns, entries.row[keep], entries.col[keep], weights[keep])


def _labelled(grid: Grid, top: int, options: ReadOptions) -> Parts | None:
    across = grid.head[top]
    table = _body(grid, top + 1)
    down = table.ids(0).to_pylist() if len(table) < 100_000 else []
    shifted = bool(across[0]) and not across[-1]  # R leaves out the corner cell.
    across = across[:-1] if shifted else across[1:]
    while across and not across[-1]:
        across, table.columns = across[:-1], table.columns[:-1]
    if not down or "" in down or "" in across or len(across) < 2:
        return None
    square = len(down) == len(across) and options.input_format != "bipartite"
    if square and list(map(_as_r_writes, down)) == list(map(_as_r_writes, across)):
        across = down
    elif not (square and set(down) == set(across)) and not _is_bipartite(grid, top, down, options):
        return None
    if is_number(grid.head[top][0]) and not shifted and options.input_format is None:
        return None
    for names in (down, across):
        if (repeats := pd.Index(names).duplicated()).any():
            twice = first_few(np.array(names)[repeats])
            raise table.error(f"the matrix has two rows or columns called {twice}. Rename one.")
    values = _values(table, 1, options.decimal)
    if set(down) == set(across) and options.input_format != "bipartite":
        return _dense(grid.name, down, down, values[:, pd.Index(across).get_indexer(down)])
    if options.input_format == "bipartite" and set(down) & set(across):
        down, across = _apart(down, across)
    return _dense(grid.name, down, across, values)


def _is_bipartite(grid: Grid, top: int, down: list[str], options: ReadOptions) -> bool:
    if options.input_format in ("matrix", "bipartite"):
        return options.input_format == "bipartite" or not set(down).isdisjoint(grid.head[top][1:])
    header, cells = grid.head[top], [cell for row in grid.head[top + 1 :] for cell in row[1:]]
    if len(set(down)) < len(down) or vocabulary.paired_ends(header[:2]):
        return False
    if is_number(header[0]) or (header[0] and any(map(is_number, header[1:2]))):
        return False
    empty = sum(is_missing(cell) or not cell.strip("0.,") for cell in cells) / len(cells)
    if any(map(is_number, down)):
        if len(header) <= 4 or empty < 0.25:
            return False
    elif not header[0] or (len(header) > 3 and empty > 0):
        return True
    elif empty == 0 and len(header) < 4:
        return False
    raise InputError(
        f"{grid.name}: with the header {first_few(header)} in row {grid.lines[top]}, it may be a "
        "bipartite matrix or a list of edges. Set input_format to bipartite or table.",
        "ambiguous_format",
    )


def _unlabelled(grid: Grid, top: int, options: ReadOptions) -> Parts | None:
    width, named = len(grid.columns), not all(map(is_number, grid.head[top]))
    named = named or len(grid) - top == width + 1 == len(set(grid.head[top])) + 1
    table = _body(grid, top + named)
    if not all(is_number(row[0]) for row in grid.head[top + named :]):
        return None
    numbered = [str(at + 1) for at in range(width)]
    if options.input_format == "bipartite" and not named:
        down, across = _apart([str(at + 1) for at in range(len(table))], numbered)
        return _dense(grid.name, down, across, _values(table, 0, options.decimal))
    edge_like = named and width < 5 and vocabulary.paired_ends(grid.head[top])
    if len(table) != width or (edge_like and options.input_format is None):
        if (
            not named
            and len(table) > 2
            and {cell for row in grid.head for cell in row} == {"0", "1"}
        ):
            raise table.error(
                "it may be a bipartite matrix. Set input_format to bipartite or table."
            )
        return None
    values = _values(table, 0, options.decimal)
    hollow, symmetric = not values.diagonal().any(), np.array_equal(values, values.T)
    if (
        options.input_format
        or np.isin(values, (0, 1)).all()
        or (hollow and (symmetric or width > 3))
    ):
        names = grid.head[top] if named else numbered
        return _dense(grid.name, names, names, values)
    if symmetric and (width > 3 or (values % 1).any()):
        raise table.error(
            "it may be a square matrix or a list of edges. Set input_format to matrix or table.",
            "ambiguous_format",
        )
    return None


def _as_number(cell: Any) -> Any:
    """A tick in a matrix is 1."""
    return _TICKS.get(str(cell).strip().lower(), cell)


def _as_r_writes(name: str) -> str:
    return re.sub(r"^x(?=\d)", "", plain(name)) or name


def _apart(down: Sequence[str], across: Sequence[str]) -> tuple[list[str], list[str]]:
    return [f"row {name}" for name in down], [f"column {name}" for name in across]


def _body(grid: Grid, first: int) -> Table:
    headers = [str(at + 1) for at in range(len(grid.columns))]
    columns = [column.iloc[first:] for column in grid.columns]
    return Table(grid.name, headers, columns, grid.lines[first:], False, grid.separator == ";")


def _values(table: Table, first: int, decimal: str | None) -> Floats:
    """All cells are read as one column, so that they decide the decimal mark together."""
    columns = table.columns[first:]
    cells = pd.concat(columns, ignore_index=True)
    if cells.dtype.kind not in "iuf":
        cells = cells.astype(object).map(_as_number)
    lines = None if table.lines is None else np.tile(table.lines, len(columns))
    stacked = Table(table.name, ["of the matrix"], [cells], lines, False, table.comma_likely)
    values = stacked.numbers(0, decimal).reshape(len(columns), -1).T
    return np.where(np.isnan(values), 0, values)


def _dense(name: str, down: Sequence[Any], across: Sequence[Any], values: Floats) -> Parts:
    if list(down) == list(across) and np.array_equal(values, values.T):
        values = np.triu(values)
    rows, columns = np.nonzero(values)
    return _parts(name, down, across, rows, columns, values[rows, columns])


def _parts(
    name: str, down: Sequence[Any], across: Sequence[Any], rows: Ints, columns: Ints, values: Floats
) -> Parts:
    one, other = (pd.Series(list(map(as_id, names)), dtype="str") for names in (down, across))
    ends = [one.iloc[rows], other.iloc[columns], pd.Series(values)]
    ids = pd.concat([one, other]).drop_duplicates()
    return Parts(
        "matrix" if one.equals(other) else "bipartite",
        Table(name, ["row", "column", "weight"], ends, fixed=True),
        Table(name, ["id"], [ids], fixed=True),
    )
