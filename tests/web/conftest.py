"""The explorer in real headless Chromium. Any console error, or request elsewhere, fails a test."""

from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from scripts.chromium import chromium_path

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium_path())


@pytest.fixture
def page(browser):
    with browser.new_context(viewport={"width": 1280, "height": 800}) as context:
        opened, faults = context.new_page(), []
        opened.refusals = []
        opened.on("pageerror", faults.append)
        opened.on(
            "request",
            lambda r: (
                urlsplit(r.url.removeprefix("blob:")).hostname == "127.0.0.1"
                or faults.append(r.url)
            ),
        )

        def note(message):
            expected = any(f"status of {status}" in message.text for status in opened.refusals)
            if message.type == "error" and not expected:
                faults.append(message.text)

        opened.on("console", note)
        yield opened
        assert faults == []
        assert "--" not in "".join(opened.locator("main").all_inner_texts())
