"""From a file or an example to the table that says which groups there are, and how sure."""

import re
from itertools import pairwise

import networkx as nx
from playwright.sync_api import expect

from tests.support.graphs import BOWTIE
from tests.support.pages import csv_of, drop, press
from tests.support.running import path_of, until

COUNTS = "Source,Target,Weight\nAnn,Bo,4\nAnn,Cy,3\nBo,Cy,2\nCy,Di,1\n"
TOTALS = "id,papers\nAnn,5\nBo,4\nCy,4\nDi,1\n"


def test_counts_are_proposed_and_can_be_chosen_later_if_overruled(page, serve_once):
    page.goto(f"{serve_once.url}/#new=1")
    drop(page, overruled=COUNTS, nodes=TOTALS)
    expect(page.locator("#proposal")).to_contain_text(
        "Who met, from counts. The values of 'Weight'"
    )
    page.locator("#option-rule").select_option("mean")
    expect(page.locator("#preview")).to_contain_text("Weightkept for later")
    press(page, "Build")
    expect(page.locator("#rule [disabled]")).to_have_text(["Who met, from events (needs events)"])
    page.locator("#rule").select_option("counts")
    heads = ["#", "Group", "Size", "Met at least", "Probability"]
    expect(page.locator("#groups th")).to_have_text(heads)
    expect(page.locator("#groups td")).to_have_text(["1", "Ann · Bo · Cy", "3", "✓ twice", "100%"])
    assert csv_of(page, "#groups") == [heads, ["1", "Ann · Bo · Cy", "3", "2", "1"]]
    expect(page.locator("#assumptions")).to_contain_text("a pair with no link never met")


def test_the_slider_starts_from_what_is_stored_and_its_label_is_true(page, serve_once):
    edges = [list(edge) for edge in nx.les_miserables_graph().edges(data="weight")]
    serve_once.create("novel", {"edges": edges}, options={"rule": "counts", "max_dim": 2})
    page.goto(f"{serve_once.url}/#m=novel")

    def listed(label):
        expect(page.locator("#level")).to_have_text(label)
        expect(page.locator("#explore")).to_have_attribute("aria-busy", "false")
        rows = csv_of(page, "#groups")[1:]
        lowest = min(float(row[4]) for row in rows)
        expect(page.locator("#admitted")).to_contain_text(f"{len(rows)} whole groups")
        expect(page.locator("#admitted")).to_contain_text(f"lowest probability is {lowest:.0%}")
        return [set(row[1].split(" · ")) for row in rows]

    def step(key, level):
        page.locator("#slider").press(key)
        expect(page).to_have_url(re.compile(f"at={level}(&|$)"))

    groups = [listed("Best estimate")]
    step("Home", -1)
    groups.insert(0, listed("100% looser"))
    expect(page.locator("#tried")).to_contain_text(re.compile(r"[1-9]\d* groups? gained, 0 lost"))
    press(page, "Back to the stored one")
    step("ArrowRight", 0.05)
    groups.append(listed("5% stricter"))
    page.locator("#slider").fill("36")
    expect(page).to_have_url(re.compile("at=0.8"))
    groups.append(listed("80% stricter"))
    expect(page.locator("#tried")).to_contain_text(re.compile(r": 0 groups gained, [1-9]"))
    for looser, stricter in pairwise(groups):
        assert all(any(group <= other for other in looser) for group in stricter)


def test_under_the_papers_rule_the_parts_of_a_lost_group_are_not_gained(page, serve_once):
    """At 0.65, 79 facets of Les Misérables are new, but all except two lie in one of 0.59's."""
    edges = [list(edge) for edge in nx.les_miserables_graph().edges(data="weight")]
    serve_once.create("gathered", {"edges": edges}, options={"theta_factor": 0.59})

    def groups(**changes):
        items = serve_once.get("gathered", "/groups", limit=1000, **changes)["items"]
        return [set(item["vertices"]) for item in items]

    def outside(some, others):
        return sum(not any(group <= other for other in others) for group in some)

    before, after = groups(), groups(theta_factor=0.65)
    gained, lost = outside(after, before), outside(before, after)
    page.goto(f"{serve_once.url}/#m=gathered&tab=what-if&rule=mean&at=0.65")
    expect(page.locator("#tried")).to_contain_text(f": {gained} groups gained, {lost} lost")
    expect(page.locator("#effects")).to_contain_text("so a larger group can come while others go")

    press(page, "Summary")  # Its notices are those of the rule on show.
    expect(page.locator("#notices")).not_to_contain_text("of each vertex is not known")
    page.locator("#rule").select_option("counts")
    expect(page.locator("#notices")).to_contain_text("of each vertex is not known")
    expect(page.locator("#notices")).not_to_contain_text("look like counts")


def test_events_are_counted_tested_and_changed(page, serve_once):
    """Of a, b and c the p-value is 1/1810 with no other events: see docs/events.md."""
    baskets = [*["abc", "a", "b", "c"] * 4, "abcd"]
    rows = "".join(f"{order},{item}\n" for order, basket in enumerate(baskets) for item in basket)
    page.goto(f"{serve_once.url}/#new=1")
    drop(page, baskets="order_id,product\n" + rows)
    expect(page.locator("#proposal")).to_contain_text("Who met, from events")
    press(page, "Build")
    names = page.locator("#groups td:nth-child(2)")
    expect(page.locator("#groups th")).to_have_text(
        ["#", "Group", "Size", "Met", "Expected", "q-value"]
    )
    expect(names).to_have_text(["a · b · c · d"])
    expect(page.locator("#assumptions")).to_contain_text("assumes independent events")

    page.get_by_label("Highest q-value").select_option("0.05")
    expect(page.locator("#groups")).to_contain_text("None of them met more often")
    page.get_by_role("button", name="List the parts too").press("Enter")
    expect(names).to_have_text(["a · b · c"])
    names.get_by_role("button").press("Enter")
    expect(page.locator("#why")).to_contain_text("5 events held it")
    expect(page.locator("#why")).to_contain_text("0 · 4 · 8 · 12 · 16")
    page.get_by_label("Highest q-value").select_option("")
    page.get_by_label("Order", exact=True).select_option("q_value")
    expect(names).to_have_count(5)
    expect(names.first).to_have_text("a · b · c")

    page.get_by_label("Whole groups").check()
    page.locator("#slider").press("ArrowRight")
    expect(page.locator("#level")).to_have_text("Met at least twice")
    expect(names).to_have_text(["a · b · c"])
    expect(page.locator("#groups td").nth(3)).to_have_text("5 times")
    expect(page.locator("#tried")).to_contain_text("0 groups gained, 1 lost")
    press(page, "What if")
    page.get_by_label("Vertex", exact=True).fill("c")
    press(page, "Remove it")
    expect(page.locator("#admitted")).to_contain_text("0 groups")


def test_robustness_joins_the_table_until_the_metaplex_changes(page, serve_once):
    serve_once.create("joined", BOWTIE)
    page.goto(f"{serve_once.url}/#m=joined")
    press(page, "Would they survive errors in the weights?")
    page.get_by_label("Error, in %").fill("0")
    press(page, "Run robustness")
    press(page, "See them beside the groups")
    expect(page.locator("#groups td").nth(4)).to_have_text("100%")
    assert csv_of(page, "#groups")[0][3:] == ["Weight", "In, with errors", "In, if shuffled"]
    page.locator("#slider").press("ArrowLeft")
    expect(page.locator("#groups th")).to_have_count(4)


def test_an_example_is_one_key_away(page, serve_once):
    page.goto(f"{serve_once.url}/#new=1")
    expect(page.locator("#example-list b")).to_have_text(
        ["world-borders", "world-languages", "city-letters"]
    )
    page.get_by_role("button", name="world-borders").press("Enter")
    expect(page.locator("#groups tbody tr").first).to_contain_text(re.compile("China|India"))
    until(lambda: serve_once.http.get(path_of("world-borders")).is_success, every=0.2)
    expect(page.locator("#chooser")).to_have_value("world-borders")
    serve_once.http.delete(path_of("world-borders")).raise_for_status()  # Others seed their own.
