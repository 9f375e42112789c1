"""Datasets in the store."""

from typing import Any

from pydantic import ConfigDict, field_serializer

from service.datasets.schemas import Data, observation_count
from service.errors import InvalidInput, check_limit
from service.schema import Result, Text
from service.settings import Settings
from service.sheets.report import SheetReport
from service.store.database import Database
from service.store.documents import Collection, Named, Revised, Stored
from service.store.tables import DatasetRow


class DatasetEntry(Named):
    data: Data
    source: Text | None = None
    notes: Text | None = None


class SheetOrigin(Result):
    """The file that a dataset was imported from, and how it was read."""

    file_name: str | None = None
    sha256: str
    """Of the file's bytes."""
    options: dict[str, str]
    """Those that were given."""
    report: SheetReport
    """As the import gave it, but of its `cells` only those that stated a condition."""
    edited: bool = False
    """Whether the data have been changed since."""

    @field_serializer("report")
    def _with_its_nulls(self, report: SheetReport) -> Any:
        """The store drops null fields, and a report cannot be read back without its own."""
        return report.model_dump(mode="json")


class DatasetWithOrigin(DatasetEntry):
    sheet: SheetOrigin | None = None
    """Only an import sets it. An update cannot change it."""


class DatasetUpdate(Revised, DatasetWithOrigin):
    pass


class DatasetRecord(Stored, DatasetWithOrigin):
    model_config = ConfigDict(extra="ignore")


def _with_origin_kept(stored: DatasetRecord, update: DatasetUpdate) -> DatasetUpdate:
    sheet = stored.sheet
    if sheet is not None and update.data != stored.data:
        sheet = sheet.model_copy(update={"edited": True})
    return update.model_copy(update={"sheet": sheet})


DATASETS = Collection("dataset", DatasetRow, DatasetRecord, revise=_with_origin_kept)


def check_dataset(entry: DatasetEntry, settings: Settings) -> None:
    field = "data.scans" if entry.data.type == "campaign" else "data.observations"
    check_limit(observation_count(entry.data), settings.max_observations, "observations", field)


def load_observations(
    database: Database,
    settings: Settings,
    kind: str,
    dataset_id: str | None,
    inline: list[Any] | None,
    needed_by: str = "this fit",
) -> tuple[list[Any], Data | None]:
    """With the dataset's data, if they came from one. `needed_by` names the request in an error."""
    if (inline is None) == (dataset_id is None):
        raise InvalidInput("Give exactly one of observations and dataset_id.", "observations")
    data = DATASETS.read(database, dataset_id).data if dataset_id else None
    if data and data.type != kind:
        raise InvalidInput(f"That dataset holds {data.type}, and {needed_by} needs {kind}.", "dataset_id", dataset_id)
    observations: list[Any] = getattr(data, "observations", inline) or []
    check_limit(len(observations), settings.max_observations, "observations", "observations")
    return observations, data
