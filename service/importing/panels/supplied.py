"""A labelled dose "as supplied", and the activity that stands next to it."""

import re

from service.importing.panels.labels import chemical_in, without_as_supplied
from service.importing.panels.recipe import as_active, share_in
from service.sheets.cells import Cell
from service.sheets.meanings import Meanings
from service.sheets.panels import Labelled, Panel, unit_with
from service.sheets.vocabulary import plain

_ACTIVITY = re.compile(r"(?:pct)?(?:activity|purity|assay|active(?:matter|content))(?:wtpct|pct)?")


def with_its_activity(dose: Labelled, panel: Panel, meanings: Meanings) -> Labelled:
    """The dose as active matter. The activity's cells are taken from the panel. Any other value is left as it is."""
    if dose.field != "dose" or dose.match.spec.units:
        return dose
    label = without_as_supplied(dose.label)
    chemical = chemical_in(label)
    if cells := _activity_after(dose, chemical, panel):
        panel.take(cells)
        share = share_in(cells[1], cells[0])
    else:
        role = meanings.of_label(chemical)
        share = float(bool(role and role.spec.field == "cosolvent"))
    return as_active(dose._replace(label=label, cells=[*dose.cells, *cells]), share) if share else dose


def _activity_after(dose: Labelled, chemical: str, panel: Panel) -> list[Cell]:
    """Its label and its value, laid out as the dose's are."""
    first, last = dose.cells[0], dose.cells[-1]
    is_beside = dose.value.row == first.row
    places = [panel.at(first, 1, 0), panel.right_of(last), panel.right_of(last, blanks=1)]
    for label in places if is_beside else [panel.right_of(first)]:
        if label and _ACTIVITY.fullmatch(plain(label.text).replace(plain(chemical), "")):
            value = panel.right_of(label) if is_beside else panel.at(label, 1, 0)
            if value and (unit := unit_with(value)) is not None and plain(unit) in ("", "pct", "wtpct"):
                return [label, value]
    return []
