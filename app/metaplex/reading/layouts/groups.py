"""Groups of vertices, one a row."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow.compute as pc

from metaplex.errors import InputError, counted, first_few, quoted
from metaplex.network.ids import as_id, as_ids
from metaplex.network.notice import Notice
from metaplex.reading.layouts import events, group_labels
from metaplex.reading.layouts.group_labels import Row
from metaplex.reading.request import Request
from metaplex.reading.tables import lists, vocabulary
from metaplex.reading.tables.encoding import Encoded
from metaplex.reading.tables.grid import Grid
from metaplex.reading.tables.header_signs import first_row_is_header
from metaplex.reading.tables.lists import Lists
from metaplex.reading.tables.table import Events, Parts, Table
from metaplex.runtime.arrays import Bools

_HEAD_ROWS = 200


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
    keys = group_labels.key_columns(head, titles, rows, request, notices)
    all_are_members = bool(options.event) and not keys
    remarks = [] if all_are_members else group_labels.remark_columns(head, titles)
    if remarks := [column for column in remarks if column not in keys]:
        which = first_few(map(head.title, remarks))
        message = (
            f"{name}: took no members from {'the column' if len(remarks) == 1 else 'the columns'} "
            f"{which}. If every cell is a member, set event to 'none'."
        )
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
    rows = rows._replace(items=_as_whole_numbers(rows.items.used()))

    taken = {"event": ", ".join(map(head.title, keys))} if keys else {}
    found = Events(rows.items, row_events._replace(codes=row_events.codes[rows.rows]))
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
    if rows and (first_row_is_header(rows) if has_header is None else has_header):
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


def _as_whole_numbers(ids: Encoded) -> Encoded:
    """pandas writes 2 as 2.0 in the columns that shorter rows leave empty, and as 2 elsewhere."""
    is_float = pc.ends_with(ids.names, ".0")
    if not pc.any(is_float).as_py():
        return ids
    whole = pc.replace_substring_regex(ids.names, r"\.0$", "")
    are_whole = pc.all(pc.match_substring_regex(whole, r"^\d*$")).as_py()
    is_written_both_ways = pc.any(pc.is_in(whole.filter(is_float), ids.names)).as_py()
    return ids._replace(names=whole).merged() if are_whole and is_written_both_ways else ids


def _without_header(
    name: str, rows: Lists, has_header: bool | None, notices: list[Notice]
) -> tuple[Row, Lists]:
    """The header, which is empty if there is none, and the rows under it."""
    head = rows.head(_HEAD_ROWS)
    if not head or has_header is False:
        return [], rows
    index = group_labels.find_header(head)
    title_count = group_labels.title_count(head) if index is None else index
    for title in head[:title_count]:
        message = f"{name}: skipped the title {first_few(filter(None, title), 1)}; see header."
        notices.append(Notice("skipped_rows", message))
    if index is None and not has_header:
        return [], rows.after(title_count)
    index = title_count
    if not has_header:
        notices.append(_header_notice(name, head[index]))
    return head[index], rows.after(index + 1)


def _header_notice(name: str, titles: Row) -> Notice:
    return Notice("skipped_rows", f"{name}: skipped the header {first_few(titles)}; see header.")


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


def _padding(name: str, titles: Row, rows: Lists, notices: list[Notice]) -> str | None:
    """The text, such as R's NA, with which short rows were filled up."""
    names = rows.items.names
    for code in np.flatnonzero(pc.is_in(names, as_ids(vocabulary.PLACEHOLDERS))):
        is_it = rows.items.codes == code
        is_last = np.append(np.diff(rows.rows) > 0, True)
        is_followed_by_it = np.append(is_it[1:], False) & ~is_last
        only_trails = (is_last | is_followed_by_it)[is_it].all()
        is_evident = group_labels.numbered_columns(titles) or (is_it & is_followed_by_it).any()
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
