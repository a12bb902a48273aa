"""The record of jobs, which any API process can read and cancel.

A job that writes gives its result in the very transaction that makes the write count, and only if
it is still open. So it ends as succeeded exactly when the store has changed, whoever ends it.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

from metaplex.errors import CancelledError, NotFoundError, quoted
from metaplex.store import owner
from metaplex.store.database import Database, Run

OPEN = ("queued", "running")
_LEASE_MS, _GRACE_MS = 15_000, 5_000
"""When Neo4j has stood still, every lease has run out. So one is first doubted, and ended later."""
_KEPT_MS = 7 * 24 * 3600 * 1000
INTERRUPTED = {
    "code": "interrupted",
    "detail": "The process that ran this job stopped before it finished. Send it again.",
}
_current: ContextVar[str | None] = ContextVar("job", default=None)


@contextmanager
def running(id_: str) -> Iterator[None]:
    """The enclosed work is this job's."""
    token = _current.set(id_)
    try:
        yield
    finally:
        _current.reset(token)


def conclude(run: Run, result: Any) -> None:
    """Tie the present job, if there is one, to the transaction that makes its write count."""
    if (id_ := _current.get()) and not run("conclude_job", id=id_, result=json.dumps(result)):
        raise CancelledError("The job has been ended, and stored nothing.")


def create(database: Database, id_: str, kind: str, owner_: str) -> None:
    """Record a queued job."""
    database.write("create_job", id=id_, kind=kind, owner=owner_)


def update(database: Database, jobs: list[dict[str, Any]]) -> set[str]:
    """Save some jobs' state. Returns the ids of those that should stop."""
    rows = [
        job | {key: json.dumps(job[key]) for key in ("result", "error") if key in job}
        for job in jobs
    ]
    return {record["id"] for record in database.write("update_jobs", jobs=rows) if record["stop"]}


def read(database: Database, id_: str) -> dict[str, Any]:
    """A job as clients see it. One whose process has died has ended."""
    if _end_orphans(database, found := database.read("jobs", id=id_)):
        found = database.read("jobs", id=id_)
    if not found:
        raise NotFoundError(f"There is no job {quoted(id_)}. They are kept a week.", "unknown_job")
    job = found[0]["job"]
    return {key: job.get(key) for key in ("id", "kind", "state", "stage", "progress")} | {
        "created": datetime.fromtimestamp(job["created"] // 1000, UTC).isoformat(),
        "result": json.loads(job.get("result", "null")),
        "error": json.loads(job.get("error", "null")),
    }


def request_cancel(database: Database, id_: str) -> None:
    """Leave word for the process that runs a job."""
    database.write("cancel_job", id=id_)


def tidy(database: Database) -> None:
    """End the jobs of dead processes, and forget old ones."""
    _end_orphans(database, database.read("jobs", id=None))
    database.write("expire_jobs", age=_KEPT_MS)


def _end_orphans(database: Database, records: list[Any]) -> bool:
    orphans = []
    for job, idle, doubted in records:
        if job["state"] in OPEN and owner.is_gone(job["owner"], doubted or 0, _GRACE_MS):
            orphans.append({"id": job["id"], "state": "failed", "error": INTERRUPTED})
        elif job["state"] in OPEN and idle > _LEASE_MS and doubted is None:
            database.write("doubt_job", id=job["id"], seen=job["seen"])
    if orphans:
        update(database, orphans)
    return bool(orphans)
