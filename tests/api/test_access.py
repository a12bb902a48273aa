import json
import mimetypes
import re
import subprocess
import sys

import pytest

from metaplex.api.bodies import POND
from tests.support.commands import command_in_subprocess
from tests.support.graphs import (
    body,
    clustered,
)
from tests.support.running import ASYNC, Api, path_of, problem

KEY = "a-long-secret-key"


def test_with_a_key_every_route_but_health_and_pages_needs_it(serve, neo4j):
    served = serve(neo4j.connection, METAPLEX_API_KEY=KEY)
    schema = served.http.get("/openapi.json").json()
    for path, operations in schema["paths"].items():
        for method in operations:
            for headers in ({}, {"Authorization": "Bearer wrong"}, {"Authorization": KEY}):
                status = served.http.request(
                    method, re.sub(r"\{\w+\}", "x", path), headers=headers
                ).status_code
                assert status == (200 if path in ("/healthz", "/readyz") else 401), path
    assert [served.http.get(page).status_code for page in ("/", "/docs")] == [200, 200]

    served.http.headers["Authorization"] = f"Bearer {KEY}"
    served.create("keyed", body(*clustered(300)))
    reply = served.http.get(path_of("keyed"), headers={"X-Request-ID": "trace-1"})
    assert reply.headers["x-request-id"] == "trace-1"
    assert 'route="/v1/metaplexes/{name}",status="200"} 1.0' in served.http.get("/metrics").text

    # A graceful stop records what it cuts short.
    job = served.post(path_of("keyed", "/robustness"), {"runs": 100_000}, headers=ASYNC)
    served.job(job, "running")
    served.stop()
    with Api.in_process(neo4j.connection) as other:
        assert other.job(job)["error"]["code"] == "interrupted"
    log = served.log.read_text()
    entries = [json.loads(line) for line in log.splitlines() if line.startswith("{")]
    assert [e["status"] for e in entries if e["request_id"] == "trace-1"] == [200]
    assert (KEY in log, neo4j.connection.password in log, "Traceback" in log) == (
        False,
        False,
        False,
    )


def test_listening_beyond_loopback_needs_a_key_or_an_opt_out():
    done = command_in_subprocess("serve", "--host", "0.0.0.0")
    assert (done.returncode, "METAPLEX_ALLOW_NO_KEY" in done.stderr) == (1, True)


@pytest.mark.parametrize(
    ("headers", "allowed"),
    [
        ({"Origin": "http://localhost"}, True),
        ({"Host": "127.0.0.1:8000", "Origin": "http://127.0.0.1:8000"}, True),
        ({"Host": "[::1]:8000"}, True),
        ({"Origin": "https://other.example"}, False),
        ({"Origin": "http://localhost:3000"}, False),
        ({"Origin": "null"}, False),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "script"}, False),
        ({"Host": "other.example", "Origin": "http://other.example"}, False),
        ({"Host": "127.0.0.1.other.example"}, False),
    ],
)
def test_a_foreign_page_can_neither_write_nor_read(api, headers, allowed):
    form = {"data": {"name": "posted", "replace": True}, "files": {"edges": ("e.csv", b"a,b\n")}}
    replies = [
        api.http.get("/v1/metaplexes", headers=headers),
        api.http.post("/v1/uploads", headers=headers, **form),
    ]
    assert [reply.status_code for reply in replies] == ([200, 201] if allowed else [403, 403])
    assert not any("access-control-allow-origin" in reply.headers for reply in replies)


def test_a_wrong_password_is_a_503_that_does_not_repeat_it(neo4j):
    # Under another name, since Neo4j locks out a user for a while after three failures.
    wrong = neo4j.connection._replace(username="nobody", password="not-the-password")
    with Api.in_process(wrong) as api:
        detail = problem(api.http.get("/v1/metaplexes"), 503)["detail"]
        assert ("NEO4J_PASSWORD" in detail, "not-the-password" in detail) == (True, False)
        assert api.http.get("/healthz").status_code == 200


@pytest.mark.parametrize(
    "text",
    [
        "a/simplices",
        "%2F ?#&+",
        "`'\" }) DETACH DELETE n //",
        "<img src=x onerror=1>",
        "\\u0060 $x 湖",
    ],
)
def test_names_and_ids_stay_text(serve_once, text):
    serve_once.create(
        text, {"vertices": [{"id": text, "label": text}, {"id": "b"}], "edges": [[text, "b"]]}
    )
    assert serve_once.get(text)["name"] == text
    assert text in serve_once.get(text, "/simplices", vertex=text)["items"][0]["labels"]
    assert serve_once.get(text, "/simplex", v=[text, "b"])["admitted"]
    assert serve_once.http.delete(path_of(text)).status_code == 204


@pytest.fixture
def tidied(serve_once):
    """Deletes what a test stored. The fuzzer reuses the names that it reads, such as the seeds'."""

    def names():
        listed = serve_once.http.get("/v1/metaplexes", params={"limit": 10_000}).json()
        return {item["name"] for item in listed["items"]}

    before = names()
    yield
    for name in names() - before:
        serve_once.http.delete(path_of(name))


@pytest.mark.slow
@pytest.mark.usefixtures("tidied")
def test_schemathesis_finds_no_server_error_and_no_breach(serve_once):
    serve_once.create("pond", POND)
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    arguments = f"run {serve_once.url}/openapi.json --request-timeout 120 --checks {checks} --max-examples 15 --seed 1 --phases examples,coverage,fuzzing"
    # A delete would take away the metaplex that the examples lead the other requests to.
    options = [
        "--exclude-operation-id",
        "delete",
        "--suppress-health-check",
        "all",
        "--generation-database",
        "none",
    ]
    script = "from schemathesis.cli import schemathesis; schemathesis()"
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments.split(), *options], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout[-6000:] + done.stderr[-2000:]


def test_scripts_are_scripts_whatever_the_registry_says(neo4j):
    mimetypes.add_type("text/plain", ".js")
    with Api.in_process(neo4j.connection) as api:
        assert api.http.get("/static/main.js").headers["content-type"].startswith("text/javascript")
