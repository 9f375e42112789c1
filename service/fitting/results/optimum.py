"""A scan's optimum, as a fit gives it and as its curves show it."""

from service.schema import Result


class OptimumValue(Result):
    value: float
    interval: list[float] | None
    """95 %. Null if the fit did not determine it."""


class FittedOptimum(Result):
    """Where the fitted formulation's two ratios are equal, in its own brine and with any soap."""

    salinity: OptimumValue
    solubilization_ratio: OptimumValue
    """As in a flash, it is per volume of all surfactant, soap included."""


class ScanCrossing(Result):
    """Where smooth curves through the oil and water ratios cross, with no model. The ratio is counted as a fit's σ* is:
    with the co-solvent that each liquid holds, and per volume of all surfactant, soap included.
    """

    salinity: OptimumValue
    solubilization_ratio: OptimumValue
    agrees_with_fit: bool
    """If not, go by the crossing."""
