"""Where a fit's data came from, and how each sheet was read."""

from collections.abc import Sequence
from string import ascii_uppercase

from service.datasets.saved import SheetOrigin
from service.jobs.sources import FitSource
from service.reports.blocks import Block, Cell, Facts, Marked, Paragraph, Table, table_of
from service.reports.labels import read_as
from service.reports.sections.warnings import by_level
from service.sheets.report import ColumnReading, SheetReport, TableReading
from service.wording.notices import Notice
from service.wording.terms import CHOICES, choice_in_words, fields_in_words, in_words, listed

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs"}


def source_blocks(sources: Sequence[FitSource], told: Sequence[Notice]) -> list[Block]:
    """`told` are the fit's own warnings, which may quote a sheet's."""
    if not sources:
        text = "No sheet is on record. The readings were sent without one, or the fit is older than such records."
        return [Paragraph(text)]
    blocks: list[Block] = []
    for source in sources:
        blocks.append(_dataset(source, is_later=source.posted_at > sources[0].posted_at))
        if source.sheet:
            blocks += _reading(source.sheet.report, told)
    return blocks


def left_out_scans(sources: Sequence[FitSource]) -> list[str]:
    """A reader has to know that a campaign was fitted without some of its scans."""
    return [
        f"This fit leaves out {listed([repr(name) for name in each.scans_left_out])}, of the dataset {each.name!r}."
        for each in sources
        if each.scans_left_out and each.posted_at == sources[0].posted_at
    ]


def _dataset(source: FitSource, is_later: bool) -> Facts:
    rows: list[tuple[str, Cell]] = [
        ("Dataset's id", f"{source.dataset_id}, version {source.version}"),
        ("Scan", source.scan or ""),
        ("Scans not fitted", ", ".join(source.scans_left_out)),
        ("Source", source.source or ""),
        ("Notes", source.notes or ""),
        *(
            _file(source.sheet)
            if source.sheet
            else [("File", "It was not imported from a sheet, or no record was kept.")]
        ),
    ]
    caption = f"Fitted again on {source.posted_at:%Y-%m-%d} with the dataset" if is_later else "Dataset"
    return Facts(f"{caption}: {source.name}", [row for row in rows if row[1]])


def _file(sheet: SheetOrigin) -> list[tuple[str, Cell]]:
    report = sheet.report
    separator = f"separated by {SEPARATORS.get(report.separator, repr(report.separator))}" if report.separator else ""
    edited = Marked("The data were edited after this reading. The fit used the edited data.", "flag")
    return [
        ("File", sheet.file_name or ""),
        ("Format", ", ".join(filter(None, [report.format, report.encoding, separator]))),
        ("SHA-256 of the file", sheet.sha256),
        (
            "Told to the reader",
            "; ".join(f"{in_words(name)}: {_option(value)}" for name, value in sheet.options.items()),
        ),
        ("Since then", edited if sheet.edited else ""),
    ]


def _option(value: object) -> str:
    return CHOICES.get(str(value)) or fields_in_words(str(value))


def _reading(report: SheetReport, told: Sequence[Notice]) -> list[Block]:
    # A campaign's worksheets usually share one layout, which is shown once.
    layouts: dict[tuple[tuple[str, str, str], ...], list[TableReading]] = {}
    for table in report.tables:
        layouts.setdefault(tuple(map(_column, table.columns)), []).append(table)
    blocks: list[Block] = [
        Table("Columns", ["Heading in the sheet", "Read as", "Unit"], columns, _places(tables), text_columns=3)
        for columns, tables in layouts.items()
    ]
    stated: dict[str, list[str]] = {}
    for cells in sorted(report.cells, key=lambda each: _first_row(each.cells)):
        stated.setdefault(cells.sheet or "", []).extend(cells.texts)
    records = [{"Worksheet": sheet, "Text": "; ".join(texts).replace(":;", ":")} for sheet, texts in stated.items()]
    blocks.append(table_of("Conditions that the sheet stated", records, text_columns=2))
    records = [
        {"Worksheet": each.sheet or "", "Row": str(each.row), "Why": fields_in_words(each.reason)}
        for each in report.set_aside
    ]
    blocks.append(table_of("Set aside, and not fitted", records, text_columns=3))
    untold = [each for each in report.findings() if not any(other.message.endswith(each.message) for other in told)]
    return [*blocks, *by_level([each for each in untold if each.code != "row_set_aside"])]


def _column(column: ColumnReading) -> tuple[str, str, str]:
    return column.heading, read_as(column.read_as or "not used"), choice_in_words(column.unit or "")


def _places(tables: list[TableReading]) -> str:
    sheets_at: dict[str, list[str]] = {}
    for table in tables:
        sheets_at.setdefault(table.cells, []).extend([repr(table.sheet)] if table.sheet else [])
    places = [f"{cells} of {listed(sheets)}" if sheets else cells for cells, sheets in sheets_at.items()]
    return f"Read from the cells {'; '.join(places)}."


def _first_row(cells: str) -> int:
    """Of a range such as B2:B9."""
    return int(cells.partition(":")[0].lstrip(ascii_uppercase))
