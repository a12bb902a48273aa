"""Decide what a grid holds: an export, groups, adjacency lists, a matrix, or a list of edges."""

from metaplex.network.notice import Notice
from metaplex.reading import exported
from metaplex.reading.bibliographies import records as bibliography
from metaplex.reading.layouts import adjacency_list, groups, matrix
from metaplex.reading.request import Request
from metaplex.reading.tables import footers, header
from metaplex.reading.tables.grid import Grid
from metaplex.reading.tables.table import Parts, Table


def from_grid(grid: Grid, request: Request) -> Parts:
    """Read a grid in whichever layout it has.

    Groups and adjacency lists look alike, so only the user can say that a grid is either. Any other
    grid that is not a matrix is a list of edges, whose ends `roles` then finds or asks for.
    """
    options = request.options
    for index, row in enumerate(grid.head[:20]):
        if exported.is_export(row):
            columns = [column.iloc[index + 1 :] for column in grid.columns]
            return exported.from_table(Table(grid.name, row, columns))
    if parts := bibliography.from_grid(grid, request):
        return parts
    if options.input_format == "groups":
        return groups.from_grid(grid, options)
    if options.input_format == "adjlist":
        return adjacency_list.from_grid(grid, options)
    grid = footers.without_notes(grid)
    if parts := matrix.from_grid(grid, request):
        return parts
    notices: list[Notice] = []
    edges = header.edge_table(grid, options, request.vertices, notices)
    return Parts("table", edges, notices=notices)
