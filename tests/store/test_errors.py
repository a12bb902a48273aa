"""What a cluster, Aura or a poor network does to a write."""

from contextlib import closing

import pytest

from metaplex.store import database as databases
from tests.support.graphs import PAW, body, clustered, counts
from tests.support.marks import slow
from tests.support.relay import COMMIT_LOST, REPLY_LOST, Relay, failure
from tests.support.running import ASYNC, Api, path_of, problem, until

NOT_LEADER = failure("Neo.ClientError.Cluster.NotALeader", "No writes are allowed here.")
AWAY = failure("Neo.TransientError.General.DatabaseUnavailable", "The database is unavailable.")
EXPIRED = failure("Neo.ClientError.Security.AuthorizationExpired", "Authorization info expired.")
FULL = failure(
    "Neo.ClientError.Transaction.TransactionHookFailed",
    "You have exceeded the logical size limit of 200000 nodes in your database.",
)
FORBIDDEN = failure("Neo.ClientError.Security.Forbidden", "Create is not allowed for user 'r'.")
GRAPH = body(*clustered(60))
GRAPH["vertices"][0] = {"id": 0, "members": {"x": 1, "y": 2}}
WRITES = (
    *("create_job", "begin_build", "write_vertices", "write_members", "write_simplices"),
    *("publish", "write_values", "unpublish", "collect_simplices"),
)
SIZE = "MATCH (n {build: $b}) WHERE n:Simplex OR n:Member RETURN count(n) AS nodes, sum(COUNT { (n)-->() }) AS links"


@pytest.fixture(scope="module")
def relayed(neo4j):
    with closing(Relay(neo4j.connection)) as relay, Api.in_process(relay.connection) as api:
        yield relay, api


@pytest.mark.parametrize(
    "faults",
    [[REPLY_LOST], *slow([COMMIT_LOST, EXPIRED, REPLY_LOST], [NOT_LEADER, AWAY, AWAY, AWAY])],
    ids=["a lost reply", "lost connections", "a new leader"],
)
def test_every_write_is_tried_again_and_done_once(relayed, cypher, faults):
    relay, api = relayed
    relay.faults = {}
    clean = api.create("relayed", GRAPH)["build"]
    size = cypher(SIZE, b=clean)
    relay.faults = {name: [*faults] for name in WRITES}
    job = api.job(
        api.post("/v1/metaplexes", GRAPH | {"name": "relayed", "replace": True}, headers=ASYNC)
    )
    assert (job["state"], job["result"]) == ("succeeded", api.get("relayed"))
    assert cypher(SIZE, b=job["result"]["build"]) == size
    assert api.send("relayed", "/centralities", measure="degree")["written"]
    assert api.http.delete(path_of("relayed")).status_code == 204
    builds = [clean, job["result"]["build"]]
    until(lambda: not cypher("MATCH (n) WHERE n.build IN $b RETURN n", b=builds), every=0.2)
    assert not any(relay.faults.values())


@pytest.mark.parametrize(
    ("fault", "status", "code", "words"),
    [(FULL, 422, "store_full", "200,000 nodes"), (FORBIDDEN, 503, "forbidden", "user 'r'")],
    ids=["full", "forbidden"],
)
def test_a_refusal_names_its_cause_and_leaves_nothing(
    relayed, cypher, monkeypatch, fault, status, code, words
):
    relay, api = relayed
    repository = api.http.app.state.service.catalogue.repository
    monkeypatch.setattr(repository, "_cleanup_seconds", 600)  # A busy machine needs longer.
    relay.faults = {}
    before = api.create("refused", PAW)
    builds = "MATCH (b:MetaplexBuild {owner: $owner}) RETURN collect(b.id) AS ids"
    relay.faults = {"write_simplices": [None, fault]}
    reply = problem(
        api.post("/v1/metaplexes", GRAPH | {"name": "refused", "replace": True}), status
    )
    assert (reply["code"], words in reply["detail"]) == (code, True)
    assert (api.get("refused"), counts(api.get("refused", "/conservation"))) == (before, [4, 4, 1])
    owner = api.http.app.state.service.catalogue.owner
    assert cypher(builds, owner=owner) == [{"ids": [before["build"]]}]


def test_patience_ends_and_a_job_still_tells_the_truth(relayed, monkeypatch):
    relay, api = relayed
    monkeypatch.setattr(databases, "_WRITE_RETRY_SECONDS", 0)
    for name, faults, state in (("kept", REPLY_LOST, "succeeded"), ("lost", COMMIT_LOST, "failed")):
        relay.faults = {"lock_build": [faults, COMMIT_LOST]}
        job = api.job(api.post("/v1/metaplexes", PAW | {"name": name}, headers=ASYNC))
        stored = api.http.get(path_of(name)).is_success
        assert (job["state"], stored) == (state, state == "succeeded")
