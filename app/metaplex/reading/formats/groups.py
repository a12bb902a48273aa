"""Groups of vertices, one a row."""

from metaplex.errors import counted, first_few
from metaplex.network.ids import as_id
from metaplex.network.notice import Notice
from metaplex.options import ReadOptions
from metaplex.reading.tables import header
from metaplex.reading.tables.grid import Grid
from metaplex.reading.tables.table import Parts


def of_grid(grid: Grid, options: ReadOptions) -> Parts:
    """A row with one id is a lone vertex."""
    groups, notices = rows_of(grid, options)
    if singles := [group[0] for group in groups if len(group) == 1]:
        message = f"{grid.name}: read {counted(len(singles), 'row')} as one vertex each"
        notices.append(Notice("single_ids", f"{message} ({first_few(singles, 3)})."))
    return Parts("groups", groups=groups, notices=notices)


def rows_of(grid: Grid, options: ReadOptions) -> tuple[list[list[str]], list[Notice]]:
    """The ids on each row, under a header if there is one."""
    cells = zip(*(column.tolist() for column in grid.columns), strict=True)
    rows = [ids for row in cells if (ids := [id_ for id_ in map(as_id, row) if id_])]
    notices = grid.skipped()
    if rows and (header.heads_lists(rows) if options.header is None else options.header):
        message = f"{grid.name}: skipped the header {first_few(rows.pop(0))}; see header."
        notices.append(Notice("skipped_rows", message))
    return rows, notices
