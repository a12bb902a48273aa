import math
from collections import Counter
from itertools import combinations

import networkx as nx
import pytest

import metaplex
from tests.support import datasets
from tests.support.marks import slow


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("size", "density"), [(9, 0.1), (14, 0.8), (30, 0.6), (160, 0.2), *slow((150, 0.5))]
)
def test_counts_agree_with_listing(size, density):
    graph, top = nx.gnp_random_graph(size, density, seed=size), 2 if size == 150 else None
    listed = Counter()
    for clique in nx.enumerate_all_cliques(graph):
        if top and len(clique) > top + 1:
            break
        listed[len(clique)] += 1
    m = metaplex.build(graph, max_dim=1)
    assert m.cliques(top).cliques.tolist() == list(listed.values())
    for max_dim in range(3 if top else 5):
        assert m.cliques(max_dim).cliques.tolist() == list(listed.values())[: max_dim + 1]


def test_counts_pass_64_bits():
    table = metaplex.build(combinations(range(90), 2), max_dim=1).cliques()
    assert table.cliques.tolist() == [math.comb(90, size) for size in range(1, 91)]


def test_out_of_time_the_low_dimensions_are_still_exact():
    metaplex.build([(0, 1), (1, 2), (0, 2)]).cliques()  # Compiling would use up the time.
    # 45 pairs, each joined to all the others: 2**45 maximal cliques.
    edges = [(u, v) for u, v in combinations(range(90), 2) if u // 2 != v // 2]
    table = metaplex.build(edges, max_dim=1).cliques(seconds=0.2)
    assert not table.attrs["complete"]
    assert "max_dim" in table.attrs["notices"][0]["message"]
    assert table.cliques.tolist() == [math.comb(45, q + 1) * 2 ** (q + 1) for q in table.dim]


@pytest.mark.slow
def test_astro_is_counted_up_to_its_57_clique(data):
    table = metaplex.build(**datasets.network(data, "astro")).cliques(seconds=600)
    assert table.cliques.tolist()[:3] == [18_772, 198_050, 1_351_441]
    assert (len(table), table.attrs["complete"]) == (57, True)
