"""Count and test the candidates of each dimension, and admit those that enough events held."""

from dataclasses import replace

import numpy as np

from metaplex.core import budget, contribution
from metaplex.core.candidates import Candidates, vertices_of
from metaplex.core.complex import Level, Observations, Outcome
from metaplex.network import occurrences
from metaplex.network.network import Network
from metaplex.network.occurrences import Occurrences
from metaplex.options import BuildOptions
from metaplex.rules.observed.exact_test import Tables, Tested, q_values
from metaplex.rules.rule import Admission
from metaplex.runtime import memory, parallel
from metaplex.runtime.arrays import Bools, Ints

_KEPT_BYTES = 256 << 20
"""Occurrences beyond this are not kept for the next dimension, but made again from the events."""
_BYTES_PER_P_VALUE = 32
_ADMITTED_UNCHECKED = 500_000


def admit(network: Network, options: BuildOptions, levels: list[Level]) -> Admission:
    """Build on the vertices and edges, until no candidate of a dimension reaches `min_count`."""
    outcomes: dict[int, Outcome] = {}
    if len(levels) < 2 or options.highest_dim < 2:
        return Admission(levels, outcomes, [])
    counter = _Counter(network, options, levels)
    while True:
        dim = len(counter.levels)
        tested, candidates = counter.judge_next_dimension()
        if candidates:
            outcomes[dim] = Outcome(candidates, float(options.min_count), 0)
        if tested is None or not len(tested.faces):
            break
        vertices = vertices_of(tested.faces, counter.levels[-1])
        level = contribution.spread(network, options, counter.levels, vertices, tested.faces)
        adjusted = q_values(tested.p_values, tested.other_p_values, candidates)
        level = replace(level, evidence=Observations(tested.counts, tested.expected, adjusted))
        if dim == options.highest_dim:
            return Admission([*counter.levels, level], outcomes, [])
        counter.add(level, tested.counts, tested.is_free)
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

    def judge_next_dimension(self) -> tuple[Tested | None, int]:
        """What becomes of the next dimension's candidates, if any, and how many there are."""
        dim = len(self.levels)
        candidates = Candidates(self.levels[-1], len(self.levels[-2]))
        level_sizes = [len(level) for level in self.levels]
        parts = []
        candidate_count = admitted = others = 0
        for block_parts, block_candidates in parallel.map_on_threads(
            lambda block: self._judge_block(block, candidates),
            range(len(self._blocks)),
            f"Building dimension {dim}",
        ):
            parts += block_parts
            candidate_count += block_candidates
            admitted += sum(len(part.faces) for part in block_parts)
            others += sum(len(part.other_p_values) for part in block_parts)
            budget.check(self._options, level_sizes, admitted)
            memory.require(others * _BYTES_PER_P_VALUE, "The exact test", _lower_dim(dim))
        return Tested.concatenate(parts) if parts else None, candidate_count

    def _judge_block(self, block: int, candidates: Candidates) -> tuple[list[Tested], int]:
        level_sizes = [len(level) for level in self.levels]
        scratch = np.empty(level_sizes[-1], np.int32)
        held = None
        parts = []
        candidate_count = admitted = 0
        next_check = _ADMITTED_UNCHECKED
        for faces in candidates.blocks(*self._bounds[-1][block : block + 2].tolist()):
            if not len(faces):
                continue
            held = held or self._occurrences(block)
            counts = held.counts_of(faces, scratch)
            parts.append(self._tables.test(faces, counts, self._options.min_count))
            candidate_count += len(faces)
            admitted += len(parts[-1].faces)
            if admitted >= next_check:  # Asking how much memory is left takes a millisecond.
                budget.check(self._options, level_sizes, admitted)
                next_check = 2 * admitted
        return parts, candidate_count

    def _occurrences(self, block: int) -> Occurrences:
        """Those of one block's simplices in the highest dimension."""
        held = self._blocks[block]
        for dim in range(held.dim + 1, len(self.levels)):
            first, stop = self._bounds[dim][block : block + 2].tolist()
            counts = self._counts[dim][first:stop]
            size = held.bytes_to_extend(counts)
            memory.require(size, "Counting the sets", _lower_dim(len(self.levels)))
            faces = self.levels[dim].faces[first:stop]
            held = held.extended(first, np.column_stack([faces[:, -1], faces[:, -2]]), counts)
            if held.nbytes * len(self._blocks) <= _KEPT_BYTES:
                self._blocks[block] = held
        return held


def _lower_dim(dim: int) -> str:
    return f"max_dim={dim - 1} would fit."
