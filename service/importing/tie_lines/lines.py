"""From a table's records to tie lines, with checks that they can be what they were taken for."""

from dataclasses import replace
from typing import Any, TypeAlias, get_args

import numpy as np

from service.datasets.schemas import LIQUID_SUM_TOLERANCE, MeasuredTieLine, TieLineData
from service.importing.conditions import carry_down_blocks, refuse_unread_column
from service.importing.observations import no_row_can_be_used, records_of, validated
from service.importing.options import PreviewOptions
from service.importing.systems import one_system
from service.importing.text.remarks import set_aside_remarked
from service.importing.text.stated import IN_THE_ROOM
from service.importing.tie_lines.bare_names import with_bare_blocks
from service.importing.tie_lines.headings import says_percent
from service.importing.tie_lines.layout import Layout, components_in, is_binodal_of, settle_layout, which_components
from service.importing.tie_lines.marks import read_marked_liquids
from service.importing.titles import Titles, read_titles
from service.quantities import Basis
from service.schema import as_typed
from service.sheets.meanings import Meanings
from service.sheets.reading_log import NeedsAnswer, ReadingLog, question
from service.sheets.records import Record, account_for
from service.sheets.sheet import which_table
from service.sheets.tables.table import Table

Fractions: TypeAlias = list[float | None]

ZERO_CELSIUS_K = 273.15
# How far a feed may lie from the line between its liquids, in any fraction, before it is warned of.
FEED_OFF_LINE = 0.05


def read_tie_lines(tables: list[Table], meanings: Meanings, options: PreviewOptions, log: ReadingLog) -> TieLineData:
    for table in tables:
        read_marked_liquids(table, meanings.vocabulary, log)
    tables = with_bare_blocks(tables, meanings, log)
    all_titles = read_titles(_with_own_title(tables), meanings, log)
    system = one_system(tables, all_titles, options, log, components_in, is_binodal_of)
    if options.temperature_c is None:
        _share_temperature(system.parts, all_titles[0], log)
    records = []
    lines = []
    layouts: list[Layout] = []
    for table, titles in system.parts:
        layout = settle_layout(table, titles.text, system.components, options, log)
        if layouts:
            layout = layout.in_order_of(layouts[0])
        layouts.append(layout)
        if (layout.components, layout.basis) != (layouts[0].components, layouts[0].basis):
            raise which_table(tables, "The file's tables differ in their components or their basis.")
        fractions = (field for field in table.fields if "." in field)
        own = records_of(table, meanings, {*fractions, *MeasuredTieLine.model_fields, "temperature"}, options, log)
        usable = [record for record in own if not record.problem]
        _fill_conditions(table, own, titles, options, log)
        _scale_percentages(usable, layout, titles.text, log)
        _check_sums(usable, layout)
        if not options.keep_remarked:
            set_aside_remarked(usable)
        lines += [line for record in usable if (line := _tie_line(record, layout, log))]
        records += own
    if not lines:
        raise no_row_can_be_used(tables, records)
    if layouts[0].basis is None:
        message = "Nothing says whether the fractions are by mole, mass or volume. They were read as mole fractions."
        log.ask(question("basis_assumed", message, "basis", get_args(Basis)))
    account_for(records, log)
    layout = layouts[0]
    log.systems[(options.system or 1) - 1].components = layout.components
    return TieLineData(
        type="tie_lines",
        components=layout.components,
        basis=layout.basis or "mole",
        observations=lines,
        solvent=_solvent(layouts, [line for line in lines if not line.cloud_point]),
    )


def _solvent(layouts: list[Layout], lines: list[MeasuredTieLine]) -> str | None:
    """The component that the liquid headed "extract" holds most of, beyond what the other liquid does."""
    layout = layouts[0]
    if not lines or any(each.liquids not in ([], layout.liquids) for each in layouts):
        return None
    is_extract = [phase.startswith(("extract", "solvent")) for phase in layout.liquids]
    if sorted(is_extract) != [False, True] or not all(len(line.whole_liquids) == 2 for line in lines):
        return None
    extract = is_extract.index(True)
    liquids = np.array([line.liquids for line in lines]).sum(axis=0)
    return layout.components[int((liquids[extract] - liquids[1 - extract]).argmax())]


def _with_own_title(tables: list[Table]) -> list[Table]:
    """A "Cloud points" that joined the first heading is still that table's title, and what is above it the file's."""
    first, *others = tables
    if others and others[0].titles and len(first.heading) > 1 and len(first.heading[0].distinct) == 1:
        return [replace(first, titles=[*first.titles, first.heading[0]]), *others]
    return tables


def _share_temperature(parts: list[tuple[Table, Titles]], first: Titles, log: ReadingLog) -> None:
    """The one at the head of the file holds for its system's other tables, unless one of them states another."""
    celsius = first.conditions.get("temperature_c")
    stated = {titles.conditions.get("temperature_c", celsius) for _, titles in parts}
    if celsius is None or len(stated) > 1 or not any(titles is first for _, titles in parts):
        return
    for table, titles in parts:
        if not {"temperature", "temperature_c", IN_THE_ROOM} & {*table.fields, *titles.conditions, *titles.conflicts}:
            titles.conditions["temperature_c"] = celsius
            log.warn("condition_assumed", f"The first title's {celsius:g} °C was taken for a table that states none.")


def _fill_conditions(
    table: Table, records: list[Record], titles: Titles, options: PreviewOptions, log: ReadingLog
) -> None:
    for name in table.fields & {"temperature", "salt_wt_pct"}:
        carry_down_blocks(records, name, log)
        is_stated = any(name in record.cells for record in records)
        for record in records:
            if is_stated and name not in record.values:
                record.reject(record.lost.get(name, f"Its {name} is blank, and no default stands in for it."))
    if any("temperature" in record.cells for record in records):
        return
    refuse_unread_column(table, "temperature_c", "temperature")
    celsius = titles.conditions.get("temperature_c") if options.temperature_c is None else options.temperature_c
    if celsius is not None:
        for record in records:
            record.values["temperature"] = round(celsius + ZERO_CELSIUS_K, 10)
    elif "temperature_c" in titles.conflicts:
        message = "The text around the table gives several temperatures."
        how = "Set temperature_c, or add a column."
        raise NeedsAnswer(question("condition_not_read", message, "temperature_c", how=how))


def _fractions(record: Record, layout: Layout, phase: str) -> Fractions:
    return [record.values.get(field) if field else None for field in layout.fields.get(phase, [])]


def _scale_percentages(records: list[Record], layout: Layout, title: str, log: ReadingLog) -> None:
    """Fractions that are mostly over 1 are percentages, and so are those of a table whose title says so."""
    keys = [field for fields in layout.fields.values() for field in fields if field]
    unscaled = [
        (each, key) for each in records for key in keys if key in each.values and not _is_scaled(each.units[key])
    ]
    are_large = 2 * len({record for record, key in unscaled if record.values[key] > 1.5}) > len(records)
    is_titled = says_percent(title) and not _sum_to_one(records, layout)
    if not (unscaled and (are_large or is_titled)):
        return
    if layout.basis is None:
        message = "The values seem to be percentages, and nothing says whether by mole, mass or volume."
        how = "Set basis."
        raise NeedsAnswer(question("basis_unclear", message, "basis", get_args(Basis), how=how))
    for record, key in unscaled:
        record.values[key] = as_typed(record.values[key] / 100)
    reason = "The fractions are over 1" if are_large else "The title speaks of percent"
    log.warn("percentages_assumed", f"{reason}, so the values were read as percentages.")


def _is_scaled(unit: str) -> bool:
    return "%" in unit or "×" in unit


def _sum_to_one(records: list[Record], layout: Layout) -> bool:
    """Whether some liquid is given in full, in fractions."""
    liquids = (_fractions(record, layout, phase) for record in records for phase in layout.fields)
    return any(None not in row and abs(sum(filter(None, row)) - 1.0) <= LIQUID_SUM_TOLERANCE for row in liquids)


def _check_sums(records: list[Record], layout: Layout) -> None:
    for phase in layout.fields:
        rows = {record: _fractions(record, layout, phase) for record in records}
        totals = {record: sum(filter(None, row)) for record, row in rows.items() if any(row)}
        wrong = {
            record: total
            for record, total in totals.items()
            if total > 1 + LIQUID_SUM_TOLERANCE or (None not in rows[record] and total < 1 - LIQUID_SUM_TOLERANCE)
        }
        for record, total in wrong.items():
            why = f"The fractions of {phase} sum to {total:.4g}, not to 1."
            if 2 * len(wrong) <= len(totals):
                record.reject(why)
            elif total < 1.0:
                raise which_components(f"{record.place}: {why} A component may be left to be found by difference.")
            else:
                message = f"{record.place}: {why} A column was misread: map it in columns."
                raise NeedsAnswer(question("fractions_do_not_sum", message, "columns", cells=record.line.distinct))


def _by_difference(fractions: Fractions) -> Fractions:
    if fractions.count(None) != 1:
        return fractions
    rest = max(round(1.0 - sum(filter(None, fractions)), 12), 0.0)
    return [rest if each is None else each for each in fractions]


def _tie_line(record: Record, layout: Layout, log: ReadingLog) -> MeasuredTieLine | None:
    phases = {phase: _fractions(record, layout, phase) for phase in layout.fields}
    phases = {phase: row for phase, row in phases.items() if any(each is not None for each in row)}
    if not phases and not record.lost:
        record.reject("It has no composition.", is_routine=True)
    values = {name: value for name, value in record.values.items() if name in MeasuredTieLine.model_fields}
    values["temperature_k"] = record.values.get("temperature")
    whole = {phase: _by_difference(row) for phase, row in phases.items()}
    # In a table of three liquids, a row that leaves one of them blank is a tie line.
    liquids = [whole[phase] for phase in layout.liquids if phase in whole]
    is_unread = any(
        field in record.lost for phase in layout.liquids if phase not in whole for field in layout.fields[phase]
    )
    is_whole = not is_unread and all(None not in row for phase, row in whole.items() if phase != "feed")
    if "feed" in phases and set(layout.liquids) <= {"aqueous_phase", "oil_phase"}:
        # In this form, what was not measured may stay blank.
        values |= phases | {"feed": whole["feed"]}
        completed = ["feed"]
    elif is_whole and (len(liquids) > 1 or "cloud_point" in whole):
        values |= {"feed": whole.get("feed"), "liquids": liquids or None, "cloud_point": whole.get("cloud_point")}
        completed = list(whole)
    elif is_whole and len(liquids) == 1 and "feed" not in layout.fields:
        # Whether its partner went unmeasured or had only begun to form, such a liquid lies on the binodal.
        values["cloud_point"] = liquids[0]
        completed = list(whole)
        log.warn("phases_assumed", "Rows that give only one of the liquids were read as cloud points.")
    else:
        needs = "It needs both liquids in full, or a feed." if layout.liquids else "It needs its composition in full."
        record.reject(" ".join([*record.lost.values(), needs]))
        return None
    for phase in completed:
        if whole[phase] != phases[phase] and not record.problem:
            name = layout.components[phases[phase].index(None)]
            log.warn("found_by_difference", f"Where {name!r} has no value, it was found by difference.")
    line = validated(MeasuredTieLine, values, record, spare=["oil_phase_fraction"])
    if line and line.feed and not _lies_between(line.feed, line.liquids or [line.aqueous_phase, line.oil_phase]):
        log.warn("feed_off_line", f"{record.place}: the feed does not lie between the two liquids.")
    return line


def _lies_between(feed: list[float], liquids: list[Any]) -> bool:
    if len(liquids) > 2 or any(liquid is None or None in liquid for liquid in liquids):
        return True
    first, second = np.array(liquids)
    along = second - first
    share = np.clip((feed - first) @ along / max(along @ along, 1e-12), 0.0, 1.0)
    return bool(np.abs(first + share * along - feed).max() <= FEED_OFF_LINE)
