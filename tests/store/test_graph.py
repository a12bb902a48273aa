"""What people see in Neo4j Browser, and that their own graph is left alone."""

import pytest

from metaplex.centrality.ranking import Question
from metaplex.runtime import progress
from metaplex.store import write_back
from tests.support.graphs import (
    PAW,
    body,
    clustered,
)


def test_the_stored_graph_is_the_documented_one(api, cypher):
    vertices = [
        {"id": "a", "label": "Alder", "members": {"old": 4, "young": 2}},
        *PAW["vertices"][1:],
    ]
    build = api.create("graph", PAW | {"vertices": vertices})["build"]
    (head,) = cypher(
        "MATCH (m:Metaplex {name: 'graph'}) RETURN m {.build, .format, .rule, .simplices}"
    )
    assert head["m"] == {"build": build, "format": 2, "rule": "mean", "simplices": [4, 4, 1]}
    facets = "MATCH (s:Simplex:Facet {build: $b}) RETURN s.name AS name, s.weight AS w ORDER BY w"
    assert cypher(facets, b=build) == [
        {"name": "c · d", "w": 2},
        {"name": "Alder · b · c", "w": 12},
    ]
    boundary = """MATCH (:Simplex {build: $b, vertices: ['a', 'c']})-[c:CONTAINS]->(v:Vertex)
                  RETURN [v.id, v.upper_degree, c.fraction, c.contribution] AS row ORDER BY v.id"""
    assert [r["row"] for r in cypher(boundary, b=build)] == [["a", 2, 0.5, 3], ["c", 3, 1 / 3, 1]]
    members = "MATCH (:Vertex {build: $b, id: 'a'})-[:HAS_MEMBER]->(m) RETURN sum(m.weight) AS w"
    assert cypher(members, b=build) == [{"w": 6}]


def test_replacing_and_deleting_remove_all_of_ours_and_nothing_else(api, cypher, request):
    request.addfinalizer(lambda: cypher("MATCH (n {own: true}) DETACH DELETE n"))
    cypher(
        """CREATE (:Metaplex {name: 'mine', own: true}), (:Metaplex {name: 'mine', format: 99, own: true}),
                  (:Simplex:Facet {dim: 1, own: true})-[:CONTAINS]->(:Vertex {id: 'a', own: true})"""
    )
    own = "MATCH (n {own: true}) RETURN properties(n) AS p, COUNT { (n)--() } AS d ORDER BY elementId(n)"
    before = cypher(own)
    first = api.create("mine", {"vertices": [{"id": "a", "members": {"x": 1}}]})["build"]
    second = api.create("mine", PAW)["build"]
    api.send("mine", "/centralities", measure="degree")
    api.http.delete("/v1/metaplexes/mine").raise_for_status()
    assert cypher("MATCH (n) WHERE n.build IN $b OR n.id IN $b RETURN n", b=[first, second]) == []
    assert cypher(own) == before
    assert len(before) == 4


@pytest.mark.parametrize("cut_at", [3, 7])
def test_a_write_back_of_several_transactions_is_whole_or_undone(
    api, cypher, database, monkeypatch, cut_at
):
    monkeypatch.setattr(write_back, "_ROWS_A_STATEMENT", 10)
    monkeypatch.setattr(write_back, "_ROWS_A_TRANSACTION", 30)
    build = api.create("in parts", body(*clustered(100)))["build"]
    service, seen = api.http.app.state.service, []

    def written():
        return cypher("MATCH (s:Simplex {build: $b}) RETURN count(s.degree_a100) AS n", b=build)[0][
            "n"
        ]

    def cut(stage, done, total):
        if (stage, done) == ("Writing back", cut_at):
            write_back.sweep(database)  # Not while its writer lives.
            seen.extend([written(), service.stored_centralities("in parts")])
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), progress.watching(cut):
        service.write_back("in parts", Question("degree", 0), waiting=False)
    assert seen == [cut_at // 3 * 30, []]
    write_back.sweep(database)
    assert written() == 0
    assert (
        api.send("in parts", "/centralities", measure="degree", dim=0)["written"] == written() > 90
    )
    assert cypher("MATCH (w:MetaplexWriteBack) RETURN w") == []
