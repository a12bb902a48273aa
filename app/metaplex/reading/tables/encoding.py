"""Dictionary-encode cells, so that each distinct one is converted to an id only once."""

from collections.abc import Hashable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from metaplex.errors import InputError, quoted
from metaplex.network.ids import as_id, as_ids, as_text
from metaplex.network.interning import intern
from metaplex.runtime.arrays import Ints

_ROWS_PER_PIECE = 1_000_000


class Encoded(NamedTuple):
    """Some ids, and which of them each row holds. An id may be listed twice; '' is no id."""

    names: pa.Array
    codes: Ints

    def without(self, missing_id: str | None) -> "Encoded":
        """The same, but that `missing_id` is no id."""
        if missing_id is None:
            return self
        is_missing = pc.equal(self.names, as_id(missing_id))
        return self._replace(names=pc.if_else(is_missing, "", self.names))

    def merged(self) -> "Encoded":
        """List each id once, though cells may have spelt it with different blanks."""
        names, codes = intern(self.names)
        return self if len(names) == len(self.names) else Encoded(names, codes[self.codes])

    def used(self) -> "Encoded":
        """Keep only the ids that some row holds."""
        is_used = np.zeros(len(self.names), bool)
        is_used[self.codes] = True
        return self._replace(names=pc.if_else(is_used, self.names, ""))


def encode_column(column: pd.Series) -> Encoded:
    """Encode a table's column."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind == "i":
        return _encode_integers(column.to_numpy())
    if isinstance(column.dtype, pd.CategoricalDtype) or column.dtype.kind in "fuM":
        codes, distinct = pd.factorize(column, use_na_sentinel=False)
        return Encoded(as_ids(list(distinct)), codes.astype(np.int32))
    return encode_texts(pa.array(column) if column.dtype == "str" else as_ids(column))


def encode_long_column(column: pd.Series) -> Encoded:
    """The same, with each id listed once. Text is taken in pieces, which needs less memory."""
    if column.dtype != "str" or len(column) <= _ROWS_PER_PIECE:
        return encode_column(column).merged()
    codes = np.empty(len(column), np.int32)
    names: list[pa.Array] = []
    for start in range(0, len(column), _ROWS_PER_PIECE):
        rows = slice(start, start + _ROWS_PER_PIECE)
        piece = encode_column(column.iloc[rows])
        codes[rows] = piece.codes + sum(map(len, names))
        names.append(piece.names)
    return Encoded(pa.concat_arrays(names), codes).merged()


def encode_values(values: Ints | pa.Array | list[Any]) -> Encoded:
    """Encode integers, text or Python's values. Only a mixture of types takes a call for each."""
    if isinstance(values, np.ndarray):
        return _encode_integers(values)
    if isinstance(values, pa.Array):
        return encode_texts(values)
    with suppress(TypeError, UnicodeError):
        # Joining is thrice as fast as Arrow's conversion. An id is trimmed of its line end later.
        data = ("\n".join(values) + "\n").encode()
        ends = np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n"))
        if len(ends) == len(values):
            offsets = pa.py_buffer(np.concatenate([[0], ends + 1]))
            lines = pa.LargeStringArray.from_buffers(len(values), offsets, pa.py_buffer(data))
            return encode_texts(lines)
    for kind in set(map(type, values)):
        if issubclass(kind, Mapping) or not issubclass(kind, Hashable):
            value = quoted(next(value for value in values if type(value) is kind))
            raise InputError(
                f"The {kind.__name__} {value} is not an id. List the members by their ids alone."
            )
    return encode_texts(as_ids(values))


def encode_texts(texts: pa.Array | pa.ChunkedArray) -> Encoded:
    """Encode Arrow's text."""
    whole = texts.combine_chunks() if isinstance(texts, pa.ChunkedArray) else texts
    distinct, codes = intern(as_text(whole))
    return Encoded(as_ids(distinct), codes)


def _encode_integers(values: Ints) -> Encoded:
    """Use a lookup table where the range is small, since that is faster than hashing."""
    if not len(values) or values.min() < 0 or values.max() > 4 * len(values):
        codes, distinct = pd.factorize(values)
        return Encoded(as_ids(distinct), codes)
    present = np.zeros(int(values.max()) + 1, bool)
    present[values] = True
    code_of_value = np.cumsum(present, dtype=np.int32) - 1
    return Encoded(as_ids(np.flatnonzero(present)), code_of_value.take(values))
