"""The named columns that scans and batches can return."""

from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

from models.microemulsion.hand import Hand
from models.microemulsion.phases import BRINE, MICROEMULSION, OIL, PHASE_NAMES, SURFACTANT, WINSOR_TYPES
from service.errors import InvalidInput, suggestions
from service.schema import with_nulls
from solvers.microemulsion.quantities import Output, Quantity
from solvers.microemulsion.system import System

DEFAULT_COLUMNS = ("winsor_type", *PHASE_NAMES)
PHASE_PROPERTIES: dict[str, Quantity] = {
    "density_g_per_ml": "density",
    "viscosity_mpa_s": "viscosity",
    "residual_saturation": "residual",
    "relative_permeability": "permeability",
    "mobility_per_mpa_s": "mobility",
}
# What a batch can add to a scan's columns, given the settings that each needs.
FLOW_OUTPUTS = {
    "viscosity_mpa_s": Output("viscosity", (MICROEMULSION,)),
    "adsorbed_surfactant": Output("adsorbed"),
    "adsorbed_surfactant_mg_per_g": Output("retention"),
    "trapping_ift_mn_per_m": Output("trapping_tension"),
    "capillary_number": Output("capillary_number"),
} | {
    f"{phase_name}.{name}": Output(quantity, (phase,))
    for phase, phase_name in enumerate(PHASE_NAMES)
    for name, quantity in PHASE_PROPERTIES.items()
}


def available_outputs(system: System) -> dict[str, Output]:
    outputs = {"winsor_type": Output("type")}
    outputs |= {name: Output("volume", (phase,)) for phase, name in enumerate(PHASE_NAMES)}
    outputs["oil_ratio"], outputs["water_ratio"] = Output("ratio", (OIL,)), Output("ratio", (BRINE,))
    outputs["oil_ift_mn_per_m"], outputs["water_ift_mn_per_m"] = Output("tension", (OIL,)), Output("tension", (BRINE,))
    outputs["effective_salinity"] = Output("salinity")
    outputs["oil_water_ift_mn_per_m"] = Output("oil_water_tension")
    if not isinstance(system.model, Hand):
        outputs["hld"] = Output("hld")
    if system.viscosity:
        outputs["viscosity_mpa_s"] = FLOW_OUTPUTS["viscosity_mpa_s"]
    if system.soap:
        outputs |= {"lab_oil_ratio": Output("lab_ratio", (OIL,)), "lab_water_ratio": Output("lab_ratio", (BRINE,))}
    return outputs | _compositions(system)


def _compositions(system: System) -> dict[str, Output]:
    recipe = system.recipe
    added = tuple(range(len(system.recipe.surfactants)))
    outputs = {}
    for phase, phase_name in enumerate(PHASE_NAMES):
        film = Output("composition", (phase, SURFACTANT))
        for k, surfactant in enumerate(recipe.surfactants):
            outputs[f"{phase_name}.{surfactant.name}"] = film._replace(of=(k,))
        for row, name in enumerate(["brine", "oil", "surfactant", *(each.name for each in recipe.cosolvents)]):
            outputs[f"{phase_name}.{name}"] = Output("composition", (phase, row))
        if system.soap:
            outputs[f"{phase_name}.surfactant"] = film._replace(of=added)
            outputs[f"{phase_name}.soap"] = film._replace(of=(len(added),))
    return outputs


def choose_outputs(system: System, columns: Sequence[str]) -> dict[str, Output]:
    available = FLOW_OUTPUTS | available_outputs(system)
    for name in columns:
        if name not in available:
            hint = suggestions(name, available) or f" Choose from {', '.join(available)}."
            raise InvalidInput(f"{name!r} is not among this formulation's columns.{hint}", "columns", name)
    return {name: available[name] for name in columns}


def as_list(name: str, column: NDArray[Any]) -> list[Any]:
    return [WINSOR_TYPES[code] for code in column.tolist()] if name == "winsor_type" else with_nulls(column)
