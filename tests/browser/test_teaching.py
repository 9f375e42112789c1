"""A lab's own record reads whole, or is taught once by pointing at it."""

import pytest
from playwright.sync_api import expect

from tests.support.foreign_records import CHEMICALS, LABS, record
from tests.support.server import ROOT
from tests.support.sheets import xlsx
from tests.support.synthetic_campaigns import TRUTH

pytestmark = pytest.mark.browser

COLUMNS = ("Tube", "Salinity", "Aqueous level", "Oil level", "Top interface", "Bottom interface", "Winsor type")
LABELS = ("Column of doses", "Oil", "Temperature", "Tube size")
MOST_WORDS = 150
RECORDS = ["lab_record", "lab_record_alkali", "lab_record_campaign", "lab_record_hard_brine", "lab_record_soap"]


def questions(user):
    return user.page.locator(".note.question")


@pytest.mark.parametrize(("name", "screen"), [*((name, "desktop") for name in RECORDS), ("lab_record", "phone")])
def test_a_lab_record_goes_from_the_drop_to_a_fit_with_no_typing(new_user, api, name, screen):
    user, is_one_scan = new_user(screen), name in RECORDS[:2]
    user.open("scan" if is_one_scan else "campaign")
    user.drop(f"{name}.xlsx", (ROOT / f"tests/data/sheets/{name}.xlsx").read_bytes())
    assert questions(user).count() <= 1
    of_the_sheet = user.page.locator(".note.warning p").all_text_contents()
    if is_one_scan:
        assert len(user.words_in_sight()) < MOST_WORDS
    user.press("Fit" if is_one_scan else "Add and fit")

    job = api.get(f"fits/{user.fit_id()}")
    formulation = job["request"]["formulation"]
    assert [each["name"] for each in formulation["surfactants"]] == ["C28-25PO-55EO carboxylate", "C20-24 IOS"]
    assert len(formulation["cosolvents"]) == 1 and formulation["oil"]["name"].endswith("crude")
    # In a campaign, `scan_warnings` points to each scan's own, which stand beside that scan's plot.
    doubts = {(each["code"], each["message"]) for each in job["result"]["warnings"] if each["level"] == "doubt"}
    codes = [code for code, _ in doubts if code != "scan_warnings"]
    assert len(codes) + sum("had not settled" not in text for text in of_the_sheet) <= 2, doubts
    if is_one_scan:
        expect(user.page.get_by_role("table", name="Your sheet")).to_be_hidden()
        assert len(user.words_in_sight()) < MOST_WORDS
    if is_one_scan and screen == "desktop":
        assert user.page.evaluate("scrollY") == 0
        expect(user.canvas("The fitted curves")).to_be_in_viewport(ratio=1)
    user.reviews()


@pytest.mark.parametrize(("language", "screen"), [("Spanish", "desktop"), ("Chinese", "phone")])
def test_a_record_is_taught_in_under_fifteen_actions_and_the_next_needs_none(new_user, api, language, screen):
    lab, user = LABS[language], new_user(screen)
    user.open("scan")
    user.actions = 0
    user.drop(f"{language} lab.xlsx", record(lab))
    for text, meaning in zip((*lab.headings, *lab.labels), (*COLUMNS, *LABELS), strict=True):
        user.point(text, meaning)
    user.press("Save the layout")
    assert user.actions < 15
    user.reviews()
    user.sees(f"Read with the layout {language} lab")

    colleague = new_user(screen)
    colleague.open("scan")
    colleague.drop("Next.xlsx", record(lab, count=14, oil="Pozo 3", celsius=70, down=1))
    colleague.sees(f"Read with the layout {language} lab")
    expect(questions(colleague)).to_have_count(0)
    colleague.press("Fit")
    assert colleague.reads("Optimum salinity S*") == pytest.approx([TRUTH["optimum_salinity"]], rel=0.03)
    assert colleague.reads("Optimum ratio σ*") == pytest.approx([TRUTH["optimum_solubilization_ratio"]], rel=0.1)
    request = api.get(f"fits/{colleague.fit_id()}")["request"]
    formulation = request["formulation"]
    assert (len(request["observations"]), formulation["temperature_c"], formulation["oil"]["name"]) == (
        14,
        70,
        "Pozo 3",
    )
    assert {
        each["name"]: each["wt_pct"] for each in formulation["surfactants"] + formulation["cosolvents"]
    } == CHEMICALS

    user.expand("Reading options")
    user.press("Delete this layout")
    assert api.get("layouts", search=language)["total"] == 0


def test_a_value_a_word_and_a_row_are_pointed_at_and_a_missing_oil_fraction_is_asked_for(user):
    rows = [["Pozo 3"], [], ["Salinity (ppm)", "Excess oil", "Microemulsion", "Excess brine", "Remarks"]]
    rows += [[30000 + 3000 * k, 0.4 - 0.02 * k, 0.3, 0.3 + 0.02 * k, "turbio" if k == 2 else None] for k in range(5)]
    user.open("scan")
    user.drop("Volumes.xlsx", xlsx({"1": rows}))
    user.sees("How much of each tube was oil?")
    user.point("Pozo 3", "This is: Oil")
    expect(user.field("Oil")).to_have_value("Pozo 3")
    user.point("turbio", "Set the tube aside")
    user.sees("4 tubes to fit.")
    user.point("row 8", "Skip the row")
    user.sees("3 tubes to fit.")
    user.reviews()
    user.reload()
    user.point("row 8", "Undo")
    user.sees("4 tubes to fit.")

    tubes = "".join(f"{celsius},{salinity},{salinity}\n" for celsius in (25, 60) for salinity in (2, 3, 4))
    user.drop("Two.csv", f"Temperature (°C),Salinity (wt%),Oil ratio\n{tubes}".encode())
    user.choose("Scan to fit", "Temperature 60 °C")
    expect(user.field("Temperature (°C)")).to_have_value("60")
