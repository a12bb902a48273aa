"""Small named graphs, seeded random ones, and ways to compare results."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import strategies as st

# A triangle abc with a tail cd. By hand: the edges weigh ab 5, ac 4, bc 3 and cd 2, theta is
# 3 x 14 / 4 = 10.5, and abc is admitted with 12.
PAW_EDGES = [("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")]
PAW_WEIGHTS = {"a": 6, "b": 4, "c": 3, "d": 1}

# Two triangles that meet in m. By hand: ab 9, am 8, bm 5, mx 3, my 2.5, xy 1.5; theta is
# 3 x 29 / 6 = 14.5; abm is admitted with 22, and mxy falls short with 7.
BOWTIE_EDGES = [("a", "b"), ("a", "m"), ("b", "m"), ("m", "x"), ("m", "y"), ("x", "y")]
BOWTIE_WEIGHTS = {"a": 12, "b": 6, "m": 8, "x": 2, "y": 1}


def body(edges, weights):
    vertices = [{"id": vertex, "weight": weight} for vertex, weight in weights.items()]
    return {"vertices": vertices, "edges": [list(edge) for edge in edges]}


PAW, BOWTIE = body(PAW_EDGES, PAW_WEIGHTS), body(BOWTIE_EDGES, BOWTIE_WEIGHTS)


@st.composite
def weighted_graphs(draw, most=8):
    """Dense enough for tetrahedra, with weights so few that candidates often tie."""
    names = [f"v{at}" for at in range(draw(st.integers(3, most)))]
    pairs = list(combinations(names, 2))
    absent = draw(st.sets(st.sampled_from(pairs), max_size=len(pairs) - 1))
    weight = draw(st.sampled_from([st.just(1), st.integers(1, 2), st.integers(1, 1000)]))
    return [pair for pair in pairs if pair not in absent], {name: draw(weight) for name in names}


def clustered(size, seed=0):
    """Overlapping cliques around hubs, with log-normal weights."""
    random = np.random.default_rng(seed)
    groups = (size * random.random((size, 4)) ** 2).astype(int)
    edges = np.concatenate([groups[:, pair] for pair in combinations(range(4), 2)])
    return edges.tolist(), dict(enumerate(random.lognormal(0, 1, size).tolist()))


def by_simplex(frame, column):
    return dict(zip(map(frozenset, frame["vertices"]), frame[column], strict=True))


def close(expected, rel=1e-9):
    """Relative only: real values reach 1e-14."""
    if isinstance(expected, dict):
        expected = {key: float(value) for key, value in expected.items()}
    return pytest.approx(expected, rel=rel, abs=0)


def counts(summary):
    rows = (
        summary["dimensions"] if isinstance(summary, dict) else summary.summary().to_dict("records")
    )
    return [row["simplices"] for row in rows if row["simplices"]]


def codes(built):
    return [notice.code for notice in built.notices]


def edges_of(m):
    return {"-".join(pair) for pair in m.simplices(1).vertices} if m.dim else set()
