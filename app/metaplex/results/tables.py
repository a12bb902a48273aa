"""Results as tables. The library returns them; the command and the API print their rows."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from metaplex.centrality.ranking import CentralityQuery, Ranking
from metaplex.core import composition
from metaplex.core.complex import EVIDENCE_COLUMNS, Complex, check_dim
from metaplex.errors import InputError, quoted
from metaplex.network.ids import as_id
from metaplex.options import check_whole
from metaplex.results.selection import EVERYTHING, Selection
from metaplex.rules.observed.counting import Counted
from metaplex.runtime.arrays import Floats, Ints, Texts
from metaplex.runtime.frames import frame_of
from metaplex.runtime.objects import tuples


def of_simplices(complex_: Complex, dim: int, rows: Ints | slice, **columns: Any) -> pd.DataFrame:
    """Some simplices' vertices, labels and weights, followed by further columns."""
    network = complex_.network
    level = complex_.levels[dim]
    ids = tuples(network.ids, level.vertices[rows])
    labels = ids if network.labels is network.ids else tuples(network.labels, level.vertices[rows])
    return pd.DataFrame(
        {"vertices": ids, "labels": labels, "weight": level.weights[rows]} | columns
    )


def names(complex_: Complex, dims: Ints, rows: Ints) -> dict[str, Texts]:
    """The columns `vertices` and `labels` of simplices of several dimensions."""

    def column(texts: Texts) -> Texts:
        named = np.empty(len(rows), object)
        for dim, places in _places_by_dim(dims):
            vertices = complex_.levels[dim].vertices.take(rows[places], axis=0)
            if isinstance(places, slice):
                tuples(texts, vertices, out=named[places])
            else:
                named[places] = tuples(texts, vertices)
        return named

    network = complex_.network
    ids = column(network.ids)
    labels = ids.copy() if network.labels is network.ids else column(network.labels)
    return {"vertices": ids, "labels": labels}


def figures(complex_: Complex, dims: Ints, rows: Ints) -> dict[str, Floats]:
    """Their weight, and the rule's own columns, which start at dimension 2, but `count` at 1."""
    columns = {name: np.full(len(rows), np.nan) for name in ("weight", *complex_.evidence_columns)}
    for dim, places in _places_by_dim(dims):
        level = complex_.levels[dim]
        columns["weight"][places] = level.weights[rows[places]]
        if level.evidence:
            for name, values in level.evidence._asdict().items():
                columns[name][places] = values[rows[places]]
        elif dim == 1 and "count" in columns:
            columns["count"][places] = np.asarray(complex_.network.link_weights)[rows[places]]
    return columns


def with_whole_counts(columns: dict[str, Floats]) -> dict[str, Any]:
    """Give the counts among some `figures` a type of integers, which allows gaps if it must."""
    typed: dict[str, Any] = dict(columns)
    for name, values in columns.items():
        if EVIDENCE_COLUMNS.get(name) is np.int64:
            is_missing = np.isnan(values)
            counts = np.where(is_missing, 0, values).astype(np.int64)
            typed[name] = pd.arrays.IntegerArray(counts, is_missing) if is_missing.any() else counts
    return typed


def _places_by_dim(dims: Ints) -> Iterator[tuple[int, Ints | slice]]:
    """Where each dimension's rows are: a slice, which is quicker, if they are consecutive."""
    if (dims[1:] >= dims[:-1]).all():
        bounds = np.searchsorted(dims, np.arange(dims.max(initial=-1) + 2)).tolist()
        yield from enumerate(map(slice, bounds, bounds[1:]))
    else:
        yield from ((dim, np.flatnonzero(dims == dim)) for dim in np.unique(dims).tolist())


def stacked(frames: dict[int, pd.DataFrame]) -> pd.DataFrame:
    """Tables of several dimensions as one, with a leading column `dim`."""
    return pd.concat(frames, names=["dim"]).reset_index("dim").reset_index(drop=True)


def dims_of(complex_: Complex, dim: int | None) -> range:
    """The dimension asked for, or all."""
    if dim is None:
        return range(complex_.dim + 1)
    check_dim(dim, complex_.dim)
    return range(dim, dim + 1)


def simplices(
    complex_: Complex,
    dim: int | None,
    facet: bool | None,
    vertex: Any,
    selection: Selection = EVERYTHING,
    shown: slice = slice(None),
) -> tuple[pd.DataFrame, int]:
    """Some simplices, by dimension and then by vertices unless sorted, and how many there are."""
    if facet not in (None, True, False):
        raise InputError(f"facet must be True, False or None, not {facet!r}.")
    wanted = dims_of(complex_, dim)
    found = [_rows_of(complex_, q, facet, vertex) for q in wanted]
    dims = np.repeat(wanted, list(map(len, found)))
    rows = np.concatenate(found)
    if selection:
        chosen = selection.rows(figures(complex_, dims, rows))
        dims, rows = dims[chosen], rows[chosen]
    total = len(rows)
    dims, rows = dims[shown], rows[shown]
    return _simplex_frame(complex_, dims, rows), total


def _simplex_frame(complex_: Complex, dims: Ints, rows: Ints) -> pd.DataFrame:
    """Some simplices of any dimensions, in the given order."""
    upper_degrees = np.empty(len(rows), np.int64)
    for dim, places in _places_by_dim(dims):
        upper_degrees[places] = complex_.upper_degrees[dim][rows[places]]
    numbers = figures(complex_, dims, rows)
    columns = {
        "dim": dims,
        **names(complex_, dims, rows),
        "weight": numbers.pop("weight"),
        "upper_degree": upper_degrees,
        "facet": upper_degrees == 0,
    }
    return frame_of(columns | with_whole_counts(numbers))


def counted_sets(ids: Texts, pieces: list[Counted]) -> pd.DataFrame:
    """Frequent sets, one piece after another."""
    counts = np.concatenate([piece.counts for piece in pieces])
    dims = np.empty(len(counts), np.int64)
    vertices = np.empty(len(counts), object)
    start = 0
    for piece in pieces:
        places = slice(start, start + len(piece.counts))
        dims[places] = piece.vertices.shape[1] - 1
        tuples(ids, piece.vertices, out=vertices[places])
        start = places.stop
    return frame_of({"dim": dims, "vertices": vertices, "count": counts})


def _rows_of(complex_: Complex, dim: int, facet: bool | None, vertex: Any) -> Ints:
    level = complex_.levels[dim]
    keep = np.ones(len(level), bool) if facet is None else complex_.facets(dim) == facet
    if vertex is not None:
        keep &= (level.vertices == complex_.network.find([vertex])).any(axis=1)
    return np.flatnonzero(keep)


def window(total: int, order: str, limit: int | None, offset: int = 0) -> range:
    """The places in a ranking that one page shows."""
    if order not in ("desc", "asc"):
        raise InputError(f"order must be 'desc' or 'asc', not {quoted(order)}.")
    check_whole(0, limit=limit or 0)
    places = range(total) if order == "desc" else range(total)[::-1]
    return places[offset:][:limit]


def ranked(
    complex_: Complex, query: CentralityQuery, ranking: Ranking, places: range
) -> pd.DataFrame:
    """Part of a ranking."""
    at = np.arange(places.start, places.stop, places.step)
    extra = {"value": ranking.values[at], "component_size": ranking.component_sizes[at]}
    frame = of_simplices(complex_, query.dim, ranking.rows[at], **extra)
    frame.insert(0, "rank", at + 1)
    if query.estimate:
        frame["estimate"] = True
    return frame


def ranked_one(
    complex_: Complex, query: CentralityQuery, ranking: Ranking, row: int
) -> pd.DataFrame:
    """One simplex's place. A facet has none, and gets the measure's value for a facet."""
    places = np.flatnonzero(ranking.rows == row)
    if len(places):
        return ranked(complex_, query, ranking, range(places[0], places[0] + 1))
    facet_value = query.definition.facet_value
    value = np.nan if facet_value is None else facet_value
    frame = of_simplices(complex_, query.dim, np.array([row]), value=value, component_size=1)
    frame.insert(0, "rank", None)
    return frame


def destinations(complex_: Complex, vertices: Any, dim: int | None) -> pd.DataFrame:
    """Where a simplex's weight ends up: in facets, or on its way through one dimension."""
    own_dim, row = complex_.find(vertices)
    if dim is not None and dims_of(complex_, dim).start < own_dim:
        raise InputError(
            f"Weight moves upward: dim must be {own_dim} or more. Ask for origins instead."
        )
    weight = complex_.levels[own_dim].weights[row]
    frames = {}
    for q, rows, shares in composition.upward(complex_, own_dim, row):
        keep = complex_.facets(q)[rows] if dim is None else np.full(len(rows), q == dim)
        frames[q] = of_simplices(
            complex_, q, rows[keep], share=shares[keep], amount=shares[keep] * weight
        )
    return _largest_first(stacked(frames))


def origins(complex_: Complex, vertices: Any, dim: int) -> pd.DataFrame:
    """Whose weight a simplex holds, among its faces of one dimension."""
    own_dim, row = complex_.find(vertices)
    if dims_of(complex_, dim).start > own_dim:
        raise InputError(f"Weight comes from below: dim must be {own_dim} or less.")
    _, rows, shares = composition.downward(complex_, own_dim, row, dim)
    amounts = shares * complex_.levels[dim].weights[rows]
    frame = of_simplices(complex_, dim, rows, share=shares, amount=amounts)
    return _largest_first(stacked({dim: frame}))


def matching_vertices(complex_: Complex, text: str) -> pd.DataFrame:
    """The vertices whose id or label holds some text: exact matches first, then by weight."""
    network = complex_.network
    wanted = as_id(text).lower()
    frame = pd.DataFrame({"id": network.ids, "label": network.labels, "weight": network.weights})
    ids = frame["id"].str.lower()
    labels = frame["label"].str.lower()
    frame["exact"] = (ids == wanted) | (labels == wanted)
    found = frame[ids.str.contains(wanted, regex=False) | labels.str.contains(wanted, regex=False)]
    return found.sort_values(["exact", "weight"], ascending=False).drop(columns="exact")


def stored(summaries: list[dict[str, Any]]) -> pd.DataFrame:
    """A row for each of some stored metaplexes."""

    def row(summary: dict[str, Any]) -> list[Any]:
        sizes = [dimension["simplices"] for dimension in summary["dimensions"]]
        groups = sum(dimension["facets"] for dimension in summary["dimensions"][2:])
        rule = "given" if summary["given"] else summary["options"]["rule"]
        edges = sizes[1] if len(sizes) > 1 else 0
        return [summary["name"], rule, sizes[0], edges, groups, sum(sizes), summary["created"]]

    columns = ["name", "rule", "vertices", "edges", "groups", "simplices", "created"]
    return pd.DataFrame(map(row, summaries), columns=columns)


def records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """A table's rows as JSON values, with null for whatever is missing or not finite."""
    frame = frame.replace([np.inf, -np.inf], np.nan)
    rows: list[dict[str, Any]] = frame.astype(object).where(frame.notna(), None).to_dict("records")
    return rows


def page(items: list[dict[str, Any]], total: int, limit: int, offset: int) -> dict[str, Any]:
    """The one shape of a page."""
    return {"items": items, "total": total, "limit": limit, "offset": offset}


def ranked_page(
    query: CentralityQuery, items: list[dict[str, Any]], total: int, limit: int, offset: int
) -> dict[str, Any]:
    """A page of centrality rows. An estimate is marked on the page and on each row."""
    if not query.estimate:
        return page(items, total, limit, offset)
    marked = [item | {"estimate": True} for item in items]
    return page(marked, total, limit, offset) | {"estimate": query.estimate}


def page_of(frame: pd.DataFrame, limit: int, offset: int) -> dict[str, Any]:
    """One page of a whole table."""
    return page(records(frame.iloc[offset : offset + limit]), len(frame), limit, offset)


def _largest_first(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.sort_values("amount", ascending=False, kind="stable", ignore_index=True)
