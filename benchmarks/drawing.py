"""The explorer's drawing of 5,000 vertices: its layout, and its frames while the camera moves."""

import time
from typing import Any

import networkx as nx
import numpy as np

import metaplex
from benchmarks import service, storing
from benchmarks.timing import heading, row
from metaplex.figures.skeleton import skeleton
from scripts.chromium import chromium_path

_SIZES = (50, 5000)
_MOVES = 90
_RECORD_FRAMES = """() => {
  window.frameTimes = [];
  const note = (time) => frameTimes.push(time) && requestAnimationFrame(note);
  requestAnimationFrame(note);
}"""


def drawing() -> None:
    """The peer of the layout is igraph's. That of the frames is the same page with 50 vertices."""
    layout_time()
    with storing.throwaway_neo4j() as (connection, _), service.running(connection) as (client, _):
        frame_times(client)


def _teams(size: int) -> list[tuple[int, int]]:
    """Cliques of ten, with some of their edges moved to join them."""
    graph = nx.relaxed_caveman_graph(size // 10, 10, 0.08, seed=1)
    return [(one, other) for one, other in graph.edges if one != other]


def layout_time() -> None:
    """Processor time for communities and positions. Ours also parts the discs and lists groups."""
    import igraph

    heading("A layout of 5,000 vertices", "Ours, s", "igraph, s", "Ours / igraph")
    edges = _teams(5000)
    complex_ = metaplex.build(edges, max_dim=2)._complex
    graph = igraph.Graph(edges)
    start = time.process_time()
    skeleton(complex_)
    ours = time.process_time() - start
    graph.community_multilevel()
    graph.layout_fruchterman_reingold()
    peer = time.process_time() - start - ours
    row(ours, peer, ours / peer)


def frame_times(client: service.Client) -> None:
    """Milliseconds between frames in headless Chromium, under a real drag and a real wheel."""
    from playwright.sync_api import sync_playwright

    for size in _SIZES:
        request = {"name": f"teams-{size}", "edges": _teams(size), "options": {"max_dim": 2}}
        client.call("POST", "/v1/metaplexes", request | {"replace": True})
    heading("Frames, ms", "Vertices", "Move", "Median", "95th percentile", "Longest", "At rest")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path())
        for size in _SIZES:
            page = browser.new_page(viewport={"width": 1280, "height": 800})
            page.goto(f"http://127.0.0.1:{client.port}/#m=teams-{size}")
            page.locator("#network text").first.wait_for(timeout=120_000)
            page.wait_for_timeout(2000)
            page.evaluate(_RECORD_FRAMES)
            for move in (_pan, _zoom):
                page.locator("#network").hover()
                _frames_since_last(page)
                move(page)
                moving = _frames_since_last(page)
                page.wait_for_timeout(2000)
                redraw = _frames_since_last(page).max()
                row(size, move.__name__[1:], *np.percentile(moving, [50, 95, 100]), redraw)
            page.close()


def _frames_since_last(page: Any) -> Any:
    return np.diff(page.evaluate("frameTimes.splice(0)"))


def _pan(page: Any) -> None:
    page.mouse.down()
    page.mouse.move(1100, 550, steps=_MOVES // 2)
    page.mouse.move(900, 450, steps=_MOVES // 2)
    page.mouse.up()


def _zoom(page: Any) -> None:
    for _ in range(_MOVES):
        page.mouse.wheel(0, -6)
