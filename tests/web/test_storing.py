"""The page shows a build at once, and says what becomes of storing it."""

import re
from itertools import combinations

import pytest
from playwright.sync_api import expect

from tests.support.graphs import BOWTIE_EDGES, BOWTIE_WEIGHTS, PAW
from tests.support.pages import drop, press
from tests.support.running import name_locked, path_of, problem

EDGES = "source,target\n" + "".join(f"{u},{v}\n" for u, v in BOWTIE_EDGES)
VERTICES = "id,weight\n" + "".join(f"{v},{weight}\n" for v, weight in BOWTIE_WEIGHTS.items())


def build_bowtie(page, served, name, replace=False):
    page.goto(f"{served.url}/#new=1")
    drop(page, nodes=VERTICES, bowtie=EDGES)
    expect(page.locator("#reading")).to_contain_text("5 vertices")
    page.locator("#name").fill(name)
    page.locator("#replace").set_checked(replace)
    press(page, "Build")
    expect(page.locator("#groups")).to_contain_text("a · b · m")
    expect(page.locator("#storing")).to_contain_text(f"“{name}” is not stored yet")


def test_the_view_is_kept_from_the_build_to_the_store(page, serve_once, neo4j):
    name = "soon/stored?"
    in_browser = page.get_by_role("link", name="Open in Neo4j Browser")
    with name_locked(neo4j.connection, name):
        build_bowtie(page, serve_once, name)
        page.locator("#groups tbody button").first.click()
        press(page, "Central")
        page.reload()
        expect(page.locator("#why")).to_contain_text("7.5 more than the threshold")
        expect(page.locator("#ranking tbody tr")).to_have_count(3)  # The triangle's sides.
        expect(page.get_by_role("progressbar", name="Progress of storing")).to_be_visible()
        expect(in_browser).to_have_count(0)
        problem(serve_once.http.get(path_of(name)), 404)
        early_link = page.url
        row = page.locator("#ranking tbody tr").first.element_handle()
    expect(page.locator("#storing")).to_contain_text("is stored")
    expect(page.locator("#chooser")).to_have_value(name)
    assert serve_once.get(name)["build"] in in_browser.get_attribute("href")
    assert row.is_visible()  # The very same element: nothing was loaded anew.
    stored_link = page.url
    assert ("job=" in early_link, "job=" in stored_link) == (True, False)

    page.goto(early_link)
    expect(page).to_have_url(stored_link)
    expect(page.locator("#why")).to_contain_text("7.5 more than the threshold")


@pytest.mark.slow
def test_it_can_be_deleted_only_once_it_is_stored(page, serve_once, neo4j):
    with name_locked(neo4j.connection, "short-lived"):
        build_bowtie(page, serve_once, "short-lived")
        press(page, "Take away")
        expect(page.locator("#delete")).to_be_disabled()
        expect(page.locator("#not-deletable")).to_be_visible()
    expect(page.locator("#delete")).to_be_enabled()
    expect(page.locator("#not-deletable")).to_be_hidden()


def test_a_cancel_is_said_and_leaves_the_old_metaplex(page, serve_once, neo4j):
    page.refusals += [409]
    serve_once.create("not-replaced", PAW)
    with name_locked(neo4j.connection, "not-replaced"):
        build_bowtie(page, serve_once, "not-replaced", replace=True)
        with page.expect_response(lambda reply: reply.request.method == "DELETE"):
            page.get_by_role("button", name="Cancel storing").press("Enter")
        expect(page.locator("#storing")).to_contain_text(re.compile("Cancelling|was cancelled"))
    expect(page.locator("#failure")).to_contain_text("was not stored. The job was cancelled")
    page.locator("#chooser").select_option("not-replaced")
    expect(page.locator("#groups")).to_contain_text("a · b · c")


@pytest.mark.slow
def test_a_failure_is_said_even_while_another_metaplex_is_on_show(page, serve_once, neo4j, cypher):
    serve_once.create("other", PAW)
    with name_locked(neo4j.connection, "raced") as rival:
        build_bowtie(page, serve_once, "raced")
        page.locator("#chooser").select_option("other")
        rival.run("MATCH (m:MetaplexHead {name: 'raced'}) SET m.build = 'first'")
        rival.commit()
    try:
        expect(page.locator("#storing")).to_contain_text(
            "was not stored. The name 'raced' is taken"
        )
    finally:
        cypher("MATCH (m:MetaplexHead {name: 'raced'}) DELETE m")
    expect(page.locator("#groups")).to_contain_text("a · b · c")
    press(page, "Dismiss")
    expect(page.locator("#storing")).to_be_empty()


def test_the_parts_are_shown_until_the_whole_groups_are_found(page, serve_once):
    star = [("hub", f"leaf {number}", 1) for number in range(3000)]
    team = [(u, v, 1) for u, v in combinations("abcde", 2)]
    totals = [{"id": vertex, "weight": 1} for vertex in "abcde"]
    totals += [{"id": leaf, "weight": 1} for _, leaf, _ in star] + [{"id": "hub", "weight": 3000}]
    options = {"rule": "counts", "max_dim": 2}
    serve_once.create(
        "star and team", {"vertices": totals, "edges": star + team, "options": options}
    )
    held = []
    page.route(re.compile(r"/groups\?.*whole=true"), lambda route: held.append(route))
    page.goto(f"{serve_once.url}/#m=star+and+team")
    expect(page.locator("#meanwhile")).to_contain_text("Still looking for the whole groups")
    expect(page.locator("#groups tbody tr")).to_have_count(10)  # The triangles among five.
    for route in held:
        route.continue_()
    expect(page.locator("#groups tbody tr")).to_have_count(1)
    expect(page.locator("#groups")).to_contain_text("a · b · c · d · e")
    expect(page.locator("#meanwhile")).to_have_count(0)
