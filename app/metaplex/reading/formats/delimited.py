"""Delimited text: CSV, TSV, or cells between blanks."""

import re
from dataclasses import replace

from metaplex.reading import layouts
from metaplex.reading.formats import adjacency_list
from metaplex.reading.request import Request
from metaplex.reading.source import Source
from metaplex.reading.tables import splitting
from metaplex.reading.tables.table import Parts

_SYNTAX = re.compile(
    r"""(?x)
      ^[\[\]{}()]+[;,]?$ | [\[{(]$       # A block opens or closes.
    | ^</?\w+(\s[^>]*)?/?>(.*>)?$        # A tag.
    | (--|->).*;$                        # A statement.
    | ^[\w.]+\s+=\s | ^\[[\w .]+\]$      # A setting, or its section.
    | ^\{\s*["'][^"']*["']\s*:          # A record.
    | ^[\[(][^\[\]()]*,[^\[\]()]*[\])],?$  # A list or tuple.
    | ^-\s+[\w"']+:\s | ^-\s+\[          # An item of YAML.
    """
)
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x1a\x1c-\x1e]")


def claims(source: Source) -> bool:
    """Whether the lines are rows of cells, and not the syntax of some language."""
    opening = source.opening
    if len(_CONTROL.findall(opening)) > 2 + len(opening) / 20:
        return False
    # What stands between quotation marks is a cell, whatever it holds.
    text = re.sub(r'"[^"]*"', '""', opening.decode(errors="ignore"))
    lines = [line.strip()[:300] for line in text.split("\n")[:200]]
    lines = [line for line in lines if line and not splitting.COMMENT.match(line)]
    foreign = sum(bool(_SYNTAX.search(line)) for line in lines)
    return foreign < max(2, len(lines) / 5)


def read(source: Source, request: Request) -> Parts:
    """Whatever the cells are laid out as."""
    options = request.options
    if source.suffix == ".adjlist" and not (options.input_format or options.source):
        options = replace(options, input_format="adjlist")
    if options.input_format == "adjlist":
        source = adjacency_list.plainly_delimited(source)
    ragged = options.input_format in ("groups", "adjlist")
    grid = splitting.split(source.name, source.data, options.separator, ragged)
    return layouts.parts_of(grid, request._replace(options=options))
