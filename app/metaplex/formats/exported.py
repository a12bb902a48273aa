"""The recipe that makes an exported metaplex whole again: what its format has no place for.

A metaplex is a function of its vertices, edges and options, so an import builds it anew from
those. That way it knows its rejected candidates too, which no file lists.
"""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd
from pydantic import BaseModel, ValidationError

from metaplex.core.complex import Complex
from metaplex.core.summary import summarise
from metaplex.errors import InputError, quoted
from metaplex.formats import objects
from metaplex.formats.numbers import is_missing
from metaplex.formats.table import Parts, Table, plain
from metaplex.network.gaps import NamedGaps, gaps_in
from metaplex.network.notice import Notice
from metaplex.options import BuildOptions, names

KEY = "metaplex"
FORMATS = (1, 2)
"""Format 2 adds the counts rule, and is written only for that: older releases read the rest."""
_COLUMNS = ("vertices", "labels", "weight", "link_weight", "members", KEY)


class _Recipe(BaseModel):
    given: bool
    options: dict[str, Any]
    counts: list[int]
    links: bool
    fractions: list[Any]
    notices: list[Notice]
    members: dict[str, dict[str, float]] = {}
    simplices: list[list[str]] | None = None
    gaps: NamedGaps | None = None


def recipe_of(complex_: Complex) -> dict[str, Any]:
    """The recipe, as JSON values. What an own rule admitted travels as a given complex."""
    summary = summarise(complex_)
    if complex_.custom_rule:
        summary["options"] |= {"rule": "mean", "theta_factor": 1.0}
    return {
        "format": 2 if complex_.options.rule == "counts" else 1,
        "given": summary["given"] or complex_.custom_rule is not None,
        "options": summary["options"],
        "counts": [len(level) for level in complex_.levels],
        "links": complex_.network.link_weights is not None,
        "fractions": [entry._asdict() for entry in complex_.network.fractions],
        "notices": [asdict(notice) for notice in complex_.network.notices],
        "gaps": complex_.network.gaps_by_id(),
    }


def restore(parts: Parts, written: Any, name: str) -> None:
    """Apply a recipe, as JSON text or a value, to the vertices, edges and groups of its file."""
    written = _unpacked(written, name)
    if not isinstance(written, dict) or written.get("format") not in FORMATS:
        raise InputError(f"{name} was exported by a newer metaplex, or edited. Upgrade metaplex.")
    try:
        recipe = _Recipe.model_validate(written)
    except ValidationError as error:
        where = quoted(error.errors()[0]["loc"][0])
        raise InputError(f"{name}: its recipe's {where} is damaged. Export it again.") from None
    parts.groups = (recipe.simplices or parts.groups or []) if recipe.given else None
    parts.fractions = objects.fractions_of(recipe.fractions)
    parts.notices, parts.counts = recipe.notices, recipe.counts
    parts.gaps = recipe.gaps or gaps_in(recipe.notices)
    if recipe.members:
        parts.members = objects.member_table(recipe.members)
    parts.defaults |= checked_options(recipe.options) | {"weight": "weight"}
    if recipe.links and parts.edges:
        parts.defaults["link_weight"] = "link_weight"


def checked_options(options: Any) -> dict[str, Any]:
    """The build options that a file carries. It may not set the limits that it is read under."""
    allowed = set(names(BuildOptions)) - {"max_simplices"}
    if not isinstance(options, dict) or not options.keys() <= allowed:
        raise InputError(f"The file's options must be among {', '.join(sorted(allowed))}.")
    return options


def is_export(headers: Sequence[str]) -> bool:
    """Whether these are the headers of an exported table of simplices."""
    names = set(map(plain, headers))
    return KEY in names and len(names & {"dim", "vertices", "upperdegree"}) > 1


def of_table(table: Table) -> Parts:
    """The metaplex in an exported table of simplices."""
    if lacking := [key for key in _COLUMNS if not table.named([plain(key)])]:
        raise table.error(f"the export has lost its column {quoted(lacking[0])}. Export it again.")
    columns = {key: table.columns[table.named([plain(key)])[0]] for key in _COLUMNS}
    recipe = next((cell for cell in columns.pop(KEY).tolist() if not is_missing(cell)), None)
    vertices, hyperedges = [], []
    for row in pd.DataFrame(columns).to_dict("records"):
        ids = objects.listed(_unpacked(row.pop("vertices"), table.name), "vertices")
        labels, members = row.pop("labels"), row.pop("members")
        if len(ids) == 1:
            row["label"] = next(iter(objects.listed(_unpacked(labels, table.name), "labels")), None)
            row["members"] = None if is_missing(members) else _unpacked(members, table.name)
            vertices.append((ids[0], row))
        hyperedges.append((ids, row))
    parts = objects.hypergraph_parts("export", table.name, vertices, hyperedges, True, True)
    if recipe is None:
        raise table.error(f"the column `{KEY}` has lost its recipe. Export it again.")
    restore(parts, recipe, table.name)
    return parts


def _unpacked(cell: Any, name: str) -> Any:
    try:
        return json.loads(cell) if isinstance(cell, str) else cell
    except (ValueError, RecursionError):
        raise InputError(f"{name}: {quoted(cell)} should be JSON. Export it again.") from None
