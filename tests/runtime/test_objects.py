"""The kernels that read and make Python's objects, against Python itself."""

import gc
import sys
from collections import namedtuple
from itertools import chain

import numpy as np
import pytest

import metaplex
from metaplex.runtime import interpreted, objects

MANY = objects.MANY_ROWS


class Code(int):
    def __str__(self):
        return f"code {int(self)}"


@pytest.mark.parametrize(
    "rows",
    [
        [(1, 2), [3], (), (-(2**63), 2**63 - 1, 0)],
        [tuple(range(1000)), (7,)],
        [("a", "é", ""), ["\n", "名前", "a\0b", "🙂"]],
        [{1, 2}, frozenset({3})],
        [(1, 2), (2**63, 1)],
        [(1, 2), (1.5, True, None)],
        [("a", "b"), ("a", 1)],
        [("a",), ("\ud800",)],
        [(1, 2), (Code(3),)],
        [(1, 2), (True,)],
        [(), ("a",), (1,)],
        [(1, 2), range(3), namedtuple("Pair", "a b")(4, 5), np.array([6])],
        [(), ()],
    ],
)
def test_lists_are_flattened_as_python_would(rows):
    lists = rows[:1] * MANY + rows
    items, sizes = objects.flattened(lists)
    items = items if isinstance(items, list) else items.tolist()
    assert sizes.tolist() == [len(row) for row in lists]
    given = [item.item() if isinstance(item, np.generic) else item for item in chain(*lists)]
    assert [(type(item), item) for item in items] == [(type(item), item) for item in given]


@pytest.mark.parametrize("count", [3, MANY])
def test_one_odd_row_is_found(count):
    rows = [(1, 2), [3], {4}, frozenset()] * count
    assert objects.are_plain_collections(rows)
    assert not objects.are_plain_collections([*rows, "ab", (1, 2)])


@pytest.mark.parametrize("is_command", [False, True])
@pytest.mark.parametrize(("count", "width"), [(3, 1), (1200, 4), (1200, 25)])
def test_tuples_hold_each_text_once_and_let_it_go(monkeypatch, is_command, count, width):
    monkeypatch.setattr(interpreted, "is_allowed", lambda: is_command)
    texts = np.array([f"text {number}" for number in range(10)], object)[::2]
    rows = np.random.default_rng(0).integers(0, 5, (width, count)).T
    before = sys.getrefcount(texts[0])
    made = objects.tuples(texts, rows)
    gc.collect()
    held = sys.getrefcount(texts[0]) - before
    assert held == np.count_nonzero(rows == 0)
    assert made.tolist() == [tuple(f"text {2 * index}" for index in row) for row in rows]
    del made
    held = sys.getrefcount(texts[0]) - before
    assert held == 0


def test_an_index_past_the_texts_is_refused():
    with pytest.raises(IndexError):
        objects.tuples(np.array(["a"], object), np.ones((MANY, 2), np.int32))


@pytest.mark.parametrize("copies", [1, MANY])
def test_many_events_have_the_ids_that_few_have(copies):
    events = [(" tea", "cafe\u0301", "007"), ["tea ", "caf\xe9", "007"], ("7", "tea")] * copies
    m = metaplex.build(simplices=events, rule="observed")
    assert m.groups()[["vertices", "count"]].to_numpy().tolist() == [
        [("007", "caf\xe9", "tea"), 2 * copies]
    ]
