"""Read a stored metaplex back into arrays, for computing."""

import json
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from metaplex.core.complex import Complex, Evidence, Tally
from metaplex.core.construction import weigh
from metaplex.errors import ConflictError
from metaplex.network.gaps import Gaps, gaps_in, tally_of
from metaplex.network.ids import as_ids, number
from metaplex.network.network import Fraction, Members, Network
from metaplex.network.notice import Notice
from metaplex.options import BuildOptions
from metaplex.runtime.arrays import Ints
from metaplex.runtime.parallel import blocks_of
from metaplex.runtime.progress import report
from metaplex.store.database import Database

_BATCH = 20_000


def read_complex(database: Database, build: str, summary: dict[str, Any], most: int) -> Complex:
    """The stored simplices, with the stored vertex weights spread over them as at first.

    `most` limits the simplices of whatever is built from it.
    """
    counts = [row["simplices"] for row in summary["dimensions"] if row["simplices"]]
    batches = list(_batches(database, build, 0, counts))
    ids, labels, weights, members = (
        list(chain.from_iterable(batch[key] for batch in batches))
        for key in ("ids", "labels", "weights", "members")
    )
    numbering = pd.Index(ids, dtype=object)
    simplices: list[Ints] = []
    link_weights: list[float] = []
    evidence: dict[int, Evidence] = {}
    for dim in range(1, len(counts)):
        parts, columns = [], {name: [] for name in Evidence._fields}  # type: ignore[var-annotated]
        for batch in _batches(database, build, dim, counts):
            flat = pd.Index(list(chain.from_iterable(batch["vertices"])), dtype=object)
            parts.append(numbering.get_indexer(flat))
            link_weights += batch["link_weights"]
            for name, column in columns.items():
                column.append(np.array(batch[name]))
        if len(columns["probability"][0]):
            evidence[dim] = Evidence(*map(np.concatenate, columns.values()))
        simplices.append(np.concatenate(parts).astype(np.int32).reshape(-1, dim + 1))
    notices = tuple(Notice(**notice) for notice in summary["notices"])
    fractions, gaps, tallied = _given_with(database, build)
    network = Network(
        ids=np.array(ids, object),
        labels=np.array(labels, object),
        weights=np.array(weights, np.float64),
        edges=simplices[0] if simplices else np.empty((0, 2), np.int32),
        link_weights=np.array(link_weights, np.float64) if link_weights else None,
        groups=simplices if summary["given"] else None,
        members=_members(members),
        fractions=fractions,
        taken=summary["input"],
        recorded_gaps=Gaps.of_ids(gaps or gaps_in(notices), numbering),
        tallied=tally_of(tallied, ids),
    )
    options = BuildOptions(**summary["options"], max_simplices=most)
    tallies = {
        row["dim"]: Tally(row["candidates"], row["threshold"], row["ties"])
        for row in summary["dimensions"]
        if row["candidates"]
    }
    levels = tuple(
        replace(level, evidence=evidence.get(dim))
        for dim, level in enumerate(weigh(network, options, simplices))
    )
    return Complex(network, options, levels, tallies, notices)


def _batches(database: Database, build: str, dim: int, counts: list[int]) -> Iterator[Any]:
    query, key = ("read_simplices", "vertices") if dim else ("read_vertices", "ids")
    for first, stop in blocks_of(counts[dim], _BATCH):
        report("Loading from Neo4j", sum(counts[:dim]) + first, sum(counts))
        (batch,) = database.read(query, build=build, dim=dim, first=first, stop=stop)
        if len(batch[key]) != stop - first:
            raise _incomplete()
        yield batch


def _members(by_vertex: list[list[Any]]) -> Members | None:
    rows = [(vertex, *member) for vertex, own in enumerate(by_vertex) for member in own]
    if not rows:
        return None
    vertices, names, weights = zip(*rows, strict=True)
    distinct, (numbers,) = number(as_ids(names))
    order = np.lexsort((numbers, vertices))
    return Members(np.array(vertices)[order], distinct[numbers[order]], np.array(weights)[order])


def _given_with(database: Database, build: str) -> tuple[tuple[Fraction, ...], Any, Any]:
    """The explicit fractions, the gaps and the tally. Format 1 has only the first."""
    found = database.read("read_build", build=build)
    if not found:
        raise _incomplete()
    rows, gaps, tallied = (json.loads(text or "null") for text in found[0])
    fractions = (Fraction(tuple(face), tuple(simplex), share) for face, simplex, share in rows)
    return tuple(fractions), gaps, tallied


def _incomplete() -> ConflictError:
    return ConflictError(
        "Some of this metaplex's nodes are no longer in Neo4j. Build it again.", "changed"
    )
