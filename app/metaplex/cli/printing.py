"""Results go to standard output; notices go to standard error."""

import json
import math
import re
import sys
from collections.abc import Iterable
from typing import Any

import pandas as pd
from rich.cells import cell_len

from metaplex.options import Style
from metaplex.results import tables
from metaplex.runtime import terminal
from metaplex.writing.spreadsheet import to_csv

_WIDEST_COLUMN = 80
"""A longer cell, such as a large group, runs on, and does not widen every other row."""


def notify(messages: Iterable[str]) -> None:
    """Print notices."""
    terminal.clear()
    for message in messages:
        print(f"note: {_printable(message)}", file=sys.stderr)


def show(frame: pd.DataFrame, style: Style, document: Any = None) -> None:
    """Print a table or, as JSON, `document`, which is by default the table as one page."""
    terminal.clear()
    if style == "json":
        show_json(tables.page_of(frame, len(frame), 0) if document is None else document)
    elif style == "csv":
        sys.stdout.flush()
        sys.stdout.buffer.write(to_csv(frame).encode())  # UTF-8, whatever the code page.
    else:
        _show_table(frame)


def show_page(frame: pd.DataFrame, total: int, style: Style, **fields: Any) -> None:
    """Print the first rows of a table of `total`. JSON gets the other `fields` too."""
    items = tables.records(frame) if style == "json" else []
    show(frame, style, tables.page(items, total, len(frame), 0) | fields)


def show_report(report: dict[str, Any], rows: str, style: Style) -> None:
    """Print a REST shape that has notices and, under the key `rows`, one table."""
    notify(notice["message"] for notice in report["notices"])
    show(pd.DataFrame(report[rows]), style, report)


def show_json(document: Any) -> None:
    """Print a document as the REST API would give it."""
    ascii_only = not sys.stdout.encoding.lower().startswith("utf")
    print(json.dumps(document, indent=2, ensure_ascii=ascii_only, allow_nan=False))


def show_summary(summary: dict[str, Any], style: Style = "table") -> None:
    """Print a summary, and which columns of the input were used for what."""
    frame = pd.DataFrame(summary["dimensions"]).astype({"candidates": "Int64"})
    show(frame, style, summary)
    taken = ", ".join(f"{role} = {column}" for role, column in summary["input"].items())
    if style == "table":
        print(f"\nTotal weight {summary['total_weight']:,.10g}. Read with {_printable(taken)}.")
    elif style == "csv":
        notify([f"Read with {taken}."])


def _show_table(frame: pd.DataFrame) -> None:
    """Print a table that is never wrapped or cut, so that it can be piped as well as read."""
    if "labels" in frame and frame["labels"].tolist() == frame["vertices"].tolist():
        frame = frame.drop(columns="labels")
    columns = []
    for name, column in frame.items():
        cells = [str(name), *map(_format_cell, column.tolist())]
        lengths = [length for length in map(cell_len, cells) if length <= _WIDEST_COLUMN]
        width = max(lengths, default=0)
        align_left = any(isinstance(value, str | tuple | list) for value in column.iloc[:5])
        columns.append([_pad(cell, width, align_left) for cell in cells])
    for row in zip(*columns, strict=True):
        print("  ".join(row).rstrip())


def _pad(cell: str, width: int, align_left: bool) -> str:
    """Pad to a width on the terminal, where some characters take two columns."""
    padding = " " * (width - cell_len(cell))
    return cell + padding if align_left else padding + cell


def _format_cell(value: Any) -> str:
    if isinstance(value, tuple | list):
        separator = " · " if any("," in part for part in value) else ", "
        return _printable(separator.join(value))
    if value is None or value is pd.NA or (isinstance(value, float) and math.isnan(value)):
        return "-"
    return f"{value:.7g}" if isinstance(value, float) else _printable(str(value))


def _printable(text: str) -> str:
    """Replace control characters, so that a file's text cannot steer the terminal."""
    if text.isprintable():
        return text
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", "\ufffd", text)
