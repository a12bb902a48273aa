"""Read a file as a network, as a table of vertices or members, or as groups."""

from dataclasses import replace

from metaplex.network.notice import Notice
from metaplex.options import ReadOptions
from metaplex.reading import event_inputs
from metaplex.reading.recognition import recognise
from metaplex.reading.request import Request
from metaplex.reading.source import Source
from metaplex.reading.tables.grid import Grid
from metaplex.reading.tables.table import Parts, Table
from metaplex.registry import INPUT_FORMATS


def read_network(source: Source, request: Request) -> Parts:
    """Read the network in a file."""
    notices: list[Notice] = []
    reader, document = recognise(source, request.options, notices)
    parts = reader.read(document, request)
    parts.notices += notices
    parts.applied |= reader.heeded
    name = request.options.input_format
    if name is not None and INPUT_FORMATS.load(name) is reader:
        parts.applied.add("input_format")
    return parts


def read_table(
    source: Source, options: ReadOptions, notices: list[Notice], applied: set[str]
) -> Grid | Table:
    """Read the cells of a file of vertices or members. `applied` gains the options heeded."""
    options = replace(options, input_format=None)  # That describes the network's file.
    reader, document = recognise(source, options, notices, as_table=True)
    if reader.read_table is None:
        raise source.error("it is a graph file, not a table. Give it as the network.")
    applied |= reader.heeded - {"sheet"}
    return reader.read_table(document, options)


def read_groups(source: Source, request: Request) -> Parts:
    """Read sets of vertices: one on each row, a JSON list of lists, or HIF."""
    notices: list[Notice] = []
    reader, document = recognise(source, replace(request.options, input_format=None), notices)
    options = replace(request.options, input_format="groups")
    read = reader.read_groups or reader.read
    parts = read(document, request._replace(options=options))
    if parts.edges is not None and not parts.edges.has_key_columns:
        parts, _ = event_inputs.with_events(parts, request._replace(options=options))
    if parts.groups is None and parts.hyperedges is None and parts.events is None:
        raise source.error("it holds a graph, not groups. Write one group a row, or use HIF.")
    parts.applied |= reader.heeded
    parts.notices += notices
    return parts
