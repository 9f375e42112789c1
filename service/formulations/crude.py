"""Real crudes: the soap that their acids make, and the gas that they hold."""

import math

from models.microemulsion import soap as soaps
from models.microemulsion.hld import FRESH_WATER
from models.microemulsion.recipe import Chemical
from service.catalog.properties import SizeProperties
from service.errors import InvalidInput, MissingValues
from service.formulations.reference import follows_pressure, reference_conditions
from service.formulations.schema import Formulation, HldNacModel, Oil, Soap
from service.wording.notices import Notice

ACID_NUMBER, DENSITY, MOLAR_MASS = "acid_number_mg_koh_per_g", "density_g_per_ml", "molar_mass_g_per_mol"
# Of a sodium naphthenate. They are guesses of the right size, not published values.
TYPICAL_SOAP = {MOLAR_MASS: 400.0, "head_area_angstrom2": 45.0, DENSITY: 1.0}
# No crude is a quarter soap.
MOST_SOAP_PER_OIL = 0.25


def with_typical_soap(soap: Soap, notices: list[Notice]) -> Soap:
    gaps = {name: value for name, value in TYPICAL_SOAP.items() if getattr(soap, name) is None}
    if gaps:
        listed = "; ".join(f"{name} {value:g}" for name, value in gaps.items())
        notices.append(Notice(code="estimated", message=f"Guessed for the soap, as for a naphthenate: {listed}."))
    return soap.model_copy(update=gaps)


def crude_lacks(formulation: Formulation, is_fitted: bool) -> list[InvalidInput]:
    oil = formulation.oil or Oil()
    soap = formulation.soap
    # A campaign checks the gas itself, since it may be about to find the dead oil's EACN.
    missing = [] if is_fitted else gas_lacks(oil, "formulation.oil")
    if soap is None:
        return missing
    if not isinstance(formulation.model, HldNacModel) or not formulation.surfactants:
        message = "Soap needs the hld_nac model and a surfactant, which may be at 0 wt%."
        return [InvalidInput(message, "formulation.soap")]
    wanted = list(SizeProperties.model_fields)
    if not is_fitted:
        wanted += ["optimum_salinity", "optimum_solubilization_ratio"]
    missing += lacking(soap, wanted, "The soap needs", "formulation.soap")
    return missing + acids_lack(oil, "formulation.oil")


def check_oil(oil: Oil, formulation: Formulation, field: str) -> None:
    """Refuse an oil that lacks what its gas, or the formulation's soap, needs."""
    missing = gas_lacks(oil, field)
    if formulation.soap:
        missing += acids_lack(oil, field)
    if missing:
        raise MissingValues(missing)


def acids_lack(oil: Oil, field: str) -> list[InvalidInput]:
    needed = [] if oil.acid_number_mg_koh_per_g == 0.0 else [ACID_NUMBER, DENSITY]
    return lacking(oil, needed, "To make soap, the oil needs", field)


def gas_lacks(oil: Oil, field: str) -> list[InvalidInput]:
    needed = ["eacn", DENSITY, MOLAR_MASS] if oil.gas_oil_ratio_sm3_per_sm3 else []
    return lacking(oil, needed, "A live oil needs the dead oil's", field)


def lacking(holder: object, names: list[str], subject: str, field: str) -> list[InvalidInput]:
    absent = [name for name in names if getattr(holder, name) is None]
    return [InvalidInput(f"{subject} {', '.join(absent)}.", f"{field}.{absent[0]}")] if absent else []


def crude_notices(formulation: Formulation) -> list[Notice]:
    notices = []
    oil = formulation.oil
    if formulation.soap and "conversion" not in formulation.soap.model_fields_set:
        message = (
            f"The alkali is taken to turn {formulation.soap.conversion:.0%} of the oil's acids into soap. A soap's "
            "optimum that is fitted with this makes up for it, so use the two together."
        )
        notices.append(Notice(code="typical_value", message=message, field="conversion"))
    if formulation.soap:
        message = (
            "Soap mixes by mole fraction, a rule not checked against measurements. It counts as surfactant in the "
            "solubilization ratios; a lab's ratios, in a scan's lab_oil_ratio and in fits, are per added surfactant."
        )
        notices.append(Notice(code="soap", message=message))
    if oil and oil.gas_share and oil.eacn is not None:
        message = (
            f"Its gas takes the oil's EACN from {oil.eacn:.4g} to {oil.with_gas(oil.eacn):.4g}, by a rule not checked "
            f"against measurements. An EACN in the request replaces that. {_of_pressure(formulation)}"
        )
        notices.append(Notice(code="live_oil", message=message))
    return notices


def _of_pressure(formulation: Formulation) -> str:
    model = formulation.model
    if not isinstance(model, HldNacModel):
        return "Hand's model does not depend on pressure."
    measured = reference_conditions(formulation, model).pressure_mpa
    if not follows_pressure(formulation, model):
        return (
            f"The effect of pressure is not known. The optimum is taken to hold at {measured:.3g} MPa, "
            "and any other pressure needs pressure_coefficient_per_mpa."
        )
    return f"Pressure acts apart: the optimum holds at {measured:.3g} MPa, and moves to any other pressure_mpa."


def build_soap(formulation: Formulation, model: HldNacModel) -> soaps.Soap | None:
    if (soap := formulation.soap) is None:
        return None
    if model.optimum_salinity is None or model.characteristic_length_angstrom is not None:
        message = "With soap, the model needs optimum_salinity, and optimum_solubilization_ratio in place of ξ*."
        raise InvalidInput(message, "formulation.model")
    if soap.optimum_salinity is None or soap.optimum_solubilization_ratio is None:
        message = "The soap needs optimum_salinity and optimum_solubilization_ratio. A campaign fit can find them."
        raise InvalidInput(message, "formulation.soap")
    optimum = max(model.optimum_salinity, FRESH_WATER / formulation.salinity_scale.roughly_grams)
    shift = math.log(optimum / soap.optimum_salinity)
    return soaps.Soap(_chemical(soap), soap_per_oil(soap, formulation.oil), shift, soap.optimum_solubilization_ratio)


def soap_per_oil(soap: Soap, oil: Oil | None) -> float:
    if oil is None or not (oil.acid_number_mg_koh_per_g and oil.density_g_per_ml):
        return 0.0
    volume = soaps.soap_per_oil(_chemical(soap), soap.conversion, oil.acid_number_mg_koh_per_g, oil.density_g_per_ml)
    if volume > MOST_SOAP_PER_OIL:
        message = f"The soap would be {volume:.0%} of the oil. Check the acid number and the soap's molar mass."
        raise InvalidInput(message, "formulation.soap")
    return volume


def _chemical(soap: Soap) -> Chemical:
    return Chemical(
        name="soap",
        wt_pct=0.0,
        density=soap.density_g_per_ml or math.nan,
        molar_mass=soap.molar_mass_g_per_mol or math.nan,
        head_area=soap.head_area_angstrom2 or math.nan,
    )
