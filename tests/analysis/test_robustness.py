from itertools import permutations

import numpy as np
import pytest

import metaplex
from tests.support.graphs import (
    BOWTIE_EDGES,
    BOWTIE_WEIGHTS,
    PAW_EDGES,
    PAW_WEIGHTS,
    clustered,
)
from tests.support.oracle import Oracle


@pytest.fixture(scope="module")
def paw():
    return metaplex.build(PAW_EDGES, PAW_WEIGHTS)


def test_without_noise_nothing_moves(paw):
    table = paw.robustness(5, 0)
    assert table.admitted_share.tolist() == [1, 1, 1, 1]
    assert table[["rank", "rank_low", "rank_high"]][:3].to_numpy().tolist() == [
        [3] * 3,
        [2] * 3,
        [1] * 3,
    ]


def test_shares_match_an_independent_simulation_and_all_permutations(paw):
    # By hand, abc is admitted when a + b + 2c/3 > 3/4 (a + b + c + d), or 3(a + b) > c + 9d.
    a, b, c, d = (np.random.default_rng(1).lognormal(0, 1, (200_000, 4)) * [6, 4, 3, 1]).T
    shuffles = [
        Oracle(dict(zip("abcd", w, strict=True)), PAW_EDGES) for w in permutations([6, 4, 3, 1])
    ]
    triangle = paw.robustness(3000, 1.0).iloc[-1]
    assert triangle.admitted_share == pytest.approx(np.mean(3 * (a + b) > c + 9 * d), abs=0.03)
    assert triangle.shuffled_share == pytest.approx(
        np.mean([len(o.levels) == 3 for o in shuffles]), abs=0.03
    )


def test_rank_intervals_cover_the_runs_in_which_a_simplex_is_ranked(paw):
    table = paw.robustness(400, 1.0)
    assert table[["rank_low", "rank_high"]][:3].to_numpy().tolist() == [[1, 3]] * 3
    assert table.ranked_share[:3].tolist() == [table.admitted_share.iloc[-1]] * 3


def test_rejected_candidates_that_noise_lets_in_are_listed():
    table = metaplex.build(BOWTIE_EDGES, BOWTIE_WEIGHTS).robustness(200, 1.5)
    (row,) = table[~table.admitted].itertuples()
    assert (row.vertices, 0 < row.admitted_share < 0.5) == (("m", "x", "y"), True)


def test_it_is_seeded_whatever_the_threads(monkeypatch):
    tables = []
    for threads, seed in (("1", 0), ("3", 0), ("3", 1)):
        monkeypatch.setenv("METAPLEX_THREADS", threads)
        tables.append(
            metaplex.build(*clustered(500)).robustness(60, seed=seed, measure="harmonic", dim=0)
        )
    assert (tables[0].equals(tables[1]), tables[0].equals(tables[2])) == (True, False)


@pytest.mark.parametrize("measure", ["degree", "closeness"])
def test_runs_built_side_by_side_equal_runs_built_apart(measure):
    def papers_rule(boundary, theta):  # An own rule makes every run a build of its own.
        return boundary.sum(axis=1) > theta

    edges, weights = clustered(40)
    edges = [(u, v, 1 + u) for u, v in edges]
    built = [
        metaplex.build(edges, weights, contribution="proportional", rule=rule)
        for rule in ("mean", papers_rule)
    ]
    together, apart = (m.robustness(30, 0.5, measure=measure) for m in built)
    assert together.equals(apart)
