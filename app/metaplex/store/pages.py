"""Pages of a stored metaplex, straight from Cypher. Each is verified against its checksums."""

import math
from collections.abc import Iterable
from operator import itemgetter
from typing import Any

from metaplex.core.complex import check_dim
from metaplex.errors import NotFoundError, quoted
from metaplex.store import checksums
from metaplex.store.database import Database
from metaplex.store.heads import Head

Rows = list[dict[str, Any]]
_SIMPLEX_FIELDS = ("dim", "vertices", "labels", "weight", "upper_degree", "facet")
_GROUP_FIELDS = ("vertices", "labels", "dim", "weight")


def simplices(
    database: Database, head: Head, dim: int | None, facet: bool | None, limit: int, offset: int
) -> tuple[Rows, int]:
    """A page of simplices by dimension and then by vertices, and how many there are."""
    if dim is not None:
        check_dim(dim, head.dim)
    items: Rows = []
    total = 0
    dimensions = head.summary["dimensions"]
    if dim is not None:
        dimensions = dimensions[dim : dim + 1]
    for dimension in dimensions:
        count = _count_matching(dimension, facet)
        skip = max(0, offset - total)
        total += count
        size = min(count - skip, limit - len(items))
        if size <= 0:
            continue
        # With no filter, the page's first position is known, and the index goes straight to it.
        first = skip if facet is None else 0
        page = {"first": first, "offset": skip - first, "limit": size}
        ((rows, gaps),) = database.read(
            "simplices_page", build=head.build, dim=dimension["dim"], facet=facet, **page
        )
        items += _verified(head, rows, complete=len(rows) == size and not gaps)
    return _select_fields(head, items, _SIMPLEX_FIELDS), total


def simplices_on(
    database: Database,
    head: Head,
    vertex: str,
    dim: int | None,
    facet: bool | None,
    limit: int,
    offset: int,
) -> tuple[Rows, int]:
    """A page of the simplices that contain one vertex, and how many there are."""
    if dim is not None:
        check_dim(dim, head.dim)
    filters = {"vertex": vertex, "dim": dim, "facet": facet, "limit": limit, "offset": offset}
    for total, rows, complete in database.read("simplices_on_vertex", build=head.build, **filters):
        return _select_fields(head, _verified(head, rows, complete), _SIMPLEX_FIELDS), total
    if database.read("count_vertices", build=head.build)[0][0] != head.counts[0]:
        raise checksums.wrong_count_error()
    raise NotFoundError(f"No vertex has the id {quoted(vertex)}.", "unknown_vertex")


def groups(database: Database, head: Head, limit: int, offset: int) -> tuple[Rows, int]:
    """A page of the facets from dimension 2, best first, and how many there are."""
    total = sum(row["facets"] for row in head.summary["dimensions"][2:])
    if offset >= total:
        return [], total
    ((rows,),) = database.read("groups_page", build=head.build, limit=limit, offset=offset)
    rows = _verified(head, rows, complete=len(rows) == min(limit, total - offset))
    rows.sort(key=itemgetter("group_rank"))
    items = _select_fields(head, rows, _GROUP_FIELDS)
    return [{"rank": rank} | item for rank, item in enumerate(items, offset + 1)], total


def weights_by_dimension(database: Database, head: Head) -> Rows:
    """Counts and weights, summed by Cypher from the nodes themselves."""
    rows = [
        dict(record) for record in database.read("conservation", build=head.build, dim=head.dim)
    ]
    if [row["simplices"] for row in rows] != head.counts:
        raise checksums.wrong_count_error()
    for row, stored in zip(rows, head.summary["dimensions"], strict=False):
        if not all(math.isclose(value, stored[key], rel_tol=1e-9) for key, value in row.items()):
            raise checksums.EditedError(f"the weights of dimension {row['dim']} have another sum")
    return rows


def _count_matching(dimension: dict[str, Any], facet: bool | None) -> int:
    """Count a dimension's simplices, its facets or its non-facets, from its row of the summary."""
    if facet is None:
        return int(dimension["simplices"])
    return int(dimension["facets"] if facet else dimension["simplices"] - dimension["facets"])


def _verified(head: Head, rows: Rows, complete: bool) -> Rows:
    """Check the rows, and sort them, since Cypher does not promise a collected list's order."""
    checksums.check_rows(rows, head.rule)
    if not complete:
        raise checksums.wrong_count_error()
    return sorted(rows, key=itemgetter("dim", "position"))


def _select_fields(head: Head, rows: Rows, fields: Iterable[str]) -> Rows:
    shown = (*fields, *head.evidence_columns)
    items = [{name: row[name] for name in shown} for row in rows]
    if "count" in shown:
        for item, row in zip(items, rows, strict=True):
            if row["dim"] == 1:  # An edge's count is stored as its link weight.
                item["count"] = int(row["link_weight"])
    return items
