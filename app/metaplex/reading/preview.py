"""A look at how some files would be read, before the weight is chosen."""

from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from metaplex.errors import InputError
from metaplex.network.ids import as_id
from metaplex.options import ReadOptions
from metaplex.reading.inputs import Inputs, read_with_parts
from metaplex.reading.request import Request
from metaplex.reading.tables import roles, vocabulary
from metaplex.reading.tables.table import Table

_ROWS, _COLUMNS = 4, 40


def preview(inputs: Inputs, options: ReadOptions, limit: int) -> dict[str, Any]:
    """The tables' first rows and the columns taken. `weight` is among those only if it is clear."""
    draft, parts = read_with_parts(inputs, Request(replace(options, weight="none")), limit)
    weights = []
    if (table := parts.vertices) is not None and len(table):
        used = [at for at, name in enumerate(table.headers) if name in ("", draft.taken.get("id"))]
        weights = [table.title(at) for at in table.numeric(but=used)]
        with suppress(InputError):
            if (clear := roles.quantity(table, used, vocabulary.WEIGHTS, "weight")) is not None:
                draft.taken["weight"] = table.title(clear)
        if parts.defaults.get("weight") in weights:
            draft.taken["weight"] = parts.defaults["weight"]
    return {
        "input": draft.taken,
        "edges": head(parts.edges),
        "vertices": head(parts.vertices),
        "weights": weights,
        "notices": [asdict(notice) for notice in draft.notices],
    }


def head(table: Table | None) -> dict[str, Any] | None:
    """A table's columns and first rows."""
    if table is None or not len(table):
        return None
    columns = [column.iloc[:_ROWS].tolist() for column in table.columns[:_COLUMNS]]
    return {
        "columns": [
            table.title(at).encode(errors="replace").decode() for at in range(len(columns))
        ],
        "rows": [
            [as_id(cell)[:60].encode(errors="replace").decode() for cell in row]
            for row in zip(*columns, strict=True)
        ],
        "total": len(table),
    }
