"""Parquet tables."""

from dataclasses import replace

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from metaplex.errors import MetaplexError, quoted
from metaplex.options import ReadOptions
from metaplex.reading import exported, frames
from metaplex.reading.documents import Document
from metaplex.reading.reader import Reader
from metaplex.reading.request import Request
from metaplex.reading.source import check_size
from metaplex.reading.tables.table import Parts, Table, check_shape


def matches(document: Document) -> bool:
    """Match the first bytes."""
    return document.data[:4] == b"PAR1" and document.data[4:5] < b" "


def read(document: Document, request: Request) -> Parts:
    """Read a table of edges, or a table that metaplex exported."""
    table = read_table(document, request.options)
    if exported.is_export(table.headers):
        return exported.from_table(table)
    if request.options.input_format == "groups" or request.finds_events:
        frame = pd.DataFrame(dict(enumerate(table.columns))).set_axis(table.headers, axis=1)
        parts = frames.from_frame(frame, request)
        if parts.edges is not None:
            parts.edges.name = document.name
        return replace(parts, format="parquet", applied=parts.applied | {"input_format"})
    return Parts("parquet", table)


def read_table(document: Document, options: ReadOptions) -> Table:
    """Read the table. Text stays dictionary-encoded until its decoded size has been checked."""
    try:
        metadata = pyarrow.parquet.read_metadata(pa.BufferReader(document.data))
        check_shape(document.name, metadata.num_rows, metadata.num_columns)
        row_groups = [metadata.row_group(index) for index in range(metadata.num_row_groups)]
        size = sum(
            max(chunk.total_uncompressed_size, 8 * chunk.num_values)
            for group in row_groups
            for chunk in map(group.column, range(group.num_columns))
        )
        check_size(document.name, size, document.limit)
        file = pyarrow.parquet.ParquetFile(
            pa.BufferReader(document.data), read_dictionary=list(range(metadata.num_columns))
        )
        # Arrow cannot read dictionary-encoded lists across row groups.
        pieces = [file.read_row_group(index) for index in range(metadata.num_row_groups)]
        table = pa.concat_tables(pieces) if pieces else file.read()
        table.validate(full=True)
        check_size(document.name, sum(map(_text_bytes, table.columns)), document.limit)
        columns = list(map(_series, table.columns))
        headers = ["" if name.startswith("__index_level_") else name for name in table.column_names]
    except MetaplexError:
        raise
    except (pa.ArrowException, OSError, ValueError) as error:
        raise document.error(
            f"it is not a readable Parquet file ({quoted(error)}). Save it again."
        ) from None
    return Table(document.name, headers, columns)


def _text_bytes(column: pa.ChunkedArray) -> int:
    while pa.types.is_list(column.type) or pa.types.is_large_list(column.type):
        column = pc.list_flatten(column)
    if not pa.types.is_dictionary(column.type) or pa.types.is_primitive(column.type.value_type):
        return 0
    lengths = (pc.binary_length(chunk.dictionary).take(chunk.indices) for chunk in column.chunks)
    return sum(pc.sum(chunk).as_py() or 0 for chunk in lengths)


def _series(column: pa.ChunkedArray) -> pd.Series:
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if pa.types.is_binary(column.type):
        column = column.cast(pa.large_string())
    if pa.types.is_list(column.type) and not pa.types.is_nested(column.type.value_type):
        item = column.type.value_type
        if pa.types.is_dictionary(item):
            column = column.cast(pa.large_list(item.value_type))
        return pd.Series(pd.arrays.ArrowExtensionArray(column))
    if pa.types.is_nested(column.type):
        return pd.Series(column.to_pylist(), dtype=object)
    return column.to_pandas(integer_object_nulls=True)


READER = Reader("binary", matches, read, read_table)
