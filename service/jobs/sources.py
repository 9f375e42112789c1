"""The stored datasets that a fit was given. The job keeps its own note of them, which outlives them."""

from datetime import datetime

from service.datasets.saved import DATASETS, DatasetRecord, SheetOrigin
from service.datasets.schemas import MAX_SCANS, CampaignData
from service.fitting.campaign.schema import CampaignFit
from service.fitting.requests import Comparison, FitRequest
from service.fitting.scan.fit import ScanFit
from service.schema import Result
from service.store.database import Database
from service.store.documents import name_key
from service.store.tables import FitJobRow, now

MAX_SOURCES = 2 * MAX_SCANS


class FitSource(Result):
    """A dataset, as it was when the fit was posted."""

    dataset_id: str
    name: str
    version: int
    scan: str | None = None
    """The one scan of it that a scan fit took."""
    scans_left_out: list[str] = []
    """Its scans that the request did not ask for."""
    source: str | None = None
    notes: str | None = None
    sheet: SheetOrigin | None = None
    posted_at: datetime


def sources_of(request: FitRequest, database: Database) -> list[FitSource]:
    records = [DATASETS.read(database, key) for key in dict.fromkeys(_dataset_keys(request)) if key]
    posted_at = now()
    return [
        FitSource(
            dataset_id=record.id,
            name=record.name,
            version=record.version,
            scan=request.scan if isinstance(request, ScanFit) else None,
            scans_left_out=_scans_left_out(request, record),
            source=record.source,
            notes=record.notes,
            sheet=record.sheet,
            posted_at=posted_at,
        )
        for record in records
    ]


def add_sources(row: FitJobRow, sources: list[FitSource]) -> None:
    """The same numbers may come again from another dataset. Each is listed once, as it first was."""
    by_id = {each["dataset_id"]: each for each in row.sources or []}
    for source in sources:
        by_id.setdefault(source.dataset_id, source.model_dump(mode="json"))
    row.sources = list(by_id.values())[:MAX_SOURCES]


def _scans_left_out(request: FitRequest, record: DatasetRecord) -> list[str]:
    def is_this_one(key: str | None) -> bool:
        return key is not None and (key == record.id or name_key(key) == name_key(record.name))

    if not isinstance(record.data, CampaignData) or len(record.data.scans) == 1:
        return []
    if isinstance(request, CampaignFit):
        if any(map(is_this_one, [request.dataset_id, *(request.dataset_ids or [])])):
            return []
        asked_for = [scan.name for scan in request.scans or [] if is_this_one(scan.dataset_id)]
    else:
        fits = [each.fit for each in request.candidates] if isinstance(request, Comparison) else [request]
        asked_for = [fit.scan for fit in fits if isinstance(fit, ScanFit)]
    taken = {name_key(name) for name in asked_for if name}
    return [scan.name for scan in record.data.scans if name_key(scan.name) not in taken]


def _dataset_keys(request: FitRequest) -> list[str | None]:
    if isinstance(request, CampaignFit):
        return [*(scan.dataset_id for scan in request.scans or []), request.dataset_id, *(request.dataset_ids or [])]
    if isinstance(request, Comparison):
        fits = [candidate.fit for candidate in request.candidates]
        return [fit.dataset_id or (None if fit.observations else request.dataset_id) for fit in fits]
    return [request.dataset_id]
