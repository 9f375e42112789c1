"""Units, as labs spell them."""

from models.microemulsion.state import ATMOSPHERE_MPA
from service.sheets.vocabulary import Unit, plain, units


def _of_salt(*spellings: str) -> str:
    return "|".join(form for each in spellings for form in (each, f"{each} NaCl", f"{each} TDS", f"NaCl {each}"))


def _multiple(unit: Unit, *spellings: str) -> dict[str, Unit]:
    """Unlike `units`, it leaves out the unit's name, which stands for the unit itself."""
    return {plain(spelling): unit for spelling in _of_salt(*spellings).split("|")}


_THOUSANDS = ("g/kg", "kppm", "ppt", "‰", "x1000 ppm", "1000 ppm", "ppm x1000", "10^3 ppm", "x10^3 ppm")
SALINITY = units(
    (Unit("ppm"), _of_salt("ppm", "mg/kg")),
    (Unit("wt_pct"), _of_salt("wt%", "%", "% w/w", "w/w%", "% wt", "weight %", "mass %")),
    (Unit("mg_per_l"), _of_salt("mg/L")),
    (Unit("g_per_100ml"), _of_salt("g/100 mL", "g/dL", "% w/v")),
    (Unit("meq_per_ml"), _of_salt("meq/mL", "eq/L")),
)
SALINITY |= _multiple(Unit("mg_per_l", 1000.0), "g/L")
SALINITY |= _multiple(Unit("ppm", 1000.0), *_THOUSANDS)
SALINITY |= _multiple(Unit("ppm", 1e4), "10^4 ppm", "x10^4 ppm")
MOLAL = Unit("molal")
# Only for NaCl, of which a mole is an equivalent.
MOLES_OF_SALT = units((MOLAL, _of_salt("mol/kg", "mol/kg water")), (Unit("meq_per_ml"), _of_salt("M", "mol/L")))
MOLES_OF_SALT |= _multiple(Unit("meq_per_ml", 1e-3), "mM", "mmol/L")
SALTS = (
    *("Na2CO3", "NaHCO3", "NaOH", "NaBO2", "Na2SO4", "KCl", "CaCl2", "MgCl2", "MgSO4"),
    *("sodium carbonate", "sodium hydroxide", "sodium metaborate", "soda ash", "alkali"),
)
ION_AMOUNTS = units(
    (Unit("mg_per_l"), "mg/L|mg L-1"),
    (Unit("mg_per_kg"), "ppm|mg/kg"),
    (Unit("meq_per_l"), "meq/L"),
    (Unit("mmol_per_l"), "mmol/L|mM"),
    (Unit("mol_per_l"), "mol/L"),
    (Unit("mmol_per_kg"), "mmol/kg|mmol/kgw"),
    (Unit("mol_per_kg"), "mol/kg|mol/kgw"),
) | {"gl": Unit("mg_per_l", 1000.0), "gkg": Unit("mg_per_kg", 1000.0)}
OIL_DENSITY = units((Unit("g/mL"), "|g/cc|g/cm3"), (Unit("kg/m3", 1e-3), "g/L"))
STOCKS = ("stock", "stock brine", "seawater", "SW", "SSW", "formation brine", "formation water", "FW", "produced water")
STOCK_PCT, STOCK_FRACTION = Unit("stock_pct"), Unit("stock_fraction")
SHARE_OF_STOCK = units(
    (STOCK_PCT, "|".join(f"% {stock}|% of {stock}" for stock in STOCKS)),
    (STOCK_FRACTION, "|".join(f"fraction of {stock}" for stock in STOCKS)),
)
WT_PCT = units((Unit("wt%"), "%|% w/w|% wt|weight %|mass %"), (Unit("ppm", 1e-4), "mg/kg"))
TENSION = units(
    (Unit("mN/m"), "|dyn/cm|dyne/cm|dynes/cm|mJ/m2|mN m-1|10^-3 N/m"),
    (Unit("µN/m", 1e-3), "uN/m|10^-3 mN/m|x10^-3 mN/m|10^-3 dyn/cm|x10^-3 dyn/cm"),
    (Unit("N/m", 1e3), "N m-1"),
)
RATIO = units((Unit(""), "cc/cc|mL/mL|v/v|vol/vol|cm3/cm3|Vo/Vs|Vw/Vs"))
ML = units((Unit("mL"), "|cc|cm3"))
FRACTION = units((Unit("fraction"), "|frac|v/v|volume fraction|vol frac"), (Unit("%", 0.01), "vol%|volume %"))
HEIGHT = {"cm": Unit("cm"), "mm": Unit("cm", 0.1)}
LEVEL = ML | HEIGHT
PHASE_VOLUME = FRACTION | HEIGHT | units((Unit("mL"), "cc|cm3|volume mL"))
MOLES = units((Unit("mole fraction"), "|fraction|mol frac|mol/mol"), (Unit("mol%", 0.01), "mole %|%"))
CELSIUS = units(
    (Unit("C"), "deg C|Celsius|oC"),
    (Unit("K", 1.0, -273.15), "kelvin"),
    (Unit("F", 5 / 9, -160 / 9), "deg F|Fahrenheit"),
)
KELVIN = {spelling: unit._replace(offset=unit.offset + 273.15) for spelling, unit in CELSIUS.items()}
_PASCALS = {"MPa": 1.0, "bar": 0.1, "kPa": 1e-3, "psi": 0.00689475729, "atm": ATMOSPHERE_MPA}
_GAUGE = units(
    *((Unit(f"{name}g", size, ATMOSPHERE_MPA), f"{name} gauge|gauge {name}") for name, size in _PASCALS.items())
)
MEGAPASCALS = _GAUGE | units(
    *((Unit(name, size), f"{name}a|{name} abs|{name} absolute") for name, size in _PASCALS.items())
)
MEGAPASCALS["atmospheres"] = MEGAPASCALS["atm"]
# Where the label says that it is a gauge's.
GAUGE_MEGAPASCALS = _GAUGE | {plain(name): _GAUGE[plain(f"{name}g")] for name in _PASCALS}
