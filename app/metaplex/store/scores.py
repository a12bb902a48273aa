"""Centralities as properties of the stored simplices, with their order for paging."""

import json
from typing import Any

from metaplex.centrality.ranking import Question, Ranking
from metaplex.core.complex import Complex
from metaplex.errors import InputError
from metaplex.runtime.parallel import blocks_of
from metaplex.store import migrations, write_back
from metaplex.store.database import Database, Run

_CHUNK = 250
_COLUMNS = ("rank", "vertices", "labels", "weight", "value", "component_size")


def can_store(alpha: float) -> bool:
    """Neo4j never frees a property key, so only 101 alphas have one."""
    return round(alpha * 100) / 100 == alpha


def property_name(question: Question) -> str:
    """Such as `closeness_a050`, or `closeness_a050_estimate`."""
    if not can_store(question.alpha):
        raise InputError(
            f"A stored alpha has two decimals at most, unlike {question.alpha}. "
            "Round it, or ask with GET, which stores nothing.",
            "invalid_alpha",
        )
    suffix = "_estimate" if question.estimate else ""
    return f"{question.measure}_a{round(question.alpha * 100):03d}{suffix}"


def describe(question: Question) -> dict[str, Any]:
    """What a stored ranking answers."""
    return {
        "measure": question.measure,
        "dim": question.dim,
        "alpha": abs(float(question.alpha)),
        "estimate": question.estimate,
        "property": property_name(question),
    }


def write_ranking(
    database: Database, build: str, complex_: Complex, question: Question, ranking: Ranking
) -> None:
    """Store a centrality on its simplices, unless it is there: values never change."""
    if describe(question) in stored_rankings(database, build):
        return
    columns = {
        property_name(question): ranking.values,
        "component_size": ranking.component_sizes,
        # With the labels at hand, a page needs no look-up for each vertex.
        "labels": complex_.network.labels[complex_.levels[question.dim].vertices[ranking.rows]],
    }
    chunks = [
        ranking.rows[slice(*block)].tolist() for block in blocks_of(len(ranking.rows), _CHUNK)
    ]

    def finish(run: Run) -> None:
        about = {"key": _key(question), "about": json.dumps(describe(question))}
        run("write_ranking", build=build, chunks=chunks or [[]], total=len(ranking.rows), **about)

    values = [write_back.Values(question.dim, ranking.rows, columns)]
    write_back.write(database, build, _key(question), values, [property_name(question)], finish)


def stored_rankings(database: Database, build: str) -> list[dict[str, Any]]:
    """The centralities that were written back."""
    return [json.loads(record["about"]) for record in database.read("stored_rankings", build=build)]


def ranking_page(
    database: Database, name: str, question: Question, ascending: bool, limit: int, offset: int
) -> tuple[list[dict[str, Any]], int] | None:
    """A page of a stored centrality and its length; None unless all of it could be read."""
    if not can_store(question.alpha):
        return None
    for total, places, items in database.read(
        "ranking_page",
        name=name,
        format=migrations.FORMAT,
        dim=question.dim,
        key=_key(question),
        about=json.dumps(describe(question)),
        property=property_name(question),
        chunk=_CHUNK,
        ascending=ascending,
        limit=limit,
        offset=offset,
    ):
        if total is not None and len(items) == max(0, places) and not any(None in r for r in items):
            items.sort(reverse=ascending)
            return [dict(zip(_COLUMNS, row, strict=True)) for row in items], total
    return None


def _key(question: Question) -> str:
    return f"{question.dim}:{property_name(question)}"
