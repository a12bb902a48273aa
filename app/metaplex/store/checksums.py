"""The checksum that each stored simplex carries, in its property `seal`.

It covers all that the routes read from the simplex, so a page can tell from its own rows that they
are as they were written. The formula is part of the store's format. It detects edits by hand, and
is no defence against a forger.
"""

import zlib
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from metaplex.errors import ConflictError, braced
from metaplex.registry import RULES
from metaplex.runtime.arrays import Bits, Floats, Ints

_ALWAYS_COVERED = ("position", "weight", "upper_degree", "facet", "link_weight", "group_rank")
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


class EditedError(ConflictError):
    """The stored graph is not what was written."""

    code = "edited"


def evidence_properties(rule: str) -> tuple[str, ...]:
    """The three properties of evidence that are covered. A rule without any leaves them absent."""
    own = RULES[rule].evidence if rule in RULES else ()
    return own or RULES["counts"].evidence


def covered_properties(rule: str) -> tuple[str, ...]:
    """The numeric properties that a checksum covers, in their order."""
    return (*_ALWAYS_COVERED, *evidence_properties(rule))


def hash_vertices(ids: Iterable[str], labels: Iterable[str]) -> Bits:
    """Hash each vertex's id and label."""
    texts = (f"{id_}\0{label}".encode() for id_, label in zip(ids, labels, strict=True))
    return np.fromiter(map(zlib.crc32, texts), np.uint64)


def compute(vertex_hashes: Bits, numbers: Floats) -> Ints:
    """Compute the checksums of some simplices.

    Both arrays have a row for each simplex. `numbers` holds its `covered_properties`, with NaN for
    those that are absent.
    """
    # Equal values must have equal bits: adding 0.0 turns -0.0 into 0.0, and every NaN becomes inf.
    bits = np.where(np.isnan(numbers), np.inf, numbers + 0.0).view(np.uint64)
    mixed = np.full(len(numbers), _MULTIPLIER)
    for column in (*vertex_hashes.T, *bits.T):
        mixed = (mixed ^ column) * _MULTIPLIER
        mixed ^= mixed >> np.uint64(29)
    return (mixed >> np.uint64(33)).astype(np.int64)


def check_rows(rows: Sequence[Mapping[str, Any]], rule: str) -> None:
    """Raise `EditedError` unless each row of a page's query matches its checksum."""
    by_dim = defaultdict(list)
    try:
        for row in rows:
            by_dim[row["dim"]].append(row)
        for dim, dim_rows in by_dim.items():
            expected = _checksums_of_rows(dim_rows, dim, rule).tolist()
            for row, checksum in zip(dim_rows, expected, strict=True):
                if row["seal"] != checksum:
                    raise edited_simplex_error(row["vertices"])
    except (TypeError, ValueError):
        raise wrong_type_error() from None


def _checksums_of_rows(rows: Sequence[Mapping[str, Any]], dim: int, rule: str) -> Ints:
    ids = [id_ for row in rows for id_ in row["vertices"]]
    labels = [label for row in rows for label in row["labels"]]
    vertex_hashes = hash_vertices(ids, labels).reshape(len(rows), dim + 1)
    names = covered_properties(rule)
    numbers = np.array([[row[name] for name in names] for row in rows], np.float64)
    return compute(vertex_hashes, numbers)


def edited_simplex_error(vertices: Iterable[Any]) -> EditedError:
    """The error for a simplex whose values have changed."""
    return EditedError(f"{braced(vertices)} is not as it was stored")


def wrong_count_error() -> EditedError:
    """The error for too few or too many nodes or relationships."""
    return EditedError("nodes or relationships were deleted or added")


def wrong_type_error() -> EditedError:
    """The error for a property that cannot be used."""
    return EditedError("a property is missing, or holds another kind of value")
