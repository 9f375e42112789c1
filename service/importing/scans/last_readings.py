"""A scan is read on several dates. Only each tube's last reading is near equilibrium."""

from operator import itemgetter
from typing import TypeAlias, get_args

from service.errors import InvalidInput
from service.importing.vocabularies import STARTING_LEVELS, TUBE_READINGS
from service.sheets.cells import Value
from service.sheets.dates import DateOrder, depends_on_order, read_moment
from service.sheets.reading_log import NeedsAnswer, ReadingLog, question
from service.sheets.records import Record, field_of, grouped, key_of
from service.sheets.tables.table import Table
from service.sheets.vocabulary import plain

# Days by the kind of moment. None stands for a date that cannot be read.
When: TypeAlias = dict[str, float] | None


def dates_of(record: Record) -> tuple[Value, ...]:
    in_columns = record.all_of("date")
    return (record.date, *in_columns) if record.date else in_columns


def keep_last_readings(records: list[Record], order: DateOrder | None, log: ReadingLog) -> None:
    """The records are those of one scan."""
    dated = [record for record in records if "salinity" in record.values and dates_of(record)]
    tubes = list(grouped(dated, lambda record: (record.values.get("tube"), record.values["salinity"])).values())
    read = [list(filter(_was_read, readings)) for readings in tubes]
    has_levels = any(name in table.fields for table in {record.table for record in dated} for name in STARTING_LEVELS)
    for readings, were_read in zip(tubes, read, strict=True):
        if has_levels:
            _share_starting_levels(readings)
        if were_read and were_read[0] is not readings[0]:
            why = "It has only the tube's starting levels, which were used with its reading."
            readings[0].reject(why, is_routine=True)
    reread = [readings for readings in read if len(readings) > 1]
    if not reread:
        return
    orders: tuple[DateOrder, ...] = (order,) if order else get_args(DateOrder)
    whens, *rivals = _likeliest_whens([record for readings in tubes for record in readings], orders)
    superseded = _superseded(reread, whens)
    if any(_superseded(reread, rival) != superseded for rival in rivals):
        message = "Which reading is last depends on whether dates put the day or the month first."
        how = "Set date_order."
        cells = [cell for key, cell in reread[0][0].cells.items() if field_of(key) == "date"]
        raise NeedsAnswer(question("date_order", message, "date_order", orders, cells, how=how))
    _warn_of_stale(superseded, whens, log)
    for record, later in superseded.items():
        where = f"on {later.date}" if later.line is record.line else f"in {later.place[0].lower()}{later.place[1:]}"
        later.previous = record
        record.reject(f"This tube was read again later, {where}.", is_routine=True)
    if superseded:
        log.warn("earlier_readings", "Some tubes were read on several dates. Only the last reading of each was used.")


def _likeliest_whens(records: list[Record], orders: tuple[DateOrder, ...]) -> list[dict[Record, When]]:
    """An order under which more dates can be read is the sheet's. If they tie, there is an entry for each."""
    units = {table: _date_units(table) for table in {record.table for record in records}}
    if not any(depends_on_order(date) for record in records for date in dates_of(record)):
        orders = orders[:1]
    by_order = [{record: _when(record, units[record.table], order) for record in records} for order in orders]
    unreadable = [list(whens.values()).count(None) for whens in by_order]
    return [whens for whens, count in zip(by_order, unreadable, strict=True) if count == min(unreadable)]


def _warn_of_stale(superseded: dict[Record, Record], whens: dict[Record, When], log: ReadingLog) -> None:
    """A tube whose last reading is from a day that other tubes had a later one."""
    days = {record: (int(when.get("date", 0)), when.get("age")) for record, when in whens.items() if when}
    early = {days[record] for record in superseded} - {days[record] for record in superseded.values()}
    for record in whens:
        if record not in superseded and _was_read(record) and days.get(record) in early:
            log.warn("reading_stale", f"{record.place} was not read again when other tubes were. It was used.")


def _was_read(record: Record) -> bool:
    return bool(record.lost or record.all_of("remarks") or not record.values.keys().isdisjoint(TUBE_READINGS))


def _share_starting_levels(readings: list[Record]) -> None:
    """The aqueous and oil levels are often written only with one of a tube's readings."""
    for name in STARTING_LEVELS:
        level = next((record.values[name] for record in readings if name in record.values), None)
        if level is None:
            continue
        for record in readings:
            if name not in record.lost:
                level = record.values.setdefault(name, level)


def _date_units(table: Table) -> dict[str, str]:
    """What a bare number counts in each column of dates, by its key."""
    return {key_of(each): each.match.unit or plain(each.heading) for each in table.holders("date") if each.match}


def _when(record: Record, units: dict[str, str], order: DateOrder) -> When:
    when: dict[str, float] = {}
    for key, unit in (("", ""), *units.items()) if record.date else units.items():
        if (value := record.values.get(key) if key else record.date) is not None:
            if (moment := read_moment(value, order, unit)) is None:
                return None
            when[moment.kind] = moment.days
    return when


def _superseded(tubes: list[list[Record]], whens: dict[Record, When]) -> dict[Record, Record]:
    """Each earlier reading, from the earliest on, with the last one of its tube."""
    superseded: dict[Record, Record] = {}
    for readings in tubes:
        known = [whens[each] or {} for each in readings]
        shared = set(known[0]).intersection(*known)
        kinds = [kind for kind in ("date", "age", "clock") if kind in shared]
        if not kinds:
            odd = next((each for each in readings if whens[each] is None), readings[-1])
            raise InvalidInput(
                f"{odd.place}: {', '.join(repr(str(date)[:40]) for date in dates_of(odd))} is not a date in the order "
                "of the others. Write it as 2026-01-31."
            )
        timed = list(zip(map(itemgetter(*kinds), known), readings, strict=True))
        latest, last = max(timed, key=itemgetter(0))
        for time, each in sorted(timed, key=itemgetter(0)):
            if time < latest:
                superseded[each] = last
    return superseded
