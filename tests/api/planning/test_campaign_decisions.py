"""From a synthetic campaign to predictions, slugs and the next scans, through HTTP."""

from itertools import pairwise

import numpy as np
import pytest

from tests.support import synthetic_campaigns as synthetic
from tests.support.calls import codes, messages
from tests.support.campaign_trials import LAB, RESERVOIR, SLUG, true_chance

STATE = {"wt_pct": {"sulfate": 1.2, "sulfonate": 0.4, "alcohol": 1.0}, "temperature_c": 70, "eacn": 11}


@pytest.fixture(scope="module")
def job(api):
    """Half the scans are stored, in another unit, and the rest are inline."""
    request = synthetic.campaign(1)
    stored = [
        scan
        | {"aqueous_stability_salinity": scan["aqueous_stability_salinity"] / 1e4}
        | {"observations": [tube | {"salinity": tube["salinity"] / 1e4} for tube in scan["observations"]]}
        for scan in request["scans"][7:]
    ]
    api.post("datasets", name="later scans", data={"type": "campaign", "salinity_unit": "wt_pct", "scans": stored})
    job = api.finish(api.post("fits", **request | {"scans": request["scans"][:7], "dataset_id": "later scans"}))
    assert len(job["result"]["campaign"]["scans"]) == 14
    return f"fits/{job['id']}"


def test_a_prediction_is_near_the_truth_and_is_its_formulations_flash(api, job):
    found = api.post(f"{job}/predict", **STATE, salinities=[30000, 42000])
    optimum, ratio = found["optimum_salinity"], found["optimum_solubilization_ratio"]
    assert (optimum["value"], ratio["value"]) == pytest.approx(synthetic.true_optimum(STATE), rel=0.05)
    assert optimum["interval"][0] < optimum["model_interval"][0] < optimum["value"]
    flash = api.post("microemulsion/flash", formulation=found["formulation"], salinity=42000)
    far, near = found["at_salinities"]
    assert flash["optimum_salinity"] == pytest.approx(optimum["value"], rel=1e-9)
    assert max(flash["ift_mn_per_m"]["oil"], flash["ift_mn_per_m"]["water"]) == pytest.approx(
        near["ift_mn_per_m"]["value"]
    )
    assert flash["type_iii_range"]["lower"] == pytest.approx(found["type_iii_range"]["lower"]["value"])
    assert far["probability_of_type_iii"] < 0.01 and near["probability_of_type_iii"] > 0.9
    assert found["outside"] == [] and "extrapolated" not in codes(found)
    lower, upper = found["aqueous_stability_salinity"]["interval"]
    assert lower < synthetic.true_limit(STATE) < upper


def test_the_probability_of_type_iii_agrees_with_the_intervals_of_its_edges(api, job):
    edge = api.post(f"{job}/predict", **STATE)["type_iii_range"]["lower"]
    tubes = api.post(f"{job}/predict", **STATE, salinities=[edge["interval"][0], edge["value"]])["at_salinities"]
    assert [tube["probability_of_type_iii"] for tube in tubes] == pytest.approx([0.025, 0.5], abs=0.02)


def test_a_state_outside_the_scans_names_its_variables(api, job):
    live = {"eacn": 10, "density_g_per_ml": 0.87, "molar_mass_g_per_mol": 220, "gas_oil_ratio_sm3_per_sm3": 60}
    found = api.post(f"{job}/predict", oil=live, temperature_c=110)
    assert [each["variable"] for each in found["outside"]] == ["temperature_c", "eacn", "gas_oil_ratio_sm3_per_sm3"]
    assert "temperature_c is 110" in messages(found, "extrapolated") and "live_oil" in codes(found)
    assert "pressure_coefficient" in api.refused(f"{job}/predict", pressure_mpa=20)["detail"]
    assert "needs its EACN" in api.refused(f"{job}/predict", oil={"name": "Well 99"})["detail"]


def test_slugs_trade_cost_for_a_chance_that_the_truth_bears_out(api, job):
    slugs = api.post(f"{job}/design", **SLUG)["slugs"]
    assert len(slugs) > 3
    for cheaper, dearer in pairwise(slugs):
        assert cheaper["cost"] < dearer["cost"] and cheaper["probability"] < dearer["probability"]
    best, rng = slugs[-1], np.random.default_rng(0)
    assert best["cost"] == pytest.approx(sum(SLUG["prices"][name] * dose for name, dose in best["wt_pct"].items()))
    chance = true_chance(best["wt_pct"], rng)
    assert chance > max(true_chance(synthetic.random_state(rng)["wt_pct"], rng) for _ in range(100)) - 0.1
    with_doubt = true_chance(best["wt_pct"], rng, tension_spread=0.4)
    assert with_doubt == pytest.approx(best["probability_of_low_tension"], abs=0.2)
    assert synthetic.true_limit({"wt_pct": best["wt_pct"], "temperature_c": 72}) > SLUG["injection_salinity"]
    flash = api.post("microemulsion/flash", formulation=best["formulation"], salinity=45000)
    assert flash["optimum_salinity"] == pytest.approx(best["optimum_salinity"])
    assert api.post("microemulsion/export", formulation=best["formulation"], format="utchem")["text"]


def test_a_design_keeps_to_its_bounds_and_says_when_it_cannot_succeed(api, job):
    doses = [{"chemical": "alcohol", "lower": 1.5, "upper": 1.5}]
    result = api.post(f"{job}/design", **SLUG | {"doses": doses, "target_ift_mn_per_m": 1e-4})
    assert {slug["wt_pct"]["alcohol"] for slug in result["slugs"]} == {1.5} and "target_unlikely" in codes(result)
    assert "'alcohol'" in api.refused(f"{job}/design", **SLUG | {"prices": {"sulfate": 1, "sulfonate": 1}})["detail"]


def test_a_planned_scan_can_be_made_and_brackets_its_true_optimum(api, job):
    plan = api.post(f"{job}/plan_scans", reservoir=RESERVOIR, scans=3, **LAB)
    assert plan["errors_expected"]["optimum_salinity_pct"] < 0.8 * plan["errors_now"]["optimum_salinity_pct"]
    for scan in plan["scans"]:
        state, steps = scan["state"], np.diff(scan["salinities"])
        assert (state["temperature_c"], state["oil"]["eacn"]) == (85, 8)
        assert len(set(steps)) == 1 and steps[0] % 500 == 0 and steps[0] > 0.02 * scan["optimum_salinity"]
        assert all(round(dose / 0.05, 9).is_integer() for dose in state["wt_pct"].values())
        truth, _ = synthetic.true_optimum({"wt_pct": state["wt_pct"], "temperature_c": 85, "eacn": 8})
        assert scan["salinities"][2] < truth < scan["salinities"][-3]


def test_a_single_scans_next_tubes_are_round_and_apart(api):
    job = api.finish(
        api.post(
            "fits", type="salinity_scan", formulation_id="Mu 2017 TRS 10-410", dataset_id="riazi2009-salinity-scan"
        )
    )
    tubes = api.post(f"fits/{job['id']}/plan", tubes=5)["next_salinities"]
    assert np.diff(sorted(tubes)).min() > 0.0199 and all(round(each * 200, 9).is_integer() for each in tubes)
    assert "campaign" in api.refused(f"fits/{job['id']}/predict", 409)["detail"]


def test_the_plots_are_drawn(api, job):
    svg = {"Accept": "image/svg+xml"}
    assert all(f">S{k + 1}<" in api.client.get(f"/v1/{job}", headers=svg).text for k in (0, 13))
    assert "left out" in api.client.get(f"/v1/{job}?view=parity", headers=svg).text
    assert api.client.get(f"/v1/{job}?page=2", headers=svg).status_code == 422
    assert "sulfonate" in api.client.post(f"/v1/{job}/design", json=SLUG, headers=svg).text
