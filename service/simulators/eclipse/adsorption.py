"""Export SURFADS, the mass adsorbed per mass of rock against the concentration in the water, with its SURFROCK.

SURFROCK has the grains' density, and an index of 2 for no desorption, as in OPM's keyword files and MRST's
`SurfactantAdsorption.m`.
"""

import numpy as np

from models.arrays import Floats
from models.brine.salinity import G_PER_100ML_PER_MEQ_PER_ML
from service.errors import InvalidInput
from service.microemulsion.inputs.sample import Sample
from service.simulators.comments import comment
from service.simulators.eclipse.keywords import UNITS, read_keywords, write_keyword
from service.simulators.eclipse.tables import highest_concentration
from service.simulators.options import optimum_of, title_of
from service.simulators.schemas import ExportRequest, TableMatch, Written
from solvers.microemulsion.salinity import effective_salinity

KG_PER_M3_PER_G_PER_ML = 1000.0
# Eclipse's default NSSFUN allows this many.
ROWS, CHECK_POINTS = 20, 4001
# SURFROCK's adsorption index.
REVERSIBLE, IRREVERSIBLE = 1, 2


def export_adsorption(request: ExportRequest, sample: Sample) -> Written:
    if (adsorption := request.adsorption) is None:
        raise InvalidInput("SURFADS needs `adsorption`, with the rock's porosity.", "adsorption")
    system = sample.system
    density = sample.system.recipe.blend.density.item()
    rock = adsorption.rock(sample.notices)
    isotherm = adsorption.isotherm(density, sample.notices)
    salinity = sample.cell.salinity.item() if request.has_brine else optimum_of(sample)
    effective = effective_salinity(system, sample.cell._replace(salinity=np.array([salinity]))).item()
    slope = isotherm.slope_at(system.salinity_scale.to_grams(effective) / G_PER_100ML_PER_MEQ_PER_ML)
    # Concentrations are in kg/m³ of water, which is taken to be all brine.
    per_volume_fraction = KG_PER_M3_PER_G_PER_ML * density
    highest = highest_concentration(sample)

    def kg_per_kg(concentrations: Floats) -> Floats:
        fractions = concentrations / per_volume_fraction
        return np.asarray(rock.mg_per_g(slope * fractions / (1.0 + isotherm.affinity * fractions), density)) / 1000.0

    # Steps that are even in this angle spread the relative error of a straight line evenly.
    half_full = per_volume_fraction / isotherm.affinity
    nodes = half_full * np.tan(np.linspace(0.0, np.arctan(np.sqrt(highest / half_full)), ROWS)) ** 2
    unit_system = request.unit_system or "METRIC"
    units = UNITS[unit_system]
    rock_density = units.per_kg_per_m3 * KG_PER_M3_PER_G_PER_ML * rock.density
    lines = [
        f"-- {comment(title_of(request, sample))}",
        f"-- {unit_system} units: {units.concentration}, and mass per mass of rock. For one saturation region.",
        *write_keyword("SURFADS", [np.column_stack([units.per_kg_per_m3 * nodes, kg_per_kg(nodes)])], [""]),
        "SURFROCK",
        f"  {IRREVERSIBLE if adsorption.irreversible else REVERSIBLE}  {rock_density:.8E} /",
    ]
    text = "\n".join([*lines, ""])
    written, held = read_keywords(text)["SURFADS"][0].reshape(-1, 2).T
    checked = np.geomspace(0.1 * nodes[1], highest, CHECK_POINTS)
    true = kg_per_kg(checked)
    errors = np.abs(np.interp(checked, written / units.per_kg_per_m3, held) - true) / np.maximum(true, 1e-300)
    match = TableMatch(
        quantity="adsorption", largest_error=errors.max(), at_concentration_kg_per_m3=checked[errors.argmax()]
    )
    losses = ["The table is for one saturation region, and no simulator has run it. Repeat it for each of NTSFUN."]
    if isotherm.salinity_slope:
        losses.append(f"The table holds at {salinity:.6g} {system.salinity_scale.unit} only.")
    return Written(text, losses, sample.warnings(sample.cell._replace(salinity=np.array([salinity]))), table=match)
