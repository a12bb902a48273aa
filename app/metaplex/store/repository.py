"""Stored metaplexes: publish, find, delete.

A metaplex is written under a fresh build id, and one small transaction then points its name at
that build. Readers therefore see the old one or the new one, whole.
"""

import contextlib
import json
import math
import uuid
from collections.abc import Callable
from datetime import UTC, datetime
from functools import partial
from typing import Any

from metaplex.core.complex import Complex
from metaplex.core.summary import summarise
from metaplex.errors import ConflictError, LimitError, MetaplexError, NotFoundError, quoted
from metaplex.runtime import progress
from metaplex.store import garbage, jobs, migrations, owner, writer
from metaplex.store.checksums import EditedError
from metaplex.store.database import Database, Result, Run, retry_policy
from metaplex.store.events import write_events
from metaplex.store.heads import Head
from metaplex.store.lanes import conflict_error
from metaplex.store.whole_groups import LINKED_GROUPS, GroupNodes

_BUILD_LEASE_MS = 120_000


def new_build() -> str:
    """Make the id of a build."""
    return uuid.uuid4().hex[:16]


class Repository:
    """The metaplexes in one database.

    A delete or a replacement spends `cleanup_seconds` on old nodes, and leaves the rest to
    `collect_garbage`.
    """

    def __init__(self, database: Database, cleanup_seconds: float = 3.0) -> None:
        self.database = database
        self._cleanup_seconds = cleanup_seconds
        self.owner = owner.new_owner()
        self._writing: set[str] = set()

    def find(self, name: str) -> Head | None:
        """The metaplex of that name, if there is one."""
        record = self._find_record(name)
        return Head.from_record(record) if record else None

    def head(self, name: str) -> Head:
        """The metaplex of that name. Raises `NotFoundError` if there is none."""
        if head := self.find(name):
            return head
        raise _not_found_error(name)

    def require(self, name: str) -> Any:
        """The Metaplex node of that name, even if it was edited by hand."""
        if record := self._find_record(name):
            return record
        raise _not_found_error(name)

    def summaries(self, limit: int, offset: int) -> tuple[list[dict[str, Any]], int]:
        """A page of summaries by name, and how many there are."""
        summaries = []
        for record in self.database.read("heads", limit=limit, offset=offset):
            with contextlib.suppress(EditedError):
                summaries.append(Head.from_record(record).summary)
        return summaries, self.database.read("count_heads")[0][0]

    def read_consistently(self, name: str, read: Callable[[Head], Result]) -> Result:
        """Call `read` on a name's current build, and again if the build was replaced meanwhile.

        A replaced build may be partly deleted already, so neither a result nor an error from it
        counts.
        """
        head = self.head(name)
        for _ in range(5):
            try:
                result = read(head)
            except MetaplexError:
                current = self.head(name)
                if current.build == head.build:
                    raise
            else:
                current = self.head(name)
                if current.build == head.build:
                    return result
            head = current
        raise ConflictError(f"{quoted(name)} keeps being replaced. Try again.", "changed")

    def check_free(self, name: str, replace: bool) -> None:
        """Refuse a taken name before any work is spent on it."""
        if self._find_record(name) and not replace:
            raise _name_taken_error(name)

    def save(
        self,
        name: str,
        build: str,
        complex_: Complex,
        replace: bool,
        group_nodes: GroupNodes | None = None,
    ) -> tuple[Head, str | None]:
        """Store under a `new_build` id, and publish. Returns the head and the build it replaced."""
        created = datetime.now(UTC).isoformat(timespec="seconds")
        head = Head(name, build, {"name": name, "build": build, "created": created})
        head.summary.update(summarise(complex_))
        self._writing.add(build)
        try:
            writer.write_complex(self.database, build, self.owner, complex_)
            write_events(self.database, build, complex_.network)
            if group_nodes:
                group_nodes.write(self.database, build, complex_.network)
            progress.report("Publishing")
            replaced_build = self.database.transact(partial(_publish, head, replace, group_nodes))
        except BaseException as error:
            # A full database needs its room back; after a cancel, the answer should come soon.
            store_is_full = isinstance(error, LimitError)
            self._try_collect(build, math.inf if store_is_full else self._cleanup_seconds / 10)
            raise
        finally:
            self._writing.discard(build)
        if replaced_build:
            self._try_collect(replaced_build, self._cleanup_seconds)
        return head, replaced_build

    def delete(self, name: str) -> str:
        """Remove a metaplex. Returns its build."""
        record = self.require(name)
        self.database.write("unpublish", name=name, build=record["build"])
        self._try_collect(str(record["build"]), self._cleanup_seconds)
        return str(record["build"])

    def collect_garbage(self, seconds: float) -> bool:
        """Delete the builds that no name points at and no live process is writing.

        Returns False if one of them took more than `seconds`, so that work is left.
        """
        for build, state, build_owner, idle_ms in self.database.read("unpublished_builds"):
            if build_owner == self.owner:
                abandoned = build not in self._writing
            else:
                abandoned = build_owner is None or owner.is_gone(
                    build_owner, idle_ms, _BUILD_LEASE_MS
                )
            if state == "writing" and not abandoned:
                continue
            if not garbage.collect(self.database, build, seconds):
                return False
        return True

    def _find_record(self, name: str) -> Any:
        for record in self.database.read("head", name=name):
            if record["name"] is not None:  # None: it is being deleted this instant.
                if isinstance(record["format"], int):
                    migrations.check_format(record["format"])
                return record
        return None

    def _try_collect(self, build: str, seconds: float) -> None:
        """Delete a build if possible. A failure must not fail the save or delete before it."""
        with contextlib.suppress(MetaplexError), retry_policy(wait_for_neo4j=False):
            garbage.collect(self.database, build, seconds)


def _publish(head: Head, replace: bool, group_nodes: GroupNodes | None, run: Run) -> str | None:
    """Point the name at the finished build. Returns the build that it replaced, if any."""
    summary = head.summary
    properties = summary["options"] | {
        **{key: summary[key] for key in ("name", "build", "created", "total_weight", "given")},
        **{key: [row[key] for row in summary["dimensions"]] for key in ("simplices", "facets")},
        "format": migrations.FORMAT,
        "summary": json.dumps(summary),
    }
    locked = run("lock_build", build=head.build)
    if locked and locked[0]["replaced"] is not None:  # An earlier try did commit.
        return locked[0]["replaced"] or None
    if [record["state"] for record in locked] != ["writing"]:
        raise conflict_error()
    run("end_writers", build=head.build)
    for record in run("publish", name=head.name, replace=replace, properties=properties):
        # Neo4j passes over a SET on a node that was deleted while it waited for the lock.
        if [row["build"] for row in run("head", name=head.name)] != [head.build]:
            raise conflict_error()
        run("link_groups", name=head.name, build=head.build, most=LINKED_GROUPS)
        if group_nodes:
            group_nodes.link(run, head)
        jobs.conclude(run, summary)
        replaced_build: str | None = record["old"]
        return replaced_build
    raise _name_taken_error(head.name)


def _not_found_error(name: str) -> NotFoundError:
    return NotFoundError(
        f"No metaplex is called {quoted(name)}. List them to see their names.", "unknown_metaplex"
    )


def _name_taken_error(name: str) -> ConflictError:
    return ConflictError(
        f"The name {quoted(name)} is taken. Choose another, or set replace.", "name_taken"
    )
