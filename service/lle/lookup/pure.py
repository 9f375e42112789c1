"""A pure compound's properties, by its CAS number. Each is None where the libraries have none."""

from typing import Any, NamedTuple

from service.lle.lookup.guard import guarded

# These estimate a constant from the molecule's groups, and can miss by a tenth.
_ESTIMATES = ("JOBACK", "WILSON_JASPERSON", "FEDORS")


class CriticalConstants(NamedTuple):
    critical_temperature_k: float | None
    critical_pressure_mpa: float | None
    acentric_factor: float | None


@guarded
def critical_constants(cas_number: str) -> CriticalConstants:
    from chemicals import acentric, critical

    pascals = _tabulated(critical.Pc, critical.Pc_methods, cas_number)
    return CriticalConstants(
        _tabulated(critical.Tc, critical.Tc_methods, cas_number),
        None if pascals is None else pascals / 1e6,
        _tabulated(acentric.omega, acentric.omega_methods, cas_number),
    )


def _tabulated(constant: Any, methods_of: Any, cas_number: str) -> float | None:
    methods = [method for method in methods_of(cas_number) if method not in _ESTIMATES]
    return float(constant(cas_number, method=methods[0])) if methods else None


class LiquidVolume(NamedTuple):
    ml_per_mol: float
    is_estimated: bool


@guarded
def liquid_volume(cas_number: str, temperature_k: float) -> LiquidVolume | None:
    """From a correlation of measured densities, or else estimated from the critical constants. Not extrapolated."""
    from thermo import VolumeLiquid

    for constants in ({}, _as_arguments(cas_number)):
        curve = VolumeLiquid(CASRN=cas_number, **constants)
        if methods := curve.valid_methods(temperature_k):
            return LiquidVolume(1e6 * float(curve.calculate(temperature_k, methods[0])), bool(constants))
    return None


@guarded
def vapour_pressure_mpa(cas_number: str, temperature_k: float) -> float | None:
    pascals = _vapour_pressure_curve(cas_number)(temperature_k)
    return None if pascals is None else float(pascals) / 1e6


@guarded
def _vapour_pressure_curve(cas_number: str) -> Any:
    from thermo import VaporPressure

    return VaporPressure(CASRN=cas_number, **_as_arguments(cas_number))


def _as_arguments(cas_number: str) -> dict[str, float | None]:
    kelvin, megapascals, omega = critical_constants(cas_number)
    return {"Tc": kelvin, "Pc": None if megapascals is None else 1e6 * megapascals, "omega": omega}
