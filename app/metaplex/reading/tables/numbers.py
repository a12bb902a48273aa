"""Numbers as people write them, with either decimal mark and any thousands mark.

The whole column decides which mark is the decimal one. Where it cannot, nothing is guessed.
"""

import re
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from metaplex.errors import quoted
from metaplex.runtime.arrays import Floats

MISSING = frozenset(
    ["", "na", "n/a", "#n/a", "nan", "-nan", "null", "none", "<na>", "-", "--", "?", ".", "\u2013"]
)
_GAPS = " '\u2019\xa0\u202f\u2009"


def _pattern(decimal: str, thousands: str) -> str:
    mark = f"[{thousands}{_GAPS}]"
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:{mark}[0-9]{{2,3}})*{mark}[0-9]{{3}})"
    digits = rf"(?:{whole}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)"
    return rf"[+-]?(?:{digits}(?:e[+-]?[0-9]+)?|inf|infinity)"


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_EITHER = re.compile("|".join(_PATTERNS.values()))


class NumberError(Exception):
    """A cell that is no number, or could be two."""

    def __init__(self, row: int, message: str) -> None:
        super().__init__(message)
        self.row = row


class WordError(NumberError):
    """A cell that is no number under any decimal mark."""


def is_missing(cell: Any) -> bool:
    """Whether a cell says that there is no value."""
    if isinstance(cell, str):
        return cell.strip().lower() in MISSING
    return cell is None or cell is pd.NA or (isinstance(cell, float) and cell != cell)


def is_number(cell: Any) -> bool:
    """Whether a cell holds a number, under either decimal mark."""
    if isinstance(cell, str):
        return bool(_EITHER.fullmatch(cell.strip().lower().replace("\u2212", "-")))
    return _is_typed_number(cell) and not is_missing(cell)


def mostly_numbers(cells: pd.Series) -> bool:
    """Whether a column is one of numbers, judged on a sample. Slips and units do not hide it."""
    sample = [c for c in cells.iloc[:: 1 + len(cells) // 500].tolist() if not is_missing(c)]
    bare = [cell.strip("$€£% ") if isinstance(cell, str) else cell for cell in sample]
    return sum(map(is_number, bare)) > len(sample) / 2


def parse(cells: pd.Series, decimal: str | None, comma_likely: bool = False) -> Floats:
    """A column as floats, NaN where missing. `comma_likely` puts 1.234 in doubt, too."""
    if cells.dtype.kind in "iuf":
        return np.array(cells.to_numpy(np.float64, na_value=np.nan))
    if isinstance(cells.dtype, pd.StringDtype):
        return _parse_texts(cells.fillna("").reset_index(drop=True), decimal, comma_likely)
    listed = cells.tolist()
    if set(map(type, listed)) <= {float, type(None)}:
        return np.array(listed, np.float64)
    texts = ["" if _is_typed_number(cell) or cell is None else _printable(cell) for cell in listed]
    values = _parse_texts(pd.Series(texts, dtype="str"), decimal, comma_likely)
    for row, cell in enumerate(listed):
        if _is_typed_number(cell):
            values[row] = float(Decimal(cell)) if isinstance(cell, int) else float(cell)
    return values


def _is_typed_number(cell: Any) -> bool:
    return isinstance(cell, Real | Decimal) and not isinstance(cell, bool)


def _printable(cell: Any) -> str:
    return str(cell).encode(errors="replace").decode()


def _parse_texts(written: pd.Series, decimal: str | None, comma_likely: bool) -> Floats:
    if decimal == "." or not (decimal or comma_likely):
        with suppress(pa.ArrowInvalid):  # Most columns are plain, and need no second look.
            return np.asarray(pa.array(written).cast(pa.float64()), np.float64).copy()
    texts = written.str.strip().str.lower().str.replace("\u2212", "-")
    texts = texts.mask(texts.isin(MISSING), "nan")
    absent = (texts == "nan").to_numpy()
    fits = {mark: texts.str.fullmatch(_PATTERNS[mark]).to_numpy() | absent for mark in ".,"}

    def refusal(rows: Any, complaint: str) -> NumberError:
        row = int(np.argmax(rows))
        return NumberError(row, f"{quoted(written.iloc[row])} {complaint}")

    if not (fits["."] | fits[","]).all():
        row = int(np.argmin(fits["."] | fits[","]))
        raise WordError(row, f"{quoted(written.iloc[row])} is not a number.")
    if decimal is None and fits["."].all() and fits[","].all():
        doubtful = texts.str.contains("[.,]" if comma_likely else ",").to_numpy()
        if doubtful.any():
            raise refusal(doubtful, "may hold a decimal or a thousands mark. Set decimal to . or ,")
    mark = decimal or ("." if fits["."].sum() >= fits[","].sum() else ",")
    if not fits[mark].all():
        raise refusal(
            ~fits[mark],
            f"is no number when the decimal mark is '{mark}'. Use one mark throughout the column.",
        )
    thousands = "," if mark == "." else "."
    plain = texts.str.replace(f"[{thousands}{_GAPS}]", "", regex=True).str.replace(",", ".")
    return np.asarray(pa.array(plain).cast(pa.float64()), np.float64).copy()
