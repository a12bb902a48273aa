"""The methods of `Metaplex` that rank simplices, and show the adjacency behind the ranks."""

from __future__ import annotations

from typing import cast

import pandas as pd

from metaplex.centrality.ranking import CentralityQuery, check_alpha
from metaplex.centrality.walk import shortest_walk
from metaplex.library.base import MetaplexBase
from metaplex.library.types import VertexIds, Walk, csr_array
from metaplex.options import Measure, Order
from metaplex.results import structure, tables
from metaplex.runtime.checking import checked


class CentralityMethods(MetaplexBase):
    """Centralities, adjacency and distances."""

    @checked
    def centrality(
        self,
        measure: Measure,
        dim: int = 1,
        alpha: float = 1.0,
        *,
        order: Order = "desc",
        limit: int | None = None,
        simplex: VertexIds | None = None,
        sample: int | None = None,
        seed: int = 0,
    ) -> pd.DataFrame:
        """Rank the vertices, the edges or the larger simplices by a centrality.

        Two simplices i and j of one dimension are neighbours if some facet contains both. Their
        strength S(i, j) is the weight of the heaviest such facet, and a(j) is the weight of j.
        A step from i to j costs (S(i, j) a(j)) ** -alpha, and the distance d(i, j) is the least
        cost of a walk from i to j. With k(i) for the number of neighbours of i:

            degree       k(i) ** (1 - alpha) * (sum of S(i, j) a(j) over neighbours j) ** alpha
            closeness    1 / (sum of d(i, j) over the other j in the component of i)
            harmonic     sum of 1 / d(i, j) over all other j
            betweenness  sum, over ordered pairs (s, t) of other simplices, of the share
                         of the shortest walks from s to t that pass through i

        Nothing is normalised. Closeness favours small components, so use harmonic centrality to
        compare across them. A facet has no neighbours, and is not ranked: `groups` orders those.

        Parameters
        ----------
        measure : {"degree", "closeness", "harmonic", "betweenness"}
            The centrality. The first three are the paper's.
        dim : int, default 1
            What to rank: 0 for vertices, 1 for edges, 2 for triangles, and so on.
        alpha : float, default 1.0
            From 0, where only the topology counts, to 1, where the weights count in full.
        order : {"desc", "asc"}, default "desc"
            Whether the most central or the least central come first.
        limit : int, optional
            List only this many.
        simplex : id or iterable of ids, optional
            Return only this simplex's row. Its own dimension then takes the place of `dim`. A
            facet has no rank, and the value 0, or NaN for closeness.
        sample : int, optional
            Estimate the values from this many sampled simplices, which is quicker on a large
            network. By default they are exact. Degree is always exact, and takes no sample.
        seed : int, default 0
            Chooses the sample. Equal seeds give equal results.

        Returns
        -------
        pandas.DataFrame
            A row for each simplex of the dimension that is not a facet.

            - `rank`: 1 for the most central. Equal values keep the order of their vertices.
            - `vertices`, `labels`, `weight`: as in `simplices`.
            - `value`: the centrality.
            - `component_size`: the number of simplices in its connected component.
            - `estimate`: true, and present only if `sample` was given.

        Examples
        --------
        The edges ab, ac and bc weigh 5, 4 and 3, and lie in a triangle of weight 12. So the degree
        of bc is 12 * (5 + 4). The edge cd is a facet.

        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
        >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
        >>> m.centrality("degree")[["rank", "vertices", "value"]]
           rank vertices  value
        0     1   (b, c)  108.0
        1     2   (a, c)   96.0
        2     3   (a, b)   84.0

        With `alpha=0`, every step costs 1. The vertex d is one step from c, and two from a and b.

        >>> m.centrality("harmonic", alpha=0, simplex="d")[["rank", "value"]]
           rank  value
        0     4    2.0
        """
        row = None
        if simplex is not None:
            dim, row = self._complex.find(simplex)
        query = CentralityQuery(measure, dim, alpha, sample, seed)
        with self._computing():
            ranking = self._scorer.ranking(query)
        if row is not None:
            return tables.ranked_one(self._complex, query, ranking, row)
        positions = tables.window(len(ranking.rows), order, limit)
        return tables.ranked(self._complex, query, ranking, positions)

    @checked
    def adjacency(self, dim: int = 1, *, weighted: bool = False) -> csr_array:
        """Make the adjacency matrix of the simplices of one dimension.

        Two simplices are adjacent if some facet contains both. Their strength is the weight of
        the heaviest such facet.

        Parameters
        ----------
        dim : int, default 1
            The dimension: 0 for vertices, 1 for edges, 2 for triangles, and so on.
        weighted : bool, default False
            Fill the matrix with the strengths instead of ones.

        Returns
        -------
        scipy.sparse.csr_array
            A symmetric matrix with a zero diagonal. Its rows and columns are in the order of
            `simplices(dim)`. A facet's row is empty.

        Examples
        --------
        The facets are abc, which weighs 12, and cd, which weighs 2.

        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
        >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
        >>> m.adjacency(dim=0, weighted=True).toarray()
        array([[ 0., 12., 12.,  0.],
               [12.,  0., 12.,  0.],
               [12., 12.,  0.,  2.],
               [ 0.,  0.,  2.,  0.]])
        """
        with self._computing():
            return structure.adjacency_matrix(self._scorer, dim, weighted)

    @checked
    def components(self, dim: int = 1) -> pd.DataFrame:
        """Find the connected components among the simplices of one dimension.

        Two simplices are connected if a walk leads from one to the other, where each step stays
        inside some facet. A facet is a component by itself.

        Parameters
        ----------
        dim : int, default 1
            The dimension: 0 for vertices, 1 for edges, 2 for triangles, and so on.

        Returns
        -------
        pandas.DataFrame
            A row for each simplex, in the order of `simplices(dim)`.

            - `vertices`, `labels`, `weight`: as in `simplices`.
            - `component`: its component's number. The largest is number 0.
            - `component_size`: the number of simplices in that component.

        Examples
        --------
        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
        >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
        >>> m.components()[["vertices", "component", "component_size"]]
          vertices  component  component_size
        0   (a, b)          0               3
        1   (a, c)          0               3
        2   (b, c)          0               3
        3   (c, d)          1               1
        """
        return structure.components(self._scorer, dim)

    @checked
    def farness(self, dim: int = 1, alpha: float = 1.0) -> pd.DataFrame:
        """Add up each simplex's distances to the others. This is the inverse of closeness.

        With the distance d that `centrality` defines:

            F(i) = sum of d(i, j) over the other j in the component of i

        Parameters
        ----------
        dim : int, default 1
            The dimension: 0 for vertices, 1 for edges, 2 for triangles, and so on.
        alpha : float, default 1.0
            From 0, where only the topology counts, to 1, where the weights count in full.

        Returns
        -------
        pandas.DataFrame
            A row for each simplex that is not a facet, the least far first.

            - `rank`, `vertices`, `labels`, `weight`, `component_size`: as in `centrality`.
            - `value`: the farness.

        Examples
        --------
        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
        >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
        >>> m.farness(dim=0, alpha=0)[["vertices", "value"]]
          vertices  value
        0     (c,)    3.0
        1     (a,)    4.0
        2     (b,)    4.0
        3     (d,)    5.0
        """
        with self._computing():
            return structure.farness(self._scorer, dim, alpha)

    @checked
    def walk(self, start: VertexIds, end: VertexIds, alpha: float = 1.0) -> Walk:
        """Find a shortest walk from one simplex to another of the same dimension.

        Each step goes from a simplex i to a simplex j that shares a facet with it. With S(i, j)
        for the weight of the heaviest such facet, and a(j) for the weight of j:

            cost = (S(i, j) a(j)) ** -alpha

        So the walk back may be longer or shorter.

        Parameters
        ----------
        start : id or iterable of ids
            The vertex or simplex to start from.
        end : id or iterable of ids
            The one to reach, with as many vertices as `start`.
        alpha : float, default 1.0
            From 0, where only the topology counts, to 1, where the weights count in full.

        Returns
        -------
        dict
            The walk, or why there is none.

            - `distance`: the sum of the steps' costs, or None if there is no walk.
            - `steps`: a list of steps. Each has its `strength`, its `cost`, and the simplices
              `from`, `to` and `facet`, as dicts of `vertices` and `labels`.
            - `reason`: why there is no walk, or else None.

        Examples
        --------
        The step from a to c costs 1 / (12 * 3), and the step from c to d costs 1 / (2 * 1).

        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
        >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
        >>> walk = m.walk("a", "d")
        >>> round(walk["distance"], 4)
        0.5278
        >>> [(step["to"]["vertices"], step["strength"]) for step in walk["steps"]]
        [(['c'], 12.0), (['d'], 2.0)]
        """
        check_alpha(alpha)
        return cast(Walk, shortest_walk(self._complex, start, end, alpha))

    @checked
    def graph_degrees(self) -> pd.DataFrame:
        """Compute four kinds of degree for each vertex in the plain graph, ignoring the groups.

        Below, j runs over the neighbours of the vertex i, and a(j) is the weight of j. w(i, j) is
        the edge's link weight if the build used link weights, and otherwise the weight that its
        ends contribute to it.

        Returns
        -------
        pandas.DataFrame
            A row for each vertex.

            - `vertex`, `label`, `weight`: its id, its label and its weight.
            - `degree`: the number of its neighbours.
            - `strength`: the sum of w(i, j).
            - `vertex_weighted`: the sum of a(j).
            - `fully_weighted`: the sum of a(j) w(i, j).

        Examples
        --------
        The edges from a weigh 5 and 4, and lead to vertices of weight 4 and 3.

        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
        >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
        >>> m.graph_degrees().drop(columns=["label", "weight"])
          vertex  degree  strength  vertex_weighted  fully_weighted
        0      a       2       9.0              7.0            32.0
        1      b       2       8.0              9.0            39.0
        2      c       3       9.0             11.0            38.0
        3      d       1       2.0              3.0             6.0
        """
        return structure.graph_degrees(self._complex)
