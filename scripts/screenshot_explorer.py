"""Make docs/explorer.png again: `python -m scripts.screenshot_explorer [URL]`.

It needs a running service, by default that of `make run`. It stores Knuth's network of the
characters of Les Misérables, which comes with NetworkX, and deletes it afterwards.
"""

import sys
from pathlib import Path

import httpx
import networkx as nx
from playwright.sync_api import sync_playwright

from scripts.chromium import chromium_path

NAME = "les-miserables"
TARGET = Path(__file__).resolve().parents[1] / "docs" / "explorer.png"


def photograph(url: str) -> None:
    """Open the metaplex, choose the bishop's household, and save the page."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path())
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(f"{url}/#m={NAME}")
        page.locator("#network text").first.wait_for()
        page.locator("#groups tbody button", has_text="Myriel").first.click()
        page.mouse.move(0, 0)
        page.locator("#why h2").wait_for()
        page.wait_for_load_state("networkidle")
        page.wait_for_timeout(1500)  # The panels fade in.
        page.screenshot(path=TARGET)


def main(url: str = "http://127.0.0.1:8000") -> None:
    """Store the network for as long as the screenshot takes."""
    edges = list(nx.les_miserables_graph().edges(data="weight"))
    request = {"name": NAME, "edges": edges, "options": {"rule": "counts"}}
    with httpx.Client(base_url=f"{url}/v1", timeout=300, trust_env=False) as client:
        client.post("/metaplexes", json=request).raise_for_status()
        try:
            photograph(url)
        finally:
            client.delete(f"/metaplexes/{NAME}")


if __name__ == "__main__":
    main(*sys.argv[1:])
