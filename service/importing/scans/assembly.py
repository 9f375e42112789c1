"""From a file's tables to one scan, or to a campaign of several."""

from dataclasses import replace
from typing import Any, TypeVar

from pydantic import ValidationError

from service.datasets.schemas import MAX_SCANS, CampaignData, CampaignScan, ScanConditions, ScanData, Tube
from service.datasets.settling import settling_notices
from service.errors import check_limit
from service.importing.observations import no_row_can_be_used
from service.importing.options import PreviewOptions
from service.importing.panels.values import salt_in
from service.importing.salinity import converted, in_one_unit
from service.importing.scans.alkali import alkali_of, fixed_salinity
from service.importing.scans.formulation import StatedFormulation, stated_formulation
from service.importing.scans.grouping import UNREAD, Group, join_and_part, split_table
from service.importing.scans.last_readings import keep_last_readings
from service.importing.scans.pipettes import settle_pipettes
from service.importing.scans.rows import read_rows
from service.importing.scans.tubes import check_sequence, check_trends, set_aside_unlabelled_mean, to_tube
from service.importing.text.recipe import DOSE
from service.importing.text.remarks import set_aside_remarked, take_footnotes_as_remarks, warn_of_remarks
from service.importing.text.stated import IN_THE_ROOM
from service.importing.titles import read_titles
from service.sheets.meanings import Meanings
from service.sheets.reading_log import NeedsAnswer, ReadingLog, question
from service.sheets.records import account_for, usable
from service.sheets.tables.table import Table
from service.wording.terms import fields_in_words

ROOM_TEMPERATURE_C, WARMEST_ROOM_C = 22.0, 30.0
Scan = TypeVar("Scan", ScanData, CampaignScan)


def read_scans(
    tables: list[Table], meanings: Meanings, options: PreviewOptions, log: ReadingLog
) -> tuple[ScanData | CampaignData, StatedFormulation | None]:
    records, groups = [], []
    for table in tables:
        take_footnotes_as_remarks(table, log)
    for table, titles in zip(tables, read_titles(tables, meanings, log, is_scan=True), strict=True):
        of_table = read_rows(table, titles, meanings, options, log)
        records += of_table
        groups += split_table(table, of_table, titles, log)
        check_limit(len(groups), MAX_SCANS, "scans")
    unit = in_one_unit(records, "salinity")
    groups = _as_one(groups) if options.one_scan and groups else join_and_part(groups, log)
    check_limit(len(groups), MAX_SCANS, "scans")
    scans, stated = [], []
    for group, name in zip(groups, _names(groups), strict=True):
        keep_last_readings(group.records, options.date_order, log)
        set_aside_unlabelled_mean(group.records)
        if not options.keep_remarked:
            set_aside_remarked(group.records)
        settle_pipettes(usable(group.records), group.conditions, options, log)
        if tubes := [tube for record in group.records if (tube := to_tube(record))]:
            called = repr(name) if len(groups) > 1 else "the scan"
            check_trends(tubes, called, log)
            for notice in settling_notices(tubes, called):
                log.warn_in_a_run(notice.code, "", called, notice.message)
            check_sequence(usable(group.records), log)
            conditions = _conditions(group, unit, options, log)
            scans.append(_holding(tubes, CampaignScan(name=name, observations=tubes[:1], **conditions)))
            stated.append(group.conditions | conditions)
    if not scans:
        raise no_row_can_be_used(tables, records)
    warn_of_remarks(records, log)
    account_for(records, log)
    formulation = stated_formulation(stated, unit)
    if len(scans) == 1 and options.type == "salinity_scan":
        conditions = {name: getattr(scans[0], name) for name in ScanConditions.model_fields}
        scan = ScanData(type="salinity_scan", salinity_unit=unit, observations=scans[0].observations[:1], **conditions)
        return _holding(scans[0].observations, scan), formulation
    if options.type != "campaign":
        message = f"The file holds {len(scans)} scans, which were kept apart as a campaign."
        if _difference(groups):
            log.warn("several_scans", message)
        else:
            choices = {"false": "Separate scans", "true": "One scan"}
            log.ask(question("several_scans", message, "one_scan", choices, how="Set one_scan if they are one."))
    return CampaignData(type="campaign", salinity_unit=unit, scans=scans), formulation


def _holding(tubes: list[Tube], scan: Scan) -> Scan:
    """The tubes have been checked, and would be again if the scan were made with them all."""
    return scan.model_copy(update={"observations": tubes})


def _difference(groups: list[Group]) -> str | None:
    """A condition in which they differ."""
    conditions: dict[str, Any] = {}
    stated = (pair for group in groups for pair in group.conditions.items())
    return next((name for name, value in stated if conditions.setdefault(name, value) != value), None)


def _as_one(groups: list[Group]) -> list[Group]:
    if name := _difference(groups):
        message = f"The scans differ in {fields_in_words(name)}, so they cannot be one."
        how = "Leave one_scan out."
        raise NeedsAnswer(question("scans_unclear", message, "one_scan", {"false": "Separate scans"}, how=how))
    conditions = {name: value for group in groups for name, value in group.conditions.items()}
    return [replace(groups[0], records=[record for group in groups for record in group.records], conditions=conditions)]


def _names(groups: list[Group]) -> list[str]:
    """From a scan's column, its title or its worksheet."""
    sheets = [group.sheet for group in groups]
    names: dict[str, str] = {}
    for number, group in enumerate(groups, start=1):
        is_own_sheet = len(set(sheets)) > 1 and sheets.count(group.sheet) == 1
        base = ", ".join(group.labels) or (group.sheet if is_own_sheet else group.titles.name) or f"Scan {number}"
        base = " ".join(base.replace("\0", " ").split())[:120] or f"Scan {number}"
        places = [place[:60] for place in (group.titles.name, group.sheet) if place and place != base]
        choices = [base, *(f"{base} ({place})" for place in places), *(f"{base} ({k})" for k in range(2, number + 2))]
        name = next(each for each in choices if each.casefold() not in names)
        names[name.casefold()] = name
    return list(names.values())


def _stability_limit(group: Group, unit: Any, log: ReadingLog) -> float | None:
    """From any of the scan's rows, or else its title."""
    name = "aqueous_stability_salinity"
    stated = {(record.values[name], record.units[name]) for record in group.records if name in record.values}
    is_labelled = not stated and name in group.conditions
    if is_labelled:
        stated = {group.conditions[name]}
    if len(stated) > 1:
        log.warn(
            "condition_not_read", f"The scan at {group.records[0].place} has several stability limits. None was used."
        )
    if len(stated) != 1:
        return None
    limit, own_unit = stated.pop()
    celsius = group.conditions.get("stability_temperature_c")
    if is_labelled and celsius and abs(celsius - group.conditions.get("temperature_c", celsius)) > 1.0:
        message = (
            f"The stability limit was measured at {celsius:.4g} °C, and is taken to hold at the scan's temperature."
        )
        log.warn("condition_assumed", message, "assumption")
    # A limit that is in the scanned salt is over the same brine as the tubes.
    salt = group.conditions.get("stability_salt") if is_labelled else None
    is_of_scanned = salt and salt == salt_in(group.records[0].table.holders("salinity")[0].heading)
    return converted(limit, own_unit, unit) + (fixed_salinity(usable(group.records), unit) if is_of_scanned else 0.0)


def _conditions(group: Group, unit: Any, options: PreviewOptions, log: ReadingLog) -> dict[str, Any]:
    stated = dict(group.conditions)
    if options.temperature_c is not None and not isinstance(group.records[0].values.get("temperature"), float):
        stated["temperature_c"] = options.temperature_c
    if IN_THE_ROOM in stated and "temperature_c" not in stated:
        stated["temperature_c"] = ROOM_TEMPERATURE_C
        finding = f"Room temperature was taken to be {ROOM_TEMPERATURE_C:g} °C."
        log.ask(question("temperature_assumed", finding, "temperature_c", how="Set temperature_c if it was another."))
    elif IN_THE_ROOM in stated and options.temperature_c is None and stated["temperature_c"] > WARMEST_ROOM_C:
        message = f"The sheet speaks of room temperature too, but {stated['temperature_c']:g} °C was used."
        log.warn("note_not_applied", message)
    for name, word in group.conditions.items():
        if name.startswith(UNREAD) and (field := name.removeprefix(UNREAD)) not in stated:
            finding = f"{group.records[0].place} and its scan have {word[:60]!r} for their {fields_in_words(field)}."
            if field == "temperature_c":
                log.ask(question("condition_not_read", finding, field, how="Set temperature_c, or write a number."))
            else:
                log.warn("condition_not_read", f"{finding} Write a number.")
    for name in stated.keys() & group.titles.conditions.keys():
        if stated[name] != group.titles.conditions[name]:
            in_title = group.titles.conditions[name]
            message = f"A title gives the {fields_in_words(name)} as {in_title}, but {stated[name]} was used."
            log.warn("title_overridden", message)
    conditions = {name: value for name, value in stated.items() if name in ScanConditions.model_fields}
    doses = {name.removeprefix(DOSE): value for name, value in stated.items() if name.startswith(DOSE)}
    conditions["wt_pct"] = doses or None
    if (oil := stated.get("oil_volume_ml")) and (aqueous := stated.get("aqueous_volume_ml")):
        conditions.setdefault("oil_fraction", oil / (oil + aqueous))
    elif oil and "oil_fraction" not in stated and "oil_level_ml" not in group.records[0].values:
        log.warn("note_not_applied", f"The tubes hold {oil:g} mL of oil, but nothing says how much aqueous solution.")
    if "brine_name" in stated and not stated.get("brine"):
        message = f"The brine {stated['brine_name']!r} has no ion analysis on the sheet, so it counts as NaCl."
        log.warn("note_not_applied", message)
    conditions["alkali"] = alkali_of(usable(group.records), unit)
    conditions["aqueous_stability_salinity"] = _stability_limit(group, unit, log)
    try:
        ScanConditions.model_validate(conditions)
    except ValidationError as error:
        for fault in error.errors():
            name = str(fault["loc"][0])
            message = f"The {fields_in_words(name)} was left out, as it cannot be {fault['input']!r}: {fault['msg']}."
            log.warn("condition_not_read", message)
            conditions.pop(name, None)
    return conditions
