"""Read a stored metaplex back into arrays, and check that it is as it was written."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from metaplex.core.complex import EVIDENCE_COLUMNS, EVIDENCE_KINDS, Complex, Outcome
from metaplex.core.contribution import weigh
from metaplex.errors import InputError
from metaplex.network.ids import as_ids, number_ids
from metaplex.network.network import Members, Network
from metaplex.network.notice import Notice
from metaplex.network.recorded import RecordedEvents
from metaplex.options import BuildOptions
from metaplex.runtime.arrays import Bits, Floats, Ints
from metaplex.runtime.progress import report
from metaplex.store import checksums
from metaplex.store.batches import Batches
from metaplex.store.database import Database
from metaplex.store.events import read_events
from metaplex.store.heads import Head

_BATCH_SIZE = 20_000
_NUMERIC_COLUMNS = (*checksums.covered_properties("counts"), "seal", "faces")
"""The first entries of a row of `read_simplices` and `read_vertices`. The observed rule's
evidence takes the places of the counts rule's."""
_EVIDENCE = slice(-5, -2)


class StoredLevel(NamedTuple):
    """The stored simplices of one dimension: their vertices, and their `_NUMERIC_COLUMNS`."""

    vertices: Ints
    numbers: Floats

    def column(self, name: str) -> Floats:
        """A writable view of one numeric property."""
        return self.numbers[:, _NUMERIC_COLUMNS.index(name)]

    def compute_checksums(self, vertex_hashes: Bits) -> Ints:
        """Compute the checksums that these values should have."""
        return checksums.compute(vertex_hashes[self.vertices], self.numbers[:, : _EVIDENCE.stop])


def read_complex(
    database: Database, head: Head, max_simplices: int
) -> tuple[Complex, list[StoredLevel]]:
    """Read the stored simplices, and spread the stored vertex weights over them again.

    `max_simplices` limits whatever is later derived from the complex.
    """
    try:
        network, stored = _read_network(database, head)
        if head.format > 1:
            _check_checksums(network, stored)
        complex_ = _rebuild_weights(network, stored, head.summary, max_simplices)
    except (TypeError, ValueError, KeyError, IndexError, InputError, pd.errors.InvalidIndexError):
        raise checksums.wrong_type_error() from None
    _check_weights(complex_, stored)
    return complex_, stored


def read_extras(database: Database, build: str) -> dict[str, Any]:
    """Read the `Network.extras` that were saved with a build. Format 1 has only the fractions."""
    for record in database.read("read_build", build=build):
        return {name: json.loads(text) for name, text in dict(record).items() if text}
    raise checksums.wrong_count_error()


def _read_network(database: Database, head: Head) -> tuple[Network, list[StoredLevel]]:
    rows = list(chain.from_iterable(_read_batches(database, head, 0)))
    vertex_lists, ids, labels, members = zip(
        *(row[len(_NUMERIC_COLUMNS) :] for row in rows), strict=True
    )
    for vertex_list, id_, label in zip(vertex_lists, ids, labels, strict=True):
        if vertex_list != [id_] or not isinstance(id_, str) or not isinstance(label, str):
            raise checksums.edited_simplex_error([id_])
    vertex_index = pd.Index(ids, dtype=object)
    stored = [StoredLevel(np.arange(len(ids), dtype=np.int32)[:, None], _numeric_columns(rows))]
    for dim in range(1, head.dim + 1):
        parts = [
            _parse_batch(rows, vertex_index, dim) for rows in _read_batches(database, head, dim)
        ]
        stored.append(StoredLevel(*map(np.concatenate, zip(*parts, strict=True))))
    simplices = [level.vertices for level in stored[1:]]
    links = stored[1].column("link_weight").copy() if simplices else None
    saved = read_events(database, head.build)
    network = Network(
        ids=np.array(ids, object),
        labels=np.array(labels, object),
        weights=stored[0].column("weight").copy(),
        edges=simplices[0] if simplices else np.empty((0, 2), np.int32),
        link_weights=None if links is None or np.isnan(links).all() else links,
        groups=simplices if head.summary["given"] else None,
        members=_parse_members(members),
        taken=head.summary["input"],
        events=RecordedEvents.restored(saved, np.array(ids, object)) if saved else None,
    )
    notices = [Notice(**notice) for notice in head.summary["notices"]]
    return network.with_extras(read_extras(database, head.build), notices), stored


def _read_batches(database: Database, head: Head, dim: int) -> Iterator[list[list[Any]]]:
    query = "read_simplices" if dim else "read_vertices"
    counts = head.counts
    evidence = checksums.evidence_properties(head.rule)

    def read(part: slice) -> list[list[Any]]:
        report("Loading from Neo4j", sum(counts[:dim]) + part.start, sum(counts))
        ((rows,),) = database.read(
            query, build=head.build, dim=dim, first=part.start, stop=part.stop, evidence=evidence
        )
        rows.sort(key=lambda row: row[0])
        if [row[0] for row in rows] != list(range(part.start, part.stop)):
            raise checksums.wrong_count_error()
        return rows  # type: ignore[no-any-return]

    return Batches(_BATCH_SIZE).run_over(0, counts[dim], read)


def _numeric_columns(rows: list[list[Any]]) -> Floats:
    """Copy the rows' numbers into an array.

    Each row's slice is dropped at once, because keeping them all would often wake Python's garbage
    collector.
    """
    cells = chain.from_iterable(row[: len(_NUMERIC_COLUMNS)] for row in rows)
    return np.fromiter(cells, np.float64).reshape(len(rows), len(_NUMERIC_COLUMNS))


def _parse_batch(rows: list[list[Any]], vertex_index: pd.Index, dim: int) -> StoredLevel:
    flat = pd.Index([id_ for row in rows for id_ in row[-1]], dtype=object)
    vertices = vertex_index.get_indexer(flat).astype(np.int32).reshape(len(rows), dim + 1)
    part = StoredLevel(vertices, _numeric_columns(rows))
    if (part.column("faces") != dim + 1).any():
        raise checksums.wrong_count_error()
    with_unknown_vertex = np.flatnonzero((vertices < 0).any(axis=1))
    if len(with_unknown_vertex):
        raise checksums.edited_simplex_error(rows[with_unknown_vertex[0]][-1])
    return part


def _parse_members(by_vertex: Sequence[list[Any]]) -> Members | None:
    rows = [(vertex, *member) for vertex, members in enumerate(by_vertex) for member in members]
    if not rows:
        return None
    vertices, names, weights = map(partial(np.array, dtype=object), zip(*rows, strict=True))
    distinct, (numbers,) = number_ids(as_ids(names))
    owners = vertices.astype(np.int64)
    order = np.lexsort((numbers, owners))
    return Members(owners[order], distinct[numbers[order]], weights.astype(np.float64)[order])


def _rebuild_weights(
    network: Network, stored: list[StoredLevel], summary: dict[str, Any], max_simplices: int
) -> Complex:
    options = BuildOptions(**summary["options"], max_simplices=max_simplices)
    levels = weigh(network, options, [level.vertices for level in stored[1:]])
    names = checksums.evidence_properties(options.rule)
    for dim, level in enumerate(stored):
        columns = level.numbers[:, _EVIDENCE].T
        if not np.isnan(columns).all():
            pairs = zip(names, columns, strict=True)
            typed = [column.astype(EVIDENCE_COLUMNS[name]) for name, column in pairs]
            levels[dim] = replace(levels[dim], evidence=EVIDENCE_KINDS[names](*typed))
    outcomes = {
        row["dim"]: Outcome(row["candidates"], row["threshold"], row["ties"])
        for row in summary["dimensions"]
        if row["candidates"]
    }
    notices = tuple(Notice(**notice) for notice in summary["notices"])
    return Complex(network, options, tuple(levels), outcomes, notices)


def _check_checksums(network: Network, stored: list[StoredLevel]) -> None:
    vertex_hashes = checksums.hash_vertices(network.ids, network.labels)
    for level in stored:
        edited = np.flatnonzero(level.compute_checksums(vertex_hashes) != level.column("seal"))
        if len(edited):
            raise checksums.edited_simplex_error(network.ids[level.vertices[edited[0]]])


def _check_weights(complex_: Complex, stored: list[StoredLevel]) -> None:
    """Compare the recomputed weights and degrees with the stored ones.

    This catches what checksums cannot: they do not cover members or options, and format 1 has none.
    """
    network = complex_.network
    weights = [level.weights for level in complex_.levels]
    if members := network.members:
        sums = np.bincount(members.vertices, members.weights, len(network.ids))
        weights[0] = np.where(np.isin(np.arange(len(sums)), members.vertices), sums, weights[0])
    for dim, (recomputed, level) in enumerate(zip(weights, stored, strict=True)):
        same = np.isclose(recomputed, level.column("weight"), rtol=1e-6, atol=0)
        same &= level.column("upper_degree") == complex_.upper_degrees[dim]
        same &= level.column("facet") == complex_.facets(dim)
        if not same.all():
            raise checksums.edited_simplex_error(network.ids[level.vertices[same.argmin()]])
