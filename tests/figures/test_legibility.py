"""What the picture says, and that it can be read."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import metaplex
from metaplex.figures.skeleton import skeleton
from tests.support.graphs import BOWTIE_EDGES, BOWTIE_WEIGHTS, clustered
from tests.support.pictures import NETWORKS, assert_legible, case, overlaps


def measured(axes):
    """The discs and the labels' boxes, in pixels."""
    discs = axes.collections[2]
    centres = discs.get_offsets()
    on_screen = axes.transData.transform(centres)
    rims = axes.transData.transform(centres + np.outer(discs.get_widths() / 2, [1, 0]))
    boxes = {
        text.get_text(): text.get_window_extent().extents
        for text in axes.texts
        if text.get_visible()
    }
    return np.column_stack([on_screen, (rims - on_screen)[:, 0]]), boxes


def drawing_of(*inputs, whole=False, **options):
    return skeleton(metaplex.build(*inputs, **options)._complex, whole=whole)


def hulls_of(drawing):
    ids = [vertex["id"] for vertex in drawing["vertices"]]
    return {"".join(ids[at] for at in hull["members"]): hull["status"] for hull in drawing["hulls"]}


@pytest.mark.parametrize("name", NETWORKS)
def test_nothing_overlaps_and_the_top_ten_are_labelled(request, name):
    network = case(name, request)
    m = metaplex.build(network.edges, network.vertices, rule=network.rule)
    one_column = Figure((3.5, 3), dpi=200, layout="constrained")
    assert m.plot(ax=one_column.subplots()) is one_column
    for figure in (m.plot(), one_column):
        FigureCanvasAgg(figure).draw()
        for axes in figure.axes:
            assert_legible(*measured(axes), network.importance())


def test_ranks_go_on_given_axes_too_and_anything_else_is_refused():
    m = metaplex.build(BOWTIE_EDGES, BOWTIE_WEIGHTS)
    both = Figure().subplots(1, 2)
    m.plot(kind="ranks", ax=both[1])
    assert [len(axes.lines) for axes in both] == [0, 3]
    with pytest.raises(metaplex.InputError, match="ax must be one matplotlib Axes"):
        m.plot(ax=both)


@pytest.mark.parametrize(
    ("inputs", "sized_by", "importance"),
    [
        (([("a", "b", 5), ("b", "c", 1)], dict(a=7, b=6, c=9)), "weight", [7, 6, 9]),
        (([("a", "b", 5), ("b", "c", 1)],), "strength", [5, 6, 1]),
        (([("a", "b"), ("b", "c"), ("b", "d"), ("c", "d")],), "degree", [1, 3, 2, 2]),
    ],
)
def test_size_follows_weight_or_else_strength(inputs, sized_by, importance):
    drawing = drawing_of(*inputs, rule="counts" if sized_by == "strength" else "mean")
    vertices = drawing["vertices"]
    assert (drawing["sized_by"], [v["importance"] for v in vertices]) == (sized_by, importance)
    assert np.argsort([v["radius"] for v in vertices]).tolist() == np.argsort(importance).tolist()


def test_two_cliques_on_a_bridge_get_two_colours_and_an_isolated_vertex_is_grey():
    edges = [*combinations("abcde", 2), *combinations("vwxy", 2), ("e", "v")]
    drawing = drawing_of(edges, dict.fromkeys("abcdevwxyz", 1))
    assert [vertex["community"] for vertex in drawing["vertices"]] == [0] * 5 + [1] * 4 + [2]
    assert drawing["colours"] == ["#0072B2", "#D55E00", "#9AA1A9"]


def test_a_group_is_one_hull_and_is_called_proved_only_with_a_proof():
    edges = [(*pair, 2) for pair in combinations("abcde", 2)]
    options = dict(rule="counts", max_dim=2, whole=True)
    # Each took part in two events, and shared both with each other one.
    with_totals = drawing_of(edges, dict.fromkeys("abcde", 2), **options)
    assert hulls_of(with_totals) == {"abcde": "proved"}
    # Without the totals, twenty events of two would give the same counts.
    assert hulls_of(drawing_of(edges, **options)) == {"abcde": "estimated"}
    assert hulls_of(drawing_of(BOWTIE_EDGES, BOWTIE_WEIGHTS)) == {"abm": "admitted"}


def test_observed_groups_are_drawn_and_stay_in_place_when_min_count_takes_edges_away(write):
    rows = [f"{at},{item}\n" for at, event in enumerate(["abcd", "abcd", "def"]) for item in event]
    file = write("event,item\n" + "".join(rows))
    loose, strict = (
        metaplex.build(file, item="item", event="event", rule="observed", min_count=count)._complex
        for count in (1, 2)
    )
    before, after = skeleton(loose, whole=True), skeleton(strict, frame=loose, whole=True)
    assert hulls_of(before) == {"abcd": "observed", "def": "observed"}
    assert (hulls_of(after), after["link_weights"]) == ({"abcd": "observed"}, [2] * 6)
    assert after["vertices"] == before["vertices"]


@pytest.mark.parametrize(
    "inputs",
    [
        ([], dict.fromkeys(range(500), 1)),
        ([(2 * at, 2 * at + 1) for at in range(300)],),
        ([(0, leaf) for leaf in range(1, 450)],),
        (list(nx.path_graph(200).edges),),
        (list(nx.complete_graph(40).edges),),
        ([(0, 1), (1, 2)], {0: 1e-100, 1: 1, 2: 1e100}),
        pytest.param(clustered(5000), marks=pytest.mark.slow),
    ],
    ids=["isolated", "pairs", "star", "path", "clique", "extremes", "5000"],
)
def test_discs_fit_the_page_without_overlap_whatever_the_shape(inputs):
    m = metaplex.build(*inputs, max_dim=2)
    discs = [(v["x"], v["y"], v["radius"]) for v in skeleton(m._complex)["vertices"]]
    assert len(discs) == len(m.simplices(0))
    assert overlaps(discs, {}) == []
    assert 0 < np.min(discs) < np.max(discs) < 1000
