"""Collect a campaign's scans from the request and the store, in the formulation's salinity unit."""

from collections.abc import Iterator

from models.brine.salinity import SalinityScale
from service.context import Context
from service.datasets.saved import DATASETS
from service.datasets.schemas import MAX_SCANS, CampaignData, ScanData
from service.errors import InvalidInput, check_limit, suggestions
from service.fitting.campaign.schema import CampaignFit, FittedScan, LoadedScan
from service.fitting.options import DatasetUse
from service.scans.loading import load_scans, scan_named
from service.schema import narrowed
from service.store.documents import name_key


def gather_scans(request: CampaignFit, scale: SalinityScale, context: Context) -> list[LoadedScan]:
    scans: list[LoadedScan] = []
    tubes = 0
    for scan in _all_scans(request, scale, context):
        scans.append(scan)
        tubes += len(scan.observations)
        check_limit(len(scans), MAX_SCANS, "scans", "scans")
        check_limit(tubes, context.settings.max_observations, "observations", "scans")
    if not scans:
        raise InvalidInput("Give scans, data, dataset_id or dataset_ids.", "scans")
    taken = set()
    for scan in scans:
        if (key := name_key(scan.name)) in taken:
            raise InvalidInput(f"Two scans are named {scan.name!r}. Give each its own name.", "scans", scan.name)
        taken.add(key)
    return scans


def campaign_datasets(request: CampaignFit) -> list[DatasetUse]:
    single = [DatasetUse(scan.dataset_id, scan.name) for scan in request.scans or [] if scan.dataset_id]
    return single + [DatasetUse(key) for key in _whole_datasets(request)]


def _whole_datasets(request: CampaignFit) -> list[str]:
    return [key for key in (request.dataset_id, *(request.dataset_ids or [])) if key]


def _all_scans(request: CampaignFit, scale: SalinityScale, context: Context) -> Iterator[LoadedScan]:
    for k, scan in enumerate(request.scans or []):
        if (scan.observations is None) == (scan.dataset_id is None):
            raise InvalidInput("Give exactly one of observations and dataset_id.", f"scans.{k}.observations")
        if scan.dataset_id is None:
            yield narrowed(scan, LoadedScan, name=scan.name or f"scan {k + 1}")
        else:
            dataset, scans = _stored(scan.dataset_id, scale, context, f"scans.{k}.dataset_id")
            yield _amended(_chosen(scan.name, scans, dataset, f"scans.{k}.name"), scan)
    if request.data:
        yield from _loaded(request.data, scale)
    keys = _whole_datasets(request)
    for key in keys:
        name, scans = _stored(key, scale, context, "dataset_id" if key == request.dataset_id else "dataset_ids")
        for scan in scans:
            is_ambiguous = len(keys) > 1 and scan.name != name
            yield scan.model_copy(update={"name": f"{name[:90]}: {scan.name[:100]}"}) if is_ambiguous else scan


def _stored(key: str, scale: SalinityScale, context: Context, field: str) -> tuple[str, list[LoadedScan]]:
    record = DATASETS.read(context.database, key)
    data = record.data
    if isinstance(data, ScanData | CampaignData):
        return record.name, _loaded(data, scale, record.name)
    raise InvalidInput(f"That dataset holds {data.type}, and a campaign needs scans.", field, key)


def _loaded(data: ScanData | CampaignData, scale: SalinityScale, name: str = "") -> list[LoadedScan]:
    return [LoadedScan(**dict(scan)) for scan in load_scans(data, scale, name)]


def _chosen(name: str | None, scans: list[LoadedScan], dataset: str, field: str) -> LoadedScan:
    if scan := scans[0] if len(scans) == 1 else scan_named(scans, name):
        return scan
    hint = suggestions(name or "", [scan.name for scan in scans])
    raise InvalidInput(f"{dataset!r} is a campaign. Give the name of one of its scans.{hint}", field, name)


def _amended(stored: LoadedScan, sent: FittedScan) -> LoadedScan:
    """What the request says of a stored scan outranks what is stored with it."""
    changes = {name: value for name, value in sent if value is not None and name != "dataset_id"}
    if sent.oil:
        # The stored EACN was another oil's.
        changes["eacn"] = sent.eacn
    doses = {name_key(name): (name, dose) for scan in (stored, sent) for name, dose in (scan.wt_pct or {}).items()}
    changes["wt_pct"] = dict(doses.values()) or None
    return stored.model_copy(update=changes)
