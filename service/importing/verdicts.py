"""Columns that accept or reject a row."""

import re

from service.sheets.cells import Cell
from service.sheets.meanings import Meanings
from service.sheets.reading_log import ReadingLog, question
from service.sheets.records import Record, key_of
from service.sheets.tables.headings import Column
from service.sheets.tables.table import Table

_TICKS, _CROSSES = {"✓", "✔", "√", "☑"}, {"✗", "✘", "×", "☒"}
_YES = {"yes", "y", "true", "1", "x", "*"} | _TICKS
_NO = {"no", "n", "false", "0", "-", "☐"}
# These mean the same under any heading.
_ACCEPTED = {"ok", "good", "pass", "passed", "accept", "accepted", "approved", "valid", "use", "keep", "include"}
_REJECTED = {"bad", "fail", "reject", "exclude", "excluded", "omit", "skip", "drop", "discard", "outlier"}
_REJECTION = re.compile(r"\W*(?:qc )?(?:reject(?:ed)?|fail(?:ed)?|invalid|void(?:ed)?|cancell?ed|not approved)\b", re.I)


def is_rejection(status: str) -> bool:
    return bool(_REJECTION.match(status))


def verdict_of_qualifier(code: str) -> bool | None:
    """Whether its result is used. None for a code that does not say."""
    if code.casefold() in ("r", "ur", *_REJECTED) or is_rejection(code):
        return False
    return True if code.casefold() in _ACCEPTED else None


def ask_for_a_verdict(finding: str, cell: Cell, log: ReadingLog) -> None:
    choices = {"accepted": "Use it", "rejected": "Set it aside"}
    log.ask(question("verdict_unclear", finding, "words", choices, [cell], "Map it in words.", cell.text[:200]))


def leave_out_false_verdicts(table: Table, meanings: Meanings) -> None:
    """A column headed "QC" may hold initials, and one headed "Use" a purpose."""
    for column in (*table.holders("use"), *table.holders("reject")):
        words = _words_in(column, table, meanings)
        if words and not column.is_mapped and all(_is_used(word, column, words) is None for word in words):
            column.leave_out("it says neither yes nor no")


def rejected_rows(table: Table, meanings: Meanings, log: ReadingLog) -> dict[int, str]:
    """Why, by the row's number. Where a column marks only the rows to use, a blank is a no."""
    rejected = {}
    for column in (*table.holders("use"), *table.holders("reject")):
        words = _words_in(column, table, meanings)
        verdicts = {word: _is_used(word, column, words) for word in words}
        is_blank_a_no = column.field == "use" and set(verdicts.values()) == {True}
        for row in table.rows:
            cell = row.cells.get(column.position)
            is_used = verdicts[meanings.of_word(cell.text).casefold()] if cell else not is_blank_a_no
            if cell and is_used is None:
                finding = f"{cell.text[:60]!r} under {column.name} was not understood, and its row was used."
                ask_for_a_verdict(finding, cell, log)
            elif not is_used:
                rejected[row.number] = f"{column.name} is {repr(cell.text[:60]) if cell else 'blank'}."
    for column in (each for each in table.columns if each.field == "remarks" or each.holds_qualifiers):
        said = {text for text in table.texts_of(column) if _rejects(meanings.of_word(text), column)}
        if said:
            for row in table.rows:
                if (cell := row.cells.get(column.position)) and cell.text in said:
                    rejected[row.number] = f"{column.name} is {cell.text[:60]!r}."
    return rejected


def translate_words(table: Table, records: list[Record], meanings: Meanings) -> None:
    if not meanings.has_words:
        return
    for key in (key_of(column) for column in table.columns if column.field in ("winsor_type", "remarks")):
        for record in records:
            if key in record.values:
                record.values[key] = meanings.of_word(record.values[key])


def _rejects(word: str, column: Column) -> bool:
    return verdict_of_qualifier(word) is False if column.holds_qualifiers else is_rejection(word)


def _words_in(column: Column, table: Table, meanings: Meanings) -> set[str]:
    return {meanings.of_word(text).casefold() for text in table.texts_of(column)}


def _is_used(word: str, column: Column, words: set[str]) -> bool | None:
    """An x is a mark, like a tick, unless the column has ticks too."""
    if word in _ACCEPTED:
        return True
    if word in _REJECTED or is_rejection(word):
        return False
    if word in _CROSSES or (word == "x" and words & _TICKS):
        return column.field == "reject" and bool(words & _TICKS)
    return (word in _YES) == (column.field == "use") if word in _YES | _NO else None
