"""Import what metaplex exported: the recipe that a file carries, and the table of simplices."""

import json
from collections import Counter
from collections.abc import Sequence
from typing import Any

import pandas as pd
from pydantic import BaseModel, ValidationError

from metaplex.errors import InputError, quoted
from metaplex.network.gaps import NamedGaps, NamedTotals, gaps_in
from metaplex.network.network import UNUSED_LINKS
from metaplex.network.notice import Notice
from metaplex.options import BuildOptions, names
from metaplex.reading import records
from metaplex.reading.tables.numbers import is_missing
from metaplex.reading.tables.table import Parts, Table, normalise
from metaplex.writing.recipe import END_MARK, RECIPE_FORMATS, RECIPE_KEY

_COLUMNS = ("vertices", "labels", "weight", "link_weight", "members", RECIPE_KEY)
_GROUP_COLUMNS = {"rank", "vertices", "labels", "dim", "weight"}


class _Recipe(BaseModel):
    given: bool
    options: dict[str, Any]
    counts: list[int]
    links: bool
    unused_links: str | None = None
    fractions: list[Any]
    notices: list[Notice]
    members: dict[str, dict[str, float]] = {}
    simplices: list[list[str]] | None = None
    gaps: NamedGaps | None = None
    tallied: NamedTotals = None
    classifier: int = 1
    events: dict[str, Any] | None = None


def restore(parts: Parts, written: Any, name: str) -> None:
    """Apply a recipe, as JSON text or a value, to the vertices, edges and groups of its file."""
    written = _parse_cell(written, name)
    if not isinstance(written, dict) or written.get("format") not in RECIPE_FORMATS:
        raise InputError(f"{name} was exported by a newer metaplex, or edited. Upgrade metaplex.")
    try:
        recipe = _Recipe.model_validate(written)
    except ValidationError as error:
        where = quoted(error.errors()[0]["loc"][0])
        raise InputError(f"{name}: its recipe's {where} is damaged. Export it again.") from None
    if recipe.given:
        parts.groups = recipe.simplices or parts.groups or []
    else:
        parts.groups = None
    parts.fractions = records.parse_fractions(recipe.fractions)
    parts.notices = recipe.notices
    parts.counts = recipe.counts
    parts.gaps = recipe.gaps or gaps_in(recipe.notices)
    parts.event_totals = recipe.tallied
    parts.saved_events = recipe.events
    if written["format"] > 1:
        parts.classifier_edition = recipe.classifier
    if recipe.members:
        parts.members = records.member_table(recipe.members)
    parts.defaults |= checked_options(recipe.options) | {"weight": "weight"}
    if parts.defaults.get("merge_links") == "sum":  # It is written even if nobody chose it.
        del parts.defaults["merge_links"]
    if recipe.links and parts.edges:
        parts.defaults["link_weight"] = "link_weight"
        if recipe.unused_links is not None:
            parts.taken[UNUSED_LINKS] = recipe.unused_links


def checked_options(options: Any) -> dict[str, Any]:
    """The build options that a file carries. It may not set the limits that it is read under."""
    allowed = set(names(BuildOptions)) - {"max_simplices"}
    if not isinstance(options, dict) or not options.keys() <= allowed:
        raise InputError(f"The file's options must be among {', '.join(sorted(allowed))}.")
    return options


def is_export(headers: Sequence[str]) -> bool:
    """Whether these are the headers of an exported table of simplices, or of groups."""
    names = set(map(normalise, headers))
    if names >= _GROUP_COLUMNS:
        return True
    return RECIPE_KEY in names and len(names & {"dim", "vertices", "upperdegree"}) > 1


def from_table(table: Table) -> Parts:
    """Read an exported table of simplices."""
    if set(map(normalise, table.headers)) >= _GROUP_COLUMNS:
        raise table.error(
            "this is a table of groups, which does not hold their network. Export the metaplex "
            "without whole; or export the whole groups as HIF, which is read as a given complex."
        )
    missing = [key for key in _COLUMNS if not table.named([normalise(key)])]
    if missing:
        raise table.error(f"the export has lost its column {quoted(missing[0])}. Export it again.")
    columns = {key: table.columns[table.named([normalise(key)])[0]] for key in _COLUMNS}
    marks = [cell for cell in columns.pop(RECIPE_KEY).tolist() if not is_missing(cell)]
    recipe = next((cell for cell in marks if cell != END_MARK), None)
    vertices, hyperedges = [], []
    for row in pd.DataFrame(columns).to_dict("records"):
        ids = records.as_list(_parse_cell(row.pop("vertices"), table.name), "vertices")
        labels = row.pop("labels")
        members = row.pop("members")
        if len(ids) == 1:
            labels = records.as_list(_parse_cell(labels, table.name), "labels")
            row["label"] = labels[0] if labels else None
            row["members"] = None if is_missing(members) else _parse_cell(members, table.name)
            vertices.append((ids[0], row))
        hyperedges.append((ids, row))
    parts = records.hypergraph_parts(
        "export", table.name, vertices, hyperedges, is_complex=True, quiet=True
    )
    if recipe is None:
        raise table.error(f"the column `{RECIPE_KEY}` has lost its recipe. Export it again.")
    restore(parts, recipe, table.name)
    had_end_mark = bool(_parse_cell(recipe, table.name).get("ended"))
    if END_MARK not in marks and _is_truncated(parts, had_end_mark):
        raise table.error(
            f"the export is cut short, after {len(table):,} of its {sum(parts.counts or ()):,} "
            "rows. Copy or export it again; or, if you removed the last rows yourself, write "
            f"`{END_MARK}` in an empty cell of the column `{RECIPE_KEY}`.",
            "cut_file",
        )
    return parts


def _is_truncated(parts: Parts, had_end_mark: bool) -> bool:
    """Whether the rows, counted by dimension, are a prefix of the export's rows."""
    rows_by_size = Counter(map(len, parts.hyperedges or ()))
    counts = parts.counts or []
    remaining = rows_by_size.total()
    # If the end mark is lost, even the last row may be incomplete.
    longest_prefix = sum(counts) if had_end_mark else sum(counts) - 1
    if remaining > longest_prefix:
        return False
    for size, count in enumerate(counts, 1):
        if rows_by_size[size] != min(count, remaining):
            return False
        remaining -= rows_by_size[size]
    return True


def _parse_cell(cell: Any, name: str) -> Any:
    """Parse a cell of JSON text. Parquet and JSON files hold the value itself."""
    try:
        return json.loads(cell) if isinstance(cell, str) else cell
    except (ValueError, RecursionError):
        raise InputError(f"{name}: {quoted(cell)} should be JSON. Export it again.") from None
