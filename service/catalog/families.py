"""Typical values for a family of chemicals, used with a warning where a chemical has none of its own."""

from typing import NamedTuple

from service.catalog.properties import Family


class Typical(NamedTuple):
    """`spread` is the standard deviation within the family, where that is known."""

    value: float
    source: str
    spread: float = 0.0


_THESIS = "Mu 2017, after Salager and Anton 1999"
_ABBOTT = "Abbott, Practical Surfactants, as quoted in Kotian's Surfactant-Toolkit"
_SCHIRONE = "Schirone et al. 2021, as quoted in Kotian's Surfactant-Toolkit"
_TOOLKIT = "HLD_NAC_Toolkit, after Acosta"
# Thirteen draws from a normal distribution span 3.3 standard deviations.
_EXTENDED_K = Typical(0.11, "the median of thirteen published extended sulfates, from 0.049 to 0.17", 0.121 / 3.3)

NONIONIC: tuple[Family, ...] = ("ethoxylate", "alkyl_polyglucoside")

TYPICAL: dict[Family | None, dict[str, Typical]] = {
    None: {},
    "anionic": {
        "eacn_coefficient": Typical(0.17, _THESIS),
        "temperature_coefficient_per_k": Typical(0.01, _THESIS),
        "rigidity_kt": Typical(1.0, _TOOLKIT),
    },
    "extended": {"eacn_coefficient": _EXTENDED_K, "rigidity_kt": Typical(7.0, _TOOLKIT)},
    "ethoxylate": {
        "eacn_coefficient": Typical(0.17, _TOOLKIT),
        "temperature_coefficient_per_k": Typical(-0.06, _SCHIRONE),
        "salinity_coefficient_100ml_per_g": Typical(0.13, _SCHIRONE),
        "rigidity_kt": Typical(4.0, _TOOLKIT),
    },
    "alkyl_polyglucoside": {"temperature_coefficient_per_k": Typical(0.0, _ABBOTT)},
    # Nothing is typical: Schirone et al. 2021 found K = 0.7 for quaternary ammoniums, four times the usual figure.
    "cationic": {},
}

ALCOHOL_ENTHALPY = Typical(30.0, "five plain alcohols have 26 to 34, from the data of Brouwer et al. 2021")
