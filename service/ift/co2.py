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
from solvers.ift.vanishing import pure_co2_vanishing_pressure, vanishing_pressure

Values: TypeAlias = float | list[float]
ValuesOrNull: TypeAlias = float | list[float | None] | None
Exponent: TypeAlias = Annotated[float, between(-10, 10)]

PUBLISHED = co2.Coefficients()
NO_ETHANOL = (
    "there is no ethanol, so use pure_co2_ift_mn_per_m. ift_mn_per_m comes from the correlation for CO2 with "
    "ethanol, which can be several times too high at low pressure"
)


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

    def values(self) -> co2.Coefficients:
        return co2.Coefficients(**self.model_dump())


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
    """From the authors' separate correlation. With no ethanol, this is the one to use."""
    decrease_ratio_pct: ValuesOrNull
    """100 (γ0 - γ) / γ0; null where the pure-CO2 tension has vanished."""
    vanishing_pressure_mpa: ValuesOrNull
    """An estimate of the minimum miscibility pressure, always extrapolated."""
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
    density, ethanol = None, request.ethanol_mole_fraction or 0.0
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
    k = request.coefficients.values()
    slope, intercept = co2.pure_co2_line(n, t)
    raw = co2.tension(k, n, t, p, y)
    tension, pure = np.maximum(raw, 0.0), np.maximum(slope * p + intercept, 0.0)
    return Co2Result(
        ift_mn_per_m=columns.shaped(tension),
        pure_co2_ift_mn_per_m=columns.shaped(pure),
        decrease_ratio_pct=columns.shaped_with_nulls(100.0 * (pure - tension) / np.where(pure > 0.0, pure, np.nan)),
        vanishing_pressure_mpa=columns.shaped_with_nulls(vanishing_pressure(k, n, t, y)),
        pure_co2_vanishing_pressure_mpa=columns.shaped_with_nulls(pure_co2_vanishing_pressure(n, t)),
        **{name: columns.shaped(columns[name]) for name in given},
        gas_density_g_per_ml=density,
        warnings=_notices(n, t, p, y, raw),
    )


def _notices(n: Floats, t: Floats, p: Floats, y: Floats, raw: Floats) -> list[Notice]:
    temperatures, lowest_pressures, highest_pressures, most_ethanol = zip(*co2.MEASURED, strict=True)
    fewest, most = co2.MEASURED_CARBON_NUMBERS
    outside = {
        f"carbon_number is outside the measured {fewest} to {most}": (n < fewest) | (n > most),
        "temperature_c is outside the measured 60 to 100": (t < temperatures[0]) | (t > temperatures[-1]),
        "pressure_mpa is outside the range measured at that temperature": (
            (p < np.interp(t, temperatures, lowest_pressures)) | (p > np.interp(t, temperatures, highest_pressures))
        ),
        NO_ETHANOL: y == 0.0,
        "there is less ethanol than was measured; see pure_co2_ift_mn_per_m": (y > 0.0) & (y < co2.LEAST_ETHANOL),
        "there is more ethanol than was measured at that temperature, and it may not dissolve": (
            y > np.interp(t, temperatures, most_ethanol)
        ),
    }
    notices = [_notice("outside_measured_range", points, reason) for reason, points in outside.items() if points.any()]
    if (raw <= 0.0).any():
        reason = "the pair is past its estimated miscibility pressure, so the tension is given as 0"
        notices.append(_notice("past_miscibility", raw <= 0.0, reason))
    message = "The vanishing pressures are extrapolated: no measured tension is under 1.7 mN/m."
    return [*notices, Notice(code="vanishing_pressure_extrapolated", message=message)]


def _notice(code: str, points: Flags, reason: str) -> Notice:
    where = f"At {points.sum()} of {points.size} points, first at point {points.argmax() + 1},"
    return Notice(code=code, message=f"{where if points.size > 1 else 'Here'} {reason}.")
