"""Write a table of simplices as CSV."""

from collections.abc import Iterable
from typing import Any, BinaryIO

import pyarrow as pa

from metaplex.core.complex import Complex
from metaplex.network.network import Network
from metaplex.writing.tables import Columns, name_lists, simplex_table, vertex_names
from metaplex.writing.text_columns import (
    TEXT,
    concatenate,
    escape_json,
    format_values,
    join_lists,
    raw_bytes,
    separate,
)
from metaplex.writing.writer import Writer


def write(complex_: Complex, file: BinaryIO) -> None:
    """Write all simplices. CSV has no closing syntax, so the last row is marked as the last."""
    write_table(complex_.network, simplex_table(complex_, mark_end=True), file)


def write_table(network: Network, table: Iterable[Columns], file: BinaryIO) -> None:
    """Write lists of ids as JSON arrays, so any id survives and no cell can run as a formula."""
    names = {name: escape_json(texts, '""') for name, texts in vertex_names(network).items()}

    def field(name: str, column: Any) -> list[Any]:
        if name in names:
            return ['"[""', join_lists(name_lists(names[name], column), '"", ""'), '""]"']
        if isinstance(column, pa.Array):
            return [pa.array(map(_quote, column.to_pylist()), TEXT)]
        if isinstance(column, pa.DataType):
            return [""]
        return [format_values(column, ("False", "True"), missing="")]

    for number, columns in enumerate(table):
        if number == 0:
            file.write(",".join(columns).encode() + b"\n")
        fields = (field(name, column) for name, column in columns.items())
        file.write(raw_bytes(concatenate(*separate(",", fields), "\n")))


def _quote(text: str | None) -> str:
    return '"' + text.replace('"', '""') + '"' if text else ""


WRITER = Writer(write, write_table, write_groups=write_table)
