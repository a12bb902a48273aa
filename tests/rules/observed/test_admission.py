"""The observed rule admits exactly the sets that enough events held."""

import pickle
import random
import re
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaplex
from metaplex.network import occurrences
from metaplex.rules.observed import admission
from metaplex.runtime import memory
from tests.support.events import check_is_true, random_events, small_events
from tests.support.observed import BASKETS, baskets, counts_of, frequent, maximal, observed


def sets_of(m):
    return {frozenset(row.vertices) for row in m.simplices().itertuples() if row.dim > 0}


def whole_groups(m):
    return {frozenset(row.vertices): row.count for row in m.groups(whole=True).itertuples()}


def test_four_baskets_by_hand():
    m = observed(BASKETS)
    assert m.summary()["simplices"].tolist() == [5, 6, 2]
    assert counts_of(m) == {frozenset(BASKETS[0]): 1, frozenset(BASKETS[2]): 1}
    # jam gives each of its three edges 1, bun 2/3, egg 2/3 and tea 1. Both triangles share jam-bun.
    weights = {row.vertices: row.weight for row in m.groups().itertuples()}
    assert weights == pytest.approx(
        {("bun", "jam", "tea"): 2 + 5 / 3 + 5 / 6, ("bun", "egg", "jam"): 5 / 3 + 4 / 3 + 5 / 6}
    )
    assert m.centrality("degree", dim=1, alpha=0).iloc[0]["vertices"] == ("bun", "jam")
    assert sets_of(observed(BASKETS, min_count=2)) == {
        frozenset({"tea", "jam"}),
        frozenset({"jam", "bun"}),
    }


@given(small_events(), st.integers(1, 9), st.integers(1, 4))
def test_simplices_and_whole_groups_agree_with_brute_force(events, min_count, max_dim):
    truth = frequent(events, min_count)
    m = observed(events, min_count=min_count, max_dim=max_dim)
    built = {members: count for members, count in truth.items() if len(members) <= max_dim + 1}
    assert sets_of(m) == set(built)
    assert counts_of(m) == {members: n for members, n in built.items() if len(members) > 2}
    assert whole_groups(m) == {members: truth[members] for members in maximal(truth)}


@pytest.mark.parametrize("kept_bytes", [0, 1 << 28])
def test_many_blocks_give_the_same_whether_occurrences_are_kept_or_not(monkeypatch, kept_bytes):
    monkeypatch.setattr(occurrences, "_LEAST_STEPS_PER_BLOCK", 1)
    monkeypatch.setattr(occurrences, "_BLOCKS_WANTED", 40)
    monkeypatch.setattr(admission, "_KEPT_BYTES", kept_bytes)
    events = baskets(600, 60, seed=1, size=4)
    truth = frequent(events, 2)
    m = observed(events, min_count=2)
    assert m.dim > 3
    assert counts_of(m) == {members: n for members, n in truth.items() if len(members) > 2}
    assert set(whole_groups(observed(events, min_count=2, max_dim=1))) == maximal(truth)


def test_a_hub_with_few_of_many_vertices_has_its_edges_in_order():
    events = [(0, 5000 - 7 * at) for at in range(40)] + [(at, at + 1) for at in range(1, 5000)]
    edges = [tuple(map(int, edge)) for edge in observed(events).simplices(dim=1)["vertices"]]
    assert edges == sorted(set(events))


@given(small_events(), st.integers(1, 3), st.integers(1, 3), st.data())
def test_deriving_equals_building_from_the_changed_events(events, before, after, data):
    m = observed(events, min_count=before, max_dim=2)
    gone = data.draw(st.sampled_from(m.simplices(dim=0)["vertices"].tolist()))[0]
    edges = [row.vertices for row in m.simplices().itertuples() if row.dim == 1]
    cut = data.draw(st.lists(st.sampled_from(edges), max_size=2)) if edges else []
    derived = m.derive(remove_vertices=[gone], remove_edges=cut, min_count=after)
    truth = frequent([set(event) - {gone} for event in events], after, without_pairs=cut)
    assert sets_of(derived) == {members for members in truth if len(members) <= 3}
    assert set(whole_groups(derived)) == maximal(truth)


def test_any_rule_can_follow_any_other_where_the_events_are_in_hand():
    events = random_events(25, 80)
    projected = metaplex.build(simplices=events, project="source")
    assert "'observed'" in {n.code: n.message for n in projected.notices}["events_in_hand"]
    strict = observed(events, min_count=3)
    assert "events_in_hand" not in {notice.code for notice in strict.notices}
    assert strict.derive(rule="mean").simplices().equals(projected.simplices())
    cut = metaplex.build(simplices=events, project="source", min_link_weight=4)
    for start in (projected, cut, metaplex.build(simplices=events, max_dim=1)):
        derived = start.derive(rule="observed", min_count=3, max_dim=9)
        assert counts_of(derived) == counts_of(strict)


@given(small_events(), st.sampled_from("abc"))
def test_counts_prove_nothing_false_after_a_strict_build_lost_a_vertex(events, gone):
    m = observed([*events, tuple("abc")], min_count=3).derive(remove_vertices=[gone])
    rest = [tuple(set(event) - {gone}) for event in [*events, tuple("abc")]]
    check_is_true(m.derive(rule="counts", min_probability=0), rest)


def test_pairs_alone_are_refused_and_so_are_other_cuts():
    with pytest.raises(metaplex.InputError, match="holds none"):
        metaplex.build([("a", "b")]).derive(rule="observed")
    with pytest.raises(metaplex.InputError, match="min_count"):
        observed(BASKETS, min_link_weight=2)
    with pytest.raises(metaplex.InputError, match="belongs to the rule 'observed'"):
        metaplex.build([("a", "b")], min_count=2)
    with pytest.raises(metaplex.InputError, match="q_value"):
        observed(BASKETS).robustness()


def test_vertices_with_no_frequent_pair_stay_unless_they_are_dropped():
    assert len(observed(BASKETS, min_count=2).simplices(dim=0)) == 5
    m = observed(BASKETS, min_count=2, drop_lone_vertices=True)
    assert m.simplices(dim=0)["vertices"].tolist() == [("bun",), ("jam",), ("tea",)]


def test_explanations_name_the_events():
    m = observed([*BASKETS, BASKETS[0], ("tea", "bun", "egg", "jam")], min_count=3, max_dim=2)
    for members, status, events in [
        (["tea", "jam", "bun"], "admitted", ["1", "5", "6"]),
        (["jam", "bun", "egg"], "missing_face", ["3", "6"]),
        (["egg", "ham"], "rejected", ["4"]),
        (["tea", "ham"], "rejected", []),
    ]:
        found = m.explain(members)
        assert (found["status"], found["events"], found["count"]) == (status, events, len(events))
    assert m.explain(["tea", "jam", "bun"])["reason"].startswith("3 events held it ('1', '5', '6')")
    above = observed([range(5)], max_dim=2).explain(range(5))
    assert (above["status"], above["events"]) == ("above_max_dim", ["1"])
    rejected = observed(list(combinations("abc", 2))).explain(list("abc"))
    assert (rejected["status"], rejected["margin"]) == ("rejected", -1)


def test_a_sweep_goes_below_the_built_count_and_compare_works():
    events = random_events(25, 80)
    m = observed(events, min_count=3, max_dim=2)
    rows = m.sweep([1, 2, 5])
    triangles = [sum(len(one) == 3 for one in frequent(events, least)) for least in (1, 2, 5)]
    assert rows[["min_count", "simplices"]].values.T.tolist() == [[1, 2, 5], triangles]
    scores = m.evaluate(events).iloc[0]
    assert (scores["precision"], scores["known"]) == (1, triangles[0])
    changes = m.compare(m.derive(min_count=1)).dimensions
    assert changes["gained"][2] == triangles[0] - len(m.simplices(dim=2))


def test_events_are_listed_and_survive_a_pickle():
    m = pickle.loads(pickle.dumps(observed([*BASKETS, BASKETS[1], ("tea",)])))
    assert m.events()[["vertices", "times"]].values.tolist() == [
        [("bun", "egg", "jam"), 1],
        [("bun", "jam", "tea"), 1],
        [("jam", "tea"), 2],
        [("egg", "ham"), 1],
    ]


@pytest.mark.parametrize("limit", [300, 1500])
def test_the_min_count_and_max_dim_that_a_refusal_names_do_fit(limit):
    events = baskets(600, 40, seed=2)
    with pytest.raises(metaplex.LimitError) as refusal:
        observed(events, max_simplices=limit)
    advice = re.findall(r"(min_count|max_dim)=(\d+) would fit", str(refusal.value))
    assert [name for name, _ in advice] == (["max_dim"] if limit > 1000 else []) + ["min_count"]
    for name, value in advice:
        assert observed(events, max_simplices=limit, **{name: int(value)}).dim > 0


@pytest.mark.parametrize("authors", [400, pytest.param(3000, marks=pytest.mark.slow)])
def test_a_huge_paper_is_listed_whole_or_left_out(authors):
    events = [range(authors), *[("x", "y", "z")] * 2]
    with pytest.raises(metaplex.LimitError, match=r"max_dim=1 would fit.*min_count=2 would fit"):
        observed(events)
    sizes = observed(events, max_dim=1).groups(whole=True)["dim"] + 1
    assert sizes.tolist() == [3, authors]
    twice = observed([*events, range(5, authors + 5)], min_count=2, max_dim=1)
    assert sorted(twice.groups(whole=True)["dim"] + 1) == [3, authors - 5]
    m = observed(events, max_event_size=50)
    assert counts_of(m) == {frozenset("xyz"): 2}
    assert "large_events" in {notice.code for notice in m.notices}


def test_an_edge_has_its_count_in_memory_and_in_the_store(api):
    events = [["a", "b", "c"], ["a", "b"], ["a", "b"], ["b", "c"]]
    pairs = metaplex.build(simplices=events, rule="observed").simplices(1, sort="count")
    assert list(zip(pairs["vertices"], pairs["count"], strict=True)) == [
        (("a", "b"), 3),
        (("b", "c"), 2),
        (("a", "c"), 1),
    ]
    api.create("counted-pairs", {"simplices": events, "options": {"rule": "observed"}})
    stored = api.get("counted-pairs", "/simplices", dim=1)["items"]
    assert [edge["count"] for edge in stored] == [3, 1, 2]


def test_triangles_that_min_count_removed_are_put_down_to_it():
    m = metaplex.build(simplices=[["a", "b", "c"], ["a", "b"]], rule="observed", min_count=2)
    assert "Try a lower min_count" in m.notices[-1].message


def test_equal_events_take_the_memory_of_one(monkeypatch):
    monkeypatch.setattr(memory, "available", lambda: 20 << 20)
    m = observed([tuple(range(12))] * 5000, max_dim=4)
    assert m.simplices(dim=4)["count"].tolist() == [5000] * 792


def test_long_tails_take_no_memory_where_few_sets_extend_them(monkeypatch):
    monkeypatch.setattr(memory, "available", lambda: 20 << 20)
    draw = random.Random(0)
    events = [[0, *draw.sample(range(10, 1010), 100)] for _ in range(600)]
    events += [range(5)] * 30
    m = observed(events, min_count=30)
    assert m.simplices(dim=4)[["vertices", "count"]].to_numpy().tolist() == [[tuple("01234"), 30]]


def test_events_may_be_iterators():
    assert counts_of(metaplex.build(list(map(iter, BASKETS)), rule="observed")) == {
        frozenset(BASKETS[0]): 1,
        frozenset(BASKETS[2]): 1,
    }
