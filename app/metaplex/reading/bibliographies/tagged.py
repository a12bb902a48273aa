"""Records with a tag at the start of each line: RIS, MEDLINE and Web of Science's plain text.

rispy is not used: it drops a record that is cut short, or merges it with the next, in silence.
"""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from metaplex.errors import InputError
from metaplex.reading.bibliographies.records import CUT_SHORT
from metaplex.reading.documents import Document


class Syntax(NamedTuple):
    """How one format tags its lines."""

    line: re.Pattern[str]
    """Matches a tag, and the text after it. Any other line continues the one before."""
    first_tag: str
    last_tag: str | None
    begins_value: Callable[[str, str], bool]
    """Whether a line that continues a tag is a further value, and not the rest of one."""
    file_tags: tuple[str, ...] = ()
    """These belong to no record."""


def lines(document: Document) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, without the byte-order marks of files that were joined."""
    text = document.data.decode().replace("\ufeff", "")
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        if line.strip():
            yield number, line


def parse(document: Document, syntax: Syntax) -> list[dict[str, str]]:
    """Return the records. A tag's several values are joined by semicolons."""
    records: list[dict[str, list[str]]] = []
    record: dict[str, list[str]] | None = None
    first_line = 0
    tag = ""
    for number, line in lines(document):
        match = syntax.line.fullmatch(line.rstrip())
        if match is None:
            if record is not None and syntax.begins_value(tag, line):
                record[tag].append(line.strip())
            elif record is not None:
                record[tag][-1] += f" {line.strip()}"
        elif match[1] == syntax.last_tag:
            record = None
        elif match[1] not in syntax.file_tags:
            tag = match[1]
            if record is not None and tag == syntax.first_tag and tag in record:
                if syntax.last_tag:
                    raise _no_end_error(document, first_line, syntax.last_tag)
                record = None
            if record is None:
                record = {}
                records.append(record)
                first_line = number
            record.setdefault(tag, []).append((match[2] or "").strip())
    if record is not None and syntax.last_tag:
        raise _no_end_error(document, first_line, syntax.last_tag)
    return [{tag: "; ".join(values) for tag, values in record.items()} for record in records]


def _no_end_error(document: Document, line: int, last_tag: str) -> InputError:
    return document.error(
        f"the record that begins in line {line:,} has no line {last_tag}, so it was cut short. "
        f"{CUT_SHORT}",
        "truncated_file",
    )
