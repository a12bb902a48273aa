"""Work off the request path: bounded workers, a bounded queue, progress and cancelling.

There are three lanes with the same bounds: for questions, for POSTs that wait, and for jobs. So
neither builds nor an hour of jobs ever hold up a small question.
"""

import contextlib
import contextvars
import logging
import threading
import time
import uuid
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import Any

from metaplex.errors import BusyError, CancelledError, LimitError, MetaplexError, UnavailableError
from metaplex.runtime import parallel, progress
from metaplex.settings import Settings
from metaplex.store import jobs as records
from metaplex.store.database import Database, manner

Work = Callable[[], Any]
_PULSE_SECONDS = 0.25
_OBSERVE_SECONDS = 4.0
"""How long a stage is watched before its pace is trusted."""
logger = logging.getLogger(__name__)


def too_long(seconds: float) -> LimitError:
    """The refusal of a request that should have been a job."""
    return LimitError(
        f"This would take about {max(1, round(seconds / 60)):,} min or more, too long to wait for. "
        "Send it as a POST with the header `Prefer: respond-async` to get a job, or set `sample` "
        "to get an estimate of a centrality.",
        "too_long",
    )


def as_known(error: BaseException) -> MetaplexError:
    """Any error as one that a client may see. An unforeseen one is logged, and not described."""
    if isinstance(error, MetaplexError):
        return error
    if isinstance(error, MemoryError):
        message = "The memory ran out, and nothing was stored. Use less data or a lower max_dim."
        return LimitError(message, "memory_limit")
    logger.error("Unexpected error", exc_info=error)
    return MetaplexError("Something went wrong inside metaplex. See its log.", "internal_error")


class _Lane:
    def __init__(self, name: str, settings: Settings) -> None:
        self._pool = ThreadPoolExecutor(settings.metaplex_workers, f"metaplex-{name}")
        self._room = settings.metaplex_workers + settings.metaplex_queue
        self._workers = settings.workers
        self._lock = threading.Lock()
        self.load = 0

    def reserve(self) -> None:
        with self._lock:
            if self.load >= self._room:
                raise BusyError("The queue of work is full. Try again in a few seconds.")
            self.load += 1

    def release(self, *_: object) -> None:
        with self._lock:
            self.load -= 1

    def start(self, work: Work, watcher: progress.Watcher) -> Future[Any]:
        """Run reserved work, in the caller's context, so that its logs keep the request id."""

        def watched() -> Any:
            with progress.watching(watcher), parallel.using(self._workers):
                progress.report("Starting")
                return work()

        future = self._pool.submit(contextvars.copy_context().run, watched)
        future.add_done_callback(self.release)
        return future

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)


@dataclass
class _Job:
    record: dict[str, Any]
    cancelled: threading.Event = field(default_factory=threading.Event)
    future: Future[Any] = field(default_factory=Future)


class Jobs:
    """Runs this process's work, and keeps the record of its jobs in Neo4j."""

    def __init__(self, settings: Settings, database: Database, owner: str) -> None:
        self._database, self._owner = database, owner
        self._patience = settings.metaplex_sync_seconds
        self.lanes = {name: _Lane(name, settings) for name in ("question", "post", "job")}
        self._shared: dict[Hashable, Future[Any]] = {}
        self._jobs: dict[str, _Job] = {}
        self._lock, self._saving = threading.RLock(), threading.Lock()
        self._closing = threading.Event()
        self._pulse = threading.Thread(target=self._beat, name="metaplex-pulse", daemon=True)
        self._pulse.start()

    def run(self, work: Work, key: Hashable = None, lane: str = "question") -> Any:
        """Do work and wait for it. Callers with an equal `key` share one run."""
        key = key or object()
        with self._lock:
            future = self._shared.get(key)
            if future is None:
                self.lanes[lane].reserve()
                future = self._shared[key] = self.lanes[lane].start(work, self._impatient())
                future.add_done_callback(lambda _: self._shared.pop(key))
        return future.result()

    def submit(self, kind: str, work: Work) -> dict[str, Any]:
        """Record and queue a job."""
        job = _Job({"id": uuid.uuid4().hex, "state": "queued"})

        def watch(stage: str, done: int, total: int) -> None:
            self._check_open()
            if job.cancelled.is_set():
                raise CancelledError("The job was cancelled, and stored nothing.")
            job.record |= {"state": "running", "stage": stage, "progress": done / (total or 1)}

        def tied() -> Any:
            with records.running(job.record["id"]):
                return work()

        self.lanes["job"].reserve()
        try:
            records.create(self._database, job.record["id"], kind, self._owner)
            queued = self.view(job.record["id"])
        except BaseException:
            self.lanes["job"].release()
            raise
        self._jobs[job.record["id"]] = job
        job.future = self.lanes["job"].start(tied, watch)
        job.future.add_done_callback(lambda _: self._finish(job))
        return queued

    def view(self, id_: str) -> dict[str, Any]:
        """A job of any process."""
        return records.read(self._database, id_)

    def cancel(self, id_: str) -> dict[str, Any]:
        """Stop a job of any process, and say where it stands."""
        if (seen := self.view(id_))["state"] not in records.OPEN:
            return seen
        records.request_cancel(self._database, id_)
        if job := self._jobs.get(id_):
            self._stop(job)
            if not job.future.done():
                wait([job.future], timeout=1)
            self._save()
        return self.view(id_)

    def close(self) -> None:
        """Stop all work. Jobs that are cut short are recorded as failed."""
        self._closing.set()
        for lane in self.lanes.values():
            lane.close()
        self._pulse.join()
        self._save()

    def _check_open(self) -> None:
        if self._closing.is_set():
            raise UnavailableError(records.INTERRUPTED["detail"], records.INTERRUPTED["code"])

    def _impatient(self) -> progress.Watcher:
        """Watches a stage's pace, and gives up on one that would clearly outlast the wait."""
        current, begun, first = "", 0.0, 0

        def watch(stage: str, done: int, total: int) -> None:
            nonlocal current, begun, first
            self._check_open()
            if stage != current or done < first:
                current, begun, first = stage, time.monotonic(), done
            spent = time.monotonic() - begun
            if done > first and spent > min(_OBSERVE_SECONDS, self._patience):
                left = spent * (total - done) / (done - first)
                if left > self._patience and stage not in progress.UNEVEN_STAGES:
                    raise too_long(left)

        return watch

    def _stop(self, job: _Job) -> None:
        job.cancelled.set()
        job.future.cancel()

    def _finish(self, job: _Job) -> None:
        error = CancelledError("") if job.future.cancelled() else job.future.exception()
        if error is None:
            outcome = {"state": "succeeded", "progress": 1.0, "result": job.future.result()}
        elif not isinstance(error, CancelledError):
            known = as_known(error)
            outcome = {"state": "failed", "error": {"code": known.code, "detail": str(known)}}
        elif job.cancelled.is_set() or not job.future.cancelled():
            outcome = {"state": "cancelled"}
        else:
            outcome = {"state": "failed", "error": records.INTERRUPTED}
        job.record |= outcome
        logger.info("Job %s %s", job.record["id"], outcome["state"])
        self._save()

    def _beat(self) -> None:
        while not self._closing.wait(_PULSE_SECONDS):
            self._save()

    def _save(self) -> None:
        """While Neo4j is away, outcomes wait here for the next pulse."""
        stopped: set[str] = set()
        with self._saving, contextlib.suppress(MetaplexError), manner(patient=False):
            if states := [dict(job.record) for job in list(self._jobs.values())]:
                stopped = records.update(self._database, states)
                for state in states:
                    if state["state"] not in records.OPEN:
                        del self._jobs[state["id"]]
        for job in filter(None, map(self._jobs.get, stopped)):
            self._stop(job)
