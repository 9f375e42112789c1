"""No number passes to chemicals, states or reservoirs that no scan has measured."""

import pytest
from playwright.sync_api import expect

from tests.browser import lab
from tests.support.synthetic_campaigns import REFERENCE, true_optimum

pytestmark = pytest.mark.browser

OPTIMUM, UNKNOWN = "Optimum salinity S*", "The optimum is unknown for this change"


def fit_campaign(user, name, states, without=None):
    user.open("campaign")
    user.drop(f"{name}.xlsx", lab.campaign_workbook(states, seed=7))
    user.press(f"Add {len(states)} scans")
    user.press("Fit the campaign")
    if without:
        user.sees("The sheet's recipe lacks a chemical")
        user.press(f"They had no {without}")


def state(temperature_c=55, alcohol=2.0):
    doses = REFERENCE["wt_pct"] | {"alcohol": alcohol}
    return REFERENCE | {"temperature_c": temperature_c, "wt_pct": {name: dose for name, dose in doses.items() if dose}}


def test_the_examples_numbers_do_not_pass_to_other_chemicals(new_user, api):
    user = new_user()
    user.open("what-if")
    user.enter("Surfactant 1", "Zorbex")
    user.enter("Surfactant 1", "Example sulfate")
    user.enter("Dose of surfactant 1", "0.8")
    assert user.reads(OPTIMUM)[0] > 41_000

    for label, name in {"Surfactant 1": "Zorbex", "Surfactant 2": "Quillon", "Co-solvent 1": "Solvent B"}.items():
        user.enter(label, name)
    user.enter("Measured S* (ppm)", "26,000 ppm")
    assert user.reads(OPTIMUM) == [26_000]
    expect(user.figure("Tension")).to_have_text("Unknown")
    user.enter("Formulation's name", "Only an optimum")
    user.press("Save formulation")
    model = api.get("formulations/Only an optimum")["formulation"]["model"]
    assert not any(model[name] for name in ("optimum_solubilization_ratio", "length_angstrom", "eacn_coefficient"))
    user.enter("Temperature (°C)", "90")
    user.sees(UNKNOWN)
    user.reviews()


def test_a_new_optimum_keeps_the_ratio_only_along_known_slopes(new_user, api):
    user = new_user()
    user.open("what-if")
    user.enter("Temperature (°C)", "85")
    ratio = user.reads("Optimum ratio σ*")
    user.enter("Measured S* (ppm)", "50,000")
    assert user.reads("Optimum ratio σ*") == ratio != [12]

    user.open(f"what-if?formulation={api.post('formulations', name='No slopes', formulation=lab.formulation())['id']}")
    user.enter("EACN", "14")
    user.sees("the oil that was scanned, so the optimum does not move")
    user.reviews()
    user.enter("Pressure (MPa)", "25")
    expect(user.page.locator(".note", has_text=UNKNOWN)).to_contain_text("under 25 MPa")
    user.enter("Measured S* (ppm)", "50,000")
    assert user.reads(OPTIMUM) == [50_000]
    expect(user.field("Measured σ* (mL/mL)")).to_have_value("")


def test_slopes_that_moved_together_are_not_followed(new_user):
    user = new_user()
    fit_campaign(user, "In step", [state(40 + 10 * k, 1 + 0.5 * k) for k in range(5)])
    user.reviews()
    user.follow("What if…")
    assert user.reads(OPTIMUM) == pytest.approx([true_optimum(state(40, 1))[0]], rel=0.08)
    user.enter("Dose of co-solvent 1", "3")
    user.sees(UNKNOWN)


def test_a_campaign_keeps_to_what_its_scans_show(new_user, api):
    user = new_user()
    states = [state(t, alcohol) for t in (40, 70) for alcohol in (2.0, 1.0, 0)]
    fit_campaign(user, "Apart", states, without=lab.NAMES["alcohol"])
    job = api.get(f"fits/{user.fit_id()}")
    assert [scan["wt_pct"][lab.NAMES["alcohol"]] for scan in job["request"]["scans"]] == [2, 1, 0, 2, 1, 0]
    link = user.page.url

    user.expand("The brine's analysis")
    for ion, amount in {"Sodium": "12,000", "Calcium": "1,500", "Chloride": "21,160"}.items():
        user.enter(ion, amount)
    user.press("Find slugs")
    user.sees("The optimum in this reservoir is unknown.")
    user.reviews()

    user.follow("What if…")
    # Two temperatures cannot show a bend between them.
    user.enter("Temperature (°C)", "60")
    expect(user.figure(OPTIMUM).locator("..")).to_contain_text("Outside the scans")
    user.enter("Temperature (°C)", "70")
    expect(user.figure(OPTIMUM).locator("..")).not_to_contain_text("Outside the scans")
    user.press("Save formulation")
    user.open(f"what-if?formulation={job['name']}")
    user.enter("Temperature (°C)", "140")
    expect(user.figure(OPTIMUM).locator("..")).to_contain_text("Outside the scans")

    colleague = new_user()
    colleague.open(link)
    colleague.press("Add scans to this campaign")
    colleague.field("Use Rack 2").uncheck()
    colleague.press("Fit the campaign")
    again = api.get(f"fits/{colleague.fit_id()}")
    assert again["name"] == "Apart (5 scans, without Rack 2)"
    assert again["request"]["scans"] == [scan for scan in job["request"]["scans"] if scan["name"] != "Rack 2"]
