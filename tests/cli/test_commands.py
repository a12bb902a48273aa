import json
import os
import socket
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from metaplex.cli.main import app
from tests.support.commands import COMMAND, command_in_subprocess
from tests.support.graphs import (
    PAW,
)


@pytest.fixture
def paw(write):
    edges = write("source,target\na,b\nb,c\na,c\nc,d\na,a\n", "paw.csv")
    return [str(edges), "--vertices", str(write("id,mass\na,6\nb,4\nc,3\nd,1\n", "v.csv"))]


def run(*arguments):
    done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done


def test_results_go_to_stdout_and_notices_to_stderr(paw):
    done = run("summary", *paw)
    assert done.stderr == "note: Dropped 1 loop ('a').\n"
    assert done.stdout.splitlines()[3].split() == ["2", "1", "1", "10.5", "0", "1", "12", "0"]
    assert "weight = mass" in done.stdout
    assert run(
        "centrality", *paw, "--measure", "degree", "--limit", 1, "--format", "csv"
    ).stdout == (
        'rank,vertices,labels,weight,value,component_size\n1,"[""b"", ""c""]","[""b"", ""c""]",3.0,108.0,3\n'
    )


@pytest.mark.parametrize(
    ("arguments", "route", "parameters"),
    [
        (
            ["centrality", "--measure", "closeness", "--limit", 2],
            "/centralities/closeness",
            {"limit": 2},
        ),
        (["explain", "a", "b", "c"], "/simplex", {"v": list("abc")}),
        (["walk", "--from", "a", "--to", "d"], "/walk", {"from": "a", "to": "d"}),
        (["cliques"], "/cliques", {}),
        (["simplices", "--facet"], "/simplices", {"facet": True, "limit": 2}),
        (["destinations", "c"], "/destinations", {"v": "c", "limit": 2}),
        (["degrees"], "/graph-degrees", {"limit": 4}),
    ],
)
def test_json_is_the_rest_shape(api, paw, arguments, route, parameters):
    api.create("cli", PAW)
    name, *rest = arguments
    assert json.loads(run(name, *paw, *rest, "--format", "json").stdout) == api.get(
        "cli", route, **parameters
    )
    assert run(name, *paw, *rest).stdout.strip()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--weight", "size"], "no column 'size'"),
        (["--missing-weight", "skip"], "'drop' or a number"),
        (["--alpha", "2"], "alpha must be"),
        (["--members", "absent.csv"], "Cannot read absent.csv"),
    ],
)
def test_bad_input_is_one_line(paw, arguments, cause):
    done = command_in_subprocess("centrality", *paw, "--measure", "degree", *arguments)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert cause in done.stderr


def test_an_unreachable_neo4j_is_one_line():
    with socket.socket() as ours:  # Bound and not listening, so it refuses.
        ours.bind(("127.0.0.1", 0))
        done = command_in_subprocess(
            "seed", "world-borders", NEO4J_URI=f"bolt://127.0.0.1:{ours.getsockname()[1]}"
        )
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "cannot be reached" in done.stderr


@pytest.mark.slow
def test_only_the_first_command_says_that_it_compiles(paw, tmp_path):
    runs = [
        command_in_subprocess("cliques", *paw, NUMBA_CACHE_DIR=tmp_path / "kernels")
        for _ in range(2)
    ]
    assert [done.stderr.count("note: Compiling for this machine") for done in runs] == [1, 0]
    assert runs[0].stdout == runs[1].stdout != ""


@pytest.mark.parametrize("arguments", [["--help"], ["centrality", "--help"]])
def test_help_imports_nothing_heavy(arguments):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "metaplex", *arguments],
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {
        "numpy",
        "pandas",
        "numba",
        "scipy",
        "pyarrow",
        "neo4j",
        "fastapi",
    }


@pytest.mark.parametrize(
    ("style", "shown"),
    [("table", r"\u0141ód\u017a"), ("json", r"\u0141\u00f3d\u017a"), ("csv", "Łódź")],
)
def test_output_survives_a_windows_code_page(write, style, shown):
    path = write("from,to\nŁódź,Köln\n")
    done = subprocess.run(
        [*COMMAND, "simplices", path, "--format", style],
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
    )
    assert shown in done.stdout.decode("utf-8" if style == "csv" else "cp1252"), done.stderr
