"""What is wrong with a fit or with its diagram, in words."""

from collections.abc import Collection, Iterator

import numpy as np

from models.arrays import Floats
from service.fitting.results.tie_lines import DiagramCheck, FittedLine, TieLineSummary
from service.fitting.tie_lines.names import least_soluble, water_and_salts
from service.fitting.tie_lines.problem import TieLineProblem
from service.fitting.tie_lines.screening import name_observations
from service.fitting.tie_lines.solution import TieLineSolution
from service.lle.components import Components
from service.lle.salts import salt_notices
from service.wording.notices import Notice
from service.wording.terms import in_figures, listed
from solvers.fitting.tie_lines.diagram_check import SAMPLE_POWER, Verdict
from solvers.fitting.tie_lines.faults import Fault
from solvers.fitting.tie_lines.lines import partners, rmsd
from solvers.fitting.tie_lines.pairs import Pair

# Published fits seldom pass this.
POOR_RMSD = 0.02
# A wrong diagram is only worth a word if it fits this much better.
CLEARLY_CLOSER = 0.9
POOR_CORRELATION = 0.9
MOST_FAULTS_TOLD = 6
# Rounding can double a trace that is printed to one digit. A distribution coefficient is missed if it is off by more
# than this factor, on this share of the lines, and on more than one.
MISSED_FACTOR, MISSED_SHARE = 5.0, 0.2

NO_FREEDOM = Notice(
    code="no_degrees_of_freedom",
    message="The data set no more conditions than there are parameters. The fit can pass through them whatever "
    "their errors are, so there are no error bars, and a small RMSD proves nothing.",
)
THIRD_TERM = (
    "a + b/T cannot turn back with temperature, as a closed loop or a least solubility needs. "
    "Let τ follow a + b/T + e ln T."
)
LINE_FAULTS = {
    "line_does_not_split": "The fitted model leaves the feed of {lines} as one liquid.",
    "line_is_unstable": "The fitted split of {lines} is not stable, so a flash of the feed gives other liquids.",
    "triangle_missing": "The fitted model has fewer than three liquids at the centre of {lines}.",
    "binodal_missing": "The fitted model has no binodal within reach of {lines}.",
    "unsolved": "The flash of {lines} did not converge.",
}


def named_pairs(components: Components, pairs: Collection[Pair]) -> list[list[str]]:
    return [[components.names[i], components.names[j]] for i, j in sorted(pairs)]


def diagram_check(problem: TieLineProblem, verdict: Verdict) -> DiagramCheck:
    is_certain = problem.unknowns.given.type != "nrtl_debye_huckel"
    conditions = problem.expected.conditions if is_certain else ()
    return DiagramCheck(
        is_right=not verdict.faults if verdict.faults or is_certain else None,
        checked=list(_checks(problem, is_certain)),
        temperatures_k=sorted({problem.surroundings[condition].temperature_k for condition in conditions}),
        faults=list(_faults(problem, verdict.faults)),
        split_pairs=named_pairs(problem.components, verdict.split_pairs),
    )


def _checks(problem: TieLineProblem, is_certain: bool) -> Iterator[str]:
    if not is_certain:
        yield "Each measured feed splits as it was fitted. This model has no Gibbs function, so no more can be checked."
        return
    if problem.lines.is_line.any():
        yield "The global flash splits each measured feed into the two fitted liquids, and finds them stable."
    if problem.lines.is_triangle.any():
        yield "The global flash splits the centre of each measured triangle into the three fitted liquids."
    if problem.lines.is_cloud.any():
        yield "The model has a binodal at the temperature of each cloud point, or for a binary near it."
    yield "No pair of components has a second miscibility gap."
    for pairs, verb in ((problem.expected.mixing, "mix in all proportions"), (problem.expected.splitting, "split")):
        for pair in sorted(pairs):
            first, second = (problem.components.names[k] for k in pair)
            yield f"{first} and {second} {verb}, as {'a brine does' if _is_brine(problem, pair) else 'stated'}."
    if len(problem.components) == 2:
        return
    if len(problem.components) > 3 and problem.lines.is_triangle.any():
        return
    where = (
        "The whole triangle was traced" if len(problem.components) == 3 else f"{2**SAMPLE_POWER:,} feeds were sampled"
    )
    if problem.expected.allows_three_liquids(len(problem.components)):
        yield f"{where}. Three liquids are allowed, since three components were stated not to mix with one another."
    else:
        yield f"{where}: there is no third liquid and no two-liquid region, beyond those that the data show."


def _is_brine(problem: TieLineProblem, pair: Pair | None) -> bool:
    return pair in problem.expected.mixing & water_and_salts(problem.components)


def _faults(problem: TieLineProblem, faults: list[Fault]) -> Iterator[Notice]:
    for kind, message in LINE_FAULTS.items():
        if lines := sorted({fault.line for fault in faults if fault.kind == kind and fault.line is not None}):
            yield Notice(code=kind, message=message.format(lines=name_observations(problem, lines)))
    for fault in [fault for fault in faults if fault.line is None][:MOST_FAULTS_TOLD]:
        temperature_k = problem.surroundings[fault.condition].temperature_k
        yield Notice(code=fault.kind, message=f"At {temperature_k:g} K, {_invention(fault, problem)}.")


def _invention(fault: Fault, problem: TieLineProblem) -> str:
    pair = problem.components.pair_label(*fault.pair) if fault.pair else None
    if fault.kind == "pair_splits":
        return (
            f"the model splits {pair}, which {'is a brine' if _is_brine(problem, fault.pair) else 'was stated to mix'}"
        )
    if fault.kind == "pair_mixes":
        return f"the model mixes {pair}, which was stated to split"
    if fault.liquids is None:
        return "the model's diagram could not be traced"
    if fault.kind == "third_liquid":
        return f"the model has three liquids, {_listed(fault.liquids)}"
    return f"the model has a second two-liquid region{f' in {pair}' if pair else ''}, as at {_listed(fault.liquids)}"


def _listed(liquids: Floats) -> str:
    return " and ".join(f"({', '.join(f'{fraction:.3f}' for fraction in liquid)})" for liquid in liquids)


def notices(problem: TieLineProblem, solution: TieLineSolution, summary: TieLineSummary) -> Iterator[Notice]:
    if faults := summary.diagram_check.faults:
        message = " ".join(
            ["The fitted model's diagram is not what the data show.", *(each.message for each in faults)]
        )
        yield Notice(code="wrong_diagram", message=message)
    else:
        yield from _of_a_right_diagram(problem, solution)
    # A model with no Gibbs function has its pairs unchecked.
    is_checked = summary.diagram_check.temperatures_k
    mixed = problem.cannot_mix - solution.verdict.split_pairs if solution.verdict and is_checked else ()
    for first, second in named_pairs(problem.components, mixed):
        message = (
            f"The model mixes {first} with {second} in all proportions, which water and a hydrocarbon do not. "
            "Check that no columns are swapped. If none are, list the pair as immiscible."
        )
        yield Notice(code="oil_mixes_with_water", message=message)
    yield from salt_notices(problem.request.model.type, problem.components.each)
    yield from _of_traces(problem, summary)
    yield from _of_cloud_points(problem, summary)
    yield from _of_the_data(problem, summary)


def _of_traces(problem: TieLineProblem, summary: TieLineSummary) -> Iterator[Notice]:
    lines = [line for line in summary.lines if "plait_point" not in line.flags]
    if not lines or summary.diagram_check.faults:
        return
    measured = np.array([line.measured_extraction.distribution_coefficients for line in lines], dtype=float)
    fitted = np.array([line.fitted_extraction.distribution_coefficients for line in lines], dtype=float)
    with np.errstate(all="ignore"):
        factors = np.maximum(fitted / measured, measured / fitted)
    missed = []
    for name, column in zip(problem.components.names, factors.T, strict=True):
        known = column[np.isfinite(column)]
        if (known > MISSED_FACTOR).sum() >= max(MISSED_SHARE * known.size, 2):
            missed.append(f"{name} by a factor of up to {in_figures(known.max(), 2)}")
    if missed:
        remedy = (
            "The model cannot follow these traces, so use the measured figures."
            if problem.request.weighting == "relative"
            else "This fit hardly notices a trace. If those figures matter, fit with relative weighting."
        )
        message = (
            f"The fit misses the distribution coefficient of {listed(missed)}. "
            f"The selectivities and small solubilities that go with it are off too. {remedy}"
        )
        yield Notice(code="traces_missed", message=message)


def _of_cloud_points(problem: TieLineProblem, summary: TieLineSummary) -> Iterator[Notice]:
    lines = problem.lines
    if not summary.cloud_points or ((lines.splits().feeds > 0.0).sum(axis=1) == len(problem.components)).any():
        return
    if len(problem.components) > 2:
        message = (
            "Cloud points fix the binodal, but not the tie lines inside it. The model's tie lines, plait point and "
            "distribution coefficients are guesses. Add a few measured tie lines."
        )
        yield Notice(code="tie_lines_not_measured", message=message)
        return
    is_rich = {
        each.fitted[0] > each.second_liquid[0] for each in summary.cloud_points if each.fitted and each.second_liquid
    }
    if len(is_rich) == 1:
        unmeasured = problem.components.names[1 if is_rich.pop() else 0]
        message = (
            f"The cloud points all lie on one side of the gap, so the model's liquid rich in {unmeasured} is a guess. "
            "Add a tie line, or cloud points from that side."
        )
        yield Notice(code="tie_lines_not_measured", message=message)


def _of_a_right_diagram(problem: TieLineProblem, solution: TieLineSolution) -> Iterator[Notice]:
    for first, second in named_pairs(problem.components, solution.unseen_pairs):
        message = (
            f"The two-liquid region runs on, beyond the measured lines, until it splits {first} from {second}. "
            "If you know whether those mix, list the pair as miscible or as immiscible."
        )
        yield Notice(code="unmeasured_pair_splits", message=message)
    measured, closest = problem.on_basis.printed, solution.closest
    if closest and (least := rmsd(measured, closest.fitted)) < CLEARLY_CLOSER * rmsd(measured, solution.fitted):
        reasons = [each.message for each in _faults(problem, closest.candidate.verdict.faults)]
        message = f"A fit with an RMSD of {least:.2g} was passed over, because its diagram is wrong."
        yield Notice(code="closer_fit_rejected", message=" ".join([message, *reasons[:1]]))
    if solution.is_restrained:
        message = (
            "The data pull toward a split that nobody saw, and the parameters were stopped just short of it. "
            "Keep all their digits, and take their error bars as rough."
        )
        yield Notice(code="restrained_by_diagram", message=message)
    if solution.rivals:
        message = "Other parameters fit about as well, and differ away from the data. Compare before you extrapolate."
        yield Notice(code="other_optima", message=message)


def _of_the_data(problem: TieLineProblem, summary: TieLineSummary) -> Iterator[Notice]:
    if summary.lines and problem.is_staged and problem.request.solvent is None and len(problem.components) > 2:
        message = (
            f"The distribution coefficients and selectivities take {summary.solvent} as the solvent, and so the liquid "
            f"rich in {summary.carrier} as the raffinate. If it is the other way round, name the solvent."
        )
        yield Notice(code="solvent_assumed", message=message)
    if (
        len(problem.components) == 3
        and problem.is_staged
        and problem.lines.is_line.all()
        and problem.components.names.index(summary.solvent)
        not in (*partners(problem.lines.liquids), *least_soluble(problem.lines.liquids))
    ):
        message = f"{summary.solvent} is the main component of neither liquid, so it looks like the solute."
        yield Notice(code="unlikely_solvent", message=message)
    for line in summary.lines:
        if "plait_point" in line.flags:
            yield Notice(code="plait_point", message=_of_a_plait_point(line, summary))
    if summary.rmsd_on_basis and summary.rmsd_on_basis > POOR_RMSD:
        message = f"The RMSD is {summary.rmsd_on_basis:.2g} by {summary.basis}, and"
        message += f" published fits are seldom over {POOR_RMSD:g}."
        yield Notice(code="poor_fit", message=" ".join([message, *_remedies(problem)]))
    elif summary.diagram_check.faults and problem.request.tau_form == "a_plus_b_over_t":
        yield Notice(code="temperature_law_too_simple", message=THIRD_TERM)
    # With several solutes, the correlations hold only while their ratio does.
    if len(problem.components) == 3:
        yield from _of_the_correlations(summary)


def _of_a_plait_point(line: FittedLine, summary: TieLineSummary) -> str:
    opening = f"Both liquids of tie line {line.point + 1} are the same. Such a point is not fitted, beyond keeping it"
    opening += " out of the two-liquid region."
    if critical := [point for each in summary.diagrams for point in each.critical_points]:
        nearest = min(critical, key=lambda point: abs(point.temperature_k - line.temperature_k))
        return f"{opening} It is at {line.temperature_k:g} K, and the model's is at {nearest.temperature_k:.1f} K."
    ternaries = [each for each in summary.diagrams if each.temperature_k is not None]
    diagram = min(ternaries, key=lambda each: abs((each.temperature_k or 0.0) - line.temperature_k), default=None)
    if diagram and diagram.plait_points:
        miss = np.abs(np.subtract(diagram.plait_points, line.feed)).max(axis=1).min()
        return f"{opening} The model's own plait point is {miss:.2g} from it."
    return f"{opening} The model has no such point near the data." if summary.diagrams else opening


def _remedies(problem: TieLineProblem) -> Iterator[str]:
    request = problem.request
    if request.tau_form == "a_plus_b_over_t":
        yield THIRD_TERM
    if request.held_pairs or request.miscible_pairs or request.immiscible_pairs:
        yield "A pair that you held or stated may contradict the data: fit without it, and compare."
    yield "Check the basis and the order of the columns, or free more parameters, such as NRTL's α."


def _of_the_correlations(summary: TieLineSummary) -> Iterator[Notice]:
    for temperature_k in sorted({each.temperature_k for each in summary.correlations}):
        best = max(each.r_squared for each in summary.correlations if each.temperature_k == temperature_k)
        if best < POOR_CORRELATION:
            message = (
                f"At {temperature_k:g} K, neither the Othmer-Tobias nor the Hand plot is straight "
                f"(R² {best:.2f} at best). The data may scatter, though sound systems of type 2 can fail these too."
            )
            yield Notice(code="poor_correlation", message=message)
