"""Set results as properties of nodes: all of them, or none.

That takes one transaction, if Neo4j has the memory. If not, it is a two-phase commit. The values
are first staged on nodes of their own, and one small transaction then marks the pending write as
`decided`. From there on any process can finish the work, and the API does not read the properties
until one has.
"""

import json
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from metaplex.errors import ConflictError, MetaplexError
from metaplex.runtime.arrays import Ints
from metaplex.runtime.parallel import blocks_of
from metaplex.runtime.progress import report
from metaplex.store import owner
from metaplex.store.batches import Batches
from metaplex.store.database import Database, Run, retry_policy
from metaplex.store.errors import TooLargeError
from metaplex.store.lanes import conflict_error
from metaplex.store.writer import lock_build

_ROWS_PER_STATEMENT = 10_000
_LEASE_MS = 120_000
_QUERIES = ("write_values", "annotate")
NO_BUILD = ""
"""Stands for the build where the nodes are the user's own."""
Finish = Callable[[Run], Any]


class Part(Protocol):
    """Rows to write with one of `_QUERIES`."""

    @property
    def query(self) -> str: ...

    @property
    def rows(self) -> Ints:
        """They are written in the order of these numbers."""

    def parameters(self, indices: Ints) -> dict[str, Any]:
        """JSON values for some of the rows. Each list has an entry for each of those."""


class Values(NamedTuple):
    """Properties for some simplices of one dimension. NaN removes a property."""

    dim: int
    rows: Ints
    columns: Mapping[str, NDArray[Any]]

    @property
    def query(self) -> str:
        return "write_values"

    def parameters(self, indices: Ints) -> dict[str, Any]:
        columns = (column[indices].tolist() for column in self.columns.values())
        values = []
        for row in zip(*columns, strict=True):
            cells = (cell if cell == cell else None for cell in row)  # NaN differs from itself.
            values.append(dict(zip(self.columns, cells, strict=True)))
        return {"dim": self.dim, "positions": self.rows[indices].tolist(), "values": values}


def write(database: Database, build: str, key: str, parts: Sequence[Part], finish: Finish) -> None:
    """Write all the parts, or none.

    Writes with the same `key` take turns. `finish` runs inside the transaction that makes the write
    count.
    """
    finish_pending(database, build)

    def check_no_conflict(run: Run) -> None:
        if build != NO_BUILD:
            lock_build(run, build, "published")
        pending_writes = run("pending", build=build)
        if any(record["key"] == key and record["decided"] for record in pending_writes):
            raise ConflictError("These values are being written already. Try again soon.")

    def write_directly(run: Run) -> None:
        check_no_conflict(run)
        for part, indices in _statements(parts, "Writing back"):
            run(part.query, build=build, **part.parameters(indices))
        finish(run)

    try:
        with retry_policy(can_split=True):
            return database.transact(write_directly)
    except TooLargeError:
        pass
    pending_key = {"id": uuid.uuid4().hex, "build": build}

    def commit(run: Run) -> None:
        if not _renew_lease(run, pending_key)["decided"]:
            check_no_conflict(run)
            run("decide_pending", **pending_key)
            finish(run)

    try:
        database.write("begin_pending", **pending_key, key=key, owner=owner.new_owner())
        _stage(database, pending_key, parts)
        database.transact(commit)
    except BaseException:
        # If this fails too, the lease expires, and another process cleans up.
        with suppress(MetaplexError), retry_policy(wait_for_neo4j=False):
            _resolve_pending(database, pending_key)
        raise
    return _resolve_pending(database, pending_key)


def finish_pending(database: Database, build: str | None = None) -> None:
    """Finish the writes that are decided, and drop those that no live process is preparing."""
    for pending in database.read("pending", build=build):
        if pending["decided"] or owner.is_gone(pending["owner"], pending["idle"], _LEASE_MS):
            _resolve_pending(database, {"id": pending["id"], "build": pending["build"]})


def _statements(parts: Sequence[Part], stage: str) -> Iterator[tuple[Part, Ints]]:
    """Split the parts into statements, in the order of the simplices on disk."""
    done = 0
    total = sum(len(part.rows) for part in parts)
    for part in parts:
        order = np.argsort(part.rows)
        for start, stop in blocks_of(len(order), _ROWS_PER_STATEMENT):
            report(stage, done, total)
            yield part, order[start:stop]
            done += stop - start


def _renew_lease(run: Run, pending_key: dict[str, str]) -> Any:
    for record in run("lock_pending", **pending_key, ending=False):
        if record["decided"] or not record["ending"]:
            return record
    raise conflict_error()


def _stage(database: Database, pending_key: dict[str, str], parts: Sequence[Part]) -> None:
    batches = Batches(_ROWS_PER_STATEMENT)

    def stage_batch(part: Part, indices: Ints, rows: slice) -> None:
        text = json.dumps(part.parameters(indices[rows]) | {"query": part.query})
        part_number = next(number for number, other in enumerate(parts) if other is part)
        place = f"{part_number} {indices[rows.start]}"

        def work(run: Run) -> None:
            _renew_lease(run, pending_key)
            run("stage_part", **pending_key, place=place, text=text)

        database.transact(work)

    for part, indices in _statements(parts, "Preparing to write back"):
        list(batches.run_over(0, len(indices), partial(stage_batch, part, indices)))


def _resolve_pending(database: Database, pending_key: dict[str, str]) -> None:
    """Apply the staged values if their write is decided, and remove them either way."""
    batches = Batches(_ROWS_PER_STATEMENT)

    def take_next_part(run: Run) -> Any:
        locked = run("lock_pending", **pending_key, ending=True)
        for place, text in run("next_staged_part", **pending_key):
            return locked[0]["decided"], place, text
        return None

    def apply(place: str, values: dict[str, Any], rows: slice) -> None:
        parameters = {
            name: column[rows] if isinstance(column, list) else column
            for name, column in values.items()
        }
        # The name was read from the database, so only a known query may run.
        query = _QUERIES[_QUERIES.index(parameters.pop("query"))]

        def work(run: Run) -> None:
            # Another process may have done this part, and a newer write may have followed.
            if run("lock_staged_part", **pending_key, place=place):
                run(query, build=pending_key["build"], **parameters)

        database.transact(work)

    while staged := database.transact(take_next_part):
        decided, place, text = staged
        if decided:
            values = json.loads(text)
            count = max(len(column) for column in values.values() if isinstance(column, list))
            list(batches.run_over(0, count, partial(apply, place, values)))
        database.write("drop_staged_part", **pending_key, place=place)
    database.write("end_pending", **pending_key)
