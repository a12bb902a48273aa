"""Write values onto the user's own nodes that a metaplex was imported from.

Neo4j gives a deleted node's element id to a new one. So a node counts as the imported one only if
it also still has the label, and the vertex's id.
"""

import hashlib
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from metaplex.errors import ConflictError, counted, quoted
from metaplex.network.ids import as_id
from metaplex.network.network import Origin
from metaplex.runtime.arrays import Ints
from metaplex.runtime.progress import report
from metaplex.store import jobs, write_back
from metaplex.store.batches import Batches
from metaplex.store.database import Database, Run

_BATCH = 10_000


class _Annotations(NamedTuple):
    """A part of a write-back. An entry is an element id, the text of its id, and a value."""

    names: dict[str, str]
    entries: list[list[Any]]

    @property
    def query(self) -> str:
        return "annotate"

    @property
    def rows(self) -> Ints:
        return np.arange(len(self.entries))

    def parameters(self, at: Ints) -> dict[str, Any]:
        return self.names | {"entries": [self.entries[one] for one in at]}


def annotate(
    database: Database,
    origin: Origin,
    property_: str,
    values: Mapping[str, float | None],
    replace: bool,
    about: dict[str, Any],
) -> dict[str, Any]:
    """Set a property from each vertex's value. Returns `about`, with `written` and `gone`.

    Without `replace`, only values that an earlier call wrote are overwritten. Those are known by
    their digests, which are kept if the database holds a store of ours.
    """
    names = {"node_label": origin.node_label, "id": origin.id_property, "property": property_}
    wanted = {node: id_ for id_ in values for node in origin.nodes.get(id_, ())}
    found = _still_there(database, names, wanted)
    ours = {digest for (own,) in database.read("annotated", **names) for digest in own}
    earlier = {_digest(node, value) for node, _, value in found if value is not None}
    if (foreign := earlier - ours) and not replace:
        raise ConflictError(
            f"{counted(len(foreign), 'node')} of yours already had a value of {quoted(property_)} "
            "that metaplex did not write. Choose another property, or set replace.",
            "property_taken",
        )
    entries: list[list[Any]] = [[node, key, values[wanted[node]]] for node, key, _ in found]
    digests = (ours - earlier) | {_digest(node, value) for node, _, value in entries}
    result = about | {"written": len(entries), "gone": len(wanted) - len(entries)}

    def finish(run: Run) -> None:
        run("note_annotation", **names, digests=sorted(digests))
        jobs.conclude(run, result)

    key = f"{origin.node_label}.{property_}"
    write_back.write(database, write_back.NO_BUILD, key, [_Annotations(names, entries)], finish)
    return result


def _still_there(
    database: Database, names: dict[str, str], wanted: dict[str, str]
) -> list[tuple[str, str, Any]]:
    """Each node's element id, the text of its id, and its present value."""
    nodes = list(wanted)

    def read(part: slice) -> list[Any]:
        report("Finding your nodes", part.start, len(nodes))
        return database.read("imported_nodes", nodes=nodes[part], **names)

    records = (record for some in Batches(_BATCH).over(0, len(nodes), read) for record in some)
    return [
        (node, key, value) for node, id_, key, value in records if wanted.get(node) == as_id(id_)
    ]


def _digest(node: str, value: Any) -> int:
    digest = hashlib.blake2b(f"{node} {value!r}".encode(), digest_size=7).digest()
    return int.from_bytes(digest)
