"""Storing in Neo4j beside the usual way, and paging over REST beside the bare query."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import neo4j
import numpy as np

import metaplex
from benchmarks import networks, service
from benchmarks.timing import heading, row, timed
from metaplex.centrality.ranking import CentralityQuery
from metaplex.reading.inputs import Inputs
from metaplex.services.catalogue import Catalogue
from metaplex.settings import Settings
from metaplex.store import scores
from metaplex.store.database import Connection, Database, statement
from metaplex.store.local.server import LocalNeo4j
from metaplex.store.migrations import FORMAT
from metaplex.store.repository import new_build

_BATCH = 10_000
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


def store() -> None:
    """Alternating in one server, best of three. The peer's rows are made before it is timed."""
    heading("Storing", "Network", "Nodes", "Relationships", "Ours, s", "UNWIND + MERGE, s", "Ratio")
    name = "enron" if networks.REAL else networks.NAMES[-1]
    with (
        throwaway_neo4j() as (connection, _),
        closing(Database(connection)) as database,
        _driver(connection) as driver,
    ):
        catalogue = Catalogue(Settings(), database)
        arrays = networks.arrays(name)
        complex_ = catalogue.build(Inputs(*arrays), {})
        ours = []
        peer = []
        driver.execute_query("CREATE CONSTRAINT FOR (s:Peer) REQUIRE s.key IS UNIQUE")
        for turn in "abc":
            save = partial(catalogue.repository.save, turn, new_build(), complex_, False)
            ours.append(timed(save)[0])
            nodes, links = _peer_rows(arrays.build(), turn * 16)
            peer.append(timed(partial(_merge, driver, nodes, links))[0])
        row(name, len(nodes), len(links), min(ours), min(peer), min(peer) / min(ours))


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
