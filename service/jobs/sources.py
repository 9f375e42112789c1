"""The stored datasets that a fit was given. The job keeps its own note of them, which outlives them."""

import re
from datetime import datetime

from service.datasets.saved import DATASETS, DatasetRecord, SheetOrigin
from service.datasets.schemas import MAX_SCANS, CampaignData
from service.fitting.requests import FitRequest, kind_of
from service.paths import value_at
from service.scans.loading import scan_named
from service.schema import Result
from service.store.database import Database
from service.store.tables import FitJobRow, now
from service.wording.notices import Notice, at_level

MAX_SOURCES = 2 * MAX_SCANS
# A fit finds these for itself, in the observations that it uses.
_JUDGED_AGAIN = ("not_settled", "feed_off_line")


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
    uses = kind_of(request).datasets(request)
    records = {key: DATASETS.read(database, key) for key in dict.fromkeys(use.dataset_id for use in uses)}
    posted_at = now()
    return [
        FitSource(
            dataset_id=record.id,
            name=record.name,
            version=record.version,
            scan=getattr(request, "scan", None),
            scans_left_out=_scans_left_out(
                record, [use.scan for use in uses if records[use.dataset_id].id == record.id]
            ),
            source=record.source,
            notes=record.notes,
            sheet=record.sheet,
            posted_at=posted_at,
        )
        for record in records.values()
    ]


def reading_doubts(sources: list[FitSource], completed: FitRequest) -> list[Notice]:
    """A doubt about how a sheet was read is one about every fit of its numbers."""
    oil = value_at(completed, ("formulation", "oil", "name"))
    doubts = []
    for source in sources:
        if source.sheet is None:
            continue
        when = f"When {source.name!r} was imported" + (", before it was edited" if source.sheet.edited else "")
        for doubt in at_level("doubt", source.sheet.report.findings()):
            if doubt.code not in _JUDGED_AGAIN and not _is_of_the_fitted_oil(doubt, oil):
                doubts.append(doubt.reworded(f"{when}: {doubt.message}"))
    return doubts


def _is_of_the_fitted_oil(doubt: Notice, oil: str | None) -> bool:
    """A text that might name an unread oil is quoted in its doubt. Naming that oil in the fit answers it."""
    return doubt.field == "oil" and bool(oil and re.search(rf"\b{re.escape(oil)}\b", doubt.message, re.IGNORECASE))


def add_sources(row: FitJobRow, sources: list[FitSource]) -> None:
    """The same numbers may come again from another dataset. Each is listed once, as it first was."""
    by_id = {each["dataset_id"]: each for each in row.sources or []}
    for source in sources:
        by_id.setdefault(source.dataset_id, source.model_dump(mode="json"))
    row.sources = list(by_id.values())[:MAX_SOURCES]


def _scans_left_out(record: DatasetRecord, asked_for: list[str | None]) -> list[str]:
    """None in `asked_for` stands for all its scans."""
    if not isinstance(record.data, CampaignData) or len(record.data.scans) == 1 or None in asked_for:
        return []
    taken = [scan_named(record.data.scans, name) for name in asked_for]
    return [scan.name for scan in record.data.scans if not any(scan is each for each in taken)]
