"""Parquet tables."""

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from metaplex.errors import MetaplexError, quoted
from metaplex.reading.formats import exported
from metaplex.reading.request import Request
from metaplex.reading.source import Source, check_size
from metaplex.reading.tables.table import Parts, Table, check_shape


def claims(source: Source) -> bool:
    """By its first bytes."""
    return source.data[:4] == b"PAR1" and source.data[4:5] < b" "


def read(source: Source, _: Request) -> Parts:
    """A table of edges, or an export of ours."""
    table = as_table(source)
    return (
        exported.of_table(table) if exported.is_export(table.headers) else Parts("parquet", table)
    )


def as_table(source: Source) -> Table:
    """The table. Repeated texts stay packed until their unpacked size is known."""
    try:
        about = pyarrow.parquet.read_metadata(pa.BufferReader(source.data))
        check_shape(source.name, about.num_rows, about.num_columns)
        groups = [about.row_group(at) for at in range(about.num_row_groups)]
        size = sum(
            max(chunk.total_uncompressed_size, 8 * chunk.num_values)
            for group in groups
            for chunk in map(group.column, range(group.num_columns))
        )
        check_size(source.name, size, source.limit)
        file = pyarrow.parquet.ParquetFile(
            pa.BufferReader(source.data), read_dictionary=list(range(about.num_columns))
        )
        # Arrow cannot read packed lists across row groups.
        pieces = [file.read_row_group(at) for at in range(about.num_row_groups)]
        table = pa.concat_tables(pieces) if pieces else file.read()
        table.validate(full=True)
        check_size(source.name, sum(map(_text_bytes, table.columns)), source.limit)
        columns = list(map(_series, table.columns))
        headers = ["" if name.startswith("__index_level_") else name for name in table.column_names]
    except MetaplexError:
        raise
    except (pa.ArrowException, OSError, ValueError) as error:
        raise source.error(
            f"it is no readable Parquet file ({quoted(error)}). Save it again."
        ) from None
    return Table(source.name, headers, columns)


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
    if pa.types.is_nested(column.type):
        return pd.Series(column.to_pylist(), dtype=object)
    return column.to_pandas(integer_object_nulls=True)
