"""Campaign fits of synthetic scans, which an independent implementation made."""

import numpy as np
import pytest

from service.errors import InvalidInput
from service.fitting.requests import FIT_REQUEST
from service.jobs.cache_key import cache_key
from service.microemulsion.flash import FlashRequest, flash
from service.microemulsion.scan import ScanRequest, scan
from tests.support import synthetic_campaigns as synthetic
from tests.support.synthetic import completed, fit, said, values
from tests.support.synthetic_campaigns import ACIDIC, REFERENCE, SOAP, TRUTH, UNKNOWN


def fit_states(context, states, formulation=UNKNOWN, **more):
    return fit(context, type="campaign", formulation=formulation, scans=list(map(synthetic.scan, states)), **more)


def at(**changes):
    return {"wt_pct": REFERENCE["wt_pct"]} | changes


def test_exact_scans_give_back_every_slope(context):
    result = fit(context, **synthetic.campaign(1, 8, exact=True))
    assert values(result) == pytest.approx(TRUTH, rel=1e-3)
    assert result.campaign.aqueous_stability.slopes == pytest.approx(
        {"sulfate": 0, "sulfonate": 0.3, "alcohol": 0.15, "temperature_c": -0.004}, abs=2e-3
    )
    elsewhere = flash(FlashRequest(formulation=result.formulation, salinity=4e4, temperature_c=80, eacn=9), context)
    expected = synthetic.true_optimum(at(temperature_c=80, eacn=9))
    assert (elsewhere.optimum_salinity, elsewhere.optimum_solubilization_ratio) == pytest.approx(expected, rel=1e-3)
    assert not {notice.code for notice in elsewhere.warnings} & {"optimum_held", "ratio_held", "no_effect"}


def test_scatter_is_found_and_leaving_a_scan_out_is_as_good_as_refitting(context):
    request = synthetic.campaign(2)
    result = fit(context, **request)
    assert 1.5 < result.campaign.scatter_pct.optimum_salinity < 5
    assert not said(result, "lack_of_fit") and not said(result, "scan_disagrees")
    first, refit = request["scans"][0], fit(context, **request | {"scans": request["scans"][1:]})
    without = refit.formulation.with_model(optimum_salinity=values(refit)["optimum_salinity"])
    for chemical in without.chemicals:
        chemical.wt_pct = first["wt_pct"][chemical.name]
    state = {name: first[name] for name in ("temperature_c", "eacn")}
    refitted = flash(FlashRequest(formulation=without, salinity=4e4, **state), context).optimum_salinity
    assert result.campaign.scans[0].optimum_salinity.left_out == pytest.approx(refitted, rel=2e-3)


def test_a_mislabelled_scan_is_named(context):
    request = synthetic.campaign(2)
    request["scans"][3]["temperature_c"] = 85 if request["scans"][3]["temperature_c"] == 25 else 0
    result = fit(context, **request)
    assert [report.name for report in result.campaign.scans if report.disagrees] == ["S4"]
    assert "'S4'" in said(result, "scan_disagrees")


def test_an_interaction_that_the_model_lacks_is_named(context):
    message = said(fit(context, **synthetic.campaign(1, interaction=0.15)), "lack_of_fit")
    assert "depend on temperature and the share of 'sulfonate'" in message


def test_variables_that_moved_together_are_undetermined(context):
    states = [at(temperature_c=t, eacn=10 + (t - 55) / 15) for t in (25, 40, 55, 85)]
    result = fit_states(context, [*states, at(wt_pct=REFERENCE["wt_pct"] | {"alcohol": 1})])
    assert result.campaign.moved_together == [["temperature_c", "eacn"]]
    status = {name: parameter.status for name, parameter in result.parameters.items()}
    assert status["eacn_coefficient"] == status["ratio_slopes.per_k"] == "undetermined"
    assert status["hld_per_wt_pct.alcohol"] == status["optimum_salinity"] == "determined"


def test_a_crude_gets_its_eacn_from_scans_beside_known_oils(context):
    scans = [synthetic.scan(at(eacn=eacn)) for eacn in (8, 10, 12, 13.5)]
    scans[-1] |= {"eacn": None, "oil": {"name": "Well 14"}}
    for formulation in (UNKNOWN, UNKNOWN | {"oil": {"name": "well-14"}}):
        result = fit(context, type="campaign", formulation=formulation, scans=scans)
        assert [oil.eacn for oil in result.campaign.oils] == pytest.approx([13.5], abs=0.01)
    assert result.formulation.oil.eacn == pytest.approx(13.5, abs=0.01)
    assert result.formulation.model.optimum_salinity == pytest.approx(
        synthetic.true_optimum(at(eacn=13.5))[0], rel=1e-3
    )


def test_soap_is_found_from_scans_at_several_oil_fractions(context):
    states = [at(oil_fraction=oil, acid_number=2.0) for oil in (0.1, 0.2, 0.35, 0.5)]
    found = values(fit_states(context, states, UNKNOWN | {"oil": ACIDIC, "soap": SOAP}))
    expected = {"soap.optimum_salinity": 8000, "soap.optimum_solubilization_ratio": 20, "optimum_salinity": 41000}
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=2e-3)


def test_hardness_is_found_from_scans_in_several_brines(context):
    """These scans are the service's own, since no independent one has cation exchange."""
    model = {"type": "hld_nac", "optimum_salinity": 41000, "optimum_solubilization_ratio": 12, "length_angstrom": 24}
    truth = UNKNOWN | {"model": model, "effective_salinity": {"calcium_slope": 0.6}}
    exchange, scans = {"micelle_constant_ml_per_meq": 0.4}, []
    for calcium in (0, 10, 30, 80):
        brine = {"unit": "meq_per_l", "ions": {"Na": 600 - calcium, "Ca": calcium, "Cl": 600}}
        request = ScanRequest(
            formulation=truth, brine=brine, exchange=exchange, sweep={"start": 2e4, "stop": 5.5e4, "points": 14}
        )
        tubes = [
            {"salinity": each.value, "excess_oil": each.excess_oil, "excess_brine": each.excess_brine}
            for each in scan(request, context).points
        ]
        scans.append({"brine": brine, "observations": tubes})
    found = values(fit(context, type="campaign", formulation=UNKNOWN, scans=scans, exchange=exchange))
    assert found == pytest.approx(
        {name: model[name] for name in model if name != "type"} | {"calcium_slope": 0.6}, rel=0.01
    )


def test_scans_of_types_alone_or_that_miss_the_window_count_for_what_they_show(context):
    rng = np.random.default_rng(0)
    scans = [synthetic.scan(at(temperature_c=t), rng) for t in (25, 40, 55, 70)]
    scans.append(synthetic.scan(at(temperature_c=85), rng, [20000, 23000, 26000, 29000]))
    salinities = np.linspace(3e4, 6e4, 13).tolist()
    codes = synthetic.true_tubes(at(temperature_c=60), salinities, *synthetic.true_optimum(at(temperature_c=60)))[0]
    types = [
        {"salinity": each, "winsor_type": ["", "I", "II", "III"][code]}
        for each, code in zip(salinities, codes, strict=True)
    ]
    scans += [{"temperature_c": 60, "observations": types}, {"name": "one tube", "observations": types[:1]}]
    scans.append({"name": "another", "observations": types[:1]})
    result = fit(context, type="campaign", formulation=UNKNOWN, scans=scans)
    lower, upper = result.parameters["temperature_coefficient_per_k"].interval
    assert lower < 0.005 < upper < lower + 0.008
    assert result.campaign.scans[5].optimum_solubilization_ratio.own is None
    assert said(result, "scan_left_out").startswith("In 'one tube' and 'another': ")


def test_a_scan_that_is_sent_twice_is_doubted(context):
    request = synthetic.campaign(2)
    first = request["scans"][0] | {"name": "first"}
    assert not said(fit(context, **request), "scans_identical")
    request["scans"] = [first, *request["scans"][1:], first | {"name": "again"}]
    assert "the very same readings: 'first' and 'again'." in said(fit(context, **request), "scans_identical")


def test_a_value_that_all_scans_share_becomes_the_reference(context):
    result = fit_states(context, [at(temperature_c=85, eacn=eacn) for eacn in (8, 12)])
    assert (
        result.formulation.model.optimum_temperature_c == 85
        and "temperature_coefficient_per_k" not in result.parameters
    )
    assert values(result)["optimum_salinity"] == pytest.approx(
        synthetic.true_optimum(at(temperature_c=85))[0], rel=1e-3
    )
    assert said(result, "scatter_assumed")


def test_scans_at_a_pressure_of_zero_are_not_moved_to_one_atmosphere(context):
    model = {"type": "hld_nac", "pressure_coefficient_per_mpa": 0.1}
    result = fit_states(context, [at(pressure_mpa=0)], UNKNOWN | {"pressure_mpa": 0, "model": model})
    assert values(result)["optimum_salinity"] == pytest.approx(TRUTH["optimum_salinity"], rel=1e-3)


def test_a_resolved_request_repeats_and_names_count_in_its_key(context):
    request = synthetic.campaign(1, 3)
    first = completed(context, **request)
    again = completed(context, **FIT_REQUEST.dump_python(first, mode="json", exclude_none=True))
    assert cache_key(again) == cache_key(first)
    request["scans"][0]["name"] = "renamed"
    assert cache_key(completed(context, **request)) != cache_key(first)


@pytest.mark.parametrize(
    ("changes", "scan_changes", "words"),
    [
        ({"scans": None}, {}, "Give scans"),
        ({}, {"wt_pct": {"sulphate": 1}}, "Did you mean 'sulfate'"),
        ({}, {"name": "s2"}, "Two scans are named"),
        ({"held": ["eacn_coefficient"]}, {"eacn": 20}, "eacn_coefficient"),
        ({"held": ["kappa"]}, {}, "cannot be fitted"),
        ({"formulation": UNKNOWN | {"temperature_c": None}}, {"temperature_c": None}, "has no temperature,"),
    ],
)
def test_a_mistake_is_refused_before_it_is_queued(context, changes, scan_changes, words):
    request = synthetic.campaign(1, 3)
    request["scans"][0] |= scan_changes
    with pytest.raises(InvalidInput, match=words):
        completed(context, **request | changes)


def test_an_eacn_that_was_fitted_does_not_measure_k_in_the_next_fit(context):
    scans = [synthetic.scan(at(eacn=10)), synthetic.scan(at(eacn=13)) | {"eacn": None}]
    guessed = UNKNOWN | {"oil": {"name": "Well 14"}, "model": {"type": "hld_nac", "eacn_coefficient": 0.2}}
    first = fit(context, type="campaign", formulation=guessed, scans=scans)
    again = fit(context, type="campaign", formulation=first.formulation.model_dump(), scans=scans)
    assert again.parameters.keys() == first.parameters.keys() and said(again, "eacn_rests_on_coefficient")
    # Twice the true K gives half the true difference.
    assert values(again)["eacn.Well 14"] == pytest.approx(11.5, abs=0.05)
    with pytest.raises(InvalidInput, match="eacn_coefficient"):
        completed(context, type="campaign", formulation=guessed | {"model": {"type": "hld_nac"}}, scans=scans)


def test_a_scan_that_names_its_oil_has_no_gas(context):
    dead = {"name": "crude", "eacn": 10, "density_g_per_ml": 0.87, "molar_mass_g_per_mol": 220}
    live = UNKNOWN | {"oil": dead | {"gas_oil_ratio_sm3_per_sm3": 40}}
    named = fit(context, type="campaign", formulation=live, scans=[synthetic.scan(at()) | {"oil": "crude"}])
    assert named.formulation.model.optimum_eacn == 10
    assert said(fit_states(context, [at()], live), "assumed_live_oil")


def test_the_misfit_that_a_bound_leaves_counts_as_scatter(context):
    slope = {"name": "temperature_coefficient_per_k", "upper": 0.001}
    free = ["optimum_salinity", "optimum_solubilization_ratio", "length_angstrom", "ratio_slopes.per_k", slope]
    result = fit_states(context, [at(temperature_c=t) for t in (25, 40, 70, 85)], parameters=free)
    assert result.parameters[slope["name"]].status == "at_bound"
    # The misses are 0.004 per kelvin, about the mean of 55.
    assert result.campaign.scatter_pct.optimum_salinity == pytest.approx(
        0.4 * np.std([25, 40, 70, 85], ddof=1), rel=0.1
    )
