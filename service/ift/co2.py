"""Tension between a paraffin and CO2, at one point or along columns."""

from typing import Annotated, Self, TypeAlias

import numpy as np
from pydantic import model_validator

from models.arrays import Flags, Floats
from models.ift import co2
from service.columns import Columns
from service.errors import InvalidInput
from service.quantities import CarbonNumber, Pressure, Temperature
from service.schema import Density, Fraction, Number, Positive, Result, Schema, between
from service.settings import Settings
from service.wording.notices import Notice
from solvers.ift.vanishing import vanishing_pressure

Values: TypeAlias = float | list[float]
ValuesOrNull: TypeAlias = float | list[float | None] | None
Exponent: TypeAlias = Annotated[float, between(-10, 10)]

PUBLISHED = co2.Coefficients()


class Co2Coefficients(Schema):
    """γ = (a t^b + c t) p + (d t + h) N^e + f p^g + i y. The defaults are those of Shang et al. (2017)."""

    a: Number = PUBLISHED.a
    b: Exponent = PUBLISHED.b
    c: Number = PUBLISHED.c
    d: Number = PUBLISHED.d
    e: Exponent = PUBLISHED.e
    f: Number = PUBLISHED.f
    g: Exponent = PUBLISHED.g
    h: Number = PUBLISHED.h
    i: Number = PUBLISHED.i
    least_ethanol_mole_fraction: Fraction = co2.LEAST_ETHANOL
    """The least in the data that gave these, as a fit sets it. Below it, the tension runs to that of pure CO2."""

    def values(self) -> co2.Coefficients:
        return co2.Coefficients(**self.model_dump(include=set(co2.Coefficients._fields)))

    def tension(self, n: Floats, t: Floats, p: Floats, y: Floats) -> Floats:
        """Zero past the miscibility pressure."""
        return np.maximum(co2.joined_tension(self.values(), self.least_ethanol_mole_fraction, n, t, p, y), 0.0)

    def vanishing_pressure(self, n: Floats, t: Floats, y: Floats) -> Floats:
        return vanishing_pressure(self.values(), self.least_ethanol_mole_fraction, n, t, y)


class CellLoading(Schema):
    """What was put in the cell, with the pure densities at its temperature and pressure."""

    ethanol_g: Annotated[float, between(0, 1e9)]
    cell_volume_ml: Positive
    co2_density_g_per_ml: Annotated[float, between(1e-6, 2)]
    ethanol_density_g_per_ml: Density


class Co2Request(Schema):
    carbon_number: CarbonNumber | list[CarbonNumber]
    temperature_c: Temperature | list[Temperature]
    pressure_mpa: Pressure | list[Pressure]
    ethanol_mole_fraction: Fraction | list[Fraction] | None = None
    """In the gas. The default is what `loading` gives, or zero."""
    loading: CellLoading | None = None
    coefficients: Co2Coefficients = Co2Coefficients()

    @model_validator(mode="after")
    def _one_gas(self) -> Self:
        if self.loading and self.ethanol_mole_fraction is not None:
            raise ValueError("Give ethanol_mole_fraction or loading, not both.")
        return self


class Co2Result(Result):
    """Each is a column if any input was one."""

    ift_mn_per_m: Values
    pure_co2_ift_mn_per_m: Values
    """With no ethanol: the authors' separate correlation, unless `coefficients` were fitted to pure CO2."""
    decrease_ratio_pct: ValuesOrNull
    """100 (γ0 - γ) / γ0; null where the pure-CO2 tension has vanished."""
    vanishing_pressure_mpa: ValuesOrNull
    """An estimate of the minimum miscibility pressure, always extrapolated.

    With ethanol there is none from 177.2 °C up. Compare two only if they come from the same equation.
    """
    pure_co2_vanishing_pressure_mpa: ValuesOrNull
    carbon_number: Values
    temperature_c: Values
    pressure_mpa: Values
    ethanol_mole_fraction: Values
    gas_density_g_per_ml: float | None
    warnings: list[Notice]

    def rows(self) -> list[dict[str, object]]:
        columns = {
            name: np.atleast_1d(value).tolist()
            for name, value in self
            if name not in ("warnings", "gas_density_g_per_ml")
        }
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def co2_tension(request: Co2Request, settings: Settings) -> Co2Result:
    density = None
    ethanol = request.ethanol_mole_fraction or 0.0
    if cell := request.loading:
        if cell.ethanol_g / cell.ethanol_density_g_per_ml >= cell.cell_volume_ml:
            raise InvalidInput("That much ethanol fills the cell.", "loading.ethanol_g", cell.ethanol_g)
        density, ethanol = co2.gas_in_cell(
            cell.ethanol_g, cell.cell_volume_ml, cell.co2_density_g_per_ml, cell.ethanol_density_g_per_ml
        )
    given = {
        "carbon_number": request.carbon_number,
        "temperature_c": request.temperature_c,
        "pressure_mpa": request.pressure_mpa,
        "ethanol_mole_fraction": ethanol,
    }
    columns = Columns(given, settings.max_feeds)
    n, t = columns["carbon_number"], columns["temperature_c"]
    p, y = columns["pressure_mpa"], columns["ethanol_mole_fraction"]
    model = request.coefficients
    no_ethanol = np.zeros_like(y)
    tension, pure = model.tension(n, t, p, y), model.tension(n, t, p, no_ethanol)
    return Co2Result(
        ift_mn_per_m=columns.shaped(tension),
        pure_co2_ift_mn_per_m=columns.shaped(pure),
        decrease_ratio_pct=columns.shaped_with_nulls(100.0 * (pure - tension) / np.where(pure > 0.0, pure, np.nan)),
        vanishing_pressure_mpa=columns.shaped_with_nulls(model.vanishing_pressure(n, t, y)),
        pure_co2_vanishing_pressure_mpa=columns.shaped_with_nulls(model.vanishing_pressure(n, t, no_ethanol)),
        **{name: columns.shaped(columns[name]) for name in given},
        gas_density_g_per_ml=density,
        warnings=_notices(n, t, p, y, tension, model.least_ethanol_mole_fraction),
    )


def is_measured_pressure(t: Floats, p: Floats) -> Flags:
    """With ethanol."""
    temperatures, lowest, highest, _ = zip(*co2.MEASURED, strict=True)
    return (p >= np.interp(t, temperatures, lowest)) & (p <= np.interp(t, temperatures, highest))


def _notices(n: Floats, t: Floats, p: Floats, y: Floats, tension: Floats, least_ethanol: float) -> list[Notice]:
    temperatures, _, _, most_ethanol = zip(*co2.MEASURED, strict=True)
    fewest, most = co2.MEASURED_CARBON_NUMBERS
    coldest, hottest = co2.PURE_CO2_TEMPERATURES_C
    has_ethanol = y > 0.0
    outside = {
        f"carbon_number is outside the measured {fewest} to {most}": (n < fewest) | (n > most),
        f"temperature_c is outside the measured {coldest} to {hottest}": ~has_ethanol & ((t < coldest) | (t > hottest)),
        "temperature_c is outside the measured 60 to 100": has_ethanol
        & ((t < temperatures[0]) | (t > temperatures[-1])),
        "pressure_mpa is outside the range measured at that temperature": has_ethanol & ~is_measured_pressure(t, p),
        "there is less ethanol than was measured, so the tension is interpolated from that of pure CO2": (
            has_ethanol & (y < least_ethanol)
        ),
        "there is more ethanol than was measured at that temperature, and it may not dissolve": (
            y > np.interp(t, temperatures, most_ethanol)
        ),
    }
    notices = [_notice("outside_measured_range", points, reason) for reason, points in outside.items() if points.any()]
    if (tension == 0.0).any():
        reason = "the pair is past its estimated miscibility pressure, so the tension is given as 0"
        notices.append(_notice("past_miscibility", tension == 0.0, reason))
    message = "The vanishing pressures are extrapolated: no measured tension is under 1.7 mN/m."
    return [*notices, Notice(code="vanishing_pressure_extrapolated", message=message)]


def _notice(code: str, points: Flags, reason: str) -> Notice:
    where = f"At {points.sum()} of {points.size} points, first at point {points.argmax() + 1},"
    return Notice(code=code, message=f"{where if points.size > 1 else 'Here'} {reason}.")
