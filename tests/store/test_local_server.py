"""`metaplex serve` with no NEO4J_URI. Each start takes seconds, so tests tell longer stories."""

import socket
import stat
import sys
from contextlib import ExitStack, suppress

import psutil
import pytest

import metaplex
from metaplex.runtime import memory
from metaplex.settings import Settings
from metaplex.store.local.server import LocalNeo4j, running_connection, sizes
from tests.support import paper
from tests.support.commands import command_in_subprocess
from tests.support.graphs import (
    body,
    close,
    counts,
)
from tests.support.running import cypher_on


def java_of(served):
    (java,) = psutil.Process(served.process.pid).children()
    return java


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.mark.slow
def test_taken_ports_a_second_serve_a_killed_run_and_a_clean_stop(serve, tmp_path, write):
    home = tmp_path / "a home"
    with ExitStack() as held:
        for port in (7687, 7474):
            with suppress(OSError):  # Someone else may hold it, which serves as well.
                held.enter_context(socket.create_server(("127.0.0.1", port)))
        first = serve(arguments=["--seed", "world-borders"], METAPLEX_HOME=home)
    connection, left = running_connection(Settings(metaplex_home=home)), java_of(first)
    try:
        assert not connection.uri.endswith(":7687")
        assert stat.S_IMODE((home / "neo4j.env").stat().st_mode) == 0o600
        listening = {c.laddr.ip for c in left.net_connections() if c.status == "LISTEN"}
        assert {ip.removeprefix("::ffff:") for ip in listening} == {"127.0.0.1"}
        assert first.get("world-borders", "/simplex", v="NA")["labels"] == ["Namibia"]
        assert "/browser/" in first.log.read_text()
        assert connection.password not in first.log.read_text()

        second = command_in_subprocess("serve", "--port", 0, METAPLEX_HOME=home)
        assert (second.returncode, "already running" in second.stderr) == (1, True)
        taken = command_in_subprocess(
            "serve", "--port", first.url.rpartition(":")[2], METAPLEX_HOME=home
        )
        assert "--port" in taken.stderr
        assert (
            command_in_subprocess(
                "load", write("a,b\nb,c\n", "beside.csv"), METAPLEX_HOME=home
            ).returncode
            == 0
        )

        first.kill()
        assert not is_gone(left)
        third = serve(METAPLEX_HOME=home)
        assert is_gone(left)
    finally:
        with suppress(psutil.NoSuchProcess):
            left.kill()
    assert counts(third.get("beside")) == [3, 2]
    java = java_of(third)
    third.stop()
    assert is_gone(java)
    assert "Stopped." in (home / "neo4j" / "console.log").read_text()


@pytest.mark.slow
def test_tuesday_lake_gives_the_papers_figures_after_a_restart(serve, tmp_path, lake_inputs):
    home = tmp_path / "home"
    edges = lake_inputs.edges.to_numpy().tolist()
    weights = lake_inputs.vertices.set_index("id")["biomass"].to_dict()
    first = serve(METAPLEX_HOME=home)
    first.create("lake", body(edges, weights))
    first.send("lake", "/centralities", measure="closeness", alpha=0.5)
    first.stop()

    again = serve(METAPLEX_HOME=home)
    summary = again.get("lake")
    assert counts(summary) == [50, 263, 89, 5]
    assert [row["facets"] for row in summary["dimensions"]] == paper.FACETS
    assert [row["facet_weight"] for row in summary["dimensions"]] == pytest.approx(
        paper.FACET_WEIGHTS, abs=1e-6
    )

    def ranking(measure, alpha):
        return again.get("lake", f"/centralities/{measure}", alpha=alpha, limit=200)["items"]

    paper.check_centralities(ranking)
    with cypher_on(running_connection(Settings(metaplex_home=home))) as cypher:
        assert cypher("MATCH (f:Facet) RETURN sum(f.weight) AS w")[0]["w"] == close(1171.37247)


@pytest.mark.parametrize(
    ("gigabytes", "expected"),
    [(1, ("256m", "64m")), (2, ("512m", "146m")), (24, ("2048m", "1024m"))],
)
def test_neo4j_is_sized_from_the_memory(gigabytes, expected):
    assert sizes(Settings(), gigabytes << 30) == expected
    assert sizes(Settings(metaplex_neo4j_heap="3g"), gigabytes << 30) == ("3g", expected[1])


def test_a_container_s_limit_counts(tmp_path, monkeypatch):
    (tmp_path / "own").write_text("0::/pod/box\n")
    (tmp_path / "pod" / "box").mkdir(parents=True)
    for name, text in {"max": "900", "current": "500", "stat": "inactive_file 100"}.items():
        (tmp_path / "pod" / f"memory.{name}").write_text(text)
    monkeypatch.setattr(memory, "_CGROUPS", tmp_path)
    monkeypatch.setattr(memory, "_OWN_CGROUPS", tmp_path / "own")
    assert (memory.total(), memory.available()) == (900, 500)


@pytest.mark.parametrize(
    ("settings", "configuration", "why"),
    [
        ({"metaplex_neo4j_heap": "1m"}, {}, "Too small maximum heap.*METAPLEX_NEO4J_HEAP"),
        ({"metaplex_neo4j_pagecache": "99999g"}, {}, "exceeds physical memory.*99999g"),
        ({}, {"no.such.setting": "1"}, "no.such.setting"),
    ],
)
@pytest.mark.server
def test_a_failed_start_shows_the_line_that_says_why(tmp_path, settings, configuration, why):
    (tmp_path / "neo4j").mkdir()
    (tmp_path / "neo4j" / "password").write_text("unused")
    server = LocalNeo4j(Settings(metaplex_home=tmp_path, **settings), (0, 0), configuration)
    with pytest.raises(metaplex.UnavailableError, match=why), server:
        pass


@pytest.mark.server
@pytest.mark.skipif(sys.platform != "linux", reason="a locale narrows Java's paths on Linux only")
def test_a_home_that_java_cannot_spell_is_named(tmp_path, write):
    """An ASCII locale does to Java what a code page does on Windows."""
    done = command_in_subprocess("load", write("a,b\n"), METAPLEX_HOME=tmp_path / "дом", LC_ALL="C")
    assert done.returncode == 1
    assert "set METAPLEX_HOME to another folder" in done.stderr
    assert "METAPLEX_CACHE" not in done.stderr
