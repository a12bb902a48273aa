"""Untidy counts: what is refused, what is assumed, and what is said of it."""

import re
from itertools import combinations

import pytest
from hypothesis import given

import metaplex
from tests.support.events import PAPERS, co_occurrences, random_events, small_events
from tests.support.graphs import PAW_EDGES, PAW_WEIGHTS, codes

EDGES, TOTALS = co_occurrences(PAPERS)


@pytest.mark.parametrize(
    ("edges", "totals", "words"),
    [
        (PAW_EDGES, PAW_WEIGHTS, "needs each edge's count.*link_weight"),
        ([("a", "b", 0.5), ("b", "c", 2)], None, r"1 edge \({'a', 'b'} with 0.5\)"),
        ([("a", "b", -2), ("b", "c", -1)], None, "2 edges.*never met"),
        ([("a", "b", 1e15)], None, "from 1 to 1e"),
        (EDGES, TOTALS | {"Bo": 4.5}, r"1 vertex \('Bo'\).*weight to 'none'"),
        (EDGES, TOTALS | {"Cy": 2}, "{'Ann', 'Cy'} with 3.*'Cy' has 2"),
        # a's only event holds b and c, who never met.
        ([("a", "b", 1), ("a", "c", 1)], dict(a=1, b=5, c=5), "{'a', 'b', 'c'} contradict"),
        ([("a", "b", 4), ("a", "c", 4), ("b", "c", 1)], dict(a=5, b=9, c=9), "contradict"),
    ],
)
def test_what_cannot_be_counts_is_refused(edges, totals, words):
    with pytest.raises(metaplex.InputError, match=words) as refusal:
        metaplex.build(edges, totals, rule="counts")
    assert refusal.value.code == "not_counts"
    if "weight to 'none'" in str(refusal.value):
        assert "missing_totals" in codes(
            metaplex.build(edges, totals, rule="counts", weight="none")
        )


def test_a_false_word_on_singleton_events_is_refused_where_it_shows():
    with pytest.raises(metaplex.InputError, match=r"1 vertex \('Cy'\).*holds singleton events"):
        metaplex.build(EDGES, TOTALS | {"Cy": 6}, rule="counts", lone_events=False)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (dict(min_probability=0.5), "belongs to the rule 'counts'"),
        (dict(rule="all", lone_events=False), "belongs to the rule 'counts'"),
        (dict(rule="counts", theta_factor=2), "Set min_probability"),
        (dict(rule="counts", min_probability=1.5), "less than or equal to 1"),
        (dict(rule="counts", min_probability=float("nan")), "min_probability"),
    ],
)
def test_options_of_another_rule_are_refused(options, words):
    with pytest.raises(metaplex.InputError, match=words):
        metaplex.build(EDGES, TOTALS, **options)


@pytest.mark.parametrize(
    ("totals", "options", "code", "words"),
    [
        (TOTALS, {}, "lone_events", "If they count none"),
        (TOTALS | {"Cy": 6}, {}, "lone_events", r"\('Cy'\) do"),
        (TOTALS, dict(lone_events=False), "no_lone_events", "your word"),
        (None, {}, "missing_totals", "of each vertex is not known, so no group can be proved"),
        (TOTALS | {"Bo": None}, dict(missing_weight=1), "missing_totals", "'Bo'"),
        (TOTALS | {"Bo": None}, dict(missing_weight="drop"), "trimmed_counts", "'Ann', 'Cy'"),
    ],
)
def test_what_is_assumed_is_said(totals, options, code, words):
    m = metaplex.build(EDGES, totals, rule="counts", **options)
    assert re.search(words, {notice.code: notice.message for notice in m.notices}[code])


def test_it_is_said_that_an_absent_pair_is_taken_never_to_have_met():
    events = ["abx", "bc", "ac"]
    edges, totals = co_occurrences(events, singletons=True)
    assert "all_pairs" in codes(metaplex.build(edges, totals, rule="counts"))
    for nothing_assumed in (
        metaplex.build(edges, totals, rule="counts", listed_from=1),
        metaplex.build(edges, totals, rule="counts", listed_from=2),
        metaplex.build(simplices=list(map(list, events)), rule="counts"),
        metaplex.build(EDGES, TOTALS, rule="counts"),  # No pair is absent.
    ):
        assert "all_pairs" not in codes(nothing_assumed)


def test_a_contradiction_that_lone_events_may_cause_names_that_option():
    chain = [(f"v{i}", f"v{i + 1}") for i in range(40)]
    edges, totals = co_occurrences([*chain, ("v0",)], singletons=True)
    m = metaplex.build(edges, totals, rule="counts", lone_events=False)
    (notice,) = (notice for notice in m.notices if notice.code == "missing_pairs")
    assert "leave out lone_events" in notice.message
    assert "missing_pairs" not in codes(metaplex.build(edges, totals, rule="counts"))


def test_a_reason_argues_for_each_event_that_it_counts_and_keeps_names_apart():
    a, b, c = "Finch, A", "Wren, B", "Lark, C"
    events = [(a, b, c, "x"), (a, b, c, "y"), (a, b, c, "y"), *([(a, "p"), (b, "q"), (c, "r")] * 3)]
    edges, _ = co_occurrences(events, singletons=True)
    totals = {a: 20, b: 20, c: 20, "x": 1, "y": 2, "p": 3, "q": 3, "r": 3}
    m = metaplex.build(edges, totals, rule="counts")
    reason = m.explain([a, b, c])["reason"]
    assert "Of the whole events proved, 3 held all three." in reason
    names = "'Finch, A', 'Lark, C', 'Wren, B'"
    assert re.search(f"(One|Another) was just {names} and x: .*x shares 1 event", reason)
    assert re.search(f"2 (more )?were just {names} and y: .*y shares 2 events", reason)


def test_counts_that_seem_to_be_cut_off_get_a_warning():
    ring = [(at, (at + 1) % 40, 3) for at in range(40)]
    assert "no_weak_pairs" in codes(metaplex.build(ring, rule="counts"))
    assert "no_weak_pairs" not in codes(metaplex.build([*ring, (0, 9, 1)], rule="counts"))


def test_a_weight_of_1_that_was_only_assumed_proves_nothing():
    triangle = [(*pair, 1) for pair in combinations("abc", 2)]
    given = metaplex.build(triangle, dict(a=1, b=1, c=1)).derive(rule="counts")
    assumed = metaplex.build(triangle).derive(rule="counts")
    assert (len(given.events()), len(assumed.events())) == (1, 0)


def test_pairs_listed_both_ways_are_counted_once():
    both = EDGES + [(v, u, count) for u, v, count in EDGES]
    roomy = dict.fromkeys(TOTALS, 100)  # So that doubled counts would pass for true.
    m = metaplex.build(both, roomy, rule="counts")
    assert (m.explain(list(TOTALS))["at_most"], codes(m)[0]) == (2, "merged_edges")


def test_counts_are_read_unasked_and_another_rule_points_to_them(write):
    edges = write("from,to,papers\nAnn,Bo,4\nAnn,Cy,3\nBo,Cy,2\n")
    assert metaplex.build(edges, TOTALS, rule="counts").groups()["at_least"].tolist() == [2]
    usual = metaplex.build(edges, TOTALS)
    assert "looks_like_counts" in codes(usual)
    assert "link_weight" not in usual.summary().attrs["input"]
    assert "looks_like_counts" in codes(metaplex.build(EDGES, rule="harmonic"))
    for totals in (TOTALS | {"Cy": 2}, TOTALS | {"Cy": 3.5}):
        assert "looks_like_counts" not in codes(metaplex.build(edges, totals))
    assert "looks_like_counts" not in codes(metaplex.build(write("a,b,0.4\nb,c,2\n")))


def test_reasons_can_be_checked_against_the_table():
    m = metaplex.build(EDGES, TOTALS, rule="counts")
    assert m.explain(["Cy", "Ann", "Bo"])["reason"] == (
        "Ann is in 5 events, 4 with Bo and 3 with Cy, so at least 2 held all three."
    )
    ruled_out = metaplex.build(*co_occurrences(["abx", "bc", "ac"], singletons=True), rule="counts")
    assert ruled_out.explain(list("abc"))["reason"] == (
        "a and b share 1 event. The counts prove who was in it, and none held all three. One was "
        "just a, b and x: x shares 1 event with each of the others, and has no further event with anyone."
    )
    open_ = metaplex.build(*co_occurrences(["ab", "bc", "ac"]), rule="counts", min_probability=1)
    assert re.fullmatch(
        r"a is in 2 events, 1 with b and 1 with c, which is too few for a proof. a and b share 1 event, so "
        r"at most 1 held all three. The estimated probability that they all met is 0\.\d+, and a set of 3 needs 1.",
        open_.explain(list("abc"))["reason"],
    )


def check_explanations(m, every):
    for row in every.simplices().query("dim > 1").itertuples():
        found = m.explain(row.vertices)
        if found["status"] != "missing_face":
            assert [found[key] for key in ("at_least", "at_most", "probability")] == list(row[-3:])
            assert found["admitted"] == (row.probability >= found["threshold"])
            assert ("held all" in found["reason"]) or ("each was a pair" in found["reason"])


@given(small_events())
def test_any_candidate_is_explained_with_its_own_figures(events):
    m = metaplex.build(*co_occurrences(events), rule="counts", lone_events=False, max_dim=3)
    check_explanations(m, m.derive(min_probability=0))


def test_so_is_each_of_a_larger_network():
    m = metaplex.build(
        *co_occurrences(random_events(40, 70), singletons=True), rule="counts", max_dim=3
    )
    check_explanations(m, m.derive(min_probability=0))
