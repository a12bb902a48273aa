"""Stored metaplexes: build and store, look up, load for computing, delete."""

import math
import threading
import unicodedata
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from metaplex.answers import tables
from metaplex.answers.building import build_complex
from metaplex.centrality.ranking import Scorer
from metaplex.core.complex import Complex
from metaplex.core.summary import conservation, summarise
from metaplex.errors import InputError, quoted
from metaplex.network.ids import as_id
from metaplex.reading.inputs import Inputs
from metaplex.runtime.memo import Memo
from metaplex.services.jobs import too_long
from metaplex.settings import Settings
from metaplex.store import migrations, reader
from metaplex.store.database import Database
from metaplex.store.repository import Head, Repository

LONGEST_NAME = 200
_BYTES_A_NODE, _BYTES_A_RELATIONSHIP = 400, 80
"""Neo4j's record format with our indexes; docs/performance.md says how this was measured."""
_WRITES_A_SECOND = 150_000
"""Nodes and relationships: about twice what the benchmarks show, so a refusal is never hasty."""


def check_name(name: str) -> str:
    """A metaplex's name: any text that can stand in a URL's path."""
    name = as_id(name)
    unprintable = any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name)
    if unprintable or not 0 < len(name) <= LONGEST_NAME or name in (".", ".."):
        raise InputError(
            f"A name has 1 to {LONGEST_NAME} characters, none a control character, and is not "
            f"'.' or '..'. Choose another than {quoted(name)}.",
            "invalid_name",
        )
    return name


def rehearsal(name: str, complex_: Complex) -> dict[str, Any]:
    """The answer to a dry run: the summary, and what storing would add to Neo4j."""
    members = len(complex_.network.members.names) if complex_.network.members else 0
    nodes = sum(map(len, complex_.levels)) + members
    relationships = sum(level.faces.size for level in complex_.levels) + members
    size = nodes * _BYTES_A_NODE + relationships * _BYTES_A_RELATIONSHIP
    store = {"nodes": nodes, "relationships": relationships, "bytes": size}
    return {"name": name, **summarise(complex_), "store": store}


class Catalogue:
    """Neo4j is the record. Arrays are a bounded cache, keyed by build, so never stale."""

    def __init__(self, settings: Settings, database: Database) -> None:
        self.settings, self.database = settings, database
        self.memo = Memo(settings.metaplex_memo_mb << 20)
        self._repository = Repository(database)
        self.owner = self._repository.owner
        self._migrated, self._migrating = False, threading.Lock()

    @property
    def repository(self) -> Repository:
        """The store, once it is known to be in our format. Neo4j may have been away at start."""
        if not self._migrated:
            self.database.read("ping")  # Without the lock, so that refusals do not queue up.
            with self._migrating:
                if not self._migrated:
                    migrations.migrate(self.database)
                    self._migrated = True
        return self._repository

    def build(self, inputs: Inputs, options: Mapping[str, Any]) -> Complex:
        """Build within this service's limits."""
        most = self.settings.metaplex_max_simplices
        capped = {"max_simplices": min(options.get("max_simplices") or most, most)}
        return build_complex(inputs, {**options, **capped}, self.settings)

    def store(
        self,
        name: str,
        make: Callable[[], Complex],
        replace: bool = False,
        dry_run: bool = False,
        patience: float = math.inf,
    ) -> dict[str, Any]:
        """Make a complex and publish it. Returns its summary; a dry run adds its size instead.

        One that would clearly take more than `patience` seconds to store is refused.
        """
        name = check_name(name)
        if dry_run:
            return rehearsal(name, make())
        self.repository.check_free(name, replace)
        complex_ = make()
        seconds = (
            sum(level.vertices.size + len(level) for level in complex_.levels) / _WRITES_A_SECOND
        )
        if seconds > patience:
            raise too_long(seconds)
        head, old = self.repository.save(name, complex_, replace)
        self.memo.forget(old)
        self.memo.get((head.build,), lambda: complex_)
        return head.summary

    def page(self, limit: int, offset: int) -> dict[str, Any]:
        """Summaries by name."""
        return tables.page(*self.repository.summaries(limit, offset), limit, offset)

    def delete(self, name: str) -> None:
        """Remove a metaplex."""
        self.memo.forget(self.repository.delete(name))

    def simplices(
        self,
        name: str,
        dim: int | None,
        facet: bool | None,
        vertex: str | None,
        limit: int,
        offset: int,
    ) -> dict[str, Any]:
        """A page of simplices, straight from Neo4j."""

        def read(head: Head) -> tuple[list[dict[str, Any]], int]:
            if vertex is None:
                return self.repository.simplices(head, dim, facet, limit, offset)
            return self.repository.simplices_on(head, as_id(vertex), dim, facet, limit, offset)

        return tables.page(*self.repository.consistently(name, read), limit, offset)

    def groups(self, name: str, limit: int, offset: int) -> dict[str, Any]:
        """A page of groups, straight from Neo4j."""
        read = partial(self.repository.groups, limit=limit, offset=offset)
        return tables.page(*self.repository.consistently(name, read), limit, offset)

    def conservation(self, name: str) -> dict[str, Any]:
        """The conservation law, checked by Cypher on what is stored."""
        return conservation(
            self.repository.consistently(name, self.repository.weights_by_dimension)
        )

    def scorer(self, name: str) -> Scorer:
        """A metaplex as arrays. Its `owner` is the build."""

        most = self.settings.metaplex_max_simplices

        def load(head: Head) -> Scorer:
            complex_ = self.memo.get(
                (head.build,),
                lambda: reader.read_complex(self.database, head.build, head.summary, most),
            )
            return Scorer(complex_, self.memo, head.build)

        head = self.repository.head(name)
        if complex_ := self.memo.peek((head.build,)):
            return Scorer(complex_, self.memo, head.build)
        return self.repository.consistently(name, load)

    def complex(self, name: str) -> Complex:
        """The same, for callers that need no centrality."""
        return self.scorer(name).complex
