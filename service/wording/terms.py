"""What a chemist calls each field of the API, for messages and reports."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from service.schema import as_typed

# Stands for the request's own salinity unit.
SALINITY = "salinity"
MOST_LISTED = 12
BINODAL_HEIGHTS = ("at no salt", "at S*", "at twice S*")


class Term(NamedTuple):
    """`words` are as they would stand in the middle of a sentence."""

    words: str
    unit: str = ""


_OF_OBSERVATIONS = {
    "salinity": Term("salinity", SALINITY),
    "oil_ratio": Term("oil solubilization ratio", "mL/mL"),
    "water_ratio": Term("water solubilization ratio", "mL/mL"),
    "pipette_oil_ratio": Term("oil ratio from levels", "mL/mL"),
    "pipette_water_ratio": Term("water ratio from levels", "mL/mL"),
    "excess_oil": Term("excess oil", "by volume"),
    "microemulsion": Term("microemulsion", "by volume"),
    "excess_brine": Term("excess brine", "by volume"),
    "aqueous_level_ml": Term("aqueous level", "mL"),
    "oil_level_ml": Term("oil level", "mL"),
    "top_level_ml": Term("top interface", "mL"),
    "bottom_level_ml": Term("bottom interface", "mL"),
    "aqueous_volume_ml": Term("aqueous volume", "mL"),
    "winsor_type": Term("Winsor type"),
    "ift_mn_per_m": Term("tension", "mN/m"),
    "oil_ift_mn_per_m": Term("tension against oil", "mN/m"),
    "water_ift_mn_per_m": Term("tension against brine", "mN/m"),
    "aqueous_stability_salinity": Term("aqueous stability limit", SALINITY),
    "carbon_number": Term("carbon number"),
    "ethanol_mole_fraction": Term("mole fraction of ethanol"),
    "oil_phase_fraction": Term("oil phase's share"),
}
_OF_CONDITIONS = {
    "temperature_c": Term("temperature", "°C"),
    "temperature_k": Term("temperature", "K"),
    "pressure_mpa": Term("pressure", "MPa"),
    "eacn": Term("EACN"),
    "oil_fraction": Term("oil fraction"),
    "wt_pct": Term("dose", "wt%"),
    "salt_wt_pct": Term("salt", "wt%"),
    "active_pct": Term("active matter", "%"),
    "concentration_basis": Term("basis of the doses"),
    "stock_strength": Term("chemical stock's strength", "×"),
    "stock_salinity": Term("brine stock's salinity", SALINITY),
    "salinity_unit": Term("salinity unit"),
    "background_salinity": Term("salinity before the alkali", SALINITY),
    "brine_density_g_per_ml": Term("brine density", "g/mL"),
    "gas_oil_ratio_sm3_per_sm3": Term("gas-oil ratio", "Sm³/Sm³"),
    "gas_eacn": Term("EACN of the gas"),
    "fitted_eacn": Term("EACN from an earlier fit"),
}
_OF_CHEMICALS = {
    "molar_mass_g_per_mol": Term("molar mass", "g/mol"),
    "head_area_angstrom2": Term("head area", "Å²"),
    "density_g_per_ml": Term("density", "g/mL"),
    "molar_volume_ml_per_mol": Term("molar volume", "mL/mol"),
    "acid_number_mg_koh_per_g": Term("acid number", "mg KOH/g"),
    "characteristic_curvature": Term("characteristic curvature Cc"),
    "eacn_coefficient": Term("EACN coefficient K"),
    "temperature_coefficient_per_k": Term("temperature coefficient α", "1/K"),
    "pressure_coefficient_per_mpa": Term("pressure coefficient β", "1/MPa"),
    "salinity_coefficient_100ml_per_g": Term("salinity coefficient b", "100 mL/g"),
    "k_oil": Term("oil-brine partition coefficient"),
    "k_surfactant": Term("film-brine partition coefficient"),
    "k_oil_temperature_c": Term("reference temperature for partitioning", "°C"),
    "k_oil_eacn": Term("reference EACN for partitioning"),
    "k_oil_enthalpy_kj_per_mol": Term("enthalpy of transfer to oil", "kJ/mol"),
    "hld_per_wt_pct": Term("change in HLD with dose", "per wt%"),
    "ratio_slope_per_wt_pct": Term("change in ln σ* with dose", "per wt%"),
    "own_ratio": Term("own σ*", "mL/mL"),
    "critical_micelle_wt_pct": Term("critical micelle concentration", "wt%"),
}
_OF_MICROEMULSIONS = {
    "optimum_salinity": Term("optimum salinity S*", SALINITY),
    "optimum_solubilization_ratio": Term("optimum solubilization ratio σ*", "mL/mL"),
    "length_angstrom": Term("surfactant length L", "Å"),
    "characteristic_length_angstrom": Term("characteristic length ξ*", "Å"),
    "optimum_temperature_c": Term("reference temperature", "°C"),
    "optimum_pressure_mpa": Term("reference pressure", "MPa"),
    "optimum_eacn": Term("reference EACN"),
    "optimum_oil": Term("reference oil"),
    "optimum_wt_pct": Term("reference dose", "wt%"),
    "optimum_concentration_basis": Term("basis of the reference doses"),
    "optimum_oil_fraction": Term("reference oil fraction"),
    "ratio_slopes": Term("change in ln σ*"),
    "per_eacn": Term("per unit of EACN"),
    "per_k": Term("per kelvin"),
    "per_mpa": Term("per MPa"),
    "type_i_lobe": Term("Type I lobe"),
    "type_ii_lobe": Term("Type II lobe"),
    "lower_salinity": Term("lower salinity of Type III", SALINITY),
    "upper_salinity": Term("upper salinity of Type III", SALINITY),
    "binodal_heights": Term("binodal height"),
    "ift": Term("tension model"),
    "constant_mn_per_m": Term("Huh's constant", "mN/m"),
    "oil_water_mn_per_m": Term("tension without surfactant", "mN/m"),
    "water_mpa_s": Term("of brine", "mPa·s"),
    "oil_mpa_s": Term("of oil", "mPa·s"),
    "reference_temperature_c": Term("reference temperature", "°C"),
    "micelle_constant_ml_per_meq": Term("micelles' exchange constant", "mL/meq"),
    "temperature_slope_per_k": Term("temperature slope", "1/K"),
}
_OF_LIQUIDS = {
    "tau": Term("τ"),
    "tau_slope_k": Term("slope of τ in 1/T", "K"),
    "tau_curvature": Term("curvature of τ in T"),
    "tau_form": Term("how τ follows temperature"),
    "least_oil_in_oil_phase": Term("least oil in an unmeasured oil phase"),
    "alpha": Term("non-randomness α"),
    "q_prime": Term("q′"),
    "delta": Term("salting-out δ", "kg/mol"),
    "gamma_infinity": Term("γ at infinite dilution"),
    "critical_temperature_k": Term("critical temperature", "K"),
    "critical_pressure_mpa": Term("critical pressure", "MPa"),
    "oil_water_k_slope": Term("slope of the oil-water k"),
    "oil_critical_temperature_k_per_wt_pct": Term("rise of the oil's critical temperature with salt", "K/wt%"),
    "solubility_parameter_sqrt_mpa": Term("solubility parameter", "MPa^½"),
}
_OF_FITS = {
    "salinity_error_pct": Term("error in each tube's salinity", "%"),
    "reference_aad_pct": Term("reference deviation", "%"),
    "hold_out_fraction": Term("share of points held out"),
    "evaluations": Term("trials of the search"),
    "seed": Term("seed of the search"),
}
TERMS = _OF_OBSERVATIONS | _OF_CONDITIONS | _OF_CHEMICALS | _OF_MICROEMULSIONS | _OF_LIQUIDS | _OF_FITS

# The values of fields that have a fixed choice, and the units that a sheet's columns can have.
CHOICES = {
    "wt_pct": "wt%",
    "mg_per_l": "mg/L",
    "g_per_100ml": "g/100 mL",
    "meq_per_ml": "meq/mL",
    "ml": "mL",
    "hld_nac": "HLD-NAC",
    "hand": "Hand",
    "huh": "Huh",
    "nrtl": "NRTL",
    "nrtl_debye_huckel": "NRTL with Debye-Hückel",
    "uniquac": "UNIQUAC",
    "uniquac_debye_huckel": "UNIQUAC with Debye-Hückel",
    "peng_robinson": "Peng-Robinson",
    "scatchard_hildebrand": "Scatchard-Hildebrand",
    "dwarakanath_pope": "Dwarakanath-Pope",
    "aqueous": "the aqueous solution",
    "total": "oil and brine together",
    "b_over_t": "b/T",
    "a_plus_b_over_t": "a + b/T",
    "a_plus_b_over_t_plus_e_ln_t": "a + b/T + e ln T",
    "mean_aad": "mean AAD",
    "worst_aad": "worst AAD",
    "k": "K",
    "j_per_mol": "J/mol",
    "cal_per_mol": "cal/mol",
    "linear": "least squares",
}

_QUOTED_OR_FIELD = re.compile(r"""(?<!\w)'[^']*'|"[^"]*"|\b[a-z][a-z0-9]*(?:_[a-z0-9]+)+\b""")
# After a number, `wt_pct` is a unit and not a dose.
_AMOUNT = re.compile(r"(\d) (wt_pct|mg_per_l|g_per_100ml|meq_per_ml)\b")


def term_of(field: str) -> Term:
    return TERMS.get(field) or Term(field.replace("_", " "))


def in_words(field: str) -> str:
    """A tie-line fit's series, such as `extract.toluene`, names a liquid and then a component."""
    liquid, _, component = field.partition(".")
    return f"{component} in the {term_of(liquid).words}" if component else term_of(field).words


def choice_in_words(value: str) -> str:
    return CHOICES.get(value, value.replace("_", " "))


def unit_of(field: str, salinity_unit: str = "") -> str:
    unit = term_of(field).unit
    return choice_in_words(salinity_unit) if unit == SALINITY else unit


def with_unit(field: str, value: float, digits: int = 5, salinity_unit: str = "") -> str:
    return f"{as_typed(value, digits):,.12g} {unit_of(field, salinity_unit)}".strip()


def fields_in_words(message: str) -> str:
    """A message with each field's name put in words. What is in quotes is a user's, and stays."""
    message = _AMOUNT.sub(lambda found: f"{found[1]} {CHOICES[found[2]]}", message)
    return _QUOTED_OR_FIELD.sub(lambda found: TERMS.get(found[0], Term(found[0])).words, message)


def capitalised(words: str) -> str:
    """A symbol, such as τ or q′, keeps its case."""
    return words[0].upper() + words[1:] if re.match(r"[a-z]{2}", words) else words


def listed(items: Sequence[str]) -> str:
    """As in "a, b and c". A long list ends with how many more there are."""
    shown = list(items) if len(items) <= MOST_LISTED else [*items[:MOST_LISTED], f"{len(items) - MOST_LISTED} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
