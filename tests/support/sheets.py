"""Write synthetic sheets, and read them back."""

import csv
import io
from dataclasses import dataclass

import openpyxl
from openpyxl.styles import Font

from service.importing.datasets import PreviewOptions, preview
from service.settings import Settings

SETTINGS = Settings()


@dataclass(frozen=True)
class Struck:
    value: object


def read(content, **options):
    return preview(content.encode() if isinstance(content, str) else content, PreviewOptions(**options), SETTINGS)


def dumped(observations):
    return [each.model_dump(exclude_defaults=True, exclude={"previous_reading", "label"}) for each in observations]


def rows(content, **options):
    return dumped(read(content, **options).data.observations)


def scans_of(data):
    return data.scans if data.type == "campaign" else [data]


def codes(result):
    return {warning.code for warning in result.report.warnings}


def xlsx(sheets, edit=None):
    """`sheets` maps names to rows. `edit` may change the workbook before it is saved."""
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row, values in enumerate(table, start=1):
            for column, value in enumerate(values, start=1):
                if isinstance(value, Struck):
                    sheet.cell(row, column, value.value).font = Font(strike=True)
                elif value is not None:
                    sheet.cell(row, column, value)
    if edit:
        edit(book)
    book.save(out)
    return out.getvalue()


def delimited(table, separator=",", decimal_mark="."):
    out, width = io.StringIO(), max(map(len, table))
    for row in table:
        texts = [str(value).replace(".", decimal_mark) if isinstance(value, float) else value for value in row]
        csv.writer(out, delimiter=separator).writerow([*texts, *[None] * (width - len(row))])
    return out.getvalue().encode()


def doubts(result):
    return {warning.code for warning in result.report.warnings if warning.level == "doubt"}
