"""A file gives its graph or an error, and following the error's advice then gives the graph."""

import random
import re

import pytest

import metaplex
from tests.support.graphs import edges_of
from tests.support.layouts import written
from tests.support.marks import slow


def graph_of(path, **options):
    m = metaplex.build(path, max_dim=1, **options)
    edges = set(map(frozenset, m.simplices(1)["vertices"]))
    assert len(m.simplices(0)) == len(set().union(*edges))
    return edges


def graph_after_following_advice(path, truth):
    """The graph, after answering each question with what the file's writer knows."""
    options = {}
    for _ in range(3):
        try:
            return graph_of(path, **options), options
        except metaplex.InputError as error:
            asked = [
                name for name in truth if re.search(rf"[Ss]et (source and )?{name}", str(error))
            ]
            assert set(asked) - set(options), str(error)
            options |= {name: truth[name] for name in asked}
    raise AssertionError(f"still refused with {options}")


@pytest.mark.thorough
@pytest.mark.parametrize("batch", [0, *slow(1, 2, 3)])
def test_a_table_in_any_ordinary_layout(write, batch):
    asked = 0
    for seed in range(100 * batch, 100 * batch + 100):
        table = written(seed)
        truth = dict(source=table.source, target=table.target, header=table.header)
        edges, options = graph_after_following_advice(write(table.text), truth)
        assert edges == table.edges, seed
        assert not (options and table.usual), seed
        asked += bool(options)
    assert asked < 35


@pytest.mark.parametrize("seed", range(60))
def test_a_matrix_in_any_ordinary_layout(write, seed):
    rng = random.Random(seed)
    square, rows = rng.random() < 0.5, rng.randint(5, 9)
    columns = rows if square else rows + rng.choice([-1, 1, 3])
    value = rng.choice(
        [lambda: 1, lambda: rng.randint(1, 9), lambda: round(rng.uniform(0.1, 1), 2)]
    )
    cells = [[value() * (rng.random() < 0.3) for _ in range(columns)] for _ in range(rows)]
    for index in range(max(rows, columns)):  # Every vertex has an edge.
        cells[index % rows][(index + 1) % columns] = value()
    if square:
        cells = [
            [max(cells[i][j], cells[j][i]) * (i != j) for j in range(rows)] for i in range(rows)
        ]
    row_names = [f"{'abcdefghi'[index]}ee" for index in range(rows)]
    column_names = (
        row_names if square else [f"{'nopqrstuvwxyz'[index]}oo" for index in range(columns)]
    )
    named, margins = rng.random() < 0.7, rng.choice([None, "Total", "All"])
    table = [[*row] for row in cells]
    if named and margins:
        table = [[*row, round(sum(row), 2)] for row in table]
        table.append([round(sum(column), 2) for column in zip(*table, strict=True)])
    if named:
        top = [rng.choice(["", "species"]), *column_names, margins][: len(table[0]) + 1]
        table = [
            top,
            *([name, *row] for name, row in zip([*row_names, margins], table, strict=False)),
        ]
    else:
        row_names = [f"{'' if square else 'row '}{index + 1}" for index in range(rows)]
        column_names = row_names if square else [f"column {index + 1}" for index in range(columns)]
    separator = rng.choice(",;\t")
    path = write("".join(separator.join(map(str, row)) + "\n" for row in table))
    edges, _ = graph_after_following_advice(
        path, {"input_format": "matrix" if square else "bipartite"}
    )
    pairs = ((i, j) for i in range(rows) for j in range(columns) if cells[i][j])
    assert edges == {frozenset((row_names[i], column_names[j])) for i, j in pairs}


@pytest.mark.parametrize("seed", range(40))
def test_adjacency_lists_in_any_ordinary_layout(write, seed):
    rng = random.Random(seed)
    names = [
        rng.choice([f"{index}", f"v{index}"]) if seed % 5 == 0 else f"{'n' * (seed % 2)}{index}"
        for index in range(9)
    ]
    rows = [
        [name, *rng.sample([n for n in names if n != name], 1 + index % 4)]
        for index, name in enumerate(names)
    ]
    lead, between = rng.choice(
        [(",", ","), (" ", " "), ("\t", "\t"), (",", ";"), (": ", ", "), ("\t", "|")]
    )
    path = write("".join(f"{row[0]}{lead}{between.join(row[1:])}\n" for row in rows))
    edges, _ = graph_after_following_advice(path, {"input_format": "adjlist"})
    assert edges == {frozenset((row[0], other)) for row in rows for other in row[1:]}


FOOD = "bay,kind,eater,meal,share\nx,Fish,Cod,Krill,0.4\nx,Fish,Cod,Eel,0.6\ny,Fish,Eel,Krill,1\n"


@pytest.mark.parametrize(
    ("text", "given", "advice", "answer", "edges"),
    [
        (FOOD, {}, "perhaps to 'eater' and 'meal'", dict(source="eater", target="meal"), "Cod-Eel Cod-Krill Eel-Krill"),
        ("drug,target,source\nd1,t1,db\nd2,t1,db\nd1,t2,lab\n", {}, "perhaps to 'drug' and 'target'", dict(source="drug", target="target"), "d1-t1 d2-t1 d1-t2"),
        ("from,to,who,whom\n2001,2005,a,b\n2003,2004,b,c\n", {}, "perhaps to 'who' and 'whom'", dict(source="who", target="whom"), "a-b b-c"),
        ("bay,host,germ,n\nx,h1,g1,1\nx,h1,g2,4\nx,h2,g3,2\ny,h2,g1,1\n", {}, "perhaps to 'host' and 'germ'", dict(source="host", target="germ"), "g1-h1 g2-h1 g3-h2 g1-h2"),
        ("m1,m2,m3\na,b,c\nc,d,e\n", {}, "input_format to groups", dict(input_format="groups"), "a-b a-c b-c c-d c-e d-e"),
        ("a;b\nb;c;d\nc;d;e;f\n", {}, "input_format to adjlist", dict(input_format="adjlist"), "a-b b-c b-d c-d c-e c-f"),
        ("id,mass\na,0.5\nb,1.5\n", {}, "Set source and target", dict(source=1, target=2), "0.5-a 1.5-b"),
        ("plant,bee,fly\nrose,1,0\nivy,2,3\n", {}, "input_format to bipartite", dict(input_format="bipartite"), "bee-rose bee-ivy fly-ivy"),
        ("ref,seen,food,eater\ne0,TRUE,54,98\ne1,FALSE,10,43\ne2,TRUE,98,43\n", {}, "set source and target", dict(source="food", target="eater"), "54-98 10-43 43-98"),
        ("Survey of the whole lake in spring\n\n34 0.72 2 2018\n1 0.37 3 2017\n2 0.57 3 2013\n", {}, "Set source and target", dict(source=1, target=3), "2-34 1-3 2-3"),
        ("who,peer,n\nrose,1,0\nivy,2,3\n", {}, "set source and target", dict(source=1, target=2), "1-rose 2-ivy"),
        (",x,y\na,1,0\nb,0,1\nc,1,0\n", dict(input_format="matrix"), "input_format to bipartite", dict(input_format="bipartite"), "a-x b-y c-x"),
        ("a,0,1,0\nb,1,0,2\nc,0,2,5\n", {}, "input_format to matrix", dict(input_format="matrix"), "a-b b-c"),
        ("wer,wen\na,b\nb,c\n", {}, "Set header", dict(header=True), "a-b b-c"),
        ("wer,wen,wie\nA,B,gut\nA,C,oft\nA,D,nie\nA,E,oft\n", {}, "Set header", dict(header=True), "A-B A-C A-D A-E"),
        ("a:b\nb:c\n", {}, "set separator", dict(separator=":"), "a-b b-c"),
        ("[x]\t[y]\n{\t}\n}\t{\n[y]\t{\n", {}, "input_format to table", dict(input_format="table"), "[x]-[y] {-} [y]-{"),
        ("from,to,n,m\na,b,1,2\n", dict(rule="counts"), "Set link_weight", dict(link_weight="n"), "a-b"),
        ("from;to;n\na;b;1.000\n", dict(rule="counts"), "Set decimal", dict(decimal=","), "a-b"),
    ],
    ids=lambda value: str(value)[:20],
)  # fmt: skip
def test_following_an_errors_advice_gives_the_graph(write, text, given, advice, answer, edges):
    with pytest.raises(metaplex.InputError, match=advice):
        metaplex.build(write(text), **given)
    assert edges_of(metaplex.build(write(text), **given | answer)) == set(edges.split())


def test_a_column_of_row_ids_is_no_rival_to_numbered_ends(write):
    table = written(3070)
    assert table.text.startswith("consumer|food|id\n")
    assert graph_of(write(table.text)) == table.edges


def test_a_third_column_of_tags_or_ratings_is_not_ambiguous(write):
    star = "Ann,Bo,likes\nAnn,Cy,knows\nAnn,Di,likes\n"
    assert edges_of(metaplex.build(write(star))) == {"Ann-Bo", "Ann-Cy", "Ann-Di"}
    ratings = [(user, 100 + user % 7, 1 + 3 * user % 5) for user in range(1, 13)]
    text = "".join(f"{user} {item} {stars}\n" for user, item, stars in ratings)
    assert graph_of(write(text)) == {frozenset(map(str, row[:2])) for row in ratings}


def test_following_the_advice_on_a_word_among_numbers_gives_the_graph(write):
    links = "source,target,weight\np,q,#DIV/0!\nq,r,2\n"
    with pytest.raises(metaplex.InputError, match="write 0 if there is no link"):
        metaplex.build(write(links), link_weight="weight")
    fixed = write(links.replace("#DIV/0!", "0"))
    assert edges_of(metaplex.build(fixed, link_weight="weight")) == {"q-r"}
    masses = write("gene\tlevel\np\t12\nq\tnot found\nr\t7\n", "v.tsv")
    with pytest.raises(metaplex.InputError, match="set missing_weight"):
        metaplex.build(fixed, masses)
    m = metaplex.build(fixed, masses, missing_weight=1)
    assert (m.total_weight, "1 word as missing weights ('not found')" in str(m)) == (20, True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (",bee,fly\nrose,#DIV/0!,0\nlily,0,1\n", "'#DIV/0!' is not a number"),
        (",bee,fly\nrose,1,0\nlily,2,1\nTotal,3,1\nTotal,6,2\n", "row 1 has a blank corner"),
        ("Plants,Visits,\n,bee,fly\nrose,1,0\nlily,2,1\n", "row 2 has a blank corner"),
        ("moth,fly,bee,\n2,0,1,rose\n1,1,0,lily\n", "row 1 has a blank corner"),
    ],
)
def test_an_untidy_small_matrix_is_not_read_as_a_list_of_its_numbers(write, text, words):
    with pytest.raises(metaplex.InputError, match=words):
        metaplex.build(write(text))


def test_a_list_that_looks_like_one_is_read_once_its_ends_are_named(write):
    edges = write("Edges,Ends,\n,p,q\nold,1,2\nnew,2,3\n")
    with pytest.raises(metaplex.InputError, match=r"blank corner.*set source and target"):
        metaplex.build(edges)
    assert edges_of(metaplex.build(edges, source="p", target="q")) == {"1-2", "2-3"}
