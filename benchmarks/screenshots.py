"""`python -m benchmarks.screenshots` follows the tutorial in a browser, and takes its pictures and the README's."""

import shutil
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

from benchmarks.browser import chromium
from tests.browser.user import PATIENCE_MS, User
from tests.support.server import ROOT, Server

WINDOW = (1400, 1690)
# A palette makes a picture a third of the size.
COLOURS = 256
RECIPE = {
    "Surfactant 1": "C16-17-7PO-sulfate",
    "Dose of surfactant 1": "1.5",
    "Surfactant 2": "C15-18-IOS",
    "Dose of surfactant 2": "0.5",
    "Co-solvent 1": "SBA",
    "Dose of co-solvent 1": "4",
    "Oil": "Well 14 crude",
    "Name of this fit": "Rack 1",
}
RESERVOIR = {
    "Salinity from (ppm)": "36,000",
    "Salinity to (ppm)": "39,000",
    "Temperature from (°C)": "68",
    "Temperature to (°C)": "74",
    "Injection salinity (ppm)": "55,000",
}


def save(user: User, name: str, selector: str | None = None) -> None:
    """The element that `selector` finds, or else the window."""
    user.page.mouse.move(0, 0)
    picture = (user.page.locator(selector).first if selector else user.page).screenshot()
    small = Image.open(BytesIO(picture)).convert("RGB").quantize(COLOURS, dither=Image.Dither.NONE)
    small.save(ROOT / "docs" / f"{name}.png", optimize=True)


def drop_example(user: User, name: str) -> None:
    user.drop(name, (ROOT / "examples" / name).read_bytes())


def fit_one_scan(user: User) -> None:
    user.open("scan")
    drop_example(user, "synthetic_pipettes.csv")
    for label, text in RECIPE.items():
        user.enter(label, text)
    save(user, "tutorial/sheet", ".columns")
    user.press("Fit")
    save(user, "tutorial/fit", "[aria-label='Rack 1']")
    user.follow("What if…")
    user.enter("Dose of co-solvent 1", "3")
    save(user, "tutorial/unknown", ".answer")


def choose_a_slug(user: User) -> None:
    user.open("campaign")
    drop_example(user, "synthetic_campaign.xlsx")
    user.press("Add 14 scans")
    user.enter("Name of this campaign", "Well 14")
    user.press("Fit the campaign")
    save(user, "tutorial/campaign", "[aria-label='The model']")
    for label, text in RESERVOIR.items():
        user.enter(label, text)
    user.choose("Reservoir's oil", "Well 14 crude")
    user.press("Find slugs")
    save(user, "tutorial/slugs", "[aria-label='The slug']")
    user.press("Plan the next rack")
    save(user, "tutorial/rack", "[aria-label='The next rack']")
    user.expand("The model")
    user.follow("What if…")
    user.enter("Oil", "Well 14 crude")
    user.enter("Salinity (ppm)", "39,500")
    user.page.evaluate("scrollTo(0, 0)")
    save(user, "workbench")


if __name__ == "__main__":
    with TemporaryDirectory() as folder, Server(Path(folder)) as server, chromium(shutil.which("chromium")) as browser:
        page = browser.new_page(viewport={"width": WINDOW[0], "height": WINDOW[1]})
        page.set_default_timeout(PATIENCE_MS)
        chemist = User(page, server.url, "desktop")
        fit_one_scan(chemist)
        choose_a_slug(chemist)
