"""The methods of `Metaplex` that follow the weight, from a vertex's members to the facets."""

from __future__ import annotations

import pandas as pd

from metaplex.core import composition, concentration
from metaplex.core.summary import conservation, summarise
from metaplex.library.base import MetaplexBase
from metaplex.library.types import VertexId, VertexIds
from metaplex.results import tables
from metaplex.runtime.checking import checked


class WeightMethods(MetaplexBase):
    """Where the weight comes from, and where it goes."""

    @checked
    def members(self, vertex: VertexId) -> pd.DataFrame:
        """List the members of a vertex, which the paper calls its internal structure.

        A vertex may stand for a collection, as a species does for its age classes. Its weight is
        then the sum of its members' weights. Give them to `build` as `members`.

        Parameters
        ----------
        vertex : str or int
            The vertex's id.

        Returns
        -------
        pandas.DataFrame
            A row for each member, and none if the vertex was given no members.

            - `member`: its name.
            - `weight`: its weight.

        Examples
        --------
        >>> import metaplex
        >>> members = {"perch": {"adults": 4, "young": 2}, "roach": {"adults": 3}}
        >>> m = metaplex.build([("perch", "roach")], members=members)
        >>> m.members("perch")
           member  weight
        0  adults     4.0
        1   young     2.0
        """
        members = self._complex.network.members_of(vertex)
        return pd.DataFrame(members.items(), columns=["member", "weight"])

    @checked
    def measure(self, vertex: VertexId, members: VertexIds | None = None) -> float:
        """Add up the weights of some of a vertex's members.

        This is the paper's measure μ of a set A of members, whose weights are w:

            μ(A) = the sum of w(y) over the members y in A

        The measure of all members is the vertex's weight, or concentration, a(v).

        Parameters
        ----------
        vertex : str or int
            The vertex's id.
        members : iterable of str, optional
            The members' names. By default, the whole vertex is measured.

        Returns
        -------
        float
            The sum of their weights.

        Examples
        --------
        >>> import metaplex
        >>> members = {"perch": {"adults": 4, "young": 2}, "roach": {"adults": 3}}
        >>> m = metaplex.build([("perch", "roach")], members=members)
        >>> m.measure("perch", ["young"]), m.measure("perch")
        (2.0, 6.0)
        """
        return concentration.measure(self._complex.network, vertex, members)

    @checked
    def share(self, face: VertexIds, simplex: VertexIds) -> float:
        """Find the share of one simplex's weight that reaches a larger simplex.

        At each step up, a simplex passes a fraction of its weight to each simplex of the next
        dimension that contains it. The share is the paper's composed contribution map:

            share = the sum, over all chains of steps from face to simplex,
                    of the product of the fractions along the chain

        Parameters
        ----------
        face : id or iterable of ids
            The vertex or simplex that the weight comes from.
        simplex : iterable of ids
            The simplex that it goes to.

        Returns
        -------
        float
            From 0 to 1. It is 0 if `simplex` does not contain `face`.

        Examples
        --------
        c gives a third to each of its three edges, and two of them pass all of it to the triangle.

        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
        >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
        >>> round(m.share("c", ["a", "b", "c"]), 3)
        0.667
        """
        return composition.share(self._complex, face, simplex)

    @checked
    def destinations(self, simplex: VertexIds, dim: int | None = None) -> pd.DataFrame:
        """List the facets in which the weight of a vertex or simplex ends up.

        Parameters
        ----------
        simplex : id or iterable of ids
            The vertex or simplex whose weight is followed.
        dim : int, optional
            List the simplices of this dimension that the weight reaches, instead of the facets.

        Returns
        -------
        pandas.DataFrame
            A row for each destination, the largest amount first.

            - `dim`, `vertices`, `labels`, `weight`: the destination, as in `simplices`.
            - `share`: the share of the weight of `simplex` that reaches it. Over the facets, the
              shares add up to 1.
            - `amount`: that share times the weight of `simplex`.

        Examples
        --------
        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
        >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
        >>> m.destinations("c")[["vertices", "share", "amount"]].round(3)
            vertices  share  amount
        0  (a, b, c)  0.667     2.0
        1     (c, d)  0.333     1.0
        """
        return tables.destinations(self._complex, simplex, dim)

    @checked
    def origins(self, simplex: VertexIds, dim: int = 0) -> pd.DataFrame:
        """List the vertices, or the faces, that a simplex's weight comes from.

        Parameters
        ----------
        simplex : iterable of ids
            The simplex whose weight is traced back.
        dim : int, default 0
            The dimension to trace it back to: 0 for vertices, 1 for edges, and so on.

        Returns
        -------
        pandas.DataFrame
            A row for each origin, the largest amount first.

            - `dim`, `vertices`, `labels`, `weight`: the origin, as in `simplices`.
            - `share`: the share of the origin's weight that reaches `simplex`.
            - `amount`: that share times the origin's weight. These add up to the simplex's weight.

        Examples
        --------
        The triangle weighs 12: all of a and b, and two thirds of c.

        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
        >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
        >>> m.origins(["a", "b", "c"])[["vertices", "share", "amount"]].round(3)
          vertices  share  amount
        0     (a,)  1.000     6.0
        1     (b,)  1.000     4.0
        2     (c,)  0.667     2.0
        """
        return tables.origins(self._complex, simplex, dim)

    @checked
    def conservation(self) -> pd.DataFrame:
        """Show that no weight is made or lost on the way up, as in Table 2 of the paper.

        Weight stops in a facet, and every other simplex passes all of it on. So at each dimension

            weight + lower_facet_weight = the total weight of the vertices

        Returns
        -------
        pandas.DataFrame
            A row for each dimension.

            - `dim`, `simplices`, `facets`, `facet_weight`: as in `summary`.
            - `weight`: the weight of all simplices of this dimension.
            - `lower_facet_weight`: the weight of the facets of all lower dimensions.
            - `error`: the relative difference between the two sides, which is only rounding.

        Examples
        --------
        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
        >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
        >>> m.conservation()[["dim", "weight", "lower_facet_weight"]]
           dim  weight  lower_facet_weight
        0    0    14.0                 0.0
        1    1    14.0                 0.0
        2    2    12.0                 2.0
        """
        dimensions = summarise(self._complex)["dimensions"]
        return pd.DataFrame(conservation(dimensions)["dimensions"])
