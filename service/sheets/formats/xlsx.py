"""Excel's xlsx.

openpyxl reads the workbook's parts and styles. The cells are read here: its full reader makes an object for every cell
of a merged range, however vast, and its read-only one hides merges, hidden rows and superscripts.
"""

import io
import warnings
from collections.abc import Iterator
from functools import cache, partial
from string import digits
from typing import Any
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from defusedxml import ElementTree as defused
from openpyxl.comments.comment_sheet import CommentSheet
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.utils.cell import column_index_from_string, coordinate_to_tuple, range_boundaries
from openpyxl.utils.datetime import from_excel, from_ISO8601
from openpyxl.xml.constants import COMMENTS_NS, SHARED_STRINGS, SHEET_MAIN_NS

from service.sheets.cells import Grid
from service.sheets.formats.builder import MAX_COLUMNS, Allowance, GridBuilder, Look, look_of, raised

ROW, COLUMN, MERGE, VALUE, FORMULA, INLINE, STRING, TEXT, RUN, FONT, ALIGNMENT = (
    f"{{{SHEET_MAIN_NS}}}{tag}"
    for tag in ("row", "col", "mergeCell", "v", "f", "is", "si", "t", "r", "rPr", "vertAlign")
)


class _Reader(ExcelReader):
    def read_strings(self) -> None:
        reader: Any = self
        if part := reader.package.find(SHARED_STRINGS):
            reader.shared_strings = [_text(each) for each in _elements(reader.archive, part.PartName[1:], {STRING})]


def read_xlsx(content: bytes, allowance: Allowance) -> list[Grid]:
    with warnings.catch_warnings(action="ignore"):
        reader: Any = _Reader(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        reader.read()
        book = reader.wb
        allowance.check_sheets([sheet.title for sheet in book.worksheets])
        # By path, so that sheets which point at one part have it read once.
        wanted = {sheet._worksheet_path: sheet for sheet in book.worksheets if allowance.wants(sheet.title)}
        return [_grid(book, sheet, allowance) for sheet in wanted.values()]


def _elements(archive: ZipFile, path: str, tags: set[str]) -> Iterator[Element]:
    # Entities can only be declared before the root. Past that, the standard parser is as safe, and far faster.
    with archive.open(path) as source:
        next(defused.iterparse(source, ("start",), forbid_dtd=True))
    with archive.open(path) as source:
        for _, element in iterparse(source):
            if element.tag in tags:
                yield element
                element.clear()


def _text(string: Element) -> str:
    if len(string) == 1 and string[0].tag == TEXT:
        return (string[0].text or "").replace("x005F_", "")
    parts = [string.findtext(TEXT) or ""]
    for run in string.findall(RUN):
        alignment = run.find(f"{FONT}/{ALIGNMENT}")
        text = run.findtext(TEXT) or ""
        parts.append(raised(text) if alignment is not None and alignment.get("val") == "superscript" else text)
    return "".join(parts).replace("x005F_", "")


def _grid(book: Any, sheet: Any, allowance: Allowance) -> Grid:
    builder = GridBuilder(Grid("xlsx", sheet.title, is_hidden=sheet.sheet_state != "visible"), allowance)
    look = cache(partial(_look, book))
    strings = sheet._shared_strings
    row = 0
    for element in _elements(book._archive, sheet._worksheet_path, {ROW, COLUMN, MERGE}):
        if element.tag == ROW:
            row = int(float(element.get("r", row + 1)))
            column = 0
            if _is_hidden(element, "ht"):
                builder.hidden_rows.add(row)
            for cell in element:
                place = cell.get("r")
                style = int(cell.get("s") or 0)
                column = column_index_from_string(place.rstrip(digits)) if place else column + 1
                if (value := _value(cell, style, book, strings)) is not None:
                    builder.add(row, column, value, look(style))
                # A formula whose result is the empty text has the type "str".
                elif (formula := cell.find(FORMULA)) is not None and cell.get("t") != "str":
                    builder.add(row, column, f"={formula.text or ''}", look(style), unsaved=True)
            if builder.grid.is_cut_short:
                break
        elif element.tag == MERGE:
            left, top, right, bottom = (each or 1 for each in range_boundaries(element.attrib["ref"]))
            builder.merge(top, left, bottom, right)
        elif _is_hidden(element, "width"):
            first = int(element.attrib["min"])
            builder.grid.hidden_columns.update(
                range(max(first, 1), min(int(element.get("max", first)), MAX_COLUMNS) + 1)
            )
    _add_comments(book._archive, sheet._worksheet_path, builder, allowance)
    return builder.finish()


def _value(cell: Element, style: int, book: Any, strings: list[str]) -> object:
    kind = cell.get("t", "n")
    if kind == "inlineStr":
        return None if (string := cell.find(INLINE)) is None else _text(string)
    if not (text := cell.findtext(VALUE)):
        return None
    if kind == "s":
        return strings[int(text)]
    if kind == "d":
        return from_ISO8601(text)  # type: ignore[no-untyped-call]
    if kind != "n":
        return bool(int(text)) if kind == "b" else text
    if style not in book._date_formats:
        return float(text)
    try:
        return from_excel(float(text), book.epoch, timedelta=style in book._timedelta_formats)
    except (OverflowError, ValueError):
        return "#VALUE!"


def _look(book: Any, style_id: int) -> Look:
    style = book._cell_styles[style_id]
    custom = style.numFmtId - BUILTIN_FORMATS_MAX_SIZE
    number_format = book._number_formats[custom] if custom >= 0 else BUILTIN_FORMATS.get(style.numFmtId, "")
    is_struck = style.fontId < len(book._fonts) and bool(book._fonts[style.fontId].strike)
    return look_of(number_format or "", is_struck)


def _is_hidden(shape: Element, size: str) -> bool:
    return shape.get("hidden") in ("1", "true") or shape.get(size) == "0"


def _add_comments(archive: ZipFile, sheet_path: str, builder: GridBuilder, allowance: Allowance) -> None:
    links_path = get_rels_path(sheet_path)  # type: ignore[no-untyped-call]
    if links_path not in archive.NameToInfo:
        return
    links: Any = get_dependents(archive, links_path)
    for link in links.find(COMMENTS_NS):
        # Many sheets could point at one large part.
        allowance.spend(archive.getinfo(link.target).file_size // 100)
        tree: Any = defused.fromstring(archive.read(link.target))
        part: Any = CommentSheet.from_tree(tree)
        for reference, comment in part.comments:
            builder.comment(*coordinate_to_tuple(reference), comment.text)
