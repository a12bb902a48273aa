"""The `Metaplex` class. It inherits most of its methods, from one class for each job."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Literal, Unpack, cast

import pandas as pd

from metaplex.analysis.comparison import compare
from metaplex.analysis.derivation import Changes, derive
from metaplex.centrality.ranking import CentralityQuery
from metaplex.core.complex import Complex
from metaplex.errors import InputError
from metaplex.library.analyses import AnalysisMethods
from metaplex.library.centralities import CentralityMethods
from metaplex.library.comparison import Comparison
from metaplex.library.keywords import DeriveKeywords, ImportKeywords, derive_keywords
from metaplex.library.listing import ListingMethods
from metaplex.library.output import OutputMethods, OwnId
from metaplex.library.saving import SavingMethods
from metaplex.library.signatures import DERIVE_OPTIONS, lists_options
from metaplex.library.types import VertexIds
from metaplex.library.weights import WeightMethods
from metaplex.network.notice import Notice
from metaplex.options import BuildOptions, Measure, check_names, names, of_other_rules
from metaplex.results.notebook import origin_in_words, summary_html
from metaplex.runtime.checking import checked
from metaplex.settings import load_settings


class Metaplex(
    ListingMethods, CentralityMethods, WeightMethods, AnalysisMethods, OutputMethods, SavingMethods
):
    """A network with the groups that act together in it: a weighted simplicial complex.

    Make one with `build`, `from_neo4j` or `load`. It never changes, and it can be pickled.

    A *simplex* is a vertex, an edge or an admitted group, and its *dimension* is one less than
    its number of vertices. Every part of a simplex, called a *face*, is a simplex too. A *facet*
    lies in no larger simplex. Each vertex has a weight, and each simplex splits its weight among
    the simplices of the next dimension that contain it, so all weight ends up in the facets.

    Name a simplex by its vertices' ids, in any order. Results give the ids as text, and
    `original_ids` maps them back to your own. The methods fall into these families:

    - What was found: `groups`, `events`, `simplices`, `explain`, `summary`, `cliques`.
    - What is central: `centrality`, `farness`, `walk`, `adjacency`, `components`, `graph_degrees`.
    - Where the weight goes: `destinations`, `origins`, `share`, `conservation`, `members`,
      `measure`.
    - How far to trust it: `evaluate`, `sweep`, `robustness`, `derive`, `compare`.
    - Handing it on: `plot`, `export`, `save`, `annotate`, `original_ids`, `to_networkx`, `to_xgi`,
      `to_gudhi`.

    References
    ----------
    H. J. Dhameliya, U. Raj and S. Bhattacharya, "Combinatorial metaplexes and centrality indices
    for identifying higher-order interactions". This is "the paper" throughout.

    Examples
    --------
    >>> import metaplex
    >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
    >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
    >>> m
    <Metaplex with 4, 4, 1 simplices by dimension, by the rule 'mean'>
    >>> m.simplices(facet=True)[["vertices", "weight"]]
        vertices  weight
    0     (c, d)     2.0
    1  (a, b, c)    12.0
    """

    def __repr__(self) -> str:
        counts = ", ".join(f"{len(level):,}" for level in self._complex.levels)
        origin = origin_in_words(self._complex)
        notices = "".join(f"\n  {notice.message}" for notice in self.notices)
        return f"<Metaplex with {counts} simplices by dimension, {origin}>{notices}"

    def _repr_html_(self) -> str:
        return summary_html(self._complex)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._complex,)

    @property
    def dim(self) -> int:
        """The highest dimension that has a simplex.

        Returns
        -------
        int
            1 if there are only vertices and edges, 2 if there are triangles, and so on.

        Examples
        --------
        >>> import metaplex
        >>> metaplex.build(simplices=[["a", "b", "c", "d"]]).dim
        3
        """
        return self._complex.dim

    @property
    def total_weight(self) -> float:
        """The weight of all vertices, which is also the weight of all facets.

        Returns
        -------
        float
            The sum of the vertices' weights.

        Examples
        --------
        >>> import metaplex
        >>> metaplex.build([("a", "b")], {"a": 6, "b": 4}).total_weight
        10.0
        """
        return float(self._complex.network.weights.sum())

    @property
    def notices(self) -> list[Notice]:
        """What the build dropped, merged or assumed. Read these before trusting a result.

        Returns
        -------
        list of Notice
            Each has a `message` for people, and a `code` that programs can test.

        Examples
        --------
        >>> import metaplex
        >>> m = metaplex.build([("a", "b"), ("b", "b")], {"a": 6, "b": 4})
        >>> "loops" in [notice.code for notice in m.notices]
        True
        """
        return list(self._complex.notices)

    @property
    def options(self) -> ImportKeywords:
        """The options that it was built with, defaults included.

        Returns
        -------
        dict
            A new dict, by the keywords of `build`, so `build(other_edges, **m.options)` treats
            other data alike. It leaves out the options of other rules, and those for reading a
            file; `summary().attrs["input"]` names the columns that were read. None stands for an
            option that was left out. A complex that was given as it is made no use of `rule`.

        Examples
        --------
        >>> import metaplex
        >>> m = metaplex.build([["a", "b", "c"], ["a", "b"]], rule="observed", min_count=2)
        >>> m.options["rule"], m.options["min_count"], m.options["contribution"]
        ('observed', 2, 'equal')
        """
        options = self._complex.options
        unused = of_other_rules(options.rule)
        values = {
            name: getattr(options, name) for name in names(BuildOptions) if name not in unused
        }
        values["rule"] = self._complex.custom_rule or options.rule
        return cast(ImportKeywords, values)

    @lists_options(DERIVE_OPTIONS, has_defaults=False)
    @checked
    def derive(
        self,
        *,
        remove_vertices: VertexIds = (),
        remove_edges: Iterable[VertexIds] = (),
        weights: Mapping[OwnId, float] | None = None,
        **options: Unpack[DeriveKeywords],
    ) -> Metaplex:
        """Build a new metaplex without some vertices or edges, or with other weights or options.

        Nothing is read again, and this metaplex stays as it is. An option that is left out keeps
        its value, unless it belongs only to a rule that is replaced. Options that apply while the
        input is read, such as `missing_weight`, cannot be changed: call `build` again.

        Parameters
        ----------
        remove_vertices : id or iterable of ids, optional
            The vertices to remove, with their edges.
        remove_edges : iterable of pairs of ids, optional
            The edges to remove. Their ends stay.
        weights : mapping, optional
            New positive weights for some vertices, by id. Their members keep their proportions.
        **options
            The build options to change, such as `rule` or `theta_factor`.

        Returns
        -------
        Metaplex
            The new metaplex. `compare` shows how it differs.

        Examples
        --------
        If d weighs 5, the threshold rises to 3 * 18 / 4, and the triangle's 12 falls short.

        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
        >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
        >>> why = m.derive(weights={"d": 5}).explain(["a", "b", "c"])
        >>> why["status"], why["support"], why["threshold"]
        ('rejected', 12.0, 13.5)
        """
        check_names(options, names(BuildOptions))
        try:
            new_weights = {} if weights is None else dict(weights)
        except (TypeError, ValueError):
            raise InputError("weights must map each id to a number.") from None
        changes = Changes(remove_vertices, remove_edges, new_weights, derive_keywords(**options))
        with self._computing():
            derived = derive(self._complex, changes)
        return Metaplex(derived, self._settings, self._target)

    @checked
    def compare(
        self,
        other: Metaplex,
        *,
        match: Literal["id", "label"] = "id",
        measure: Measure = "degree",
        dim: int = 1,
        alpha: float = 1.0,
    ) -> Comparison:
        """Find the simplices gained and lost, the weight moved and the ranks changed in another.

        Parameters
        ----------
        other : Metaplex
            The metaplex after the change, such as a later year's or one from `derive`.
        match : {"id", "label"}, default "id"
            What makes a vertex the same on both sides. Labels must then be unique.
        measure : {"degree", "closeness", "harmonic", "betweenness"}, default "degree"
            The centrality whose ranks are compared.
        dim : int, default 1
            The dimension that it ranks.
        alpha : float, default 1.0
            Its `alpha`, as in `centrality`.

        Returns
        -------
        Comparison
            The number `weight_moved`, and the tables `dimensions`, `simplices` and `ranks`.
            `Comparison` describes their columns.

        Examples
        --------
        A doubled threshold loses the triangle, so 12 of the 14 units of weight stay in its edges.

        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
        >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
        >>> changes = m.compare(m.derive(theta_factor=2))
        >>> round(changes.weight_moved, 3)
        0.857
        >>> changes.simplices[["vertices", "status", "weight_change"]]
            vertices status  weight_change
        0  (a, b, c)   lost          -12.0
        """
        query = CentralityQuery(measure, dim, alpha)
        with self._computing():
            result = compare(self._scorer, other._scorer, match, query)
        return Comparison(
            weight_moved=result.weight_moved,
            dimensions=pd.DataFrame(result.dimensions),
            simplices=result.simplices.table(),
            ranks=result.ranks.table(),
        )


def _unpickle(complex_: Complex) -> Metaplex:
    """Restore a pickled metaplex, with the settings of this process."""
    return Metaplex(complex_, load_settings())
