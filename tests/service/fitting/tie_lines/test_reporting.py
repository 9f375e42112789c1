"""What a tie-line fit says of its data. All values are synthetic."""

import csv
import io

import numpy as np
import pytest

from service.datasets.saved import DATASETS, DatasetEntry
from service.errors import InvalidInput
from tests.support.calls import codes
from tests.support.server import ROOT
from tests.support.synthetic import fit
from tests.support.tie_lines import NRTL, TYPE_1, fit_lines, named, request_for, ternary_lines, warned, with_noise

MASSES, VOLUMES = np.array([100.2, 92.1, 120.2]), np.array([147.0, 107.0, 95.0])
COMPONENTS = [
    each | {"molar_mass_g_per_mol": mass, "molar_volume_ml_per_mol": volume}
    for each, mass, volume in zip(named(3), MASSES.tolist(), VOLUMES.tolist(), strict=True)
]
QUICK = {"starts": 20, "model": TYPE_1}


@pytest.fixture(scope="module")
def lines(context):
    return with_noise(ternary_lines(context, TYPE_1), 0.001, np.random.default_rng(0))


def converted(lines, per_mole):
    return lines * per_mole / (lines * per_mole).sum(axis=-1, keepdims=True)


@pytest.mark.parametrize(("basis", "per_mole"), [("mass", MASSES), ("volume", VOLUMES)])
def test_data_are_fitted_on_their_own_basis_which_is_kept_for_what_papers_report(context, lines, basis, per_mole):
    given = converted(lines, per_mole)
    result = fit_lines(context, given, components=COMPONENTS, basis=basis, solvent="C", **QUICK)
    same_feeds = [
        {"liquids": liquids.tolist(), "feed": line.feed}
        for liquids, line in zip(lines, result.tie_lines.lines, strict=True)
    ]
    by_mole = fit_lines(context, lines, observations=same_feeds, solvent="C", **QUICK).tie_lines
    of_the_other = converted(np.array([line.fitted for line in by_mole.lines]), per_mole)
    assert result.tie_lines.rmsd_on_basis < np.sqrt(np.mean((of_the_other - given) ** 2))
    assert result.tie_lines.rmsd > by_mole.rmsd
    exact = converted(ternary_lines(context, TYPE_1), per_mole)
    recovered = fit_lines(context, exact, components=COMPONENTS, basis=basis, starts=30)
    assert recovered.model.tau == pytest.approx(np.array(TYPE_1["tau"]), abs=1e-4)
    fitted = converted(np.array([line.fitted for line in result.tie_lines.lines]), per_mole)
    assert result.tie_lines.rmsd_on_basis == pytest.approx(np.sqrt(np.mean((fitted - given) ** 2)))
    raffinate, extract = given[3]
    extraction = result.tie_lines.lines[3].measured_extraction
    assert extraction.distribution_coefficients == pytest.approx(extract / raffinate)
    assert extraction.selectivities[1] == pytest.approx(extract[1] * raffinate[0] / (raffinate[1] * extract[0]))
    with pytest.raises(InvalidInput, match="molar_"):
        fit_lines(context, given, basis=basis)


def test_a_share_by_mass_is_fitted_by_mass(context):
    # In 360 g of feed: 1 mol of oil and 10 of water. Half of it, the oil phase, has 0.9 mol and 1 mol.
    line = {"feed": [0.5, 0.5], "aqueous_phase": [0.1, 0.9], "oil_phase": [0.9, 0.1], "oil_phase_fraction": 0.5}
    components = [{"name": "oil", "molar_mass_g_per_mol": 180}, {"name": "water", "molar_mass_g_per_mol": 18}]
    result = fit(context, **request_for([[[1, 0]] * 2], components=components, observations=[line], basis="mass"))
    predicted = {each.series: each.predicted for each in result.residuals}
    assert (predicted["aqueous_phase.oil"], predicted["oil_phase_fraction"]) == pytest.approx((0.1, 0.5))
    assert sorted(liquid[0] for liquid in result.tie_lines.lines[0].fitted) == pytest.approx([0.1 / 9.1, 0.9 / 1.9])
    assert result.tie_lines.lines[0].feed == pytest.approx([1 / 11, 10 / 11])


def test_a_dataset_is_matched_to_the_components_by_name(context, lines):
    data = {
        "type": "tie_lines",
        "components": ["c", "a", "b"],
        "observations": request_for(lines[:, :, [2, 0, 1]])["observations"],
    }
    DATASETS.create(context.database, DatasetEntry(name="other order", data=data))
    stored = fit_lines(context, lines, observations=None, dataset_id="other order", **QUICK)
    assert stored.model.tau == pytest.approx(np.array(fit_lines(context, lines, **QUICK).model.tau))


def test_the_correlations_are_exact_for_lines_that_obey_them(context):
    # Hand's rule, with an intercept of ln 0.5 and a slope of 1.2.
    ratios = np.array([0.05, 0.1, 0.2, 0.4, 0.7])
    raffinates = [(0.98 / (1 + r), 0.98 * r / (1 + r), 0.02) for r in 0.5 * ratios**1.2]
    extracts = [(0.03, 0.97 * r / (1 + r), 0.97 / (1 + r)) for r in ratios]
    result = fit_lines(context, np.stack([raffinates, extracts], axis=1), solvent="C", starts=20)
    othmer_tobias, hand = result.tie_lines.correlations
    assert (hand.intercept, hand.slope, hand.r_squared) == pytest.approx((np.log(0.5), 1.2, 1.0))
    x, y = (np.log(1 / np.array(each) - 1) for each in ([e[2] for e in extracts], [r[0] for r in raffinates]))
    assert (othmer_tobias.slope, othmer_tobias.intercept) == pytest.approx(np.polyfit(x, y, 1))
    assert othmer_tobias.r_squared == pytest.approx(np.corrcoef(x, y)[0, 1] ** 2)


@pytest.mark.parametrize(
    ("change", "flag"),
    [((0.04, -0.04, 0), "far_from_others"), ((0, 0.012, 0), "does_not_sum"), ((0.25, -0.25, 0), "crosses_others")],
)
def test_a_line_that_cannot_be_right_is_flagged(context, lines, change, flag):
    mistyped = lines.copy()
    mistyped[4, 0] += change
    result = fit_lines(context, np.abs(mistyped), **QUICK)
    assert [line.point for line in result.tie_lines.lines if flag in line.flags] == [4]
    assert any(each.code == "suspect_line" and each.message.startswith("Tie line 5:") for each in result.warnings)


def test_sound_lines_are_not_flagged_but_a_feed_off_its_line_is(context, lines):
    assert "suspect_line" not in warned(fit_lines(context, lines, **QUICK))
    request = request_for(lines, **QUICK)
    request["observations"][2]["feed"] = [0.4, 0.2, 0.4]
    assert "feed_off_line" in fit(context, **request).tie_lines.lines[2].flags


def test_degrees_of_freedom_count_independent_readings(context, lines):
    def freedom(observations):
        result = fit_lines(context, lines, observations=observations, **QUICK)
        return result.degrees_of_freedom, result.tie_lines.degrees_of_freedom_for_errors

    # One binary line has 2 readings, and seven ternary lines have 4 each.
    plain = request_for(lines)["observations"]
    assert freedom(plain) == freedom(plain + plain[:3]) == (2 + 7 * 4 - 6, 2 + 7 * 3 - 6)
    fed = [{"liquids": line.tolist(), "feed": (0.3 * line[0] + 0.7 * line[1]).tolist()} for line in lines]
    assert freedom(fed) == (24, 24)
    # Six parameters pass exactly through two lines.
    two = fit_lines(context, lines[[2, 6]], **QUICK)
    assert two.tie_lines.rmsd < 1e-6 and "no_degrees_of_freedom" in warned(two)


def test_a_fit_is_served_as_its_diagram_and_a_comparison_as_its_ranking(api, lines):
    def fetched(job, media_type, **query):
        return api.client.get(f"/v1/fits/{job['id']}", params=query, headers={"Accept": media_type}).text

    candidates = [
        {"label": f"α {alpha}", "fit": request_for(lines, starts=20, model=NRTL | {"alpha": alpha})}
        for alpha in (0.4, 0.2)
    ]
    single = api.finish(api.post("fits", **candidates[1]["fit"]))
    assert all(
        words in fetched(single, "image/svg+xml") for words in ("Measured tie line", "Fitted tie line", "Binodal")
    )
    comparison = api.finish(api.post("fits", type="comparison", candidates=candidates, folds=2))
    assert all(words in fetched(comparison, "image/svg+xml") for words in ("1. α 0.2", "2. α 0.4"))
    assert api.post("fits", **single["request"])["id"] == single["id"]


def test_data_are_drawn_with_no_model_in_their_own_fractions(api, lines):
    request = {"components": named(3), "observations": request_for(lines)["observations"], "basis": "mass"}
    table = api.client.post("/v1/lle/diagram", json=request, headers={"Accept": "text/csv"}).text
    rows = list(csv.DictReader(io.StringIO(table)))
    assert {(row["kind"], row["basis"]) for row in rows} == {("measured_tie_line", "mass")}
    assert [float(row["liquid_2.B"]) for row in rows] == pytest.approx(lines[:, 1, 1])
    picture = api.client.post("/v1/lle/diagram", json=request, headers={"Accept": "image/svg+xml"}).text
    assert "Mass fractions" in picture and "Measured tie line" in picture and "Binodal" not in picture
    beside_a_model = api.post("lle/diagram", **request | {"components": COMPONENTS}, model=TYPE_1, temperature_k=300)
    assert beside_a_model["measured_tie_lines"][3]["liquids"] == pytest.approx(converted(lines[3], 1 / MASSES))


def test_a_tables_extract_names_the_solvent_and_a_guess_is_told(api):
    table = (ROOT / "examples/heptane_toluene_sulfolane.tsv").read_text(encoding="utf-8")
    for name, text, solvent in (
        ("as printed", table, "sulfolane"),
        ("turned round", table.replace("raffinate\t\textract", "extract\t\traffinate"), "heptane"),
    ):
        assert api.client.post(
            "/v1/datasets/import", params={"type": "tie_lines", "name": name}, content=text
        ).is_success
        result = api.fit(type="tie_lines", dataset_id=name, model=NRTL, starts=20)
        assert result["tie_lines"]["solvent"] == solvent and "solvent_assumed" not in codes(result)
    data = api.get("datasets/as printed")["data"]
    components = [{"name": name} for name in data["components"]]
    guessed = api.fit(type="tie_lines", components=components, observations=data["observations"], starts=20)
    toluene = guessed["tie_lines"]["lines"][0]["measured_extraction"]["distribution_coefficients"][1]
    assert toluene == pytest.approx(0.034 / 0.083) and "solvent_assumed" in codes(guessed)


def test_a_fitted_model_warns_away_from_its_temperature(api, lines):
    result = api.fit(**request_for(lines, **QUICK))
    at = {"components": result["components"], "model": result["model"], "feed": [0.45, 0.1, 0.45]}
    assert not api.post("lle/flash", **at, temperature_k=301)["warnings"]
    assert codes(api.post("lle/flash", **at, temperature_k=340)) == {"outside_fitted_range"}
