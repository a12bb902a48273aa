"""Saving and loading beside Neo4j's bare limit, and paging over REST beside the bare query."""

import json
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import neo4j
import numpy as np

import metaplex
from benchmarks import networks, service
from benchmarks.recorded import CooccurrenceCounts, recorded_events
from benchmarks.rules import event_sets
from benchmarks.timing import heading, row, timed
from metaplex.centrality.ranking import CentralityQuery
from metaplex.core.complex import Complex
from metaplex.reading.inputs import Inputs
from metaplex.rules.construction import whole_groups
from metaplex.runtime.arrays import Ints, offsets
from metaplex.runtime.parallel import blocks_of
from metaplex.services.catalogue import Catalogue
from metaplex.settings import Settings
from metaplex.store import scores
from metaplex.store.database import Connection, Database, statement
from metaplex.store.lanes import LANES
from metaplex.store.local.server import LocalNeo4j
from metaplex.store.migrations import FORMAT
from metaplex.store.repository import new_build
from metaplex.store.whole_groups import GroupNodes

_NETWORK = "enron" if "enron" in networks.NAMES else networks.NAMES[-1]
_EVENTS = 12_000
_BATCH = 10_000
_CREATE_NODES = "UNWIND range(1, $count) AS i CREATE (n) RETURN collect(elementId(n))"
_CREATE_LINKS = """UNWIND range(0, size($tails) - 1) AS i
                   MATCH (a) WHERE elementId(a) = $tails[i]
                   MATCH (b) WHERE elementId(b) = $heads[i]
                   CREATE (a)-[:BARE]->(b)"""
# Nothing is sent, returned or looked up: each relationship joins two nodes of its own batch.
_CREATE_UNJOINED = """CALL () { UNWIND range(1, $nodes) AS i CREATE (n) RETURN collect(n) AS nodes }
                      UNWIND range(1, $links) AS k
                      WITH nodes[k % $nodes] AS a, nodes[(k + 1) % $nodes] AS b
                      CREATE (a)-[:BARE]->(b)"""
_SIZE = "RETURN COUNT { MATCH (n) } AS nodes, COUNT { MATCH ()-[r]->() } AS links"
_MERGE_NODES = """UNWIND $rows AS row MERGE (s:Peer {key: row.key}) SET s += row.properties
                  FOREACH (_ IN CASE WHEN row.facet THEN [1] ELSE [] END | SET s:PeerFacet)"""
_MERGE_LINKS = """UNWIND $rows AS row MATCH (s:Peer {key: row.simplex}), (f:Peer {key: row.face})
                  MERGE (s)-[c:PEER_CONTAINS]->(f) SET c += row.properties"""


@contextmanager
def throwaway_neo4j() -> Iterator[tuple[Connection, Path]]:
    """A local Neo4j with the default memory, and its home."""
    with (
        tempfile.TemporaryDirectory() as home,
        LocalNeo4j(Settings(metaplex_home=Path(home)), (0, 0)) as server,
    ):
        yield server.connection, Path(home)


def _driver(connection: Connection) -> neo4j.Driver:
    auth = "neo4j", str(connection.password)
    return neo4j.GraphDatabase.driver(connection.uri, auth=auth, notifications_min_severity="OFF")


def _peer_rows(m: metaplex.Metaplex, build: str) -> tuple[list[Any], list[Any]]:
    table = m.simplices().to_dict("records")
    faces = {simplex["vertices"]: (number, simplex) for number, simplex in enumerate(table)}
    nodes = []
    links = []
    for number, simplex in enumerate(table):
        vertices = simplex["vertices"]
        properties = {key: simplex[key] for key in ("dim", "weight", "upper_degree")}
        properties |= {"build": build, "vertices": list(vertices), "name": " · ".join(vertices)}
        nodes.append(
            {"key": f"{build}{number}", "facet": simplex["facet"], "properties": properties}
        )
        for k in range(len(vertices) if simplex["dim"] else 0):
            face_number, face = faces[vertices[:k] + vertices[k + 1 :]]
            share = 1 / face["upper_degree"]
            contribution = {"fraction": share, "contribution": share * face["weight"]}
            links.append(
                {
                    "simplex": f"{build}{number}",
                    "face": f"{build}{face_number}",
                    "properties": contribution,
                }
            )
    return nodes, links


def _merge(driver: neo4j.Driver, nodes: list[Any], links: list[Any]) -> None:
    for query, rows in ((_MERGE_NODES, nodes), (_MERGE_LINKS, links)):
        for start in range(0, len(rows), _BATCH):
            driver.execute_query(query, rows=rows[start : start + _BATCH], database_="neo4j")


def _containments(complex_: Complex, count: int) -> Ints:
    """So many pairs of a simplex and a face, by their numbers. They repeat if more are wanted."""
    firsts = offsets(np.array([len(level) for level in complex_.levels]))
    pairs = []
    for dim, level in enumerate(complex_.levels[1:], 1):
        simplices = np.repeat(np.arange(firsts[dim], firsts[dim + 1]), dim + 1)
        pairs.append(np.column_stack([simplices, firsts[dim - 1] + level.faces.ravel()]))
    return np.resize(np.concatenate(pairs), (count, 2))


def _create_bare(driver: neo4j.Driver, nodes: int, pairs: Ints) -> None:
    """Create a graph with no labels, properties or indexes, in batches over one session."""
    element_ids = np.empty(nodes, object)
    for start, stop in blocks_of(nodes, _BATCH):
        created = driver.execute_query(_CREATE_NODES, count=stop - start, database_="neo4j")
        element_ids[start:stop] = created.records[0][0]
    for start, stop in blocks_of(len(pairs), _BATCH):
        tails, heads = element_ids[pairs[start:stop].T].tolist()
        driver.execute_query(_CREATE_LINKS, tails=tails, heads=heads, database_="neo4j")


def _create_unjoined(driver: neo4j.Driver, nodes: int, links: int) -> None:
    """Create so many nodes and relationships in the fastest way that we found, in no set shape."""
    batches = -(-(nodes + links) // _BATCH)
    node_counts = np.diff(np.linspace(0, nodes, batches + 1, dtype=int)).tolist()
    link_counts = np.diff(np.linspace(0, links, batches + 1, dtype=int)).tolist()

    def create(node_count: int, link_count: int) -> None:
        counts = {"nodes": node_count, "links": link_count}
        driver.execute_query(_CREATE_UNJOINED, counts, database_="neo4j")

    with ThreadPoolExecutor(LANES) as pool:
        list(pool.map(create, node_counts, link_counts))


def _store_size(driver: neo4j.Driver) -> Ints:
    return np.array(driver.execute_query(_SIZE, database_="neo4j").records[0])


def _cases(catalogue: Catalogue) -> Iterator[tuple[str, Complex]]:
    """One metaplex under each of the three rules."""
    yield _NETWORK, catalogue.build(Inputs(*networks.arrays(_NETWORK)), {})
    folder = networks.DATA / "groups" / "threads-ask-ubuntu"
    name, events = (
        ("Ask Ubuntu", recorded_events(folder)[:_EVENTS])
        if folder.is_dir()
        else next(iter(event_sets().items()))
    )
    counts = Inputs(*CooccurrenceCounts.of(events))
    yield f"{name}, counts", catalogue.build(counts, {"rule": "counts"})
    yield f"{name}, observed", catalogue.build(Inputs(simplices=events), {"rule": "observed"})


def _time_store(catalogue: Catalogue, driver: neo4j.Driver, complex_: Complex) -> list[Any]:
    """Nodes, relationships, and the best times of save, load, the bare graph and the floor.

    Saving includes whole groups and events, but not the search for whole groups.
    """
    groups = None
    if complex_.evidence_columns:
        groups = GroupNodes.within_limit(whole_groups(complex_, 0))

    def load(name: str) -> Complex:
        return Catalogue(Settings(), catalogue.database).complex(name)  # With nothing cached.

    turns = []
    for _ in range(3):
        name = new_build()
        before = _store_size(driver)
        saving, _ = timed(partial(catalogue.repository.save, name, name, complex_, False, groups))
        nodes, links = (_store_size(driver) - before).tolist()
        loading, _ = timed(partial(load, name), 2)
        bare, _ = timed(partial(_create_bare, driver, nodes, _containments(complex_, links)))
        floor, _ = timed(partial(_create_unjoined, driver, nodes, links))
        turns.append([saving, loading, bare, floor])
    return [nodes, links, *np.min(turns, axis=0)]


def store() -> None:
    """Alternating in one server, best of three."""
    times = "Save, s", "Load, s", "Bare, s", "Floor, s"
    ratios = "Save / bare", "Load / bare", "Save / floor", "Load / floor"
    heading("Storing", "Metaplex", "Nodes", "Relationships", *times, *ratios)
    with (
        throwaway_neo4j() as (connection, _),
        closing(Database(connection)) as database,
        _driver(connection) as driver,
    ):
        catalogue = Catalogue(Settings(), database)
        ours = {}
        for name, complex_ in _cases(catalogue):
            nodes, links, saving, loading, *limits = _time_store(catalogue, driver, complex_)
            quotients = [seconds / limit for limit in limits for seconds in (saving, loading)]
            row(name, nodes, links, saving, loading, *limits, *quotients)
            ours[name] = saving

        # The better of two, since it is slow. Its rows are made before it is timed.
        heading("The usual way", "Metaplex", "Save, s", "UNWIND + MERGE, s", "Ratio")
        driver.execute_query("CREATE CONSTRAINT FOR (s:Peer) REQUIRE s.key IS UNIQUE")
        m = networks.arrays(_NETWORK).build()
        peer = min(timed(partial(_merge, driver, *_peer_rows(m, turn * 16)))[0] for turn in "ab")
        row(_NETWORK, ours[_NETWORK], peer, peer / ours[_NETWORK])


def large() -> None:
    """The largest network through the store, with Neo4j's default heap."""
    columns = "Network", "Nodes", "Relationships", "Store, s", "On disk, MB", "Predicted, MB"
    heading("A large metaplex", *columns, "Load, s", "Write back triangles, s", "Delete, s")
    name = "air" if networks.REAL else "generated-1000000"
    with throwaway_neo4j() as (connection, home), closing(Database(connection)) as database:
        catalogue = Catalogue(Settings(), database)
        make = partial(catalogue.build, Inputs(*networks.arrays(name)), {})
        nodes, links, predicted = catalogue.store(name, make, dry_run=True)["store"].values()
        storing, _ = timed(partial(catalogue.store, name, make))
        loading, scorer = timed(partial(Catalogue(Settings(), database).scorer, name))
        query = CentralityQuery("degree", 2)
        ranking = scorer.ranking(query)
        size = sum(f.stat().st_size for f in (home / "neo4j/data/databases/neo4j").rglob("*"))
        writing, _ = timed(
            partial(scores.write_ranking, database, scorer.owner, scorer.complex, query, ranking)
        )
        deleting = timed(partial(catalogue.delete, name))[0]
        deleting += timed(partial(catalogue.repository.collect_garbage, np.inf))[0]
        row(name, nodes, links, storing, size / 1e6, predicted / 1e6, loading, writing, deleting)


def page() -> None:
    """Over one keep-alive connection each, alternating, after warming both."""
    heading(
        "A top-20 page of stored values, p95", "Network", "REST, ms", "Bare Cypher, ms", "Ratio"
    )
    query = CentralityQuery("harmonic")
    parameters = {"dim": 1, "key": "1:harmonic_a100", "property": "harmonic_a100"}
    parameters |= {"about": json.dumps(scores.describe(query)), "chunk": 250, "format": FORMAT}
    parameters |= {"oldest_format": FORMAT, "ascending": False, "limit": 20, "offset": 0}
    with (
        throwaway_neo4j() as (connection, _),
        service.running(connection) as (client, _),
        _driver(connection) as driver,
        driver.session(database="neo4j") as session,
    ):
        for name in networks.NAMES[:3]:
            client.call("POST", "/v1/metaplexes", service.body(name, networks.arrays(name)))
            client.call("POST", f"/v1/metaplexes/{name}/centralities", {"measure": "harmonic"})
        for name in networks.NAMES[:3]:
            path = f"/v1/metaplexes/{name}/centralities/harmonic?limit=20"

            def bare(name: str = name) -> Any:
                return session.run(statement("ranking_page"), parameters, name=name).single()

            assert len(bare()["items"]) == len(client.call("GET", path)["items"]) == 20
            pairs = [
                (timed(partial(client.call, "GET", path))[0], timed(bare)[0]) for _ in range(3000)
            ]
            ours, peer = 1000 * np.quantile(pairs[2000:], 0.95, axis=0)
            row(name, ours, peer, ours / peer)
