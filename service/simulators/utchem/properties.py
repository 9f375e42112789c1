"""What a deck says besides its phases: temperatures, densities, tension and viscosity."""

import math
from typing import NamedTuple

from pydantic import TypeAdapter

from service.formulations.schema import (
    HealyReedConstants,
    HealyReedTension,
    SimulatorHuhTension,
    Tension,
    ViscosityConstants,
)
from service.schema import Celsius, Density, as_typed
from service.simulators.utchem import layout
from service.simulators.utchem.deck import Deck
from service.simulators.utchem.layout import FAHRENHEIT_PER_K, PSI_PER_FT_PER_G_PER_ML

# Water in psi/ft, g/mL, kPa/m, lb/ft³ and kg/m³.
DENSITY_UNITS = (PSI_PER_FT_PER_G_PER_ML, 1.0, 9.80665, 62.42796, 1000.0)
_CELSIUS: TypeAdapter[float] = TypeAdapter(Celsius)
_DENSITY: TypeAdapter[float] = TypeAdapter(Density)


class Temperatures(NamedTuple):
    """In °C, with slopes per K. The limits and the heights hold at `reference`."""

    reservoir: float | None = None
    reference: float | None = None
    salinity_slope: float = 0.0
    height_slopes: tuple[float, ...] = (0.0, 0.0, 0.0)

    @property
    def height_shifts(self) -> list[float]:
        if self.reservoir is None or self.reference is None:
            return [0.0] * 3
        return [slope * (self.reservoir - self.reference) for slope in self.height_slopes]


def read_temperatures(deck: Deck) -> Temperatures:
    is_thermal = deck.flag("IENG") if "IENG" in deck else "CSET" in deck
    if is_thermal != ("CSET" in deck) and not deck.peek("IFGHBN"):
        has = "lacks" if is_thermal else "has"
        message = f"IENG is {is_thermal:d}, but the deck {has} HBNT0 HBNT1 HBNT2 CSET, so UTCHEM 9.0 would misread it."
        deck.warn("inconsistent_deck", f"{message} No temperature slope is used.")
    has_slopes = is_thermal and any(map(deck.peek, layout.TEMPERATURE_SLOPES))
    # A TSTAND of zero says that there is none.
    names = [name for name in ("TSTAND", "TEMPI") if deck.peek(name) and (is_thermal or name == "TSTAND")]
    if not names:
        if has_slopes:
            deck.warn("not_read", "Not read: HBNT0 HBNT1 HBNT2 CSET. No TSTAND or TEMPI says where they start from.")
        return Temperatures()
    is_metric = _is_metric(deck, names[0])
    reference, reservoir = (_celsius(deck, name, is_metric) for name in (names[0], names[-1]))
    if is_thermal and "TEMPI" not in names:
        deck.warn(
            "assumed_temperature", f"IENG is 1 but TEMPI was not found, so the temperature is {reservoir:.4g} °C."
        )
    if not has_slopes:
        return Temperatures(reservoir)
    *by_height, by_salinity = (
        deck[name] * (1.0 if is_metric else FAHRENHEIT_PER_K) for name in layout.TEMPERATURE_SLOPES
    )
    deck.warn("assumed_reference", f"The temperature slopes are taken to start from {names[0]}, {reference:.4g} °C.")
    if any(by_height):
        message = (
            f"HBNT0, HBNT1 and HBNT2 are built into the heights at {reservoir:.4g} °C, which then stay as they are."
        )
        deck.warn("heights_held", message)
    return Temperatures(reservoir, reference, by_salinity, tuple(by_height))


def _is_metric(deck: Deck, temperature: str) -> bool:
    if "IUNIT" in deck:
        return deck.flag("IUNIT")
    if (stated := deck.stated_above(temperature, "IUNIT")) is None:
        deck.warn("assumed_unit", f"IUNIT was not found, so {temperature} is taken to be in °F.")
    return stated == 1.0


def _celsius(deck: Deck, name: str, is_metric: bool) -> float:
    with deck.blaming(name, "temperature_c"):
        return _CELSIUS.validate_python(deck[name] if is_metric else round((deck[name] - 32.0) / FAHRENHEIT_PER_K, 6))


def read_density(deck: Deck, name: str) -> float | None:
    """In g/mL. Decks give psi/ft even with IUNIT = 1, so the unit is told from water's own DEN1."""
    if deck.peek(name) and deck.peek("DEN1") > 0.0:
        with deck.optional(name), deck.blaming(name, "density_g_per_ml"):
            unit = min(DENSITY_UNITS, key=lambda unit: abs(math.log(deck["DEN1"]) - math.log(unit)))
            return _DENSITY.validate_python(as_typed(deck[name] / unit, digits=7))
    return None


def read_tension(deck: Deck) -> Tension | None:
    is_huh = deck.flag("IFT") if "IFT" in deck else "CHUH" in deck
    with deck.optional("the tension, which is then Winsor's default"):
        names = layout.HUH if is_huh else layout.HEALY_REED
        constants = [deck[name] for name in names]
        logarithm = deck["XIFTW"]
        if not -2.0 <= logarithm <= 2.0:
            raise deck.error("XIFTW", f"XIFTW is log10 of a tension in mN/m, from -2 to 2, not {logarithm:g}.")
        oil_water = as_typed(10.0**logarithm, digits=7)
        with deck.blaming(names[0]):
            if is_huh:
                chuh, ahuh = constants
                return SimulatorHuhTension(
                    type="simulator_huh", constant_mn_per_m=chuh, decay=ahuh, oil_water_mn_per_m=oil_water
                )
            water, oil = (HealyReedConstants(g1=g[0], g2=g[1], g3=g[2]) for g in (constants[:3], constants[3:]))
            return HealyReedTension(type="healy_reed", oil=oil, water=water, oil_water_mn_per_m=oil_water)
    return None


def read_viscosity(deck: Deck) -> ViscosityConstants | None:
    if "VIS1" in deck or "ALPHAV1" in deck:
        with deck.optional("the viscosity"):
            water = deck["VIS1"]
            oil = deck["VIS2"]
            alphas = [deck[name] for name in layout.VISCOSITY_CONSTANTS]
            with deck.blaming("VIS1"):
                liquids = ViscosityConstants(water_mpa_s=water, oil_mpa_s=oil, alphas=[0.0] * 5)
            with deck.blaming("ALPHAV1"):
                return ViscosityConstants.model_validate(liquids.model_dump() | {"alphas": alphas})
    return None
