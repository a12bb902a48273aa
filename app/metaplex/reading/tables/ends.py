"""Find the two columns that hold the edges' ends.

The headers propose a pair; failing that, the first two columns are proposed. The values are then
checked: the pair stands only if no other pair is as plausible. If one is, the user is asked. An
unnamed pair other than the first two is chosen only where nothing else can be the ends.
"""

import re
from itertools import combinations

from metaplex.errors import InputError, first_few, quoted
from metaplex.reading.tables import column_conflicts, vocabulary
from metaplex.reading.tables.grid import IdColumns
from metaplex.reading.tables.profile import Column, Pair, profile_columns
from metaplex.reading.tables.table import Table, normalise

_MAX_COLUMNS_COMPARED = 24
_MIN_LISTED_SHARE = 0.8
"""A vertex table that holds this share of a pair's ids confirms the pair."""


class AmbiguousEndsError(Exception):
    """The evidence conflicts.

    `suggestion` is a pair that may be meant. `may_be_lists` says that the rows may be adjacency
    lists or groups.
    """

    def __init__(
        self, reason: str, suggestion: Pair | None = None, may_be_lists: bool = False
    ) -> None:
        super().__init__(reason)
        self.reason = reason
        self.suggestion = suggestion
        self.may_be_lists = may_be_lists

    def as_input_error(self, table: Table) -> InputError:
        """Return the error for the user, which names the options that resolve it."""
        how_to_fix = "Set source and target"
        if self.suggestion:
            first, second = (quoted(table.title(column)) for column in self.suggestion.positions)
            how_to_fix += f", perhaps to {first} and {second}"
        if self.may_be_lists:
            how_to_fix += (
                "; or, if each row is a vertex and its neighbours, set input_format to adjlist; "
                "or, if each row is a group of vertices, set input_format to groups"
            )
        if _lists_vertices(table):
            how_to_fix = (
                "It seems to list vertices: give it as vertices, beside the file of their edges. "
                f"Otherwise: {how_to_fix}"
            )
        titles = first_few(map(table.title, range(len(table.headers))), 20)
        problem = f"it is not clear which of the columns {titles} hold the edges' ends"
        return table.error(f"{problem}: {self.reason}. {how_to_fix}.", "ambiguous_column")


class EndsFinder:
    """Finds a table's ends from its columns and from the vertex table that came with it."""

    def __init__(self, table: Table, vertices: IdColumns) -> None:
        self._table = table
        self._vertices = vertices
        self._all_columns = profile_columns(table)
        columns = [
            column
            for column in self._all_columns
            if normalise(column.header) not in vocabulary.ROW_NAMES
        ]
        if len(columns) < 2:
            columns = self._all_columns
        self._columns = columns[:_MAX_COLUMNS_COMPARED]

    def ends(self) -> Pair:
        """Return the pair, or raise `AmbiguousEndsError`."""
        if named := vocabulary.named_ends(self._table.headers):
            source, target = named
            return self._check_named(Pair(self._all_columns[source], self._all_columns[target]))
        first_two = Pair(*self._columns[:2])
        self._check_for_lists(first_two)
        if len(self._columns) == 2:
            return self._check_only_pair(first_two)
        proposed = self._by_paired_names(first_two) or first_two
        if listed := self._by_vertex_table(proposed):
            return listed
        if not self._may_be_ends(proposed):
            return self._by_elimination(proposed)
        self._check_alternatives(proposed)
        return proposed

    def partner_of(self, position: int) -> int:
        """Return the position of the other end, when the user named only one."""
        given = self._all_columns[position]
        others = [column for column in self._columns if column is not given]
        if len(others) == 1:
            return others[0].position
        candidates = [column for column in others if column.may_be_an_end]
        if len(candidates) == 1:
            return candidates[0].position
        sharing = [
            column for column in candidates if column.kind == "text" and column.share_in(given)
        ]
        try:
            first, second = self.ends().positions
        except AmbiguousEndsError:
            if len(sharing) != 1:
                raise
        else:
            if position == first:
                return second
            if position == second:
                return first
        if len(sharing) != 1:
            raise AmbiguousEndsError(f"only {quoted(self._table.title(position))} is named")
        return sharing[0].position

    def _check_alternatives(self, proposed: Pair) -> None:
        headers = [column.header for column in proposed.columns]
        has_paired_names = vocabulary.paired_ends(headers) is not None
        alternatives = column_conflicts.alternatives(proposed, self._columns, has_paired_names)
        for alternative, reason in alternatives:
            if self._is_listed(proposed) and not self._is_listed(alternative):
                continue
            share_a_column = len({*alternative.positions, *proposed.positions}) == 3
            if share_a_column and (proposed.shared_count > 0 or has_paired_names):
                raise AmbiguousEndsError(reason, may_be_lists=True)
            raise AmbiguousEndsError(reason, alternative)

    def _check_named(self, named: Pair) -> Pair:
        """`source` may be where a record came from, and `start` and `end` may be its dates."""
        source, target = named.columns
        names = f"{quoted(source.header)} and {quoted(target.header)}"
        if "nested" in (source.kind, target.kind):
            raise AmbiguousEndsError(f"{names} hold lists or objects, not ids")
        others = column_conflicts.other_candidates(named, self._columns)
        if not others or self._is_listed(named):
            return named
        if better := _instead_of_interval(named, others):
            raise AmbiguousEndsError(f"{names} seem to be times or places", better)
        if named.kind != "text" or named.shared_count:
            return named
        for column in others:
            if column.kind == "text" and _may_replace_source(column, named):
                reason = f"{names} share no id, and {quoted(column.header)} may be an end"
                raise AmbiguousEndsError(reason, Pair(column, target))
        return named

    def _check_only_pair(self, pair: Pair) -> Pair:
        """A table of two columns may be one of vertices and their weights."""
        for column, other in (pair.columns, pair.columns[::-1]):
            weights = column.kind == "integer" and normalise(column.header) in vocabulary.WEIGHTS
            measurements = column.kind == "real" and not column.share_in(other)
            if weights or measurements or column.kind == "nested":
                title = quoted(self._table.title(column.position))
                reason = f"{title} seems to hold values and not ids, as in a table of vertices"
                raise AmbiguousEndsError(reason)
        return pair

    def _check_for_lists(self, first_two: Pair) -> None:
        """Raise if rows of several lengths go on with ids, or second cells list several."""
        first, second = first_two.columns
        if len(self._columns) == 2:
            if second.kind == "text" and first.is_unique and _second_lists_ids(first_two):
                reason = "the second seems to hold several ids in a cell"
                raise AmbiguousEndsError(reason, may_be_lists=True)
            return
        rest = [column for column in self._all_columns if column.position > second.position]
        unnamed = [column for column in rest if column.header in ("", str(column.position + 1))]
        if not unnamed or len(rest[-1].filled_rows) == len(second.filled_rows):
            return
        extra = unnamed[0]
        if extra.kind != second.kind or extra.kind not in ("text", "integer"):
            return
        # Some rows of an edge list may have a weight, one of a few tags, or a note past the header.
        few_values = 2 * len(extra.distinct) <= len(extra.filled_rows)
        may_be_attribute = extra.kind == "integer" or few_values or not extra.header
        lengths = {len(column.filled_rows) for column in [second, *rest]}
        if len(lengths) > 2 or extra.share_in(first, second) > 0.5 or not may_be_attribute:
            raise AmbiguousEndsError("its rows have different lengths", may_be_lists=True)

    def _by_paired_names(self, first_two: Pair) -> Pair | None:
        """Find `gene1` and `gene2`, unless they follow two columns that can be ends themselves."""
        headers = [column.header for column in self._columns]
        pairs = [
            Pair(self._columns[first], self._columns[second])
            for first, second in vocabulary.paired_names(headers)
        ]
        pairs = [pair for pair in pairs if pair.may_be_ends]
        for pair in sorted(pairs, key=lambda pair: not self._is_listed(pair)):
            if pair.positions == first_two.positions:
                return first_two
            overlaps_first_two = pair.first in first_two.columns
            if overlaps_first_two or not first_two.may_be_ends or self._is_listed(pair):
                return pair
        return None

    def _by_vertex_table(self, proposed: Pair) -> Pair | None:
        """Find the only pair whose ids the vertex table lists, if it lacks the proposed pair's."""
        if not len(self._vertices) or proposed.share_in_vertex_table(self._vertices) > 0:
            return None
        candidates = [column for column in self._columns if column.may_be_an_end]
        pairs = (Pair(first, second) for first, second in combinations(candidates, 2))
        listed = list(filter(self._is_listed, pairs))
        return listed[0] if len(listed) == 1 and listed[0].kind == "text" else None

    def _by_elimination(self, proposed: Pair) -> Pair:
        possible_ends = [column for column in self._columns if column.may_be_an_end]
        row_ids = list(filter(_is_row_id, possible_ends))
        candidates = [column for column in possible_ends if column not in row_ids]
        if len(candidates) == 2:
            remaining = Pair(*candidates)
            row_ids_recur = any(column.share_in(*candidates) for column in row_ids)
            if remaining.kind == "text" and not row_ids_recur:
                return remaining
            suggestions = [remaining]
        else:
            suggestions = column_conflicts.pairs_sharing_ids(proposed, self._columns)
        unlikely = next((end for end in proposed.columns if end not in candidates), proposed.first)
        reason = f"{quoted(self._table.title(unlikely.position))} does not look like one"
        raise AmbiguousEndsError(reason, suggestions[0] if suggestions else None)

    def _is_listed(self, pair: Pair) -> bool:
        return pair.share_in_vertex_table(self._vertices) >= _MIN_LISTED_SHARE

    def _may_be_ends(self, pair: Pair) -> bool:
        if _is_row_id(pair.first):
            return False
        if pair.may_be_ends:
            return True
        # Ids such as 704.0001 look like measurements, but occur at the other end too.
        decimal_ids = "real" in (pair.first.kind, pair.second.kind) and pair.overlap > 0.2
        others = column_conflicts.other_candidates(pair, self._columns)
        return decimal_ids and not pair.loop_count and len(others) < 2


def _lists_vertices(table: Table) -> bool:
    """Whether its rows have ids and labels, as in VOSviewer's map file or Gephi's nodes."""
    return {"id", "label"} <= set(map(normalise, table.headers))


def _is_row_id(column: Column) -> bool:
    return normalise(column.header) in vocabulary.ROW_IDS and column.is_unique


def _instead_of_interval(named: Pair, others: list[Column]) -> Pair | None:
    """If `start` and `end` or the like seem to bound an interval, the pair to suggest instead."""
    if not vocabulary.names_interval_start(named.first.header):
        return None
    if named.kind == "text" or len(others) < 2:
        return None
    if paired := vocabulary.paired_ends([column.header for column in others]):
        pairs = [Pair(others[paired[0]], others[paired[1]])]
    else:
        texts = [column for column in others if column.kind == "text"]
        pairs = column_conflicts.pairs_sharing_ids(named, texts)
    if not pairs:
        return Pair(*others[:2]) if named.first.holds_times else None
    if column_conflicts.are_attributes(pairs[0].columns, named):
        return None  # Those are only the labels of the numbered ends.
    return pairs[0] if named.first.holds_times or not named.shared_count else None


def _may_replace_source(column: Column, named: Pair) -> bool:
    """As `drug` may in `drug, target, source`: by its position, or by its ids."""
    source, target = named.columns
    if column.position < target.position < source.position and not column.is_unique:
        return True
    pair = Pair(column, target)
    return pair.overlap > 0.2 and 2 * pair.loop_count < len(column.filled_rows)


def _second_lists_ids(pair: Pair) -> bool:
    """Whether cells of the second column are lists of ids from the first."""
    ids = set(pair.first.distinct[:5000].to_pylist())
    entries = []
    for cell in pair.second.distinct[:200].to_pylist():
        separator = "[;|,]" if re.search("[;|,]", cell) else " "
        pieces = re.split(separator, cell)
        if cell not in ids and len(pieces) > 1:
            entries += [piece.strip("[]'\" ") for piece in pieces]
    return bool(entries) and 3 * sum(entry in ids for entry in entries) >= len(entries)
