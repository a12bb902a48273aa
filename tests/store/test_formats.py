import shutil
from pathlib import Path

import pytest

import metaplex
from metaplex.centrality.ranking import Question
from metaplex.runtime import resources
from metaplex.store import migrations, scores
from tests.support.graphs import (
    counts,
)
from tests.support.running import Api, command


def test_a_store_written_in_format_1_opens_whole(neo4j, cypher, database):
    cypher(Path(__file__).with_name("format_1.cypher").read_text("utf-8"))
    with Api.in_process(neo4j.connection) as api:
        assert (
            counts(api.get("format 1")) == counts(api.get("format 1", "/conservation")) == [4, 4, 1]
        )
        assert api.get("format 1", "/simplices", facet=True)["items"][1]["weight"] == 12
        assert api.get("format 1", "/members", vertex="a")["members"] == {"old": 4, "young": 2}
        assert api.get("format 1", "/simplex", v=list("abc"))["margin"] == 1.5
        assert api.get("format 1", "/groups")["items"] == [
            dict(rank=1, vertices=list("abc"), labels=list("abc"), dim=2, weight=12)
        ]
        stored, _ = scores.ranking_page(database, "format 1", Question("degree"), False, 10, 0)
        assert [row["value"] for row in stored] == [108, 96, 84]
        api.http.delete("/v1/metaplexes/format 1").raise_for_status()
    assert cypher("MATCH (n {build: 'format1'}) RETURN n") == []


def test_a_migration_runs_once_and_the_older_release_then_keeps_out(
    api, neo4j, cypher, database, tmp_path
):
    folder = shutil.copytree(resources.folder("cypher") / "schema", tmp_path / "schema")
    (folder / "format_3.cypher").write_text("// A step.\nCREATE (:Migrated);\n")
    try:
        for _ in range(2):
            migrations.migrate(database, 3, folder)
        assert cypher("MATCH (m:Migrated), (s:MetaplexStore) RETURN s.format AS f") == [{"f": 3}]
        with pytest.raises(metaplex.UnavailableError, match="format 3, from a newer release"):
            migrations.migrate(database)
        cypher("DROP INDEX metaplex_ranking")  # An older release would put this back.
        done = command("serve", "--port", 0, connection=neo4j.connection)
        assert (done.returncode, "Upgrade metaplex" in done.stderr) == (1, True)
        assert cypher("SHOW INDEXES YIELD name WHERE name = 'metaplex_ranking'") == []
    finally:
        cypher("MATCH (m:Migrated), (s:MetaplexStore) SET s.format = 2 DELETE m")
        migrations.migrate(database)
