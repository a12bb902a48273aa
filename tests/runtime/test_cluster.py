"""A real Dask cluster of local processes."""

import os
import socket

import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster, get_task_stream

import metaplex
from metaplex.centrality import sums
from metaplex.centrality.paths import distances
from metaplex.runtime import progress
from tests.support.graphs import (
    clustered,
)

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def client():
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with LocalCluster(**options) as cluster, Client(cluster, set_as_default=False) as connected:
        yield connected


@pytest.mark.parametrize(
    ("task", "ask"),
    [
        ("sums_from", lambda m: m.centrality("closeness", 0, 0.5)),
        ("sums_to", lambda m: m.centrality("harmonic", 0, 0)),
        ("phast_block", lambda m: m.centrality("betweenness", 0, sample=1500)),
        ("runs", lambda m: m.robustness(12)),
    ],
)
def test_workers_give_the_same_digits(client, monkeypatch, task, ask):
    network = clustered(9000)
    here = ask(metaplex.build(*network))
    monkeypatch.setenv("METAPLEX_DASK_SCHEDULER", client.scheduler.address)
    with get_task_stream(client) as stream:
        assert ask(metaplex.build(*network)).equals(here)
    assert sum(task in str(entry["key"]) for entry in stream.data) >= 8


def test_batches_and_cofaces_give_the_same_digits_on_workers(client, monkeypatch):
    monkeypatch.setattr(sums, "MANY_PAIRS", 1)
    monkeypatch.setattr(distances, "_BATCH_WORK_PER_BLOCK", 1)
    parts = np.concatenate([np.array(clustered(60, at)[0]) + 60 * at for at in range(12)])

    def answers():
        return [
            metaplex.build(parts, rule="all").centrality("closeness"),
            metaplex.build(*clustered(3000)).centrality("harmonic", sample=600),
        ]

    here = answers()
    monkeypatch.setenv("METAPLEX_DASK_SCHEDULER", client.scheduler.address)
    with get_task_stream(client) as stream:
        assert all(ours.equals(theirs) for ours, theirs in zip(here, answers(), strict=True))
    for task in ("_batch_block", "_targets_block"):
        assert any(task.strip("_") in str(entry["key"]) for entry in stream.data)


@pytest.mark.parametrize("victims", [1, 2])
def test_killed_workers_lose_nothing(client, monkeypatch, victims):
    network, killed = clustered(9000), []
    here = metaplex.build(*network).centrality("closeness", 0)
    client.wait_for_workers(2)
    workers = [psutil.Process(pid) for pid in client.run(os.getpid).values()]

    def kill_midway(stage, done, total):
        if stage == distances.STAGE and done == 2 and not killed:
            killed.extend(worker.kill() for worker in workers[:victims])

    monkeypatch.setenv("METAPLEX_DASK_SCHEDULER", client.scheduler.address)
    with progress.watching(kill_midway):
        assert metaplex.build(*network).centrality("closeness", 0).equals(here)
    assert len(killed) == victims


def test_an_unreachable_scheduler_is_named(monkeypatch):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        monkeypatch.setenv("METAPLEX_DASK_SCHEDULER", f"tcp://127.0.0.1:{ours.getsockname()[1]}")
        with pytest.raises(metaplex.UnavailableError, match="METAPLEX_DASK_SCHEDULER"):
            metaplex.build(*clustered(9000)).centrality("closeness", 0)
