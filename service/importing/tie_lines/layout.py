"""Which phases and components a tie-line table has, and on what basis."""

import re
from collections import Counter
from typing import NamedTuple

from models.lle.records import MAX_COMPONENTS
from service.errors import InvalidInput
from service.importing.options import PreviewOptions
from service.importing.tie_lines.bare_names import read_bare_names
from service.importing.tie_lines.headings import (
    BASIS_OF_UNIT,
    FRACTIONS,
    ONLY_LIQUID,
    bases_in,
    phase_letter,
)
from service.importing.titles import Titles
from service.quantities import Basis
from service.sheets.reading_log import NeedsAnswer, ReadingLog, column_question, question
from service.sheets.tables.headings import Column
from service.sheets.tables.table import Table
from service.sheets.vocabulary import plain

_NUMBERED_NAME = re.compile(r"([^+\n]{1,80}?) ?\((\d\d?)\)")
# The commas of 1,4-dioxane and N,N-dimethylformamide part no names.
_NAME_IN_A_LIST = re.compile(r"(?:(?<![^\W_])(?:\d{1,2}|[NO])['′]?,(?=\d|[NO]\b)|[^,;])+")
_PROPERTY = re.compile(r"densit|viscosit|refractive|tension|^(?:ρ|η|nd|ph|mass|volume|temperature|total|sum)\b")
_DERIVED = re.compile(r"[dksβ][ _]?\d{0,2}|beta|selectivity.*|separation factor.*|(?:distribution|partition) .*")
_OF_CLOUD_POINTS = re.compile(r"cloud|binodal|turbid|coexistence|solubility curve|titration", re.IGNORECASE)
_LEAD_IN = re.compile(r".*(?:\b(?:for|of|system|mixtures?|data|and)\b|[:;{]|[,.] )", re.IGNORECASE)


class Layout(NamedTuple):
    """`fields` has, for each phase, the field of each component, or None where it has no column."""

    components: list[str]
    fields: dict[str, list[str | None]]
    basis: Basis | None

    @property
    def liquids(self) -> list[str]:
        return [phase for phase in self.fields if phase not in ("feed", "cloud_point")]

    def in_order_of(self, other: "Layout") -> "Layout":
        """Unchanged, unless both have the same components."""
        ours, theirs = ([plain(name) for name in each.components] for each in (self, other))
        if sorted(ours) != sorted(theirs) or len(set(ours)) < len(ours):
            return self
        fields = {phase: [own[ours.index(key)] for key in theirs] for phase, own in self.fields.items()}
        return Layout(other.components, fields, self.basis)


def settle_layout(table: Table, title: str, named: list[str], options: PreviewOptions, log: ReadingLog) -> Layout:
    """`title` is the text around the table, and `named` are the components that its columns name."""
    _read_microemulsion(table)
    _read_double_subscripts(table)
    _part_unnamed_liquids(table, log)
    stated = _names_listed(options.components) if options.components else named or _names_in(title)
    stated = read_bare_names(table, stated, title)
    _leave_out_strays(table)
    _read_cloud_points(table, title, log)
    # Last, since a w says "by mass" only once it is known to name no phase.
    basis = _basis(table, title, options, log)
    columns = _fraction_columns(table)
    phases = list(dict.fromkeys(map(_phase, columns)))
    _check_phases(table, phases, log)
    feed_first = sorted(columns, key=lambda column: _phase(column) != "feed")
    keys = list({plain(_component(column)): None for column in feed_first})
    spelt = {plain(_component(column)): _component(column) for column in reversed(feed_first)}
    if all(key.isdigit() for key in keys):
        count = max(len(stated), *map(int, keys))
        if stated and count > len(stated):
            raise which_components(f"The table has a component {count}, but only {len(stated)} are named.")
        keys = [str(k + 1) for k in range(min(count, MAX_COMPONENTS + 1))]
        names = stated or [f"component {key}" for key in keys]
        if not stated:
            message = "The components are numbered, and no title names them."
            how = "Set components."
            log.ask(question("components_unnamed", message, "components", how=how))
    elif set(keys) <= set(map(plain, stated)) and (options.components or len(stated) > len(keys)):
        keys = list(map(plain, stated))
        names = stated
    elif options.components:
        raise which_components(f"components must include those of the headings: {', '.join(spelt.values())}.")
    else:
        names = [spelt[key] for key in keys]
    if not 2 <= len(names) <= MAX_COMPONENTS or not all(0 < len(name) <= 200 and "\0" not in name for name in names):
        raise which_components(f"Tie lines need from 2 to {MAX_COMPONENTS} named components.")
    held = {(_phase(column), plain(_component(column))): column.field for column in columns}
    return Layout(names, {phase: [held.get((phase, key)) for key in keys] for phase in phases}, basis)


def components_in(table: Table, titles: Titles) -> list[str]:
    """As far as they show before the table is read."""
    in_headings = dict.fromkeys(_component(column) for column in _fraction_columns(table))
    return _names_in(titles.text) or [name for name in in_headings if not name.isdigit()]


def is_binodal_of(part: tuple[Table, Titles], other: tuple[Table, Titles]) -> bool:
    """Whether the first has one liquid a row and the other several, of the same components in the same conditions."""

    def phase_count(table: Table) -> int:
        return len(set(map(_phase, _fraction_columns(table))))

    def components(table: Table, titles: Titles) -> set[str]:
        return set(map(plain, components_in(table, titles)))

    def conditions(titles: Titles) -> dict[str, object]:
        return {name: value for name, value in titles.conditions.items() if name != "temperature_c"}

    (table, titles), (other_table, other_titles) = part, other
    names = components(table, titles)
    is_alike = names == components(other_table, other_titles) and conditions(titles) == conditions(other_titles)
    return bool(names) and is_alike and phase_count(table) == 1 < phase_count(other_table)


def which_components(why: str) -> NeedsAnswer:
    message = f'{why} Name them all in components, such as "water + ethanol + hexane".'
    return NeedsAnswer(question("components_unclear", message, "components"))


def _fraction_columns(table: Table) -> list[Column]:
    return [column for column in table.columns if "." in (column.field or "")]


def _phase(column: Column) -> str:
    return (column.field or "").partition(".")[0]


def _component(column: Column) -> str:
    return (column.field or "").partition(".")[2]


def _names_listed(text: str) -> list[str]:
    return [name.strip() for name in (text.split("+") if "+" in text else _NAME_IN_A_LIST.findall(text))]


def _names_in(title: str) -> list[str]:
    """From "heptane (1) + toluene (2) + sulfolane (3)"."""
    found = [(int(number), _bare_name(name)) for name, number in _NUMBERED_NAME.findall(title[:2000])]
    names = {number: name.casefold() for number, name in found}
    is_one_system = len({(number, name.casefold()) for number, name in found}) == len(names)
    if not is_one_system or sorted(names) != list(range(1, len(names) + 1)) or len(names) < 2:
        return []
    return [names[number] for number in sorted(names)]


def _bare_name(text: str) -> str:
    """Without the words and the bracket that open the title. The brackets of "[bmim][PF6]" are its own."""
    name = _LEAD_IN.sub("", text).strip(" -–/,\xa0")
    for opening, closing in ("[]", "()"):
        if name.count(opening) > name.count(closing):
            name = name.removeprefix(opening).strip()
    return name


def _part_unnamed_liquids(table: Table, log: ReadingLog) -> None:
    """x1, x2, x1, x2: the same headings twice over, with no phase that is known above them."""
    columns = [each for each in _fraction_columns(table) if phase_letter(each.cells[-1].text if each.cells else "")]
    fields = [column.field for column in columns]
    half = len(columns) // 2
    if not half or fields[:half] != fields[half:] or len(set(map(_phase, columns))) > 1:
        return
    for k, column in enumerate(columns):
        _rename(column, f"liquid_{1 + k // half}", _component(column))
    log.warn("phases_assumed", "The same headings come twice. Each set was read as one of the two liquids.")


def _read_microemulsion(table: Table) -> None:
    """It is the aqueous liquid, unless there is excess brine beside it."""
    columns = _fraction_columns(table)
    if "aqueous_phase" not in map(_phase, columns):
        for column in columns:
            if _phase(column) == "microemulsion":
                _rename(column, "aqueous_phase", _component(column))


def _read_cloud_points(table: Table, title: str, log: ReadingLog) -> None:
    """One composition a row. Unless the text says so, a column that was not understood may be a second liquid."""
    columns = _fraction_columns(table)
    if len(set(map(_phase, columns))) != 1 or _phase(columns[0]) == "cloud_point":
        return
    if not _OF_CLOUD_POINTS.search(" ".join([title, *(column.heading for column in table.columns)])):
        is_all_known = all(column.match or column.is_ignored for column in table.columns)
        names_no_phase = all(
            phase_letter(each.heading) in ("x", "w") or _phase(each) == ONLY_LIQUID for each in columns
        )
        if not (is_all_known and names_no_phase):
            return
        log.warn("phases_assumed", "Each row has one composition, which was read as a cloud point.")
    for column in columns:
        _rename(column, "cloud_point", _component(column))


def _read_double_subscripts(table: Table) -> None:
    """Hand's w21 is component 2 in the liquid that is rich in component 1."""
    columns = [each for each in _fraction_columns(table) if not each.is_mapped and _component(each).isdigit()]
    subscripts = [_component(column) for column in columns]
    rich_in = sorted({each[-1] for each in subscripts})
    if len(rich_in) != 2 or any(len(each) != 2 for each in subscripts):
        return
    has_phases = len(set(map(_phase, columns))) > 1
    for column, subscript in zip(columns, subscripts, strict=True):
        _rename(column, _phase(column) if has_phases else f"liquid_{1 + rich_in.index(subscript[1])}", subscript[0])


def _rename(column: Column, phase: str, component: str) -> None:
    """A w that was taken for a phase's letter turns out to mean mass fractions."""
    assert column.match
    unit = column.match.unit
    if _phase(column) == "w" and _basis_of(column) is None:
        unit = f"mass{unit or 'fraction'}"
    column.match = column.match._replace(spec=column.match.spec._replace(field=f"{phase}.{component}"), unit=unit)


def _basis_of(column: Column) -> Basis | None:
    unit = FRACTIONS.get(column.match.unit) if column.match else None
    return BASIS_OF_UNIT.get(unit.name) if unit else None


def _basis(table: Table, title: str, options: PreviewOptions, log: ReadingLog) -> Basis | None:
    columns = [*_fraction_columns(table), *table.holders("oil_phase_fraction")]
    counts = Counter(basis for column in columns if (basis := _basis_of(column)))
    in_title = bases_in(" ".join([title, *(column.group for column in columns)]))
    if not counts:
        if len(in_title) > 1 and not options.basis:
            message = f"The text around the table speaks of {' and '.join(in_title)} fractions."
            how = "Set basis."
            raise NeedsAnswer(question("basis_unclear", message, "basis", in_title, how=how))
        return options.basis or next(iter(in_title), None)
    basis = options.basis if options.basis in counts else counts.most_common(1)[0][0]
    if {options.basis} - {None, basis} or (in_title and basis not in in_title):
        log.warn(
            "basis_from_headings", f"The headings say {basis} fractions, and were followed over the title or basis."
        )
    on_basis = {column.field for column in columns if _basis_of(column) in (basis, None)}
    for column in columns:
        if _basis_of(column) in (basis, None):
            continue
        if column.field not in on_basis and column.field != "oil_phase_fraction":
            message = (
                f"The column {column.name} is in {_basis_of(column)} fractions, and others are in {basis} fractions."
            )
            raise NeedsAnswer(column_question("basis_unclear", f"{message} Convert or ignore it.", column, ["ignore"]))
        column.leave_out(f"the table is in {basis} fractions")
    return basis


def _leave_out_strays(table: Table) -> None:
    """A vapour, a property such as a density, and a name that neither the feed nor another phase has."""
    columns = _fraction_columns(table)
    counts = Counter(plain(_component(column)) for column in columns)
    has_feed = any(_phase(column) == "feed" for column in columns)
    for column in columns:
        is_alone = _phase(column) != "feed" and counts[plain(_component(column))] == 1
        if column.is_mapped:
            continue
        if _phase(column) == "vapour":
            column.leave_out("a vapour is no part of a tie line between liquids")
        elif is_alone and _DERIVED.fullmatch(_component(column)):
            column.leave_out("it is worked out from the compositions")
        elif (is_alone and has_feed) or _PROPERTY.search(_component(column)):
            column.leave_out("it names no component")


def _check_phases(table: Table, phases: list[str], log: ReadingLog) -> None:
    if phases == ["cloud_point"]:
        return
    liquids = [phase for phase in phases if phase not in ("feed", "cloud_point")]
    lettered_y = [
        column for column in _fraction_columns(table) if phase_letter(column.heading) == "y" and not column.is_mapped
    ]
    if len(liquids) > (2 if lettered_y else 3):
        message = "The table has three phases or more besides a feed. At most three liquids are read, and no vapour."
        last = (lettered_y or _fraction_columns(table))[-1]
        how = f'Map the columns of a vapour, such as {last.name}, to "ignore".'
        raise NeedsAnswer(column_question("three_phases", message, last, ["ignore"], how=how))
    has_roles = "feed" in phases and set(liquids) <= {"aqueous_phase", "oil_phase"}
    if len(liquids) < 2 and not has_roles:
        found = ", ".join(column.name for column in table.columns[:12])
        raise InvalidInput(
            f"The table has the columns {found}. "
            'Tie lines need a column for each component of two liquids, headed like "aqueous water" and '
            '"organic water", or of a feed and one liquid, or of a cloud point. Map others in columns, to fields such '
            'as "liquid_1.water" or "cloud_point.water".',
            "columns",
        )
    if lettered_y:
        message = f"{lettered_y[0].name} and its like were read as a second liquid. In many tables y is a vapour."
        log.warn("phases_assumed", message)
