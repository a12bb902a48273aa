"""The methods of `Metaplex` that test how far its groups can be trusted."""

from __future__ import annotations

from collections.abc import Iterable

import pandas as pd

from metaplex.analysis import evaluation, thresholds
from metaplex.analysis.robustness import RobustnessPlan, robustness
from metaplex.centrality.ranking import CentralityQuery
from metaplex.library.base import MetaplexBase, report_table
from metaplex.library.types import GroupsInput
from metaplex.options import Measure
from metaplex.results.reports import known_groups
from metaplex.runtime.checking import checked


class AnalysisMethods(MetaplexBase):
    """Scores against known groups, and the effects of the threshold and of noise."""

    @checked
    def evaluate(self, groups: GroupsInput) -> pd.DataFrame:
        """Score the simplices against groups that are known to have acted together.

        A set of vertices is true if it lies inside a known group. For each dimension:

            precision = correct / simplices
            recall    = correct / known
            f1        = 2 * correct / (simplices + known)

        Parameters
        ----------
        groups : list of lists, path or xgi.Hypergraph
            The known groups, by their vertices' ids. A file has one group a row, or is JSON or HIF.

        Returns
        -------
        pandas.DataFrame
            A row for each dimension from 2. A score that would divide by 0 is missing.

            - `dim`: one less than the number of vertices.
            - `simplices`, `known`, `correct`: how many sets are admitted, true, and both.
            - `precision`, `recall`, `f1`: as above.
            - `average_precision`: the mean, over the true sets, of the precision among the
              candidates with at least their support. A true set that is no candidate adds 0.
            - `cliques`, `clique_precision`, `clique_recall`, `clique_f1`,
              `clique_average_precision`: the same for the baseline that admits every clique.

            `attrs["notices"]` names the ids in `groups` that no vertex has.

        Examples
        --------
        Of two triangles, the rule admits the true one. The baseline admits both.

        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "m"), ("b", "m"), ("m", "x"), ("m", "y"), ("x", "y")]
        >>> m = metaplex.build(edges, {"a": 12, "b": 6, "m": 8, "x": 2, "y": 1})
        >>> m.evaluate([["a", "b", "m"]])[["dim", "precision", "recall", "clique_precision"]]
           dim  precision  recall  clique_precision
        0    2        1.0     1.0               0.5
        """
        with self._computing():
            truth = known_groups(groups, self._settings)
            return report_table(evaluation.evaluate(self._complex, truth), "dimensions")

    @checked
    def sweep(
        self, factors: Iterable[float] | None = None, groups: GroupsInput | None = None
    ) -> pd.DataFrame:
        """Build again at several thresholds, to see how much the result depends on the threshold.

        Parameters
        ----------
        factors : iterable of float, optional
            The values to try: of `min_probability` under the rule `counts`, of `min_count` under
            `observed`, and otherwise of `theta_factor`. By default, seven from loose to strict.
        groups : list of lists, path or xgi.Hypergraph, optional
            Known groups to score each build against, as in `evaluate`.

        Returns
        -------
        pandas.DataFrame
            A row for each value and each dimension from 2.

            - `factor`, `min_probability` or `min_count`: the value.
            - `dim`, `simplices`, `candidates`: as in `summary`.
            - `known`, `correct`, `precision`, `recall`, `f1`, `average_precision`: as in
              `evaluate`, if `groups` were given.

            A value that passes `max_simplices` is left out, and `attrs["notices"]` says so.

        Examples
        --------
        The triangle's edges weigh 12 in all. That passes 10.5, but not 1.2 * 10.5.

        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
        >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
        >>> m.sweep([1.0, 1.2])
           factor  dim  simplices  candidates
        0     1.0    2          1           1
        1     1.2    2          0           1
        """
        with self._computing():
            truth = None if groups is None else known_groups(groups, self._settings)
            values = None if factors is None else list(factors)
            return report_table(thresholds.sweep(self._complex, values, truth), "rows")

    @checked
    def robustness(
        self,
        runs: int = 200,
        noise: float = 0.1,
        *,
        seed: int = 0,
        measure: Measure = "degree",
        dim: int = 1,
        alpha: float = 1.0,
    ) -> pd.DataFrame:
        """Build again with noisy and with shuffled weights, to see which groups and ranks hold.

        Each run builds twice: once with the weights shuffled among the vertices, and once with

            noisy weight = weight * exp(noise * a standard normal number)

        The rules `counts` and `observed` refuse this, since noise does not change who met.

        Parameters
        ----------
        runs : int, default 200
            The number of runs.
        noise : float, default 0.1
            The standard deviation of the logarithm of each weight. 0.1 is about 10%.
        seed : int, default 0
            Equal seeds give equal results.
        measure : {"degree", "closeness", "harmonic", "betweenness"}, default "degree"
            The centrality whose ranks are followed.
        dim : int, default 1
            The dimension that it ranks.
        alpha : float, default 1.0
            Its `alpha`, as in `centrality`.

        Returns
        -------
        pandas.DataFrame
            A row for each ranked simplex, each simplex from dimension 2, and each rejected set
            that some noisy run admitted.

            - `dim`, `vertices`, `labels`: as in `simplices`.
            - `admitted`: whether it is in this metaplex.
            - `admitted_share`: the share of the noisy runs that admitted it.
            - `shuffled_share`: the share of the shuffled runs that did. If it is high, the group
              is due to the topology, and if it is low, to the weights.
            - `rank`: its rank in this metaplex, if it has one.
            - `rank_low`, `rank_median`, `rank_high`: the 2.5%, 50% and 97.5% points of its rank,
              over the noisy runs that ranked it.
            - `ranked_share`: the share of the noisy runs in which it was present and no facet.

        Examples
        --------
        Errors of 1% never lose the triangle. Only a third of the ways to deal out the four weights
        admit it, so it is due to the weights.

        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
        >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
        >>> triangles = m.robustness(runs=2000, noise=0.01).query("dim == 2")
        >>> triangles[["vertices", "admitted_share", "shuffled_share"]].round(1)
            vertices  admitted_share  shuffled_share
        3  (a, b, c)             1.0             0.3
        """
        plan = RobustnessPlan(CentralityQuery(measure, dim, alpha), runs, noise, seed)
        with self._computing():
            return robustness(self._scorer, plan).table()
