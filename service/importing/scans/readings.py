"""Settle what a tube's ratios, type and phase volumes say, with checks that each column is what it was taken for."""

from statistics import median

from models.microemulsion.phases import PHASE_NAMES
from service.errors import InvalidInput
from service.importing.text.remarks import phase_count, winsor_type
from service.importing.vocabularies import RATIOS
from service.sheets.numbers import is_blank
from service.sheets.reading_log import NeedsAnswer, ReadingLog, column_question
from service.sheets.records import Record, grouped
from service.sheets.tables.table import Table
from service.sheets.vocabulary import plain
from service.wording.terms import in_words, listed

VOLUME_SUM_TOLERANCE = 0.05
LARGEST_USUAL_RATIO = 1000.0


def settle_readings(table: Table, records: list[Record], log: ReadingLog) -> None:
    _check_ratios(table, records, log)
    _settle_types(table, records)
    _name_layers(table, records, log)
    if table.fields.intersection(PHASE_NAMES):
        _settle_volumes(table, records)


def _settle_types(table: Table, records: list[Record]) -> None:
    """Two phases are Type I below the three-phase tubes, and Type II above them."""
    texts = {
        record: text for record in records if (text := record.values.pop("winsor_type", "")) and not is_blank(text)
    }
    counts = {text: phase_count(text) for text in set(texts.values())}
    if _are_bare_counts(table, texts):
        counts |= {text: int(text) for text in counts if text in ("1", "2", "3")}
    types = {text: {1: "IV", 3: "III"}.get(count) if count else winsor_type(text) for text, count in counts.items()}
    for record, text in texts.items():
        if types[text]:
            record.values["winsor_type"] = types[text]
        elif not counts[text]:
            record.lose("winsor_type", f"{text[:60]!r} is not a Winsor type.")
    if 2 not in counts.values():
        return
    for of_scan in grouped(texts, _name_and_conditions).values():
        middle = [each.values["salinity"] for each in of_scan if each.values.get("winsor_type") == "III"]
        for record in (each for each in of_scan if counts[texts[each]] == 2):
            if middle and not min(middle) <= record.values["salinity"] <= max(middle):
                record.values["winsor_type"] = "I" if record.values["salinity"] < min(middle) else "II"
            else:
                record.lose(
                    "winsor_type", "It has two phases, and no three-phase tube shows whether it is Type I or II."
                )


def _are_bare_counts(table: Table, texts: dict[Record, str]) -> bool:
    """By the heading, or because a 2 comes before a 3, as Type II does not."""
    headings = " ".join(plain(column.heading) for column in table.holders("winsor_type"))
    if "phases" in headings or "count" in headings:
        return True
    scans = grouped(texts, _name_and_conditions).values() if "2" in texts.values() and "type" not in headings else ()
    runs = ("".join(texts[each] for each in sorted(scan, key=lambda each: each.values["salinity"])) for scan in scans)
    return any("23" in run and not run.startswith("1") for run in runs)


def _name_layers(table: Table, records: list[Record], log: ReadingLog) -> None:
    """With no middle layer, the lower one is the microemulsion in Type I, and the upper one in Type II."""
    headings = " ".join(plain(column.heading) for column in table.columns if column.field in PHASE_NAMES)
    if "upper" not in headings or "lower" not in headings:
        return
    for of_scan in grouped(records, _name_and_conditions).values():
        middle = [record.values["salinity"] for record in of_scan if record.values.get("microemulsion")]
        window = (min(middle), max(middle)) if middle else None
        for record in of_scan:
            has_two = record.values.get("excess_oil") and record.values.get("excess_brine")
            if has_two and not record.values.get("microemulsion") and "microemulsion" not in record.lost:
                _name_two_layers(record, window, log)


def _name_and_conditions(record: Record) -> tuple[object, ...]:
    conditions = [record.values.get(name) for name in ("temperature", "oil", "eacn", "oil_fraction")]
    return (*record.all_of("scan"), *record.all_of("dose"), *conditions)


def _name_two_layers(record: Record, window: tuple[float, float] | None, log: ReadingLog) -> None:
    kind = record.values.get("winsor_type")
    salinity = record.values["salinity"]
    if kind is None and window and not window[0] <= salinity <= window[1]:
        kind = "I" if salinity < window[0] else "II"
        message = (
            "In a tube with two layers and no type, the microemulsion was taken to be the lower one below the "
            "three-phase salinities, and the upper one above them."
        )
        log.warn("layers_assumed", message)
    if layer := {"I": "excess_brine", "II": "excess_oil"}.get(kind or ""):
        record.values["microemulsion"] = record.values[layer]
        record.values[layer] = 0.0
        record.units["microemulsion"] = record.units[layer]
    else:
        _lose_volumes(record, "It has two layers, and no type of I or II to show which is the microemulsion.")


def _check_ratios(table: Table, records: list[Record], log: ReadingLog) -> None:
    """σ stands for a ratio in some labs, and for a tension in others."""
    for name in RATIOS:
        values = [record.values[name] for record in records if name in record.values]
        column = next(iter(table.holders(name)), None)
        if not (values and column and column.match) or column.is_mapped:
            continue
        choices = [name, name.replace("ratio", "ift_mn_per_m"), "ignore"]
        is_symbol = "sigma" in plain(column.heading) and not column.match.unit
        if is_symbol and (max(values) < 1.0 or median(values) < 0.1):
            message = f"The column {column.name} is small for a ratio, and may be a tension."
            how = "Map it in columns."
            raise NeedsAnswer(column_question("ratio_or_tension", message, column, choices, how=how))
        if max(values) < 0.5 or max(values) > LARGEST_USUAL_RATIO or min(values) < -2.0:
            message = (
                f"{column.name} runs from {min(values):g} to {max(values):g}, "
                f"which is unusual for the {in_words(name)}."
            )
            log.ask(column_question("ratio_implausible", message, column, choices))


def _settle_volumes(table: Table, records: list[Record]) -> None:
    measured = [record for record in records if record.values.keys() & PHASE_NAMES]
    units = {record.units[name] for record in measured for name in record.values.keys() & PHASE_NAMES}
    # Heights in a straight tube are as good as volumes.
    if units & {"mL", "cm"}:
        if len(units) > 1 or not set(PHASE_NAMES) <= table.fields:
            found = listed([column.name for column in table.columns if column.field in PHASE_NAMES])
            message = (
                f"The table has {found}. Phase volumes in mL, or heights, need all three columns in one unit: "
                "excess oil, microemulsion and excess brine. Say which the others are, or have these ignored."
            )
            raise InvalidInput(message, "columns")
        for record in measured:
            _ml_to_fractions(record)
        return
    wrong = [record for record in measured if not _fills_the_tube(record)]
    if 2 * len(wrong) > len(measured):
        column = next(column for column in table.columns if column.field in PHASE_NAMES)
        message = (
            f"The phase fractions of {wrong[0].place.lower()} sum to {sum(_volumes(wrong[0])):.4g}, not to 1, "
            f"so a column such as {column.name} was misread."
        )
        how = "Map each with its unit in columns."
        choices = [*(f"{column.field}:{unit}" for unit in ("mL", "%", "fraction")), "ignore"]
        raise NeedsAnswer(column_question("fractions_do_not_sum", message, column, choices, how=how))
    for record in wrong:
        _lose_volumes(record, f"The tube's phase fractions sum to {sum(_volumes(record)):.4g}, not to 1.")


def _volumes(record: Record) -> list[float]:
    return [record.values[name] for name in PHASE_NAMES if name in record.values]


def _fills_the_tube(record: Record) -> bool:
    volumes = _volumes(record)
    least = 1.0 - VOLUME_SUM_TOLERANCE if len(volumes) == len(PHASE_NAMES) else 0.0
    return least <= sum(volumes) <= 1.0 + VOLUME_SUM_TOLERANCE


def _ml_to_fractions(record: Record) -> None:
    volumes = _volumes(record)
    if record.lost.keys() & PHASE_NAMES or min(volumes) < 0.0:
        _lose_volumes(record, "Volumes or heights cannot become fractions unless all of the tube's are known.")
    elif not record.values.get("microemulsion"):
        _lose_volumes(record, "The tube has no volume of microemulsion.")
    else:
        record.values |= {name: record.values.get(name, 0.0) / sum(volumes) for name in PHASE_NAMES}


def _lose_volumes(record: Record, why: str) -> None:
    for name in record.values.keys() & PHASE_NAMES:
        record.lose(name, why)
