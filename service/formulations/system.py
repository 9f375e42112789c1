"""Turn a completed formulation into the solver's System."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from models.brine.salinity import EffectiveSalinity
from models.errors import InvalidState
from models.microemulsion import tension as ift
from models.microemulsion.hand import NO_SLOPES, Hand, check_plait_points, constant_from_height, heights_of
from models.microemulsion.nac import Nac
from models.microemulsion.partitioning import (
    AllAtInterface,
    FixedCoefficients,
    OilCoefficient,
    Partitioning,
    Prouvost,
    oil_coefficients_at,
)
from models.microemulsion.recipe import Chemical, Recipe
from service.catalog.families import ALCOHOL_ENTHALPY, TYPICAL
from service.errors import InvalidInput
from service.formulations import schema as schemas
from service.formulations.crude import build_soap
from service.formulations.optimum import build_hld, build_ratio
from service.formulations.reference import (
    reference_conditions,
    reference_doses,
    reference_oil_fraction,
    reference_state,
)
from service.formulations.schema import NEEDED_BY_HAND, Cosolvent, Formulation, HandModel, HldNacModel, Surfactant
from service.schema import as_typed
from solvers.microemulsion.kernels.khorsandi_johns import Lobes, LobeShape
from solvers.microemulsion.kernels.partition import OVERFILL_TOLERANCE
from solvers.microemulsion.salinity import effective_salinity
from solvers.microemulsion.system import Cells, HldNac, System


def build_system(formulation: Formulation, for_phases: bool = True) -> System:
    """Without `for_phases` the system gives HLD alone, and may lack sizes and lengths."""
    recipe = build_recipe(formulation)
    model = formulation.model
    oil_coefficients = tuple(map(oil_coefficient, formulation.cosolvents))
    system = System(
        recipe=recipe,
        partitioning=_partitioning(formulation, oil_coefficients, for_phases),
        model=build_hand(model, formulation.cosolvents)
        if isinstance(model, HandModel)
        else _hld_nac(formulation, model, recipe, for_phases),
        tension=_tension(formulation) if for_phases else ift.Tension(ift.HUH, np.nan),
        salinity_scale=formulation.salinity_scale,
        conditions=formulation.conditions,
        oil_coefficients=oil_coefficients,
        critical_micelle_wt_pct=formulation.critical_micelle_wt_pct,
        effective_salinity=_effective_salinity(formulation),
        viscosity=formulation.viscosity.build() if formulation.viscosity else None,
    )
    if isinstance(model, HandModel) or system.effective_salinity is None or model.optimum_salinity is None:
        return system
    # A measured optimum is a brine's salinity, and HLD sees the effective one.
    measured = effective_salinity(system, _reference_cell(formulation, model, system)).item()
    converted = model.model_copy(update={"optimum_salinity": measured})
    return replace(system, model=replace(_hld_nac(formulation, converted, recipe, for_phases), soap=system.soap))


def _reference_cell(formulation: Formulation, model: HldNacModel, system: System) -> Cells:
    """The tube in which the optimum was measured. It has no soap, and its brine is taken to be soft."""
    wt_pct = reference_doses(formulation, model)
    oil = np.array([reference_oil_fraction(formulation, model)])
    surfactant, cosolvents = system.recipe.volumes(wt_pct, oil)
    salinity = np.array([model.optimum_salinity])
    conditions = reference_conditions(formulation, model)
    return system.with_film(Cells(oil, surfactant, cosolvents, salinity, conditions, wt_pct=wt_pct, soap=np.zeros(1)))


def oil_coefficient(cosolvent: Cosolvent) -> OilCoefficient:
    enthalpy = cosolvent.k_oil_enthalpy_kj_per_mol
    if enthalpy is None and cosolvent.family == "alcohol":
        enthalpy = ALCOHOL_ENTHALPY.value
    value = np.nan if cosolvent.k_oil is None else cosolvent.k_oil
    return OilCoefficient(value, cosolvent.k_oil_temperature_c, enthalpy, cosolvent.k_oil_eacn)


def build_hand(model: HandModel, cosolvents: Sequence[Cosolvent] = ()) -> Hand:
    lower, optimum, upper, heights = (_required(model, name) for name in NEEDED_BY_HAND)
    if not lower < optimum < upper:
        message = f"The salinities must rise from lower to optimum to upper, not {lower:g}, {optimum:g}, {upper:g}."
        raise InvalidInput(message, "formulation.model.optimum_salinity", optimum)
    power = -model.binodal_exponent
    try:
        check_plait_points(model.left_plait_point, model.right_plait_point, power)
    except InvalidState as error:
        raise InvalidInput(str(error), "formulation.model") from None
    fresh, optimal, salty = (constant_from_height(height, power) for height in heights)
    slopes = np.array([cosolvent.binodal_height_slopes or [0.0] * 3 for cosolvent in cosolvents], dtype=float)
    return Hand(
        lower,
        optimum,
        upper,
        (fresh, optimal, salty),
        # Closer to its corner than this, a plait point is in it.
        model.left_plait_point if model.left_plait_point > 1e-12 else 0.0,
        model.right_plait_point if model.right_plait_point < 1.0 - 1e-12 else 1.0,
        power,
        model.tie_line_exponent or 1.0 / power,
        slopes if slopes.any() else NO_SLOPES,
    )


def describe_hand(hand: Hand) -> HandModel:
    """The inverse of `build_hand`."""
    return HandModel(
        type="hand",
        lower_salinity=hand.lower_salinity,
        optimum_salinity=hand.optimum_salinity,
        upper_salinity=hand.upper_salinity,
        binodal_heights=[as_typed(height) for height in heights_of(hand)],
        left_plait_point=hand.left_plait_point,
        right_plait_point=hand.right_plait_point,
        binodal_exponent=-hand.power,
        tie_line_exponent=hand.tie_line_exponent,
    )


def _required(model: HandModel | HldNacModel, name: str, otherwise: str = "") -> Any:
    if (value := getattr(model, name)) is None:
        raise InvalidInput(f"The {model.type} model needs {name}{otherwise}.", f"formulation.model.{name}")
    return value


def _chemical(chemical: Surfactant | Cosolvent) -> Chemical:
    return Chemical(
        name=chemical.name,
        wt_pct=chemical.active_wt_pct,
        density=chemical.density_g_per_ml or np.nan,
        molar_mass=chemical.molar_mass_g_per_mol or np.nan,
        head_area=chemical.head_area_angstrom2 or np.nan,
    )


def build_recipe(formulation: Formulation) -> Recipe:
    surfactants, cosolvents = (
        tuple(map(_chemical, formulation.surfactants)),
        tuple(map(_chemical, formulation.cosolvents)),
    )
    return _checked_recipe(Recipe(surfactants, cosolvents, formulation.oil_fraction, formulation.concentration_basis))


@lru_cache(maxsize=64)
def _checked_recipe(recipe: Recipe) -> Recipe:
    """A fit builds one recipe thousands of times. Returning the first keeps what it has already worked out."""
    if (mass := float(recipe.wt_pct.sum())) > 100.0:
        raise InvalidInput(f"The chemicals sum to {mass:g} wt%, which is over 100.", "formulation.surfactants", mass)
    if (volume := float(sum(part.sum() for part in recipe.own_volumes))) > 1.0 + OVERFILL_TOLERANCE:
        message = f"Oil and chemicals take {100 * volume:.6g} % of the volume. Lower oil_fraction or a wt_pct."
        raise InvalidInput(message, "formulation.oil_fraction", recipe.oil_fraction)
    return recipe


def _partitioning(
    formulation: Formulation, oil_coefficients: tuple[OilCoefficient, ...], for_phases: bool
) -> Partitioning:
    if formulation.partitioning == "all_at_interface" or not (for_phases or formulation.salinity_follows_volumes):
        return AllAtInterface()
    if formulation.partitioning == "prouvost":
        constants = [cosolvent.prouvost for cosolvent in formulation.cosolvents if cosolvent.prouvost]
        return Prouvost(
            k_water=np.array([each.k_water for each in constants], dtype=float),
            k_interface=np.array([each.k_interface for each in constants], dtype=float),
            self_association=np.array([each.self_association for each in constants], dtype=float),
            volume_ratio=np.array([each.volume_ratio for each in constants], dtype=float),
        )
    for k, cosolvent in enumerate(formulation.cosolvents):
        if cosolvent.k_surfactant is None:
            raise InvalidInput(f"{cosolvent.name!r} needs k_surfactant.", f"formulation.cosolvents.{k}.k_surfactant")
    k_surfactant = np.array([cosolvent.k_surfactant for cosolvent in formulation.cosolvents], dtype=float)
    return FixedCoefficients(oil_coefficients_at(oil_coefficients, formulation.conditions), k_surfactant)


def _hld_nac(formulation: Formulation, model: HldNacModel, recipe: Recipe, for_phases: bool) -> HldNac:
    reference = reference_state(formulation, model, recipe)
    film_share = 0.5 if model.surfactant_volume_correction else 0.0
    soap = build_soap(formulation, model)
    if not for_phases:
        return HldNac(build_hld(formulation, model, reference), Nac(np.nan, film_share), soap=soap)
    nac = Nac(_required(model, "length_angstrom"), film_share, model.catastrophic_inversion)
    if model.characteristic_length_angstrom is None:
        _required(model, "optimum_solubilization_ratio", " or characteristic_length_angstrom")
    shapes = [LobeShape(lobe.c1, lobe.c2) if lobe else LobeShape() for lobe in (model.type_i_lobe, model.type_ii_lobe)]
    return HldNac(
        hld=build_hld(formulation, model, reference),
        nac=nac,
        ratio=build_ratio(formulation, model, reference),
        characteristic_length=model.characteristic_length_angstrom or np.nan,
        lobes=Lobes(*shapes) if model.type_i_lobe or model.type_ii_lobe else None,
        soap=soap,
    )


def _tension(formulation: Formulation) -> ift.Tension:
    choice = formulation.ift or schemas.HuhTension(type="huh")
    cap = choice.oil_water_mn_per_m
    if isinstance(choice, schemas.HuhTension):
        return ift.Tension(ift.HUH, cap, choice.constant_mn_per_m)
    if isinstance(choice, schemas.SimulatorHuhTension):
        return ift.Tension(ift.SIMULATOR_HUH, cap, choice.constant_mn_per_m, choice.decay)
    if isinstance(choice, schemas.HealyReedTension):
        oil, water = ((g.g1, g.g2, g.g3) for g in (choice.oil, choice.water))
        return ift.Tension(ift.HEALY_REED, cap, healy_reed_oil=oil, healy_reed_water=water)
    if isinstance(formulation.model, HandModel):
        raise InvalidInput(
            "Acosta's tension needs droplet radii, which only hld_nac has.", "formulation.ift.type", "acosta"
        )
    typical = {TYPICAL[surfactant.family].get("rigidity_kt") for surfactant in formulation.surfactants}
    shared = typical.pop() if len(typical) == 1 else None
    if (rigidity := choice.rigidity_kt or (None if shared is None else shared.value)) is None:
        raise InvalidInput("Give rigidity_kt: these surfactants share no typical value.", "formulation.ift.rigidity_kt")
    return ift.Tension(ift.ACOSTA, cap, rigidity_kt=float(rigidity))


def _effective_salinity(formulation: Formulation) -> EffectiveSalinity | None:
    slopes = formulation.slopes
    cosolvents = np.array([cosolvent.salinity_slope for cosolvent in formulation.cosolvents])
    if not (slopes.calcium_slope or slopes.temperature_slope_per_k or cosolvents.any()):
        return None
    return EffectiveSalinity(
        slopes.calcium_slope, cosolvents, slopes.temperature_slope_per_k, slopes.reference_temperature_c
    )
