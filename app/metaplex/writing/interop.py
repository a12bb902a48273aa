"""A complex as an object of networkx, XGI or GUDHI."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from metaplex.core.complex import Complex
from metaplex.runtime.extras import optional
from metaplex.writing.batches import batches


def to_networkx(complex_: Complex) -> Any:
    """The vertices and edges, with their weights."""
    graph = optional("networkx", "interop").Graph()
    graph.add_nodes_from((ids[0], own) for ids, own in _attributes(complex_, 0))
    if complex_.dim:
        graph.add_edges_from((*ids, own) for ids, own in _attributes(complex_, 1))
    return graph


def to_xgi(complex_: Complex) -> Any:
    """Faces are added before their cofaces, so that each keeps its own attributes."""
    converted = optional("xgi", "interop").SimplicialComplex()
    converted.add_nodes_from([(ids[0], own) for ids, own in _attributes(complex_, 0)])
    for dim in range(1, len(complex_.levels)):
        for ids, own in _attributes(complex_, dim):
            converted.add_simplex(ids, **own)
    return converted


def to_gudhi(complex_: Complex) -> Any:
    """All at filtration 0: weights need not grow with dimension, so they are no filtration."""
    tree = optional("gudhi", "interop").SimplexTree()
    for level in complex_.levels:
        tree.insert_batch(level.vertices.T, np.zeros(len(level)))
    return tree


def _attributes(complex_: Complex, dim: int) -> Iterator[tuple[list[str], dict[str, Any]]]:
    """Each simplex of a dimension, with all that other tools may want to know of it."""
    for own, _, vertices, columns in batches(complex_, dim):
        if own == dim:
            columns |= {} if dim else {"label": complex_.network.labels[vertices[:, 0]]}
            rows = zip(*(column.tolist() for column in columns.values()), strict=True)
            for ids, row in zip(complex_.network.ids[vertices].tolist(), rows, strict=True):
                yield ids, dict(zip(columns, row, strict=True))
