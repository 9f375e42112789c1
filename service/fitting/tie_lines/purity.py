"""The rule that a liquid which was not measured is nearly all oil. It gives way where it cannot hold."""

from collections.abc import Callable

import numpy as np

from models.arrays import Flags, Floats
from service.fitting.tie_lines.problem import TieLineProblem
from service.wording.notices import Notice
from solvers.fitting.problem import Prediction
from solvers.fitting.search import cost, polish
from solvers.fitting.tie_lines.lines import liquids_of

# The rule binds if the fit ends this near its limit, or if its cost falls to this share without it.
AT_THE_LIMIT, CLEAR_GAIN = 2e-3, 0.97
# A feed nearer than this to the measured liquid shows no direction. Each fraction balances to the other figure.
LEAST_LEVER, BALANCE_TOLERANCE = 0.05, 0.01
NEARLY_PURE = 0.95

LEFT_OPEN = Notice(
    code="unmeasured_liquid_open",
    message="The data show only that the other liquid lies beyond the feed, on the line from the measured one. How "
    "far is the model's guess, so that liquid and the parameters may be far outside their intervals. Measure one of "
    "its fractions, or its share of the whole.",
)
NO_FIT_WITH_THE_RULE = Notice(
    code="oil_phase_purity_lifted",
    message="No parameters make the liquid that was not measured as pure as least_oil_in_oil_phase asks. So that rule "
    "was not applied.",
)


def is_ruled(problem: TieLineProblem) -> Flags:
    return np.array(np.isnan(problem.measured.printed[:, 1]).all(axis=1))


def least_oil_of(problem: TieLineProblem) -> float:
    least = problem.request.least_oil_in_oil_phase
    return least if _most_oil(problem) >= least else 0.0


def purity_notices(
    problem: TieLineProblem, position: Floats, fitted: Floats, predict_unruled: Callable[[Floats], Prediction | None]
) -> list[Notice]:
    least = problem.request.least_oil_in_oil_phase
    oil, _, _ = problem.components.roles()
    name = problem.components.names[oil]
    notices = [LEFT_OPEN] if _is_left_open(problem) else []
    if not (least and is_ruled(problem).any()):
        return notices
    if not least_oil_of(problem):
        message = (
            f"By mass balance, one liquid that was not measured holds at most {100 * _most_oil(problem):.0f} mol% of "
            f"{name}. So the rule of at least {100 * least:g} mol% was not applied."
        )
        return [*notices, Notice(code="oil_phase_purity_lifted", message=message)]

    def least_oil(liquids: Floats) -> float:
        is_split = (liquids[:, 0] != liquids[:, 1]).any(axis=1)
        return float(liquids[is_ruled(problem) & is_split, 1, oil].min(initial=1.0))

    def gains_without_it() -> bool:
        regression = problem.fit_problem(predict_unruled).regression
        moved = polish(regression, position, effort=40, tolerance=1e-6)
        prediction = predict_unruled(regression.to_values(moved))
        is_better = cost(moved, regression) < CLEAR_GAIN * cost(position, regression)
        return is_better and prediction is not None and least_oil(liquids_of(prediction.values)) < least

    if not (least_oil(fitted) < least + AT_THE_LIMIT or gains_without_it()):
        message = (
            f"The liquid that was not measured was taken to hold at least {100 * least:g} mol% of {name}. These data "
            "may fit as well if it holds less, so measure one of its fractions unless you know that."
        )
        return [*notices, Notice(code="unmeasured_liquid_assumed", message=message)]
    message = (
        f"The liquid that was not measured was made to hold at least {100 * least:g} mol% of {name}, and that "
        "rule shaped the fit. If the liquid is less pure, lower least_oil_in_oil_phase, or give its composition."
    )
    return [*notices, Notice(code="oil_phase_purity_forced", message=message)]


def _is_left_open(problem: TieLineProblem) -> bool:
    """With one liquid's share, mass balance gives the other liquid. No rule holds an unmeasured aqueous one."""
    if any(line.oil_phase_fraction is not None for line in problem.observations):
        return False
    if np.isnan(problem.measured.printed[:, 0]).all():
        return True
    return bool(is_ruled(problem).all()) and least_oil_of(problem) < NEARLY_PURE


def _most_oil(problem: TieLineProblem) -> float:
    """In the least pure of the lines. The other liquid lies beyond the feed, on the line from the measured one."""
    oil, _, _ = problem.components.roles()
    aqueous = problem.measured.liquids[:, 0]
    onward = problem.measured.feeds - aqueous
    with np.errstate(all="ignore"):
        reach = np.where(onward < 0.0, -(aqueous + BALANCE_TOLERANCE) / onward, np.inf).min(axis=1)
        most = aqueous[:, oil] + reach * onward[:, oil]
    return float(most[is_ruled(problem) & (onward[:, oil] > LEAST_LEVER)].min(initial=1.0))
