"""Build a file's text from whole Arrow columns, which is much faster than a loop over its rows."""

import json
from collections.abc import Callable, Iterable
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from metaplex.runtime.arrays import Texts

TEXT = pa.large_string()


def escape_matching(names: Texts, pattern: str, escape: Callable[[str], str]) -> pa.Array:
    """Escape the ids or labels that match `pattern`. The others never pass through Python."""
    texts = pa.array(names, TEXT)
    matches = pc.match_substring_regex(texts, pattern)
    escaped = pa.array(map(escape, texts.filter(matches).to_pylist()), TEXT)
    return pc.replace_with_mask(texts, matches, escaped)


def escape_json(names: Texts, quotation_mark: str = '"') -> pa.Array:
    """Escape ids or labels for use inside a JSON string."""

    def escape(text: str) -> str:
        return json.dumps(text, ensure_ascii=False)[1:-1].replace('"', quotation_mark)

    return escape_matching(names, r'["\\\x00-\x1f]', escape)


def format_values(
    values: Any, booleans: tuple[str, str] = ("false", "true"), missing: str = "null"
) -> pa.Array:
    """Format booleans, or numbers with the fewest digits that read back exactly. NaN is missing."""
    if values.dtype == bool:
        return pa.array(booleans, TEXT).take(values.view(np.int8))
    texts = pa.array(values, from_pandas=True).cast(TEXT).fill_null(missing)
    if values.dtype.kind == "f" and (values == np.rint(values)).any():
        return pc.if_else(pc.ascii_is_decimal(texts), concatenate(texts, ".0"), texts)
    return texts


def concatenate(*pieces: Any) -> pa.Array:
    """Concatenate text columns and constant strings, row by row."""
    merged: list[Any] = []
    for piece in pieces:
        if isinstance(piece, str) and merged and isinstance(merged[-1], str):
            merged[-1] += piece
        else:
            merged.append(piece)
    arguments = [pa.scalar(piece, TEXT) if isinstance(piece, str) else piece for piece in merged]
    no_separator = pa.scalar("", TEXT)
    return pc.binary_join_element_wise(*arguments, no_separator)


def join_lists(lists: pa.ListArray, separator: str) -> pa.Array:
    """Join each row's texts, with a separator between each two."""
    return pc.binary_join(lists, pa.scalar(separator, TEXT))


def separate(separator: str, fields: Iterable[list[Any]]) -> list[Any]:
    """Flatten the fields' pieces for `concatenate`, with a separator between each two fields."""
    pieces = []
    for field in fields:
        pieces += [separator, *field]
    return pieces[1:]


def raw_bytes(texts: pa.Array) -> memoryview:
    """Return the bytes of all the texts, end to end, without copying them."""
    _, offsets, data = texts.buffers()
    size = np.frombuffer(offsets, np.int64)[len(texts)]
    return memoryview(data)[:size]


def write_json_list(batches: Iterable[pa.Array], file: BinaryIO) -> None:
    """Write a JSON list from batches of entries. Every entry must begin with a comma."""
    file.write(b"[")
    for number, entries in enumerate(batches):
        text = raw_bytes(entries)
        file.write(text[1:] if number == 0 else text)
    file.write(b"]")
