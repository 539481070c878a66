"""The system's Chromium, driven by Playwright, and the servers that it visits."""

import shutil
import subprocess
from contextlib import contextmanager

import pytest

from tests.support import SCRIPTS

PHONE = {"width": 320, "height": 700}
HOSTILE = [
    "</title></script><script>window.ran=1</script>",
    '"><img/src=x/onerror=window.ran=1>',
    "<!--",
    "&lt;b&gt;",
    "${entries}$title",
    "{{7*7}}",
]


@pytest.fixture(scope="module")
def browser():
    """Playwright runs an event loop in this thread, so it is stopped before other tests start."""
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def page(browser):
    """A tab in which a script's error, a refused resource or a request to another machine fails the test."""
    faults = []
    with browser.new_context(viewport={"width": 1280, "height": 900}) as context:
        tab = context.new_page()
        tab.on("pageerror", lambda error: faults.append(error))
        tab.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
        tab.on("request", lambda r: r.url.startswith(("file:", "http://127.0.0.1:")) or faults.append(r.url))
        yield tab
    assert faults == []


def texts(page, selector):
    """The text of the matching elements that a reader can see."""
    return page.locator(selector).filter(visible=True).all_text_contents()


def fits(page):
    """Whether the page needs no sideways scrolling."""
    return page.evaluate("document.documentElement.scrollWidth <= document.documentElement.clientWidth")


def fits_in_any_font(page):
    """Whether the page fits as it is, and also with letters wider than those of any usual font."""
    fitted = fits(page)
    page.evaluate("for (const each of document.querySelectorAll('*')) each.style.letterSpacing = '0.15em'")
    return fitted and fits(page)


@contextmanager
def serving(*arguments, port=0):
    """Start a command that serves a page, and give its process and its address."""
    command = [SCRIPTS / "cgharvest", *map(str, arguments), "--port", str(port)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            address = process.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            yield process, address
        finally:
            process.kill()
