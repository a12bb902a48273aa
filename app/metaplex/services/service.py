"""The running service: the catalogue, its jobs, and the housekeeping that recovers from faults."""

import logging
import math
import threading
import time
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from typing import Any

from metaplex.analysis.derivation import DerivationKey
from metaplex.centrality import adjacency
from metaplex.centrality.ranking import CentralityQuery, Ranking, Scorer
from metaplex.core.complex import check_dim
from metaplex.errors import MetaplexError, UnavailableError
from metaplex.options import Order
from metaplex.results import tables
from metaplex.results.warming import warm
from metaplex.runtime import memory, parallel
from metaplex.services.catalogue import Catalogue
from metaplex.services.jobs import Jobs, too_long_error
from metaplex.services.unstored import Source, unreadable_error
from metaplex.settings import Settings
from metaplex.store import garbage, scores, write_back
from metaplex.store import jobs as job_records
from metaplex.store.database import Connection, Database, retry_policy

_HOUSEKEEPING_SECONDS = 3.0
_QUIET_SECONDS = 2.0
_PROBE_SECONDS = 5.0
_ORPHAN_SECONDS = 15.0
_TOP_ROWS = 20
_VALUES_WRITTEN_PER_SECOND = 20_000
_AS_STORED = DerivationKey()
logger = logging.getLogger(__name__)


class Service:
    """One API process's share of the work. Several may use one database."""

    def __init__(self, settings: Settings, connection: Connection) -> None:
        self.settings = settings
        self.database = Database(connection)
        self.catalogue = Catalogue(settings, self.database)
        self.jobs = Jobs(settings, self.database, self.catalogue.owner)
        self._closing = threading.Event()
        self._probe: tuple[float, Future[None]] = (-math.inf, Future())
        self._releaser = threading.Thread(
            target=self._release_memory, name="metaplex-releaser", daemon=True
        )
        self._housekeeper = threading.Thread(
            target=self._run_housekeeping, name="metaplex-housekeeper", daemon=True
        )

    def start(self) -> None:
        """Compile, migrate, and begin housekeeping. Neo4j may be away, but may not be newer."""
        warm()
        try:
            self.check_ready()
            self.catalogue.upgrade_all()
        except UnavailableError as error:
            if error.code == "newer_format":
                raise
            logger.warning("%s", error)
        self._housekeeper.start()
        self._releaser.start()

    def close(self) -> None:
        """Stop the work, record it, and close the driver."""
        self._closing.set()
        self.database.stop_waiting()
        self.jobs.close()
        if self._housekeeper.is_alive():
            self._housekeeper.join()
        self.database.close()

    def check_ready(self) -> None:
        """Raise unless Neo4j answers and is in our format."""
        self.catalogue.repository.database.read("ping")

    def probe(self) -> Future[None]:
        """Run `check_ready` on a thread of its own, since it hangs if Neo4j does.

        Callers that come together share one run.
        """
        started, future = self._probe
        if future.done() or time.monotonic() - started > _PROBE_SECONDS:
            future = Future()
            future.set_running_or_notify_cancel()
            self._probe = time.monotonic(), future

            def run_check() -> None:
                try:
                    self.check_ready()
                except Exception as error:
                    future.set_exception(error)
                else:
                    future.set_result(None)

            threading.Thread(target=run_check, name="metaplex-probe", daemon=True).start()
        return future

    def check_sync_limit(
        self, scorer: Scorer, query: CentralityQuery, storing: bool = False
    ) -> None:
        """Refuse at once a query whose size alone shows that a request cannot wait for it."""
        check_dim(query.dim, scorer.complex.dim)
        with parallel.using(self.settings.workers):
            seconds = scorer.least_seconds(query)
        if self.settings.workers.scheduler:
            seconds = 0  # A cluster's speed is not known here.
        if seconds > self.settings.metaplex_sync_seconds and not query.sample:
            # A job is no help if the adjacency does not fit.
            adjacency.require_memory(int(scorer.neighbour_counts(query.dim).sum()))
        if storing:
            ranked_simplices = int((~scorer.complex.facets(query.dim)).sum())
            seconds += ranked_simplices / _VALUES_WRITTEN_PER_SECOND
        if seconds > self.settings.metaplex_sync_seconds:
            raise too_long_error(seconds)

    def built_by(self, job_id: str, name: str) -> Source:
        """What a job has built: in memory while it is being stored, and then in the store."""
        unstored = self.jobs.held_by(job_id)
        if unstored and unstored.name == name:
            return unstored
        job = self.jobs.get(job_id)
        stored = job["result"] or {}
        has_stored = stored.get("name") == name and "build" in stored
        if has_stored and self.catalogue.head(name).build == stored["build"]:
            return name
        raise unreadable_error(name, job)

    def scorer(self, source: Source, derivation: DerivationKey, on_worker: bool = False) -> Scorer:
        """Load a metaplex or, with a `derivation`, one that is derived from it.

        Deriving is handed to a worker, unless the caller is `on_worker` already.
        """
        base = self.catalogue.scorer(source)
        if not derivation:
            return base
        make = partial(base.derived, derivation, partial(derivation.of, base.complex))
        if on_worker or base.has_derived(derivation):
            return make()
        derived: Scorer = self.jobs.run(make, key=(base.owner, derivation))
        return derived

    def ranking(self, scorer: Scorer, query: CentralityQuery) -> Ranking:
        """Compute a centrality while the request waits, unless it is cached."""
        if cached := scorer.cached_ranking(query):
            return cached

        def compute() -> Ranking:
            self.check_sync_limit(scorer, query)
            return scorer.ranking(query)

        ranking: Ranking = self.jobs.run(compute, key=(scorer.owner, query))
        return ranking

    def centrality(
        self,
        source: Source,
        query: CentralityQuery,
        order: Order,
        limit: int,
        offset: int,
        derivation: DerivationKey = _AS_STORED,
    ) -> dict[str, Any]:
        """A ranked page: from stored values if there are any, else computed. Never writes."""
        stored = None
        if isinstance(source, str) and not derivation:
            database = self.catalogue.repository.database
            stored = scores.ranking_page(database, source, query, order == "asc", limit, offset)
        if stored and (
            self.catalogue.audit.trusts(stored.build)
            or self.catalogue.head(source).build == stored.build
        ):
            return tables.ranked_page(query, stored.items, stored.total, limit, offset)
        scorer = self.scorer(source, derivation)
        ranking = self.ranking(scorer, query)
        positions = tables.window(len(ranking.rows), order, limit, offset)
        items = tables.records(tables.ranked(scorer.complex, query, ranking, positions))
        return tables.ranked_page(query, items, len(ranking.rows), limit, offset)

    def centrality_of(
        self, source: Source, query: CentralityQuery, vertices: list[str], derivation: DerivationKey
    ) -> dict[str, Any]:
        """A ranked page with the one row of a simplex, whose size decides the dimension."""
        scorer = self.scorer(source, derivation)
        dim, row = scorer.complex.find(vertices)
        query = replace(query, dim=dim)
        frame = tables.ranked_one(scorer.complex, query, self.ranking(scorer, query), row)
        return tables.ranked_page(query, tables.records(frame), 1, 1, 0)

    def write_back(self, name: str, query: CentralityQuery, waiting: bool) -> dict[str, Any]:
        """Compute a centrality and store it on the simplices."""
        description = scores.describe(query)
        scorer = self.catalogue.scorer(name)
        if waiting:
            self.check_sync_limit(scorer, query, storing=True)
        ranking = scorer.ranking(query)
        top = tables.ranked(scorer.complex, query, ranking, range(len(ranking.rows))[:_TOP_ROWS])
        result = description | {"written": len(ranking.rows), "top": tables.records(top)}
        scores.write_ranking(self.database, scorer.owner, scorer.complex, query, ranking, result)
        return result

    def stored_centralities(self, name: str) -> list[dict[str, Any]]:
        """List the centralities that have been written back."""
        return self.catalogue.read_checked(
            name, lambda head: scores.stored_rankings(self.database, head.build)
        )

    def _release_memory(self) -> None:
        """After work has ended, and once no more has for a moment. It never waits for Neo4j."""
        releaser = memory.Releaser()
        seen = released = 0
        while not self._closing.wait(_QUIET_SECONDS):
            ended = self.jobs.ended
            if ended == seen != released:
                releaser.release()
                released = ended
            seen = ended

    def _run_housekeeping(self) -> None:
        pause = 0.0
        next_orphan_search = 0.0
        while not self._closing.wait(pause):
            pause = _HOUSEKEEPING_SECONDS
            try:
                with retry_policy(wait_for_neo4j=False):
                    repository = self.catalogue.repository
                    started = time.monotonic()
                    if started > next_orphan_search:
                        garbage.adopt_orphans(self.database)
                        elapsed = time.monotonic() - started  # Spend at most 1% of the time on it.
                        next_orphan_search = started + max(_ORPHAN_SECONDS, 100 * elapsed)
                    write_back.finish_pending(self.database)
                    job_records.clean_up(self.database)
                    if not repository.collect_garbage(seconds=1):
                        pause = 0.0
            except MetaplexError as error:
                logger.debug("Housekeeping waits: %s", error)
                if error.code == "sign_in":  # Each failed try locks the user out for a while.
                    pause *= 100
            except Exception:
                logger.exception("Housekeeping failed, and will try again")
