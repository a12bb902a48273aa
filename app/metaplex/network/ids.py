"""Vertex ids: text, kept as written but for surrounding blanks and Unicode NFC."""

import unicodedata
from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from metaplex.errors import InputError, counted, first_few, quoted
from metaplex.network.interning import bytes_of, intern
from metaplex.network.notice import Notice
from metaplex.runtime.arrays import Ints, Texts

LONGEST_ID = 1000
"""Characters. At four bytes each, an id still fits a Neo4j index key."""

NO_IDS = pa.array([], pa.large_string())

_BLANKS = " \t\r\n\v\f\x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000\u200b\ufeff" + "".join(
    map(chr, range(0x2000, 0x200B))
)
_BLANK = r"[\p{Z}\t\n\v\f\r\x{85}]"
_INVISIBLE = r"[\p{Cf}\x{34f}\x{fe00}-\x{fe0f}\x01-\x08\x0e-\x1f\x7f]"
_UNUSUAL = rf"{_INVISIBLE}|[^\P{{Z}} ]|[\t\n\v\f\r\x{{85}}]|  "


def as_id(value: Any) -> str:
    """One value as an id: 7, 7.0 and ' 7' are all '7'. A missing value is ''."""
    if isinstance(value, str):
        return unicodedata.normalize("NFC", value).strip(_BLANKS)
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, float | np.floating):
        if np.isnan(value):
            return ""
        return str(int(value)) if float(value).is_integer() else str(value)
    return as_id(str(value))


def listed_ids(vertices: Any) -> list[str]:
    """Some values as a list of ids. A single one stands for itself."""
    several = isinstance(vertices, Iterable) and not isinstance(vertices, str)
    return [as_id(vertex) for vertex in (vertices if several else [vertices])]


def originals_of(ids: Texts, values: Iterable[Any]) -> dict[str, Any]:
    """For each id, the one among some values that `as_id` turns into it."""
    wanted = ids.tolist()
    known = set(wanted)
    found: dict[str, Any] = {}
    for value in values:
        id_ = as_id(value)
        if id_ in known and found.setdefault(id_, value) != value:
            raise InputError(
                f"Your ids {found[id_]!r} and {value!r} are both the vertex {quoted(id_)}, since "
                "ids are compared as text. Write them alike, or rename one and build again.",
                "ambiguous_id",
            )
    if missing := [id_ for id_ in wanted if id_ not in found]:
        raise InputError(
            f"Your ids lack {counted(len(missing), 'vertex', 'vertices')} ({first_few(missing)}). "
            "Give all the ids that the metaplex was built from. If they have leading zeros, read "
            "them as text.",
            "unmatched_id",
        )
    return {id_: found[id_] for id_ in wanted}


def as_ids(values: Iterable[Any]) -> pa.Array:
    """`as_id` for many values; text and integer columns take no Python loop."""
    if isinstance(values, pd.Series | pd.Index) and isinstance(values.dtype, pd.StringDtype):
        values = pa.array(values)
    elif isinstance(values, np.ndarray | pd.Series | pd.Index) and values.dtype.kind in "iu":
        return as_text(pa.array(values))
    if isinstance(values, pa.ChunkedArray):
        values = values.combine_chunks()
    if isinstance(values, pa.Array):
        texts = as_text(values)
        if has_only_bytes(texts, "!", "~"):
            return texts
        if pc.all(pc.string_is_ascii(texts), min_count=0).as_py():
            return pc.ascii_trim_whitespace(texts)
        values = texts.to_pylist()
    try:
        return pa.array([as_id(value) for value in values], pa.large_string())
    except UnicodeError:
        raise InputError("An id or label holds half of a Unicode pair. Mend the text.") from None


def as_text(values: pa.Array) -> pa.Array:
    """Arrow's values as `large_string`, with '' for a null."""
    texts = values if pa.types.is_large_string(values.type) else values.cast(pa.large_string())
    return pc.fill_null(texts, "") if texts.null_count else texts


def number_ids(*groups: pa.Array) -> tuple[Texts, list[Ints]]:
    """Number the distinct ids in their canonical order, and say which each given one is.

    Whole numbers come first, by value, then other ids by code point. The order depends on
    the ids alone, which is why the order of the input rows changes no result. '' becomes -1.
    """
    distinct, which = intern(pa.concat_arrays(groups))
    lengths = pc.utf8_length(distinct).to_numpy()
    if lengths.max(initial=0) > LONGEST_ID:
        raise InputError(
            f"The id {quoted(distinct[int(lengths.argmax())])} has {lengths.max():,} characters; "
            f"the limit is {LONGEST_ID:,}. Use a shorter id, and give the long text as a label.",
            "id_too_long",
        )
    order = _canonical_order(distinct, lengths)
    order = order[lengths[order] > 0]
    position = np.full(len(distinct), -1, np.int32)
    position[order] = np.arange(len(order))
    codes = position[which]
    ids = distinct.take(order).to_numpy(zero_copy_only=False)
    bounds = accumulate(map(len, groups), initial=0)
    return ids, [codes[start:stop] for start, stop in pairwise(bounds)]


def lookalike_notices(ids: pa.Array) -> list[Notice]:
    """Point out ids that differ only in their blanks, or by invisible characters."""
    if _is_plain_ascii(ids):
        return []
    unusual = ids.filter(pc.match_substring_regex(ids, _UNUSUAL)).unique()
    if not len(unusual):
        return []
    visible = pc.replace_substring_regex(unusual, _INVISIBLE, "")
    looks = pc.utf8_trim(pc.replace_substring_regex(visible, f"{_BLANK}+", " "), " ")
    spellings = {look: {look} for look in ids.filter(pc.is_in(ids, looks)).to_pylist() if look}
    for look, id_ in zip(looks.to_pylist(), unusual.to_pylist(), strict=True):
        spellings.setdefault(look, set()).add(id_)
    alike = sorted(sorted(same) for same in spellings.values() if len(same) > 1)
    if not alike:
        return []
    message = (
        f"Kept apart {counted(sum(map(len, alike)), 'id')} that differ from another only in blanks "
        f"or invisible characters ({first_few(alike[0], 3)}). If they are one, write them alike."
    )
    return [Notice("similar_ids", message)]


def _is_plain_ascii(ids: pa.Array) -> bool:
    """Whether the bytes are all printable, with no two spaces in a row. This is the quick test."""
    if not has_only_bytes(ids, " ", "~"):
        return False
    is_space = bytes_of(ids) == ord(" ")
    return not (is_space[1:] & is_space[:-1]).any()


def has_only_bytes(texts: pa.Array, lowest: str, highest: str) -> bool:
    """Whether the texts' bytes all lie between two ASCII characters."""
    text = bytes_of(texts)
    return not len(text) or bool(ord(lowest) <= text.min() and text.max() <= ord(highest))


def _canonical_order(distinct: pa.Array, lengths: Ints) -> Ints:
    numeric = pc.ascii_is_decimal(distinct).to_numpy(zero_copy_only=False)
    if numeric.all() and lengths.max(initial=0) < 16:
        return np.argsort(lengths.astype(np.int64) * 10**16 + distinct.cast(pa.int64()).to_numpy())
    keys = pa.table({"length": np.where(numeric, lengths, LONGEST_ID + 1), "text": distinct})
    order = pc.sort_indices(keys, [("length", "ascending"), ("text", "ascending")])
    return np.asarray(order, np.int64)
