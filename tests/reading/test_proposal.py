"""The preview proposes the rule that suits the data."""

import pytest

from metaplex.options import ReadOptions
from metaplex.reading.inputs import Inputs
from metaplex.reading.proposal import propose

PAIRS = "from,to\na,b\na,c\nb,c\nc,d\n"
COUNTS = "Source,Target,Weight\na,b,3\na,c,2\nb,c,2\nc,d,1\n"
JACCARD = "from,to,weight\na,b,0.5833\na,c,0.3077\nb,c,0.2308\nc,d,0.2\n"  # 7/12, 4/13, 3/13, 2/10


def vertices(name, *values):
    return f"id,{name}\n" + "".join(
        f"{v},{value}\n" for v, value in zip("abcd", values, strict=True)
    )


@pytest.mark.parametrize(
    ("edges", "nodes", "rule", "why"),
    [
        (PAIRS, vertices("mass", 1.5, 2, 3, 4), "mean", "vertices have weights"),
        (PAIRS, None, "mean", "No weights, counts or events"),
        (COUNTS, None, "counts", "'Weight' look like counts"),
        (COUNTS, vertices("papers", 3, 3, 3, 1), "counts", "look like counts"),
        (COUNTS, vertices("mass", 1.5, 2, 3, 4), "mean", "vertices have weights"),
        (COUNTS, vertices("people", 9000, 8000, 700, 600), "mean", "vertices have weights"),
        (COUNTS.replace("Weight", "distance"), None, "mean", "No weights"),
        (COUNTS + "b,a,5\n", None, "counts", "look like counts"),
        (JACCARD, vertices("papers", 10, 9, 7, 5), "counts", "are Jaccard"),
        (JACCARD, None, "mean", "No weights"),
        ("order_id,product\n1,tea\n1,jam\n2,tea\n2,bun\n", None, "observed", "each event"),
        ("title,authors\nA,Ann; Bo; Cy\nB,Ann; Bo\nC,Cy; Di\n", None, "observed", "each event"),
        ("1 2\n1 3 4 5\n2 4 6\n5 6 7 8 9\n3 9\n2 7 8\n4 9\n", None, "observed", "each event"),
        ("members\na;b;c\nb;c;d\na;c;d\n", None, "observed", "each event"),
        ("predator,prey\ncod,krill\neel,worm\ncod,worm\n", None, "mean", "No weights"),
    ],
)
def test_the_rule_suits_the_data(write, edges, nodes, rule, why):
    inputs = Inputs(write(edges), nodes and write(nodes, "nodes.csv"))
    proposal = propose(inputs, ReadOptions(), 1 << 20)
    assert (proposal.rule, proposal.max_dim) == (rule, None)
    assert why in proposal.reason


def test_a_large_event_gets_a_max_dim(write):
    """Of 30 members there are 4,060 triangles and 27,405 tetrahedra."""
    crowd = "; ".join(f"m{number}" for number in range(30))
    inputs = Inputs(write(f"title,authors\nA,{crowd}\nB,m1; m2\n"))
    assert propose(inputs, ReadOptions(), 1 << 20).max_dim == 2


@pytest.mark.parametrize(
    ("files", "rule"),
    [
        (["groups/crime/events.txt.gz"], "observed"),
        (["tuesday-lake/edges.csv", "tuesday-lake/vertices.csv"], "mean"),
        ([f"samples/gephi-csv/asoiaf-book1-{part}.csv" for part in ("edges", "nodes")], "counts"),
        (
            [
                f"samples/vosviewer-coauthors/JOI_2007-2016_co-authorship_{part}.txt"
                for part in ("network", "map")
            ],
            "counts",
        ),
        (["samples/string-tsv/string_interactions_short.tsv"], "mean"),
    ],
)
def test_on_other_peoples_files(data, files, rule):
    assert propose(Inputs(*(data / name for name in files)), ReadOptions(), 1 << 26).rule == rule


def test_only_a_preview_that_asks_gets_it_and_the_default_stays_the_papers(api, write):
    files = {"edges": ("e.csv", COUNTS)}
    assert api.ok(api.http.post("/v1/previews", files=files))["proposal"] is None
    shown = api.ok(api.http.post("/v1/previews", files=files, data={"propose": True}))
    assert (shown["proposal"]["rule"], shown["input"]["link_weight"]) == ("counts", "Weight")
    built = api.ok(api.upload("default", {"edges": write(COUNTS)}, dry_run=True))
    assert built["options"]["rule"] == "mean"


@pytest.mark.parametrize(
    ("head", "rows", "rule"),
    [
        ("", "1 2\n1 3 4 5\n2 4 6\n5 6 7 8 9\n3 9\n2 7 8\n4 9\n", "observed"),
        ("from,to\n", "ant,bee\nant,cod\nbee,cod\ncod,doe\n", "mean"),
    ],
)
def test_a_long_file_gets_the_proposal_of_a_short_one(write, head, rows, rule):
    for repeats in (1, 2000):
        inputs = Inputs(write(head + rows * repeats))
        assert propose(inputs, ReadOptions(), 1 << 20).rule == rule
