"""A slug's card, its prediction, its formulation, its rack and its deck all have one optimum."""

import numpy as np
import pytest

from service.microemulsion.flash import FlashRequest, flash
from service.microemulsion.rack.plan import rack
from service.microemulsion.rack.schemas import RackRequest
from service.microemulsion.scan import ScanRequest, scan
from service.planning.prediction import PredictionRequest, predict
from service.planning.schemas import SlugRequest
from service.planning.slugs import design_slugs
from service.simulators.export import export
from service.simulators.schemas import ExportRequest
from service.simulators.utchem.reading import read_utchem
from tests.support.racks import work_back
from tests.support.states import campaign_in

KINDS = ("soft", "hard", "mixed", "alkaline")
# A deck holds Hand's model, whose optimum is matched to the formulation's. It is found in steps of 0.5 %.
OF_A_DECK = 0.015


def drawn_brine(rng):
    calcium, magnesium, sulfate = rng.uniform([20, 0, 0], [110, 50, 20]).round()
    ions = {"Na": 900 - calcium - magnesium, "Ca": calcium, "Mg": magnesium, "Cl": 900 - sulfate, "SO4": sulfate}
    return {"unit": "meq_per_l", "ions": ions}


def drawn_reservoir(rng, kind, is_live):
    coldest = round(rng.uniform(45, 65))
    reservoir = {"temperature_range_c": [coldest, coldest + 5]}
    if kind == "mixed":
        reservoir["brine"] = drawn_brine(rng)
    if kind == "alkaline":
        reservoir["oil_fraction_range"] = sorted(rng.uniform(0.2, 0.45, 2).round(2).tolist())
    if is_live:
        reservoir |= {"oil": {"gas_oil_ratio_sm3_per_sm3": rng.uniform(10, 50)}, "pressure_mpa": rng.uniform(5, 25)}
    return reservoir


def flashed(context, formulation, salinity, **request):
    return flash(FlashRequest(formulation=formulation, salinity=salinity, **request), context)


def as_weighed(formulation, tube):
    """With nothing of the slug's own doses, oil fraction or salts."""
    doses = tube.wt_pct(formulation["concentration_basis"])
    groups = {
        group: [each | {"wt_pct": doses.get(each["name"], 0)} for each in formulation[group]]
        for group in ("surfactants", "cosolvents")
    }
    alkali = {"salt": "Na2CO3", "background_salinity": tube.salinity - tube.alkali_salinity}
    salts = {"brine": tube.brine, "alkali": alkali if tube.alkali_salinity else None}
    return formulation | groups | salts | {"oil_fraction": tube.oil_fraction}


@pytest.mark.parametrize("is_live", [False, True], ids=["dead", "live"])
@pytest.mark.parametrize("kind", KINDS)
def test_all_that_is_made_of_a_slug_has_its_optimum(context, kind, is_live):
    rng, catalog = np.random.default_rng([KINDS.index(kind), is_live]), context.catalog()
    alkali = {"salt": "Na2CO3", "background_salinity": round(rng.uniform(1000, 6000))}
    _, campaign = campaign_in(context, kind, drawn_brine(rng), alkali)
    reservoir = drawn_reservoir(rng, kind, is_live)
    state = {name: reservoir.get(name) for name in ("oil", "pressure_mpa", "brine")}
    state |= {"temperature_c": np.mean(reservoir["temperature_range_c"])}
    state |= {"oil_fraction": np.mean(reservoir.get("oil_fraction_range", 0.5))}
    salinity = round(predict(campaign, PredictionRequest(**state), catalog).optimum_salinity.value, -3)
    doses = [{"chemical": "sulfate", "lower": 0.7, "upper": 1.4}]
    request = SlugRequest(**reservoir, salinity_range=[salinity], target_ift_mn_per_m=0.006, doses=doses, points=2)

    for slug in design_slugs(campaign, request, catalog).slugs:
        optimum, formulation = slug.optimum_salinity, slug.formulation.model_dump()
        predicted = predict(campaign, PredictionRequest(**state, wt_pct=slug.wt_pct), catalog)
        alone = flashed(context, formulation, optimum)
        assert predicted.optimum_salinity.value == pytest.approx(optimum, rel=1e-6)
        assert alone.optimum_salinity == pytest.approx(optimum, rel=1e-6)
        assert slug.holds_for == predicted.holds_for == alone.holds_for

        sheet = rack(RackRequest(formulation=formulation, salinities=[optimum]), context).model_dump()
        tube = work_back(sheet, sheet["tubes"][0])
        weighed = flashed(context, as_weighed(formulation, tube), tube.salinity)
        assert (sheet["optimum_salinity"], tube.salinity, weighed.optimum_salinity) == pytest.approx(
            [optimum] * 3, rel=2e-3
        )

        text = export(ExportRequest(formulation=formulation, salinity=optimum, format="utchem"), context).text
        deck = read_utchem(text.encode())
        in_meq = ppm_in_meq_per_ml(optimum)
        assert deck.salinity == pytest.approx(in_meq, rel=2e-3)
        assert deck_optimum(context, deck) == pytest.approx(in_meq, rel=OF_A_DECK)


def ppm_in_meq_per_ml(ppm):
    """With a straight line through the handbook's densities of NaCl brine at 25 °C."""
    return ppm * (0.997 + 0.7e-6 * ppm) / 58_440


def deck_optimum(context, deck):
    """Where its two solubilization ratios are equal."""
    sweep = {"start": 0.5 * deck.salinity, "stop": 1.5 * deck.salinity, "points": 201}
    request = ScanRequest(formulation=deck.formulation, salinity=deck.salinity, exchange=deck.exchange, sweep=sweep)
    points = scan(request, context).points
    return next(each.value for each in points if each.oil_ratio >= each.water_ratio)
