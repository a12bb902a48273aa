"""From rows of edges to a simple graph: drop loops, merge repeats, and cut by link weight."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from metaplex.errors import InputError, braced, counted, first_few, quoted
from metaplex.network import repeats
from metaplex.network.draft import Draft
from metaplex.network.notice import Notice
from metaplex.network.repeats import SAME_WITHIN, Convention
from metaplex.network.weights import HEAVIEST
from metaplex.options import BuildOptions
from metaplex.registry import RULES
from metaplex.runtime.arrays import Bools, Floats, Ints, Texts, run_starts

_UNUSED_WEIGHTS = Notice(
    "unused_link_weights",
    "The link weights change no weight and no centrality, since a vertex splits its weight equally "
    "among its edges. To split it by them, set contribution to 'proportional'.",
)


class Graph(NamedTuple):
    """Sorted edges, with their link weights, or with a column that was not taken for those."""

    edges: Ints
    weights: Floats | None
    unused_values: Floats | None = None

    @property
    def values(self) -> Floats | None:
        """Whichever of the two there is."""
        return self.weights if self.unused_values is None else self.unused_values

    def only(self, keep: Bools) -> "Graph":
        """Some of the edges."""
        return Graph(self.edges[keep], *(None if one is None else one[keep] for one in self[1:]))


class Simplified(NamedTuple):
    """A simple graph, and what its rows said besides."""

    graph: Graph
    diagonal: Floats | None = None
    """Under counts, the weight of each vertex's loop: 0 if it has none, NaN if it is unclear."""
    miscounted: Ints | None = None
    """Under other rules, the edges whose rows were merged as the counts rule would not have."""


def simple(
    ids: Texts, named: Ints, draft: Draft, options: BuildOptions, notices: list[Notice]
) -> Simplified:
    """The draft's rows, whose names have the numbers `named`, as simple edges."""
    ends = named.take(draft.edges.T)
    low, high = np.minimum(*ends), np.maximum(*ends)
    if halves := int(((low < 0) & (high >= 0)).sum()):
        message = f"Read {counted(halves, 'row')} with one end only as a vertex, not an edge."
        notices.append(Notice("half_edges", message))
    if (loops := (low == high) & (low >= 0)).any():
        message = f"Dropped {counted(int(loops.sum()), 'loop')} ({first_few(ids[low[loops]], 3)})."
        notices.append(Notice("loops", message))
    proper = (low >= 0) & (low != high)
    keys = (low.astype(np.int64) << 32 | high)[proper]
    values = draft.unused_column[1] if draft.unused_column else draft.link_weights
    if values is None:
        if (keys[1:] < keys[:-1]).any():
            keys.sort()
    else:
        values = np.abs(values[proper]) if options.absolute_links else values[proper]
        order = np.argsort(keys) if draft.unused_column else np.lexsort((values, keys))
        keys, values = keys[order], values[order]
    starts = run_starts(keys)
    edges = np.empty((len(starts), 2), np.int32)
    edges[:, 0], edges[:, 1] = keys.take(starts) >> 32, keys.take(starts) & 0xFFFFFFFF
    weights = None if draft.unused_column else values
    has_repeats = len(keys) > len(starts)
    if RULES[options.rule].reads_links and draft.groups is None and not draft.unused_column:
        convention = Convention(options.merge_links or "once", "")
        if has_repeats:
            convention = _counts_convention(ids, ends, proper, draft, options)
            notices.append(Notice("merged_edges", convention.message))
        if weights is None and has_repeats and convention.merging == "sum":
            weights = np.ones(len(keys))
        if weights is None:
            return Simplified(Graph(edges, None))
        weights = _merged(ids, edges, weights, starts, convention.merging)
        if convention.both_ways and convention.merging == "sum":
            weights /= 2
        diagonal = _diagonal(len(ids), ends, loops, draft, convention.merging)
        return Simplified(Graph(edges, weights), diagonal)

    merging: str = options.merge_links or "sum"
    if options.cuts_links and _is_mirrored(ends[:, proper], weights, starts):
        notices.append(Notice("merged_edges", repeats.MIRRORED.message))
        merging = "max"
    elif has_repeats:
        how = "" if weights is None else f", taking the {merging} of their weights"
        message = f"Merged {counted(len(keys) - len(starts), 'repeated or reversed edge')}{how}."
        notices.append(Notice("merged_edges", message))
    if weights is None:
        unused_values = None if values is None else np.fmax.reduceat(values, starts)
        return Simplified(Graph(edges, None, unused_values))
    graph = Graph(edges, _merged(ids, edges, weights, starts, merging))
    if has_repeats and merging == "sum":
        found = repeats.recognise(_rows(ends, proper, draft, options), options.merge_links, False)
        if found is None or found.merging != "sum" or found.both_ways:
            return Simplified(graph, miscounted=edges[np.diff(starts, append=len(keys)) > 1])
    return Simplified(graph)


def _rows(ends: Ints, proper: Bools, draft: Draft, options: BuildOptions) -> repeats.Rows:
    """The rows that are edges. Without link weights, each weighs 1."""
    sources, targets = ends[:, proper]
    pairs = np.minimum(sources, targets).astype(np.int64) << 32 | np.maximum(sources, targets)
    weights = np.ones(len(pairs)) if draft.link_weights is None else draft.link_weights[proper]
    if options.absolute_links:
        weights = np.abs(weights)
    periods = None if draft.periods is None else draft.periods[proper]
    return repeats.Rows.of(pairs, sources > targets, weights, periods)


def _counts_convention(
    ids: Texts, ends: Ints, proper: Bools, draft: Draft, options: BuildOptions
) -> Convention:
    """What repeated rows of counts mean. Ask if that is in doubt."""
    rows = _rows(ends, proper, draft, options)
    are_indices = options.link_measure not in (None, "count", "fractional")
    chosen = options.merge_links
    if not np.isfinite(rows.weights).all():
        chosen = chosen or "max"  # Merging then names the weight that is missing.
    convention = repeats.recognise(rows, chosen, are_indices)
    if convention is None:
        raise repeats.question(ids, rows, draft.link_weights is not None, are_indices)
    if are_indices and convention.merging == "sum":
        raise InputError(
            f"Pairs are repeated, and a sum of {options.link_measure} indices is no index. Keep "
            "one row for each pair, or set merge_links to 'max'.",
            "ambiguous_repeats",
        )
    may_be_cut = options.listed_from > 1 if options.listed_from else rows.weights.min(initial=2) > 1
    if convention.merging == "sum" and rows.periods.any() and may_be_cut:
        raise InputError(
            "Pairs have a row for each period, and weak ones seem to be left out of each, so their "
            "sums may be too low. If none was left out, set listed_from to 1. Otherwise give one "
            "period, or counts over the whole time.",
            "ambiguous_repeats",
        )
    return convention


def _diagonal(size: int, ends: Ints, loops: Bools, draft: Draft, merging: str) -> Floats | None:
    """Merge each vertex's loops as the edges were. None if no loop has a weight."""
    if not loops.any():
        return None
    row_weights = np.ones(len(loops)) if draft.link_weights is None else draft.link_weights
    if not np.nan_to_num(row_weights[loops]).any():
        return None
    by_vertex = pd.Series(row_weights[loops]).groupby(ends[0, loops])
    if merging == "once":
        merged = by_vertex.max().where(by_vertex.nunique() == 1)
    else:
        merged = by_vertex.agg(merging)
    diagonal = np.zeros(size)
    diagonal[merged.index] = merged.where(by_vertex.count() == by_vertex.size())
    if draft.periods is not None and merging == "sum":
        # A sum that lacks one of a vertex's periods is too low.
        in_period = ends.astype(np.int64) << 32 | draft.periods
        linked = in_period[:, (ends >= 0).all(axis=0) & (row_weights != 0)]
        diagonal[np.setdiff1d(linked, in_period[0, loops]) >> 32] = np.nan
    return diagonal


def kept(
    graph: Graph, size: int, draft: Draft, options: BuildOptions, notices: list[Notice]
) -> tuple[Graph, Ints]:
    """The links that are links, and strong enough; and the edges that only a cut-off took."""
    cut = graph.edges[:0]
    if options.cuts_links and (
        draft.groups is not None or (graph.weights is None and len(graph.edges))
    ):
        raise InputError(
            "min_link_weight, link_density and absolute_links need a graph with link weights. Name "
            "their column with link_weight, or give edges as [u, v, weight].",
            "invalid_link_weight",
        )
    if graph.weights is not None and draft.groups is None:
        # An export's links were settled when it was first built.
        if draft.exported_sizes is None and (zero := graph.weights == 0).any():
            message = f"Left out {counted(int(zero.sum()), 'pair')} whose link weight is 0."
            notices.append(Notice("zero_links", message))
            graph = graph.only(~zero)
        if not (strong := _strong(graph, size, options)).all():
            least = f", from {graph.weights[strong].min():.6g} up" if strong.any() else ""  # type: ignore[index]
            message = f"Kept {int(strong.sum()):,} of {counted(len(strong), 'link')}{least}."
            notices.append(Notice("weak_links", message))
            graph, cut = graph.only(strong), graph.edges[~strong]
    if draft.exported_sizes is None:
        notices += _doubtful_links(graph, size, draft)
        if _has_unused_weights(graph, draft, options):
            notices.append(_UNUSED_WEIGHTS)
    elif options.needs_links and _UNUSED_WEIGHTS in notices:
        notices.remove(_UNUSED_WEIGHTS)
    return graph, cut


def _has_unused_weights(graph: Graph, draft: Draft, options: BuildOptions) -> bool:
    """Whether the edges were given unequal weights, which the options leave without effect."""
    if options.needs_links or draft.memberships or "link_weight" not in draft.taken:
        return False
    return graph.weights is not None and bool((graph.weights != graph.weights[:1]).any())


def _strong(graph: Graph, size: int, options: BuildOptions) -> Bools:
    weights = np.empty(0) if graph.weights is None else graph.weights
    least = -np.inf if options.min_link_weight is None else options.min_link_weight
    strong: Bools = weights >= least
    most = int((options.link_density or 1) * math.comb(size, 2) * (1 + 1e-12))
    if most < len(weights):  # Links that tie across the cut all go, so that order decides nothing.
        strong &= weights > np.partition(weights, -most - 1)[-most - 1]
    return strong


def _doubtful_links(graph: Graph, size: int, draft: Draft) -> list[Notice]:
    """Edges that were kept, though their weights say that they may be no links."""
    values = graph.values
    if values is None:
        return []
    notices = []
    edges = counted(len(values), "edge")
    cut_off = "min_link_weight or link_density"
    if zeros := int((values == 0).sum()):
        column = quoted(draft.unused_column[0]) if draft.unused_column else "their column"
        message = (
            f"{zeros:,} of the {edges} weigh 0. If those are no links, set link_weight to {column}."
        )
        notices.append(Notice("zero_links", message))
    if negatives := int((values < 0).sum()):
        message = (
            f"{negatives:,} of the {edges} have a negative weight, and are edges like the others. "
            f"To keep only strong links, set {cut_off}; absolute_links drops the sign first."
        )
        notices.append(Notice("negative_links", message))
    elif (
        not zeros
        and size > 4
        and len(values) == math.comb(size, 2)
        and (values != np.rint(values)).any()
    ):
        message = f"Every pair is linked. To keep only strong links, set {cut_off}."
        notices.append(Notice("complete_graph", message))
    return notices


def _is_mirrored(ends: Ints, weights: Floats | None, starts: Ints) -> bool:
    """Whether the rows are a symmetric matrix's cells. Adding those up would double each."""
    if weights is None or not len(starts) or len(weights) != 2 * len(starts):
        return False
    directed = np.unique(ends[0].astype(np.int64) << 32 | ends[1])
    alike = np.allclose(weights[::2], weights[1::2], rtol=SAME_WITHIN, atol=0)
    return len(directed) == len(weights) and alike


def _merged(ids: Texts, edges: Ints, weights: Floats, starts: Ints, merging: str) -> Floats:
    combine = {"once": np.maximum, "max": np.maximum, "min": np.minimum}.get(merging, np.add)
    with np.errstate(all="ignore"):
        merged: Floats = combine.reduceat(weights, starts)
    if merging == "mean":
        merged /= np.diff(starts, append=len(weights))
    if (faulty := ~(np.abs(merged) <= HEAVIEST)).any():
        raise InputError(
            f"The link weight of {counted(int(faulty.sum()), 'edge')} is missing or not finite, "
            f"first that of {braced(ids[edges[faulty.argmax()]])}. Give every edge one, or 0 if "
            "there is no link.",
            "invalid_link_weight",
        )
    return merged
