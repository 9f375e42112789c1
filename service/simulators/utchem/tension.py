"""Make the tension of the written records the formulation's own, at the optimum."""

import math
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from models.arrays import Floats
from models.microemulsion.phases import BRINE, OIL
from models.microemulsion.tension import HEALY_REED, Tension
from service.microemulsion.inputs.sample import Sample
from service.schema import finite_or_none
from service.simulators.schemas import InterfaceTensions, TensionMatch
from service.wording.notices import Notice
from solvers.microemulsion.hand_match import Mixture

# What a formulation accepts, and so what can be read back.
CHUH_RANGE, G2_RANGE = (0.001, 10.0), (-50.0, 5.0)
POOR_TENSION_MATCH = 0.01


def _tensions(mixture: Mixture, salinity: float) -> Floats:
    """Indexed [BRINE or OIL]; NaN where there is no such interface."""
    equilibrium = mixture.flash(np.array([salinity]))
    return equilibrium.tensions(equilibrium.ratios())[:, 0]


def matched_tension(source: Mixture, copy: Mixture, optimum: float) -> Tension:
    """Healy-Reed has a level for each interface. Huh has one CHUH, which is set by the higher tension."""
    tension, salinity = copy.system.tension, copy.salinity_from(source, optimum)
    wanted, found = _tensions(source, optimum), _tensions(copy, salinity)
    if tension.kind == HEALY_REED:
        shifts = np.nan_to_num(np.log10(wanted / found)).round(7).tolist()
        water, oil = (
            (g1, float(np.clip(g2 + shifts[liquid], *G2_RANGE)), g3)
            for liquid, (g1, g2, g3) in ((BRINE, tension.healy_reed_water), (OIL, tension.healy_reed_oil))
        )
        return tension._replace(healy_reed_water=water, healy_reed_oil=oil)
    if np.isnan(wanted).all() or np.isnan(found).all():
        return tension

    def excess(constant: float) -> float:
        trial = Mixture(replace(copy.system, tension=tension._replace(huh_constant=constant)), copy.cell)
        return float(np.nanmax(_tensions(trial, salinity)) / np.nanmax(wanted)) - 1.0

    lowest, highest = CHUH_RANGE
    if excess(lowest) >= 0.0 or excess(highest) <= 0.0:
        return tension._replace(huh_constant=lowest if excess(lowest) >= 0.0 else highest)
    return tension._replace(huh_constant=brentq(excess, lowest, highest))


def measure_tension(sample: Sample, copy: Mixture, optimum: float) -> TensionMatch:
    source = Mixture(sample.system, sample.cell)
    wanted, found = _tensions(source, optimum), _tensions(copy, copy.salinity_from(source, optimum))
    ratio = float(np.fmax(*found) / np.fmax(*wanted))
    if math.isnan(ratio):
        message = "There is no interface at the optimum, so the tension's constants are written unmatched."
        sample.notices.append(Notice(code="poor_tension_match", message=message))
    elif abs(ratio - 1.0) > POOR_TENSION_MATCH:
        message = f"At the optimum, the records give {ratio:.3g} times the formulation's tension."
        sample.notices.append(Notice(code="poor_tension_match", message=message))
    of_formulation, of_file = (
        InterfaceTensions(oil=finite_or_none(each.item(OIL)), water=finite_or_none(each.item(BRINE)))
        for each in (wanted, found)
    )
    return TensionMatch(salinity=optimum, of_formulation=of_formulation, of_file=of_file)
