"""CO2 tension, the catalog, keys, a root path, and what the page loads."""

import gzip

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import SCREENS
from tests.support.server import Server

pytestmark = pytest.mark.browser


def test_co2_tension(user, api):
    user.open("co2")
    user.enter("Pressure (MPa)", "8,5")
    answer = api.post("ift/co2", carbon_number=13, temperature_c=80, pressure_mpa=8.5, ethanol_mole_fraction=0.04)
    assert user.reads("Tension") == pytest.approx([answer["ift_mn_per_m"]], rel=0.002)
    user.enter("Pressure (MPa)", "20")
    tension = user.page.locator("dl > div", has=user.page.get_by_text("Tension", exact=True))
    expect(tension).to_contain_text("past its estimated miscibility")
    user.reviews()
    user.press("Lower the pressure")
    expect(user.field("Pressure (MPa)")).to_be_focused()


def test_the_catalog_with_a_key_under_a_root_path(new_user, tmp_path):
    key = "k" * 16
    with Server(tmp_path, write_keys=key, root_path="/lab/winsor") as server:
        user = new_user(url=f"{server.url}/lab/winsor")
        user.open("catalog")
        user.field("Key").fill(key)
        user.press("Use key")
        user.press("AOT")
        user.field("Head area (Å²)").fill("110")
        user.field("Head area (Å²)").press("Enter")
        user.sees("Saved.")
        user.reviews("www.stevenabbott.co.uk", "cc.php")
        user.page.set_viewport_size(SCREENS["phone"])
        user.enter("Notes", "Checked")
        expect(user.page.get_by_text("Saved.")).to_have_count(0)
        assert server.client.get("/v1/surfactants/AOT", headers={"X-API-Key": key}).json()["head_area_angstrom2"] == 110
        assert key not in user.page.locator("pre.curl").text_content() + user.page.url

        user.follow("My scan")
        user.press("Try a published scan")
        user.sees("9 tubes to fit.")
        user.press("Fit")
        expect(user.canvas("The fitted curves")).to_be_visible()
        with user.page.expect_popup() as opened:
            user.page.get_by_role("link", name="Open the report").click()
        expect(opened.value.get_by_text("TRS 10-410").first).to_be_visible()


def test_numbers_are_read_as_people_type_them(new_user):
    typed = {"38,000": 38000, "38 000": 38000, "1,234,567.5": 1234567.5, "1.234,5": 1234.5, "0,750": 0.75, "2,5": 2.5}
    typed |= {
        "−0.05": -0.05,
        "4e-3": 0.004,
        ".5": 0.5,
        "1,2,3": None,
        "3 8": None,
        "0x10": None,
        "1e999": None,
        "": None,
    }
    user = new_user()
    user.open("history")
    script = """async (texts) => {
        const { parseNumber } = await import("./workbench/words/numbers.js");
        return texts.map(parseNumber).map((value) => (Number.isNaN(value) ? null : value));
    }"""
    assert user.page.evaluate(script, list(typed)) == list(typed.values())


def test_the_addresses_of_the_last_release_still_open(new_user):
    user = new_user()
    for address, view in {"formulate": "What if", "fit": "My scan", "lle": "Tie lines"}.items():
        user.open(address)
        expect(user.page.locator("nav [aria-current]")).to_have_text(view)


def test_plotly_is_compressed_and_sent_once(server):
    path = "/workbench/plotly.js"
    plain = server.client.get(path, headers={"Accept-Encoding": "identity"})
    with server.client.stream("GET", path, headers={"Accept-Encoding": "gzip"}) as packed:
        body = b"".join(packed.iter_raw())
    assert gzip.decompress(body) == plain.content and len(body) < len(plain.content) / 2
    assert (
        server.client.get(
            path, headers={"Accept-Encoding": "gzip", "If-None-Match": packed.headers["etag"]}
        ).status_code
        == 304
    )
    assert server.client.get("/workbench/app.js").headers["cache-control"] == "no-cache"


def test_the_api_docs_load_from_the_server_alone(new_user):
    user = new_user()
    user.page.goto(f"{user.url}/docs")
    user.sees("/v1/microemulsion/flash")
