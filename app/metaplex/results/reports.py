"""The analyses, in the shapes that the REST API answers with."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from metaplex.analysis.comparison import Differences, changed_groups, changed_whole_groups
from metaplex.analysis.robustness import RobustnessPlan
from metaplex.analysis.simplex_table import SimplexTable
from metaplex.core.complex import Complex
from metaplex.core.summary import summarise
from metaplex.errors import InputError
from metaplex.network.ids import as_id
from metaplex.reading.inputs import read_groups
from metaplex.reading.request import Request
from metaplex.results import tables
from metaplex.settings import Settings


def known_groups(groups: Any, settings: Settings) -> Sequence[Sequence[Any]]:
    """Groups from a list, a file with one a row, HIF, or an XGI object."""
    found = read_groups(groups, Request(), settings.metaplex_max_input_mb << 20).groups
    if found is None:
        raise InputError("No known group holds three vertices, so nothing can be scored.")
    return found


def table_page(listing: SimplexTable, limit: int, offset: int) -> dict[str, Any]:
    """One page of a listing."""
    items = tables.records(listing.table(slice(offset, offset + limit)))
    return tables.page(items, len(listing), limit, offset)


def robustness_report(
    plan: RobustnessPlan, found: SimplexTable, limit: int, offset: int
) -> dict[str, Any]:
    """A page of the rows, and the plan that gave them."""
    about = {"runs": plan.runs, "noise": plan.noise, "seed": plan.seed, "properties": []}
    return table_page(found, limit, offset) | about


def comparison_report(found: Differences, limit: int, offset: int) -> dict[str, Any]:
    """The totals, and a page each of the largest changes in weight and in rank."""
    return {
        "weight_moved": found.weight_moved,
        "dimensions": found.dimensions,
        "simplices": table_page(found.simplices, limit, offset),
        "ranks": table_page(found.ranks, limit, offset),
        **{kind: table_page(table, limit, offset) for kind, table in found.groups.items()},
    }


def derivation_report(
    stored: Complex, derived: Complex, limit: int, offset: int, whole: bool = False
) -> dict[str, Any]:
    """A changed metaplex's summary, and a page each of the groups that it gains and loses."""
    changed = (changed_whole_groups if whole else changed_groups)(stored, derived)
    return summarise(derived) | {
        kind: table_page(table, limit, offset) for kind, table in changed.items()
    }


def least_robust_first(found: SimplexTable) -> SimplexTable:
    """Triangles and larger simplices, by how often noise changed whether they were admitted."""
    frame = found.frame[found.frame["dim"] > 1]
    changed = (frame["admitted"] - frame["admitted_share"]).abs()
    order = changed.sort_values(ascending=False, kind="stable").index
    return replace(found, frame=frame.loc[order])


def labels_to_ids(complex_: Complex, groups: Sequence[Sequence[Any]]) -> list[list[str]]:
    """Groups that name vertices by label, if that matches more of them, with ids instead."""
    network = complex_.network
    named = [list(map(as_id, group)) for group in groups]
    times = Counter(network.labels.tolist())
    ids = {
        label: id_
        for id_, label in zip(network.ids, network.labels, strict=True)
        if times[label] == 1
    }
    used = {name for group in named for name in group}
    if len(used & ids.keys()) <= len(used & network.positions.keys()):
        return named
    return [[ids.get(name, name) for name in group] for group in named]
