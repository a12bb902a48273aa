"""Matrix Market files. Vertices are numbered from 1, as in the file."""

import io
import re

from metaplex.errors import quoted
from metaplex.reading.formats import matrix
from metaplex.reading.request import Request
from metaplex.reading.source import Source
from metaplex.reading.tables.table import Parts, check_declared

ENDINGS = ()
_BANNER = re.compile(rb"\s*%+\s*MatrixMarket", re.IGNORECASE)


def claims(source: Source) -> bool:
    """By its banner."""
    return bool(re.match(_BANNER, source.opening))


def read(source: Source, request: Request) -> Parts:
    """A square matrix as a graph, and any other as a bipartite one."""
    from scipy.io import mminfo, mmread
    from scipy.sparse import coo_array

    text = _BANNER.sub(b"%%MatrixMarket", source.data, 1).rstrip() + b"\n"
    try:
        rows, columns, entries, *_ = mminfo(io.BytesIO(text))
        if not 0 <= entries <= 2 * len(text):
            raise ValueError(f"it announces {entries} entries, more than it can hold")
        check_declared(source.name, max(rows, columns))
        found = coo_array(mmread(io.BytesIO(text), spmatrix=False))
    except (ValueError, OverflowError, RuntimeError) as error:
        raise source.error(
            f"it is no valid Matrix Market file: {quoted(error)}. Mend it."
        ) from None
    parts = matrix.of_sparse(found, request, 1, source.name)
    parts.format = "mtx"
    return parts
