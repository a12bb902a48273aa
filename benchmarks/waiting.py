"""What a person waits for: a small command, and the explorer's slider and first groups."""

import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import psutil
from playwright.sync_api import Page, sync_playwright

import metaplex
from benchmarks import networks, service, storing
from benchmarks.recorded import CooccurrenceCounts
from benchmarks.rules import event_sets
from benchmarks.timing import heading, row, timed
from scripts.chromium import chromium_path

_SEEDS = Path(__file__).resolve().parents[1] / "seed"
_EXAMPLES = {
    name: (_SEEDS / name / "edges.csv", "--vertices", _SEEDS / name / "vertices.csv")
    for name in ("world-borders", "world-languages")
} | {"city-letters": (_SEEDS / "city-letters" / "events.csv", "--item", "letters")}


def _seconds(*arguments: str | Path) -> float:
    run = partial(subprocess.run, [sys.executable, *arguments], capture_output=True, check=True)
    return timed(run, 7)[0]


def command() -> None:
    """Whole processes, best of seven, on the world's borders; with bytecode, as pip leaves it."""
    compileall.compile_dir(Path(metaplex.__file__).parent, quiet=1)
    heading("A warm command", "Command", "Ours, s", "import pandas, s", "Ours / pandas")
    files = _EXAMPLES["world-borders"]
    for name, *more in (["summary"], ["centrality", "--measure", "harmonic"]):
        ours = _seconds("-m", "metaplex", name, *files, *more)
        peer = _seconds("-c", "import pandas")
        row(name, ours, peer, ours / peer)


def first_command() -> None:
    """A command with no kernel compiled, beside the same with all of them; best of three each.

    The background compiler is ended after each first run, so that it slows no later one.
    """
    compileall.compile_dir(Path(metaplex.__file__).parent, quiet=1)
    subprocess.run([sys.executable, "-m", "metaplex", "warm"], check=True)
    heading("A first command", "Example", "Command", "First, s", "Compiled, s", "First / compiled")
    for example, files in _EXAMPLES.items():
        for question in ("centrality --measure harmonic", "groups --rule counts"):
            if example == "world-borders" and "counts" in question:
                continue  # It has no counts.
            arguments = [sys.executable, "-m", "metaplex", *question.split(), *files]
            first = min(_seconds_with_empty_cache(arguments) for _ in range(3))
            compiled = timed(partial(subprocess.run, arguments, capture_output=True), 3)[0]
            row(example, question, first, compiled, first / compiled)


def _seconds_with_empty_cache(arguments: list[Any]) -> float:
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        run = partial(subprocess.run, arguments, env=environment, capture_output=True, check=True)
        seconds = timed(run)[0]
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                if process.environ().get("NUMBA_CACHE_DIR") == cache:
                    process.kill()
    return seconds


def slider() -> None:
    """Medians over new thresholds. A move is all that the page asks for, one after the other.

    The baseline is a build from arrays, and a first drawing of the stored result.
    """
    heading("A move of the slider", "Network", "Move, s", "Build, s", "Drawing, s", "Move / both")
    name = networks.NAMES[0]
    arrays = networks.arrays(name)
    path = "/v1/metaplexes/"
    timings = []
    with storing.throwaway_neo4j() as (connection, _), service.running(connection) as (client, _):

        def move(factor: float) -> None:
            for route in ("variant?whole=true&limit=20&", "groups?limit=20&", "skeleton?"):
                client.call("GET", f"{path}{name}/{route}theta_factor={factor}")

        client.call("POST", path[:-1], service.body(name, arrays))
        for factor in (0.5, 0.6, 0.7, 0.8, 0.9, 1.1, 1.3, 1.5, 2.0):
            stored = service.body("baseline", arrays) | {"options": {"theta_factor": factor}}
            client.call("POST", path[:-1], stored)
            drawing = timed(partial(client.call, "GET", f"{path}baseline/skeleton"))[0]
            build = timed(partial(arrays.build, theta_factor=factor))[0]
            timings.append((timed(partial(move, factor))[0], build, drawing))
    moved, build, drawing = map(statistics.median, zip(*timings, strict=True))
    row(name, moved, build, drawing, moved / (build + drawing))


def first_groups() -> None:
    """From a press of Build to the table of groups, in Chromium, and then to the stored metaplex.

    The baseline is the library's build from the same files. The target is twice that, plus 2 s.
    """
    columns = "Build, s", "Its whole groups, s", "Groups on the page, s", "Stored, s"
    heading("The first groups on the page", "Data", "Rule", *columns, "Page / target")
    datasets = event_sets()
    name = "threads-ask-ubuntu" if "threads-ask-ubuntu" in datasets else next(iter(datasets))
    with (
        tempfile.TemporaryDirectory() as folder,
        storing.throwaway_neo4j() as (connection, _),
        service.running(connection) as (client, _),
        sync_playwright() as playwright,
    ):
        edges, totals, events = (Path(folder, f"{stem}.csv") for stem in ("e", "totals", "events"))
        counts = CooccurrenceCounts.of(datasets[name])
        counts.edges.to_csv(edges, index=False)
        counts.vertices.to_csv(totals, index=False)
        members = (";".join(map(str, event)) for event in datasets[name])
        events.write_text("\n".join(["members", *members]))
        page = playwright.chromium.launch(executable_path=chromium_path()).new_page()
        page.set_default_timeout(900_000)
        cases = {"observed": [events], "counts": [edges, totals], "mean": [edges, totals]}
        for rule, files in cases.items():
            options: dict[str, Any] = {"rule": rule}
            build, m = timed(partial(metaplex.build, *files, **options), 2)
            search = timed(partial(m.groups, whole=True))[0]
            page.goto("about:blank")
            page.goto(f"http://127.0.0.1:{client.port}/#new=1")
            shown, stored = _build_on_page(page, files, rule)
            row(name, rule, build, search, shown, stored, shown / (2 * build + 2))


def _build_on_page(page: Page, files: list[Path], rule: str) -> tuple[float, float]:
    """The seconds until groups are shown, and until the metaplex is stored."""
    page.locator("#option-rule").wait_for(state="attached")
    for field, file in zip(("#edges-file", "#vertices-file"), files, strict=False):
        page.set_input_files(field, file)
        page.select_option("#option-rule", rule)
        page.locator("#build:enabled").wait_for()
    page.fill("#name", rule)
    page.click("#build")
    started = time.perf_counter()
    page.wait_for_function("() => document.querySelector('#groups tbody tr')", polling=20)
    shown = time.perf_counter() - started
    page.wait_for_function("() => !location.hash.includes('job=')", polling=200)
    return shown, time.perf_counter() - started
