"""Footnotes under a table, and the cells that point to them."""

import re
from unicodedata import normalize

from service.sheets.cells import Line
from service.sheets.tables.table import Table

_SIGN = r"[*†‡§¶]{1,3}|[ᵃᵇᶜᵈᵉ¹²³⁴-⁹]|[(\[][a-h1-9][)\]]"
_FOOTNOTE = re.compile(rf"(?:Notes?: ?)?(?P<mark>{_SIGN}|[a-h](?=[ ).:]))[ ).:=–-]*(?P<words>[^\W_].*)")
_MARKED = re.compile(rf"(?:(?<=\S) ?(?:{_SIGN})|(?<=[\dI%]) ?[a-h]|^[*†‡§¶]{{1,3}})$")


def is_footnote(line: Line) -> bool:
    return bool(_FOOTNOTE.fullmatch(line.text))


def words_of(footnote: Line) -> str:
    found = _FOOTNOTE.fullmatch(footnote.text)
    return found["words"] if found else footnote.text


def mark_on(text: str) -> str:
    """The * of 8.6* or the a of 12.0a. Empty if there is none."""
    found = _MARKED.search(text[-20:])
    return _bare(found[0]) if found else ""


def without_mark(text: str) -> str:
    return _MARKED.sub("", text)


def link_footnotes(tables: list[Table]) -> None:
    """A mark points to the first footnote below it on its worksheet that has that mark."""
    by_sheet: dict[str | None, dict[str, Line]] = {}
    for table in reversed(tables):
        below = by_sheet.setdefault(table.grid.sheet, {})
        below |= {_bare(found["mark"]): line for line in table.footnotes if (found := _FOOTNOTE.fullmatch(line.text))}
        if below:
            texts = {cell.value for row in table.rows for cell in row.cells.values() if type(cell.value) is str}
            table.footnote_of = {text: below[mark] for text in texts if (mark := mark_on(text)) in below}


def _bare(mark: str) -> str:
    return normalize("NFKC", mark).strip(" ()[]")
