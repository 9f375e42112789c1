"""A brine, an alkali and an oil go whole from the scans to what is made of their fit."""

import json
from pathlib import Path

import numpy as np
import pytest

from service.fitting.requests import run_fit
from service.formulations.saved import FORMULATIONS, FormulationEntry
from service.microemulsion.flash import FlashRequest, flash
from service.planning.fitted_campaign import FittedCampaign
from service.planning.next_scans import ScanPlanRequest, plan_scans
from service.planning.next_tubes import PlanRequest, plan
from service.planning.prediction import PredictionRequest, predict
from service.planning.schemas import SlugRequest
from service.planning.slugs import design_slugs
from tests.support import synthetic_campaigns as synthetic
from tests.support.states import CRUDE, FEELS_CALCIUM, HARD, MODEL, SODA, alkali_scan, at, scan_in
from tests.support.synthetic import completed, fit, said
from tests.support.synthetic_campaigns import SOAP, UNKNOWN

CASES = Path(__file__).parents[2] / "data" / "requests" / "decisions"


def case(name):
    return json.loads((CASES / f"{name}.json").read_text())["request"]


def flashed(context, formulation, salinity=3e4, **request):
    return flash(FlashRequest(formulation=formulation, salinity=salinity, **request), context)


def slugs(context, campaign, **request):
    return design_slugs(campaign, SlugRequest(**{"target_ift_mn_per_m": 0.01} | request), context.catalog())


def predicted(context, campaign, **request):
    return predict(campaign, PredictionRequest(**request), context.catalog())


def dataset(scan):
    return {"type": "salinity_scan", "salinity_unit": "ppm"} | scan


@pytest.mark.parametrize("known", [{}, FEELS_CALCIUM])
def test_a_scan_fit_shows_the_optimum_of_its_own_brine(context, known):
    scan, optimum = scan_in(context, HARD)
    request = completed(context, type="salinity_scan", formulation=UNKNOWN | known, data=dataset(scan))
    result = run_fit(request)
    lower, upper = result.optimum.salinity.interval
    assert lower <= result.optimum.salinity.value <= upper
    assert result.optimum.salinity.value == pytest.approx(optimum, rel=0.005)
    assert result.type_iii_range.lower < optimum < result.type_iii_range.upper
    assert result.holds_for == "hard brine (17.4 % divalent), 50 % oil of EACN 10, 55 °C"
    of_the_model = result.parameters["optimum_salinity"]
    assert of_the_model.holds_for == ("in NaCl" if known else None)
    assert of_the_model.value == pytest.approx(MODEL["optimum_salinity"] if known else optimum, rel=0.005)
    for formulation in (result.formulation, plan(request, result, PlanRequest()).formulation):
        alone = flashed(context, formulation)
        assert (alone.optimum_salinity, alone.holds_for) == (
            pytest.approx(result.optimum.salinity.value),
            result.holds_for,
        )


def test_an_alkali_scans_optimum_is_unknown_at_another_oil_fraction_or_dose(context):
    result = fit(context, type="salinity_scan", formulation=UNKNOWN, data=dataset(alkali_scan(0.3)))
    assert "only at 30% oil" in said(result, "soap_in_optimum")
    assert result.holds_for.startswith("total salt (Na2CO3 and a fixed 5,000 ppm of NaCl brine), 30 % oil")
    fitted = result.formulation.model_dump()
    assert not said(flashed(context, fitted), "unknown_soap")
    doubled = [each | {"wt_pct": 2 * each["wt_pct"]} for each in fitted["surfactants"]]
    for change in ({"oil_fraction": 0.5}, {"surfactants": doubled}):
        assert "at 30% oil and 1.5 wt%" in said(flashed(context, fitted | change), "unknown_soap")
    in_decane = fitted | {"oil_fraction": 0.5, "oil": {"name": "decane"}}
    assert not said(flashed(context, in_decane), "unknown_soap")


def test_alkali_scans_at_several_oil_fractions_ask_for_the_soap(context):
    result = fit(context, type="campaign", formulation=UNKNOWN, scans=[alkali_scan(0.2), alkali_scan(0.5)])
    assert "soap" in said(result, "unknown_soap")


def test_alkali_scans_of_an_acidic_crude_give_its_soap_with_no_number_guessed(context):
    scans = [alkali_scan(oil) for oil in (0.1, 0.2, 0.35, 0.5)]
    result = fit(context, type="campaign", formulation=UNKNOWN | {"oil": CRUDE, "oil_fraction": 0.28}, scans=scans)
    assert "turn 50% of the oil's acids" in said(result, "typical_value")
    # The scans were made with 60 %.
    truth, _ = synthetic.true_optimum(at(oil_fraction=0.28, acid_number=2.0))
    assert result.optimum.salinity.value == pytest.approx(truth, rel=0.01)


def test_a_campaign_with_soap_shows_the_crudes_optimum(context, campaigns):
    result, campaign = campaigns("alkaline")
    shown = (result.optimum.salinity.value, result.optimum.solubilization_ratio.value)
    assert shown == pytest.approx(synthetic.true_optimum(at(oil_fraction=0.5, acid_number=2.0)), rel=2e-3)
    assert result.optimum.salinity.interval == pytest.approx(
        predicted(context, campaign).optimum_salinity.model_interval, rel=1e-3
    )
    assert (
        result.holds_for == "total salt (Na2CO3 and a fixed 5,000 ppm of NaCl brine), 50 % Well 14 and its soap, 55 °C"
    )
    assert result.parameters["optimum_salinity"].holds_for == "without soap"
    assert "10 % Well 14" in result.campaign.scans[0].holds_for


def test_a_fitted_calcium_slope_assumes_the_usual_constant(context, campaigns):
    result, campaign = campaigns("mixed")
    assert result.parameters["calcium_slope"].value == pytest.approx(0.6, rel=0.02)
    assert "0.45 mL/meq" in said(result, "typical_value")
    assert result.formulation.brine is None and result.holds_for.startswith("NaCl brine")
    hard = predicted(context, campaign, brine=HARD)
    assert hard.optimum_salinity.value == pytest.approx(scan_in(context, HARD)[1], rel=0.005)


def test_a_brine_that_every_scan_has_is_the_campaigns(context, campaigns):
    result, campaign = campaigns("hard")
    assert "calcium_slope" not in result.parameters and result.holds_for.startswith("hard brine")
    assert not predicted(context, campaign).outside
    in_nacl = predicted(context, campaign, brine={"sodium_mg_per_l": 22990, "chloride_mg_per_l": 35450})
    assert [each.variable for each in in_nacl.outside] == ["hardness"]


@pytest.mark.parametrize("kind", ["hard", "mixed"])
def test_a_campaign_stored_without_its_salts_gives_the_same_formulations(context, campaigns, kind):
    result, campaign = campaigns(kind)
    bare, request = {"brine": None, "exchange": None}, campaign.model.request
    stored = FittedCampaign(
        request.model_copy(update={"formulation": request.formulation.model_copy(update=bare)}),
        result.model_copy(update={"formulation": result.formulation.model_copy(update=bare)}),
    )
    assert predicted(context, stored, brine=HARD) == predicted(context, campaign, brine=HARD)


@pytest.mark.parametrize("kind", ["hard", "mixed", "alkaline"])
def test_a_planned_scan_flashed_alone_has_the_optimum_that_was_shown(context, campaigns, kind):
    for planned in plan_scans(campaigns(kind)[1], ScanPlanRequest(scans=3), context.catalog()).scans:
        alone = flashed(context, planned.formulation)
        assert (alone.optimum_salinity, alone.holds_for) == (pytest.approx(planned.optimum_salinity), planned.holds_for)


def test_a_scan_that_leaves_out_what_the_others_state_is_doubted(context):
    scans = [alkali_scan(0.2), alkali_scan(0.5), alkali_scan(0.35) | {"alkali": None}]
    result = fit(context, type="campaign", formulation=UNKNOWN | {"oil": CRUDE, "soap": SOAP}, scans=scans)
    assert said(result, "assumed_brine").startswith("1 of the scans give no alkali")


def test_with_soap_the_worst_oil_fraction_counts(context, campaigns):
    campaign = campaigns("alkaline")[1]
    at_30 = [synthetic.true_optimum(at(oil_fraction=0.3, acid_number=2.0))[0]]
    scanned = slugs(context, campaign, salinity_range=at_30)
    assert scanned.oil_fraction_range == [0.1, 0.5] and "10% to 50% oil" in said(scanned, "oil_fractions_assumed")
    assert scanned.slugs[0].formulation.oil_fraction == 0.3 and scanned.slugs[0].formulation.alkali.salt == SODA["salt"]
    chances = [slugs(context, campaign, salinity_range=at_30, oil_fraction=each) for each in (0.1, 0.3, 0.5)]
    lean, middle, oily = (each.slugs[0].probability for each in chances)
    assert scanned.slugs[0].probability <= min(lean, oily) < middle - 0.3
    assert chances[1].oil_fraction_range == [0.3, 0.3]


def test_the_drive_is_type_i_in_95_of_100_cases(context, campaigns):
    campaign = campaigns("soft")[1]
    slug = slugs(context, campaign, salinity_range=[41000], temperature_range_c=[40, 70]).slugs[0]
    cold, hot = (predicted(context, campaign, temperature_c=each, salinity=slug.drive_salinity) for each in (40, 70))
    assert cold.at_salinities[0].probability_of_type_iii == pytest.approx(0.05, abs=0.02)
    assert hot.at_salinities[0].probability_of_type_iii < 0.05
    true_types = synthetic.true_tubes(at(), [slug.drive_salinity], *synthetic.true_optimum(at(temperature_c=40)))[0]
    assert true_types.tolist() == [1]


def test_one_phase_is_judged_by_its_tension_once_saturated(context, campaigns):
    campaign = campaigns("soft")[1]
    doses = [{"chemical": "sulfate", "lower": 4, "upper": 4}, {"chemical": "sulfonate", "lower": 2, "upper": 2}]
    request = case("one_phase_passes_any_target")
    assert slugs(context, campaign, **request).slugs[-1].probability == 0
    assert slugs(context, campaign, **request, doses=doses).slugs[-1].probability == 0
    one = predicted(context, campaign, wt_pct={"sulfate": 4, "sulfonate": 2}, oil_fraction=0.3, salinity=41000)
    assert one.at_salinities[0].winsor_type == "IV"
    # Huh's tension at the optimum.
    assert one.at_salinities[0].ift_mn_per_m.value == pytest.approx(0.3 / 12**2, rel=0.02)


@pytest.mark.parametrize(
    ("name", "reservoir", "is_warned"),
    [
        ("C13-13PO-sulfate", {"temperature_range_c": [50, 85]}, True),
        ("C13-13PO-sulfate", {"temperature_range_c": [55]}, False),
        ("C13-13PO-sulfate", {"temperature_range_c": [85], "alkali": SODA}, False),
        ("C13-13PO-sulfate", {"temperature_range_c": [85], "alkali": SODA | {"salt": "soda ash"}}, False),
        ("C13-13PO-carboxylate", {"temperature_range_c": [85]}, False),
        ("C12-sulfate", {"temperature_range_c": [85]}, False),
    ],
)
def test_a_hot_ether_sulfate_is_warned_of(context, campaigns, name, reservoir, is_warned):
    result, campaign = campaigns("soft")
    renamed = [
        type(each).model_validate_json(each.model_dump_json().replace('"sulfate"', json.dumps(name)))
        for each in (campaign.model.request, result)
    ]
    found = slugs(context, FittedCampaign(*renamed), salinity_range=[41000], **reservoir)
    assert bool(said(found, "may_hydrolyse")) == is_warned


def test_a_live_oils_optimum_was_measured_on_the_bench(context):
    request = case("live_oil_pressure")
    in_formulation = flashed(context, request["formulation"])
    in_request = flashed(context, request["formulation"] | {"pressure_mpa": None}, pressure_mpa=25)
    gas = 4229 / (4229 + 1e6 * 0.85 / 220)
    expected = 40000 * np.exp(0.17 * gas * (1 - 12) + 0.008 * (25 - 0.101325))
    for result in (in_formulation, in_request):
        assert result.optimum_salinity == pytest.approx(expected, rel=1e-4)
        assert "holds at 0.101 MPa" in said(result, "live_oil") and result.holds_for.endswith("25 MPa")
    request["formulation"]["model"]["optimum_pressure_mpa"] = 25
    assert flashed(context, request["formulation"]).optimum_salinity == pytest.approx(15054, abs=1)


def test_tubes_of_the_dead_oil_do_not_take_the_live_oils_pressure(context):
    live = UNKNOWN | {"oil": CRUDE | {"gas_oil_ratio_sm3_per_sm3": 40}, "pressure_mpa": 25}
    scan = synthetic.scan(at()) | {"oil": "Well 14"}
    for request in ({"type": "salinity_scan", "data": dataset(scan)}, {"type": "campaign", "scans": [scan]}):
        model = fit(context, formulation=live, **request).formulation.model
        assert (model.optimum_eacn, model.optimum_pressure_mpa) == (10, 0.101325)


def test_a_slug_saved_by_an_earlier_release_still_finds_its_campaign(context):
    fit_id = "f145393f-8838-440f-8ce1-bc898f4bfade"
    for name, kept in (("now", {"fit_id": fit_id}), ("then", {"notes": f"Held: L. From the campaign fit {fit_id}."})):
        entry = FormulationEntry(name=f"slug saved {name}", formulation=UNKNOWN, **kept)
        with context.database.writing() as session:
            FORMULATIONS.add(session, entry)
        assert FORMULATIONS.read(context.database, entry.name).fit_id == fit_id
        FORMULATIONS.delete(context.database, entry.name, None)
