"""Someone at the workbench, who finds things by their labels and whose actions are counted."""

import re
from typing import ClassVar

from playwright.sync_api import expect

from tests.browser.review import AXE, TEXTS, TEXTS_IN_SIGHT, api_words, serious_violations

# Nothing waits this long unless it has failed, or the machine is very busy.
PATIENCE_MS = 90_000
IS_SETTLED = """() => document.querySelector("main > :not(progress)")
    && !document.querySelector("[data-status=updating], #busy:not([hidden])")"""


def numbers_in(text):
    return [float(number.replace(",", "")) for number in re.findall(r"-?\d[\d,]*\.?\d*(?:e-?\d+)?", text)]


class User:
    # What was typed, and the names of files. Users share a server, and so see each other's.
    own_names: ClassVar[set[str]] = set()

    def __init__(self, page, url, screen):
        self.page, self.url, self.screen, self.actions = page, url, screen, 0
        page.on("dialog", lambda dialog: dialog.accept())

    def wait(self):
        """Until the page is up to date. It must then fit the screen's width."""
        self.page.wait_for_function(IS_SETTLED, polling=50)
        assert self.page.evaluate("document.documentElement.scrollWidth") <= self.page.viewport_size["width"]

    def reviews(self, *own_names):
        """The screen has no field name or API word, bar users' own names, and axe finds nothing serious on it."""
        self.wait()
        words = api_words(self.page.evaluate(TEXTS), {*own_names, *self.own_names})
        assert not words, words
        violations = serious_violations(self.page) if AXE.exists() else []
        assert not violations, violations

    def words_in_sight(self):
        """On the whole page. A number or a sign is no word."""
        return [each for each in " ".join(self.page.evaluate(TEXTS_IN_SIGHT)).split() if any(map(str.isalpha, each))]

    def _acted(self):
        self.actions += 1
        # A change of address is announced in a task of its own.
        self.page.evaluate("new Promise((resolve) => setTimeout(resolve, 20))")
        self.wait()

    def open(self, address):
        self.page.goto(address if address.startswith("http") else f"{self.url}/#{address}")
        self._acted()

    def reload(self):
        self.page.reload()
        self.wait()

    def field(self, label):
        return (
            self.page.get_by_label(label, exact=True)
            .and_(self.page.locator("input, select, textarea"))
            .locator("visible=true")
            .first
        )

    def enter(self, label, text):
        self.own_names.add(text)
        self.field(label).fill(text)
        self.field(label).blur()
        self._acted()

    def submit(self, label, text):
        """Types, and presses Enter."""
        self.own_names.add(text)
        self.field(label).fill(text)
        self.field(label).press("Enter")
        self._acted()

    def choose(self, label, option):
        self.field(label).select_option(label=option)
        self._acted()

    def point(self, text, meaning):
        """At the first cell of the sheet that has this text, or at "row 8", and choose from its menu."""
        menu = self.page.get_by_label(re.compile(rf"^Meaning of (\w+, )?{re.escape(text)}$")).first
        menu.focus()
        menu.select_option(label=meaning)
        self._acted()

    def tick(self, label):
        self.field(label).check()
        self._acted()

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True).first

    def press(self, name):
        self.button(name).click()
        self._acted()

    def follow(self, name):
        self.page.get_by_role("link", name=name, exact=True).first.click()
        self._acted()

    def expand(self, title):
        self.page.locator("summary", has_text=title).first.click()
        self._acted()

    def drop(self, name, content):
        """As from the desktop, with a drop event."""
        self.own_names.add(name)
        files = self.page.evaluate_handle(
            """([name, bytes]) => {
                const files = new DataTransfer();
                files.items.add(new File([new Uint8Array(bytes)], name));
                return files;
            }""",
            [name, list(content)],
        )
        self.page.locator(".drop").first.dispatch_event("drop", {"dataTransfer": files})
        self._acted()

    def download(self, name):
        with self.page.expect_download() as download:
            self.button(name).click()
        return download.value.path().read_text()

    def sees(self, text):
        expect(self.page.get_by_text(text).locator("visible=true").first).to_be_visible()

    def card(self, title):
        return self.page.get_by_role("region", name=title)

    def figure(self, label, within=None):
        named = self.page.get_by_text(label, exact=True)
        return (within or self.page).locator("dl > div", has=named).locator("dd").first

    def reads(self, label, within=None):
        """A headline figure's numbers."""
        return numbers_in(self.figure(label, within).locator("b").inner_text())

    def interval(self, label, within=None):
        return numbers_in(self.figure(label, within).locator("small").inner_text().removeprefix("95 %"))

    def table(self, name):
        rows = self.page.get_by_role("table", name=name, exact=True).locator("tbody tr")
        expect(rows.first).to_be_visible()
        return rows.evaluate_all("(rows) => rows.map((row) => [...row.cells].map((cell) => cell.innerText.trim()))")

    def canvas(self, description):
        return self.page.get_by_role("figure", name=description, exact=True).locator(".js-plotly-plot")

    def trace(self, description, name):
        return self.canvas(description).evaluate("(plot, name) => plot.data.find((each) => each.name === name)", name)

    def layout(self, description):
        return self.canvas(description).evaluate("(plot) => plot.layout")

    def fit_id(self):
        return re.search(r"fit=([\w-]+)", self.page.url)[1]
