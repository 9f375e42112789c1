"""What if: the optimum follows a change, or the page says that it is unknown and which scan would tell."""

import json
import subprocess

import pytest
from playwright.sync_api import expect

from tests.browser import lab
from tests.browser.user import numbers_in
from tests.support.synthetic_campaigns import true_optimum

pytestmark = pytest.mark.browser

OPTIMUM, UNKNOWN = "Optimum salinity S*", "The optimum is unknown for this change"


def open_saved(user, api, name, formulation):
    record = api.post("formulations", name=f"{name} on a {user.screen}", formulation=formulation)
    user.open(f"what-if?formulation={record['id']}")


def shown_flash(user):
    """The server's answer to the request that the page shows as curl."""
    command = user.page.locator("pre.curl").first.text_content().split("\n\n")[0]
    return json.loads(subprocess.run(["bash", "-c", command], capture_output=True, check=True).stdout)


def assert_one_type_iii_range(user):
    limits = list(shown_flash(user)["type_iii_range"].values())
    assert user.reads("Type III range") == pytest.approx(limits, rel=0.005)
    band = next(shape for shape in user.layout("Salinity scan")["shapes"] if shape["name"] == "Type III")
    assert [band["x0"], band["x1"]] == pytest.approx(limits)
    for picture in ("Fish diagram", "Activity map"):
        assert user.trace(picture, "Type III")["y"] == pytest.approx(limits)
    # The curves come from another request than the band, and both ratios can be read only inside it.
    oil, water = (user.trace("Salinity scan", f"{liquid} ratio") for liquid in ("Oil", "Water"))
    for salinity, *ratios in zip(oil["x"], oil["y"], water["y"], strict=True):
        assert (None not in ratios) == (limits[0] < salinity < limits[1])


def test_the_optimum_follows_each_change(user, api):
    open_saved(user, api, "With slopes", lab.formulation_with_slopes())
    state = {"wt_pct": {}}
    for label, text, change in [
        ("Dose of surfactant 2", "0.8", {"wt_pct": {"sulfonate": 0.8}}),
        ("Dose of co-solvent 1", "3", {"wt_pct": {"sulfonate": 0.8, "alcohol": 3}}),
        ("Temperature (°C)", "80", {"temperature_c": 80}),
        ("Oil", "n-octane", {"eacn": 8}),
    ]:
        user.enter(label, text)
        state |= change
        assert user.reads(OPTIMUM) == pytest.approx([true_optimum(state)[0]], abs=50)
    assert_one_type_iii_range(user)

    user.field("Salinity (ppm)").fill("38,000")
    user.field("Salinity (ppm)").press("Enter")
    user.wait()
    flash = shown_flash(user)
    assert flash["effective_salinity"] == 38_000
    volumes = [100 * phase["volume_fraction"] for phase in flash["phases"]]
    assert numbers_in(user.page.get_by_role("img", name="Pipette").get_attribute("aria-label")) == pytest.approx(
        volumes, rel=0.005
    )
    before = user.trace("Ternary diagram", "Binodal")
    highest = max(filter(None, before["y"]))
    assert highest < user.layout("Ternary diagram")["yaxis"]["range"][1] < 2.5 * highest
    user.tick("The whole triangle")
    assert user.layout("Ternary diagram")["yaxis"]["range"][1] > 1
    user.field("Move salinity").press("End")
    user.wait()
    expect(user.figure("Winsor type")).to_contain_text("II")
    assert shown_flash(user)["winsor_type"] == "II"
    assert user.trace("Ternary diagram", "Binodal") != before

    user.choose("Salinity unit", "Salinity in mg/L")
    optimum = api.post("brine/analysis", salinity=flash["optimum_salinity"], salinity_unit="ppm")["salinity"]
    assert user.reads(OPTIMUM) == pytest.approx([optimum["mg_per_l"]], abs=51)
    user.enter("Salinity (mg/L)", f"{optimum['mg_per_l']:.1f}")
    assert shown_flash(user)["hld"] == pytest.approx(0, abs=1e-4)


def test_a_change_that_no_scan_has_measured_is_unknown(user, api):
    open_saved(user, api, "One scan", lab.formulation())
    for label, text, scan in [
        ("Dose of surfactant 2", "0.8", "0.8 wt% sulfonate"),
        ("Dose of co-solvent 1", "3", "3 wt% alcohol"),
        ("Temperature (°C)", "80", "at 80 °C"),
        ("Oil", "Well 10 crude", "with Well 10 crude"),
        ("Surfactant 1", "AOT", "1 wt% AOT"),
        ("Calcium", "900", "in hard brine"),
    ]:
        if label == "Calcium":
            user.expand("The brine's analysis")
            user.enter("Chloride", "24,000")
        user.enter(label, text)
        expect(user.page.locator(".note", has_text=UNKNOWN)).to_contain_text(scan)
        expect(user.figure(OPTIMUM)).to_be_hidden()
        expect(user.canvas("Salinity scan")).to_have_count(0)
        expect(user.page.get_by_text("Export a deck")).to_be_hidden()
        user.choose("Model", "Hand")
        user.sees("can be matched only to a known optimum")
        user.press("Undo my changes")
        assert user.reads(OPTIMUM) == [41_000]


def test_every_control_works_on_the_opening_example(user):
    user.open("what-if")
    targets = user.field("Reach the optimum by changing").locator("option").all_inner_texts()
    assert len(targets) == 7
    for number, target in enumerate(reversed(targets)):
        user.enter("Salinity (ppm)", str(43_000 + 1000 * number))
        user.choose("Reach the optimum by changing", target)
        user.press("Solve")
        user.sees("The optimum is at")
        user.wait()
        assert shown_flash(user)["hld"] == pytest.approx(0, abs=1e-4), target
    user.press("Back to how it was opened")

    user.expand("The brine's analysis")
    for ion, amount in {"Sodium": "12,000", "Calcium": "1,500", "Chloride": "21,160"}.items():
        user.enter(ion, amount)
    assert user.reads("Hardness") == pytest.approx([1500 / 20.04], rel=0.005)
    assert user.reads(OPTIMUM)[0] < 40_000
    assert_one_type_iii_range(user)
    in_hard_brine = user.reads(OPTIMUM)
    user.enter("Salinity (ppm)", "38,000")
    assert user.reads(OPTIMUM) == in_hard_brine
    assert user.reads("Hardness")[0] > 1.05 * 1500 / 20.04
    user.sees("For hard brine (12.5 % divalent)")
    user.press("Use its own salinity")
    assert user.reads("Hardness") == pytest.approx([1500 / 20.04], rel=0.005)
    user.press("Back to how it was opened")

    for model in ("HLD-NAC with Khorsandi-Johns lobes", "Hand"):
        user.choose("Model", model)
        expect(user.field("Type I lobe C1" if "lobes" in model else "Lower limit (ppm)")).not_to_have_value("")
        user.wait()
        assert user.reads(OPTIMUM) == pytest.approx([41_000], rel=0.03)
    user.choose("Model", "HLD-NAC")
    user.expand("Export a deck")
    for simulator in user.field("Simulator").locator("option").all_inner_texts():
        user.choose("Simulator", simulator)
        user.press("Export")
        expect(user.page.get_by_label("The deck")).not_to_be_empty()
    expect(user.page.locator(".error")).to_have_count(0)
    user.reviews()


def test_a_late_reply_never_wins_and_an_old_picture_is_marked(user):
    held = []
    user.open("what-if")
    pictures = user.page.locator(".columns", has=user.card("Ternary diagram")).last
    user.page.route("**/microemulsion/diagram", lambda route: held.append(route), times=1)
    with user.page.expect_request("**/microemulsion/diagram"):
        user.field("Move salinity").press("End")
    user.field("Move salinity").press("Home")
    expect(pictures).to_have_attribute("data-status", "updating")
    held[0].continue_()
    user.wait()
    expect(user.figure("Winsor type").locator("b")).to_have_text("I")
    expect(pictures).to_have_attribute("data-status", "current")

    user.enter("Length L (Å)", "-3")
    expect(user.field("Length L (Å)")).to_have_attribute("aria-invalid", "true")
    expect(pictures).to_have_attribute("data-status", "outdated")
    assert "_" not in user.page.get_by_role("alert").inner_text()


def test_plots_have_hover_values_zoom_and_help(new_user):
    user = new_user()
    user.open("what-if")
    user.button("About Fish diagram").hover()
    expect(user.page.get_by_role("tooltip")).to_contain_text("the fish's body")
    scan = user.canvas("Salinity scan")
    scan.scroll_into_view_if_needed()
    scan.hover(position={"x": 250, "y": 100}, force=True)
    expect(scan.locator(".hoverlayer")).to_contain_text("Oil ratio")
    start, stop = user.layout("Salinity scan")["xaxis"]["range"]
    box = scan.bounding_box()
    user.page.mouse.down()
    user.page.mouse.move(box["x"] + 330, box["y"] + 150, steps=3)
    user.page.mouse.up()
    user.field("Move salinity").press("ArrowLeft")
    user.wait()
    low, high = user.layout("Salinity scan")["xaxis"]["range"]
    assert start < low < high < stop
