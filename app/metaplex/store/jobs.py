"""The record of jobs, which any API process can read and cancel."""

import json
from datetime import UTC, datetime
from typing import Any

from metaplex.errors import NotFoundError, quoted
from metaplex.store import owner
from metaplex.store.database import Database

OPEN = ("queued", "running")
_LEASE_MS = 15_000
_KEPT_MS = 7 * 24 * 3600 * 1000
INTERRUPTED = {
    "code": "interrupted",
    "detail": "The process that ran this job stopped before it finished. Send it again.",
}


def create(database: Database, id_: str, kind: str, owner_: str) -> None:
    """Record a queued job."""
    database.write("create_job", id=id_, kind=kind, owner=owner_)


def update(database: Database, jobs: list[dict[str, Any]]) -> set[str]:
    """Save some jobs' state. Returns the ids of those that should stop."""
    rows = [job | {key: json.dumps(job.get(key)) for key in ("result", "error")} for job in jobs]
    return {record["id"] for record in database.write("update_jobs", jobs=rows) if record["stop"]}


def read(database: Database, id_: str) -> dict[str, Any]:
    """A job as clients see it. One whose process has died has failed."""
    if _fail_orphans(database, found := database.read("jobs", id=id_)):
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
    """Fail the jobs of dead processes, and forget old ones."""
    _fail_orphans(database, database.read("jobs", id=None))
    database.write("expire_jobs", age=_KEPT_MS)


def _fail_orphans(database: Database, records: list[Any]) -> bool:
    orphans = [
        {"id": job["id"], "state": "failed", "error": INTERRUPTED}
        for job, idle in records
        if job["state"] in OPEN and owner.is_gone(job["owner"], idle, _LEASE_MS)
    ]
    if orphans:
        update(database, orphans)
    return bool(orphans)
