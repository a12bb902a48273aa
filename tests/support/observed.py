"""The observed rule by brute force, in exact fractions, and baskets to try it on."""

import math
import random
from collections import Counter
from fractions import Fraction
from itertools import combinations

import metaplex
from tests.support.events import holding

BASKETS = [("tea", "jam", "bun"), ("tea", "jam"), ("jam", "bun", "egg"), ("egg", "ham")]
# The three come together or alone, and never as a pair. So their count can only fall from 4: to
# 4 - d, with cells 4 - d, d, d, d, 4 - d, 4 - d, 4 - d and d. That has the weight C(4, d)^4.
TRIO = [("a", "b", "c"), ("a",), ("b",), ("c",)] * 4
TRIO_P_VALUE = 1 / (1 + 4**4 + 6**4 + 4**4 + 1)
TRIO_EXPECTED = 2


def observed(events, **options):
    return metaplex.build(simplices=events, rule="observed", **options)


def counts_of(m):
    """The count of each simplex from dimension 2."""
    return {frozenset(r.vertices): r.count for r in m.simplices().itertuples() if r.dim > 1}


def frequent(events, min_count, without_pairs=()):
    """Every set of two or more that enough events hold, with its count."""
    found = {}
    for size in range(2, max(map(len, events)) + 1):
        for members, count in holding(events, size).items():
            if count >= min_count and not any(members >= set(pair) for pair in without_pairs):
                found[members] = count
    return found


def maximal(sets):
    return {one for one in sets if len(one) > 2 and not any(one < other for other in sets)}


def exact_test(events, members):
    """The mean and the upper tail of the count, over all tables with the faces' counts."""
    seen = Counter(members & frozenset(event) for event in events)
    parts = [frozenset(p) for size in range(len(members) + 1) for p in combinations(members, size)]
    weights = {}
    for shift in range(-len(events), len(events) + 1):
        cells = [seen[part] + shift * (-1) ** len(members - part) for part in parts]
        if min(cells) >= 0:
            weights[shift] = Fraction(1, math.prod(map(math.factorial, cells)))
    total = sum(weights.values())
    mean = seen[members] + sum(shift * weight for shift, weight in weights.items()) / total
    return mean, sum(weight for shift, weight in weights.items() if shift >= 0) / total


def expected_and_q_values(events, min_count, size):
    """For each candidate of a size: its expected count, and Benjamini and Hochberg's q-value."""
    faces = {one for one in frequent(events, min_count) if len(one) == size - 1}
    candidates = [
        members
        for members in map(frozenset, combinations(set().union(*faces), size))
        if all(members - {vertex} in faces for vertex in members)
    ]
    tests = {members: exact_test(events, members) for members in candidates}
    ascending = sorted(p_value for _, p_value in tests.values())
    adjusted = [(p, p * len(ascending) / rank) for rank, p in enumerate(ascending, 1)]
    return {
        members: (mean, min(q for p, q in adjusted if p >= p_value))
        for members, (mean, p_value) in tests.items()
    }


def baskets(count, items, seed, size=5):
    """Baskets whose items are chosen independently, the first the most often."""
    chance = random.Random(seed)
    names = [f"item{number}" for number in range(items)]
    popularity = [1 / (number + 3) for number in range(items)]
    return [
        set(chance.choices(names, popularity, k=chance.randint(1, 2 * size))) for _ in range(count)
    ]


def shuffled(events, seed):
    """Trade members between events at random. Each event's size and each member's total stay."""
    chance = random.Random(seed)
    events = [set(event) for event in events]
    for _ in range(5 * len(events)):
        one, other = chance.sample(range(len(events)), 2)
        shared = events[one] & events[other]
        pool = sorted(events[one] ^ events[other])
        chance.shuffle(pool)
        cut = len(events[one]) - len(shared)
        events[one], events[other] = shared | set(pool[:cut]), shared | set(pool[cut:])
    return events
