"""From a user's graph to a metaplex and back, and the store from Python."""

import json
import pickle
import subprocess
import sys

import neo4j as neo4j_driver
import psutil
import pytest

import metaplex
from metaplex.store import write_back
from metaplex.store.errors import TooLargeError
from tests.support.commands import command
from tests.support.graphs import PAW, PAW_EDGES, PAW_WEIGHTS, by_simplex, counts
from tests.support.running import ASYNC, path_of, problem

PAPERS = [["Ann", "Bo", "Cy"], ["Ann", "Bo", "Cy"], ["Ann", "Di"], ["Bo", "Di"], ["Ed"]]
PATTERN = dict(node_label="Au`thor $x", relationship_type="WROTE", via="Paper", id="name")
STATE = "MATCH (n {own: true}) RETURN labels(n) AS labels, properties(n) AS p ORDER BY elementId(n)"
ODD = "re`ach} SET n.x = 1 // \\u0060 é"
# At alpha 0, a vertex's degree is its number of neighbours.
DEGREES = {"Ann": 3, "Bo": 3, "Cy": 2, "Di": 2}


@pytest.fixture
def driver(neo4j, cypher, api):
    cypher(
        """UNWIND $papers AS names CREATE (p:Paper {own: true})
           FOREACH (name IN names | MERGE (a:`Au``thor $x` {name: name, own: true})
             FOREACH (_ IN CASE name WHEN 'Di' THEN [1] ELSE [] END | CREATE (p)-[:WROTE]->(a))
             FOREACH (_ IN CASE name WHEN 'Di' THEN [] ELSE [1] END | CREATE (a)-[:WROTE]->(p)))""",
        papers=PAPERS,
    )
    with neo4j_driver.GraphDatabase.driver(neo4j.connection.uri, auth=neo4j.connection[1:3]) as own:
        yield own
        own.verify_connectivity()
    cypher("MATCH (n {own: true}) DETACH DELETE n")


def values(cypher, key):
    rows = cypher(
        "MATCH (n {own: true}) WHERE n[$key] IS NOT NULL RETURN n.name AS a, n[$key] AS v", key=key
    )
    return {row["a"]: row["v"] for row in rows}


@pytest.mark.parametrize("via", ["Paper", None])
def test_an_id_that_is_equal_on_every_node_is_named_as_the_cause(driver, via):
    with pytest.raises(metaplex.InputError, match=r"'own' is '[Tt]rue' on all 5 nodes"):
        metaplex.from_neo4j(**PATTERN | {"id": "own", "via": via}, driver=driver)


def test_two_modes_become_counts_and_only_one_property_goes_back(driver, cypher):
    m = metaplex.from_neo4j(**PATTERN, rule="counts", driver=driver)
    assert by_simplex(m.events(), "times") == {frozenset(p): PAPERS.count(p) for p in PAPERS[:4]}
    assert m.groups()[["vertices", "at_least"]].to_numpy().tolist() == [[("Ann", "Bo", "Cy"), 2]]
    before = cypher(STATE)
    m.save("authors", replace=True)
    again = pickle.loads(pickle.dumps(metaplex.load("authors", driver=driver)))
    result = again.annotate("degree", ODD, alpha=0, driver=driver)
    assert ((result["written"], result["gone"]), values(cypher, ODD)) == ((4, 0), DEGREES)
    after = cypher(STATE)
    assert [row | {"p": {k: v for k, v in row["p"].items() if k != ODD}} for row in after] == before
    for name, why in (("name", "import read"), (" ", "not all blank"), ("a\0", "zero")):
        with pytest.raises(metaplex.InputError, match=why):
            m.annotate("degree", name)
    with pytest.raises(metaplex.InputError, match="Check the three names"):
        metaplex.from_neo4j(**PATTERN | {"via": "paper"}, driver=driver)


def test_a_node_that_is_no_longer_the_imported_one_is_left_alone(driver, cypher):
    m = metaplex.from_neo4j(**PATTERN, driver=driver)
    # To a reader, a reused element id looks just like the last two.
    cypher(
        "MATCH (n {name: 'Ann', own: true}) DETACH DELETE n CREATE (:`Au``thor $x` {name: 'Ann', own: true})"
    )
    cypher("MATCH (n {name: 'Bo', own: true}) SET n.name = 'Zed'")
    cypher("MATCH (n {name: 'Cy', own: true}) REMOVE n:`Au``thor $x`")
    result = m.annotate("degree", "ties", 0)
    assert ((result["written"], result["gone"]), values(cypher, "ties")) == ((1, 3), {"Di": 2})


def test_annotations_too_many_for_a_transaction(driver, cypher, monkeypatch):
    statements = write_back._statements

    def short_of_memory(parts, stage):
        if stage == "Writing back":
            raise TooLargeError("")
        return statements(parts, stage)

    monkeypatch.setattr(write_back, "_statements", short_of_memory)
    monkeypatch.setattr(write_back, "_ROWS_PER_STATEMENT", 3)
    metaplex.from_neo4j(**PATTERN, driver=driver).annotate("degree", "ties", 0)
    assert (values(cypher, "ties"), cypher("MATCH (p:MetaplexPart) RETURN p")) == (DEGREES, [])


def test_rest_overwrites_only_what_metaplex_wrote(driver, api, cypher):
    api.ok(api.post("/v1/imports", PATTERN | {"name": "authors", "replace": True}))
    path, asked = path_of("authors", "/annotations"), {"measure": "degree", "property": "ties"}
    assert api.job(api.post(path, asked, headers=ASYNC))["result"]["written"] == 4
    metaplex.load("authors", driver=driver).annotate("harmonic", "ties")
    api.ok(api.post(path, asked | {"alpha": 0}))
    assert values(cypher, "ties") == DEGREES
    cypher("MATCH (n {name: 'Cy', own: true}) SET n.ties = 'mine'")
    assert "1 node of yours" in problem(api.post(path, asked), 409)["detail"]
    assert values(cypher, "ties") == DEGREES | {"Cy": "mine"}
    api.ok(api.post(path, asked | {"alpha": 0, "replace": True}))
    assert values(cypher, "ties") == DEGREES
    problem(api.post(path, asked | {"property": "name", "replace": True}), 422)
    api.create("paw", PAW)
    assert problem(api.post(path_of("paw", "/annotations"), asked), 422)["code"] == "not_imported"


def test_save_load_list_and_delete(driver, api, neo4j):
    m = metaplex.build(PAW_EDGES, PAW_WEIGHTS, rule=lambda weights, _: weights.min(axis=1) > 2)
    m.save("from python", driver=driver)
    with pytest.raises(metaplex.ConflictError, match="set replace"):
        m.save("from python", driver=driver)
    assert counts(api.get("from python")) == [4, 4, 1]
    assert metaplex.load("from python", driver=driver).simplices().equals(m.simplices())
    row = metaplex.stored(driver=driver).set_index("name").loc["from python"]
    assert row[["rule", "vertices", "edges", "groups"]].tolist() == ["given", 4, 4, 1]
    listed = json.loads(command("list", "--format", "json", connection=neo4j.connection).stdout)
    assert api.get("from python") in listed["items"]
    assert command("delete", "from python", connection=neo4j.connection).returncode == 0
    for call in (metaplex.load, metaplex.delete):
        with pytest.raises(metaplex.NotFoundError):
            call("from python", driver=driver)


@pytest.mark.server
@pytest.mark.slow
def test_with_no_settings_a_local_neo4j_is_started_once_and_stopped_at_exit(tmp_path, monkeypatch):
    monkeypatch.setenv("METAPLEX_HOME", str(tmp_path))
    script = """
import metaplex, psutil
metaplex.build([(1, 2)]).save("pair")
(java,) = psutil.Process().children()
print(metaplex.stored()["name"].tolist(), psutil.Process().children() == [java], java.pid)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.startswith("['pair'] True"), done.stderr
    assert not psutil.pid_exists(int(done.stdout.split()[-1]))
