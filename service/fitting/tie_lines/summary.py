"""From a solution to what a paper would report of it: its figures for each observation and for the whole."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from service.fitting.results.tie_lines import (
    Correlation,
    Extraction,
    FittedCloudPoint,
    FittedLine,
    FittedTriangle,
    Flag,
    OtherOptimum,
    TieLineSummary,
)
from service.fitting.tie_lines import warnings
from service.fitting.tie_lines.diagrams import diagrams_of
from service.fitting.tie_lines.mixtures import mixtures_of
from service.fitting.tie_lines.names import carrier_and_solvent
from service.fitting.tie_lines.problem import TieLineProblem
from service.fitting.tie_lines.screening import screen
from service.fitting.tie_lines.solution import Alternative, TieLineSolution
from service.lle.constant_ratio import ConstantRatioModel, TieLineModel
from service.lle.parameters import pair_parameters, portability_notices
from service.lle.system import SAME_TEMPERATURE_K
from service.schema import finite_or_none, with_nulls
from service.wording.notices import Notice
from solvers.fitting.tie_lines.consistency import hand, othmer_tobias, temperature_groups
from solvers.fitting.tie_lines.lines import need_turning, rmsd, turned
from solvers.lle.basis import to_moles
from solvers.lle.clouds import Nearest, nearest_on_binodal


class _Compared(NamedTuple):
    """Each is [row, liquid, component], with the raffinate first."""

    printed: Floats
    liquids: Floats
    fitted: Floats

    def rmsd_of(self, row: int) -> float:
        return rmsd(self.printed[row], self.fitted[row])


def summarise_fit(
    problem: TieLineProblem, solution: TieLineSolution, model: TieLineModel, freedom: int
) -> tuple[TieLineSummary | None, list[Notice]]:
    notices = list(solution.notices)
    if freedom < 1 and problem.unknowns.prior_spreads is None:
        notices.append(warnings.NO_FREEDOM)
    if isinstance(model, ConstantRatioModel) or solution.verdict is None:
        return None, notices
    components = problem.components
    basis = problem.request.basis or "mole"
    lines = problem.lines
    mixtures = mixtures_of(problem, solution.fit_problem.regression.to_values(solution.optimum.position))
    nearest = nearest_on_binodal(mixtures[None, None], lines.clouds())
    known = lines if problem.is_staged else lines._replace(liquids=solution.fitted)
    splits = known.splits().liquids
    carrier, solvent = carrier_and_solvent(
        splits if len(splits) else nearest.splits[0], components, problem.request.solvent
    )
    which = need_turning(known.liquids, carrier, solvent)
    on_basis, in_moles = (
        _Compared(*(turned(each, which) for each in (measured.printed, measured.liquids, fitted)))
        for measured, fitted in (
            (problem.on_basis, solution.fitted),
            (problem.measured, _in_moles(problem, solution.fitted)),
        )
    )
    flags, data_notices = screen(problem, solution.strays)
    groups = temperature_groups(problem.temperatures, SAME_TEMPERATURE_K)
    usual_temperatures = [float(np.median(problem.temperatures[group])) for group in groups]
    # Lines round a triangle belong to several regions, which no one correlation follows.
    has_triangle = lines.is_triangle.any() or any(each.triangles for each in solution.verdict.ternaries.values())
    is_correlated = lines.is_line & ~lines.is_plait_point & (not has_triangle)
    correlations = [
        Correlation(method=method, temperature_k=temperature, **straight._asdict())
        for group, temperature in zip(groups, usual_temperatures, strict=True)
        for method, correlate in (("othmer_tobias", othmer_tobias), ("hand", hand))
        if (straight := correlate(on_basis.liquids[group[is_correlated[group]]], carrier, solvent))
    ]
    diagrams = diagrams_of(problem, model, solution.verdict, on_basis.liquids, on_basis.fitted)
    summary = TieLineSummary(
        **dict(pair_parameters(model, components, usual_temperatures)),
        method="staged" if problem.is_staged else "evolution",
        rmsd=finite_or_none(rmsd(in_moles.printed, in_moles.fitted)),
        basis=basis,
        rmsd_on_basis=finite_or_none(rmsd(on_basis.printed, on_basis.fitted)),
        degrees_of_freedom_for_errors=freedom,
        reference_temperature_k=problem.unknowns.law.reference_k if problem.unknowns.law else None,
        carrier=components.names[carrier],
        solvent=components.names[solvent],
        lines=_lines(problem, in_moles, on_basis, flags, carrier),
        triangles=_triangles(problem, in_moles, on_basis),
        cloud_points=_cloud_points(problem, nearest, on_basis),
        correlations=correlations,
        diagram_check=warnings.diagram_check(problem, solution.verdict),
        diagrams=diagrams if basis == "mole" else [each.converted("mole", 1.0 / problem.per_mole) for each in diagrams],
        diagrams_on_basis=[] if basis == "mole" else diagrams,
        other_optima=[_other_optimum(problem, solution, rival, usual_temperatures) for rival in solution.rivals],
    )
    return summary, [
        *notices,
        *portability_notices(model),
        *data_notices,
        *warnings.notices(problem, solution, summary),
    ]


def _in_moles(problem: TieLineProblem, fitted: Floats) -> Floats:
    """A cloud point's distance may carry it past an edge, where no conversion holds."""
    return to_moles(np.maximum(fitted, 0.0), problem.per_mole) if problem.request.basis else fitted


def _lines(
    problem: TieLineProblem, in_moles: _Compared, on_basis: _Compared, flags: list[list[Flag]], carrier: int
) -> list[FittedLine]:
    return [
        FittedLine(
            point=k,
            temperature_k=problem.temperatures[k],
            feed=problem.measured.feeds[k].tolist(),
            measured=[with_nulls(liquid) for liquid in in_moles.printed[k, :2]],
            fitted=in_moles.fitted[k, :2].tolist(),
            rmsd=None if "plait_point" in flags[k] else finite_or_none(in_moles.rmsd_of(k)),
            rmsd_on_basis=None if "plait_point" in flags[k] else finite_or_none(on_basis.rmsd_of(k)),
            measured_extraction=_extraction(on_basis.liquids[k], carrier),
            fitted_extraction=_extraction(on_basis.fitted[k], carrier),
            flags=flags[k],
        )
        for k in np.flatnonzero(problem.lines.is_line).tolist()
    ]


def _triangles(problem: TieLineProblem, in_moles: _Compared, on_basis: _Compared) -> list[FittedTriangle]:
    return [
        FittedTriangle(
            point=k,
            temperature_k=problem.temperatures[k],
            measured=in_moles.printed[k].tolist(),
            fitted=in_moles.fitted[k].tolist(),
            rmsd=in_moles.rmsd_of(k),
            rmsd_on_basis=on_basis.rmsd_of(k),
        )
        for k in np.flatnonzero(problem.lines.is_triangle).tolist()
    ]


def _cloud_points(problem: TieLineProblem, nearest: Nearest, on_basis: _Compared) -> list[FittedCloudPoint]:
    points = []
    splits = to_moles(nearest.splits[0], problem.per_mole)
    for place, k in enumerate(np.flatnonzero(problem.lines.is_cloud).tolist()):
        temperature_k = problem.temperatures[k]
        is_reached = nearest.is_reached[0, place]
        distance = np.linalg.norm(on_basis.fitted[k, 0] - on_basis.liquids[k, 0])
        points.append(
            FittedCloudPoint(
                point=k,
                temperature_k=temperature_k,
                measured=problem.measured.printed[k, 0].tolist(),
                fitted=splits[place, 0].tolist() if is_reached else None,
                fitted_temperature_k=temperature_k + nearest.shifts_k[0, place] if is_reached else None,
                second_liquid=splits[place, 1].tolist() if is_reached else None,
                distance=np.copysign(distance, nearest.distances[0, 0, place]) if is_reached else None,
            )
        )
    return points


def _extraction(liquids: Floats, carrier: int) -> Extraction:
    with np.errstate(all="ignore"):
        coefficients = liquids[1] / liquids[0]
        selectivities = coefficients / coefficients[carrier]
    return Extraction(distribution_coefficients=with_nulls(coefficients), selectivities=with_nulls(selectivities))


def _other_optimum(
    problem: TieLineProblem, solution: TieLineSolution, rival: Alternative, temperatures: list[float]
) -> OtherOptimum:
    model = problem.fitted_model(solution.fit_problem.regression.to_values(rival.candidate.position))
    assert not isinstance(model, ConstantRatioModel)
    return OtherOptimum(
        **dict(pair_parameters(model, problem.components, temperatures)),
        rmsd=rmsd(problem.measured.printed, _in_moles(problem, rival.fitted)),
        rmsd_on_basis=rmsd(problem.on_basis.printed, rival.fitted),
        model=model,
        split_pairs=warnings.named_pairs(problem.components, rival.candidate.verdict.split_pairs),
        plait_points=[
            to_moles(point, problem.per_mole).tolist()
            for traced in rival.candidate.verdict.ternaries.values()
            for point in traced.plait_points
        ],
    )
