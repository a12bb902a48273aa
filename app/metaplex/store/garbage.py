"""Remove builds that were replaced, deleted or abandoned, a small transaction at a time."""

import math
import time
from functools import partial
from typing import Any

from metaplex.runtime.progress import report
from metaplex.store.batches import Batches
from metaplex.store.database import Database, Run

_BATCH_SIZE = 5_000


def collect(database: Database, build: str, seconds: float = math.inf) -> bool:
    """Retire a build that no name points at, and delete it. False if time ran out first."""
    deadline = time.monotonic() + seconds
    batches = Batches(_BATCH_SIZE)
    retired = database.write("retire_build", build=build)
    if not retired:
        return True
    database.write("end_writers", build=build)

    def delete_batch(query: str, **parameters: Any) -> Any:
        report("Removing old nodes")
        records, _ = batches.run_one(
            lambda limit: database.transact(partial(_run_locked, build, query, parameters, limit))
        )
        return records[0][0] if records else None

    def delete_all(query: str) -> bool:
        while delete_batch(query):
            if time.monotonic() > deadline:
                return False
        return True

    dims, has_members = retired[0]
    if not (delete_all("collect_whole_groups") and delete_all("collect_events")):
        return False
    if has_members and not delete_all("collect_members"):
        return False
    for dim in reversed(range(dims)):
        if dim == 0 and not delete_all("collect_added_edges"):
            return False
        last_position = delete_batch("collect_simplices", dim=dim, first=0)
        while last_position is not None:
            if time.monotonic() > deadline:
                return False
            last_position = delete_batch("collect_simplices", dim=dim, first=last_position + 1)
    if not (delete_all("collect_added_vertices") and delete_all("collect_rankings")):
        return False
    delete_batch("collect_build")
    return True


def adopt_orphans(database: Database) -> None:
    """Give a retired build to simplices that have none, so that `collect` finds them.

    Simplices lose their build when its node and the Metaplex node are both deleted by hand.
    """
    build = ""
    while records := database.read("next_build", after=build):
        build, orphaned = records[0]
        if orphaned:
            database.write("adopt_build", build=build)


def _run_locked(
    build: str, query: str, parameters: dict[str, Any], limit: int, run: Run
) -> list[Any]:
    """Run a query under the build's lock, so that two garbage collectors take turns."""
    if not run("lock_build", build=build):
        return []
    return run(query, build=build, limit=limit, **parameters)
