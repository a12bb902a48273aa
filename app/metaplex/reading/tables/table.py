"""What every reader makes: named columns of cells, with a way back to the file's rows."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from metaplex.errors import InputError, LimitError, first_few, quoted
from metaplex.network.gaps import NamedGaps, NamedTotals
from metaplex.network.ids import as_id, as_ids
from metaplex.network.network import CLASSIFIER_EDITION, Fraction, Origin
from metaplex.network.notice import Notice
from metaplex.reading.tables import numbers
from metaplex.reading.tables.encoding import Encoded
from metaplex.runtime.arrays import Floats, Ints

MAX_COLUMNS = 20_000
MAX_CELLS = 100_000_000
MAX_DECLARED_VERTICES = 5_000_000


def normalise(header: Any) -> str:
    """A header without case, blanks or punctuation: `#Node_1` is `node1`."""
    return re.sub(r"[\W_]", "", as_id(header).casefold())


def check_shape(name: str, rows: int, columns: int) -> None:
    """Refuse a table whose cells, empty ones too, would fill the memory."""
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise LimitError(
            f"{name} spans {rows:,} rows and {columns:,} columns; the limits are {MAX_COLUMNS:,} "
            f"columns and {MAX_CELLS:,} cells. Give the edges as a list of pairs.",
            "input_too_large",
        )


def check_declared(name: str, vertices: int) -> None:
    """Refuse a file that declares an unreasonable number of vertices in its header."""
    if vertices > MAX_DECLARED_VERTICES:
        raise LimitError(
            f"{name} declares {vertices:,} vertices; in this format the limit is "
            f"{MAX_DECLARED_VERTICES:,}. Give the edges as a list of pairs.",
            "input_too_large",
        )


@dataclass
class Table:
    """Columns of text or typed cells. With no header row, they are named 1, 2, 3, ..."""

    name: str
    headers: list[str]
    columns: list[pd.Series]
    lines: Ints | None = None
    """The number of each row in its file."""
    has_key_columns: bool = False
    """The format says what the first columns are: a vertex's id, or an edge's two ends."""
    decimal_comma_likely: bool = False

    @classmethod
    def from_records(
        cls, name: str, keys: Mapping[str, Sequence[Any]], attributes: Sequence[Mapping[Any, Any]]
    ) -> "Table":
        """The vertices or edges of a graph format: their key columns, then their attributes."""
        extra = list(dict.fromkeys(key for record in attributes for key in record))
        check_shape(name, len(attributes), len(extra))
        cells = [*keys.values(), *([record.get(key) for record in attributes] for key in extra)]
        columns = [pd.Series(column, dtype=object) for column in cells]
        return cls(name, [*keys, *map(as_id, extra)], columns, has_key_columns=True)

    @classmethod
    def from_frame(cls, name: str, frame: pd.DataFrame) -> "Table":
        """A data frame's columns, without its index."""
        columns = [frame.iloc[:, column] for column in range(frame.shape[1])]
        return cls(name, [as_id(header) for header in frame.columns], columns)

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def find(self, requested: str, option: str) -> int:
        """The column that an option names: by header, loosely by header, or by number."""
        for matches in (
            [column for column, header in enumerate(self.headers) if header == as_id(requested)],
            self.named({normalise(requested)} - {""}),
            [column for column in range(len(self.headers)) if str(column + 1) == requested],
            self.named({f"weight{normalise(requested)}"}),  # VOSviewer's weight<Documents>.
        ):
            if len(matches) == 1 or (matches and self.has_key_columns):
                return matches[-1]
            if matches:
                raise self.error(
                    f"{len(matches)} columns are called {quoted(requested)}. Set {option} to a "
                    f"column's number: {' or '.join(str(column + 1) for column in matches[:5])}."
                )
        raise self.error(
            f"it has no column {quoted(requested)}. Set {option} to one of "
            f"{first_few(self.headers, 20)}.",
            "unknown_column",
        )

    def named(self, names: Collection[str]) -> list[int]:
        """The columns whose normalised header is one of `names`."""
        return [column for column, header in enumerate(self.headers) if normalise(header) in names]

    def title(self, column: int) -> str:
        """What to call a column."""
        return self.headers[column] or str(column + 1)

    def numeric(self, excluding: Iterable[int | None] = ()) -> list[int]:
        """The columns of numbers."""
        others = [column for column in range(len(self.columns)) if column not in excluding]
        return [column for column in others if numbers.mostly_numbers(self.columns[column])]

    def ids(self, column: int) -> pa.Array:
        """A column as ids."""
        return as_ids(self.columns[column])

    def numbers(
        self, column: int, decimal: str | None, alternative: str = "remove the row"
    ) -> Floats:
        """A column as floats, NaN where missing. `alternative` is how to fix a cell of text."""
        try:
            return numbers.parse(self.columns[column], decimal, self.decimal_comma_likely)
        except numbers.NumberError as error:
            raise self.number_error(error, error.row, self.title(column), alternative) from None

    def number_error(self, error: Exception, row: int, title: str, alternative: str) -> InputError:
        """Return the error for one cell that could not be parsed."""
        how_to_fix = (
            f" Fix it, or {alternative}." if isinstance(error, numbers.NotANumberError) else ""
        )
        message = f"{self.place(row)}, column {quoted(title)}: {error}{how_to_fix}"
        return self.error(message, "invalid_number")

    def place(self, row: int) -> str:
        """Where a row is, for a message."""
        number = row + 1 if self.lines is None else self.lines[row]
        first = quoted(self.columns[0].iloc[row])
        return f"at {first}" if self.has_key_columns else f"row {number} ({first})"

    def without(self, dropped: Any) -> "Table":
        """Return the table without the rows in a mask."""
        kept = np.flatnonzero(~np.asarray(dropped))
        lines = kept + 1 if self.lines is None else self.lines[kept]
        columns = [column.iloc[kept] for column in self.columns]
        return Table(
            self.name, self.headers, columns, lines, self.has_key_columns, self.decimal_comma_likely
        )

    def error(self, message: str, code: str | None = None) -> InputError:
        """Return an error that names this table."""
        return TableError(f"{self.name}: {message}", code, self)


class TableError(InputError):
    """An input error, with the table that it is about."""

    def __init__(self, message: str, code: str | None = None, table: Table | None = None) -> None:
        super().__init__(message, code)
        self.table = table


class Events(NamedTuple):
    """Who is in which event, with a row for each membership."""

    members: Encoded
    events: Encoded
    """Their names are text, or else the integers from 1."""
    weights: Floats | None = None
    """A row that weighs 0 is no membership."""
    unused_column: tuple[str, Floats] | None = None
    """The name and values of a column that may be those weights, and was not taken."""


@dataclass
class Parts:
    """What one file or object holds."""

    format: str
    edges: Table | None = None
    vertices: Table | None = None
    groups: Sequence[Sequence[Any]] | None = None
    group_names: Sequence[Any] | None = None
    """Of the hyperedges, or else of the groups."""
    events: Events | None = None
    """If there are any they are projected, and `edges` is only the table that they came from."""
    members: Table | None = None
    fractions: tuple[Fraction, ...] = ()
    notices: list[Notice] = field(default_factory=list)
    defaults: dict[str, Any] = field(default_factory=dict)
    """Options that the file implies, unless the user gives others."""
    taken: dict[str, Any] = field(default_factory=dict)
    applied: set[str] = field(default_factory=set)
    """The reading options that were heeded, if they were given."""
    counts: list[int] | None = None
    """The simplices by dimension that an exported metaplex had."""
    gaps: NamedGaps = field(default_factory=dict)
    event_totals: NamedTotals = None
    saved_events: dict[str, Any] | None = None
    classifier_edition: int = CLASSIFIER_EDITION
    origin: Origin | None = None
    extra_ends: tuple[Sequence[Any], Sequence[Any]] = ((), ())
    """Further sources and targets, which need have no edge."""
    two_mode: bool = False
    """Sources and targets are different things, even where their ids are equal."""
    is_graph: bool = False
    """It is a graph whose vertices all have different ids, and whose edges may run either way."""
    hyperedges: Sequence[Sequence[Any]] | None = None
    event_notices: list[Notice] = field(default_factory=list)
    """What the user should know if the hyperedges are counted as events."""
    row_title: str = ""
    """What a matrix calls its rows."""
    link_kind: str = ""
    """What the file calls its links, such as `Co-authorship links`."""
