"""Try docker-compose.yml on a Docker engine: up, build, query, restart, query again, and down.

It uses a project name, ports and a volume of its own, so a stack that you run is left alone. It
needs only the standard library.
"""

import argparse
import json
import math
import os
import secrets
import socket
import subprocess
import sys
import urllib.request
from contextlib import ExitStack
from pathlib import Path
from typing import Any

COMPOSE_FILE = Path(__file__).resolve().parents[1] / "docker-compose.yml"
PASSWORD = "@@with/a $lash"
"""Each of these characters has been misread by a shell or by Neo4j's tools."""
_NAME = "compose-check"
_KILLED = 137


class Stack:
    """The compose project under test."""

    def __init__(self) -> None:
        self._project = f"metaplex-check-{secrets.token_hex(4)}"
        api_port, bolt_port, browser_port = _free_ports(3)
        self.url = f"http://127.0.0.1:{api_port}"
        inherited = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("NEO4J_", "METAPLEX_", "COMPOSE_"))
        }
        self._environment = inherited | {
            "NEO4J_PASSWORD": PASSWORD,
            "METAPLEX_API_PORT": str(api_port),
            "METAPLEX_BOLT_PORT": str(bolt_port),
            "METAPLEX_BROWSER_PORT": str(browser_port),
        }

    def run(self, *arguments: str, capture: bool = False) -> str:
        """Run `docker compose` on it, ignoring any `.env` file."""
        print("docker compose", *arguments, flush=True)
        options = ["--file", str(COMPOSE_FILE), "--project-name", self._project]
        done = subprocess.run(
            ["docker", "compose", *options, "--env-file", os.devnull, *arguments],
            env=self._environment,
            stdout=subprocess.PIPE if capture else None,
            text=True,
            check=True,
        )
        return done.stdout or ""


def build(url: str) -> None:
    """Store a triangle with a pendant edge, and write a centrality back."""
    weights = {"a": 4, "b": 4, "c": 6, "d": 1}
    network = {
        "name": _NAME,
        "vertices": [{"id": vertex, "weight": weight} for vertex, weight in weights.items()],
        "edges": [["a", "b"], ["b", "c"], ["a", "c"], ["c", "d"]],
    }
    _request(f"{url}/v1/metaplexes", network)
    _request(f"{url}/v1/metaplexes/{_NAME}/centralities", {"measure": "degree", "dim": 1})


def check_answers(url: str) -> None:
    """Check what `build` stored against a calculation by hand.

    Each side of the triangle weighs 4 and the pendant edge 3. The boundary's 12 exceeds the
    threshold of 3 * 15 / 4, so the triangle is admitted, and takes all 12.
    """
    groups = _request(f"{url}/v1/metaplexes/{_NAME}/groups")["items"]
    _expect([group["vertices"] for group in groups] == [["a", "b", "c"]], f"groups are {groups}")
    _expect(math.isclose(groups[0]["weight"], 12), f"the triangle is {groups[0]}")
    ranking = _request(f"{url}/v1/metaplexes/{_NAME}/centralities/degree?dim=1")
    _expect(ranking["total"] == 3, f"the ranking is {ranking}")


def _check_stack(stack: Stack) -> None:
    stack.run("up", "--build", "--wait")
    build(stack.url)
    check_answers(stack.url)

    stack.run("stop")
    statuses = stack.run("ps", "--all", "--format", "{{.Service}} {{.ExitCode}}", capture=True)
    _expect(f" {_KILLED}" not in statuses, f"a container had to be killed:\n{statuses}")

    # New containers, so that only the volume can have kept the data.
    stack.run("down")
    stack.run("up", "--wait")
    check_answers(stack.url)


def _request(url: str, body: Any = None) -> Any:
    content = None if body is None else json.dumps(body).encode()
    request = urllib.request.Request(url, content, {"Content-Type": "application/json"})
    without_proxy = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with without_proxy.open(request, timeout=300) as reply:
        return json.load(reply)


def _expect(condition: bool, finding: str) -> None:
    if not condition:
        raise SystemExit(f"The compose check failed: {finding}")


def _free_ports(count: int) -> list[int]:
    with ExitStack() as stack:
        listeners = [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)
        ]
        return [listener.getsockname()[1] for listener in listeners]


def _engine_answers() -> bool:
    try:
        return subprocess.run(["docker", "info"], capture_output=True, timeout=60).returncode == 0
    except (OSError, subprocess.TimeoutExpired):
        return False


def main() -> None:
    """Run the check, and remove the containers, the volume and the image that it made."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--if-engine", action="store_true", help="Do nothing if no engine answers.")
    arguments = parser.parse_args()
    if not _engine_answers():
        print("The compose check was not run: no Docker engine answers.", file=sys.stderr)
        sys.exit(0 if arguments.if_engine else 1)
    stack = Stack()
    try:
        _check_stack(stack)
    except BaseException:
        stack.run("logs", "--tail", "100")
        raise
    finally:
        stack.run("down", "--volumes", "--rmi", "local")
    print("The compose check passed.")


if __name__ == "__main__":
    main()
