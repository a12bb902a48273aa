import subprocess
import sys
import weakref
from contextlib import closing
from itertools import combinations, count
from types import SimpleNamespace

import numpy as np
import psutil
import pytest

from metaplex.errors import LimitError
from metaplex.runtime import memory
from metaplex.services import jobs
from metaplex.settings import Settings
from tests.support import datasets
from tests.support.graphs import (
    PAW,
    counts,
)
from tests.support.running import ASYNC, Api, path_of, problem, until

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


def test_a_build_that_is_slow_because_it_is_too_large_is_told_the_limit(api, monkeypatch):
    """By a clock on which a block takes a second, K400's 10 million triangles take 5 minutes."""
    monkeypatch.setattr(jobs, "time", SimpleNamespace(monotonic=count().__next__))
    request = {"name": "k400", "edges": list(combinations(range(400), 2))}
    codes = [
        problem(api.post("/v1/metaplexes", request | {"options": options}), 422)["code"]
        for options in ({"rule": "all", "max_simplices": 500_000}, {"rule": "all"})
    ]
    assert codes == ["simplex_limit", "too_long"]  # After 13 blocks; and not within 30.


def test_no_job_is_advised_for_an_event_with_too_many_subsets(neo4j):
    """An event of 23 has 2 ** 23 - 1 subsets, which is more than 5 million."""
    events = [list(range(first, first + 23)) for first in range(0, 23 * 300, 23)]
    request = {"name": "subsets", "simplices": events}
    with Api.in_process(neo4j.connection, metaplex_sync_seconds=1e-9) as hasty:
        for options, code in ({}, "simplex_limit"), ({"max_dim": 2}, "too_long"):
            options["rule"] = "observed"
            reply = hasty.post("/v1/metaplexes", request | {"options": options})
            assert problem(reply, 422)["code"] == code


@pytest.mark.slow
def test_no_job_is_advised_for_an_adjacency_that_does_not_fit(api, neo4j, monkeypatch):
    api.create("clique", {"simplices": [list(range(13))]})
    ranking = path_of("clique", "/centralities/closeness?dim=5")  # 1,716 x 1,715 entries.
    monkeypatch.setattr(jobs, "time", SimpleNamespace(monotonic=lambda: 0))  # Only size counts.
    with Api.in_process(neo4j.connection, metaplex_sync_seconds=1e-9) as hasty:
        assert problem(hasty.http.get(ranking), 422)["code"] == "too_long"
        monkeypatch.setattr(memory, "available", lambda: 20 << 20)
        assert problem(hasty.http.get(ranking), 422)["code"] == "memory_limit"


def test_an_error_does_not_keep_the_arrays_of_its_work(database):
    arrays = []

    def allocate_and_fail():
        array = np.zeros(9)
        arrays.append(weakref.ref(array))
        raise MemoryError

    def work():
        try:
            allocate_and_fail()
        except MemoryError:
            raise LimitError("Too large.") from None

    with closing(jobs.Jobs(Settings(), database, "")) as lanes, pytest.raises(LimitError) as kept:
        lanes.run(work)
    assert (kept.value.code, arrays[0]()) == ("limit", None)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="other systems' allocators differ")
def test_a_service_gives_back_the_memory_of_a_refused_build(serve, neo4j):
    served = serve(neo4j.connection, METAPLEX_MAX_SIMPLICES=10**6)
    process = psutil.Process(served.process.pid)
    at_start = process.memory_info().rss
    rows = "".join(f"u{row % 900_001},u{7 * row % 899_981}\n" for row in range(3_000_000))
    files = {"edges": ("edges.csv", f"source,target\n{rows}")}
    accepted = served.http.post("/v1/uploads", data={"name": "large"}, files=files, headers=ASYNC)
    assert served.job(accepted)["error"]["code"] == "simplex_limit"
    # It takes over 300 MB. A thread's arena may keep 64 MB, which malloc_trim does not reach.
    until(lambda: process.memory_info().rss < at_start + (120 << 20), 30)


def test_a_dry_run_counts_and_stores_nothing(api):
    reply = api.post("/v1/metaplexes", PAW | {"name": "dry", "dry_run": True})
    assert (reply.status_code, counts(reply.json())) == (200, [4, 4, 1])
    links = 4 * 2 + 3 + 1  # The edges' ends, the triangle's sides, and the link to that group.
    assert [reply.json()["store"][key] for key in ("nodes", "relationships")] == [9, links]
    problem(api.http.get(path_of("dry")), 404)
