"""The labels that a value outside a table may have, and what labs call them."""

import re
import unicodedata
from functools import cache

from service.brine.symbols import constituent_named, ion_in_heading
from service.importing.text.recipe import AS_SUPPLIED, is_chemical
from service.importing.units import (
    CELSIUS,
    FRACTION,
    GAUGE_MEGAPASCALS,
    ION_AMOUNTS,
    MEGAPASCALS,
    ML,
    OIL_DENSITY,
    SALINITY,
    SALTS,
    WT_PCT,
)
from service.sheets.vocabulary import ColumnSpec, Match, Unit, Vocabulary, plain, split_unit, units, without_fillers

ION = "ion."
# A salt that is in every tube is kept among the conditions under this prefix.
SALT = "fixed "
ROLES = ("surfactant", "cosolvent", "other_chemical")
_BY_MASS = re.compile(r"[ ,(\[]*(?:wt\.? ?%|% ?w/w|% ?wt|weight ?%|mass ?%)[)\]]?", re.IGNORECASE)
_IN_THE_SOLUTION = re.compile(r",? in (?:the )?(?:aq(?:ueous|\.)?|brine|solution|water)(?: phase| solution)?", re.I)
AS_ACTIVE = re.compile(r"\b(?:as |of )?actives?(?: matter| basis| material| content)?\b|\ba\.[im]\b\.?", re.IGNORECASE)
# Where a property was measured, as in "Aqueous stability at 85 C".
AT_A_TEMPERATURE = re.compile(
    r",? ?(?:\bat |@ ?|[(\[](?:at |@ ?)?)(?P<degrees>\d[\d.]{0,6} ?(?:[°º]|deg\.?)? ?[CFK])\b[)\]]?", re.IGNORECASE
)
_PROPERTIES = ("aqueous_stability_salinity", "oil_density", "aside")
_OF_THE_TEST = ("", "test", "scan", "bath", "oven", "equilibrium", "equilibration", "incubation", "experiment", "run")
_OILS = ("oil", "crude", "crude oil", "hydrocarbon")
_WATERS = ("water", "brine", "aqueous", "aq")
_GLASSWARE = ("tube", "pipette", "pipet")
_SHARE = {spelling: unit for spelling, unit in FRACTION.items() if spelling}
_VOLUME = {spelling: unit for spelling, unit in ML.items() if spelling}
# A stability limit may be in the salt that was scanned.
_OF_ANY_SALT = SALINITY | {
    plain(f"{unit} {salt}"): SALINITY[plain(unit)] for unit in ("wt%", "%", "ppm") for salt in SALTS
}


def _each(*parts: tuple[str, ...]) -> list[str]:
    """Every phrase that takes one word from each part."""
    phrases = [""]
    for words in parts:
        phrases = [f"{phrase} {word}".strip() for phrase in phrases for word in words]
    return phrases


def _ratio_of(first: tuple[str, ...], second: tuple[str, ...]) -> list[str]:
    return _each(first, ("", "to"), second, ("", "ratio", "volume ratio"))


_OF_ANY_TABLE = (
    ColumnSpec("temperature", ("t", *_each((*_OF_THE_TEST, "system"), ("temperature", "temp"))), CELSIUS),
    ColumnSpec("reservoir_temperature", ("t res", *_each(("reservoir", "res"), ("temperature", "temp", "t"))), CELSIUS),
    ColumnSpec("pressure", ("p", "press", *_each((*_OF_THE_TEST, "system", "absolute"), ("pressure",))), MEGAPASCALS),
    ColumnSpec("pressure", ("gauge pressure", "pressure gauge"), GAUGE_MEGAPASCALS),
    ColumnSpec("eacn", ("acn", *_each(_OILS, ("eacn",)), "equivalent alkane carbon number")),
    ColumnSpec(
        "oil", (*_each(_OILS, ("", "name", "type", "used", "sample", "id")), "dead oil", "test oil"), kind="text"
    ),
)
_OF_A_SCAN = (
    ColumnSpec("brine", _each(("", "base", "background", "make-up"), ("brine",), ("", "name", "type")), kind="text"),
    ColumnSpec("oil_fraction", ("oil cut", "oil volume fraction", "oil vol fraction", "fraction oil"), FRACTION),
    ColumnSpec("oil_fraction", _OILS, _SHARE),
    ColumnSpec("water_fraction", _each(_WATERS, ("cut", "fraction")), FRACTION),
    ColumnSpec("water_oil_ratio", ("wor", "w/o ratio", *_ratio_of(_WATERS, _OILS)), kind="text"),
    ColumnSpec("oil_water_ratio", ("owr", "o/w ratio", *_ratio_of(_OILS, _WATERS)), kind="text"),
    ColumnSpec("oil_volume", (*_each(_OILS, ("volume", "vol", "per tube", "")), "volume oil"), _VOLUME),
    ColumnSpec(
        "aqueous_volume",
        (*_each(_WATERS, ("", "phase", "solution"), ("volume", "vol", "per tube", "")), "volume aqueous"),
        _VOLUME,
    ),
    ColumnSpec("tube_size", _each(_GLASSWARE, ("size", "volume", "capacity", "")), _VOLUME),
    ColumnSpec(
        "aqueous_stability_salinity",
        ("stability limit", *_each(("aqueous", "aq"), ("stability",), ("", "limit", "salinity"))),
        _OF_ANY_SALT,
    ),
    ColumnSpec(
        "acid_number",
        ("tan", "total acid number", "oil acid number", "acid no", "acid value"),
        units((Unit("mg KOH/g"), "|mg/g|mg KOH/g oil")),
    ),
    ColumnSpec("oil_density", (*_each(_OILS, ("density",)), "density oil"), OIL_DENSITY),
    ColumnSpec(
        "date",
        (
            "reading date",
            "date read",
            "read on",
            "read",
            "reading",
            "age",
            "days",
            "days elapsed",
            "elapsed days",
            "reading day",
        ),
        kind="date",
        repeats=True,
    ),
    ColumnSpec(
        "fixed_salt",
        (
            "NaCl",
            "sodium chloride",
            "brine",
            "brine salinity",
            "TDS",
            "total dissolved solids",
            *SALTS,
            *_each(("background", "base", "fixed"), ("salinity", "NaCl", "TDS", "brine")),
        ),
        SALINITY,
        tentative=True,
    ),
    # A recipe's rows start with these, and its columns are headed by the three after them.
    ColumnSpec(
        "surfactant",
        _each(
            ("", "co", "primary", "secondary", "main", "total"),
            ("surfactant", "surf"),
            ("", "1", "2", "3", "A", "B", "name"),
        ),
        kind="text",
        repeats=True,
    ),
    ColumnSpec(
        "cosolvent", _each(("cosolvent", "solvent", "alcohol"), ("", "1", "2", "name")), kind="text", repeats=True
    ),
    ColumnSpec("other_chemical", ("polymer", "biocide", "oxygen scavenger", "tracer"), kind="text", repeats=True),
    ColumnSpec(
        "chemical", ("name", "product", "component", "chemical name", "trade name", "ion"), kind="text", repeats=True
    ),
    ColumnSpec(
        "amount",
        _each(
            ("", "final", "active", "target", "aqueous"),
            ("conc", "concentration", "dose", "dosage", "amount", "loading"),
        ),
        WT_PCT | ION_AMOUNTS,
    ),
    ColumnSpec("dose", (), WT_PCT, repeats=True),
    # These bear on nothing that Winsor works out.
    ColumnSpec(
        "aside",
        (
            *_each(("mixed", "prepared", "made", "read", "checked", "approved", "reviewed", "recorded"), ("by",)),
            *_each(("date",), ("mixed", "prepared", "made", "started", "printed")),
            *_each(("mixed", "prepared", "started", "printed"), ("", "on")),
            *_each(("mix", "mixing", "start", "preparation"), ("date",)),
            *_each(("lot", "batch", "notebook", "page", "project"), ("", "no", "number")),
            *_each(("", *_OILS), ("viscosity", "API", "API gravity")),
            *("operator", "analyst", "technician", "chemist", "client", "customer", "lab", "laboratory"),
            *_each(("", *_OILS), ("bubble point", "bubble point pressure", "saturation pressure")),
            *("supplier", "stock", "role", "function", "pH"),
        ),
        kind="text",
        repeats=True,
    ),
)


class _ScanLabels(Vocabulary):
    """An ion and a chemical are labels too."""

    def spec_named(self, field: str) -> ColumnSpec | None:
        return ion_spec(field) or super().spec_named(field)

    def match(self, heading: str) -> Match | None:
        heading = _IN_THE_SOLUTION.sub("", heading) if _BY_MASS.search(heading) else heading
        if qualified := self._amount_with_its_basis(heading) or self._property_at_a_temperature(heading):
            return qualified
        if (bare := without_as_supplied(heading)) != heading and _BY_MASS.search(bare):
            dose = self.match(bare)
            if dose and dose.spec.field == "dose":
                # It has no unit that can be read until its activity is known.
                return dose._replace(spec=dose.spec._replace(units={}))
        if _BY_MASS.fullmatch(heading):
            heading = f"dose {heading}"
        known = self._match_as_spelt(heading) or self._match_without_fillers(heading)
        unit = split_unit(heading)[1]
        if known and known.spec.field in ("surfactant", "cosolvent") and plain(unit) in WT_PCT:
            return Match(ColumnSpec("dose", units=WT_PCT), plain(unit), "name")
        if known:
            return known
        if ion := ion_column(heading):
            return ion
        if is_dose_heading(heading):
            return Match(ColumnSpec("dose", units=WT_PCT), "wtpct", "name")
        return super().match(heading)

    def _amount_with_its_basis(self, heading: str) -> Match | None:
        """Such as "wt% active" or "Dose (wt% as supplied)"."""
        bare = AS_SUPPLIED.sub("", AS_ACTIVE.sub("", heading))
        if bare == heading or not plain(bare):
            return None
        known = self._match_as_spelt(bare) or self._match_as_spelt(f"dose {bare}")
        return known if known and known.spec.field == "amount" and known.is_complete else None

    def _property_at_a_temperature(self, heading: str) -> Match | None:
        bare = AT_A_TEMPERATURE.sub("", heading)
        known = self._match_as_spelt(bare) if bare != heading else None
        return known if known and known.spec.field in _PROPERTIES else None


def without_as_supplied(label: str) -> str:
    if not AS_SUPPLIED.search(label):
        return label
    return re.sub(r"[ ,]*\(\)|[ ,]+(?=[)\]]|$)", "", AS_SUPPLIED.sub("", label))


def ion_spec(field: str) -> ColumnSpec | None:
    """Of a field such as "ion.Ca"."""
    symbol = ion_in_heading(field.removeprefix(ION)) if field.startswith(ION) else None
    return ColumnSpec(ION + symbol, units=ION_AMOUNTS, tentative=True) if symbol else None


def ion_column(heading: str) -> Match | None:
    """Of a heading such as "Ca2+" or "Calcium (mg/L)"."""
    label, unit = split_unit(heading)
    symbol = ion_in_heading(heading) or (ion_in_heading(label) if plain(unit) in ION_AMOUNTS else None)
    if symbol is None:
        return None
    is_bare = constituent_named(heading) is not None
    spellings = [] if is_bare else [each for each in ION_AMOUNTS if each in plain(re.sub(r"^\w+?[\W_]", "", heading))]
    return Match(
        ColumnSpec(ION + symbol, units=ION_AMOUNTS, tentative=True), max(spellings, key=len, default=""), "name"
    )


@cache
def labels_of(is_scan: bool) -> Vocabulary:
    return _ScanLabels([*_OF_ANY_TABLE, *_OF_A_SCAN]) if is_scan else Vocabulary(_OF_ANY_TABLE)


def is_dose_heading(heading: str) -> bool:
    return bool(_BY_MASS.search(unicodedata.normalize("NFKC", heading))) and is_chemical(chemical_in(heading))


def chemical_in(heading: str) -> str:
    """The SBA of "SBA content (wt%)"."""
    heading = unicodedata.normalize("NFKC", heading).rstrip(":= ")
    name = _BY_MASS.sub("", heading) if _BY_MASS.search(heading) else split_unit(heading)[0]
    # A row of units may say % once more.
    name = name.strip().removesuffix("(%)").strip()
    return without_fillers(name) or name
