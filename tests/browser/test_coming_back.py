"""Come back: a history, formulations edited, compared and deleted, links, and reloads."""

import base64
import json

import pytest
from playwright.sync_api import expect

from tests.browser import lab
from tests.browser.user import numbers_in
from tests.support.synthetic_campaigns import true_optimum

pytestmark = pytest.mark.browser


def test_a_fit_survives_a_reload_and_is_found_again(user, new_user, api):
    name = f"March on a {user.screen}"
    lab.bring_a_scan(user, f"{name}.xlsx", 30 + lab.SEEDS[user.screen])
    user.enter("Surfactant 1", lab.NAMES["sulfate"])
    user.field("Dose of surfactant 1").fill("1.5")
    user.reload()
    user.sees("12 tubes to fit.")
    expect(user.field("Dose of surfactant 1")).to_have_value("1.5")
    user.press("Fit")
    optimum, link, job = user.reads("Optimum salinity S*"), user.page.url, user.fit_id()
    assert optimum == pytest.approx([41_000], rel=0.03)
    user.reload()
    assert user.reads("Optimum salinity S*") == optimum

    colleague = new_user(user.screen)
    colleague.open(link)
    assert colleague.reads("Optimum salinity S*") == optimum
    colleague.follow("History")
    colleague.enter("Search", name)
    fitted = api.get(f"fits/{job}")["result"]["parameters"]
    headline = colleague.card("Fits").get_by_text("S* ").inner_text()
    assert numbers_in(headline) == pytest.approx([*optimum, fitted["optimum_solubilization_ratio"]["value"]], rel=0.005)
    expect(colleague.card("Datasets").get_by_role("listitem")).to_contain_text(["12 tubes"])
    colleague.reviews(*(each["name"] for each in api.get("fits")["items"] if each["name"]))
    colleague.press(f"Rename {name}")
    colleague.enter("New name", f"{name}, checked")
    colleague.press("Rename")
    colleague.follow(f"{name}, checked")
    assert api.get(f"fits/{job}")["name"] == f"{name}, checked"
    assert colleague.reads("Optimum salinity S*") == optimum

    colleague.follow("History")
    colleague.card("Datasets").get_by_role("link", name=name).click()
    colleague.sees("12 tubes to fit.")


def test_formulations_are_edited_compared_and_deleted(user, new_user, api):
    # Plotly would read the tags, the entity and the template in this name.
    first, second = f"<b>Cool</b> &amp; %{{x}} {user.screen}", f"Warm {user.screen}"
    api.post("formulations", name=first, formulation=lab.formulation_with_slopes())
    user.open("history")
    user.follow(f"Edit {first}")
    user.enter("Temperature (°C)", "85")
    user.enter("Salinity (ppm)", "47 500")
    warm = true_optimum({"temperature_c": 85})[0]
    colleague = new_user(user.screen)
    link = user.page.url
    assert len(link.partition("#")[2]) < 200
    colleague.open(link)
    user.reload()
    for reader in (user, colleague):
        expect(reader.field("Salinity (ppm)")).to_have_value("47,500")
        assert reader.reads("Optimum salinity S*") == pytest.approx([warm], abs=50)

    user.enter("Formulation's name", second)
    user.press("Save as new")
    user.sees(f"Saved as “{second}”.")
    user.enter("Dose of co-solvent 1", "3")
    user.press("Save changes")
    user.sees(f"Saved as “{second}”.")
    edited = true_optimum({"temperature_c": 85, "wt_pct": {"alcohol": 3}})[0]
    assert api.post("microemulsion/hld", formulation_id=second)["optimum_salinity"] == pytest.approx(edited)

    user.follow("History")
    user.tick(f"Compare {first}")
    user.tick(f"Compare {second}")
    user.press("Compare those ticked")
    user.reload()
    assert numbers_in(" ".join(user.table("Side by side")[0][1:])) == pytest.approx([41_000, edited], abs=50)
    user.reviews()
    scans = user.canvas("Their salinity scans")
    scans.evaluate("(plot) => Plotly.Fx.hover(plot, [{ curveNumber: 0, pointNumber: 40 }])")
    expect(scans.locator(".hoverlayer")).to_contain_text(f"{first}: oil ratio")

    user.follow("Back to History")
    user.press(f"Delete {second}")
    expect(user.button(f"Delete {second}")).to_have_count(0)
    assert api.get("formulations", search=second)["total"] == 0

    # A link outlives the record that it started from.
    user.press(f"Delete {first}")
    colleague.open("history")
    colleague.open(link)
    assert colleague.reads("Optimum salinity S*") == pytest.approx([warm], abs=50)


def test_a_damaged_link_says_so(user):
    user.open("what-if")
    user.enter("Temperature (°C)", "85")
    link = user.page.url
    assert len(link.partition("#")[2]) < 100
    for cut in (2, len("&example=blend"), 40):
        user.open(link[:-cut])
        user.sees("This link is damaged.")
    user.press("Start this page afresh")
    assert user.reads("Optimum salinity S*") == [41_000]

    # The last release put the whole state in a link.
    for view, state, label, value in [
        ("what-if", {"formulation": lab.formulation(), "salinity": 39_000}, "Salinity (ppm)", "39,000"),
        ("co2", {"carbon_number": 11, "temperature_c": 70, "pressure_mpa": 7}, "Pressure (MPa)", "7"),
    ]:
        user.open(f"{view}?state={base64.urlsafe_b64encode(json.dumps(state).encode()).decode().rstrip('=')}")
        user.reload()
        expect(user.field(label)).to_have_value(value)
