"""Which Neo4j a library call uses."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

from metaplex.library.computing import computing
from metaplex.library.types import Driver
from metaplex.settings import load_settings

if TYPE_CHECKING:
    from metaplex.services.catalogue import Catalogue


class Neo4jTarget(NamedTuple):
    """The caller's `driver` and `database`. The settings decide whatever is None."""

    driver: Driver | None = None
    database: str | None = None

    def with_defaults(self, defaults: "Neo4jTarget") -> "Neo4jTarget":
        """Fill in what the caller left out. A caller's own driver inherits no database name."""
        if self.driver is None:
            return Neo4jTarget(defaults.driver, self.database or defaults.database)
        return self

    @contextmanager
    def open_catalogue(self) -> Iterator["Catalogue"]:
        """Connect to the store. The neo4j package is imported only now, because that is slow."""
        from metaplex.services.connecting import open_catalogue

        settings = load_settings()
        with computing(settings), open_catalogue(settings, self.driver, self.database) as catalogue:
            yield catalogue
