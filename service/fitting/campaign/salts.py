"""The brine, alkali, soap and exchange constants that a campaign's formulation takes from its request and its scans."""

from service.brine.exchange import WithExchangeConstants
from service.errors import InvalidInput
from service.fitting.campaign.schema import CompletedCampaignFit, CompletedScan
from service.formulations.brine import ALIKE_HARDNESS, calcium_per_anion, with_constants
from service.formulations.crude import acids_lack
from service.formulations.schema import Formulation, Oil, Soap
from service.scans.conditions import is_alike
from service.wording.notices import Notice

# In mL/meq.
USUAL_MICELLE_CONSTANT = 0.45


def shared_salts(formulation: Formulation, scans: list[CompletedScan]) -> dict[str, object]:
    """What every scan has and the formulation lacks. One brine may come in several dilutions."""
    first = scans[0]
    shared: dict[str, object] = {}
    hardness = [calcium_per_anion(scan) for scan in scans]
    if all(scan.brine for scan in scans) and max(hardness) - min(hardness) < ALIKE_HARDNESS:
        shared["brine"] = first.brine
    if all(scan.alkali for scan in scans) and all(scan.alkali != formulation.alkali for scan in scans):
        shared["alkali"] = first.alkali
    return {name: value for name, value in shared.items() if value != getattr(formulation, name)}


def with_one_exchange(
    formulation: Formulation, sent: WithExchangeConstants | None, scans: list[CompletedScan]
) -> tuple[Formulation, list[CompletedScan]]:
    """The constants are the surfactants' and not the brine's, so a campaign has one set, in its formulation."""
    stated = [scan.exchange for scan in scans if scan.exchange]
    if any(each != stated[0] for each in stated):
        raise InvalidInput("The scans give different exchange constants. A campaign has one set.", "scans")
    exchange = with_constants(with_constants(formulation.exchange, stated[0] if stated else None), sent)
    scans = [scan.model_copy(update={"exchange": None}) for scan in scans]
    return formulation.model_copy(update={"exchange": exchange}), scans


def with_usual_constant(formulation: Formulation, notices: list[Notice]) -> Formulation:
    """For a fit of the calcium slope, from which scans can hardly tell the constant."""
    if formulation.exchange and formulation.exchange.micelle_constant_ml_per_meq:
        return formulation
    message = (
        f"The micelles' exchange constant is taken as {USUAL_MICELLE_CONSTANT:g} mL/meq. The calcium slope that is "
        "fitted makes up for it, so use the two together."
    )
    notices.append(Notice(code="typical_value", message=message, field="exchange"))
    usual = WithExchangeConstants(micelle_constant_ml_per_meq=USUAL_MICELLE_CONSTANT)
    return formulation.model_copy(update={"exchange": with_constants(formulation.exchange, usual)})


def with_measured_soap(formulation: Formulation, scans: list[CompletedScan], notices: list[Notice]) -> Formulation:
    """Alkali scans of an acidic crude measure its soap, if they differ in their oil per surfactant."""
    oils = [scan.oil or Oil() for scan in scans]
    if formulation.soap or formulation.estimate_missing is False or not all(scan.alkali for scan in scans):
        return formulation
    if any(acids_lack(oil, "oil") for oil in (formulation.oil or oils[0], *oils)):
        return formulation
    added = [sum(scan.wt_pct[each.name] for each in formulation.surfactants) + 1e-9 for scan in scans]
    acids = [scan.oil_fraction * (oil.acid_number_mg_koh_per_g or 0.0) for scan, oil in zip(scans, oils, strict=True)]
    shares = [acid / dose for acid, dose in zip(acids, added, strict=True)]
    if is_alike(min(shares), max(shares)):
        return formulation
    message = "The scans vary an alkali with an acidic crude, so the formulation gains a soap, which is fitted."
    notices.append(Notice(code="conditions_from_data", message=message))
    return formulation.model_copy(update={"soap": Soap()})


def as_if_fitted_today(request: CompletedCampaignFit, fitted: Formulation) -> tuple[CompletedCampaignFit, Formulation]:
    """Release 0.2 stored a campaign's formulation without its brine and its exchange constants."""
    lacking = {"exchange": with_constants(request.formulation.exchange, request.exchange)}
    shared = {} if request.formulation.brine else shared_salts(request.formulation, request.scans)
    formulation = request.formulation.model_copy(update=lacking | shared)
    return request.model_copy(update={"formulation": formulation}), fitted.model_copy(update=lacking | shared)
