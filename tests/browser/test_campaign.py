"""A campaign: from scans to the one that disagrees, a slug, the next rack and a deck."""

import re
from io import BytesIO

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from tests.browser import lab
from tests.browser.user import numbers_in
from tests.support.synthetic_campaigns import true_optimum

pytestmark = pytest.mark.browser


def test_from_scans_to_a_slug_its_next_rack_and_its_deck(user, api):
    seed = lab.SEEDS[user.screen]
    states = lab.campaign_states(seed, 14)
    user.open("campaign")
    user.drop(f"Spring on a {user.screen}.xlsx", lab.campaign_workbook(states[:12], seed, mistaken=5))
    user.press("Add 12 scans")
    user.reviews()
    # These are named Rack 1 and Rack 2 as well.
    user.drop(f"Autumn on a {user.screen}.xlsx", lab.campaign_workbook(states[12:], seed + 10))
    user.press("Add 2 scans")
    expect(user.field("Co-solvent 1")).to_have_value(lab.NAMES["alcohol"])
    user.submit("Temperature of Rack 1", f"{states[0]['temperature_c']:g}")
    expect(user.page.get_by_role("table", name="Scans", exact=True)).to_be_hidden()
    doubt = user.page.get_by_text(re.compile("Rack 5.* from what the others predict"))
    expect(doubt).to_have_count(1)
    expect(user.figure("Error on a scan left out").locator("..")).to_contain_text("Fit again without Rack 5")
    user.reviews()
    assert user.trace("Measured against predicted optimum", "Disagrees")["text"] == ["Rack 5"]
    user.press("Fit again without Rack 5")
    expect(user.card("The scans").locator("summary").first).to_contain_text(re.compile("13 scans .* without Rack 5"))
    expect(doubt).to_have_count(0)
    if user.screen == "desktop":
        expect(user.canvas("Measured against predicted optimum")).to_be_in_viewport(ratio=0.99)
    assert user.reads("Optimum salinity S*") == pytest.approx([true_optimum(states[0])[0]], rel=0.06)

    user.expand("Each scan")
    user.choose("Scan", "Rack 2")
    assert user.trace("One scan and the model", "Oil ratio")["text"][0] == "Tube 201"

    user.press("Find slugs")
    expect(user.field("Salinity from (ppm)")).to_have_attribute("aria-invalid", "true")
    user.enter("Salinity from (ppm)", "50,000")
    expect(user.page.get_by_role("alert")).to_have_count(0)
    user.enter("Salinity to (ppm)", "53,000")
    user.choose("Reservoir's oil", lab.CRUDE)
    user.submit("Temperature from (°C)", "70")
    user.sees(f"{lab.CRUDE}, 50,000 to 53,000 ppm, 70 °C")
    expect(user.button("Find slugs")).to_be_hidden()
    expect(user.canvas("Measured against predicted optimum")).to_be_hidden()
    user.reviews()
    job = f"fits/{user.fit_id()}"
    reservoir = {"oil": {"name": lab.CRUDE}, "salinity_range": [50_000, 53_000], "temperature_range_c": [70]}
    slugs = api.post(f"{job}/design", **reservoir, target_ift_mn_per_m=0.01)["slugs"]
    assert [[float(dose) for dose in row[3:]] for row in user.table("Slugs")] == [
        list(each["wt_pct"].values()) for each in slugs
    ]
    # Not the likeliest, which is chosen at first, unless no cheaper slug comes within a step of its chance.
    number = max(len(slugs) - 1, 1)
    slug = slugs[number - 1]
    user.tick(f"Slug {number}")
    user.reload()
    doses = {role: slug["wt_pct"][name] for role, name in lab.NAMES.items()}
    truth, _ = true_optimum({"wt_pct": doses, "temperature_c": 70, "eacn": lab.CRUDE_EACN})
    lower, upper = user.interval("Optimum salinity S*", user.card(f"Slug {number}"))
    assert lower < truth < upper

    user.press("Plan the next rack")
    user.sees(
        re.compile(rf"Slug {number}, with a chance of {slug['chance_pct']} %: .* in NaCl brine, \d+ % {lab.CRUDE}")
    )
    user.expand("What is on your shelf")
    user.submit("Stock brine's salinity (ppm)", "200,000")
    wanted = {"oil": {"name": lab.CRUDE}, "temperature_c": 70, "wt_pct": slug["wt_pct"]}
    planned = api.post(f"{job}/plan_scans", reservoir=wanted)["scans"][0]
    tubes = {name: planned[name] for name in ("formulation", "salinities")}
    rack = api.post("microemulsion/rack", **tubes, stock_salinity=200_000)
    for row, tube in zip(user.table("The rack"), rack["tubes"], strict=True):
        amounts = [tube["salinity"], *(each["ml"] for each in tube["additions"]), tube["oil_ml"]]
        assert numbers_in(" ".join(row))[1:] == pytest.approx(amounts, abs=0.00051)
    user.page.evaluate("() => { window.print = () => {}; }")
    user.press("Print the recipe")
    user.page.emulate_media(media="print")
    expect(user.page.locator("main")).to_be_hidden()
    sulfate = planned["formulation"]["surfactants"][0]
    expect(user.page.locator("#paper")).to_contain_text(f"{4 * sulfate['wt_pct']:.4g} g of {sulfate['name']}")
    user.page.emulate_media(media="screen")

    user.expand("The deck")
    user.press("Export")
    user.reviews()
    waters = {"salinity": 51_500, "drive_salinity": min(slug["drive_salinity"], 51_500)}
    deck = api.post("microemulsion/export", formulation=slug["formulation"], **waters, format="utchem")
    assert user.download(f"Download {deck['file_name']}") == deck["text"]
    user.enter("Drive salinity (ppm)", "30,000")
    user.press("Export")
    waters["drive_salinity"] = 30_000
    deck = api.post("microemulsion/export", formulation=slug["formulation"], **waters, format="utchem")
    assert user.download(f"Download {deck['file_name']}") == deck["text"]


def test_fitted_scans_are_gathered_into_a_campaign(user, api):
    names = [f"Single {number} on a {user.screen}" for number in (1, 2)]
    for number, dose in enumerate(["1.5", "2"]):
        lab.bring_a_scan(user, f"{names[number]}.xlsx", seed=19 + 2 * lab.SEEDS[user.screen] + number)
        user.enter("Surfactant 1", lab.NAMES["sulfate"])
        user.enter("Dose of surfactant 1", dose)
        user.press("Fit")
        user.follow("Add to a campaign")
    user.press("Fit the campaign")
    user.reviews()
    scans = api.get(f"fits/{user.fit_id()}")["request"]["scans"]
    assert [(scan["name"], scan["temperature_c"], *scan["wt_pct"].values()) for scan in scans] == [
        (names[0], 55, 1.5),
        (names[1], 55, 2),
    ]


def test_a_scan_that_was_fitted_alone_is_not_added_again_with_its_workbook(new_user, api):
    user, workbook = new_user(), lab.campaign_workbook(lab.campaign_states(31, 3), seed=31)
    user.open("scan")
    user.drop("Three racks.xlsx", workbook)
    user.choose("Scan to fit", "Rack 2")
    user.press("Fit")
    user.follow("Add to a campaign")
    user.drop("Three racks.xlsx", workbook)
    user.press("Add and fit")
    job = api.get(f"fits/{user.fit_id()}")
    assert job["name"] == "Three racks (3 scans)"
    assert [scan["name"] for scan in job["request"]["scans"]] == ["Rack 2", "Rack 1", "Rack 3"]


def test_a_corrected_workbook_replaces_its_scans_and_a_dose_range_needs_one_end(new_user, api):
    user, states = new_user(), lab.campaign_states(37, 5)
    book = load_workbook(BytesIO(first := lab.campaign_workbook(states, seed=37)))
    for cell in book["Rack 2"]["B"][6:]:
        cell.value *= 1.05
    book["Rack 3"]["C7"].value *= 1.1
    book["Rack 4"]["B2"] = 47
    book.save(corrected := BytesIO())
    user.open("campaign")
    user.drop("Corrected.xlsx", first)
    user.press("Add 5 scans")
    user.enter("Temperature of Rack 3", "58")
    user.drop("Corrected.xlsx", corrected.getvalue())
    user.press("Add 5 scans")
    user.sees("This sheet replaced the earlier readings of 5 scans")
    user.press("Fit the campaign")
    scans = api.get(f"fits/{user.fit_id()}")["request"]["scans"]
    assert [scan["name"] for scan in scans] == [f"Rack {number}" for number in range(1, 6)]
    assert [scan["temperature_c"] for scan in scans[2:4]] == [58, 47]
    assert scans[1]["observations"][0]["salinity"] == pytest.approx(book["Rack 2"]["B7"].value)
    assert scans[2]["observations"][0]["oil_ratio"] == pytest.approx(book["Rack 3"]["C7"].value)

    doses = sorted(state["wt_pct"]["alcohol"] for state in states)
    user.enter("Salinity from (ppm)", "40,000")
    user.expand("Prices and doses")
    user.submit(f"Least dose of {lab.NAMES['alcohol']}", f"{doses[2]:g}")
    assert all(doses[2] - 0.005 <= float(row[-1]) <= doses[-1] + 0.005 for row in user.table("Slugs"))


def test_scans_of_two_ovens_whose_readings_coincide_are_both_kept(new_user):
    user = new_user()
    user.open("campaign")
    for celsius in (60, 62):
        (state,) = lab.campaign_states(41, 1)
        book = load_workbook(BytesIO(lab.campaign_workbook([state], seed=41)))
        book.active["B2"] = celsius
        book.save(content := BytesIO())
        user.drop(f"Oven at {celsius}.xlsx", content.getvalue())
        user.press("Add 1 scan")
    assert len(user.table("Scans")) == 2
    user.enter("Oil fraction", "0.3")
    expect(user.field("Oil fraction of Oven at 60")).to_have_attribute("placeholder", "0.3")
