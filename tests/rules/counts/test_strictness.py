"""`strictness` starts from the usual cuts, and a higher one never admits anything new."""

from itertools import pairwise

import networkx as nx
import pytest

import metaplex

STEPS = [-1, -0.6, -0.05, 0, 0.05, 0.3, 0.6, 0.95, 1]


@pytest.fixture(scope="module", params=[{}, {"min_probability": 0.95}], ids=["usual", "given cut"])
def by_strictness(request):
    graph = nx.les_miserables_graph()
    m = metaplex.build(graph, rule="counts", **request.param)
    return {step: m.derive(strictness=step) if step else m for step in STEPS}


def test_the_simplices_are_nested(by_strictness):
    simplices = [set(m.simplices()["vertices"]) for m in by_strictness.values()]
    assert all(stricter <= looser for looser, stricter in pairwise(simplices))
    assert len(simplices[0]) > len(simplices[STEPS.index(0)]) > len(simplices[-1])


def test_each_whole_group_lies_in_one_of_any_looser_setting(by_strictness):
    groups = [list(map(set, m.groups(whole=True)["vertices"])) for m in by_strictness.values()]
    for looser, stricter in pairwise(groups):
        assert all(any(group <= other for other in looser) for group in stricter)
    assert groups[0] != groups[STEPS.index(0)] != groups[-1]


def test_the_strictest_keeps_only_what_is_proved_and_the_loosest_nothing_ruled_out(by_strictness):
    assert (by_strictness[1].groups(whole=True)["at_least"] > 0).all()
    assert (by_strictness[1].simplices()["at_least"].dropna() > 0).all()
    assert (by_strictness[-1].simplices()["at_most"].dropna() > 0).all()


def test_a_cut_moves_that_share_of_the_way():
    m = metaplex.build(nx.les_miserables_graph(), rule="counts", min_probability=0.6, max_dim=2)
    cuts = [m.derive(strictness=step).summary()["threshold"][2] for step in (-0.5, 0.25)]
    assert cuts == [0.3, 0.7]
