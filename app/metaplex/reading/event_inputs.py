"""Find the events in what a reader returned, or say why it holds none."""

from contextlib import suppress
from dataclasses import replace
from typing import Literal

import pyarrow.compute as pc

from metaplex.errors import InputError, first_few, quoted
from metaplex.network.ids import as_ids
from metaplex.network.notice import Notice
from metaplex.reading.bibliographies import records as bibliography
from metaplex.reading.layouts import events, groups, one_hot
from metaplex.reading.request import Request
from metaplex.reading.tables import event_columns, lists, roles, vocabulary
from metaplex.reading.tables.encoding import Encoded
from metaplex.reading.tables.table import Events, Parts, Table

_ONLY_PAIRS = (
    "do not say what events there were. If they count shared events, set rule to 'counts'; "
    "if not, choose a rule for graphs, such as 'mean' or 'all'"
)
_ROWS_SEARCHED = 10_000
_COLUMNS_SEARCHED = 100


def with_events(parts: Parts, request: Request) -> tuple[Parts, Request]:
    """Read the parts as events if the options or the cells say so.

    Where edges are to be projected and the user named no side, the request gains one.
    """
    options = request.options
    if parts.events is not None or parts.counts is not None:
        return parts, request
    table = parts.edges
    is_table = table is not None and not table.has_key_columns and parts.groups is None
    if (options.item or options.event) and not is_table and "event" not in parts.applied:
        raise InputError(
            "item and event name columns of a table of events, and this input is none. Leave "
            "them out; to link those who share an event, set project."
        )
    if parts.groups is not None or parts.hyperedges is not None:
        return (_from_groups(parts) if request.projects else parts), request
    if table is None or not len(table):
        return parts, request
    if is_table and (found := bibliography.from_table(table, request)):
        return replace(found, notices=parts.notices + found.notices), request
    if is_table:
        parts = _merged(parts, _from_table(table, request, parts.notices))
        if parts.events is not None and options.input_format == "groups":
            parts.applied.add("input_format")
            if not request.projects:
                given = groups.as_given(table.name, parts.events, parts.notices)
                parts = replace(parts, edges=None, events=None, groups=given)
        return parts, request
    if request.finds_events:
        building = replace(request.building, project=_side_of_matrix(parts, table))
        return parts, request._replace(building=building)
    return parts, request


def _from_groups(parts: Parts) -> Parts:
    listed = parts.groups if parts.hyperedges is None else parts.hyperedges
    flat = lists.flatten(listed or [])
    if parts.group_names is None:
        names = events.numbered(len(flat.sizes)).names
    else:
        names = events.distinct_names(as_ids(parts.group_names))
    notices = [notice for notice in parts.notices if notice.code != "given_complex"]
    found = Events(flat.items, Encoded(names, flat.rows))
    return replace(parts, events=found, notices=notices + parts.event_notices)


def _merged(parts: Parts, found: Parts | None) -> Parts:
    if found is None:
        return parts
    return replace(
        parts,
        events=found.events,
        notices=parts.notices + found.notices,
        taken=parts.taken | found.taken,
        applied=parts.applied | found.applied,
    )


def _from_table(table: Table, request: Request, notices: list[Notice]) -> Parts | None:
    """The events of a table, or None if it is a list of edges."""
    options = request.options
    if options.item:
        return events.from_table(table, request)
    if request.finds_events and (columns := one_hot.item_columns(table)):
        return one_hot.from_table(table, columns, request)
    if not request.finds_events and not options.event and not options.item_separator:
        item = _column_of_lists(table, request, notices)
    elif options.item_separator == lists.WHOLE and not (request.finds_events or options.event):
        return None
    else:
        item = _item(table, request)
    return None if item is None else events.from_columns(table, item, request)


def _item(table: Table, request: Request) -> int:
    """The column of members, in a table that has to hold events."""
    options = request.options
    if options.source and options.target:
        raise table.error(
            "source and target do not say which column holds the members. Set project to the "
            "side that does; or set item and event in their place.",
            "ambiguous_column",
        )
    keys = events.key_columns(table, options.event or ())
    item = event_columns.find_item(table, keys)
    ends = None if keys else _one_mode_ends(table, request)
    if item is not None and (ends is None or item not in ends):
        return item
    if ends is not None:
        raise table.error(
            f"it is a list of pairs, and pairs {_ONLY_PAIRS}. If each row is an event of its own, "
            "set input_format to groups; if one column names events, set item to the other.",
            "no_events",
        )
    cause = "it does not show which column holds the events' members"
    otherwise = "or, if each cell of a row is a member, set input_format to groups"
    raise event_columns.ask_for_item(table, cause, otherwise, "ambiguous_column")


def _one_mode_ends(table: Table, request: Request) -> tuple[int, int] | None:
    """The ends of a list of edges, if they are called so or hold the same things."""
    headers = table.headers
    ends = vocabulary.named_ends(headers) or vocabulary.paired_ends(headers)
    if ends is not None:
        return (
            None
            if set(headers).isdisjoint(("source", "from")) and _are_apart(table, ends)
            else ends
        )
    if any(map(vocabulary.is_event, headers)) or event_columns.list_columns(table):
        return None
    with suppress(InputError):
        ends = roles.ends(table, request.options, request.vertices)
        return None if _are_apart(table, ends) else ends
    return None


def _are_apart(table: Table, ends: tuple[int, int]) -> bool:
    sources, targets = (as_ids(table.columns[end].iloc[:_ROWS_SEARCHED]) for end in ends)
    return not pc.any(pc.is_in(sources, targets)).as_py()


def _column_of_lists(table: Table, request: Request, notices: list[Notice]) -> int | None:
    """In what may be a list of edges, the column of members. A list is never silently an end."""
    options = request.options
    suspects = {
        column: separator
        for column in range(min(len(table.columns), _COLUMNS_SEARCHED))
        if (separator := _suspected_separator(table, column))
    }
    if not suspects:
        return None
    evident = event_columns.list_columns(table)
    try:
        ends: tuple[int, ...] = roles.ends(table, options, request.vertices)
        are_ids = _are_said_to_be_ends(table, ends, request)
    except InputError:
        if options.source or options.target:
            return None
        ends, are_ids = tuple(evident), False
    in_doubt = [column for column in ends if column in suspects]
    is_named = vocabulary.named_ends(table.headers) or vocabulary.paired_ends(table.headers)
    if not (are_ids or is_named) and any(vocabulary.is_item(table.headers[c]) for c in evident):
        in_doubt = evident  # A title and a year are no ends, beside a list of authors.
    # Names of places, firms and compounds hold commas, and under such headers are far likelier.
    may_be_names = is_named and all(suspects[column] in lists.IN_NAMES for column in in_doubt)
    if are_ids or may_be_names or set(in_doubt).isdisjoint(evident):
        for column in in_doubt[:1]:
            notices.append(_notice_of_ends(table, column))
        return None
    item = event_columns.find_item(table, [])
    if item is not None and len(table.columns) == 1:
        return item
    named = {column for column, header in enumerate(table.headers) if vocabulary.is_item(header)}
    has_rival = item in ends and len(named.intersection(ends)) > 1  # Such as gene and protein.
    if item is not None and item in named and not (has_rival or request.building.project):
        if item in ends:
            notices.append(_notice_of_members(table, item))
        return item
    cause = f"{quoted(table.title(evident[0]))} holds lists, as in {_example(table, evident[0])}"
    otherwise = "or, if each of those cells is one id, set item_separator to 'none'"
    if len(table.columns) == 2:
        otherwise = f"if they are a vertex's neighbours, set input_format to adjlist; {otherwise}"
    raise event_columns.ask_for_item(table, cause, otherwise, "list_cells")


def _suspected_separator(table: Table, column: int) -> str | None:
    cells = table.columns[column]
    if vocabulary.is_item(table.headers[column]) and lists.likely_separator(cells) in (";", "|"):
        return lists.likely_separator(cells)
    return lists.evident_separator(cells) or lists.possible_separator(cells, ";|,")


def _are_said_to_be_ends(table: Table, ends: tuple[int, ...], request: Request) -> bool:
    """Whether the options, the vertex table or the other end show that the cells are ids."""
    if any(lists.holds_containers(table.columns[end]) for end in ends):
        return False
    if request.options.source and request.options.target:
        return True
    cells = [lists.sample_texts(table.columns[end]) for end in ends]
    longest = max(cells[0] + cells[1], key=lambda cell: sum(map(cell.count, ";|,")), default="")
    shared = set(cells[0]) & set(cells[1])
    return longest in request.vertices or any(mark in cell for cell in shared for mark in ";|,")


def _example(table: Table, column: int) -> str:
    return first_few([max(lists.sample_texts(table.columns[column])[:20], key=len)])


def _notice_of_ends(table: Table, column: int) -> Notice:
    message = (
        f"{table.name}: read {_example(table, column)} as one id. If such cells are lists of "
        f"members, set item to {quoted(table.title(column))}; if not, item_separator to 'none'."
    )
    return Notice("maybe_lists", message)


def _notice_of_members(table: Table, column: int) -> Notice:
    message = (
        f"{table.name}: read {_example(table, column)} as a list of members, and each row as an "
        "event. If the rows are edges, set item_separator to 'none'."
    )
    return Notice("list_cells", message)


def _side_of_matrix(parts: Parts, table: Table) -> Literal["source", "target"]:
    """Which side of a matrix holds the members. A graph does not say."""
    if parts.two_mode and table.headers[:2] == ["row", "column"]:
        rows_are_members = vocabulary.is_item(parts.row_title)
        parts.notices.append(one_hot.side_notice(table.name, rows_are_members))
        return "source" if rows_are_members else "target"
    if parts.format == "neo4j":
        remedy = "If nodes of another label are the events, set via to that label"
    elif parts.two_mode or (parts.format != "matrix" and _may_be_two_mode(parts, table)):
        sources, targets = (first_few(table.ids(end).unique(), 2) for end in (0, 1))
        raise table.error(
            f"it links two kinds of thing (such as {sources} to {targets}), and does not say which "
            "are the events. Set project to the side of the members: source is the first kind, "
            "and target the second.",
            "ambiguous_side",
        )
    elif parts.format == "matrix":
        remedy = "If its rows are events after all, set project to target"
    else:
        remedy = "If each pair is an event of its own, give the pairs as simplices"
    raise table.error(f"it holds only pairs, which {_ONLY_PAIRS}. {remedy}.", "no_events")


def _may_be_two_mode(parts: Parts, table: Table) -> bool:
    has_sides = parts.vertices is not None and any(
        len(parts.vertices.ids(column).unique()) == 2
        for column in parts.vertices.named(vocabulary.SIDE_ATTRIBUTES)
    )
    return has_sides or _are_apart(table, (0, 1))
