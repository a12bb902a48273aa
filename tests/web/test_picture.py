"""The drawing, measured as the browser lays it out, and the files that it is saved as."""

import io
from itertools import combinations

import numpy as np
import pytest
from PIL import Image, ImageColor
from playwright.sync_api import expect

from tests.support.graphs import BOWTIE, body, clustered
from tests.support.marks import slow
from tests.support.pages import downloaded, press
from tests.support.pictures import NETWORKS, assert_legible, case, overlaps

MEASURE = """root => {
  const boxOf = (node) => node.getBoundingClientRect();
  const discs = [...root.querySelectorAll("circle")];
  return {
    discs: discs.map(boxOf).map(({x, y, width}) => [x + width / 2, y + width / 2, width / 2]),
    fills: discs.map((disc) => getComputedStyle(disc).fill),
    boxes: [...root.querySelectorAll("text")].map((text) => {
      const {left, top, right, bottom} = boxOf(text);
      return [text.textContent, [left, top, right, bottom]];
    }),
  };
}"""


def measured(locator):
    found = locator.evaluate(MEASURE)
    return found["discs"], dict(found["boxes"]), found["fills"]


def show(page, served, name, graph, more="", **options):
    served.create(name, graph, options=options)
    page.goto(f"{served.url}/#m={name}{more}")
    expect(page.locator("#network text").first).to_be_visible()


@pytest.mark.parametrize("name", [NETWORKS[0], *slow(*NETWORKS[1:])])
def test_nothing_overlaps_and_the_top_ten_are_labelled(page, serve_once, request, name):
    network = case(name, request)
    importance = network.importance()
    show(page, serve_once, f"drawn-{name}", network.body(), "&tab=take", rule=network.rule)
    svg, png = downloaded(page, page, "SVG"), downloaded(page, page, "PNG")
    assert_legible(*measured(page.locator("#network"))[:2], importance)
    page.set_viewport_size({"width": 360, "height": 700})
    press(page, "Fit")
    assert_legible(*measured(page.locator("#network"))[:2], importance)

    viewer = page.context.new_page()
    viewer.set_content(f"<body style='margin: 0'>{svg.decode()}")
    discs, boxes, fills = measured(viewer.locator("svg svg"))
    assert_legible(discs, boxes, importance)

    # The PNG has each disc, in its colour, and each label's ink just where the SVG has them.
    pixels = np.array(Image.open(io.BytesIO(png)).convert("RGB"))
    centres = [tuple(pixels[int(3 * y), int(3 * x)]) for x, y, _ in discs]
    same = [seen == ImageColor.getrgb(fill) for seen, fill in zip(centres, fills, strict=True)]
    assert np.mean(same) > 0.98  # A line to a label may cross a disc.
    for box in boxes.values():
        left, top, right, bottom = (int(3 * side) for side in box)
        assert (pixels[top:bottom, left:right].max(axis=2) < 70).mean() > 0.03


def test_zooming_and_dragging_label_vertices_that_had_no_room(page, serve_once):
    show(page, serve_once, "zoomed", body(*clustered(510)))
    network = page.locator("#network")
    expect(network.locator("circle")).to_have_count(510)
    before = set(network.locator("text").all_text_contents())
    for key in "+++":
        network.press(key)
    expect(network.locator("svg")).to_have_css("transform", "none")
    discs, boxes, _ = measured(network)
    assert len(set(boxes) - before) > 20
    assert overlaps(discs, boxes) == []
    network.hover()
    page.mouse.down()
    page.mouse.move(700, 300, steps=3)
    page.mouse.up()
    expect(network.locator("svg")).to_have_css("transform", "none")
    assert measured(network)[0] != discs
    expect(page.locator("#why")).to_be_hidden()  # A drag chooses nothing.
    network.press("0")
    assert set(network.locator("text").all_text_contents()) == before


def test_proved_is_solid_estimated_is_dashed_and_width_follows_the_count(page, serve_once):
    # The totals prove abc. They do not settle which of v to z met.
    edges = [(*pair, 9) for pair in combinations("abc", 2)]
    edges += [(*pair, 3) for pair in combinations("vwxyz", 2)]
    totals = dict.fromkeys("abc", 9) | dict.fromkeys("vwxyz", 9)
    show(page, serve_once, "sure", body(edges, totals), rule="counts")
    hulls = page.locator("#network .hull")
    expect(hulls.filter(has_text="a · b · c (proved)")).to_have_css("stroke-dasharray", "none")
    expect(hulls.filter(has_text="(proved)")).to_have_count(1)
    expect(hulls.filter(has_text="(estimated)").first).to_have_css("stroke-dasharray", "4px, 3px")
    expect(page.locator("#legend")).to_contain_text("proved group estimated group")
    widths = {
        path.get_attribute("d").count("M"): float(path.get_attribute("stroke-width"))
        for path in page.locator("#network .edges").all()
    }
    assert widths[3] > 3 * widths[10]
    page.get_by_label("Outline groups").uncheck()
    expect(hulls.first).to_be_hidden()


def test_a_centrality_recolours_the_vertices_until_its_tab_is_left(page, serve_once):
    show(page, serve_once, "recoloured", BOWTIE, "&dim=0&alpha=0")
    by_community = measured(page.locator("#network"))[2]
    press(page, "Central")
    expect(page.locator("#legend")).to_contain_text("colour: degree, 2 to 4")
    a, b, m, x, y = (sum(ImageColor.getrgb(fill)) for fill in measured(page.locator("#network"))[2])
    assert m < a == b == x == y
    press(page, "Groups")
    expect(page.locator("#legend")).to_contain_text("colour: community")
    assert measured(page.locator("#network"))[2] == by_community
