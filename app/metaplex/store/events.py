"""Keep the events that a metaplex was made from, so that it can be explained and derived later.

They are stored as compressed JSON, cut into blocks. A node for each event would take longer to
write than the metaplex itself. The compression's own checksum shows an edit by hand.
"""

import json
import zlib
from functools import partial
from typing import Any

from metaplex.network.network import Network
from metaplex.runtime.parallel import blocks_of
from metaplex.runtime.progress import report
from metaplex.store import checksums
from metaplex.store.database import Database, Run
from metaplex.store.writer import lock_build

_BLOCK_BYTES = 256 << 10


def write_events(database: Database, build: str, network: Network) -> None:
    """Write a network's events, if it has any, under a build that is being written."""
    if network.events is None:
        return
    text = json.dumps(network.events.saved(network.ids), separators=(",", ":"))
    packed = zlib.compress(text.encode(), level=1)
    blocks = blocks_of(len(packed), _BLOCK_BYTES)

    def write(position: int, data: bytes, run: Run) -> None:
        lock_build(run, build, "writing")
        run("write_events", build=build, blocks=len(blocks), position=position, data=data)

    for position, (start, stop) in enumerate(blocks):
        report("Storing", position, len(blocks))
        database.transact(partial(write, position, packed[start:stop]))


def read_events(database: Database, build: str) -> dict[str, Any] | None:
    """What `RecordedEvents.saved` gave, or None if the build has no events."""
    blocks: list[bytes] = []
    total = 1
    try:
        while len(blocks) < total:
            report("Loading from Neo4j")
            ((total, data),) = database.read("read_events", build=build, position=len(blocks))
            if total is None:
                return None
            blocks.append(data)
        saved: dict[str, Any] = json.loads(zlib.decompress(b"".join(blocks)))
    except (TypeError, ValueError, zlib.error):
        raise checksums.EditedError("its events were changed or deleted") from None
    return saved
