"""Recognise a file's format from its name and content, and hand it to that format's reader."""

import json
from collections.abc import Collection
from typing import Any

from metaplex.core.network import Notice
from metaplex.formats import delimited, header, matrix
from metaplex.formats.grid import Grid
from metaplex.formats.source import Source, as_utf8
from metaplex.formats.table import Parts, Table
from metaplex.options import ReadOptions


def network_parts(source: Source, options: ReadOptions, vertex_ids: Collection[str]) -> Parts:
    """The network in a file."""
    notices: list[Notice] = []
    grid = table_cells(source, options, notices)
    parts = matrix.recognise(grid, options)
    parts = parts or Parts("table", header.edge_table(grid, options, vertex_ids, notices))
    parts.notices += notices
    return parts


def group_parts(source: Source, options: ReadOptions) -> Parts:
    """The sets of vertices in a file, one a line."""
    notices: list[Notice] = []
    grid = table_cells(source, options, notices)
    rows = zip(*(column.tolist() for column in grid.columns), strict=True)
    return Parts("groups", groups=[[cell for cell in row if cell.strip()] for row in rows])


def table_cells(source: Source, options: ReadOptions, notices: list[Notice]) -> Grid:
    """The cells of a file that holds one table."""
    return delimited.split(
        source.name, as_utf8(source, options.encoding, notices), options.separator
    )


def vertex_table(
    cells: Grid | Table, options: ReadOptions, edge_ids: Collection[str], notices: list[Notice]
) -> Table:
    """Those cells as a table of vertices."""
    if isinstance(cells, Table):
        return cells
    return header.vertex_table(cells, options, edge_ids, notices)


def json_document(source: Source, encoding: str | None) -> Any:
    """The value in a JSON file."""
    return json.loads(as_utf8(source, encoding, []))
