"""Find the columns of a table of events, and ask the user where that is in doubt."""

from itertools import pairwise

import numpy as np
import pandas as pd

from metaplex.errors import InputError, first_few, quoted
from metaplex.network.ids import as_ids
from metaplex.network.notice import Notice
from metaplex.reading.tables import lists, vocabulary
from metaplex.reading.tables.encoding import encode_column
from metaplex.reading.tables.grid import HEAD_ROWS
from metaplex.reading.tables.table import Table, normalise
from metaplex.runtime.arrays import Ints

_MAX_COLUMNS = 100
_ROWS_SEARCHED = 200_000
_ROWS_COMPARED = 5_000
_SUSPECT_SHARE_OF_REPEATS = 0.2


def list_columns(table: Table) -> list[int]:
    """The columns whose cells clearly are lists."""
    columns = table.columns[:_MAX_COLUMNS]
    return [column for column, cells in enumerate(columns) if lists.evident_separator(cells)]


def find_item(table: Table, keys: list[int]) -> int | None:
    """The one column that holds lists or is called like members; else the only one there is."""
    if vocabulary.named_ends(table.headers) and not keys:
        return None
    columns = [column for column in range(len(table.columns)) if column not in keys]
    named = [column for column in columns if vocabulary.is_item(table.headers[column])]
    with_lists = [column for column in list_columns(table) if column in columns]
    if with_lists:
        # Beside `authors`, a list by some other name need not be the members.
        candidates = with_lists + [column for column in named if _is_plural(table.headers[column])]
    elif named:
        candidates = named
    else:
        titled = [column for column in columns if table.headers[column]]
        candidates = [column for column in titled if not vocabulary.is_event(table.headers[column])]
    return candidates[0] if len(set(candidates)) == 1 else None


def _is_plural(header: str) -> bool:
    return header.lower().endswith("s")


def find_keys(table: Table, item: int, separator: str | None, notices: list[Notice]) -> list[int]:
    """The column that names the events of a long table. None, if each row is an event."""
    cells = table.columns[item]
    others = [
        column
        for column, header in enumerate(table.headers[:_MAX_COLUMNS])
        if column != item and header and not lists.holds_containers(table.columns[column])
    ]
    if separator not in (None, lists.WHOLE) or (
        separator is None and lists.evident_separator(cells)
    ):
        return []
    named = [column for column in others if vocabulary.is_event(table.headers[column])]
    if not named:
        named = [column for column in others if not _is_amount(table.headers[column])]
        named = named if len(named) == 1 else []
    repeating = [column for column in named if _repeats(table, column)]
    if len(repeating) == 1:
        repeating += _rivals(table, item, repeating[0], others)
    if len(repeating) == 1:
        if len(others) > 1 or not vocabulary.is_item(table.headers[item]):
            message = (
                f"{table.name}: took rows with the same {quoted(table.title(repeating[0]))} as one "
                f"event, and {quoted(table.title(item))} as its members; see event and item."
            )
            notices.append(Notice("event_column", message))
        return repeating
    if not repeating and separator is None and lists.may_be_lists(cells):
        return []
    if len(table) < 2:
        return []
    how_to_fix = "Set item_separator to what parts the members in a cell"
    if others:
        how_to_fix = (
            "Set event to the column, or the columns, that the rows of one event share "
            f"({first_few(map(table.title, repeating or others), 20)}); or, if a cell is a list "
            "after all, set item_separator"
        )
    raise table.error(
        f"{quoted(table.title(item))} has one member on each row ({first_few(cells.iloc[:2])}), "
        f"and it is not clear which rows belong together. {how_to_fix}.",
        "ambiguous_column",
    )


def _rivals(table: Table, item: int, key: int, others: list[int]) -> list[int]:
    """Columns that fit as events where `key`, for all its name, does not.

    An `order` may be an author's place or a species' taxon, and a `site` may have many samples.
    """
    others = [c for c in others if c != key and not _is_amount(table.headers[c])]
    if not others:
        return []

    def codes(column: int) -> Ints:
        return encode_column(table.columns[column].iloc[:_ROWS_COMPARED]).codes

    members = codes(item)

    def repeats(events: Ints) -> int:
        """How many rows name a member again in its event."""
        return len(events) - len(np.unique(events.astype(np.int64) << 32 | members))

    key_repeats = repeats(codes(key))
    are_places = _are_places(table.columns[key])
    if not are_places and key_repeats < _SUSPECT_SHARE_OF_REPEATS * len(members):
        return []
    shared = [c for c in others if len(np.unique(codes(c))) < 0.8 * len(members)]
    return [column for column in shared if are_places or 2 * repeats(codes(column)) < key_repeats]


def _are_places(column: pd.Series) -> bool:
    """Whether the cells count up and start again, as in 1, 2, 3, 1, 2."""
    cells = as_ids(column.iloc[:HEAD_ROWS]).to_pylist()
    if cells[0] not in ("0", "1") or not all(cell.isdecimal() and len(cell) < 6 for cell in cells):
        return False
    steps = list(pairwise(map(int, cells)))
    start = int(cells[0])
    starts_again = any(later < earlier for earlier, later in steps)
    return starts_again and all(later in (start, earlier + 1) for earlier, later in steps)


def _is_amount(header: str) -> bool:
    """A date is none, since it may well help to name an event."""
    return normalise(header) in vocabulary.AMOUNTS


def _repeats(table: Table, column: int) -> bool:
    cells = table.ids(column) if len(table) < 100 else table.columns[column].iloc[:_ROWS_SEARCHED]
    return len(cells.unique()) < len(cells)


def ask_for_item(table: Table, cause: str, otherwise: str, code: str) -> InputError:
    """The error for a table whose column of members is in doubt."""
    likely = list_columns(table)
    likely += [c for c, header in enumerate(table.headers) if vocabulary.is_item(header)]
    columns = dict.fromkeys(likely or range(len(table.columns)))
    titles = first_few(map(table.title, columns), 20)
    return table.error(f"{cause}. Set item to the column of members ({titles}); {otherwise}.", code)
