"""From scans in a hard brine, or with alkali, to a printed rack and a deck. No number is guessed, or typed twice."""

import pytest
from playwright.sync_api import expect

from tests.browser import lab
from tests.browser.user import numbers_in
from tests.support.decks import read_utchem
from tests.support.states import HARD, alkali_scan, at, scan_in
from tests.support.synthetic_campaigns import true_optimum

pytestmark = pytest.mark.browser

OPTIMUM = "Optimum salinity S*"
IONS = {"Sodium": "Na", "Calcium": "Ca", "Magnesium": "Mg", "Chloride": "Cl"}


def printed_rack(user):
    user.press("Plan the next rack")
    user.choose("Which scan", "The slug itself")
    user.page.evaluate("() => { window.print = () => {}; }")
    user.press("Print the recipe")
    return user.page.locator("#paper").text_content()


def expected_on(paper):
    return numbers_in(paper.partition("Expect the optimum near")[2])[0]


def deck_of(user, api):
    user.expand("The deck")
    user.press("Export")
    return read_utchem(api, user.download("Download utchem_phase.txt"))


def in_meq_per_ml(api, ppm):
    return api.post("brine/analysis", salinity=ppm, salinity_unit="ppm")["salinity"]["meq_per_ml"]


def test_a_hard_campaign(new_user, api, context):
    user = new_user()
    made = [scan_in(context, brine, t) for brine, t in ((None, 55), (None, 70), (HARD, 55), (HARD, 70))]
    user.open("campaign")
    user.drop("Hard.xlsx", lab.workbook_of([scan for scan, _ in made]))
    user.press("Add 4 scans")
    user.expand("A hard brine")
    for label, ion in IONS.items():
        user.enter(label, str(HARD["ions"][ion]))
    user.press("Fit the campaign")
    user.sees("Tick the scans that were made with the hard brine")
    for number in (3, 4):
        user.tick(f"Rack {number} is in the hard brine")
    user.press("Fit the campaign")
    user.sees("in NaCl brine, 50 % Well 9 crude, 55 °C")
    assert user.reads(OPTIMUM) == pytest.approx([made[0][1]], rel=0.02)

    optimum = made[2][1]
    salinity = round(optimum, -3)
    user.choose("Reservoir's brine", "That of Rack 3")
    user.enter("Salinity from (ppm)", f"{salinity:.0f}")
    user.press("Find slugs")
    slug = user.card("Slug 1")
    expect(slug).to_contain_text("in hard brine (17.4 % divalent)")
    assert user.reads(OPTIMUM, slug) == pytest.approx([optimum], rel=0.02)
    assert user.reads("Drive salinity", slug) < user.reads("Type III range", slug)[:1]

    paper = printed_rack(user)
    assert "g of CaCl2" in paper and "g of MgCl2" in paper
    assert expected_on(paper) == pytest.approx(optimum, rel=0.02)
    deck = deck_of(user, api)
    assert deck["salinity"] == pytest.approx(in_meq_per_ml(api, salinity), rel=1e-3)
    flash = api.post("microemulsion/flash", **{name: deck[name] for name in ("formulation", "salinity", "exchange")})
    assert flash["winsor_type"] == "III" and deck["exchange"]["calcium_meq_per_ml"] > 0

    user.sees("The tension is within a factor of")
    user.reviews()

    fit_id = user.fit_id()
    user.expand("The slug")
    user.follow("What if, with this slug")
    assert user.reads(OPTIMUM) == pytest.approx([optimum], rel=0.02)
    user.enter("Formulation's name", "A hard slug")
    user.press("Save formulation")
    saved = api.get("formulations/A hard slug")
    assert (saved["fit_id"], saved["formulation"]["brine"]["ions"]) == (fit_id, HARD["ions"])

    assert api.client.delete(f"/v1/fits/{fit_id}").status_code == 204
    user.open(f"what-if?formulation={saved['id']}")
    assert user.reads(OPTIMUM) == pytest.approx([optimum], rel=0.02)
    user.press("Save changes")
    user.enter("Formulation's name", "A slug with no fit")
    user.press("Save as new")
    assert [api.get(f"formulations/{name}")["fit_id"] for name in (saved["id"], "A slug with no fit")] == [fit_id, None]
    assert api.get("formulations/A hard slug")["version"] == 2


def test_a_soap_campaign(new_user, api):
    def truth(oil_fraction):
        return true_optimum(at(oil_fraction=oil_fraction, acid_number=2.0))[0]

    user = new_user()
    user.open("campaign")
    user.drop("Soap.xlsx", lab.workbook_of([alkali_scan(oil) for oil in (0.1, 0.2, 0.35, 0.5)], "Na2CO3 (ppm)"))
    user.press("Add 4 scans")
    user.expand("A live or acidic crude")
    user.enter("Acid number (mg KOH/g)", "2")
    user.enter("Density (g/mL)", "0.87")
    user.press("Fit the campaign")
    user.sees("in Na2CO3 brine, 10 % Well 9 crude and its soap")
    assert user.reads(OPTIMUM) == pytest.approx([truth(0.1)], rel=0.02)
    assert any("S*, without soap" in row[0] for row in parameters_of(user))

    salinity = round(truth(0.3), -2)
    user.enter("Salinity from (ppm)", f"{salinity:.0f}")
    user.press("Find slugs")
    user.sees("with 10 % to 50 % oil")
    assert user.reads("Chance of success")[0] < 50
    user.expand("The reservoir")
    user.enter("Oil fraction from", "0.28")
    user.enter("Oil fraction to", "0.32")
    slug = user.card("Slug 1")
    expect(slug).to_contain_text("30 % Well 9 crude and its soap")
    assert user.reads("Chance of success")[0] > 50
    assert user.reads(OPTIMUM, slug) == pytest.approx([truth(0.3)], rel=0.02)

    paper = printed_rack(user)
    assert "g of Na2CO3" in paper and "NaCl" not in paper
    assert expected_on(paper) == pytest.approx(truth(0.3), rel=0.02)
    deck = deck_of(user, api)
    assert deck["salinity"] == pytest.approx(in_meq_per_ml(api, salinity), rel=1e-3)
    model = deck["formulation"]["model"]
    assert model["lower_salinity"] < deck["salinity"] < model["upper_salinity"]
    user.reviews()


def parameters_of(user):
    user.expand("The slopes and other parameters")
    return user.table("Parameters")
