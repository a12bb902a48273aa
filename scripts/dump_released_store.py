"""Have a released metaplex write a store, and keep a dump of it with that release's replies.

    git worktree add ../released COMMIT
    PYTHONPATH=../released/app python scripts/dump_released_store.py tests/released/store-N.json.gz

`tests/store/test_formats.py` loads the dump, and asks today's code the same questions.
"""

import gzip
import json
import sys
import tempfile
from contextlib import closing
from itertools import combinations
from pathlib import Path
from typing import Any

import neo4j
from fastapi.testclient import TestClient

from metaplex.api.app import create_app
from metaplex.services.service import Service
from metaplex.settings import Settings
from metaplex.store.local.server import LocalNeo4j

_RING = [[f"v{at}", f"v{(at + step) % 30}"] for at in range(30) for step in (1, 2, 3, 7)]
_BODIES: dict[str, dict[str, Any]] = {
    "paw": {
        "vertices": [
            {"id": "a", "label": "Åsh", "members": {"old": 4, "young": 2}},
            *({"id": id_, "weight": weight} for id_, weight in dict(b=4, c=3, d=1, e=2).items()),  # noqa: C408
        ],
        "edges": [["a", "b", 1], ["b", "c", 2], ["a", "c", 3], ["c", "d", 4]],
        "options": {"contribution": "proportional", "theta_factor": 0.5},
        "fractions": [
            {"face": ["b"], "simplex": ["a", "b"], "fraction": 0.9},
            {"face": ["b"], "simplex": ["b", "c"], "fraction": 0.1},
        ],
    },
    "ring": {
        "vertices": [{"id": f"v{at}", "weight": 1 + at**2 % 11 / 3} for at in range(30)],
        "edges": _RING,
        "options": {"theta_factor": 0.8},
    },
    "given": {"simplices": [*map(list, combinations(range(5), 4)), [4, 9]]},
}
_WRITES = [
    ("/centralities", {"measure": "harmonic", "alpha": 0.5}),
    ("/centralities", {"measure": "closeness", "dim": 0, "sample": 2}),
    ("/robustness", {"runs": 5, "write": True}),
]
_QUESTIONS = [
    *("", "/simplices?limit=1000", "/simplices?facet=true&offset=1", "/conservation"),
    *("/centralities", "/centralities/harmonic?alpha=0.5", "/centralities/degree?dim=0"),
    *("/centralities/closeness?dim=0&sample=2", "/graph-degrees"),
]
_DUMP = {
    "nodes": "MATCH (n) RETURN [elementId(n), labels(n), properties(n)]",
    "relationships": """MATCH (a)-[r]->(b)
                        RETURN [elementId(a), type(r), properties(r), elementId(b)]""",
    "constraints": "SHOW CONSTRAINTS YIELD createStatement RETURN createStatement",
    "indexes": "SHOW RANGE INDEXES YIELD * WHERE owningConstraint IS NULL RETURN createStatement",
}


def _replies(http: TestClient) -> dict[str, Any]:
    paths = []
    for name, body in _BODIES.items():
        http.post("/v1/metaplexes", json=body | {"name": name}).raise_for_status()
        for route, asked in _WRITES[: 2 if name == "given" else None]:
            http.post(f"/v1/metaplexes/{name}{route}", json=asked).raise_for_status()
        paths += [f"/v1/metaplexes/{name}{route}" for route in _QUESTIONS]
    job = http.post("/v1/metaplexes/paw/sweep", json={}, headers={"Prefer": "respond-async"})
    while http.get(job.headers["Location"]).json()["state"] != "succeeded":
        pass
    paths += ["/v1/metaplexes/paw/members?vertex=a", "/v1/metaplexes/paw/simplex?v=a&v=b&v=c"]
    return {path: http.get(path).raise_for_status().json() for path in paths}


def main(output: str) -> None:
    """On a Neo4j of its own."""
    with tempfile.TemporaryDirectory() as home:
        settings = Settings(metaplex_home=Path(home))
        with LocalNeo4j(settings, (0, 0)) as server:
            uri, username, password, _ = server.connection
            with closing(Service(settings, server.connection)) as service:
                service.start()
                dump: dict[str, Any] = {
                    "replies": _replies(TestClient(create_app(service), "http://localhost"))
                }
            with neo4j.GraphDatabase.driver(uri, auth=(username, password or "")) as driver:
                for key, query in _DUMP.items():
                    dump[key] = [record[0] for record in driver.execute_query(query).records]
    for _, _, properties in dump["nodes"]:
        if "owner" in properties:  # It names the machine.
            properties["owner"] = "elsewhere|1|1|x"
    Path(output).write_bytes(gzip.compress(json.dumps(dump).encode(), mtime=0))


if __name__ == "__main__":
    main(sys.argv[1])
