"""Pairs of columns that could be the edges' ends as well as a proposed pair could."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from metaplex.errors import quoted
from metaplex.reading.tables import vocabulary
from metaplex.reading.tables.profile import Column, Pair
from metaplex.reading.tables.table import normalise

_MIN_ROWS_FOR_STATISTICS = 8


def alternatives(
    proposed: Pair, columns: Sequence[Column], has_paired_names: bool
) -> Iterator[tuple[Pair, str]]:
    """Yield each alternative to a pair, with the reason for it.

    Only strong evidence counts against a pair with names such as `gene1` and `gene2`.
    """
    rest = other_candidates(proposed, columns)
    for column in rest:
        if vocabulary.continues_series(proposed.second.header, column.header):
            reason = f"{quoted(column.header)} seems to be a third of the kind"
            yield Pair(proposed.second, column), reason
    for pair in pairs_sharing_ids(proposed, columns):
        if _is_as_plausible(pair, proposed) and (pair.kind == "text" or not has_paired_names):
            yield pair, f"{quoted(pair.first.header)} and {quoted(pair.second.header)} share ids"
    if has_paired_names:
        return
    for column, end in (proposed.columns, proposed.columns[::-1]):
        if column.is_row_number and rest and not _may_be_tree(Pair(column, end), rest[0]):
            yield Pair(end, rest[0]), f"{quoted(column.header)} seems to number the rows"
    if not (proposed.shared_count and proposed.kind):
        yield from _two_mode_alternatives(proposed, columns)


def other_candidates(pair: Pair, columns: Sequence[Column]) -> list[Column]:
    """Return the columns outside a pair that could be ends."""
    return [column for column in columns if column not in pair.columns and column.may_be_an_end]


def pairs_sharing_ids(excluding: Pair, columns: Sequence[Column]) -> list[Pair]:
    """Return the other pairs that could be ends and share ids: text first, then by overlap."""
    candidates = [column for column in columns if column.may_be_an_end and len(column.distinct) > 1]
    pairs = []
    for first, second in combinations(candidates, 2):
        if {first, second} == set(excluding.columns):
            continue
        pair = Pair(first, second)
        if pair.kind and pair.shared_count and 2 * pair.loop_count <= len(first.filled_rows):
            pairs.append(pair)
    return sorted(pairs, key=lambda pair: (pair.kind != "text", -pair.overlap))


def are_attributes(columns: Sequence[Column], pair: Pair) -> bool:
    """Whether each column is only an attribute of one of the pair's ends."""
    return all(any(map(column.is_attribute_of, pair.columns)) for column in columns)


def _two_mode_alternatives(proposed: Pair, columns: Sequence[Column]) -> Iterator[tuple[Pair, str]]:
    """If the proposed columns hold two kinds of thing, so may any other two."""
    for column in other_candidates(proposed, columns):
        if _is_finer(column, proposed):
            reason = f"the first two share no id, and {quoted(column.header)} may hold ids too"
            yield Pair(_likelier_partner(column, proposed), column), reason
    called_ids = [column for column in columns if vocabulary.is_id_name(column.header)]
    new_columns = [column for column in called_ids if column not in proposed.columns]
    if len(called_ids) == 2 and not are_attributes(new_columns, proposed):
        yield Pair(*called_ids), "two other columns are called ids"


def _likelier_partner(column: Column, proposed: Pair) -> Column:
    def likeness(end: Column) -> tuple[bool, bool, int, int]:
        return end.kind == column.kind, not end.is_unique, len(end.distinct), end.position

    return max(proposed.columns, key=likeness)


def _is_as_plausible(alternative: Pair, proposed: Pair) -> bool:
    """Whether two columns that share ids are as good a pair of ends as the proposed pair."""
    new_columns = [column for column in alternative.columns if column not in proposed.columns]
    is_integer = alternative.kind == "integer"
    if are_attributes(new_columns, proposed) and (len(new_columns) == 2 or is_integer):
        return False
    is_simple_graph = proposed.shared_count and not (proposed.loop_count or proposed.has_duplicates)
    if is_simple_graph and any(map(_is_called_row_number, new_columns)):
        return False  # It holds every small number, and so shares ids with any such column.
    if is_integer:
        return _integers_are_as_plausible(alternative, proposed)
    if not (proposed.shared_count and proposed.kind == "text"):
        return True
    if len(new_columns) == 1:
        return new_columns[0].share_in(*proposed.columns) > 0.5
    return alternative.vertex_count > proposed.vertex_count


def _is_called_row_number(column: Column) -> bool:
    return normalise(column.header) in vocabulary.ROW_IDS and column.is_row_number


def _integers_are_as_plausible(alternative: Pair, proposed: Pair) -> bool:
    """Small integers overlap by chance, and are often weights, so they need more evidence."""
    row_count = len(alternative.first.filled_rows)
    enough_rows = row_count >= _MIN_ROWS_FOR_STATISTICS
    ids_repeat = not any(end.is_unique for end in proposed.columns)
    if proposed.kind == "text" and (proposed.shared_count or ids_repeat):
        return False
    if not proposed.shared_count:
        overlapping = alternative.overlap >= (0.2 if enough_rows else 0.4)
        few_loops = alternative.loop_count <= row_count / 10
        few_values = 2 * len(alternative.second.distinct) <= len(alternative.first.distinct)
        like_ratings = alternative.loop_count > 0 and few_values
        return overlapping and few_loops and not like_ratings
    if alternative.loop_count > proposed.loop_count:
        return False
    if alternative.loop_count < proposed.loop_count:
        return alternative.overlap >= proposed.overlap
    much_more_overlap = alternative.overlap >= max(0.5, 2 * proposed.overlap)
    return enough_rows and much_more_overlap and alternative.edge_count >= proposed.edge_count


def _is_finer(column: Column, proposed: Pair) -> bool:
    """Whether a third column tells more rows apart than one of a two-mode pair does."""
    if column.kind != "text" or len(column.distinct) < 2 or are_attributes([column], proposed):
        return False
    if column.is_unique and proposed.first.is_unique and proposed.kind:
        return False
    fewest_ids = min(len(end.distinct) for end in proposed.columns)
    if fewest_ids == 1 and _is_star(proposed, column):
        return False
    pair_is_weak = (
        proposed.has_duplicates or not proposed.kind or proposed.first.is_unique or fewest_ids == 1
    )
    return pair_is_weak and len(column.distinct) >= fewest_ids


def _is_star(proposed: Pair, third: Column) -> bool:
    """Whether one id is joined once to ids of its own shape, and the third column's differ."""
    hub, leaves = proposed.columns
    same_shapes = hub.shapes <= leaves.shapes
    return leaves.is_unique and same_shapes and third.shapes.isdisjoint(leaves.shapes)


def _may_be_tree(proposed: Pair, third: Column) -> bool:
    """A tree, a star or a path that lists each vertex in turn also numbers its rows."""
    if not proposed.kind:
        return False
    if third.kind != proposed.kind:
        return True
    if proposed.loop_count:
        return False
    few_rows = len(third.filled_rows) < _MIN_ROWS_FOR_STATISTICS
    return few_rows or proposed.overlap >= Pair(proposed.second, third).overlap
