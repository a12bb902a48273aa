"""After an edit in Neo4j Browser, a route gives the stored metaplex's answer or a 409."""

import pytest

from metaplex.services import audit
from metaplex.store import garbage
from tests.support.commands import command
from tests.support.graphs import BOWTIE, PAW, counts
from tests.support.marks import slow
from tests.support.running import Api, path_of, problem, until

ROUTES = [
    *("/simplices?dim=2", "/simplices?facet=false&offset=6&limit=2", "/simplices?vertex=a"),
    *("/groups", "/centralities/degree", "/simplices", "/conservation", "/members?vertex=a"),
    *("/simplex?v=a&v=b&v=c", "/centralities/harmonic", "/export", "/centralities", ""),
]
GRAPH = {
    "vertices": [{"id": "a", "members": {"old": 4, "young": 2}}, *PAW["vertices"][1:]],
    "edges": [[*edge, 0.5] for edge in PAW["edges"]],
}
VERTEX, EDGE = "(n:Vertex {build: $b, id: 'b'})", "(n:Simplex {build: $b, vertices: ['a', 'b']})"
TRIANGLE = "(n:Simplex {build: $b, dim: 2})"
EDITS = [
    f"{VERTEX} SET n.weight = 1000",
    f"{VERTEX} SET n.weight = 'heavy'",
    f"{VERTEX} SET n.weight = [1, 2]",
    f"{VERTEX} REMOVE n.weight",
    f"{VERTEX} SET n.label = 'Birch'",
    f"{VERTEX} SET n.id = 'z'",
    f"{VERTEX} SET n.id = 'a'",
    f"{VERTEX} REMOVE n:Vertex",
    f"{VERTEX} CREATE (n)<-[:CONTAINS]-(:Simplex {{build: $b}})",
    f"{VERTEX} CREATE (n)-[:HAS_MEMBER]->(:Member {{build: $b, name: 'new', weight: 1}})",
    f"{VERTEX} DETACH DELETE n",
    f"{EDGE} DETACH DELETE n",
    f"{EDGE} SET n.link_weight = 2",
    f"{EDGE} REMOVE n.link_weight",
    f"{EDGE} SET n.vertices = 7",
    f"{EDGE} SET n.position = 1",
    f"{EDGE} SET n:Facet",
    f"{TRIANGLE} SET n.weight = 11.0",
    f"{TRIANGLE} SET n.group_rank = 2",
    f"{TRIANGLE} SET n.probability = 0.5",
    f"{TRIANGLE} CREATE (:Simplex {{build: $b, dim: 2, position: 1}})",
    f"{TRIANGLE} DETACH DELETE n",
    f"{TRIANGLE}-[c]->() DELETE c",
    "(n:Member {build: $b, name: 'old'}) SET n.weight = 9",
    "(n:MetaplexBuild {id: $b}) DETACH DELETE n",
    "(n:MetaplexHead {build: $b}) SET n.summary = 'mine'",
]


@pytest.fixture(scope="module")
def other(neo4j):
    """A process that has not seen the metaplex, as after a restart."""
    with Api.in_process(neo4j.connection) as client:
        yield client


def edited(api, cypher, edit, graph=GRAPH, **more):
    api.http.delete(path_of("edited"))
    build = api.create("edited", graph, **more)["build"]
    api.send("edited", "/centralities", measure="degree")
    before = {route: api.http.get(path_of("edited", route)).content for route in ROUTES}
    cypher(f"MATCH {edit}", b=build)
    return before


@pytest.mark.parametrize("edit", [*EDITS[::2], *slow(*zip(EDITS[1::2], strict=True))])
def test_each_route_is_as_before_or_refuses(api, other, cypher, monkeypatch, edit):
    monkeypatch.setattr(
        audit, "_MAX_REREAD_SIMPLICES", 0
    )  # So that only a page's own rows can tell.
    before = edited(api, cypher, edit)
    for client in (api, other):
        for route in ROUTES:
            reply = client.http.get(path_of("edited", route))
            if reply.content != before[route]:
                assert "changed by hand" in problem(reply, 409)["detail"], route
    assert problem(other.http.get(path_of("edited")), 409)["code"] == "edited"
    listed = other.ok(other.http.get("/v1/metaplexes?limit=10000"))
    assert listed["total"] == len(listed["items"])


def test_a_small_one_is_looked_at_again_and_an_edit_can_be_undone(api, cypher, monkeypatch):
    monkeypatch.setattr(audit, "_MIN_INTERVAL_SECONDS", 0)
    monkeypatch.setattr(audit, "_INTERVAL_PER_READ_TIME", 0)
    before = edited(api, cypher, EDITS[0])
    for route in ROUTES:
        assert "/edited/rebuild" in problem(api.http.get(path_of("edited", route)), 409)["detail"]
    cypher(
        "MATCH (m:Metaplex {name: 'edited'}), (v:Vertex {build: m.build, id: 'b'}) SET v.weight = 4"
    )
    assert {route: api.http.get(path_of("edited", route)).content for route in ROUTES} == before


def test_safe_edits_change_no_answer(api, other, cypher):
    edit = f"{EDGE} SET n.note = 'mine', n:Starred, n.name = 'A to B', n.degree_a100 = 1e9 CREATE (n)<-[:ABOUT]-(:Note)"
    edit += f" WITH n AS edge MATCH {VERTEX} CREATE (n)<-[:CONTAINS]-(:Note)"
    before = edited(api, cypher, edit)
    assert {route: other.http.get(path_of("edited", route)).content for route in ROUTES} == before
    cypher("MATCH (m:Metaplex {name: 'edited'}), (n:Note) SET m.name = 'renamed' DETACH DELETE n")
    assert other.get("renamed")["name"] == "renamed"


@pytest.mark.parametrize(
    ("edit", "weights"),
    [
        # ab 3 + 10, ac 3 + 1, bc 10 + 1 and cd 1 + 1.
        (f"{VERTEX} SET n.weight = 20", [6, 20, 3, 1, 13, 4, 11, 2, 28]),
        (f"{VERTEX} DETACH DELETE n", [6, 3, 1, 7.5, 2.5]),
        (f"{EDGE} DETACH DELETE n", [6, 4, 3, 1, 7, 5, 2]),
        ("(n:Vertex {build: $b, id: 'a'}) SET n.weight = 12", [12, 4, 3, 1, 8, 7, 3, 2, 18]),
        (
            "(d:Vertex {build: $b, id: 'd'}) CREATE (d)<-[:CONTAINS]-(:Simplex {build: $b, link_weight: 1})"
            "-[:CONTAINS]->(:Simplex:Vertex {build: $b, id: 'e', weight: 2})",
            [6, 4, 3, 1, 2, 5, 4, 3, 1.5, 2.5, 12],
        ),
    ],
)
def test_a_rebuild_starts_from_the_edited_vertices_and_edges(api, cypher, edit, weights):
    edited(api, cypher, edit)
    old = cypher("MATCH (m:Metaplex {name: 'edited'}) RETURN m.build AS b")[0]
    api.ok(api.http.post(path_of("edited", "/rebuild")))
    assert [row["weight"] for row in api.get("edited", "/simplices")["items"]] == weights
    assert api.get("edited", "/members", vertex="a", member="young")["measure"] == weights[0] / 3
    assert cypher("MATCH (n {build: $b}) RETURN n", **old) == []


def test_a_rebuild_keeps_given_simplices_and_says_what_it_cannot_use(api, cypher, neo4j):
    given = {"simplices": [list("abcd"), list("cde")]}
    edited(api, cypher, f"{VERTEX} DETACH DELETE n", given)
    done = command("rebuild", "edited", connection=neo4j.connection)
    assert (done.returncode, counts(api.get("edited"))) == (0, [4, 5, 2]), done.stderr
    edited(api, cypher, EDITS[1])
    assert "'b'" in problem(api.post(path_of("edited", "/rebuild"), {}), 422)["detail"]
    assert api.send("edited", "/rebuild", options={"missing_weight": 4})["total_weight"] == 14


def test_a_rebuild_proves_no_event_that_a_deleted_vertex_was_in(api, cypher):
    once = {
        "vertices": [{"id": id_, "weight": 1} for id_ in "abcd"],
        "edges": [[u, v, 1] for u, v in ("ab", "ac", "ad", "bc", "bd", "cd")],
    }
    edited(api, cypher, f"{VERTEX} DETACH DELETE n", once, options={"rule": "counts"})
    assert counts(api.send("edited", "/rebuild")) == [3, 3, 1]
    assert api.get("edited", "/events")["items"] == []
    edited(api, cypher, f"{EDGE} DETACH DELETE n", once, options={"rule": "counts"})
    assert "missing_pairs" in [
        notice["code"] for notice in api.send("edited", "/rebuild")["notices"]
    ]
    assert api.get("edited", "/events")["items"] == []
    # The one event of all four held each triangle that is left.
    groups = api.get("edited", "/groups")["items"]
    assert [(group["at_least"], group["at_most"]) for group in groups] == [(1, 1)] * 2


@pytest.mark.parametrize("gone", ["MetaplexHead", "MetaplexHead|MetaplexBuild"])
def test_orphans_are_collected_and_a_user_s_own_simplices_are_not(api, cypher, database, gone):
    build = api.create(
        "orphaned", BOWTIE | {"vertices": GRAPH["vertices"][:1]}, options={"missing_weight": 1}
    )["build"]
    cypher("CREATE (:Simplex {build: '0123456789abcdef', dim: 0, position: 0, own: true})")
    cypher(f"MATCH (n:{gone}) WHERE $b IN [n.build, n.id] DETACH DELETE n", b=build)
    garbage.adopt_orphans(database)
    until(lambda: not cypher("MATCH (n) WHERE $b IN [n.build, n.id] RETURN n", b=build), every=0.2)
    assert cypher("MATCH (n:Simplex {own: true}) DELETE n RETURN count(*) AS n") == [{"n": 1}]
