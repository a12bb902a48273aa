import subprocess
import sys
from itertools import combinations

import pytest

from tests.support import datasets
from tests.support.graphs import (
    PAW,
    counts,
)
from tests.support.running import Api, path_of, problem

# After start-up, the process may take only so many more megabytes of address space.
CAPPED = """
import resource, psutil, metaplex, numpy as np
from itertools import combinations
from metaplex.results.warming import warm
warm()
metaplex.build(combinations(range(99), 2), max_dim=1)
cap = psutil.Process().memory_info().vms + ({room} << 20)
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
try:
    {work}
except metaplex.LimitError as error:
    print(error.code, error)
"""


def under_a_cap(room, work):
    if sys.platform != "linux":
        pytest.skip("only Linux enforces a cap on the address space")
    done = subprocess.run(
        [sys.executable, "-c", CAPPED.format(room=room, work=work)], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr[-2000:]
    return done.stdout


@pytest.mark.parametrize(
    ("room", "work", "expected"),
    [
        (
            300,
            "metaplex.build(simplices=[range(60)])",
            ["simplex_limit", "5,461,512 at dimension 4", "max_dim=3 would fit"],
        ),
        (
            300,
            "metaplex.build(combinations(range(99), 2), rule='all')",
            ["memory_limit", "156,849 at dimension 2", "max_dim=2"],
        ),
        (
            300,
            "metaplex.build(simplices=[range(15)]).adjacency(6)",
            ["memory_limit", "41,402,790 entries", "Degree needs no"],
        ),
    ],
)
def test_work_stops_before_the_memory_is_spent(room, work, expected):
    message = under_a_cap(room, work)
    assert [part for part in expected if part not in message] == [], message


@pytest.mark.slow
def test_admitting_all_of_facebook_stops_at_the_limit(data):
    edges = str(datasets.network(data, "facebook")["edges"])
    message = under_a_cap(2500, f"metaplex.build({edges!r}, rule='all')")
    assert "5,000,000 simplices" in message
    assert "1,612,010 at dimension 2" in message


def test_a_service_keeps_its_own_limits_whatever_a_request_says(neo4j):
    request = {"name": "capped", "edges": list(combinations(range(12), 2))}
    with Api.in_process(
        neo4j.connection, metaplex_max_simplices=300, metaplex_max_input_mb=1
    ) as api:
        reply = api.post(
            "/v1/metaplexes", request | {"options": {"rule": "all", "max_simplices": 10**6}}
        )
        assert "max_dim=2 would fit" in problem(reply, 422)["detail"]
        assert counts(api.create("capped", request, options={"rule": "all", "max_dim": 2})) == [
            12,
            66,
            220,
        ]
        problem(
            api.post(
                path_of("capped", "/derivations"), {"name": "more", "options": {"max_dim": 5}}
            ),
            422,
        )
        for content in (b" " * (2 << 20), iter([b" " * (1 << 20)] * 2)):
            problem(
                api.http.post(
                    "/v1/metaplexes", content=content, headers={"content-type": "application/json"}
                ),
                413,
            )


def test_a_dry_run_counts_and_stores_nothing(api):
    reply = api.post("/v1/metaplexes", PAW | {"name": "dry", "dry_run": True})
    assert (reply.status_code, counts(reply.json())) == (200, [4, 4, 1])
    links = 4 * 2 + 3 + 1  # The edges' ends, the triangle's sides, and the link to that group.
    assert [reply.json()["store"][key] for key in ("nodes", "relationships")] == [9, links]
    problem(api.http.get(path_of("dry")), 404)
