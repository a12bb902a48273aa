"""Groups of vertices, one a row, and what else such rows hold: a header, row names and padding."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow.compute as pc

from metaplex.errors import InputError, counted, first_few, quoted
from metaplex.network.ids import as_id, as_ids
from metaplex.network.notice import Notice
from metaplex.reading.layouts import events
from metaplex.reading.request import Request
from metaplex.reading.tables import header, lists, vocabulary
from metaplex.reading.tables.encoding import Encoded
from metaplex.reading.tables.grid import Grid
from metaplex.reading.tables.lists import Lists
from metaplex.reading.tables.numbers import is_number
from metaplex.reading.tables.table import Events, Parts, Table, normalise
from metaplex.runtime.arrays import Bools

_MAX_TITLES = 5
_HEAD_ROWS = 200
_MIN_ROWS_FOR_DOUBT = 3
"""In fewer rows, the members in one place may all differ by chance."""
Row = list[str]


def from_grid(grid: Grid, request: Request) -> Parts:
    """Read the groups of a worksheet or a frame."""
    rows = list(zip(*(column.tolist() for column in grid.columns), strict=True))
    return from_rows(grid.name, lists.flatten(rows), request, grid.skipped_notices())


def from_rows(name: str, rows: Lists, request: Request, notices: list[Notice]) -> Parts:
    """Read rows of cells as groups. A row with one id is an isolated vertex."""
    options = request.options
    rows = rows._replace(items=rows.items.merged())
    titles, rows = _without_header(name, rows, options.header, notices)
    head = _head_table(name, titles, rows)
    _refuse_one_hot(head)
    keys = _key_columns(head, titles, rows, request, notices)
    remarks = [column for column in _remark_columns(head, titles) if column not in keys]
    if remarks:
        message = f"{name}: took no members from {first_few(map(head.title, remarks))}."
        notices.append(Notice("skipped_columns", message))

    if keys:
        key_table = replace(head, columns=[*head.columns], lines=None)
        for key in keys:
            key_table.columns[key] = rows.column(key)
        row_events = events.keyed_events(key_table, keys, options.missing_id, notices)
    else:
        row_events = events.numbered(len(rows.sizes))
    if keys or remarks:
        rows = rows.only(~np.isin(rows.places, keys + remarks))
    rows = rows.only(_is_filled(rows.items))
    missing_id = options.missing_id or _padding(name, titles, rows, notices)
    rows = rows._replace(items=rows.items.without(missing_id))
    rows = rows.only(_is_filled(rows.items))
    rows = _with_cells_split(name, rows, options.item_separator, notices)

    taken = {"event": ", ".join(map(head.title, keys))} if keys else {}
    found = Events(rows.items.used(), row_events._replace(codes=row_events.codes[rows.rows]))
    parts = Parts("groups", notices=notices, taken=taken)
    parts.applied |= {"missing_id", "item_separator", "event", "item"}
    if options.id and keys:
        parts.applied.add("id")
    if request.projects:
        parts.events = found
    else:
        parts.groups = as_given(name, found, notices)
    return parts


def id_rows(grid: Grid, has_header: bool | None) -> tuple[list[Row], list[Notice]]:
    """Return the ids on each row, without the header if there is one."""
    notices = grid.skipped_notices()
    rows = []
    for cells in zip(*(column.tolist() for column in grid.columns), strict=True):
        ids = list(filter(None, map(as_id, cells)))
        if ids:
            rows.append(ids)
    if rows and (header.first_row_is_header(rows) if has_header is None else has_header):
        notices.append(_header_notice(grid.name, rows.pop(0)))
    return rows, notices


def without_repeats(name: str, groups: Sequence[Any], notices: list[Notice]) -> list[list[str]]:
    """Name each member once in its group."""
    distinct = [list(dict.fromkeys(map(as_id, group))) for group in groups]
    repeats = sum(map(len, groups)) - sum(map(len, distinct))
    if repeats:
        message = f"{name}: counted {counted(repeats, 'repeated member')} once."
        notices.append(Notice("merged_edges", message))
    return distinct


def as_given(name: str, found: Events, notices: list[Notice]) -> list[list[str]]:
    """Events as the simplices of a given complex."""
    members_of: dict[int, list[str]] = {}
    ids = found.members.names.to_pylist()
    is_named = _is_filled(found.events._replace(names=as_ids(found.events.names)))
    codes = (side.codes[is_named].tolist() for side in (found.events, found.members))
    for event, member in zip(*codes, strict=True):
        if ids[member]:
            members_of.setdefault(event, []).append(ids[member])
    groups = without_repeats(name, list(members_of.values()), notices)
    singletons = [group[0] for group in groups if len(group) == 1]
    if singletons:
        message = f"{name}: read {counted(len(singletons), 'row')} as one vertex each"
        notices.append(Notice("single_ids", f"{message} ({first_few(singletons, 3)})."))
    return groups


def _is_filled(cells: Encoded) -> Bools:
    is_filled: Bools = np.asarray(pc.not_equal(cells.names, ""))[cells.codes]
    return is_filled


def _without_header(
    name: str, rows: Lists, has_header: bool | None, notices: list[Notice]
) -> tuple[Row, Lists]:
    """The header, which is empty if there is none, and the rows under it."""
    head = rows.head(_HEAD_ROWS)
    if not head or has_header is False:
        return [], rows
    index = find_header(head)
    if index is None:
        if not has_header:
            return [], rows
        index = 0
    for title in head[:index]:
        notices.append(Notice("skipped_rows", f"{name}: skipped the title {first_few(title, 1)}."))
    if not has_header:
        notices.append(_header_notice(name, head[index]))
    return head[index], rows.after(index + 1)


def _header_notice(name: str, titles: Row) -> Notice:
    return Notice("skipped_rows", f"{name}: skipped the header {first_few(titles)}; see header.")


def find_header(head: list[Row]) -> int | None:
    """Which of the first rows is a header, under any titles."""
    filled = [list(filter(None, row)) for row in head]
    for index, row in enumerate(filled[: min(_MAX_TITLES, len(filled) - 1)]):
        below = [cell for cells in filled[index + 1 :] for cell in cells]
        if row and (header.first_row_is_header(filled[index:]) or _is_header(head[index:], below)):
            return index
        if len(row) > 1 or not set(row).isdisjoint(below):
            break
    return None


def _is_header(head: list[Row], below: Row) -> bool:
    """Whether the first row numbers the columns, as pandas does, or says what they hold."""
    row = head[0]
    if series := numbered_columns(row):
        cells = [cell for cells in head[1:] for cell in cells[series[0] :] if cell]
        if is_number(row[series[0]]):
            return not row[0] or not any(map(is_number, cells))
        stem = re.sub(r"\d+$", "", row[series[0]])
        return not any(re.sub(r"\d+$", "", cell) == stem for cell in cells)
    filled = list(filter(None, row))
    if not set(filled).isdisjoint(below) or any(map(vocabulary.is_item, below)):
        return False
    if len(filled) == 1:
        return vocabulary.is_item(filled[0]) or vocabulary.is_event(filled[0])
    are_known = all(map(_is_known_title, filled)) and any(map(vocabulary.is_item, filled))
    return are_known or (vocabulary.is_item(filled[-1]) and _names_rows(row[0]))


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


def _head_table(name: str, titles: Row, rows: Lists) -> Table:
    """The first rows as a table, in which options can name columns."""
    head = rows.head(_HEAD_ROWS)
    width = max(map(len, [titles, *head]))
    padded = [row[:100] + [""] * (min(width, 100) - len(row)) for row in head]
    columns = Grid.from_rows(name, padded, range(len(padded)), "str").columns
    numbers = [str(column + 1) for column in range(len(columns))]
    headers = [*titles, *[""] * len(columns)][: len(columns)] if titles else numbers
    return Table(name, headers, columns)


def _refuse_one_hot(head: Table) -> None:
    cells = {cell.lower() for column in head.columns[1:] for cell in column.iloc[1:].tolist()}
    if len(head.columns) > 3 and cells in ({"0", "1"}, {"true", "false"}):
        raise head.error(
            "its cells say yes or no, so they name no members. To read it as a matrix whose rows "
            "are events, give it as the network, leave out input_format, and set rule to "
            "'observed', or project to target."
        )


def _key_columns(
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
    pattern = re.sub(r"\d+", "0", first[0])
    are_serial = "0" in pattern and all(re.sub(r"\d+", "0", cell) == pattern for cell in first)
    if are_serial and not any(re.sub(r"\d+", "0", cell) == pattern for cell in others):
        is_first = rows.places == 0
        return True if len(np.unique(rows.items.codes[is_first])) == is_first.sum() else None
    counts_rows = any(first == list(map(str, range(start, start + len(first)))) for start in (0, 1))
    others_repeat = len(set(others)) < len(others)
    if others_repeat and (counts_rows or (is_apart and len(first) >= _MIN_ROWS_FOR_DOUBT)):
        return None
    return False


def _remark_columns(head: Table, titles: Row) -> list[int]:
    """Columns that the header sets apart from the members, such as a date or a number of items."""
    if series := numbered_columns(titles):
        start = series[0]
        stem = re.sub(r"\d+$", "", titles[start])
        # `lead, member1, member2` are all members, which shows in the ids that they share.
        members = {cell for column in head.columns[start : series[-1] + 1] for cell in column}
        return [
            column
            for column, title in enumerate(head.headers)
            if (title or column < start)
            and not re.fullmatch(re.escape(stem) + r"\d+", title)
            and _is_remark(title, set(head.columns[column]) - {""}, members)
        ]
    return [
        column
        for column, title in enumerate(head.headers if titles else ())
        if vocabulary.is_quantity_name(title) and all(map(_is_value, head.columns[column]))
    ]


def _is_remark(title: str, cells: set[str], members: set[str]) -> bool:
    return cells.isdisjoint(members) or vocabulary.is_quantity_name(title) or _names_rows(title)


def _is_value(cell: str) -> bool:
    return not cell or cell[0].isdigit()


def _padding(name: str, titles: Row, rows: Lists, notices: list[Notice]) -> str | None:
    """The text, such as R's NA, with which short rows were filled up."""
    names = rows.items.names
    for code in np.flatnonzero(pc.is_in(names, as_ids(vocabulary.PLACEHOLDERS))):
        is_it = rows.items.codes == code
        is_last = np.append(np.diff(rows.rows) > 0, True)
        is_followed_by_it = np.append(is_it[1:], False) & ~is_last
        only_trails = (is_last | is_followed_by_it)[is_it].all()
        is_evident = numbered_columns(titles) or (is_it & is_followed_by_it).any()
        if is_it.any() and only_trails and is_evident and len(np.unique(rows.sizes)) == 1:
            text: str = names[code].as_py()
            message = f"{name}: took {quoted(text)} at the ends of rows as no member."
            notices.append(Notice("placeholder_id", f"{message} See missing_id."))
            return text
    return None


def _with_cells_split(name: str, rows: Lists, given: str | None, notices: list[Notice]) -> Lists:
    """Take apart the cells that hold lists."""
    cells = rows.items.names.take(rows.items.codes[: 10 * _HEAD_ROWS]).to_pandas()
    separator: str | None
    if given is not None:
        separator = lists.parse_separator(given)
    elif rows.sizes.max(initial=0) == 1:
        separator = lists.evident_separator(cells) or lists.possible_separator(cells, ";|,")
    else:
        separator = None
        _refuse_list_columns(name, rows)
        if mark := lists.possible_separator(cells, ";|"):
            notices.append(lists.notice_of_whole_cells(name, cells, mark))
    if separator in (None, lists.WHOLE):
        return rows
    split = lists.split_cells(rows.items, separator)
    sizes = np.bincount(rows.rows, split.sizes, len(rows.sizes)).astype(np.int32)
    return Lists(split.items, sizes)


def _refuse_list_columns(name: str, rows: Lists) -> None:
    head = _head_table(name, [], rows)
    for cells in head.columns[:10]:
        if lists.evident_separator(cells):
            example = max(cells.tolist(), key=len)
            raise InputError(
                f"{name}: the cell {quoted(example)} holds a list, and its row has other cells "
                "too. Set item to the column of lists; or, if each cell is one member, set "
                "item_separator to 'none'.",
                "list_cells",
            )
