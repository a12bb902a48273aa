"""The limits of a build: it stops before it passes them, and says what would fit."""

import math
from collections.abc import Sequence

from metaplex.errors import LimitError
from metaplex.options import DEFAULT_MAX_SIMPLICES, BuildOptions
from metaplex.runtime import memory

_HIGHER_THETA = "another rule or a higher theta_factor"
_BYTES_A_CELL = 40
"""For each vertex of each simplex: its number, face and fraction, and the passing copies."""


def check_faces(options: BuildOptions, counts: Sequence[int], members: int, highest: int) -> None:
    """Stop if the faces of one group alone, above `counts` and up to a dimension, are too many."""
    at_least = list(counts)
    for size in range(len(counts) + 1, min(members, highest + 1) + 1):
        check(options, at_least, math.comb(members, size), given=True)
        at_least.append(math.comb(members, size))


def check(options: BuildOptions, counts: Sequence[int], growing: int, given: bool = False) -> None:
    """Stop if `growing` more simplices, above the finished `counts`, are too many."""
    limit, dim = options.max_simplices or DEFAULT_MAX_SIMPLICES, len(counts)
    if sum(counts) + growing > limit:
        cause, code = f"the limit of {limit:,} simplices", "simplex_limit"
        more = "raise max_simplices (on a service, METAPLEX_MAX_SIMPLICES)"
    elif not memory.fits(growing * (dim + 1) * _BYTES_A_CELL):
        cause, code = f"the memory at hand ({memory.available() / 1e6:,.0f} MB)", "memory_limit"
        more = "use a machine with more memory"
    else:
        return
    so_far = "".join(f"{count:,} at dimension {q}, " for q, count in enumerate(counts))
    fits = f"max_dim={dim - 1} would fit; or " if dim > 1 else "Use a smaller network, or "
    bar = "a higher min_probability" if options.rule == "counts" else _HIGHER_THETA
    stricter = "" if given or dim < 2 else f"admit fewer with {bar}; or "
    raise LimitError(
        f"The build would pass {cause}. So far: {so_far}at least {growing:,} at dimension {dim}. "
        f"{fits}{stricter}{more}.",
        code,
    )
