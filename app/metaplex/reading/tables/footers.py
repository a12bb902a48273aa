"""Rows of a table that are not its data: notes under it, ruled lines, and totals."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from metaplex.network.ids import as_id
from metaplex.network.notice import Notice
from metaplex.reading.tables import vocabulary
from metaplex.reading.tables.grid import Grid
from metaplex.reading.tables.numbers import is_missing, is_number
from metaplex.reading.tables.table import Table

_MOST_NOTES = 6
_RULE = re.compile(r"[-=_+|: ]*[-=_]{3}[-=_+|: ]*")
_NOTE = re.compile(
    r"""(?ix)
      (sources?|notes?): | copyright\s | \u00a9 | end\sof\s | \*+\s?\w+\s\w
    | (generated|exported|printed|created|updated|downloaded|retrieved)\s(by|on|at|from|with)\s
    | \(?\d+\srows?\b | n\s?=\s?\d
    """
)


def without_notes(grid: Grid) -> Grid:
    """The grid less its ruled lines and the notes under it, which count as comments."""
    dropped = {}
    for at in {*range(min(len(grid), _MOST_NOTES)), len(grid) - 1} - {-1}:
        if _RULE.fullmatch(text := " ".join(_cells(grid, at))):
            dropped[at] = text
    for at in range(len(grid) - 1, max(0, len(grid) - 1 - _MOST_NOTES), -1):
        cells = _cells(grid, at)
        if cells and at not in dropped:
            if not _is_note(grid, cells):
                break
            dropped[at] = " ".join(cells)
    if not dropped:
        return grid
    kept = np.delete(np.arange(len(grid)), list(dropped))
    columns, comments = [c.iloc[kept] for c in grid.columns], [*dropped.values(), *grid.comments]
    return replace(grid, columns=columns, lines=grid.lines[kept], comments=comments)


def without_totals(table: Table, notices: list[Notice]) -> Table:
    """The table less a last or first row that is called total, and holds nothing but numbers."""
    for at in (len(table) - 1, 0) if len(table) > 1 else ():
        cells = [as_id(column.iloc[at]) for column in table.columns]
        words = {cell for cell in cells if not is_missing(cell) and not is_number(cell)}
        if words and all(map(vocabulary.is_total, words)):
            rest = table.without(np.arange(len(table)) == at)
            columns = map(rest.ids, range(len(cells)))
            if not any(pc.index(ids, word).as_py() >= 0 for ids in columns for word in words):
                message = f"{table.name}: skipped {table.place(at)} as a row of totals."
                notices.append(Notice("skipped_rows", message))
                return rest
    return table


def _cells(grid: Grid, at: int) -> list[str]:
    return [cell for column in grid.columns[:50] if (cell := as_id(column.iloc[at]))]


def _is_note(grid: Grid, cells: list[str]) -> bool:
    """By its opening words, unless those are an id; or by being far more words than any id."""
    ids = {cell for row in grid.head[: len(grid) - 1] for cell in row[:3]}
    if len(cells) > 1 and not ids.isdisjoint(cells[:2]):
        return False
    text = " ".join(cells)
    if _NOTE.match(text):
        return len(cells) == 1 or grid.separator == " " or ":" in cells[0]
    usual = max(
        (
            cell.count(" ")
            for row in grid.head[1:-_MOST_NOTES] or grid.head[1:2]
            for cell in row[:2]
        ),
        default=0,
    )
    return len(cells) == 1 and text.count(" ") >= usual + 3
