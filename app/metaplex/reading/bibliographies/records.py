"""From a table of bibliographic records to events, with each record once."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from metaplex.errors import counted, first_few, quoted
from metaplex.network.ids import as_id, as_ids
from metaplex.network.notice import Notice
from metaplex.options import ReadOptions
from metaplex.reading.bibliographies import members, schemas
from metaplex.reading.bibliographies.members import Fields, Members
from metaplex.reading.bibliographies.schemas import Schema
from metaplex.reading.layouts import events, groups
from metaplex.reading.request import Request
from metaplex.reading.tables import footers, lists
from metaplex.reading.tables.grid import Grid
from metaplex.reading.tables.table import Parts, Table, normalise

CUT_SHORT = "Export it again, or remove that record."
_MEMBERS = "members of the record"
_NAME = "name of the record"


def from_grid(grid: Grid, request: Request) -> Parts | None:
    """Read a grid whose header is that of an export, unless the options say that it is none."""
    for index, row in enumerate(grid.head[:20]):
        if schema := _schema(row, request.options):
            titles = [" ".join(filter(None, title)) for title in grid.head[:index]]
            header_line = grid.lines[index]
            grid = footers.without_notes(grid)
            table = Table(grid.name, row, grid.columns, grid.lines)
            table = table.without(grid.lines <= header_line)
            parts = _read_rows(table, schema, request)
            parts.notices += grid.skipped_notices(titles)
            return parts
    return None


def from_table(table: Table, request: Request) -> Parts | None:
    """Read a table whose headers are those of an export, on the same condition."""
    schema = _schema(table.headers, request.options)
    return _read_rows(table, schema, request) if schema else None


def from_records(
    name: str, records: Sequence[Mapping[str, str]], schema: Schema, request: Request
) -> Parts:
    """Read the records of a format that is no table."""
    if request.options.source or request.options.target:
        raise Table(name, [], []).error(
            "it is a bibliography, with no source or target. Leave those out, and set item to "
            "authors or keywords."
        )
    table = Table.from_records(name, {}, records)
    return _read(replace(table, has_key_columns=False), schema, request)


def _schema(headers: Sequence[str], options: ReadOptions) -> Schema | None:
    is_other_layout = options.input_format in ("table", "matrix", "bipartite", "adjlist")
    if is_other_layout or options.source or options.target or options.header is False:
        return None
    return schemas.of_headers(headers)


def _read_rows(table: Table, schema: Schema, request: Request) -> Parts:
    table = _without_headers(table)
    _check_widths(table)
    _check_quotes(table)
    parts = _read(table, schema, request)
    _check_last_row(table, table.find(parts.taken["item"], "item"))
    return parts


def _read(table: Table, schema: Schema, request: Request) -> Parts:
    if not len(table):
        message = f"it holds no {schema.title} record. Check the file, and input_format."
        raise table.error(message, "empty_graph")
    options = request.options
    separator = lists.parse_separator(options.item_separator) if options.item_separator else None
    fields = Fields(table, schema, separator)
    found = members.read(fields, options.item)
    found.lists = [list(dict.fromkeys(filter(None, listed))) for listed in found.lists]
    names, is_repeat = _identify(fields, found)
    if not options.event:
        _check_links(table, found, names)

    with_events = replace(
        table,
        headers=[*table.headers, _MEMBERS, _NAME],
        columns=[*table.columns, pd.Series(found.lists, dtype=object), pd.Series(names)],
    )
    options = replace(options, item=_MEMBERS, event=options.event or [_NAME], item_separator=None)
    parts = events.from_table(with_events.without(is_repeat), request._replace(options=options))
    parts.format = schema.format
    parts.edges = table
    parts.applied.add("item_separator")
    parts.taken["item"] = table.title(found.column)
    parts.taken.pop("item_separator", None)
    if not request.options.event:
        del parts.taken["event"]
    parts.notices[:0] = _notices(fields, found, names, is_repeat, request.options.item)
    if found.labels:
        ids = sorted({id_ for listed in found.lists for id_ in listed})
        labels = [found.labels.get(id_, id_) for id_ in ids]
        parts.vertices = Table.from_records(table.name, {"id": ids, "label": labels}, [])
    if request.options.input_format == "groups" and parts.events and not request.projects:
        given = groups.as_given(table.name, parts.events, parts.notices)
        return replace(parts, edges=None, events=None, groups=given)
    return parts


def _without_headers(table: Table) -> Table:
    """Drop the header where joined exports repeat it. Refuse one with other columns."""
    header = list(map(normalise, table.headers))
    known = set(header) - {""}
    is_header = np.zeros(len(table), bool)
    for row, first_cells in enumerate(zip(*table.columns[:3], strict=True)):
        if known.isdisjoint(normalise(str(cell)[:50]) for cell in first_cells):
            continue
        cells = [as_id(column.iloc[row]).strip('"') for column in table.columns]
        is_header[row] = list(map(normalise, cells)) == header
        if not is_header[row] and schemas.of_headers(cells):
            raise table.error(
                f"{table.place(row)} is the header of an export with other columns. Export all "
                "with the same fields, or join them by their columns' names."
            )
    return table.without(is_header) if is_header.any() else table


def _check_widths(table: Table) -> None:
    """Refuse a row that runs past the header, since its cells may have shifted."""
    last = max(column for column, header in enumerate(table.headers) if header)
    for column in table.columns[last + 1 :]:
        is_filled = [bool(as_id(cell)) for cell in column]
        if any(is_filled):
            raise table.error(
                f"{table.place(is_filled.index(True))} has more cells than the header. Check its "
                "quotation marks, and that each export that was joined begins on a new line."
            )


def _check_quotes(table: Table) -> None:
    """Refuse a cell that holds further rows, as where a spreadsheet paired two stray quotes."""
    for column in table.columns:
        for row, cell in enumerate(column.tolist()):
            if (
                isinstance(cell, str)
                and "\n" in cell
                and cell.count("\t") >= len(table.headers) - 1
            ):
                raise table.error(
                    f"a cell of {table.place(row)} holds other records, since a quotation mark in "
                    "it is not closed. Remove the mark, or give the file as it was exported."
                )


def _check_last_row(table: Table, item: int) -> None:
    """Refuse a last row that ends in or before the members, where every other row goes on."""
    later = table.columns[item + 1 :]
    if len(table) < 2 or any(as_id(column.iloc[-1]) for column in later):
        return
    always_filled = [column for column in later if all(map(as_id, column.iloc[:-1]))]
    if len(always_filled) > 1:
        message = f"{table.place(len(table) - 1)} ends early, so it was cut short. {CUT_SHORT}"
        raise table.error(message, "truncated_file")


def _identify(fields: Fields, found: Members) -> tuple[list[str], list[bool]]:
    """Name each row's record, and mark the rows that repeat another.

    Of a record's copies the fullest is kept, since two databases may spell its authors differently.
    If no row holds a list, each is one member of its record, and none is a copy.
    """
    schema = fields.schema
    titles = list(map(schema.plain_text, fields.first_texts(schema.titles)))
    dois = fields.first_texts(schema.dois)
    ids = fields.first_texts(schema.record_ids)
    rows = list(zip(*fields.table.columns, strict=True))
    first_with: dict[Hashable, int] = {}
    originals = list(range(len(rows)))
    for row in sorted(originals, key=lambda row: (-len(found.lists[row]), found.lists[row])):
        keys: list[Hashable] = []
        if ids[row]:
            keys.append(ids[row])
        if dois[row]:  # The chapters of a book may share its DOI.
            keys.append((dois[row].casefold().rpartition("doi.org/")[2], normalise(titles[row])))
        if titles[row] and not keys:
            keys.append(tuple(map(str, rows[row])))
        originals[row] = next((first_with[key] for key in keys if key in first_with), row)
        first_with.update(dict.fromkeys(keys, originals[row]))

    distinct = sorted(set(originals))
    shown = [titles[row] or dois[row] or ids[row] for row in distinct]
    name_of = dict(zip(distinct, events.distinct_names(as_ids(shown)).to_pylist(), strict=True))
    has_lists = max(map(len, found.lists)) > 1
    is_repeat = [has_lists and original != row for row, original in enumerate(originals)]
    return [name_of[original] for original in originals], is_repeat


def _check_links(table: Table, found: Members, names: list[str]) -> None:
    memberships = {
        (name, member) for name, listed in zip(names, found.lists, strict=True) for member in listed
    }
    if len(memberships) == len({name for name, _ in memberships}):
        examples = first_few(sorted({member for _, member in memberships}), 2) or "none at all"
        raise table.error(
            f"no record has two {found.noun} in {quoted(table.title(found.column))} ({examples}), "
            "so none are linked. Set item to another field, or set item_separator.",
            "empty_graph",
        )


def _notices(
    fields: Fields, found: Members, names: list[str], is_repeat: list[bool], item: str | None
) -> list[Notice]:
    table = fields.table
    records = set(names)
    empty = records - {name for name, listed in zip(names, found.lists, strict=True) if listed}
    sentences = [
        f"{table.name}: read {counted(len(records), f'{fields.schema.title} record')} as events, "
        f"with the {found.noun} in {quoted(table.title(found.column))} as members.",
        f"{len(empty):,} of them had none." if empty else "",
        found.caveat,
        "For a network of keywords, set item to keywords."
        if item is None and fields.columns(fields.schema.keywords)
        else "",
    ]
    notices = [Notice("bibliography", " ".join(filter(None, sentences))), *found.notices]
    repeats = [name for name, repeats in zip(names, is_repeat, strict=True) if repeats]
    if repeats:
        message = f"Left out {counted(len(repeats), 'repeated record')} ({first_few(repeats, 2)})."
        notices.append(Notice("repeated_records", message))
    return notices
