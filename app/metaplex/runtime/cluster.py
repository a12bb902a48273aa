"""Run blocks on a Dask cluster, whose workers have the same metaplex installed."""

import pickle
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from metaplex.errors import UnavailableError
from metaplex.runtime.extras import optional

Pool = tuple[Callable[[int, int], Any], int]
"""How to start a block, and how many run at once."""
_PATIENCE_SECONDS = 60
"""How long a block waits on a cluster that has no worker."""
_clients: dict[str, Any] = {}
_connecting = threading.Lock()


@contextmanager
def on_cluster(address: str, task: Callable[..., Any], shared: Any) -> Iterator[Pool]:
    """The shared arrays travel as a task, not as scattered data. The scheduler can then send
    them again, so even losing every worker that holds them loses nothing."""
    distributed = optional("distributed", "dask")
    try:
        client = _client(distributed, address)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            payload = optional("cloudpickle", "dask").dumps(shared, protocol=4)
            data = client.submit(pickle.loads, payload, pure=False)
        yield (
            lambda *block: _Block(client, client.submit(task, data, *block, pure=False)),
            max(2, sum(client.nthreads().values())),
        )
    except (
        OSError,
        CancelledError,
        distributed.KilledWorker,
        distributed.client.ClosedClientError,
    ) as error:
        raise _lost(f"failed ({type(error).__name__})") from error


class _Block:
    """A future that does not wait for ever on an empty cluster. Dropping it cancels it."""

    def __init__(self, client: Any, future: Any) -> None:
        self._client, self._future = client, future
        self._hope: float | None = None

    def result(self, timeout: float) -> Any:
        self._hope = self._hope or time.monotonic()
        if time.monotonic() - self._hope > _PATIENCE_SECONDS:
            if not self._client.nthreads():
                raise _lost("has no worker")
            self._hope = None
        return self._future.result(timeout)


def _client(distributed: Any, address: str) -> Any:
    with _connecting:
        if address not in _clients or _clients[address].status != "running":
            _clients[address] = distributed.Client(address, timeout=5, set_as_default=False)
        return _clients[address]


def _lost(what: str) -> UnavailableError:
    return UnavailableError(
        f"The Dask cluster {what}. Check its scheduler and workers, or unset "
        "METAPLEX_DASK_SCHEDULER to compute here.",
        "cluster_unavailable",
    )
