"""Read a stored metaplex back into arrays, and check that it is as it was written."""

import json
from collections.abc import Iterable
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import chain, groupby, repeat
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from metaplex.core.complex import EVIDENCE_COLUMNS, EVIDENCE_KINDS, Complex, Outcome
from metaplex.core.contribution import weigh
from metaplex.errors import InputError
from metaplex.network.ids import as_ids, number_ids
from metaplex.network.network import Members, Network
from metaplex.network.notice import Notice
from metaplex.network.recorded import RecordedEvents
from metaplex.options import BuildOptions
from metaplex.runtime.arrays import Bits, Floats, Ints, Texts
from metaplex.store import checksums
from metaplex.store.columns import NUMERIC_COLUMNS, Batch, fetch
from metaplex.store.database import Database
from metaplex.store.events import read_events
from metaplex.store.heads import Head

_EVIDENCE = slice(-4, -1)


class StoredLevel(NamedTuple):
    """The stored simplices of one dimension: their vertices, and their `NUMERIC_COLUMNS`."""

    vertices: Ints
    numbers: Floats

    def column(self, name: str) -> Floats:
        """A writable view of one numeric property."""
        return self.numbers[:, NUMERIC_COLUMNS.index(name)]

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
    except (TypeError, ValueError, KeyError, IndexError, InputError):
        raise checksums.wrong_type_error() from None
    _check_weights(complex_, stored)
    return complex_, stored


def read_extras(database: Database, build: str) -> dict[str, Any]:
    """Read the `Network.extras` that were saved with a build. Format 1 has only the fractions."""
    for record in database.read("read_build", build=build):
        return {name: json.loads(text) for name, text in dict(record).items() if text}
    raise checksums.wrong_count_error()


def _read_network(database: Database, head: Head) -> tuple[Network, list[StoredLevel]]:
    with closing(fetch(database, head)) as batches:
        by_dim = (level for _, level in groupby(batches, key=attrgetter("dim")))
        vertices = list(next(by_dim))
        ids = np.concatenate([batch.ids.ravel() for batch in vertices])
        labels = np.concatenate([batch.labels for batch in vertices])
        index_of = {id_: index for index, id_ in enumerate(ids.tolist())}
        if len(index_of) < len(ids) or {*map(type, ids), *map(type, labels)} != {str}:
            raise checksums.wrong_type_error()
        stored = [_stored_level(level, index_of) for level in chain([vertices], by_dim)]
    simplices = [level.vertices for level in stored[1:]]
    links = stored[1].column("link_weight").copy() if simplices else None
    saved = read_events(database, head.build)
    network = Network(
        ids=ids,
        labels=labels,
        weights=stored[0].column("weight").copy(),
        edges=simplices[0] if simplices else np.empty((0, 2), np.int32),
        link_weights=None if links is None or np.isnan(links).all() else links,
        groups=simplices if head.summary["given"] else None,
        members=_parse_members([member for batch in vertices for member in batch.members]),
        taken=head.summary["input"],
        events=RecordedEvents.restored(saved, ids) if saved else None,
    )
    notices = [Notice(**notice) for notice in head.summary["notices"]]
    return network.with_extras(read_extras(database, head.build), notices), stored


def _stored_level(batches: Iterable[Batch], index_of: dict[str, int]) -> StoredLevel:
    """Join one dimension's batches. Each is numbered as it comes, so that its ids can be freed."""
    parts = [(_number_vertices(batch.ids, index_of), batch.numbers) for batch in batches]
    return StoredLevel(*map(np.concatenate, zip(*parts, strict=True)))


def _number_vertices(ids: Texts, index_of: dict[str, int]) -> Ints:
    indices = map(index_of.get, ids.ravel().tolist(), repeat(-1))
    vertices = np.fromiter(indices, np.int32, ids.size).reshape(ids.shape)
    if (vertices < 0).any():
        raise checksums.edited_simplex_error(ids[vertices.min(axis=1).argmin()])
    return vertices


def _parse_members(rows: list[list[Any]]) -> Members | None:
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
