"""The fit where both liquids of every line were measured."""

from itertools import combinations

import numpy as np
from scipy import stats

from models.arrays import Floats
from service.errors import InvalidInput
from service.fitting.options import FitProblem, share_of
from service.fitting.tie_lines.mixtures import builder_of, varies_only_pairs
from service.fitting.tie_lines.problem import TieLineProblem
from service.fitting.tie_lines.solution import Alternative, TieLineSolution
from service.fitting.tie_lines.unknowns import ALPHA, CURVATURE, SLOPE, SYMMETRIC, TAU, family_of
from service.lle.activity_models.pair_model import PairModel
from solvers.fitting.problem import Prediction, Problem, Progress, to_positions
from solvers.fitting.search import Optimum
from solvers.fitting.tie_lines.diagram_check import Pair
from solvers.fitting.tie_lines.lines import Lines, liquids_of
from solvers.fitting.tie_lines.objectives import Builder, Target
from solvers.fitting.tie_lines.outliers import stray_lines
from solvers.fitting.tie_lines.search import Candidate, Search
from solvers.fitting.uncertainty import CONFIDENCE
from solvers.lle.measured import splits_near

# A line shows that a pair splits if the two make up this much of both its liquids.
NEARLY_BINARY = 0.8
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


def case_of(study: TieLineProblem, build: Builder | None = None) -> FitProblem:
    if study.lines.is_plait_point.all():
        raise InvalidInput("The two liquids of every line are the same, so there is no split to fit.", "observations")
    if contradicted := study.expected.mixing & shown_pairs(study.lines, 1.0 - 1e-9):
        message = f"A tie line splits {study.components.pair_label(*min(contradicted))}, so that pair is not miscible."
        raise InvalidInput(message, "miscible_pairs")
    builder, starts, conditions = build or builder_of(study), study.lines.starts(), np.arange(len(study.surroundings))

    def predict(values: Floats) -> Prediction:
        position = to_positions(study.unknowns.parameters, values)
        return Prediction(splits_near(builder(position[None], conditions)[None], starts)[0, 0])

    return study.case(predict)


def find(study: TieLineProblem, progress: Progress) -> TieLineSolution:
    build = builder_of(study)
    case, lines = case_of(study, build), study.lines
    problem, target = case.problem, Target(lines, study.table, study.as_table(case.problem.scale))
    shown = shown_pairs(lines, NEARLY_BINARY) | study.expected.splitting
    search = Search(problem, study.cells, target, build, study.expected, shown, study.request.allow_unseen_splits)
    starts = random_starts(study, problem)
    outcome = search.run(
        starts,
        given_starts(problem, starts[-PARTIAL_STARTS:]),
        _as_good(problem),
        share_of(progress, 0.0, 0.95),
    )

    def alternative(candidate: Candidate) -> Alternative:
        return Alternative(candidate, liquids_of(search.table_at(candidate.position)))

    best, rivals = outcome.best, outcome.rivals
    positions = np.array([each.position for each in rivals]).reshape(-1, best.position.size)
    return TieLineSolution(
        case=case,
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


def shown_pairs(lines: Lines, share: float) -> frozenset[Pair]:
    liquids = lines.liquids[~lines.is_plait_point]
    return frozenset(
        pair
        for pair in combinations(range(liquids.shape[2]), 2)
        if (liquids[:, :, pair].sum(axis=2).min(axis=1) >= share).any()
    )


def _as_good(problem: Problem) -> float:
    """The edge of the parameters' joint confidence region, as a factor on the least root mean square."""
    count = len(problem.parameters)
    freedom = max((problem.independent or 0) - count, 1)
    return min(float(np.sqrt(1.0 + count / freedom * stats.f.ppf(CONFIDENCE, count, freedom))), WIDEST_TIE)


def random_starts(study: TieLineProblem, problem: Problem) -> Floats:
    parameters, (lower, upper) = problem.parameters, problem.bounds
    each = STARTS_PER_PARAMETER if varies_only_pairs(study) else SLOW_STARTS_PER_PARAMETER
    count = study.request.starts or min(max(each * len(parameters), FEWEST_STARTS), MOST_STARTS)
    usual_lower, usual_upper = lower.copy(), upper.copy()
    for k, family in enumerate(map(family_of, parameters)):
        if family == TAU and isinstance(study.unknowns.given, PairModel):
            usual_lower[k], usual_upper[k] = np.clip(study.unknowns.given.usual_exponents, lower[k], upper[k])
        elif family in (SLOPE, CURVATURE):
            usual_lower[k], usual_upper[k] = np.clip([GENTLE * lower[k], GENTLE * upper[k]], lower[k], upper[k])
    draws = np.random.default_rng(study.request.seed).random((count, len(parameters)))[:, _places(study)]
    is_wide = (np.arange(count) < WIDE_SHARE * count)[:, None] & [family_of(each) == TAU for each in parameters]
    return np.where(is_wide, lower + draws * (upper - lower), usual_lower + draws * (usual_upper - usual_lower))


def _places(study: TieLineProblem) -> list[int]:
    """Each parameter's place in an order that comes from the data, so that the request's own order changes nothing."""
    liquids = study.measured.liquids
    ranks = np.lexsort((liquids.std(axis=(0, 1)).round(9), liquids.mean(axis=(0, 1)).round(9))).argsort()
    keys = []
    for parameter in study.unknowns.parameters:
        family, ranked = family_of(parameter), ranks[list(parameter.components)].tolist()
        keys.append((family, sorted(ranked) if family in SYMMETRIC else ranked))
    in_order = sorted(keys)
    return [in_order.index(key) for key in keys]


def given_starts(problem: Problem, others: Floats) -> Floats:
    """The caller's start, if there is one. Where it is partial, it is completed from each of `others`."""
    # NRTL always has an α, which is no sign that a start was meant.
    if all(each.start is None or family_of(each) == ALPHA for each in problem.parameters):
        return np.empty((0, len(problem.parameters)))
    given = problem.to_search(np.array([each.start for each in problem.parameters], dtype=float))
    return np.where(np.isnan(given), others, given) if np.isnan(given).any() else given[None]
