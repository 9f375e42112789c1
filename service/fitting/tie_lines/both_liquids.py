"""The fit where both liquids of every line were measured. Triangles and cloud points may stand beside them."""

import numpy as np
from scipy import stats

from models.arrays import Floats
from service.errors import InvalidInput
from service.fitting.problem import FitProblem, share_of
from service.fitting.tie_lines.mixtures import builder_of, varies_only_pairs
from service.fitting.tie_lines.problem import TieLineProblem
from service.fitting.tie_lines.solution import Alternative, TieLineSolution
from service.fitting.tie_lines.unknowns import ALPHA, CURVATURE, SLOPE, SYMMETRIC, TAU, family_of
from service.lle.activity_models.pair_model import PairModel
from solvers.fitting.problem import Prediction, Problem, Progress, to_positions
from solvers.fitting.search import Optimum
from solvers.fitting.tie_lines.objectives import Builder, Target
from solvers.fitting.tie_lines.outliers import stray_lines
from solvers.fitting.tie_lines.pairs import shown_pairs
from solvers.fitting.tie_lines.predictions import Predictor
from solvers.fitting.tie_lines.search import Candidate, Search
from solvers.fitting.uncertainty import CONFIDENCE

PARTIAL_STARTS = 20
# With next to no degrees of freedom, every fit would count as equally good.
WIDEST_TIE = 1.5
STARTS_PER_PARAMETER, FEWEST_STARTS, MOST_STARTS = 25, 50, 400
# A model that must be built one mixture at a time gets fewer.
SLOW_STARTS_PER_PARAMETER = 8
# This share of the starts may lie anywhere within the bounds.
WIDE_SHARE = 0.2
# Temperature terms start within this share of their bounds.
GENTLE = 0.03


def fit_problem_of(problem: TieLineProblem, build: Builder | None = None) -> FitProblem:
    if problem.lines.is_plait_point.all():
        raise InvalidInput("The two liquids of every line are the same, so there is no split to fit.", "observations")
    if contradicted := problem.expected.mixing & shown_pairs(problem.lines, on_the_edge=True):
        message = (
            f"A tie line splits {problem.components.pair_label(*min(contradicted))}, so that pair is not miscible."
        )
        raise InvalidInput(message, "miscible_pairs")
    builder = build or builder_of(problem)
    predictor = Predictor(problem.lines)
    conditions = np.arange(len(problem.surroundings))

    def predict(values: Floats) -> Prediction:
        position = to_positions(problem.unknowns.parameters, values)
        return Prediction(predictor.table_of(builder(position[None], conditions)[0]))

    return problem.fit_problem(predict)


def find(problem: TieLineProblem, progress: Progress) -> TieLineSolution:
    build = builder_of(problem)
    fit_problem = fit_problem_of(problem, build)
    lines = problem.lines
    regression = fit_problem.regression
    target = Target(lines, problem.table, problem.as_table(fit_problem.regression.scale))
    shown = shown_pairs(lines) | problem.expected.splitting | (problem.cannot_mix - problem.expected.mixing)
    search = Search(
        regression, problem.cells, target, build, problem.expected, shown, problem.request.allow_unseen_splits
    )
    starts = random_starts(problem, regression)
    outcome = search.run(
        starts,
        given_starts(regression, starts[-PARTIAL_STARTS:]),
        _as_good(regression),
        share_of(progress, 0.0, 0.95),
    )

    def alternative(candidate: Candidate) -> Alternative:
        return Alternative(candidate, search.liquids_at(candidate.position))

    best, rivals = outcome.best, outcome.rivals
    positions = np.array([each.position for each in rivals]).reshape(-1, best.position.size)
    return TieLineSolution(
        fit_problem=fit_problem,
        optimum=Optimum(best.position, best.cost, positions, np.array([each.cost for each in rivals])),
        fitted=alternative(best).fitted,
        verdict=best.verdict,
        rivals=list(map(alternative, rivals)),
        closest=None if outcome.closest is best else alternative(outcome.closest),
        is_restrained=bool(best.probes or best.pull),
        unseen_pairs=best.verdict.split_pairs - shown,
        strays=stray_lines(search, best.position),
        profile=search.profile,
    )


def _as_good(regression: Problem) -> float:
    """The edge of the parameters' joint confidence region, as a factor on the least root mean square."""
    count = len(regression.parameters)
    freedom = max((regression.independent or 0) - count, 1)
    return min(float(np.sqrt(1.0 + count / freedom * stats.f.ppf(CONFIDENCE, count, freedom))), WIDEST_TIE)


def starts_for(problem: TieLineProblem) -> int:
    each = STARTS_PER_PARAMETER if varies_only_pairs(problem) else SLOW_STARTS_PER_PARAMETER
    return problem.request.starts or min(max(each * len(problem.unknowns.parameters), FEWEST_STARTS), MOST_STARTS)


def random_starts(problem: TieLineProblem, regression: Problem) -> Floats:
    parameters, (lower, upper) = regression.parameters, regression.bounds
    count = starts_for(problem)
    usual_lower, usual_upper = lower.copy(), upper.copy()
    for k, family in enumerate(map(family_of, parameters)):
        if family == TAU and isinstance(problem.unknowns.given, PairModel):
            usual_lower[k], usual_upper[k] = np.clip(problem.unknowns.given.usual_exponents, lower[k], upper[k])
        elif family in (SLOPE, CURVATURE):
            usual_lower[k], usual_upper[k] = np.clip([GENTLE * lower[k], GENTLE * upper[k]], lower[k], upper[k])
    draws = np.random.default_rng(problem.request.seed).random((count, len(parameters)))[:, _places(problem)]
    is_wide = (np.arange(count) < WIDE_SHARE * count)[:, None] & [family_of(each) == TAU for each in parameters]
    return np.where(is_wide, lower + draws * (upper - lower), usual_lower + draws * (usual_upper - usual_lower))


def _places(problem: TieLineProblem) -> list[int]:
    """Each parameter's place in an order that comes from the data, so that the request's own order changes nothing."""
    spreads, means = (of(problem.lines.liquids, axis=(0, 1)).round(9) for of in (np.nanstd, np.nanmean))
    ranks = np.lexsort((spreads, means)).argsort()
    keys = []
    for parameter in problem.unknowns.parameters:
        family = family_of(parameter)
        ranked = ranks[list(parameter.components)].tolist()
        keys.append((family, sorted(ranked) if family in SYMMETRIC else ranked))
    in_order = sorted(keys)
    return [in_order.index(key) for key in keys]


def given_starts(regression: Problem, others: Floats) -> Floats:
    """The caller's start, if there is one. Where it is partial, it is completed from each of `others`."""
    # NRTL always has an α, which is no sign that a start was meant.
    if all(each.start is None or family_of(each) == ALPHA for each in regression.parameters):
        return np.empty((0, len(regression.parameters)))
    given = regression.to_search(np.array([each.start for each in regression.parameters], dtype=float))
    return np.where(np.isnan(given), others, given) if np.isnan(given).any() else given[None]
