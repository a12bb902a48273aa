"""What is written beside an id is pointed out, or left out with a notice."""

import pytest

import metaplex


@pytest.mark.parametrize(
    ("events", "words"),
    [
        ([[("milk", 2), ("tea", 1)], [("milk", 1), ("tea", 1)]], "differ only in a number"),
        ([["milk:2", "tea:1"], ["milk:1.5", "tea:1"]], "'milk:1.5', 'milk:2' differ only"),
        ([["milk x2", "tea"], ["milk x3", "tea", "jam (2)"]], "'milk x2', 'milk x3' differ only"),
        (
            [["3", "5", "6:9:1", "3", "5"], ["3", "5:4:2", "2"]],
            "Read '6:9:1' and the like as members",
        ),
        ([[1, -1, 2, 3, -1, -2], [2, -1, 3, -1, -2]], "Read '-2' and the like as members"),
        ([["GO:0001", "GO:0002"], ["GO:0002", "GO:0003"]], None),
        ([[(0, 0), (0, 1), (1, 1)], [(0, 1), (1, 0), (1, 1)]], None),
        ([["age=3", "size=1"], ["age=4", "size=1"]], None),
        ([[f"age:{1 + row % 3}", f"class:{1 + row % 2}"] for row in range(9)], None),
        ([["Roy (1999)", "HLA-A*01"], ["Roy (2004)", "HLA-A*02"]], None),
        ([[1, 2, -1], [2, 3, -1], [2, 3, 4]], None),
    ],
)
def test_amounts_among_the_members_get_a_notice(events, words):
    m = metaplex.build(simplices=events, rule="observed")
    said = [n.message for n in m.notices if n.code in ("similar_ids", "placeholder_id")]
    assert [words in message for message in said] == ([True] if words else [])


@pytest.mark.parametrize(
    ("name", "text"),
    [("pairs.csv", "source,target\nAda,Bo\n"), ("refs.bib", "@misc{a, author = {Ada and Bo}}")],
)
def test_a_terminals_colour_codes_are_no_part_of_an_id(write, name, text):
    m = metaplex.build(write(text.replace("Ada", "\x1b[01;31m\x1b[KAda\x1b[m\x1b[K"), name))
    assert m.simplices(1)["vertices"].tolist() == [("Ada", "Bo")]
    assert sum("colour codes" in notice.message for notice in m.notices) == 1
