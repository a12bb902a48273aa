"""Decide which column is source, target, id or weight, and ask where two readings compete."""

import re
from collections.abc import Collection, Sequence

import pyarrow as pa

from metaplex.errors import first_few, quoted
from metaplex.network.draft import Draft
from metaplex.network.ids import as_ids
from metaplex.network.interning import intern
from metaplex.network.notice import Notice
from metaplex.options import ReadOptions
from metaplex.reading.tables import vocabulary
from metaplex.reading.tables.numbers import is_number
from metaplex.reading.tables.table import Table, plain

_ROW_NAMES = ("", "unnamed0", "index")
_NOT_ENDS = ("id", "edge", "edgeid", "time", "timestamp", "date", "year")
_DATE = re.compile(r"(19|20)\d\d([-/.]\d.*)?|\d\d?[-/.]\d\d?[-/.]\d{2,4}.*|\d\d?:\d\d.*")


def ends(table: Table, options: ReadOptions) -> tuple[int, int]:
    """The columns of source and target."""
    if table.fixed:
        return 0, 1
    usable = [at for at, header in enumerate(table.headers) if plain(header) not in _ROW_NAMES]
    if len(usable) < 2:
        usable = list(range(len(table.headers)))
    if len(usable) < 2:
        raise table.error(
            f"it has one column ({first_few(table.columns[0].iloc[:2])}), and an edge needs two. "
            "Check the file, or set separator.",
            "one_column",
        )
    given = {
        option: table.find(name, option)
        for option, name in (("source", options.source), ("target", options.target))
        if name
    }
    if len(set(given.values())) < len(given):
        raise table.error("source and target name the same column. Name two.")
    guess = () if len(given) == 2 else _likely_ends(table, usable)
    free = (at for at in guess if at not in given.values())
    source = given["source"] if "source" in given else next(free)
    return source, given["target"] if "target" in given else list(free)[-1]


def _likely_ends(table: Table, usable: list[int]) -> Sequence[int]:
    named, paired = vocabulary.named_ends(table.headers), vocabulary.paired_ends(table.headers)
    if named:
        # `start` and `end`, or `from` and `to`, may be the dates of an edge that comes first.
        late = min(named) > usable[1]
        dates = all(_DATE.fullmatch(cell) for at in named for cell in _sample(table, at))
        if not late or not (dates or (paired and paired[0] < min(named))):
            return named
    elif paired and paired[0] <= usable[1]:
        return paired
    elif len(usable) == 2 or not _may_start_later(table, usable[:3]):
        return usable[:2]
    raise table.error(
        f"it is not clear which of {first_few(table.headers, 20)} hold the edges' ends. Set "
        "source and target or, if each row is a group of vertices, set input_format to groups.",
        "ambiguous_column",
    )


def _sample(table: Table, column: int) -> set[str]:
    return set(as_ids(table.columns[column].iloc[:2000]).to_pylist()) - {""}


def _may_start_later(table: Table, columns: list[int]) -> bool:
    """Whether the first two columns may be something else, such as a time and one end.

    The ends of edges share ids, so it is suspect if these two do not and a third column does.
    So are rows of many lengths that go on with ids, as in an adjacency list.
    """
    if plain(table.headers[columns[0]]) in _NOT_ENDS:
        return True
    first, second, third = (_sample(table, at) for at in columns)
    lengths = {
        sum(map(bool, row)) for row in zip(*(c.iloc[:200] for c in table.columns), strict=True)
    }
    if (
        table.headers[0] == "1"
        and len(lengths) > 2
        and 2 * len(third & (first | second)) > len(third)
    ):
        return True
    if first & second:
        return False
    words = {cell for cell in third if not is_number(cell)}
    alike = any(
        2 * len(third & other) >= max(len(third), len(other), 4) for other in (first, second)
    )
    return alike or bool(words & (first | second))


def id_column(draft: Draft, table: Table, options: ReadOptions, weight: int | None) -> int:
    """The column called id if it holds most of the edges' ends, else the one that holds most."""
    if options.id:
        return table.find(options.id, "id")
    named = [at for name in vocabulary.IDS for at in table.named([name])]
    if table.fixed:
        return 0

    def overlap(column: int) -> int:
        _, codes = intern(pa.concat_arrays([table.ids(column), draft.names]))
        return int((codes[len(table) :] <= codes[: len(table)].max()).sum())

    if named and (not len(draft.names) or 2 * overlap(named[0]) > len(draft.names)):
        return named[0]
    weights = [weight, *table.named(vocabulary.WEIGHTS)]
    others = [at for at in range(len(table.columns)) if at not in weights] or [0]
    if not len(draft.names):
        return next((at for at in others if at not in table.numeric()), others[0])
    row_names = table.named(_ROW_NAMES)
    others.sort(key=lambda at: (at not in named, at in row_names))
    held = {at: overlap(at) for at in others}
    best = max(others, key=held.__getitem__)
    if not held[best]:
        raise table.error(
            f"no column holds the ids that the edges use ({first_few(draft.names, 3)}). Its "
            f"columns are {first_few(table.headers, 20)}. Use the same ids in both, or set id.",
            "unknown_vertex",
        )
    rivals = [
        at
        for at in others
        if at not in row_names
        and (held[at] == held[best] or (at < best and 2 * held[at] > len(draft.names)))
        and not table.ids(at).equals(table.ids(best))
    ]
    if rivals and table.headers[0] != "1":
        both = first_few(map(table.title, [best, *rivals]))
        raise table.error(
            f"the columns {both} all hold the edges' ids. Set id.", "ambiguous_column"
        )
    if best != others[0]:
        title = quoted(table.title(best))
        draft.notices.append(
            Notice("id_column", f"Took {title} as id, since it matches the edges.")
        )
    return min(best, *rivals) if rivals else best


def quantity(
    table: Table, taken: Collection[int | None], names: Collection[str], option: str
) -> int | None:
    """The column called weight, or else the only column of numbers."""
    named = [at for at in table.named(names) if at not in taken]
    if len(named) == 1:
        return named[0]
    numeric = table.numeric(but=taken)
    likely = [at for at in numeric if plain(table.headers[at]) not in vocabulary.NOT_QUANTITIES]
    if not likely:
        return None
    if len(numeric := [at for at in numeric if table.headers[at]]) > 1:
        unit = ", or to 'none' to weigh every vertex 1" if option == "weight" else ""
        raise table.error(
            f"several columns hold numbers: {first_few(map(table.title, numeric), 20)}. "
            f"Set {option} to one of them{unit}.",
            "ambiguous_column",
        )
    return likely[0]
