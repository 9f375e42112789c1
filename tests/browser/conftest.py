import re

import pytest
from playwright.sync_api import expect

from benchmarks.browser import chromium
from tests.browser.review import AXE
from tests.browser.user import PATIENCE_MS, User
from tests.support.services import program, skip_for_lack_of

SCREENS = {"desktop": {"width": 1440, "height": 900}, "phone": {"width": 390, "height": 800}}

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def browser():
    with chromium(program("chromium")) as running:
        yield running


@pytest.fixture
def new_user(browser, server):
    """Makes users who share nothing but the server. None may meet a script error, or call another host."""
    contexts, faults, requested = [], [], []

    def make(screen="desktop", url=server.url):
        context = browser.new_context(viewport=SCREENS[screen], has_touch=screen == "phone")
        context.set_default_timeout(PATIENCE_MS)
        context.on("weberror", lambda fault: faults.append(fault.error))
        context.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        context.on("request", lambda request: requested.append(request.url))
        contexts.append(context)
        return User(context.new_page(), url, screen)

    yield make
    for context in contexts:
        context.close()
    assert not faults
    assert all(re.match(r"(blob:)?http://127\.0\.0\.1:|data:", url) for url in requested)
    # The journey itself has run by now.
    if not AXE.exists():
        skip_for_lack_of("axe-core (npm install --prefix tests/clients)")


@pytest.fixture(params=SCREENS)
def user(request, new_user):
    return new_user(request.param)
