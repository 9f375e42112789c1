"""The tables that the workbench shares with the server, as a JavaScript module."""

import json
from functools import cache
from typing import get_args

from models.brine.salinity import SalinityUnit
from service.formulations.schema import Formulation
from service.importing.panels.labels import ROLES
from service.importing.vocabularies import vocabulary_of
from service.plots.colours import COLOURS, SERIES_COLOURS, TYPE_COLOURS
from service.sheets.vocabulary import Vocabulary, plain
from service.wording.codes import LEVELS, OF_THE_POST
from service.wording.doubts import DOUBTS
from service.wording.terms import CHOICES, TERMS, choice_in_words, label_of, unit_of


@cache
def tables_module() -> str:
    """A salinity's unit is blank, since the page shows it in the unit that its user chose."""
    tables = {
        "TERMS": {
            name: {"label": label_of(name), "unit": unit_of(name), "help": term.help} for name, term in TERMS.items()
        },
        "CHOICES": CHOICES,
        "SALINITY_UNITS": {unit: choice_in_words(unit) for unit in get_args(SalinityUnit)},
        "SCAN_MEANINGS": _meanings(vocabulary_of("salinity_scan")),
        "LEVELS": LEVELS,
        "OF_THE_POST": OF_THE_POST,
        "USUAL_OIL_FRACTION": Formulation.model_fields["oil_fraction"].default,
        "DOUBTS": {
            code: {"gist": gist, "remedy": remedy and remedy._asdict()} for code, (gist, remedy) in DOUBTS.items()
        },
        "COLOURS": COLOURS._asdict(),
        "TYPE_COLOURS": TYPE_COLOURS,
        "SERIES_COLOURS": SERIES_COLOURS,
    }
    return "".join(f"export const {name} = {json.dumps(table)};\n" for name, table in tables.items())


def _meanings(columns: Vocabulary) -> dict[str, object]:
    """What a user can say of a cell: the `fields` of columns, and the `labels` and `values` round them."""
    assert columns.labels is not None
    labels = list(dict.fromkeys(spec.field for spec in columns.labels.specs))
    return {
        "fields": list(dict.fromkeys(spec.field for spec in columns.specs)),
        "labels": labels,
        "values": [field for field in labels if field not in ("amount", "chemical", "aside", *ROLES)],
        "columnUnits": _units(columns),
        "labelUnits": _units(columns.labels),
    }


def _units(vocabulary: Vocabulary) -> dict[str, list[str]]:
    """Those that go by their own names."""
    specs = {spec.field: spec for spec in reversed(vocabulary.specs)}
    return {
        field: [unit.name for spelling, unit in spec.units.items() if spelling and spelling == plain(unit.name)]
        for field, spec in specs.items()
    }
