"""How much processor time a fit will take, roughly, and how its caller can lessen that.

The figures are seconds on the machine of docs/evidence.md. They only have to tell a second from a minute.
"""

from typing import Any, NamedTuple

from service.fitting.campaign.schema import CompletedCampaignFit
from service.fitting.co2 import CompletedCo2Fit
from service.fitting.scan.schema import CompletedScanFit
from service.fitting.tie_lines import both_liquids, one_liquid
from service.fitting.tie_lines.mixtures import varies_only_pairs
from service.fitting.tie_lines.problem import problem_of
from service.fitting.tie_lines.schema import CompletedTieLineFit
from solvers.fitting.tie_lines.levenberg_marquardt import FEW_PARAMETERS
from solvers.fitting.tie_lines.optima import MOST_LINES

# What the local searches of a fit with an unmeasured liquid cost, in evaluations, whatever its budget.
POLISHING_PER_PARAMETER = 500
# With many parameters, most starts are dropped early.
SHARE_OF_STARTS_FOLLOWED = 0.3
_FEWER = "Fit fewer parameters, or fewer observations."


class Work(NamedTuple):
    seconds: float
    advice: str
    """It names only options that bear on this fit."""


def of_small_fit(request: Any) -> Work:
    return Work(0.1 + 1e-3 * len(request.observations), _FEWER)


def of_scan(request: CompletedScanFit) -> Work:
    seconds = _of_tubes(len(request.observations))
    if request.compare_partitioning:
        return Work(2.0 * seconds, "Turn compare_partitioning off, or fit fewer parameters.")
    return Work(seconds, _FEWER)


def of_campaign(request: CompletedCampaignFit) -> Work:
    return Work(sum(0.5 * _of_tubes(len(scan.observations)) for scan in request.scans), "Fit fewer scans at once.")


def _of_tubes(count: int) -> float:
    return 0.3 + 0.02 * count


def of_co2(request: CompletedCo2Fit) -> Work:
    points = len(request.observations)
    once = of_small_fit(request)
    if request.leave_one_out:
        return Work(once.seconds + points * (5e-3 + 1e-5 * points), "Turn leave_one_out off.")
    return once


def of_tie_lines(request: CompletedTieLineFit) -> Work:
    problem = problem_of(request)
    lines = len(request.observations)
    size = len(problem.components) / 3
    if not problem.is_staged:
        evaluations = one_liquid.evaluations_for(problem)
        polishing = POLISHING_PER_PARAMETER * len(problem.unknowns.parameters)
        seconds = (evaluations + polishing) * (1e-4 * len(problem.surroundings) + 3e-5 * lines * size**2)
        return Work(seconds, f"Lower evaluations from {evaluations}, or fit fewer parameters.")
    starts = both_liquids.starts_for(problem)
    parameters = len(problem.unknowns.parameters)
    each_s = 7e-5 * min(lines, MOST_LINES) + (0.0 if varies_only_pairs(problem) else 5e-3 * len(problem.surroundings))
    if parameters > FEW_PARAMETERS:
        each_s *= SHARE_OF_STARTS_FOLLOWED
    seconds = 0.3 * size + starts * parameters * each_s + 0.01 * lines * size
    return Work(seconds, f"Lower starts from {starts}, or hold the pairs that you know.")
