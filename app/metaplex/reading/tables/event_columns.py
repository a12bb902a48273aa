"""Find the columns of a table of events, and ask the user where that is in doubt."""

from metaplex.errors import InputError, first_few, quoted
from metaplex.network.notice import Notice
from metaplex.reading.tables import lists, vocabulary
from metaplex.reading.tables.table import Table, normalise

_MAX_COLUMNS = 100
_ROWS_SEARCHED = 200_000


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
        if len(others) > 1:
            message = f"{table.name}: took rows with the same {quoted(table.title(repeating[0]))}"
            notices.append(Notice("event_column", f"{message} as one event; see event."))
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
        f"{quoted(table.title(item))} has one member on each row "
        f"({first_few(cells.iloc[:2])}), so it does not show who was with whom. {how_to_fix}.",
        "ambiguous_column",
    )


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
