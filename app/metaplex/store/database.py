"""The one query runner: statements by name, parameters only, and our own errors."""

import contextlib
import random
import time
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple, TypeVar
from urllib.parse import urlsplit

import neo4j
from neo4j import exceptions

from metaplex.errors import InputError, LimitError, UnavailableError
from metaplex.runtime import resources

Result = TypeVar("Result")
Run = Callable[..., list[neo4j.Record]]
_ATTEMPTS = 8
_RACES = ("DeadlockDetected", "EntityNotFound", "Outdated", "NotALeader", "LockClientStopped")


class Connection(NamedTuple):
    """Where Neo4j is, and how to sign in."""

    uri: str
    username: str
    password: str | None
    database: str

    def __repr__(self) -> str:
        return f"Connection({self.address})"

    @property
    def address(self) -> str:
        """The URI without any credentials that it may hold."""
        scheme, _, rest = self.uri.rpartition("://")
        return f"{scheme}://{rest.rpartition('@')[2]}"


@cache
def statement(name: str) -> str:
    """The text of `cypher/queries/NAME.cypher`."""
    return (resources.folder("cypher") / "queries" / f"{name}.cypher").read_text("utf-8")


class Database:
    """A driver, and the database that it always names."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        password = connection.password
        try:
            urlsplit(connection.uri).port  # noqa: B018 - raises on a bad port
            self._driver = neo4j.GraphDatabase.driver(
                connection.uri,
                auth=(connection.username, password) if password else None,
                connection_timeout=3,
                connection_acquisition_timeout=4,
                max_connection_pool_size=200,
                notifications_min_severity="OFF",
                telemetry_disabled=True,
            )
        except (exceptions.ConfigurationError, ValueError):
            raise InputError(
                "NEO4J_URI must look like bolt://localhost:7687 or neo4j+s://host, with the "
                "credentials in NEO4J_USERNAME and NEO4J_PASSWORD."
            ) from None

    def close(self) -> None:
        """Close the driver."""
        self._driver.close()

    def read(self, query: str, /, **parameters: Any) -> list[neo4j.Record]:
        """Run one named query that changes nothing."""
        return self._attempt(
            neo4j.READ_ACCESS, lambda session: list(session.run(statement(query), parameters))
        )

    def write(self, query: str, /, **parameters: Any) -> list[neo4j.Record]:
        """Run one named query in a transaction of its own."""
        return self.transact(lambda run: run(query, **parameters))

    def define(self, text: str) -> None:
        """Run one statement of a schema file."""
        self._attempt(neo4j.WRITE_ACCESS, lambda session: session.run(text).consume())

    def transact(self, work: Callable[[Run], Result]) -> Result:
        """Run named queries in one transaction. It is repeated only if it surely rolled back."""

        def inside(session: neo4j.Session) -> Result:
            with session.begin_transaction() as transaction:
                return work(
                    lambda query, /, **given: list(transaction.run(statement(query), given))
                )

        return self._attempt(neo4j.WRITE_ACCESS, inside)

    def _attempt(self, mode: str, work: Callable[[neo4j.Session], Result]) -> Result:
        """Retry a lost race a few times, and a lost connection once: it may just have been stale.

        The driver's own retries wait for seconds, where a client should get a 503 at once.
        """
        reconnected = False
        with self._our_errors():
            for attempt in range(_ATTEMPTS):
                try:
                    with self._driver.session(
                        database=self.connection.database,
                        default_access_mode=mode,
                        bookmark_manager=self._driver.execute_query_bookmark_manager,
                    ) as session:
                        return work(session)
                except (exceptions.ServiceUnavailable, exceptions.SessionExpired) as error:
                    if reconnected or isinstance(error, exceptions.IncompleteCommit):
                        raise
                    reconnected = True
                except exceptions.Neo4jError as error:
                    if not (error.code or "").endswith(_RACES):
                        raise
                    time.sleep(random.uniform(0, 0.01 * 2**attempt))
        raise UnavailableError("Neo4j is too busy with competing writes. Try again.")

    @contextlib.contextmanager
    def _our_errors(self) -> Iterator[None]:
        where = self.connection.address
        refused = f"Neo4j at {where} refused the sign-in. Check NEO4J_USERNAME and NEO4J_PASSWORD."
        try:
            yield
        except exceptions.AuthError:
            raise UnavailableError(refused, "sign_in") from None
        except exceptions.Neo4jError as error:
            code = error.code or ""
            if "Security" in code:  # Such as the pause that follows several failed sign-ins.
                raise UnavailableError(f"{refused} ({code})", "sign_in") from None
            if "Memory" in code:
                raise LimitError(
                    "Neo4j has too little heap for this, and stored none of it. Give it more "
                    "(METAPLEX_NEO4J_HEAP for the local one).",
                    "memory_limit",
                ) from None
            raise UnavailableError(
                f"Neo4j at {where} could not do this ({code}): {str(error.message)[:200]} "
                "It must be version 5.26 or later, with NEO4J_DATABASE online."
            ) from error
        except (exceptions.DriverError, OSError) as error:
            raise UnavailableError(
                f"Neo4j cannot be reached at {where}. Check that it is running and that "
                "NEO4J_URI is right, then try again."
            ) from error
