"""The questions that the page answers about one metaplex."""

import json
import re
from itertools import combinations
from urllib.parse import parse_qs, urlsplit
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

import metaplex
from tests.support.events import TEAMS, UNPROVED, co_occurrences
from tests.support.graphs import BOWTIE, BOWTIE_EDGES, BOWTIE_WEIGHTS, body, clustered, counts
from tests.support.pages import MARKUP, csv_of, downloaded, press

# Given: a group of four with 4 x 100, and fourteen triangles that weigh 3 x 14, 3 x 13, ...
SEPARATE = {
    "simplices": [list("wxyz"), *([f"t{at}{end}" for end in "abc"] for at in range(14))],
    "vertices": [
        *({"id": id_, "weight": 100} for id_ in "wxyz"),
        *({"id": f"t{at}{end}", "weight": 14 - at} for at in range(14) for end in "abc"),
    ],
}
LABELLED = BOWTIE | {
    "vertices": [
        v | {"label": MARKUP if v["id"] == "a" else v["id"].upper()} for v in BOWTIE["vertices"]
    ]
}


@pytest.fixture
def opened(page, serve_once):
    def open_(name, graph, more="", **fields):
        serve_once.create(name, graph, **fields)
        page.goto(f"{serve_once.url}/#m={name}{more}")
        expect(page.locator("#network circle").first).to_be_visible()

    return open_


def slide(page, stop):
    page.locator("#slider").fill(str(stop))


def test_the_groups_come_first_and_follow_the_drawing(page, opened):
    opened("separate", SEPARATE)
    rows = page.locator("#groups tbody tr")
    expect(rows.first.locator("td")).to_have_text(["1", "w · x · y · z", "4", "400"])
    expect(page.locator("#slider")).to_be_hidden()
    expect(page.locator("#rule option:enabled")).to_have_text(["As given", "Who met, from events"])
    rows.first.click()
    expect(page.locator("#network .larger.chosen")).to_have_count(1)
    expect(page.locator("#why")).to_contain_text("No larger group contains it")
    page.locator("#network .admitted", has_text="t12a").click()
    expect(page.locator("#groups [aria-current=true] td")).to_have_text(
        ["14", "t12a · t12b · t12c", "3", "6"]
    )
    page.get_by_label("Search by member").fill("T1")
    expect(rows.locator("td:first-child")).to_have_text(["3", "12", "13", "14", "15"])
    page.get_by_label("Search by member").fill("")
    expect(rows).to_have_count(10)
    assert len(csv_of(page, "#groups")) == 1 + 15
    page.get_by_label("Size").select_option("4")
    expect(rows).to_have_count(1)


def test_under_counts_it_shows_probabilities_proofs_and_events(page, opened):
    vertices = [{"id": id_, "weight": total} for id_, total in dict(Ann=5, Bo=4, Cy=3).items()]
    graph = {"vertices": vertices, "edges": [["Ann", "Bo", 4], ["Ann", "Cy", 3], ["Bo", "Cy", 2]]}
    opened("met", graph, options={"rule": "counts"})
    expect(page.locator("#groups td")).to_have_text(["1", "Ann · Bo · Cy", "3", "✓ twice", "100%"])
    page.get_by_text("3 whole events proved").click()
    press(page.locator("#events"), "Ann · Bo · Cy")
    expect(page.locator("#why")).to_contain_text("so at least 2 held all three")
    slide(page, 24)
    expect(page.locator("#level")).to_have_text("20% stricter")
    expect(page.locator("#tried")).to_contain_text("0 groups gained, 0 lost")


def test_under_counts_the_groups_are_whole_unless_simplices_are_asked_for(page, opened, cypher):
    opened("teams", body(*co_occurrences(TEAMS)), options={"rule": "counts", "max_dim": 2})
    names = page.locator("#groups td:nth-child(2)")
    expect(names).to_have_text(["a · b · c · d · e", "e · f · g"])
    assert [row[:3] for row in csv_of(page, "#groups")[1:]] == [
        ["1", "a · b · c · d · e", "5"],
        ["2", "e · f · g", "3"],
    ]
    names.first.click()
    expect(page.locator("#why")).to_contain_text("A proved whole group. They all met once.")
    expect(page.locator("#why")).to_contain_text("It ranks 1, has 5 members and weighs 5.5")
    expect(page.locator("#network circle.chosen")).to_have_count(5)
    link = page.get_by_role("link", name="Open in Neo4j Browser").get_attribute("href")
    assert len(cypher(parse_qs(urlsplit(link).query)["arg"][0])) == 5
    page.get_by_label("Number of members").fill("3")
    page.keyboard.press("Enter")
    expect(names).to_have_text(["e · f · g"])

    page.get_by_label("Whole groups").uncheck()
    expect(names).to_have_count(10)
    assert len(csv_of(page, "#groups")) == 1 + 10 + 1
    press(page.locator("#groups"), "a · b · c")
    expect(page.locator("#why")).to_contain_text("part of the whole group a · b · c · d · e")
    press(page, "Take away")
    exported = json.loads(downloaded(page, page.locator("#group-exports"), "JSON"))
    assert [group["dim"] for group in exported] == [4, 2]


def test_a_group_of_more_than_can_be_explained_can_be_chosen(page, opened):
    members = [f"m{number:03}" for number in range(120)]
    graph = body(*co_occurrences([members]))
    opened("crowd", graph, options={"rule": "counts", "max_dim": 1})
    expect(page.locator("#groups td").nth(1)).to_contain_text("m005 and 114 more")
    assert csv_of(page, "#groups")[1][1] == " · ".join(members)
    page.locator("#groups tbody button").click()
    expect(page.locator("#why")).to_contain_text("has 120 members and weighs 120")
    expect(page.locator("#groups [aria-current=true]")).to_have_count(1)


def test_estimated_events_are_shown_on_request(page, opened):
    opened("unproved", body(*UNPROVED), options={"rule": "counts"})
    page.get_by_text("0 whole events proved").click()
    page.get_by_label("Estimate the rest").check()
    expect(page.locator("#proved-title")).to_contain_text("proved or estimated")
    page.reload()
    expect(page.locator("#events th").last).to_have_text("Probability")
    assert {row[3] for row in csv_of(page, "#events")[1:]} == {"0"}


def test_the_threshold_moves_and_nothing_is_stored_until_it_is_saved(page, opened, serve_once):
    page.refusals += [422]
    opened("sliding", BOWTIE)
    expect(page.locator("#curve")).to_contain_text("from 2 at 0.12 to 0 at 8")
    held = []
    page.route(re.compile("theta_factor=8"), lambda route: held.append(route))
    slide(page, 48)
    expect(page).to_have_url(re.compile("at=8"))
    slide(page, 8)  # A quarter of 14.5 lets in mxy, which has 7.
    expect(page.locator("#groups tbody tr")).to_have_count(2)
    with page.expect_response(re.compile("skeleton.*theta_factor=8")):
        for route in held:
            route.continue_()
    page.wait_for_timeout(200)
    expect(page.locator("#network .admitted")).to_have_count(2)
    assert (len(held), counts(serve_once.get("sliding"))) == (4, [5, 6, 1])
    page.reload()
    expect(page.locator("#level")).to_have_text("Threshold × 0.25")
    expect(page.locator("#tried")).to_contain_text("1 group gained, 0 lost")
    expect(page.locator("#rule [value=counts]")).to_be_disabled()
    page.goto(f"{serve_once.url}/#m=sliding&rule=counts")
    expect(page.locator("#trouble")).to_contain_text("needs each edge's count")
    page.go_back()
    press(page, "Save as…")
    page.get_by_label("New name").fill("slid")
    page.keyboard.press("Enter")
    expect(page).to_have_url(re.compile("#m=slid$"))
    saved = serve_once.get("slid")
    assert (counts(saved), saved["options"]["theta_factor"]) == ([5, 6, 2], 0.25)


def test_how_sure_and_a_cancelled_job(page, opened, serve_once, write):
    opened("sure", LABELLED, "&tab=sure")
    page.get_by_label("one group a row").set_input_files(write(f"{MARKUP},B,M\n", "known.csv"))
    press(page, "Score")
    expect(page.locator("#scores")).to_contain_text(
        "F1 of 1 out of 1. Taking every triangle scores 0.667"
    )
    page.get_by_label("Error, in %").fill("0")
    press(page, "Run robustness")
    expect(page.locator("#stability td").nth(2)).to_have_text("100%")
    opened("long", body(*clustered(300)), "&tab=sure")
    page.get_by_label("Runs").fill("100000")
    with page.expect_response(re.compile("robustness")) as accepted:
        press(page, "Run robustness")
    expect(page.locator("#stability progress[value]")).to_be_visible()
    press(page, "Cancel")
    expect(page.locator("#stability")).to_have_text("Cancelled.")
    assert serve_once.http.get(accepted.value.headers["location"]).json()["state"] == "cancelled"


def test_what_if_and_compare(page, opened, serve_once):
    opened("before", BOWTIE, "&tab=what-if")
    page.get_by_label("Vertex", exact=True).fill("x")
    page.get_by_label("New weight").fill("40")
    press(page, "Change its weight")
    expect(page.locator("#changes")).to_contain_text("x weighs 40 instead of 2")
    expect(page.locator("#effects td:first-child")).to_have_text(["m · x · y", "a · b · m"])
    press(page, "Undo")
    page.locator("#network circle", has_text="a: 12").click()
    press(page, "Try without it")
    expect(page.locator("#network circle")).to_have_count(4)
    expect(page.locator("#effects .lost")).to_contain_text("Lost: 1 group")

    serve_once.create("after", body([*combinations("mxy", 2), "xz"], dict(m=5, x=5, y=5, z=1)))
    page.goto(f"{serve_once.url}/#m=before&tab=compare")
    page.reload()
    page.get_by_label("Compare with").select_option("after")
    expect(page.locator("#other-network circle")).to_have_count(4)
    expect(page.locator("#differences tbody tr").nth(2).locator("td")).to_have_text(
        ["triangles", "1", "1", "0", "1", "1"]
    )
    expect(page.locator("#differences .gained")).to_contain_text("m · x · y")


def test_what_is_taken_away_is_what_is_shown_and_text_stays_text(page, opened, write):
    opened("taken", LABELLED, "&rule=mean&at=0.25")
    assert csv_of(page, "#groups")[1] == ["1", f"'{MARKUP} · B · M", "3", "22"]
    press(page, "Take away")
    for label in ("CSV", "GraphML", "HIF", "JSON", "Parquet"):
        assert counts(metaplex.build(write(downloaded(page, page, label), "taken"))) == [5, 6, 2]
    svg = ElementTree.fromstring(downloaded(page, page, "SVG"))
    texts = [node.text for node in svg.iterfind(".//{*}text")]
    assert {"admitted group", "size: weight", "M", MARKUP[:25] + "…"} <= set(texts)
    assert (len(svg.findall(".//{*}polygon")), svg.find(".//{*}img")) == (2, None)
    png = downloaded(page, page, "PNG")
    assert (png[1:4], int.from_bytes(png[16:20])) == (b"PNG", 3 * int(svg.get("width")))


def test_numbers_are_short_and_whole_on_hover(page, opened):
    weights = {id_: weight * 34_484_665.125 for id_, weight in BOWTIE_WEIGHTS.items()}
    opened("millions", body(BOWTIE_EDGES, weights))
    weight = page.locator("#groups td span").last
    expect(weight).to_have_text("759 million")
    assert json.loads(weight.get_attribute("title").replace(",", "")) == 22 * 34_484_665.125
