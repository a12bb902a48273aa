"""Random graphs, written as tables in the ways that people and their tools write them."""

import csv
import io
import random
from typing import NamedTuple

FIRST = [
    "Ann",
    "Bo",
    "Cyril",
    "Di",
    "Ed",
    "Flora",
    "Gus",
    "Hana",
    "Ivo",
    "Jo",
    "Kit",
    "Lena",
    "Max",
]
IDS = {
    "numbers": lambda at: str(at + 1),
    "sparse numbers": lambda at: str(100 + 37 * at),
    "codes": lambda at: f"P{at:03}",
    "names": lambda at: FIRST[at % 13] + "son" * (at // 13),
    "two words": lambda at: f"{FIRST[at % 13]} {FIRST[at // 13]}ski",
}
HEADERS = [
    ("source", "target"), ("From", "To"), ("node1", "node2"), ("Gene A", "Gene B"), ("u", "v"),
    ("from_city", "to_city"), ("person", "friend"), ("consumer", "food"), ("wer", "wen"),
]  # fmt: skip
EXTRAS = {
    "weight": lambda chance, row: str(chance.randint(1, 9)),
    "score": lambda chance, row: f"{chance.random():.4f}",
    "year": lambda chance, row: str(chance.randint(1995, 2020)),
    "date": lambda chance, row: f"2020-{chance.randint(1, 12):02}-{chance.randint(1, 28):02}",
    "time": lambda chance, row: str(1_600_000_000 + 20 * row),
    "type": lambda chance, row: chance.choice(["likes", "knows"]),
    "site": lambda chance, row: chance.choice(["north", "south", "east"]),
    "Type": lambda chance, row: "Undirected",
    "id": lambda chance, row: str(row),
    "ref": lambda chance, row: f"e{row}",
    "checked": lambda chance, row: chance.choice(["TRUE", "FALSE"]),
}


class Written(NamedTuple):
    text: str
    edges: set
    source: int
    target: int
    header: bool
    usual: bool
    """The ends come first, under names that say so."""


def written(seed):
    chance = random.Random(seed)
    size, style = chance.randint(5, 40), chance.choice(list(IDS))
    pairs = [(u, v) for u in range(size) for v in range(u)]
    pairs = chance.sample(pairs, chance.randint(size, min(len(pairs), 4 * size)))
    pairs = [pair[:: chance.choice([1, -1])] for pair in pairs]
    edges = [tuple(map(IDS[style], pair)) for pair in (sorted(pairs) if seed % 2 else pairs)]
    extras = chance.sample(list(EXTRAS), chance.choice([0, 1, 1, 2, 3]))
    names = [*chance.choice(HEADERS), *extras]
    rows = [[*edge, *(EXTRAS[e](chance, at) for e in extras)] for at, edge in enumerate(edges)]
    header, order = chance.random() < 0.75, list(range(len(names)))
    # Among bare whole numbers, nothing but their place can tell ends from weights.
    if chance.random() < 0.5 and (header or "numbers" not in style or "weight" not in extras):
        chance.shuffle(order)
    rows = [[row[at] for at in order] for row in [names] * header + rows]
    separator = chance.choice(",,;\t| ")
    if (
        chance.random() < 0.2
        and separator != " "
        and "weight" in extras
        and order[0] != names.index("weight")
    ):
        total = str(sum(int(row[order.index(names.index("weight"))]) for row in rows[header:]))
        rows.append(["Total", *(total if names[at] == "weight" else "" for at in order[1:])])
    out = io.StringIO()
    quoting = chance.choice([csv.QUOTE_MINIMAL] * 3 + [csv.QUOTE_ALL])
    csv.writer(out, delimiter=separator, quoting=quoting, lineterminator="\n").writerows(rows)
    above = chance.choice(
        [""] * 5 + ["# made in 2020, by us\n", "Survey of the whole lake in spring\n\n"]
    )
    below = chance.choice([""] * 7 + ["\nSource: field notes of 2020\n"])
    usual = header and order[:2] == [0, 1] and tuple(names[:2]) in HEADERS[:6]
    text = above + out.getvalue() + below
    return Written(
        text, set(map(frozenset, edges)), order.index(0) + 1, order.index(1) + 1, header, usual
    )
