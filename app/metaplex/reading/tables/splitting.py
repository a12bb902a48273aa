"""Split delimited text into a grid: find the separator, skip comments, pad ragged rows.

The first lines, where the oddities are, go through Python's csv module. The rest goes through
Arrow's much faster parser if it is regular, and through the csv module if it is not.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from metaplex.errors import InputError, quoted
from metaplex.network.notice import Notice
from metaplex.reading.tables import lists
from metaplex.reading.tables.grid import Grid
from metaplex.reading.tables.lists import Lists
from metaplex.reading.tables.table import check_shape
from metaplex.runtime.progress import report

BLANK = " "
WHOLE_LINES = "\x1f"
"""A separator that no text holds, so that each line is one cell."""
_HEAD = re.compile(rb"(?:[^\n]*\n){0,200}")
_NAMED_SEPARATORS = {"tab": "\t", "\\t": "\t", "blank": BLANK, "space": BLANK}
COMMENT = re.compile(r"[ \t]*([#%]+[ \t]|[#%]{2}|[#%][-=*!]|[#%]+$|// )")
_COMMENT_MARK = re.compile(r"[ \t]*[#%]")
_LINE_WITH_COMMENT_MARK = re.compile(rb"(?m)^[ \t]*[#%]")
_UNCLOSED_QUOTE = "\0"
"""Fed to the csv module at the end of the text if it is still inside a quoted cell."""


def split(name: str, text: bytes, separator: str | None, ragged: bool = False) -> Grid:
    """The cells of UTF-8 text whose lines end in \\n. `ragged` rows may have any width."""
    text, separator = _with_separator(text, separator)
    head = _HEAD.match(text)[0]  # type: ignore[index]
    if len(text) > 4 * len(head) + 50_000 and head.count(b'"') % 2 == 0:
        grid = _split_with_csv(name, head.decode(), separator, ragged)
        rest = _split_with_arrow(text, len(head), separator, len(grid.columns))
        if rest is not None:
            check_shape(name, rest.num_rows, rest.num_columns)
            grid.columns = [
                pd.concat([top, pd.Series(remainder, dtype="str")], ignore_index=True)
                for top, remainder in zip(grid.columns, rest.columns, strict=True)
            ]
            first = head.count(b"\n") + 1
            rest_lines = np.arange(first, first + rest.num_rows, dtype=np.int32)
            grid.lines = np.concatenate([grid.lines, rest_lines])
            return grid
    return _split_with_csv(name, text.decode(), separator, ragged)


def split_head(name: str, text: bytes, separator: str | None) -> Grid:
    """The first rows alone, from which the layout is decided."""
    head = _HEAD.match(text)[0]  # type: ignore[index]
    if head.count(b"\n") < 200:
        head = text
    while head.count(b'"') % 2 and len(head) < len(text):  # It ends inside a quoted cell.
        head = text[: text.find(b"\n", len(head)) + 1 or len(text)]
    return split(name, head, separator, ragged=True)


def split_rows(name: str, text: bytes, separator: str | None) -> tuple[Lists, list[Notice]]:
    """Rows of any lengths. They are not padded, so one long row costs no more than its cells."""
    text, separator = _with_separator(text, separator)
    if b'"' in text or b"#" in text or b"%" in text or b"// " in text:
        rows, _, blank = _rows_with_csv(name, text.decode(), separator, ragged=True)
        return lists.flatten(rows), blank.skipped_notices()
    whole = pa.array([text.decode()], pa.large_string())
    lines = pc.split_pattern(whole, "\n").flatten()
    lines = lines.filter(pc.not_equal(pc.ascii_trim(lines, f" \t{separator}"), ""))
    if separator == BLANK:
        return lists.from_arrow(pc.ascii_split_whitespace(pc.ascii_trim_whitespace(lines))), []
    return lists.from_arrow(pc.split_pattern(lines, separator)), []


def _with_separator(text: bytes, separator: str | None) -> tuple[bytes, str]:
    """The text without Excel's own hint, and the separator that is given, hinted or found."""
    csv.field_size_limit(max(csv.field_size_limit(), 1 << 28))  # Exports have long cells.
    if hint := re.match(rb'"?sep=([ -~\t])"?[,;]*(?=\n)', text):
        separator = separator or hint[1].decode()
        text = text[hint.end() :]
    if separator:
        return text, _parse_separator(separator)
    head = _HEAD.match(text)[0]  # type: ignore[index]
    return text, _sniff_separator((head if head.count(b"\n") == 200 else text).decode())


def _parse_separator(separator: str) -> str:
    separator = _NAMED_SEPARATORS.get(separator, separator)
    if len(separator) != 1 or not separator.isascii() or separator in '"\n\r\0':
        raise InputError(
            f"separator must be one ASCII character, 'tab' or 'blank', not {quoted(separator)}."
        )
    return separator


def _cells(line: str, separator: str) -> list[str]:
    if separator == BLANK:
        line = line.replace("\t", " ").strip(" ")
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return [line]


def _sniff_separator(sample: str) -> str:
    """The separator that most lines hold, and hold equally often."""
    lines = [line for line in sample.split("\n") if line.strip() and not COMMENT.match(line)]
    if lines and all(re.fullmatch(r"\S+ \S+ \{.*\}", line) for line in lines):
        return BLANK  # networkx's edge list, with a dictionary of attributes.
    if len(lines) > 1 and all(map(_is_one_list, lines[1:])):
        return WHOLE_LINES
    if _are_lists_of_inverted_names(lines):
        return ";"
    widths = {mark: [len(_cells(line, mark)) for line in lines] for mark in "\t;,| "}

    def score(mark: str) -> tuple[int, int]:
        counts = Counter(width for width in widths[mark] if width > 1)
        return counts.total(), max(counts.values(), default=0)

    marks = [mark for mark in "\t;,|" if score(mark)[0] > 0]
    if not any(re.search(r"\D,|,\D|,$", line) for line in lines) and "," in marks:
        # Every comma stands between digits, so it may be a decimal mark.
        widths_by_whitespace = set(widths[BLANK])
        min_width = 3 if "," in lines[0] else 2
        if len(widths_by_whitespace) == 1 and min(widths_by_whitespace) >= min_width:
            marks.remove(",")
        else:
            marks.sort(key=lambda mark: mark == ",")
    best = max(marks, key=score, default=BLANK)
    if 2 * score(best)[0] < score(BLANK)[1]:
        return BLANK
    if best == "\t" and len(set(widths[BLANK])) == 1 and min(widths[best]) == 1:
        return BLANK  # Tabs on some lines and spaces on others.
    return best


def _is_one_list(line: str) -> bool:
    return lists.is_literal(line.strip()) and line.count("{") + line.count("[") == 1


def _are_lists_of_inverted_names(lines: list[str]) -> bool:
    """Whether the lines are like `Finch, A; Wren, B`, and so have more commas than semicolons."""
    pieces = [piece for line in lines if ";" in line for piece in line.split(";") if piece.strip()]
    inverted = [piece for piece in pieces if re.fullmatch(r'[^,\t"]+,\s[^,\t"]+', piece)]
    is_ragged = len({line.count(",") for line in lines if "," in line}) > 1
    return is_ragged and len(inverted) > 0.8 * len(pieces)


def _split_with_arrow(text: bytes, start: int, separator: str, width: int) -> pa.Table | None:
    """The text from `start` on, or None if it has comments or rows of another width."""
    if separator == BLANK:
        text = text[start:].replace(b"\t", b" ").strip(b" ")
        start = 0
        while b"  " in text:
            text = text.replace(b"  ", b" ")
        text = text.replace(b"\n ", b"\n").replace(b" \n", b"\n")

    def contains(part: bytes) -> bool:
        return text.find(part, start) >= 0

    if (contains(b"#") or contains(b"%")) and _LINE_WITH_COMMENT_MARK.search(text, start):
        return None
    if contains(b"\r") or (contains(b"/") and contains(b"// ")):
        return None
    if contains(b'"') and (text.count(b'"', start) % 2 or contains(f'{separator} "'.encode())):
        return None
    end = len(text) - 1000 + len(text[-1000:].rstrip(b"\n"))
    body = pa.py_buffer(text)[start:end]
    first_line = text[start : text.find(b"\n", start)].decode(errors="ignore")
    if len(_cells(first_line, separator)) != width:
        return None
    names = [str(index) for index in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(body),
            pyarrow.csv.ReadOptions(column_names=names),
            pyarrow.csv.ParseOptions(delimiter=separator),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.large_string()), check_utf8=False
            ),
        )
    except pa.ArrowInvalid:
        return None
    pieces = np.array_split(np.frombuffer(body, np.uint8), 1 + len(body) // 200_000)
    lines = 1 + sum(np.count_nonzero(piece == ord("\n")) for piece in pieces)
    return table if table.num_rows == lines else None


def _split_with_csv(name: str, text: str, separator: str, ragged: bool) -> Grid:
    rows, line_numbers, blank = _rows_with_csv(name, text, separator, ragged)
    cells = Grid.from_rows(name, rows, line_numbers, "str")
    return replace(blank, columns=cells.columns, lines=cells.lines)


def _rows_with_csv(
    name: str, text: str, separator: str, ragged: bool
) -> tuple[list[tuple[str, ...]], list[int], Grid]:
    """The rows, their lines' numbers, and a grid with no cells that has what else was found."""
    rows: list[tuple[str, ...]] = []
    line_numbers: list[int] = []
    comments: list[str] = []
    last_comment = first_line = ""
    row_start = 0  # The line on which the row being read began; 0 between rows.
    usual_width = _usual_width(text[:100_000], separator)

    def is_comment(line: str) -> bool:
        if COMMENT.match(line):
            return True
        if ragged or not _COMMENT_MARK.match(line):
            return False
        # `#python,#rust` is an edge; `#made by hand` is not.
        return len(_cells(line, separator)) != usual_width

    def lines() -> Iterator[str]:
        nonlocal row_start, last_comment, first_line
        for number, line in enumerate(io.StringIO(text), 1):
            if number % 100_000 == 0:
                report(f"Reading {name}")
            if not row_start:
                if is_comment(line):
                    comments.append(line.strip())
                    if not rows:
                        last_comment = line
                    continue
                row_start = number
                first_line = first_line or line.strip()
            if separator == BLANK:
                line = line.replace("\t", " ").strip(" \n") + "\n"
            yield line
        yield "\n" + _UNCLOSED_QUOTE if row_start else ""

    try:
        for row in csv.reader(lines(), delimiter=separator, skipinitialspace=True):
            if row and row[-1].endswith(_UNCLOSED_QUOTE):
                raise csv.Error("a quotation mark is opened and never closed")
            if any(cell.strip() for cell in row):
                rows.append(tuple(row))  # The garbage collector soon passes over tuples.
                line_numbers.append(row_start)
            row_start = 0
    except csv.Error as error:
        raise InputError(f"{name}: row {row_start}: {error}. Check its quotation marks.") from None
    grid = Grid.from_rows(name, [], [])
    grid.separator = separator
    grid.comments = comments
    grid.starts_with_quote = first_line.startswith('"')
    grid.last_comment = [cell.strip() for cell in _cells(last_comment.strip("#%/ \t\n"), separator)]
    return rows, line_numbers, grid


def _usual_width(sample: str, separator: str) -> int:
    lines = [line for line in sample.split("\n")[:300] if line and not COMMENT.match(line)]
    widths = Counter(len(_cells(line, separator)) for line in reversed(lines))
    return widths.most_common(1)[0][0] if widths else 0
