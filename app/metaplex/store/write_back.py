"""Set results as properties of a published build's simplices: all of them, or in the end none.

Most write-backs fit one transaction. A larger one would exhaust Neo4j's heap, so it takes several
under a marker, and whoever finds the marker abandoned removes what was written.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaplex.errors import ConflictError, MetaplexError
from metaplex.runtime.arrays import Ints
from metaplex.runtime.parallel import blocks_of
from metaplex.runtime.progress import report
from metaplex.store import owner
from metaplex.store.database import Database, Run
from metaplex.store.writer import changed, hold

_ROWS_A_STATEMENT, _ROWS_A_TRANSACTION = 10_000, 100_000
_LEASE_MS = 120_000


class Values(NamedTuple):
    """Properties for some simplices of one dimension. NaN removes a property."""

    dim: int
    rows: Ints
    columns: Mapping[str, NDArray[Any]]


def write(
    database: Database,
    build: str,
    key: str,
    parts: Sequence[Values],
    own: Sequence[str],
    finish: Callable[[Run], Any],
) -> None:
    """`own` are the properties that no other `key` writes; `finish` joins the last transaction."""
    steps = _transactions(parts)
    marker = {"build": build, "key": key, "owner": owner.new_owner()}
    total, several = sum(map(len, steps)), len(steps) > 1

    def work(step: int, run: Run) -> None:
        hold(run, build, "published")
        if step == 0:
            if any((w["build"], w["key"]) == (build, key) for (w,) in run("write_backs")):
                raise ConflictError("These values are being written already. Try again soon.")
            if several:
                run("begin_write_back", **marker, dims=[p.dim for p in parts], properties=own)
        elif not run("mark_write_back", **marker, alive=True):
            raise changed()
        for done, (part, at) in enumerate(steps[step], sum(map(len, steps[:step]))):
            report("Writing back", done, total)
            _set(run, build, part, at)
        if step == len(steps) - 1:
            finish(run)
            run("end_write_back", **marker)

    try:
        for step in range(len(steps)):
            database.transact(partial(work, step))
    except BaseException:
        with suppress(MetaplexError):  # Otherwise its lease runs out.
            database.write("mark_write_back", **marker, alive=False)
        raise


def sweep(database: Database) -> None:
    """Undo the write-backs that no live process is working on."""
    for (pending,) in database.read("write_backs"):
        if not owner.is_gone(pending["owner"], pending["idle"], _LEASE_MS):
            continue
        marker = {name: pending[name] for name in ("build", "key", "owner")}
        nulls, limit = dict.fromkeys(pending["properties"]), _ROWS_A_STATEMENT
        held = partial(_held, database, marker)
        held("mark_write_back", alive=False)
        for dim in pending["dims"]:
            first = 0
            while held("undo_values", dim=dim, first=first, limit=limit, nulls=nulls)[0][0]:
                first += limit
        held("end_write_back")


def _held(database: Database, marker: dict[str, str], query: str, **more: Any) -> list[Any]:
    def work(run: Run) -> list[Any]:
        run("hold_build", build=marker["build"])
        return run(query, **marker, **more)

    return database.transact(work)


def _transactions(parts: Sequence[Values]) -> list[list[tuple[Values, Ints]]]:
    """Statements in the order of the simplices, which is that on disk, grouped by transaction."""
    statements = [
        (part, order[slice(*block)])
        for part in parts
        for order in [np.argsort(part.rows)]
        for block in blocks_of(len(order), _ROWS_A_STATEMENT)
    ]
    groups = blocks_of(len(statements), _ROWS_A_TRANSACTION // _ROWS_A_STATEMENT)
    return [statements[slice(*group)] for group in groups] or [[]]


def _set(run: Run, build: str, part: Values, at: Ints) -> None:
    cells = zip(*(column[at].tolist() for column in part.columns.values()), strict=True)
    values = [
        {name: cell if cell == cell else None for name, cell in zip(part.columns, row, strict=True)}
        for row in cells
    ]
    run("write_values", build=build, dim=part.dim, positions=part.rows[at].tolist(), values=values)
