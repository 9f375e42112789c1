"""Blank workbooks that the reader takes without a question."""

import io
from typing import NamedTuple

from service.datasets.schemas import DataType


class Template(NamedTuple):
    """`advice` stands above the headings, where the reader takes it for a note."""

    advice: tuple[str, ...]
    headings: tuple[str, ...]


_READINGS = (
    "Tube", "Salinity (ppm)", "Date", "Winsor type", "Oil ratio", "Water ratio", "IFT (mN/m)", "Aqueous volume (mL)",
    "Aqueous level (mL)", "Oil level (mL)", "Top of microemulsion (mL)", "Bottom of microemulsion (mL)",
)  # fmt: skip
_TUBE_ADVICE = (
    "One row for each tube. Fill in what you measured: types (I, II, III or IV), ratios, tensions or pipette levels.",
    "Leave an interface blank if the tube has none. You may change the unit in a heading, such as ppm to wt%.",
)
_CONDITIONS = ("Temperature (°C)", "Oil", "Oil fraction")
TEMPLATES: dict[DataType, Template] = {
    "salinity_scan": Template(_TUBE_ADVICE, (*_READINGS, *_CONDITIONS, "Remarks")),
    "campaign": Template(
        (*_TUBE_ADVICE, "Write the scan's name and conditions on each of its rows."),
        ("Scan", *_CONDITIONS, "EACN", *_READINGS, "Remarks"),
    ),
    "optimum_trend": Template(
        ("One row for each scan of one surfactant. Leave the EACN blank for an oil whose EACN is to be found.",),
        ("Optimum salinity (wt%)", "EACN", "Temperature (°C)", "Pressure (MPa)", "Remarks"),
    ),
    "binodal": Template(
        ("One row for each point on the binodal curve. Brine is the rest of the volume.",),
        ("Salinity (wt%)", "Oil (vol%)", "Surfactant (vol%)", "Remarks"),
    ),
    "tie_lines": Template(
        (
            "One row for each tie line. Replace A, B and C with the components' names, and add or remove columns.",
            "You may change the unit in the headings, if all change alike.",
        ),
        ("Temperature (K)", *(f"Liquid {k} {name} (mole fraction)" for k in (1, 2) for name in "ABC"), "Remarks"),
    ),
    "co2_tension": Template(
        ("One row for each measured tension between a paraffin and carbon dioxide.",),
        ("Carbon number", "Temperature (°C)", "Pressure (MPa)", "Ethanol (mole fraction)", "IFT (mN/m)", "Remarks"),
    ),
}


def blank_workbook(kind: DataType) -> bytes:
    # Slow to import, and most servers never see a workbook.
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font, PatternFill

    template = TEMPLATES[kind]
    book = Workbook()
    out = io.BytesIO()
    sheet = book.worksheets[0]
    sheet.title = kind.replace("_", " ").capitalize()
    for row, line in enumerate(template.advice, start=1):
        sheet.cell(row, 1, line).font = Font(italic=True, color="555555")
    heading_row = len(template.advice) + 2
    for column, heading in enumerate(template.headings, start=1):
        cell = sheet.cell(heading_row, column, heading)
        cell.font = Font(bold=True)
        cell.fill = PatternFill("solid", fgColor="DDE8F3")
        cell.alignment = Alignment(wrap_text=True, vertical="center")
        sheet.column_dimensions[cell.column_letter].width = 17
    sheet.row_dimensions[heading_row].height = 48
    sheet.freeze_panes = f"A{heading_row + 1}"
    book.save(out)
    return out.getvalue()
