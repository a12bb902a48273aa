"""Cytoscape's SIF: a source, a kind of interaction, and any number of targets on each line."""

import re

from metaplex.errors import quoted
from metaplex.reading.request import Request
from metaplex.reading.source import Source
from metaplex.reading.tables.table import Parts, Table

ENDINGS = (".sif",)


def claims(source: Source) -> bool:
    """By two lines of its commonest kinds of interaction."""
    return bool(re.match(rb"(?:[^\s,;]+[ \t]+(?:pp|pd)[ \t]+\S[^\n]*(?:\n|$)){2}", source.opening))


def read(source: Source, _: Request) -> Parts:
    """Tabs separate if the file has any, so that names may hold spaces; otherwise blanks do."""
    text = source.data.decode()
    separator = "\t" if "\t" in text else " "
    sources: list[str] = []
    targets: list[str] = []
    lone: list[str] = []
    for number, line in enumerate(text.split("\n"), 1):
        cells = [cell for cell in line.split(separator) if cell.strip()]
        if not cells or line.startswith("# "):
            continue
        if len(cells) == 2:
            raise source.error(
                f"row {number} ({quoted(line)}) has an interaction and no target. If this is a "
                "list of pairs, set input_format to table."
            )
        lone += cells[:1] if len(cells) == 1 else []
        sources += cells[:1] * len(cells[2:])
        targets += cells[2:]
    edges = Table.of_records(source.name, {"source": sources, "target": targets}, [])
    ids = list(dict.fromkeys(cell.strip() for cell in (*sources, *targets, *lone)))
    return Parts("sif", edges, Table.of_records(source.name, {"id": ids}, []))
