"""My scan: a workbook, names and doses give the curves, S* and σ*."""

import pytest
from playwright.sync_api import expect

from tests.browser import lab
from tests.support.synthetic_campaigns import TRUTH

pytestmark = pytest.mark.browser


def name_the_chemicals(user):
    rows = [("surfactant 1", "sulfate", "1"), ("surfactant 2", "sulfonate", "0,5"), ("co-solvent 1", "alcohol", "2")]
    for row, chemical, dose in rows:
        user.enter(row.capitalize(), lab.NAMES[chemical])
        user.enter(f"Dose of {row}", dose)


def test_from_a_workbook_to_the_optimum_in_ten_actions(user, api):
    user.open("")
    user.actions = 0
    user.drop(f"Rack on a {user.screen}.xlsx", lab.scan_workbook(lab.SEEDS[user.screen]))
    expect(user.page.locator("td.is-asked")).to_contain_text(["Salinity"])
    user.reviews()
    user.press("ppm")
    name_the_chemicals(user)
    user.enter("Oil", lab.CRUDE)
    user.press("Fit")
    assert user.actions <= 10

    job = api.get(f"fits/{user.fit_id()}")
    for label, name in [
        ("Optimum salinity S*", "optimum_salinity"),
        ("Optimum ratio σ*", "optimum_solubilization_ratio"),
    ]:
        assert user.reads(label) == pytest.approx([TRUTH[name]], rel=0.05)
        assert user.interval(label) == pytest.approx(job["result"]["parameters"][name]["interval"], rel=0.005)
    assert job["name"] == f"Rack on a {user.screen}"
    assert [each["wt_pct"] for each in job["request"]["formulation"]["surfactants"]] == [1, 0.5]
    assert job["request"]["formulation"]["temperature_c"] == 55

    readings = user.trace("The fitted curves", "Oil ratio")
    assert readings["y"] == [tube["oil_ratio"] for tube in job["request"]["observations"] if tube["oil_ratio"]]
    assert readings["text"][0] == "Tube 1"
    assert user.trace("The fitted curves", "Oil ratio, fitted")["y"] == job["result"]["bands"][0]["predicted"]

    user.expand("Details")
    user.reviews()
    crossing = job["result"]["crossing"]
    assert user.interval("S* where the curves cross") == pytest.approx(crossing["salinity"]["interval"], rel=0.005)
    assert user.trace("The fitted curves", "Crossing")["y"] == [crossing["solubilization_ratio"]["value"]]

    estimates = user.page.get_by_role("list", name="Estimates").get_by_role("listitem")
    expect(estimates).to_contain_text(list(lab.NAMES.values()))
    expect(estimates.first).to_contain_text("Head area 60 Å²")
    expect(user.figure("Length L")).to_contain_text("rests on estimates")
    user.expand(f"Rack on a {user.screen}.xlsx · 12 tubes · 1 set aside")
    sheet = user.page.get_by_role("table", name="Your sheet")
    expect(sheet.locator(".is-condition")).to_contain_text("55 °C")
    expect(sheet.locator(".is-set_aside").last).to_have_text("gel")

    user.follow("What if")
    assert user.reads("Optimum salinity S*") == pytest.approx(
        [job["result"]["parameters"]["optimum_salinity"]["value"]], abs=50
    )


def test_the_report_is_linked_and_printed(user, server):
    lab.bring_a_scan(user, "For the report.xlsx", seed=10 + lab.SEEDS[user.screen])
    name_the_chemicals(user)
    user.press("Fit")
    with user.page.expect_popup() as opened:
        user.page.get_by_role("link", name="Open the report").click()
    expect(opened.value.get_by_text("For the report.xlsx").first).to_be_visible()
    user.expand("Print or save")
    user.reviews()
    assert (
        user.download("Download the report")
        == server.client.get(f"/v1/fits/{user.fit_id()}", headers={"Accept": "text/html"}).text
    )

    # The frame's own print() is replaced just before the page calls it.
    user.page.evaluate("""document.addEventListener("load", ({ target: { contentWindow: frame } }) => {
        if (frame) frame.print = () => (window.printed = frame.document.body.textContent);
    }, true)""")
    user.press("Print the report")
    assert lab.NAMES["sulfate"] in user.page.wait_for_function("() => window.printed", polling=50).json_value()
    appendix = "document.querySelector('iframe.report').contentDocument.getElementById('appendix')"
    assert not user.page.evaluate(f"{appendix}.open")
    user.press("Print with appendix")
    user.page.wait_for_function(f"() => {appendix}?.open", polling=50)


def test_mistakes_are_named_in_place_and_an_old_result_says_so(user):
    user.open("scan")
    user.press("Fit")
    user.sees("Drop your scan here first.")
    user.drop("Mistakes.xlsx", lab.scan_workbook(seed=4))
    expect(user.page.get_by_role("alert")).to_have_count(0)
    user.press("Fit")
    user.sees("Answer the question about your sheet first.")
    user.press("ppm")
    user.enter("Surfactant 2", lab.NAMES["sulfate"])
    user.enter("Dose of surfactant 2", "one")
    user.press("Fit")
    expect(user.field("Dose of surfactant 1")).to_have_accessible_description("“one” is not a number.")
    user.reviews()
    user.field("Dose of surfactant 1").fill("1")
    expect(user.page.locator(".error")).to_have_count(0)
    user.submit("Dose of surfactant 1", "1.5")
    expect(user.page.locator(".error")).to_have_count(0)
    user.sees("1.5 wt% C18-7PO-sulfate in NaCl brine, 50 % oil")
    ratio = user.reads("Optimum ratio σ*")

    user.expand("Mistakes.xlsx")
    user.expand("Reading options")
    user.tick("Keep tubes with a gel or emulsion")
    user.sees("13 tubes to fit.")
    user.sees("The result below is for what you entered before.")
    user.reload()
    user.sees("13 tubes to fit.")
    user.sees("The result below is for what you entered before.")
    assert user.reads("Optimum ratio σ*") == ratio
    user.reviews()


def test_a_doubt_stands_once_at_its_figure_and_its_button_settles_it(user, api):
    user.open("scan")
    user.drop("Misread.xlsx", lab.scan_workbook(20 + lab.SEEDS[user.screen], first_number=101, misread=106))
    user.press("ppm")
    name_the_chemicals(user)
    user.press("Fit")
    assumed = user.page.locator(".doubt", has_text="The oil fraction was assumed")
    expect(assumed).to_have_count(1)
    expect(user.figure("Optimum ratio σ*").locator("..")).to_contain_text("The oil fraction was assumed")
    user.expand("Not every tube was fitted")
    user.sees("Tube 106, at 40,500 ppm, lies far off")
    user.expand("Each tube")
    assert [row[0] for row in user.table("Tubes") if "Left out" in row[-1]] == ["106"]
    assert user.trace("The fitted curves", "Oil ratio")["text"][5] == "Tube 106, an outlier"
    user.reviews()

    user.press("Fit every tube")
    assert api.get(f"fits/{user.fit_id()}")["request"]["keep_bad_tubes"]
    expect(user.button("Fit every tube")).to_have_count(0)
    user.press("Enter it")
    expect(user.field("Oil fraction")).to_be_focused()
    user.submit("Oil fraction", "0.4")
    user.sees("in NaCl brine, 40 % oil")
    expect(assumed).to_have_count(0)


def test_a_catalog_import_asks_in_place(user, api):
    name = f"Petro {user.screen}"
    user.open("catalog")
    user.expand("Import a sheet")
    user.drop("supplier.csv", f"Name;Molar mass (kg)\n{name};412,5\n".encode())
    user.sees("A question about your sheet")
    assert api.get("surfactants", search=name)["total"] == 0
    user.reviews()
    user.press("g/mol")
    user.sees("1 added, 0 changed, 0 unchanged.")
    assert api.get(f"surfactants/{name}")["molar_mass_g_per_mol"] == 412.5
    expect(user.page.get_by_role("table", name="Surfactants").get_by_role("row", name=name)).to_contain_text("412.5")


def test_hands_model_is_fitted_and_holds_only_for_its_recipe(user):
    lab.bring_a_scan(user, "For Hand.xlsx", seed=5)
    name_the_chemicals(user)
    user.expand("Fit options")
    user.choose("Model", "Hand")
    user.press("Fit")
    lower, upper = user.reads("Type III range")
    assert lower < TRUTH["optimum_salinity"] < upper
    user.reviews()
    user.follow("What if…")
    assert user.reads("Type III range") == [lower, upper]
    user.sees("The fit left these unknown")
    user.enter("Dose of co-solvent 1", "3")
    user.sees("The optimum is unknown for this change")
    user.press("Save formulation")
    user.sees("Hand's parameters are for another recipe.")


def test_what_the_tubes_do_not_determine_stays_unknown(user, api):
    user.open("scan")
    user.drop("Types.csv", b"NaCl (wt%),Type\n1,I\n2,I\n3,III\n3.5,III\n4,III\n5,II\n6,II\n")
    name_the_chemicals(user)
    user.press("Fit")
    assert 3 < user.reads("Optimum salinity S*")[0] < 4
    expect(user.figure("Optimum ratio σ*").locator("b")).to_have_text("Unknown")
    user.reviews()
    user.expand("Print or save")
    user.submit("Formulation's name", f"Types, as fitted on a {user.screen}")
    user.sees("Saved as")
    user.field("Formulation's name").fill("Another name")
    expect(user.page.get_by_text("Saved as")).to_have_count(0)
    user.follow("What if…")
    assert 3 < user.reads("Optimum salinity S*")[0] < 4
    expect(user.figure("Tension")).to_have_text("Unknown")
    expect(user.page.get_by_text("Export a deck")).to_be_hidden()
    user.enter("Formulation's name", f"Types on a {user.screen}")
    user.press("Save formulation")
    saved = api.get(f"formulations/Types on a {user.screen}")
    assert saved["formulation"]["model"]["optimum_solubilization_ratio"] is None
    user.open(f"history?compare={saved['id']},Mu 2017 formulation 1")
    assert user.table("Side by side")[1][1:] == ["Unknown", "12"]
