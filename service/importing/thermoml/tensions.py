"""Tensions between CO2 and normal paraffins, with or without ethanol. A paper's paraffins make one dataset."""

import re

from pydantic import ValidationError

from service.datasets.schemas import Compound, MeasuredTension, TensionData
from service.importing.thermoml.paper import Paper, Quantity
from service.importing.thermoml.systems import PRESSURE, TEMPERATURE, PaperSystem, fault_of, set_aside, value_of
from service.schema import as_typed

TENSIONS = ("Interfacial tension, N/m", "Surface tension liquid-gas, N/m")
ZERO_CELSIUS_K = 273.15
ETHANOL_INCHI = "InChI=1S/C2H6O/c1-2-3/h3H,2H2,1H3"


def tension_systems(paper: Paper) -> list[PaperSystem]:
    system = PaperSystem([], "", None, [])
    observations = []
    used: dict[int, Compound] = {}
    for block in paper.blocks:
        rows = {row: point for row, point in enumerate(block.points, start=1) if value_of(point, *TENSIONS) is not None}
        compounds = {place: paper.compounds[place] for place in block.components}
        if not rows or not any(map(_is_co2, compounds.values())):
            continue
        for row, point in rows.items():
            try:
                observations.append(_tension(point, compounds))
                used |= compounds
            except ValidationError as error:
                system.set_aside.append(set_aside(block.number, row, fault_of(error)))
            except ValueError as error:
                system.set_aside.append(set_aside(block.number, row, str(error)))
    if observations:
        system.components = [each.name for each in used.values()]
        system.label = " + ".join(system.components)
        system.data = TensionData(
            type="co2_tension", observations=observations, compounds=list(used.values()), doi=paper.doi
        )
    return [system] if observations or system.set_aside else []


def paraffin_carbon_number(compound: Compound) -> int | None:
    """None for anything but a normal paraffin. An InChI shows a branch by a bracket."""
    found = re.fullmatch(r"C(\d+)H(\d+)", compound.formula or "")
    if not found or int(found[2]) != 2 * int(found[1]) + 2:
        return None
    is_branched = "(" in compound.inchi if compound.inchi else re.search("yl|^iso|^neo", compound.name.casefold())
    return None if is_branched else int(found[1])


def _is_co2(compound: Compound) -> bool:
    return compound.formula == "CO2" or compound.name.casefold() in ("carbon dioxide", "co2")


def _is_ethanol(compound: Compound) -> bool:
    return compound.inchi == ETHANOL_INCHI or compound.name.casefold() == "ethanol"


def _tension(point: dict[Quantity, float], compounds: dict[int, Compound]) -> MeasuredTension:
    oils = [each for each in compounds.values() if not _is_co2(each) and not _is_ethanol(each)]
    if len(oils) != 1 or (carbon_number := paraffin_carbon_number(oils[0])) is None:
        names = " + ".join(each.name for each in compounds.values())
        raise ValueError(f"It is of {names}, and not of one normal paraffin with CO2 and any ethanol.")
    kelvin = value_of(point, TEMPERATURE)
    kilopascals = value_of(point, PRESSURE)
    tension = value_of(point, *TENSIONS)
    if kelvin is None or kilopascals is None or tension is None:
        raise ValueError("It lacks its temperature or its pressure.")
    return MeasuredTension(
        carbon_number=carbon_number,
        temperature_c=round(kelvin - ZERO_CELSIUS_K, 10),
        pressure_mpa=as_typed(kilopascals / 1000),
        ethanol_mole_fraction=_ethanol_in_the_gas(point, compounds),
        ift_mn_per_m=as_typed(tension * 1000),
    )


def _ethanol_in_the_gas(point: dict[Quantity, float], compounds: dict[int, Compound]) -> float:
    """The gas is taken to hold no paraffin, so its CO2 gives its ethanol."""
    if not any(map(_is_ethanol, compounds.values())):
        return 0.0
    in_gas = [
        (compounds[each.compound], value)
        for each, value in point.items()
        if each.name.endswith("Mole fraction")
        and each.phase.startswith(("Gas", "Fluid"))
        and each.compound in compounds
    ]
    fractions = [value for compound, value in in_gas if _is_ethanol(compound)]
    fractions += [round(1.0 - value, 12) for compound, value in in_gas if _is_co2(compound)]
    if not fractions:
        raise ValueError("It does not give the mole fraction of ethanol in the gas.")
    return fractions[0]
