"""What a user cannot see in a file or a result: formats, blanks, unused weights and rounding."""

import networkx as nx
import openpyxl
import pytest
from openpyxl.styles import Font

import metaplex
from tests.support.graphs import edges_of


def messages(m, code):
    return [notice.message for notice in m.notices if notice.code == code]


def test_cells_with_only_a_format_do_not_count_towards_the_limit(tmp_path):
    book = openpyxl.Workbook()
    for row in [("source", "target"), ("a", "b"), ("b", "c")]:
        book.active.append(row)
    book.active["XFD1"].font = book.active["A1048576"].font = Font(bold=True)
    book.save(tmp_path / "formats.xlsx")
    assert edges_of(metaplex.build(tmp_path / "formats.xlsx")) == {"a-b", "b-c"}
    book.active["XFD1048576"] = "far"
    book.save(tmp_path / "values.xlsx")
    with pytest.raises(metaplex.LimitError, match="1,048,576 rows and 16,384 columns"):
        metaplex.build(tmp_path / "values.xlsx")


@pytest.mark.parametrize(
    "pair",
    [
        ("Ada Finch", "Ada\xa0Finch"),
        ("Ada Finch", "Ada  Finch"),
        ("Ada Finch", "Ada\tFinch"),
        ("Ada Finch", "Ada Fin\xadch"),
        ("Ada Finch", "\u200e Ada Finch"),
        ("Ada\u2009Finch", "Ada\u3000Finch"),
    ],
    ids=ascii,
)
def test_ids_that_look_alike_stay_apart_with_a_notice(pair):
    m = metaplex.build([(id_, "Bo") for id_ in pair])
    assert len(m.simplices(0)) == 3
    (message,) = messages(m, "similar_ids")
    assert all(repr(id_) in message for id_ in pair)


def test_an_unusual_blank_alone_gets_no_notice():
    m = metaplex.build([("Ada\xa0Finch", "Zoë"), ("Bo Wren", "Ada\xa0Finch"), ("AdaFinch", "Zoë")])
    assert messages(m, "similar_ids") == []


def test_link_weights_without_effect_get_a_notice_whose_advice_works(write, tmp_path):
    square = write("source,target,weight\nA,B,10\nB,C,10\nC,D,1\nD,A,1\n")
    m = metaplex.build(square, link_weight="weight")
    assert "set contribution to 'proportional'" in messages(m, "unused_link_weights")[0]
    m.export(tmp_path / "square.graphml")
    for source in (square, tmp_path / "square.graphml"):
        weighted = metaplex.build(
            source, link_weight="weight" if source == square else None, contribution="proportional"
        )
        assert messages(weighted, "unused_link_weights") == []
        values = weighted.centrality("betweenness", dim=0)
        assert values["value"].tolist() == [2, 1, 1, 0]


@pytest.mark.parametrize("measure", ["degree", "closeness", "harmonic", "betweenness"])
def test_values_that_differ_only_by_rounding_keep_the_vertices_order(measure):
    """The eight symmetries of a square grid make these vertices' values equal."""
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 5))
    ranking = metaplex.build(list(grid.edges)).centrality(measure, dim=0)
    order = ranking["vertices"].str[0].astype(int).tolist()
    for equal in [{1, 3, 5, 9, 15, 19, 21, 23}, {7, 11, 13, 17}, {6, 8, 16, 18}, {0, 4, 20, 24}]:
        assert [vertex for vertex in order if vertex in equal] == sorted(equal)
