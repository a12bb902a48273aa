"""Adjacency lists: a vertex and its neighbours on each row."""

import re
from collections.abc import Sequence
from typing import Any

from metaplex.options import ReadOptions
from metaplex.reading.formats.groups import rows_of
from metaplex.reading.source import Source
from metaplex.reading.tables.grid import Grid
from metaplex.reading.tables.table import Parts, Table

_LED_BY_A_COLON = re.compile(rb"(?m)^([^:\n,;\t]+):(?=\s|$)(.*)$")


def plainly_delimited(source: Source) -> Source:
    """Rows written as `a: b, c`, and networkx's opening comments, as ordinary rows and comments."""
    text = re.sub(rb"\A#(?=[^\n]*\n# GMT )", b"# ", source.data)
    lines = [line for line in text[:20_000].split(b"\n")[:200] if line.strip(b" ")[:1] not in b"#"]
    if not all(map(_LED_BY_A_COLON.match, lines[:-1] or lines)):
        return source._replace(data=text)
    between = rb"\s*[,;]\s*" if re.search(rb"[,;]", text) else rb"\s+"
    rows = _LED_BY_A_COLON.sub(
        lambda row: row[1] + b"\t" + re.sub(between, b"\t", row[2].strip()), text
    )
    return source._replace(data=rows)


def of_grid(grid: Grid, options: ReadOptions) -> Parts:
    """The neighbours may each have a cell, or share one."""
    rows, notices = rows_of(grid, options)
    if all(len(row) <= 2 for row in rows):
        rows = _unpacked(rows)
    parts = of_rows(grid.name, rows)
    parts.notices = notices
    return parts


def of_rows(name: str, rows: Sequence[Sequence[Any]]) -> Parts:
    """A vertex with no neighbour is kept."""
    ends = {
        "source": [row[0] for row in rows for _ in row[1:]],
        "target": [other for row in rows for other in row[1:]],
    }
    edges = Table.of_records(name, ends, [])
    return Parts("adjlist", edges, sides=([row[0] for row in rows if row], []))


def _unpacked(rows: list[list[str]]) -> list[list[str]]:
    """Second cells such as `b; c` or `['b', 'c']`, as several."""
    heads, cells = ("".join(row[at] for row in rows if row[at:]) for at in (0, 1))
    marks = [mark for mark in ";|, " if mark in cells and mark not in heads]
    if not marks and not cells.startswith("["):
        return rows

    def parts(cell: str) -> list[str]:
        return [part.strip(" '\"") for part in cell.strip("[]").split([*marks, ","][0])]

    return [[row[0], *filter(None, parts("".join(row[1:])))] for row in rows]
