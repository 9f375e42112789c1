"""Dates, ages and clock times as people type them."""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Literal, NamedTuple, TypeAlias

from service.sheets.cells import Cell, Value

DateOrder: TypeAlias = Literal["day_first", "month_first"]

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH_NUMBERS = {name: number for number, name in enumerate(_MONTHS, start=1)}
_DAY_ZERO, _OLDEST_AGE = datetime(1899, 12, 30), 20_000
_DAYS_IN = {"mi": 1 / 1440, "mo": 30.44, "h": 1 / 24, "d": 1.0, "w": 7.0}
_NAMED_AGES = {"initial": 0.0, "start": 0.0, "final": float("inf")}

_AMOUNT = r"\d{1,5}(?:[.,]\d{1,6})?"
_PERIOD = r"(?:minutes?|mins?|months?|hours?|hrs?|h|days?|d|weeks?|wks?)"
_MONTH = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?"
    r"|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
_DAY = r"\d{1,2}(?:st|nd|rd|th)?"
_CLOCK = re.compile(r"(?<![\d:+])t?(\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d{1,9})?)? ?([ap]m)?(?: ?(?:z|utc))?$")
_DAY_OR_MONTH_FIRST = re.compile(r"^\D*\d\d?\D{1,3}\d\d?\D{1,3}\d")
_USUAL_DATE = re.compile(r"(\d\d?)[-/. ](\d\d?|[A-Za-z]{3})[-/. ](\d{4})(?: (\d\d?):(\d\d))?", re.ASCII)
_AGE = re.compile(rf"(?:after )?(?:({_PERIOD})[ _]?)?({_AMOUNT}) ?({_PERIOD})?", re.ASCII)
_WITHIN_TEXT = re.compile(
    r"(?<![^\W_])(?:(?:after|on|at|read|read on|date:?) )?("
    r"\d{4}[-/.]\d{1,2}[-/.]\d{1,2}(?:[ T]\d\d:\d\d(?::\d\d)?)?|\d{1,2}[-/.]\d{1,2}[-/.](?:\d{4}|\d\d)"
    rf"|{_DAY}[ -]{_MONTH}(?:[ -]\d{{4}}|-\d\d)?|{_MONTH} {_DAY}(?:,? \d{{4}})?"
    rf"|(?:day|week|month)[ _]?{_AMOUNT}|{_AMOUNT} ?{_PERIOD}"
    r")(?![^\W_]|-[a-z])",
    re.IGNORECASE,
)


class Moment(NamedTuple):
    """Only moments of one kind can be compared."""

    kind: Literal["date", "age", "clock"]
    days: float


def split_date(text: str) -> tuple[str, str | None]:
    """A heading or title without the date or age in it, and that date."""
    if not (found := _WITHIN_TEXT.search(text[:300])):
        return text, None
    rest = re.sub(r"[(\[] ?[)\]]", "", f"{text[: found.start()]} {text[found.end() :]}")
    return rest.strip(" ,:;-–@_"), found[1]


def is_date(cell: Cell) -> bool:
    return isinstance(cell.value, datetime) or (isinstance(cell.value, str) and split_date(cell.value)[0] == "")


def as_date(cell: Cell) -> str:
    """A bare number is an age in days or, if it is large, a spreadsheet's date that has lost its format."""
    if not (days := re.fullmatch(r"\d{1,5}(?:\.\d+)?", cell.text)):
        return cell.text
    count = float(days[0])
    return f"day {count:g}" if count < _OLDEST_AGE else f"{_DAY_ZERO + timedelta(count):%Y-%m-%d %H:%M}"


def depends_on_order(value: Value) -> bool:
    return isinstance(value, str) and _DAY_OR_MONTH_FIRST.search(value[:80]) is not None


def read_moment(value: Value, order: DateOrder, unit: str = "") -> Moment | None:
    """`unit` is the period that a bare number counts."""
    if isinstance(value, float):
        return Moment("age", value * _days_in(unit))
    if isinstance(value, datetime):
        return Moment("date", value.toordinal() + (value.hour + value.minute / 60 + value.second / 3600) / 24)
    if usual := _USUAL_DATE.fullmatch(value):
        first, second, year, hours, minutes = usual.groups("0")
        if (day := _day_number(first, second, year, order)) is not None:
            return Moment("date", day + (int(hours) + int(minutes) / 60) / 24)
    if value[4:5] == "-":
        with suppress(ValueError):
            return read_moment(datetime.fromisoformat(value), order)
    text = " ".join(value[:80].casefold().split())
    if text in _NAMED_AGES:
        return Moment("age", _NAMED_AGES[text])
    if age := _AGE.fullmatch(text):
        period_before, amount, period_after = age.groups()
        return Moment("age", float(amount.replace(",", ".")) * _days_in(period_before or period_after or unit))
    with suppress(ValueError):
        return read_moment(datetime.fromisoformat(value), order)
    time_of_day = 0.0
    if clock := _CLOCK.search(text):
        time_of_day = _share_of_the_day(clock)
        text = text[: clock.start()].strip()
        if not text:
            return Moment("clock", time_of_day)
    day = _calendar_day(text, order)
    return None if day is None else Moment("date", day + time_of_day)


def _share_of_the_day(clock: re.Match[str]) -> float:
    hours, minutes, seconds, half = clock.groups()
    hour = int(hours)
    if half:
        hour = hour % 12 + (12 if half == "pm" else 0)
    return (hour + int(minutes) / 60 + int(seconds or 0) / 3600) / 24


def _days_in(period: str) -> float:
    return next((days for start, days in _DAYS_IN.items() if period.startswith(start)), 1.0)


def _calendar_day(text: str, order: DateOrder) -> int | None:
    """A date with no year is not read, since December may come before January."""
    numbers = re.findall(r"[0-9]+", text)
    month_name = re.search(rf"\b{_MONTH}\b", text)
    if len(numbers) != (2 if month_name else 3):
        return None
    if month_name:
        numbers.insert(1, month_name[0][:3])
    first, second, third = numbers
    return (
        _day_number(third, second, first, "day_first") if len(first) == 4 else _day_number(first, second, third, order)
    )


def _day_number(first: str, second: str, written_year: str, order: DateOrder) -> int | None:
    """`second` may be a month's short name."""
    year = int(written_year)
    if second.isdigit():
        day, month = (int(first), int(second)) if order == "day_first" else (int(second), int(first))
    else:
        day = int(first)
        month = _MONTH_NUMBERS.get(second.casefold(), 0)
    if year < 100:
        year += 2000 if year < 69 else 1900
    try:
        return datetime(year, month, day).toordinal()
    except (ValueError, OverflowError):
        return None
