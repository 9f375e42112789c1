"""The formulation that a sheet's recipe describes, so that a fit needs none of it typed again."""

from typing import Any, Literal

from models.brine.salinity import SalinityUnit
from service.importing.text.recipe import DOSE, ROLE
from service.schema import Result


class StatedDose(Result):
    name: str
    wt_pct: float


class StatedOil(Result):
    name: str | None
    eacn: float | None
    density_g_per_ml: float | None
    acid_number_mg_koh_per_g: float | None


class StatedModel(Result):
    type: Literal["hld_nac"]


class StatedFormulation(Result):
    """The first scan's recipe, with any other scan's chemicals at 0 wt%. A fit takes it as its `formulation`."""

    surfactants: list[StatedDose]
    cosolvents: list[StatedDose]
    oil: StatedOil | None
    temperature_c: float | None
    salinity_unit: SalinityUnit
    model: StatedModel


def stated_formulation(scans: list[dict[str, Any]], unit: SalinityUnit) -> StatedFormulation | None:
    """From each scan's conditions. None unless they give every chemical's role."""
    first = scans[0]
    names = dict.fromkeys(name.removeprefix(DOSE) for scan in scans for name in scan if name.startswith(DOSE))
    roles = {name: next((scan[ROLE + name] for scan in scans if ROLE + name in scan), None) for name in names}
    if None in roles.values() or "surfactant" not in roles.values():
        return None

    def doses(role: str) -> list[StatedDose]:
        return [StatedDose(name=name, wt_pct=first.get(DOSE + name, 0.0)) for name in names if roles[name] == role]

    oil = StatedOil(
        name=first.get("oil"),
        eacn=first.get("eacn"),
        density_g_per_ml=first.get("oil_density_g_per_ml"),
        acid_number_mg_koh_per_g=first.get("acid_number_mg_koh_per_g"),
    )
    return StatedFormulation(
        surfactants=doses("surfactant"),
        cosolvents=doses("cosolvent"),
        oil=oil if any(value is not None for _, value in oil) else None,
        temperature_c=first.get("temperature_c"),
        salinity_unit=unit,
        model=StatedModel(type="hld_nac"),
    )
