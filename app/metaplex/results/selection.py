"""Sort and filter simplices or groups by their weight, or by the observed rule's columns."""

from collections.abc import Mapping
from typing import Any, NamedTuple, get_args

import numpy as np

from metaplex.errors import InputError, quoted
from metaplex.options import SortColumn
from metaplex.runtime.arrays import Ints


class Selection(NamedTuple):
    """`q_value` sorts from the smallest, and the other columns from the largest."""

    sort: SortColumn | None = None
    max_q_value: float | None = None
    max_expected: float | None = None

    def __bool__(self) -> bool:
        return self != Selection()

    def rows(self, columns: Mapping[str, Any]) -> Ints:
        """The rows that pass, in order. Equals keep their order, and missing values come last."""
        is_kept = np.ones(len(columns["weight"]), bool)
        for name, highest in (("q_value", self.max_q_value), ("expected", self.max_expected)):
            if highest is not None:
                if not highest >= 0:
                    raise InputError(f"max_{name} must be 0 or more, not {highest!r}.")
                is_kept &= _column(columns, name) <= highest
        rows = np.flatnonzero(is_kept)
        if self.sort is None:
            return rows
        if self.sort not in get_args(SortColumn):
            known = ", ".join(get_args(SortColumn))
            raise InputError(f"sort must be one of {known}, not {quoted(self.sort)}.")
        values = _column(columns, self.sort)[rows]
        return rows[np.argsort(values if self.sort == "q_value" else -values, kind="stable")]


EVERYTHING = Selection()


def _column(columns: Mapping[str, Any], name: str) -> Any:
    if name not in columns:
        raise InputError(
            f"Only the rule 'observed' gives a {name} to sort or filter by. Build from events "
            "with that rule.",
            "not_observed",
        )
    return columns[name]
