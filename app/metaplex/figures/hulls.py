"""The groups that a picture outlines, and how sure each is."""

from typing import Any

import numpy as np

from metaplex.core.complex import Complex, Evidence, Observations
from metaplex.core.groups import best_first
from metaplex.errors import LimitError
from metaplex.rules.construction import whole_groups
from metaplex.rules.whole_groups import WholeGroups
from metaplex.runtime.arrays import Bools, Ints

_MAX_HULLS = 500


def hulls(complex_: Complex, vertices: Ints, whole: bool) -> dict[str, Any]:
    """Return the best groups among `vertices`, as positions in it, and the number of all."""
    is_drawn = np.zeros(len(complex_.network.ids), bool)
    is_drawn[vertices] = True
    try:
        found = whole_groups(complex_, 0) if whole else None
    except LimitError:
        found = None  # The facets are parts of the whole groups, and still worth showing.
    if found is None:
        groups = drawn_facets(complex_, is_drawn, 2, _MAX_HULLS)
        total = len(best_first(complex_).rows)
    else:
        groups = _drawn_whole_groups(found, is_drawn)
        total = len(found.weights)
    outlined = [
        {"members": np.searchsorted(vertices, members).tolist(), "status": status}
        for members, status in groups
    ]
    return {"hulls": outlined, "total_groups": total}


def drawn_facets(
    complex_: Complex, is_drawn: Bools, min_dim: int, limit: int
) -> list[tuple[Ints, str]]:
    """Return the members and the status of the best facets whose vertices are all drawn."""
    dims, rows = best_first(complex_)
    is_inside = np.zeros(len(dims), bool)
    for dim in range(min_dim, complex_.dim + 1):
        members = complex_.levels[dim].vertices[rows[dims == dim]]
        is_inside[dims == dim] = is_drawn[members].all(axis=1)
    facets = []
    for index in np.flatnonzero(is_inside)[:limit]:
        level = complex_.levels[dims[index]]
        facets.append((level.vertices[rows[index]], _status(level.evidence, rows[index])))
    return facets


def _drawn_whole_groups(groups: WholeGroups, is_drawn: Bools) -> list[tuple[Ints, str]]:
    members, starts = groups.sets.members, groups.sets.starts
    is_inside = np.logical_and.reduceat(is_drawn[members], starts[:-1])
    return [
        (members[starts[row] : starts[row + 1]], _status(groups.evidence, row))
        for row in np.flatnonzero(is_inside)[:_MAX_HULLS]
    ]


def _status(evidence: Evidence | Observations | None, row: Any) -> str:
    if isinstance(evidence, Evidence):
        return "proved" if evidence.at_least[row] > 0 else "estimated"
    return "admitted" if evidence is None else "observed"
