import httpx
import pytest

from metaplex.runtime import resources
from metaplex.services import seeds
from tests.support.graphs import (
    close,
)
from tests.support.marks import slow

QUERIES = {
    path.stem[3:]: path.read_text()
    for path in sorted((resources.folder("cypher") / "browser").glob("*.cypher"))
}
ON_LANGUAGES = [name for name, query in QUERIES.items() if "world-languages" in query]
"""Their seed has 42,000 simplices."""


@pytest.fixture(scope="module")
def languages(api):
    seeds.store(api.http.app.state.service.catalogue, seeds.find("world-languages"))


@pytest.fixture(scope="module", autouse=True)
def world(api):
    return seeds.store(api.http.app.state.service.catalogue, seeds.find("world-borders"))


@pytest.mark.parametrize("name", [*sorted(QUERIES.keys() - ON_LANGUAGES), *slow(*ON_LANGUAGES)])
def test_each_query_has_a_title_and_something_to_show(request, cypher, name):
    if name in ON_LANGUAGES:
        request.getfixturevalue("languages")
    rows = cypher(QUERIES[name])
    assert QUERIES[name].startswith("// ")
    assert rows
    assert None not in rows[0].values()


def test_the_queries_agree_with_the_api(api, cypher, world):
    assert len(QUERIES) >= 8
    shares = [row["share"] for row in api.get("world-borders", "/destinations", v="IN")["items"]]
    assert [row["share"] for row in cypher(QUERIES["where-weight-goes"])] == close(shares)
    assert list(cypher(QUERIES["conservation"])[0].values()) == close([world["total_weight"]] * 2)
    assert cypher(QUERIES["narrowly-admitted"])[0]["theta"] == close(
        world["dimensions"][2]["threshold"]
    )
    assert cypher(QUERIES["most-central"])[0]["edge"] == "China · India"
    best = api.get("world-borders", "/groups", limit=12)["items"]
    assert [row["path"][2]["vertices"] for row in cypher(QUERIES["best-groups"])] == [
        group["vertices"] for group in best
    ]


@pytest.mark.slow
def test_the_query_that_checks_a_proof_agrees_with_the_countries(cypher, languages):
    # Aymara is spoken in two countries, each of which also has Spanish and Quechua.
    assert [*cypher(QUERIES["check-a-proof"])[0].values()][::3] == ["Aymara", 2]


def test_the_local_neo4j_serves_browser(neo4j):
    assert "Neo4j Browser" in httpx.get(neo4j.browser_url, trust_env=False).text
