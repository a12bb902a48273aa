"""The head of a metaplex: the node that points its name at its current build."""

import json
from typing import Any, NamedTuple

from metaplex.registry import RULES
from metaplex.store import checksums, migrations


class Head(NamedTuple):
    """A published metaplex."""

    name: str
    build: str
    summary: dict[str, Any]
    format: int = migrations.FORMAT

    @classmethod
    def from_record(cls, record: Any) -> "Head":
        """Read a Metaplex node. Its name overrides the summary's, since users may rename it."""
        if isinstance(record["format"], int):
            migrations.check_format(record["format"])
        try:
            summary = json.loads(record["summary"]) | {"name": record["name"]}
            head = cls(record["name"], summary["build"], summary, record["format"])
            if record["build"] == head.build and head.format >= 1 and head.counts:
                return head
        except (TypeError, ValueError, KeyError):
            pass
        raise checksums.EditedError(
            "The Metaplex node's build, format or summary was changed by hand in Neo4j. Put it "
            "back, or delete the metaplex and store it again."
        )

    @property
    def counts(self) -> list[int]:
        """The number of simplices in each dimension that has any."""
        return [row["simplices"] for row in self.summary["dimensions"] if row["simplices"]]

    @property
    def dim(self) -> int:
        """The highest dimension that has a simplex."""
        return len(self.counts) - 1

    @property
    def rule(self) -> str:
        """The name of the rule in its options."""
        return str(self.summary["options"]["rule"])

    @property
    def evidence_columns(self) -> tuple[str, ...]:
        """The names of its simplices' evidence. Most rules give none."""
        is_given = self.summary["given"]
        return () if is_given else RULES[self.rule].evidence
