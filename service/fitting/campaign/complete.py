"""Write a campaign's request out in full, and say what it assumes."""

from statistics import median

import numpy as np

from models.errors import InvalidState
from service.brine.limits import check_salinity
from service.catalog.catalog import Catalog
from service.context import Context
from service.errors import InvalidInput
from service.fitting.campaign.gathering import gather_scans
from service.fitting.campaign.model import CampaignModel
from service.fitting.campaign.oils import (
    any_has_eacn,
    check_oils,
    crudes_among,
    with_acid_number,
    without_fitted_eacns,
)
from service.fitting.campaign.own_scans import own_problem, own_request
from service.fitting.campaign.salts import shared_salts, with_measured_soap, with_one_exchange, with_usual_constant
from service.fitting.campaign.schema import CampaignFit, CompletedCampaignFit, CompletedScan, LoadedScan
from service.fitting.campaign.terms import anchor_of
from service.fitting.campaign.warnings import copied_scan_notices, merged
from service.fitting.problem import TooFewReadings
from service.fitting.scan.held import held_notices
from service.fitting.scan.reference import measured_here
from service.formulations.brine import ALIKE_HARDNESS
from service.formulations.checks.unknown_soap import fitted_with_soap_notices
from service.formulations.completion import complete_oil
from service.formulations.crude import crude_notices
from service.formulations.estimates import allowing_estimates
from service.formulations.optimum import CURVATURE
from service.formulations.prepared import check_and_complete
from service.formulations.reference import with_reference
from service.formulations.schema import Formulation
from service.microemulsion.inputs.brine import CALCIUM_IGNORED, feels_calcium
from service.scans.conditions import StatedScan, in_state, pipette_notices, state_of, states_of_scans
from service.scans.doses import omitted_dose_notices, stated_doses
from service.scans.readings import has_levels
from service.scans.state import CompletedState
from service.schema import narrowed
from service.store.documents import name_key
from service.wording.notices import Notice
from service.wording.terms import in_words, listed

SOURCES = dict.fromkeys(("formulation_id", "data", "dataset_id", "dataset_ids"))


def complete_campaign(request: CampaignFit, context: Context, notices: list[Notice]) -> CompletedCampaignFit:
    catalog = context.catalog()
    sent = request.chosen(catalog)
    if sent.model.type != "hld_nac" or not sent.surfactants:
        raise InvalidInput("A campaign needs the hld_nac model and a surfactant.", "formulation.model.type")
    sent = sent.model_copy(update={"oil": None if sent.oil is None else complete_oil(sent.oil, catalog)})
    loaded = gather_scans(request, sent.salinity_scale, context)
    scans = _complete_scans(loaded, sent, catalog, notices)
    _require_of_all_or_none(scans)
    sent, scans = with_one_exchange(sent, request.exchange, scans)
    if request.parameters is None:
        sent = with_measured_soap(sent, scans, notices)
    sent, scans = without_fitted_eacns(sent, scans)
    moved = where_the_scans_are(sent, scans, notices)
    check_oils(moved, scans)
    formulation = check_and_complete(allowing_estimates(moved), catalog, notices, "campaign")
    formulation = formulation.model_copy(update={"estimate_missing": None})
    completed = narrowed(request, CompletedCampaignFit, formulation=formulation, scans=scans, **SOURCES)
    completed.scans = _usable(completed, notices)
    free = [term.name for term in CampaignModel(completed).terms]
    if "calcium_slope" in free:
        formulation = with_usual_constant(formulation, notices)
    if 0 < sum(name.startswith(f"{CURVATURE}.") for name in free) == len(formulation.surfactants) - 1:
        formulation = formulation.with_model(curvatures_at_reference=True)
    completed.formulation = measured_here(formulation, free, notices)
    completed.exchange = formulation.exchange
    notices += held_notices(moved, completed.formulation, free, "the formulation")
    notices += _model_notices(CampaignModel(completed))
    return completed


def _complete_scans(
    scans: list[LoadedScan], sent: Formulation, catalog: Catalog, notices: list[Notice]
) -> list[CompletedScan]:
    states = states_of_scans([StatedScan(scan, scan.observations) for scan in scans], sent, catalog, notices)
    completed = [narrowed(scan, CompletedScan, **dict(state)) for scan, state in zip(scans, states, strict=True)]
    notices += _omitted_dose_notices(scans, sent) + copied_scan_notices(scans)
    notices += merged((scan.name, _tube_and_brine_notices(scan, sent)) for scan in completed)
    for scan in completed:
        if scan.oil and scan.oil != sent.oil:
            scan.oil = with_acid_number(scan.oil, sent, notices)
    return completed


def _omitted_dose_notices(scans: list[LoadedScan], sent: Formulation) -> list[Notice]:
    """A chemical that no scan lists is plainly meant to be as in the formulation."""
    varied = {name_key(name) for scan in scans for name in scan.wt_pct or {}}

    def of_scan(scan: LoadedScan) -> list[Notice]:
        omitted = stated_doses(sent, scan.wt_pct).omitted
        return omitted_dose_notices(each for each in omitted if name_key(each.name) in varied)

    return merged((scan.name, of_scan(scan)) for scan in scans)


def _tube_and_brine_notices(scan: CompletedScan, sent: Formulation) -> list[Notice]:
    tubes = scan.observations
    notices = check_salinity(max(tube.salinity for tube in tubes), sent.salinity_scale, "scans")
    notices += pipette_notices(sent, tubes)
    if scan.brine:
        scan.brine.read(notices, None)
    return notices


def _require_of_all_or_none(scans: list[CompletedScan]) -> None:
    for name in ("temperature_c", "oil"):
        lacking = [scan.name for scan in scans if getattr(scan, name) is None]
        if 0 < len(lacking) < len(scans):
            message = (
                f"{lacking[0]!r} has no {in_words(name)}, and other scans do. Give it there or in the formulation."
            )
            raise InvalidInput(message, f"formulation.{name}")


def _usable(request: CompletedCampaignFit, notices: list[Notice]) -> list[CompletedScan]:
    scans = request.scans
    reasons = [_why_unusable(request, scan) for scan in scans]
    kept = [scan for scan, reason in zip(scans, reasons, strict=True) if reason is None]
    if not kept:
        raise InvalidInput(f"{scans[-1].name!r} cannot be fitted: {reasons[-1]}", "scans")
    notices += merged(
        (scan.name, [Notice(code="scan_left_out", message=f"{reason} So the scan is left out.")] if reason else [])
        for scan, reason in zip(scans, reasons, strict=True)
    )
    oils = [scan.oil for scan in kept]
    if crudes_among([request.formulation.oil, *oils]) and not any_has_eacn(oils):
        raise InvalidInput(
            "An oil's EACN is found beside known ones. Give the EACN of at least one scan's oil.", "scans"
        )
    return kept


def _why_unusable(request: CompletedCampaignFit, scan: CompletedScan) -> str | None:
    try:
        _check_alone(request, scan)
    except TooFewReadings as error:
        return error.reason
    except (InvalidInput, InvalidState) as error:
        return str(error)
    return None


def _check_alone(request: CompletedCampaignFit, scan: CompletedScan) -> None:
    fit = own_request(request, scan)
    if not sum(surfactant.wt_pct for surfactant in fit.formulation.surfactants) > 1e-6:
        tubes = scan.observations
        if not fit.formulation.soap or any(has_levels(tube) or tube.oil_ratio or tube.water_ratio for tube in tubes):
            raise InvalidInput("It has no added surfactant to take ratios by.")
    own_problem(fit)


def _model_notices(model: CampaignModel) -> list[Notice]:
    """The model is tried once, so that a missing slope is refused now and not by a worker."""
    try:
        trial = model.at(model.start)
        # A crude starts at a known oil's EACN, where no coefficient would be missed.
        trial = trial._replace(eacns=trial.eacns + 0.1)
        model.outcomes(trial, model.states)
    except InvalidState as error:
        raise InvalidInput(str(error), "formulation") from None
    notices = model.notices_in(trial, model.states)
    notices += merged((scan.name, crude_notices(in_state(trial.formulation, scan))) for scan in model.scans)
    if np.ptp(model.states.calcium_per_anion) >= ALIKE_HARDNESS and not feels_calcium(trial.system):
        notices.append(CALCIUM_IGNORED)
    if all(notice.code != "unknown_soap" for notice in notices):
        notices += fitted_with_soap_notices(trial.formulation)
    free = {term.name for term in model.terms}
    if model.crudes and "eacn_coefficient" not in free:
        message = (
            "The EACN that is found rests on the EACN coefficient K, which is held. "
            "Scans with two known oils measure it."
        )
        notices.append(Notice(code="eacn_rests_on_coefficient", message=message))
    if any(term.path[:1] == ("surfactants",) for term in model.terms):
        anchor = trial.formulation.surfactants[anchor_of(trial.formulation, model.states)]
        message = f"Of the surfactants' Cc and own ratios only differences count, so those of {anchor.name!r} are held."
        notices.append(Notice(code="parameters_held", message=message))
    return notices


def where_the_scans_are(sent: Formulation, scans: list[CompletedScan], notices: list[Notice]) -> Formulation:
    """No slope leads from a value that all scans share to another, so that value becomes the formulation's."""
    sent_state = state_of(sent)
    changes = _changes(sent_state, scans, [surfactant.name for surfactant in sent.surfactants])
    changes |= shared_salts(sent, scans)
    if not changes:
        return sent
    message = f"The reference state takes its {listed([in_words(name) for name in changes])} from the scans."
    if "oil" in changes and sent.oil and sent.oil.gas_share:
        message += " So the fitted formulation lacks the gas that was sent: give the live oil to predict and design."
    notices.append(Notice(code="conditions_from_data", message=message))
    formulation = _as_active_matter(sent)
    if sent.model.optimum_salinity:
        formulation = with_reference(formulation)
    return in_state(formulation, sent_state.model_copy(update=changes))


def _changes(sent: CompletedState, scans: list[CompletedScan], surfactants: list[str]) -> dict[str, object]:
    first = scans[0]
    changes: dict[str, object] = {}
    for name in ("temperature_c", "pressure_mpa", "oil", "oil_fraction", "wt_pct"):
        value = getattr(first, name)
        if value != getattr(sent, name) and all(getattr(scan, name) == value for scan in scans):
            changes[name] = value
    doses = _shared_doses(sent.wt_pct, [scan.wt_pct for scan in scans], surfactants)
    if doses != sent.wt_pct:
        changes["wt_pct"] = doses
    if sent.temperature_c is None and first.temperature_c is not None:
        changes["temperature_c"] = median(scan.temperature_c for scan in scans if scan.temperature_c is not None)
    if sent.oil is None and first.oil is not None:
        changes["oil"] = first.oil
    return changes


def _shared_doses(sent: dict[str, float], of_scans: list[dict[str, float]], surfactants: list[str]) -> dict[str, float]:
    """The first scan's blend, if every scan has it, and each dose that every scan has."""
    first = of_scans[0]
    shared = {name: first[name] for name in sent if all(doses[name] == first[name] for doses in of_scans)}

    def blend(doses: dict[str, float]) -> tuple[float, ...]:
        total = sum(doses[name] for name in surfactants) or 1.0
        return tuple(round(doses[name] / total, 9) for name in surfactants)

    if all(blend(doses) == blend(first) for doses in of_scans) and blend(first) != blend(sent):
        shared |= {name: first[name] for name in surfactants}
    return sent | shared


def _as_active_matter(sent: Formulation) -> Formulation:
    active = [each.model_copy(update={"wt_pct": each.active_wt_pct, "active_pct": None}) for each in sent.chemicals]
    count = len(sent.surfactants)
    return sent.model_copy(update={"surfactants": active[:count], "cosolvents": active[count:]})
