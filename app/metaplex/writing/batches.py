"""A complex as columns, a batch at a time, so that an export's memory does not grow with it."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from metaplex.core.complex import Complex
from metaplex.runtime.arrays import Ints, Texts
from metaplex.runtime.parallel import blocks_of
from metaplex.runtime.progress import report

CELLS_A_BATCH = 100_000
TEXT = pa.large_string()


class Batch(NamedTuple):
    """Some simplices of one dimension, and all that other tools may want to know of them."""

    dim: int
    first: int
    """The place of the first among all simplices."""
    vertices: Ints
    columns: dict[str, Any]


def batches(complex_: Complex, highest: int | None = None) -> Iterator[Batch]:
    """By dimension, then by vertices."""
    levels, done = complex_.levels[: None if highest is None else highest + 1], 0
    for dim, level in enumerate(levels):
        for start, stop in blocks_of(len(level), CELLS_A_BATCH // (dim + 1)):
            report("Exporting", done + start, sum(map(len, levels)))
            rows = slice(start, stop)
            upper = complex_.upper_degrees[dim][rows]
            columns = {"weight": level.weights[rows], "upper_degree": upper, "facet": upper == 0}
            if dim == 1 and complex_.network.link_weights is not None:
                columns["link_weight"] = complex_.network.link_weights[rows]
            if level.evidence:
                columns |= level.evidence.take(rows)._asdict()
            yield Batch(dim, done + start, level.vertices[rows], columns)
        done += len(level)


def escaped(names: Texts, special: str, escape: Callable[[str], str]) -> pa.Array:
    """Ids or labels. Only those that match `special` go through `escape`."""
    texts = pa.array(names, TEXT)
    odd = pc.match_substring_regex(texts, special)
    mended = pa.array(map(escape, texts.filter(odd).to_pylist()), TEXT)
    return pc.replace_with_mask(texts, odd, mended)


def as_text(values: Any, truths: tuple[str, str] = ("false", "true")) -> pa.Array:
    """Numbers with the fewest digits that give them back exactly, or truth values."""
    if values.dtype == bool:
        return pa.array(truths, TEXT).take(values.view(np.int8))
    texts = pa.array(values).cast(TEXT)
    if values.dtype.kind == "f" and (values == np.rint(values)).any():
        return pc.if_else(pc.ascii_is_decimal(texts), joined(texts, ".0"), texts)
    return texts


def joined(*parts: Any) -> pa.Array:
    """Columns of text and constant texts, side by side."""
    merged: list[Any] = []
    for part in parts:
        if isinstance(part, str) and merged and isinstance(merged[-1], str):
            merged[-1] += part
        else:
            merged.append(part)
    typed = (pa.scalar(part, TEXT) if isinstance(part, str) else part for part in [*merged, ""])
    return pc.binary_join_element_wise(*typed)


def between(mark: str, parts: Any) -> list[Any]:
    """Some parts for `joined`, with a mark between each two."""
    return [piece for part in parts for piece in (mark, part)][1:]


def content(texts: pa.Array) -> memoryview:
    """The bytes of some texts, end to end."""
    _, starts, data = texts.buffers()
    return memoryview(data)[: np.frombuffer(starts, np.int64)[len(texts)]]
