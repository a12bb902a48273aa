"""The methods of `Metaplex` that hand results on: to files, figures and other libraries."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Literal, TypeVar

from metaplex.figures.plots import plot
from metaplex.library.base import MetaplexBase
from metaplex.library.types import Axes, Figure, FilePath, Graph, SimplexTree, SimplicialComplex
from metaplex.network.ids import originals_of
from metaplex.options import ExportFormat, Measure
from metaplex.results import exporting
from metaplex.runtime.checking import checked
from metaplex.runtime.files import replacing
from metaplex.writing import interop

OwnId = TypeVar("OwnId", bound=Hashable)


class OutputMethods(MetaplexBase):
    """Exports, figures and conversions."""

    @checked
    def original_ids(self, ids: Iterable[OwnId]) -> dict[str, OwnId]:
        """Map the text ids in the results back to your own, to join results to a graph or a table.

        Results give every id as text, so the node `7` comes back as `"7"`. Converting with `int`
        is unsafe: it would take the vertex `"007"` for `7` too. This pairs each vertex with the
        object that it was made from, and refuses if that is missing or ambiguous.

        Parameters
        ----------
        ids : iterable
            Your own ids, such as a NetworkX graph or a column of a table. Repeats, and ids that
            are no vertex, are ignored.

        Returns
        -------
        dict
            For each vertex, from its id as text to your own.

        Raises
        ------
        InputError
            If a vertex is not among `ids`, or two of them, such as `7` and `"7"`, are one vertex.

        Examples
        --------
        Write a centrality onto the nodes of a NetworkX graph.

        >>> import metaplex
        >>> import networkx as nx
        >>> graph = nx.Graph([(7, 8), (8, "007")])
        >>> m = metaplex.build(graph)
        >>> own = m.original_ids(graph)
        >>> own
        {'7': 7, '8': 8, '007': '007'}
        >>> ranks = m.centrality("degree", dim=0, alpha=0)
        >>> ranks["node"] = [own[vertex] for (vertex,) in ranks["vertices"]]
        >>> nx.set_node_attributes(graph, dict(zip(ranks["node"], ranks["value"])), "degree")
        >>> dict(graph.nodes(data="degree"))
        {7: 1.0, 8: 2.0, '007': 1.0}

        Merge the groups with a table of people, with a row for each member.

        >>> import pandas as pd
        >>> people = pd.DataFrame({"id": [1, 2, 3, 4], "name": ["Ann", "Bo", "Cy", "Di"]})
        >>> m = metaplex.build([[1, 2, 3], [3, 4]], rule="observed")
        >>> members = m.groups().explode("vertices")
        >>> members["id"] = members["vertices"].map(m.original_ids(people["id"]))
        >>> people.merge(members, on="id")[["id", "name", "rank"]]
           id name  rank
        0   1  Ann     1
        1   2   Bo     1
        2   3   Cy     1
        """
        return originals_of(self._complex.network.ids, ids)

    @checked
    def export(
        self,
        path: FilePath,
        format: ExportFormat | None = None,
        *,
        whole: bool = False,
        seed: int = 0,
    ) -> None:
        """Write the metaplex to a file that other tools can open, and `build` can read back.

        Parameters
        ----------
        path : str or path
            The file to write. One that exists is replaced, but only once the new one is complete.
        format : {"csv", "parquet", "json", "hif", "graphml"}, optional
            By default the path's ending says which. The first three have a row for each simplex,
            HIF is for hypergraph libraries, and GraphML is for Gephi and Cytoscape.
        whole : bool, default False
            Write the rows of `groups(whole=True)` instead: as a table, or as hyperedges in HIF.
            Such a file does not give this metaplex back.
        seed : int, default 0
            With `whole`, as in `groups`.

        Examples
        --------
        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
        >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
        >>> m.export("example.hif")
        >>> metaplex.build("example.hif").groups()[["vertices", "weight"]]
            vertices  weight
        0  (a, b, c)    12.0
        """
        export_format = exporting.format_of(path, format)
        if whole:
            writer = exporting.export_whole_groups(self._complex, export_format, seed)
        else:
            writer = exporting.export(self._complex, export_format)
        with self._computing(), replacing(Path(path)) as file:
            writer(file)

    @checked
    def plot(
        self,
        path: FilePath | None = None,
        *,
        kind: Literal["complex", "ranks"] = "complex",
        measure: Measure = "degree",
        dim: int = 1,
        top: int = 10,
        ax: Axes | None = None,
    ) -> Figure:
        """Draw the metaplex, or how the ranks of a centrality depend on alpha.

        This needs matplotlib, which the extra `plot` installs.

        Parameters
        ----------
        path : str or path, optional
            Also save the figure to this file, whose ending is `.png`, `.svg` or `.pdf`.
        kind : {"complex", "ranks"}, default "complex"
            `complex` draws all the graph's cliques beside the groups that were admitted, as in
            Figure 1 of the paper. `ranks` follows the top ranks as alpha goes from 0 to 1.
        measure : {"degree", "closeness", "harmonic", "betweenness"}, default "degree"
            For `ranks`: the centrality.
        dim : int, default 1
            For `ranks`: the dimension that it ranks.
        top : int, default 10
            For `ranks`: how many of the top simplices to follow.
        ax : matplotlib.axes.Axes, optional
            Draw on these axes, and not in a new figure. `complex` then draws the metaplex alone.

        Returns
        -------
        matplotlib.figure.Figure
            The new figure, or the one that `ax` belongs to.

        Examples
        --------
        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
        >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
        >>> len(m.plot("example.svg").axes)
        2

        Fill a figure of your own.

        >>> from matplotlib.figure import Figure
        >>> figure = Figure()
        >>> left, right = figure.subplots(1, 2)
        >>> m.plot(ax=left) is m.plot(kind="ranks", dim=0, ax=right) is figure
        True
        """
        file = None if path is None else Path(path)
        with self._computing():
            figure: Figure = plot(self._scorer, file, kind, measure, dim, top, ax)
        return figure

    @checked
    def to_networkx(self) -> Graph:
        """Convert the vertices and edges to a NetworkX graph.

        Returns
        -------
        networkx.Graph
            Its nodes are the ids, as text; `original_ids` maps them back to your own. Nodes and
            edges have `weight`, `upper_degree` and `facet`, as in `simplices`, and nodes have
            `label`. An edge's `weight` is what its ends contribute, and not its link weight.

        Examples
        --------
        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
        >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
        >>> graph = m.to_networkx()
        >>> graph.nodes["a"]["weight"], graph.edges["a", "b"]["weight"]
        (6.0, 5.0)
        """
        return interop.to_networkx(self._complex)

    @checked
    def to_xgi(self) -> SimplicialComplex:
        """Convert the metaplex to an XGI simplicial complex, for Hodge Laplacians and drawing.

        This needs XGI, which the extra `interop` installs.

        Returns
        -------
        xgi.SimplicialComplex
            Its nodes are the ids, as text, and its edges are the simplices from dimension 1. Both
            have `weight`, `upper_degree` and `facet`, as in `simplices`, and nodes have `label`.

        Examples
        --------
        >>> import metaplex
        >>> edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")]
        >>> m = metaplex.build(edges, {"a": 6, "b": 4, "c": 3, "d": 1})
        >>> sorted(m.to_xgi().edges.attrs("weight").aslist())
        [2.0, 3.0, 4.0, 5.0, 12.0]
        """
        return interop.to_xgi(self._complex)

    @checked
    def to_gudhi(self) -> SimplexTree:
        """Convert the metaplex to a GUDHI simplex tree, for Betti numbers.

        This needs GUDHI, which the extra `interop` installs.

        Returns
        -------
        gudhi.SimplexTree
            Its vertex i is row i of `simplices(0)`. Every filtration value is 0: the weights are
            no filtration, since they need not grow with the dimension.

        Examples
        --------
        A square has one component and one hole.

        >>> import metaplex
        >>> tree = metaplex.build([(1, 2), (2, 3), (3, 4), (4, 1)]).to_gudhi()
        >>> _ = tree.persistence(persistence_dim_max=True)
        >>> tree.betti_numbers()
        [1, 1]
        """
        return interop.to_gudhi(self._complex)
