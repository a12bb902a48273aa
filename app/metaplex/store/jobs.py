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

OPEN_STATES = ("queued", "running")
_LEASE_MS = 15_000
_GRACE_MS = 5_000
"""A pause of Neo4j itself expires every lease. So a job whose lease has expired is first marked as
suspect, and is ended only if its process then stays silent for this long."""
_RETENTION_MS = 7 * 24 * 3600 * 1000
INTERRUPTED = {
    "code": "interrupted",
    "detail": "The process that ran this job stopped before it finished. Send it again.",
}
_current_job: ContextVar[str | None] = ContextVar("job", default=None)


@contextmanager
def running(id_: str) -> Iterator[None]:
    """Mark the enclosed work as belonging to this job."""
    token = _current_job.set(id_)
    try:
        yield
    finally:
        _current_job.reset(token)


def current() -> str | None:
    """The id of the job that this work belongs to, if there is one."""
    return _current_job.get()


def conclude(run: Run, result: Any) -> None:
    """Record the current job's result, if there is a job, in the transaction of its write."""
    id_ = _current_job.get()
    if id_ and not run("conclude_job", id=id_, result=json.dumps(result)):
        raise CancelledError("The job has been ended, and stored nothing.")


def create(database: Database, id_: str, kind: str, job_owner: str) -> None:
    """Record a queued job."""
    database.write("create_job", id=id_, kind=kind, owner=job_owner)


def update(database: Database, jobs: list[dict[str, Any]]) -> set[str]:
    """Save some jobs' state. Returns the ids of those that should stop."""
    rows = [
        job | {key: json.dumps(job[key]) for key in ("result", "error") if key in job}
        for job in jobs
    ]
    return {record["id"] for record in database.write("update_jobs", jobs=rows) if record["stop"]}


def read(database: Database, id_: str) -> dict[str, Any]:
    """Read a job as clients see it. If its process has died, the job is ended first."""
    records = database.read("jobs", id=id_)
    if _end_orphans(database, records):
        records = database.read("jobs", id=id_)
    if not records:
        raise NotFoundError(f"There is no job {quoted(id_)}. They are kept a week.", "unknown_job")
    job = records[0]["job"]
    return {key: job.get(key) for key in ("id", "kind", "state", "stage", "progress")} | {
        "created": datetime.fromtimestamp(job["created"] // 1000, UTC).isoformat(),
        "result": json.loads(job.get("result", "null")),
        "error": json.loads(job.get("error", "null")),
        "unstored": job.get("unstored") if job["state"] in OPEN_STATES else None,
    }


def request_cancel(database: Database, id_: str) -> None:
    """Ask the process that runs a job to stop it."""
    database.write("cancel_job", id=id_)


def clean_up(database: Database) -> None:
    """End the jobs of dead processes, and forget old ones."""
    _end_orphans(database, database.read("jobs", id=None))
    database.write("expire_jobs", age=_RETENTION_MS)


def _end_orphans(database: Database, records: list[Any]) -> bool:
    """Fail the open jobs whose process has died. Returns whether there were any."""
    orphans = []
    for job, idle_ms, suspected_ms in records:
        if job["state"] in OPEN_STATES and owner.is_gone(
            job["owner"], suspected_ms or 0, _GRACE_MS
        ):
            orphans.append({"id": job["id"], "state": "failed", "error": INTERRUPTED})
        elif job["state"] in OPEN_STATES and idle_ms > _LEASE_MS and suspected_ms is None:
            database.write("suspect_job", id=job["id"], seen=job["seen"])
    if orphans:
        update(database, orphans)
    return bool(orphans)
