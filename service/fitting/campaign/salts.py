"""The brine, alkali and exchange constants that a campaign's formulation takes from its request and its scans."""

from service.brine.exchange import WithExchangeConstants
from service.errors import InvalidInput
from service.fitting.campaign.schema import CompletedCampaignFit, CompletedScan
from service.formulations.brine import ALIKE_HARDNESS, calcium_per_anion, with_constants
from service.formulations.schema import Formulation
from service.wording.notices import Notice

# In mL/meq.
USUAL_MICELLE_CONSTANT = 0.45


def shared_salts(formulation: Formulation, scans: list[CompletedScan]) -> dict[str, object]:
    """What every scan has and the formulation lacks. One brine may come in several dilutions."""
    first, shared = scans[0], dict[str, object]()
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


def as_if_fitted_today(request: CompletedCampaignFit, fitted: Formulation) -> tuple[CompletedCampaignFit, Formulation]:
    """Release 0.2 stored a campaign's formulation without its brine and its exchange constants."""
    lacking = {"exchange": with_constants(request.formulation.exchange, request.exchange)}
    shared = {} if request.formulation.brine else shared_salts(request.formulation, request.scans)
    formulation = request.formulation.model_copy(update=lacking | shared)
    return request.model_copy(update={"formulation": formulation}), fitted.model_copy(update=lacking | shared)
