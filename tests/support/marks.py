"""Marks for some of a test's cases."""

import pytest


def slow(*cases):
    """Cases that `make test` leaves to `make test-slow`. A tuple gives several parameters."""
    rows = [case if isinstance(case, tuple) else (case,) for case in cases]
    return [pytest.param(*row, marks=pytest.mark.slow) for row in rows]
