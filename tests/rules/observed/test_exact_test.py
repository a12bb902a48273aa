"""`expected` and `q_value`: the exact test of a set given its faces."""

import random
from collections import Counter
from itertools import combinations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaplex
from tests.support.observed import (
    TRIO,
    TRIO_EXPECTED,
    TRIO_P_VALUE,
    baskets,
    exact_test,
    expected_and_q_values,
    observed,
    shuffled,
)


def test_three_who_never_meet_as_a_pair_by_hand():
    (row,) = observed(TRIO).simplices(dim=2).itertuples()
    assert (row.count, row.expected) == (4, pytest.approx(TRIO_EXPECTED))
    assert row.q_value == pytest.approx(TRIO_P_VALUE)


def test_it_agrees_with_listing_every_sequence_of_events_that_has_the_same_faces():
    events = [set("abc"), set("a"), set("b"), set("c"), set("ab")]
    parts = [set(part) for size in range(4) for part in combinations("abc", size)]

    def faces(sequence):
        return [sum(part <= event for event in sequence) for part in parts[1:-1]]

    alike = [one for one in product(parts, repeat=len(events)) if faces(one) == faces(events)]
    counts = Counter(one.count(set("abc")) for one in alike)
    assert len(counts) == 2
    (row,) = observed(events).simplices(dim=2).itertuples()
    assert row.q_value == pytest.approx(counts[1] / len(alike))
    assert row.expected == pytest.approx(counts[1] / len(alike))


@given(st.integers(0, 10**6), st.integers(3, 6), st.integers(5, 150), st.integers(1, 12))
def test_it_agrees_with_exact_fractions(seed, people, event_count, min_count):
    chance = random.Random(seed)
    names = "abcdef"[:people]
    events = [chance.sample(names, chance.randint(1, people)) for _ in range(event_count)]
    events += [names[:3], names[:1], names[1:2], names[2:3]] * chance.randrange(12) + ["ab"]
    events = list(map(tuple, events))
    m = observed(events, min_count=min_count)
    for dim in range(2, m.dim + 1):
        truth = expected_and_q_values(events, min_count, dim + 1)
        assert m.summary()["candidates"][dim] == len(truth)
        for row in m.simplices(dim).itertuples():
            expected = tuple(map(float, truth[frozenset(row.vertices)]))
            assert (row.expected, row.q_value) == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize(("size", "times"), [(3, 150), (3, 900), (7, 1), (7, 3)])
def test_extreme_tables_neither_overflow_nor_lose_their_tail(size, times):
    """Only the subsets of one parity are events, so the count is as high as it can be."""
    names = "abcdefgh"[:size]
    subsets = [part for n in range(size, 0, -2) for part in combinations(names, n)]
    events = subsets * times
    (row,) = observed(events).simplices(dim=size - 1).itertuples()
    assert row.expected == pytest.approx(times / 2)  # By symmetry.
    if times < 200:
        _, p_value = exact_test(events, frozenset(names))
        assert row.q_value == pytest.approx(float(p_value), rel=1e-9, abs=0)
    else:
        assert row.q_value == 0  # It is below 1e-2000.


def test_shuffled_events_give_false_discoveries_within_the_rate():
    """With no true group, the false discovery rate is the chance of any discovery."""
    events = baskets(700, 25, seed=0, size=3)
    runs = [observed(shuffled(events, seed), min_count=3, max_dim=2) for seed in range(20)]
    assert min(len(m.simplices(dim=2)) for m in runs) > 100
    assert sum(len(m.simplices(max_q_value=0.05)) > 0 for m in runs) <= 1


def test_planted_triples_are_found_and_planted_pairs_explain_theirs():
    events = baskets(4000, 120, seed=3, size=3)
    planted = [frozenset(f"item{20 + 3 * at + k}" for k in range(3)) for at in range(10)]
    pairs = list(combinations(["item0", "item1", "item2"], 2))
    m = observed([*events, *planted * 20, *pairs * 100], min_count=5)
    found = m.simplices(max_q_value=0.05, sort="q_value")
    assert set(map(frozenset, found["vertices"])) == set(planted)
    assert found["q_value"].is_monotonic_increasing
    assert (found["count"] > found["expected"]).all()


def test_sorting_and_filtering_agree_with_pandas():
    m = observed([*baskets(400, 14, seed=4, size=3), *TRIO * 10], min_count=3)
    for table in (m.simplices, m.groups, lambda **more: m.groups(whole=True, **more)):
        everything = table()
        for column in ("weight", "count", "expected", "q_value"):
            ordered = everything.sort_values(column, ascending=column == "q_value", kind="stable")
            assert table(sort=column)["vertices"].tolist() == ordered["vertices"].tolist()
        few = everything[(everything["q_value"] <= 1) & (everything["expected"] <= 4)]
        assert 0 < len(few) < len(everything)
        assert table(max_q_value=1, max_expected=4)["vertices"].tolist() == few["vertices"].tolist()
        assert table(max_q_value=0.01)["vertices"].tolist() == [("a", "b", "c")]
    with pytest.raises(metaplex.InputError, match="Only the rule 'observed'"):
        m.derive(rule="all").groups(sort="q_value")
