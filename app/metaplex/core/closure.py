"""The faces of given groups of vertices."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, combinations, islice

import numpy as np

from metaplex.runtime.arrays import Ints, unique_rows
from metaplex.runtime.progress import report

_CELLS_A_PIECE = 1 << 22


def faces_of(groups: Sequence[Ints], size: int, check: Callable[[int], None]) -> Ints:
    """Every set of `size` vertices that lies in a group, once, in order.

    `check` is told lower bounds on their number as they become known, and may refuse.
    """
    check(max((math.comb(rows.shape[1], size) for rows in groups if len(rows)), default=0))
    found: Ints = np.empty((0, size), np.int32)
    waiting: list[Ints] = []
    for piece in chain.from_iterable(_pieces(rows, size) for rows in groups):
        report(f"Listing the faces of dimension {size - 1}")
        waiting.append(piece)
        if sum(part.size for part in waiting) > max(_CELLS_A_PIECE, found.size // 2):
            found, waiting = unique_rows(np.concatenate([found, *waiting])), []
            check(len(found))
    found = unique_rows(np.concatenate([found, *waiting]))
    check(len(found))
    return found


def _pieces(rows: Ints, size: int) -> Iterator[Ints]:
    choices = combinations(range(rows.shape[1]), size)
    while some := list(islice(choices, 1 << 16)):
        columns = np.array(some)
        step = max(1, _CELLS_A_PIECE // columns.size)
        for start in range(0, len(rows), step):
            yield rows[start : start + step][:, columns].reshape(-1, size)
