"""Refuse too large a build early, and find options that would fit."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np

from metaplex.core import budget, contribution
from metaplex.core.complex import Level
from metaplex.errors import LimitError, quoted
from metaplex.network import projection
from metaplex.network.network import Network
from metaplex.options import BuildOptions
from metaplex.rules.observed.admission import admit
from metaplex.runtime.arrays import Ints
from metaplex.runtime.progress import watching, within

_TRIAL_LIMIT = 1_000_000
"""A trial stops at so many simplices above the vertices, so that a refusal comes soon."""
_STEP = 4
_TOO_LARGE = ("simplex_limit", "memory_limit")
_Attempt = Callable[[BuildOptions], object]


def check_largest_event(network: Network, options: BuildOptions) -> None:
    """Stop if the triangles of one event that reaches `min_count` are too many by themselves."""
    events = network.events
    assert events is not None
    if options.highest_dim < 2 or len(events.unlinked):  # A removed edge removes faces too.
        return
    sets = events.distinct
    largest = int(sets.sizes[sets.times >= options.min_count].max(initial=0))
    level_sizes = [len(network.ids), len(network.edges)]
    try:
        budget.check_faces(options, level_sizes, largest, 2)
    except LimitError as error:
        (name,) = events.names_of(np.flatnonzero(events.sets.sizes == largest)[:1])
        raise LimitError(
            f"{error} The event {quoted(name)} has {largest:,} members: whole groups list it at "
            "any max_dim, and max_event_size leaves it out.",
            error.code,
        ) from None


def _check_all_faces(network: Network, options: BuildOptions) -> None:
    """Stop if the faces of one event, up to `max_dim`, are too many by themselves.

    A build that goes on until it meets the limit can say better what would fit.
    """
    events = network.events
    assert events is not None
    sets = events.distinct
    largest = int(sets.sizes[sets.times >= options.min_count].max(initial=0))
    faces = sum(math.comb(largest, dim + 1) for dim in range(options.highest_dim + 1))
    if faces > options.simplex_limit and not len(events.unlinked):
        raise LimitError(
            f"The build would pass the limit of {options.simplex_limit:,} simplices with the "
            f"subsets of one event, which has {largest:,} members. Set a lower max_dim or "
            "max_event_size, or a higher min_count. Whole groups list it at any max_dim.",
            "simplex_limit",
        ) from None


def levels_or_refusal(network: Network, options: BuildOptions) -> list[Level]:
    """Try a build. Its refusal comes without advice, which would take more builds."""
    linked = projection.linked_from(replace(network, fractions=()), options.min_count, options)
    budget.check(options, [len(linked.ids)], len(linked.edges))
    check_largest_event(linked, options)
    return admit(linked, options, contribution.weigh(linked, options, [linked.edges])).levels


@contextmanager
def advising(network: Network, options: BuildOptions) -> Iterator[None]:
    """Add to a refusal a `min_count` with which the build was tried, and fits."""
    try:
        yield
    except LimitError as error:
        if error.code == "too_long":  # It advises a job, which must not be bound to fail.
            _check_all_faces(network, options)
        if error.code not in _TOO_LARGE:
            raise
        assert network.events is not None
        totals = network.events.totals(len(network.ids))
        fitting = fitting_min_count(partial(levels_or_refusal, network), totals, options)
        if fitting is None:
            raise
        raise LimitError(f"{error} min_count={fitting} would fit.", error.code) from None


def fitting_max_dim(attempt: _Attempt, totals: Ints, options: BuildOptions) -> int | None:
    """A lower `max_dim` at which `attempt` is not refused, given each vertex's total."""
    stop = min(options.highest_dim, options.simplex_limit.bit_length())  # For the faces of one set.
    dim = 1
    while dim < stop and _fits(attempt, totals, replace(options, max_dim=dim)):
        dim += 1
    return dim - 1 or None


def fitting_min_count(attempt: _Attempt, totals: Ints, options: BuildOptions) -> int | None:
    """A higher `min_count` at which `attempt` is not refused, given each vertex's total.

    It comes down from where nothing is admitted, since a trial that fits is the quicker.
    """

    def fits(min_count: int) -> bool:
        return _fits(attempt, totals, replace(options, min_count=min_count))

    failing = options.min_count
    fitting = int(totals.max(initial=0))
    if fitting <= failing or not fits(fitting):
        return None
    has_failed = False
    while fitting > max(failing + 1, 1.5 * failing):
        middle = round((failing * fitting) ** 0.5) if has_failed else fitting // _STEP
        middle = min(max(middle, failing + 1), fitting - 1)
        if fits(middle):
            fitting = middle
        else:
            failing = middle
            has_failed = True
    return fitting


def _fits(attempt: _Attempt, totals: Ints, options: BuildOptions) -> bool:
    limit = min(options.simplex_limit, len(totals) + _TRIAL_LIMIT)
    try:
        with watching(within("Looking for options that fit", 0, 0)):
            attempt(replace(options, max_simplices=limit))
    except LimitError as error:
        if error.code not in _TOO_LARGE:
            raise
        return False
    return True
