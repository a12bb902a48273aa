"""The routes behind the table that says which groups there are, and how sure each is."""

import pytest

from tests.support.graphs import BOWTIE
from tests.support.running import path_of, problem

COUNTS = {
    "vertices": [
        {"id": id_, "weight": n} for id_, n in {"Ann": 5, "Bo": 4, "Cy": 3, "Di": 2}.items()
    ],
    "edges": [["Ann", "Bo", 4], ["Ann", "Cy", 3], ["Bo", "Cy", 2]],
}
EVENTS = {"simplices": [list("abcd"), list("abc"), list("xyz")]}


def codes(page):
    return [notice["code"] for notice in page["assumptions"]]


def needs(api, name):
    return {row["rule"]: row["needs"] for row in api.get(name, "/rules")["rules"] if row["needs"]}


def test_the_assumptions_come_with_the_groups(api):
    api.create("assumed", COUNTS, options={"rule": "counts"})
    for asked in ({}, {"whole": True}):
        assert codes(api.get("assumed", "/groups", **asked)) == ["pair_counts", "no_weak_pairs"]
    (premise,) = api.get("assumed", "/groups", listed_from=1)["assumptions"]
    assert "a pair with no link never met" in premise["message"]
    assert codes(api.get("assumed", "/groups", rule="mean")) == []
    assert api.get("assumed", "/overview") == {"groups": 1, "proved": 1, "least_probability": 1}
    assert needs(api, "assumed") == {"observed": "events"}


def test_what_was_assumed_of_the_input_outlasts_a_derivation(api):
    api.create("unweighted", {"edges": COUNTS["edges"]})
    for changes in ({}, {"theta_factor": 0.5}, {"without": "Cy"}):
        assert codes(api.get("unweighted", "/groups", **changes)) == ["unit_weights"]


def test_robustness_stands_beside_each_group(api):
    """With no noise each run admits the same. A shuffle of five weights sometimes does not."""
    api.create("robust", BOWTIE)
    (group,) = api.get("robust", "/groups", runs=40, noise=0)["items"]
    rows = api.send("robust", "/robustness", runs=40, noise=0, dim=0, doubtful_first=True)["items"]
    assert (group["admitted_share"], group["shuffled_share"]) == (1, rows[0]["shuffled_share"])
    assert 0 < group["shuffled_share"] < 1
    assert "admitted_share" not in api.get("robust", "/groups")["items"][0]
    assert needs(api, "robust") == {"counts": "counts", "observed": "events"}


def test_parts_are_listed_and_a_group_that_breaks_up_is_only_lost(api):
    api.create("parts", EVENTS, options={"rule": "observed"})
    page = api.get("parts", "/groups", parts=True)
    assert (page["total"], page["items"][0]["vertices"]) == (4 + 1 + 1, list("abc"))
    assert codes(page) == ["independent_events"]
    problem(api.http.get(path_of("parts", "/groups?parts=true&whole=true")), 422)
    changed = api.get("parts", "/variant", min_count=2, whole=True)
    lost = sorted("".join(group["vertices"]) for group in changed["lost"]["items"])
    assert (changed["gained"]["total"], lost) == (0, ["abcd", "xyz"])
    assert needs(api, "parts") == {}


@pytest.mark.parametrize("example", ["tuesday-lake", "nothing"])
def test_only_a_shipped_example_is_built(api, example):
    listed = api.ok(api.http.get("/v1/examples"))["examples"]
    assert [one["rule"] for one in listed] == ["mean", "counts", "observed"]
    refused = problem(api.post("/v1/examples", {"name": "x", "example": example}), 422)
    assert "Choose from world-borders" in refused["detail"]
