import shutil

import pytest
from django.db import connections
from playwright.sync_api import sync_playwright

from tests.browser.site import Site

NO_EMULATED_GPU = ["--disable-gpu", "--disable-software-rasterizer"]


@pytest.fixture
def site(live_server, transactional_db, time_machine, settings, monkeypatch):
    """An empty site, and a browser to visit it with.

    Playwright keeps an event loop running in this thread, which changes how Django finds its connections.
    So it lives for one test only, inside the database's set-up and tear-down.
    """
    # The shell is the same engine without the browser's own windows, which take more time than our pages.
    if not (chromium := shutil.which("chromium-headless-shell") or shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    settings.SITE_URL = live_server.url
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=NO_EMULATED_GPU)
        site = Site(browser, live_server.url, time_machine)
        try:
            yield site
        finally:
            site.browser.close()
            connections.close_all()
    assert site.faults == []
