"""An alkali makes soap of a crude's acids, whether or not the formulation describes that soap."""

import numpy as np

from models.arrays import Floats, PerCell
from service.formulations.reference import reference_doses, reference_oil_fraction
from service.formulations.schema import Formulation, HldNacModel
from service.wording.notices import Notice

# The names of pure hydrocarbons, which have no acids.
HYDROCARBON_ENDINGS = ("ane", "ene")
# Pipettes differ by about this share of their oil.
ALIKE = 0.03
REMEDY = "Fit scans at several oil fractions as a campaign, with the oil's acid number and density."


def has_unknown_soap(formulation: Formulation) -> bool:
    if formulation.alkali is None or formulation.soap is not None:
        return False
    if (oil := formulation.oil) is None:
        return True
    if oil.acid_number_mg_koh_per_g is not None:
        return oil.acid_number_mg_koh_per_g > 0.0
    return not (oil.name or "").casefold().endswith(HYDROCARBON_ENDINGS)


def fitted_with_soap_notices(formulation: Formulation) -> list[Notice]:
    message = (
        f"The alkali makes soap of the oil's acids, so this optimum holds only at {formulation.oil_fraction:.0%} oil "
        f"and at this dose of surfactant. With more oil it falls. {REMEDY}"
    )
    return [Notice(code="soap_in_optimum", message=message)] if has_unknown_soap(formulation) else []


def unknown_soap_notices(formulation: Formulation, oil_fraction: PerCell, wt_pct: Floats | None) -> list[Notice]:
    """For cells with these doses, indexed [chemical, cell]. Without doses they are taken to differ from the scan."""
    if not has_unknown_soap(formulation):
        return []
    model = formulation.model
    count = len(formulation.surfactants)
    then_oil = formulation.oil_fraction
    then_dose = sum(each.wt_pct for each in formulation.surfactants)
    if isinstance(model, HldNacModel):
        then_oil = reference_oil_fraction(formulation, model)
        then_dose = float(reference_doses(formulation, model)[:count].sum())
    if wt_pct is not None and all(
        np.allclose(now, then, rtol=ALIKE)
        for now, then in ((oil_fraction, then_oil), (wt_pct[:count].sum(0), then_dose))
    ):
        return []
    message = (
        f"The optimum was measured with alkali at {then_oil:.0%} oil and {then_dose:.3g} wt% of surfactant, and has "
        "the oil's soap in it. At another oil fraction or dose it is unknown, and is only held: it falls with more "
        f"oil or less surfactant. {REMEDY}"
    )
    return [Notice(code="unknown_soap", message=message)]
