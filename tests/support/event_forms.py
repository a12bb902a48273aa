"""Six baskets, in each form that events come in."""

import json
from collections import Counter

import numpy as np
import pandas as pd
import xgi

from metaplex.options import BuildOptions, parse, split
from metaplex.reading.inputs import Inputs, read
from metaplex.reading.request import Request

BASKETS = [["tea", "jam", "bun"], ["tea", "jam"], ["ham"], ["jam", "bun", "egg"], ["egg", "ham"], ["tea", "jam"]]  # fmt: skip
ITEMS = ["bun", "egg", "ham", "jam", "tea"]
NUMBERED = [sorted(ITEMS.index(item) + 1 for item in basket) for basket in BASKETS]
NAMES = [f"T{number}" for number in range(1, 7)]
LONG = pd.DataFrame(
    [(name, item) for name, basket in zip(NAMES, BASKETS, strict=True) for item in basket],
    columns=["Order ID", "product_name"],
)
WIDE = pd.DataFrame(map(pd.Series, BASKETS))
ONE_HOT = pd.DataFrame([[item in basket for item in ITEMS] for basket in BASKETS], columns=ITEMS)
LISTS = pd.DataFrame({"order": NAMES, "items": BASKETS})


def draft_of(edges=None, simplices=None, **options):
    reading, building = split({"rule": "observed"} | options)
    request = Request(reading, parse(BuildOptions, building))
    return read(Inputs(edges, simplices=simplices), request, 1 << 30)


def events_of(*inputs, **options):
    """Each event's members, by its name."""
    draft = draft_of(*inputs, **options)
    rows = draft.memberships
    ids = draft.names.to_pylist()
    found = {}
    for member, event in zip(rows.members, rows.events, strict=True):
        name = str(event + 1) if rows.event_names is None else rows.event_names[event].as_py()
        if ids[member] and name:
            found.setdefault(name, set()).add(ids[member])
    return found


def bag(events):
    return Counter(frozenset(map(str, event)) for event in events)


def lines(template, between=",", rows=BASKETS):
    cells = (between.join(map(str, row)) for row in rows)
    return "".join(template.format(cell, n=number) + "\n" for number, cell in enumerate(cells, 1))


def in_prose(last, rows=BASKETS):
    """Each row as one cell, such as `tea, jam and bun`."""
    return [[last.join(filter(None, (", ".join(row[:-1]), row[-1])))] for row in rows]


def parquet(write, frame):
    path = write(b"", "events.parquet")
    frame.to_parquet(path, row_group_size=4)
    return path


def hif(write):
    incidences = [{"edge": order, "node": item} for order, item in LONG.itertuples(index=False)]
    return write(json.dumps({"incidences": incidences}))


NAMED_FORMS = {
    "long": lambda write: write(LONG.assign(quantity=2, day="Mon").to_csv(index=False)),
    "long, members first": lambda write: write(LONG.iloc[::-1, ::-1].to_csv(sep=";")),
    "long, joined files": lambda write: write(LONG[:5].to_csv(index=False) + LONG[5:].to_csv(index=False)),
    "long frame": lambda write: LONG.astype("category"),
    "long parquet": lambda write: parquet(write, LONG),
    "long records": lambda write: LONG.to_dict("records"),
    "semicolons": lambda write: write("Title,Authors,Year\n" + lines("T{n},{},202{n}", "; ")),
    "bars": lambda write: write("id\ttags\n" + lines("T{n}\t{}|", "|")),
    "commas": lambda write: write("basket,contents\n" + lines('T{n},"{}"', ", ")),
    "line breaks": lambda write: write("meeting,attendees\n" + lines('T{n},"{}"', "\n")),
    "python lists": lambda write: write(LISTS.to_csv()),
    "numpy arrays": lambda write: write(LISTS.assign(items=list(map(np.array, BASKETS))).to_csv()),
    "postgres arrays": lambda write: write("id,items\n" + lines('T{n},"{{{}}}"')),
    "list column": lambda write: LISTS,
    "set column": lambda write: LISTS.assign(items=list(map(set, BASKETS))).set_index("order"),
    "parquet lists": lambda write: parquet(write, LISTS),
    "json lines": lambda write: write(LISTS.to_json(orient="records", lines=True)),
    "json by name": lambda write: write(json.dumps(dict(zip(NAMES, BASKETS, strict=True)))),
    "dict": lambda write: dict(zip(NAMES, map(set, BASKETS), strict=True)),
    "series": lambda write: LISTS.set_index("order")["items"],
    "names first": lambda write: write(lines("T{n},{}")),
    "names first, header": lambda write: write("basket,item1,item2,item3\n" + lines("T{n},{}")),
    "a date too": lambda write: write("id,date,item 1,item 2,item 3\n" + lines("T{n},2024-01-01,{}")),
    "crosstab": lambda write: pd.crosstab(LONG["Order ID"], LONG["product_name"]),
    "crosstab of members": lambda write: pd.crosstab(LONG["product_name"], LONG["Order ID"]),
    "crosstab with margins": lambda write: write(pd.crosstab(LONG["Order ID"], LONG["product_name"], margins=True).to_csv()),
    "quantities": lambda write: write((ONE_HOT * [1, 2, 1, 0.5, 3]).set_axis(NAMES).to_csv()),
    "crosses": lambda write: write(ONE_HOT.map(lambda held: "x" * held).set_axis(NAMES).to_csv(index_label="Bon")),
    "colons": lambda write: write(lines("T{n}: {}", ", ")),
    "gene sets": lambda write: write(lines("T{n}\tabout it\t{}", "\t"), "sets.gmt"),
    "angle brackets": lambda write: write("Id,Tags\n" + lines("T{n},<{}>", "><")),
    "hif": hif,
    "merged cells": lambda write: write(LONG.assign(**{"Order ID": LONG["Order ID"].drop_duplicates()}).to_csv(index=False)),
    "columns by name": lambda write: LONG.to_dict("list"),
    "long series": lambda write: LONG.set_index("Order ID")["product_name"],
    "series of text": lambda write: LISTS.set_index("order")["items"].str.join("; "),
    "series of arrays": lambda write: LONG.groupby("Order ID")["product_name"].unique(),
    "and": lambda write: write("title,authors\n" + lines("T{n},{}", " and ")),
    "prose": lambda write: write("title,authors\n" + lines('T{n},"{}"', rows=in_prose(" and "))),
    "prose, serial comma": lambda write: write("title,authors\n" + lines('T{n},"{}"', rows=in_prose(", & "))),
    "names and dates first": lambda write: write(lines("T{n},2024-01-01,{}")),
    "xgi": lambda write: xgi.Hypergraph(dict(zip(NAMES, BASKETS, strict=True))),
}  # fmt: skip
UNNAMED_FORMS = {
    "lists": lambda write: BASKETS,
    "generator of sets": lambda write: (set(basket) for basket in BASKETS),
    "json": lambda write: write(json.dumps(BASKETS)),
    "request body": lambda write: write(json.dumps({"simplices": BASKETS})),
    "rows": lambda write: write(lines("{}")),
    "an item twice": lambda write: write("tea," + lines("{}")),
    "quoted rows": lambda write: write(lines('"{}"')),
    "braces": lambda write: write('"items"\n' + lines('"{{{}}}"')),
    "bare braces": lambda write: write(lines("{{{}}}")),
    "numbered rows": lambda write: write(WIDE.to_csv(header=False)),
    "numbered columns": lambda write: write(WIDE.to_csv(index=False)),
    "both numbered": lambda write: write(WIDE.to_csv()),
    "R": lambda write: write(WIDE.to_csv(index=False, header=["V1", "V2", "V3"], na_rep="NA")),
    "R, trailing commas": lambda write: write(WIDE.to_csv(index=False, header=["V1", "V2", "V3"], na_rep="NA", lineterminator=",\n")),
    "quoted rows, trailing commas": lambda write: write(lines('"{}",')),
    "exponents": lambda write: write(ONE_HOT.astype(float).to_csv(index=False, float_format="%.1e")),
    "R, no header": lambda write: write(WIDE.to_csv(index=False, header=False, na_rep="NA")),
    "sizes first": lambda write: write(WIDE.set_axis(list(map(len, BASKETS))).to_csv(index_label="Item(s)", header=["Item 1", "Item 2", "Item 3"])),
    "exploded": lambda write: pd.Series(BASKETS).explode().to_frame("item"),
    "one-hot with ages": lambda write: ONE_HOT.assign(age=[30, 41, 30, 52, 41, 19]),
    "wide frame": lambda write: WIDE,
    "wide parquet": lambda write: parquet(write, WIDE.add_prefix("item")),
    "one-hot": lambda write: ONE_HOT,
    "sparse one-hot": lambda write: ONE_HOT.astype(pd.SparseDtype(bool, False)),
    "true and false": lambda write: write(ONE_HOT.to_csv()),
    "ones and zeros": lambda write: write(ONE_HOT.astype(int).to_csv(index=False)),
    "a title": lambda write: write("Baskets of March\n\n" + lines("{}")),
    "array of lists": lambda write: np.array(BASKETS, object),
    "ticks": lambda write: write(ONE_HOT.map(lambda held: "\u2713" if held else "-").to_csv(index=False)),
    "one-hot by name": lambda write: ONE_HOT.astype(int).to_dict("list"),
    "one-hot parquet": lambda write: parquet(write, ONE_HOT),
}  # fmt: skip
