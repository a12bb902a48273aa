"""Stored metaplexes: build and store, look up, load for computing, delete."""

import logging
import math
import threading
import time
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from metaplex.centrality.ranking import Scorer
from metaplex.core.complex import Complex
from metaplex.core.groups import best_first
from metaplex.core.summary import conservation, summarise
from metaplex.errors import (
    ConflictError,
    InputError,
    LimitError,
    NotFoundError,
    UnavailableError,
    quoted,
)
from metaplex.network.assembly import assemble
from metaplex.network.ids import as_id
from metaplex.network.notice import Notice
from metaplex.options import SHAPING, revised
from metaplex.reading.inputs import Inputs
from metaplex.results import tables
from metaplex.results.building import build_complex
from metaplex.rules.construction import construct, whole_groups
from metaplex.runtime.memo import Memo, share_memoised
from metaplex.services.audit import Audit
from metaplex.services.jobs import too_long_error
from metaplex.services.unstored import Source, Unstored
from metaplex.settings import Settings
from metaplex.store import migrations, pages, reader, upgrading
from metaplex.store.checksums import EditedError
from metaplex.store.database import Database, Result
from metaplex.store.heads import Head
from metaplex.store.recovery import recover_draft
from metaplex.store.repository import Repository, new_build
from metaplex.store.whole_groups import LINKED_GROUPS, NOTICE_CODE, GroupNodes

MAX_NAME_LENGTH = 200
_BYTES_PER_NODE = 400
_BYTES_PER_RELATIONSHIP = 80
"""Neo4j's record format with our indexes; docs/performance.md says how this was measured."""
_WRITES_PER_SECOND = 80_000
"""Nodes and relationships, as the benchmarks show."""
logger = logging.getLogger(__name__)


def check_name(name: str) -> str:
    """Check and normalise a metaplex's name, which is any text that can stand in a URL's path."""
    name = as_id(name)
    unprintable = any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name)
    if unprintable or not 0 < len(name) <= MAX_NAME_LENGTH or name in (".", ".."):
        raise InputError(
            f"A name has 1 to {MAX_NAME_LENGTH} characters, none a control character, and is not "
            f"'.' or '..'. Choose another than {quoted(name)}.",
            "invalid_name",
        )
    return name


def dry_run_summary(name: str, complex_: Complex) -> dict[str, Any]:
    """The answer to a dry run: the summary, and what storing would add to Neo4j."""
    complex_, group_nodes = _with_group_nodes(complex_)
    members = len(complex_.network.members.names) if complex_.network.members else 0
    nodes = sum(map(len, complex_.levels)) + members
    relationships = sum(level.faces.size for level in complex_.levels) + members
    relationships += min(LINKED_GROUPS, len(best_first(complex_).rows))
    if group_nodes:
        nodes += group_nodes.stored
        relationships += group_nodes.relationships
    size = nodes * _BYTES_PER_NODE + relationships * _BYTES_PER_RELATIONSHIP
    store = {"nodes": nodes, "relationships": relationships, "bytes": size}
    return {"name": name, **summarise(complex_), "store": store}


def storing_seconds(complex_: Complex, group_nodes: GroupNodes | None = None) -> float:
    """Estimate how long storing takes."""
    writes = sum(level.vertices.size + len(level) for level in complex_.levels)
    if group_nodes:
        writes += group_nodes.stored + group_nodes.relationships
    return writes / _WRITES_PER_SECOND


def _with_group_nodes(complex_: Complex) -> tuple[Complex, GroupNodes | None]:
    """Find the whole groups to store, if the rule gives evidence. A notice says if not all."""
    if not complex_.evidence_columns:
        return complex_, None
    group_nodes = None
    try:
        group_nodes = GroupNodes.within_limit(whole_groups(complex_, 0))
        added = group_nodes.notices
    except LimitError as error:  # The simplices can be stored all the same.
        if error.code == "too_long":
            raise
        added = [Notice(NOTICE_CODE, f"No whole group is a node in Neo4j. {error}")]
    notices = (*(notice for notice in complex_.notices if notice.code != NOTICE_CODE), *added)
    if notices == complex_.notices:
        return complex_, group_nodes
    noted = replace(complex_, notices=notices)
    share_memoised(complex_, noted)
    return noted, group_nodes


def _storable(complex_: Complex) -> Complex:
    """A function cannot be stored, so what it admitted is kept as a given complex."""
    if complex_.custom_rule is None:
        return complex_
    network = replace(complex_.network, groups=[level.vertices for level in complex_.levels[1:]])
    notice = Notice("given_complex", "What your own rule admitted was stored as a given complex.")
    return Complex(network, complex_.options, complex_.levels, {}, (*complex_.notices, notice))


class Catalogue:
    """Neo4j is the record. Arrays are a bounded cache, keyed by build.

    No answer comes from values that were edited by hand. Such a metaplex is refused.
    """

    def __init__(
        self, settings: Settings, database: Database, cleanup_seconds: float = 3.0
    ) -> None:
        self.settings = settings
        self.database = database
        self.memo = Memo(settings.metaplex_memo_mb << 20)
        self.audit = Audit(self._read_all)
        self._repository = Repository(database, cleanup_seconds)
        self.owner = self._repository.owner
        self._migrated = False
        self._migration_lock = threading.Lock()

    @property
    def repository(self) -> Repository:
        """The store, once it is known to be in our format. Neo4j may have been away at start."""
        if not self._migrated:
            self.database.read("ping")  # Without the lock, so that failures do not queue up.
            with self._migration_lock:
                if not self._migrated:
                    migrations.migrate(self.database)
                    self._migrated = True
        return self._repository

    def upgrade_all(self) -> None:
        """Bring the metaplexes of earlier formats up to date. One that fails stops no other."""
        for (name,) in self.repository.database.read("old_heads", format=migrations.FORMAT):
            try:
                self._upgrade(self.head(name))
            except (
                ConflictError,
                InputError,
                LimitError,
                NotFoundError,
                UnavailableError,
            ) as error:
                if isinstance(error, UnavailableError) and error.code != "forbidden":
                    raise
                logger.warning("%s keeps its earlier format. %s", quoted(name), error)

    def _upgrade(self, head: Head) -> None:
        """Take the step to format 3, which reading a metaplex does not need."""
        if not head.evidence_columns:
            upgrading.mark_current(self.database, head)
            return
        scorer = self.scorer(head.name)
        if scorer.owner == head.build:  # Otherwise it was replaced meanwhile.
            group_nodes = GroupNodes.within_limit(whole_groups(scorer.complex, 0))
            upgrading.add_whole_groups(self.database, head, scorer.complex.network, group_nodes)

    def resolve_name(self, given: str) -> str:
        """Normalise a name and check that it is stored. This writes nothing, not even a schema."""
        name = check_name(given)
        self._repository.require(name)
        return name

    def head(self, source: Source) -> Head:
        """The head of a metaplex, unless it is known to have been edited."""
        if isinstance(source, Unstored):
            return source.head
        head = self.repository.head(source)
        if self.audit.trusts(head.build):
            return head
        return self.read_checked(source, lambda head: head)

    def read_checked(self, name: str, read: Callable[[Head], Result]) -> Result:
        """Call `read` on one build, which must stay published and unedited meanwhile."""

        def checked(head: Head) -> Result:
            if head.format < migrations.CHECKSUM_FORMAT:
                self.audit.verify(head)
                head = head._replace(format=migrations.CHECKSUM_FORMAT)
            self.audit.check(head)
            try:
                return read(head)
            except EditedError as error:
                raise self.audit.record_edited(head, error) from None
            except UnavailableError as error:
                if error.code == "query_failed":  # As it does on a property of another type.
                    self.audit.verify(head)
                raise

        return self.repository.read_consistently(name, checked)

    def build(self, inputs: Inputs, options: Mapping[str, Any]) -> Complex:
        """Build within this service's limits."""
        limit = self.settings.metaplex_max_simplices
        capped = {"max_simplices": min(options.get("max_simplices") or limit, limit)}
        return build_complex(inputs, {**options, **capped}, self.settings)

    def store(
        self,
        name: str,
        make: Callable[[], Complex],
        replace: bool = False,
        dry_run: bool = False,
        max_seconds: float = math.inf,
        on_built: Callable[[Unstored], None] | None = None,
    ) -> dict[str, Any]:
        """Make a complex and publish it. Returns its summary; a dry run adds its size instead.

        One that would take more than `max_seconds` to build and store is refused. `on_built` is
        given the complex before its whole groups are searched for, and before anything is written.
        """
        name = check_name(name)
        if dry_run:
            return dry_run_summary(name, make())
        self.repository.check_free(name, replace)
        started = time.monotonic()
        build = new_build()
        complex_ = _storable(make())
        try:
            if on_built:
                on_built(Unstored(name, build, complex_))
            complex_, group_nodes = _with_group_nodes(complex_)
            seconds = time.monotonic() - started + storing_seconds(complex_, group_nodes)
            if seconds > max_seconds:
                raise too_long_error(seconds)
            head, replaced_build = self.repository.save(name, build, complex_, replace, group_nodes)
        except BaseException:
            self.memo.forget(build)
            raise
        self.memo.forget(replaced_build)
        self.memo.get((head.build,), lambda: complex_)
        self.audit.record_intact(head, storing_seconds(complex_))
        return head.summary

    def rebuild_complex(self, name: str, options: Mapping[str, Any]) -> Complex:
        """Build from a metaplex's vertices and edges as they now are. Nothing is stored."""

        def read(head: Head) -> Complex:
            stored_options = {
                key: value for key, value in head.summary["options"].items() if key not in SHAPING
            }
            limit = {"max_simplices": self.settings.metaplex_max_simplices}
            build_options = revised(
                stored_options | {"drop_lone_vertices": False}, {**options, **limit}
            )
            network = assemble(recover_draft(self.database, head), build_options)
            return construct(network, build_options)

        return self.repository.read_consistently(name, read)

    def page(self, limit: int, offset: int) -> dict[str, Any]:
        """A page of summaries by name. This writes nothing, not even a schema."""
        return tables.page(*self._repository.summaries(limit, offset), limit, offset)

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
                return pages.simplices(self.database, head, dim, facet, limit, offset)
            return pages.simplices_on(self.database, head, as_id(vertex), dim, facet, limit, offset)

        return tables.page(*self.read_checked(name, read), limit, offset)

    def groups(self, name: str, limit: int, offset: int) -> dict[str, Any]:
        """A page of groups, straight from Neo4j."""
        read = partial(pages.groups, self.database, limit=limit, offset=offset)
        return tables.page(*self.read_checked(name, read), limit, offset)

    def conservation(self, source: Source) -> dict[str, Any]:
        """The conservation law. On what is stored, it is checked by Cypher."""
        if isinstance(source, Unstored):
            return conservation(
                [row for row in source.head.summary["dimensions"] if row["simplices"]]
            )
        return conservation(
            self.read_checked(source, partial(pages.weights_by_dimension, self.database))
        )

    def scorer(self, source: Source) -> Scorer:
        """Load a metaplex for computing, from the cache if it is there.

        Its `owner` is the build.
        """
        if isinstance(source, Unstored):
            return Scorer(source.complex, self.memo, source.build)

        def load(head: Head) -> Scorer:
            complex_ = self.memo.get((head.build,), partial(self._load, head))
            return Scorer(complex_, self.memo, head.build)

        head = self.repository.head(source)
        if self.audit.trusts(head.build):
            cached = self.memo.peek((head.build,))
            if cached:
                return Scorer(cached, self.memo, head.build)
        return self.read_checked(source, load)

    def complex(self, source: Source) -> Complex:
        """Load a metaplex, for callers that need no centrality."""
        return self.scorer(source).complex

    def _load(self, head: Head) -> Complex:
        max_simplices = self.settings.metaplex_max_simplices
        if head.format < migrations.CHECKSUM_FORMAT:
            return upgrading.add_checksums(self.database, head, max_simplices)
        return reader.read_complex(self.database, head, max_simplices)[0]

    def _read_all(self, head: Head) -> None:
        """Read and verify a build. If it is cached, that copy stays, with its cached results."""
        if self.memo.peek((head.build,)):
            self._load(head)
        else:
            self.memo.get((head.build,), partial(self._load, head))
