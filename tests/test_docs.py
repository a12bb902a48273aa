"""The manual's examples run, and its tables and links keep up with the code."""

import doctest
import os
import re
import subprocess
import sys
from functools import partial
from pathlib import Path

import nbformat
import pytest
import yaml
from nbclient import NotebookClient

from metaplex import __version__
from metaplex.options import BuildOptions, ReadOptions, names
from metaplex.settings import Settings
from scripts import renew_docs
from scripts.renew_docs import BLOCK, NEEDS_NEO4J, NOT_RUN, ROOT, as_a_reader, commands_of
from tests.support.commands import set_variables, variables_for
from tests.support.marks import slow

PAGES = {
    path.name: path for path in [*renew_docs.PAGES, ROOT / "CHANGELOG.md", ROOT / "CONTRIBUTING.md"]
}
LAKE_PAGE = "tuesday-lake.md"
LARGE_PAGE = "neo4j.md"  # It stores 42,000 simplices.
RENEW = "If the new output is right, run `python -m scripts.renew_docs`."


def examples(page, lake=False):
    """A page's code blocks: either those that need Tuesday Lake's files, or the others."""
    return [
        (kind, code)
        for kind, code in BLOCK.findall(PAGES[page].read_text("utf-8"))
        if not NOT_RUN.search(code) and (page == LAKE_PAGE or "tuesday-lake" in code) == lake
    ]


def pages_that(need_neo4j):
    return [
        page
        for page in PAGES
        if examples(page)
        and any(NEEDS_NEO4J.search(code) for _, code in examples(page)) == need_neo4j
    ]


def run_script(script, **variables):
    variables["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["sh", "-ec", script], env=os.environ | variables, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, script + done.stderr
    return done.stdout


def check_session(session, scope):
    """Run a `pycon` block, whose output must be what it shows."""
    test = doctest.DocTestParser().get_doctest(session, scope, "the page", None, 0)
    runner, report = doctest.DocTestRunner(False, False, doctest.NORMALIZE_WHITESPACE), []
    failed, tried = runner.run(test, out=report.append, clear_globs=False)
    assert (failed, tried > 0) == (0, True), "".join(report) + RENEW
    scope |= test.globs


def check_examples(blocks, shell, cypher=None):
    scope = {}
    for kind, code in blocks:
        if kind == "python":
            exec(code, scope)
        elif kind == "pycon":
            check_session(code, scope)
        elif kind == "sh":
            shell(code)
        elif kind == "console":
            for command, shown in commands_of(code):
                assert shell(command).split() == shown.split(), RENEW
        else:
            for seed in set(re.findall("world-borders|world-languages|city-letters", code)):
                shell(f"metaplex seed {seed}")
            assert cypher(code)


@pytest.fixture
def folder(tmp_path):
    with as_a_reader(tmp_path):
        yield


@pytest.fixture
def shell(serve_once, neo4j, folder, monkeypatch):
    set_variables(monkeypatch, neo4j.connection)

    def run(code, **more):
        script = code.replace("http://127.0.0.1:8000", serve_once.url)
        script = script.replace("curl ", "curl -fsS --noproxy '*' ")
        return run_script(script, **variables_for(neo4j.connection, **more))

    return run


@pytest.mark.parametrize("page", pages_that(need_neo4j=False))
def test_examples_on_files_show_their_real_output(page, folder):
    check_examples(examples(page), run_script)


@pytest.mark.parametrize(
    "page", [*sorted(set(pages_that(need_neo4j=True)) - {LARGE_PAGE}), *slow(LARGE_PAGE)]
)
def test_examples_with_neo4j_show_their_real_output(page, shell, cypher):
    check_examples(examples(page), shell, cypher)


def test_the_tuesday_lake_tutorial_shows_its_real_output(shell, lake_folder):
    check_examples(examples(LAKE_PAGE, lake=True), partial(shell, METAPLEX_SEED_DIR=lake_folder))


def test_the_tuesday_lake_example_runs(shell, lake_folder):
    ((_, code),) = examples("trust.md", lake=True)
    assert '"kept":32,"gained":16,"lost":57' in shell(code, METAPLEX_SEED_DIR=lake_folder)


def test_stale_output_is_noticed():
    with pytest.raises(AssertionError, match="renew_docs"):
        check_session(">>> 1 + 1\n3\n", {})


def test_the_version_is_the_same_everywhere():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    newest = re.search(r"^## (\d\S*)", PAGES["CHANGELOG.md"].read_text("utf-8"), re.M)[1]
    assert citation["version"] == newest == __version__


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
