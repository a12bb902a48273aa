"""Tables of how simplices hang together: adjacency, components, farness and graph degrees."""

from typing import Any

import numpy as np
import pandas as pd

from metaplex.centrality import adjacency, degree
from metaplex.centrality.ranking import CentralityQuery, Scorer
from metaplex.core.complex import Complex
from metaplex.results import tables
from metaplex.runtime.arrays import offsets
from metaplex.runtime.objects import tuples


def adjacency_matrix(scorer: Scorer, dim: int, weighted: bool) -> Any:
    """A or A_w as a SciPy array, with rows and columns in the order of the simplices."""
    from scipy.sparse import csr_array

    graph = adjacency.strengths(scorer.incidence(dim))
    entries = graph.costs if weighted else np.ones(len(graph.heads), np.int64)
    matrix = csr_array((entries, graph.heads, graph.starts), shape=(graph.size, graph.size))
    matrix.sort_indices()
    return matrix


def adjacency_page(scorer: Scorer, dim: int, limit: int, offset: int) -> dict[str, Any]:
    """Some of the non-zero entries, row by row. Only the rows on the page are formed."""
    starts = offsets(scorer.neighbour_counts(dim))
    total = int(starts[-1])
    entries = range(total)[offset:][:limit]
    items = []
    if entries:
        first, last = np.searchsorted(starts, [entries[0], entries[-1]], "right") - 1
        rows, columns, strengths = adjacency.entries(scorer.incidence(dim), starts, first, last + 1)
        skipped = entries[0] - starts[first]
        shown = np.lexsort((columns, rows))[skipped : skipped + len(entries)]
        ids = scorer.complex.network.ids
        vertices = scorer.complex.levels[dim].vertices
        frame = {
            "row": rows[shown],
            "column": columns[shown],
            "source": tuples(ids, vertices[rows[shown]]),
            "target": tuples(ids, vertices[columns[shown]]),
            "strength": strengths[shown],
        }
        items = tables.records(pd.DataFrame(frame))
    return tables.page(items, total, limit, offset)


def components(scorer: Scorer, dim: int, rows: slice = slice(None)) -> pd.DataFrame:
    """Each simplex's component, numbered from the largest."""
    numbers = scorer.components(dim)
    sizes = np.bincount(numbers)[numbers[rows]]
    return tables.of_simplices(
        scorer.complex, dim, rows, component=numbers[rows], component_size=sizes
    )


def farness(scorer: Scorer, dim: int, alpha: float) -> pd.DataFrame:
    """The non-facet simplices' farness, least first."""
    query = CentralityQuery("closeness", dim, alpha)
    ranking = scorer.ranking(query)
    frame = tables.ranked(scorer.complex, query, ranking, range(len(ranking.rows)))
    frame["value"] = 1 / frame["value"]
    return frame


def graph_degrees(complex_: Complex) -> pd.DataFrame:
    """The four degrees of each vertex in the underlying graph."""
    network = complex_.network
    columns = {"vertex": network.ids, "label": network.labels, "weight": network.weights}
    return pd.DataFrame(columns | degree.graph_degrees(complex_))
