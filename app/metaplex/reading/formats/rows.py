"""A table in JSON or JSON Lines: a list of flat objects, or of lists."""

from typing import Any

from metaplex.network.ids import as_id
from metaplex.reading import objects
from metaplex.reading.documents import records
from metaplex.reading.formats import exported
from metaplex.reading.source import Source
from metaplex.reading.tables import vocabulary
from metaplex.reading.tables.table import Parts, Table


def claims(value: Any) -> bool:
    """By rows that are all lists, or all objects with two plain values. One line is one row."""
    if isinstance(value, dict):
        return vocabulary.named_ends(list(value)) is not None and _is_flat(value)
    if not isinstance(value, list):
        return False
    return all(isinstance(row, list) for row in value) or (
        all(isinstance(row, dict) for row in value) and any(map(_is_flat, value[:100]))
    )


def read(source: Source, value: Any) -> Parts:
    """A list of lists may open with its columns' names."""
    if isinstance(value, dict):
        value = [value]
    if all(isinstance(row, list) for row in value):
        headers = list(map(as_id, value[0])) if value else []
        if not vocabulary.named_ends(headers) or any(len(row) != len(headers) for row in value):
            return objects.edge_parts(value)
        value = [dict(zip(headers, row, strict=True)) for row in value[1:]]
    table = as_table(source, value)
    return exported.of_table(table) if exported.is_export(table.headers) else Parts("json", table)


def as_table(source: Source, value: Any) -> Table:
    """A list of records, one record, or a mapping from id to weight."""
    if isinstance(value, dict):
        one = isinstance(value.get("id"), str)
        value = [value] if one else [{"id": key, "weight": own} for key, own in value.items()]
    table = Table.of_records(source.name, {}, records(source, value, "the rows"))
    table.fixed = False
    return table


def _is_flat(row: dict[str, Any]) -> bool:
    return sum(not isinstance(cell, dict | list) for cell in row.values()) >= 2
