"""What an optimum is the optimum of, in words."""

from models.microemulsion.state import ATMOSPHERE_MPA
from service.brine.salts import Salts
from service.formulations.brine import calcium_per_anion
from service.formulations.reference import is_from_the_bench
from service.formulations.schema import Formulation, Oil
from service.wording.terms import with_unit


def holds_for(formulation: Formulation) -> str:
    """As in "NaCl brine, 50 % decane, 55 °C"."""
    oil = f"{100.0 * formulation.oil_fraction:.3g} % {oil_in_words(formulation.oil)}"
    makes_soap = formulation.soap and formulation.oil and formulation.oil.acid_number_mg_koh_per_g
    parts = [salts_in_words(formulation, formulation.salinity_unit), oil + (" and its soap" if makes_soap else "")]
    if formulation.temperature_c is not None:
        parts.append(with_unit("temperature_c", formulation.temperature_c, 4))
    if formulation.pressure_mpa not in (None, ATMOSPHERE_MPA):
        parts.append(with_unit("pressure_mpa", formulation.pressure_mpa or 0.0, 4))
    return ", ".join(parts)


def salts_in_words(salts: Salts, salinity_unit: str) -> str:
    hardness = calcium_per_anion(Salts(brine=salts.brine))
    brine = "NaCl brine" if salts.brine is None else "soft brine"
    if hardness:
        brine = f"hard brine ({100.0 * hardness:.3g} % divalent)"
    if salts.alkali is None:
        return brine
    if not salts.alkali.background_salinity:
        return f"{salts.alkali.salt} brine"
    background = with_unit("salinity", salts.alkali.background_salinity, 4, salinity_unit)
    return total_salt_in_words(salts.alkali.salt, background, brine)


def total_salt_in_words(alkali: str, background: str, brine: str) -> str:
    """It follows a salinity, which must not be read as the alkali's dose."""
    return f"total salt ({alkali} and a fixed {background} of {brine})"


def oil_in_words(oil: Oil | None) -> str:
    if oil is None:
        return "oil"
    name = oil.name or ("oil" if oil.eacn is None else f"oil of EACN {oil.eacn:.3g}")
    return f"{name} with {oil.gas_oil_ratio_sm3_per_sm3:g} Sm³/Sm³ of gas" if oil.gas_oil_ratio_sm3_per_sm3 else name


def left_out_of(parameter: str, formulation: Formulation) -> str | None:
    """How a parameter of the model differs from what the formulation's own tubes show, if it does."""
    if formulation.model.type != "hld_nac" or parameter not in ("optimum_salinity", "optimum_solubilization_ratio"):
        return None
    words = ["without soap"] if formulation.soap else []
    if is_from_the_bench(formulation, formulation.model):
        words.append("without gas")
    if parameter == "optimum_salinity" and formulation.slopes.calcium_slope and calcium_per_anion(formulation):
        words.append("in NaCl")
    return ", ".join(words) or None
