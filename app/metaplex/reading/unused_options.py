"""Tell the user of each reading option that was given and had no effect."""

from collections.abc import Collection

from metaplex.network.notice import Notice
from metaplex.options import ReadOptions, names

_APPLIES_TO = {
    "weight": "a table of vertices",
    "id": "a table of vertices",
    "label": "a table of vertices",
    "source": "a table of edges",
    "target": "a table of edges",
    "link_weight": "a table of edges or of events",
    "item": "a table of events",
    "event": "a table of events",
    "item_separator": "cells of text that list members",
    "input_format": "text, tables and lists whose layout is in doubt",
    "header": "delimited text and worksheets",
    "separator": "delimited text",
    "decimal": "weights that are read",
    "encoding": "text files",
    "missing_id": "the ids of edges or of events' members",
    "sheet": "a workbook",
    "vertex_sheet": "a workbook",
}


def notices(options: ReadOptions, applied: Collection[str]) -> list[Notice]:
    """A notice for each option that is set, and that no step of reading has `applied`."""
    return [
        Notice("unused_option", f"{name} had no effect: it applies to {_APPLIES_TO[name]}.")
        for name in names(ReadOptions)
        if getattr(options, name) is not None and name not in applied
    ]
