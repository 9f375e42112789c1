"""OpenDocument's ods. It is streamed, since one short element may stand for a million repeated rows."""

import re
from datetime import datetime
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import iterparse

from service.errors import TooLarge
from service.sheets.cells import Grid
from service.sheets.formats.builder import MAX_COLUMNS, Allowance, GridBuilder, Look, raised

MAX_ELEMENTS = 1_000_000
OFFICE, STYLE, TABLE, TEXT, NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text", "datastyle")
)


def read_ods(archive: ZipFile, allowance: Allowance) -> list[Grid]:
    reader = _Reader(allowance)
    for part in ("styles.xml", "content.xml"):
        if part not in archive.NameToInfo:
            continue
        with archive.open(part) as source:
            for count, (event, element) in enumerate(iterparse(source, ("start", "end"))):
                if count > 2 * MAX_ELEMENTS:
                    raise TooLarge("The ods workbook is too large. Save the one sheet as CSV.")
                if event == "start":
                    reader.open(element)
                else:
                    reader.close(element)
    allowance.check_sheets(reader.names)
    return reader.grids


class _Reader:
    def __init__(self, allowance: Allowance) -> None:
        self.names: list[str] = []
        self.grids: list[Grid] = []
        self._allowance = allowance
        self._builder: GridBuilder | None = None
        self._struck_styles: set[str | None] = set()
        self._hidden_styles: set[str | None] = set()
        self._raised_styles: set[str | None] = set()
        self._units: dict[str | None, str] = {}
        self._formats: dict[str | None, str | None] = {}
        self._column_styles: list[str | None] = []
        self._row = 1

    def open(self, element: Element) -> None:
        if element.tag == f"{TABLE}table":
            name = element.get(f"{TABLE}name", "")
            self.names.append(name)
            self._allowance.spend(100)
            grid = Grid("ods", name, is_hidden=element.get(f"{TABLE}style-name") in self._hidden_styles)
            self._builder = GridBuilder(grid, self._allowance) if self._allowance.wants(name) else None
            self._row = 1
            self._column_styles = []

    def close(self, element: Element) -> None:
        if element.tag == f"{STYLE}style":
            self._note_style(element)
        elif element.tag == f"{NUMBER}number-style" and len(element) > 1 and element[-1].tag == f"{NUMBER}text":
            self._units[element.get(f"{STYLE}name")] = (element[-1].text or "").strip()[:40]
        elif element.tag == f"{TABLE}table-row":
            if self._builder:
                self._add_rows(element, self._builder)
            element.clear()
        elif self._builder and element.tag == f"{TABLE}table-column":
            first = len(self._column_styles) + 1
            columns = range(first, min(first + _count(element, "columns-repeated"), MAX_COLUMNS + 1))
            self._column_styles += [element.get(f"{TABLE}default-cell-style-name")] * len(columns)
            if _is_hidden(element):
                self._builder.grid.hidden_columns.update(columns)
        elif self._builder and element.tag == f"{TABLE}table":
            self.grids.append(self._builder.finish())
            self._builder = None

    def _note_style(self, style: Element) -> None:
        name = style.get(f"{STYLE}name", "")
        lines = [line for part in style if (line := part.get(f"{STYLE}text-line-through-style"))]
        is_parent_struck = style.get(f"{STYLE}parent-style-name") in self._struck_styles
        is_struck = lines[0] != "none" if lines else is_parent_struck
        if is_struck:
            self._struck_styles.add(name)
        if any(re.match(r"super|[1-9]", part.get(f"{STYLE}text-position", "")) for part in style):
            self._raised_styles.add(name)
        self._formats[name] = style.get(f"{STYLE}data-style-name")
        if any(part.get(f"{TABLE}display") == "false" for part in style):
            self._hidden_styles.add(name)

    def _add_rows(self, element: Element, builder: GridBuilder) -> None:
        rows = range(self._row, self._row + _count(element, "rows-repeated"))
        self._row, column = rows.stop, 1
        for cell in element:
            columns = range(column, column + _count(cell, "columns-repeated"))
            column = columns.stop
            if cell.tag == f"{TABLE}table-cell" and not builder.grid.is_cut_short:
                kept_rows = rows[: self._allowance.rows + 1]
                is_filled = self._add_cells(cell, kept_rows, columns[: MAX_COLUMNS + 1], builder)
                if is_filled and _is_hidden(element):
                    builder.hidden_rows.update(kept_rows)

    def _add_cells(self, cell: Element, rows: range, columns: range, builder: GridBuilder) -> bool:
        """Returns whether the cell holds anything."""
        if (comment := cell.find(f"{OFFICE}annotation")) is not None:
            builder.comment(rows[0], columns[0], _text(comment))
        if self._raised_styles:
            for part in cell.iterfind(f"{TEXT}p/{TEXT}span"):
                if part.get(f"{TEXT}style-name") in self._raised_styles:
                    part.text = raised(part.text or "")
        value = _value(cell)
        kind = cell.get(f"{OFFICE}value-type")
        unsaved = not value and kind is None and f"{TABLE}formula" in cell.attrib and len(cell) == 0
        if value == "" and not unsaved:
            return False
        self._allowance.spend(len(rows) * len(columns) - 1)
        inherited = self._column_styles[columns[0] - 1] if columns[0] <= len(self._column_styles) else None
        style = cell.get(f"{TABLE}style-name", inherited)
        styles = {style} | {part.get(f"{TEXT}style-name") for part in cell.iterfind(f"{TEXT}p/{TEXT}span")}
        unit = self._units.get(self._formats.get(style) or "", "")
        look = Look(kind == "percentage", bool(styles & self._struck_styles), unit)
        down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        for row in rows:
            for column in columns:
                builder.add(row, column, "=" if unsaved else value, look, unsaved)
                if down * across > 1:
                    builder.merge(row, column, row + down - 1, column + across - 1)
        return True


def _count(element: Element, what: str) -> int:
    return min(max(int(element.get(f"{TABLE}number-{what}", "1")), 1), 2**24)


def _is_hidden(element: Element) -> bool:
    return element.get(f"{TABLE}visibility", "visible") != "visible"


def _value(cell: Element) -> str | float | datetime:
    kind = cell.get(f"{OFFICE}value-type")
    if kind in ("float", "percentage", "currency"):
        return float(cell.attrib[f"{OFFICE}value"])
    if kind == "date":
        return datetime.fromisoformat(cell.attrib[f"{OFFICE}date-value"])
    return _text(cell).strip() or cell.get(f"{OFFICE}string-value", "").strip()


def _text(element: Element) -> str:
    paragraphs = element.findall(f"{TEXT}p")
    for paragraph in paragraphs:
        for part in paragraph.iter():
            if part.tag in (f"{TEXT}s", f"{TEXT}tab", f"{TEXT}line-break"):
                part.text = " "
    return "\n".join("".join(paragraph.itertext()) for paragraph in paragraphs)
