"""Synthetic scans whose ratios follow no equation of Winsor's, and tubes that go wrong."""

from typing import NamedTuple

import numpy as np

from tests.support.synthetic_scans import OIL, SURFACTANT, UNKNOWN, TrueTube, pipettes

PLAIN = {name: value for name, value in UNKNOWN.items() if name != "cosolvents"}
BRINE = 1 - OIL - SURFACTANT
TWELVE, EIGHT = np.linspace(26000, 60000, 12), np.linspace(28000, 56000, 8)
UNEVEN = np.array([20000, 28000, 33000, 35000, 38500, 40000, 44500, 46000, 53000, 66000])


def _kinked(t, at, before, after):
    """A line through 1 at t = 0, whose slope changes at `at`."""
    return 1 + before * (np.minimum(t, at) - min(at, 0)) + after * (np.maximum(t, at) - max(at, 0))


# Oil and water over σ*, against t = steepness · (S/S* - 1) and its logarithmic twin x.
SHAPES = {
    "Straight lines": lambda t, x: (1 + 0.6 * t, 1 - 0.6 * t),
    "A power of S": lambda t, x: (np.exp(x), np.exp(-x)),
    "Exponentials": lambda t, x: (np.exp(t), np.exp(-t)),
    "Lopsided exponentials": lambda t, x: (np.exp(1.4 * t), np.exp(-0.55 * t)),
    "Lines with kinks": lambda t, x: (_kinked(t, -0.45, 0.3, 1.1), _kinked(-t, -0.3, 0.35, 0.9)),
    "S-curves": lambda t, x: (3 / (1 + 2 * np.exp(-1.6 * x)), 2.4 / (1 + 1.4 * np.exp(1.8 * x))),
    # The method was settled before these were first tried.
    "A line and an exponential": lambda t, x: (np.exp(1.2 * x), 1 - 0.5 * t),
    "Parabolas": lambda t, x: (
        0.1 + 0.9 * np.maximum(1 + 0.6 * t, 0) ** 2,
        0.2 + 0.8 * np.maximum(1 - 0.4 * t, 0) ** 2,
    ),
    "Wavy exponentials": lambda t, x: (np.exp(x + 0.12 * np.sin(3 * x)), np.exp(-0.8 * x + 0.1 * (np.cos(3 * x) - 1))),
}


class Made(NamedTuple):
    tubes: list
    salinity: float
    ratio: float
    bad: list


def made(shape, rng, read=pipettes, salinities=TWELVE, bad=0, salinity_error=0.01):
    """S*, σ*, the steepness and the width of Type III are drawn. `bad` tubes beside S* hold far too much or little."""
    optimum, ratio = 41000 * np.exp(rng.uniform(-0.05, 0.05)), rng.uniform(9, 15)
    steepness, window = rng.uniform(3.5, 6), rng.uniform(0.12, 0.3)
    relative = salinities * np.exp(salinity_error * rng.normal(size=len(salinities))) / optimum
    curves = SHAPES[shape](steepness * (relative - 1), steepness * np.log(relative))
    oil, water = (np.maximum(ratio * curve, 0.5) for curve in curves)
    has_oil = (np.log(relative) < window) & (oil * SURFACTANT < 0.95 * OIL)
    has_brine = (np.log(relative) > -window) & (water * SURFACTANT < 0.95 * BRINE)
    true = [_tube(*each) for each in zip(oil, water, has_oil, has_brine, strict=True)]
    spoilt = nearest(salinities, optimum, bad, rng)
    tubes = [
        {"salinity": float(salinity)} | read(spoil(tube, rng) if k in spoilt else tube, rng.normal)
        for k, (salinity, tube) in enumerate(zip(salinities, true, strict=True))
    ]
    return Made(tubes, optimum, ratio, spoilt)


def nearest(salinities, optimum, count, rng):
    """One of the three tubes nearest to the optimum, or the two nearest."""
    order = np.argsort(np.abs(np.log(salinities / optimum)))
    return sorted(order[:count].tolist()) if count != 1 else [int(rng.choice(order[:3]))]


def spoil(tube, rng):
    """A gel swells both ratios by 40 to 90 %. A misread level swells or shrinks one by as much."""
    factor = rng.uniform(1.4, 1.9)
    of_oil, of_water = [(factor, factor), (factor, factor), (factor, 1), (1, 1 / factor)][rng.integers(4)]
    if not (tube.excess_oil and tube.excess_brine):
        of_oil = of_water = factor
    return swollen(tube, of_oil, of_water)


def swollen(tube, of_oil, of_water):
    more_oil, more_water = (of_oil - 1) * tube.oil_ratio, (of_water - 1) * tube.water_ratio
    return tube._replace(
        excess_oil=tube.excess_oil and max(tube.excess_oil - SURFACTANT * more_oil, 0.02),
        excess_brine=tube.excess_brine and max(tube.excess_brine - SURFACTANT * more_water, 0.02),
        oil_ratio=min(tube.oil_ratio + more_oil, 46),
        water_ratio=min(tube.water_ratio + more_water, 46),
    )


def _tube(oil, water, has_oil, has_brine):
    kind = {(True, True): "III", (True, False): "I", (False, True): "II"}[bool(has_oil), bool(has_brine)]
    return TrueTube(kind, has_oil * (OIL - SURFACTANT * oil), has_brine * (BRINE - SURFACTANT * water), oil, water)
