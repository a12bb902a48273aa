"""Every input that holds events gives those events, and nothing else as a member."""

import json
import re
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet
import pytest
import scipy.sparse
import xgi

import metaplex
from metaplex.options import ReadOptions, names
from tests.support.commands import command
from tests.support.event_forms import (
    BASKETS,
    ITEMS,
    LISTS,
    LONG,
    NAMED_FORMS,
    NAMES,
    NUMBERED,
    ONE_HOT,
    UNNAMED_FORMS,
    bag,
    draft_of,
    events_of,
    in_prose,
    lines,
)
from tests.support.graphs import codes, counts, edges_of


@pytest.mark.parametrize("form", NAMED_FORMS)
def test_events_keep_their_names(write, form):
    assert events_of(NAMED_FORMS[form](write)) == dict(zip(NAMES, map(set, BASKETS), strict=True))


@pytest.mark.parametrize("form", UNNAMED_FORMS)
def test_only_members_become_members(write, form):
    assert bag(events_of(UNNAMED_FORMS[form](write)).values()) == bag(BASKETS)


@pytest.mark.parametrize(
    "form", ["names first", "a date too", "semicolons", "list column", "parquet lists", "json lines", "dict", "R", "both numbered", "braces", "quoted rows", "an item twice", "wide frame", "json"]
)  # fmt: skip
def test_the_same_as_given_groups(write, form):
    make = (NAMED_FORMS | UNNAMED_FORMS)[form]
    as_network = metaplex.build(make(write), input_format="groups")
    assert counts(as_network) == counts(metaplex.build(simplices=make(write))) == [5, 6, 2]
    assert "unused_option" not in codes(as_network)


@pytest.mark.parametrize("form", ["semicolons", "list column", "json lines", "quoted rows", "braces", "lists", "json"])  # fmt: skip
def test_lists_need_no_option_under_any_rule(write, form):
    m = metaplex.build((NAMED_FORMS | UNNAMED_FORMS)[form](write), rule="all")
    assert counts(m) == [5, 6, 2]


def test_members_that_are_numbers(write):
    from_zero = [[item - 1 for item in basket] for basket in NUMBERED]
    assert bag(events_of(NUMBERED).values()) == bag(NUMBERED)
    assert bag(events_of(write(lines("{} ", " ", NUMBERED), "retail.dat")).values()) == bag(
        NUMBERED
    )
    assert bag(events_of(write("1 2 3\n1 2 4\n", "chess.dat")).values()) == bag(["123", "124"])
    assert bag(events_of(ONE_HOT.to_numpy()).values()) == bag(from_zero)
    assert bag(events_of(scipy.sparse.csr_array(ONE_HOT.to_numpy())).values()) == bag(from_zero)


@pytest.mark.parametrize("options", [{}, {"index": False}, {"index": False, "header": False}])
def test_numbers_that_pandas_padded(write, options):
    text = pd.DataFrame(map(pd.Series, NUMBERED)).astype({0: int}).to_csv(**options)
    assert bag(events_of(write(text)).values()) == bag(NUMBERED)


def test_numbers_that_are_no_members(write):
    assert bag(events_of(ONE_HOT.astype(float).to_numpy().tolist()).values()) == bag(
        [item - 1 for item in basket] for basket in NUMBERED
    )
    with_sizes = write(lines("{}", " ", [[len(basket), *basket] for basket in NUMBERED * 2]))
    assert bag(events_of(with_sizes).values()) == bag(NUMBERED * 2)
    priced = pd.concat([ONE_HOT] * 2).assign(price=np.arange(12) * 1.5)
    assert bag(events_of(priced).values()) == bag(BASKETS * 2)


def test_items_may_be_called_like_the_ends_of_edges():
    words = ONE_HOT.rename(columns={"tea": "left", "jam": "right"}).assign(oat=False)
    assert events_of(words)["1"] == {"left", "right", "bun"}


def test_only_a_lists_last_and_parts_it():
    people = [[f"{item.title()}, {item[0].upper()}." for item in basket] for basket in BASKETS]
    apa = [cell for (cell,) in in_prose(", & ", people)]
    bibtex = [" and ".join(names) for names in people]
    for cells in (apa, bibtex):
        assert bag(events_of(pd.DataFrame({"authors": cells})).values()) == bag(people)
    meals = [[item.replace("jam", "fish and chips") for item in basket] for basket in BASKETS]
    assert bag(events_of(pd.DataFrame({"items": map(", ".join, meals)})).values()) == bag(meals)


@pytest.mark.parametrize(
    "text",
    [
        "1,2,3\n2,3,4\n3,4,5\n",
        "1,10,11\n2,11,12\n3,10,12\n",
        "17,ann,bo\n42,bo,cy\n5,ann,cy\n",
        "IL6,STAT3,JAK1\nIL10,STAT3,TYK2\nIL2,STAT5,JAK1\n",
        "ORC1,ORC2,ORC3,CDC6\nCDC6,CDT1,MCM2\n",
        "MCM2,ORC1,ORC2\nMCM2,MYC,MAX\n",
        "Ada Mary Finch\nBo Wren,Cy Lark,Di Teal\n",
    ],
)
def test_members_that_look_like_names_of_rows_or_columns_stay(write, text):
    rows = [line.split(",") for line in text.splitlines()]
    assert bag(events_of(write(text), input_format="groups").values()) == bag(rows)


@pytest.mark.parametrize("header", ["u,v,w", "gene,drug,disease"])
def test_a_header_may_name_each_members_role(write, header):
    rows = [["g1", "d1", "x1"], ["g2", "d1", "x2"]] if "gene" in header else ["123", "234"]
    path = write(f"{header}\n" + lines("{}", rows=rows))
    assert bag(events_of(path, input_format="groups").values()) == bag(rows)


@pytest.mark.parametrize(
    "rival",
    [
        {"order": LONG.groupby("Order ID").cumcount() + 1},
        {"group": np.where(LONG["Order ID"].isin(["T3", "T5"]), "treated", "control")},
    ],
)
def test_a_column_that_is_only_called_like_events_is_asked_about(rival):
    table = LONG.set_axis(["eid", "drug"], axis=1).assign(**rival)
    with pytest.raises(metaplex.InputError, match=r"Set event .*'eid'"):
        events_of(table)
    assert bag(events_of(table, event="eid").values()) == bag(BASKETS)


def test_what_is_no_list_of_members_is_refused(write):
    amounts = pd.DataFrame({"items": [dict.fromkeys(basket, 2) for basket in BASKETS]})
    for given in (amounts, write(amounts.to_csv()), (ONE_HOT * 3).to_numpy().tolist()):
        with pytest.raises(metaplex.InputError, match=r"is no list|two-mode matrix"):
            events_of(given)
    with pytest.raises(metaplex.InputError):
        events_of(write(lines("{} -1 -2", " ", NUMBERED * 5)))


def test_a_header_of_two_words_above_lists_is_not_asked_about(write):
    path = write("title,Authors\n" + lines("T{n},{}", "; "))
    assert counts(metaplex.build(path, rule="all")) == [5, 6, 2]


def test_rows_that_may_stand_for_several_events_are_pointed_out():
    assert "repeated_events" in codes(draft_of(LISTS.assign(count=[1, 4, 1, 1, 2, 1])))
    assert "repeated_events" not in codes(draft_of(LISTS.assign(count=1)))
    weighted = xgi.Hypergraph(BASKETS)
    assert "repeated_events" not in codes(draft_of(weighted))
    weighted.add_edge(["tea", "egg"], weight=4)
    assert "repeated_events" in codes(draft_of(weighted))
    assert "repeated_events" in codes(draft_of(xgi.SimplicialComplex(BASKETS)))


def test_an_event_that_makes_most_pairs_is_pointed_out():
    m = metaplex.build({"atlas": range(300), "note": ["a", "b"]}, project="source", max_dim=1)
    assert "'atlas' has 300 members" in " ".join(notice.message for notice in m.notices)


def test_python_values_are_ids_as_anywhere():
    mixed = [[7, "7 ", 2.5, None], [7.0, "a\nb", 2**70]]
    assert events_of(simplices=mixed) == {"1": {"7", "2.5"}, "2": {"7", "a\nb", str(2**70)}}
    assert events_of([["a\nb", " c"], ["c", ""]]) == {"1": {"a\nb", "c"}, "2": {"c"}}
    assert events_of([("a", "b"), ("b", "a")]) == {"1": {"a", "b"}, "2": {"a", "b"}}


@pytest.mark.parametrize("header", ["Authors\n", ""])
@pytest.mark.parametrize("options", [{}, {"input_format": "groups"}])
def test_names_are_not_split_at_their_commas(write, header, options):
    authors = [[f"{item.title()}, {item[0].upper()}" for item in basket] for basket in BASKETS]
    path = write(header + lines("{}", "; ", authors))
    assert bag(events_of(path, **options).values()) == bag(authors)
    with_commas = pd.DataFrame({"authors": [", ".join(names) for names in authors]})
    assert bag(events_of(with_commas).values()) == bag(authors)


def test_a_comma_in_a_long_tables_member_is_punctuation():
    pens = LONG.assign(product_name="pen, " + LONG["product_name"])
    expected = bag([f"pen, {item}" for item in basket] for basket in BASKETS)
    for options in ({}, {"item": "product_name"}, {"item": 2, "event": 1}):
        assert bag(events_of(pens, **options).values()) == expected


@pytest.mark.parametrize(
    "ids",
    [
        ["Smith, J.", "Smith, A.", "Lee, J.", "Lee, John, Jr."],
        ["sp|P1|A_HUMAN", "sp|P2|B_HUMAN", "tr|Q3|C_MOUSE", "sp|P4"],
        ["k__Fungi;p__A", "k__Fungi;p__B", "k__Fungi", "k__Fungi;p__A;c__C"],
        ["P1;P2", "P2", "P2;P3;P1", "P3"],
        [(0, 0), (0, 1), (1, 1), (1, 0)],
    ],
)
def test_ids_with_punctuation_stay_ids(write, ids):
    ring = pd.DataFrame({"author": ids, "friend": ids[1:] + ids[:1]})
    for given in (ring, write(ring.to_csv(index=False))):
        assert counts(metaplex.build(given)) == [4, 4]


@pytest.mark.parametrize(
    "ids",
    [
        ["Paris, Texas", "Texas", "Lyon, Rhone, France", "France"],
        ["Trade and Industry", "Industry", "Sport and Health and Trade", "Health"],
    ],
)
def test_names_that_could_be_lists_stay_the_ends_that_they_are_called(ids):
    edges = [(id_, f"z{number % 2}") for number, id_ in enumerate(ids)]
    m = metaplex.build(pd.DataFrame(edges, columns=["source", "target"]))
    assert (counts(m), "maybe_lists" in codes(m)) == ([6, 4], True)
    with pytest.raises(metaplex.InputError, match="item_separator to 'none'"):
        metaplex.build(pd.DataFrame(edges, columns=["gene", "protein"]))
    by_title = pd.DataFrame(edges, columns=["Author", "Title"])
    assert "list_cells" in codes(metaplex.build(by_title))
    assert counts(metaplex.build(by_title, item_separator="none")) == [6, 4]


def test_two_columns_name_an_event_and_equal_titles_name_two(write):
    rows = "7,Mon,tea\n7,Mon,jam\n7,Tue,egg\n7,Tue,ham\n8,Mon,jam\n8,Mon,bun\n8,,ink\n"
    path = write("card,day,item\n" + rows)
    expected = {"7, Mon": {"tea", "jam"}, "7, Tue": {"egg", "ham"}, "8, Mon": {"jam", "bun"}}
    assert events_of(path, event=["card", "day"]) == expected
    printed = command("summary", path, "--item", "item", "--event", "card", "--event", "day", "--format", "json")  # fmt: skip
    assert [level["simplices"] for level in json.loads(printed.stdout)["dimensions"]] == [5, 3]
    papers = pd.DataFrame({"title": ["Reply", "Moss", "Reply", ""], "by": ["a;b", "b", "c;a", "d"]})
    assert list(events_of(papers, item="by")) == ["Reply #1", "Moss", "Reply #3", "4"]


def test_uploads_and_previews_take_the_options(api, write):
    path = write("card,day,what\n7,Mon,tea+jam\n7,Mon,bun\n7,Tue,jam+egg\n")
    options = {"item": "what", "event": ["card", "day"], "item_separator": "+", "rule": "all"}
    summary = api.ok(api.upload("plus", {"edges": path}, dry_run=True, **options))
    assert [level["simplices"] for level in summary["dimensions"]] == [4, 4, 1]
    files = {"edges": ("long.csv", LONG.to_csv(index=False))}
    preview = api.http.post("/v1/previews", files=files, data={"rule": "observed"}).json()
    assert (preview["input"]["item"], preview["input"]["event"]) == ("product_name", "Order ID")


def two_mode_graph():
    graph = nx.Graph(list(LONG.itertuples(index=False, name=None)))
    nx.set_node_attributes(graph, {v: int(v in ITEMS) for v in graph}, "bipartite")
    return graph


PAIRS = "source,target,weight\na,b,2\nb,c,1\na,c,1\n"
SQUARE = ",a,b,c\na,0,2,1\nb,2,0,1\nc,1,1,0\n"
WHO = "wer,was\n" + LONG.to_csv(index=False, header=False).replace("T", "Bon ")
FILMS = "film,friends\n" + lines("F{n},{}", "|")
OBSERVED = {"rule": "observed"}


@pytest.mark.parametrize(
    ("given", "options", "advice", "answer", "expected"),
    [
        (PAIRS, OBSERVED, "list of pairs.*rule to 'counts'", {"rule": "counts"}, [3, 3]),
        (PAIRS, OBSERVED, "input_format to groups", {"input_format": "groups"}, [3, 3]),
        ("a b\nb c\na c\n", OBSERVED, "input_format to groups", {"input_format": "groups"}, [3, 3]),
        (SQUARE, OBSERVED, "pairs.*rule to 'counts'", {"rule": "counts"}, [3, 3]),
        (SQUARE.replace("2", "1"), OBSERVED, "project to target", {"project": "target"}, [3, 3]),
        ([("a", "b", 2), ("b", "c", 1)], OBSERVED, "only pairs", {"rule": "counts"}, [3, 2]),
        (nx.cycle_graph(3), OBSERVED, "only pairs.*'all'", {"rule": "all"}, [3, 3, 1]),
        (two_mode_graph(), OBSERVED, "Set project", {"project": "target"}, [5, 6, 2]),
        (WHO, OBSERVED, r"Set item .*'was'", {"item": "was"}, [5, 6, 2]),
        (WHO, OBSERVED | {"source": "wer", "target": "was"}, "Set project", {"project": "target"}, [5, 6, 2]),
        (FILMS, {"rule": "all"}, r"holds lists.*Set item .*\('friends'\)", {"item": "friends"}, [5, 6, 2]),
        (FILMS, {"rule": "all", "project": "source"}, "holds lists", {"item": "friends"}, [5, 6, 2]),
        (FILMS, {}, "item_separator to 'none'", {"item_separator": "none"}, [11, 6]),
        (FILMS, {}, "input_format to adjlist", {"input_format": "adjlist"}, [11, 13]),
        (lines("{n},x,{}", ";"), {"input_format": "groups", "rule": "all"}, "Set item to", {"item": 3}, [5, 6, 2]),
        ("card,day,item\n7,Mon,a\n7,Mon,b\n7,Tue,c\n8,Tue,a\n", OBSERVED, "Set event .*'card', 'day'", {"event": "card"}, [3, 3, 1]),
        ("id,items\n" + lines("{n},{}", " "), OBSERVED, "item_separator", {"item_separator": "blank"}, [5, 6, 2]),
        (ONE_HOT.astype(int).to_csv(index=False), {"input_format": "groups"}, "yes or no", {"input_format": None, **OBSERVED}, [5, 6, 2]),
        ('{"a": ["b", "c"], "b": ["c"]}', {}, "set it to adjlist", {"input_format": "adjlist", "rule": "all"}, [3, 3, 1]),
        ([["a", "b", "c", "d"], ["c", "d"]], {}, "input_format to groups", {"input_format": "groups"}, [4, 6, 4, 1]),
        (two_mode_graph(), {"item": "x", "rule": "all"}, "set project", {"item": None, "project": "target"}, [5, 6, 2]),
        ("a,x\nb,x\nc,x\nc,y\n", {"max_event_size": 2}, "Set project", {"project": "target"}, [2, 1]),
        ("a,x\nb,x\nc,x\n", {"project": "target"}, "No event has two", {"project": "source"}, [3, 3]),
    ],
    ids=lambda value: str(value)[:20],
)  # fmt: skip
def test_the_advice_in_a_refusal_works(write, given, options, advice, answer, expected):
    given = write(given) if isinstance(given, str) else given
    with pytest.raises(metaplex.InputError, match=advice):
        metaplex.build(given, **options)
    assert counts(metaplex.build(given, **options | answer))[: len(expected)] == expected


@pytest.mark.parametrize(
    ("text", "advice", "answer", "expected"),
    [
        (lines("{n},{}", rows=NUMBERED), "set event to '1'", {"event": 1}, NUMBERED),
        (lines("{n},{}", rows=NUMBERED), "set event to '1'", {"id": 1}, NUMBERED),
        ("v1,a,b\nv2,b,c,a\n", "set event to 'none'", {"event": "none"}, [["v1", "a", "b"], ["v2", "b", "c", "a"]]),
        ("Alien: 3,Heat,Up\nBlade: 2,Up\n", "set event to 'none'", {"event": "none"}, [["Alien: 3", "Heat", "Up"], ["Blade: 2", "Up"]]),
        ("lead,member1,member2,member3\nx,a,b,c\ny,c,a\n", "set event to 'none'", {"event": "none"}, ["xabc", "yca"]),
        ("userId,movieId\n1,7\n1,8\n2,8\n2,9\n", "'userId' as its members", {"item": "movieId"}, ["78", "89"]),
        ("customer,items\nx,a + b\nx,b + c + a\ny,c\n", r"to ' \+ '", {"item_separator": " + "}, ["ab", "abc", "c"]),
        ([(1, "a"), (1, "b"), (2, "b"), (2, "c")], "set item to", {"item": 2}, ["ab", "bc"]),
        ([["a", "b", "nan"], ["b", "c", "a"]], "missing_id to 'nan'", {"missing_id": "nan"}, ["ab", "abc"]),
        ("a,b,-\nb,-,c,d\n", "missing_id to '-'", {"missing_id": "-"}, ["ab", "bcd"]),
        ("order,item\n1,a;b\n1,c\n2,d\n", "to ';' and event to 'order'", {"item_separator": ";", "event": "order"}, ["abc", "d"]),
        ("order,item\n1,a\n1,b\nNA,a\nNA,c\n", "missing_id to 'NA'", {"missing_id": "NA"}, ["ab"]),
        (",x,y,z\na,1,1,0\nb,0,1,1\n", "project to source", {"project": "source"}, ["a", "ab", "b"]),
    ],
)  # fmt: skip
def test_the_advice_in_a_notice_works(write, text, advice, answer, expected):
    path = write(text) if isinstance(text, str) else text
    assert any(re.search(advice, notice.message) for notice in draft_of(path).notices)
    assert bag(events_of(path, **answer).values()) == bag(expected)
    assert "unused_option" not in codes(draft_of(path, **answer))


@pytest.mark.parametrize("title", ["", "members\n"])
def test_a_third_member_is_not_dropped_in_silence(write, title):
    file = write(f"{title}tea;jam;bun\njam;bun;egg\n")
    assert "maybe_groups" in codes(metaplex.build(file))
    groups = metaplex.build(file, input_format="groups").groups()["vertices"]
    assert set(groups) == {("bun", "jam", "tea"), ("bun", "egg", "jam")}
    assert "maybe_groups" not in codes(metaplex.build(write("tea;jam;sweet\njam;bun;soft\n")))


def test_a_typo_in_a_one_hot_table_is_named(write):
    text = ONE_HOT.astype(int).to_csv(index=False).replace("\n1,", "\n#REF!,", 1)
    with pytest.raises(metaplex.InputError, match=r"row 2 .*column 'bun'"):
        metaplex.build(write(text), rule="observed")


def test_a_row_of_no_quantity_is_pointed_out(write):
    path = write("site,species,count\nA,a,3\nA,b,0\nA,c,1\n")
    assert "set link_weight to 'count'" in str(metaplex.build(path, item="species"))
    assert edges_of(metaplex.build(path, item="species", link_weight="count")) == {"a-c"}


def test_a_vertex_is_not_taken_for_the_event_of_its_number():
    m = metaplex.build([[5, 6], [6, 7]], {1: 1, 5: 1, 6: 1, 7: 1}, rule="observed")
    assert counts(m) == [4, 2]


def test_max_event_size_works_wherever_events_are_projected(write):
    for given, options in ((BASKETS, OBSERVED), (LISTS, {}), (LONG, {"item": 2})):
        m = metaplex.build(given, max_event_size=2, **options)
        assert edges_of(m) == {"jam-tea", "egg-ham"}


@pytest.mark.parametrize("name", sorted(set(names(ReadOptions)) - {"item", "event", "weight"}))
def test_an_option_with_no_effect_is_noticed(name):
    value = {"input_format": "gml", "header": True, "decimal": ","}.get(name, "x")
    given = {"simplices": BASKETS}
    m = metaplex.build(**given, **{name: value})
    assert [n.message.split()[0] for n in m.notices if n.code == "unused_option"] == [name]


def test_options_with_an_effect_are_not(write):
    edges = write("x;y;w\na;b;1,5\nb;-;2\n")
    vertices = write("k;mass;text\na;1;A\nb;2;B\n", "vertices.csv")
    columns = dict(source="x", target="y", link_weight="w", id="k", weight="mass", label="text")
    text = dict(separator=";", decimal=",", encoding="ascii", header=True, input_format="table")
    assert "unused_option" not in codes(metaplex.build(edges, vertices, missing_id="-", **columns, **text))  # fmt: skip


PEAK = """
import sys
from metaplex.options import BuildOptions
from metaplex.reading.inputs import Inputs, read
from metaplex.reading.request import Request
draft = read(Inputs(sys.argv[1]), Request(building=BuildOptions(rule="observed")), 1 << 30)
peak = next(line for line in open("/proc/self/status") if line.startswith("VmHWM"))
print(len(draft.memberships.members), int(peak.split()[1]) >> 10)
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_ten_million_rows_are_read_in_little_memory(tmp_path, suffix):
    rows = 10_000_000
    products = pa.array([f"product {number}" for number in range(20_000)])
    bought = products.take(np.random.default_rng(0).zipf(1.3, rows) % len(products))
    table = pa.table({"order_id": np.arange(rows) // 5 + 10**6, "product": bought})
    path = tmp_path / f"orders.{suffix}"
    (pyarrow.csv.write_csv if suffix == "csv" else pyarrow.parquet.write_table)(table, path)
    printed = subprocess.check_output([sys.executable, "-c", PEAK, path], text=True)
    memberships, megabytes = map(int, printed.split())
    assert memberships == rows
    assert megabytes < 1200
