import random

import pyarrow as pa
import pytest

from metaplex.network.interning import intern


@pytest.mark.parametrize("size", [0, 1, 5, 50_000])
def test_agrees_with_a_dictionary_on_short_and_long_texts(size):
    chance = random.Random(size)
    texts = ["".join(chance.choices("ab\0é", k=chance.randrange(11))) for _ in range(size)]
    distinct, codes = intern(pa.array(["sliced off", *texts], pa.large_string())[1:])
    assert distinct.to_pylist() == list(dict.fromkeys(texts))
    assert distinct.take(codes).to_pylist() == texts
