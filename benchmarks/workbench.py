"""From a move of the salinity slider until everything is repainted: today's page against the released one.

Both show the thesis's formulation 1, each from its own server, in one browser. They take turns. Today's page also
keeps a fish diagram and an activity map up to date, which the released one does not have.
"""

import shutil
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from urllib.parse import quote

from playwright.sync_api import Browser, Page

from benchmarks.browser import chromium
from benchmarks.released import released_server
from benchmarks.report import Row, at_least
from tests.support.server import Server

TARGET = 15
WARM_UP = (40_000, 42_000)
# Across Types I, III and II. None is repeated, so that no reply can come from a cache.
SALINITIES = (30_000, 38_000, 52_000, 33_000, 41_000, 49_000, 35_000, 44_000, 55_000, 39_000, 46_000)

# Each starts watching before the move, and resolves once its page has the new pictures.
RELEASED_IS_DRAWN = """() => Promise.all([...document.querySelectorAll("figure img")].map(
    (image) => new Promise((resolve) => image.addEventListener("load", resolve, { once: true }))))"""
TODAYS_IS_DRAWN = """() => new Promise((resolve) => new MutationObserver((_, observer) => {
    if (document.querySelector("[data-status]:not([data-status=current])")) return;
    observer.disconnect();
    resolve();
}).observe(document.body, { subtree: true, attributeFilter: ["data-status"] }))"""
MOVE = """async (salinity) => {
    const slider = document.querySelector("input[type=range]");
    const drawn = (IS_DRAWN)();
    const started = performance.now();
    slider.value = salinity;
    slider.dispatchEvent(new Event("input"));
    await drawn;
    // A task that is queued from a frame's callback runs after that frame was painted.
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    return performance.now() - started;
}"""


def run() -> Iterator[Row]:
    with (
        TemporaryDirectory() as folder,
        Server(Path(folder)) as server,
        released_server("0.1") as released,
        chromium(shutil.which("chromium")) as browser,
    ):
        before = _open(browser, released.url, "figure img[alt='Ternary diagram'][src]")
        address = f"{server.url}/#what-if?formulation={quote('Mu 2017 formulation 1')}"
        today = _open(browser, address, "[data-status=current] .js-plotly-plot")
        turns = [
            (_move(before, RELEASED_IS_DRAWN, salinity), _move(today, TODAYS_IS_DRAWN, salinity))
            for salinity in (*WARM_UP, *SALINITIES)
        ]
    then, now = (median(times) for times in zip(*turns[len(WARM_UP) :], strict=True))
    detail = f"{now:.0f} ms against {then:,.0f} ms, medians of {len(SALINITIES)} moves"
    yield at_least("A slider's move until all is repainted, against release 0.1", then / now, TARGET, detail)


def _open(browser: Browser, url: str, when_ready: str) -> Page:
    """In a window so tall that every plot has to be painted."""
    page = browser.new_page(viewport={"width": 1400, "height": 1800})
    page.goto(url)
    page.wait_for_selector(when_ready, timeout=120_000)
    return page


def _move(page: Page, is_drawn: str, salinity: float) -> float:
    milliseconds = float(page.evaluate(MOVE.replace("IS_DRAWN", is_drawn), salinity))
    # Whatever is left of this turn must not slow the other page's.
    page.wait_for_timeout(300)
    return milliseconds
