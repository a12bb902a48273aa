"""A column of link weights that the rule does not read is kept, and changes nothing until it is."""

import pytest

import metaplex
from metaplex.errors import InputError

# The events are abc twice, ab once and cd once.
TOTALS = {"a": 3, "b": 3, "c": 3, "d": 1}
ROWS = ["a,b,3", "a,c,2", "b,c,2", "c,d,1"]
REVERSED = ["b,a,3", "c,a,2", "c,b,2", "d,c,1"]


def table(write, rows, header="Source,Target,Weight"):
    return write("\n".join([header, *rows]))


def proved(m):
    return [(row.vertices, row.at_least) for row in m.groups().itertuples()]


@pytest.mark.parametrize(
    "rows", [ROWS, ROWS + REVERSED, [*ROWS, "a,d,0"]], ids=["plain", "both ways", "with a zero"]
)
def test_counts_can_be_chosen_later(write, rows):
    derived = metaplex.build(table(write, rows), TOTALS).derive(rule="counts")
    assert proved(derived) == [(("a", "b", "c"), 2)]
    assert derived.summary()["simplices"].tolist() == [4, 4, 1]
    assert derived.graph_degrees()["strength"].tolist() == [5, 5, 5, 1]


def test_until_then_the_column_changes_nothing(write):
    m = metaplex.build(table(write, [*ROWS, "a,d,0"]), TOTALS)
    plain = metaplex.build([row.split(",")[:2] for row in [*ROWS, "a,d"]], TOTALS)
    assert m.simplices().equals(plain.simplices())
    assert m.graph_degrees().equals(plain.graph_degrees())


def test_a_proportional_contribution_can_be_chosen_later(write):
    m = metaplex.build(table(write, ROWS), TOTALS).derive(contribution="proportional")
    assert m.explain(["c", "d"])["weight"] == pytest.approx(3 * 1 / 5 + 1)


@pytest.mark.parametrize("suffix", ["csv", "graphml", "hif", "json", "parquet"])
def test_an_export_keeps_it_unused(write, tmp_path, suffix):
    m = metaplex.build(table(write, ROWS), TOTALS)
    m.export(tmp_path / f"out.{suffix}")
    again = metaplex.build(tmp_path / f"out.{suffix}")
    assert again.graph_degrees().equals(m.graph_degrees())
    assert proved(again.derive(rule="counts")) == [(("a", "b", "c"), 2)]


def test_the_store_keeps_it(api, write):
    vertices = write("id,n\n" + "".join(f"{v},{n}\n" for v, n in TOTALS.items()), "v.csv")
    api.ok(api.upload("unused-links", {"edges": table(write, ROWS), "vertices": vertices}))
    api.send("unused-links", "/rebuild")  # It reads the edges back from Neo4j.
    assert api.get("unused-links")["input"]["unused_link_weight"] == "Weight"
    (group,) = api.get("unused-links", "/groups", rule="counts")["items"]
    assert (group["vertices"], group["at_least"]) == (["a", "b", "c"], 2)


def test_no_proof_rests_on_repeats_in_doubt_or_on_weights_that_are_no_totals(write):
    in_doubt = metaplex.build(table(write, [*ROWS, "a,b,1"]), TOTALS | {"a": 4, "b": 4})
    assert in_doubt.derive(rule="counts").explain(["a", "b", "c"])["at_least"] in (0, 1)
    masses = metaplex.build(table(write, ROWS), dict.fromkeys("abcd", 2.5)).derive(rule="counts")
    assert masses.explain(["a", "b", "c"])["at_least"] == 0
    assert "not_totals" in [notice.code for notice in masses.notices]


def test_a_year_is_not_kept_as_a_count(write):
    m = metaplex.build(table(write, ROWS, "Source,Target,day"))
    with pytest.raises(InputError, match="needs each edge's count"):
        m.derive(rule="counts")


def test_a_diagonal_that_counts_would_have_read_is_not_lost_in_silence(write):
    def codes(diagonal, **options):
        loops = [f"{vertex},{vertex},{total}" for vertex, total in diagonal.items()]
        return {n.code for n in metaplex.build(table(write, ROWS + loops), **options).notices}

    assert "diagonal_totals" in codes(TOTALS, rule="counts")
    assert "unused_diagonal" in codes(TOTALS)
    assert "unused_diagonal" not in codes(dict.fromkeys(TOTALS, 1))


@pytest.mark.parametrize(
    ("column", "code", "at_least"),
    [("documents", "totals_column", 2), ("citations", "not_totals", 0)],
)
def test_counts_chosen_later_say_what_the_proofs_rest_on(api, write, column, code, at_least):
    edges = table(write, ROWS)
    vertices = write(f"id,{column}\n" + "".join(f"{v},{n}\n" for v, n in TOTALS.items()), "v.csv")
    at_once = metaplex.build(edges, vertices, weight=column, rule="counts")
    later = metaplex.build(edges, vertices).derive(rule="counts")
    for m in (at_once, later, later.derive(strictness=0.5), at_once.derive(strictness=0.5)):
        assert m.explain(["a", "b", "c"])["at_least"] == at_least
        (said,) = [notice for notice in m.notices if notice.code == code]
        assert f"'{column}'" in said.message

    name = f"later-{column}"
    api.ok(api.upload(name, {"edges": edges, "vertices": vertices}))
    assumptions = api.get(name, "/groups", rule="counts")["assumptions"]
    assert [assumption["code"] for assumption in assumptions].count(code) == 1
