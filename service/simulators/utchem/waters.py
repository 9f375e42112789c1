"""The waters that an exported deck injects: the slug, and the drive that follows it."""

import math

import numpy as np

from models.brine.salinity import G_PER_100ML_PER_MEQ_PER_ML
from service.brine.limits import check_salinity
from service.formulations.checks.alkali import fresh_drive_notices, unreachable_optimum_notices
from service.formulations.holds_for import total_salt_in_words
from service.microemulsion.inputs.sample import Sample
from service.simulators.schemas import ExportRequest, InjectedWater, Injections
from service.simulators.utchem.calcium import flowing_calcium
from service.wording.notices import Notice
from service.wording.terms import with_unit
from solvers.microemulsion.flash import flash
from solvers.microemulsion.window import type_iii_range

ROCK_WITHOUT_CALCIUM = Notice(
    code="rock_without_calcium",
    message=(
        "In the match, the rock starts with no calcium and takes some of the brine's, which raises the optimum. "
        "To count what the rock already holds, give the total as exchange.calcium_meq_per_ml."
    ),
)


def injections_of(request: ExportRequest, sample: Sample, optimum: float) -> Injections:
    salinity = sample.cell.salinity.item() if request.has_brine else optimum
    hardness = sample.cell.hardness
    share = _calcium_per_anion(sample)
    if hardness is not None and request.exchange is not None and request.exchange.calcium_meq_per_ml is not None:
        anions = _anions(sample, salinity)
        share = flowing_calcium(sample.system.recipe, anions, hardness) / anions if anions else 0.0
        limit = math.inf
    else:
        limit = sample.background_salinity
        if sample.brine is not None and hardness is not None and (hardness.clay or hardness.adsorbed_surfactant):
            sample.notices.append(ROCK_WITHOUT_CALCIUM)

    def water(salinity: float) -> InjectedWater:
        """An alkali brings no calcium."""
        calcium = share * _anions(sample, min(salinity, limit))
        return InjectedWater(salinity=salinity, anions_meq_per_ml=_anions(sample, salinity), calcium_meq_per_ml=calcium)

    drive = None
    if request.drive_salinity is not None:
        sample.notices.extend(check_salinity(request.drive_salinity, sample.system.salinity_scale, "drive_salinity"))
        drive = water(request.drive_salinity)
    salts = _salts_in_words(sample, share)
    if fresh := fresh_drive_notices(sample.formulation, request.drive_salinity):
        sample.notices.extend(fresh)
        salts += f"; the drive is of {_brine_in_words(sample, share)} alone"
    injections = Injections(salinity_of=salts, slug=water(salinity), drive=drive)
    sample.notices.extend(_if_too_salty(sample, injections, optimum))
    sample.notices.extend(unreachable_optimum_notices(sample.formulation, optimum))
    return injections


def _anions(sample: Sample, salinity: float) -> float:
    return sample.system.salinity_scale.to_grams(salinity) / G_PER_100ML_PER_MEQ_PER_ML


def _calcium_per_anion(sample: Sample) -> float:
    return sample.brine.divalent / sample.brine.anions if sample.brine and sample.brine.anions else 0.0


def water_in_words(sample: Sample, water: InjectedWater) -> str:
    """For a comment of the deck. An alkali's own dose is given apart from the total."""
    total = f"{water.salinity:.6g} {sample.system.salinity_scale.unit}"
    alkali = sample.formulation.alkali
    fixed = min(water.salinity, sample.background_salinity)
    brine = _brine_in_words(sample, water.calcium_meq_per_ml / _anions(sample, fixed) if fixed else 0.0)
    if alkali and water.salinity < sample.background_salinity:
        return f"{total} of {brine} alone, fresher than the background"
    if alkali is None or fixed == water.salinity:
        return f"{total} of {brine}"
    if not fixed:
        return f"{total} of {alkali.salt}"
    return f"{total} in all: {water.salinity - fixed:.6g} {alkali.salt} + {fixed:.6g} {brine}"


def _brine_in_words(sample: Sample, calcium_per_anion: float) -> str:
    if calcium_per_anion:
        return f"brine with {calcium_per_anion:.1%} hardness"
    return "NaCl" if sample.brine is None else "soft brine"


def _salts_in_words(sample: Sample, calcium_per_anion: float) -> str:
    brine = _brine_in_words(sample, calcium_per_anion)
    if (alkali := sample.formulation.alkali) is None:
        return brine
    if not alkali.background_salinity:
        return alkali.salt
    return total_salt_in_words(alkali.salt, _in_words(sample, alkali.background_salinity), brine)


def _if_too_salty(sample: Sample, injections: Injections, optimum: float) -> list[Notice]:
    edges = type_iii_range(flash(sample.system, sample.cell._replace(salinity=np.array([optimum]))))
    notices = []
    for name, field, water in (("slug", "salinity", injections.slug), ("drive", "drive_salinity", injections.drive)):
        if edges and water and water.salinity > edges[1]:
            message = (
                f"The {name} is at {_in_words(sample, water.salinity)}, above the Type III range, which ends at "
                f"{_in_words(sample, edges[1])}. There the surfactant goes into the oil and is trapped. "
                f"The optimum is {_in_words(sample, optimum)}: give a lower {field}."
            )
            notices.append(Notice(code="injected_in_type_ii", message=message, field=field))
    return notices


def _in_words(sample: Sample, salinity: float) -> str:
    return with_unit("salinity", salinity, salinity_unit=sample.system.salinity_scale.unit)
