"""Choose the layout for a file: the one that is named, or the one that fits it beyond doubt."""

from collections.abc import Sequence
from typing import NamedTuple

from service.errors import InvalidInput, suggestions
from service.importing.layouts.places import LINES_SEARCHED, Worksheet, mark_of, place_in, relative
from service.importing.layouts.saved import Habits, LayoutEntry
from service.importing.options import PreviewOptions
from service.importing.other_kinds import vocabulary_for
from service.settings import Settings
from service.sheets.formats.builder import Allowance
from service.sheets.formats.detect import read_grids
from service.sheets.meanings import IGNORE, Taught
from service.sheets.reading_log import ReadingLog, question
from service.sheets.vocabulary import plain
from service.store.documents import name_key
from service.wording.terms import choice_in_words, in_words, listed

# Any lab may write "Salinity" and "Oil ratio". It takes this many texts that Winsor does not know to tell one lab.
FEWEST_OWN_TEXTS = 2
# With this share of its headings, a layout is offered.
LIKENESS_TO_OFFER = 0.7
# One recipe has a co-solvent, and the next has none.
_MAY_BE_ABSENT = (IGNORE, "aside", "cosolvent", "other_chemical")


class _Fit(NamedTuple):
    """`worksheets` are those with the most of the layout's headings."""

    layout: LayoutEntry
    worksheets: list[Worksheet]
    missing_headings: list[str]
    found_labels: list[str]

    @property
    def likeness(self) -> float:
        headings = _headings_of(self.layout)
        return 1.0 - len(self.missing_headings) / len(headings) if headings else 0.0

    @property
    def is_certain(self) -> bool:
        has_its_labels = 2 * len(self.found_labels) >= len(_labels_of(self.layout))
        return self.likeness == 1.0 and has_its_labels and len(self._own_texts()) >= FEWEST_OWN_TEXTS

    @property
    def texts(self) -> set[str]:
        return set(map(mark_of, [*_headings_of(self.layout), *self.found_labels]))

    def _own_texts(self) -> list[str]:
        vocabulary = vocabulary_for(self.layout.type)
        texts = [text for text in _headings_of(self.layout) if not vocabulary.match(text)]
        texts += [text for text in self.found_labels if not (vocabulary.labels and vocabulary.labels.match(text))]
        return [text for text in texts if plain(text) not in vocabulary.unit_spellings]


def with_layout(
    content: bytes, options: PreviewOptions, layouts: Sequence[LayoutEntry], settings: Settings, log: ReadingLog
) -> tuple[PreviewOptions, Taught | None]:
    """The options with the layout's habits, and what it teaches. The log says which was used, or which might be."""
    if options.layout:
        layouts = [_named(options.layout, layouts, options)]
    else:
        layouts = [each for each in layouts if options.recognise_layout and _suits(each, options)]
    if not layouts:
        return options, None
    allowance = Allowance(LINES_SEARCHED, settings.max_workbook_bytes, options.sheet)
    grids = read_grids(content, options.encoding, allowance)
    worksheets = [Worksheet(grid) for grid in grids if options.sheet or not grid.is_hidden]
    fits = [_fit(layout, worksheets) for layout in layouts]
    if not (fit := fits[0] if options.layout else _recognised(fits, log)):
        return options, None
    habits = {
        name: value
        for name in Habits.model_fields
        if (value := getattr(fit.layout, name)) is not None and getattr(options, name) is None
    }
    _announce(fit, habits, log)
    return options.model_copy(update=habits), _taught_here(fit, log)


def _suits(layout: LayoutEntry, options: PreviewOptions) -> bool:
    return layout.type == options.type or {layout.type, options.type} == {"salinity_scan", "campaign"}


def _named(key: str, layouts: Sequence[LayoutEntry], options: PreviewOptions) -> LayoutEntry:
    for layout in layouts:
        if name_key(layout.name) == name_key(key) or getattr(layout, "id", None) == key:
            if not _suits(layout, options):
                raise InvalidInput(f"That layout is for {layout.type}. Set type to that.", "layout", key)
            return layout
    names = [layout.name for layout in layouts]
    raise InvalidInput(f"There is no layout {key!r}.{suggestions(key, names)}", "layout", key)


def _headings_of(layout: LayoutEntry) -> list[str]:
    return layout.headings or list(dict.fromkeys(relative(key).text for key in layout.taught.columns))


def _labels_of(layout: LayoutEntry) -> list[str]:
    return list(dict.fromkeys(relative(key).text for key in layout.taught.labels))


def _fit(layout: LayoutEntry, worksheets: list[Worksheet]) -> _Fit:
    headings = _headings_of(layout)
    missing = {each: [heading for heading in headings if not each.find(heading)] for each in worksheets}
    fewest = min(missing.values(), key=len, default=headings)
    labels = [label for label in _labels_of(layout) if any(each.has_label(label) for each in worksheets)]
    return _Fit(layout, [each for each in worksheets if len(missing[each]) == len(fewest)], fewest, labels)


def _recognised(fits: list[_Fit], log: ReadingLog) -> _Fit | None:
    """Of several that are certain, one must account for every text that the others do, and for more."""
    certain = [fit for fit in fits if fit.is_certain]
    for fit in certain:
        if all(other is fit or other.texts < fit.texts or _teach_alike(fit, other) for other in certain):
            return fit
    alike = certain or [fit for fit in fits if fit.likeness >= LIKENESS_TO_OFFER]
    if names := [fit.layout.name for fit in sorted(alike, key=lambda fit: -fit.likeness)]:
        which = f"The file may be in the layout {' or '.join(map(repr, names[:5]))}."
        finding = f"{which} It was read without one."
        log.ask(
            question("layout_possible", finding, "layout", {name: name for name in names}, how="Name it in layout.")
        )
    return None


def _teach_alike(one: _Fit, other: _Fit) -> bool:
    is_alike = (getattr(one.layout, name) == getattr(other.layout, name) for name in Habits.model_fields)
    return one.layout.taught == other.layout.taught and all(is_alike)


def _announce(fit: _Fit, habits: dict[str, object], log: ReadingLog) -> None:
    name = log.layout = fit.layout.name
    given = [f"{in_words(option)} {choice_in_words(str(value))}" for option, value in habits.items()]
    log.warn("layout_used", f"The file was read with the layout {name!r}{f' ({listed(given)})' if given else ''}.")
    labels = [relative(key).text for key, target in fit.layout.taught.labels.items() if target not in _MAY_BE_ABSENT]
    missing = [*fit.missing_headings, *(label for label in labels if label not in fit.found_labels)]
    if missing:
        texts = listed([repr(text) for text in dict.fromkeys(missing)])
        log.warn("layout_differs", f"The layout {name!r} expects {texts}, which this file lacks.")


def _taught_here(fit: _Fit, log: ReadingLog) -> Taught:
    """A place that counts from a heading becomes a fixed one of this file."""
    taught = fit.layout.taught
    headings = set(map(mark_of, _headings_of(fit.layout)))

    def fixed(mapping: dict[str, str], is_column: bool) -> dict[str, str]:
        here = {}
        for key, target in mapping.items():
            place = relative(key)
            if place.text == key or mark_of(place.text) not in headings:
                here[key] = target
            elif found := place_in(fit.worksheets, place):
                row, column = found
                position = row if place.down else column
                here[f"#{position}" if is_column else f"@{row - 1},{column - 1}"] = target
            elif place.text not in fit.missing_headings:
                message = f"The layout finds a cell from {place.text!r}, which is not in one place on every worksheet."
                log.warn("layout_differs", f"{message} That cell was not read. Send one worksheet at a time.")
        return here

    return taught._replace(columns=fixed(dict(taught.columns), True), labels=fixed(dict(taught.labels), False))
