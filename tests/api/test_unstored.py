"""A build is read from its job's memory while it is being stored."""

import pytest

from metaplex.rules.observed.rule import ObservedRule
from metaplex.store import whole_groups
from tests.support.graphs import BOWTIE, PAW, counts
from tests.support.running import ASYNC, Api, name_locked, path_of, problem, until

READS = [
    "/groups?", "/groups?whole=true", "/groups?theta_factor=0.1", "/simplices?",
    "/simplices?dim=1&facet=true", "/simplices?vertex=m", "/simplex?v=m&v=x&v=y",
    "/centralities/harmonic?dim=0", "/centralities/degree?v=a", "/skeleton?", "/thresholds?",
    "/variant?without=a", "/vertices?q=m", "/members?vertex=a", "/share?face=a&v=a&v=b",
    "/destinations?v=m", "/origins?v=a&v=b", "/conservation?", "/adjacency?", "/components?",
    "/farness?", "/walk?from=a&to=y", "/graph-degrees?", "/cliques?", "/export?format=hif",
]  # fmt: skip


def built(api, request):
    """Send a build as a job. Returns the 202, and the job once its build can be read."""
    accepted = api.post("/v1/metaplexes", request, headers=ASYNC)
    assert accepted.json()["unstored"] is None

    def readable():
        job = api.http.get(accepted.headers["Location"]).json()
        assert job["state"] in ("queued", "running"), job
        return job["unstored"] and job

    return accepted, until(readable)


def test_a_build_answers_before_it_is_stored_as_it_does_afterwards(api, neo4j):
    name = "early/é"
    with name_locked(neo4j.connection, name):
        accepted, job = built(api, BOWTIE | {"name": name})
        summary = api.ok(api.http.get(job["unstored"]))
        early = [api.ok(api.http.get(path_of(name, f"{read}&job={job['id']}"))) for read in READS]
        for read in ("", *READS):
            problem(api.http.get(path_of(name, read)), 404)
        assert name not in [one["name"] for one in api.http.get("/v1/metaplexes").json()["items"]]
    assert (summary["stored"], counts(summary), "build" in summary) == (False, [5, 6, 1], False)
    assert [(row["vertices"], row["weight"]) for row in early[0]["items"]] == [(list("abm"), 22)]

    done = api.job(accepted)
    assert (done["state"], done["unstored"], "stored" in done["result"]) == (
        "succeeded",
        None,
        False,
    )
    assert early == [api.ok(api.http.get(path_of(name, read))) for read in READS]
    assert api.ok(api.http.get(job["unstored"])) == api.get(name) == done["result"]
    api.create(name, PAW)
    assert problem(api.http.get(job["unstored"]), 409)["code"] == "changed"


def test_the_old_metaplex_is_served_meanwhile_and_outlives_a_cancel(api, neo4j):
    old = api.create("twice", PAW)
    with name_locked(neo4j.connection, "twice"):
        accepted, job = built(api, BOWTIE | {"name": "twice", "replace": True})
        ours = {"job": job["id"]}
        assert api.get("twice", "/groups")["items"][0]["vertices"] == list("abc")
        assert api.get("twice", "/groups", **ours)["items"][0]["vertices"] == list("abm")
        problem(api.http.get(path_of("another"), params=ours), 404)
        # None of these may fall on the old one.
        problem(api.http.delete(job["unstored"]), 422)
        problem(
            api.post(path_of("twice", "/centralities"), {"measure": "degree"}, params=ours), 422
        )
        problem(api.post(path_of("twice", "/robustness"), {"write": True}, params=ours), 422)
        with Api.in_process(neo4j.connection) as other:
            assert problem(other.http.get(job["unstored"]), 503)["code"] == "built_elsewhere"
        api.http.delete(accepted.headers["Location"])
    assert api.job(accepted)["state"] == "cancelled"
    refusal = problem(api.http.get(job["unstored"]), 409)
    assert (refusal["code"], "cancelled" in refusal["detail"]) == ("not_stored", True)
    assert api.get("twice") == old


def test_a_job_that_built_nothing_says_why(api):
    failed = api.job(api.post("/v1/metaplexes", {"name": "never"}, headers=ASYNC))
    refusal = problem(api.http.get(path_of("never"), params={"job": failed["id"]}), 409)
    assert "was not stored. The graph is empty" in refusal["detail"]
    dry = api.job(
        api.post("/v1/metaplexes", PAW | {"name": "never", "dry_run": True}, headers=ASYNC)
    )
    for id_ in (dry["id"], "none", ""):
        problem(api.http.get(path_of("never"), params={"job": id_}), 404)


@pytest.mark.parametrize("memberships", [100, 3], ids=["all stored", "some stored"])
def test_whole_groups_are_searched_for_once(api, neo4j, monkeypatch, memberships):
    calls, real = [], ObservedRule.whole_groups
    monkeypatch.setattr(
        ObservedRule, "whole_groups", lambda *given: calls.append(1) or real(*given)
    )
    monkeypatch.setattr(whole_groups, "MAX_MEMBERSHIPS", memberships)
    name = f"once {memberships}"
    request = {"name": name, "simplices": ["abc", "cdef"], "options": {"rule": "observed"}}
    request["simplices"] = list(map(list, request["simplices"]))
    minimal = {"Prefer": "return=minimal"}  # As the page's preview asks.
    preview = api.ok(api.post("/v1/metaplexes", request | {"dry_run": True}, headers=minimal))
    assert (counts(preview), "store" in preview) == ([6, 9, 5, 1], False)
    with name_locked(neo4j.connection, name):
        accepted, job = built(api, request)
        early = api.get(name, "/groups", whole=True, job=job["id"])
        assert api.get(name, "/events", job=job["id"])["total"] == 2
    assert api.job(accepted)["state"] == "succeeded"
    assert sorted("".join(row["vertices"]) for row in early["items"]) == ["abc", "cdef"]
    assert (api.get(name, "/groups", whole=True), len(calls)) == (early, 1)
