"""The setting in which a library call does its work."""

from collections.abc import Iterator
from contextlib import contextmanager

from metaplex.runtime import parallel
from metaplex.runtime.terminal import progress_bar
from metaplex.settings import Settings


@contextmanager
def computing(settings: Settings) -> Iterator[None]:
    """Show a progress bar, and use the threads or the cluster that the settings name."""
    with progress_bar(), parallel.using(settings.workers):
        yield
