"""Upgrade one metaplex, a format at a time.

Nothing reads what a step adds until its last transaction, so it can be cut short and repeated.
"""

from functools import partial

import numpy as np

from metaplex.core.complex import Complex
from metaplex.core.groups import ranks_by_dimension
from metaplex.errors import LimitError
from metaplex.network.network import Network
from metaplex.runtime.arrays import Ints
from metaplex.runtime.progress import report
from metaplex.store import checksums, migrations, reader
from metaplex.store.batches import Batches
from metaplex.store.database import Database, Run
from metaplex.store.heads import Head
from metaplex.store.whole_groups import LINKED_GROUPS, GroupNodes
from metaplex.store.writer import lock_build

_BATCH_SIZE = 10_000


def add_checksums(database: Database, head: Head, max_simplices: int) -> Complex:
    """From format 1 to 2: add checksums, rank the groups and link the best. Returns the metaplex.

    It is read and verified first, so that an edit by hand is refused and never given a valid
    checksum.
    """
    complex_, stored = reader.read_complex(database, head, max_simplices)
    vertex_hashes = checksums.hash_vertices(complex_.network.ids, complex_.network.labels)

    def write(dim: int, ranks: Ints, level_checksums: Ints, rows: slice) -> None:
        report(f"Upgrading {head.name}", sum(head.counts[:dim]) + rows.start, sum(head.counts))
        pairs = zip(ranks[rows].tolist(), level_checksums[rows].tolist(), strict=True)
        values = [{"group_rank": rank or None, "seal": checksum} for rank, checksum in pairs]
        positions = list(range(rows.start, rows.stop))
        database.write(
            "write_values", build=head.build, dim=dim, positions=positions, values=values
        )

    for dim, (level, ranks) in enumerate(zip(stored, ranks_by_dimension(complex_), strict=True)):
        level.column("group_rank")[:] = np.where(ranks > 0, ranks, np.nan)
        write_batch = partial(write, dim, ranks, level.compute_checksums(vertex_hashes))
        list(Batches(_BATCH_SIZE).run_over(0, len(ranks), write_batch))

    def finish(linked_groups: int, run: Run) -> None:
        lock_build(run, head.build, "published")
        run("link_groups", name=head.name, build=head.build, most=linked_groups)
        run("set_format", name=head.name, build=head.build, format=migrations.CHECKSUM_FORMAT)

    try:
        database.transact(partial(finish, LINKED_GROUPS))
    except LimitError:  # A full database still opens.
        database.transact(partial(finish, 0))
    return complex_


def add_whole_groups(database: Database, head: Head, network: Network, nodes: GroupNodes) -> None:
    """From format 2 to 3, under the counts rule."""

    def finish(nodes: GroupNodes, run: Run) -> None:
        lock_build(run, head.build, "published")
        nodes.link(run, head)
        run("set_format", name=head.name, build=head.build, format=migrations.FORMAT)

    def remove_some(limit: int) -> int:
        return int(database.write("collect_whole_groups", build=head.build, limit=limit)[0][0])

    try:
        nodes.add(database, head.build, network)
        database.transact(partial(finish, nodes))
    except LimitError:  # A full database gets its room back.
        batches = Batches(_BATCH_SIZE)
        while batches.run_one(remove_some)[0]:
            report(f"Upgrading {head.name}")
        database.transact(partial(finish, nodes._replace(stored=0)))


def mark_current(database: Database, head: Head) -> None:
    """From format 2 to 3 under any other rule, where nothing is added."""
    database.write("set_format", name=head.name, build=head.build, format=migrations.FORMAT)
