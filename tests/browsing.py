"""Headless Chromium, for pages on disk."""

from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from support import program

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@contextmanager
def chromium():
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield launched
        launched.close()


@contextmanager
def visiting(browser, folder):
    """Opens an edition's pages, and fails the test on any console error or any request that leaves the disk."""
    faults, pages = [], {}

    def open_page(name, **settings):
        if (key := repr(settings)) not in pages:
            page = pages[key] = browser.new_page(**settings)
            page.on("console", lambda message: message.type == "error" and faults.append(message.text))
            page.on("pageerror", faults.append)
            page.on("request", lambda request: request.url.startswith(("file:", "data:")) or faults.append(request.url))
        pages[key].goto((folder / "html" / name).as_uri())
        return pages[key]

    yield open_page
    for page in pages.values():
        page.close()
    assert faults == []
