"""The one place that gives columns their roles, and that asks where two readings compete."""

import re
from collections.abc import Collection

import pyarrow as pa

from metaplex.errors import first_few, quoted
from metaplex.network.draft import Draft
from metaplex.network.interning import intern
from metaplex.network.notice import Notice
from metaplex.options import ReadOptions
from metaplex.reading.tables import vocabulary
from metaplex.reading.tables.ends import Doubt, Evidence
from metaplex.reading.tables.grid import Cells
from metaplex.reading.tables.profile import Pair, columns_of
from metaplex.reading.tables.table import Table, plain


def ends(table: Table, options: ReadOptions, vertices: Cells) -> tuple[int, int]:
    """The columns of source and target: as the options say, or else as the evidence does."""
    if table.fixed:
        return 0, 1
    if len(table.headers) < 2:
        raise table.error(
            f"it has one column ({first_few(table.columns[0].iloc[:2])}), and an edge needs two. "
            "Check the file, or set separator.",
            "one_column",
        )
    source, target = (
        table.find(name, option) if name else None
        for option, name in (("source", options.source), ("target", options.target))
    )
    if source is not None and target is not None:
        if source == target:
            raise table.error("source and target name the same column. Name two.")
        return source, target
    given, evidence = target if source is None else source, Evidence(table, vertices)
    try:
        found = evidence.ends().places if given is None else evidence.partner_of(given)
    except Doubt as doubt:
        raise doubt.question(table) from None
    return found if target is None else found[::-1]


def two_mode_hint(table: Table, source: int, target: int) -> Notice | None:
    """Columns named for different things may each number their own from 1."""
    headers = [table.headers[source], table.headers[target]]
    two_mode = {tuple(map(plain, headers)), tuple(plain(h).removesuffix("id") for h in headers)}
    if table.fixed or not any(re.search(r"[^\W\d]", header) for header in headers):
        return None
    if vocabulary.paired_ends(headers) or (
        vocabulary.named_ends(headers) and two_mode.isdisjoint(vocabulary.TWO_MODE_ENDS)
    ):
        return None
    columns = columns_of(table)
    pair = Pair(columns[source], columns[target])
    if pair.kind != "whole" or not pair.shared:
        return None
    message = (
        f"{' and '.join(map(quoted, headers))} use the same numbers, which were taken to name the "
        "same vertices. If they are different things, set input_format to bipartite, or project."
    )
    return Notice("maybe_two_mode", message)


def label_column(table: Table, options: ReadOptions, key: int) -> int | None:
    """The column called label or the like. Of several, one that tells the vertices apart."""
    if options.label:
        return table.find(options.label, "label")
    named = [at for name in vocabulary.LABELS for at in table.named([name]) if at != key]
    named = [at for at in named if not table.headers[at].startswith(":")]  # Neo4j's are classes.
    telling = (at for at in named if 2 * len(table.ids(at).unique()) > len(table))
    return next(telling if named[1:] else iter(named), next(iter(named), None))


def id_column(draft: Draft, table: Table, options: ReadOptions, weight: int | None) -> int:
    """The column called id if it holds most of the edges' ends, else the one that holds most."""
    if options.id:
        return table.find(options.id, "id")
    named = [at for at, header in enumerate(table.headers) if re.search(r":ID(\(.*\))?$", header)]
    named += [at for name in vocabulary.IDS for at in table.named([name])]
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
    row_names = table.named(vocabulary.ROW_NAMES)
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
