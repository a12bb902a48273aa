"""Find the Chromium that the tests, the benchmarks and the screenshots use."""

import shutil

_NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
"""The headless shell comes first, since it opens a page in a third of the time."""


def chromium_path() -> str | None:
    """One on the PATH, or else None, for which Playwright takes its own."""
    return next(filter(None, map(shutil.which, _NAMES)), None)
