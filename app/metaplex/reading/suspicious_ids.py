"""Ids are kept as written, so point out those that may be artefacts, placeholders or amounts."""

import re
from collections import defaultdict

import pyarrow as pa
import pyarrow.compute as pc

from metaplex.errors import first_few, quoted
from metaplex.network.draft import Draft
from metaplex.network.ids import as_ids, has_only_bytes
from metaplex.network.interning import bytes_of
from metaplex.network.notice import Notice
from metaplex.reading.request import Request
from metaplex.reading.tables import vocabulary

_PLACEHOLDERS = as_ids(vocabulary.PLACEHOLDERS)
_SAMPLED_ROWS = 500
_WITH_AMOUNT = re.compile(r"(.+?) ?(?:[:,|*]|[(\[]x?| [x\xd7]) ?(?:[1-9]\d{0,2}|\d+\.\d+)[)\]]?")
"""`milk:2`, `milk (2)`, `milk x2` or Python's `('milk', 2)`. Years and codes are no amounts."""
_MARKER = re.compile(r"-2|[\d.]+(?:[:|][\d.]+)+")
"""What SPMF's formats put among the items: the end of a sequence, or a utility or a time."""

Membership = tuple[int, str]


def add_notices(draft: Draft, request: Request) -> None:
    """Add a notice for each kind of suspicious id in a draft."""
    if has_only_bytes(draft.names, "0", "9"):
        return
    if (bytes_of(draft.names) == ord(".")).any():
        draft.notices += _of_floats(draft.names)
    draft.notices += _of_placeholders(draft.names, request)
    if draft.memberships is not None:
        members = draft.names.take(draft.memberships.members[:_SAMPLED_ROWS]).to_pylist()
        events = draft.memberships.events[:_SAMPLED_ROWS].tolist()
        sample = [row for row in dict.fromkeys(zip(events, members, strict=True)) if row[1]]
        draft.notices += _of_amounts(sample) or _of_markers(sample)


def _of_floats(names: pa.Array) -> list[Notice]:
    """pandas writes 2 as 2.0 in a column with missing values."""
    as_floats = names.filter(pc.ends_with(names, ".0"))
    as_integers = pc.utf8_slice_codeunits(as_floats, 0, -2)
    as_integers_too = names.filter(pc.is_in(names, as_integers))
    written_both_ways = as_floats.filter(pc.is_in(as_integers, as_integers_too))
    if not len(written_both_ways):
        return []
    message = f"The ids {first_few(written_both_ways.unique(), 3)} also occur without '.0'."
    return [Notice("similar_ids", message)]


def _of_placeholders(names: pa.Array, request: Request) -> list[Notice]:
    short = names.filter(pc.binary_length(names).to_numpy() < 5)
    placeholders = set(short.filter(pc.is_in(short, _PLACEHOLDERS)).to_pylist())
    unlisted = sorted(name for name in placeholders if name not in request.vertices)
    if not unlisted:
        return []
    message = (
        f"Read {first_few(unlisted)} as an id like any other. If it stands for no vertex, set "
        f"missing_id to {quoted(unlisted[0])}."
    )
    return [Notice("placeholder_id", message)]


def _of_amounts(sample: list[Membership]) -> list[Notice]:
    """An item has one amount in an event, and unlike `class:2` it is not in every event."""
    spellings = defaultdict(list)
    items_in_events = []
    for event, member in sample:
        if match := _WITH_AMOUNT.fullmatch(member):
            spellings[match[1]].append(member)
            items_in_events.append((event, match[1]))
    are_common = 4 * len(items_in_events) > len(sample)
    come_once = len(set(items_in_events)) > 0.9 * len(items_in_events)
    varied = [sorted(set(members)) for members in spellings.values() if len(set(members)) > 1]
    event_count = len(dict(sample))
    are_attributes = event_count > 5 and len(items_in_events) > 0.9 * event_count * len(spellings)
    if not (are_common and come_once and varied) or are_attributes:
        return []
    message = (
        f"Members such as {first_few(varied[0][:2])} differ only in a number, and were read as "
        "different vertices. If that is an amount, list the members without it."
    )
    return [Notice("similar_ids", message)]


def _of_markers(sample: list[Membership]) -> list[Notice]:
    """Most events hold a marker, among members that are otherwise mostly whole numbers."""
    marked = {event: member for event, member in sample if _MARKER.fullmatch(member)}
    numbers = sum(member.isdecimal() for _, member in sample)
    if 2 * len(marked) <= len(dict(sample)) or 4 * numbers <= len(sample):
        return []
    message = (
        f"Read {quoted(next(iter(marked.values())))} and the like as members. If the rows also "
        "hold utilities, times or the ends of itemsets, as SPMF's files can, take those out."
    )
    return [Notice("placeholder_id", message)]
