"""The observed rule in the store, in exports, over REST and on the command line."""

import json

import pytest

import metaplex
from metaplex.results import tables
from tests.support.commands import command
from tests.support.events import random_events
from tests.support.observed import BASKETS, TRIO, TRIO_P_VALUE, counts_of, frequent, observed
from tests.support.running import Api, path_of, problem

EVENTS = [*random_events(20, 90), *TRIO]
OPTIONS = {"rule": "observed", "min_count": 2, "max_dim": 2}


def rows(frame):
    return json.loads(json.dumps(tables.records(frame)))


def triangles(min_count, events=EVENTS):
    return sum(len(members) == 3 for members in frequent(events, min_count))


def test_after_a_restart_all_is_served_as_the_library_gives_it(api, neo4j, cypher):
    build = api.create("seen", {"simplices": EVENTS}, options=OPTIONS)["build"]
    m = observed(EVENTS, min_count=2, max_dim=2)
    with Api.in_process(neo4j.connection) as fresh:
        stored = fresh.get("seen", "/simplices", limit=10_000)["items"]
        assert stored == rows(m.simplices())
        for asked in ({}, {"whole": True}, {"sort": "q_value"}, {"whole": True, "max_q_value": 1}):
            assert fresh.get("seen", "/groups", **asked, limit=999)["items"] == rows(
                m.groups(**asked)
            )
        page = fresh.get("seen", "/simplices", sort="count", dim=2, limit=3, offset=1)
        assert page["items"] == rows(m.simplices(dim=2, sort="count")[1:4])
        assert page["total"] == triangles(2)
        assert fresh.get("seen", "/events", limit=999)["items"] == rows(m.events())
        trio = fresh.get("seen", "/simplex", v=list("abc"))
        assert trio["events"] == [str(len(EVENTS) - back) for back in (15, 11, 7, 3)]
        assert fresh.get("seen", "/groups", min_count=1)["total"] == triangles(1)
        curve = fresh.get("seen", "/thresholds")["rows"]
        assert [row["triangles"] for row in curve] == [triangles(row["at"]) for row in curve]
        sweep = fresh.send("seen", "/sweep", factors=[1, 3])["rows"]
        assert [(row["min_count"], row["simplices"]) for row in sweep] == [
            (least, triangles(least)) for least in (1, 3)
        ]
        fresh.send("seen", "/centralities", measure="degree", dim=1)
        assert fresh.get("seen", "/centralities/degree")["total"] > 0
    query = "MATCH (g:WholeGroup {build: $build, vertices: ['a', 'b', 'c']}) RETURN g.count AS n"
    assert cypher(query, build=build) == [{"n": 4}]
    api.http.delete(path_of("seen"))
    assert cypher("MATCH (n {build: $build}) RETURN n", build=build) == []


@pytest.mark.parametrize(
    "edit",
    [
        "MATCH (s:Simplex {build: $build, dim: 2}) SET s.q_value = 0.001",
        "MATCH (e:MetaplexEvents {build: $build}) DELETE e",
        "MATCH (e:MetaplexEvents {build: $build}) SET e.data = 'x'",
    ],
)
def test_an_edit_by_hand_is_noticed(api, neo4j, cypher, edit):
    build = api.create("edited trio", {"simplices": TRIO}, options=OPTIONS)["build"]
    cypher(edit, build=build)
    with Api.in_process(neo4j.connection) as fresh:
        reply = fresh.http.get(path_of("edited trio", "/simplex"), params={"v": list("abc")})
        assert problem(reply, 409)["code"] == "edited"
    api.http.delete(path_of("edited trio"))


def test_a_rebuild_keeps_the_events_and_what_was_deleted_by_hand(api, cypher):
    options = {"rule": "observed"}
    build = api.create("rebuilt baskets", {"simplices": BASKETS}, options=options)["build"]
    cypher("MATCH (s {build: $build, vertices: ['jam', 'tea']}) DETACH DELETE s", build=build)
    api.send("rebuilt baskets", "/rebuild")
    (group,) = api.get("rebuilt baskets", "/groups")["items"]
    assert (group["vertices"], group["count"]) == (["bun", "egg", "jam"], 1)


def test_a_stored_projection_can_be_observed_later(api, neo4j):
    api.create("projected", {"simplices": EVENTS}, options={"project": "source", "max_dim": 2})
    with Api.in_process(neo4j.connection) as fresh:
        assert fresh.get("projected", "/groups", rule="observed")["total"] == triangles(1)


def test_events_in_the_users_own_graph(neo4j, cypher, database):
    cypher(
        """UNWIND range(0, size($events) - 1) AS i CREATE (e:Meal {name: 'meal ' + i})
        WITH e, i UNWIND $events[i] AS id MERGE (d:Dish {id: id}) CREATE (d)-[:SERVED_AT]->(e)""",
        events=[list(event) for event in TRIO],
    )
    with pytest.MonkeyPatch.context() as patch:
        for name, value in zip(("URI", "USERNAME", "PASSWORD"), neo4j.connection, strict=False):
            patch.setenv(f"NEO4J_{name}", value)
        m = metaplex.from_neo4j("Dish", "SERVED_AT", via="Meal", rule="observed")
    cypher("MATCH (n:Meal|Dish) DETACH DELETE n")
    found = m.explain(list("abc"))
    assert found["q_value"] == pytest.approx(TRIO_P_VALUE)
    assert sorted(name.split(" (")[0] for name in found["events"]) == [
        f"meal {number}" for number in (0, 12, 4, 8)
    ]


@pytest.mark.parametrize("name", ["m.csv", "m.parquet", "m.json", "m.hif.json", "m.graphml"])
def test_an_export_opens_whole(tmp_path, name):
    m = observed(EVENTS, min_count=2).derive(remove_edges=[("a", "b")])
    m.export(tmp_path / name)
    for options in ({}, {"rule": "observed"}):
        opened = metaplex.build(tmp_path / name, **options)
        assert opened.simplices().equals(m.simplices())
        assert "rebuilt" not in {notice.code for notice in opened.notices}
    truth = frequent(EVENTS, 1, without_pairs=["ab"])
    lenient = metaplex.build(tmp_path / name, min_count=1)
    assert counts_of(lenient) == {members: n for members, n in truth.items() if len(members) > 2}


@pytest.mark.parametrize("name", ["g.json", "g.hif.json"])
def test_an_untested_whole_group_is_exported_as_valid_json(tmp_path, name):
    observed([range(5)], max_dim=2).export(tmp_path / name, whole=True)
    text = (tmp_path / name).read_text()
    assert '"count": 1, "expected": null, "q_value": null' in text
    assert json.loads(text)


def test_the_commands(write):
    def items(*arguments):
        done = command(*arguments, "--input-format", "groups", "--format", "json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)["items"]

    file = write("\n".join(map(",".join, [*BASKETS, *TRIO * 3])))
    (group,) = items("groups", file, "--rule", "observed", "--max-q-value", 0.05)
    assert (group["vertices"], group["count"]) == (list("abc"), 12)
    events = items("events", write("\n".join(map(",".join, BASKETS))))
    assert {frozenset(event["vertices"]) for event in events} == set(map(frozenset, BASKETS))
    huge = write(",".join(f"p{number}" for number in range(400)))
    (group,) = items("groups", huge, "--rule", "observed", "--whole")
    assert (group["dim"], group["count"], group["q_value"]) == (399, 1, None)
