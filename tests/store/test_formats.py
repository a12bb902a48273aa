import gzip
import json
import shutil
from pathlib import Path

import pytest

import metaplex
from metaplex.runtime import resources
from metaplex.store import migrations
from tests.support.commands import command_in_subprocess
from tests.support.running import Api, cypher_on, path_of, problem

RELEASED = Path(__file__).parents[1] / "released"


def restore(dump, cypher):
    """Make a database hold just what a dump does."""
    cypher("MATCH (n) DETACH DELETE n")
    for kind, listing in (("CONSTRAINT", "CONSTRAINTS"), ("INDEX", "RANGE INDEXES")):
        for row in cypher(f"SHOW {listing} YIELD name"):
            cypher(f"DROP {kind} {row['name']}")
    for statement in dump["constraints"] + dump["indexes"]:
        cypher(statement)
    create = (
        "UNWIND $rows AS r CREATE (n:$(r[1])) SET n = r[2] RETURN r[0] AS old, elementId(n) AS new"
    )
    cypher(
        """UNWIND $rows AS r MATCH (a) WHERE elementId(a) = $ids[r[0]]
           MATCH (b) WHERE elementId(b) = $ids[r[3]] CREATE (a)-[new:$(r[1])]->(b) SET new = r[2]""",
        ids={row["old"]: row["new"] for row in cypher(create, rows=dump["nodes"])},
        rows=dump["relationships"],
    )


def holds(new, old):
    """Whether a reply says all that an older one did. It may gain fields, or be reworded."""
    if isinstance(old, dict):
        return all(holds(new[key], value) for key, value in old.items() if key != "reason")
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == (pytest.approx(old, rel=1e-12, abs=1e-15) if isinstance(old, float) else old)


def read_dump(name):
    """`scripts/dump_released_store.py` made the dumps. Never edit them."""
    return json.loads(gzip.decompress((RELEASED / name).read_bytes()))


@pytest.mark.slow
def test_a_store_that_release_59c4264_wrote_opens_whole(capped):
    dump = read_dump("store-1.json.gz")
    with cypher_on(capped.connection) as cypher:
        restore(dump, cypher)
        cypher(  # As that release left a write-back that was cut short.
            """MATCH (m:Metaplex {name: 'ring'}), (s:Simplex {build: m.build, dim: 1, position: 3})
               SET s.cut = 1 CREATE (:MetaplexWriteBack {build: m.build, dims: [1], properties: ['cut']})"""
        )
        with Api.in_process(capped.connection) as api:
            assert cypher("MATCH (n) WHERE n.cut = 1 OR n:MetaplexWriteBack RETURN n") == []
            linked = "MATCH (:Metaplex {name: 'ring'})-[h:HAS_GROUP]->(g) RETURN g.vertices AS v ORDER BY h.rank"
            facets = dump["replies"][path_of("ring", "/simplices?limit=1000")]["items"]
            facets = sorted(
                (s for s in facets if s["facet"] and s["dim"] > 1), key=lambda s: -s["weight"]
            )
            assert [row["v"] for row in cypher(linked)] == [s["vertices"] for s in facets[:36]]
            assert [g["vertices"] for g in api.get("ring", "/groups")["items"]] == [
                s["vertices"] for s in facets
            ]
            for path, reply in dump["replies"].items():
                assert holds(api.ok(api.http.get(path)), reply), path
            assert cypher("MATCH (s:Simplex) RETURN count(s.admitted_share) > 0 AS kept")[0]["kept"]

        restore(dump, cypher)
        cypher("MATCH (v:Vertex {id: 'b'}) SET v.weight = 40")
        with Api.in_process(capped.connection) as api:
            assert problem(api.http.get(path_of("paw", "/simplices")), 409)["code"] == "edited"
            assert api.send("paw", "/rebuild")["total_weight"] == 6 + 40 + 3 + 1 + 2
            for name in ("paw", "ring", "given"):
                api.http.delete(path_of(name)).raise_for_status()
        assert cypher("MATCH (n) WHERE n.build IS NOT NULL RETURN n") == []


@pytest.mark.slow
def test_a_store_that_release_7bdaa79_wrote_opens_whole(capped):
    dump = read_dump("store-2.json.gz")
    (job,) = [properties for _, labels, properties in dump["nodes"] if "MetaplexJob" in labels]
    with cypher_on(capped.connection) as cypher:
        restore(dump, cypher)
        cypher(
            "MATCH (j:MetaplexJob) SET j.created = timestamp(), j.seen = timestamp()"
        )  # Unexpired.
        with Api.in_process(capped.connection) as api:
            for path, reply in dump["replies"].items():
                assert holds(api.ok(api.http.get(path)), reply), path
            assert api.ok(api.http.get(f"/v1/jobs/{job['id']}"))["result"] == json.loads(
                job["result"]
            )

            # Its three authors wrote together, which has become a node.
            group = """MATCH (:Metaplex {name: 'authors', format: 3})-[:HAS_WHOLE_GROUP]->(g)
                       RETURN COUNT { (g)-[:HAS_VERTEX]->(:Vertex) } AS size"""
            assert cypher(group) == [{"size": 3}]
            assert cypher("MATCH (m:MetaplexHead) RETURN DISTINCT m.format AS f") == [{"f": 3}]

            # It still knows its three source nodes. Restoring a dump gave them other element ids.
            annotated = api.send("authors", "/annotations", measure="degree", property="ties")
            assert (annotated["written"], annotated["gone"]) == (0, 3)

            for summary in api.ok(api.http.get("/v1/metaplexes"))["items"]:
                api.http.delete(path_of(summary["name"])).raise_for_status()
        assert cypher("MATCH (n) WHERE n.build IS NOT NULL RETURN n") == []


@pytest.mark.slow
def test_a_migration_runs_once_and_the_older_release_then_keeps_out(
    api, neo4j, cypher, database, tmp_path
):
    folder = shutil.copytree(resources.folder("cypher") / "schema", tmp_path / "schema")
    (folder / "format_4.cypher").write_text("// A step.\nCREATE (:Migrated);\n")
    try:
        for _ in range(2):
            migrations.migrate(database, 4, folder)
        assert cypher("MATCH (m:Migrated), (s:MetaplexStore) RETURN s.format AS f") == [{"f": 4}]
        with pytest.raises(metaplex.UnavailableError, match="format 4, from a newer release"):
            migrations.migrate(database)
        cypher("DROP INDEX metaplex_ranking")  # An older release would put this back.
        done = command_in_subprocess("serve", "--port", 0, connection=neo4j.connection)
        assert (done.returncode, "Upgrade metaplex" in done.stderr) == (1, True)
        assert cypher("SHOW INDEXES YIELD name WHERE name = 'metaplex_ranking'") == []
    finally:
        cypher("MATCH (m:Migrated), (s:MetaplexStore) SET s.format = 3 DELETE m")
        migrations.migrate(database)
