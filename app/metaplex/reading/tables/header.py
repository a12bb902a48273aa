"""Tell a grid's titles, header and data apart."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence

import numpy as np
import pandas as pd

from metaplex.errors import InputError, counted, first_few, quoted
from metaplex.network.ids import as_ids
from metaplex.network.notice import Notice
from metaplex.options import ReadOptions
from metaplex.reading.tables import vocabulary
from metaplex.reading.tables.grid import Grid
from metaplex.reading.tables.numbers import is_missing, is_number
from metaplex.reading.tables.profile import is_date, shape
from metaplex.reading.tables.table import Table, plain
from metaplex.runtime.arrays import Bools

_MOST_TITLES = 20
_ENOUGH_TO_JUDGE = 3
_MOST_COLUMNS = 8
Row = Sequence[str]


def edge_table(
    grid: Grid, options: ReadOptions, vertex_ids: Collection[str], notices: list[Notice]
) -> Table:
    """A grid of edges. `vertex_ids`, where a vertex table gives them, settle most doubts."""
    wanted = _wanted(options.source, options.target, options.link_weight)

    def surely_header(row: Row) -> bool:
        if (ends := vocabulary.named_ends(row)) and max(ends) < len(grid.columns):
            # Unless `start` and `end`, say, are vertices.
            names = {row[at] for at in ends}
            return not any(len(names & {other[at] for at in ends}) == 1 for other in grid.head)
        return bool(wanted & {plain(cell) for cell in row})

    def is_header(at: int) -> bool:
        if options.header is not None:
            return options.header
        return _heads_edges(grid, at, _likely_ends(grid, at, options), vertex_ids, notices)

    if options.header is False:
        return _table(grid, 0, None, notices)
    return _divide(grid, surely_header, is_header, vertex_ids, notices)


def vertex_table(
    grid: Grid, options: ReadOptions, edge_ids: Collection[str], notices: list[Notice]
) -> Table:
    """A grid of vertices or members, which `edge_ids` help to tell from its header."""
    names = vocabulary.VERTEX_HEADERS | _wanted(options.id, options.weight, options.label)

    def surely_header(row: Row) -> bool:
        hits = sum(plain(cell) in names for cell in row)
        alone = _filled(row) == 1 and _usual(grid) > 1
        return hits > 0 and not alone and (hits > 1 or row[0] not in edge_ids)

    def is_header(at: int) -> bool:
        row = grid.head[at]
        if row[0] in edge_ids:
            return False
        values = [cell for cell in row[1:] if is_number(cell) or (cell and is_missing(cell))]
        if _tops_numbers(grid, at, 1) or not values:
            return True
        years = edge_ids and all(re.fullmatch(r"(1[89]|20)\d\d", cell) for cell in values)
        if not is_number(row[0]) and (years or options.header):
            return True
        if edge_ids:
            doubt = f"row {grid.lines[at]} ({first_few(row)}) as a vertex that no edge names"
            notices.append(Notice("no_header", f"{grid.name}: read {doubt}, not as a header."))
        return False

    return _divide(grid, surely_header, is_header, edge_ids, notices)


def _wanted(*options: str | None) -> set[str]:
    return {plain(name) for name in options if name and not name.isdigit()} - {"", "none"}


def _filled(row: Row) -> int:
    return sum(map(bool, row))


def _usual(grid: Grid) -> int:
    return Counter(map(_filled, reversed(grid.head))).most_common(1)[0][0]


def _divide(
    grid: Grid,
    surely_header: Callable[[Row], bool],
    is_header: Callable[[int], bool],
    known: Collection[str],
    notices: list[Notice],
) -> Table:
    if not len(grid):
        return _table(grid, 0, None, notices)
    usual = _usual(grid)
    for at, row in enumerate(grid.head[:_MOST_TITLES]):
        if surely_header(row) and not (grid.separator == " " and _filled(row) > usual + 1):
            return _table(grid, at + 1, row, notices)
        word = next(filter(None, row), "")
        if word in known or (_filled(row) >= usual > 1 and _recurs(grid, at, row[:2])):
            break  # The data has begun.
    comment = grid.last_comment
    if len(comment) == usual and (surely_header(comment) or vocabulary.paired_ends(comment)):
        grid.comments = grid.comments[:-1]
        return _table(grid, 0, comment, notices)
    first = 0
    while first < min(_MOST_TITLES, len(grid) - 1) and _may_be_title(grid, first, usual, known):
        first += 1
    if is_header(first):
        return _table(grid, first + 1, grid.head[first], notices)
    # With no header under it, a single word is a lone vertex.
    prose = [at + 1 for at in range(first) if " " in " ".join(grid.head[at]).strip()]
    return _table(grid, max(prose, default=0), None, notices)


def _may_be_title(grid: Grid, at: int, usual: int, known: Collection[str]) -> bool:
    row, filled = grid.head[at], _filled(grid.head[at])
    odd = filled == 1 < usual or filled < usual - 1 or (grid.separator == " " and filled > usual)
    word = next((cell for cell in row if cell), "")
    return odd and not is_number(word) and word not in known and not _recurs(grid, at, [word])


def _recurs(grid: Grid, at: int, cells: Sequence[str]) -> bool:
    cells = [cell for cell in cells if cell]
    if any(cell in row[:_MOST_COLUMNS] for row in grid.head[at + 1 :] for cell in cells):
        return True
    return len(grid) > len(grid.head) and any(
        as_ids(column.iloc[at + 1 :]).to_pandas().isin(cells).any()
        for column in grid.columns[:_MOST_COLUMNS]
    )


def _is_slip(cell: str) -> bool:
    """A word that may stand in a column of numbers: a spreadsheet's error, or `Total`."""
    return bool(re.fullmatch(r"#[A-Z/0]+[!?]", cell)) or plain(cell) in ("total", "grandtotal")


def _tops_numbers(grid: Grid, at: int, least: int, columns: slice = slice(None)) -> bool:
    """Whether the row has a word above a column of at least `least` numbers."""
    for top, *below in list(zip(*grid.head[at:], strict=True))[columns]:
        values = [cell for cell in below if not is_missing(cell) and not _is_slip(cell)]
        is_word = not is_number(top) and not is_missing(top) and not top.endswith(("!", "?"))
        if is_word and len(values) >= least and all(map(is_number, values)):
            return True
    return False


def _tops_values(grid: Grid, at: int) -> bool:
    """Whether the row has a word above dates or fractions, or one such as `id` above numbers."""
    for top, *below in zip(*grid.head[at:], strict=True):
        if top.isalpha() and all(map(is_date, below)):
            return True
        numeric = top.isalpha() and not is_number(top) and all(map(is_number, below))
        if numeric and (plain(top) in vocabulary.ROW_IDS or not any(map(str.isdigit, below))):
            return not _recurs(grid, at, [top])
    return False


def _likely_ends(grid: Grid, at: int, options: ReadOptions) -> list[int]:
    """The columns that the options number; or else the first two whose values vary."""
    given = [
        int(name) - 1
        for name in (options.source, options.target)
        if name and re.fullmatch("[0-9]{1,5}", name)
    ]
    if len(given) == 2 and all(0 <= column < len(grid.columns) for column in given):
        return given
    below = list(zip(*grid.head[at + 1 :], strict=True))
    varied = [column for column, cells in enumerate(below) if len(set(cells)) > 1]
    return varied[:2] if len(varied) > 1 and len(grid.head) > at + _ENOUGH_TO_JUDGE else [0, 1]


def _heads_edges(
    grid: Grid, at: int, columns: list[int], vertex_ids: Collection[str], notices: list[Notice]
) -> bool:
    row, body = grid.head[at], grid.head[at + 1 :]
    if not body or len(row) < 2:
        return False
    if not row[0] and _filled(row) > 1:  # The blank above R's row names, or a matrix's corner.
        return True
    if _tops_numbers(grid, at, 1, slice(2, None)) or _tops_values(grid, at):
        return True
    counting = list(row) == [str(column) for column in range(len(row))]  # As pandas heads a list.
    if counting and not any(is_number(cell) for other in body for cell in other[:2]):
        return True
    ends = [row[column] for column in columns if row[column]]
    if len(ends) < 2 or any(map(is_number, row)) or any(cell in vertex_ids for cell in ends):
        return False
    if _recurs(grid, at, row[:_MOST_COLUMNS]):
        return _tops_numbers(grid, at, _ENOUGH_TO_JUDGE)
    if vertex_ids or _tops_numbers(grid, at, _ENOUGH_TO_JUDGE):
        return True
    ids = [other[column] for other in body for column in columns if other[column]]
    if _are_titles(ends, ids) or _are_twins(row, [cell for other in body for cell in other]):
        return True
    return _settle_doubt(grid, at, columns, _stand_out(ends, ids), notices)


def heads_lists(rows: Sequence[Row]) -> bool:
    """Whether the first of some rows of ids, such as groups, is a header."""
    first, ids = rows[0], [cell for row in rows[1:] for cell in row]
    if not ids or not set(first).isdisjoint(ids):
        return False
    twins = _are_twins(first, ids[:1000])
    return bool(vocabulary.named_ends(first) or twins or _are_titles(first, ids[:1000]))


def _are_twins(row: Row, below: Row) -> bool:
    """Whether a row has cells such as `gene1` and `gene2`, with no `gene3` below them."""
    twins = vocabulary.paired_ends(row)
    stem = plain(row[twins[0]])[:-1] if twins else ""
    if not stem:  # u and v, or i and j, are odd only among longer ids.
        return twins is not None and not any(len(cell) == 1 and cell.isalpha() for cell in below)
    alike = (
        cell for cell in map(plain, below) if cell[:-1] == stem or cell.rstrip("0123456789") == stem
    )
    return next(alike, None) is None


def _are_titles(cells: Row, ids: Row) -> bool:
    """Whether some cells are words such as `author`, and the ids below them are not."""
    titles = len(cells) > 1 and all(map(vocabulary.is_heading, cells))
    return titles and not any(map(vocabulary.is_heading, ids))


def _stand_out(cells: Row, ids: Row) -> bool:
    """Whether no cell is written as the ids below it are: in letters, case, digits or length."""
    if len(stems := {re.sub(r"\d+", "0", id_) for id_ in ids}) <= 2 and all(
        "0" in stem for stem in stems
    ):
        return stems.isdisjoint(re.sub(r"\d+", "0", cell) for cell in cells)
    lengths = set(map(len, ids))
    if (
        len(lengths) == 1
        and (len(ids) > 2 or lengths == {1})
        and lengths.isdisjoint(map(len, cells))
    ):
        return True
    return set(map(shape, ids)).isdisjoint(map(shape, cells))


def _settle_doubt(
    grid: Grid, at: int, columns: list[int], odd: bool, notices: list[Notice]
) -> bool:
    """A first row that joins nothing else is an edge only if it is like others that do the same."""
    apart = _apart(grid, at + 1, columns)
    if columns != [0, 1]:
        apart &= _apart(grid, at + 1, [0, 1])
    cells = first_few(grid.head[at][column] for column in columns)
    doubt = f"row {grid.lines[at]} ({cells}) may be a header or an edge"
    if (odd and len(apart) > 1) or (len(apart) >= _ENOUGH_TO_JUDGE and not apart.any()):
        raise InputError(f"{grid.name}: {doubt}. Set header to true or false.", "ambiguous_header")
    if odd or len(apart) >= _ENOUGH_TO_JUDGE:
        notices.append(Notice("no_header", f"{grid.name}: {doubt}. Read as an edge; see header."))
    return False


def _apart(grid: Grid, first: int, columns: list[int]) -> Bools:
    """The rows whose two ids come in no other."""
    ends = pd.concat([as_ids(grid.columns[at].iloc[first:]).to_pandas() for at in columns])
    apart: Bools = (~ends.duplicated(keep=False)).to_numpy().reshape(2, -1).all(axis=0)
    return apart


def _table(grid: Grid, first: int, header: Row | None, notices: list[Notice]) -> Table:
    titles = [" ".join(row).strip() for row in grid.head[: max(0, first - (header is not None))]]
    notices += grid.skipped(titles)
    columns = [column.iloc[first:] for column in grid.columns]
    headers = [*(header or ()), *[""] * len(columns)][: len(columns)]
    used = [at for at, column in enumerate(columns) if headers[at] or _has_content(column)]
    if header is None:
        used = list(range(max([min(2, len(columns)), *(at + 1 for at in used)])))
        used = used[len(used) > 2 and not _has_content(columns[0]) :]
    headers, columns = [headers[at] for at in used], [columns[at] for at in used]
    table = Table(grid.name, headers, columns, grid.lines[first:], False, grid.separator == ";")
    if header is None:
        table.headers = [str(at + 1) for at in range(len(columns))]
        if len(lengths := {_filled(row) for row in grid.head[first:]} - {1}) > 1:
            spread = f"rows have from {min(lengths)} to {max(lengths)} cells"
            notices.append(Notice("ragged_rows", f"{grid.name}: {spread}; see which were taken."))
    elif len(table):
        _align(table, grid, notices)
    return table


def _has_content(column: pd.Series) -> bool:
    return any(as_ids(part).to_pandas().ne("").any() for part in (column.iloc[:20], column))


def _align(table: Table, grid: Grid, notices: list[Notice]) -> None:
    """Deal with cells beyond the header: R's row names push a whole table one to the right."""
    width = max((at + 1 for at, header in enumerate(table.headers) if header), default=0)
    if width in (0, len(table.columns)):
        return
    beyond = np.any(
        [table.ids(at).to_pandas().ne("") for at in range(width, len(table.columns))], axis=0
    )
    if beyond.all() and width + 1 == len(table.columns) and table.headers[0]:
        names = table.ids(0).to_pylist()
        counting = names == [str(at + 1) for at in range(len(names))]
        if grid.opens_quoted or counting or names == table.headers[:-1]:
            table.headers = ["", *table.headers[:-1]]
            return
    row = int(beyond.argmax())
    last, extra = (str(table.columns[at].iloc[row]) for at in (width - 1, width))
    ends = vocabulary.named_ends(table.headers) or vocabulary.paired_ends(table.headers)
    shifts_a_value = width > 2 or (is_number(last) and not ends)
    if grid.separator in (",", " ") and is_number(extra) and shifts_a_value:
        raise table.error(
            f"{table.place(row)} has more cells than the header, so a name or a number may "
            f"hold the separator {quoted(grid.separator)}. Put such a cell in quotation marks.",
            "ragged_row",
        )
    rows = counted(int(beyond.sum()), "row")
    message = f"{table.name}: ignored cells beyond the header in {rows}, first {table.place(row)}."
    notices.append(Notice("extra_cells", message))
