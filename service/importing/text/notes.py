"""Warn of text around a table that may bear on its data, and that was not read."""

import re

from service.importing.text.recipe import DOSES_AS_SUPPLIED, only_oil_in
from service.importing.text.remarks import reports_trouble
from service.importing.text.stated import MENTIONS, Statement, read_statement
from service.sheets.cells import Line
from service.sheets.dates import split_date
from service.sheets.reading_log import ReadingLog
from service.sheets.vocabulary import plain

# Salt that is in no column, a unit or a scale that is in no heading, or a retraction.
_MAY_CHANGE_VALUES = re.compile(
    r"(?:brine|salinity|NaCl|Na2CO3|TDS).{0,30}\d|\d.{0,12}(?:brine|NaCl|Na2CO3|TDS)"
    r"|^.{0,30}(?:ppm|g/)|[x×] ?10|thousand|ignore|wrong",
    re.IGNORECASE,
)
# The number in "Salinity scan QX-11" is no salinity.
_NUMBER_OF_A_SCAN = re.compile(r"(?<=\b[Ss]can )(?!TDS)[A-Z]{1,4}-\d+\b")
# A number with a unit, or a ratio. Whatever its wording, one that was not read is warned of.
_QUANTITY = re.compile(
    r"[%‰]\W{0,4}\d|\d ?(?:(?:wt|vol|mol|mass|weight)\.? ?)?[%‰°]|\d ?[:/] ?\d|\d to \d"
    r"|\b(?:ratio|fraction|stability)\b.{0,12}\d|(?:\b(?:oil|water|phi)|φ).{0,14}\b0[.,]\d"
    r"|\d ?(?:percent|wt|vol|pp[mt]|[mµμu]?L|cc|cm3|[mk]?g|m?mol\w*|meq|(?-i:m?M)|cP|mN|dyn\w*|rpm|[MKm]?Pa"
    r"|bar|psi\w?|atm|deg\w*|parts?)\b|\((?:mL|cc|m?g|ppm|m?M)\)\W{0,4}\d",
    re.IGNORECASE,
)
# What is left of a table's row that could not be parted into cells.
_ROW_OF_NUMBERS = re.compile(r"(?<!\S)(?:\d[\d.,]{0,12} +){2}\d[\d.,]{0,12}(?!\S)|\d +- +- |- +- +\d")
# The size of the glassware, the precision of a reading, a component's number, a viscosity and a time of day.
_HARMLESS_QUANTITY = re.compile(
    r"[\d.]{1,8} ?mL (?:(?:\w+ )?(?:pipet\w*|tubes?|vials?)|(?:of )?(?:noise|precision|resolution|graduations?))\b"
    r"|\(\d\d?\)|[\d.]{1,8} ?(?:cP|mPa[ .·*]?s)\b|\bpage \d+ ?/ ?\d+|(?<=\bat )\d\d?:[0-5]\d\b",
    re.IGNORECASE,
)

# A lab's number for a scan, such as "PB-102".
_SERIAL_NUMBER = re.compile(r"\b[A-Z]{2,4}[ _-]?\d+[A-Za-z]?\b")
# Words that name a worksheet or a set of columns and no oil, with "Sheet" as spreadsheets say it in other languages.
_USUAL_IN_A_NAME = re.compile(
    r"(?:scan|salinity|campaign|formulation|series|run|rack|experiment|system|blend|test|trial|batch|set|sample|tube"
    r"|pipette|repeat|replicate|phase|behaviou?r|data|raw|result|reading|read|date|final|summary|all|lab|table|page"
    r"|log|book|notebook|logbook|record|bench|entry|main|master|level|measurement|observation|screening|study"
    r"|copy|new|old|low|high|surfactant|ratio|oil|and|at|of|no|sheet|worksheet|tabelle|feuille|feuil|hoja|planilha|folha"
    r"|foglio|blad|ark|arkusz|list|лист|工作表|シート)s?",
    re.IGNORECASE,
)


def check_line(line: Line, statement: Statement, log: ReadingLog) -> None:
    """`statement` is what was read of the line."""
    text, conditions = line.text, statement.conditions
    names_a_condition = any(
        pattern.search(text) and not conditions.keys() & {name, f"reservoir_{name}"}
        for name, pattern in MENTIONS.items()
        if name != "ethanol_mole_fraction"
    )
    unread = _NUMBER_OF_A_SCAN.sub("", statement.rest)
    may_change_values = _MAY_CHANGE_VALUES.search(unread + text[600:]) or _holds_a_quantity(statement.rest)
    may_change_values = may_change_values or bool(DOSES_AS_SUPPLIED.search(statement.rest))
    is_doubtful = (
        may_change_values or reports_trouble(text) or line.is_text_cut or _ROW_OF_NUMBERS.search(statement.rest)
    )
    if is_doubtful or (names_a_condition and re.search(r"\d", text)):
        warn_of_line(line, log, is_partly_read=bool(conditions))


def check_name(name: str, statement: Statement, log: ReadingLog) -> None:
    if statement.conflicts or _holds_a_quantity(statement.rest):
        log.warn("note_not_applied", f"The name {name[:120]!r} may bear on the data, and was not applied.")


def check_for_an_unknown_oil(name: str, oil: str | None, log: ReadingLog) -> None:
    """Only common oils are known by name, so any other word may be one. `oil` is the one that the scan was given."""
    rest = split_date(read_statement(name, is_title=True, is_scan=True).rest)[0]
    words = re.findall(r"[^\W\d_]{2,}", _SERIAL_NUMBER.sub("", rest))
    words = [word for word in words if not _USUAL_IN_A_NAME.fullmatch(word)]
    if not words or only_oil_in(rest) or (oil and plain(oil) in plain(name)):
        return
    fate = f"the oil was taken to be {oil}" if oil else "none was read from it"
    message = (
        f'The name {name[:120]!r} may be an oil\'s, but {fate}. If it is, write "Oil: " and its name above the table.'
    )
    log.warn("note_not_applied", message, field=None if oil else "oil")


def warn_of_line(line: Line, log: ReadingLog, is_partly_read: bool = False, field: str | None = None) -> None:
    fate = "was not all applied" if is_partly_read else "was not applied"
    message = f"The text at {line.distinct[0].place} may bear on the data, and {fate}: {line.text[:120]!r}."
    log.warn("note_not_applied", message, field=field)


def _holds_a_quantity(text: str) -> bool:
    return bool(_QUANTITY.search(_HARMLESS_QUANTITY.sub("", split_date(text)[0])))
