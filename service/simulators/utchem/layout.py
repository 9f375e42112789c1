"""The records that Winsor knows, and their units (UTCHEM 9.0 User's Guide, section 3)."""

from typing import TypeAlias

Names: TypeAlias = tuple[str, ...]

# The phase-behaviour block, input lines 3.4.1-3.4.25.
PLAIT_POINTS = ("C2PLC", "C2PRC", "EPSME", "IHAND")
HEIGHT_FLAG = ("IFGHBN",)
HEIGHTS_7 = ("HBNS70", "HBNC70", "HBNS71", "HBNC71", "HBNS72", "HBNC72")
TEMPERATURE_SLOPES = ("HBNT0", "HBNT1", "HBNT2", "CSET")
HEIGHTS_8 = ("HBNS80", "HBNC80", "HBNS81", "HBNC81", "HBNS82", "HBNC82")
LIMITS = ("CSEL7", "CSEU7", "CSEL8", "CSEU8")
SALINITY_SLOPES = ("BETA6", "BETA7", "BETA8")
PARTITIONING = ("IALC", "OPSK7O", "OPSK7S", "OPSK8O", "OPSK8S")
ITERATION = ("NALMAX", "EPSALC")
PROUVOST_7 = ("AKWC7", "AKWS7", "AKM7", "AK7", "PT7")
PROUVOST_8 = ("AKWC8", "AKWS8", "AKM8", "AK8", "PT8")
TENSION_FLAG = ("IFT",)
HEALY_REED = ("G11", "G12", "G13", "G21", "G22", "G23")
HUH = ("CHUH", "AHUH")
OIL_WATER_TENSION = ("XIFTW",)
BLOCK: tuple[Names, ...] = (
    *(PLAIT_POINTS, HEIGHT_FLAG, HEIGHTS_7, TEMPERATURE_SLOPES, HEIGHTS_8, LIMITS, SALINITY_SLOPES),
    *(PARTITIONING, ITERATION, PROUVOST_7, PROUVOST_8, TENSION_FLAG, HEALY_REED, HUH, OIL_WATER_TENSION),
)

# Records that stand elsewhere in the file.
FLAGS = ("IMODE", "IMES", "IDISPC", "ICWM", "ICAP", "IREACT", "IBIO", "ICOORD", "ITREAC", "ITC", "IGAS", "IENG")
GRID = ("NX", "NY", "NZ", "IDXYZ", "IUNIT")
COMPONENTS = ("N", "NO", "NTW", "NTA", "NGC", "NG", "NOTH")
VISCOSITIES = ("VIS1", "VIS2", "TSTAND")
VISCOSITY_CONSTANTS = ("ALPHAV1", "ALPHAV2", "ALPHAV3", "ALPHAV4", "ALPHAV5")
DENSITIES = ("DEN1", "DEN2", "DEN23", "DEN3", "DEN7", "DEN8", "IDEN")
EXCHANGE = ("QV", "XKC", "XKS", "EQW")
# Winsor writes this one, and does not read it.
ADSORPTION = ("AD31", "AD32", "B3D", "AD41", "AD42", "B4D", "IADK", "IADS1", "FADS", "REFK")
INITIAL_TEMPERATURE = ("TEMPI",)
STAND_ALONE: tuple[Names, ...] = (
    *(FLAGS, GRID, COMPONENTS, VISCOSITIES, VISCOSITY_CONSTANTS),
    *(DENSITIES, EXCHANGE, INITIAL_TEMPERATURE),
)

# UTCHEM numbers its components. Amounts of the ions are in meq/mL of water, and the rest are volume fractions.
# Number 4 is polymer.
WATER, OIL, SURFACTANT, ANIONS, CALCIUM, ALCOHOL_1, ALCOHOL_2 = 1, 2, 3, 5, 6, 7, 8

COMMENT_LINES = 3
PSI_PER_FT_PER_G_PER_ML = 0.4335275
FAHRENHEIT_PER_K = 1.8


def amount_of(component: int) -> str:
    return f"C(M,{component},1)"


# What follows a well's number and rate on the first line of an injection record.
SLUG = tuple(map(amount_of, range(WATER, ALCOHOL_2 + 1)))
