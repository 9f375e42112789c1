"""What people write about a tube: its Winsor type, and whether it can be trusted."""

import re
from functools import cache
from unicodedata import normalize

from service.datasets.schemas import TubeType
from service.sheets.reading_log import ReadingLog
from service.sheets.records import Record, usable
from service.sheets.report import CAN_BE_KEPT
from service.sheets.tables.footnotes import without_mark, words_of
from service.sheets.tables.table import Table

_TROUBLE = re.compile(
    r"gel(?:s|led|ling|atinous)?|(?:macro)?emulsions?|precipit\w*|ppt|leak\w*|broken?|cracked|spil(?:t|led)"
    r"|discard\w*|exclude\w*|outlier|unequilibrated"
)
_UNSETTLED = re.compile(r"\b(?:do ?n[o']t use|not (?:yet )?(?:at |in )?equilibr)")
_DENIALS = {"no", "not", "non", "without", "never", "neither", "nor"}
_FILLERS = {"a", "any", "sign", "signs", "trace", "of", "visible", "obvious", "viscous", "longer", "or", "/", "macro"}
_DENIED_AFTER = re.compile(r"[ -]?free\b|\s?[:=]\s?(?:no|none)\b(?! \w)| (?:is )?(?:absent|not (?:seen|observed))\b")
_LIST_GOES_ON = re.compile(r"(?:, ?[\w-]{1,20}){1,5},? n?or ")
# A remark made only of these describes a sound tube.
_HARMLESS = re.compile(
    r"approved|accepted|released|complete|valid|pass(?:ed)?|final"
    r"|ok(?:ay)?|good|fine|clear|clean|sharp|flat|transparent|translucent|opalescent|blu(?:e|ish)|amber|yellow|brown"
    r"|colou?rless|fluid|stable|equilibrated|equilibrium|settled|normal|none|n|na|near|at|optim(?:um|al)|very|slightly"
    r"|and|interfaces?|phases?|microemulsion|micro|me|middle|upper|lower|two|three|winsor|type|i{1,3}|iv|large|small"
)
_AVERAGED = re.compile(
    r"(?:(?:mean|average) of (?:\w+ ?){1,3}|(?:read|measured) (?:twice|again|in (?:du|tri)plicate)|re-?read)\.?", re.I
)
_ABSENCE = re.compile(r"free|absent|seen|observed|is")

_SPELLINGS: dict[TubeType, str] = {
    "I": "i 1 ii- 2- lower o/w",
    "II": "ii 2 ii+ 2+ upper w/o",
    "III": "iii 3 middle",
    "IV": "iv 4 single",
}
_TYPES = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_COUNTS = {"1": 1, "one": 1, "single": 1, "2": 2, "two": 2, "3": 3, "three": 3}
_COUNTED = re.compile(rf"({'|'.join(_COUNTS)})[ -]?(?:phases?|layers?|ph|p|φ)")


def winsor_type(text: str) -> TubeType | None:
    """II(-) is Winsor I, and II(+) is Winsor II."""
    words = normalize("NFKC", text[:60]).casefold().replace("−", "-").replace("–", "-")
    if phase_count(text):
        return None
    bare = re.sub(r"winsor|type|phase|[\s()]", "", words).lstrip("-").rstrip(".")
    return _TYPES.get(bare) or _TYPES.get(re.sub(r"^w-?", "", bare))


def phase_count(text: str) -> int | None:
    """From "2 phases", "two-phase" or "3φ"."""
    counted = _COUNTED.fullmatch(normalize("NFKC", text[:60]).casefold().rstrip("."))
    return _COUNTS[counted[1]] if counted else None


def reports_trouble(remark: str) -> bool:
    text = _tidied(remark)
    is_denied = False
    for token in re.finditer(r"\w+|[^\w\s-]", text):
        word = token[0]
        if _TROUBLE.fullmatch(word):
            if not is_denied and not _DENIED_AFTER.match(text, token.end()):
                return True
        elif word == ",":
            is_denied = is_denied and bool(_LIST_GOES_ON.match(text, token.start()))
        elif word not in _FILLERS:
            is_denied = word in _DENIALS or text.startswith("free of ", token.start())
    return bool(_UNSETTLED.search(text))


def _tidied(remark: str) -> str:
    """A µ-emulsion is no emulsion, and the ppt of "35 ppt" is no precipitate."""
    text = normalize("NFKC", remark[:2000]).casefold()
    return re.sub(r"(?<=\d) ?ppt\b", " ‰", re.sub(r"\b(?:micro|μ|u)[- ]?emulsion", "microemulsion", text))


def is_harmless(remark: str) -> bool:
    words = re.findall(r"\w+|\?", _tidied(remark))
    if any(map(_TROUBLE.fullmatch, words)) and not reports_trouble(remark):
        denying = _DENIALS | _FILLERS
        words = [
            word for word in words if not (word in denying or _TROUBLE.fullmatch(word) or _ABSENCE.fullmatch(word))
        ]
    return all(map(_HARMLESS.fullmatch, words))


def take_footnotes_as_remarks(table: Table, log: ReadingLog) -> None:
    """A footnote that some cell points to is about that tube, and is not read as a note on them all."""
    linked = {line.number: line for line in table.footnote_of.values()}
    log.mark((cell for line in linked.values() for cell in line.distinct), "note")
    for line in linked.values():
        words = words_of(line)
        if _may_change_a_value(words):
            log.warn("note_not_applied", f"The footnote at {line.distinct[0].place} was not applied: {words[:120]!r}.")
    table.footnotes = [line for line in table.footnotes if line.number not in linked]


def _may_change_a_value(footnote: str) -> bool:
    """Each of its clauses counts, so that "no gel; read twice" does not."""
    clauses = [clause.strip() for clause in footnote.split(";")]
    return not reports_trouble(footnote) and not all(is_harmless(each) or _AVERAGED.fullmatch(each) for each in clauses)


def add_footnotes(table: Table, records: list[Record]) -> None:
    """To the remarks of each record that has a cell with their mark."""
    if not table.footnote_of:
        return
    unread = [column.position for column in table.columns if not column.match]
    for record in records:
        cells = [*record.cells.values(), *(record.line.cells[k] for k in unread if k in record.line.cells)]
        notes = dict.fromkeys(
            words_of(table.footnote_of[cell.text]) for cell in cells if cell.text in table.footnote_of
        )
        added = {f"remarks#footnote {k}": note for k, note in enumerate(notes)}
        record.values |= added
        record.keys = record.keys | {"remarks": [*record.keys.get("remarks", ()), *added]}
        if record.values.get("winsor_type") in table.footnote_of:
            record.values["winsor_type"] = without_mark(record.values["winsor_type"])


def warn_of_remarks(records: list[Record], log: ReadingLog) -> None:
    """Quote each remark on a tube that was used, once for all the tubes that share it."""
    remarked: dict[str, list[Record]] = {}
    for record in usable(records):
        for remark in record.all_of("remarks"):
            remarked.setdefault(remark, []).append(record)
    for remark, tubes in remarked.items():
        # A footnote that may change a value has had its doubt.
        is_doubted = remark in map(words_of, tubes[0].table.footnote_of.values()) and _may_change_a_value(remark)
        if not (is_harmless(remark) or is_doubted):
            others = f", like {len(tubes) - 1} more" if len(tubes) > 1 else ""
            log.warn("remark_not_applied", f"{tubes[0].place} was used{others}, with the remark {remark[:120]!r}.")


def set_aside_remarked(records: list[Record]) -> None:
    """A remark may also stand in place of a number."""
    is_trouble = cache(reports_trouble)
    for record in usable(records):
        remarks = record.all_of("remarks")
        if record.lost:
            remarks += tuple(cell.text for key, cell in record.cells.items() if key in record.lost)
        if remarks and (remark := next(filter(is_trouble, remarks), None)):
            record.reject(f"Its remark is {remark[:80]!r}.{CAN_BE_KEPT}")
