"""The catalog's K^O against tie lines of water, a normal paraffin and an alcohol or a glycol ether.

K^O = (w_cosolvent / w_oil) ρ_oil in the oil, over (w_cosolvent / w_water) ρ_water in the water: a ratio of volumes.
"""

import tempfile
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.constants import zero_Celsius

from benchmarks.report import Row
from service.context import Context
from service.datasets.schemas import TieLineData
from service.errors import InvalidInput
from service.importing.thermoml.liquids import liquid_systems
from service.importing.thermoml.paper import Paper
from service.importing.thermoml.tensions import paraffin_carbon_number
from service.microemulsion.partition import PartitionRequest, partition
from service.settings import Settings
from service.startup.seed import prepare_store

# In g/mL at 25 °C, by carbon number (CRC Handbook of Chemistry and Physics).
PARAFFIN_DENSITIES = {5: 0.621, 6: 0.655, 7: 0.680, 8: 0.699, 10: 0.727, 12: 0.745, 14: 0.759, 16: 0.770}
WATER_DENSITY = 0.997
# Mass fractions of co-solvent in the richer liquid. Two lines under the first are extrapolated to none.
DILUTE, FAIRLY_DILUTE = 0.15, 0.2
HOTTEST_C = 100.0


class Line(NamedTuple):
    """Mass fractions of co-solvent."""

    in_water: float
    in_oil: float
    k_oil: float


class Isotherm(NamedTuple):
    doi: str | None
    cosolvent: str
    oil: str
    temperature_c: float


def rows(papers: list[Paper]) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        context = Context(Settings(database_url=f"sqlite:///{folder}/winsor.db"))
        prepare_store(context.database)
        for isotherm, lines in isotherms(papers).items():
            first, ours = lines[0], _k_oil_of_winsor(isotherm, context)
            figure = f"{first.k_oil:.2g} at {100 * first.in_water:.1f} wt% in the water"
            if (dilute := at_infinite_dilution(lines)) is not None:
                figure += f", {dilute:.2g} extrapolated"
            yield Row(
                f"K^O of {isotherm.cosolvent} in {isotherm.oil} at {isotherm.temperature_c:g} °C, {isotherm.doi}",
                f"{figure}; Winsor has {'none' if ours is None else format(ours, '.2g')}",
            )


def isotherms(papers: list[Paper]) -> dict[Isotherm, list[Line]]:
    """The fairly dilute lines of each, from the most dilute."""
    found = defaultdict(list)
    for paper in papers:
        if any(map(paraffin_carbon_number, paper.compounds)):
            for system in liquid_systems(paper):
                for isotherm, line in _lines(system.data) if isinstance(system.data, TieLineData) else ():
                    found[isotherm].append(line)
    return {isotherm: sorted(lines) for isotherm, lines in sorted(found.items(), key=lambda item: item[0][1:])}


def at_infinite_dilution(lines: list[Line]) -> float | None:
    """By a straight line of ln K^O through the two most dilute."""
    if len(lines) < 2 or max(lines[1].in_water, lines[1].in_oil) > DILUTE or lines[0].in_water == lines[1].in_water:
        return None
    fractions, _, k_oil = np.array(lines[:2]).T
    return float(np.exp(np.polyfit(fractions, np.log(k_oil), 1)[1]))


def _lines(data: TieLineData) -> Iterator[tuple[Isotherm, Line]]:
    compounds = data.compounds or []
    waters = [k for k, each in enumerate(compounds) if each.formula == "H2O"]
    oils = [k for k, each in enumerate(compounds) if paraffin_carbon_number(each) in PARAFFIN_DENSITIES]
    alcohols = [k for k, each in enumerate(compounds) if each.name.endswith("ol")]
    if not (len(compounds) == 3 and waters and oils and alcohols):
        return
    order = [waters[0], oils[0], alcohols[0]]
    densities = PARAFFIN_DENSITIES[paraffin_carbon_number(compounds[oils[0]]) or 0] / WATER_DENSITY
    grams = np.array([each.molar_mass_g_per_mol if data.basis == "mole" else 1.0 for each in compounds])
    for each in data.observations:
        if len(each.whole_liquids) != 2 or each.temperature_k is None:
            continue
        masses = (np.array(each.liquids) * grams)[:, order]
        oil, water = sorted(masses / masses.sum(axis=1, keepdims=True), key=lambda liquid: liquid[0])
        celsius = round(each.temperature_k - zero_Celsius)
        # Where the oil holds more water than co-solvent, the analysis is at its limit.
        if celsius <= HOTTEST_C and oil[0] < oil[2] <= FAIRLY_DILUTE and 0.0 < water[2] <= FAIRLY_DILUTE:
            k_oil = densities * (oil[2] / oil[1]) / (water[2] / water[0])
            isotherm = Isotherm(data.doi, compounds[alcohols[0]].name, compounds[oils[0]].name, celsius)
            yield isotherm, Line(water[2], oil[2], k_oil)


def _k_oil_of_winsor(isotherm: Isotherm, context: Context) -> float | None:
    """K^O depends on neither the surfactant nor the model, which a request must have all the same."""
    formulation = {
        "surfactants": [{"name": "C16-17-7PO-sulfate", "wt_pct": 1}],
        "cosolvents": [{"name": isotherm.cosolvent, "wt_pct": 1, "k_surfactant": 1, "head_area_angstrom2": 30}],
        "oil": {"name": isotherm.oil},
        "oil_fraction": 0.5,
        "salinity_unit": "ppm",
        "temperature_c": isotherm.temperature_c,
        "model": {
            "type": "hld_nac",
            "optimum_salinity": 1e4,
            "optimum_solubilization_ratio": 10,
            "length_angstrom": 24,
        },
    }
    try:
        return partition(PartitionRequest.model_validate({"formulation": formulation}), context).cosolvents[0].k_oil
    except InvalidInput:
        return None
