"""What `Metaplex.compare` returns."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Comparison:
    """The differences between two metaplexes, as `Metaplex.compare` returns them.

    "Before" is the metaplex whose `compare` was called, and "after" is the other one.

    Attributes
    ----------
    weight_moved : float
        The share of all weight that lies in other facets than before, from 0 to 1. It is half
        the sum, over the facets of either side, of the absolute change in their share of the total.
    dimensions : pandas.DataFrame
        A row for each dimension `dim`.

        - `before`, `after`: the number of simplices on each side.
        - `kept`, `gained`, `lost`: how many are on both sides, only after, and only before.
        - `weight_gained`, `weight_lost`: the sums of the rises, and of the falls, in their weights.
    simplices : pandas.DataFrame
        A row for each simplex that was gained, lost or changed in weight, the largest change first.

        - `dim`, `vertices`, `labels`: as in `Metaplex.simplices`.
        - `status`: `gained`, `lost` or `kept`.
        - `weight_before`, `weight_after`: missing on a side that lacks the simplex.
        - `weight_change`: after less before, where a missing weight counts as 0.
    ranks : pandas.DataFrame
        A row for each simplex that either side ranks, the largest change first.

        - `dim`, `vertices`, `labels`: as in `Metaplex.simplices`.
        - `rank_before`, `rank_after`: missing on a side that does not rank the simplex.
        - `rank_change`: how many places it rose.

    Examples
    --------
    >>> import metaplex
    >>> path = metaplex.build([("a", "b"), ("b", "c")])
    >>> longer = metaplex.build([("a", "b"), ("b", "c"), ("c", "d")])
    >>> path.compare(longer).dimensions[["dim", "before", "after", "gained", "lost"]]
       dim  before  after  gained  lost
    0    0       3      4       1     0
    1    1       2      3       1     0
    """

    weight_moved: float
    dimensions: pd.DataFrame
    simplices: pd.DataFrame
    ranks: pd.DataFrame
