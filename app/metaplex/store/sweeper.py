"""Remove builds that were replaced, deleted or abandoned, a small transaction at a time."""

import math
import time
from functools import partial
from typing import Any

from metaplex.store.database import Database, Run

_BATCH = 5_000


def sweep(database: Database, build: str, seconds: float = math.inf) -> bool:
    """Retire an unpublished build and delete it. False if time ran out; it can be resumed."""
    deadline = time.monotonic() + seconds
    retired = database.write("retire_build", build=build)
    if not retired:
        return True
    database.write("end_writers", build=build)

    def step(query: str, **parameters: Any) -> Any:
        found = database.transact(partial(_in_turn, build, query, parameters))
        return found[0][0] if found else None

    while step("sweep_members"):
        if time.monotonic() > deadline:
            return False
    for dim in reversed(range(retired[0]["dims"])):
        last = -1
        while (last := step("sweep_simplices", dim=dim, first=last + 1)) is not None:
            if time.monotonic() > deadline:
                return False
    step("sweep_build")
    return True


def _in_turn(build: str, query: str, parameters: dict[str, Any], run: Run) -> list[Any]:
    """Holding the build makes two sweepers take turns."""
    if not run("hold_build", build=build):
        return []
    return run(query, build=build, limit=_BATCH, **parameters)
