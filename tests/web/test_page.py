"""The explorer in real headless Chromium. Any console error, or request elsewhere, fails a test."""

import shutil
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.graphs import (
    BOWTIE,
    BOWTIE_EDGES,
    BOWTIE_WEIGHTS,
    body,
    clustered,
)

MARKUP = "<img src=x onerror=alert(1)>"
EDGES = "from,to\n" + "".join(f"{u},{v}\n" for u, v in [*BOWTIE_EDGES, "aa"])
VERTICES = "id,label,age,mass\n" + "".join(
    f"{v},{MARKUP if v == 'b' else v * 3},1,{w}\n" for v, w in BOWTIE_WEIGHTS.items()
)
DROP = """files => {
  const dataTransfer = new DataTransfer();
  for (const [name, text] of files) dataTransfer.items.add(new File([text], name));
  document.querySelector("#drop").dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    found = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found)


@pytest.fixture
def page(browser):
    with browser.new_context(viewport={"width": 1280, "height": 800}) as context:
        opened, faults = context.new_page(), []
        opened.refusals = []
        opened.on("pageerror", faults.append)
        opened.on(
            "request",
            lambda r: urlsplit(r.url).hostname in ("127.0.0.1", None) or faults.append(r.url),
        )

        def note(message):
            expected = any(f"status of {status}" in message.text for status in opened.refusals)
            if message.type == "error" and not expected:
                faults.append(message.text)

        opened.on("console", note)
        yield opened
        assert faults == []


def test_from_dropped_files_to_an_explanation(page, serve_once, cypher):
    page.goto(f"{serve_once.url}/#new=1")
    expect(page.locator("#drop")).to_be_visible()
    page.evaluate(DROP, [["nodes.csv", VERTICES], ["bow tie.csv", EDGES]])
    expect(page.locator("#weight option")).to_have_text(
        ["Choose…", "age", "mass", "None: every vertex weighs 1"]
    )
    page.get_by_label("Weight column").select_option("mass")
    page.get_by_role("button", name="Build").click()

    expect(page.locator("#notices")).to_contain_text("Dropped 1 loop")
    expect(page.locator("#counts tbody tr").nth(2).locator("td")).to_have_text(
        ["triangles", "1", "2", "75.9%"]
    )
    expect(page.locator("#conservation")).to_contain_text(
        "✓ Weight is conserved. The vertices weigh 29"
    )
    expect(page.locator("#network circle")).to_have_count(5)
    page.locator("#network .admitted").click()
    expect(page.locator("#why")).to_contain_text("weighs 22, 7.5 more than the threshold 14.5")
    expect(page.locator("#why h2")).to_have_text(f"aaa · {MARKUP} · mmm")
    assert page.locator("main img").count() == 0
    link = page.get_by_role("link", name="Open in Neo4j Browser").get_attribute("href")
    assert len(cypher(parse_qs(urlsplit(link).query)["arg"][0])) == 1 + 3 + 6

    expect(page.locator("#network .rejected")).to_be_hidden()
    page.get_by_label("Show rejected candidates").check()
    page.locator("#network .rejected").click()
    expect(page.locator("#why")).to_contain_text("7.5 short of the threshold")
    page.get_by_label("Measure").select_option("harmonic")
    page.reload()
    expect(page.locator("#why h2")).to_have_text("mmm · xxx · yyy")
    expect(page.locator("#ranking th").last).to_have_text("Harmonic")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    assert download.value.path().read_text().count("\n") == 4


def test_by_keyboard_in_a_narrow_window(page, serve_once):
    serve_once.create("keys", BOWTIE)
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(f"{serve_once.url}/#m=keys")
    expect(page.locator("#network circle")).to_have_count(5)
    page.locator("#network").press("ArrowRight")
    expect(page.locator("#why h2")).to_have_text("a · b · m")
    page.keyboard.press("Escape")
    expect(page.locator("#why")).to_be_hidden()
    page.locator("#alpha").press("Home")
    expect(page.locator("#ranking tbody td:last-child")).to_have_text(["2", "2", "2"])
    page.locator("#ranking button").first.press("Enter")
    expect(page.locator("#ranking [aria-current=true]")).to_contain_text("a · b")
    expect(page.locator("#network circle.chosen")).to_have_count(2)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_large_metaplex_shows_its_strongest_part_and_finds_the_rest(page, serve_once):
    edges, weights = clustered(1500)
    serve_once.create("large", body([*edges, [0, "faint"]], weights | {"faint": 1e-9}))
    page.goto(f"{serve_once.url}/#m=large")
    expect(page.locator("#partial")).to_contain_text("its strongest part: 110 of 1,501 vertices")
    page.get_by_label("Find a vertex").fill("FAIN")
    page.keyboard.press("Enter")
    expect(page.locator("#partial")).to_contain_text("around your choice: 2 of")
    expect(page.locator("#network text.chosen")).to_have_text("faint")


def test_the_error_and_key_states(page, serve, neo4j):
    page.refusals += [401, 404, 422]
    page.goto(serve(neo4j.connection, METAPLEX_API_KEY="open sesame").url + "/#m=absent")
    for key, seen in (
        ("wrong", "That is not the key."),
        ("open sesame", "No metaplex is called 'absent'"),
    ):
        page.get_by_label("API key").fill(key)
        page.keyboard.press("Enter")
        expect(page.get_by_text(seen)).to_be_visible()
    page.evaluate("location.hash = 'new=1'")
    expect(page.locator("#options select")).not_to_have_count(0)
    page.evaluate(DROP, [["doubt.csv", "wer,wen\na,b\nb,c\nc,a\n"]])
    expect(page.locator("#upload-problem")).to_contain_text("Set header")
    page.locator("[name=header]").select_option("true")
    expect(page.locator("#preview")).to_contain_text("Edges: 3 rows")


def test_the_api_docs_work_offline(page, serve_once):
    page.goto(f"{serve_once.url}/docs")
    expect(page.get_by_text("/v1/uploads", exact=True)).to_be_visible()
