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
from scipy.optimize import lsq_linear, minimize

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
# A scan's linear form serves where its own tubes fix every outcome this well, in the logarithm, and the trend draws
# it no further than this many of its standard deviations.
WELL_FIXED, NEAR_ITS_OWN = 0.25, 3.0
# In units of each prior's spread: a difference step, and the move below which a search has ended, roughly or finally.
DIFFERENCE_STEP, ROUGHLY, FINALLY = 1e-5, 2e-2, 1e-3
MOST_STEPS, MOST_HALVINGS = 40, 12
# What is left of the variance of a parameter that a bound holds. Zero would leave its correlations undefined.
HELD = 1e-16


class Scan(NamedTuple):
    """A problem in the three outcomes, with whitened residuals, its own best position, and what that leaves open.

    Where its curves do not have the model's shape, its outcomes lie `shift` from those that fit its tubes, and `doubt`
    is a further standard deviation in each.
    """

    problem: Problem
    position: Floats
    is_open: Flags
    doubt: Floats
    shift: Floats


class Trend(NamedTuple):
    """`outcomes` is indexed [scan, outcome]. θ has a wide normal prior, so that what no scan fixes stays finite."""

    outcomes: Callable[[Floats], Floats | None]
    start: Floats
    spread: Floats
    bounds: tuple[Floats, Floats]

    def at_bound(self, position: Floats) -> Flags:
        lower, upper = self.bounds
        return np.minimum(position - lower, upper - position) < 1e-4 * np.minimum(upper - lower, self.spread)

    def steps(self, position: Floats) -> Floats:
        """For forward differences. Each is toward the middle of the bounds, so that none leaves them."""
        return DIFFERENCE_STEP * self.spread * np.where(position < np.mean(self.bounds, axis=0), 1.0, -1.0)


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
    """`slopes` is indexed [scan, outcome, parameter], and `evidence` is that of the `tubes`, with the scatter."""

    position: Floats
    covariance: Floats
    scatter: Floats
    outcomes: Floats
    slopes: Floats
    evidence: Evidence
    tubes: Evidence
    at_bound: Flags


class _Tangent(NamedTuple):
    """The trend's outcomes at a position, and its slopes there or nearby."""

    position: Floats
    outcomes: Floats
    slopes: Floats


def fit_campaign(scans: Sequence[Scan], trend: Trend, progress: Progress) -> CampaignSolution:
    modes = [scan.position for scan in scans]
    scatter = np.full(3, USUAL_SCATTER)
    parts = [_linearised(scan, scan.position) for scan in scans]
    doubts, is_open = np.array([[scan.doubt] for scan in scans]), np.array([[scan.is_open] for scan in scans])
    tangent = _tangent(trend, trend.start)
    for done in range(PASSES):
        progress(done / PASSES)
        own = Evidence(np.array([root for root, _ in parts]), np.array([target for _, target in parts]))
        tubes = own.with_scatter(np.hypot(doubts, OPEN_SPREAD * is_open * (done == 0)))
        tangent = _best_tangent(trend, tubes.with_scatter(scatter), tangent, ROUGHLY)
        slopes = _free_slopes(trend, tangent)
        offsets = (trend.start - tangent.position) / trend.spread
        scatter = likeliest_scatter(tubes, tangent.outcomes, slopes * trend.spread, offsets, scatter)
        moving = is_open.any(axis=(1, 2)) | _is_drawn_far(own, tangent.outcomes, np.hypot(scatter, doubts))
        if done == PASSES - 1 or not moving.any():
            break
        for k in np.flatnonzero(moving).tolist():
            modes[k] = _mode(scans[k], modes[k], tangent.outcomes[k], scatter)
            parts[k] = _linearised(scans[k], modes[k])
    evidence = tubes.with_scatter(scatter)
    tangent = _best_tangent(trend, evidence, tangent, FINALLY)
    slopes = _free_slopes(trend, tangent)
    at_bound = trend.at_bound(tangent.position)
    design = design_of(evidence, slopes * trend.spread)
    covariance = np.linalg.inv(design.T @ design) * np.outer(trend.spread, trend.spread)
    covariance[at_bound, at_bound] *= HELD
    return CampaignSolution(tangent.position, covariance, scatter, tangent.outcomes, slopes, evidence, tubes, at_bound)


def design_of(evidence: Evidence, slopes: Floats) -> Floats:
    """For `slopes` in units of each parameter's prior spread. The priors' rows come last."""
    count = slopes.shape[2]
    return np.vstack([(evidence.roots @ slopes).reshape(-1, count), np.eye(count)])


def likeliest_scatter(tubes: Evidence, outcomes: Floats, slopes: Floats, offsets: Floats, start: Floats) -> Floats:
    """For a trend that is linear about `outcomes`. Its `slopes`, and the `offsets` of its priors, are in their spreads.

    With V a scan's covariance and P the projection that takes the trend out, the deviance's slope in τ² is
    tr(P ∂V) - |Rᵀ P z|², summed over the scans (Harville 1977).
    """

    def deviance(logarithms: Floats) -> tuple[float, Floats]:
        variances = np.exp(2.0 * logarithms)
        lower = np.linalg.cholesky(np.eye(3) + (tubes.roots * variances) @ tubes.roots.swapaxes(1, 2))
        inverse = np.linalg.inv(lower)
        widened = Evidence(inverse @ tubes.roots, np.einsum("srq,sq->sr", inverse, tubes.targets))
        rotation, triangle = np.linalg.qr(design_of(widened, slopes))
        errors = np.append(widened.misses(outcomes), offsets)
        left = errors - rotation @ (rotation.T @ errors)
        rows = tubes.targets.size
        pulls = np.einsum("sro,sr->so", widened.roots, left[:rows].reshape(-1, 3))
        taken = widened.roots.swapaxes(1, 2) @ rotation[:rows].reshape(len(outcomes), 3, -1)
        slope = (widened.roots**2).sum(axis=(0, 1)) - (taken**2).sum(axis=(0, 2)) - (pulls**2).sum(axis=0)
        surprise = (logarithms - np.log(USUAL_SCATTER)) / USUAL_SCATTER_SPREAD
        volume = np.log(np.einsum("srr->sr", lower)).sum() + np.log(np.abs(np.diag(triangle))).sum()
        value = 2.0 * volume + left @ left + surprise @ surprise
        return float(value), 2.0 * (variances * slope + surprise / USUAL_SCATTER_SPREAD)

    bounds = [(np.log(SCATTER_RANGE[0]), np.log(SCATTER_RANGE[1]))] * 3
    best = minimize(deviance, np.log(start), jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-7})
    return np.exp(best.x)


def _linearised(scan: Scan, position: Floats) -> tuple[Floats, Floats]:
    problem = scan.problem
    jacobian = sensitivities(lambda at: residuals(at, problem), position, problem.bounds)
    rotation, root = np.linalg.qr(jacobian)
    return root, root @ (position + scan.shift) - rotation.T @ residuals(position, problem)


def _is_drawn_far(own: Evidence, outcomes: Floats, scatter: Floats) -> Flags:
    """Whether the trend may draw each scan beyond the reach of its linear form."""
    spread = np.eye(3) + (own.roots * scatter**2) @ own.roots.swapaxes(1, 2)
    drawn = np.linalg.solve(spread, own.misses(outcomes)[..., None])[..., 0]
    least_fixed = np.linalg.svd(own.roots, compute_uv=False)[:, -1]
    is_far: Flags = (np.linalg.norm(drawn, axis=1) > NEAR_ITS_OWN) | (least_fixed * WELL_FIXED < 1.0)
    return is_far


def _mode(scan: Scan, last: Floats, centre: Floats, scatter: Floats) -> Floats:
    """A scan's likeliest outcomes, given the trend. Where it leaves some open, the two starts may end far apart."""
    centre = centre - scan.shift
    drawn = scan.problem.drawn_toward(centre, np.hypot(scatter, scan.doubt))
    cost_at = partial(cost, problem=drawn)
    starts = sorted(np.clip([last, centre], *drawn.bounds), key=cost_at)
    tried = starts if scan.is_open.any() else starts[:1]
    return min((descend(drawn, start, effort=20, tolerance=1e-5) for start in tried), key=cost_at)


def _best_tangent(trend: Trend, evidence: Evidence, tangent: _Tangent, tolerance: float) -> _Tangent:
    """Gauss-Newton steps within the bounds. The trend is nearly linear, and its slopes are dear, so few are taken."""

    def errors(position: Floats, outcomes: Floats) -> Floats:
        return np.append(evidence.misses(outcomes), (trend.start - position) / trend.spread)

    for _ in range(MOST_STEPS):
        now = errors(tangent.position, tangent.outcomes)
        lower, upper = ((bound - tangent.position) / trend.spread for bound in trend.bounds)
        step = lsq_linear(design_of(evidence, tangent.slopes * trend.spread), now, (lower, upper), method="bvls").x
        for _ in range(MOST_HALVINGS):
            position = np.clip(tangent.position + step * trend.spread, *trend.bounds)
            outcomes = trend.outcomes(position)
            if outcomes is not None and np.sum(errors(position, outcomes) ** 2) <= now @ now:
                break
            step /= 2.0
        else:
            return tangent
        if np.abs(step).max() < tolerance:
            return _Tangent(position, outcomes, tangent.slopes)
        tangent = _tangent(trend, position)
    return tangent


def _tangent(trend: Trend, position: Floats) -> _Tangent:
    if (outcomes := trend.outcomes(position)) is None:
        raise NotConverged("No parameters within the bounds give every scan an optimum.")
    steps = trend.steps(position)
    nudged = [trend.outcomes(position + step) for step in np.diag(steps)]
    changes = [np.zeros_like(outcomes) if each is None else each - outcomes for each in nudged]
    return _Tangent(position, outcomes, np.stack(changes, axis=2) / steps)


def _free_slopes(trend: Trend, tangent: _Tangent) -> Floats:
    """A parameter at a bound cannot take up the misfit, so that counts as scatter."""
    return tangent.slopes * ~trend.at_bound(tangent.position)
