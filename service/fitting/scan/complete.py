"""Write a scan fit's request out in full, and say what it assumes."""

from models.brine.salinity import SalinityScale, SalinityUnit
from service.catalog.catalog import Catalog
from service.context import Context
from service.datasets.saved import DATASETS, load_observations
from service.datasets.schemas import CampaignData, CampaignScan, ScanData
from service.errors import InvalidInput, check_limit, suggestions
from service.fitting.formulation_fit import complete_for_fit, shared_observations
from service.fitting.options import DatasetUse
from service.fitting.scan.held import held_notices
from service.fitting.scan.problem import HUH_CONSTANT, free_in_scan, usual_parameters
from service.fitting.scan.reference import measured_here
from service.fitting.scan.schema import CompletedScanFit, ScanFit
from service.formulations.checks.unknown_soap import fitted_with_soap_notices
from service.formulations.estimates import allowing_estimates
from service.scans.conditions import at_scan_conditions
from service.scans.loading import load_scans, scan_named
from service.scans.readings import read_tubes
from service.schema import narrowed
from service.wording.notices import Notice

SOURCES = dict.fromkeys(("formulation_id", "dataset_id", "data", "scan"))


def complete_scan(request: ScanFit, context: Context, notices: list[Notice]) -> CompletedScanFit:
    catalog = context.catalog()
    chosen = request.chosen(catalog)
    scan, unit = _load(request, chosen.salinity_scale, context)
    sent = at_scan_conditions(chosen, scan, catalog, notices)
    saltiest = max(tube.salinity for tube in scan.observations)
    formulation = complete_for_fit(allowing_estimates(sent), saltiest, unit, catalog, notices)
    tubes = read_tubes(formulation, scan.observations)
    if request.parameters is None and HUH_CONSTANT in (usual := usual_parameters(formulation, tubes)):
        request = request.model_copy(update={"parameters": usual})
    free = [each.parameter.name for each in free_in_scan(request.parameters, formulation, tubes)]
    formulation = measured_here(formulation, free, notices).model_copy(update={"estimate_missing": None})
    origin = "the request" if request.formulation_id is None else f"the saved formulation {request.formulation_id!r}"
    notices += tubes.notices + held_notices(sent, formulation, free, origin)
    notices += fitted_with_soap_notices(formulation)
    if formulation.brine:
        formulation.brine.read(notices)
    return narrowed(request, CompletedScanFit, formulation=formulation, observations=scan.observations, **SOURCES)


def take_tubes(candidate: ScanFit, source: ScanFit, catalog: Catalog) -> ScanFit:
    return candidate.model_copy(
        update={
            "observations": shared_observations(source.observations, source, candidate, catalog),
            "data": source.data,
            "dataset_id": source.dataset_id,
            "scan": candidate.scan or source.scan,
        }
    )


def scan_datasets(request: ScanFit) -> list[DatasetUse]:
    return [DatasetUse(request.dataset_id, request.scan)] if request.dataset_id else []


def _load(request: ScanFit, scale: SalinityScale, context: Context) -> tuple[CampaignScan, SalinityUnit]:
    """The scan, converted to that scale, and the unit that it came in."""
    data = _data(request, scale.unit, context)
    scans = load_scans(data, scale)
    scan = scans[0] if request.scan is None and len(scans) == 1 else scan_named(scans, request.scan)
    if scan is None:
        names = [each.name for each in scans]
        hint = suggestions(request.scan or "", names) or f" Its scans are {', '.join(map(repr, names[:20]))}."
        message = f"That dataset is a campaign. Fit it with the type campaign, or name one scan in scan.{hint}"
        raise InvalidInput(message, "scan", request.scan)
    return scan, data.salinity_unit


def _data(request: ScanFit, own_unit: SalinityUnit, context: Context) -> ScanData | CampaignData:
    if request.data is not None:
        if request.observations or request.dataset_id or request.scan:
            raise InvalidInput("Give data in place of observations, dataset_id and scan, not with them.", "data")
        check_limit(len(request.data.observations), context.settings.max_observations, "observations", "data")
        return request.data
    stored = DATASETS.read(context.database, request.dataset_id).data if request.dataset_id else None
    if isinstance(stored, CampaignData) and request.observations is None:
        return stored
    if request.scan is not None:
        raise InvalidInput("scan applies only to a dataset that is a campaign.", "scan", request.scan)
    tubes, data = load_observations(
        context.database, context.settings, request.type, request.dataset_id, request.observations
    )
    if isinstance(data, ScanData):
        return data
    return ScanData(type="salinity_scan", salinity_unit=own_unit, observations=tubes)
