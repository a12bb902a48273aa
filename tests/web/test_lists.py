"""The page's lists of rules, measures and formats are those of the registries."""

from playwright.sync_api import expect

from metaplex.registry import EXPORT_FORMATS, INPUT_FORMATS, MEASURES, RULES
from tests.support.graphs import BOWTIE


def titles(registry):
    return list(registry.titles().values())


def test_the_controls_list_what_is_registered(page, serve_once):
    serve_once.create("lists", BOWTIE)
    page.goto(f"{serve_once.url}/#m=lists&tab=take")
    expect(page.locator("#exports button")).to_have_text(titles(EXPORT_FORMATS))
    # The bowtie has neither counts nor events, which the last two rules say.
    needs = {"counts": " (needs pair counts)", "observed": " (needs events)"}
    rules = [title + needs.get(name, "") for name, title in RULES.titles().items()]
    expect(page.locator("#rule option")).to_have_text(rules)
    expect(page.locator("#measure option")).to_have_text(titles(MEASURES))
    page.get_by_role("link", name="Add a network").click()
    # The first choice of an upload's option leaves it unset.
    expect(page.locator("#option-rule option + option")).to_have_text(titles(RULES))
    expect(page.locator("#option-input_format option + option")).to_have_text(titles(INPUT_FORMATS))
