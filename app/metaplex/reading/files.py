"""Recognise a file's format from its name and content, and hand it to that format's reader."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

from metaplex.errors import counted, first_few, quoted
from metaplex.network.ids import as_id
from metaplex.network.notice import Notice
from metaplex.options import ReadOptions
from metaplex.reading.formats import (
    cheddar,
    documents,
    exported,
    gml,
    matrix,
    matrix_market,
    pajek,
    parquet,
    sif,
    xml_graphs,
)
from metaplex.reading.formats.workbook import Workbook
from metaplex.reading.source import Source, as_utf8
from metaplex.reading.tables import delimited, header, vocabulary
from metaplex.reading.tables.grid import Cells, Grid
from metaplex.reading.tables.table import Parts, Table

_MAGIC = {
    "xlsx": rb"PK\x03\x04|\xd0\xcf\x11\xe0",
    "parquet": rb"PAR1[\x00-\x1f]",
    "rdata": rb"RD[XA][23]\n|X\n\0\0|BZh\d1AY|\xfd7zXZ",
}
_OPENINGS = {
    "graphml": rb"<(?:!--|!DOCTYPE|\?xml|graphml|gexf)",
    "json": rb'\{\s*["}]|\[\s*[\[{\]]',
    "mtx": rb"(?i)%+\s*MatrixMarket",
    "pajek": rb"(?i)(?:[%#][^\n]*\n\s*+)*+\*(?:network|vertices)\b",
    "gml": rb"(?:(?:#|Creator\b|Version\b)[^\n]*\n\s*+)*+graph\s*\[",
    "sif": rb"(?:[^\s,;]+[ \t]+(?:pp|pd)[ \t]+\S[^\n]*(?:\n|$)){2}",
}
_UNREAD = rb"(?i)<!doctype html|<html|nodedef>|(?:strict\s+)?(?:di)?graph\b[^\n,\[]*\{"
_SUFFIXES = {
    **{".graphml": "graphml", ".gexf": "graphml", ".json": "json", ".hif": "json"},
    **{".gml": "gml", ".paj": "pajek", ".sif": "sif"},
}
_TEXT_READERS: dict[str, Callable[[Source], Parts]] = {
    "graphml": xml_graphs.read,
    "gexf": xml_graphs.read,
    "gml": gml.read,
    "pajek": pajek.read,
    "mtx": matrix_market.read,
    "sif": sif.read,
    "json": lambda source: documents.network_parts(source.name, documents.parse(source)),
}


def network_parts(source: Source, options: ReadOptions, vertex_ids: Collection[str]) -> Parts:
    """The network in a file. `vertex_ids` are the cells of a vertex table that came with it."""
    notices: list[Notice] = []
    format_, source = _recognise(source, options.input_format, options.encoding, notices)
    if format_ == "rdata":
        parts = cheddar.read(source)
    elif format_ == "parquet":
        table = parquet.read(source)
        whole = exported.is_export(table.headers)
        parts = exported.of_table(table) if whole else Parts("parquet", table)
    elif format_ == "xlsx":
        parts = _workbook(Workbook(source), options, vertex_ids)
    elif format_ in _TEXT_READERS:
        parts = _TEXT_READERS[format_](source)
    else:
        grid = delimited.split(source.name, source.data, options.separator, format_ == "groups")
        parts = _grid(grid, options, vertex_ids)
    parts.notices += notices
    return parts


def table_cells(source: Source, options: ReadOptions, notices: list[Notice]) -> Grid | Table:
    """The cells of a file of vertices or members."""
    format_, source = _recognise(source, None, options.encoding, notices)
    if format_ == "parquet":
        return parquet.read(source)
    if format_ == "json":
        return documents.as_table(source.name, documents.parse(source))
    if format_ == "xlsx":
        book = Workbook(source)
        return book.sheets[str(book.vertex_sheet(options.vertex_sheet, None))]
    if format_ not in ("table", "sif"):
        raise source.error("it is a graph file, not a table. Give it as the network.")
    # One option serves both files, which need not be alike: it holds here if it occurs here.
    separator = options.separator
    if separator and len(separator) == 1 and separator.encode() not in source.data[:100_000]:
        separator = None
    return delimited.split(source.name, source.data, separator)


def vertex_table(
    cells: Grid | Table, options: ReadOptions, edge_ids: Collection[str], notices: list[Notice]
) -> Table:
    """Those cells as a table."""
    return (
        cells
        if isinstance(cells, Table)
        else header.vertex_table(cells, options, edge_ids, notices)
    )


def group_parts(source: Source, options: ReadOptions) -> Parts:
    """The sets of vertices in a file: one a row, a JSON list of lists, or HIF."""
    format_, text = _recognise(source, None, options.encoding, [])
    document = documents.parse(text) if format_ == "json" else None
    if isinstance(document, list) and all(isinstance(row, list) for row in document):
        return Parts("json", groups=document)
    by_row = format_ in ("table", "xlsx", "sif")
    parts = network_parts(source, replace(options, input_format="groups" if by_row else None), ())
    if parts.groups is None and parts.format not in ("hif", "export"):
        raise source.error("it holds a graph, not groups. Write one group a row, or use HIF.")
    return parts


def json_document(source: Source) -> Any:
    """The value in a JSON file."""
    return documents.parse(source._replace(data=as_utf8(source, None, [])))


def _recognise(
    source: Source, format_: str | None, encoding: str | None, notices: list[Notice]
) -> tuple[str, Source]:
    """The format, and the file with its text, if it is text, as UTF-8."""
    for binary, magic in _MAGIC.items():
        if re.match(magic, source.data):
            return binary, source
    if format_ in _MAGIC:
        raise source.error(f"it is not in the format {format_}. Leave out input_format.")
    text = as_utf8(source, encoding or xml_graphs.declared_encoding(source.data), notices)
    opening = text[:20_000].lstrip()
    if format_ is None and re.match(_UNREAD, opening):
        raise source.error(
            "it is a web page, or a DOT or GDF file, which are not read. Save the network as "
            "GraphML or CSV.",
            "unknown_format",
        )
    found = (name for name, pattern in _OPENINGS.items() if re.match(pattern, opening))
    format_ = format_ or next(found, None) or _SUFFIXES.get(source.suffix, "table")
    return format_, source._replace(data=text)


def _grid(grid: Grid, options: ReadOptions, vertex_ids: Collection[str]) -> Parts:
    notices: list[Notice] = []
    for at, row in enumerate(grid.head[:20]):
        if exported.is_export(row):
            return exported.of_table(
                Table(grid.name, row, [c.iloc[at + 1 :] for c in grid.columns])
            )
    if options.input_format == "groups":
        return _groups(grid, options)
    parts = matrix.recognise(grid, options)
    return parts or Parts(
        "table", header.edge_table(grid, options, vertex_ids, notices), notices=notices
    )


def _groups(grid: Grid, options: ReadOptions) -> Parts:
    rows = zip(*(column.tolist() for column in grid.columns), strict=True)
    groups = [[id_ for id_ in map(as_id, row) if id_] for row in rows]
    headed = options.header
    if headed is None and groups:
        named = vocabulary.named_ends(groups[0]) or vocabulary.paired_ends(groups[0])
        headed = bool(named) and not any(set(groups[0]) & set(group) for group in groups[1:])
    parts = Parts("groups", groups=[group for group in groups[bool(headed) :] if group])
    parts.notices += grid.skipped()
    if singles := [group[0] for group in parts.groups or () if len(group) == 1]:
        message = f"{grid.name}: read {counted(len(singles), 'row')} as one vertex each"
        parts.notices.append(Notice("single_ids", f"{message} ({first_few(singles, 3)})."))
    if headed and groups:
        message = f"{grid.name}: skipped the header {first_few(groups[0])}; see header."
        parts.notices.append(Notice("skipped_rows", message))
    return parts


def _workbook(book: Workbook, options: ReadOptions, vertex_ids: Collection[str]) -> Parts:
    edges = book.edge_sheet(options.sheet)
    vertices = None if vertex_ids else book.vertex_sheet(options.vertex_sheet, edges)
    if vertices is not None:
        vertex_ids = Cells([column.iloc[1:] for column in book.sheets[vertices].columns])
    parts = _grid(book.sheets[edges], options, vertex_ids)
    parts.taken = {"sheet": edges}
    parts.format = "xlsx" if parts.format == "table" else parts.format
    if vertices is not None:
        ends = Cells([column.iloc[1:] for column in book.sheets[edges].columns[:3]])
        parts.vertices = header.vertex_table(book.sheets[vertices], options, ends, parts.notices)
        parts.taken["vertex_sheet"] = vertices
    if not vertex_ids and (unread := [name for name in book.sheets if name != edges]):
        message = f"Read the sheet {quoted(edges)}, and not {first_few(unread)}; see vertex_sheet."
        parts.notices.append(Notice("unread_sheets", message))
    return parts
