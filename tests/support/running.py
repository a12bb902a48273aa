"""The product as its users run it: a served process, and an HTTP client."""

import os
import re
import subprocess
import time
from contextlib import closing, contextmanager
from urllib.parse import quote

import httpx
import neo4j
from fastapi.testclient import TestClient

from metaplex.api.app import create_app
from metaplex.services.service import Service
from metaplex.settings import Settings
from tests.support.commands import COMMAND, variables_for

ASYNC = {"Prefer": "respond-async"}


def until(condition, seconds=90, every=0.02):
    """The first true value of `condition`. The deadline only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never came about"
        time.sleep(every)
    return value


@contextmanager
def cypher_on(connection):
    with neo4j.GraphDatabase.driver(
        connection.uri, auth=connection[1:3], notifications_min_severity="OFF"
    ) as driver:
        yield lambda text, **parameters: [
            record.data() for record in driver.execute_query(text, parameters).records
        ]


@contextmanager
def name_locked(connection, name):
    """Lock a metaplex's name in Neo4j, so that storing under it waits at its last step."""
    with (
        neo4j.GraphDatabase.driver(connection.uri, auth=connection[1:3]) as driver,
        driver.session() as session,
        closing(session.begin_transaction()) as transaction,
    ):
        lock = "MERGE (m:MetaplexHead {name: $name}) SET m.locked = true"
        transaction.run(lock, name=name).consume()
        yield transaction


def path_of(name, route=""):
    return f"/v1/metaplexes/{quote(name, safe='')}{route}"


class Api:
    """An HTTP client with the few steps that most tests take."""

    def __init__(self, http):
        self.http = http

    @classmethod
    @contextmanager
    def in_process(cls, connection, **settings):
        with closing(Service(Settings(**settings), connection)) as service:
            service.start()
            with TestClient(create_app(service), base_url="http://localhost") as http:
                yield cls(http)

    def create(self, name, body, **more):
        return self.ok(self.post("/v1/metaplexes", {**body, "name": name, "replace": True, **more}))

    def upload(self, name, files, **form):
        parts = {field: (path.name, path.read_bytes()) for field, path in files.items()}
        return self.http.post(
            "/v1/uploads", data={"name": name, "replace": True, **form}, files=parts
        )

    def post(self, path, body, **more):
        return self.http.post(path, json=body, **more)

    def get(self, name, route="", **parameters):
        return self.ok(self.http.get(path_of(name, route), params=parameters))

    def send(self, name, route, /, **body):
        return self.ok(self.post(path_of(name, route), body))

    def job(self, accepted, *states):
        assert accepted.status_code == 202, accepted.text

        def reached():
            job = self.http.get(accepted.headers["Location"]).json()
            return job.get("state") in (states or ("succeeded", "failed", "cancelled")) and job

        return until(reached)

    @staticmethod
    def ok(reply):
        assert reply.is_success, reply.text
        return reply.json()


def problem(reply, status):
    assert reply.status_code == status, reply.text
    assert reply.headers["content-type"] == "application/problem+json"
    assert reply.json()["status"] == status
    return reply.json()


class Served(Api):
    """A `metaplex serve` process."""

    def __init__(self, log, connection, arguments, environment):
        self.log = log
        with log.open("wb") as output:
            self.process = subprocess.Popen(
                [*COMMAND, "serve", "--port", "0", *arguments],
                env=os.environ | variables_for(connection, **environment),
                stdout=output,
                stderr=output,
            )

    def ready(self):
        def address():
            assert self.process.poll() is None, self.log.read_text()
            return re.search(r"Explorer +(\S+)/\n", self.log.read_text())

        self.url = until(address, 600)[1]
        self.http = httpx.Client(base_url=self.url, timeout=300, trust_env=False)
        self.http.get("/healthz").raise_for_status()
        return self

    def stop(self):
        self.process.terminate()
        return self.process.wait(120)

    def kill(self):
        self.process.kill()
        self.process.wait()
