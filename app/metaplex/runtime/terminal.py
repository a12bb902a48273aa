"""A progress bar, on a terminal or in a notebook, for work that turns out to be long."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from typing import Any

from metaplex.runtime import progress

_QUIET_SECONDS, _NOTEBOOK_SECONDS = 0.7, 0.2
_CLEAR = ""


class _OnTerminal:
    def __init__(self) -> None:
        from rich.console import Console
        from rich.progress import Progress, TextColumn

        own = TextColumn("{task.description}", markup=False), *Progress.get_default_columns()[1:]
        self._bar = Progress(
            *own, console=Console(stderr=True), transient=True, redirect_stdout=False
        )
        self._bar.start()

    def show(self, stage: str, done: int, total: int) -> None:
        bar = self._bar
        if not bar.tasks or bar.tasks[0].description != stage:
            for task in bar.task_ids:
                bar.remove_task(task)
            bar.add_task(stage, total=total or None)
        bar.update(bar.task_ids[0], completed=done)

    def close(self) -> None:
        self._bar.stop()


class _InNotebook:
    """Plain HTML, which needs no widgets."""

    def __init__(self) -> None:
        self._display: Any = sys.modules["IPython"].display
        self._handle = self._display.display(self._display.HTML(""), display_id=True)
        self._next = 0.0

    def show(self, stage: str, done: int, total: int) -> None:
        if time.monotonic() >= self._next:
            self._next = time.monotonic() + _NOTEBOOK_SECONDS
            filled = f' value="{done}" max="{total}"' if total else ""
            self._handle.update(
                self._display.HTML(f"<progress{filled}></progress> {escape(stage)}")
            )

    def close(self) -> None:
        self._handle.update(self._display.HTML(""))


@contextmanager
def progress_bar() -> Iterator[None]:
    """Show the enclosed work's reports, if someone is looking."""
    kind = None if progress.is_watched() else _kind()
    if kind is None:
        yield
        return
    begun, bar = time.monotonic(), None

    def show(stage: str, done: int, total: int) -> None:
        nonlocal bar
        if stage == _CLEAR:
            if bar:
                bar.close()
            bar = None
        elif time.monotonic() - begun >= _QUIET_SECONDS:
            bar = bar or kind()
            bar.show(stage, done, total)

    try:
        with progress.watching(show):
            yield
    finally:
        show(_CLEAR, 0, 0)


def clear() -> None:
    """Take the bar away, before results are printed. A later report brings it back."""
    progress.report(_CLEAR)


def _kind() -> type[_OnTerminal | _InNotebook] | None:
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    if hasattr(shell, "kernel"):
        return _InNotebook
    return _OnTerminal if sys.stderr and sys.stderr.isatty() else None
