import json

import pytest
from typer.testing import CliRunner

import metaplex
from metaplex.cli.main import app
from tests.support.graphs import (
    BOWTIE_EDGES,
    BOWTIE_WEIGHTS,
    PAW,
    PAW_EDGES,
    PAW_WEIGHTS,
)


def test_the_pair_shows_all_triangles_beside_the_admitted_ones():
    left, right = metaplex.build(BOWTIE_EDGES, BOWTIE_WEIGHTS).plot().axes
    assert [
        [len(drawn.get_paths()) for drawn in axes.collections[:2]] for axes in (left, right)
    ] == [[6, 2], [6, 1]]


def test_ranks_are_followed_as_alpha_moves():
    (axes,) = metaplex.build(PAW_EDGES, PAW_WEIGHTS).plot(kind="ranks").axes
    assert {
        line.get_label(): (line.get_ydata()[0], line.get_ydata()[-1]) for line in axes.lines
    } == {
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
    lone = metaplex.build([], {"a": 1})
    assert len(lone.plot().axes) == 2
    with pytest.raises(metaplex.InputError, match="none is ranked"):
        lone.plot(kind="ranks", dim=0)
