"""The one query runner: statements by name, parameters only, retries, and our own errors."""

import random
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from itertools import count
from typing import Any, NamedTuple, TypeVar
from urllib.parse import urlsplit

import neo4j
from neo4j import exceptions

from metaplex.errors import InputError
from metaplex.runtime import resources
from metaplex.runtime.progress import report
from metaplex.store import errors

Result = TypeVar("Result")
Run = Callable[..., list[neo4j.Record]]
_WRITE_RETRY_SECONDS = 30.0
_QUICK_ATTEMPTS = 8


class RetryPolicy(NamedTuple):
    """How a failed query is retried."""

    wait_for_neo4j: bool = True
    """Whether a write waits for Neo4j to come back."""
    can_split: bool = False
    """Whether the caller can split its work. If so, a lack of memory is raised, not retried."""


_DEFAULT_POLICY = RetryPolicy()
_retry_policy: ContextVar[RetryPolicy] = ContextVar("retry_policy", default=_DEFAULT_POLICY)


@contextmanager
def retry_policy(**changes: bool) -> Iterator[None]:
    """Change fields of the `RetryPolicy` for the enclosed queries."""
    token = _retry_policy.set(_retry_policy.get()._replace(**changes))
    try:
        yield
    finally:
        _retry_policy.reset(token)


class Connection(NamedTuple):
    """Where Neo4j is, and how to sign in. With no `database`, the user's home database is used."""

    uri: str
    username: str
    password: str | None
    database: str | None = None

    def __repr__(self) -> str:
        return f"Connection({self.address})"

    @property
    def address(self) -> str:
        """The URI without any credentials that it may hold."""
        scheme, _, rest = self.uri.rpartition("://")
        return f"{scheme}://{rest.rpartition('@')[2]}" if self.uri else "your driver's address"


@cache
def statement(name: str) -> str:
    """The text of `cypher/queries/NAME.cypher`."""
    return (resources.folder("cypher") / "queries" / f"{name}.cypher").read_text("utf-8")


class Database:
    """A driver, and the database that it always names. Only a driver that it opened is closed."""

    def __init__(self, connection: Connection, driver: neo4j.Driver | None = None) -> None:
        self.connection = connection
        self._driver = driver or _open_driver(connection)
        self._callers_driver = driver is not None
        self._name = connection.database
        self._closing = threading.Event()

    def stop_waiting(self) -> None:
        """From now on, let a write fail at once while Neo4j is away."""
        self._closing.set()

    def close(self) -> None:
        """Close the driver."""
        self.stop_waiting()
        if not self._callers_driver:
            self._driver.close()

    def read(self, query: str, /, **parameters: Any) -> list[neo4j.Record]:
        """Run one named query that changes nothing."""
        return self._run_with_retries(
            neo4j.READ_ACCESS, lambda session: list(session.run(statement(query), parameters))
        )

    def write(self, query: str, /, **parameters: Any) -> list[neo4j.Record]:
        """Run one named query in a transaction of its own."""
        return self.transact(lambda run: run(query, **parameters))

    def define(self, text: str) -> None:
        """Run one statement of a schema file."""
        self._run_with_retries(neo4j.WRITE_ACCESS, lambda session: session.run(text).consume())

    def transact(self, work: Callable[[Run], Result]) -> Result:
        """Run named queries in one transaction.

        It must be safe to repeat even after it has committed, since the reply can be lost.
        """

        def in_transaction(session: neo4j.Session) -> Result:
            with session.begin_transaction() as transaction:

                def run(query: str, /, **parameters: Any) -> list[neo4j.Record]:
                    return list(transaction.run(statement(query), _abridged(parameters)))

                return work(run)

        return self._run_with_retries(neo4j.WRITE_ACCESS, in_transaction)

    def _run_with_retries(self, mode: str, work: Callable[[neo4j.Session], Result]) -> Result:
        """Run `work` in a session, and retry it after a transient failure.

        A write is retried for 30 s. A read is retried only briefly, since its client would rather
        have a 503 than wait.
        """
        policy = _retry_policy.get()
        deadline = None
        commit_unknown = False
        for attempt in count(1):
            try:
                self._name = self._name or self._home_database()
                with self._session(mode) as session:
                    return work(session)
            except errors.FAILURES as error:
                deadline = deadline or time.monotonic() + _WRITE_RETRY_SECONDS
                commit_unknown |= isinstance(error, exceptions.IncompleteCommit)
                caller_splits = policy.can_split and errors.is_out_of_memory(error)
                retryable = errors.is_transient(error) and not caller_splits
                retry_soon = attempt < (_QUICK_ATTEMPTS if errors.is_contention(error) else 2)
                keep_waiting = (
                    mode == neo4j.WRITE_ACCESS
                    and policy.wait_for_neo4j
                    and not self._closing.is_set()
                    and time.monotonic() < deadline
                )
                if not (retryable and (retry_soon or keep_waiting)):
                    address = self.connection.address
                    raise errors.translate(error, address, commit_unknown) from error
            if not retry_soon:
                report("Waiting for Neo4j")
            backoff_seconds = min(1, 0.005 * 2 ** min(attempt, 10))
            time.sleep(random.uniform(0.5, 1) * backoff_seconds)
        raise AssertionError

    def _home_database(self) -> str | None:
        """Ask for its name once. A session that names no database costs another round trip."""
        with self._session(neo4j.READ_ACCESS) as session:
            return session.run(statement("ping")).consume().database

    def _session(self, mode: str) -> neo4j.Session:
        return self._driver.session(
            database=self._name,
            default_access_mode=mode,
            bookmark_manager=self._driver.execute_query_bookmark_manager,
            notifications_min_severity="OFF",
        )


class _AbridgedList(list[Any]):
    """The driver formats all parameters for its debug log, even while that is off.

    For a batch, this takes several times as long as encoding it.
    """

    def __repr__(self) -> str:
        return f"<{len(self)} values>"


def _abridged(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _abridged(entry) for key, entry in value.items()}
    return _AbridgedList(value) if isinstance(value, list) else value


def _open_driver(connection: Connection) -> neo4j.Driver:
    try:
        urlsplit(connection.uri).port  # noqa: B018 - raises on a bad port
        return neo4j.GraphDatabase.driver(
            connection.uri,
            auth=(connection.username, connection.password) if connection.password else None,
            connection_timeout=3,
            connection_acquisition_timeout=4,
            max_connection_pool_size=200,
            telemetry_disabled=True,
        )
    except (exceptions.ConfigurationError, ValueError):
        raise InputError(
            "NEO4J_URI must look like bolt://localhost:7687 or neo4j+s://host, with the "
            "credentials in NEO4J_USERNAME and NEO4J_PASSWORD."
        ) from None
