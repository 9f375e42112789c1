"""Names and array positions of pseudo-components, phases and Winsor types."""

from typing import Final, Literal, TypeAlias

BRINE, OIL, SURFACTANT = range(3)

# Top to bottom, as in a pipette.
EXCESS_OIL, MICROEMULSION, EXCESS_BRINE = range(3)
PhaseName: TypeAlias = Literal["excess_oil", "microemulsion", "excess_brine"]
PHASE_NAMES: Final[tuple[PhaseName, ...]] = ("excess_oil", "microemulsion", "excess_brine")

# A type's code is its number: 1 for excess oil plus 2 for excess brine, and 4 for neither.
NO_SURFACTANT, TYPE_I, TYPE_II, TYPE_III, TYPE_IV = range(5)
WinsorType: TypeAlias = Literal["none", "I", "II", "III", "IV"]
WINSOR_TYPES: Final[tuple[WinsorType, ...]] = ("none", "I", "II", "III", "IV")

# A smaller volume fraction counts as absent, which keeps every ratio to it finite.
NEGLIGIBLE_VOLUME = 1e-100
