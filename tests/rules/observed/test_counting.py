"""`frequent_sets` counts what brute force counts, under the ids of a build."""

import math
import re
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_matrix

import metaplex
from metaplex import InputError, LimitError
from metaplex.network import occurrences
from metaplex.network.ids import as_id
from metaplex.rules.observed import bit_sets
from metaplex.rules.observed.bit_sets import BitSets
from metaplex.runtime import memory
from metaplex.runtime.objects import MANY_ROWS
from tests.support.events import holding, small_events
from tests.support.observed import BASKETS, baskets, observed


def rows_of(table):
    assert (table["dim"] + 1).tolist() == list(map(len, table["vertices"]))
    return list(zip(table["vertices"], table["count"], strict=True))


def id_order(id_):
    """Whole numbers by value, then other ids by code point."""
    return (0, len(id_), id_) if re.fullmatch("[0-9]+", id_) else (1, 0, id_)


def by_brute_force(events, min_count, largest):
    events = [set(map(as_id, event)) - {""} for event in events]
    found = [
        (tuple(sorted(members, key=id_order)), count)
        for size in range(1, largest + 1)
        for members, count in holding(events, size).items()
        if count >= min_count
    ]
    return sorted(found, key=lambda row: (len(row[0]), list(map(id_order, row[0]))))


def test_four_baskets_by_hand():
    assert rows_of(metaplex.frequent_sets(BASKETS, min_count=2)) == [
        (("bun",), 2),
        (("egg",), 2),
        (("jam",), 3),
        (("tea",), 2),
        (("bun", "jam"), 2),
        (("jam", "tea"), 2),
    ]


@given(small_events(), st.integers(1, 9), st.integers(1, 4))
def test_it_agrees_with_brute_force_and_with_a_build(events, min_count, max_dim):
    found = rows_of(metaplex.frequent_sets(events, min_count=min_count, max_dim=max_dim))
    assert found == by_brute_force(events, min_count, max_dim + 1)
    built = observed(events, min_count=min_count, max_dim=max_dim).simplices()
    assert [row for row in found if len(row[0]) > 1] == rows_of(built[built["dim"] > 0])


@pytest.mark.parametrize("copies", [1, MANY_ROWS])
@pytest.mark.parametrize(
    "members",
    [
        [10, 9, 0, 2, 100],
        [10, -9, 0, 2, -100],
        [10, 9, 10**12, 2, 10**30],
        ["10", "9", "0", "2", "100"],
        ["7", "007", "0", "00", "10"],
        ["7", " 7", "", "1", "9" * 30],
        ["7", "\u0667", ":", "/", "1e1"],
        ["caf\xe9", "cafe\u0301 ", "Zoe", "10", "9"],
        [7, "7", 7.0, None, float("nan")],
        [True, 1, False, 0, np.int8(1)],
        [np.timedelta64(days, "D") for days in range(5)],
    ],
)
def test_ids_are_compared_and_ordered_as_text(members, copies):
    events = [*combinations(members, 2), members, members[::-1] * 2, []] * copies
    for min_count in (1, 4 * copies, 7 * copies):
        found = metaplex.frequent_sets(events, min_count=min_count)
        assert rows_of(found) == by_brute_force(events, min_count, 5)


@pytest.mark.parametrize("may_use_bits", [False, True])
def test_many_blocks_with_equal_events_and_common_members(monkeypatch, may_use_bits):
    monkeypatch.setattr(occurrences, "_LEAST_STEPS_PER_BLOCK", 1)
    monkeypatch.setattr(occurrences, "_MOST_STEPS_PER_BLOCK", 300)
    monkeypatch.setattr(bit_sets, "_FEW_STEPS", 0 if may_use_bits else math.inf)
    dims_as_bits = set()
    pairs = BitSets.pairs
    monkeypatch.setattr(
        BitSets, "pairs", lambda block, *rest: dims_as_bits.add(block.dim) or pairs(block, *rest)
    )
    events = [{*basket, "bag", -1} for basket in baskets(300, 25, seed=1, size=3)]
    events += events[:250] * 3
    found = metaplex.frequent_sets(events, min_count=3, max_dim=4)
    assert rows_of(found) == by_brute_force(events, 3, 5)
    assert dims_as_bits == ({1, 2, 3} if may_use_bits else set())


def test_long_events_in_any_order():
    events = [range(100, 0, -1), [*range(0, 300, 2), 4], range(50)]
    assert rows_of(metaplex.frequent_sets(events, max_dim=1)) == by_brute_force(events, 1, 2)


@pytest.mark.parametrize(
    "form",
    [
        iter,
        pd.Series,
        lambda events: dict(enumerate(events)),
        lambda events: list(map(set, events)),
        lambda events: list(map(np.array, events)),
    ],
)
def test_any_collection_of_events_will_do(form):
    assert rows_of(metaplex.frequent_sets(form(BASKETS))) == by_brute_force(BASKETS, 1, 3)


@pytest.mark.parametrize("events", [[], [[]], [[None]], [["a"], ["b"]]])
def test_finding_nothing_gives_an_empty_table(events):
    found = metaplex.frequent_sets(events, min_count=2)
    assert found.dtypes.to_dict() == {"dim": np.int64, "vertices": object, "count": np.int64}
    assert found.empty


def test_each_table_is_the_caller_s_own():
    first = metaplex.frequent_sets(BASKETS)
    first.columns.name = "mine"
    first.loc[0, "count"] = 99
    first["share"] = first["count"] / 4
    second = metaplex.frequent_sets(BASKETS)
    assert (second.columns.name, list(second)) == (None, ["dim", "vertices", "count"])
    assert (first.loc[0, "count"], second.loc[0, "count"]) == (99, 2)


ONE_HOT = [[1, 1, 1, 0], [1, 1, 1, 1], [0, 0, 1, 1]]


LONG = pd.DataFrame({"order": [1, 1, 1, 2, 2, 2], "item": ["tea", "jam", "bun"] * 2})


@pytest.mark.parametrize(
    "events",
    [
        ONE_HOT,
        np.array(ONE_HOT, bool),
        np.where(ONE_HOT, 1, np.nan),
        np.where(ONE_HOT, 1, np.nan).tolist(),
        pd.DataFrame(ONE_HOT),
        csr_matrix(ONE_HOT),
        LONG,
        LONG.to_dict("list"),
        LONG.to_dict("records"),
        pd.Series(["tea;jam;bun", "bun;jam;tea", "jam"]),
    ],
)
def test_a_matrix_or_a_table_is_sent_to_build_which_reads_it(events):
    with pytest.raises(InputError, match=r"build\(events, rule='observed'\)"):
        metaplex.frequent_sets(events)
    assert metaplex.build(events, rule="observed").simplices(dim=2)["count"].max() == 2


def test_a_groupby_is_refused_until_it_is_made_into_lists():
    orders = LONG.groupby("order")
    for events in (orders, orders["item"], list(orders["item"]), [rows for _, rows in orders]):
        with pytest.raises(InputError, match=r"agg\(list\)|is not an id"):
            metaplex.frequent_sets(events)
        with pytest.raises(InputError, match=r"is not an id|must be a list"):
            observed(events)
    found = metaplex.frequent_sets(orders["item"].agg(list))
    assert rows_of(found)[-1] == (("bun", "jam", "tea"), 2)


@pytest.mark.parametrize(
    ("events", "options", "message"),
    [
        ("baskets.csv", {}, "For a file"),
        (["tea", "jam"], {}, "must be a list, not 'tea'"),
        ([{"tea": 1, "jam": 0}], {}, "must be a list"),
        ([[["tea"], "jam"]], {}, "is not an id"),
        (None, {}, "must be a list"),
        (BASKETS, {"min_count": 0}, "min_count should be greater"),
        (BASKETS, {"min_count": 0.05}, "min_count must be a whole number"),
        (BASKETS, {"max_dim": 0}, "max_dim should be greater"),
        (BASKETS, {"max_simplices": 0}, "max_simplices should be greater"),
    ],
)
def test_wrong_input_is_refused(events, options, message):
    with pytest.raises(InputError, match=message):
        metaplex.frequent_sets(events, **options)


def test_the_limit_is_exact_and_its_advice_fits():
    events = baskets(300, 30, seed=2, size=4)
    size = len(by_brute_force(events, 1, 3))
    assert len(metaplex.frequent_sets(events, max_dim=2, max_simplices=size)) == size
    with pytest.raises(LimitError, match=f"which is {size - 1:,}") as refusal:
        metaplex.frequent_sets(events, max_dim=2, max_simplices=size - 1)
    advised = int(re.search(r"min_count=(\d+)", str(refusal.value))[1])
    assert 0 < len(metaplex.frequent_sets(events, min_count=advised, max_dim=2)) < size


def test_a_paper_with_3000_authors_is_refused_with_a_min_count():
    with pytest.raises(LimitError, match="min_count=2"):
        metaplex.frequent_sets([range(3000), (1, 2)], max_simplices=100_000)


def test_members_that_are_in_every_event_need_a_max_dim():
    events = [[*range(30), 100 + number] for number in range(50)]
    # 30 + 435 + 4,060 sets have up to three members, and 27,405 have four.
    with pytest.raises(LimitError, match=r"10,000\. max_dim=2 would fit\.$"):
        metaplex.frequent_sets(events, min_count=2, max_simplices=10_000)


def test_too_little_memory_is_refused(monkeypatch):
    monkeypatch.setattr(memory, "available", lambda: 1 << 20)
    with pytest.raises(LimitError, match=r"needs about .* max_dim=1 would fit") as refusal:
        metaplex.frequent_sets([range(200)], max_dim=2)
    assert refusal.value.code == "memory_limit"
