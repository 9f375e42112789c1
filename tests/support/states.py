"""Small synthetic campaigns in soft, hard and alkaline brines. The hard ones come from the service's own flash."""

from service.fitting.requests import run_fit
from service.microemulsion.scan import ScanRequest, scan
from service.planning.fitted_campaign import FittedCampaign
from tests.support import synthetic_campaigns as synthetic
from tests.support.synthetic import completed
from tests.support.synthetic_campaigns import ACIDIC, REFERENCE, SOAP, UNKNOWN

HARD = {"unit": "mg_per_l", "ions": {"Na": 18500, "Ca": 2400, "Mg": 600, "Cl": 34500}}
SODA = {"salt": "Na2CO3", "background_salinity": 5000}
CRUDE = ACIDIC | {"name": "Well 14", "molar_mass_g_per_mol": 220}
MODEL = {
    "type": "hld_nac",
    "optimum_salinity": 41000,
    "optimum_solubilization_ratio": 12,
    "length_angstrom": 24,
    "temperature_coefficient_per_k": 0.005,
}
FEELS_CALCIUM = {"effective_salinity": {"calcium_slope": 0.6}, "exchange": {"micelle_constant_ml_per_meq": 0.45}}


def at(**changes):
    return {"wt_pct": REFERENCE["wt_pct"]} | changes


def scan_in(context, brine, temperature_c=55):
    """A scan, and its true optimum."""
    truth = UNKNOWN | FEELS_CALCIUM | {"model": MODEL, "brine": brine}
    sweep = {"start": 1.6e4, "stop": 5.8e4, "points": 15}
    made = scan(ScanRequest(formulation=truth, temperature_c=temperature_c, sweep=sweep), context)
    tubes = [
        {"salinity": each.value, "excess_oil": each.excess_oil, "excess_brine": each.excess_brine}
        for each in made.points
    ]
    return {"brine": brine, "temperature_c": temperature_c, "observations": tubes}, made.optimum.value


def alkali_scan(oil_fraction, alkali=SODA):
    return synthetic.scan(at(oil_fraction=oil_fraction, acid_number=2.0)) | {"alkali": alkali}


def campaign_in(context, kind, hard=HARD, alkali=SODA):
    """Its result, and the campaign that plans take. Each knows how the optimum moves with the oil and with pressure."""
    slopes = {"type": "hld_nac", "eacn_coefficient": 0.1, "pressure_coefficient_per_mpa": 0.004}
    formulation = UNKNOWN | {"oil": CRUDE, "model": slopes | {"temperature_coefficient_per_k": 0.005}}
    if kind == "alkaline":
        formulation, scans = formulation | {"soap": SOAP}, [alkali_scan(oil, alkali) for oil in (0.1, 0.2, 0.35, 0.5)]
    elif kind == "soft":
        scans = [synthetic.scan(at(temperature_c=each)) for each in (40, 55, 70)]
    else:
        brines = {"hard": (hard, hard, hard), "mixed": (None, hard, hard)}[kind]
        scans = [scan_in(context, brine, each)[0] for brine, each in zip(brines, (55, 55, 70), strict=True)]
    request = completed(context, notices := [], type="campaign", formulation=formulation, scans=scans)
    result = run_fit(request)
    result.warnings += notices
    return result, FittedCampaign(request, result)
