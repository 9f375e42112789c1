"""From a scan's records to its tubes, with a warning where they do not run as a scan's do."""

import math
from itertools import pairwise
from statistics import fmean

from pydantic import ValidationError

from service.datasets.schemas import PreviousReading, Tube
from service.importing.observations import validated
from service.importing.vocabularies import INTERFACES, STARTING_LEVELS, TUBE_READINGS
from service.sheets.reading_log import ReadingLog
from service.sheets.records import Record

# A salinity this many times off its neighbours is more likely a slip than a step.
OUT_OF_ORDER_FACTOR, LAST_STEP_FACTOR, FIRST_STEP_FACTOR = 3.0, 5.0, 50.0
_OF_A_TUBE, _OF_A_PREVIOUS_READING = set(Tube.model_fields), set(PreviousReading.model_fields)
_SPARE = set(TUBE_READINGS) - set(INTERFACES)
_ORDER_WITH_SALINITY = {"I": 0, "III": 1, "II": 2}


def to_tube(record: Record) -> Tube | None:
    if record.problem:
        return None
    # A blank interface means that a phase is absent, so one that could not be read must not pass for blank.
    if record.lost and record.lost.keys() & INTERFACES and "winsor_type" not in record.values:
        for name in record.values.keys() & {*INTERFACES, *STARTING_LEVELS}:
            record.lose(name, "Another level of this tube could not be read.")
    if not record.lost and record.values.keys().isdisjoint(TUBE_READINGS):
        is_only_planned = "salinity" in record.values and not record.values.keys() & STARTING_LEVELS
        why = "It has no ratio, phase volume, interface level, Winsor type or tension."
        record.reject(why, is_routine=is_only_planned)
    values = {name: value for name, value in record.values.items() if name in _OF_A_TUBE}
    if label := record.values.get("tube"):
        values["label"] = " ".join(label.replace("\0", " ").split())[:60].strip() or None
    values["previous_reading"] = _previous_reading(record.previous) if record.previous else None
    return validated(Tube, values, record, spare=_SPARE)


def _previous_reading(record: Record) -> PreviousReading | None:
    """It is not fitted, so a fault in it costs the tube nothing."""
    values = {name: value for name, value in record.values.items() if name in _OF_A_PREVIOUS_READING}
    try:
        return PreviousReading.model_validate(values) if values else None
    except ValidationError:
        return None


def set_aside_unlabelled_mean(records: list[Record]) -> None:
    """A last row that is the mean or the sum of those above in every column."""
    *above, last = records
    names = [name for name in ("salinity", *TUBE_READINGS) if isinstance(last.values.get(name), float)]
    columns = {name: [each.values[name] for each in above if name in each.values] for name in names}
    if len(names) < 2 or any(len(column) < 3 for column in columns.values()):
        return
    for summary in (fmean, sum):
        if all(math.isclose(summary(columns[name]), last.values[name], rel_tol=0.005) for name in names):
            last.reject("It is the mean or the total of the rows above it.")


def check_trends(tubes: list[Tube], scan: str, log: ReadingLog) -> None:
    """Salt drives surfactant from the brine to the oil."""
    ordered = sorted(tubes, key=lambda tube: tube.salinity)
    oil = [tube.oil_ratio for tube in ordered if tube.oil_ratio is not None]
    water = [tube.water_ratio for tube in ordered if tube.water_ratio is not None]
    falls = len(oil) > 2 and all(a > b for a, b in pairwise(oil))
    rises = len(water) > 2 and all(a < b for a, b in pairwise(water))
    if falls or rises:
        trend = "the oil ratio falls" if falls else "the water ratio rises"
        log.warn("trend_reversed", f"In {scan}, {trend} with salinity. Check that the columns are not swapped.")
    types = [_ORDER_WITH_SALINITY[tube.winsor_type] for tube in ordered if tube.winsor_type in _ORDER_WITH_SALINITY]
    if types != sorted(types):
        message = f"In {scan}, the types do not run I, III, II with salinity. Check that they are Winsor's."
        log.warn("trend_reversed", message)
    if any(a.salinity == b.salinity for a, b in pairwise(ordered)):
        message = f"In {scan}, some tubes have the same salinity. They were kept as replicates of one scan."
        log.warn("salinity_repeated", message)


def check_sequence(records: list[Record], log: ReadingLog) -> None:
    """A slipped decimal mark leaves one salinity far from those written beside it."""
    salty = [record for record in records if record.values["salinity"] > 0]
    values = [record.values["salinity"] for record in salty]
    if len(values) < 3:
        return
    # Only a value beside a large step can be far from its neighbours.
    steps = [
        k for k, (a, b) in enumerate(pairwise(values)) if not a / OUT_OF_ORDER_FACTOR <= b <= a * OUT_OF_ORDER_FACTOR
    ]
    for k in sorted({*steps, *(k + 1 for k in steps)}):
        value = values[k]
        before = values[max(k - 2, 0) : k]
        after = values[k + 1 : k + 3]
        around = before + after
        beside = before[-1:] + after[:1]
        if not _is_in_order(around) or max(beside) > FIRST_STEP_FACTOR * min(beside):
            continue
        is_in_place = _is_in_order([*before, value, *after])
        high, low = (LAST_STEP_FACTOR, FIRST_STEP_FACTOR) if is_in_place else (OUT_OF_ORDER_FACTOR, OUT_OF_ORDER_FACTOR)
        if value > high * max(around) or value < min(beside) / low:
            message = f"{salty[k].place}: the salinity {value:g} is far out of sequence. It was used; check it."
            log.warn("salinity_out_of_sequence", message)


def _is_in_order(values: list[float]) -> bool:
    return values in (sorted(values), sorted(values, reverse=True))
