"""A metaplex that a job has built and is still storing. It is read from memory meanwhile."""

from typing import Any, NamedTuple

from metaplex.core.complex import Complex
from metaplex.core.summary import summarise
from metaplex.errors import ConflictError, MetaplexError, NotFoundError, UnavailableError, quoted
from metaplex.store.heads import Head
from metaplex.store.jobs import OPEN_STATES


class Unstored(NamedTuple):
    """Its `build` is the one that it will be stored under, so cached results stay valid."""

    name: str
    build: str
    complex: Complex

    @property
    def head(self) -> Head:
        """Its summary has no `build`, since Neo4j has nothing to look up by that yet."""
        summary = {"name": self.name, **summarise(self.complex), "stored": False}
        return Head(self.name, self.build, summary)


Source = str | Unstored
"""What a read is answered from: the name of a stored metaplex, or one that is not stored yet."""


def name_of(source: Source) -> str:
    """The name that a metaplex has, or will have."""
    return source.name if isinstance(source, Unstored) else source


def unreadable_error(name: str, job: dict[str, Any]) -> MetaplexError:
    """Say why a job's metaplex is neither in this process's memory nor stored under `name`."""
    built_name = job["unstored"] or (job["result"] or {}).get("name")
    is_dry_run = job["result"] and "build" not in job["result"]
    if job["kind"] != "build" or is_dry_run or built_name not in (None, name):
        message = f"That job stores no metaplex called {quoted(name)}. Use its `unstored` address."
        return NotFoundError(message, "unknown_metaplex")
    if job["unstored"]:
        return UnavailableError(
            "Another API process holds this build in memory. Ask that one, or wait for the job.",
            "built_elsewhere",
        )
    if job["state"] in OPEN_STATES:
        message = "The job has not built it yet. Ask again once the job's reply has `unstored`."
        return ConflictError(message, "not_built")
    if job["state"] == "succeeded":
        message = f"{quoted(name)} has been replaced since that job stored it. Leave out job."
        return ConflictError(message, "changed")
    why = job["error"]["detail"] if job["error"] else "The job was cancelled. Send it again."
    return ConflictError(f"{quoted(name)} was not stored. {why}", "not_stored")
