"""The running service: the catalogue, its jobs, and the housekeeping that heals after faults."""

import logging
import threading
from dataclasses import replace
from typing import Any

from metaplex.answers import tables
from metaplex.answers.warming import warm
from metaplex.centrality.ranking import Question, Ranking, Scorer
from metaplex.core.complex import check_dim
from metaplex.errors import MetaplexError, UnavailableError
from metaplex.options import Order
from metaplex.runtime import parallel
from metaplex.services.catalogue import Catalogue
from metaplex.services.jobs import Jobs, too_long
from metaplex.settings import Settings
from metaplex.store import jobs as job_records
from metaplex.store import scores, write_back
from metaplex.store.database import Connection, Database

_HOUSEKEEPING_SECONDS = 3.0
_TOP = 20
logger = logging.getLogger(__name__)


class Service:
    """One API process's share of the work. Several may use one database."""

    def __init__(self, settings: Settings, connection: Connection) -> None:
        self.settings = settings
        self.database = Database(connection)
        self.catalogue = Catalogue(settings, self.database)
        self.jobs = Jobs(settings, self.database, self.catalogue.owner)
        self._closing = threading.Event()
        self._keeper = threading.Thread(
            target=self._keep_house, name="metaplex-keeper", daemon=True
        )

    def start(self) -> None:
        """Compile, migrate, and begin housekeeping. Neo4j may be away, but may not be newer."""
        warm()
        try:
            self.check_ready()
        except UnavailableError as error:
            if error.code == "newer_format":
                raise
            logger.warning("%s", error)
        self._keeper.start()

    def close(self) -> None:
        """Stop the work, record it, and close the driver."""
        self._closing.set()
        self.jobs.close()
        if self._keeper.is_alive():
            self._keeper.join()
        self.database.close()

    def check_ready(self) -> None:
        """Raise unless Neo4j answers and is in our format."""
        self.catalogue.repository.database.read("ping")

    def check_patience(self, scorer: Scorer, question: Question) -> None:
        """Refuse at once a question whose size alone rules out waiting for it."""
        check_dim(question.dim, scorer.complex.dim)
        with parallel.using(self.settings.workers):
            seconds = scorer.least_seconds(question)
        if seconds > self.settings.metaplex_sync_seconds and not self.settings.workers.scheduler:
            raise too_long(seconds)

    def ranking(self, scorer: Scorer, question: Question) -> Ranking:
        """A centrality that a request waits for."""
        if known := scorer.known(question):
            return known

        def compute() -> Ranking:
            self.check_patience(scorer, question)
            return scorer.ranking(question)

        ranking: Ranking = self.jobs.run(compute, key=(scorer.owner, question))
        return ranking

    def centrality(
        self, name: str, question: Question, order: Order, limit: int, offset: int
    ) -> dict[str, Any]:
        """A ranked page: from stored values if there are any, else computed. Never writes."""
        database = self.catalogue.repository.database
        found = scores.ranking_page(database, name, question, order == "asc", limit, offset)
        if found is None:
            scorer = self.catalogue.scorer(name)
            ranking = self.ranking(scorer, question)
            places = tables.window(len(ranking.rows), order, limit, offset)
            frame = tables.ranked(scorer.complex, question, ranking, places)
            found = tables.records(frame), len(ranking.rows)
        return tables.ranked_page(question, *found, limit, offset)

    def centrality_of(self, name: str, question: Question, vertices: list[str]) -> dict[str, Any]:
        """The same page, with the one row of a simplex. The simplex settles the dimension."""
        scorer = self.catalogue.scorer(name)
        dim, row = scorer.complex.find(vertices)
        question = replace(question, dim=dim)
        frame = tables.ranked_one(scorer.complex, question, self.ranking(scorer, question), row)
        return tables.ranked_page(question, tables.records(frame), 1, 1, 0)

    def write_back(self, name: str, question: Question, waiting: bool) -> dict[str, Any]:
        """Compute a centrality and store it on the simplices."""
        about = scores.describe(question)
        scorer = self.catalogue.scorer(name)
        if waiting:
            self.check_patience(scorer, question)
        ranking = scorer.ranking(question)
        scores.write_ranking(self.database, scorer.owner, scorer.complex, question, ranking)
        top = tables.ranked(scorer.complex, question, ranking, range(len(ranking.rows))[:_TOP])
        return about | {"written": len(ranking.rows), "top": tables.records(top)}

    def stored_centralities(self, name: str) -> list[dict[str, Any]]:
        """What has been written back."""
        return self.catalogue.repository.consistently(
            name, lambda head: scores.stored_rankings(self.database, head.build)
        )

    def _keep_house(self) -> None:
        pause = 0.0
        while not self._closing.wait(pause):
            pause = _HOUSEKEEPING_SECONDS
            try:
                if not self.catalogue.repository.sweep(seconds=1):
                    pause = 0.0
                job_records.tidy(self.database)
                write_back.sweep(self.database)
            except MetaplexError as error:
                logger.debug("Housekeeping waits: %s", error)
                if error.code == "sign_in":  # Each failed try locks the user out for a while.
                    pause *= 100
            except Exception:
                logger.exception("Housekeeping failed, and will try again")
