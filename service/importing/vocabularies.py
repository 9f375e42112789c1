"""The columns that a lab's sheet of each kind may have, and what labs call them."""

from collections.abc import Collection
from functools import cache

from models.microemulsion.phases import PHASE_NAMES
from service.importing.panels.labels import labels_of
from service.importing.reading_columns import READING_COLUMNS, TENSION_NAMES
from service.importing.text.recipe import only_oil_in
from service.importing.units import (
    CELSIUS,
    FRACTION,
    GAUGE_MEGAPASCALS,
    MEGAPASCALS,
    MOLES,
    MOLES_OF_SALT,
    SALINITY,
    SALTS,
    SHARE_OF_STOCK,
    STOCK_FRACTION,
    STOCK_PCT,
    STOCKS,
    TENSION,
    WT_PCT,
)
from service.sheets.vocabulary import ColumnSpec, Vocabulary, units

RATIOS = ("oil_ratio", "water_ratio")
INTERFACES = ("top_level_ml", "bottom_level_ml")
SOLUBILIZED = ("oil_solubilized_ml", "water_solubilized_ml")
STARTING_LEVELS = ("aqueous_level_ml", "oil_level_ml", "aqueous_volume_ml")
TUBE_TENSIONS = ("ift_mn_per_m", "oil_ift_mn_per_m", "water_ift_mn_per_m")
TUBE_READINGS = (*RATIOS, *PHASE_NAMES, *INTERFACES, *TUBE_TENSIONS, "winsor_type")

_SETTINGS = ("reservoir", "test", "scan", "bath", "oven", "equilibrium", "experiment", "system")
TEMPERATURE_NAMES = (
    "temperature",
    "temp",
    "t",
    "t res",
    *(f"{setting} {word}" for setting in _SETTINGS for word in ("temperature", "temp")),
)
_SALINITY_NAMES = (
    "sal",
    "s",
    "tds",
    "nacl",
    "salt",
    "brine salinity",
    "brine",
    "total salinity",
    "nacl concentration",
    "nacl conc",
    "salt concentration",
    "sodium chloride",
    "salinity nacl",
    "salinity tds",
    "added nacl",
    "nacl added",
)
_DOSED = ("surfactant", "co-surfactant", "co-solvent", "alcohol")
WEIGHT = ColumnSpec("weight", ("fit weight",))
REMARKS = ColumnSpec(
    "remarks",
    (
        "remark",
        "comment",
        "comments",
        "note",
        "notes",
        "observation",
        "observations",
        "appearance",
        "status",
        "result status",
        "sample status",
        "visual",
    ),
    kind="text",
    repeats=True,
)
_OF_ANY_ROW = (
    WEIGHT,
    REMARKS,
    ColumnSpec(
        "use",
        (
            *(f"{verb}{rest}" for verb in ("use", "used", "include", "included") for rest in ("", " in fit", " flag")),
            *("keep", "accept", "accepted", "approved", "valid", "ok", "qc", "qc pass", "qc status", "pass/fail"),
        ),
        kind="text",
        repeats=True,
        tentative=True,
    ),
    ColumnSpec(
        "reject",
        ("rejected", "exclude", "excluded", "exclude from fit", "omit", "skip", "discard", "outlier", "invalid"),
        kind="text",
        repeats=True,
        tentative=True,
    ),
)
# What a table of one system's points may have besides.
OF_ANY_POINT = (
    *_OF_ANY_ROW,
    ColumnSpec(
        "system",
        [
            f"{noun} {word}"
            for noun in ("system", "mixture", "formulation", "blend", "surfactant")
            for word in ("", "no", "id", "name")
        ],
        kind="text",
        repeats=True,
        tentative=True,
    ),
)
# For a table with one result in each row.
_RESULTS = (
    ColumnSpec(
        "result_name",
        [
            f"{noun} {word}"
            for noun in (
                "analysis",
                "test",
                "parameter",
                "property",
                "analyte",
                "measurement",
                "component",
                "variable",
                "quantity",
            )
            for word in ("", "name")
        ],
        kind="text",
        tentative=True,
    ),
    ColumnSpec(
        "result",
        ("value", "result value", "reported value", "reported result", "numeric result", "reading"),
        kind="text",
        tentative=True,
    ),
    ColumnSpec("result_unit", ("unit", "units", "uom", "result units", "unit of measure"), kind="text", tentative=True),
)
_TEMPERATURE = ColumnSpec("temperature", TEMPERATURE_NAMES, CELSIUS)
_PRESSURE = ColumnSpec("pressure", ("p", "press", *(f"{setting} pressure" for setting in _SETTINGS)), MEGAPASCALS)
_GAUGE_PRESSURE = ColumnSpec("pressure", ("gauge pressure",), GAUGE_MEGAPASCALS)
_EACN = ColumnSpec("eacn", ("acn", "oil eacn", "carbon number"))
_SALINITY = ColumnSpec("salinity", _SALINITY_NAMES, SALINITY, required=True)


_SCAN_CONDITIONS = (
    ColumnSpec(
        "scan",
        (
            "scan id",
            "scan no",
            "scan name",
            "formulation",
            "formulation id",
            "series",
            "run",
            "system",
            "blend",
            "rack",
            "experiment",
            *_DOSED,
        ),
        kind="text",
        repeats=True,
    ),
    _TEMPERATURE,
    _PRESSURE,
    _GAUGE_PRESSURE,
    _EACN,
    ColumnSpec("oil", ("oil name", "crude", "crude oil", "oil type"), kind="text"),
    ColumnSpec("oil_fraction", ("oil cut", "oil volume fraction"), FRACTION),
    ColumnSpec(
        "aqueous_stability_salinity",
        ("aqueous stability", "aqueous stability limit", "aq stability", "aq stability limit", "stability limit"),
        SALINITY,
    ),
    ColumnSpec("water_oil_ratio", ("wor", "water to oil ratio"), kind="text"),
    ColumnSpec(
        "dose", [f"{what} {word}" for what in _DOSED for word in ("", "conc", "concentration")], WT_PCT, repeats=True
    ),
)
# The field that holds a column, where its name differs from the column's.
STORED_AS = {"temperature": "temperature_c", "pressure": "pressure_mpa", "water_oil_ratio": "oil_fraction"}
# The field of a scan that each of its plain conditions goes to.
CONDITION_FIELDS = {
    spec.field: STORED_AS.get(spec.field, spec.field)
    for spec in _SCAN_CONDITIONS
    if spec.field not in ("scan", "dose", "aqueous_stability_salinity")
}
SCAN = (
    _SALINITY._replace(units=SALINITY | SHARE_OF_STOCK | MOLES_OF_SALT),
    ColumnSpec(
        "salinity", STOCKS, units((STOCK_PCT, "%|vol%"), (STOCK_FRACTION, "fraction")), required=True, tentative=True
    ),
    ColumnSpec("added_salt", SALTS, SALINITY, repeats=True),
    *READING_COLUMNS,
    ColumnSpec(
        "tube",
        (
            "tube no",
            "tube number",
            "tube id",
            "pipette",
            "pipette no",
            "sample",
            "sample id",
            "sample no",
            "sample name",
        ),
        kind="text",
    ),
    ColumnSpec(
        "date",
        (
            "reading date",
            "date read",
            "read on",
            "day",
            "days",
            "time",
            "age",
            "week",
            "weeks",
            "hours",
            "elapsed time",
            "equilibration time",
        ),
        kind="date",
        repeats=True,
    ),
    ColumnSpec("winsor_type", ("type", "phase type", "winsor", "microemulsion type", "me type"), kind="text"),
    ColumnSpec("tube", ("no", "number", "id", "vial", "vial no", "test tube"), kind="text", tentative=True),
    ColumnSpec(
        "winsor_type",
        (
            "phase",
            "phases",
            "number of phases",
            "no. of phases",
            "phase count",
            "me position",
            "phase behavior",
            "phase behaviour",
        ),
        kind="text",
        tentative=True,
    ),
    *(spec._replace(tentative=True) for spec in _SCAN_CONDITIONS),
)
OPTIMA = (
    ColumnSpec(
        "optimum_salinity",
        ("optimal salinity", "S*", "s opt", "salinity", "optimum"),
        SALINITY,
        required=True,
    ),
    _EACN,
    _TEMPERATURE,
    _PRESSURE,
    _GAUGE_PRESSURE,
)
BINODAL = (
    _SALINITY._replace(aliases=[name for name in _SALINITY_NAMES if name != "brine"]),
    ColumnSpec("oil", ("c2",), FRACTION, required=True),
    ColumnSpec("surfactant", ("c3", "surf"), FRACTION, required=True),
    ColumnSpec("brine", ("water", "c1"), FRACTION, tentative=True),
)
TENSIONS = (
    ColumnSpec("carbon_number", ("n", "cn", "carbon no", "acn"), required=True),
    _TEMPERATURE._replace(required=True),
    _PRESSURE._replace(required=True),
    _GAUGE_PRESSURE._replace(required=True),
    ColumnSpec("ethanol_mole_fraction", ("ethanol", "y", "y ethanol", "etoh"), MOLES),
    ColumnSpec("ift_mn_per_m", (*TENSION_NAMES, "sigma"), TENSION, required=True),
)


class _ScanVocabulary(Vocabulary):
    def is_table(self, fields: Collection[str]) -> bool:
        """A scan may be in another salt than NaCl."""
        if "result_name" in fields and "result" in fields:
            return any(field in fields for field in ("salinity", "added_salt", "tube"))
        return super().is_table({*fields, "salinity"} if "added_salt" in fields else fields)

    def names_a_set(self, label: str) -> bool:
        return super().names_a_set(label) or only_oil_in(label) is not None


@cache
def vocabulary_of(kind: str) -> Vocabulary:
    if kind in ("salinity_scan", "campaign"):
        return _ScanVocabulary([*SCAN, *_OF_ANY_ROW, *_RESULTS], TUBE_READINGS, labels=labels_of(is_scan=True))
    specs = {"optimum_trend": OPTIMA, "binodal": BINODAL, "co2_tension": TENSIONS}[kind]
    return Vocabulary([*specs, *OF_ANY_POINT], labels=labels_of(is_scan=False))
