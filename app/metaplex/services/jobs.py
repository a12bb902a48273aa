"""Work off the request path: bounded workers, a bounded queue, progress and cancelling.

There are three lanes with the same bounds: for queries, for POSTs that wait, and for jobs. So
neither builds nor an hour of jobs ever hold up a small query.
"""

import contextlib
import contextvars
import logging
import threading
import time
import traceback
import uuid
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from metaplex.errors import BusyError, CancelledError, LimitError, MetaplexError, UnavailableError
from metaplex.runtime import parallel, progress
from metaplex.services.unstored import Unstored
from metaplex.settings import Settings
from metaplex.store import jobs as records
from metaplex.store.database import Database, retry_policy

Work = Callable[[], Any]
_HEARTBEAT_SECONDS = 0.25
_OBSERVE_SECONDS = 4.0
"""How long a stage is watched before its speed is extrapolated."""
_BUILD_PATIENCE = 1 / 3
"""The share of the wait for which a build goes on, whatever its pace. One that grows too fast is
slow too, and then meets a limit on its size, which a job would meet as well."""
logger = logging.getLogger(__name__)


def too_long_error(seconds: float) -> LimitError:
    """The error for a request that should have been sent as a job."""
    return LimitError(
        f"This would take about {max(1, round(seconds / 60)):,} min or more, too long to wait for. "
        "Send it with the header `Prefer: respond-async` to get a job, which works on any POST and "
        "on whole groups and estimated events. Or set `sample` to get an estimate of a centrality.",
        "too_long",
    )


def as_client_error(error: BaseException) -> MetaplexError:
    """Convert any error to one that a client may see. An unforeseen one is only logged."""
    if isinstance(error, MetaplexError):
        return error
    if isinstance(error, MemoryError):
        message = "The memory ran out, and nothing was stored. Use less data or a lower max_dim."
        return LimitError(message, "memory_limit")
    logger.error("Unexpected error", exc_info=error)
    return MetaplexError("Something went wrong inside metaplex. See its log.", "internal_error")


def _clear_frames(error: BaseException | None) -> None:
    """Drop the variables of the frames that an error came through, which hold its work's arrays.

    The error outlives the work, in a cycle with its future. Its traceback can still be logged.
    """
    while error:
        traceback.clear_frames(error.__traceback__)
        error = error.__context__


class _Lane:
    """A pool of workers with a bounded queue. `load` counts the work running or queued."""

    def __init__(self, name: str, settings: Settings) -> None:
        self._pool = ThreadPoolExecutor(settings.metaplex_workers, f"metaplex-{name}")
        self._capacity = settings.metaplex_workers + settings.metaplex_queue
        self._workers = settings.workers
        self._lock = threading.Lock()
        self.load = 0
        self.ended = 0

    def reserve(self) -> None:
        with self._lock:
            if self.load >= self._capacity:
                raise BusyError("The queue of work is full. Try again in a few seconds.")
            self.load += 1

    def release(self, *_: object) -> None:
        with self._lock:
            self.load -= 1
            self.ended += 1

    def start(self, work: Work, watcher: progress.Watcher) -> Future[Any]:
        """Run reserved work, in the caller's context, so that its logs keep the request id."""

        def watched() -> Any:
            with progress.watching(watcher), parallel.using(self._workers):
                progress.report("Starting")
                try:
                    return work()
                except BaseException as error:
                    _clear_frames(error)
                    raise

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
    unstored: Unstored | None = None


class Jobs:
    """Runs this process's work, and keeps the record of its jobs in Neo4j."""

    def __init__(self, settings: Settings, database: Database, owner: str) -> None:
        self._database = database
        self._owner = owner
        self._sync_seconds = settings.metaplex_sync_seconds
        # The names are released labels of the metric `metaplex_work`.
        self.lanes = {name: _Lane(name, settings) for name in ("question", "post", "job")}
        self._in_flight: dict[Hashable, Future[Any]] = {}
        self._jobs: dict[str, _Job] = {}
        self._lock = threading.RLock()
        self._save_lock = threading.Lock()
        self._closing = threading.Event()
        self._heartbeat = threading.Thread(
            target=self._send_heartbeats, name="metaplex-heartbeat", daemon=True
        )
        self._heartbeat.start()

    def run(
        self, work: Work, key: Hashable = None, lane: str = "question", builds: bool = False
    ) -> Any:
        """Do work and wait for it. Callers with an equal `key` share one run."""
        key = key or object()
        with self._lock:
            future = self._in_flight.get(key)
            if future is None or future.done():  # Its callers wake before it is forgotten.
                self.lanes[lane].reserve()
                future = self.lanes[lane].start(work, self._deadline_watcher(builds))
                self._in_flight[key] = future
                future.add_done_callback(partial(self._forget, key))
        return future.result()

    def _forget(self, key: Hashable, future: Future[Any]) -> None:
        with self._lock:
            if self._in_flight.get(key) is future:
                del self._in_flight[key]

    def submit(self, kind: str, work: Work) -> dict[str, Any]:
        """Record and queue a job."""
        job = _Job({"id": uuid.uuid4().hex, "state": "queued"})

        def watch(stage: str, done: int, total: int) -> None:
            self._check_open()
            if job.cancelled.is_set():
                raise CancelledError("The job was cancelled, and stored nothing.")
            job.record |= {"state": "running", "stage": stage, "progress": done / (total or 1)}

        def run_as_job() -> Any:
            with records.running(job.record["id"]):
                return work()

        self.lanes["job"].reserve()
        try:
            records.create(self._database, job.record["id"], kind, self._owner)
            queued = self.get(job.record["id"])
        except BaseException:
            self.lanes["job"].release()
            raise
        self._jobs[job.record["id"]] = job
        job.future = self.lanes["job"].start(run_as_job, watch)
        job.future.add_done_callback(lambda _: self._record_outcome(job))
        return queued

    def hold(self, unstored: Unstored) -> None:
        """Keep a build readable until the job that calls this has ended. Other work holds none."""
        if job := self._jobs.get(records.current() or ""):
            job.unstored = unstored
            job.record |= {"unstored": unstored.name, "stage": "Storing", "progress": 0.0}
            self._save_states()

    def held_by(self, id_: str) -> Unstored | None:
        """The build that a job of this process is storing, if there is one."""
        job = self._jobs.get(id_)
        return job.unstored if job else None

    @property
    def ended(self) -> int:
        """How many pieces of work have ended, in any way."""
        return sum(lane.ended for lane in self.lanes.values())

    def get(self, id_: str) -> dict[str, Any]:
        """Read a job of any process."""
        return records.read(self._database, id_)

    def cancel(self, id_: str) -> dict[str, Any]:
        """Stop a job of any process, and say where it stands."""
        current = self.get(id_)
        if current["state"] not in records.OPEN_STATES:
            return current
        records.request_cancel(self._database, id_)
        if job := self._jobs.get(id_):
            self._stop(job)
            if not job.future.done():
                wait([job.future], timeout=1)
            self._save_states()
        return self.get(id_)

    def close(self) -> None:
        """Stop all work. Jobs that are cut short are recorded as failed."""
        self._closing.set()
        for lane in self.lanes.values():
            lane.close()
        self._heartbeat.join()
        self._save_states()

    def _check_open(self) -> None:
        if self._closing.is_set():
            raise UnavailableError(records.INTERRUPTED["detail"], records.INTERRUPTED["code"])

    def _deadline_watcher(self, builds: bool) -> progress.Watcher:
        """Make a watcher that stops a stage whose speed shows that it would outlast the wait."""
        current_stage = ""
        started = 0.0
        done_at_start = 0
        patient_until = None

        def watch(stage: str, done: int, total: int) -> None:
            nonlocal current_stage, started, done_at_start, patient_until
            self._check_open()
            now = time.monotonic()
            if patient_until is None:  # The time in the queue does not count.
                patient_until = now + (_BUILD_PATIENCE * self._sync_seconds if builds else 0)
            if stage != current_stage or done < done_at_start:
                current_stage = stage
                started = now
                done_at_start = done
            elapsed = now - started
            if now < patient_until:
                return
            if done > done_at_start and elapsed > min(_OBSERVE_SECONDS, self._sync_seconds):
                remaining = elapsed * (total - done) / (done - done_at_start)
                if remaining > self._sync_seconds and stage not in progress.UNEVEN_STAGES:
                    raise too_long_error(remaining)

        return watch

    def _stop(self, job: _Job) -> None:
        job.cancelled.set()
        job.future.cancel()

    def _record_outcome(self, job: _Job) -> None:
        error = CancelledError("") if job.future.cancelled() else job.future.exception()
        if error is None:
            outcome = {"state": "succeeded", "progress": 1.0, "result": job.future.result()}
        elif not isinstance(error, CancelledError):
            client_error = as_client_error(error)
            outcome = {
                "state": "failed",
                "error": {"code": client_error.code, "detail": str(client_error)},
            }
        elif job.cancelled.is_set() or not job.future.cancelled():
            outcome = {"state": "cancelled"}
        else:
            outcome = {"state": "failed", "error": records.INTERRUPTED}
        job.record |= outcome
        logger.info("Job %s %s", job.record["id"], outcome["state"])
        self._save_states()

    def _send_heartbeats(self) -> None:
        while not self._closing.wait(_HEARTBEAT_SECONDS):
            self._save_states()

    def _save_states(self) -> None:
        """Save the jobs' states. While Neo4j is away, outcomes wait for the next heartbeat."""
        stopped: set[str] = set()
        with (
            self._save_lock,
            contextlib.suppress(MetaplexError),
            retry_policy(wait_for_neo4j=False),
        ):
            states = [dict(job.record) for job in list(self._jobs.values())]
            if states:
                stopped = records.update(self._database, states)
                for state in states:
                    if state["state"] not in records.OPEN_STATES:
                        self._jobs.pop(state["id"]).unstored = None
        for job in filter(None, map(self._jobs.get, stopped)):
            self._stop(job)
