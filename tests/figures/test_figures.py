import gc
import json
import weakref

import pytest
from typer.testing import CliRunner

import metaplex
from metaplex.cli.main import app
from metaplex.figures.skeleton import skeleton
from tests.support.graphs import (
    BOWTIE_EDGES,
    BOWTIE_WEIGHTS,
    PAW,
    PAW_EDGES,
    PAW_WEIGHTS,
)


def count_edges_and_triangles(axes):
    edges, triangles = axes.collections[:2]
    return len(edges.get_paths()), len(triangles.get_paths())


def test_the_two_panels_show_all_triangles_beside_the_admitted_ones():
    left, right = metaplex.build(BOWTIE_EDGES, BOWTIE_WEIGHTS).plot().axes
    assert count_edges_and_triangles(left) == (6, 2)
    assert count_edges_and_triangles(right) == (6, 1)


def test_ranks_are_followed_as_alpha_moves():
    (axes,) = metaplex.build(PAW_EDGES, PAW_WEIGHTS).plot(kind="ranks").axes
    ranks = {line.get_label(): line.get_ydata() for line in axes.lines}
    assert {label: (line[0], line[-1]) for label, line in ranks.items()} == {
        "b · c": (3, 1),
        "a · c": (2, 2),
        "a · b": (1, 3),
    }


@pytest.mark.parametrize("kind", ["complex", "ranks"])
@pytest.mark.parametrize(
    ("ending", "magic"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_the_command_writes_each_format(write, tmp_path, kind, ending, magic):
    vertices = [vertex | {"label": r"$\notmath$"} for vertex in PAW["vertices"]]
    arguments = [
        "plot",
        str(write(json.dumps(PAW | {"vertices": vertices}))),
        "--kind",
        kind,
        "-o",
        str(tmp_path / f"f.{ending}"),
    ]
    CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert (tmp_path / f"f.{ending}").read_bytes().startswith(magic)


def test_a_graph_with_no_edge_can_be_drawn_but_not_ranked():
    isolated = metaplex.build([], {"a": 1})
    assert len(isolated.plot().axes) == 2
    with pytest.raises(metaplex.InputError, match="none is ranked"):
        isolated.plot(kind="ranks", dim=0)


def test_a_cached_part_belongs_to_its_complex_and_focus_and_keeps_no_complex_alive():
    def path_complex(step):
        edges = [(vertex, vertex + step) for vertex in range(0, 7000 * step, step)]
        return metaplex.build(edges)._complex

    def drawn_ids(complex_, focus):
        return [vertex["id"] for vertex in skeleton(complex_, [focus])["vertices"]]

    by_ones, by_twos = path_complex(1), path_complex(2)
    assert drawn_ids(by_ones, "10") == ["9", "10", "11"]
    assert drawn_ids(by_ones, "20") == ["19", "20", "21"]
    assert drawn_ids(by_twos, "20") == ["18", "20", "22"]
    reference = weakref.ref(by_ones)
    del by_ones
    gc.collect()
    assert reference() is None
