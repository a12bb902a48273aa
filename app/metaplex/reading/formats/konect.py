"""KONECT's `out.` files: two ends, and perhaps a weight and a time, under `% bip` or the like."""

import re

from metaplex.reading.request import Request
from metaplex.reading.source import Source
from metaplex.reading.tables import splitting
from metaplex.reading.tables.table import Parts, Table

ENDINGS = ()
_BANNER = re.compile(rb"%[ \t]*(sym|asym|bip)\b")
_COLUMNS = ["source", "target", "weight", "time"]


def claims(source: Source) -> bool:
    """By its first line."""
    return bool(_BANNER.match(source.opening))


def read(source: Source, _: Request) -> Parts:
    """In a `bip` file, the two columns number different things, each from 1."""
    grid = splitting.split(source.name, re.sub(rb"(?m)^[ \t]*%.*", b"", source.data), "blank")
    if len(grid) and not 2 <= len(grid.columns) <= len(_COLUMNS):
        raise source.error("a row of a KONECT file has from two to four numbers. Mend it.")
    edges = Table(source.name, _COLUMNS[: len(grid.columns)], grid.columns, grid.lines, fixed=True)
    two_mode = source.opening.lstrip(b"% \t").startswith(b"bip")
    return Parts("konect", edges, two_mode=two_mode, defaults={"decimal": "."})
