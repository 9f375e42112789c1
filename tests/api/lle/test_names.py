"""Liquids from names, through HTTP. The check values are from thermo 0.6.1's UNIFAC and SciPy's solvers."""

import numpy as np
import pytest

from tests.support.calls import codes

NAMES = ("water", "ethanol", "toluene")
COMPONENTS = [{"name": "water"}, {"name": "ethanol"}, {"name": "solvent", "smiles": "Cc1ccccc1"}]
UNIFAC = {"type": "unifac"}
SYSTEM = {"components": COMPONENTS, "model": UNIFAC, "temperature_k": 298.15}
# It is synthetic.
LINE = [[0.84, 0.158, 0.002], [0.012, 0.04, 0.948]]


def ln_gamma(api, **model):
    components = [{"name": name} for name in NAMES]
    request = {"components": components, "temperature_k": 323.15, "composition": [0.2, 0.3, 0.5]}
    return np.array(api.post("lle/activity", model=UNIFAC | model, **request)["ln_gamma"])


def liquids(result):
    return np.array([phase["composition"] for phase in result["phases"]])


def doubts(result):
    return {each["code"] for each in result["warnings"] if each["level"] == "doubt"}


@pytest.fixture(scope="module")
def job(api):
    job = api.finish(api.post("fits", type="tie_lines", observations=[{"liquids": LINE}], **SYSTEM))
    assert job["status"] == "succeeded", job["error"]
    return job


@pytest.fixture(scope="module")
def calibrated(job):
    return SYSTEM | {"model": job["result"]["model"], "components": job["result"]["components"]}


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        (["lle"], [1.873080, -0.007319, 0.675673]),
        (["dortmund"], [2.012669, 0.250583, 0.648173]),
        (["lyngby"], [1.704822, 0.329102, 0.672068]),
        (None, [1.947929, 0.205294, 0.664673]),
    ],
)
def test_activity_coefficients(api, tables, expected):
    assert ln_gamma(api, tables=tables) == pytest.approx(expected, abs=1e-6)


def test_a_calibration_adds_its_polynomial_whichever_way_a_pair_is_listed(api):
    rows = [("water", "ethanol", 0.1, -0.1), ("toluene", "water", 0.2, -0.05), ("ethanol", "toluene", 0.3, 0.2)]
    pairs = [dict(zip(("component_i", "component_j", "symmetric", "asymmetric"), row, strict=True)) for row in rows]
    added = ln_gamma(api, calibration={"pairs": pairs, "ternary": 0.5}) - ln_gamma(api)
    assert added == pytest.approx([0.1123, 0.1508, 0.0228], abs=1e-9)


def test_a_flash_from_names_says_what_was_matched_and_how_wrong_it_may_be(api):
    result = api.post("lle/flash", feed=[0.45, 0.1, 0.45], **SYSTEM)
    expected = np.array([[0.858516, 0.139828, 0.001656], [0.008571, 0.056963, 0.934466]])
    assert liquids(result) == pytest.approx(expected, abs=1e-6)
    assert result["phases"][0]["mole_fraction"] == pytest.approx(0.519362, abs=1e-6)
    assert [(each["matched_name"], each["cas_number"], each["source"]) for each in result["identities"]] == [
        ("water", "7732-18-5", "library"),
        ("ethanol", "64-17-5", "catalog"),
        ("toluene", "108-88-3", "smiles"),
    ]
    prediction = result["prediction"]
    assert (len(prediction["tables_used"]), prediction["tables_dropped"], doubts(result)) == (7, [], set())
    singly = [
        api.post("lle/flash", feed=[0.45, 0.1, 0.45], **SYSTEM | {"model": UNIFAC | {"tables": [table]}})
        for table in prediction["tables_used"]
    ]
    assert prediction["spread"] == pytest.approx(
        np.sqrt(np.mean([(liquids(each) - expected) ** 2 for each in singly])), rel=1e-3
    )
    assert "few_tables" in codes(singly[0])
    assert singly[0]["prediction"]["rmsd_limit_90"] > prediction["rmsd_limit_90"] > prediction["spread"]


def test_a_batch_gives_bands_only_on_request(api):
    feeds = [[0.45, 0.1, 0.45], [2.0, 0.0, 0.0], [0.05, 0.9, 0.05], [0.3, 0.62, 0.08]]
    assert not any(each.get("prediction") for each in api.post("lle/batch", feeds=feeds, **SYSTEM)["results"])
    first, bad, *_ = api.post("lle/batch", feeds=feeds, with_prediction=True, **SYSTEM)["results"]
    single = api.post("lle/flash", feed=feeds[0], **SYSTEM)
    assert bad["status"] == "invalid_feed"
    assert first["prediction"]["rmsd_limit_90"] == pytest.approx(single["prediction"]["rmsd_limit_90"])
    assert first["bubble_pressure_mpa"] == pytest.approx(single["bubble_pressure_mpa"])


def test_the_tables_disagree_somewhere_across_the_binodal(api):
    feeds = [[(1 - y) / 2, y, (1 - y) / 2] for y in np.linspace(0.3, 0.7, 21).tolist()]
    assert "tables_disagree" in codes(api.post("lle/batch", feeds=feeds, with_prediction=True, **SYSTEM))


def test_tables_that_all_see_one_liquid_promise_no_narrow_band(api):
    prediction = api.post("lle/flash", feed=[0.05, 0.9, 0.05], **SYSTEM)["prediction"]
    assert prediction["spread"] < 1e-9
    assert prediction["rmsd_limit_90"] > 0.1


def test_stability(api):
    assert api.post("lle/stability", feed=[0.45, 0.1, 0.45], **SYSTEM)["stable"] is False
    assert api.post("lle/stability", feed=[0.05, 0.9, 0.05], **SYSTEM)["stable"] is True


def test_water_and_toluene_boil_together_below_either(api):
    system = {"components": [COMPONENTS[0], COMPONENTS[2]], "model": UNIFAC, "feed": [0.5, 0.5]}
    below, above = (api.post("lle/flash", temperature_k=kelvin, **system) for kelvin in (357.58, 357.60))
    assert below["bubble_pressure_mpa"] < 0.101325 < above["bubble_pressure_mpa"]
    assert ["mixture_boils" in codes(each) for each in (below, above)] == [False, True]
    assert "band_untested" in codes(below)
    assert "mixture_boils" not in codes(api.post("lle/flash", temperature_k=400, pressure_mpa=1, **system))
    curve = api.post("lle/diagram", temperatures={"start_k": 300, "stop_k": 370, "points": 3}, **system)
    assert "mixture_boils" in codes(curve)
    assert all(gap["rmsd_limit_90"] > 0 for gap in curve["solubility"])


def test_one_line_calibrates(api, job, calibrated):
    result = job["result"]
    assert result["tie_lines"]["diagram_check"]["is_right"]
    assert doubts(result) == set()
    assert result["components"][2]["identity"]["matched_name"] == "toluene"
    found = api.post("lle/flash", feed=[0.35, 0.3, 0.35], **calibrated)
    assert liquids(found) == pytest.approx(np.array([[0.5511, 0.4234, 0.0255], [0.0171, 0.0958, 0.8871]]), abs=2e-4)
    assert "outside_fitted_range" in codes(
        api.post("lle/flash", feed=[0.35, 0.3, 0.35], **calibrated | {"temperature_k": 320})
    )


def test_a_calibration_follows_its_components_into_another_order(api, calibrated):
    one = api.post("lle/flash", feed=[0.4, 0.25, 0.35], **calibrated)
    other = api.post("lle/flash", feed=[0.35, 0.25, 0.4], **calibrated | {"components": COMPONENTS[::-1]})
    assert liquids(other)[::-1, ::-1] == pytest.approx(liquids(one))
    assert other["prediction"]["spread"] == pytest.approx(one["prediction"]["spread"])


def test_a_line_tightens_the_band(api, job, calibrated):
    def area(diagram):
        polygons = (np.array(polygon).T for polygon in diagram["band"])
        return sum(abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) for x, y, _ in polygons)

    before, after = api.post("lle/diagram", **SYSTEM), api.post("lle/diagram", **calibrated)
    for feed, most in (([0.43, 0.1, 0.47], 0.5), ([0.35, 0.3, 0.35], 1.0), ([0.1, 0.4, 0.5], 1.0)):
        was, now = (api.post("lle/flash", feed=feed, **each)["prediction"] for each in (SYSTEM, calibrated))
        assert now["rmsd_limit_90"] <= most * was["rmsd_limit_90"]
    assert 0 < area(after) < area(before) < 1
    assert area(job["result"]["tie_lines"]["diagrams"][0]) == pytest.approx(area(after), rel=1e-3)
    picture = api.client.post("/v1/lle/diagram", json=SYSTEM, headers={"Accept": "image/svg+xml"})
    assert "error band" in picture.text


def test_a_calibration_has_a_report(api, job):
    page = api.client.get(f"/v1/fits/{job['id']}", headers={"Accept": "text/html"})
    assert page.is_success
    assert "Symmetric correction A" in page.text


def test_the_export_as_nrtl_flashes_as_the_calibration_does(api, calibrated):
    written = api.post("lle/parameters", **calibrated)
    assert written["conversion_rmsd"] < 0.003
    for form, feed in (
        ({"aspen": written["aspen"]}, [0.45, 0.1, 0.45]),
        ({"dechema": written["dechema"][0]}, [0.35, 0.3, 0.35]),
    ):
        nrtl = {"type": "nrtl"} | form
        ours, theirs = (
            liquids(api.post("lle/flash", feed=feed, **calibrated | more)) for more in ({}, {"model": nrtl})
        )
        assert np.sqrt(np.mean((ours - theirs) ** 2)) < 0.005


def test_an_unknown_name_is_refused_with_the_remedy(api):
    components = [*COMPONENTS[:2], {"name": "my solvent 7"}]
    (error,) = api.refused("lle/flash", feed=[0.4, 0.2, 0.4], **SYSTEM | {"components": components})["errors"]
    assert error["field"] == "components.2.smiles"
