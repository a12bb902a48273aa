"""Recover a draft from a metaplex that was edited by hand, so that it can be built again."""

from collections import Counter, defaultdict
from contextlib import suppress
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from metaplex.network.draft import Draft, MemberRows, VertexRows
from metaplex.network.gaps import gaps_in
from metaplex.network.ids import as_id, as_ids
from metaplex.network.network import Fraction, Origin
from metaplex.network.notice import Notice
from metaplex.store import checksums, reader
from metaplex.store.database import Database
from metaplex.store.events import read_events
from metaplex.store.heads import Head

Ids = frozenset[str]


def recover_draft(database: Database, head: Head) -> Draft:
    """Read a build's vertices and edges as they now are.

    An edge is any simplex that CONTAINS two vertices. Higher simplices are kept only if they were
    given, not inferred.
    """
    vertices = database.read("remaining_vertices", build=head.build)
    index_of = {record["node"]: index for index, record in enumerate(vertices)}
    ids = [as_id(record["id"]) for record in vertices]
    links = [link for link in database.read("remaining_edges", build=head.build) if link["ends"]]
    intact_links = [link for link in links if len(link["ends"]) == 2]
    edges = np.array([[index_of[end] for end in link["ends"]] for link in intact_links], np.int32)
    weights = _as_floats([record["weight"] for record in vertices])
    link_weights = _as_floats([link["weight"] for link in intact_links])
    extras: dict[str, Any] = {}
    with suppress(checksums.EditedError, ValueError):
        extras = reader.read_extras(database, head.build)
    saved_events = None
    with suppress(checksums.EditedError):
        saved_events = read_events(database, head.build)
    draft = Draft(
        names=as_ids(ids),
        edges=edges.reshape(-1, 2),
        link_weights=None if np.isnan(link_weights).all() else link_weights,
        vertices=VertexRows(as_ids(ids), as_ids([record["label"] for record in vertices]), weights),
        members=_recover_members(vertices, ids, weights.tolist()),
        notices=[Notice("rebuilt", "Built again from the vertices and edges in Neo4j.")],
        taken=head.summary["input"],
        exported_sizes=[],  # Its link weights were already interpreted when it was first built.
        gaps=extras.get("gaps") or gaps_in(Notice(**notice) for notice in head.summary["notices"]),
        saved_events=saved_events,
        event_totals=extras.get("tallied"),
        origin=Origin(**extras["origin"]) if extras.get("origin") else None,
    )
    _record_deletions(draft, vertices, ids, links, len(vertices) < head.counts[0])
    simplices = {frozenset(ids[end] for end in pair) for pair in draft.edges.tolist()}
    if head.summary["given"]:
        draft.groups = _recover_given_simplices(database, head, ids, simplices)
    draft.fractions = _recover_fractions(extras.get("fractions", []), simplices)
    return draft


def _as_floats(values: list[Any]) -> Any:
    """Convert property values to numbers, with NaN for whatever is not one."""
    plain = [value if isinstance(value, int | float | str) else None for value in values]
    return pd.to_numeric(pd.Series(plain, dtype=object), errors="coerce").to_numpy(np.float64)


def _recover_members(
    vertices: list[Any], ids: list[str], weights: list[float]
) -> MemberRows | None:
    """Scale each vertex's members to its present weight, keeping their proportions."""
    rows: list[tuple[Any, ...]] = []
    for record, id_, weight in zip(vertices, ids, weights, strict=True):
        if record["members"] and weight > 0:
            names, member_weights = zip(*record["members"], strict=True)
            shares = _as_floats(list(member_weights))
            scaled = shares * (weight / shares.sum())
            rows += zip([id_] * len(names), names, scaled, strict=True)
    if not rows:
        return None
    owners, names, amounts = zip(*rows, strict=True)
    return MemberRows(as_ids(owners), as_ids(names), np.array(amounts))


def _record_deletions(
    draft: Draft, vertices: list[Any], ids: list[str], links: list[Any], vertices_deleted: bool
) -> None:
    """Record which vertices lost a neighbour or an edge.

    The counts rule must know this, or it would take a deleted edge as proof that two vertices never
    met.
    """
    present = set(ids)
    kept = Counter[str]()  # Each vertex's intact edges.
    cut_off = Counter[str]()  # Its edges whose other end was deleted.
    for link in links:
        if len(link["ends"]) == 2:
            kept.update(link["ends"])
        elif vertices_deleted and not present.issuperset(map(as_id, link["vertices"] or ())):
            cut_off.update(link["ends"])
    losses = defaultdict(list)
    for record, id_ in zip(vertices, ids, strict=True):
        node = record["node"]
        stored_degree = record["upper_degree"]
        if cut_off[node]:
            losses["trimmed"].append(id_)
        if isinstance(stored_degree, int) and kept[node] + cut_off[node] < stored_degree:
            losses["thinned"].append(id_)
    for kind, lost in losses.items():
        earlier = draft.gaps.get(kind) or []
        if earlier is not True:  # True already stands for every vertex.
            draft.gaps[kind] = [*earlier, *lost]


def _recover_given_simplices(
    database: Database, head: Head, ids: list[str], simplices: set[Ids]
) -> list[Any]:
    """Return the stored simplices that still have all their faces, and add them to `simplices`."""
    index_of = {id_: index for index, id_ in enumerate(ids)}
    groups = []
    for dim in range(2, head.dim + 1):
        stored = database.read("remaining_simplices", build=head.build, dim=dim)
        sets = {frozenset(map(as_id, record["vertices"] or ())) for record in stored}
        kept = [
            simplex
            for simplex in sets
            if len(simplex) > dim and all(simplex - {vertex} in simplices for vertex in simplex)
        ]
        simplices.update(kept)
        if kept:
            groups.append(
                np.array([[index_of[id_] for id_ in simplex] for simplex in kept], np.int32)
            )
    return groups


def _recover_fractions(rows: list[Any], simplices: set[Ids]) -> tuple[Fraction, ...]:
    """Drop the fractions of each face that has lost a coface, so that it splits by default."""
    fractions = [Fraction(tuple(face), tuple(simplex), share) for face, simplex, share in rows]
    stale = {
        frozenset(entry.face)
        for entry in fractions
        if not simplices.issuperset(map(frozenset, combinations(entry.simplex, 2)))
    }
    return tuple(entry for entry in fractions if frozenset(entry.face) not in stale)
