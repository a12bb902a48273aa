"""From a draft to a network: number the ids, settle the weights, simplify the edges."""

import math
from dataclasses import replace

import numpy as np

from metaplex.errors import InputError, braced, counted
from metaplex.network import counts, links, projection, totals, unused_links
from metaplex.network.draft import Draft
from metaplex.network.gaps import Gaps, totals_in_order
from metaplex.network.ids import NO_IDS, lookalike_notices, number_ids
from metaplex.network.network import UNUSED_LINKS, Members, Network
from metaplex.network.notice import Notice
from metaplex.network.recorded import RecordedEvents
from metaplex.network.weights import (
    check_range,
    listed_weights,
    sorted_members,
    with_members,
)
from metaplex.options import BuildOptions
from metaplex.registry import RULES
from metaplex.runtime.arrays import Bools, Floats, Ints, Texts


def assemble(draft: Draft, options: BuildOptions) -> Network:
    """Check a draft, and count in notices all that has to be dropped or merged."""
    notices = list(draft.notices)
    ids, (named, listed, owners) = number_ids(
        draft.names,
        draft.vertices.ids if draft.vertices else NO_IDS,
        draft.members.vertices if draft.members else NO_IDS,
    )
    if draft.exported_sizes is None:
        notices += lookalike_notices(draft.names)
    if (listed < 0).any():
        raise InputError(f"Vertex number {listed.argmin() + 1} has an empty id. Give it one.")
    repeats = len(listed) - int(np.count_nonzero(np.bincount(listed)))
    if repeats:
        notices.append(Notice("merged_vertices", f"Merged {counted(repeats, 'repeated id')}."))
    members = sorted_members(ids, owners, draft.members) if draft.members else None
    event_totals = totals_in_order(draft.event_totals, ids)
    diagonal = miscounted = events = None
    reads_events = RULES[options.rule].reads_events
    if draft.memberships:
        events = projection.record(named, draft, options, notices)
        event_totals = events.shared_totals(len(ids)).astype(np.float64)
        graph = links.Graph(np.empty((0, 2), np.int32), np.empty(0))
        if not reads_events:  # Such a rule links only the pairs that it admits.
            graph = projection.project(events, len(ids), options)
    else:
        graph, diagonal, miscounted = links.simple(ids, named, draft, options, notices)
    groups = None if draft.groups is None else _groups(ids, named, draft.groups)
    if draft.saved_events is not None:
        events, graph = projection.restore(ids, graph, draft, options, notices)
    elif groups and draft.group_rows and draft.exported_sizes is None:  # An export lists faces.
        events = RecordedEvents.of_groups(groups, draft.group_rows)
    uncut = graph if graph.weights is None else graph.only(graph.weights != 0)
    graph, cut = links.kept(graph, len(ids), draft, options, notices)
    taken = draft.taken
    if draft.unused_column and (kept := unused_links.merged(ids, named, draft, graph, options)):
        taken = taken | {UNUSED_LINKS: draft.unused_column[0]}
        graph, diagonal, miscounted = kept
        uncut = graph.only(np.asarray(graph.weights) != 0)
    weights = _weights(ids, listed, draft, members)
    gaps = Gaps.of_ids(draft.gaps, ids).marking("thinned", cut)
    if weights is None and diagonal is not None and len(uncut.edges) and not draft.weights_declined:
        if RULES[options.rule].reads_links:
            weights = totals.from_diagonal(ids, diagonal, uncut, options, notices)
        else:
            notices += totals.about_lost_diagonal(ids, diagonal, uncut, options)
        if weights is not None:
            gaps = gaps.marking("unweighed", np.isnan(weights))
            weights = np.nan_to_num(weights, nan=1)
    weighed_by_events = weights is None and draft.memberships is not None
    if weights is None:
        weights = np.ones(len(ids)) if event_totals is None else event_totals
        if not weighed_by_events:
            message = "No vertex weights were given, so every vertex weighs 1."
            notices.append(Notice("unit_weights", message))
            gaps = gaps.marking("unweighed", slice(None))
    network = Network(
        ids=ids,
        labels=_labels(ids, listed, draft),
        weights=weights,
        edges=graph.edges,
        link_weights=graph.weights,
        groups=groups,
        members=members,
        fractions=draft.fractions,
        taken=taken,
        recorded_gaps=gaps,
        event_totals=event_totals,
        origin=draft.origin,
        classifier_edition=draft.classifier_edition,
        events=events,
    )
    notices = [notice for notice in notices if notice != counts.SUGGESTION]  # An export's is stale.
    is_unused = events is None and not RULES[options.rule].reads_links
    if is_unused and counts.look_like_counts(network, graph.values):
        notices.append(counts.SUGGESTION)
    network = _with_doubts(network, draft, uncut, miscounted, options, notices)
    declared = np.full(len(ids), not len(listed) and not len(owners))
    declared[listed] = True
    declared[owners] = True
    isolated = network.weights == 0
    if not len(ids):
        raise _empty_error("it has no vertex. Give at least one edge or vertex")
    if weighed_by_events and isolated.all():
        how_to_fix = "Check that the ids tell members apart, and that some rows share an event"
        if any(notice.code == "large_events" for notice in notices):
            how_to_fix = "Raise max_event_size, which left out all that do"
        members_named = network.describe(isolated)
        raise _empty_error(f"no event holds two of its {members_named}. {how_to_fix}")
    if weighed_by_events and isolated.any():
        message = f"Dropped {network.describe(isolated)} with no shared event to weigh."
        notices.append(Notice("lone_vertices", message))
        network = restrict(network, ~isolated)
        declared = declared[~isolated]
    network = _settle_missing(network, declared, options, notices)
    if not len(network.ids):
        raise _empty_error(
            "no vertex has a positive weight, so all were dropped. Choose another weight, or set "
            "missing_weight to a number"
        )
    network = replace(network, notices=tuple(notices))
    if options.drop_lone_vertices and not reads_events:  # Such a rule has yet to link them.
        network = drop_isolated(network)
    check_range(network.ids, network.weights)
    return network


def restrict(network: Network, keep: Bools) -> Network:
    """The network on some of its vertices."""
    renumber = np.where(keep, np.cumsum(keep) - 1, -1).astype(np.int32)
    kept_edges = keep[network.edges].all(axis=1)
    members = network.members
    if members is not None:
        members = members.take(keep[members.vertices])
        members = members._replace(vertices=renumber[members.vertices])
    groups = None
    if network.groups is not None:
        groups = []
        for rows in network.groups:
            sizes = keep[rows].sum(axis=1)
            for size in np.unique(sizes[sizes > 0]):
                of_size = rows[sizes == size]
                groups.append(renumber[of_size[keep[of_size]]].reshape(-1, size))
    gaps = network.gaps.marking("trimmed", network.edges[~kept_edges])
    events = network.events
    if events is not None:  # They show the neighbours that `min_count` hides.
        gaps = gaps.marking("trimmed", events.companions(~keep))
        events = events.restricted(renumber)
    is_complete_graph = kept_edges.sum() == math.comb(int(keep.sum()), 2)
    pair_counts = network.link_weights
    if is_complete_graph and pair_counts is not None and counts.may_be_cut(network, pair_counts):
        # What is left no longer shows that weak pairs, with those who go, may be missing.
        gaps = gaps.marking("trimmed", slice(None))
    ids = network.ids[keep]
    return replace(
        network,
        recorded_gaps=Gaps(*(which[keep] for which in gaps)),
        event_totals=None if network.event_totals is None else network.event_totals[keep],
        ids=ids,
        labels=ids if network.labels is network.ids else network.labels[keep],
        weights=network.weights[keep],
        edges=renumber[network.edges[kept_edges]],
        link_weights=None if network.link_weights is None else network.link_weights[kept_edges],
        groups=groups,
        members=members,
        events=events,
    )


def drop_isolated(network: Network) -> Network:
    """The network without the vertices that have no edge, and with a notice of them."""
    linked = np.zeros(len(network.ids), bool)
    for rows in (network.edges, *(network.groups or ())):
        linked[rows] |= rows.shape[1] > 1
    if not linked.any():
        raise _empty_error(
            f"no edge joins any of its {network.describe(~linked)}, so all were dropped. Check the "
            "ids and any cut-off, or leave out drop_lone_vertices"
        )
    isolated = int((~linked).sum())
    if isolated:
        message = f"Dropped {counted(isolated, 'isolated vertex', 'isolated vertices')}."
        network = replace(network, notices=(*network.notices, Notice("lone_vertices", message)))
    return restrict(network, linked)


def _empty_error(cause: str) -> InputError:
    return InputError(f"The graph is empty: {cause}.", "empty_graph")


def _with_doubts(
    network: Network,
    draft: Draft,
    graph: links.Graph,
    miscounted: Ints | None,
    options: BuildOptions,
    notices: list[Notice],
) -> Network:
    """Mark where no proof may rest. Any rule does, since `derive` can change it to counts."""
    gaps = network.gaps
    if miscounted is not None:
        gaps = gaps.marking("unweighed", miscounted).marking("thinned", miscounted)
    column = draft.totals_column
    if column is not None:
        reason = totals.why_not_column(network.ids, network.weights, column, graph, options)
        if reason:
            gaps = gaps.marking("unweighed", slice(None))
        if RULES[options.rule].reads_links:
            notices.append(totals.column_notice(column, reason))
    return replace(network, recorded_gaps=gaps)


def _labels(ids: Texts, listed: Ints, draft: Draft) -> Texts:
    if draft.vertices is None or draft.vertices.labels is None:
        return ids
    given = draft.vertices.labels.to_numpy(zero_copy_only=False)
    labels = ids.copy()
    labels[listed[given != ""]] = given[given != ""]
    return labels


def _weights(ids: Texts, listed: Ints, draft: Draft, members: Members | None) -> Floats | None:
    given = draft.vertices.weights if draft.vertices else None
    if given is None and members is None:
        return None
    weights = np.full(len(ids), np.nan)
    if given is not None:
        weights = listed_weights(ids, listed, given)
    return weights if members is None else with_members(ids, weights, members)


def _groups(ids: Texts, named: Ints, groups: list[Ints]) -> list[Ints]:
    ordered = [np.sort(named[rows], axis=1) for rows in groups]
    for rows in ordered:
        if rows.shape[1] == 0 or (rows < 0).any():
            raise InputError("A simplex is empty or holds an empty id. Name each of its vertices.")
        repeats = (np.diff(rows, axis=1) == 0).any(axis=1)
        if repeats.any():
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
        return network.describe(which, shown=5)

    if options.missing_weight is None:
        causes = []
        if not declared.all():
            causes.append(f"The edges name {these(~declared)} unknown to the list of vertices.")
        faulty = missing & declared
        if faulty.any():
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
        members = members.take(~missing[members.vertices])
    weights = np.where(missing, options.missing_weight, network.weights)
    gaps = network.gaps.marking("unweighed", missing)
    return replace(network, weights=weights, members=members, recorded_gaps=gaps)
