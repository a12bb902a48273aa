"""The protocol that every input format follows."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from metaplex.options import ReadOptions
from metaplex.reading.documents import Document
from metaplex.reading.request import Request
from metaplex.reading.tables.grid import Grid
from metaplex.reading.tables.table import Parts, Table

Syntax = Literal["binary", "text", "json", "xml"]


@dataclass(frozen=True)
class Reader:
    """How one format is recognised and read.

    To add a format, write a module in `reading/formats/` that defines `READER = Reader(...)`, and
    give it an entry in `registry.INPUT_FORMATS`.
    """

    syntax: Syntax
    """Which files it is shown. All but binary files are decoded to UTF-8 first."""
    matches: Callable[[Document], bool]
    """Whether a file's content is in this format."""
    read: Callable[[Document, Request], Parts]
    """Read a network."""
    read_table: Callable[[Document, ReadOptions], Grid | Table] | None = None
    """Read a table of vertices or members, if the format can hold one."""
    read_groups: Callable[[Document, Request], Parts] | None = None
    """Read a file that was given as sets of vertices, if `read` would misread it."""
    is_fallback: bool = False
    """Whether it is so general that it is tried only after all other formats of its syntax."""
    holds_groups: bool = False
    """Whether `input_format="groups"` describes what it reads, and so does not override it."""
    options: tuple[str, ...] = ()
    """Which of the options that describe a file, such as `separator` or `sheet`, it heeds."""

    @property
    def heeded(self) -> set[str]:
        """Those, and the encoding of any text."""
        return {*self.options} if self.syntax == "binary" else {*self.options, "encoding"}
