"""Flash one formulation in one brine."""

from collections.abc import Sequence
from typing import Literal

from models.brine.salinity import SalinityUnit
from models.microemulsion.phases import BRINE, OIL, PHASE_NAMES, WINSOR_TYPES, PhaseName, WinsorType
from service.brine.properties import BrineProperties, describe_brine
from service.context import Context
from service.formulations.checks.alkali import unreachable_optimum_notices
from service.formulations.checks.plausibility import check_hand_range
from service.formulations.prepared import prepare
from service.microemulsion.inputs.sample import SampleRequest, mix_sample
from service.microemulsion.landmarks import SalinityRange, SalinityWindow, landmarks_of
from service.schema import Result, finite_or_none
from service.wording.notices import Notice, distinct
from solvers.microemulsion.flash import Equilibrium
from solvers.microemulsion.flash import flash as flash_cells
from solvers.microemulsion.window import Window

# Further from the optimum than this, the salinity is likelier to be in the wrong unit than meant.
FAR_FROM_OPTIMUM = 4.0


class FlashRequest(SampleRequest):
    pass


class Phase(Result):
    name: PhaseName
    volume_fraction: float
    composition: dict[str, float]
    """Volume fractions, keyed `brine`, `oil`, `soap` and each chemical's name. What the phase lacks is left out."""


class OilAndWater(Result):
    oil: float
    water: float


class Tensions(Result):
    """Null where the interface does not exist."""

    oil: float | None
    """Between the microemulsion and excess oil."""
    water: float | None
    """Between the microemulsion and excess brine."""
    oil_water: float | None
    """Between oil and brine, which touch only when there is no surfactant, or too little for micelles."""


class FlashResult(Result):
    winsor_type: WinsorType
    """By the phases that are present."""
    salinity_environment: Literal["I", "II", "III"]
    """By salinity alone: below, above or within the Type III window."""
    hld: float | None
    phases: list[Phase]
    solubilization_ratio: OilAndWater
    """Volume in the microemulsion, with its co-solvent, per volume of neat surfactant in the film."""
    ift_mn_per_m: Tensions
    salinity_unit: SalinityUnit
    effective_salinity: float
    optimum_salinity: float | None
    """S* at this state, as the brine's own salinity."""
    holds_for: str | None = None
    """What the optimum is the optimum of, in words: the brine, the oil and its share, and the conditions."""
    optimum_solubilization_ratio: float | None
    """σ* at this state. It is null for Hand's model."""
    type_iii_range: SalinityRange | None
    """Where this feed has three phases. It is null if it has them at no salinity."""
    type_iii_window: SalinityWindow
    """What that range widens to as the surfactant vanishes."""
    droplet_radius_angstrom: OilAndWater | None
    characteristic_length_angstrom: float | None
    viscosity_mpa_s: float | None
    """The microemulsion's, when the formulation has the constants."""
    soap_mole_fraction: float | None = None
    """Of all surfactant, when the formulation has soap."""
    brine: BrineProperties | None = None
    """Of the request's ion analysis or the formulation's, at this salinity and without any alkali."""
    warnings: list[Notice]


def flash(request: FlashRequest, context: Context) -> FlashResult:
    sample = mix_sample(prepare(request, context.catalog()), request)
    result = describe(flash_cells(sample.system, sample.cell), sample.warnings(sample.cell))
    result.warnings += unreachable_optimum_notices(sample.formulation, result.optimum_salinity)
    result.holds_for = sample.holds_for(sample.cell)
    if (brine := sample.brine_at(sample.cell.salinity.item())) is not None:
        result.brine = describe_brine(brine)
    return result


def describe(equilibrium: Equilibrium, warnings: Sequence[Notice] = ()) -> FlashResult:
    """The reply for one cell. Warnings that come from the result itself are added to `warnings`."""
    system = equilibrium.system
    ratios = equilibrium.ratios()
    tensions = [finite_or_none(tension) for (tension,) in equilibrium.tensions(ratios).tolist()]
    winsor_type = WINSOR_TYPES[equilibrium.split.winsor_type.item(0)]
    salinity = equilibrium.salinity.item(0)
    oil_water = finite_or_none(equilibrium.oil_water_tensions().item(0)) if winsor_type == "none" else None
    hld = equilibrium.hld.item(0) if equilibrium.hld is not None and system.recipe.surfactants else None
    landmarks = landmarks_of(equilibrium)
    radii = equilibrium.radii()
    saponified = system.saponified(equilibrium.cells)
    notices = [*warnings, *check_hand_range(system, salinity), *far_from_optimum(hld)]
    if system.tension.oil_water in tensions:
        message = "So little is solubilized that the tension is the oil-water one."
        notices.append(Notice(code="tension_capped", message=message))
    # One validation of plain values takes half as long as building each nested result.
    return FlashResult.model_validate(
        {
            "winsor_type": winsor_type,
            "salinity_environment": _environment(salinity, landmarks.window),
            "hld": hld,
            "phases": _phases(equilibrium),
            "solubilization_ratio": {"oil": ratios.item(OIL, 0), "water": ratios.item(BRINE, 0)},
            "ift_mn_per_m": {"oil": tensions[OIL], "water": tensions[BRINE], "oil_water": oil_water},
            "salinity_unit": system.salinity_scale.unit,
            "effective_salinity": salinity,
            "optimum_salinity": landmarks.optimum_salinity,
            "optimum_solubilization_ratio": landmarks.optimum_ratio,
            "type_iii_range": landmarks.type_iii_range,
            "type_iii_window": landmarks.reached_window,
            "droplet_radius_angstrom": None if radii is None else {"oil": radii[OIL], "water": radii[BRINE]},
            "characteristic_length_angstrom": landmarks.characteristic_length,
            "viscosity_mpa_s": None if system.viscosity is None else finite_or_none(equilibrium.viscosities().item(0)),
            "soap_mole_fraction": None if saponified is None else saponified.mole_fraction.item(0),
            "warnings": distinct(notices),
        }
    )


def far_from_optimum(hld: float | None) -> list[Notice]:
    if hld is None or abs(hld) <= FAR_FROM_OPTIMUM:
        return []
    return [Notice(code="far_from_optimum", message=f"HLD is {hld:.1f}, far outside any range that scans measure.")]


def _environment(salinity: float, window: Window) -> str:
    if salinity <= window.lower:
        return "I"
    return "II" if salinity >= window.upper else "III"


def _phases(equilibrium: Equilibrium) -> list[dict[str, object]]:
    system = equilibrium.system
    names = ["brine", "oil", *system.surfactant_names, *(cosolvent.name for cosolvent in system.recipe.cosolvents)]
    shares = system.surfactant_shares(equilibrium.cells)[:, 0].tolist()
    volumes = [phase.item(0) for phase in equilibrium.split.phases]
    compositions = equilibrium.compositions()[:, :, 0].tolist()
    phases: list[dict[str, object]] = []
    for name, volume, (brine, oil, surfactant, *cosolvents) in zip(PHASE_NAMES, volumes, compositions, strict=True):
        if volume > 0.0:
            fractions = zip(names, (brine, oil, *(surfactant * share for share in shares), *cosolvents), strict=True)
            composition = {chemical: fraction for chemical, fraction in fractions if fraction > 0.0}
            phases.append({"name": name, "volume_fraction": volume, "composition": composition})
    return phases
