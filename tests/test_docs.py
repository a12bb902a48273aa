"""The manual's examples run, and its tables and links keep up with the code."""

import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from metaplex.options import BuildOptions, ReadOptions, names
from metaplex.settings import Settings
from tests.support.commands import set_variables, variables_for

ROOT = Path(__file__).resolve().parents[1]
PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
# These install or start the product, which the other tests do in their own way.
NOT_RUN = re.compile(r"^make |docker compose", re.MULTILINE)


def examples(page, lake):
    found = re.findall(
        r"```(python|sh|cypher)\n(.*?)```", PAGES[page].read_text("utf-8"), re.DOTALL
    )
    return [
        (kind, code)
        for kind, code in found
        if not NOT_RUN.search(code) and ("tuesday-lake" in code) == lake
    ]


@pytest.fixture
def shell(serve_once, neo4j, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "seed").symlink_to(ROOT / "seed")

    def run(code, **more):
        more["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        script = code.replace("http://127.0.0.1:8000", serve_once.url).replace(
            "curl ", "curl -fsS --noproxy '*' "
        )
        done = subprocess.run(
            ["sh", "-ec", script],
            env=os.environ | variables_for(neo4j.connection, **more),
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, code + done.stderr
        return done.stdout

    return run


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page, lake=False)])
def test_examples_run(page, shell, cypher, neo4j, monkeypatch):
    set_variables(monkeypatch, neo4j.connection)
    scope = {}
    for kind, code in examples(page, lake=False):
        if kind == "python":
            exec(code, scope)
        elif kind == "sh":
            shell(code)
        else:
            for seed in set(re.findall("world-borders|world-languages|city-letters", code)):
                shell(f"metaplex seed {seed}")
            assert cypher(code)


def test_the_tuesday_lake_example_runs(shell, lake_folder):
    ((_, code),) = examples("trust.md", lake=True)
    assert '"kept":32,"gained":16,"lost":57' in shell(code, METAPLEX_SEED_DIR=lake_folder)


def test_every_option_setting_and_route_is_in_the_manual(api):
    routes = [
        re.sub(r".*\{name\}", "", path) for path in api.http.get("/openapi.json").json()["paths"]
    ]
    for page, wanted in (
        ("options.md", [f"`{name}`" for name in names(ReadOptions) + names(BuildOptions)]),
        ("deployment.md", [f"`{name.upper()}`" for name in Settings.model_fields]),
        ("rest.md", routes),
    ):
        assert [name for name in wanted if name not in PAGES[page].read_text("utf-8")] == []


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page].read_text("utf-8")
    ):
        path = PAGES[page].parent / (target or page)
        assert path.exists(), target
        titles = re.findall(r"^#+ (.*)", path.read_text("utf-8").lower(), re.M) if anchor else []
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", t).replace(" ", "-") for t in titles]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.slow
def test_the_notebook_runs_and_shows_a_summary_and_progress(neo4j, monkeypatch):
    set_variables(monkeypatch, neo4j.connection)
    notebook, shown = nbformat.read(ROOT / "examples" / "groups.ipynb", 4), []
    notebook.cells += map(
        nbformat.v4.new_code_cell,
        [
            "metaplex.build([(1, 2), (2, '<b>'), (1, '<b>')], rule='all')",
            "metaplex.runtime.terminal._QUIET_SECONDS = 0; _ = m.centrality('betweenness')",
        ],
    )

    class Watching(NotebookClient):
        def process_message(self, message, *rest):
            shown.append(message["content"].get("data", {}).get("text/html", ""))
            return super().process_message(message, *rest)

    Watching(notebook, resources={"metadata": {"path": ROOT / "examples"}}).execute()
    india = "Assamese · Bihari languages · Bengali · Dogri · English"  # The heaviest whole group.
    assert any("<td" in html and india in html for html in shown)
    assert "1 · 2 · &lt;b&gt;" in notebook.cells[-2].outputs[0]["data"]["text/html"]
    assert any(html.startswith("<progress") for html in shown)
    assert [output["data"]["text/html"] for output in notebook.cells[-1].outputs] == [""]
