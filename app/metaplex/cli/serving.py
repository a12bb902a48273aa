"""What `metaplex serve` does: take the port, start Neo4j and the service, print addresses."""

import logging
import socket
import sys
import threading
from contextlib import ExitStack, closing

import uvicorn

from metaplex.api.app import create_app
from metaplex.api.guard import check_exposure
from metaplex.cli.printing import show_summary
from metaplex.errors import UnavailableError
from metaplex.results.warming import warm
from metaplex.runtime import logs, progress
from metaplex.runtime.terminal import progress_bar
from metaplex.services import seeds
from metaplex.services.connecting import connect_for_service
from metaplex.services.service import Service
from metaplex.settings import load_settings

_GRACE_SECONDS = 5
_log = logging.getLogger("metaplex")


def serve(host: str, port: int, seed_names: list[str]) -> None:
    """Serve until a signal comes; then finish requests, stop the jobs, and stop Neo4j last."""
    settings = load_settings()
    chosen_seeds = [seeds.find(name) for name in seed_names]
    check_exposure(host, settings)
    logs.configure(for_people=sys.stderr.isatty())
    with ExitStack() as stack, progress.watching(None):
        listener = stack.enter_context(_bind(host, port))
        if not sys.stderr.isatty():  # A terminal gets the progress bar.
            _log.info("Starting. After an install or an upgrade, that takes a minute or two.")
        with progress_bar():
            threading.Thread(target=warm, daemon=True).start()  # Compile while Neo4j starts.
            connection, browser_url = stack.enter_context(connect_for_service(settings))
            service = stack.enter_context(closing(Service(settings, connection)))
            progress.report("Compiling the kernels (once)")
            service.start()
            summaries = [seeds.store(service.catalogue, seed) for seed in chosen_seeds]
        for seed, summary in zip(chosen_seeds, summaries, strict=True):
            print(f"\n{seed.name}: {seed.description}. Data: {seed.credit}.\n")
            show_summary(summary)
        app = create_app(service, browser_url)
        listener.listen(2048)
        _print_addresses(listener, service, browser_url, seed_names)
        config = uvicorn.Config(
            app, log_config=None, access_log=False, timeout_graceful_shutdown=_GRACE_SECONDS
        )
        uvicorn.Server(config).run([listener])


def _bind(host: str, port: int) -> socket.socket:
    """Take the port before anything slow starts. It is listened on only once all is ready."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    listener = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    try:
        if sys.platform != "win32":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((host, port))
    except OSError as error:
        listener.close()
        raise UnavailableError(
            f"Cannot listen on {host}:{port}: {error.strerror}. Choose another with --port."
        ) from None
    return listener


def _print_addresses(
    listener: socket.socket, service: Service, browser: str | None, names: list[str]
) -> None:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    settings = service.settings
    sign_in = "" if settings.neo4j_uri else f" (password in {settings.metaplex_home / 'neo4j.env'})"
    key = ' -H "Authorization: Bearer $METAPLEX_API_KEY"' if settings.metaplex_api_key else ""
    route = f"/{names[0]}/centralities/harmonic?limit=3" if names else ""
    lines = {
        "Explorer": f"{url}/",
        "REST API": f"{url}/docs",
        "Neo4j": service.database.connection.address + sign_in,
        "Neo4j Browser": browser,
        "Try": f"curl{key} '{url}/v1/metaplexes{route}'",
    }
    print("".join(f"\n  {name:14} {line}" for name, line in lines.items() if line), flush=True)
    print("\nCtrl-C stops it.", flush=True)
