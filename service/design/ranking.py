"""Blend candidate surfactants in pairs to a reservoir's optimum, and rank the blends."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from service.catalog.catalog import Catalog
from service.catalog.families import NONIONIC
from service.catalog.properties import SurfactantProperties
from service.design.outcome import describe_design, describe_miss, type_notices
from service.design.schemas import AT_OPTIMUM, Candidate, Design, DesignRequest, DesignResult
from service.errors import InvalidInput
from service.formulations.checks.held_values import ratio_notices
from service.formulations.completion import complete_oil
from service.formulations.optimum import build_ratio
from service.formulations.prepared import prepare_formulation
from service.formulations.reference import at_conditions, own_reference, own_state, reference_state, with_reference
from service.formulations.schema import Formulation, HldNacModel, Surfactant
from service.formulations.system import build_recipe
from service.microemulsion.flash import describe
from service.microemulsion.inputs.sample import Sample, mix_sample
from service.wording.notices import Notice, distinct
from solvers.microemulsion.flash import flash
from solvers.microemulsion.optima import saturated_tensions
from solvers.microemulsion.salinity import deviation, effective_salinity

# Closer than this, two designs share a rank.
TIE = 1e-9


class _Alone(NamedTuple):
    """One candidate by itself in the reservoir."""

    sample: Sample
    surfactant: Surfactant
    hld: float
    length: float
    ratio: float


def rank_candidates(request: DesignRequest, catalog: Catalog) -> DesignResult:
    template, inherited = _in_reservoir(request, catalog)
    singles = []
    for k, candidate in enumerate(request.candidates or []):
        try:
            singles.append(_alone(candidate, template, request, catalog))
        except InvalidInput as error:
            if error.field is not None:
                error.field = error.field.replace("formulation.surfactants.0", f"candidates.{k}")
            raise
    warnings = [notice for single in singles for notice in single.sample.warnings(single.sample.cell)]
    if any(candidate.optimum_solubilization_ratio is None for candidate in request.candidates or []):
        warnings += inherited
    if template.soap:
        message = "The soap's optimum, like each candidate's, is taken to be that at the reservoir's conditions."
        warnings.append(Notice(code="optimum_held", message=message, level="assumption"))
    samples = [single.sample for single in singles if abs(single.hld) < AT_OPTIMUM]
    for first, second in combinations([single for single in singles if abs(single.hld) >= AT_OPTIMUM], 2):
        if first.hld * second.hld < 0.0:
            samples.append(_blend(first, second, request, catalog))
    if not samples:
        nearest = min(singles, key=lambda single: abs(single.hld))
        subject = f"The nearest candidate, {nearest.surfactant.name!r},"
        miss = describe_miss(nearest.sample.system, nearest.sample.cell, subject)
        return DesignResult(feasible=False, designs=[], nearest_miss=miss, warnings=distinct(warnings))
    if len({(single.length, single.ratio) for single in singles}) == 1 and len(samples) > 1:
        message = "The candidates share one length and optimum ratio, so the ranking tells little. Give each its own."
        warnings.append(Notice(code="same_solubilization", message=message))
    designs = _ranked(samples, by_tension=request.rank_by == "ift")
    warnings += [notice for sample in samples for notice in sample.prepared.notices if notice.code == "nonideal_blend"]
    warnings += [notice for design in designs for notice in type_notices(design)]
    return DesignResult(feasible=True, designs=designs, nearest_miss=None, warnings=distinct(warnings))


def _in_reservoir(request: DesignRequest, catalog: Catalog) -> tuple[Formulation, list[Notice]]:
    """The formulation there, with the σ* that candidates inherit carried by its slopes, and what was held."""
    chosen = request.chosen(catalog)
    chosen = chosen.model_copy(update={"oil": None if chosen.oil is None else complete_oil(chosen.oil, catalog)})
    template = at_conditions(with_reference(chosen), request.conditions)
    # The candidates replace the surfactants, so the blend is no part of this move.
    bare = template.model_copy(update={"surfactants": []})
    model = bare.model
    recipe = build_recipe(bare)
    ratio = build_ratio(bare, model, reference_state(bare, model, recipe)) if isinstance(model, HldNacModel) else None
    if ratio is None:
        return template, []
    here = own_state(bare, recipe)
    return template.with_model(optimum_solubilization_ratio=ratio.at(here).item()), ratio_notices(bare, here)


def _alone(candidate: Candidate, template: Formulation, request: DesignRequest, catalog: Catalog) -> _Alone:
    model = template.model
    total = sum(surfactant.active_wt_pct for surfactant in template.surfactants)
    if not isinstance(model, HldNacModel) or not 0.0 < total <= 100.0:
        raise InvalidInput("Ranking candidates needs an hld_nac formulation with some surfactant.", "formulation")
    length = candidate.length_angstrom or model.length_angstrom
    ratio = candidate.optimum_solubilization_ratio or model.optimum_solubilization_ratio
    properties = candidate.model_dump(include=set(SurfactantProperties.model_fields))
    surfactant = Surfactant(name=candidate.name, wt_pct=total, **properties)
    formulation = template.model_copy(update={"surfactants": [surfactant]}).with_model(
        **own_reference(template),
        optimum_salinity=candidate.optimum_salinity,
        length_angstrom=length,
        optimum_solubilization_ratio=ratio,
        characteristic_length_angstrom=None,
    )
    sample = mix_sample(prepare_formulation(formulation, catalog), request)
    assert length is not None and ratio is not None
    hld = deviation(sample.system, sample.cell).item()
    return _Alone(sample, sample.prepared.formulation.surfactants[0], hld, length, ratio)


def _mixed(first: _Alone, second: _Alone, share: float, optimum_salinity: float) -> Formulation:
    """`share` is the first one's mole fraction. HLD and L mix by it, and so does 1/σ*."""
    pair = (first, second)
    moles = np.array([share, 1.0 - share])
    mass = moles * [each.surfactant.molar_mass_g_per_mol or np.nan for each in pair]
    doses = first.surfactant.wt_pct * mass / mass.sum()
    surfactants = [
        each.surfactant.model_copy(update={"wt_pct": dose, "optimum_solubilization_ratio": each.ratio})
        for each, dose in zip(pair, doses.tolist(), strict=True)
    ]
    return first.sample.prepared.formulation.model_copy(update={"surfactants": surfactants}).with_model(
        optimum_salinity=optimum_salinity,
        length_angstrom=float(moles @ [each.length for each in pair]),
        optimum_solubilization_ratio=float(1.0 / (moles @ [1.0 / each.ratio for each in pair])),
    )


def _blend_with_soap(first: _Alone, second: _Alone, request: DesignRequest, catalog: Catalog) -> Sample:
    """The soap's share changes with the blend's molar mass, so HLD is no longer linear in the blend."""
    if {first.surfactant.family, second.surfactant.family} & set(NONIONIC):
        raise InvalidInput("With soap, only ionic candidates can be blended.", "candidates")
    own, other = (each.sample.prepared.formulation.model.optimum_salinity or 0.0 for each in (first, second))

    def at(share: float) -> Sample:
        formulation = _mixed(first, second, share, own**share * other ** (1.0 - share))
        return mix_sample(prepare_formulation(formulation, catalog), request)

    def miss(share: float) -> float:
        sample = at(share)
        return deviation(sample.system, sample.cell).item()

    return at(brentq(miss, 0.0, 1.0, xtol=1e-12))


def _blend(first: _Alone, second: _Alone, request: DesignRequest, catalog: Catalog) -> Sample:
    if first.sample.system.soap:
        return _blend_with_soap(first, second, request, catalog)
    salinity = first.sample.cell.salinity.item()
    formulation = _mixed(first, second, second.hld / (second.hld - first.hld), salinity)
    sample = mix_sample(prepare_formulation(formulation, catalog), request)
    if sample.cell.hardness is None or not salinity:
        return sample
    # A formulation's optimum is that of a soft brine, and calcium makes the reservoir's count for more.
    hard = effective_salinity(sample.system, sample.cell)
    soft = effective_salinity(sample.system, sample.cell._replace(hardness=None))
    formulation = formulation.with_model(optimum_salinity=salinity * hard.item() / soft.item())
    return mix_sample(prepare_formulation(formulation, catalog), request)


def _design(sample: Sample) -> Design:
    formulation = sample.prepared.formulation
    doses = [surfactant.wt_pct for surfactant in formulation.surfactants]
    return describe_design(doses[0] / sum(doses), formulation, describe(flash(sample.system, sample.cell)))


def _ranked(samples: list[Sample], by_tension: bool) -> list[Design]:
    """A single phase ranks by its tension once it is saturated. A range with no end has no width, and ranks first."""
    designs = list(map(_design, samples))
    tensions = np.concatenate([saturated_tensions(flash(sample.system, sample.cell)) for sample in samples])
    widths = np.array([np.inf if each.window_width is None else each.window_width for each in designs])
    for design, tension, width in zip(designs, tensions, widths, strict=True):
        design.ift_rank = 1 + int((tensions < tension * (1.0 - TIE)).sum())
        design.window_rank = 1 + int((widths > width * (1.0 + TIE)).sum())
    if by_tension:
        return sorted(designs, key=lambda each: (each.ift_rank, each.window_rank))
    return sorted(designs, key=lambda each: (each.window_rank, each.ift_rank))
