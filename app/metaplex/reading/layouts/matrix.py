"""Adjacency matrices, square or two-mode, and how to tell one from a list of edges.

A grid is a matrix only if, but for names on top and to the left, it is a block of numbers. Its
names, where it has them, then say which kind; where it has none, its values must.
"""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from metaplex.errors import InputError, first_few
from metaplex.network.ids import as_id
from metaplex.network.notice import Notice
from metaplex.options import ReadOptions
from metaplex.reading.request import Request
from metaplex.reading.tables import block as blocks
from metaplex.reading.tables import vocabulary
from metaplex.reading.tables.block import Block
from metaplex.reading.tables.grid import Grid
from metaplex.reading.tables.numbers import is_number
from metaplex.reading.tables.table import Parts, Table, normalise
from metaplex.runtime.arrays import Floats, Ints

_SPARSE_ZERO_SHARE = 0.25
"""With this share of zeros, numbers are more like a matrix's cells than like ids and weights."""
_IF_EDGE_LIST = "if it is a list of edges, set source and target"


def allowed_by(options: ReadOptions) -> bool:
    """Whether the options leave room for a matrix."""
    says_edge_list = (
        options.input_format == "table" or options.source or options.target or options.item
    )
    return options.input_format == "matrix" or not says_edge_list


def from_grid(grid: Grid, request: Request) -> Parts | None:
    """Read the grid as a matrix, if the options say that it is one or it clearly is."""
    options = request.options
    if not allowed_by(options):
        return None
    square_requested = options.input_format == "matrix"
    top = blocks.first_data_row(grid)
    min_width = 2 if request.two_mode else 3
    corner = None if top is None else blocks.blank_corner(grid, top)
    starts_with_corner = corner == (top, 0)
    if top is not None and (
        square_requested or starts_with_corner or blocks.holds_numbers(grid, top, min_width)
    ):
        block = blocks.from_grid(grid, top, options)
        if parts := from_block(block, request):
            return parts
    if square_requested:
        raise InputError(
            f"{grid.name}: it is not a square matrix with the same names down and across. "
            "If its rows and columns are different things, set input_format to bipartite."
        )
    column = None if top is None else _column_of_names(grid, top)
    if column is not None:
        raise InputError(
            f"{grid.name}: column {column + 1} repeats the header, as in a matrix, but the rest "
            f"is not a square of numbers with the names first. Fix that; or, {_IF_EDGE_LIST}.",
            "ambiguous_format",
        )
    if corner is not None:
        raise InputError(
            f"{grid.name}: row {grid.lines[corner[0]]} has a blank corner over names, beside "
            "numbers, as in a matrix. Give a matrix one header row, its names in the first column "
            f"and at most one row of totals; or, {_IF_EDGE_LIST}.",
            "ambiguous_format",
        )
    return None


def from_sparse(matrix: Any, request: Request, first: int = 0, name: str = "the matrix") -> Parts:
    """Read a SciPy matrix. Its vertices are numbered from `first`."""
    if matrix.ndim != 2:
        raise InputError(f"A matrix has two dimensions, and this has {matrix.ndim}.")
    height, width = matrix.shape
    two_mode = request.two_mode or height != width
    entries = matrix.tocoo()
    keep = entries.data != 0
    is_symmetric = not two_mode and (matrix != matrix.T).nnz == 0
    if is_symmetric:
        keep &= entries.row <= entries.col
    weights = np.abs(entries.data) if entries.dtype.kind == "c" else entries.data.astype(float)
    cells = entries.row[keep], entries.col[keep], weights[keep]
    return _parts(name, _numbered(height, first), _numbered(width, first), cells, two_mode)


def from_block(block: Block, request: Request) -> Parts | None:
    """A block of numbers as a matrix, unless it is a list of edges."""
    requested = request.options.input_format == "matrix"
    if request.two_mode and not requested:
        return None if _is_edge_list(block) else _from_dense(block, two_mode=True)
    if block.row_names is not None and block.column_names is not None:
        return _from_named_block(block, requested, request.two_mode)
    if block.shape[0] == block.shape[1] and (requested or _is_square_matrix(block, request)):
        names = block.row_names or block.column_names
        return _from_dense(block._replace(row_names=names, column_names=names), request.two_mode)
    if requested or not _is_two_mode_matrix(block):
        return None
    return _from_dense(block, two_mode=True)


def _from_named_block(block: Block, requested: bool, two_mode: bool) -> Parts | None:
    """Decide by the names, for a block that has them on both sides."""
    row_names = block.row_names or []
    column_names = block.column_names or []
    if _are_same_names(row_names, column_names):
        return _from_dense(block._replace(column_names=row_names), two_mode)
    if set(row_names) == set(column_names) and len(row_names) == len(column_names):
        return _from_dense(block, two_mode)
    overlapping = not set(row_names).isdisjoint(column_names)
    if requested:
        return _from_dense(block, two_mode) if overlapping else None
    rows_repeat = len(set(row_names)) < len(row_names)
    if rows_repeat or vocabulary.paired_ends([block.corner, column_names[0]]):
        return None

    width = len(column_names) + 1
    is_sparse = block.zero_share >= _SPARSE_ZERO_SHARE
    if any(map(is_number, row_names)):
        if width <= 4 or not is_sparse:
            return None
    else:
        like_edge_list = not is_sparse and vocabulary.suggest_edge_list(column_names)
        like_edge_list = like_edge_list or block.has_flags_beside_numbers
        like_matrix = width > 3 and block.zero_share > 0 and not is_number(column_names[0])
        if not block.corner or (like_matrix and not like_edge_list):
            return _from_dense(block, two_mode=not overlapping)
        if block.zero_share == 0 and width < 4:
            return None
    header = first_few([block.corner, *column_names])
    possibility = f"with the header {header}, it may be a two-mode matrix"
    raise _ambiguity_error(block, possibility, "bipartite")


def _are_same_names(row_names: list[str], column_names: list[str]) -> bool:
    """Allow for the names that R gives to columns: `X1`, `a.b` for `a b`, and `V1` for none."""
    numbers = _numbered(len(row_names))
    if row_names == numbers and column_names == [f"V{number}" for number in numbers]:
        return True

    def comparable(name: str) -> str:
        return re.sub(r"^x(?=\d)", "", normalise(name)) or name

    return list(map(comparable, row_names)) == list(map(comparable, column_names))


def _is_square_matrix(block: Block, request: Request) -> bool:
    """Whether a square block, with names on one side or none, is a matrix. Raises if unclear."""
    size = block.shape[0]
    if block.column_names and size < 5 and vocabulary.paired_ends(block.column_names):
        return False
    values = block.values()
    if size < 3:  # A name to the left of two numbers is as likely an edge and its weight.
        return False
    off_diagonal = np.where(np.eye(size, dtype=bool), 0, values)
    symmetric = np.allclose(off_diagonal, off_diagonal.T, rtol=1e-9, atol=0)
    zero_diagonal = not values.diagonal().any()
    if np.isin(values, (0, 1)).all() or (zero_diagonal and (symmetric or size > 3)):
        return True
    if symmetric and (block.has_fractions or not np.isfinite(values.diagonal()).all()):
        return True
    suggestively_symmetric = symmetric and (size > 3 or block.row_names or request.reads_counts)
    sparse = size > 3 and block.zero_share >= _SPARSE_ZERO_SHARE
    if suggestively_symmetric or sparse or block.has_fractions:
        raise _ambiguity_error(block, "it may be a square matrix", "matrix")
    return False


def _is_two_mode_matrix(block: Block) -> bool:
    """Whether a block that is not square is a matrix. Raises if unclear."""
    if block.row_names_repeat:
        return False
    wide_and_sparse = block.full_width > 3 and block.zero_share >= _SPARSE_ZERO_SHARE
    if wide_and_sparse and block.has_fractions and block.row_names is None:
        return True
    binary = block.shape[0] > 2 and set(np.unique(block.sample)) == {0, 1}
    if binary or (wide_and_sparse and block.ends_repeat):
        raise _ambiguity_error(block, "it may be a two-mode matrix", "bipartite")
    return False


def _is_edge_list(block: Block) -> bool:
    """Whether numbers that are said to be two-mode are pairs of ids, and not a matrix."""
    if block.full_width == 2 or block.row_names_repeat:
        return True
    headers = block.column_names or []
    if block.row_names:
        headers = [block.corner, *headers]
    if block.column_names and not headers[0]:
        return False
    two_id_headers = sum(map(vocabulary.is_id_name, headers[:2])) == 2
    if two_id_headers or any(map(vocabulary.is_quantity_name, headers[2:])):
        return True
    if block.has_fractions or block.zero_share >= _SPARSE_ZERO_SHARE:
        return False
    if (block.row_names and block.column_names) or block.full_width > 4:
        return False
    if block.shape[0] > block.full_width and not block.ends_repeat:
        return True
    raise block.table.error(
        "it may be a matrix or a list of pairs. If it is a list, set source and target; if it is "
        "a matrix, give its rows and columns names.",
        "ambiguous_format",
    )


def _ambiguity_error(block: Block, possibility: str, input_format: str) -> InputError:
    return block.table.error(
        f"{possibility}. If so, set input_format to {input_format}; {_IF_EDGE_LIST}.",
        "ambiguous_format",
    )


def _column_of_names(grid: Grid, top: int) -> int | None:
    header, rows = grid.head[top], grid.head[top + 1 :]
    words = {cell for cell in header if cell and not is_number(cell)}
    for column, cells in enumerate(zip(*rows, strict=True)):
        if len(words & set(cells)) >= max(3, len(cells) / 2) and len(set(cells)) == len(cells):
            return column
    return None


def _numbered(size: int, first: int = 1) -> list[str]:
    return [str(index + first) for index in range(size)]


def _from_dense(block: Block, two_mode: bool) -> Parts:
    height, width = block.shape
    row_names = block.row_names or _numbered(height, block.first_number)
    column_names = block.column_names or _numbered(width, block.first_number)
    _check_names(block, row_names)
    _check_names(block, column_names)
    values = block.values()
    if not two_mode and set(row_names) == set(column_names):
        values = values[:, pd.Index(column_names).get_indexer(row_names)]
        column_names = row_names
        diagonal = values.diagonal()
        np.fill_diagonal(values, np.where(np.isfinite(diagonal), diagonal, 0))
        if np.allclose(values, values.T, rtol=1e-9, atol=0):
            values = np.triu(values)
    infinite = np.argwhere(np.isinf(values))
    if len(infinite):
        row, column = infinite[0]
        where = first_few([row_names[row], column_names[column]])
        message = f"the matrix is infinite at {where}. Write 0 where there is no link."
        raise block.table.error(message)

    rows, columns = np.nonzero(values)
    cells = rows, columns, values[rows, columns]
    parts = _parts(block.table.name, row_names, column_names, cells, two_mode)
    parts.notices += block.notices
    parts.row_title = block.corner
    parts.applied.add("decimal")
    unmatched = [] if two_mode else sorted(set(row_names) ^ set(column_names))
    if unmatched:
        message = (
            f"{block.table.name}: {first_few(unmatched)} name a row or a column, but not both. "
            "Each is a vertex of its own; if two are one, spell them alike."
        )
        parts.notices.append(Notice("unmatched_names", message))
    return parts


def _check_names(block: Block, names: list[str]) -> None:
    if "" in names:
        raise block.table.error("a row or column of the matrix has no name. Give it one.")
    is_repeat = pd.Index(names).duplicated()
    if is_repeat.any():
        repeated = first_few(np.array(names)[is_repeat])
        message = f"the matrix has two rows or columns called {repeated}. Rename one."
        raise block.table.error(message)


def _parts(
    name: str,
    row_names: Sequence[Any],
    column_names: Sequence[Any],
    cells: tuple[Ints, Ints, Floats],
    two_mode: bool,
) -> Parts:
    sources, targets = (
        pd.Series(list(map(as_id, names)), dtype="str") for names in (row_names, column_names)
    )
    columns = [sources.iloc[cells[0]], targets.iloc[cells[1]], pd.Series(cells[2])]
    edges = Table(name, ["row", "column", "weight"], columns, has_key_columns=True)
    format_ = "matrix" if sources.equals(targets) and not two_mode else "bipartite"
    return Parts(format_, edges, extra_ends=(sources, targets), two_mode=two_mode)
