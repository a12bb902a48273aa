"""What release 59c4264 wrote into `released/` opens whole. Never edit those files."""

import pickle
from pathlib import Path

import pytest

import metaplex
from tests.support.graphs import by_simplex, codes, counts

FOLDER = Path(__file__).with_name("released")


def opened(name):
    path = FOLDER / name
    return pickle.loads(path.read_bytes()) if path.suffix == ".pickle" else metaplex.build(path)


@pytest.mark.parametrize("name", ["paw.pickle", "paw.csv", "paw.hif", "paw.graphml"])
def test_the_paw_with_members_fractions_and_a_link_that_weighs_0(name):
    m = opened(name)
    assert (counts(m), codes(m), m.measure("a", ["old"])) == ([4, 4, 1], ["loops"], 4)
    assert m.groups()[["labels", "weight"]].to_numpy().tolist() == [[("Ash", "b", "c"), 12]]
    assert sorted(by_simplex(m.centrality("degree"), "value").values()) == [84, 96, 108]
    assert counts(m.derive(remove_vertices=["d"], rule="all")) == [3, 3, 1]
    assert counts(pickle.loads(pickle.dumps(m))) == [4, 4, 1]


@pytest.mark.parametrize("name", ["unweighted.pickle", "unweighted.hif"])
def test_weights_that_were_only_assumed_are_not_taken_for_totals(name):
    assert len(opened(name).derive(rule="counts").events()) == 0
