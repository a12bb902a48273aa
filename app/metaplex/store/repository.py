"""Stored metaplexes: publish, find, page, delete.

A metaplex is written under a fresh build id, and one small transaction then points its name at
that build. Readers therefore see the old one or the new one, whole.
"""

import contextlib
import json
import uuid
from collections.abc import Callable
from datetime import UTC, datetime
from functools import partial
from typing import Any, NamedTuple, TypeVar

from metaplex.core.complex import Complex, Evidence, check_dim
from metaplex.core.summary import summarise
from metaplex.errors import ConflictError, MetaplexError, NotFoundError, UnavailableError, quoted
from metaplex.runtime.progress import report
from metaplex.store import migrations, owner, sweeper, writer
from metaplex.store.database import Database, Run

Result = TypeVar("Result")
_BUILD_LEASE_MS = 120_000
_SWEEP_WHILE_WAITING = 3.0
"""Seconds that a delete or a replacement spends on old nodes. Housekeeping does the rest."""


class Head(NamedTuple):
    """What a name points at."""

    name: str
    build: str
    summary: dict[str, Any]
    format: int = migrations.FORMAT

    @property
    def dim(self) -> int:
        """The highest dimension that has a simplex."""
        return sum(row["simplices"] > 0 for row in self.summary["dimensions"]) - 1

    def shown(self, items: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """Rows of simplices, with the fields of the counts rule only under that rule."""
        if self.summary["options"]["rule"] == "counts" and not self.summary["given"]:
            return items
        return [{k: v for k, v in item.items() if k not in Evidence._fields} for item in items]


class Repository:
    """The metaplexes in one database."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self.owner = owner.new_owner()
        self._writing: set[str] = set()

    def find(self, name: str) -> Head | None:
        """The metaplex of that name, if there is one."""
        for record in self.database.read("head", name=name):
            if record["summary"] is not None:  # None: it is being deleted this instant.
                migrations.check_format(record["format"] or 0)
                return Head(name, record["build"], json.loads(record["summary"]), record["format"])
        return None

    def head(self, name: str) -> Head:
        """The metaplex of that name."""
        if found := self.find(name):
            return found
        raise _unknown(name)

    def summaries(self, limit: int, offset: int) -> tuple[list[dict[str, Any]], int]:
        """A page of summaries by name, and how many there are."""
        (record,) = self.database.read("heads", limit=limit, offset=offset)
        return [json.loads(summary) for summary in record["summaries"]], record["total"]

    def consistently(self, name: str, read: Callable[[Head], Result]) -> Result:
        """Read from a build, and again if it was replaced meanwhile and may be half swept."""
        head = self.head(name)
        for _ in range(5):
            try:
                result = read(head)
            except MetaplexError:
                if (now := self.head(name)).build == head.build:
                    raise
            else:
                if (now := self.head(name)).build == head.build:
                    return result
            head = now
        raise ConflictError(f"{quoted(name)} keeps being replaced. Try again.", "changed")

    def check_free(self, name: str, replace: bool) -> None:
        """Refuse a taken name before any work is spent on it."""
        if self.find(name) and not replace:
            raise _taken(name)

    def save(self, name: str, complex_: Complex, replace: bool) -> tuple[Head, str | None]:
        """Store and publish. Returns the new head and the build that it replaced."""
        build, created = uuid.uuid4().hex[:16], datetime.now(UTC).isoformat(timespec="seconds")
        head = Head(name, build, {"name": name, "build": build, "created": created})
        head.summary.update(summarise(complex_))
        self._writing.add(build)
        try:
            fractions, dims = json.dumps(complex_.network.fractions), len(complex_.levels)
            self.database.write(
                "begin_build",
                build=build,
                owner=self.owner,
                dims=dims,
                fractions=fractions,
                gaps=json.dumps(complex_.network.gaps_by_id()),
                tallied=json.dumps(complex_.network.tallied_by_id()),
                writers=writer.WRITERS,
            )
            writer.write_complex(self.database, build, complex_)
            report("Publishing")
            old = self.database.transact(partial(_publish, head, replace))
        except BaseException:
            self._tidy(build, seconds=0.3)
            raise
        finally:
            self._writing.discard(build)
        if old:
            self._tidy(old, _SWEEP_WHILE_WAITING)
        return head, old

    def delete(self, name: str) -> str:
        """Remove a metaplex. Returns its build."""
        self.head(name)
        for record in self.database.write("unpublish", name=name):
            if build := record["build"]:
                self._tidy(build, _SWEEP_WHILE_WAITING)
                return str(build)
        raise _unknown(name)

    def sweep(self, seconds: float) -> bool:
        """Work on the builds that no name points at and no live process writes. True when done."""
        for build, state, writer_, idle in self.database.read("unpublished_builds"):
            if writer_ == self.owner:
                abandoned = build not in self._writing
            else:
                abandoned = writer_ is not None and owner.is_gone(writer_, idle, _BUILD_LEASE_MS)
            if (state == "retired" or abandoned) and not sweeper.sweep(
                self.database, build, seconds
            ):
                return False
        return True

    def simplices(
        self, head: Head, dim: int | None, facet: bool | None, limit: int, offset: int
    ) -> tuple[list[dict[str, Any]], int]:
        """A page of simplices by dimension and then by vertices, and how many there are."""
        if dim is not None:
            check_dim(dim, head.dim)
        items: list[dict[str, Any]] = []
        total = 0
        for row in head.summary["dimensions"][slice(None) if dim is None else slice(dim, dim + 1)]:
            counts = {None: row["simplices"], True: row["facets"]}
            count = counts.get(facet, row["simplices"] - row["facets"])
            skip, total = max(0, offset - total), total + count
            if skip < count and len(items) < limit:
                first = skip if facet is None else 0
                page = {"first": first, "offset": skip - first, "limit": limit - len(items)}
                items += self.database.read(
                    "simplices_page", build=head.build, dim=row["dim"], facet=facet, **page
                )[0]["items"]
        return head.shown(items), total

    def simplices_on(
        self, head: Head, vertex: str, dim: int | None, facet: bool | None, limit: int, offset: int
    ) -> tuple[list[dict[str, Any]], int]:
        """The same, of the simplices that contain one vertex."""
        if dim is not None:
            check_dim(dim, head.dim)
        filters = {"vertex": vertex, "dim": dim, "facet": facet, "limit": limit, "offset": offset}
        for record in self.database.read("simplices_on_vertex", build=head.build, **filters):
            return head.shown(record["items"]), record["total"]
        raise NotFoundError(f"No vertex has the id {quoted(vertex)}.", "unknown_vertex")

    def groups(self, head: Head, limit: int, offset: int) -> tuple[list[dict[str, Any]], int]:
        """A page of the facets from dimension 2, best first, and how many there are."""
        total = sum(row["facets"] for row in head.summary["dimensions"][2:])
        if offset >= total:
            return [], total
        query = "groups_page_format_1" if head.format == 1 else "groups_page"
        page = {"dim": head.dim, "limit": limit, "offset": offset}
        items = head.shown(self.database.read(query, build=head.build, **page)[0]["items"])
        return [{"rank": rank} | item for rank, item in enumerate(items, offset + 1)], total

    def weights_by_dimension(self, head: Head) -> list[dict[str, Any]]:
        """Counts and weights, summed by Cypher from the nodes themselves."""
        return [dict(r) for r in self.database.read("conservation", build=head.build, dim=head.dim)]

    def _tidy(self, build: str, seconds: float) -> None:
        with contextlib.suppress(UnavailableError):  # Housekeeping will come back to it.
            sweeper.sweep(self.database, build, seconds)


def _publish(head: Head, replace: bool, run: Run) -> str | None:
    summary = head.summary
    properties = summary["options"] | {
        **{key: summary[key] for key in ("name", "build", "created", "total_weight", "given")},
        **{key: [row[key] for row in summary["dimensions"]] for key in ("simplices", "facets")},
        "format": migrations.FORMAT,
        "summary": json.dumps(summary),
    }
    writer.hold(run, head.build, "writing")
    run("end_writers", build=head.build)
    for record in run("publish", name=head.name, replace=replace, properties=properties):
        # Neo4j passes over a SET on a node that was deleted while it waited for the lock.
        if [found["build"] for found in run("head", name=head.name)] != [head.build]:
            raise writer.changed()
        old: str | None = record["old"]
        return old
    raise _taken(head.name)


def _unknown(name: str) -> NotFoundError:
    return NotFoundError(
        f"No metaplex is called {quoted(name)}. GET /v1/metaplexes lists them.", "unknown_metaplex"
    )


def _taken(name: str) -> ConflictError:
    return ConflictError(
        f"The name {quoted(name)} is taken. Choose another, or set replace.", "name_taken"
    )
