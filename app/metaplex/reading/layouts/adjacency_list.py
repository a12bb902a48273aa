"""Adjacency lists: a vertex and its neighbours on each row."""

import re
from collections.abc import Sequence
from typing import Any

from metaplex.options import ReadOptions
from metaplex.reading.layouts.groups import id_rows
from metaplex.reading.tables.grid import Grid
from metaplex.reading.tables.table import Parts, Table

_COLON_ROW = re.compile(rb"(?m)^([^:\n,;\t]+):(?=\s|$)(.*)$")


def normalise_text(text: bytes) -> bytes:
    """Rewrite rows such as `a: b, c`, and NetworkX's header, as ordinary rows and comments."""
    return colons_as_tabs(re.sub(rb"\A#(?=[^\n]*\n# GMT )", b"# ", text))


def colons_as_tabs(text: bytes) -> bytes:
    """Put tabs between the cells of rows such as `a: b, c`. Other text is returned as it is."""
    sample = text[:20_000].split(b"\n")[:200]
    lines = [line for line in sample if line.strip(b" ")[:1] not in (b"", b"#")]
    complete_lines = lines[:-1] or lines  # The sample may end inside its last line.
    if not lines or not all(map(_COLON_ROW.match, complete_lines)):
        return text
    separator = rb"\s*[,;]\s*" if re.search(rb"[,;]", text) else rb"\s+"

    def with_tabs(row: re.Match[bytes]) -> bytes:
        return row[1] + b"\t" + re.sub(separator, b"\t", row[2].strip())

    return _COLON_ROW.sub(with_tabs, text)


def from_grid(grid: Grid, options: ReadOptions) -> Parts:
    """Read adjacency lists whose neighbours each have a cell, or share one."""
    rows, notices = id_rows(grid, options.header)
    if all(len(row) <= 2 for row in rows):
        rows = _split_neighbours(rows)
    parts = from_rows(grid.name, rows)
    parts.notices = notices
    return parts


def from_rows(name: str, rows: Sequence[Sequence[Any]]) -> Parts:
    """Read rows of ids. A vertex with no neighbour is kept."""
    ends = {
        "source": [row[0] for row in rows for _ in row[1:]],
        "target": [neighbour for row in rows for neighbour in row[1:]],
    }
    edges = Table.from_records(name, ends, [])
    return Parts("adjlist", edges, extra_ends=([row[0] for row in rows if row], []))


def _split_neighbours(rows: list[list[str]]) -> list[list[str]]:
    """Split second cells such as `b; c` or `['b', 'c']`, at a character that no vertex has."""
    first_cells = "".join(row[0] for row in rows)
    second_cells = "".join(row[1] for row in rows if len(row) > 1)
    separators = [mark for mark in ";|, " if mark in second_cells and mark not in first_cells]
    if not separators and not second_cells.startswith("["):
        return rows
    separator = separators[0] if separators else ","
    split_rows = []
    for vertex, *rest in rows:
        entries = "".join(rest).strip("[]").split(separator)
        neighbours = [entry.strip(" '\"") for entry in entries]
        split_rows.append([vertex, *filter(None, neighbours)])
    return split_rows
