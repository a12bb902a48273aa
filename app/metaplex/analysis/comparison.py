"""Two metaplexes side by side: simplices gained and lost, weight moved, ranks changed."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from metaplex.analysis.simplex_table import SimplexTable, unite
from metaplex.centrality.ranking import CentralityQuery, Scorer
from metaplex.core.complex import Complex, check_dim, locate
from metaplex.core.groups import best_first
from metaplex.errors import InputError, first_few, quoted
from metaplex.network.events import EventList
from metaplex.network.ids import as_ids, number_ids
from metaplex.rules.containment import containing
from metaplex.rules.listing import listed_groups
from metaplex.rules.whole_groups import WholeGroups
from metaplex.runtime.arrays import TOLERANCE, Bools, Ints, Texts, offsets, row_keys

_SIDES = ("before", "after")


class Differences(NamedTuple):
    """`weight_moved` is the share of all weight that would have to change facet."""

    weight_moved: float
    dimensions: list[dict[str, Any]]
    simplices: SimplexTable
    ranks: SimplexTable
    groups: dict[str, SimplexTable]


def compare(before: Scorer, after: Scorer, match: str, query: CentralityQuery) -> Differences:
    """Vertices are the same if they have the same id, or the same label, as `match` says."""
    scorers = before, after
    highest = max(scorer.complex.dim for scorer in scorers)
    check_dim(query.dim, highest)
    ids, numbers = _common_numbers(before.complex, after.complex, match)
    labels = ids.copy()
    for scorer, side_numbers in zip(scorers, numbers, strict=True):
        labels[side_numbers] = scorer.complex.network.labels
    aligned = [_align(scorers, numbers, dim, query) for dim in range(highest + 1)]
    vertices = {dim: rows for dim, (rows, _) in enumerate(aligned)}
    frame = pd.concat([part for _, part in aligned], ignore_index=True)

    weight_before = frame["weight_before"].fillna(0)
    frame["weight_change"] = frame["weight_after"].fillna(0) - weight_before
    gained = frame["weight_before"].isna()
    lost = frame["weight_after"].isna()
    frame.insert(2, "status", np.select([gained, lost], ["gained", "lost"], "kept"))
    share_change = frame.pop("facet_share_after") - frame.pop("facet_share_before")
    changed = frame[frame["weight_change"].abs() > TOLERANCE * weight_before]
    changed = changed.drop(columns=["rank_before", "rank_after"])

    ranks = frame[["dim", "row", "rank_before", "rank_after"]].dropna(thresh=3).astype("Int64")
    ranks["rank_change"] = ranks["rank_before"] - ranks["rank_after"]
    return Differences(
        float(share_change.abs().sum() / 2),
        [_totals(dim, part) for dim, part in frame.groupby("dim")],
        SimplexTable(_largest_first(changed, "weight_change"), vertices, ids, labels),
        SimplexTable(_largest_first(ranks, "rank_change"), vertices, ids, labels),
        changed_groups(before.complex, after.complex, match),
    )


def changed_groups(before: Complex, after: Complex, match: str = "id") -> dict[str, SimplexTable]:
    """The groups that are `gained` and `lost`, each best first."""
    if before.network is after.network:
        numbers_before = numbers_after = np.arange(len(before.network.ids))
    else:
        numbers_before, numbers_after = _common_numbers(before, after, match)[1]
    lost = [before.facets(dim) for dim in range(before.dim + 1)]
    gained = [after.facets(dim) for dim in range(after.dim + 1)]
    for dim in range(2, min(before.dim, after.dim) + 1):
        old = numbers_before[before.levels[dim].vertices[lost[dim]]]
        new = numbers_after[after.levels[dim].vertices[gained[dim]]]
        keys = row_keys(np.sort(np.concatenate([old, new]), axis=1))
        old_keys, new_keys = np.split(keys, [len(old)])
        lost[dim][lost[dim]] = ~np.isin(old_keys, new_keys)
        gained[dim][gained[dim]] = ~np.isin(new_keys, old_keys)
    return {"gained": _groups_among(after, gained), "lost": _groups_among(before, lost)}


def changed_whole_groups(before: Complex, after: Complex) -> dict[str, SimplexTable]:
    """The listed groups that lie in none of the other side's.

    So a group that grows is gained and not lost too, and one that breaks up is only lost.
    """
    if before.network is after.network and not (before.evidence_columns or after.evidence_columns):
        return {"gained": _facets_outside(after, before), "lost": _facets_outside(before, after)}
    old, new = listed_groups(before), listed_groups(after)
    numbers_before, numbers_after = _common_numbers(before, after, "id")[1]
    old_sets = old.sets._replace(members=numbers_before[old.sets.members])
    new_sets = new.sets._replace(members=numbers_after[new.sets.members])
    return {
        "gained": _table_of(after, new, _outside(new_sets, old_sets)),
        "lost": _table_of(before, old, _outside(old_sets, new_sets)),
    }


def _facets_outside(complex_: Complex, other: Complex) -> SimplexTable:
    """A set lies in a facet of the other just if it is a simplex there, which is quick to find."""
    outside = [complex_.facets(dim) for dim in range(complex_.dim + 1)]
    for dim in range(2, complex_.dim + 1):
        facets = np.flatnonzero(outside[dim])
        outside[dim][facets] = locate(other.levels, complex_.levels[dim].vertices[facets]) < 0
    return _groups_among(complex_, outside)


def _outside(sets: EventList, others: EventList) -> Ints:
    """The rows of the sets that none of the others holds."""
    held, _, _ = containing(sets, others.starts, others.members)
    return np.setdiff1d(np.arange(len(sets.sizes)), held)


def _table_of(complex_: Complex, groups: WholeGroups, chosen: Ints) -> SimplexTable:
    sets = groups.sets.take(chosen)
    rows = np.empty(len(chosen), np.int64)
    vertices = {}
    for places, members in sets.by_size():
        rows[places] = np.arange(len(places))
        vertices[members.shape[1] - 1] = members
    frame = pd.DataFrame({"dim": sets.sizes - 1, "row": rows, "weight": groups.weights[chosen]})
    return SimplexTable(frame, vertices, complex_.network.ids, complex_.network.labels)


def _groups_among(complex_: Complex, chosen: list[Bools]) -> SimplexTable:
    dims, rows = best_first(complex_)
    places = offsets(np.array([*map(len, chosen)]))[dims] + rows
    weights = np.concatenate([level.weights for level in complex_.levels])[places]
    frame = pd.DataFrame({"dim": dims, "row": rows, "weight": weights})
    frame = frame[np.concatenate(chosen)[places]]
    vertices = {dim: level.vertices for dim, level in enumerate(complex_.levels)}
    return SimplexTable(frame, vertices, complex_.network.ids, complex_.network.labels)


def _common_numbers(before: Complex, after: Complex, match: str) -> tuple[Texts, list[Ints]]:
    """The vertices of either, and each side's vertices as numbers among those."""
    return number_ids(as_ids(_keys(before, match)), as_ids(_keys(after, match)))


def _keys(complex_: Complex, match: str) -> Texts:
    network = complex_.network
    if match not in ("id", "label"):
        raise InputError(f"match must be 'id' or 'label', not {quoted(match)}.")
    if match == "label" and (repeats := pd.Index(network.labels).duplicated()).any():
        shared = first_few(network.labels[repeats])
        raise InputError(f"Several vertices have the label {shared}. Match by id instead.")
    return network.ids if match == "id" else network.labels


def _align(
    scorers: tuple[Scorer, Scorer], numbers: list[Ints], dim: int, query: CentralityQuery
) -> tuple[Ints, pd.DataFrame]:
    """The simplices of a dimension that either has, with each side's figures."""
    of_sides = []
    for scorer, side_numbers in zip(scorers, numbers, strict=True):
        if dim <= scorer.complex.dim:
            of_sides.append(np.sort(side_numbers[scorer.complex.levels[dim].vertices], axis=1))
        else:
            of_sides.append(np.empty((0, dim + 1), np.int32))
    simplices, rows_of_sides = unite(of_sides)
    columns: dict[str, Any] = {"dim": dim, "row": np.arange(len(simplices))}
    for side, scorer, rows in zip(_SIDES, scorers, rows_of_sides, strict=True):
        weights = np.full(len(simplices), np.nan)
        ranks = np.full(len(simplices), np.nan)
        shares = np.zeros(len(simplices))
        if len(rows):
            complex_ = scorer.complex
            weights[rows] = complex_.levels[dim].weights
            shares[rows] = weights[rows] * complex_.facets(dim) / complex_.network.weights.sum()
            if dim == query.dim:
                order = scorer.ranking(query).rows
                ranks[rows[order]] = np.arange(1, len(order) + 1)
        columns |= {f"weight_{side}": weights, f"rank_{side}": ranks, f"facet_share_{side}": shares}
    return simplices, pd.DataFrame(columns)


def _totals(dim: int, part: pd.DataFrame) -> dict[str, Any]:
    change = part["weight_change"]
    return {
        "dim": int(dim),
        **{side: int(part[f"weight_{side}"].count()) for side in _SIDES},
        **{status: int((part["status"] == status).sum()) for status in ("kept", "gained", "lost")},
        "weight_gained": float(change[change > 0].sum()),
        "weight_lost": float(abs(change[change < 0].sum())),
    }


def _largest_first(frame: pd.DataFrame, column: str) -> pd.DataFrame:
    return frame.sort_values(column, key=abs, ascending=False, kind="stable")
