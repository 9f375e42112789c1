"""From a solution to what a paper would report of it: its figures and its diagrams."""

import numpy as np

from models.arrays import Flags, Floats
from models.errors import NotConverged
from models.lle.mixture import Mixture, held_at_feed
from service.errors import InvalidInput
from service.fitting.results.tie_lines import Correlation, Extraction, FittedLine, OtherOptimum, TieLineSummary
from service.fitting.tie_lines import warnings
from service.fitting.tie_lines.problem import TieLineProblem, carrier_and_solvent
from service.fitting.tie_lines.solution import Alternative, TieLineSolution
from service.fitting.tie_lines.warnings import screen
from service.lle.activity_models.base import ActivityModel
from service.lle.constant_ratio import ConstantRatioModel, TieLineModel
from service.lle.diagram_result import LleDiagramResult, drawn_tie_lines
from service.lle.parameters import pair_parameters, portability_notices
from service.lle.system import SAME_TEMPERATURE_K
from service.lle.tie_line_data import normalised
from service.schema import finite_or_none, with_nulls
from service.wording.notices import Notice
from solvers.fitting.tie_lines.consistency import hand, othmer_tobias, temperature_groups
from solvers.fitting.tie_lines.diagram_check import Verdict
from solvers.fitting.tie_lines.lines import need_turning, rmsd, turned

# A binary is drawn this share of the data's span beyond each end, so that a critical point nearby shows.
OVERHANG, BINARY_TEMPERATURES = 0.25, 49


def summarise_fit(
    problem: TieLineProblem, solution: TieLineSolution, model: TieLineModel, freedom: int
) -> tuple[TieLineSummary | None, list[Notice]]:
    notices = list(solution.notices)
    if freedom < 1:
        notices.append(warnings.NO_FREEDOM)
    if isinstance(model, ConstantRatioModel) or solution.verdict is None:
        return None, notices
    components, basis = problem.components, problem.request.basis or "mole"
    fitted = solution.fitted
    known = problem.measured.liquids if problem.is_staged else fitted
    carrier, solvent = carrier_and_solvent(known, components, problem.request.solvent)
    which = need_turning(known, carrier, solvent)
    printed, liquids, fitted = (
        turned(each, which) for each in (problem.measured.printed, problem.measured.liquids, fitted)
    )
    per_mole = components.per_mole(basis)
    liquids_on_basis, fitted_on_basis = normalised(liquids * per_mole), normalised(fitted * per_mole)
    printed_on_basis = printed if basis == "mole" else np.where(np.isnan(printed), np.nan, liquids_on_basis)
    flags, data_notices = screen(problem, solution.strays)
    temperatures = problem.temperatures
    lines = [
        FittedLine(
            point=k,
            temperature_k=temperatures[k],
            feed=problem.measured.feeds[k].tolist(),
            measured=[with_nulls(liquid) for liquid in printed[k]],
            fitted=fitted[k].tolist(),
            rmsd=None if "plait_point" in flags[k] else _rmsd(printed[k], fitted[k]),
            measured_extraction=_extraction(liquids_on_basis[k], carrier),
            fitted_extraction=_extraction(fitted_on_basis[k], carrier),
            flags=flags[k],
        )
        for k in range(len(fitted))
    ]
    groups = temperature_groups(temperatures, SAME_TEMPERATURE_K)
    usual_temperatures = [float(np.median(temperatures[group])) for group in groups]
    correlations = [
        Correlation(method=method, temperature_k=temperature, **straight._asdict())
        for group, temperature in zip(groups, usual_temperatures, strict=True)
        for method, correlate in (("othmer_tobias", othmer_tobias), ("hand", hand))
        if (straight := correlate(liquids_on_basis[group][~problem.lines.is_plait_point[group]], carrier, solvent))
    ]
    summary = TieLineSummary(
        **dict(pair_parameters(model, components, usual_temperatures)),
        method="staged" if problem.is_staged else "evolution",
        rmsd=_rmsd(printed, fitted),
        basis=basis,
        rmsd_on_basis=_rmsd(printed_on_basis, fitted_on_basis),
        degrees_of_freedom_for_errors=freedom,
        reference_temperature_k=problem.unknowns.law.reference_k if problem.unknowns.law else None,
        carrier=components.names[carrier],
        solvent=components.names[solvent],
        lines=lines,
        correlations=correlations,
        diagram_check=warnings.diagram_check(problem, solution.verdict),
        diagrams=diagrams_of(problem, model, solution.verdict, liquids, fitted),
        other_optima=[_other_optimum(problem, solution, rival, usual_temperatures) for rival in solution.rivals],
    )
    return summary, [
        *notices,
        *portability_notices(model),
        *data_notices,
        *warnings.notices(problem, solution, summary),
    ]


def _rmsd(measured: Floats, fitted: Floats) -> float | None:
    return finite_or_none(rmsd(measured, fitted))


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
        rmsd=rmsd(problem.measured.printed, rival.fitted),
        model=model,
        split_pairs=warnings.named_pairs(problem.components, rival.candidate.verdict.split_pairs),
        plait_points=[
            point.tolist() for traced in rival.candidate.verdict.ternaries.values() for point in traced.plait_points
        ],
    )


def diagrams_of(
    problem: TieLineProblem, model: ActivityModel, verdict: Verdict, measured: Floats, fitted: Floats
) -> list[LleDiagramResult]:
    splits = np.where(problem.lines.is_plait_point[:, None, None], np.nan, fitted)

    def with_lines(chosen: Flags, temperature_k: float | None) -> LleDiagramResult:
        temperatures = problem.temperatures[chosen].tolist()
        return LleDiagramResult(
            components=problem.components.names,
            temperature_k=temperature_k,
            feed=None,
            measured=[],
            measured_tie_lines=drawn_tie_lines(measured[chosen], temperatures),
            fitted_tie_lines=drawn_tie_lines(splits[chosen], temperatures),
            warnings=[],
        )

    if len(problem.components) == 2:
        diagram = with_lines(np.ones(len(fitted), bool), None)
        _add_solubility(diagram, problem, model)
        return [diagram]
    if len(problem.components) > 3:
        return []
    nearest, diagrams = problem.expected.nearest(problem.conditions), []
    for condition in problem.expected.conditions:
        diagrams.append(diagram := with_lines(nearest == condition, problem.surroundings[condition].temperature_k))
        if traced := verdict.ternaries.get(condition):
            diagram.add_ternary(traced)
    return diagrams


def _add_solubility(diagram: LleDiagramResult, problem: TieLineProblem, model: ActivityModel) -> None:
    def mixture_at(temperature_k: float) -> Mixture:
        mixture = model.build(problem.surroundings[0]._replace(temperature_k=temperature_k))
        return held_at_feed(mixture, problem.measured.feeds.mean(axis=0))

    coldest, hottest = problem.temperatures.min(), problem.temperatures.max()
    overhang = OVERHANG * (hottest - coldest)
    try:
        diagram.add_binary(
            mixture_at, np.unique(np.linspace(coldest - overhang, hottest + overhang, BINARY_TEMPERATURES))
        )
    except (NotConverged, InvalidInput) as error:
        diagram.warnings.append(Notice(code="diagram_incomplete", message=f"The curve could not be traced. {error}"))
