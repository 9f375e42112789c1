"""Make a file's tension the formulation's own at the optimum, and measure how far off it is elsewhere."""

import math
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from models.arrays import Floats
from models.microemulsion.phases import BRINE, OIL
from models.microemulsion.tension import HEALY_REED, Tension
from service.formulations.schema import G2_BOUNDS, HUH_BOUNDS
from service.microemulsion.inputs.sample import Sample
from service.schema import finite_or_none
from service.simulators.schemas import InterfaceTensions, TensionMatch
from service.wording.notices import Notice
from solvers.microemulsion.hand_match import Mixture, tension_mismatch

# Factors, at the optimum and anywhere in Type III.
POOR_AT_OPTIMUM, POOR_IN_TYPE_III = 1.01, 2.0


def _tensions(mixture: Mixture, salinity: float) -> Floats:
    """Indexed [BRINE or OIL]; NaN where there is no such interface."""
    equilibrium = mixture.flash(np.array([salinity]))
    return equilibrium.tensions(equilibrium.ratios())[:, 0]


def matched_tension(source: Mixture, copy: Mixture, optimum: float) -> Tension:
    """Healy-Reed has a level for each interface. Huh has one CHUH, which is set by the higher tension."""
    tension = copy.system.tension
    salinity = copy.salinity_from(source, optimum)
    wanted, found = _tensions(source, optimum), _tensions(copy, salinity)
    if tension.kind == HEALY_REED:
        shifts = np.nan_to_num(np.log10(wanted / found)).round(7).tolist()
        water, oil = (
            (g1, float(np.clip(g2 + shifts[liquid], *G2_BOUNDS)), g3)
            for liquid, (g1, g2, g3) in ((BRINE, tension.healy_reed_water), (OIL, tension.healy_reed_oil))
        )
        return tension._replace(healy_reed_water=water, healy_reed_oil=oil)
    if np.isnan(wanted).all() or np.isnan(found).all():
        return tension

    def excess(constant: float) -> float:
        trial = Mixture(replace(copy.system, tension=tension._replace(huh_constant=constant)), copy.cell)
        return float(np.nanmax(_tensions(trial, salinity)) / np.nanmax(wanted)) - 1.0

    lowest, highest = HUH_BOUNDS
    if excess(lowest) >= 0.0 or excess(highest) <= 0.0:
        return tension._replace(huh_constant=lowest if excess(lowest) >= 0.0 else highest)
    return tension._replace(huh_constant=brentq(excess, lowest, highest))


def measure_tension(sample: Sample, copy: Mixture, optimum: float, salinities: Floats) -> TensionMatch:
    source = Mixture(sample.system, sample.cell)
    of_formulation, of_file = (
        InterfaceTensions(oil=finite_or_none(each.item(OIL)), water=finite_or_none(each.item(BRINE)))
        for each in (_tensions(source, optimum), _tensions(copy, copy.salinity_from(source, optimum)))
    )
    error = tension_mismatch(source, copy, salinities)
    return TensionMatch(
        largest_factor=finite_or_none(error.largest_factor),
        width_ratio=finite_or_none(error.width_ratio),
        salinity=optimum,
        of_formulation=of_formulation,
        of_file=of_file,
    )


def if_tension_is_poor(tension: TensionMatch, is_set_at_optimum: bool) -> list[Notice]:
    wanted, found = (max(each.oil or 0.0, each.water or 0.0) for each in (tension.of_formulation, tension.of_file))
    if not (wanted and found):
        message = "There is no interface at the optimum, so the tension is not matched."
    elif is_set_at_optimum and abs(math.log(found / wanted)) > math.log(POOR_AT_OPTIMUM):
        message = f"At the optimum, the file gives {found / wanted:.3g} times the formulation's tension."
    elif (tension.largest_factor or 1.0) > POOR_IN_TYPE_III:
        message = f"In Type III, the file's tension is off by up to a factor of {tension.largest_factor:.3g}."
    else:
        return []
    return [Notice(code="poor_tension_match", message=message)]
