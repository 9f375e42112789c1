"""The tables that the workbench shares with the server, as a JavaScript module."""

import json
from functools import cache
from typing import get_args

from models.brine.salinity import SalinityUnit
from service.importing.vocabularies import vocabulary_of
from service.wording.codes import LEVELS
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
        "SCAN_COLUMNS": list(dict.fromkeys(spec.field for spec in vocabulary_of("salinity_scan").specs)),
        "LEVELS": LEVELS,
    }
    return "".join(f"export const {name} = {json.dumps(table)};\n" for name, table in tables.items())
