"""CSV that a spreadsheet opens safely: text that it would run as a formula stays text."""

import csv
import json
import re
from typing import Any

import pandas as pd

_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def to_csv(frame: pd.DataFrame) -> str:
    """A table as CSV. A list of ids becomes a JSON array, so any id survives."""
    texts = [name for name, column in frame.items() if column.dtype.kind == "O"]
    safe = frame.assign(**{name: frame[name].map(_cell) for name in texts})
    text: str = safe.to_csv(index=False, lineterminator="\n")
    if "\r" in text:  # The csv module would leave it outside quotation marks.
        text = safe.to_csv(index=False, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    return text


def _cell(value: Any) -> Any:
    if isinstance(value, tuple | list | dict):
        return json.dumps(value, ensure_ascii=False)
    return "'" + value if isinstance(value, str) and _FORMULA.match(value) else value
