"""Propose the rule that suits some files. It is advice for a person: no build takes it unasked."""

import math
import re
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from metaplex.errors import InputError, LimitError, quoted
from metaplex.network.assembly import assemble
from metaplex.network.counts import not_counts, totals_of
from metaplex.network.draft import Draft
from metaplex.network.ids import as_id
from metaplex.network.network import Network
from metaplex.options import DEFAULT_MAX_SIMPLICES, BuildOptions, ReadOptions
from metaplex.reading.inputs import Inputs, load_files, read, read_with_parts
from metaplex.reading.request import Request
from metaplex.reading.source import Source
from metaplex.reading.tables import count_columns, vocabulary
from metaplex.reading.tables.table import Table, normalise
from metaplex.rules.counts.admission import inference_of
from metaplex.rules.counts.link_measures import TITLES

_FEW_SIMPLICES = 30_000
"""So many are stored in a few seconds."""
_HIGHEST_WEAKEST_COUNT = 20
"""Whole numbers that all exceed it, with no totals to check them by, are likelier scores."""
_MOST_EVENTS_PER_LINK = 20
"""A typical vertex's total is not so many times its pairs' counts, as a population would be."""
_HEAD_BYTES = 50_000
_QUESTIONS = ("ambiguous_column", "ambiguous_header", "ambiguous_format")
_NO_COUNT = re.compile(r"(?i)dist|length|cost|price|duration|capacity|confidence|\bkm\b")


class Proposal(NamedTuple):
    """A rule, why it suits, and a `max_dim` if the faces of some events would be too many."""

    rule: str
    reason: str
    max_dim: int | None = None


def propose(
    inputs: Inputs, options: ReadOptions, limit: int, project: Any = None
) -> Proposal | None:
    """None if the file names its own rule, or cannot be read without a question."""
    inputs = load_files(inputs, limit)
    unweighted = Request(replace(options, weight="none"), BuildOptions(project=project))
    if _starts_as_no_table(inputs, unweighted, limit) and (
        found := _if_events(inputs, unweighted, limit)
    ):
        return found
    try:
        draft, parts = read_with_parts(inputs, unweighted, limit)
    except InputError as error:
        return _if_events(inputs, unweighted, limit) if error.code in _QUESTIONS else None
    if draft.exported_sizes is not None or "rule" in draft.options:
        return None
    if draft.memberships is not None or draft.groups is not None:
        return _for_events(draft)
    is_two_mode = parts.two_mode or unweighted.two_mode
    ends = [draft.taken.get(end, "") for end in ("source", "target")]
    has_event_column = any(map(vocabulary.is_event, ends))
    may_be_events = is_two_mode or has_event_column or _is_headed_as_members(draft, parts.edges)
    if may_be_events and (found := _if_events(inputs, unweighted, limit, is_two_mode)):
        return found
    has_weights = options.weight != "none" and _has_numbers(draft, parts.vertices)
    if found := _if_counts(inputs, options, limit, draft, has_weights):
        return found
    if has_weights:
        return Proposal("mean", "The vertices have weights, so groups form where those gather.")
    return Proposal(
        "mean", "No weights, counts or events were found, so only the links' pattern decides."
    )


def _starts_as_no_table(inputs: Inputs, request: Request, limit: int) -> bool:
    """Whether the first lines of a long text already leave open which columns are the ends.

    Rows of different lengths take ten times as long to read as a table as they do as events.
    """
    source = inputs.edges
    if not isinstance(source, Source) or len(source.data) <= _HEAD_BYTES:
        return False
    head = source.data[:_HEAD_BYTES].rpartition(b"\n")[0]
    if b"\0" in head:  # It is binary, and cannot be cut.
        return False
    try:
        read(replace(inputs, edges=replace(source, data=head)), request, limit)
    except InputError as error:
        return error.code in _QUESTIONS
    return False


def _is_headed_as_members(draft: Draft, table: Table | None) -> bool:
    """Whether a lone heading, such as `members`, stands over rows of three or more names."""
    has_numbers = draft.unused_column is not None or draft.link_weights is not None
    if table is None or not len(table) or len(table.columns) < 3 or has_numbers:
        return False
    heading, *others = (as_id(column.iloc[0]) for column in table.columns)
    return vocabulary.is_item(heading) and not any(others)


def _has_numbers(draft: Draft, table: Table | None) -> bool:
    """Whether some column of the vertices could be their weight."""
    if draft.members is not None:
        return True
    if table is None or not len(table):
        return False
    others = [
        column
        for column, header in enumerate(table.headers)
        if header == draft.taken.get("id") or normalise(header) in vocabulary.NOT_QUANTITIES
    ]
    return bool(table.numeric(excluding=others))


def _if_events(
    inputs: Inputs, request: Request, limit: int, is_two_mode: bool = False
) -> Proposal | None:
    """Almost any table can be read as events, so its shape or its headers must say that it is."""
    building = replace(request.building, rule="observed")
    try:
        draft = read(inputs, request._replace(building=building), limit)
    except InputError:
        return None
    taken = draft.taken
    has_events = "item_separator" in taken or vocabulary.is_event(taken.get("event", ""))
    is_named = has_events and vocabulary.is_item(taken.get("item", ""))
    return _for_events(draft) if is_two_mode or is_named or taken["format"] == "groups" else None


def _for_events(draft: Draft) -> Proposal:
    reason = "The file says who was in each event, so the groups are counted, and not guessed."
    network = assemble(draft, BuildOptions(rule="observed", missing_weight="drop"))
    return Proposal("observed", reason, _max_dim(network))


def _max_dim(network: Network) -> int | None:
    """An event of s members has 2^s faces. Whole groups are listed whatever this is."""
    if network.events is None:
        return None
    sizes, events = np.unique(network.events.distinct.sizes, return_counts=True)

    def most_simplices(dim: int) -> int:
        faces = sum(
            count * math.comb(size, dim + 1)
            for size, count in zip(sizes.tolist(), events.tolist(), strict=True)
        )
        return min(faces, math.comb(len(network.ids), dim + 1))

    if most_simplices(1) + most_simplices(2) > DEFAULT_MAX_SIMPLICES:
        return 1
    total = most_simplices(2)
    for dim in range(3, int(sizes.max(initial=0))):
        total += most_simplices(dim)
        if total > _FEW_SIMPLICES:
            return dim - 1
    return None


def _if_counts(
    inputs: Inputs, options: ReadOptions, limit: int, unweighted: Draft, has_weights: bool
) -> Proposal | None:
    """The link weights must fit the counts rule, and so must the vertices' weights, if any."""
    named = unweighted.taken.get("link_weight", ""), unweighted.link_weights
    column, values = unweighted.unused_column or named
    if values is None:
        return None
    is_titled = column and not column.isdigit()
    name = f"The values of {quoted(column)}" if is_titled else "The link weights"
    links = values[values != 0]
    are_whole = not not_counts(links).any()
    if are_whole and (count_columns.is_no_total(column) or _NO_COUNT.search(column)):
        return None
    reason = f"{name} look like counts of shared events, which show who met as a group."
    building = BuildOptions(rule="counts")
    try:
        network = assemble(read(inputs, Request(options, building), limit), building)
        if are_whole and not _are_plausible_counts(network, has_weights):
            return None
        has_totals = not np.isnan(totals_of(network)).all()
        if are_whole and not has_totals:  # Nothing can contradict them.
            return Proposal("counts", reason)
        measure = inference_of(network, building).interpretation.measure
    except LimitError:
        return None
    except InputError as error:
        are_counts = are_whole and not has_weights and links.max(initial=0) > 1
        is_question = error.code == "ambiguous_repeats"
        return Proposal("counts", reason) if are_counts and is_question else None
    if measure != "count":
        reason = f"{name} are {TITLES[measure]}, which show who met as a group."
    return Proposal("counts", reason)


def _are_plausible_counts(network: Network, has_weights: bool) -> bool:
    links = network.link_weights
    if links is None or not len(links):
        return False
    totals = totals_of(network)
    if np.isnan(totals).all():
        return not has_weights and links.max() > 1 and links.min() <= _HIGHEST_WEAKEST_COUNT
    strengths = np.bincount(network.edges.ravel(), np.repeat(links, 2), len(totals))
    is_known = (strengths > 0) & ~np.isnan(totals)
    if not is_known.any() or (links.max() == 1 and len(links) > _HIGHEST_WEAKEST_COUNT):
        return False
    return bool(np.median(totals[is_known] / strengths[is_known]) <= _MOST_EVENTS_PER_LINK)
