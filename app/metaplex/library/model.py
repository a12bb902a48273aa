"""The `Metaplex` class, whose methods answer with pandas tables."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from metaplex.analysis import evaluation, thresholds
from metaplex.analysis.comparison import compare
from metaplex.analysis.derivation import Changes, derive
from metaplex.analysis.robustness import RobustnessPlan, robustness
from metaplex.centrality.ranking import CentralityQuery, Scorer, check_alpha
from metaplex.centrality.walk import shortest_walk
from metaplex.core import composition, concentration
from metaplex.core.cliques import compare_with_cliques
from metaplex.core.complex import Complex
from metaplex.core.summary import conservation, summarise
from metaplex.errors import InputError
from metaplex.figures.plots import plot
from metaplex.library.target import Neo4jTarget
from metaplex.network.notice import Notice
from metaplex.options import ExportFormat, Measure, Order, SortColumn
from metaplex.results import exporting, structure, tables
from metaplex.results import groups as group_tables
from metaplex.results.notebook import summary_html
from metaplex.results.reports import known_groups
from metaplex.results.selection import Selection
from metaplex.rules.explanation import explain
from metaplex.runtime import parallel
from metaplex.runtime.checking import checked
from metaplex.runtime.files import replacing
from metaplex.runtime.memo import Memo
from metaplex.runtime.terminal import progress_bar
from metaplex.settings import Settings, load_settings
from metaplex.writing import interop


class Metaplex:
    """A weighted simplicial complex, made by `build`. Simplices are named by their vertex ids."""

    def __init__(
        self, complex_: Complex, settings: Settings, target: Neo4jTarget | None = None
    ) -> None:
        self._complex = complex_
        self._settings = settings
        self._target = target or Neo4jTarget()
        self._scorer = Scorer(complex_, Memo(settings.metaplex_memo_mb << 20))

    def __repr__(self) -> str:
        counts = ", ".join(f"{len(level):,}" for level in self._complex.levels)
        notices = "".join(f"\n  {notice.message}" for notice in self.notices)
        return f"<Metaplex with {counts} simplices by dimension>{notices}"

    def _repr_html_(self) -> str:
        return summary_html(self._complex)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._complex,)

    @property
    def dim(self) -> int:
        """The highest dimension that has a simplex."""
        return self._complex.dim

    @property
    def total_weight(self) -> float:
        """The weight of all vertices, which is also that of all facets."""
        return float(self._complex.network.weights.sum())

    @property
    def notices(self) -> list[Notice]:
        """What was dropped, merged or assumed, each with a `code` and a `message`."""
        return list(self._complex.notices)

    @checked
    def summary(self) -> pd.DataFrame:
        """Counts and weights by dimension. `attrs` holds the options and the columns taken."""
        frame = _report_table(summarise(self._complex), "dimensions")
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
        """The maximal groups of three or more: the most probable or frequent, then the heaviest.

        Parameters
        ----------
        limit : int, optional
            List only so many.
        whole : bool
            List each group once at its full size, whatever `max_dim` is. Otherwise the groups are
            the facets that were built, and a larger group shows as its parts.
        seed : int
            Under the counts rule, whole groups that no proof settles come from a random search.
        sort : {"weight", "count", "expected", "q_value"}, optional
            Order by this column: `q_value` from the smallest, the others from the largest.
        max_q_value, max_expected : float, optional
            Under the observed rule, keep only the rows up to this value.

        Returns
        -------
        pandas.DataFrame
            `rank`, `vertices`, `labels`, `dim` and `weight`; under the counts rule also
            `at_least`, `at_most` and `probability`, and under observed `count`, `expected` and
            `q_value`.

        Examples
        --------
        >>> import metaplex
        >>> pairs = [(a, b, 1) for a in "abcde" for b in "abcde" if a < b]
        >>> m = metaplex.build(pairs, dict.fromkeys("abcde", 1), rule="counts", max_dim=2)
        >>> len(m.groups()), m.groups(whole=True)["vertices"].tolist()
        (10, [('a', 'b', 'c', 'd', 'e')])
        """
        selection = Selection(sort, max_q_value, max_expected)
        with self._computing():
            return group_tables.groups(self._complex, limit, 0, None, whole, seed, selection)[0]

    @checked
    def events(
        self, limit: int | None = None, estimated: bool = False, seed: int = 0
    ) -> pd.DataFrame:
        """The whole events of two or more, the largest first.

        Under the counts rule they are those that the counts prove, and each happened `times` or
        more. Otherwise they are those of the input.

        Parameters
        ----------
        limit : int, optional
            List only so many.
        estimated : bool
            Add a best estimate of the other events, the most probable first. `times` is then an
            estimate too, and `at_least` says how much of it is proved.
        seed : int
            The estimate comes from a random search.

        Returns
        -------
        pandas.DataFrame
            `vertices`, `labels` and `times`; with `estimated` also `at_least`, and the
            `probability` that exactly these vertices were an event.

        Examples
        --------
        >>> import metaplex
        >>> pairs = [("a", "b", 3), ("a", "c", 1), ("b", "c", 1)]
        >>> m = metaplex.build(pairs, {"a": 3, "b": 3, "c": 1}, rule="counts")
        >>> m.events(estimated=True)[["vertices", "times", "probability"]].values.tolist()
        [[('a', 'b', 'c'), 1, 1.0], [('a', 'b'), 2, 1.0]]
        """
        with self._computing():
            return group_tables.events(self._complex, limit, estimated=estimated, seed=seed)[0]

    @checked
    def simplices(
        self,
        dim: int | None = None,
        *,
        facet: bool | None = None,
        vertex: Any = None,
        sort: SortColumn | None = None,
        max_q_value: float | None = None,
        max_expected: float | None = None,
    ) -> pd.DataFrame:
        """The simplices, by dimension and then by their vertices.

        Parameters
        ----------
        dim : int, optional
            Only those of this dimension.
        facet : bool, optional
            Only the facets, or only the others.
        vertex : optional
            Only those that contain this id.
        sort : {"weight", "count", "expected", "q_value"}, optional
            Order by this column: `q_value` from the smallest, the others from the largest.
        max_q_value, max_expected : float, optional
            Under the observed rule, keep only the rows up to this value.

        Returns
        -------
        pandas.DataFrame
            `dim`, `vertices`, `labels`, `weight`, `upper_degree` and `facet`, and the rule's own
            columns, as in `groups`.

        Examples
        --------
        >>> import metaplex
        >>> events = [["a", "b", "c"], ["a"], ["b"], ["c"]] * 20 + [["a", "b"], ["b", "c", "d"]]
        >>> m = metaplex.build(simplices=events, rule="observed")
        >>> m.simplices(dim=2, sort="count")[["vertices", "count"]].values.tolist()
        [[('a', 'b', 'c'), 20], [('b', 'c', 'd'), 1]]
        """
        selection = Selection(sort, max_q_value, max_expected)
        return tables.simplices(self._complex, dim, facet, vertex, selection)[0]

    @checked
    def centrality(
        self,
        measure: Measure,
        dim: int = 1,
        alpha: float = 1.0,
        *,
        order: Order = "desc",
        limit: int | None = None,
        simplex: Any = None,
        sample: int | None = None,
        seed: int = 0,
    ) -> pd.DataFrame:
        """Rank the non-facet simplices of a dimension, or give the row of one `simplex`.

        `alpha` moves from the topology alone (0) to the weights (1). Distances run from the
        simplex, and closeness is per component. `sample` asks for an estimate from so many
        sampled simplices, and adds the column `estimate`.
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
    def explain(self, vertices: Any) -> dict[str, Any]:
        """Why a set of vertices was admitted or not: `status`, `reason`, and the figures."""
        return explain(self._complex, vertices)

    @checked
    def members(self, vertex: Any) -> pd.DataFrame:
        """A vertex's internal structure."""
        members = self._complex.network.members_of(vertex)
        return pd.DataFrame(members.items(), columns=["member", "weight"])

    @checked
    def measure(self, vertex: Any, members: Any = None) -> float:
        """The weight of some of a vertex's members; of all, its concentration."""
        return concentration.measure(self._complex.network, vertex, members)

    @checked
    def share(self, face: Any, simplex: Any) -> float:
        """The share of the weight of `face` that reaches `simplex`; 0 if it is no face of it."""
        return composition.share(self._complex, face, simplex)

    @checked
    def destinations(self, simplex: Any, dim: int | None = None) -> pd.DataFrame:
        """Where a simplex's weight ends up: among the facets, or among one dimension."""
        return tables.destinations(self._complex, simplex, dim)

    @checked
    def origins(self, simplex: Any, dim: int = 0) -> pd.DataFrame:
        """Whose weight a simplex holds. The amounts add up to its weight."""
        return tables.origins(self._complex, simplex, dim)

    @checked
    def adjacency(self, dim: int = 1, *, weighted: bool = False) -> Any:
        """The adjacency matrix, a `scipy.sparse.csr_array` ordered as `simplices(dim)`."""
        with self._computing():
            return structure.adjacency_matrix(self._scorer, dim, weighted)

    @checked
    def components(self, dim: int = 1) -> pd.DataFrame:
        """Each simplex's connected component. The largest is number 0."""
        return structure.components(self._scorer, dim)

    @checked
    def farness(self, dim: int = 1, alpha: float = 1.0) -> pd.DataFrame:
        """Each non-facet simplex's sum of distances within its component, least first."""
        with self._computing():
            return structure.farness(self._scorer, dim, alpha)

    @checked
    def walk(self, start: Any, end: Any, alpha: float = 1.0) -> dict[str, Any]:
        """The shortest walk: `distance` and `steps`, or None and a `reason` if there is none."""
        check_alpha(alpha)
        return shortest_walk(self._complex, start, end, alpha)

    @checked
    def graph_degrees(self) -> pd.DataFrame:
        """Each vertex's degree, strength, vertex-weighted and fully weighted degree."""
        return structure.graph_degrees(self._complex)

    @checked
    def cliques(self, max_dim: int | None = None, seconds: float = 10.0) -> pd.DataFrame:
        """Cliques beside simplices, by dimension. `attrs["complete"]` is false if time ran out."""
        with self._computing():
            return _report_table(
                compare_with_cliques(self._complex, max_dim, seconds), "dimensions"
            )

    @checked
    def conservation(self) -> pd.DataFrame:
        """By dimension: its weight and that of all lower facets add up to the total weight."""
        dimensions = summarise(self._complex)["dimensions"]
        return pd.DataFrame(conservation(dimensions)["dimensions"])

    @checked
    def evaluate(self, groups: Any) -> pd.DataFrame:
        """Precision, recall, F1 and average precision by dimension, beside the clique baseline.

        `groups` are sets of vertices known to have acted together: a list, a file or XGI.
        """
        with self._computing():
            truth = known_groups(groups, self._settings)
            return _report_table(evaluation.evaluate(self._complex, truth), "dimensions")

    @checked
    def sweep(self, factors: Iterable[float] | None = None, groups: Any = None) -> pd.DataFrame:
        """Counts, and scores if `groups` are given, for each factor on theta.

        `factors` are values of `min_probability` under counts, and of `min_count` under observed.
        """
        with self._computing():
            truth = None if groups is None else known_groups(groups, self._settings)
            values = None if factors is None else list(factors)
            return _report_table(thresholds.sweep(self._complex, values, truth), "rows")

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
        """Each simplex's share of noisy and of shuffled runs admitted, and its rank's 95% interval.

        `noise` is the standard deviation of the log of each weight: 0.1 is about 10%.
        """
        plan = RobustnessPlan(CentralityQuery(measure, dim, alpha), runs, noise, seed)
        with self._computing():
            return robustness(self._scorer, plan).table()

    @checked
    def derive(
        self,
        *,
        remove_vertices: Any = (),
        remove_edges: Iterable[Any] = (),
        weights: Mapping[Any, float] | None = None,
        **options: Any,
    ) -> "Metaplex":
        """A new metaplex without some vertices or edges, or with other weights or options."""
        try:
            new_weights = {} if weights is None else dict(weights)
        except (TypeError, ValueError):
            raise InputError("weights must map each id to a number.") from None
        changes = Changes(remove_vertices, remove_edges, new_weights, options)
        with self._computing():
            derived = derive(self._complex, changes)
        return Metaplex(derived, self._settings, self._target)

    @checked
    def compare(
        self,
        other: "Metaplex",
        *,
        match: Literal["id", "label"] = "id",
        measure: Measure = "degree",
        dim: int = 1,
        alpha: float = 1.0,
    ) -> "Comparison":
        """From this metaplex to `other`: simplices gained and lost, weight moved, ranks changed."""
        query = CentralityQuery(measure, dim, alpha)
        with self._computing():
            result = compare(self._scorer, other._scorer, match, query)
        return Comparison(
            weight_moved=result.weight_moved,
            dimensions=pd.DataFrame(result.dimensions),
            simplices=result.simplices.table(),
            ranks=result.ranks.table(),
        )

    @checked
    def export(
        self,
        path: str | Path,
        format: ExportFormat | None = None,
        *,
        whole: bool = False,
        seed: int = 0,
    ) -> None:
        """Write a file that `build` reads back as this metaplex, or write its whole groups.

        Parameters
        ----------
        path : str or Path
            The file to write.
        format : str, optional
            By default the path's ending says which.
        whole : bool
            Write the rows of `groups(whole=True)` instead: as a table, or as hyperedges in HIF.
        seed : int
            As in `groups`.
        """
        export_format = exporting.format_of(path, format)
        if whole:
            writer = exporting.export_whole_groups(self._complex, export_format, seed)
        else:
            writer = exporting.export(self._complex, export_format)
        with self._computing(), replacing(path) as file:
            writer(file)

    @checked
    def save(
        self, name: str, replace: bool = False, *, driver: Any = None, database: str | None = None
    ) -> None:
        """Store it in Neo4j: by default in the one that it came from, or as `stored` says."""
        target = Neo4jTarget(driver, database).with_defaults(self._target)
        with self._computing(), target.open_catalogue() as catalogue:
            catalogue.repository.collect_garbage(seconds=3)  # A killed process may have left some.
            catalogue.store(name, lambda: self._complex, bool(replace))

    @checked
    def annotate(
        self,
        measure: Measure,
        property: str,
        alpha: float = 1.0,
        *,
        driver: Any = None,
        database: str | None = None,
    ) -> dict[str, Any]:
        """Write the vertices' centrality onto the nodes that `from_neo4j` read, as `property`.

        Returns how many were `written`, and how many are `gone`: deleted or changed since.
        """
        from metaplex.services.annotating import annotate, check_writable

        query = CentralityQuery(measure, 0, alpha)
        check_writable(self._complex, property)  # Refuse a wrong call before Neo4j is started.
        target = Neo4jTarget(driver, database).with_defaults(self._target)
        with self._computing(), target.open_catalogue() as catalogue:
            return annotate(catalogue.database, self._scorer, query, property, replace=True)

    @checked
    def plot(
        self,
        path: str | Path | None = None,
        *,
        kind: Literal["complex", "ranks"] = "complex",
        measure: Measure = "degree",
        dim: int = 1,
        top: int = 10,
        ax: Any = None,
    ) -> Any:
        """A matplotlib Figure, saved as PNG, SVG or PDF if there is a path.

        `complex` sets the clique complex beside the metaplex. `ranks` follows the `top`
        simplices of a centrality as alpha moves. Given matplotlib Axes as `ax`, it draws the
        metaplex alone, or the ranks, on them, and returns their Figure.
        """
        with self._computing():
            return plot(self._scorer, path, kind, measure, dim, top, ax)

    @checked
    def to_networkx(self) -> Any:
        """The vertices and edges as a `networkx.Graph`, with their weights."""
        return interop.to_networkx(self._complex)

    @checked
    def to_xgi(self) -> Any:
        """An `xgi.SimplicialComplex` with the weights, for Hodge Laplacians and drawing."""
        return interop.to_xgi(self._complex)

    @checked
    def to_gudhi(self) -> Any:
        """A `gudhi.SimplexTree`, for Betti numbers. Vertex i is row i of `simplices(0)`."""
        return interop.to_gudhi(self._complex)

    @contextmanager
    def _computing(self) -> Iterator[None]:
        """Show a progress bar, and use the threads or the cluster that the settings name."""
        with progress_bar(), parallel.using(self._settings.workers):
            yield


@dataclass(frozen=True)
class Comparison:
    """What `Metaplex.compare` finds. `simplices` and `ranks` have the largest change first."""

    weight_moved: float
    """The share of all weight that lies in other facets than before, from 0 to 1."""
    dimensions: pd.DataFrame
    simplices: pd.DataFrame
    ranks: pd.DataFrame


def _report_table(report: dict[str, Any], rows: str) -> pd.DataFrame:
    """Make a table of one key of a report. The other keys become its `attrs`."""
    frame = pd.DataFrame(report.pop(rows))
    frame.attrs = report
    return frame


def _unpickle(complex_: Complex) -> Metaplex:
    """Restore a pickled metaplex, with the settings of this process."""
    return Metaplex(complex_, load_settings())
