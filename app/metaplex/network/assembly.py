"""From a draft to a network: number the ids, settle the weights, simplify the edges."""

from dataclasses import replace

import numpy as np

from metaplex.errors import InputError, braced, counted, first_few
from metaplex.network import counts
from metaplex.network.draft import Draft
from metaplex.network.gaps import Gaps
from metaplex.network.ids import as_ids, number
from metaplex.network.network import Members, Network
from metaplex.network.notice import Notice
from metaplex.network.weights import (
    HEAVIEST,
    check_range,
    listed_weights,
    sorted_members,
    with_members,
)
from metaplex.options import BuildOptions
from metaplex.runtime.arrays import Bools, Floats, Ints, Texts, run_starts


def assemble(draft: Draft, options: BuildOptions) -> Network:
    """Check a draft, and count in notices all that has to be dropped or merged."""
    notices = list(draft.notices)
    ids, (named, listed, owners) = number(
        draft.names,
        draft.vertices.ids if draft.vertices else as_ids([]),
        draft.members.vertices if draft.members else as_ids([]),
    )
    if (listed < 0).any():
        raise InputError(f"Vertex number {listed.argmin() + 1} has an empty id. Give it one.")
    if repeats := len(listed) - int(np.count_nonzero(np.bincount(listed))):
        notices.append(Notice("merged_vertices", f"Merged {counted(repeats, 'repeated id')}."))
    members = sorted_members(ids, owners, draft.members) if draft.members else None
    ends = named.take(draft.edges.T)
    edges, link_weights = _simple_edges(ids, ends, draft, options, notices)
    unweighted = members is None and (draft.vertices is None or draft.vertices.weights is None)
    network = Network(
        ids=ids,
        labels=_labels(ids, listed, draft),
        weights=_weights(ids, listed, draft, members, notices),
        edges=edges,
        link_weights=link_weights,
        groups=None if draft.groups is None else _groups(ids, named, draft.groups),
        members=members,
        fractions=draft.fractions,
        taken=draft.taken,
        recorded_gaps=Gaps.of_ids(draft.gaps | ({"unweighed": True} if unweighted else {}), ids),
    )
    notices = [notice for notice in notices if notice != counts.SUGGESTION]
    if options.rule != "counts" and counts.looks_like_counts(network, draft, ends):
        notices.append(counts.SUGGESTION)
    declared = np.full(len(ids), not len(listed) and not len(owners))
    declared[listed] = declared[owners] = True
    network = _settle_missing(network, declared, options, notices)
    if options.drop_lone_vertices:
        network = _drop_lone(network, notices)
    if not len(network.ids):
        raise InputError(
            "The graph is empty: it has no vertex"
            + (" left. Drop fewer." if len(ids) else ". Give at least one edge or vertex."),
            "empty_graph",
        )
    check_range(network.ids, network.weights)
    return replace(network, notices=tuple(notices))


def restrict(network: Network, keep: Bools) -> Network:
    """The network on some of its vertices."""
    renumber = np.where(keep, np.cumsum(keep) - 1, -1).astype(np.int32)
    kept_edges = keep[network.edges].all(axis=1)
    members, groups = network.members, None
    if members is not None:
        own = keep[members.vertices]
        members = Members(renumber[members.vertices[own]], members.names[own], members.weights[own])
    if network.groups is not None:
        groups = []
        for rows in network.groups:
            sizes = keep[rows].sum(axis=1)
            for size in np.unique(sizes[sizes > 0]):
                alike = rows[sizes == size]
                groups.append(renumber[alike[keep[alike]]].reshape(-1, size))
    gaps = network.gaps.marking("trimmed", network.edges[~kept_edges])
    return replace(
        network,
        recorded_gaps=Gaps(*(which[keep] for which in gaps)),
        ids=network.ids[keep],
        labels=network.labels[keep],
        weights=network.weights[keep],
        edges=renumber[network.edges[kept_edges]],
        link_weights=None if network.link_weights is None else network.link_weights[kept_edges],
        groups=groups,
        members=members,
    )


def _labels(ids: Texts, listed: Ints, draft: Draft) -> Texts:
    if draft.vertices is None or draft.vertices.labels is None:
        return ids
    given = draft.vertices.labels.to_numpy(zero_copy_only=False)
    labels = ids.copy()
    labels[listed[given != ""]] = given[given != ""]
    return labels


def _weights(
    ids: Texts, listed: Ints, draft: Draft, members: Members | None, notices: list[Notice]
) -> Floats:
    given = draft.vertices.weights if draft.vertices else None
    if given is None and members is None:
        notices.append(Notice("unit_weights", "No weights were given, so every vertex weighs 1."))
        return np.ones(len(ids))
    weights = np.full(len(ids), np.nan)
    if given is not None:
        weights = listed_weights(ids, listed, given)
    return weights if members is None else with_members(ids, weights, members)


def _simple_edges(
    ids: Texts, ends: Ints, draft: Draft, options: BuildOptions, notices: list[Notice]
) -> tuple[Ints, Floats | None]:
    low, high = np.minimum(*ends), np.maximum(*ends)
    if halves := int(((low < 0) & (high >= 0)).sum()):
        message = f"Read {counted(halves, 'row')} with one end only as a vertex, not an edge."
        notices.append(Notice("half_edges", message))
    if (loops := (low == high) & (low >= 0)).any():
        message = f"Dropped {counted(int(loops.sum()), 'loop')} ({first_few(ids[low[loops]], 3)})."
        notices.append(Notice("loops", message))
    proper = (low >= 0) & (low != high)
    keys = (low.astype(np.int64) << 32 | high)[proper]
    weights = None if draft.link_weights is None else draft.link_weights[proper]
    if weights is None:
        if (keys[1:] < keys[:-1]).any():
            keys.sort()
    else:
        order = np.lexsort((weights, keys))
        keys, weights = keys[order], weights[order]
    starts = run_starts(keys)
    if options.rule == "counts" and _is_mirrored(ends[:, proper], weights, starts):
        message = "Each pair is listed both ways with the same count, which was taken once."
        notices.append(Notice("merged_edges", message))
        options = replace(options, merge_links="max")
    elif merged := len(keys) - len(starts):
        how = "" if weights is None else f", taking the {options.merge_links} of their weights"
        message = f"Merged {counted(merged, 'repeated or reversed edge')}{how}."
        notices.append(Notice("merged_edges", message))
    edges = np.empty((len(starts), 2), np.int32)
    keys = keys.take(starts)
    edges[:, 0], edges[:, 1] = keys >> 32, keys & 0xFFFFFFFF
    return edges, None if weights is None else _merge_links(ids, edges, weights, starts, options)


def _is_mirrored(ends: Ints, weights: Floats | None, starts: Ints) -> bool:
    """Whether the rows are a symmetric matrix's cells. Adding those up would double each count."""
    if weights is None or not len(starts) or len(weights) != 2 * len(starts):
        return False
    directed = np.unique(ends[0].astype(np.int64) << 32 | ends[1])
    return len(directed) == len(weights) and bool((weights[::2] == weights[1::2]).all())


def _merge_links(
    ids: Texts, edges: Ints, weights: Floats, starts: Ints, options: BuildOptions
) -> Floats:
    combine = {"max": np.maximum, "min": np.minimum}.get(options.merge_links, np.add)
    with np.errstate(all="ignore"):
        merged: Floats = combine.reduceat(weights, starts)
    if options.merge_links == "mean":
        merged /= np.diff(starts, append=len(weights))
    if (faulty := ~(np.abs(merged) <= HEAVIEST)).any():
        raise InputError(
            f"The link weight of {counted(int(faulty.sum()), 'edge')} is missing or not finite, "
            f"first that of {braced(ids[edges[faulty.argmax()]])}. Give every edge one, or none.",
            "invalid_link_weight",
        )
    return merged


def _groups(ids: Texts, named: Ints, groups: list[Ints]) -> list[Ints]:
    ordered = [np.sort(named[rows], axis=1) for rows in groups]
    for rows in ordered:
        if rows.shape[1] == 0 or (rows < 0).any():
            raise InputError("A simplex is empty or holds an empty id. Name each of its vertices.")
        if (repeats := (np.diff(rows, axis=1) == 0).any(axis=1)).any():
            simplex = braced(ids[rows[repeats.argmax()]])
            raise InputError(f"The simplex {simplex} repeats a vertex. Name each only once.")
    return ordered


def _settle_missing(
    network: Network, declared: Bools, options: BuildOptions, notices: list[Notice]
) -> Network:
    missing = ~(declared & np.isfinite(network.weights) & (network.weights > 0))
    if not missing.any():
        return network

    def these(which: Bools) -> str:
        count = counted(int(which.sum()), "vertex", "vertices")
        return f"{count} ({first_few(network.ids[which])})"

    if options.missing_weight is None:
        causes = []
        if not declared.all():
            causes.append(f"The edges name {these(~declared)} unknown to the list of vertices.")
        if (faulty := missing & declared).any():
            causes.append(
                f"The weight of {these(faulty)} is missing, zero, negative or not finite."
            )
        raise InputError(
            f"{' '.join(causes)} Mend the data, or set missing_weight to 'drop' or to a number.",
            "invalid_weight" if declared.all() else "unknown_vertex",
        )
    if options.missing_weight == "drop":
        kept = restrict(network, ~missing)
        lost = counted(len(network.edges) - len(kept.edges), "edge")
        message = f"Dropped {these(missing)} with no positive weight, and {lost} with them."
        notices.append(Notice("dropped_vertices", message))
        return kept
    message = (
        f"Gave the weight {options.missing_weight:g} to {these(missing)} with no positive one."
    )
    notices.append(Notice("filled_weights", message))
    members = network.members
    if members is not None:  # Members that add up to nothing would contradict the new weight.
        members = Members(*(column[~missing[members.vertices]] for column in members))  # type: ignore[arg-type]
    weights = np.where(missing, options.missing_weight, network.weights)
    gaps = network.gaps.marking("unweighed", missing)
    return replace(network, weights=weights, members=members, recorded_gaps=gaps)


def _drop_lone(network: Network, notices: list[Notice]) -> Network:
    linked = np.zeros(len(network.ids), bool)
    for rows in (network.edges, *(network.groups or ())):
        linked[rows] |= rows.shape[1] > 1
    if lone := int((~linked).sum()):
        message = f"Dropped {counted(lone, 'lone vertex', 'lone vertices')}."
        notices.append(Notice("lone_vertices", message))
    return restrict(network, linked)
