"""Tie lines: a pasted table gives the diagram with the data on it, and parameters to copy."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.support.calls import case

pytestmark = pytest.mark.browser

TABLE = "The table, with its title and headings"
# Plotly would take the third for a tag.
NAMES = ("Raffinol", "Extractane", "<i>solute</i>")
TAU, ALPHA = np.array([[0, 2.9, 0.8], [1.8, 0, 0.4], [0.2, -0.2, 0]]), 0.2
TEMPERATURES_K = {"desktop": 303.15, "phone": 313.15}


def ln_gamma(x, tau):
    """NRTL, as Renon and Prausnitz wrote it."""
    g = np.exp(-ALPHA * tau)
    mean_tau = x @ (tau * g) / (x @ g)
    return mean_tau + (g * (tau - mean_tau) / (x @ g)) @ x


def synthetic_tie_line(solute):
    """By successive substitution."""
    one, other = np.array([0.97, 0.03, 0.0]), np.array([0.1, 0.9, 0.0])
    feed = np.array([(1 - solute) / 2, (1 - solute) / 2, solute])
    for _ in range(3000):
        k = np.exp(ln_gamma(one, TAU) - ln_gamma(other, TAU))
        shares = np.linspace(0, 1, 2001)
        share = np.interp(0, -(feed * (k - 1) / (1 + np.outer(shares, k - 1))).sum(axis=1), shares)
        one = feed / (1 + share * (k - 1))
        one, other = one / one.sum(), k * one / (k @ one)
        if np.abs(np.log(one / other) + ln_gamma(one, TAU) - ln_gamma(other, TAU)).max() < 1e-6:
            return np.round([one, other], 4)
    raise AssertionError("The synthetic tie line did not converge.")


@pytest.fixture(scope="module")
def lines():
    return np.array([synthetic_tie_line(solute) for solute in (0.02, 0.06, 0.1, 0.14, 0.18, 0.22, 0.26)])


def as_printed(title, lines):
    rows = ["\t".join(f"{fraction:.4f}" for fraction in line[:, :2].ravel()) for line in lines]
    return "\n".join([title, "raffinate\t\textract\t", "x1\tx2\tx1\tx2", *rows])


def test_from_a_pasted_table_to_parameters(user, lines):
    user.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    user.open("tie-lines")
    temperature = TEMPERATURES_K[user.screen]
    user.enter(TABLE, as_printed(f"Synthetic, {temperature} K, mole fractions", lines))
    user.sees("A question about your sheet")
    user.enter("Components", " + ".join(NAMES))
    user.press("Answer")
    user.sees("7 tie lines")
    user.reviews()
    user.field("Name of this fit").press("Enter")
    expect(user.field(TABLE)).to_be_hidden()
    user.reload()
    user.sees("7 tie lines of Raffinol")
    expect(user.field(TABLE)).to_be_hidden()

    assert user.reads("RMSD")[0] < 2e-4
    for name, tolerance in (("Measured", 1e-9), ("Fitted tie line", 1e-3)):
        trace = user.trace("The fitted diagram", name)
        drawn = np.reshape(
            [point for point, x in zip(trace["customdata"], trace["x"], strict=True) if x is not None], (-1, 2, 3)
        )
        assert np.sort(drawn[:, :, :2], axis=1) == pytest.approx(np.sort(lines[:, :, :2], axis=1), abs=tolerance)
    expect(user.canvas("The fitted diagram")).to_contain_text(NAMES[2])

    user.press("Copy for Aspen Plus")
    headings, *pairs = (line.split("\t") for line in user.page.evaluate("navigator.clipboard.readText()").split("\n"))
    copied = np.zeros((3, 3))
    for pair in (dict(zip(headings, cells, strict=True)) for cells in pairs):
        i, j = NAMES.index(pair["i"]), NAMES.index(pair["j"])
        copied[i, j], copied[j, i] = float(pair["bij"]) / temperature, float(pair["bji"]) / temperature
        assert float(pair["cij"]) == ALPHA
    for one, other in lines:
        assert np.log(one) + ln_gamma(one, copied) == pytest.approx(np.log(other) + ln_gamma(other, copied), abs=0.01)

    user.press("Try these parameters")
    assert user.reads("Liquids") == [2]
    expect(user.field("Temperature (K)")).to_have_value(str(temperature))
    user.reviews()
    user.enter("Temperature (K)", "299")
    assert len(user.page.url.partition("#")[2]) < 200
    user.reload()
    expect(user.field("Temperature (K)")).to_have_value("299")


def test_the_papers_systems(user, api):
    user.open("tie-lines")
    user.expand("Try a system")
    assert user.reads("Liquids") == [2]
    expect(user.figure("Stability")).to_have_text("Stable")
    user.choose("System", "UNIQUAC")
    expect(user.figure("Stability")).to_have_text("Metastable")
    user.reviews()
    user.press("Find the stable one")
    assert user.reads("Liquids") == [3]
    user.choose("System", "Peng-Robinson")
    preset = next(each for each in api.get("lle/presets")["items"] if each["name"] == "riazi2009_peng_robinson")
    shares = [100 * liquid["mole_fraction"] for liquid in api.post("lle/flash", **preset["example"])["phases"]]
    assert [float(row[1]) for row in user.table("Liquids")] == pytest.approx(shares, rel=1e-3)
    user.enter("oil", "0.9")
    expect(user.field("oil")).to_have_attribute("aria-invalid", "true")


def test_a_binary_is_drawn_against_temperature(user):
    measured = case("tie_line_fit/temperature_has_no_effect")[1]["observations"]
    rows = [f"{line['temperature_k']}\t{line['aqueous_phase'][0]}\t{line['oil_phase'][0]}" for line in measured]
    user.open("tie-lines")
    user.enter(TABLE, "\n".join(["Pentane (1) + sulfolane (2), mole fractions", "T/K\tx1'\tx1''", *rows]))
    user.sees("14 tie lines")
    user.press("Fit")
    assert user.reads("RMSD")[0] < 0.01
    assert set(user.trace("The fitted diagram", "Measured")["y"]) == {line["temperature_k"] for line in measured}
    expect(user.page.get_by_role("button", name="Copy for DECHEMA")).to_have_count(1)


def test_a_triangle_and_cloud_points_are_drawn_by_mass(user, api):
    request = case("liquids/three_liquids")[1]
    corners = [[0.975, 0.025, 0.0], [0.373, 0.525, 0.102], [0.018, 0.14, 0.842]]
    clouds = [{"cloud_point": liquid} for liquid in request["observations"][4]["liquids"]]
    components = [each | {"molar_mass_g_per_mol": 100 + k} for k, each in enumerate(request["components"])]
    observations = [{"liquids": corners}, *request["observations"][:3], *clouds]
    changes = {"components": components, "observations": observations, "basis": "mass", "starts": 30}
    job = api.finish(api.post("fits", **request | changes))
    user.open(f"tie-lines?fit={job['id']}")
    assert (user.reads("Triangles"), user.reads("Cloud points")) == ([1], [2])
    user.sees("In % by mass")
    drawn = user.trace("The fitted diagram", "Measured triangle")["customdata"][:3]
    assert sorted(drawn) == pytest.approx(np.array(sorted(corners)))
    assert user.trace("The fitted diagram", "Cloud point")["customdata"][0] == pytest.approx(clouds[0]["cloud_point"])
    user.press("Try these parameters")
    assert user.reads("Liquids") == [3]
