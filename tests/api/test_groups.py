"""Groups and events, through the library, the command and REST alike."""

import json

import pytest

import metaplex
from metaplex.results import tables
from metaplex.runtime import resources
from metaplex.services import seeds
from tests.support.commands import command
from tests.support.events import PAPERS, co_occurrences, random_events
from tests.support.graphs import BOWTIE, BOWTIE_EDGES, BOWTIE_WEIGHTS, body
from tests.support.running import Api, path_of, problem

EDGES, TOTALS = co_occurrences(random_events(40, 200), singletons=True)
COUNTS = {"rule": "counts", "max_dim": 3}


def rows(frame):
    return json.loads(json.dumps(tables.records(frame)))


def test_groups_by_hand(api):
    api.create("bowtie", BOWTIE, options={"rule": "all"})
    expected = [
        dict(rank=1, vertices=list("abm"), labels=list("abm"), dim=2, weight=22),
        dict(rank=2, vertices=list("mxy"), labels=list("mxy"), dim=2, weight=7),
    ]
    assert api.get("bowtie", "/groups")["items"] == expected
    assert rows(metaplex.build(BOWTIE_EDGES, BOWTIE_WEIGHTS, rule="all").groups()) == expected
    assert "probability" not in api.get("bowtie", "/simplices", dim=2)["items"][0]
    assert problem(api.http.get(path_of("bowtie", "/events")), 422)["code"] == "not_counts"


def test_no_groups_is_an_empty_table(api):
    api.create("pair", {"edges": [["a", "b", 1]]}, options=COUNTS)
    assert api.get("pair", "/groups")["total"] == 0
    found = metaplex.build([("a", "b", 1)], **COUNTS).groups()
    assert (len(found), list(found)[:5]) == (0, ["rank", "vertices", "labels", "dim", "weight"])
    assert len(metaplex.build(vertices={"a": 1}, **COUNTS).events()) == 0


@pytest.mark.parametrize("options", [{}, COUNTS])
def test_pages_of_groups_are_the_facets_best_first(api, options):
    m = metaplex.build(EDGES, TOTALS, **options)
    facets = m.simplices(facet=True).query("dim > 1")
    best = facets.sort_values(["probability", "weight"][not options :], ascending=False)
    assert m.groups()["weight"].tolist() == best["weight"].tolist()
    api.create("ring", body(EDGES, TOTALS), options=options)
    pages = [api.get("ring", "/groups", limit=7, offset=at) for at in range(0, len(best) + 7, 7)]
    assert [item for page in pages for item in page["items"]] == rows(m.groups())
    assert {page["total"] for page in pages} == {len(best)}


@pytest.mark.parametrize("totals", [TOTALS, TOTALS | {"p3": None}])
def test_evidence_survives_a_restart(api, neo4j, cypher, totals):
    options = COUNTS | {"missing_weight": 1}
    m = metaplex.build(EDGES, totals, **options)
    build = api.create("ring", body(EDGES, totals), options=options)["build"]
    every = m.derive(min_probability=0).simplices(2)
    rejected = every.query("0 < probability < 0.2")["vertices"].iloc[0]
    with Api.in_process(neo4j.connection) as later:
        assert later.get("ring", "/simplices", limit=10_000)["items"] == rows(m.simplices())
        assert later.get("ring", "/events", offset=2, limit=5)["items"] == rows(m.events()[2:7])
        for vertices in (rejected, m.groups()["vertices"][0]):
            found, expected = later.get("ring", "/simplex", v=vertices), m.explain(vertices)
            assert all(found[key] == expected[key] for key in ("reason", "at_most", "probability"))
        swept = later.send("ring", "/sweep", factors=[1])["rows"][0]
        assert (swept["min_probability"], swept["simplices"]) == (1, (every["at_least"] > 0).sum())
        assert problem(later.post(path_of("ring", "/robustness"), {}), 422)["code"] == "not_counts"
        exported = later.http.get(path_of("ring", "/export"), params={"format": "csv"}).content
        form = {"name": "again", "replace": True}
        later.ok(later.http.post("/v1/uploads", data=form, files={"edges": ("m.csv", exported)}))
        assert later.get("again", "/groups")["items"] == rows(m.groups(100))
    stored = "MATCH (s:Simplex {build: $build, dim: 2}) RETURN sum(s.at_least) AS n"
    assert cypher(stored, build=build) == [{"n": m.simplices(2)["at_least"].sum()}]


def test_the_command_prints_the_same_shapes(api, write):
    files = {
        "edges": write("from,to,papers\nAnn,Bo,4\nAnn,Cy,3\nBo,Cy,2\n"),
        "vertices": write("id,papers\nAnn,5\nBo,4\nCy,3\n", "people.csv"),
    }
    api.ok(api.upload("papers", files, rule="counts", lone_events=False))
    for name in ("groups", "events"):
        flags = ["--rule", "counts", "--no-lone-events", "--format", "json"]
        done = command(name, files["edges"], "--vertices", files["vertices"], *flags)
        assert json.loads(done.stdout)["items"] == api.get("papers", f"/{name}")["items"]
    assert sum(event["times"] for event in json.loads(done.stdout)["items"]) == len(PAPERS)


def test_the_seed_of_events_finds_the_ending_zhou(api):
    seeds.store(api.http.app.state.service.catalogue, seeds.find("city-letters"))
    rows = (resources.folder("seed") / "city-letters/events.csv").read_text("utf-8").splitlines()
    names = [set(row.rpartition(",")[2].split(";")) for row in rows[1:]]
    best = api.get("city-letters", "/simplices", sort="q_value", max_q_value=0.001)["items"]
    assert len(best) == 2
    for triple in best:
        assert set(triple["vertices"]) < set("zhou")
        assert triple["count"] == sum(name.issuperset(triple["vertices"]) for name in names)


@pytest.mark.slow
def test_the_seed_of_counts_finds_its_known_groups(api):
    seeds.store(api.http.app.state.service.catalogue, seeds.find("world-languages"))
    folder = resources.folder("seed") / "world-languages"
    known = [line.split(",") for line in (folder / "groups.csv").read_text().splitlines()]
    events = api.get("world-languages", "/events", limit=1000)["items"]
    assert all(event["vertices"] in known for event in events)
    assert ["de", "fr", "it", "rm"] in [event["vertices"] for event in events]
    scores = api.send("world-languages", "/evaluation", groups=known)["dimensions"][0]
    assert scores["f1"] > scores["clique_f1"]
