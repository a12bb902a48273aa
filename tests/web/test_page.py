"""Opening the page, and getting a network into it."""

from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from tests.support.graphs import BOWTIE, BOWTIE_EDGES, BOWTIE_WEIGHTS, body, clustered
from tests.support.marks import slow
from tests.support.pages import MARKUP, csv_of, drop, press

EDGES = "from,to\n" + "".join(f"{u},{v}\n" for u, v in [*BOWTIE_EDGES, "aa"])
VERTICES = "id,label,age,mass\n" + "".join(
    f"{v},{MARKUP if v == 'b' else v * 3},1,{w}\n" for v, w in BOWTIE_WEIGHTS.items()
)


@pytest.mark.slow
def test_from_an_empty_store_to_an_explanation_and_back(page, serve, tmp_path):
    """As `make run` does, the command starts a Neo4j of its own."""
    page.refusals += [422]
    page.goto(serve(METAPLEX_HOME=tmp_path / "home").url)
    expect(page.locator("#chooser")).to_be_hidden()
    drop(page, nodes=VERTICES, bowtie=EDGES)
    expect(page.get_by_label("Weight column", exact=True).locator("option")).to_have_text(
        ["Choose…", "age", "mass", "None"]
    )
    page.get_by_label("Weight column", exact=True).select_option("mass")
    expect(page.locator("#reading")).to_contain_text(
        "Read as 5 vertices and 6 edges.Dropped 1 loop"
    )
    press(page, "Build")

    expect(page.locator("#groups td")).to_have_text(["1", f"aaa · {MARKUP} · mmm", "3", "22"])
    page.locator("#network .admitted").click()
    expect(page.locator("#why")).to_contain_text(
        "weigh 22. That is 7.5 more than the threshold of 14.5"
    )
    expect(page.locator("#groups [aria-current=true]")).to_contain_text("aaa")
    assert page.locator("main img").count() == 0
    page.get_by_label("Show rejected candidates").check()
    page.locator("#network .rejected").click()
    expect(page.locator("#why")).to_contain_text("7.5 short of the threshold")
    press(page, "Summary")
    expect(page.locator("#counts tbody tr").nth(2).locator("td")).to_have_text(
        ["triangles", "1", "2", "76%"]
    )
    expect(page.locator("#conservation")).to_contain_text("conserved. The vertices weigh 29")
    press(page, "Central")
    page.locator("#measure").select_option("harmonic")
    page.reload()
    expect(page.locator("#why h2")).to_have_text("mmm · xxx · yyy")
    assert [row[3] for row in csv_of(page, "#ranking")][::4] == ["Harmonic"]

    press(page, "Take away")
    press(page, "Delete this metaplex…")
    press(page, "Keep it")
    press(page, "Delete this metaplex…")
    press(page, "Delete")
    expect(page.locator("#drop")).to_be_visible()
    expect(page.locator("#chooser")).to_be_hidden()


@pytest.mark.parametrize(
    ("files", "seen", "answers", "read"),
    [
        ({"e": "wer,wen\na,b\nb,c\nc,a\n"}, "Set “First row is a header”", {"First row is a header": "Yes"}, "3 vertices and 3 edges"),
        ({"e": "bay,kind,eater,meal,n\nx,Fish,Cod,Krill,4\nx,Fish,Cod,Eel,6\ny,Fish,Eel,Krill,1\n"}, "Set “One end” and “Other end”", {"One end": "eater", "Other end": "meal"}, "3 vertices and 3 edges"),
        *slow(({"e": "firm,port\n1,1\n2,1\n3,1\n3,2\n4,2\n"}, "use the same numbers", {"Two-mode data": "Link the first kind by what they share"}, "4 vertices and 4 edges")),
        *slow(({"e": "plant,bee,fly\nrose,1,0\nivy,2,3\n"}, "“Layout” to “Two kinds of thing”", {"Layout": "Two kinds of thing", "Rule": "Where weight gathers"}, "4 vertices and 3 edges")),
        *slow(({"e": "from,to,r\na,b,0.9\nb,c,-0.8\na,c,0.1\n"}, "negative weight", {"Ignore the links' signs": "Yes", "Weakest link to keep": "0.5"}, "3 vertices and 2 edges")),
        ({"e": "from,to\na,b\nb,c\n", "nodes": "id,mass\na,1\nb,2\nc,\n"}, "set “Missing weights”", {"Missing weights": "drop"}, "2 vertices and 1 edge"),
    ],
    ids=["header", "columns", "two-mode", "matrix", "cut-off", "missing"],
)  # fmt: skip
def test_each_ambiguity_in_a_file_has_a_control(page, serve_once, files, seen, answers, read):
    page.refusals += [422]
    page.goto(f"{serve_once.url}/#new=1")
    drop(page, **files)
    expect(page.locator("#upload")).to_contain_text(seen)
    assert "_" not in page.locator("#upload").inner_text()
    for label, answer in answers.items():
        control = page.locator("#upload").get_by_label(label, exact=True)
        expect(control).to_be_visible()
        if control.evaluate("one => one.tagName") == "SELECT":
            control.select_option(label=answer)
        else:
            control.fill(answer)
            control.blur()
    expect(page.locator("#reading")).to_contain_text(f"Read as {read}.")


def test_several_columns_can_name_an_event(page, serve_once):
    page.refusals += [422]
    page.goto(f"{serve_once.url}/#new=1")
    rows = "7,2024-03-01,a\n7,2024-03-01,b\n7,2024-03-09,c\n7,2024-03-09,d\n8,2024-03-01,a\n"
    drop(page, sales="member,date,item\n" + rows)
    expect(page.locator("#upload-problem")).to_contain_text("not clear")
    page.get_by_text("More options").click()
    page.get_by_label("Column of members", exact=True).select_option("item")
    expect(page.locator("#upload-problem")).to_contain_text("Set “Column of events”")
    page.get_by_label("Column of events", exact=True).select_option(["member", "date"])
    expect(page.locator("#reading")).to_contain_text("Read as 4 vertices and 2 edges.")


def test_the_options_of_counts_can_be_set(page, serve_once):
    page.refusals += [422]
    page.goto(f"{serve_once.url}/#new=1")
    jaccard = "from,to,weight\nAnn,Bo,1\nAnn,Cy,0.5\nBo,Cy,0.5\nCy,Di,0.5\n"
    drop(page, shared=jaccard, nodes="id,papers\nAnn,2\nBo,2\nCy,4\nDi,2\n")
    expect(page.locator("#reading")).to_contain_text("Read as 4 vertices")
    page.get_by_text("More options").click()
    page.get_by_label("Rule", exact=True).first.select_option("counts")
    page.get_by_label("Link measure", exact=True).select_option("jaccard")
    expect(page.locator("#reading")).to_contain_text("set “Pairs listed from” to 1")
    page.get_by_label("Pairs listed from", exact=True).fill("1")
    page.keyboard.press("Tab")
    expect(page.locator("#reading")).not_to_contain_text("assumed to be left out")
    press(page, "Build")
    expect(page.locator("#proved-title")).to_have_text("2 whole events proved")
    expect(page.locator("#chooser")).to_have_value("shared")  # It is stored now.
    options = serve_once.get("shared")["options"]
    assert (options["link_measure"], options["listed_from"]) == ("jaccard", 1)


def test_by_keyboard_in_a_narrow_window(page, serve_once, cypher):
    serve_once.create("keys", BOWTIE)
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(f"{serve_once.url}/#m=keys")
    expect(page.locator("#network circle")).to_have_count(5)
    page.locator("#network").press("ArrowRight")
    expect(page.locator("#why h2")).to_have_text("a · b · m")
    link = page.get_by_role("link", name="Open in Neo4j Browser").get_attribute("href")
    assert len(cypher(parse_qs(urlsplit(link).query)["arg"][0])) == 1 + 3 + 6
    page.keyboard.press("Escape")
    expect(page.locator("#why")).to_be_hidden()
    page.get_by_role("button", name="Central").press("Enter")
    page.locator("#alpha").press("Home")
    expect(page.locator("#ranking tbody td:last-child")).to_have_text(["2", "2", "2"])
    page.locator("#ranking button").first.press("Enter")
    expect(page.locator("#network circle.chosen")).to_have_count(2)
    page.locator("#slider").press("Home")
    expect(page.locator("#admitted")).to_contain_text("2 triangles of 2")
    for tab in page.locator("#tabs button").all():
        tab.press("Enter")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360


@pytest.mark.slow
def test_a_large_metaplex_shows_its_strongest_part_and_finds_the_rest(page, serve_once):
    edges, weights = clustered(6100)
    serve_once.create("large", body([*edges, [0, "faint"]], weights | {"faint": 1e-9}))
    page.goto(f"{serve_once.url}/#m=large")
    expect(page.locator("#partial")).to_contain_text("its strongest part: 300 of 6,101 vertices")
    page.get_by_label("Find a vertex").fill("FAIN")
    page.keyboard.press("Enter")
    expect(page.locator("#partial")).to_contain_text("around your choice: 2 of")
    expect(page.locator("#network text.chosen")).to_have_text("faint")


def test_the_key_an_unknown_name_and_an_edit_by_hand(page, serve, serve_once, neo4j, cypher):
    page.refusals += [401, 404, 409]
    build = serve_once.create("by hand", BOWTIE)["build"]
    cypher("MATCH (v:Vertex {build: $b, id: 'a'}) SET v.weight = 14", b=build)
    page.goto(serve(neo4j.connection, METAPLEX_API_KEY="open sesame").url + "/#m=absent")
    for key, seen in (
        ("wrong", "That is not the key."),
        ("open sesame", "No metaplex is called 'absent'"),
    ):
        page.get_by_label("API key").fill(key)
        page.keyboard.press("Enter")
        expect(page.get_by_text(seen)).to_be_visible()
    page.get_by_label("Stored metaplex").select_option("by hand")
    press(page, "Rebuild it from the edited graph")
    expect(page.locator("#groups td").last).to_have_text("24")


def test_the_api_docs_work_offline(page, serve_once):
    page.goto(f"{serve_once.url}/docs")
    expect(page.get_by_text("/v1/uploads", exact=True)).to_be_visible()
