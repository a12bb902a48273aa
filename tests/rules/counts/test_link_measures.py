"""Indices and fractional counts: recognised where that is safe, and asked about where it is not."""

import random
import re
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaplex
from benchmarks.recorded import recorded_events
from metaplex.rules.counts.rounding import Rounded
from tests.support.events import (
    INDICES,
    PAPERS,
    check_is_true,
    co_occurrences,
    decimals,
    fractional,
    indexed,
    random_events,
    small_events,
)
from tests.support.graphs import by_simplex, codes
from tests.support.marks import slow

EVENTS = random_events(60, 200)
EVERY_CANDIDATE = {"rule": "counts", "min_probability": 0, "max_dim": 4}
WRITERS = {
    "in full": float,
    "5 decimals": decimals(5),
    "4 digits": lambda value: float(f"{value:.4g}"),
    "float32": lambda value: float(np.float32(value)),
    "float32, printed": lambda value: float(str(np.float32(value))),
}


def message(m, code):
    return {notice.code: notice.message for notice in m.notices}[code]


@pytest.mark.parametrize(
    ("values", "errors"),
    [([0.5, 0.125, 0.031], [5e-4] * 3), ([0.333, 0.00667, 12.5], [5e-4, 5e-6, 5e-2])],
)
def test_errors_follow_the_digits_given(values, errors):
    assert Rounded.of(np.array(values)).errors == pytest.approx(errors, rel=1e-3)


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("name", INDICES)
def test_an_index_gives_the_result_of_the_raw_counts(name, writer):
    raw = metaplex.build(*co_occurrences(EVENTS, singletons=True), rule="counts", max_dim=3)
    edges, totals = indexed(EVENTS, name, WRITERS[writer], singletons=True)
    m = metaplex.build(edges, totals, rule="counts", max_dim=3)
    assert f"link_measure '{name}'" in message(m, "link_measure")
    assert m.simplices().equals(raw.simplices())
    assert m.events().equals(raw.events())


def test_jaccard_by_hand():
    edges = [("Ann", "Bo", 0.8), ("Ann", "Cy", 0.6), ("Bo", "Cy", 0.4)]
    m = metaplex.build(edges, co_occurrences(PAPERS)[1], rule="counts")
    assert m.groups()[["at_least", "at_most"]].to_numpy().tolist() == [[2, 2]]


@given(small_events(), st.sampled_from([*INDICES]), st.integers(1, 4), st.booleans())
def test_a_rounded_index_proves_nothing_false(events, name, digits, declared):
    events = events * 3 + events[::2] + [("y", "z"), ("y",), ("y",), ("z",)] * 7
    edges, totals = indexed(events, name, decimals(digits), singletons=True)
    options = {"link_measure": name} if declared else {}
    try:
        m = metaplex.build(edges, totals, **EVERY_CANDIDATE, **options)
    except metaplex.InputError as error:
        assert (declared, "set link_measure" in str(error)) == (False, True)
    else:
        check_is_true(m, events)


def test_few_digits_prove_less_and_say_so():
    events = EVENTS * 9 + EVENTS[::3]
    m = metaplex.build(
        *indexed(events, "jaccard", decimals(2)), link_measure="jaccard", **EVERY_CANDIDATE
    )
    check_is_true(m, events)
    assert "in doubt" in message(m, "rounded_links")
    assert (m.simplices(2)["at_least"] > 0).any()


def test_an_association_strength_whose_scale_is_open_gives_intervals():
    # The counts 1, 2 and 3 fit these totals as well as their doubles and triples do.
    events = [*["abc"] * 2, *["ac"] * 2, *["bc"] * 4, *"a" * 17, *"b" * 25, *"c" * 29]
    m = metaplex.build(
        *indexed(events, "association", singletons=True),
        link_measure="association",
        **EVERY_CANDIDATE,
    )
    check_is_true(m, events)
    assert "rounded_links" in codes(m)


def test_an_index_that_was_cut_by_its_own_value_proves_nothing_false():
    edges, totals = indexed(EVENTS, "cosine", decimals(5))
    m = metaplex.build([edge for edge in edges if edge[2] > 0.12], totals, **EVERY_CANDIDATE)
    check_is_true(m, EVENTS)
    assert {"missing_pairs", "no_weak_pairs"} & set(codes(m))


def test_an_index_without_totals_says_what_is_missing():
    edges, _ = indexed(EVENTS, "jaccard")
    for options in ({}, {"link_measure": "jaccard"}):
        with pytest.raises(metaplex.InputError, match="number of events.*needs no counts"):
            metaplex.build(edges, rule="counts", **options)
    assert metaplex.build(edges, rule="harmonic", contribution="proportional").dim > 1


def test_other_numbers_are_taken_for_no_index():
    edges, totals = co_occurrences(EVENTS)
    generator = random.Random(0)
    noise = [(u, v, round(generator.uniform(0.01, 1), 3)) for u, v, _ in edges]
    with pytest.raises(metaplex.InputError, match="no Jaccard, Dice, cosine or association"):
        metaplex.build(noise, totals, rule="counts")
    with pytest.raises(metaplex.InputError, match="no whole counts give these Dice"):
        metaplex.build(*indexed(EVENTS, "jaccard"), rule="counts", link_measure="dice")


def test_numbers_that_fit_several_measures_are_asked_about():
    # With totals of 6, a half is a Jaccard index of 4, a Dice coefficient of 3, or one triple.
    edges = [(*pair, 0.5) for pair in combinations("abc", 2)]
    totals = dict.fromkeys("abc", 6)
    with pytest.raises(metaplex.InputError, match="set link_measure to") as refusal:
        metaplex.build(edges, totals, rule="counts")
    at_most = {
        name: metaplex.build(edges, totals, link_measure=name, **EVERY_CANDIDATE).groups()[
            "at_most"
        ][0]
        for name in re.findall(r"'(\w+)'", str(refusal.value))
    }
    assert at_most.items() >= {"jaccard": 4, "dice": 3, "fractional": 1}.items()


def test_the_measure_survives_a_derivation_that_would_hide_it():
    events = [*["abc"] * 3, *EVENTS]
    m = metaplex.build(*indexed(events, "jaccard"), rule="counts", max_dim=2)
    only_ones = m.derive(remove_vertices=set(co_occurrences(EVENTS, singletons=False)[1]))
    assert only_ones.groups()[["at_least", "at_most"]].to_numpy().tolist() == [[3, 3]]


def test_fractional_counts_by_hand():
    events = ["abcd", "abx", "xy", "xy"]
    m = metaplex.build(fractional(events, decimals(4)), rule="counts")
    assert by_simplex(m.events(), "times") == {frozenset(e): events.count(e) for e in events}
    assert "fractional" in message(m, "link_measure")
    assert m.explain(list("abcd"))["reason"].startswith("c is in 1 event")


@given(small_events(), st.sampled_from([2, 3, 6, 17]))
def test_fractional_counts_prove_nothing_false(events, digits):
    edges = fractional(events, decimals(digits))
    m = metaplex.build(edges, link_measure="fractional", **EVERY_CANDIDATE)
    check_is_true(m, events)
    for vertices in m.simplices().query("dim > 1")["vertices"][:10]:
        assert "held all" in m.explain(vertices)["reason"]


def test_fractional_results_do_not_depend_on_the_names():
    def probabilities(rename):
        events = [tuple(map(rename, event)) for event in EVENTS]
        m = metaplex.build(fractional(events, decimals(6)), **EVERY_CANDIDATE)
        check_is_true(m, events)
        found = by_simplex(m.simplices().query("dim > 1"), "probability")
        return {frozenset(map(rename, simplex)): p for simplex, p in found.items()}

    as_given = probabilities(str)
    assert as_given == probabilities(lambda name: name[::-1])
    assert any(0 < probability < 1 for probability in as_given.values())


@pytest.mark.parametrize("least", [0.26, 0.4, 0.6])
def test_fractional_counts_that_were_cut_are_refused(least):
    edges = [edge for edge in fractional(EVENTS, decimals(6)) if edge[2] > least]
    with pytest.raises(metaplex.InputError, match="not the fractional counts of a whole network"):
        metaplex.build(edges, rule="counts")


def test_fractional_counts_need_every_pair():
    with pytest.raises(metaplex.InputError, match="no pair or vertex is left out"):
        metaplex.build(
            fractional(EVENTS), rule="counts", link_measure="fractional", min_link_weight=0.3
        )


@pytest.mark.parametrize(("name", "least"), [("crime", 111), *slow(("threads-ask-ubuntu", 21_060))])
def test_recorded_events_are_proved_from_six_digits_and_no_totals(data, name, least):
    events = [tuple(map(str, event)) for event in recorded_events(data / "groups" / name)]
    m = metaplex.build(fractional(events, decimals(6)), rule="counts", max_dim=2)
    check_is_true(m, events)
    assert (m.events()["vertices"].map(len) > 2).sum() >= least


def test_an_equivalence_index_is_not_taken_for_an_association_strength_of_squared_counts():
    events = [*["ab", "ac", "bc"] * 2, "cd", "de", *"bbcccddeee"]
    with pytest.raises(metaplex.InputError, match="association strengths or equivalence"):
        metaplex.build(*indexed(events, "equivalence", singletons=True), rule="counts")


def test_an_index_of_1_may_have_been_rounded():
    events = [*["abc"] * 10, "ab"]
    edges, totals = indexed(events, "cosine", decimals(1))
    check_is_true(metaplex.build(edges, totals, link_measure="cosine", **EVERY_CANDIDATE), events)


def test_a_named_measure_survives_another_rule():
    m = metaplex.build(fractional(["abc"] * 2), rule="counts", link_measure="fractional")
    assert m.derive(rule="harmonic").derive(**EVERY_CANDIDATE).groups()["at_most"].tolist() == [2]


@pytest.mark.parametrize("share", [1e-40, 5e-324, 0.3])
def test_shares_that_are_too_small_or_too_short_are_refused(share):
    edges = [(*pair, share) for pair in combinations("abcd", 2)]
    with pytest.raises(metaplex.InputError):
        metaplex.build(edges, rule="counts", link_measure="fractional")


def test_a_long_sum_of_shares_is_allowed_its_error():
    edges = [(*pair, sum([1 / 3] * 300_000)) for pair in combinations("abcd", 2)]
    m = metaplex.build(edges, rule="counts", link_measure="fractional")
    assert m.groups()["at_most"].tolist() == [300_000]
