"""Which records belong to one scan. Two scans are never pooled."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean
from typing import Any

from service.importing.scans.implied_columns import dosed_chemical
from service.importing.scans.last_readings import dates_of
from service.importing.text.recipe import DOSE, only_oil_in
from service.importing.text.stated import read_statement
from service.importing.titles import NAMES_A_SCAN, Titles, is_only_a_date
from service.importing.vocabularies import CONDITION_FIELDS
from service.sheets.reading_log import NeedsAnswer, ReadingLog, column_question, question
from service.sheets.records import Record, grouped, key_of, usable
from service.sheets.tables.headings import Column
from service.sheets.tables.table import Table
from service.wording.terms import conditions_in_words

# Values closer than this are a thermostat's wander or a pipette's error, and not different scans.
SAME_WITHIN = {"temperature": 1.5, "oil_fraction": 0.04}
# A condition that is a word, and no number, is kept under this prefix.
UNREAD = "unread "


@dataclass
class Group:
    """`labels` make up its name."""

    records: list[Record]
    titles: Titles
    sheet: str | None
    labels: list[str] = field(default_factory=list)
    conditions: dict[str, Any] = field(default_factory=dict)


def telling_columns(table: Table) -> list[Column]:
    """Those whose values tell one scan from another."""
    return [column for column in table.columns if column.field in ("scan", "dose", *CONDITION_FIELDS)]


def scan_names(record: Record) -> tuple[str, ...]:
    return record.all_of("scan")


def split_table(table: Table, records: list[Record], titles: Titles, log: ReadingLog) -> list[Group]:
    """A group for each combination of values in the telling columns."""
    columns = telling_columns(table)
    for name in SAME_WITHIN:
        if name in table.fields:
            _even_out(records, name, log)

    def value_in(column: Column, record: Record) -> Any:
        return record.values.get(key_of(column))

    tubes = [record for record in usable(records) if "salinity" in record.values]
    keys = [key_of(column) for column in columns]
    scans = list(grouped(tubes, lambda tube: tuple(map(tube.values.get, keys))).values())
    varying = [column for column in columns if len({value_in(column, scan[0]) for scan in scans}) > 1]
    if varying and not any(column.is_mapped for column in varying):
        _refuse_scans_of_one_tube(varying[0], scans)
    names = {tuple(value_in(column, scan[0]) for column in table.holders("scan")) for scan in scans}
    are_named = len(names) == len(scans) and all(any(name) for name in names)
    groups = []
    for scan in scans:
        group = Group(scan, titles, table.grid.sheet, conditions=dict(titles.conditions))
        for column in columns:
            if (value := value_in(column, scan[0])) is not None:
                _describe(group, column, value, is_telling=column in varying and not are_named)
        _refuse_hidden_grouping(table, scan)
        groups.append(group)
    return groups


def join_and_part(groups: list[Group], log: ReadingLog) -> list[Group]:
    """Join blocks that are one scan's later readings or its next page, and part scans that only a gap divides."""
    joined: list[Group] = []
    for group in groups:
        earlier = next((each for each in reversed(joined) if _could_be_one(each, group)), None)
        if earlier and _is_read_again(earlier, group):
            earlier.records += group.records
        elif earlier and earlier is joined[-1] and _goes_on(earlier, group):
            earlier.records += group.records
            message = f"{group.records[0].place} and those after it were read as more of the scan before them."
            log.ask(question("blocks_joined", f"{message} To read one block, set table.", "table"))
        else:
            joined.append(group)
    return [part for group in joined for marked in _parted_by_marks(group, log) for part in _parted_at_gaps(marked)]


def _describe(group: Group, column: Column, value: Any, is_telling: bool) -> None:
    if column.field == "dose":
        group.conditions[DOSE + dosed_chemical(column)] = value
    elif column.field in CONDITION_FIELDS and isinstance(value, str) and column.field != "oil":
        group.conditions[UNREAD + CONDITION_FIELDS[column.field]] = value
    elif column.field in CONDITION_FIELDS:
        group.conditions[CONDITION_FIELDS[column.field]] = value
    elif column.is_mapped:
        # What was said to tell the scans apart may well be their temperatures.
        group.conditions |= read_statement(value, is_title=True, is_scan=False).conditions
    if column.field == "scan" or (is_telling and isinstance(value, str)):
        group.labels.append(value)
    elif is_telling:
        name = CONDITION_FIELDS.get(column.field or "", column.heading)
        group.labels.append(conditions_in_words(f"{name} {value:g}"))


def _even_out(records: list[Record], name: str, log: ReadingLog) -> None:
    """Within one named scan, values that barely differ become their mean."""
    stated = [record for record in usable(records) if isinstance(record.values.get(name), float)]
    for of_scan in grouped(stated, scan_names).values():
        values = [record.values[name] for record in of_scan]
        if 0.0 < max(values) - min(values) < SAME_WITHIN[name]:
            mean = round(fmean(values), 3)
            message = f"{name} runs from {min(values):g} to {max(values):g}, and was taken as one value, {mean:g}."
            log.warn("condition_averaged", message)
            for record in of_scan:
                record.values[name] = mean


def _refuse_scans_of_one_tube(column: Column, scans: list[list[Record]]) -> None:
    if 2 * sum(len(set(salinities_of(scan))) == 1 for scan in scans) > len(scans):
        message = f"The column {column.name} changes from tube to tube, which would make each a scan of its own."
        how = f'Map it to "ignore" in columns, or to "{column.field}" if that is so.'
        raise NeedsAnswer(
            column_question("scans_unclear", message, column, ["ignore", column.field or "scan"], how=how)
        )


def _refuse_hidden_grouping(table: Table, records: list[Record]) -> None:
    """A column that was not understood, but whose values each go with a run of the same salinities."""
    for column in table.columns:
        if column.is_ignored or column.is_mapped or column.field not in (None, "tube"):
            continue
        if _tells_scans_apart(column, table, records):
            message = f"The column {column.name} seems to tell several scans apart."
            how = 'Map it to "scan" in columns, or to "ignore" if its rows are one scan.'
            raise NeedsAnswer(
                column_question("scans_unclear", message, column, ["scan", "dose", "date", "ignore"], how=how)
            )


def _tells_scans_apart(column: Column, table: Table, records: list[Record]) -> bool:
    by_label: dict[str, set[float]] = {}
    label = ""
    for record in records:
        if cell := record.line.cells.get(column.position):
            label = cell.text
        by_label.setdefault(label, set()).add(record.values["salinity"])
    if len(by_label) < 2 or any(len(salinities) < 2 for salinities in by_label.values()):
        return False
    # One tube cannot have several salinities, so such labels name something larger.
    is_no_tube = column.field == "tube"
    heads_blocks = len(table.cells_of(column)) == len(by_label) and "" not in by_label
    are_names = all(map(NAMES_A_SCAN.match, by_label))
    share_salinities = sum(map(len, by_label.values())) > len(set(salinities_of(records)))
    start_again = len(runs_of(records)) == len(by_label)
    are_like_scans = overlap(by_label.values()) and (share_salinities or start_again)
    return is_no_tube or heads_blocks or are_names or are_like_scans


def _could_be_one(earlier: Group, later: Group) -> bool:
    are_dated_sheets = all(is_only_a_date(each.sheet or "") for each in (earlier, later))
    if (earlier.sheet != later.sheet and not are_dated_sheets) or earlier.labels != later.labels:
        return False
    agree = all(earlier.conditions.get(name) == value for name, value in later.conditions.items())
    return agree and later.titles.words in ((), earlier.titles.words)


def _is_read_again(earlier: Group, later: Group) -> bool:
    before = {dates_of(record) for record in earlier.records}
    after = {dates_of(record) for record in later.records}
    old, new = set(salinities_of(earlier.records)), set(salinities_of(later.records))
    are_all_dated = all(before) and all(after)
    return are_all_dated and before.isdisjoint(after) and 2 * len(old & new) > min(len(old), len(new))


def _goes_on(earlier: Group, later: Group) -> bool:
    """A heading repeated at a page break, or a note, with the salinities carrying on past it."""
    table = later.records[0].table
    is_parted = table.heading is not earlier.records[-1].table.heading and table.heading[0].after_gap
    is_below = later.records[0].line.number > earlier.records[-1].line.number
    is_new = set(salinities_of(earlier.records)).isdisjoint(salinities_of(later.records))
    carries_on = is_new and len(runs_of(earlier.records + later.records)) == 1
    return is_below and carries_on and not later.titles.words and (not is_parted or bool(table.titles))


def _parted_by_marks(group: Group, log: ReadingLog) -> list[Group]:
    parts = []
    for mark, records in parted_by_marks(group.records).items():
        conditions = conditions_of(mark)
        taken = "".join(f", with {name} = {value}" for name, value in conditions.items())
        log.warn("scan_marked", f"The tubes marked {mark[:80]!r} were taken for a scan of their own{taken}.")
        parts.append(Group(records, group.titles, group.sheet, [*group.labels, mark], group.conditions | conditions))
    return parts or [group]


def _parted_at_gaps(group: Group) -> list[Group]:
    """Undated runs of salinities, each after a blank line or with the tubes numbered afresh."""
    runs = runs_of(group.records)
    first_tube = group.records[0].values.get("tube")
    are_whole = len(runs) > 1 and all(len(run) > 1 for run in runs)
    starts = [run[0] for run in runs[1:]]
    are_parted = all(each.line.after_gap or (first_tube and each.values.get("tube") == first_tube) for each in starts)
    if not (are_whole and are_parted and len({dates_of(record) for record in group.records}) == 1):
        return [group]
    return [Group(run, group.titles, group.sheet, group.labels, group.conditions) for run in runs]


def salinities_of(records: list[Record]) -> list[float]:
    return [record.values["salinity"] for record in records]


def runs_of(records: list[Record]) -> list[list[Record]]:
    """Cut wherever the salinity turns back."""
    steps = [b - a for a, b in pairwise(salinities_of(records))]
    direction = 1 if sum(step > 0 for step in steps) >= sum(step < 0 for step in steps) else -1
    cuts = [0, *(k for k, step in enumerate(steps, start=1) if step * direction < 0), len(records)]
    return [records[start:end] for start, end in pairwise(cuts)]


def overlap(series: Iterable[Collection[float]]) -> bool:
    """Whether any two of them cover some of the same salinities."""
    ranges = sorted((min(salinities), max(salinities)) for salinities in series)
    return any(low <= high for (_, high), (low, _) in pairwise(ranges))


def remark_of(record: Record) -> str:
    return "; ".join(record.all_of("remarks"))


def conditions_of(mark: str) -> dict[str, Any]:
    oil = only_oil_in(mark)
    return read_statement(mark, is_title=True, is_scan=True).conditions | ({"oil": oil} if oil else {})


def parted_by_marks(records: list[Record]) -> dict[str, list[Record]]:
    """Each mark with its tubes, or nothing if the marks show one scan."""
    if not any(record.keys.keys() & {"remarks", "tube"} for record in (records[0], records[-1])):
        return {}
    runs = runs_of(records)
    if len(runs) == 1 and len(set(salinities_of(records))) == len(records):
        return {}
    by_remark = grouped(records, remark_of)
    if _are_scans(by_remark) and all(map(conditions_of, by_remark)):
        return by_remark
    by_prefix = grouped(records, _tube_prefix) if "tube" in records[0].values else {}
    if _are_scans(by_prefix) and overlap(map(salinities_of, by_prefix.values())):
        return by_prefix
    by_run = {_mark_of_run(run): run for run in runs} if len(runs) > 1 and all(len(run) > 1 for run in runs) else {}
    is_marked = len(by_run) == len(runs) and len({dates_of(record) for record in records}) == 1
    return {mark or "Unmarked": run for mark, run in by_run.items()} if is_marked else {}


def _mark_of_run(run: list[Record]) -> str:
    """A remark that states a condition, or that every tube has."""
    remarks = dict.fromkeys(map(remark_of, run))
    stating = [remark for remark in remarks if conditions_of(remark)]
    if stating and stating[0] == remark_of(run[0]):
        return stating[0]
    return remark_of(run[0]) if len(remarks) == 1 else ""


def _tube_prefix(record: Record) -> str:
    """The A of A1, or the 2 of 2-1."""
    match = re.fullmatch(r"(.*?[^\W\d])[ ._-]?\d+|(.*\d)[._-]\d+", record.values.get("tube", "")[:60])
    return (match[1] or match[2]) if match else ""


def _are_scans(by_mark: dict[str, list[Record]]) -> bool:
    are_series = all(len(set(salinities_of(records))) > 1 for records in by_mark.values())
    return len(by_mark) > 1 and "" not in by_mark and are_series
