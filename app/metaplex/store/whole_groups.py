"""Write whole groups, under counts and observed, each as a node that is joined to its vertices.

They are there for people's own queries. Nothing reads them back, so they need no checksums: the
routes compute whole groups from the vertices and edges, which have them.
"""

import math
from contextlib import closing
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from metaplex.network.network import Network
from metaplex.network.notice import Notice
from metaplex.rules.whole_groups import WholeGroups
from metaplex.runtime.arrays import Floats
from metaplex.runtime.progress import report
from metaplex.store.batches import Batches
from metaplex.store.database import Database, Run
from metaplex.store.heads import Head
from metaplex.store.lanes import Lanes, Rows
from metaplex.store.writer import NAME_JOINER, lock_build

LINKED_GROUPS = 36
"""A Metaplex node is linked to so many of its best groups, and as many of its best whole groups."""
MAX_MEMBERSHIPS = 500_000
NOTICE_CODE = "whole_groups_not_stored"
_BATCH_SIZE = 1_000


class GroupNodes(NamedTuple):
    """All whole groups, best first, and how many of them get a node."""

    groups: WholeGroups
    stored: int

    @classmethod
    def within_limit(cls, groups: WholeGroups) -> "GroupNodes":
        """The best groups whose sizes add up to no more than `MAX_MEMBERSHIPS`."""
        ends = groups.sets.starts[1:]
        return cls(groups, int(np.searchsorted(ends, MAX_MEMBERSHIPS, side="right")))

    @property
    def total(self) -> int:
        """The number of whole groups, with a node or without."""
        return len(self.groups.weights)

    @property
    def relationships(self) -> int:
        """The number of relationships that storing them adds."""
        return int(self.groups.sets.starts[self.stored]) + min(self.stored, LINKED_GROUPS)

    @property
    def notices(self) -> list[Notice]:
        """What a query in Neo4j would miss."""
        if self.stored == self.total:
            return []
        message = (
            f"Only the best {self.stored:,} of the {self.total:,} whole groups are nodes in Neo4j. "
            "The list of whole groups and their export have them all."
        )
        return [Notice(NOTICE_CODE, message)]

    def write(self, database: Database, build: str, network: Network) -> None:
        """Create the nodes of a build that is being written."""
        columns = partial(self._columns, network)
        rows = Rows("write_whole_groups", columns, self.stored, _BATCH_SIZE)
        with closing(Lanes(database, build)) as lanes:
            lanes.write(rows, lambda done: report("Storing", done, self.stored))

    def add(self, database: Database, build: str, network: Network) -> None:
        """Create the nodes of a published build. Several processes may do so, or repeat it."""

        def write_locked(rows: slice, run: Run) -> None:
            lock_build(run, build, "published")
            columns = self._columns(network, rows)
            run("write_whole_groups", build=build, first=rows.start, rows=columns)

        def write_batch(rows: slice) -> None:
            report("Storing", rows.start, self.stored)
            database.transact(partial(write_locked, rows))

        list(Batches(_BATCH_SIZE).run_over(0, self.stored, write_batch))

    def link(self, run: Run, head: Head) -> None:
        """Put the counts, and the links to the best groups, on the Metaplex node."""
        counts = {"total": self.total, "stored": self.stored, "most": LINKED_GROUPS}
        run("link_whole_groups", name=head.name, build=head.build, **counts)

    def _columns(self, network: Network, rows: slice) -> dict[str, Any]:
        sets, weights, evidence = self.groups
        batch = sets.take(np.arange(rows.start, rows.stop))
        members = np.split(batch.members, batch.starts[1:-1])
        numbers = {"weight": weights, **(evidence._asdict() if evidence else {})}
        return {
            "vertices": [network.ids[vertices].tolist() for vertices in members],
            "name": [NAME_JOINER.join(network.labels[vertices]) for vertices in members],
            **{name: _with_nulls(column[rows]) for name, column in numbers.items()},
        }


def _with_nulls(column: Floats) -> list[float | None]:
    return [None if math.isnan(value) else value for value in column.tolist()]
