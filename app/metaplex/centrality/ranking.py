"""Rank the simplices of one dimension by a centrality measure, and cache the shared work.

To add a measure, write a module in this package whose `MEASURE` meets `CentralityMeasure`, and
give it an entry in `registry.MEASURES`. The library, the command, the routes, the page and the
store then offer it. `degree.py` is the shortest example.
"""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from metaplex.centrality import adjacency
from metaplex.centrality.paths.incidence import Incidence
from metaplex.core.complex import Complex, check_dim
from metaplex.errors import InputError
from metaplex.options import Measure, check_whole
from metaplex.registry import MEASURES
from metaplex.runtime.arrays import TOLERANCE, Floats, Ints, offsets
from metaplex.runtime.memo import Memo, Value
from metaplex.runtime.parallel import thread_count

DEFAULT_MEMO_BYTES = 1 << 29


@dataclass(frozen=True)
class CentralityQuery:
    """Everything that a ranking depends on, apart from the complex. `sample` asks for an estimate.

    The whole query is the ranking's cache key, so a new field cannot be served a stale result.
    """

    measure: Measure
    dim: int = 1
    alpha: float = 1.0
    sample: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        definition = self.definition  # This refuses an unknown measure.
        check_alpha(self.alpha)
        if self.sample is not None:
            if not definition.can_estimate:
                title = MEASURES[self.measure].title
                raise InputError(f"{title} is always exact and quick. Leave out sample.")
            check_whole(2, sample=self.sample)
        check_whole(0, seed=self.seed)
        if self.sample is None:
            # An exact result does not depend on the seed, so all seeds share one cache key.
            object.__setattr__(self, "seed", 0)

    @property
    def definition(self) -> "CentralityMeasure":
        """The measure that `measure` names."""
        definition: CentralityMeasure = MEASURES.load(self.measure)
        return definition

    @property
    def estimate(self) -> dict[str, int] | None:
        """The sample and seed that mark a result as an estimate, or None if it is exact."""
        if self.sample is None:
            return None
        return {"sample": self.sample, "seed": self.seed}


class Ranking(NamedTuple):
    """The non-facet simplices, best first. Equal values keep the order of their vertices."""

    rows: Ints
    values: Floats
    component_sizes: Ints

    @property
    def nbytes(self) -> int:
        """The memory that it holds."""
        return 24 * len(self.rows)


def check_alpha(alpha: object) -> None:
    """Refuse an alpha outside [0, 1]."""
    if not isinstance(alpha, Real) or not 0 <= float(alpha) <= 1:
        raise InputError(f"alpha must be a number from 0 to 1, not {alpha!r}.", "invalid_alpha")


class Scorer:
    """Computes the centralities of one complex, and caches the work that they share.

    Several scorers may share one `memo`. Each complex then needs an `owner` of its own, which is
    the first part of all its cache keys.
    """

    def __init__(self, complex_: Complex, memo: Memo | None = None, owner: str = "") -> None:
        self.complex = complex_
        self._memo = memo or Memo(DEFAULT_MEMO_BYTES)
        self.owner = owner

    def cached(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """Return `compute()`, from the cache if it is there.

        `key` must hold everything that the result depends on, apart from the complex.
        """
        return self._memo.get((self.owner, key), compute)

    def peek(self, key: Hashable) -> Any:
        """Return what is cached under `key`, or None. This never computes or waits."""
        return self._memo.peek((self.owner, key))

    def derived(self, key: Hashable, derive: Callable[[], Complex]) -> "Scorer":
        """Return the scorer of a complex that is derived from this one, and cached beside it."""
        return Scorer(self.cached(key, derive), self._memo, f"{self.owner} {key}")

    def has_derived(self, key: Hashable) -> bool:
        """Whether the complex derived under `key` is in the cache."""
        return self.peek(key) is not None

    def ranking(self, query: CentralityQuery) -> Ranking:
        """Return the ranking that a query asks for."""
        check_dim(query.dim, self.complex.dim)
        return self.cached(query, lambda: self._rank(query))

    def cached_ranking(self, query: CentralityQuery) -> Ranking | None:
        """Return the ranking if it is in the cache."""
        ranking: Ranking | None = self.peek(query)
        return ranking

    def least_seconds(self, query: CentralityQuery) -> float:
        """Return a time that one machine is unlikely to beat, from the number of pairs to visit."""
        rate = query.definition.pairs_per_second(self, query)
        if rate == math.inf or self.cached_ranking(query):
            return 0.0
        component_sizes = np.bincount(self.components(query.dim)).astype(float)
        searches = component_sizes.clip(max=query.sample or np.inf)
        pairs = (component_sizes * searches).sum()
        return float(pairs / rate / thread_count())

    def incidence(self, dim: int) -> Incidence:
        """Return which simplices of a dimension lie in which facets."""
        return self.cached(("incidence", dim), lambda: adjacency.incidence(self.complex, dim))

    def components(self, dim: int) -> Ints:
        """Return each simplex's component."""
        return self.cached(("components", dim), lambda: adjacency.components(self.incidence(dim)))

    def neighbour_counts(self, dim: int) -> Ints:
        """Return each simplex's simplicial degree."""
        return self.cached(("degrees", dim), lambda: adjacency.degrees(self.incidence(dim))[0])

    def order(self, query: CentralityQuery) -> tuple[Ints, Floats]:
        """Return the non-facet simplices, best first, and their values. These are not cached."""
        rows = np.flatnonzero(~self.complex.facets(query.dim))
        values = query.definition.compute(self, query, rows)
        best_first = _best_first(values)
        return rows[best_first], values[best_first]

    def _rank(self, query: CentralityQuery) -> Ranking:
        rows, values = self.order(query)
        components = self.components(query.dim)
        component_sizes = np.bincount(components)
        return Ranking(rows, values, component_sizes[components[rows]])


def _best_first(values: Floats) -> Ints:
    """Sort by value, and by position among values that only rounding sets apart."""
    order = np.argsort(-values)
    ordered = values[order]
    is_lower = ~np.isclose(ordered[1:], ordered[:-1], rtol=TOLERANCE, atol=0)
    if is_lower.all():
        return order
    # One key for place and position, since NumPy's plain sort is far quicker than its stable one.
    return np.sort(offsets(is_lower) * len(order) + order) % len(order)


@runtime_checkable
class CentralityMeasure(Protocol):
    """A way to score the simplices of one dimension. A higher value is more central."""

    @property
    def facet_value(self) -> float | None:
        """The value of a facet, which has no neighbour and no rank. None if it is undefined."""

    @property
    def can_estimate(self) -> bool:
        """Whether `compute` honours a query's `sample` and `seed`. If not, a sample is refused."""

    @property
    def per_component(self) -> bool:
        """Whether values can be compared only within one component."""

    def compute(self, scorer: Scorer, query: CentralityQuery, rows: Ints) -> Floats:
        """Return the values of the simplices `rows`, none of which is a facet.

        The result may depend only on `scorer.complex` and `query`, because it is cached by those.
        """

    def pairs_per_second(self, scorer: Scorer, query: CentralityQuery) -> float:
        """Return the most pairs of simplices that one thread can get through in a second.

        The server uses this to refuse a request that cannot finish in time. Return `math.inf` if
        the work does not grow with the number of pairs.
        """
