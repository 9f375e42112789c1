"""Tell the totals and notes under a catalog's table from its entries."""

import re

from service.sheets.numbers import is_bare_number
from service.sheets.records import Record

_SUMMARY = re.compile(
    r"(?:sub)?totals?|sums?|means?|averages?|avg|median|count|min(?:imum)?|max(?:imum)?|range|variance"
    r"|ci|confidence|r?sd|std?dev|dev(?:iation)?|notes?|remarks?|comments?|sources?"
)
_FILLER = re.compile(
    r"grand|overall|sub|weighted|column|standard|std?|of|all|the|and|values?|n|9[059]|interval"
    r"|surfactants|co|(?:co)?solvents|oils|products|chemicals"
)


def is_footer(record: Record) -> bool:
    """A total, or a lone text such as a note, in whichever column it stands."""
    if "name" not in record.values:
        first, *others = record.line.distinct
        return not others and not is_bare_number(first.text)
    return _names_a_summary(record) or (record.values.keys() == {"name"} and not record.lost)


def _names_a_summary(record: Record) -> bool:
    """Every word must say so, since a product may be called "Total Azolla" or "Max 100"."""
    name = record.values["name"].casefold()
    if not _SUMMARY.search(name):
        return False
    # A count stands in brackets, as in "Total (3 oils)".
    words = re.findall(r"\w+", re.sub(r"\((?:n ?= ?)?\d+", "", name))
    headings = re.findall(r"\w+", " ".join(column.heading for column in record.table.columns).casefold())
    others = [word for word in words if not _SUMMARY.fullmatch(word)]
    return len(others) < len(words) and all(word in headings or _FILLER.fullmatch(word) for word in others)
