"""Run the manual's examples, and renew the output and the figures that it shows.

    python -m scripts.renew_docs                       all that shows output, and the notebook
    python -m scripts.renew_docs docs/tuesday-lake.md  only some

A PNG file that an example writes goes to docs/images/ if its page shows it. Read the diff
afterwards: the text around an example may need to change too. tests/test_docs.py fails while any
output is stale.
"""

import doctest
import io
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, chdir, contextmanager, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import quote

import pandas as pd
from PIL import Image

from metaplex.settings import Settings
from metaplex.store.local.server import LocalNeo4j
from scripts.chromium import chromium_path

ROOT = Path(__file__).resolve().parents[1]
IMAGES = ROOT / "docs" / "images"
NOTEBOOK = ROOT / "examples" / "groups.ipynb"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"```(python|pycon|sh|console|cypher)\n(.*?)```", re.DOTALL)
# These install or start the product, which the tests do in their own way.
NOT_RUN = re.compile(r"^(make|pip|metaplex serve)\b|docker compose", re.MULTILINE)
NEEDS_NEO4J = re.compile(r"curl |MATCH |neo4j|\.save\(|metaplex[ .](seed|load|save|annotate)\b")
BROWSER_IMAGE = "teams-in-browser.png"


@contextmanager
def as_a_reader(folder: Path) -> Iterator[None]:
    """Work in an empty folder that has the repository's data, with a wide terminal."""
    for name in ("seed", "examples"):
        shutil.copytree(ROOT / name, folder / name)
    display = ("display.width", 120, "display.max_columns", None, "display.max_colwidth", 50)
    with chdir(folder), pd.option_context(*display):
        yield


def commands_of(session: str) -> list[tuple[str, str]]:
    """Each command of a `console` block, with the output that is shown under it."""
    return re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", session, re.MULTILINE)


def renew_page(page: Path, neo4j: LocalNeo4j | None) -> None:
    """Run a page from top to bottom, and write down what each example shows."""
    scope: dict[str, Any] = {}

    def renew_block(block: re.Match[str]) -> str:
        kind, code = block.groups()
        if NOT_RUN.search(code) or "curl " in code:
            return block[0]
        if kind == "python":
            exec(code, scope)
        elif kind == "pycon":
            code = _python_session(code, scope)
        elif kind == "sh":
            _shell(code)
        elif kind == "console":
            code = "".join(f"$ {line}\n{_shell(line)}" for line, _ in commands_of(code))
        elif neo4j and BROWSER_IMAGE in text and "RETURN path" in code:
            _photograph_browser(neo4j, code)
        return f"```{kind}\n{code}```"

    text = page.read_text("utf-8")
    with TemporaryDirectory() as folder, as_a_reader(Path(folder)):
        page.write_text(BLOCK.sub(renew_block, text), "utf-8")
        for image in Path().glob("*.png"):
            if f"images/{image.name}" in text:
                _keep_small(image)


def renew_notebook() -> None:
    """Run the notebook, and save it with its output and without the times of the run."""
    import nbformat
    from nbclient import NotebookClient

    notebook = nbformat.read(NOTEBOOK, 4)
    resources = {"metadata": {"path": NOTEBOOK.parent}}
    NotebookClient(notebook, resources=resources, record_timing=False).execute()
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if not _is_progress(output)]
    nbformat.write(notebook, NOTEBOOK)


def _keep_small(path: Path) -> None:
    """Copy a figure at a screen's size, with a palette, since each version stays in the history."""
    with Image.open(path) as image:
        image.thumbnail((1600, 1600))
        image.convert("RGB").quantize(256).save(IMAGES / path.name, optimize=True)


def _is_progress(output: Any) -> bool:
    """A progress bar leaves an empty display behind."""
    return bool(output.get("data", {}).get("text/html") == "")


def _python_session(session: str, scope: dict[str, Any]) -> str:
    lines = []
    for example in doctest.DocTestParser().get_examples(session):
        first, *rest = example.source.splitlines()
        with redirect_stdout(io.StringIO()) as shown:
            exec(compile(example.source, "<manual>", "single"), scope)
        lines += [f">>> {first}", *(f"... {line}" for line in rest)]
        lines += shown.getvalue().splitlines()
    return "".join(f"{line.rstrip()}\n" for line in lines)


def _shell(script: str) -> str:
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    output = subprocess.check_output(["sh", "-ec", script], env=os.environ | {"PATH": path})
    return "".join(f"{line.rstrip()}\n" for line in output.decode().splitlines())


def _photograph_browser(neo4j: LocalNeo4j, query: str) -> None:
    """Sign in to Neo4j Browser, run a query, and save a picture of its graph."""
    from playwright.sync_api import sync_playwright

    # Browser would fetch guides and send telemetry, so let it reach only our own server.
    offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=[offline])
        page = browser.new_page(viewport={"width": 1300, "height": 900})
        page.set_default_timeout(120_000)
        page.goto(f"{neo4j.browser_url}&cmd=edit&arg={quote(query.strip())}")
        page.get_by_test_id("username").fill(neo4j.connection.username)
        page.get_by_test_id("password").fill(neo4j.connection.password or "")
        page.get_by_test_id("connect").click()
        page.get_by_text("You are connected").first.wait_for()
        page.get_by_test_id("editor-Run").first.click()
        page.locator("g.node").first.wait_for()
        page.wait_for_timeout(5000)  # The layout settles.
        page.get_by_test_id("frame").first.screenshot(path=BROWSER_IMAGE)


def main(paths: list[Path]) -> None:
    """Renew some pages, with a throwaway Neo4j if any of them needs one."""
    IMAGES.mkdir(exist_ok=True)
    with ExitStack() as stack:
        neo4j = None
        if any(map(_needs_neo4j, paths)):
            home = Path(stack.enter_context(TemporaryDirectory()))
            neo4j = stack.enter_context(LocalNeo4j(Settings(metaplex_home=home), (0, 0)))
            uri, username, password, _ = neo4j.connection
            os.environ.update(NEO4J_URI=uri, NEO4J_USERNAME=username, NEO4J_PASSWORD=password or "")
            os.environ["NEO4J_DATABASE"] = "neo4j"
        for path in paths:
            print(path.relative_to(ROOT), flush=True)
            if path == NOTEBOOK:
                renew_notebook()
            else:
                renew_page(path, neo4j)


def _needs_neo4j(path: Path) -> bool:
    blocks = BLOCK.findall(path.read_text("utf-8"))
    return path == NOTEBOOK or any(NEEDS_NEO4J.search(code) for _, code in blocks)


if __name__ == "__main__":
    showing = [page for page in PAGES if re.search("```(pycon|console)", page.read_text("utf-8"))]
    main([Path(name).resolve() for name in sys.argv[1:]] or [*showing, NOTEBOOK])
