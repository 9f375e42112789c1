"""Fit a scan beside its smooth curves: find its bad tubes, and how far the model's shape can be trusted.

The fit is one more account of the ratios. So the model and the curves, each with any set of bad tubes, have chances
that sum to one. A tube is bad only if the readings need that under whichever of the two suits them. A model of the
wrong shape therefore cannot blame the tubes that it misses.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from models.arrays import Floats, Integers
from solvers.fitting.problem import Problem, Progress
from solvers.fitting.scans.crossing import Crossing, find_crossing
from solvers.fitting.scans.curves import Curves, smooth_curves
from solvers.fitting.scans.fit import Found, ScanSolution, assess_scan, reading_deviations, search_scan
from solvers.fitting.scans.noise import ErrorSources
from solvers.fitting.scans.pattern import UNLIKELY
from solvers.fitting.scans.suspects import LOG_NOISE_PRIOR, AsRatios, log_evidence
from solvers.fitting.uncertainty import CONFIDENCE, sensitivities

# SciPy's function of this name takes thirty times as long on arrays this small.
logsumexp = np.logaddexp.reduce

# The doubt of each parameter's logarithm before the ratios are seen.
PARAMETER_SPREAD = 0.5
# The odds on the model's shape before the ratios are seen.
MODEL_ODDS = 3.0
# Sets of tubes this likely are fitted without, since a fit that they drag shows their fault only in part.
WORTH_A_FIT, MOST_REFITS = 0.02, 2
# None is, if the model with every tube has this chance.
PLAINLY_SOUND = 0.9
# Once the chance that all tubes are good falls below the first, some are doubted. Below the second they are left out.
SOME_DOUBTED, SOME_BAD = 0.6, 0.2
# A fit without the wrong tubes is far off. Above this chance of that, it is not trusted at all.
OTHERS_TO_BLAME = (1.0 - CONFIDENCE) / 2


class Judged(NamedTuple):
    """`solution` is without the `bad_tubes`, and `with_bad_tubes` is the position that they would drag it to.

    `distrust` is the chance that the model's shape is wrong, or that a tube in the fit is bad. The `doubted_tubes`
    may be bad, but were fitted.
    """

    solution: ScanSolution
    crossing: Crossing | None
    distrust: float
    bad_tubes: list[int]
    with_bad_tubes: Floats | None
    doubted_tubes: list[int]


def judge_scan(
    problem: Problem,
    sources: ErrorSources,
    shown: AsRatios,
    borne_out: Integers,
    starts_near: Callable[[Crossing], Sequence[Floats]],
    keeps_bad_tubes: bool,
    seed: int,
    progress: Progress,
) -> Judged:
    """`starts_near` gives positions to start from, for a crossing. The readings `borne_out` follow from the ratios."""
    curves = smooth_curves(shown.ratios)
    crossing = None if curves is None else find_crossing(curves)
    starts = starts_near(crossing) if crossing and curves and curves.ratios.overlap else []
    fits = {tuple[int, ...](): search_scan(problem, sources, seed, progress, starts)}

    def fit_without(tubes: tuple[int, ...]) -> Found:
        if tubes not in fits:
            near = [*starts, fits[()].optimum.position] if starts else []
            fits[tubes] = search_scan(without_readings_of(problem, tubes), sources, seed, lambda _: None, near)
        return fits[tubes]

    bad: tuple[int, ...] = ()
    doubted: list[int] = []
    distrust = 0.0
    judged = np.empty(0, int)
    if curves is not None:
        of_model, of_curves = _log_chances(curves, shown, problem, sources, fit_without)
        chances = np.logaddexp(of_model, of_curves)
        if np.exp(chances[0]) < SOME_DOUBTED:
            crossing = find_crossing(curves, chances)
            of_tube = _chance_of_each_tube(curves, np.exp(chances))
            if np.exp(chances[0]) < SOME_BAD and not keeps_bad_tubes:
                bad = tuple(tube for tube, chance in of_tube.items() if chance > 0.5)
            doubted = sorted(tube for tube, chance in of_tube.items() if chance > 0.3 and tube not in bad)
        as_fitted = [set(tubes) <= set(bad) for tubes in curves.suspects.tubes]
        distrust = 1.0 - float(np.exp(of_model[as_fitted]).sum())
        judged = shown.readings[curves.ratios.place]
        if _chance_of_other_culprits(curves, np.exp(chances), bad) > OTHERS_TO_BLAME:
            distrust = 1.0
        judged = np.append(judged, borne_out[np.isin(problem.point[borne_out], curves.ratios.tube)])
    solution = assess_scan(fit_without(bad).problem, sources, fit_without(bad).optimum)

    if not keeps_bad_tubes and (more := _outlying_tubes(solution, judged)):
        found = fit_without((*bad, *more))
        if (cleaner := assess_scan(found.problem, sources, found.optimum)).pattern_chance > UNLIKELY:
            solution = cleaner
            bad = (*bad, *more)
    solution = _cleared(solution, judged[~np.isin(problem.point[judged], doubted)])
    if not bad:
        return Judged(solution, crossing, distrust, [], None, doubted)
    uncertainty = solution.uncertainty._replace(
        outliers=solution.uncertainty.outliers | np.isin(problem.point, bad),
        deviations=reading_deviations(problem, sources, solution.optimum.position, solution.noise),
    )
    solution = solution._replace(uncertainty=uncertainty)
    return Judged(solution, crossing, distrust, sorted(bad), fits[()].optimum.position, doubted)


def without_readings_of(problem: Problem, tubes: Sequence[int]) -> Problem:
    """Their types still count, since a wrong one is outvoted."""
    return replace(problem, scale=np.where(np.isin(problem.point, tubes), 0.0, problem.scale))


def _log_chances(
    curves: Curves,
    shown: AsRatios,
    problem: Problem,
    sources: ErrorSources,
    fit_without: Callable[[tuple[int, ...]], Found],
) -> tuple[Floats, Floats]:
    """Of each set of bad tubes with the model, and with the curves."""

    def near_fit_without(tubes: tuple[int, ...]) -> Floats:
        return _model_evidence(curves, shown, problem, sources, fit_without(tubes).optimum.position)

    sets = curves.suspects.tubes
    of_curves = logsumexp(curves.evidence, axis=0)
    of_model = near_fit_without(())
    tried = {tuple[int, ...]()}
    for _ in range(MOST_REFITS):
        both = np.logaddexp(of_model, of_curves)
        promise = np.exp(np.maximum(both - logsumexp(both), of_curves - logsumexp(of_curves)))
        promise[[tubes in tried for tubes in sets]] = 0.0
        if promise.max() < WORTH_A_FIT or np.exp(of_model[0] - logsumexp(both)) > PLAINLY_SOUND:
            break
        likeliest = sets[promise.argmax()]
        tried.add(likeliest)
        of_model = np.where([tubes == likeliest for tubes in sets], near_fit_without(likeliest), of_model)
    total = logsumexp(np.append(of_model, of_curves))
    return of_model - total, of_curves - total


def _model_evidence(
    curves: Curves, shown: AsRatios, problem: Problem, sources: ErrorSources, position: Floats
) -> Floats:
    """For each set of bad tubes. The model is taken as linear about `position` in 1/σ, as it nearly is."""
    ratios, frame = curves.ratios, curves.frame
    observed = frame.relative(ratios.ratio)

    def misses_of(values: Floats) -> Floats:
        """The difference in 1/σ, as a ratio's error at the reading."""
        return frame.unit * observed * (observed / frame.relative(shown.of(values)[ratios.place]) - 1.0)

    def misses_at(at: Floats) -> Floats | None:
        return None if (prediction := problem.at(at)) is None else misses_of(prediction.values)

    prediction = problem.at(position)
    slopes = sensitivities(misses_at, position, problem.bounds)
    assert prediction is not None
    fresher, saltier = map(misses_of, sources.at_salinity_errors(problem.to_values(position)))
    moved = 0.5 * (saltier - fresher)
    covariances = ratios.reading_covariances(frame.size) + np.outer(moved, moved) * ratios.same_tube
    covariances += PARAMETER_SPREAD**2 * slopes @ slopes.T
    misses = np.broadcast_to(misses_of(prediction.values), covariances.shape[:2])
    evidence = log_evidence(misses, covariances, curves.suspects) + LOG_NOISE_PRIOR[:, None]
    of_types = -0.5 * (prediction.limits**2).sum()
    return logsumexp(evidence, axis=0) + of_types + np.log(MODEL_ODDS)  # type: ignore[no-any-return]


def _chance_of_each_tube(curves: Curves, chances: Floats) -> dict[int, float]:
    of_tube = dict.fromkeys(curves.ratios.tube.tolist(), 0.0)
    for tubes, chance in zip(curves.suspects.tubes, chances.tolist(), strict=True):
        for tube in tubes:
            of_tube[tube] += chance
    return of_tube


def _chance_of_other_culprits(curves: Curves, chances: Floats, bad: tuple[int, ...]) -> float:
    """That a tube which is left out is good, while one which is kept is bad."""
    are_rivals = [bool(set(bad) - set(tubes) and set(tubes) - set(bad)) for tubes in curves.suspects.tubes]
    return float(chances[are_rivals].sum())


def _cleared(solution: ScanSolution, sound: Integers) -> ScanSolution:
    """The model is at fault for missing readings that were judged `sound`, so they are no outliers."""
    outliers = solution.uncertainty.outliers.copy()
    outliers[sound] = False
    return solution._replace(uncertainty=solution.uncertainty._replace(outliers=outliers))


def _outlying_tubes(solution: ScanSolution, judged: Integers) -> list[int]:
    """Those with an outlier that the curves did not see: a tension, or a reading far from the crossing."""
    is_outlier = _cleared(solution, judged).uncertainty.outliers
    return np.unique(solution.problem.point[is_outlier]).tolist()  # type: ignore[no-any-return]
