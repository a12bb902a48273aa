"""Centralities as properties of the stored simplices, with their order for paging."""

import json
from contextlib import suppress
from operator import itemgetter
from typing import Any, NamedTuple

from metaplex.centrality.ranking import CentralityQuery, Ranking
from metaplex.core.complex import Complex
from metaplex.errors import InputError
from metaplex.runtime.parallel import blocks_of
from metaplex.store import checksums, jobs, migrations, write_back
from metaplex.store.database import Database, Run

_CHUNK_SIZE = 250
_COLUMNS = ("rank", "vertices", "labels", "weight", "value", "component_size")


class StoredPage(NamedTuple):
    """Some rows of a stored centrality, and how many it has."""

    build: str
    items: list[dict[str, Any]]
    total: int


def can_store(alpha: float) -> bool:
    """Whether an alpha has two decimals at most.

    Neo4j never frees a property key, so their number must be bounded.
    """
    return round(alpha * 100) / 100 == alpha


def property_name(query: CentralityQuery) -> str:
    """The property that holds a centrality, such as `closeness_a050` or `degree_a100`.

    An estimate's ends in `_estimate`.
    """
    if not can_store(query.alpha):
        raise InputError(
            f"A stored alpha has two decimals at most, unlike {query.alpha}. "
            "Round it, or ask with GET, which stores nothing.",
            "invalid_alpha",
        )
    suffix = "_estimate" if query.estimate else ""
    return f"{query.measure}_a{round(query.alpha * 100):03d}{suffix}"


def describe(query: CentralityQuery) -> dict[str, Any]:
    """Describe a stored ranking, as the API lists it."""
    return {
        "measure": query.measure,
        "dim": query.dim,
        "alpha": abs(float(query.alpha)),
        "estimate": query.estimate,
        "property": property_name(query),
    }


def write_ranking(
    database: Database,
    build: str,
    complex_: Complex,
    query: CentralityQuery,
    ranking: Ranking,
    result: Any = None,
) -> None:
    """Store a centrality on its simplices. `result` is that of the job that does so."""
    columns = {
        property_name(query): ranking.values,
        "component_size": ranking.component_sizes,
        # With the labels at hand, a page needs no look-up for each vertex.
        "labels": complex_.network.labels[complex_.levels[query.dim].vertices[ranking.rows]],
    }
    blocks = blocks_of(len(ranking.rows), _CHUNK_SIZE) or [(0, 0)]
    chunks = {
        name: [column[slice(*block)].tolist() for block in blocks]
        for name, column in (("positions", ranking.rows), ("values", ranking.values))
    }

    def finish(run: Run) -> None:
        identity = {"key": _ranking_key(query), "about": json.dumps(describe(query))}
        run("write_ranking", build=build, total=len(ranking.rows), **identity, **chunks)
        jobs.conclude(run, result)

    values = [write_back.Values(query.dim, ranking.rows, columns)]
    write_back.write(database, build, _ranking_key(query), values, finish)


def stored_rankings(database: Database, build: str) -> list[dict[str, Any]]:
    """The centralities that were written back."""
    return [json.loads(record["about"]) for record in database.read("stored_rankings", build=build)]


def ranking_page(
    database: Database,
    name: str,
    query: CentralityQuery,
    ascending: bool,
    limit: int,
    offset: int,
) -> StoredPage | None:
    """A page of a stored centrality; None unless all of it is there, as it was written."""
    if not can_store(query.alpha):
        return None
    records = database.read(
        "ranking_page",
        name=name,
        oldest_format=migrations.CHECKSUM_FORMAT,
        format=migrations.FORMAT,
        dim=query.dim,
        key=_ranking_key(query),
        about=json.dumps(describe(query)),
        property=property_name(query),
        chunk=_CHUNK_SIZE,
        ascending=ascending,
        limit=limit,
        offset=offset,
    )
    for build, rule, total, expected_rows, rows in records:
        with suppress(checksums.EditedError):
            checksums.check_rows(rows, rule)
            sizes_intact = all(type(row["component_size"]) is int for row in rows)
            if total is not None and len(rows) == max(0, expected_rows) and sizes_intact:
                rows.sort(key=itemgetter("rank"), reverse=ascending)
                items = [{column: row[column] for column in _COLUMNS} for row in rows]
                return StoredPage(build, items, total)
    return None


def _ranking_key(query: CentralityQuery) -> str:
    return f"{query.dim}:{property_name(query)}"
