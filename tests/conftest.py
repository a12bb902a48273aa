"""Fixtures. Neo4j is always a real, throwaway one, and never the one in NEO4J_URI."""

import os
import shutil
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from metaplex.services import seeds
from metaplex.settings import Settings
from metaplex.store.database import Database
from metaplex.store.local import jars
from metaplex.store.local.server import LocalNeo4j
from tests.support import paper
from tests.support.running import Api, Served, cypher_on

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("short", settings.get_profile("seeded"), max_examples=15)
settings.register_profile("quick", settings.get_profile("seeded"), max_examples=8)
settings.load_profile("seeded")

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
# Where Tuesday Lake is looked for, before the cache and a download. `isolated` hides the variable.
LAKE_DIR = Path(os.environ.get("METAPLEX_SEED_DIR") or SHARED_DATA / "tuesday-lake").resolve()
SHARED_SERVERS = ("neo4j", "capped")
NEWEST_NEO4J_LOCK = Path(__file__).with_name("support") / "newest-neo4j.lock"


def pytest_addoption(parser):
    parser.addoption(
        "--newest-neo4j",
        action="store_true",
        help="Use the Neo4j in tests/support/newest-neo4j.lock, with Cypher 25 as its language.",
    )


@pytest.hookimpl(tryfirst=True)  # Before `-m` and xdist read the markers.
def pytest_collection_modifyitems(items):
    """Mark the tests that need a server, and say which tests run in the same xdist worker.

    All users of a shared Neo4j run in one worker, so it is started once and serves one test at a
    time. The other tests stay with their module, so that its fixtures are set up once too.
    """
    for item in items:
        servers = [name for name in SHARED_SERVERS if name in item.fixturenames]
        if servers or "serve" in item.fixturenames:
            item.add_marker("server")
        group = servers[0] if servers else item.path.stem
        item.add_marker(pytest.mark.xdist_group(group))


@pytest.fixture(scope="session", autouse=True)
def isolated(tmp_path_factory):
    """Keep the developer's settings and `.env` out. Only the downloads are shared."""
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            ours = name.startswith(("NEO4J_", "METAPLEX_"))
            if ours and name not in ("METAPLEX_CACHE", "METAPLEX_MAVEN_MIRROR"):
                patch.delenv(name)
        patch.setenv("METAPLEX_HOME", str(tmp_path_factory.mktemp("home")))
        # Neo4j starts in half the time without Java's optimising compiler.
        patch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1")
        patch.chdir(tmp_path_factory.mktemp("cwd"))
        yield


@pytest.fixture(scope="session")
def data():
    if not SHARED_DATA.is_dir():
        pytest.skip("reads other people's data in ../shared/data, which is not here")
    return SHARED_DATA


@pytest.fixture(scope="session")
def lake_folder(tmp_path_factory):
    """A folder with Tuesday Lake's published files, TL84.RData and TL86.RData."""
    folder = tmp_path_factory.mktemp("lake")
    for name in ("tuesday-lake", "tuesday-lake-1986"):
        shutil.copy(
            paper.file_or_skip(seeds.find(name), Settings(metaplex_seed_dir=LAKE_DIR)), folder
        )
    return folder


@pytest.fixture(scope="session")
def lake_inputs():
    """The edges and vertices of Tuesday Lake in 1984, numbered and weighed as in the paper."""
    seed = seeds.find("tuesday-lake")
    file = paper.file_or_skip(seed, Settings(metaplex_seed_dir=LAKE_DIR))
    inputs, _options = seeds.inputs_of(seed, Settings(metaplex_seed_dir=file.parent))
    return inputs


@pytest.fixture(scope="session")
def start_neo4j(request, tmp_path_factory):
    """Starts throwaway servers with some configuration, and stops them when the tests end."""
    is_newest = request.config.getoption("--newest-neo4j")

    def start(configuration):
        settings = Settings(metaplex_home=tmp_path_factory.mktemp("neo4j"))
        with pytest.MonkeyPatch.context() as patch:
            if is_newest:
                patch.setattr(jars, "LOCK", NEWEST_NEO4J_LOCK)
                patch.setattr(jars, "VERSION", "newest")
                patch.setattr(jars, "MAIN_CLASS", "org.neo4j.server.Neo4jCommunity")
                configuration = configuration | {"db.query.default_language": "CYPHER_25"}
            return servers.enter_context(LocalNeo4j(settings, (0, 0), configuration))

    with ExitStack() as servers:
        yield start


@pytest.fixture(scope="session")
def neo4j(start_neo4j):
    return start_neo4j({})


@pytest.fixture(scope="session")
def capped(start_neo4j):
    """A second Neo4j, like a small Aura instance. Tests leave it empty of metaplexes.

    It has little memory for transactions, and its database is not called `neo4j`.
    """
    return start_neo4j(
        {"dbms.memory.transaction.total.max": "14m", "initial.dbms.default_database": "aura1"}
    )


@pytest.fixture(scope="session")
def database(neo4j):
    with closing(Database(neo4j.connection)) as opened:
        yield opened


@pytest.fixture(scope="session")
def cypher(neo4j):
    with cypher_on(neo4j.connection) as run:
        yield run


@pytest.fixture(scope="session")
def api(neo4j):
    with Api.in_process(neo4j.connection) as client:
        yield client


@pytest.fixture
def serve(tmp_path):
    """Starts `metaplex serve` processes, and ends those that are left."""
    started = []

    def start(connection=None, arguments=(), **environment):
        started.append(
            Served(tmp_path / f"serve-{len(started)}.log", connection, arguments, environment)
        )
        return started[-1].ready()

    yield start
    for process in started:
        process.stop()


@pytest.fixture
def write(tmp_path):
    def write_file(content, name="edges.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return write_file


@pytest.fixture(scope="session")
def serve_once(neo4j, tmp_path_factory):
    """One real server, for tests that need a socket and leave the process alone."""
    environment = {"METAPLEX_BROWSER_URL": neo4j.browser_url, "METAPLEX_SYNC_SECONDS": 10}
    served = Served(tmp_path_factory.mktemp("served") / "log", neo4j.connection, (), environment)
    yield served.ready()
    served.stop()
