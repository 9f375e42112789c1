"""The fit where a liquid was not measured, as in the microemulsion papers. It follows the oil and water split."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from models.arrays import Floats, Integers
from models.errors import NotConverged
from service.errors import InvalidInput
from service.fitting.problem import FitProblem
from service.fitting.tie_lines.both_liquids import given_starts
from service.fitting.tie_lines.mixtures import middle_values, mixtures_of
from service.fitting.tie_lines.problem import TieLineProblem
from service.fitting.tie_lines.purity import NO_FIT_WITH_THE_RULE, is_ruled, least_oil_of, purity_notices
from service.fitting.tie_lines.solution import TieLineSolution
from service.lle.constant_ratio import ConstantRatioModel
from solvers.fitting.problem import Prediction, Problem, Progress
from solvers.fitting.search import Optimum, polish_along_walls, ranking_cost
from solvers.fitting.tie_lines.diagram_check import Verdict, judge
from solvers.fitting.tie_lines.evolution import FURTHER_STEPS, ROUGH_TOLERANCE, search_by_evolution
from solvers.fitting.tie_lines.faults import Fault
from solvers.fitting.tie_lines.lines import evenly_chosen, liquids_of
from solvers.fitting.tie_lines.objectives import Probe, shortfalls
from solvers.lle.basis import from_moles, to_moles
from solvers.lle.flash import Search, flash_each
from solvers.lle.stability import UNSTABLE_BELOW

EVALUATIONS_PER_PARAMETER, SKETCHED_LINES = 350, 8
ALL_LINES = slice(None)
# A liquid that differs from its feed by this much is not all of it.
CLEARLY_SPLIT = 0.02
# A right diagram is worth this factor on the cost.
WORTH_A_RIGHT_DIAGRAM = 1.01


def fit_problem_of(problem: TieLineProblem) -> FitProblem:
    predict = _predictor(problem, least_oil_of(problem))
    # Refuse now what would only fail in the worker.
    if isinstance(problem.unknowns.given, ConstantRatioModel):
        predict(middle_values(problem))
    else:
        mixtures_of(problem, middle_values(problem))
    return problem.fit_problem(predict)


def evaluations_for(problem: TieLineProblem) -> int:
    return problem.request.evaluations or EVALUATIONS_PER_PARAMETER * len(problem.unknowns.parameters)


def find(problem: TieLineProblem, progress: Progress) -> TieLineSolution:
    try:
        return _search(problem, progress)
    except NotConverged:
        if not (is_ruled(problem).any() and least_oil_of(problem)):
            raise
    unruled = problem.request.model_copy(update={"least_oil_in_oil_phase": 0.0})
    solution = _search(replace(problem, request=unruled), progress)
    return solution._replace(notices=[*solution.notices, NO_FIT_WITH_THE_RULE])


def _search(problem: TieLineProblem, progress: Progress) -> TieLineSolution:
    fit_problem = fit_problem_of(problem)
    request = problem.request
    regression = fit_problem.regression
    given = given_starts(regression, regression.to_search(middle_values(problem))[None])
    sketch = _sketch(problem, regression)
    optimum = search_by_evolution(regression, sketch, request.seed, progress, evaluations_for(problem), given)
    if isinstance(problem.unknowns.given, ConstantRatioModel):
        fitted = _liquids(problem, regression.to_values(optimum.position))
        return TieLineSolution(fit_problem, optimum, from_moles(fitted, problem.per_mole), None)
    optimum, verdict = _right_if_as_good(problem, regression, optimum)
    fitted = _liquids(problem, regression.to_values(optimum.position))
    notices = purity_notices(problem, optimum.position, fitted, _predictor(problem, 0.0))
    return TieLineSolution(fit_problem, optimum, from_moles(fitted, problem.per_mole), verdict, notices=notices)


def _liquids(problem: TieLineProblem, values: Floats) -> Floats:
    prediction = _predictor(problem, least_oil_of(problem))(values)
    assert prediction is not None
    return liquids_of(prediction.values)


def _right_if_as_good(problem: TieLineProblem, regression: Problem, best: Optimum) -> tuple[Optimum, Verdict]:
    """If the best invents a split, fit it again with that forbidden.

    The other runs are not tried. They end short of their optima, so rounding would decide which is right.
    """
    verdict = _verdict(problem, regression.to_values(best.position))
    probes = [
        probe._replace(compositions=to_moles(probe.compositions, problem.per_mole))
        for fault in verdict.faults
        for probe in fault.probes
    ]
    if not probes:
        return best, verdict
    walled = problem.fit_problem(_predictor(problem, least_oil_of(problem), forbidden=probes))
    position = polish_along_walls(walled.regression, best.position, FURTHER_STEPS, ROUGH_TOLERANCE)
    if (its_cost := ranking_cost(position, regression)) <= WORTH_A_RIGHT_DIAGRAM * best.cost:
        with suppress(NotConverged):
            if not (its_verdict := _verdict(problem, regression.to_values(position))).faults:
                return best._replace(position=position, cost=its_cost), its_verdict
    return best, verdict


def _sketch(problem: TieLineProblem, regression: Problem) -> Problem:
    """The fit to a few lines, spread over the conditions and the feeds. They are enough to choose a start."""
    order = np.lexsort([*problem.measured.feeds.round(9).T, problem.conditions])
    order = order[np.isin(order, regression.point[regression.scale > 0.0])]
    chosen = order[evenly_chosen(order.size, SKETCHED_LINES)]
    predict = _predictor(problem, least_oil_of(problem), chosen)

    def predict_table(values: Floats) -> Prediction | None:
        if (found := predict(values)) is None:
            return None
        table = np.zeros((len(problem.observations), found.values.shape[1]))
        table[chosen] = found.values
        return found._replace(values=table)

    return problem.fit_problem(predict_table).regression.without(np.setdiff1d(order, chosen))


def _predictor(
    problem: TieLineProblem, least_oil: float, lines: Integers | slice = ALL_LINES, forbidden: Sequence[Probe] = ()
) -> Callable[[Floats], Prediction | None]:
    """The violation is how unstable the splits are, how impure an unmeasured oil phase, and how wrong a stated pair."""
    feeds, conditions = problem.measured.feeds[lines], problem.conditions[lines]
    oil, water, _ = problem.components.roles()
    purity = np.where(is_ruled(problem)[lines], least_oil, 0.0)
    each = np.arange(len(feeds))
    probes = [*problem.expected.probes(len(problem.components)), *forbidden]

    def predict(values: Floats) -> Prediction | None:
        if isinstance(problem.unknowns.given, ConstantRatioModel):
            return Prediction(
                problem.unknowns.given.model_copy(update={"oil_ratio": values[0]}).split(problem.components, feeds)
            )
        try:
            mixtures = mixtures_of(problem, values)
        except InvalidInput:
            return None
        found = flash_each(mixtures, conditions, feeds, Search.LOCAL)
        if not found.liquids.all():
            return None
        split = found.liquids == 2
        oily = np.where(split, found.compositions[:, :2, oil].argmax(axis=1), 0)
        oil_phase = found.compositions[each, oily]
        aqueous = found.compositions[each, np.where(split, 1 - oily, 0)]
        share = np.where(split, found.amounts[each, oily], oil_phase[:, oil] > oil_phase[:, water])
        violation = float(np.log1p(-found.distance[found.distance < UNSTABLE_BELOW]).sum())
        violation += float(np.maximum(purity - oil_phase[:, oil], 0.0)[split].sum())
        violation += sum(float(shortfalls(mixtures, probe, feeds.mean(axis=0)).sum()) for probe in probes)
        return Prediction(np.column_stack([aqueous, oil_phase, share]), violation / len(feeds))

    return predict


def _verdict(problem: TieLineProblem, values: Floats) -> Verdict:
    """The fitted lines stand in for measured ones, but a feed that was seen to split must do so."""
    measured = problem.on_basis
    fitted = _liquids(problem, values)
    lines = problem.lines._replace(liquids=from_moles(fitted, problem.per_mole))
    if lines.is_plait_point.all():
        raise NotConverged("No parameters were found that split any feed. Check the roles of oil and water.")
    verdict = judge(mixtures_of(problem, values), lines, problem.expected, thorough=True)
    was_split = (np.abs(np.nan_to_num(measured.printed - measured.feeds[:, None])) > CLEARLY_SPLIT).any(axis=(1, 2))
    for line in np.flatnonzero(was_split & lines.is_plait_point).tolist():
        verdict.faults.append(Fault("line_does_not_split", int(problem.conditions[line]), line))
    return verdict
