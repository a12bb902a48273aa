"""A Neo4j whose database is not called `neo4j`, as on some Aura instances."""

import neo4j
import pytest

import metaplex
from tests.support.commands import set_variables
from tests.support.running import cypher_on

pytestmark = pytest.mark.slow  # It starts a second Neo4j.


@pytest.fixture
def driver(capped):
    with cypher_on(capped.connection) as cypher:
        cypher("CREATE (:Town {id: 'a'})-[:ROAD]->(:Town {id: 'b'})")
        with neo4j.GraphDatabase.driver(capped.connection.uri, auth=capped.connection[1:3]) as own:
            yield own
        cypher("MATCH (n:Town) DETACH DELETE n")


def import_towns(**target):
    m = metaplex.from_neo4j(node_label="Town", relationship_type="ROAD", id="id", **target)
    return m.simplices(dim=1)["vertices"].map(list).tolist()


def test_a_driver_is_left_at_its_home_database_which_is_asked_for_once(driver, monkeypatch):
    named, open_session = [], driver.session

    def session(**options):
        named.append(options["database"])
        return open_session(**options)

    monkeypatch.setattr(driver, "session", session)
    assert import_towns(driver=driver) == [["a", "b"]]
    assert (named[0], set(named[1:])) == (None, {"aura1"})


@pytest.mark.usefixtures("driver")
def test_the_settings_need_name_no_database(capped, monkeypatch):
    set_variables(monkeypatch, capped.connection)
    monkeypatch.delenv("NEO4J_DATABASE")
    assert import_towns() == [["a", "b"]]


def test_a_database_that_is_named_is_the_one_used(driver, monkeypatch):
    with pytest.raises(metaplex.UnavailableError, match="DatabaseNotFound"):
        import_towns(driver=driver, database="neo4j")
    monkeypatch.setenv("NEO4J_DATABASE", "neo4j")
    with pytest.raises(metaplex.UnavailableError, match="DatabaseNotFound"):
        import_towns(driver=driver)
