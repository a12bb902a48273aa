"""Data frames and arrays, which may be lists of edges or matrices."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from metaplex.errors import InputError
from metaplex.network.ids import as_id, listed_ids
from metaplex.reading.layouts import adjacency_list, detection, events, groups, matrix, one_hot
from metaplex.reading.request import Request
from metaplex.reading.tables import block as blocks
from metaplex.reading.tables import event_columns, lists, vocabulary
from metaplex.reading.tables.grid import HEAD_ROWS, Grid
from metaplex.reading.tables.table import Parts, Table, normalise

_MAX_UNREQUESTED_MATRIX_ROWS = 20_000
"""A longer frame is a matrix only if the user says so."""


def from_array(array: NDArray[Any], request: Request) -> Parts:
    """An array's rows are edges, unless it is a matrix, whose vertices are numbered from 0."""
    if array.ndim != 2:
        raise InputError(
            f"An array of edges or a matrix has two dimensions, and this has {array.ndim}."
        )
    if request.options.input_format == "groups" or request.options.item:
        return from_frame(pd.DataFrame(array), request)
    if request.finds_events and (parts := _as_events(pd.DataFrame(array), request)):
        return parts
    if parts := _as_matrix(pd.DataFrame(array), request):
        return parts
    if array.shape[1] not in (2, 3) or array.shape == (2, 3):
        raise InputError(
            f"An array of edges has a row for each, and the shape {array.shape} is ambiguous. "
            "Transpose it, or give the edges as a list; or set input_format to matrix or bipartite."
        )
    frame = pd.DataFrame(array, columns=["source", "target", "weight"][: array.shape[1]])
    return Parts("frame", Table.from_frame("edges", frame))


def from_frame(frame: pd.DataFrame, request: Request) -> Parts:
    """Read a data frame. Its index may hold the edges' ends, or a matrix's row names."""
    if frame.index.nlevels > 1 or normalise(frame.index.name) in ("source", "from"):
        frame = frame.reset_index(allow_duplicates=True)
    options = request.options
    if options.input_format == "groups":
        return replace(groups_of_frame(frame, request), format="groups")
    if options.input_format == "adjlist":
        return adjacency_list.from_grid(_grid(frame, with_header=False), options)
    if (request.finds_events or options.item or options.event) and (
        parts := _as_events(frame, request)
    ):
        return parts
    return _as_matrix(frame, request) or Parts("frame", Table.from_frame("edges", frame))


def groups_of_frame(frame: pd.DataFrame, request: Request) -> Parts:
    """Read a frame that is said to hold a group on each row, as a list or with a member a cell."""
    table = _table_with_index(frame)
    if request.options.item or (request.finds_events and one_hot.item_columns(table)):
        return Parts("frame", table)
    column = _column_of_groups(table)
    if column is not None:
        listed = [list(filter(None, listed_ids(cell))) for cell in table.columns[column].tolist()]
        others = [other for other in range(len(table.columns)) if other != column]
        names = events.row_events(table, others).names.to_pylist()
        return Parts("frame", groups=listed, group_names=names)
    if isinstance(frame.columns, pd.RangeIndex):
        return groups.from_grid(_grid(frame, with_header=False), request)
    with_header = request._replace(options=replace(request.options, header=True))
    return groups.from_grid(_grid(frame, with_header=True), with_header)


def _column_of_groups(table: Table) -> int | None:
    """The column `vertices`, as in metaplex's own tables, or else the only one of lists."""
    if "vertices" in table.headers:
        return table.headers.index("vertices")
    with_lists = event_columns.list_columns(table)
    if len(with_lists) == 1 and lists.holds_containers(table.columns[with_lists[0]]):
        return with_lists[0]
    return None


def _as_events(frame: pd.DataFrame, request: Request) -> Parts | None:
    """Read a frame that is to hold events, unless it may be a matrix of another kind."""
    if not frame.size or request.options.input_format == "matrix":
        return None
    table = _table_with_index(frame)
    if request.options.item or one_hot.item_columns(table):
        return Parts("frame", table)
    has_header = not isinstance(frame.columns, pd.RangeIndex)
    has_lists = any(map(lists.holds_containers, table.columns))
    if not has_lists and detection.holds_groups(_grid(frame.head(HEAD_ROWS), has_header), request):
        return groups_of_frame(frame, request)
    is_named = any(
        vocabulary.is_item(name) or vocabulary.is_event(name) for name in map(as_id, frame.columns)
    )
    return Parts("frame", table) if has_lists or is_named or request.options.event else None


def _table_with_index(frame: pd.DataFrame) -> Table:
    """The frame as a table, whose first column is the index if that names the rows."""
    table = Table.from_frame("the frame", frame)
    is_exploded = frame.shape[1] == 1 and frame.index.has_duplicates
    if frame.index.name is not None or is_exploded or _index_names_rows(frame):
        table.headers.insert(0, as_id(frame.index.name) or ("index" if is_exploded else ""))
        table.columns.insert(0, frame.index.to_series())
    return table


def _as_matrix(frame: pd.DataFrame, request: Request) -> Parts | None:
    options = request.options
    requested = request.two_mode or options.input_format == "matrix"
    if not frame.size or not matrix.allowed_by(options):
        return None
    if not requested and (len(frame) > _MAX_UNREQUESTED_MATRIX_ROWS or frame.shape[1] < 2):
        return None
    all_numeric = all(dtype.kind in "biuf" for dtype in frame.dtypes)
    unnamed = isinstance(frame.columns, pd.RangeIndex)
    column_names = list(map(as_id, frame.columns))
    if _index_names_rows(frame) and not vocabulary.named_ends(column_names):
        row_names = list(map(as_id, frame.index))
        if all_numeric or set(row_names) == set(column_names):
            table = Table.from_frame("the frame", frame)
            block = blocks.from_table(table, row_names, column_names, options)
            return matrix.from_block(block, request)
    elif unnamed and all_numeric:
        block = blocks.from_table(Table.from_frame("the array", frame), None, None, options)
        return matrix.from_block(block._replace(first_number=0), request)
    if unnamed or (frame.shape[1] < 3 and options.input_format != "matrix"):
        return None
    return matrix.from_grid(_grid(frame, with_header=True), request)


def _index_names_rows(frame: pd.DataFrame) -> bool:
    """An index of integers is only a row count, unless the columns have the same names."""
    if frame.index.dtype.kind not in "iu":
        return True
    if isinstance(frame.columns, pd.RangeIndex):
        return False
    return len(frame) == frame.shape[1] and set(frame.index) == set(frame.columns)


def _grid(frame: pd.DataFrame, with_header: bool) -> Grid:
    """The frame's cells as a file would hold them."""
    columns = []
    for name, cells in frame.items():
        header = "" if normalise(name) in ("", "unnamed0") else name
        top = pd.Series([header] if with_header else [], dtype=object)
        columns.append(pd.concat([top, cells.astype(object)]))
    return Grid("the frame", columns, np.arange(len(columns[0]) if columns else len(frame)))
