"""Time things, and print the results as Markdown."""

import time
from collections.abc import Callable
from typing import Any


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The best of some runs, in seconds, and the last one's result."""
    best, result = float("inf"), None
    for _ in range(repeats):
        begun = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - begun)
    return best, result


def heading(title: str, *columns: str) -> None:
    """Begin a table."""
    print(f"\n### {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: Any) -> None:
    """One row. Floats get three significant digits."""
    shown = [f"{float(f'{cell:.3g}'):,g}" if isinstance(cell, float) else cell for cell in cells]
    print(
        "| " + " | ".join(f"{c:,}" if isinstance(c, int) else c for c in shown) + " |", flush=True
    )
