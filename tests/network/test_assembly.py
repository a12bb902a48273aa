import math
import pickle

import pandas as pd
import pytest

import metaplex
from tests.support.graphs import (
    PAW_EDGES,
    PAW_WEIGHTS,
    codes,
    counts,
)


def test_loops_and_repeats_are_counted():
    m = metaplex.build([*PAW_EDGES, ("a", "a"), ("b", "a"), ("a", "b")], PAW_WEIGHTS)
    assert counts(m) == [4, 4, 1]
    assert [notice.message for notice in m.notices] == [
        "Dropped 1 loop ('a').",
        "Merged 2 repeated or reversed edges.",
    ]


def test_ids_are_text_trimmed_and_composed():
    edges = [(7, "NA"), ("7", "null"), (" e\u0301\xa0", "001"), ("\xe9", "1"), (7.0, "C#"), (10, 7)]
    ids = [vertex for (vertex,) in metaplex.build(edges).simplices(0).vertices]
    assert ids == ["1", "7", "10", "001", "C#", "NA", "null", "\xe9"]


def test_lone_vertices_are_facets_unless_dropped():
    weights = PAW_WEIGHTS | {"z": 9}
    assert metaplex.build(PAW_EDGES, weights).summary().loc[0].facet_weight == 9
    dropped = metaplex.build(PAW_EDGES, weights, drop_lone_vertices=True)
    assert (dropped.total_weight, codes(dropped)) == (14, ["lone_vertices"])
    assert counts(metaplex.build([], {"z": 9})) == [1]


def test_without_weights_every_vertex_weighs_one():
    m = metaplex.build(PAW_EDGES)
    assert (m.total_weight, codes(m)[0]) == (4, "unit_weights")


@pytest.mark.parametrize("bad", [None, 0, -1, math.nan, math.inf])
def test_a_bad_weight_is_refused_dropped_or_filled(bad):
    weights = PAW_WEIGHTS | {"d": bad}
    with pytest.raises(metaplex.InputError, match=r"1 vertex \('d'\).*missing_weight"):
        metaplex.build(PAW_EDGES, weights)
    assert counts(metaplex.build(PAW_EDGES, weights, missing_weight="drop")) == [3, 3]
    assert metaplex.build(PAW_EDGES, weights, missing_weight=2.5).total_weight == 15.5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"edges": [("a", "z")], "vertices": {"a": 1}}, r"\('z'\) unknown"),
        ({"edges": []}, "graph is empty"),
        ({"vertices": {"a": 0}, "missing_weight": "drop"}, "graph is empty: no vertex has a pos"),
        ({"edges": [(1, 1), (2, 2)], "drop_lone_vertices": True}, "no edge joins any of its 2"),
        (
            {"edges": [("a", 1), ("a", 1)], "project": "source"},
            r"two of its 1 vertex \('a'\). Check",
        ),
        (
            {"edges": [(v, 1) for v in "abc"], "project": "source", "max_event_size": 2},
            "Raise max_ev",
        ),
        ({"vertices": [{"id": "a", "weight": 1}, {"id": "a", "weight": 2}]}, "'a' is listed twice"),
        ({"vertices": {"a": 1e300}}, "another unit"),
        ({"vertices": {"a": 10**400}}, "not finite"),
        ({"vertices": {"a": "heavy"}}, "'heavy' is not a number"),
        ({"edges": [("a" * 1001, "b")]}, "limit is 1,000"),
        ({"edges": [("a", "b", "c", "d")]}, "as simplices"),
        ({"edges": PAW_EDGES, "theta_factor": -1}, "theta_factor should be greater"),
        ({"edges": PAW_EDGES, "theta_factor": math.nan}, "theta_factor should be"),
        ({"edges": PAW_EDGES, "missing_weight": 0}, "positive number"),
        ({"edges": PAW_EDGES, "wieght": "x"}, "Try weight"),
        ({"edges": PAW_EDGES, "weight": "mass"}, "no vertices were given"),
        ({"edges": PAW_EDGES, "contribution": "proportional"}, "link_weight"),
        ({"edges": [("a", "b", -1)], "contribution": "proportional"}, r"\{'a', 'b'\}"),
        ({"simplices": [["a", "b", "a"]]}, "repeats a vertex"),
        ({"members": {"a": {"x": -1}}}, "'x' of 'a' needs a finite weight"),
        ({"members": {"a": {"x": 0}}}, r"\('a'\) is missing, zero"),
        ({"members": [("a", "x", 1), ("a", "x", 2)]}, "listed twice"),
        ({"members": {"a": {"x": 1}}, "vertices": {"a": 2}}, "members add up to 1"),
    ],
)
def test_bad_input_names_its_cause(arguments, message):
    with pytest.raises(metaplex.InputError, match=message):
        metaplex.build(**arguments)


def test_members_give_the_concentration_and_a_measure(write):
    rows = [("a", "old", 4), ("a", "young", 2), ("a", "eggs", 0), ("b", "old", 4)]
    frame = pd.DataFrame(rows, columns=["vertex", "member", "weight"])
    for members in (frame, write(frame.to_csv(index=False), "members.csv"), rows):
        m = metaplex.build(PAW_EDGES, {"c": 3, "d": 1}, members=members)
        assert m.simplices(0).weight.tolist() == [6, 4, 3, 1]
        assert m.members("a").to_numpy().tolist() == [["eggs", 0], ["old", 4], ["young", 2]]
    assert [m.measure("a", subset) for subset in ([], ["young", "eggs"], None)] == [0, 2, 6]
    with pytest.raises(metaplex.NotFoundError, match="no member 'young'"):
        m.measure("b", ["young"])


def test_a_metaplex_can_be_pickled():
    copy = pickle.loads(pickle.dumps(metaplex.build(PAW_EDGES, PAW_WEIGHTS)))
    assert copy.simplices(2).weight.tolist() == [12]


def test_a_label_that_is_given_for_an_id_gets_its_id():
    vertices = [{"id": 1, "label": "Ann", "weight": 1}, {"id": 2, "label": "Bo", "weight": 1}]
    m = metaplex.build([(1, 2)], vertices)
    with pytest.raises(metaplex.NotFoundError, match="'Bo' has the id '2'"):
        m.explain(["1", "Bo"])


def test_a_table_of_vertices_that_is_given_alone_is_sent_to_its_place(write):
    header = "id\tlabel\tx\ty\tcluster\tweight<Links>\tweight<Documents>\n"
    rows = [f"{i}\tname {i}\t0.{i}\t0.{i}1\t{i % 2 + 1}\t2\t{i % 3 + 1}\n" for i in (1, 2, 3)]
    vertices = write(header + "".join(rows), "map.txt")
    with pytest.raises(metaplex.InputError, match="give it as vertices"):
        metaplex.build(vertices, rule="counts")
    edges = write("1\t2\t1\n2\t3\t1\n", "network.txt")
    assert len(metaplex.build(edges, vertices, rule="counts").simplices(1)) == 2
