"""In rows of groups, what holds no members: titles, a header, the rows' names and remarks."""

import re
from itertools import pairwise

import numpy as np

from metaplex.errors import first_few, quoted
from metaplex.network.notice import Notice
from metaplex.reading.layouts import events
from metaplex.reading.request import Request
from metaplex.reading.tables import vocabulary
from metaplex.reading.tables.header_signs import first_row_is_header
from metaplex.reading.tables.lists import Lists
from metaplex.reading.tables.numbers import is_number
from metaplex.reading.tables.profile import is_date
from metaplex.reading.tables.table import Table, normalise

_MAX_TITLES = 5
_MIN_ROWS_FOR_DOUBT = 3
"""In fewer rows, the members in one place may all differ by chance."""
_MIN_ROWS_OF_CODES = 10
"""In fewer rows, first cells that are alike and all differ may be members, as IL6 and IL10 are."""
Row = list[str]


def find_header(head: list[Row]) -> int | None:
    """Which of the first rows is a header, under any titles."""
    filled = [list(filter(None, row)) for row in head]
    for index, row in enumerate(filled[: min(_MAX_TITLES, len(filled) - 1)]):
        below = [cell for cells in filled[index + 1 :] for cell in cells]
        if row and (first_row_is_header(filled[index:]) or _is_header(head[index:], below)):
            return index
        if len(row) > 1 or not set(row).isdisjoint(below):
            break
    return None


def title_count(head: list[Row]) -> int:
    """How many of the first rows are titles: lone cells with more words than any member has."""
    filled = [list(filter(None, row)) for row in head]
    first_group = next((index for index, row in enumerate(filled) if len(row) > 1), 0)
    if first_group > _MAX_TITLES:
        return 0
    blanks = max((cell.count(" ") for row in filled[first_group:] for cell in row), default=0)
    least = blanks + 2 if blanks else 1  # Among names, one may well have a word more.
    count = 0
    while count < first_group and all(cell.count(" ") >= least for cell in filled[count]):
        count += 1
    return count


def _is_header(head: list[Row], below: Row) -> bool:
    """Whether the first row numbers the columns, as pandas does, or says what they hold."""
    row = head[0]
    filled = list(filter(None, row))
    recurs = not set(filled).isdisjoint(below)
    if series := numbered_columns(row):
        cells = [cell for cells in head[1:] for cell in cells[series[0] :] if cell]
        if is_number(row[series[0]]):
            # pandas writes 2.0 in a column that has gaps, but not in its name.
            has_floats = row == filled and any(cell.endswith(".0") for cell in cells)
            return not row[0] or has_floats or not any(map(is_number, cells))
        stem = _stem(row[series[0]])
        return not recurs and not any(_stem(cell) == stem for cell in cells)
    if recurs or any(map(vocabulary.is_item, below)):
        return False
    if len(filled) == 1:
        return vocabulary.is_item(filled[0]) or vocabulary.is_event(filled[0])
    are_known = all(map(_is_known_title, filled)) and any(map(vocabulary.is_item, filled))
    return are_known or (vocabulary.is_item(filled[-1]) and _names_rows(row[0]))


def _stem(cell: str) -> str:
    return re.sub(r"\d+$", "", cell)


def _is_known_title(title: str) -> bool:
    return vocabulary.is_item(title) or vocabulary.is_quantity_name(title) or _names_rows(title)


def numbered_columns(titles: Row) -> list[int]:
    """The longest run of columns called like `item1`, `item2`, ..., or `0`, `1`, ..."""
    best: list[int] = []
    run: list[int] = []
    expected = None
    for column, title in enumerate(titles):
        match = re.fullmatch(r"(\D*)([0-9]{1,5})", title)
        current = (match[1], int(match[2])) if match else None
        if current is None or (current != expected and current[1] > 1):
            run, expected = [], None
            continue
        run = [*run, column] if current == expected else [column]
        expected = (current[0], current[1] + 1)
        best = max(best, run, key=len)
    return best if len(best) > 1 else []


def _names_rows(title: str) -> bool:
    return normalise(title) in (*vocabulary.ROW_NAMES, "id", "row") or vocabulary.is_event(title)


def key_columns(
    head: Table, titles: Row, rows: Lists, request: Request, notices: list[Notice]
) -> list[int]:
    """The columns that name the groups, and hold no members."""
    options = request.options
    if options.event:
        return events.key_columns(head, options.event)
    if options.id and not len(request.vertices):
        return [head.find(options.id, "id")]
    if len(head.columns) < 2 or len(head) < 2:
        return []
    verdict = _first_column_names_rows(head, titles, rows)
    examples = first_few(head.columns[0].iloc[:2])
    if verdict:
        message = (
            f"{head.name}: took the first column ({examples}) as the rows' names. If it holds "
            "members, set event to 'none'."
        )
        notices.append(Notice("event_column", message))
    elif verdict is None:
        message = (
            f"{head.name}: took the first column ({examples}) as members, though it never repeats. "
            f"If it names the rows, set event to {quoted(head.title(0))}."
        )
        notices.append(Notice("event_column", message))
    return [0] if verdict else []


def _first_column_names_rows(head: Table, titles: Row, rows: Lists) -> bool | None:
    """None if it may, but the file does not show it."""
    first = head.columns[0].tolist()
    others = [cell for column in head.columns[1:] for cell in column.tolist() if cell]
    if not others or not all(first):
        return False
    is_apart = set(first).isdisjoint(others)
    all_differ = len(set(first)) == len(first)
    if titles:
        series = numbered_columns(titles)
        if 0 in series:
            return False
        if _names_rows(titles[0]) and (is_apart or (all_differ and all(map(is_number, first)))):
            return True
        if series:
            return False  # It is skipped, as are all columns outside the series.
    if not all_differ:
        return False
    if _are_serials(first, others) and not (titles and vocabulary.is_item(titles[0])):
        is_first = rows.places == 0
        return True if len(np.unique(rows.items.codes[is_first])) == is_first.sum() else None
    counts_rows = any(first == list(map(str, range(start, start + len(first)))) for start in (0, 1))
    others_repeat = len(set(others)) < len(others)
    if others_repeat and (counts_rows or (is_apart and len(first) >= _MIN_ROWS_FOR_DOUBT)):
        return None
    return False


def _are_serials(cells: Row, members: Row) -> bool:
    """Whether distinct cells are like `T1`, `T2`, or are many such codes, and no member is."""
    patterns = {re.sub(r"\d+", "0", cell) for cell in cells}
    if len(patterns) > 1 or any(re.sub(r"\d+", "0", cell) in patterns for cell in members):
        return False
    numbers = [int(run) for cell in cells for run in re.findall(r"\d{1,18}", cell)[-1:]]
    count_up = all(later == earlier + 1 for earlier, later in pairwise(numbers))
    return bool(numbers) and (count_up or len(cells) >= _MIN_ROWS_OF_CODES)


def remark_columns(head: Table, titles: Row) -> list[int]:
    """Columns that are set apart from the members, such as a date or a number of items."""
    if series := numbered_columns(titles):
        start = series[0]
        stem = _stem(titles[start])
        # `lead, member1, member2` are all members, which shows in the ids that they share.
        members = {cell for column in head.columns[start : series[-1] + 1] for cell in column}
        return [
            column
            for column, title in enumerate(head.headers)
            if (title or column < start)
            and not re.fullmatch(re.escape(stem) + r"\d+", title)
            and _is_remark(title, set(head.columns[column]) - {""}, members)
        ]
    if not titles:
        return [0] if _starts_with_sizes(head) else _date_columns(head)
    if titles == ["u", "v", "w"] and not set(head.columns[2]).isdisjoint(head.columns[1]):
        return []  # The corners of triangles, and not edges with their weights.
    return [
        column
        for column, title in enumerate(head.headers)
        if vocabulary.is_quantity_name(title) and all(map(_is_value, head.columns[column]))
    ]


def _starts_with_sizes(head: Table) -> bool:
    """Whether each row first says how many members follow, in too many ways to be by chance."""
    rows = list(zip(*(column.tolist() for column in head.columns), strict=True))
    if len(rows) < _MIN_ROWS_OF_CODES or len({row[0] for row in rows}) < 3:
        return False
    return all(row[0] == str(sum(map(bool, row[1:]))) for row in rows)


def _date_columns(head: Table) -> list[int]:
    """The first columns that have a date or a time on every row, unless the members are dates."""
    dates = [column for column, cells in enumerate(head.columns[:3]) if all(map(is_date, cells))]
    others = [cells for column, cells in enumerate(head.columns) if column not in dates]
    if not dates or len(others) < 2 or any(is_date(cell) for cells in others for cell in cells):
        return []
    return dates


def _is_remark(title: str, cells: set[str], members: set[str]) -> bool:
    return cells.isdisjoint(members) or vocabulary.is_quantity_name(title) or _names_rows(title)


def _is_value(cell: str) -> bool:
    return not cell or cell[0].isdigit()
