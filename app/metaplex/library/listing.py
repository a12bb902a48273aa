"""The methods of `Metaplex` that list what was admitted, and say why."""

from __future__ import annotations

from typing import cast

import pandas as pd

from metaplex.core.cliques import compare_with_cliques
from metaplex.core.summary import summarise
from metaplex.library.base import MetaplexBase, report_table
from metaplex.library.types import Explanation, VertexId, VertexIds
from metaplex.options import SortColumn
from metaplex.results import groups as group_tables
from metaplex.results import tables
from metaplex.results.selection import Selection
from metaplex.rules.explanation import explain
from metaplex.runtime.checking import checked


class ListingMethods(MetaplexBase):
    """The groups, the events and the simplices."""

    @checked
    def summary(self) -> pd.DataFrame:
        """Count the simplices and facets of each dimension, with their weights.

        Returns
        -------
        pandas.DataFrame
            A row for each dimension. The last has no simplices if all of its candidates failed.

            - `dim`: 0 for vertices, 1 for edges, 2 for triangles, and so on.
            - `simplices`: how many there are.
            - `candidates`: how many sets had all their faces, and so were put to the rule.
            - `threshold`: what the rule asked of them. Both start at dimension 2.
            - `ties`: how many candidates only equalled the threshold, and so stayed out.
            - `facets`: how many simplices lie in no larger one.
            - `facet_weight`, `non_facet_weight`: the weight of the facets, and of the others.

            Its `attrs` hold `total_weight`, `notices`, `options`, whether the complex was `given`,
            and in `input` the format and the columns that were read.

        Examples
        --------
        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
        >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
        >>> m.summary()[["dim", "simplices", "threshold", "facets", "facet_weight"]]
           dim  simplices  threshold  facets  facet_weight
        0    0          4        NaN       0           0.0
        1    1          4        NaN       1           2.0
        2    2          1       10.5       1          12.0
        """
        frame = report_table(summarise(self._complex), "dimensions")
        return frame.astype({"candidates": "Int64", "threshold": float})

    @checked
    def groups(
        self,
        limit: int | None = None,
        whole: bool = False,
        seed: int = 0,
        *,
        sort: SortColumn | None = None,
        max_q_value: float | None = None,
        max_expected: float | None = None,
    ) -> pd.DataFrame:
        """List the groups of three or more vertices that lie in no larger group, best first.

        The most probable come first under the rule `counts`, and the most frequent under
        `observed`. Among equals, and under the other rules, the heaviest come first.

        Parameters
        ----------
        limit : int, optional
            List only this many.
        whole : bool, default False
            List each group once at its full size, whatever `max_dim` is. Otherwise the groups are
            the facets that were built, and a larger group shows as its parts.
        seed : int, default 0
            Under the rule `counts`, whole groups that no proof settles come from a random search.
            Equal seeds give equal results.
        sort : {"weight", "count", "expected", "q_value"}, optional
            Order by this column: `q_value` from the smallest, the others from the largest. All
            but `weight` need the rule `observed`.
        max_q_value : float, optional
            For the rule `observed`: keep only the rows with a `q_value` up to this.
        max_expected : float, optional
            For the rule `observed`: keep only the rows with `expected` up to this.

        Returns
        -------
        pandas.DataFrame
            A row for each group.

            - `rank`: its place among all groups, from 1, before any sorting or filtering.
            - `vertices`, `labels`: tuples of the vertices' ids, and of their labels.
            - `dim`: one less than the number of vertices.
            - `weight`: the vertex weight that reached it through its faces. Whole groups under
              `counts` and `observed` have no faces built, so each vertex splits its weight equally
              among them instead. Their weights, and so their order, can differ from the facets'.

            The rule `counts` adds these:

            - `at_least`, `at_most`: proved bounds on the number of events that contain the group.
            - `probability`: that any event does. It is 1 only if that is proved.

            The rule `observed` adds these:

            - `count`: the number of events that contain the group.
            - `expected`: the count to expect, given how often its parts met.
            - `q_value`: the p-value of the count, adjusted by Benjamini and Hochberg's method.

        Examples
        --------
        Five people wrote one paper. Built only up to triangles, they show as ten groups of three.

        >>> import metaplex
        >>> pairs = [(a, b, 1) for a in "abcde" for b in "abcde" if a < b]
        >>> m = metaplex.build(pairs, dict.fromkeys("abcde", 1), rule="counts", max_dim=2)
        >>> len(m.groups())
        10
        >>> m.groups(whole=True)[["vertices", "at_least", "probability"]]
                  vertices  at_least  probability
        0  (a, b, c, d, e)         1          1.0
        """
        selection = Selection(sort, max_q_value, max_expected)
        with self._computing():
            return group_tables.groups(self._complex, limit, 0, None, whole, seed, selection)[0]

    @checked
    def events(
        self, limit: int | None = None, estimated: bool = False, seed: int = 0
    ) -> pd.DataFrame:
        """List the events of two or more vertices, the largest first.

        An event (a hyperedge) is the full set of vertices that acted together once, such as a
        paper's authors. Under the rule `counts`, these are the events that the co-occurrence
        counts prove. Otherwise they are the events of the input, which must have had some.

        Parameters
        ----------
        limit : int, optional
            List only this many.
        estimated : bool, default False
            Add a best estimate of the events that are not proved, the most probable first.
        seed : int, default 0
            The estimate comes from a random search. Equal seeds give equal results.

        Returns
        -------
        pandas.DataFrame
            A row for each distinct event.

            - `vertices`, `labels`: tuples of the vertices' ids, and of their labels.
            - `times`: how often exactly these vertices were an event. From counts it is a proved
              lower bound, or with `estimated` an estimate.
            - `at_least`: with `estimated`, how much of `times` is proved.
            - `probability`: with `estimated`, that exactly these vertices were ever an event.

        Examples
        --------
        c wrote one paper, which had both a and b. That leaves two papers by a and b alone.

        >>> import metaplex
        >>> pairs = [("a", "b", 3), ("a", "c", 1), ("b", "c", 1)]
        >>> m = metaplex.build(pairs, {"a": 3, "b": 3, "c": 1}, rule="counts")
        >>> m.events(estimated=True)[["vertices", "times", "probability"]]
            vertices  times  probability
        0  (a, b, c)      1          1.0
        1     (a, b)      2          1.0
        """
        with self._computing():
            return group_tables.events(self._complex, limit, estimated=estimated, seed=seed)[0]

    @checked
    def simplices(
        self,
        dim: int | None = None,
        *,
        facet: bool | None = None,
        vertex: VertexId | None = None,
        sort: SortColumn | None = None,
        max_q_value: float | None = None,
        max_expected: float | None = None,
    ) -> pd.DataFrame:
        """List the simplices: the vertices, the edges, and every admitted group with its parts.

        Parameters
        ----------
        dim : int, optional
            List only this dimension: 0 for vertices, 1 for edges, 2 for triangles, and so on.
        facet : bool, optional
            List only the facets, which lie in no larger simplex, or if false only the others.
        vertex : str or int, optional
            List only the simplices that contain the vertex with this id.
        sort : {"weight", "count", "expected", "q_value"}, optional
            Order by this column: `q_value` from the smallest, the others from the largest. All
            but `weight` need the rule `observed`.
        max_q_value : float, optional
            For the rule `observed`: keep only the rows with a `q_value` up to this.
        max_expected : float, optional
            For the rule `observed`: keep only the rows with `expected` up to this.

        Returns
        -------
        pandas.DataFrame
            A row for each simplex, by dimension and then by vertices unless `sort` is given.

            - `dim`: one less than the number of vertices.
            - `vertices`, `labels`: tuples of the vertices' ids, and of their labels.
            - `weight`: the sum of what its faces contribute to it, or a vertex's own weight.
            - `upper_degree`: how many simplices of the next dimension contain it.
            - `facet`: whether none does.

            From dimension 2, the rules `counts` and `observed` add the same columns as in `groups`.
            Under `observed`, edges have their `count` too.

        Examples
        --------
        The edge ab gets half of a's 6 and half of b's 4.

        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
        >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
        >>> m.simplices(dim=1)[["vertices", "weight", "facet"]]
          vertices  weight  facet
        0   (a, b)     5.0  False
        1   (a, c)     4.0  False
        2   (b, c)     3.0  False
        3   (c, d)     2.0   True

        Under the rule `observed`, list the most frequent triangles first.

        >>> events = [["a", "b", "c"], ["a"], ["b"], ["c"]] * 20 + [["a", "b"], ["b", "c", "d"]]
        >>> m = metaplex.build(simplices=events, rule="observed")
        >>> m.simplices(dim=2, sort="count")[["vertices", "count"]]
            vertices  count
        0  (a, b, c)     20
        1  (b, c, d)      1
        """
        selection = Selection(sort, max_q_value, max_expected)
        return tables.simplices(self._complex, dim, facet, vertex, selection)[0]

    @checked
    def explain(self, vertices: VertexIds) -> Explanation:
        """Say why a set of vertices was admitted, or was not.

        Parameters
        ----------
        vertices : iterable of ids
            Up to 100 vertex ids, in any order. They need not form a simplex.

        Returns
        -------
        dict
            Every key is always there. One that does not apply is None, or an empty list.

            - `vertices`, `labels`, `dim`: the set's ids, its labels and its dimension.
            - `admitted`: whether it is a simplex.
            - `status`: `admitted`; `rejected` or `tied` by the rule; `missing_face` if one of its
              parts is no simplex; `above_max_dim`; or `not_given` if the input lacks it.
            - `reason`: the verdict, in a sentence or two.
            - `support`: what the rule measured: a weight, a probability or a count.
            - `threshold`, `margin`: what the rule asked for, and the support less that.
            - `boundary`: its faces (the sets with one vertex fewer) that are simplices, each with
              `vertices`, `labels` and `weight`. If the set was admitted, each also has the
              `fraction` of that weight that it passes on, and the resulting `contribution`.
            - `missing_faces`: the other faces, each with `vertices` and `labels`.
            - `boundary_weight`: the sum of the faces' weights.
            - `weight`, `facet`, `upper_degree`: as in `simplices`.
            - `cofaces`: the heaviest 100 simplices of the next dimension that contain it, each
              with `vertices`, `labels` and `weight`.
            - `holds`: for each `vertex`, with its `label`, the `share` of its weight that reaches
              the simplex and the `amount` that this is.
            - `at_least`, `at_most`, `probability`: under the rule `counts`, as in `groups`.
            - `count`, `expected`, `q_value`: under the rule `observed`, as in `groups`.
            - `events`: under `observed`, the names of the first 100 events that contain the set.

        Examples
        --------
        The triangle's edges weigh 5, 4 and 3. Three edges of the mean weight would weigh 10.5.

        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
        >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
        >>> why = m.explain(["a", "b", "c"])
        >>> why["status"], why["support"], why["threshold"], why["margin"]
        ('admitted', 12.0, 10.5, 1.5)
        >>> m.explain(["b", "c", "d"])["reason"]
        "It was not considered, because its part {'b', 'd'} is not in the metaplex."
        """
        with self._computing():
            return cast(Explanation, explain(self._complex, vertices))

    @checked
    def cliques(self, max_dim: int | None = None, seconds: float = 10.0) -> pd.DataFrame:
        """Count the graph's cliques beside the simplices, to see how selective the rule was.

        A clique is a set in which every pair is an edge. This is Table 1 of the paper.

        Parameters
        ----------
        max_dim : int, optional
            Count no higher than this dimension.
        seconds : float, default 10.0
            Stop after about this long. The lower dimensions are then returned, and are exact.

        Returns
        -------
        pandas.DataFrame
            A row for each dimension.

            - `dim`: one less than the number of vertices.
            - `cliques`: how many cliques the graph has of that size.
            - `simplices`: how many of them were admitted.

            If the time ran out, `attrs["complete"]` is false and `attrs["notices"]` says so.

        Examples
        --------
        Two triangles meet in m, and only the heavy one is admitted.

        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "m"), ("b", "m"), ("m", "x"), ("m", "y"), ("x", "y")]
        >>> m = metaplex.build(edges, {"a": 12, "b": 6, "m": 8, "x": 2, "y": 1})
        >>> m.cliques()
           dim  cliques  simplices
        0    0        5          5
        1    1        6          6
        2    2        2          1
        """
        with self._computing():
            return report_table(compare_with_cliques(self._complex, max_dim, seconds), "dimensions")
