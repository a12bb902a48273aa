"""What a table's columns hold, and how they overlap: the evidence that `roles` judges by."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from metaplex.network.ids import as_id, as_ids
from metaplex.network.interning import intern
from metaplex.reading.tables import vocabulary
from metaplex.reading.tables.grid import Cells
from metaplex.reading.tables.numbers import is_missing, is_number
from metaplex.reading.tables.table import Table
from metaplex.runtime.arrays import Ints

Kind = Literal["word", "whole", "measure", "date", "flag", "nested", "empty"]
_ROWS_FOR_KINDS, _ROWS_FOR_OVERLAPS = 300, 200_000
_WHOLE = re.compile(r"\+?[0-9]+(\.0*)?|[0-9]\.[0-9]+e\+[0-9]+")
_DATE = re.compile(
    r"""(?ix)
      (1[89]|20)\d\d ([-/]\d\d? | [-/.]\d\d?[-/.]\d\d?([ T].*)?)
    | \d\d?[-/.](\d\d?|[a-z]{3})[-/.](\d\d|\d{4})([ ].*)?
    | \d\d?:\d\d(:\d\d)?([ ]?[ap]m)?
    """
)
_YEAR = re.compile(r"(1[89]|20)\d\d")
_FLAGS = frozenset(["true", "false", "yes", "no", "directed", "undirected", "mixed"])


def is_date(cell: str) -> bool:
    """Whether a cell is a date or a time of day."""
    return bool(_DATE.fullmatch(cell))


def shape(cell: str) -> str:
    """How a cell is written: `Ann 12` is `Aa 0`."""
    classes = (
        "0" if c.isdigit() else "A" if c.isupper() else "a" if c.isalpha() else c for c in cell
    )
    return "".join(key for key, _ in groupby(classes))


@dataclass(eq=False)
class Column:
    """One column. Long ones are judged by rows that are spread evenly over them."""

    at: int
    header: str
    cells: pd.Series

    @cached_property
    def _some(self) -> list[object]:
        run = _ROWS_FOR_KINDS // 10
        starts = range(0, len(self.cells), max(run, len(self.cells) // 10))
        cells = (cell for at in starts for cell in self.cells.iloc[at : at + run].tolist())
        return [cell for cell in cells if not is_missing(cell)]

    @cached_property
    def kind(self) -> Kind:
        """What most of its values are. One fraction makes numbers a measure."""
        if not self._some:
            return "empty"
        if any(isinstance(cell, dict | list | set) for cell in self._some):
            return "nested"
        texts = list(map(as_id, self._some))
        if all(map(is_date, texts)):
            return "date"
        if {text.lower() for text in texts} <= _FLAGS:
            return "flag"
        numbers = [text for text in texts if is_number(text.strip("$€£% "))]
        if len(numbers) < 0.8 * len(texts):
            return "word"
        return "whole" if all(map(_WHOLE.fullmatch, numbers)) else "measure"

    @cached_property
    def shapes(self) -> set[str]:
        """The ways in which its values are written."""
        return {shape(as_id(cell)[:100]) for cell in self._some}

    @property
    def holds_times(self) -> bool:
        """Whether it holds dates or years."""
        return self.kind == "date" or all(_YEAR.fullmatch(as_id(cell)) for cell in self._some)

    @property
    def may_be_an_end(self) -> bool:
        """Whether its values could be ids, and its name does not say that they are not."""
        if self.kind == "whole":
            return not vocabulary.is_quantity_name(self.header)
        return self.kind == "word" and not vocabulary.is_remark_name(self.header)

    @cached_property
    def ids(self) -> pa.Array:
        """Its cells as ids."""
        return as_ids(self.cells.iloc[:: 1 + len(self.cells) // _ROWS_FOR_OVERLAPS])

    @cached_property
    def _interned(self) -> tuple[pa.Array, Ints]:
        return intern(self.ids)

    @cached_property
    def distinct(self) -> pa.Array:
        """Its different ids."""
        return self._interned[0].filter(pc.not_equal(self._interned[0], ""))

    @cached_property
    def filled(self) -> Ints:
        """The rows that have a value."""
        return np.flatnonzero(pc.not_equal(self.ids, ""))

    @property
    def is_key(self) -> bool:
        """Whether no value repeats."""
        return len(self.distinct) == len(self.filled)

    @property
    def is_serial(self) -> bool:
        """Whether it numbers the rows, from 0 or 1, in order."""
        first = as_id(self.cells.iloc[0]) if len(self.cells) > 2 else ""
        if first not in ("0", "1"):
            return False
        head = self.cells.iloc[:_ROWS_FOR_KINDS].tolist()
        return list(map(as_id, head)) == [str(int(first) + at) for at in range(len(head))]

    def within(self, *others: "Column | pa.Array") -> float:
        """The share of its different ids that the others hold too."""
        pool = pa.concat_arrays([o.distinct if isinstance(o, Column) else o for o in others])
        held = pc.sum(pc.is_in(self.distinct, pool)).as_py() or 0
        return float(held / max(1, len(self.distinct)))

    def combinations(self, other: "Column") -> int:
        """How many different pairs of values the two have."""
        return len(np.unique(self._interned[1].astype(np.int64) << 32 | other._interned[1]))

    def describes(self, other: "Column") -> bool:
        """Whether it is an attribute of the other's ids: they repeat, and it repeats with them."""
        return not other.is_key and self.combinations(other) == len(other._interned[0])


@dataclass(eq=False)
class Pair:
    """Two columns, as the ends of edges."""

    one: Column
    other: Column

    @property
    def columns(self) -> tuple[Column, Column]:
        """Both."""
        return self.one, self.other

    @property
    def places(self) -> tuple[int, int]:
        """Where they are in the table."""
        return self.one.at, self.other.at

    @property
    def kind(self) -> Kind | None:
        """The kind of both, if they have the same."""
        return self.one.kind if self.one.kind == self.other.kind else None

    @property
    def may_be_ends(self) -> bool:
        """Whether both may be."""
        return self.one.may_be_an_end and self.other.may_be_an_end

    @cached_property
    def shared(self) -> int:
        """How many ids are in both."""
        return round(self.one.within(self.other) * len(self.one.distinct))

    @property
    def vertices(self) -> int:
        """How many ids are in either."""
        return len(self.one.distinct) + len(self.other.distinct) - self.shared

    @property
    def overlap(self) -> float:
        """The share of those that are in both."""
        return self.shared / max(1, self.vertices)

    @cached_property
    def loops(self) -> int:
        """How many rows have the same id twice."""
        return int(np.asarray(pc.equal(self.one.ids, self.other.ids))[self.one.filled].sum())

    @cached_property
    def edges(self) -> int:
        """How many different rows it has."""
        return self.one.combinations(self.other)

    @property
    def repeats(self) -> bool:
        """Whether some row comes again."""
        return self.edges < len(self.one.ids)

    def listed_in(self, vertices: Cells) -> float:
        """The share of its ids that one column of a vertex table holds, at best."""
        shares = (min(end.within(ids) for end in self.columns) for ids in vertices.columns)
        return max(shares, default=0.0)


def columns_of(table: Table) -> list[Column]:
    """Each column of a table."""
    return [
        Column(at, *both) for at, both in enumerate(zip(table.headers, table.columns, strict=True))
    ]
