"""Find the Neo4j to use: the one in the settings, or else a local one."""

import math
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

from metaplex.errors import ConflictError
from metaplex.services.catalogue import Catalogue
from metaplex.settings import Settings
from metaplex.store.database import Connection, Database
from metaplex.store.local.server import LocalNeo4j, running_connection


@contextmanager
def neo4j_for(settings: Settings, share: bool = False) -> Iterator[tuple[Connection, str | None]]:
    """A connection and the Browser's address. `share` joins a local server that already runs."""
    if settings.neo4j_uri:
        password = settings.neo4j_password.get_secret_value() if settings.neo4j_password else None
        database = settings.neo4j_database
        connection = Connection(settings.neo4j_uri, settings.neo4j_username, password, database)
        yield connection, settings.metaplex_browser_url
        return
    with ExitStack() as stack:
        try:
            server = stack.enter_context(LocalNeo4j(settings))
            found = server.connection, server.browser_url
        except ConflictError:
            if not share:
                raise
            found = running_connection(settings), None
        yield found


@contextmanager
def open_catalogue(settings: Settings) -> Iterator[Catalogue]:
    """The service's store, for a command that runs beside the service or without it."""
    with neo4j_for(settings, share=True) as (connection, _), closing(Database(connection)) as db:
        yield Catalogue(settings, db, tidy_seconds=math.inf)  # No housekeeping may follow.
