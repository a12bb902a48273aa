"""A file as a network, as a table of vertices or members, or as groups."""

from dataclasses import replace
from typing import Any

from metaplex.network.notice import Notice
from metaplex.options import ReadOptions
from metaplex.reading import documents
from metaplex.reading.decoding import as_utf8
from metaplex.reading.formats import delimited, parquet, rows, sif, workbook
from metaplex.reading.recognition import recognise
from metaplex.reading.request import Request
from metaplex.reading.source import Source
from metaplex.reading.tables import footers, splitting
from metaplex.reading.tables.grid import Grid
from metaplex.reading.tables.table import Parts, Table


def network_parts(source: Source, request: Request) -> Parts:
    """The network in a file."""
    notices: list[Notice] = []
    parts = recognise(source, request.options, notices).parts(request)
    parts.notices += notices
    return parts


def table_cells(source: Source, options: ReadOptions, notices: list[Notice]) -> Grid | Table:
    """The cells of a file of vertices or members."""
    # The options serve both files, which need not be alike.
    options = replace(options, input_format=None)
    format_, text, content = recognise(source, options, notices, any_json=True)
    if format_ is parquet:
        return parquet.as_table(source)
    if format_ is rows:
        return rows.as_table(source, content)
    if format_ is workbook:
        book = workbook.Workbook(source)
        return book.sheets[str(book.vertex_sheet(options.vertex_sheet, None))]
    if format_ not in (delimited, sif):
        raise source.error("it is a graph file, not a table. Give it as the network.")
    separator = options.separator
    if separator and len(separator) == 1 and separator.encode() not in text.data[:100_000]:
        separator = None
    return footers.without_notes(splitting.split(source.name, text.data, separator))


def group_parts(source: Source, request: Request) -> Parts:
    """The sets of vertices in a file: one a row, a JSON list of lists, or HIF."""
    notices: list[Notice] = []
    found = recognise(source, replace(request.options, input_format=None), notices)
    if found.format is rows and all(isinstance(row, list) for row in found.content):
        return Parts("json", groups=found.content)
    found = found._replace(format=delimited) if found.format is sif else found
    parts = found.parts(request._replace(options=replace(request.options, input_format="groups")))
    if parts.groups is None and parts.format not in ("hif", "export"):
        raise source.error("it holds a graph, not groups. Write one group a row, or use HIF.")
    parts.notices += notices
    return parts


def json_document(source: Source) -> Any:
    """The value in a JSON file."""
    return documents.json_value(source._replace(data=as_utf8(source, None, [])))
