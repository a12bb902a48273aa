"""Count the frequent sets in a list of events, without building a metaplex."""

from functools import lru_cache

import pandas as pd

from metaplex.library.computing import computing
from metaplex.library.types import EventsInput
from metaplex.options import BuildOptions, parse
from metaplex.reading.event_lists import read_event_lists
from metaplex.results import tables
from metaplex.rules.observed.counting import count_sets
from metaplex.runtime.checking import checked
from metaplex.settings import load_settings


@checked
def frequent_sets(
    events: EventsInput,
    *,
    min_count: int = 1,
    max_dim: int | None = None,
    max_simplices: int | None = None,
) -> pd.DataFrame:
    """Count the sets that at least `min_count` events held: the frequent itemsets.

    From pairs up, these are the simplices and counts of `build` under the rule `observed`. This
    leaves out the weights, the exact test and the notices, and so is quicker. It suits a first
    look, or a loop over many samples.

    Parameters
    ----------
    events : list of lists
        Each event's members, as a list, tuple or set. A mapping or a Series of those will do.
        Ids are compared as text, as in `build`. A member that is repeated counts once, and one
        that is missing or empty not at all. For a file, a table or a matrix, use `build`.
    min_count : int, default 1
        The least number of events that must hold a set, perhaps with other members.
    max_dim : int, optional
        The highest dimension: 1 stops at pairs, and 2 at sets of three. By default there is none.
    max_simplices : int, optional
        Stop with an error if there are more sets than this. The default is the setting
        METAPLEX_MAX_SIMPLICES, or 5 million.

    Returns
    -------
    pandas.DataFrame
        A row for each set, single members too, by size and then by ids. `dim` is its size less
        one, `vertices` its ids, and `count` the number of events that held it.

    Raises
    ------
    InputError
        If `events` is no list of lists, or an option is wrong.
    LimitError
        If the sets are too many. The message names a `min_count` or a `max_dim` that fits, if
        there is one.

    Examples
    --------
    >>> import metaplex
    >>> baskets = [["bun", "jam", "tea"], ["bun", "jam"], ["jam", "tea"], ["egg"]]
    >>> metaplex.frequent_sets(baskets, min_count=2)
       dim    vertices  count
    0    0      (bun,)      2
    1    0      (jam,)      3
    2    0      (tea,)      2
    3    1  (bun, jam)      2
    4    1  (jam, tea)      2
    """
    settings = load_settings()
    limit = settings.metaplex_max_simplices if max_simplices is None else max_simplices
    options = _options(min_count, max_dim, limit)
    with computing(settings):
        ids, sets = read_event_lists(events, options.min_count)
        return tables.counted_sets(ids, count_sets(sets, len(ids), options))


@lru_cache(maxsize=64)
def _options(min_count: int, max_dim: int | None, max_simplices: int) -> BuildOptions:
    given = {"min_count": min_count, "max_dim": max_dim, "max_simplices": max_simplices}
    return parse(BuildOptions, {"rule": "observed", **given})
