"""Tables with a row for each event and a column for each item: one-hot, or with quantities."""

import re
import unicodedata
from itertools import pairwise

import numpy as np
import pandas as pd

from metaplex.errors import first_few, quoted
from metaplex.network.ids import as_id, as_ids
from metaplex.network.notice import Notice
from metaplex.reading.layouts import events
from metaplex.reading.layouts.group_labels import numbered_columns
from metaplex.reading.request import Request
from metaplex.reading.tables import numbers, vocabulary
from metaplex.reading.tables.encoding import Encoded, encode_column
from metaplex.reading.tables.grid import HEAD_ROWS
from metaplex.reading.tables.table import Events, Parts, Table, normalise
from metaplex.reading.tables.vocabulary import NO, YES
from metaplex.runtime.arrays import Bools, Ints

_MIN_SHARE_OF_VALUES = 0.7
_MIN_SHARE_ABSENT = 0.25
"""With fewer empty cells than this, numbers other than 0 and 1 are more like ids."""


def item_columns(table: Table) -> list[int]:
    """The columns that say whether an item is in each event; none, if it is no such table."""
    headers = table.headers
    if not len(table) or _has_margins(table):
        return []
    cells = [list(map(_spelling, column.iloc[:HEAD_ROWS].tolist())) for column in table.columns]
    if _has_ends(headers, cells) or _are_padded_rows(headers, cells):
        return []
    # A few typos leave it a column of values, so that they are reported.
    columns = [
        column
        for column in range(len(headers))
        if sum(map(_is_value, cells[column])) >= _MIN_SHARE_OF_VALUES * len(cells[column])
    ]
    flags = [column for column in columns if set(cells[column]) <= YES | NO]
    amounts = [
        column
        for column in columns
        if column not in flags and not _describes_rows(headers[column], column, cells[column])
    ]
    if len(flags) > len(amounts) and all(_is_measurement(cells[column]) for column in amounts):
        amounts = []
    columns = sorted(column for column in flags + amounts if column or headers[0])
    if len({cell for column in columns for cell in cells[column]} & YES - {"1"}) > 1:
        return []  # Ids such as x and y.
    others = [column for column in range(len(headers)) if column not in columns]
    if len(columns) < max(2, len(others)) or any(
        vocabulary.is_item(headers[c]) for c in others[1:]
    ):
        return []
    are_named = not all(numbers.is_number(headers[column]) for column in columns)
    if not amounts:
        are_words = not cells[columns[0]][0].isdigit()
        return columns if are_named or are_words or len(headers) > 2 else []
    absent = _share_absent([cell for column in columns for cell in cells[column]])
    has_corner = bool(others) and not numbers.is_number(headers[0])
    names_ids = any(vocabulary.is_item(headers[column]) for column in columns)
    is_labelled = (are_named or has_corner) and not names_ids
    is_series = are_named and vocabulary.paired_ends(headers) and not others
    return columns if is_labelled and not is_series and absent >= _MIN_SHARE_ABSENT else []


def from_table(table: Table, columns: list[int], request: Request) -> Parts:
    """Read the rows as events, unless the first column is called like their members."""
    held = [np.flatnonzero(_is_present(table, column, request)) for column in columns]
    items = Encoded(
        as_ids([table.title(column) for column in columns]),
        np.repeat(np.arange(len(columns), dtype=np.int32), list(map(len, held))),
    )
    rows = np.concatenate(held)
    others = [column for column in range(len(table.columns)) if column not in columns]
    _refuse_one_mode(table, others, items, rows)

    notices: list[Notice] = []
    keys = events.key_columns(table, request.options.event or ())
    rows_are_members = 0 in others and not keys and vocabulary.is_item(table.headers[0])
    if rows_are_members:
        keys = [0]
    if keys:
        row_ids = events.keyed_events(table, keys, request.options.missing_id, notices)
    else:
        row_ids = events.row_events(table, others, or_else=others[0] if others else None)
    row_ids = row_ids._replace(codes=row_ids.codes[rows])
    found = Events(row_ids, items) if rows_are_members else Events(items, row_ids)
    notices.append(side_notice(table.name, rows_are_members))
    if skipped := [table.title(column) for column in others if column and column not in keys]:
        message = f"{table.name}: took no members from {first_few(skipped)}."
        notices.append(Notice("skipped_columns", message))
    return Parts("bipartite", table, events=found, notices=notices, applied={"event", "decimal"})


def side_notice(name: str, rows_are_members: bool) -> Notice:
    """Say which side of a matrix was taken as the events."""
    taken, other = ("column", "target") if rows_are_members else ("row", "source")
    message = f"{name}: took each {taken} as an event. For the reverse, set project to {other}."
    return Notice("event_side", message)


def _spelling(cell: object) -> str:
    """A cell in lower case, with 0 and 1 written plainly."""
    text = unicodedata.normalize("NFKC", as_id(cell)).lower()
    plain = re.fullmatch(r"([01])(?:[.,]0+)?(?:e[+-]?0+)?", text)
    return plain[1] if plain else text


def _is_value(cell: str) -> bool:
    return cell in YES or cell in NO or numbers.is_number(cell)


def _share_absent(cells: list[str]) -> float:
    return sum(cell in NO for cell in cells) / len(cells)


def _has_ends(headers: list[str], cells: list[list[str]]) -> bool:
    """Whether it is a list of edges. Among many items, two may be called `left` and `right`."""
    ends = vocabulary.named_ends(headers)
    if ends is None:
        return False
    return len(headers) < 6 or any(_share_absent(cells[end]) < _MIN_SHARE_ABSENT for end in ends)


def _are_padded_rows(headers: list[str], cells: list[list[str]]) -> bool:
    """Whether numbered columns are filled from the left with numbers, which then are members."""
    series = numbered_columns(headers)
    rows = list(zip(*(cells[column] for column in series), strict=True))
    if any(later and not earlier for row in rows for earlier, later in pairwise(row)):
        return False
    values = {cell for row in rows for cell in row}
    return "" in values and not values <= YES | NO


def _is_measurement(cells: list[str]) -> bool:
    """Whether a column is like an age beside symptoms, or a price beside goods: seldom absent."""
    return _share_absent(cells) < 0.1


def _describes_rows(header: str, column: int, cells: list[str]) -> bool:
    """Whether a column of numbers holds the rows' ids, dates or totals."""
    is_id = vocabulary.is_id_name(header) or vocabulary.is_event(header)
    is_id |= normalise(header) in vocabulary.ROW_NAMES
    all_differ = len(set(cells)) == len(cells) > 3 and NO.isdisjoint(cells[1:])
    if column == 0 and (all_differ or vocabulary.is_item(header)):
        return True
    return is_id or vocabulary.is_quantity_name(header) or vocabulary.is_total(header)


def _has_margins(table: Table) -> bool:
    """Totals around a matrix are for the reader of matrices to remove."""
    margins = (*vocabulary.TOTALS, "all")
    return any(normalise(table.columns[0].iloc[row]) in margins for row in (0, -1))


def _is_present(table: Table, column: int, request: Request) -> Bools:
    cells = table.columns[column]
    if cells.dtype.kind in "biuf":
        return np.asarray((cells > 0).fillna(False), bool)
    distinct, codes = encode_column(cells)
    words = pd.Series(list(map(_spelling, distinct.to_pylist())), dtype="str")
    is_word = words.isin(YES | NO).to_numpy()
    present: Bools = words.isin(YES).to_numpy()[codes]
    if is_word[codes].all():
        return present
    rest = Table(table.name, table.headers, [*table.columns], table.lines)
    rest.columns[column] = cells.mask(is_word[codes], "0")
    return present | (rest.numbers(column, request.options.decimal, "write 0") > 0)


def _refuse_one_mode(table: Table, others: list[int], items: Encoded, rows: Ints) -> None:
    """A square table is of pairs if its rows have the columns' names, or it is symmetric."""
    if len(table) != len(items.names):
        return
    names = set(table.ids(others[0]).to_pylist()) if others else None
    cells = set(zip(rows.tolist(), items.codes.tolist(), strict=True))
    is_symmetric = all((column, row) in cells for row, column in cells)
    if names == set(items.names.to_pylist()) or (is_symmetric and not others):
        raise table.error(
            f"it is a square matrix of pairs ({quoted(items.names[0].as_py())} is a row and a "
            "column), which does not say what events there were. If it counts shared events, set "
            "rule to 'counts'; if its rows are events after all, set project to target.",
            "no_events",
        )
