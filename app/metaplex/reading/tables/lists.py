"""Cells that hold lists: how to tell them from ids, and how to take them apart."""

import ast
import csv
import json
import re
import warnings
from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from metaplex.errors import InputError, quoted
from metaplex.network.ids import as_id, as_ids
from metaplex.network.notice import Notice
from metaplex.reading.tables.encoding import (
    Encoded,
    encode_column,
    encode_long_column,
    encode_texts,
    encode_values,
)
from metaplex.runtime import objects
from metaplex.runtime.arrays import Bools, Ints

WHOLE = "none"
"""The `item_separator` which says that no cell is a list."""
BRACKETS = "brackets"
"""In place of a separator: the cells are lists, or are written as Python, JSON or R writes them."""
CONTAINERS = (list, tuple, set, frozenset, np.ndarray, pd.api.extensions.ExtensionArray, pd.Index)
_MARKS = (";", "|", "\n", ",")
_AND = " and "
IN_NAMES = (",", _AND)
"""The separators that ids often hold too."""
_UNUSUAL_MARKS = (_AND, " + ", " & ", " / ")
_PUNCTUATION = re.compile(r"[;|\n,\[{(<]| and ")
_CONJUNCTION = re.compile(" (?:and|&) ")
_MAPPING = re.compile(r"""\{\s*(?:'[^']*'|"[^"]*"|\d+)\s*:\s""")
_NAMED_SEPARATORS = {"tab": "\t", "\\t": "\t", "\\n": "\n", "blank": " ", "space": " "}
_SAMPLE = 2000
_RUN = 200
_LITERAL = re.compile(
    r"""(?sx)
      \[(.*)\] | \{(.*)\} | c?\((.*)\)      # Python, JSON, PostgreSQL and R.
    | frozenset\(\{?(.*?)\}?\) | set\(()\)
    | <(.*><.* | [^<>:]*)>                  # Stack Exchange's tags.
    """
)
_QUOTED = re.compile(r"""'[^']*'|"[^"]*\"""")
_INITIALS = r"\p{Lu}(?:[.\- ]+\p{Lu})*\.?"
_SURNAME_AND_INITIALS = rf"[^,]*\p{{Ll}}[^,]*, ?{_INITIALS}"


class Lists(NamedTuple):
    """Some lists, laid end to end."""

    items: Encoded
    sizes: Ints

    @property
    def rows(self) -> Ints:
        """The list that each item is in."""
        return np.repeat(np.arange(len(self.sizes), dtype=np.int32), self.sizes)

    @property
    def places(self) -> Ints:
        """Where in its list each item is."""
        starts = np.cumsum(self.sizes) - self.sizes
        return np.arange(len(self.items.codes)) - np.repeat(starts, self.sizes)

    def only(self, kept: Bools) -> "Lists":
        """The same lists, with only some of their items."""
        if kept.all():
            return self
        sizes = np.bincount(self.rows[kept], minlength=len(self.sizes))
        return Lists(self.items._replace(codes=self.items.codes[kept]), sizes)

    def after(self, count: int) -> "Lists":
        """All but the first lists."""
        codes = self.items.codes[self.sizes[:count].sum() :]
        return Lists(self.items._replace(codes=codes), self.sizes[count:])

    def head(self, count: int) -> list[list[str]]:
        """The first lists."""
        offsets = [0, *np.cumsum(self.sizes[:count]).tolist()]
        ids = self.items.names.take(self.items.codes[: offsets[-1]]).to_pylist()
        return [ids[start:stop] for start, stop in pairwise(offsets)]

    def column(self, place: int) -> pd.Series:
        """The item in one place of each list, or '' where the list is shorter."""
        starts = np.cumsum(self.sizes) - self.sizes
        is_short = self.sizes <= place
        codes = self.items.codes[np.where(is_short, 0, starts + place)]
        cells: pd.Series = pc.if_else(is_short, "", self.items.names.take(codes)).to_pandas()
        return cells


def flatten(lists: Sequence[Collection[Any]]) -> Lists:
    """Encode Python's lists, tuples or sets, with no Python call for each item."""
    items, sizes = objects.flattened(lists)
    return Lists(encode_values(items), sizes)


def sample(column: pd.Series) -> list[Any]:
    """Runs of cells from all over a column. A stride would copy the whole of Arrow's text."""
    if len(column) <= _SAMPLE:
        return list(column.tolist())
    starts = range(0, len(column), len(column) * _RUN // _SAMPLE)
    return [cell for start in starts for cell in column.iloc[start : start + _RUN].tolist()]


def sample_texts(column: pd.Series) -> list[str]:
    """Distinct cells from all over a column, without the empty one."""
    return list(filter(None, dict.fromkeys(map(as_id, sample(column)))))


def holds_containers(column: pd.Series) -> bool:
    """Whether the cells are Python's or Arrow's lists, and not text."""
    if isinstance(column.dtype, pd.ArrowDtype):
        return bool(pa.types.is_nested(column.dtype.pyarrow_dtype))
    return column.dtype == object and any(isinstance(cell, CONTAINERS) for cell in sample(column))


def likely_separator(column: pd.Series) -> str | None:
    """What would part the cells, if they are lists. A comma counts only where nothing else does."""
    if holds_containers(column):
        return BRACKETS
    if column.dtype.kind != "O" or not _PUNCTUATION.search("".join(map(str, sample(column)))):
        return None
    texts = sample_texts(column)
    if 2 * sum(map(is_literal, texts)) > len(texts):
        return BRACKETS
    cells_with = {mark: sum(mark in text for text in texts) for mark in _MARKS}
    best = max(_MARKS[:-1], key=cells_with.__getitem__)
    stray = cells_with[best] * 2 < cells_with[","] and _items_move(texts, ",")
    if cells_with[best] and not stray:
        return best
    if _are_joined_by_and(texts):
        return _AND
    return "," if cells_with[","] else None


def _are_joined_by_and(texts: list[str]) -> bool:
    """Whether the cells are like BibTeX's `Finch, Ada and Wren, Bo and Lark, Cy`."""
    joined = [text.split(_AND) for text in texts if _AND in text]
    if 3 * len(joined) < len(texts) or max(map(len, joined), default=0) < 3:
        return False
    return all(piece.count(",") < 2 for pieces in joined for piece in pieces)


def unusual_separator(column: pd.Series) -> str | None:
    """A mark such as ` + ` that cuts the cells into what look like items, but may be in ids."""
    texts = sample_texts(column) if column.dtype.kind == "O" else []
    used = [mark for mark in _UNUSUAL_MARKS if any(mark in text for text in texts)]
    return next((mark for mark in used if _items_move(texts, mark)), None)


def evident_separator(column: pd.Series) -> str | None:
    """What parts the cells, if they are clearly lists and not ids with punctuation in them."""
    separator = likely_separator(column)
    if separator is None:
        return None
    if separator != BRACKETS:
        return separator if _items_move(sample_texts(column), separator) else None
    cells: list[Any]
    if holds_containers(column):
        cells = [cell for cell in sample(column) if isinstance(cell, CONTAINERS)]
        are_tuples = all(isinstance(cell, tuple) for cell in cells)
    else:
        texts = list(filter(is_literal, sample_texts(column)))
        cells = list(map(_parse_literal, texts))
        are_tuples = all(text.startswith("(") for text in texts)
        if max(map(len, cells)) < 2:
            return None
    are_coordinates = are_tuples and len(set(map(len, cells))) == 1  # As NetworkX names a grid.
    return None if are_coordinates else BRACKETS


def possible_separator(column: pd.Series, marks: str) -> str | None:
    """Which of the marks cuts the cells into different numbers of pieces, as it would lists."""
    separator = likely_separator(column)
    if separator is None or separator == BRACKETS or separator not in marks:
        return None
    texts = sample_texts(column)
    if separator == "," and _are_inverted_names(texts):
        counts = [text.count(",") // 2 for text in texts]
    else:
        counts = [text.count(separator) for text in texts]
    is_common = 10 * sum(map(bool, counts)) >= len(counts)
    is_telling = separator != "," or max(counts) > 1
    return separator if len(set(counts)) > 1 and is_common and is_telling else None


def may_be_lists(column: pd.Series) -> bool:
    """Whether the cells can be lists. A comma in a few of them is only punctuation."""
    separator = likely_separator(column)
    if separator != ",":
        return separator is not None
    texts = sample_texts(column)
    return 2 * sum("," in text for text in texts) >= len(texts) and not (
        _are_inverted_names(texts) and max(text.count(",") for text in texts) == 1
    )


def notice_of_whole_cells(name: str, column: pd.Series, separator: str, also: str = "") -> Notice:
    """Say that cells which may be lists were not taken apart."""
    example = next(text for text in sample_texts(column) if separator in text)
    message = (
        f"{name}: read {quoted(example)} as one member. If it is a list, set item_separator to "
        f"{quoted(separator)}{also}; if not, item_separator to 'none'."
    )
    return Notice("maybe_lists", message)


def _items_move(texts: list[str], separator: str) -> bool:
    """Whether the pieces behave as items: they recur alone, or in other places of other cells.

    The pieces of an id keep their places, as in `Smith, J.` and `sp|P69905|HBA_HUMAN`.
    """
    regular, separator = _regularised(as_ids(texts), separator)
    texts = regular.to_pylist()
    cells = [[piece.strip() for piece in text.split(separator) if piece.strip()] for text in texts]
    several = [cell for cell in cells if len(cell) > 1]
    are_numbers = all(piece.lstrip("-").isdigit() for cell in cells for piece in cell)
    may_be_coordinates = len(set(map(len, cells))) < 2 and (separator == "," or are_numbers)
    if may_be_coordinates or not several or 10 * len(several) < len(cells):
        return False
    places = defaultdict(set)
    for cell in cells:
        for place, piece in enumerate(cell):
            places[piece].add(place)
    moving = sum(any(len(places[piece]) > 1 for piece in cell) for cell in several)
    return 4 * moving >= len(several)


def parse_separator(given: str) -> str:
    """The separator that the option `item_separator` names."""
    if not given:
        raise InputError("item_separator is empty. Give the text between two items, or 'none'.")
    return _NAMED_SEPARATORS.get(given, given)


def split(column: pd.Series, separator: str | None) -> Lists:
    """Take each cell apart. Without a separator, each is one item."""
    if holds_containers(column):
        return _from_containers(column)
    return split_cells(encode_long_column(column), separator)


def split_cells(cells: Encoded, separator: str | None) -> Lists:
    """`split` for cells of text. Each distinct one is taken apart once."""
    if separator is None or separator == WHOLE:
        return Lists(cells, np.ones(len(cells.codes), np.int32))
    if separator == BRACKETS:
        texts = cells.names.to_pylist()
        if mapping := next(filter(_MAPPING.match, texts), None):
            raise InputError(f"{quoted(mapping)} is no list. List the members by their ids alone.")
        lists = flatten(list(map(_parse_literal, texts)))
    else:
        lists = from_arrow(pc.split_pattern(*_regularised(cells.names, separator)))
    return _take(lists, cells.codes)


def _regularised(texts: pa.Array, separator: str) -> tuple[pa.Array, str]:
    """Lists as prose has them, rewritten so that one separator parts all items and no more."""
    if separator in (",", ";") and _end_in_conjunctions(texts[:_SAMPLE].to_pylist(), separator):
        last = rf"{separator}? (?:and|&) ([^{separator}]*(?:, ?{_INITIALS})?)$"
        texts = pc.replace_substring_regex(texts, last, rf"{separator} \1")
    if separator == "," and _are_inverted_names(texts[:_SAMPLE].to_pylist()):
        return pc.replace_substring_regex(texts, f"({_SURNAME_AND_INITIALS}),", r"\1;"), ";"
    return texts, separator


def _end_in_conjunctions(texts: list[str], separator: str) -> bool:
    """Whether the lists are like `a, b and c`. An item such as `salt and pepper` comes anywhere."""
    late = early = several = 0
    for text in texts:
        pieces = [piece for piece in text.split(separator) if not _are_initials(piece)]
        if len(pieces) > 1:
            several += 1
            late += bool(_CONJUNCTION.search(pieces[-1]))
            early += any(map(_CONJUNCTION.search, pieces[:-1]))
    return 2 * late > several and 4 * early < late


def _are_initials(piece: str) -> bool:
    return piece.isupper() and re.fullmatch(r"(?:[ -]*\w\.)+", piece) is not None


def from_arrow(lists: pa.Array) -> Lists:
    """Encode Arrow's lists of text."""
    return Lists(encode_texts(pc.list_flatten(lists)), pc.list_value_length(lists).to_numpy())


def _are_inverted_names(texts: list[str]) -> bool:
    """Whether most cells are like `Finch, A.` or `Finch, A., Wren, B.`."""
    pattern = f"^{_SURNAME_AND_INITIALS}(?:,{_SURNAME_AND_INITIALS})*$"
    with_commas = as_ids([text for text in texts if "," in text])
    matching = pc.sum(pc.match_substring_regex(with_commas, pattern)).as_py() or 0
    return bool(2 * matching > len(with_commas))


def _take(lists: Lists, which: Ints) -> Lists:
    """Some of the lists, in any order and as often as wanted."""
    offsets = np.concatenate([[0], np.cumsum(lists.sizes)])
    taken = pa.LargeListArray.from_arrays(offsets, lists.items.codes).take(which)
    return Lists(lists.items._replace(codes=taken.flatten().to_numpy()), lists.sizes[which])


def _from_containers(column: pd.Series) -> Lists:
    if isinstance(column.dtype, pd.ArrowDtype):
        cells = pa.array(column)
        items = pc.list_flatten(cells)
        if not pa.types.is_nested(items.type):
            sizes = pc.list_value_length(cells).fill_null(0).to_numpy()
            return Lists(encode_column(items.to_pandas(integer_object_nulls=True)), sizes)
    return flatten([cell if isinstance(cell, CONTAINERS) else [cell] for cell in column.tolist()])


def is_literal(text: str) -> bool:
    """Whether text is in the brackets of a list, a set or a tuple."""
    return _LITERAL.fullmatch(text) is not None


def _parse_literal(text: str) -> Sequence[Any]:
    """The items of `["a", "b"]`, `{a,b}` or NumPy's `['a' 'b']`. Other text is one item."""
    match = _LITERAL.fullmatch(text)
    if match is None:
        return [text]
    inside = match[match.lastindex or 0].strip().replace(",\xa0", ", ")
    if text.startswith("<"):
        return inside.split("><")
    between_quotes = _QUOTED.sub("", inside)
    if "," not in between_quotes and not between_quotes.strip():
        return [item[1:-1] for item in _QUOTED.findall(inside)]
    if "," not in inside and re.fullmatch(r"[\d\s]+", inside):
        return inside.split()
    if not inside[:1].isdigit():  # As numbers, 1.10 and 1.1 would be one id.
        for parse in (json.loads, ast.literal_eval):
            try:
                with warnings.catch_warnings(action="ignore"):
                    return list(parse(f"[{inside}]"))
            except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
                continue
    delimiter = next((mark for mark in ";|" if mark in between_quotes), ",")
    try:
        return next(csv.reader([inside], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        raise InputError(f"{quoted(text)} is not a list. Fix it, or set item_separator.") from None
