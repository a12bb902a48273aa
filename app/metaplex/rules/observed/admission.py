"""Count and test the candidates of each dimension, and admit those that enough events held."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from metaplex.core import budget, contribution
from metaplex.core.candidates import Candidates, vertices_of
from metaplex.core.complex import Level, Observations, Outcome
from metaplex.network import occurrences
from metaplex.network.network import Network
from metaplex.network.occurrences import Occurrences
from metaplex.options import BuildOptions
from metaplex.rules.observed.exact_test import Tables, q_values
from metaplex.rules.rule import Admission
from metaplex.runtime import memory, parallel
from metaplex.runtime.arrays import Bools, Floats, Ints

_KEPT_BYTES = 256 << 20
"""Occurrences beyond this are not kept for the next dimension, but made again from the events."""
_BYTES_PER_OCCURRENCE = 20
_BYTES_PER_P_VALUE = 32


class _Judged(NamedTuple):
    """Those of some candidates that are admitted, and the others' p-values that are below 1."""

    faces: Ints
    counts: Ints
    expected: Floats
    p_values: Floats
    is_free: Bools
    other_p_values: Floats

    @classmethod
    def concatenate(cls, parts: list["_Judged"]) -> "_Judged":
        return parts[0] if len(parts) == 1 else cls(*map(np.concatenate, zip(*parts, strict=True)))


def admit(network: Network, options: BuildOptions, levels: list[Level]) -> Admission:
    """Build on the vertices and edges, until no candidate of a dimension reaches `min_count`."""
    outcomes: dict[int, Outcome] = {}
    if len(levels) < 2 or options.highest_dim < 2:
        return Admission(levels, outcomes, [])
    counter = _Counter(network, options, levels)
    while True:
        dim = len(counter.levels)
        judged, candidates = counter.judge_next_dimension()
        if candidates:
            outcomes[dim] = Outcome(candidates, float(options.min_count), 0)
        if not len(judged.faces):
            break
        vertices = vertices_of(judged.faces, counter.levels[-1])
        level = contribution.spread(network, options, counter.levels, vertices, judged.faces)
        adjusted = q_values(judged.p_values, judged.other_p_values, candidates)
        level = replace(level, evidence=Observations(judged.counts, judged.expected, adjusted))
        if dim == options.highest_dim:
            return Admission([*counter.levels, level], outcomes, [])
        counter.add(level, judged.counts, judged.is_free)
    return Admission(counter.levels, outcomes, [])


class _Counter:
    """The levels so far, with what counting and testing the next one needs."""

    def __init__(self, network: Network, options: BuildOptions, levels: list[Level]) -> None:
        events = network.events
        assert events is not None
        self._options = options
        totals = events.totals(len(network.ids))
        self.levels = levels[:1]
        self._counts = [totals]
        self._tables = Tables.of_vertices(totals, len(events))
        is_linked = np.bincount(network.edges.ravel(), minlength=len(totals)) > 0
        self._blocks = occurrences.of_vertices(events.distinct, is_linked)
        self._bounds = [np.array([*(block.first for block in self._blocks), len(totals)])]
        """For each dimension, the row at which each block starts."""
        edge_counts = np.asarray(network.link_weights).astype(np.int64)
        self.add(levels[1], edge_counts, np.ones(len(edge_counts), bool))

    def add(self, level: Level, counts: Ints, is_free: Bools) -> None:
        """Go up one dimension."""
        self.levels = [*self.levels, level]
        self._counts.append(counts)
        self._tables = self._tables.above(level.faces, counts, is_free)
        self._bounds.append(np.searchsorted(level.faces[:, -1], self._bounds[-1]))

    def judge_next_dimension(self) -> tuple[_Judged, int]:
        """What becomes of the next dimension's candidates, and how many there are."""
        dim = len(self.levels)
        candidates = Candidates(self.levels[-1], len(self.levels[-2]))
        level_sizes = [len(level) for level in self.levels]
        parts = [self._judge(np.empty((0, dim + 1), np.int32), np.empty(0, np.int64))]
        candidate_count = admitted = tested = 0
        for block_parts, block_candidates in parallel.map_on_threads(
            lambda block: self._judge_block(block, candidates),
            range(len(self._blocks)),
            f"Building dimension {dim}",
        ):
            parts += block_parts
            candidate_count += block_candidates
            admitted += sum(len(part.faces) for part in block_parts)
            tested += sum(len(part.other_p_values) for part in block_parts)
            budget.check(self._options, level_sizes, admitted)
            memory.require(tested * _BYTES_PER_P_VALUE, "The exact test", _lower_dim(dim))
        return _Judged.concatenate(parts), candidate_count

    def _judge_block(self, block: int, candidates: Candidates) -> tuple[list[_Judged], int]:
        level_sizes = [len(level) for level in self.levels]
        scratch = np.empty(level_sizes[-1], np.int32)
        held = None
        parts = []
        candidate_count = admitted = 0
        for faces in candidates.blocks(*self._bounds[-1][block : block + 2].tolist()):
            if not len(faces):
                continue
            held = held or self._occurrences(block)
            parts.append(self._judge(faces, held.counts_of(faces, scratch)))
            candidate_count += len(faces)
            admitted += len(parts[-1].faces)
            budget.check(self._options, level_sizes, admitted)
        return parts, candidate_count

    def _judge(self, faces: Ints, counts: Ints) -> _Judged:
        min_count = self._options.min_count
        p_values, expected, is_free = self._tables.test(faces, counts, min_count)
        is_admitted = counts >= min_count
        rows = np.flatnonzero(is_admitted)
        return _Judged(
            faces.take(rows, axis=0),
            counts[rows],
            expected[rows],
            p_values[rows],
            is_free[rows],
            other_p_values=p_values[(p_values < 1) & ~is_admitted],
        )

    def _occurrences(self, block: int) -> Occurrences:
        """Those of one block's simplices in the highest dimension."""
        held = self._blocks[block]
        for dim in range(held.dim + 1, len(self.levels)):
            first, stop = self._bounds[dim][block : block + 2].tolist()
            counts = self._counts[dim][first:stop]
            size = int(counts.sum()) * _BYTES_PER_OCCURRENCE
            memory.require(size, "Counting the sets", _lower_dim(len(self.levels)))
            held = held.extended(first, self.levels[dim].faces[first:stop], counts)
            if size * len(self._blocks) <= _KEPT_BYTES:
                self._blocks[block] = held
        return held


def _lower_dim(dim: int) -> str:
    return f"max_dim={dim - 1} would fit."
