"""Delimited text: CSV, TSV, or cells separated by whitespace."""

import re
from dataclasses import replace

import pandas as pd

from metaplex.network.notice import Notice
from metaplex.options import ReadOptions
from metaplex.reading.documents import Document
from metaplex.reading.layouts import adjacency_list, detection, groups
from metaplex.reading.reader import Reader
from metaplex.reading.request import Request
from metaplex.reading.tables import footers, lists, splitting, vocabulary
from metaplex.reading.tables.grid import Grid
from metaplex.reading.tables.table import Parts, normalise
from metaplex.registry import INPUT_FORMATS

_OTHER_SYNTAX = re.compile(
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
_JSON_CONTAINER = re.compile(r'[\[\s]*\{\s*""\s*:|\[\s*\[')
_SPMF_PREAMBLE = re.compile(rb"@CONVERTED_FROM_TEXT\n(?:@ITEM=.*\n)*")
_SECOND_CELL = re.compile(rb"(?m)^([^\t\n]*)\t[^\t\n]*")
_CONTROL_CHARACTER = re.compile(rb"[\x01-\x08\x0e-\x1a\x1c-\x1e]")


def matches(document: Document) -> bool:
    """Whether the lines are rows of cells, and not the syntax of some language."""
    opening = document.opening
    if len(_CONTROL_CHARACTER.findall(opening)) > 2 + len(opening) / 20:
        return False
    # Quoted text is a cell, whatever it contains.
    text = re.sub(r'"[^"]*"', '""', opening.decode(errors="ignore"))
    lines = [line.strip()[:300] for line in text.split("\n")[:200]]
    lines = [line for line in lines if line and not splitting.COMMENT.match(line)]
    if len(lines) == 1 and _JSON_CONTAINER.match(lines[0]):
        return False  # Minified JSON under a comment.
    other_syntax_lines = sum(bool(_OTHER_SYNTAX.search(line)) for line in lines)
    return other_syntax_lines < max(2, len(lines) / 5)


def read(document: Document, request: Request) -> Parts:
    """Split the text into cells, and read those in whichever layout they have."""
    options = request.options
    has_adjlist_suffix = document.suffix in INPUT_FORMATS["adjlist"].suffixes
    if has_adjlist_suffix and not (options.input_format or options.source):
        options = replace(options, input_format="adjlist")
    text = document.data
    if options.input_format == "adjlist":
        text = adjacency_list.normalise_text(text)
    request = request._replace(options=options)
    separator = options.separator
    may_be_groups = options.input_format == "groups" or request.finds_events
    if may_be_groups and (parts := _read_groups(document, request)):
        return parts
    if separator is None and _is_one_column_of_lists(document, options):
        separator = splitting.WHOLE_LINES
    ragged = options.input_format in ("groups", "adjlist")
    return detection.from_grid(splitting.split(document.name, text, separator, ragged), request)


def _read_groups(document: Document, request: Request) -> Parts | None:
    """Read lines that each list a group, if that is what they are."""
    options = request.options
    text = document.data
    if preamble := _SPMF_PREAMBLE.match(text):
        text = text[preamble.end() :]
    name_notices = []
    with_names = text
    if document.suffix == ".gmt":  # A gene set's name and description come before its genes.
        with_names = _SECOND_CELL.sub(rb"\1", text)
    elif not options.separator:
        with_names = adjacency_list.colons_as_tabs(text)
    if with_names is not text and options.input_format in (None, "groups") and not options.item:
        if not options.event:
            message = (
                f"{document.name}: took the start of each row as its name. If it is a member, or "
                "part of one, set event to 'none'."
            )
            name_notices.append(Notice("event_column", message))
        if list(options.event or ()) != ["none"]:
            text = with_names
            options = replace(options, input_format="groups", separator="tab")
            request = request._replace(options=replace(options, event=options.event or ["1"]))
    head = splitting.split_head(document.name, text, options.separator)
    if not detection.holds_groups(head, request, document.suffix):
        return None
    rows, notices = splitting.split_rows(document.name, text, options.separator)
    return groups.from_rows(document.name, rows, request, notices + name_notices)


def _is_one_column_of_lists(document: Document, options: ReadOptions) -> bool:
    """Whether a lone heading, such as `Authors`, stands over lines that list some of them."""
    heading, *lines = document.opening.decode(errors="ignore").split("\n")[:50]
    if options.item:
        return normalise(heading) == normalise(options.item)
    if options.input_format or options.source or not vocabulary.is_item(heading):
        return False
    is_list = lists.evident_separator(pd.Series(lines, dtype="str")) is not None
    widths = {len(re.findall("[;|,]", line)) for line in lines}
    return is_list and len(widths) > 2 and not re.search("[;|,\t]", heading)


def read_table(document: Document, options: ReadOptions) -> Grid:
    """Read the cells. A `separator` that the text lacks was meant for the network's file."""
    separator = options.separator
    if separator and len(separator) == 1 and separator.encode() not in document.data[:100_000]:
        separator = None
    return footers.without_notes(splitting.split(document.name, document.data, separator))


READER = Reader(
    "text", matches, read, read_table, is_fallback=True, options=("separator", "header")
)
