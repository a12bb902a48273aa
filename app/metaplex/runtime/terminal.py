"""A progress bar on standard error, for work that turns out to be long."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from metaplex.runtime import progress

_QUIET_SECONDS = 0.7
_CLEAR = ""


@contextmanager
def progress_bar() -> Iterator[None]:
    """Show the enclosed work's reports, if standard error is a terminal."""
    if progress.is_watched() or not (sys.stderr and sys.stderr.isatty()):
        yield
        return
    begun = time.monotonic()
    bar: Any = None

    def show(stage: str, done: int, total: int) -> None:
        nonlocal bar
        if stage == _CLEAR:
            stack.close()
            bar = None
            return
        if bar is None:
            if time.monotonic() - begun < _QUIET_SECONDS:
                return
            bar = stack.enter_context(_new_bar())
        if not bar.tasks or bar.tasks[0].description != stage:
            for task in bar.task_ids:
                bar.remove_task(task)
            bar.add_task(stage, total=total or None)
        bar.update(bar.task_ids[0], completed=done)

    with ExitStack() as stack, progress.watching(show):
        yield


def clear() -> None:
    """Take the bar away, before results are printed. A later report brings it back."""
    progress.report(_CLEAR)


def _new_bar() -> Any:
    from rich.console import Console
    from rich.progress import Progress, TextColumn

    columns = TextColumn("{task.description}", markup=False), *Progress.get_default_columns()[1:]
    return Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
