"""Preview how some files would be read, before the weight is chosen."""

from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from metaplex.errors import InputError
from metaplex.network.ids import as_id
from metaplex.options import BuildOptions, ReadOptions
from metaplex.reading.inputs import Inputs, load_files, read_with_parts
from metaplex.reading.proposal import propose
from metaplex.reading.request import Request
from metaplex.reading.tables.table import Table
from metaplex.reading.vertex_rows import default_weight_column
from metaplex.registry import RULES

_MAX_ROWS = 4
_MAX_COLUMNS = 40


def preview(
    inputs: Inputs, options: ReadOptions, limit: int, rule: str | None = None, project: Any = None
) -> dict[str, Any]:
    """Return the tables' first rows and the columns' roles. `weight` has one only if clear."""
    unweighted = Request(replace(options, weight="none"))
    if rule is not None and RULES[rule].reads_events:  # It decides what the table is taken for.
        unweighted = unweighted._replace(building=BuildOptions(rule=rule, project=project))
    draft, parts = read_with_parts(inputs, unweighted, limit)
    table = parts.vertices
    weights = []
    if table is not None and len(table):
        id_headers = ("", draft.taken.get("id"))
        used = [column for column, name in enumerate(table.headers) if name in id_headers]
        weights = [table.title(column) for column in table.numeric(excluding=used)]
        with suppress(InputError):
            request = Request(options, BuildOptions(rule=rule or BuildOptions.rule))
            weight = default_weight_column(table, used, request, draft.notices)
            if weight is not None:
                draft.taken["weight"] = table.title(weight)
        if parts.defaults.get("weight") in weights:
            draft.taken["weight"] = parts.defaults["weight"]
    if draft.unused_column and not draft.memberships and rule and RULES[rule].reads_links:
        draft.taken["link_weight"] = draft.unused_column[0]
    return {
        "input": draft.taken,
        "edges": head(parts.edges),
        "vertices": head(parts.vertices),
        "weights": weights,
        "notices": [asdict(notice) for notice in draft.notices],
    }


def preview_as_proposed(
    inputs: Inputs, options: ReadOptions, limit: int, rule: str | None = None, project: Any = None
) -> dict[str, Any]:
    """The same with a `proposal`, under whose rule the files are read unless one is given."""
    inputs = load_files(inputs, limit)
    proposal = propose(inputs, options, limit, project)
    if proposal is None:
        return preview(inputs, options, limit, rule, project)
    found = preview(inputs, options, limit, rule or proposal.rule, project)
    return found | {"proposal": proposal._asdict()}


def head(table: Table | None) -> dict[str, Any] | None:
    """A table's columns and first rows."""
    if table is None or not len(table):
        return None
    columns = [column.iloc[:_MAX_ROWS].tolist() for column in table.columns[:_MAX_COLUMNS]]
    return {
        "columns": [
            table.title(column).encode(errors="replace").decode() for column in range(len(columns))
        ],
        "rows": [
            [as_id(cell)[:60].encode(errors="replace").decode() for cell in row]
            for row in zip(*columns, strict=True)
        ],
        "total": len(table),
    }
