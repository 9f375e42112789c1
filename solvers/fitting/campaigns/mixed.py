"""Fit one trend to many scans: a nonlinear mixed-effects model, by Lindstrom and Bates's (1990) alternation.

Scan i has the outcomes φ_i = (ln L, ln S*, ln σ*) = m_i(θ) + u_i, where m is the trend and u_i ~ N(0, diag τ²).
Near its likeliest φ_i, its tubes amount to R_i φ_i = z_i with unit noise. R_i may be singular, so a scan that fixes
only some of its outcomes counts for just those. θ is found by least squares, and τ by restricted likelihood.

A scan may fit equally well at places far apart: oil ratios alone lie on one line in Type I and, with half the L, in
Type III. R_i describes only one of them. So the first trend uses just the outcomes that each scan fixes by itself, and
that trend chooses the place.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares, minimize

from models.arrays import Flags, Floats
from models.errors import NotConverged
from solvers.fitting.problem import Problem, Progress
from solvers.fitting.scans.descent import descend
from solvers.fitting.search import cost, residuals
from solvers.fitting.uncertainty import sensitivities

LENGTH, SALINITY, RATIO = OUTCOMES = range(3)
PASSES = 4
# The scatter to expect before any is seen, and the spread of that in its logarithm. It decides only among few scans.
USUAL_SCATTER, USUAL_SCATTER_SPREAD = 0.05, 1.5
SCATTER_RANGE = (1e-3, 2.0)
# In the logarithm: the doubt that the first pass adds to an outcome which its own scan leaves open.
OPEN_SPREAD = 3.0
UNDEFINED = 1e6
# What is left of the variance of a parameter that a bound holds. Zero would leave its correlations undefined.
HELD = 1e-16


class Scan(NamedTuple):
    """A problem in the three outcomes, with whitened residuals, its own best position, and what that leaves open.

    `doubt` is a further standard deviation in each outcome, for a scan whose curves do not have the model's shape.
    """

    problem: Problem
    position: Floats
    is_open: Flags
    doubt: Floats


class Trend(NamedTuple):
    """`outcomes` is indexed [scan, outcome]. θ has a wide normal prior, so that what no scan fixes stays finite."""

    outcomes: Callable[[Floats], Floats | None]
    start: Floats
    spread: Floats
    bounds: tuple[Floats, Floats]


class Evidence(NamedTuple):
    """R, indexed [scan, row, outcome], and z."""

    roots: Floats
    targets: Floats

    def with_scatter(self, scatter: Floats) -> "Evidence":
        """The same, as evidence about the trend. `scatter` is indexed [outcome], or [scan, 1, outcome]."""
        lower = np.linalg.cholesky(np.eye(3) + (self.roots * scatter**2) @ self.roots.swapaxes(1, 2))
        return Evidence(np.linalg.solve(lower, self.roots), np.linalg.solve(lower, self.targets[..., None])[..., 0])

    def misses(self, outcomes: Floats) -> Floats:
        return self.targets - np.einsum("sro,so->sr", self.roots, outcomes)  # type: ignore[no-any-return]


class CampaignSolution(NamedTuple):
    """`slopes` is indexed [scan, outcome, parameter], and `evidence` allows for the scatter."""

    position: Floats
    covariance: Floats
    scatter: Floats
    outcomes: Floats
    slopes: Floats
    evidence: Evidence
    at_bound: Flags


def fit_campaign(scans: Sequence[Scan], trend: Trend, progress: Progress) -> CampaignSolution:
    modes, position, scatter = [scan.position for scan in scans], trend.start, np.full(3, USUAL_SCATTER)
    for done in range(PASSES):
        progress(done / PASSES)
        parts = [_linearised(scan.problem, mode) for scan, mode in zip(scans, modes, strict=True)]
        evidence = Evidence(np.array([root for root, _ in parts]), np.array([target for _, target in parts]))
        evidence = evidence.with_scatter(np.array([[scan.doubt] for scan in scans]))
        if done == 0:
            evidence = evidence.with_scatter(OPEN_SPREAD * np.array([[scan.is_open] for scan in scans]))
        position = _best_position(trend, evidence.with_scatter(scatter), position)
        outcomes, slopes = _near(trend, position)
        scatter = _likeliest_scatter(trend, evidence, position, outcomes, slopes, scatter)
        if done < PASSES - 1:
            modes = [
                _mode(scan, mode, centre, scatter) for scan, mode, centre in zip(scans, modes, outcomes, strict=True)
            ]
    evidence = evidence.with_scatter(scatter)
    position = _best_position(trend, evidence, position)
    outcomes, slopes = _near(trend, position)
    design = _design(trend, evidence, slopes)
    covariance = np.linalg.inv(design.T @ design) * np.outer(trend.spread, trend.spread)
    at_bound = _at_bound(trend, position)
    covariance[at_bound, at_bound] *= HELD
    return CampaignSolution(position, covariance, scatter, outcomes, slopes, evidence, at_bound)


def _linearised(problem: Problem, position: Floats) -> tuple[Floats, Floats]:
    jacobian = sensitivities(lambda at: residuals(at, problem), position, problem.bounds)
    rotation, root = np.linalg.qr(jacobian)
    return root, root @ position - rotation.T @ residuals(position, problem)


def _mode(scan: Scan, last: Floats, centre: Floats, scatter: Floats) -> Floats:
    """A scan's likeliest outcomes, given the trend. Where it leaves some open, the two starts may end far apart."""
    drawn = scan.problem.drawn_toward(centre, np.hypot(scatter, scan.doubt))
    cost_at = partial(cost, problem=drawn)
    starts = sorted(np.clip([last, centre], *drawn.bounds), key=cost_at)
    tried = starts if scan.is_open.any() else starts[:1]
    return min((descend(drawn, start, effort=20, tolerance=1e-5) for start in tried), key=cost_at)


def _best_position(trend: Trend, evidence: Evidence, start: Floats) -> Floats:
    def errors(position: Floats) -> Floats:
        outcomes = trend.outcomes(position)
        misses = np.full(evidence.targets.shape, UNDEFINED) if outcomes is None else evidence.misses(outcomes)
        return np.append(misses, (position - trend.start) / trend.spread)

    return least_squares(errors, start, bounds=trend.bounds, x_scale=trend.spread, ftol=1e-9, max_nfev=60).x


def _near(trend: Trend, position: Floats) -> tuple[Floats, Floats]:
    def flat(at: Floats) -> Floats | None:
        outcomes = trend.outcomes(at)
        return None if outcomes is None else outcomes.ravel()

    if (outcomes := trend.outcomes(position)) is None:
        raise NotConverged("No parameters within the bounds give every scan an optimum.")
    # A parameter at a bound cannot take up the misfit, so that counts as scatter.
    slopes = sensitivities(flat, position, trend.bounds) * ~_at_bound(trend, position)
    return outcomes, slopes.reshape(*outcomes.shape, -1)


def _at_bound(trend: Trend, position: Floats) -> Flags:
    lower, upper = trend.bounds
    return np.minimum(position - lower, upper - position) < 1e-4 * np.minimum(upper - lower, trend.spread)


def _design(trend: Trend, evidence: Evidence, slopes: Floats) -> Floats:
    """With each parameter in units of its prior's spread, and the prior's rows last."""
    count = trend.spread.size
    return np.vstack([(evidence.roots @ slopes).reshape(-1, count) * trend.spread, np.eye(count)])


def _likeliest_scatter(
    trend: Trend, evidence: Evidence, position: Floats, outcomes: Floats, slopes: Floats, start: Floats
) -> Floats:
    def deviance(logarithms: Floats) -> float:
        scatter = np.exp(logarithms)
        widened = evidence.with_scatter(scatter)
        errors = np.append(widened.misses(outcomes), (trend.start - position) / trend.spread)
        triangle = np.abs(np.diag(np.linalg.qr(np.column_stack([_design(trend, widened, slopes), errors]), mode="r")))
        spreads = np.linalg.slogdet(np.eye(3) + (evidence.roots * scatter**2) @ evidence.roots.swapaxes(1, 2))[1]
        surprise = ((logarithms - np.log(USUAL_SCATTER)) / USUAL_SCATTER_SPREAD) ** 2
        return float(spreads.sum() + 2.0 * np.log(triangle[:-1]).sum() + triangle[-1] ** 2 + surprise.sum())

    bounds = [(np.log(SCATTER_RANGE[0]), np.log(SCATTER_RANGE[1]))] * 3
    best = minimize(deviance, np.log(start), method="L-BFGS-B", bounds=bounds, options={"eps": 1e-5, "ftol": 1e-7})
    return np.exp(best.x)
