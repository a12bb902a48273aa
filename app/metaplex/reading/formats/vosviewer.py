"""VOSviewer's JSON. Its weights and scores get the names that its map files give them."""

from typing import Any

from metaplex.reading.documents import mapping, records
from metaplex.reading.records import graph_parts
from metaplex.reading.source import Source
from metaplex.reading.tables.table import Parts


def claims(value: Any) -> bool:
    """By the items of its network."""
    network = value.get("network") if isinstance(value, dict) else None
    return isinstance(network, dict) and "items" in network


def read(source: Source, document: dict[str, Any]) -> Parts:
    """An item's `weights` become columns such as `weight<Documents>`."""
    items = records(source, document["network"]["items"], "`items`")
    links = records(source, document["network"].get("links", []), "`links`")
    for item in items:
        for kind in ("weight", "score"):
            own = mapping(source, item.pop(f"{kind}s", None), f"`{kind}s`")
            item |= {f"{kind}<{name}>": value for name, value in own.items()}
    return graph_parts(
        "vosviewer",
        source.name,
        [(item.pop("id", None), item) for item in items],
        [(link.pop("source_id", None), link.pop("target_id", None), link) for link in links],
    )
