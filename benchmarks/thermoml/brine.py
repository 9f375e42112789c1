"""Brine density against measurements. A salt other than NaCl counts as the NaCl that raises the density as much.

The measurements are those of doi:10.1021/je2013704 and doi:10.1021/acs.jced.9b00248.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from scipy.constants import zero_Celsius

from benchmarks.report import Row
from models.brine.density import brine_density
from models.brine.lab_salts import SALTS
from service.importing.thermoml.paper import Paper, Quantity
from service.importing.thermoml.systems import PRESSURE, TEMPERATURE, value_of

FORMULAS = {salt.name: formula for formula, salt in SALTS.items()}
MOST_SALT_IN_A_FIELD_BRINE = 0.25
HOT_C = 110


def rows(papers: list[Paper]) -> Iterator[Row]:
    for paper in papers:
        errors = defaultdict(list)
        for block in paper.blocks:
            salts = {paper.compounds[place].name for place in block.components} - {"water"}
            for point in block.points if salts <= FORMULAS.keys() else ():
                if (error := _error_pct(paper, point)) is not None:
                    is_hot = (value_of(point, TEMPERATURE) or 0.0) - zero_Celsius > HOT_C
                    errors[" + ".join(sorted(FORMULAS[name] for name in salts)), is_hot].append(error)
        for (brine, is_hot), found in sorted(errors.items()):
            rms, worst = np.sqrt(np.mean(np.square(found))), max(found, key=abs)
            yield Row(
                f"Density of {brine} {'above' if is_hot else 'up to'} {HOT_C} °C, {paper.doi}",
                f"{len(found)} points, RMS {rms:.2f} %, worst {worst:+.2f} %",
            )


def _error_pct(paper: Paper, point: dict[Quantity, float]) -> float | None:
    measured, kelvin, kilopascals = (value_of(point, name) for name in ("Mass density, kg/m3", TEMPERATURE, PRESSURE))
    if measured is None or kelvin is None or kilopascals is None:
        return None
    molalities = [
        (SALTS[FORMULAS[paper.compounds[each.compound].name]], value)
        for each, value in point.items()
        if each.name == "Molality, mol/kg" and each.compound is not None
    ]
    grams = sum(salt.molar_mass * molality for salt, molality in molalities)
    if grams / (1000 + grams) > MOST_SALT_IN_A_FIELD_BRINE:
        return None
    as_nacl = sum(salt.densifying * salt.molar_mass * molality for salt, molality in molalities) / (1000 + grams)
    return float(100 * (1000 * brine_density(as_nacl, kelvin - zero_Celsius, kilopascals / 1000) / measured - 1))
