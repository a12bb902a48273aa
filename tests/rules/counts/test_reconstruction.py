"""Whole groups and estimated events: never a false proof, and near the events behind the counts."""

import json
import random
from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaplex
from benchmarks.recorded import recorded_events
from metaplex.results.groups import GroupFilter, groups
from metaplex.rules.counts.admission import inference_of
from metaplex.rules.counts.reconstruction import calibration, cover, witnessed
from metaplex.runtime import progress
from scripts import fit_event_calibration
from tests.support.events import co_occurrences, random_events, small_events
from tests.support.graphs import by_simplex, close, codes, counts

EVENTS = random_events(200, 700)


def build(events=EVENTS, **options):
    return metaplex.build(*co_occurrences(events), rule="counts", **{"max_dim": 1} | options)


def larger(sets):
    return {frozenset(map(str, members)) for members in sets if len(members) > 2}


def maximal(sets):
    sets = larger(sets)
    return {members for members in sets if not any(members < other for other in sets)}


def jaccard(found, true):
    return len(found & true) / len(found | true)


def in_form(events, form, **options):
    edges, totals = co_occurrences(events, singletons=True)
    if form == "no totals":
        totals = None
    if form == "bounded":
        edges = [edge for edge in edges if edge[2] > 1] or [("y", "z", 2)]
        totals |= {"y": 2, "z": 2}
        options["listed_from"] = 2
    if form == "fractional":
        shares = Counter()
        for event in events:
            for pair in combinations(event, 2):
                shares[pair] += 1 / (len(event) - 1)
        edges, totals = [(*pair, share) for pair, share in shares.items()], None
        options["link_measure"] = "fractional"
    return metaplex.build(edges, totals, rule="counts", max_dim=1, **options)


FORMS = ["complete", "no totals", "bounded", "fractional"]


@pytest.mark.parametrize("form", FORMS)
@given(small_events(), st.sampled_from([None, 0, 0.5, 1]))
def test_no_bound_is_false_and_only_a_proof_is_certain(form, events, min_probability):
    m = in_form(events, form, min_probability=min_probability)
    events = [*events, ("y", "z"), ("y", "z")]
    found = m.groups(whole=True)
    for row in found.itertuples():
        assert row.at_least <= sum(set(row.vertices) <= set(e) for e in events) <= row.at_most
        assert (row.probability == 1) == (row.at_least > 0)
        assert row.at_most > 0
        assert row.probability >= (min_probability or 1e-4)
    assert len(maximal(found["vertices"])) == len(found)
    recorded = Counter(map(frozenset, events))
    for row in m.events(estimated=True).itertuples():
        assert row.at_least <= min(row.times, recorded[frozenset(row.vertices)])
        assert (row.probability == 1) == (row.at_least > 0)
        assert row.probability >= (min_probability or 1e-4)


@pytest.mark.parametrize("weight", [None, "none"])
def test_the_whole_estimate_gives_back_every_pairs_count(weight):
    found = build(min_probability=0, weight=weight).events(estimated=True)
    events = [row.vertices for row in found.itertuples() for _ in range(row.times)]
    assert sorted(co_occurrences(events)[0]) == sorted(co_occurrences(EVENTS)[0])


def test_the_groups_are_the_maximal_events_and_the_proved_events_are_among_those():
    m = build()
    estimated = m.events(estimated=True)
    assert larger(m.groups(whole=True)["vertices"]) == maximal(estimated["vertices"])
    proved = by_simplex(estimated.query("at_least > 0"), "at_least")
    assert proved == by_simplex(m.events(), "times")
    assert 0 < len(proved) < len(estimated)
    assert estimated["probability"].is_monotonic_decreasing


@pytest.mark.parametrize("form", ["complete", "no totals", "fractional"])
def test_the_estimate_is_well_ahead_of_the_maximal_cliques_and_roughly_calibrated(form):

    graph = nx.Graph(edge[:2] for edge in co_occurrences(EVENTS)[0])
    true = larger(EVENTS)
    found = in_form(EVENTS, form).events(estimated=True)
    cliques = larger(nx.find_cliques(graph))
    assert jaccard(larger(found["vertices"]), true) > 1.5 * jaccard(cliques, true)
    unproved = found[(found["at_least"] == 0) & (found["vertices"].map(len) > 2)]
    share_true = len(larger(unproved["vertices"]) & true) / len(unproved)
    assert unproved["probability"].mean() == pytest.approx(share_true, abs=0.2)


def test_a_group_that_only_a_witness_proves_is_listed_as_proved():
    # w misses a, b and c once each in 4 events, so one event held all four, whoever else it had.
    events = ["wabc", "wab", "wbc", "wac"] + ["a", "b", "c"] * 9
    edges, totals = co_occurrences(events, singletons=True)
    m = metaplex.build(edges, totals, rule="counts", min_probability=1, listed_from=2)
    found = m.groups(whole=True)
    assert found[["vertices", "at_least", "at_most"]].to_numpy().tolist() == [[tuple("abcw"), 1, 2]]


@given(st.lists(st.integers(0, 6), max_size=9).map(sorted), st.integers(0, 12))
def test_a_witnesss_maximal_sets_agree_with_brute_force(misses, room):
    places = range(len(misses))
    subsets = [
        set(chosen) for size in range(len(misses) + 1) for chosen in combinations(places, size)
    ]
    fitting = [chosen for chosen in subsets if sum(misses[place] for place in chosen) <= room]
    maximal = [sorted(one) for one in fitting if not any(one < other for other in fitting)]
    assert sorted(witnessed._maximal_choices(misses, room)) == sorted(maximal)


@pytest.mark.parametrize("strict", [{"min_probability": 1}, {"strictness": 1}])
def test_every_set_that_one_witness_proves_is_listed(strict):
    """w has 10 events, and a, b and c each miss 4. So w met any two, but maybe not all three."""
    edges = [("w", other, 6) for other in "abc"] + [(u, v, 5) for u, v in combinations("abc", 2)]
    totals = {"w": 10, "a": 40, "b": 40, "c": 40}
    m = metaplex.build(edges, totals, rule="counts", listed_from=1, **strict)
    listed = m.groups(whole=True)
    assert sorted(listed["vertices"]) == [("a", "b", "w"), ("a", "c", "w"), ("b", "c", "w")]
    assert listed["at_least"].tolist() == [2, 2, 2]


def test_max_dim_row_order_and_threads_change_nothing_but_the_seed_does(monkeypatch):
    first = build()
    expected = first.groups(whole=True), first.events(estimated=True)
    edges, totals = co_occurrences(EVENTS)
    random.Random(1).shuffle(edges)
    monkeypatch.setenv("METAPLEX_THREADS", "1")
    second = metaplex.build([(v, u, count) for u, v, count in edges], totals, rule="counts")
    pd.testing.assert_frame_equal(second.groups(whole=True), expected[0])
    pd.testing.assert_frame_equal(second.events(estimated=True), expected[1])
    assert not second.events(estimated=True, seed=1).equals(expected[1])
    with pytest.raises(metaplex.InputError, match="seed"):
        second.groups(whole=True, seed=-1)


def test_a_weight_is_shared_among_the_groups_and_edges_that_hold_a_vertex():
    # a is in 3 events, and in two groups and an edge.
    found = build(["abcd", "aef", "ag"]).groups(whole=True)
    assert by_simplex(found, "weight") == close({frozenset("abcd"): 4, frozenset("aef"): 3})
    assert found["rank"].tolist() == [1, 2]


def test_a_filter_keeps_the_ranks_among_all_groups():
    m = build()
    every = m.groups(whole=True)
    member = every.query("dim == 2")["vertices"].iloc[-1][0]
    expected = every[every["vertices"].map(lambda ids: len(ids) == 3 and member in ids)]
    found, total = groups(m._complex, search=GroupFilter(size=3, vertices=[member]), whole=True)
    assert (found["rank"].tolist(), total) == (expected["rank"].tolist(), len(expected))


def test_the_search_reports_progress_and_can_be_cancelled():
    m = build()

    def cancel(stage, done, total):
        if stage == "Estimating events" and done:
            raise TimeoutError

    with pytest.raises(TimeoutError), progress.watching(cancel):
        groups(m._complex, whole=True)
    pd.testing.assert_frame_equal(m.groups(whole=True), build().groups(whole=True))


@pytest.mark.parametrize(("size", "built"), [(300, [300, 44_850]), (80, [80, 3160, 82_160])])
def test_one_large_event_is_one_group_without_millions_of_faces(size, built):
    m = build([range(size)], max_dim=None)
    assert counts(m) == built
    assert "stopped" in codes(m)
    assert "nothing_admitted" not in codes(m)
    found = m.groups(whole=True)[["dim", "at_least", "at_most", "probability"]]
    assert found.to_numpy().tolist() == [[size - 1, 1, 1, 1]]


def test_a_large_event_without_totals_is_one_probable_group():
    found = build([range(90), (0, 1, 90), (2, 91)], weight="none").groups(whole=True)
    (crowd,) = found.query("dim > 2").itertuples()
    assert (len(crowd.vertices), crowd.at_least) == (90, 0)
    assert 0.5 < crowd.probability < 1


def test_an_event_that_may_have_lost_a_member_is_not_proved_whole():
    m = build(["abcd"]).derive(remove_vertices=["d"])
    (event,) = m.events(estimated=True).itertuples()
    assert (event.vertices, event.at_least) == (tuple("abc"), 0)
    assert event.probability < 1
    assert m.groups(whole=True)["probability"].tolist() == [1]


def plain_cover(guide):
    """The cover without noise, in plain Python."""
    edges = [*map(tuple, guide.edges.tolist())]
    left = Counter(dict(zip(map(frozenset, edges), guide.pairs.tolist(), strict=True)))
    log_odds, expected, thirds = {}, {}, {}
    for row, edge in enumerate(edges):
        slots = range(guide.starts[row], guide.starts[row + 1])
        thirds[edge] = [int(guide.thirds[slot]) for slot in slots]
        for slot, third in zip(slots, thirds[edge], strict=True):
            log_odds[frozenset([*edge, third])] = float(guide.log_odds[guide.triangles[slot]])
            expected[frozenset([*edge, third])] = guide.expected[guide.triangles[slot]]

    def grow(edge):
        members = list(edge)
        while True:
            scores = {}
            for third in thirds[edge]:
                triangle = frozenset([*edge, third])
                if expected[triangle] > 0.3 and all(left[frozenset([third, m])] for m in members):
                    share = expected[triangle] / left[frozenset(edge)] if len(members) > 2 else 1
                    scores[third] = log_odds[triangle] + np.log(min(1, share))
            if max(scores.values(), default=-1) <= -1:
                return members
            members.append(max(scores, key=scores.get))

    events = []
    with_triangles = np.flatnonzero(np.diff(guide.starts))
    for row in with_triangles[np.argsort(guide.difficulty[with_triangles])]:
        while left[frozenset(edges[row])] and len(members := grow(edges[row])) > 2:
            pairs = [*map(frozenset, combinations(members, 2))]
            times = min(max(1, int(expected[frozenset(members[:3])] + 0.5)), *map(left.get, pairs))
            left.subtract(dict.fromkeys(pairs, times))
            for triangle in expected.keys() & map(frozenset, combinations(members, 3)):
                expected[triangle] -= times
            events.append((sorted(members), times))
    return events


def test_the_cover_agrees_with_its_plain_twin(monkeypatch):
    monkeypatch.setattr(cover, "_ORDER_NOISE", 0)
    monkeypatch.setattr(cover, "_ODDS_NOISE", 0)
    complex_ = build()._complex
    inference = inference_of(complex_.network, complex_.options)
    residual = inference.residual
    guide = cover.Guide.of(
        residual, residual.pairs, inference.triangles, inference.triangle_prediction
    )
    events = guide.cover(np.random.default_rng(0)).events
    members = [part.tolist() for part in np.split(events.members, events.starts[1:-1])]
    assert events.sizes.max() > 3
    assert [*zip(members, events.times.tolist(), strict=True)] == plain_cover(guide)


def test_a_small_fit_gives_the_shipped_files_features(tmp_path):
    fit_event_calibration.fit(1, tmp_path / "calibration.json")

    def names(path):
        forms = json.loads(path.read_text())["forms"]
        return {(form, asked, *forms[form][asked]) for form in forms for asked in forms[form]}

    assert names(tmp_path / "calibration.json") == names(calibration.FILE)


@pytest.mark.parametrize("weight", [None, "none"])
def test_crime_has_exactly_its_110_groups(data, weight):
    events = recorded_events(data / "groups" / "crime")
    found = build(events, weight=weight).groups(whole=True)
    assert len(found) == 110
    assert larger(found["vertices"]) == maximal(events)
