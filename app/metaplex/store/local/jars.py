"""Neo4j's jars. They are GPL-3, so they are fetched on first use and never bundled."""

import logging
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock

from metaplex.errors import UnavailableError
from metaplex.runtime.download import download, is_intact
from metaplex.runtime.progress import report

VERSION = "5.26.30"
MAIN_CLASS = "org.neo4j.server.CommunityEntryPoint"
LOCK = Path(__file__).with_name("jars.lock")
BROWSER = "neo4j-browser"
logger = logging.getLogger(__name__)


class Jar(NamedTuple):
    """`group:artifact:version[:classifier]` in a Maven repository, and its checksum."""

    coordinates: str
    sha256: str

    @property
    def path(self) -> str:
        """Its path in a Maven repository."""
        group, artifact, version, *classifier = self.coordinates.split(":")
        name = "-".join([artifact, version, *classifier])
        return f"{group.replace('.', '/')}/{artifact}/{version}/{name}.jar"

    @property
    def name(self) -> str:
        """Its file name."""
        return self.path.rpartition("/")[2]


def locked_jars() -> list[Jar]:
    """The server's jars, and the Browser's."""
    return [Jar(*line.split()) for line in LOCK.read_text().splitlines() if line[:1] != "#"]


def fetch(cache: Path, mirror: str | None, jars: Sequence[Jar] | None = None) -> list[Path]:
    """The verified jars, downloading any that are missing or damaged."""
    folder = cache / f"neo4j-{VERSION}"
    folder.mkdir(parents=True, exist_ok=True)
    jars = jars or locked_jars()
    with FileLock(folder / "download.lock"):
        missing = [jar for jar in jars if not is_intact(folder / jar.name, jar.sha256)]
        unavailable = _download(missing, folder, mirror) if missing else []
    return [folder / jar.name for jar in jars if jar not in unavailable]


def _download(jars: Sequence[Jar], folder: Path, mirror: str | None) -> list[Jar]:
    """Download jars. Returns those that failed but are optional, as Browser's is."""
    from jgo.constants import MAVEN_CENTRAL_URL

    base = (mirror or MAVEN_CENTRAL_URL).rstrip("/")
    unavailable = []
    logger.info("Downloading %d of Neo4j's files into %s (once)", len(jars), folder)
    pool = ThreadPoolExecutor(8)
    try:
        tasks = [
            pool.submit(download, f"{base}/{jar.path}", folder / jar.name, jar.sha256)
            for jar in jars
        ]
        for done, (jar, task) in enumerate(zip(jars, tasks, strict=True)):
            report("Downloading Neo4j", done, len(jars))
            try:
                task.result()
            except UnavailableError as error:
                if not jar.name.startswith(BROWSER):
                    raise UnavailableError(
                        f"{error} Try again, or run another way: set METAPLEX_MAVEN_MIRROR to a "
                        "Maven repository that you can reach; set NEO4J_URI to a Neo4j of your "
                        "own; use `docker compose up`; or use the library and the commands that "
                        "take a file, which need no database.",
                        error.code,
                    ) from None
                logger.warning("%s Going on without Neo4j Browser.", error)
                unavailable.append(jar)
    finally:
        pool.shutdown(cancel_futures=True)
    return unavailable
