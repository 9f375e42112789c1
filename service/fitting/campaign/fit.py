"""Fit a campaign, and report it."""

import numpy as np

from models.arrays import Floats
from service.datasets.schemas import tube_labels
from service.fitting.campaign.huh_constant import add_constant, fit_each_scan
from service.fitting.campaign.model import CampaignModel, Trial
from service.fitting.campaign.optimum import add_own_optimum, bends_of
from service.fitting.campaign.own_scans import OwnFit
from service.fitting.campaign.schema import CompletedCampaignFit
from service.fitting.campaign.stability import fit_stability
from service.fitting.campaign.surface import Surface
from service.fitting.campaign.typical import with_doubt_in_eacns
from service.fitting.campaign.warnings import disagreeing_scans, missing_term_notices, scatter_notices
from service.fitting.optimum import say_what_it_holds_for
from service.fitting.problem import share_of
from service.fitting.results.campaign import CampaignSummary, Compared, ForEachOutcome, ScanReport
from service.fitting.results.fit import (
    FittedParameter,
    Residual,
)
from service.fitting.summary import Fitted, fitted_parameters, residual_rows, result_of, status_notices
from service.formulations.holds_for import holds_for
from service.formulations.schema import Estimate, Formulation, Oil
from service.formulations.undetermined import with_undetermined
from service.paths import Path, value_at, with_values
from service.schema import finite_or_none, with_nulls
from service.wording.notices import Notice, at_level
from service.wording.terms import TERMS, in_words, listed, parameter_in_words
from solvers.fitting.campaigns.diagnostics import VAGUE, LeftOut, Residuals, tied_parameters
from solvers.fitting.campaigns.intervals import LEAST_FREEDOM, assess_campaign
from solvers.fitting.campaigns.mixed import LENGTH, OUTCOMES, RATIO, SALINITY, CampaignSolution, fit_campaign
from solvers.fitting.problem import Progress
from solvers.fitting.scans.pattern import unlikely_among


def fit_all_scans(request: CompletedCampaignFit, progress: Progress) -> Fitted:
    request, constant, alone = fit_each_scan(request, share_of(progress, 0.0, 0.85))
    model = CampaignModel(request)
    trend = model.trend
    solution = fit_campaign([each.as_evidence for each in alone], trend, share_of(progress, 0.85, 1.0))
    surface = Surface(model, solution.position, solution.tubes)
    trial = surface.trial
    residuals = Residuals(solution)
    names = [each.name for each in model.scans]

    tied = tied_parameters(solution, np.array([term.variable is None for term in model.terms]))
    uncertainty = assess_campaign(
        solution,
        residuals.freedom,
        outcomes=np.array([term.outcome for term in model.terms]),
        spreads=trend.spread,
        is_logarithmic=np.array([term.parameter.logarithmic for term in model.terms]),
        tied={k for group in tied for k in group},
    )
    uncertainty = with_doubt_in_eacns(uncertainty, model, trial)
    parameters = fitted_parameters([term.parameter for term in model.terms], solution.position, uncertainty)
    groups = [list(group) for group in dict.fromkeys(_variables_of(model, group) for group in tied) if len(group) > 1]
    disagreeing = disagreeing_scans(residuals, surface, names)
    reports = _reports(names, alone, solution, residuals.left_out(), set(disagreeing))
    notices = [
        *status_notices({parameter_in_words(name): each for name, each in parameters.items()}),
        *map(_moved_together, groups),
        *disagreeing.values(),
    ]
    notices += missing_term_notices(residuals, surface)
    notices += scatter_notices(surface.solution.scatter, residuals.freedom) + _doubtful_scans(reports)
    summary = CampaignSummary(
        scans=reports,
        scatter_pct=_for_each(100.0 * solution.scatter),
        degrees_of_freedom=_for_each(np.maximum(residuals.freedom, LEAST_FREEDOM)),
        left_out_error_pct=_left_out_errors(reports),
        moved_together=groups,
        bends=bends_of(surface),
        oils=_oils(model, trial),
        aqueous_stability=fit_stability(model, notices),
        covariance=solution.covariance.tolist(),
        evidence=np.dstack(solution.tubes).tolist(),
    )
    result = result_of(parameters, _residuals(reports, alone, solution.outcomes), uncertainty)
    result.formulation = _with_doubts_marked(trial.formulation, model, parameters)
    result.campaign, result.warnings = summary, notices
    if constant is not None:
        add_constant(result, constant)
    say_what_it_holds_for(result)
    add_own_optimum(result, surface)
    return Fitted(result)


def _variables_of(model: CampaignModel, group: list[int]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(model.terms[k].variable or "" for k in group))


def _moved_together(variables: list[str]) -> Notice:
    words = [in_words(each) if each in TERMS else each for each in variables]
    message = (
        f"These moved together, so their effects cannot be told apart: {listed(words)}. Predictions hold only "
        "where they keep in step. A scan that changes one alone would separate them."
    )
    return Notice(code="moved_together", message=message)


def _reports(
    names: list[str], alone: list[OwnFit], solution: CampaignSolution, left_out: LeftOut, disagreeing: set[int]
) -> list[ScanReport]:
    reports = []
    point = 0
    unlikely = unlikely_among([fit.solution.pattern_chance for fit in alone])
    for k, (name, fit) in enumerate(zip(names, alone, strict=True)):
        unseen = np.where(left_out.deviations[k] < VAGUE, left_out.outcomes[k], np.nan)
        compared = [_compared(fit, each, solution.outcomes[k, each], unseen[each]) for each in OUTCOMES]
        reports.append(
            ScanReport(
                name=name,
                holds_for=holds_for(fit.problem.request.formulation),
                first_point=point,
                tube_labels=tube_labels(fit.problem.request.observations),
                optimum_salinity=compared[SALINITY],
                optimum_solubilization_ratio=compared[RATIO],
                length_angstrom=compared[LENGTH],
                crossing=fit.outcome.crossing,
                bad_tubes=fit.outcome.bad_tubes,
                optimum_with_bad_tubes=fit.outcome.optimum_with_bad_tubes,
                disagrees=k in disagreeing,
                warnings=fit.notices(unlikely),
            )
        )
        point += len(fit.problem.tubes.seen)
    return reports


def _compared(fit: OwnFit, outcome: int, modelled: float, unseen: float) -> Compared:
    uncertainty = fit.solution.uncertainty
    is_known = not (uncertainty.undetermined[outcome] or uncertainty.at_bound[outcome])
    own = fit.solution.optimum.position[outcome] if is_known else np.nan
    return Compared(
        own=finite_or_none(np.exp(own)),
        own_interval=np.exp(uncertainty.ends[:, outcome]).tolist() if is_known else None,
        model=np.exp(modelled),
        left_out=finite_or_none(np.exp(unseen)),
        left_out_error_pct=finite_or_none(100.0 * np.expm1(unseen - own)),
    )


def _doubtful_scans(reports: list[ScanReport]) -> list[Notice]:
    """One warning for all the scans. What is wrong is said once, in each scan's own."""
    names = [repr(report.name) for report in reports if at_level("doubt", report.warnings)]
    message = f"There are doubts about the readings of {listed(names)}. Each scan's own warnings say what they are."
    return [Notice(code="scan_warnings", message=message)] if names else []


def _for_each(values: Floats) -> ForEachOutcome:
    length, salinity, ratio = with_nulls(values)
    return ForEachOutcome(optimum_salinity=salinity, optimum_solubilization_ratio=ratio, length_angstrom=length)


def _left_out_errors(reports: list[ScanReport]) -> ForEachOutcome:
    errors = {}
    for name in ForEachOutcome.model_fields:
        known = [error for report in reports if (error := getattr(report, name).left_out_error_pct) is not None]
        errors[name] = float(np.sqrt(np.mean(np.square(known)))) if known else None
    return ForEachOutcome(**errors)


def _oils(model: CampaignModel, trial: Trial) -> list[Oil]:
    found = dict(zip(model.crudes, trial.eacns.tolist(), strict=True))
    oils = {scan.oil.name: scan.oil for scan in reversed(model.scans) if scan.oil and scan.oil.name}
    return [
        oil.model_copy(
            update={
                "eacn": found.get(name, oil.eacn),
                "fitted_eacn": found.get(name),
                "gas_oil_ratio_sm3_per_sm3": None,
            }
        )
        for name, oil in sorted(oils.items())
    ]


def _residuals(reports: list[ScanReport], alone: list[OwnFit], outcomes: Floats) -> list[Residual]:
    """From the campaign's model, so they hold each scan's offset. An outlier is one in its own scan's fit."""
    rows = []
    for report, fit, modelled in zip(reports, alone, outcomes, strict=True):
        if (prediction := fit.predicted(modelled)) is None:
            continue
        for row in residual_rows(fit.problem.tubes.readings, prediction.values, fit.solution.uncertainty):
            rows.append(row.model_copy(update={"scan": report.name, "point": report.first_point + row.point}))
    return rows


def _with_doubts_marked(
    formulation: Formulation, model: CampaignModel, fitted: dict[str, FittedParameter]
) -> Formulation:
    """So that every later use of an undetermined value has a warning. A chemical carries its own marks."""
    is_doubtful: dict[Path, bool] = {}
    for term in model.terms:
        parameter = fitted[term.name]
        match term.path:
            case ("surfactants" | "cosolvents" as group, index, str(name)):
                if parameter.status != "determined":
                    mark = Estimate(property=name, value=parameter.value, origin="its campaign did not determine it")
                    path = (group, index, "estimates")
                    formulation = with_values(formulation, {path: [*(value_at(formulation, path) or []), mark]})
            case ():
                if formulation.oil and term.name == f"eacn.{formulation.oil.name}":
                    is_doubtful["oil", "eacn"] = parameter.status != "determined"
            case _:
                is_doubtful[term.path] = parameter.status != "determined"
    return with_undetermined(formulation, is_doubtful)
