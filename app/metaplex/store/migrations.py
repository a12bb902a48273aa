"""Bring a store up to this release's format, or refuse one from a newer release.

`cypher/schema/format_N.cypher` turns format N-1 into format N. Its statements must be safe to
repeat, since a process may die between two of them, or two processes may start together.
"""

import re
from pathlib import Path

from metaplex.errors import UnavailableError
from metaplex.runtime import resources
from metaplex.store.database import Database

FORMAT = 2
_INDEX_STEPS = (1, 2)


def migrate(database: Database, target: int = FORMAT, folder: Path | None = None) -> None:
    """Run the steps that the store has not had yet."""
    (found,) = database.read("store_format")
    check_format(max(found["store"], found["newest"]), target)
    # Steps that only make indexes are always run: they restore one that someone has dropped.
    for step in sorted({*_INDEX_STEPS, *range(found["store"] + 1, target + 1)}):
        text = (
            (folder or resources.folder("cypher") / "schema") / f"format_{step}.cypher"
        ).read_text()
        for statement in re.sub(r"(?m)^//.*$", "", text).split(";\n"):
            if statement.strip():
                database.define(statement)
        database.write("set_store_format", format=step)
    for index in database.read("own_indexes"):
        database.read("await_index", name=index["name"])


def check_format(found: int, known: int = FORMAT) -> None:
    """Refuse data that a newer release wrote."""
    if found > known:
        raise UnavailableError(
            f"This Neo4j holds metaplexes in format {found}, from a newer release; this one reads "
            f"up to format {known}. Nothing was changed. Upgrade metaplex.",
            "newer_format",
        )
