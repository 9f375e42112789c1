"""From a lab's sheet to a dataset, with an account of how it was read."""

import hashlib
from collections.abc import Sequence

from pydantic import TypeAdapter

from service.datasets.saved import DATASETS, DatasetRecord, DatasetWithOrigin, SheetOrigin
from service.datasets.schemas import Data, PublishedData, observation_count
from service.errors import InvalidInput, check_limit
from service.importing.layouts.recognition import with_layout
from service.importing.layouts.saved import LAYOUTS, LayoutEntry
from service.importing.options import PreviewOptions as PreviewOptions
from service.importing.other_kinds import refuse_another_kind, vocabulary_for
from service.importing.points import read_points
from service.importing.scans.assembly import read_scans
from service.importing.scans.formulation import StatedFormulation
from service.importing.scans.type_grid import type_grids
from service.importing.thermoml.dataset import read_thermoml
from service.importing.thermoml.tree import is_thermoml
from service.importing.tie_lines.lines import read_tie_lines
from service.processes import without_collecting_garbage
from service.schema import Name, Result
from service.settings import Settings
from service.sheets.meanings import Meanings, Taught, taught_by
from service.sheets.reading_log import NeedsAnswer, ReadingLog
from service.sheets.report import SheetReport
from service.sheets.sheet import find_tables
from service.store.database import Database

_DATA: TypeAdapter[Data] = TypeAdapter(Data)
# A file of several systems may have this many times the rows that a dataset may.
MOST_DATASETS_IN_A_FILE = 10
_SCANS = ("salinity_scan", "campaign")
# The kinds of data that each option bears on.
_APPLIES_TO = {
    "stock_salinity": _SCANS,
    "aqueous_volume_ml": _SCANS,
    "scale_end_ml": _SCANS,
    "one_scan": _SCANS,
    "trust": _SCANS,
    "system": ("optimum_trend", "binodal", "tie_lines", "co2_tension"),
    "temperature_c": (*_SCANS, "optimum_trend", "tie_lines", "co2_tension"),
    "basis": ("tie_lines",),
    "components": ("tie_lines",),
}


class ImportOptions(PreviewOptions):
    name: Name
    file_name: Name | None = None
    """What a fit's report calls the file."""


class Preview(Result):
    data: Data | None
    """Null only with `on_question=report`, when a question stopped the reading."""
    formulation: StatedFormulation | None = None
    """Null unless the sheet has a recipe that gives each chemical's role."""
    report: SheetReport


class ImportedDataset(Result):
    dataset: DatasetRecord
    formulation: StatedFormulation | None = None
    """As in a preview."""
    report: SheetReport


def import_dataset(content: bytes, options: ImportOptions, database: Database, settings: Settings) -> ImportedDataset:
    read = preview(content, options.model_copy(update={"on_question": "refuse"}), settings, LAYOUTS.all(database))
    assert read.data is not None
    given = options.model_dump(exclude={"name", "file_name", "type", "on_question"}, exclude_defaults=True)
    conditions = [cells for cells in read.report.cells if cells.role == "condition"]
    origin = SheetOrigin(
        file_name=options.file_name,
        sha256=hashlib.sha256(content).hexdigest(),
        options={name: str(value) for name, value in given.items()},
        report=read.report.model_copy(update={"cells": conditions}),
    )
    source = f"doi:{read.data.doi}" if isinstance(read.data, PublishedData) and read.data.doi else None
    entry = DatasetWithOrigin(name=options.name, data=read.data, source=source, sheet=origin)
    return ImportedDataset(dataset=DATASETS.create(database, entry), formulation=read.formulation, report=read.report)


@without_collecting_garbage()
def preview(
    content: bytes,
    options: PreviewOptions,
    settings: Settings,
    layouts: Sequence[LayoutEntry] = (),
    log: ReadingLog | None = None,
) -> Preview:
    """`layouts` are those that the file may be in. A caller that needs the tables as they were found gives a `log`."""
    log = log or ReadingLog()
    with_habits, usual = (
        (options, None) if is_thermoml(content) else with_layout(content, options, layouts, settings, log)
    )
    try:
        data, formulation = _read(content, with_habits, usual, settings, log)
    except NeedsAnswer as doubt:
        return Preview(data=None, report=log.stop(doubt, options))
    check_limit(observation_count(data), settings.max_observations, "observations")
    for name in options.model_dump(exclude_defaults=True):
        if options.type not in _APPLIES_TO.get(name, [options.type]):
            log.warn("option_not_used", f"{name} has no effect on {options.type}.")
    return Preview(data=data, formulation=formulation, report=log.close())


def _read(
    content: bytes, options: PreviewOptions, usual: Taught | None, settings: Settings, log: ReadingLog
) -> tuple[Data, StatedFormulation | None]:
    if is_thermoml(content):
        return read_thermoml(content, options, log), None
    vocabulary = vocabulary_for(options.type)
    meanings = Meanings(vocabulary, taught_by(options), usual)
    if options.type in _SCANS:
        tables = find_tables(content, meanings, options, settings, log, finder=type_grids)
    else:
        tables = find_tables(
            content, meanings, options, settings, log, MOST_DATASETS_IN_A_FILE * settings.max_observations
        )
    try:
        if options.type in _SCANS:
            return read_scans(tables, meanings, options, log)
        if options.type == "tie_lines":
            return read_tie_lines(tables, meanings, options, log), None
        return _DATA.validate_python({"type": options.type, **read_points(tables, meanings, options, log)}), None
    except (NeedsAnswer, InvalidInput):
        if not vocabulary.is_table(tables[0].fields) and not options.columns and not usual:
            refuse_another_kind(tables[0], options.type)
        raise
