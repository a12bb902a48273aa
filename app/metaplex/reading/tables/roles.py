"""Give columns their roles, and ask the user where two readings are plausible."""

import re
from collections.abc import Collection

import pyarrow as pa

from metaplex.errors import first_few, quoted
from metaplex.network.draft import Draft
from metaplex.network.interning import intern
from metaplex.network.notice import Notice
from metaplex.options import ReadOptions
from metaplex.reading.tables import vocabulary
from metaplex.reading.tables.column_conflicts import other_candidates
from metaplex.reading.tables.ends import AmbiguousEndsError, EndsFinder
from metaplex.reading.tables.grid import IdColumns
from metaplex.reading.tables.profile import Pair, profile_columns
from metaplex.reading.tables.table import Table, normalise

_NEO4J_ID = re.compile(r":ID(\(.*\))?$")


def ends(table: Table, options: ReadOptions, vertices: IdColumns) -> tuple[int, int]:
    """Return the columns of source and target, from the options or else from the data."""
    if table.has_key_columns:
        return 0, 1
    if len(table.headers) < 2:
        raise table.error(
            f"it has one column ({first_few(table.columns[0].iloc[:2])}), and an edge needs two. "
            "Check the file, or set separator.",
            "one_column",
        )
    source = table.find(options.source, "source") if options.source else None
    target = table.find(options.target, "target") if options.target else None
    if source is not None and target is not None:
        if source == target:
            raise table.error("source and target name the same column. Name two.")
        return source, target
    finder = EndsFinder(table, vertices)
    try:
        if source is not None:
            return source, finder.partner_of(source)
        if target is not None:
            return finder.partner_of(target), target
        return finder.ends().positions
    except AmbiguousEndsError as error:
        raise error.as_input_error(table) from None


def two_mode_hint(table: Table, source: int, target: int) -> Notice | None:
    """Warn if columns named for different things share numbers, as each may count from 1."""
    headers = [table.headers[source], table.headers[target]]
    if table.has_key_columns or not _may_name_two_modes(headers):
        return None
    columns = profile_columns(table)
    pair = Pair(columns[source], columns[target])
    if pair.kind != "integer" or not pair.shared_count:
        return None
    message = (
        f"{' and '.join(map(quoted, headers))} use the same numbers, which were taken to name the "
        "same vertices. If they are different things, set input_format to bipartite, or project."
    )
    return Notice("maybe_two_mode", message)


def groups_hint(table: Table, source: int, target: int) -> Notice | None:
    """Warn if, with no header to say what it is, an unread column holds some of the ends' ids."""
    has_no_header = all(header.isdigit() for header in table.headers)
    if table.has_key_columns or len(table.headers) < 3 or not has_no_header:
        return None
    columns = profile_columns(table)
    pair = Pair(columns[source], columns[target])
    for column in other_candidates(pair, columns):
        if column.kind == "text" and column.share_in(*pair.columns):
            message = (
                f"Read columns {source + 1} and {target + 1} as the edges' ends, though column "
                f"{column.position + 1} holds some of their ids too. If each row is a group, set "
                "input_format to groups."
            )
            return Notice("maybe_groups", message)
    return None


def _may_name_two_modes(headers: list[str]) -> bool:
    has_letters = any(re.search(r"[^\W\d]", header) for header in headers)
    if not has_letters or vocabulary.paired_ends(headers):
        return False
    if not vocabulary.named_ends(headers):
        return True
    names = tuple(map(normalise, headers))
    without_id = tuple(name.removesuffix("id") for name in names)
    return names in vocabulary.TWO_MODE_ENDS or without_id in vocabulary.TWO_MODE_ENDS


def label_column(table: Table, options: ReadOptions, id_column: int) -> int | None:
    """Return the column called label or the like. Of several, prefer one with distinct values."""
    if options.label:
        return table.find(options.label, "label")
    named = [column for name in vocabulary.LABELS for column in table.named([name])]
    # Neo4j's `:LABEL` holds classes.
    named = [
        column
        for column in named
        if column != id_column and not table.headers[column].startswith(":")
    ]
    if len(named) > 1:
        for column in named:
            if 2 * len(table.ids(column).unique()) > len(table):
                return column
    return named[0] if named else None


def id_column(draft: Draft, table: Table, options: ReadOptions, weight: int | None) -> int:
    """Return the column called id if it holds most of the edges' ids, else the one with most."""
    if options.id:
        return table.find(options.id, "id")
    if table.has_key_columns:
        return 0
    named = [column for column, header in enumerate(table.headers) if _NEO4J_ID.search(header)]
    named += [column for name in vocabulary.IDS for column in table.named([name])]
    edge_ids = draft.names
    if named and (not len(edge_ids) or 2 * _overlap(table, named[0], edge_ids) > len(edge_ids)):
        return named[0]
    weights = [weight, *table.named(vocabulary.WEIGHTS)]
    candidates = [column for column in range(len(table.columns)) if column not in weights] or [0]
    if not len(edge_ids):
        numeric = table.numeric()
        return next((column for column in candidates if column not in numeric), candidates[0])
    row_names = table.named(vocabulary.ROW_NAMES)
    candidates.sort(key=lambda column: (column not in named, column in row_names))
    return _id_column_by_overlap(draft, table, candidates)


def _id_column_by_overlap(draft: Draft, table: Table, candidates: list[int]) -> int:
    """The candidate that holds most of the edges' ids. The likeliest by name comes first."""
    overlaps = {column: _overlap(table, column, draft.names) for column in candidates}
    best = max(candidates, key=overlaps.__getitem__)
    if not overlaps[best]:
        raise table.error(
            f"no column holds the ids that the edges use ({first_few(draft.names, 3)}). Its "
            f"columns are {first_few(table.headers, 20)}. Use the same ids in both, or set id.",
            "unknown_vertex",
        )
    row_names = table.named(vocabulary.ROW_NAMES)

    def is_as_plausible(column: int) -> bool:
        if column in row_names or table.ids(column).equals(table.ids(best)):
            return False
        holds_most = 2 * overlaps[column] > len(draft.names)
        return overlaps[column] == overlaps[best] or (column < best and holds_most)

    plausible = [best, *filter(is_as_plausible, candidates)]
    has_header = table.headers[0] != "1"
    if len(plausible) > 1 and has_header:
        titles = first_few(map(table.title, plausible))
        message = f"the columns {titles} all hold the edges' ids. Set id."
        raise table.error(message, "ambiguous_column")
    if best != candidates[0]:
        message = f"Took {quoted(table.title(best))} as id, since it matches the edges."
        draft.notices.append(Notice("id_column", message))
    return min(plausible)


def _overlap(table: Table, column: int, ids: pa.Array) -> int:
    """How many of the ids a column holds. Codes are given in order of first occurrence."""
    _, codes = intern(pa.concat_arrays([table.ids(column), ids]))
    highest_in_column = codes[: len(table)].max()
    return int((codes[len(table) :] <= highest_in_column).sum())


def weight_column(
    table: Table, used: Collection[int | None], names: Collection[str], option: str
) -> int | None:
    """Return the column with one of the names, or else the only column of numbers."""
    named = [column for column in table.named(names) if column not in used]
    if len(named) == 1:
        return named[0]
    numeric = table.numeric(excluding=used)
    likely = [
        column
        for column in numeric
        if normalise(table.headers[column]) not in vocabulary.NOT_QUANTITIES
    ]
    if not likely:
        return None
    numeric = [column for column in numeric if table.headers[column]]
    if len(numeric) > 1:
        or_none = ", or to 'none' to weigh every vertex 1" if option == "weight" else ""
        raise table.error(
            f"several columns hold numbers: {first_few(map(table.title, numeric), 20)}. "
            f"Set {option} to one of them{or_none}.",
            "ambiguous_column",
        )
    return likely[0]
