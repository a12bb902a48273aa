"""Make a data frame of finished columns. pandas' constructor takes longer than a small count."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

try:
    from pandas.api.internals import create_dataframe_from_blocks
except ImportError:  # It came with pandas 3.
    create_dataframe_from_blocks = None


def frame_of(columns: Mapping[str, Any]) -> pd.DataFrame:
    """Wrap NumPy's or pandas' arrays of one length, without a copy or a guess at their types."""
    if create_dataframe_from_blocks is None:
        return pd.DataFrame(columns, copy=False)
    (length,) = set(map(len, columns.values()))
    blocks = [
        (column[np.newaxis] if isinstance(column, np.ndarray) else column, np.array([place]))
        for place, column in enumerate(columns.values())
    ]
    header = _header(tuple(columns)).view()
    return create_dataframe_from_blocks(blocks, pd.RangeIndex(length), header)


@cache
def _header(names: tuple[str, ...]) -> pd.Index:
    return pd.Index(names)
