"""A fit's diagrams, on the data's basis, with the observations on them."""

import numpy as np

from models.arrays import Flags, Floats
from models.errors import NotConverged
from models.lle.mixture import Mixture, held_at_feed
from service.errors import InvalidInput
from service.fitting.tie_lines.problem import TieLineProblem
from service.lle.activity_models.base import ActivityModel
from service.lle.diagram_result import LleDiagramResult
from service.wording.notices import Notice
from solvers.fitting.tie_lines.diagram_check import Verdict

# A binary is drawn this share of the data's span beyond each end, so that a critical point nearby shows.
OVERHANG, BINARY_TEMPERATURES = 0.25, 49


def diagrams_of(
    problem: TieLineProblem, model: ActivityModel, verdict: Verdict, measured: Floats, fitted: Floats
) -> list[LleDiagramResult]:
    splits = np.where(problem.lines.is_plait_point[:, None, None], np.nan, fitted)

    def with_observations(diagram: LleDiagramResult, chosen: Flags) -> LleDiagramResult:
        counts = problem.lines.counts[chosen]
        temperatures = problem.temperatures[chosen].tolist()
        diagram.add_measured(measured[chosen], counts, temperatures)
        diagram.add_fitted(splits[chosen], counts, temperatures)
        return diagram

    if len(problem.components) == 2:
        return [with_observations(_solubility(problem, model), np.ones(len(fitted), bool))]
    if len(problem.components) > 3:
        return []
    nearest = problem.expected.nearest(problem.conditions)
    diagrams = []
    for condition in problem.expected.conditions:
        diagram = _blank(problem, problem.surroundings[condition].temperature_k)
        if traced := verdict.ternaries.get(condition):
            diagram.add_ternary(traced)
        diagrams.append(with_observations(diagram, nearest == condition))
    return diagrams


def _blank(problem: TieLineProblem, temperature_k: float | None) -> LleDiagramResult:
    return LleDiagramResult(
        components=problem.components.names,
        basis=problem.request.basis or "mole",
        temperature_k=temperature_k,
        feed=None,
        measured=[],
        warnings=[],
    )


def _solubility(problem: TieLineProblem, model: ActivityModel) -> LleDiagramResult:
    def mixture_at(temperature_k: float) -> Mixture:
        mixture = model.build(problem.surroundings[0]._replace(temperature_k=temperature_k))
        return held_at_feed(mixture, problem.measured.feeds.mean(axis=0))

    diagram = _blank(problem, None)
    coldest = problem.temperatures.min()
    hottest = problem.temperatures.max()
    overhang = OVERHANG * (hottest - coldest)
    try:
        diagram.add_binary(
            mixture_at, np.unique(np.linspace(coldest - overhang, hottest + overhang, BINARY_TEMPERATURES))
        )
    except (NotConverged, InvalidInput) as error:
        diagram.warnings.append(Notice(code="diagram_incomplete", message=f"The curve could not be traced. {error}"))
    # The curve is traced in moles.
    return diagram.converted(diagram.basis, problem.per_mole) if problem.request.basis else diagram
