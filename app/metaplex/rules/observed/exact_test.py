"""Whether a set met more often than its faces explain: the exact test given the faces.

A set of k vertices has a table of 2^k cells: for each subset, the events that hold just that part
of the set. A cell's number has bit j set if the j-th vertex is present. With the faces' counts and
the number of events fixed, one cell is free. If the set's own count n rises by 1, so does each
cell that lacks an even number of vertices, and each other cell falls by 1. Without an interaction
of all k, P(n) is proportional to 1 / prod(cell!). For k = 2 this is Fisher's exact test, and for
k = 3 Bartlett's test of no three-way interaction, made exact.

If a rising and a falling cell are both 0, the faces fix n. Then they fix that of every larger set
too (Calders and Goethals, non-derivable itemsets), so large sets seldom need a table.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaplex.runtime import memory
from metaplex.runtime.arrays import Bools, Floats, Ints, bare_kernel, helper
from metaplex.runtime.interpreted import interpretable

_NEGLIGIBLE = 1e-14
_RESCALE_ABOVE = 1e100
_MOST_FACTORS = 32
"""So many ratios of counts can be multiplied without overflow."""


class Tested(NamedTuple):
    """Those of some candidates that reach `min_count`, and the others' p-values below 1."""

    faces: Ints
    counts: Ints
    expected: Floats
    p_values: Floats
    is_free: Bools
    """Whether the faces leave its count open."""
    other_p_values: Floats

    @classmethod
    def concatenate(cls, parts: Sequence["Tested"]) -> "Tested":
        """One part after another."""
        return parts[0] if len(parts) == 1 else cls(*map(np.concatenate, zip(*parts, strict=True)))


class Tables(NamedTuple):
    """The tables of one dimension's simplices."""

    slots: Ints
    """Each simplex's row in `cells`, or -1 if its faces fix its count."""
    cells: Ints

    @classmethod
    def of_vertices(cls, totals: Ints, event_count: int) -> "Tables":
        """A vertex is absent or present."""
        cells = np.column_stack([event_count - totals, totals]).astype(np.int32)
        return cls(np.arange(len(totals), dtype=np.int32), cells)

    def above(self, faces: Ints, counts: Ints, is_free: Bools) -> "Tables":
        """The tables of the simplices one dimension up."""
        slots = np.where(is_free, np.cumsum(is_free) - 1, -1).astype(np.int32)
        free_count = int(is_free.sum())
        if not free_count:
            return Tables(slots, np.empty((0, 0), np.int32))
        size = faces.shape[1]
        memory.require(free_count * 4 << size, "The exact test", f"Set max_dim to {size - 1}.")
        cells = np.empty((free_count, 1 << size), np.int32)
        _tabulate(*self, _layout(size), faces, counts, slots, cells)
        return Tables(slots, cells)

    def test(self, faces: Ints, counts: Ints, min_count: int) -> Tested:
        """Test some candidates one dimension up."""
        rows = np.flatnonzero(counts >= min_count)
        tested = Tested(
            faces.take(rows, axis=0),
            counts[rows],
            expected=counts[rows].astype(np.float64),
            p_values=np.ones(len(rows)),
            is_free=np.zeros(len(rows), bool),
            other_p_values=np.empty(0),
        )
        if not len(self.cells):
            return tested
        layout = _layout(faces.shape[1])
        table = np.empty(layout.shape[1], np.int32)
        sides = np.empty((2, len(table) // 2))
        held = np.flatnonzero(counts > 0)
        others = np.empty(len(held) - len(rows))
        results = tested.expected, tested.p_values, tested.is_free, others
        found = _test(
            self.slots, self.cells, layout, faces, counts, held, min_count, table, sides, *results
        )
        return tested._replace(other_p_values=others[:found])


def q_values(p_values: Floats, others: Floats, hypotheses: int) -> Floats:
    """Benjamini and Hochberg's adjustment of `p_values`, which were tested along with `others`.

    The p-values of the remaining `hypotheses` are 1.
    """
    highest = _highest_that_matters([p_values, others], hypotheses)
    ascending = np.concatenate([p_values[p_values < highest], others[others < highest]])
    ascending.sort()
    adjusted = np.arange(1.0, len(ascending) + 1)
    np.divide(ascending, adjusted, out=adjusted)
    adjusted *= hypotheses
    np.minimum.accumulate(adjusted[::-1], out=adjusted[::-1])
    below_one = np.searchsorted(adjusted, 1)
    result = np.ones(len(p_values))
    if below_one:
        rows = np.flatnonzero(p_values <= ascending[below_one - 1])
        result[rows] = adjusted[np.searchsorted(ascending[:below_one], p_values[rows])]
    return result


def _highest_that_matters(parts: list[Floats], hypotheses: int) -> float:
    """A p-value gives a q-value below 1 only if it is below the share of those up to it."""
    highest = 1.0
    while True:
        share = sum(np.count_nonzero(part < highest) for part in parts) / hypotheses
        if share >= 0.9 * highest:  # Another round would spare little sorting.
            return share
        highest = share


@cache
def _layout(size: int) -> NDArray[Any]:
    """For each cell: a vertex that it lacks, its cell in the face without it, and if it falls."""
    layout = np.zeros((3, 1 << size), np.uint32)
    for cell in range((1 << size) - 1):
        absent = ((cell + 1) & ~cell).bit_length() - 1
        in_face = cell & ((1 << absent) - 1) | cell >> (absent + 1) << absent
        layout[:, cell] = absent, in_face, (size - cell.bit_count()) % 2
    return layout


@helper
def _fill_table(
    slots: Ints, cells: Ints, layout: Ints, faces: Ints, row: int, count: int, table: Ints
) -> None:
    """A cell of a face is the sum of two of the set's: with the other vertex, and without it."""
    table[len(table) - 1] = count
    for cell in range(len(table) - 2, -1, -1):
        absent = layout[0, cell]
        slot = np.uint32(slots[np.uint32(faces[row, absent])])
        table[cell] = cells[slot, layout[1, cell]] - table[np.uint32(cell | 1 << absent)]


@interpretable()
@bare_kernel
def _tabulate(
    slots: Ints,
    cells: Ints,
    layout: Ints,
    faces: Ints,
    counts: Ints,
    new_slots: Ints,
    new_cells: Ints,
) -> None:
    for row in range(len(faces)):
        if new_slots[row] >= 0:
            _fill_table(slots, cells, layout, faces, row, counts[row], new_cells[new_slots[row]])


@helper
def _product_of_four(cells: Floats, first: int, shift: float) -> float:
    """A triangle's side has four cells, which are quicker to multiply without a loop."""
    at = np.uint64(first)
    one, two = cells[at] + shift, cells[at + np.uint64(1)] + shift
    three, four = cells[at + np.uint64(2)] + shift, cells[at + np.uint64(3)] + shift
    return float((one * two) * (three * four))


@helper
def _step_ratio(rising: Floats, falling: Floats, step: int) -> float:
    """The probability after `step` steps, over that after one step fewer."""
    if len(rising) > _MOST_FACTORS:
        logarithm = 0.0
        for cell in range(len(rising)):
            logarithm += math.log((falling[cell] - step + 1) / (rising[cell] + step))
        return math.exp(logarithm)
    numerator = _product_of_four(falling, 0, 1.0 - step)
    denominator = _product_of_four(rising, 0, step)
    for cell in range(4, len(rising), 4):
        numerator *= _product_of_four(falling, cell, 1.0 - step)
        denominator *= _product_of_four(rising, cell, step)
    return numerator / denominator


@helper
def _walk(rising: Floats, falling: Floats, most_steps: int) -> tuple[float, float, float]:
    """Add up the probabilities on one side of the count that was seen, until they are negligible.

    It returns that count's probability, the side's, and the side's weighted by the steps, all in
    one arbitrary unit. The distribution has a single peak, so no later term is larger.
    """
    seen = term = 1.0
    mass = moment = 0.0
    for step in range(1, most_steps + 1):
        term *= _step_ratio(rising, falling, step)
        if term > _RESCALE_ABOVE:
            seen, mass, moment, term = seen / term, mass / term, moment / term, 1.0
        mass += term
        moment += step * term
        if term < _NEGLIGIBLE * (seen + mass):
            break
    return seen, mass, moment


def _steps_of_tests(
    _slots: Ints, _cells: Ints, layout: Ints, _faces: Ints, counts: Ints, *_: Any
) -> float:
    """A walk goes some standard deviations, and at each step reads all the cells."""
    return float(8 * layout.shape[1] * np.sqrt(counts).sum())


@interpretable(steps=_steps_of_tests)
@bare_kernel
def _test(
    slots: Ints,
    cells: Ints,
    layout: Ints,
    faces: Ints,
    counts: Ints,
    held: Ints,
    min_count: int,
    table: Ints,
    sides: Floats,
    expected: Floats,
    p_values: Floats,
    is_free: Bools,
    other_p_values: Floats,
) -> int:
    """Fill in the columns of `Tested`, from the rows that some event `held`. Count the others."""
    rising, falling = sides[0], sides[1]
    admitted = others = 0
    for row in held:
        is_admitted = counts[row] >= min_count
        admitted += is_admitted
        lowest_slot = 0
        for face in range(faces.shape[1]):
            lowest_slot = min(lowest_slot, slots[np.uint32(faces[row, face])])
        if lowest_slot < 0:
            continue
        _fill_table(slots, cells, layout, faces, row, counts[row], table)
        room_below = room_above = 1 << 31
        for pair in range(len(rising)):  # Of two neighbouring cells, one rises and one falls.
            first_falls = layout[2, 2 * pair]
            rises = table[np.uint32(2 * pair + first_falls)]
            falls = table[np.uint32(2 * pair + 1 - first_falls)]
            rising[pair], falling[pair] = rises, falls
            room_below, room_above = min(room_below, rises), min(room_above, falls)
        if room_below == 0 and (room_above == 0 or not is_admitted):
            continue
        seen_above, above, moment_above = _walk(rising, falling, room_above)
        seen_below, below, moment_below = _walk(falling, rising, room_below)
        upper_tail = (seen_above + above) * seen_below
        total = upper_tail + below * seen_above
        if is_admitted:
            p_values[admitted - 1] = upper_tail / total
            expected[admitted - 1] += (
                moment_above * seen_below - moment_below * seen_above
            ) / total
            is_free[admitted - 1] = True
        else:
            other_p_values[others] = upper_tail / total
            others += 1
    return others
